//! Making shells of a file's faces: sewing the edges that they do not share, and finding their outsides.

use std::collections::HashMap;

use glam::DVec3;

use super::Item;
use crate::geometry::{Bounds, Shape, Surface, gap_lines};
use crate::model::{Member, Model, Sewing, Shell, Shells};
use crate::numeric::overlapping_boxes;
use crate::progress::Progress;
use crate::tessellate::{TriangleOptions, Triangles};

/// What a file says of a face's company.
#[derive(Clone, Copy)]
pub(super) enum Company {
    /// It is in the solid with this number, and so meets no face outside that.
    Solid(usize),
    /// It may meet any loose face, but first those of the group with this number.
    Loose(usize),
}

/// Sews the faces among some items, and turns each so that its outside is away from the material.
/// `resolution` is the distance within which their file takes points to be one.
pub(super) fn sew_and_orient<'a>(
    items: impl Iterator<Item = (&'a mut Item, Company)>,
    resolution: f64,
) {
    let surface = |(item, company): (&'a mut Item, _)| match &mut item.shape {
        Ok(Shape::Surface(surface)) => Some((surface, company)),
        _ => None,
    };
    let (mut surfaces, companies): (Vec<_>, Vec<_>) = items.filter_map(surface).unzip();
    let members = surfaces.iter().zip(&companies).map(|(surface, &company)| {
        Some(match company {
            Company::Solid(number) => Member { surface, part: number + 1, group: 0 },
            Company::Loose(group) => Member { surface, part: 0, group },
        })
    });
    let size =
        Bounds::around(surfaces.iter().flat_map(|surface| surface.extent()).copied()).diagonal();
    let model = Model::new(members, gap_lines, &sewing(size, resolution));
    let (sewn, mut shells) = (model.sewn_surfaces(), model.shells());
    let parts: Vec<_> = model.members.iter().flatten().map(|member| member.part).collect();
    for (surface, sewn) in surfaces.iter_mut().zip(sewn) {
        sewn.into_iter().for_each(|sewn| **surface = sewn);
    }

    for (index, is_inside) in nested(&surfaces, &parts, &shells).into_iter().enumerate() {
        let Shell { members, solid, container, .. } = &shells.all[index];
        // A solid may list a void that touches its outside, and so is not wholly inside it.
        let is_listed = container.is_some() && matches!(companies[members[0]], Company::Solid(_));
        if solid.is_some_and(|solid| (solid.volume < 0.0) != (is_inside || is_listed)) {
            shells.turn(index);
        }
    }
    for (index, surface) in surfaces.iter_mut().enumerate() {
        surface.set_reversed(shells.sign(index) < 0.0);
    }
}

fn sewing(size: f64, resolution: f64) -> Sewing {
    /// Shares of the size of all the faces.
    const SHARES: [f64; 3] = [1e-5, 1e-4, Sewing::WIDEST_IN_FILES];
    /// A resolution of more than this share would bridge small faces.
    const COARSEST: f64 = 1e-2;

    let mut distances: Vec<_> = SHARES.map(|share| share * size).into();
    distances.extend(Some(resolution.min(COARSEST * size)).filter(|&stated| stated > distances[2]));
    Sewing { distances, ..Sewing::default() }
}

/// For each shell, whether it is closed and inside an odd number of others that may meet it.
fn nested(surfaces: &[&mut Surface], parts: &[usize], shells: &Shells) -> Vec<bool> {
    /// All of this many points must be inside, since a body may touch or overlap another.
    const POINTS: usize = 24;

    let closed: Vec<_> =
        (0..shells.all.len()).filter(|&shell| shells.all[shell].solid.is_some()).collect();
    let bounds =
        closed.iter().filter_map(|&shell| shells.all[shell].solid).map(|solid| solid.bounds);
    let boxes: Vec<_> = bounds.map(|Bounds { min, max }| [min, max]).collect();
    let (mut is_nested, mut meshes) = (vec![false; shells.all.len()], HashMap::new());
    for pair @ [small, large] in overlapping_boxes(&boxes).flat_map(|[a, b]| [[a, b], [b, a]]) {
        let [inner, outer] = pair.map(|rank| &shells.all[closed[rank]].members);
        let fits = boxes[small][0].cmpgt(boxes[large][0]) & boxes[small][1].cmplt(boxes[large][1]);
        if !fits.all() || parts[inner[0]] != parts[outer[0]] {
            continue;
        }
        let mesh = meshes.entry(large).or_insert_with(|| {
            let shapes: Vec<_> =
                outer.iter().map(|&face| Shape::from(surfaces[face].clone())).collect();
            // A shell that lacks a face still tells its inside from its outside.
            let options = TriangleOptions { partial: true, ..TriangleOptions::default() };
            Triangles::new(&shapes, &options, &Progress::new()).unwrap_or_default()
        });
        let points: Vec<_> = inner.iter().flat_map(|&face| surfaces[face].extent()).collect();
        let mut probes = points.iter().step_by(points.len().div_ceil(POINTS).max(1));
        is_nested[closed[small]] ^= probes.all(|&&point| encloses(mesh, point));
    }
    is_nested
}

/// By the solid angles of its triangles (Van Oosterom and Strackee), which add up to 4π or to 0.
fn encloses(mesh: &Triangles, point: DVec3) -> bool {
    let half_angle = |corners: &[u32; 3]| {
        let [a, b, c] =
            corners.map(|vertex| (mesh.positions[vertex as usize] - point).normalize_or_zero());
        a.cross(b).dot(c).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    mesh.indices.iter().map(half_angle).sum::<f64>().abs() > std::f64::consts::PI
}
