//! Which surfaces form a shell, and which way each must face.

use super::surface::area_and_volume;
use crate::geometry::Surface;
use crate::numeric::Groups;

#[derive(Clone, Copy)]
pub(crate) struct Side {
    /// The least index among the surfaces joined to this one.
    pub shell: usize,
    pub is_flipped: bool,
    /// Whether every edge of the shell has two faces, which agree.
    pub is_closed: bool,
    pub is_one_sided: bool,
}

/// Splits each edge that more than two surfaces use, as where solids touch, into edges of two
/// uses or one. Surfaces that are joined elsewhere stay together, and others pair in order.
pub(crate) fn pair_up<T>(
    edges: Vec<Vec<T>>,
    surface_count: usize,
    surface_of: impl Fn(&T) -> usize,
) -> Vec<Vec<T>> {
    let (mut paired, branching): (Vec<_>, Vec<_>) = edges.into_iter().partition(|it| it.len() <= 2);
    let mut groups = Groups::new(surface_count);
    for pair in paired.iter().filter(|uses| uses.len() == 2) {
        groups.join(surface_of(&pair[0]), surface_of(&pair[1]), false);
    }
    for mut uses in branching {
        uses.sort_by_cached_key(|it| groups.leader(surface_of(it)));
        while uses.len() > 1 {
            let mut are_joined = |pair: &[T]| {
                groups.leader(surface_of(&pair[0])) == groups.leader(surface_of(&pair[1]))
            };
            let first = uses.windows(2).rposition(&mut are_joined).unwrap_or(uses.len() - 2);
            groups.join(surface_of(&uses[first]), surface_of(&uses[first + 1]), false);
            paired.push(uses.drain(first..first + 2).collect());
        }
        paired.extend((!uses.is_empty()).then_some(uses));
    }
    paired
}

/// `edges` lists for each edge the surfaces that border on it, and the direction in which each
/// runs along it. A closed shell faces outward, and an open one as its first surface does.
pub(crate) fn orient(surfaces: &[Option<&Surface>], edges: &[Vec<(usize, bool)>]) -> Vec<Side> {
    let (mut groups, mut open, mut one_sided) =
        (Groups::new(surfaces.len()), Vec::new(), Vec::new());
    for uses in edges {
        match uses[..] {
            // Neighbours that agree run along their edge in opposite directions.
            [(a, a_way), (b, b_way)] => {
                one_sided.extend((!groups.join(a, b, a_way == b_way)).then_some(a));
            }
            _ => open.extend(uses.iter().map(|it| it.0)),
        }
    }
    let side =
        |(shell, is_flipped)| Side { shell, is_flipped, is_closed: true, is_one_sided: false };
    let mut sides: Vec<_> = (0..surfaces.len()).map(|index| side(groups.find(index))).collect();
    for &index in open.iter().chain(&one_sided) {
        sides[groups.leader(index)].is_closed = false;
    }
    one_sided.iter().for_each(|&index| sides[groups.leader(index)].is_one_sided = true);

    let mut volumes = vec![0.0; surfaces.len()];
    for (surface, side) in
        surfaces.iter().zip(&sides).filter(|(_, side)| sides[side.shell].is_closed)
    {
        if let Some((surface, first)) = surface.zip(surfaces[side.shell]) {
            let [_, volume] = area_and_volume(surface, first.net().points()[0], 2);
            volumes[side.shell] += if side.is_flipped { -volume } else { volume };
        }
    }
    sides
        .iter()
        .map(|side| Side {
            is_flipped: side.is_flipped != (volumes[side.shell] < 0.0),
            ..sides[side.shell]
        })
        .collect()
}
