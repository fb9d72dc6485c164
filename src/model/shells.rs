//! Which surfaces form a shell, whether that is a solid, and which way each surface must face.

use glam::DVec3;
use rayon::prelude::*;

use super::Model;
use crate::geometry::trim::Domain;
use crate::geometry::{Bounds, Effort, Moments, Shape};
use crate::numeric::Groups;

pub(crate) struct Shells {
    pub all: Vec<Shell>,
    /// The way that each member of the model faces. A curve has `None`.
    pub facings: Vec<Option<Facing>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Facing {
    pub shell: usize,
    /// Whether the surface's outside is the side that its normal points away from.
    pub is_flipped: bool,
}

/// Surfaces that are joined along their edges.
#[derive(Default)]
pub(crate) struct Shell {
    /// In rising order.
    pub members: Vec<usize>,
    /// What it encloses, if every coedge has a partner that agrees with it, and there is room inside.
    pub solid: Option<Enclosed>,
    /// If it bounds a void, the index of the shell around it.
    pub container: Option<usize>,
    /// Whether its surfaces cannot all face one way, as in Möbius's strip.
    pub is_one_sided: bool,
    /// Whether it closes up around nothing, because it lies on itself.
    pub is_doubled: bool,
}

/// The inside of a closed shell.
#[derive(Clone, Copy)]
pub(crate) struct Enclosed {
    /// It is rough, and negative if the shell faces inward.
    pub volume: f64,
    pub bounds: Bounds,
}

/// For each shape, whether its front is the side that its normal points away from.
pub(crate) fn flipped<'a>(shapes: impl IntoIterator<Item = &'a Shape> + Clone) -> Vec<bool> {
    let facings = Model::of_shapes(shapes).shells().facings;
    facings.iter().map(|facing| facing.is_some_and(|facing| facing.is_flipped)).collect()
}

impl Model<'_> {
    /// A closed shell faces outward, unless its file says that it faces inward and it lies in another. An
    /// open one faces as most of its file's faces say. Without those it faces outward if it nearly encloses
    /// a volume, as a teapot's shells do together, and otherwise as its first surface does.
    pub fn shells(&self) -> Shells {
        let (mut shells, is_open) = self.connected();
        let votes: Vec<_> = (0..shells.all.len()).map(|shell| self.votes(&shells, shell)).collect();
        for shell in
            (0..shells.all.len()).filter(|&shell| votes[shell].is_some_and(|votes| votes < 0))
        {
            shells.turn(shell);
        }

        let closed = (0..shells.all.len()).into_par_iter().filter(|&shell| !is_open[shell]);
        for (shell, solid) in
            closed.map(|shell| (shell, self.enclosed(&shells, shell))).collect::<Vec<_>>()
        {
            let has_area =
                shells.all[shell].members.iter().any(|&member| !self.faces_of(member).is_empty());
            (shells.all[shell].solid, shells.all[shell].is_doubled) =
                (solid, solid.is_none() && has_area);
        }
        let part = |shell: &Shell| self.members[shell.members[0]].map(|member| member.part);
        let is_inward = |shell: &Shell| shell.solid.is_some_and(|solid| solid.volume < 0.0);
        let inward: Vec<_> =
            (0..shells.all.len()).filter(|&shell| is_inward(&shells.all[shell])).collect();
        for &shell in inward.iter().filter(|&&shell| votes[shell].is_some()) {
            let own = part(&shells.all[shell]);
            let of_part = |other: &Shell| other.solid.filter(|_| part(other) == own);
            shells.all[shell].container =
                container(&shells.all.iter().map(of_part).collect::<Vec<_>>(), shell);
        }
        for shell in inward {
            if shells.all[shell].container.is_none() {
                shells.turn(shell);
            }
        }

        let unstated =
            (0..shells.all.len()).filter(|&shell| is_open[shell] && votes[shell].is_none());
        let (alone, patchworks): (Vec<_>, Vec<_>) =
            unstated.partition(|&shell| shells.all[shell].members.len() == 1);
        let mut turned: Vec<_> = alone
            .into_par_iter()
            .filter(|&shell| self.is_pierced_inside_out(shells.all[shell].members[0]))
            .collect();
        if self.are_inside_out(&shells, &patchworks) {
            turned.extend(patchworks);
        }
        turned.into_iter().for_each(|shell| shells.turn(shell));
        shells
    }

    /// The shells, each facing as its first surface does, and for each whether it is open.
    fn connected(&self) -> (Shells, Vec<bool>) {
        let (mut joined, mut open, mut one_sided) =
            (Groups::new(self.members.len()), Vec::new(), Vec::new());
        for (index, coedge) in
            self.coedges.iter().enumerate().filter(|(_, coedge)| coedge.edge.is_some())
        {
            let owner = self.owner_of(index);
            let Some(partner) = coedge.partner else {
                open.push(owner);
                continue;
            };
            // Neighbours that agree run along their edge in opposite directions.
            let disagree = coedge.is_reversed == self.coedges[partner].is_reversed;
            one_sided
                .extend((!joined.join(owner, self.owner_of(partner), disagree)).then_some(owner));
        }
        let mut shells = Shells { all: Vec::new(), facings: Vec::new() };
        for (index, member) in self.members.iter().enumerate() {
            let (leader, is_flipped) = joined.find(index);
            let known = shells.facings.get(leader).copied().flatten().map(|facing| facing.shell);
            let shell = known.unwrap_or(shells.all.len());
            shells.facings.push(member.map(|_| Facing { shell, is_flipped }));
            if member.is_some() {
                shells.all.extend(known.is_none().then(Shell::default));
                shells.all[shell].members.push(index);
            }
        }
        let mut is_open = vec![false; shells.all.len()];
        for facing in open.iter().chain(&one_sided).filter_map(|&member| shells.facings[member]) {
            is_open[facing.shell] = true;
        }
        for facing in one_sided.iter().filter_map(|&member| shells.facings[member]) {
            shells.all[facing.shell].is_one_sided = true;
        }
        (shells, is_open)
    }

    /// How many more of a shell's faces say that it faces outward than inward. `None` if none says.
    fn votes(&self, shells: &Shells, shell: usize) -> Option<i64> {
        let vote = |&member: &usize| {
            let stated = self.members[member]?.surface.face()?.is_reversed;
            Some(if stated == shells.facings[member]?.is_flipped { 1 } else { -1 })
        };
        shells.all[shell].members.iter().filter_map(vote).reduce(|a, b| a + b)
    }

    fn bounds_of(&self, members: &[usize]) -> Bounds {
        let members = members.iter().filter_map(|&member| self.members[member]);
        Bounds::around(members.flat_map(|member| member.surface.extent()).copied())
    }

    /// The inside of a shell that has no open edge, unless there is no room in it.
    fn enclosed(&self, shells: &Shells, shell: usize) -> Option<Enclosed> {
        /// A rough volume is at least this many times better than the bound on its error.
        const CAUTION: f64 = 30.0;
        /// A shell that is thinner on average than this share of its size has no inside.
        const THINNEST: f64 = 1e-9;

        let members = &shells.all[shell].members;
        let bounds = self.bounds_of(members);
        [Effort::Rough, Effort::Full].into_iter().find_map(|effort| {
            let each: Vec<_> =
                members.par_iter().map(|&member| self.moments(member, effort)).collect();
            let (mut volume, mut doubt) = (0.0, 0.0);
            for (&member, moments) in members.iter().zip(each) {
                volume += shells.sign(member) * moments.volume_from(bounds.center());
                doubt += (moments.error / CAUTION + THINNEST * moments.area) * bounds.diagonal();
            }
            (volume.abs() > doubt).then_some(Enclosed { volume, bounds })
        })
    }

    /// Holes in a closed surface do not change which side is its outside.
    fn is_pierced_inside_out(&self, member: usize) -> bool {
        let pierced = self.members[member]
            .map(|member| member.surface)
            .filter(|surface| surface.trims().is_some());
        let closed = pierced.filter(|surface| {
            let Domain { wraps, poles, .. } = Domain::of(surface);
            (0..2).all(|axis| wraps[axis] || poles[axis] == [true; 2])
        });
        closed.is_some_and(|surface| {
            Moments::of(&surface.unbounded(), Effort::Rough).volume_from(surface.net().points()[0])
                < 0.0
        })
    }

    /// Whether some open shells together nearly enclose a volume, and face into it.
    fn are_inside_out(&self, shells: &Shells, patchworks: &[usize]) -> bool {
        /// Open shells enclose a volume if moving the apex across their box changes it by less than this
        /// share. That of a box without a lid changes by 2/5, and a hemisphere's by 2/3.
        const LEAK: f64 = 0.5;
        /// A flat sheet has no volume and no leak, but for this share of its size cubed.
        const ROUNDING: f64 = 1e-6;

        let members: Vec<_> =
            patchworks.iter().flat_map(|&shell| shells.all[shell].members.clone()).collect();
        let each: Vec<_> =
            members.par_iter().map(|&member| self.moments(member, Effort::Rough)).collect();
        let (bounds, mut volume, mut flux) = (self.bounds_of(&members), 0.0, DVec3::ZERO);
        for (&member, moments) in members.iter().zip(each) {
            volume += shells.sign(member) * moments.volume_from(bounds.center());
            flux += shells.sign(member) * moments.flux;
        }
        let leak = flux.abs().dot(bounds.size()) / 3.0;
        leak + ROUNDING * bounds.diagonal().powi(3) < -LEAK * volume
    }
}

impl Shells {
    /// 1 for a member whose normal points outward, and otherwise −1.
    pub fn sign(&self, member: usize) -> f64 {
        if self.facings[member].is_some_and(|facing| facing.is_flipped) { -1.0 } else { 1.0 }
    }

    /// The shell that a member is in, unless it is a curve.
    pub fn of(&self, member: usize) -> Option<&Shell> {
        self.facings[member].map(|facing| &self.all[facing.shell])
    }

    /// Has a shell face the other way.
    pub fn turn(&mut self, shell: usize) {
        let Shell { members, solid, .. } = &mut self.all[shell];
        solid.iter_mut().for_each(|solid| solid.volume = -solid.volume);
        for &member in &*members {
            self.facings[member].iter_mut().for_each(|facing| facing.is_flipped ^= true);
        }
    }
}

/// For a shell that faces inward, the smallest that faces outward and has it in its box. If there
/// is none, it is no void but a mistake of its file.
pub(crate) fn container(solids: &[Option<Enclosed>], shell: usize) -> Option<usize> {
    let inner = solids[shell].filter(|solid| solid.volume < 0.0)?;
    let middle = inner.bounds.center();
    let is_around = |outer: &Enclosed| {
        outer.volume > -inner.volume && middle == middle.clamp(outer.bounds.min, outer.bounds.max)
    };
    let volume = |index: usize| solids[index].map_or(f64::MAX, |solid| solid.volume);
    let around = (0..solids.len()).filter(|&index| solids[index].as_ref().is_some_and(is_around));
    around.min_by(|&a, &b| volume(a).total_cmp(&volume(b)))
}
