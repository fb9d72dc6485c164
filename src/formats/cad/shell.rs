//! Making shells of faces that come loose.

use std::collections::HashMap;

use glam::DVec3;

use super::Item;
use crate::analysis::{Enclosed, Shells, Side};
use crate::geometry::brep::sew;
use crate::geometry::{Bounds, Shape, Surface};
use crate::numeric::overlapping_boxes;
use crate::progress::Progress;
use crate::tessellate::{TriangleOptions, Triangles};

/// Sews the faces among some items, each of which comes with its group. `resolution` is the
/// distance within which their file takes points to be one.
pub(super) fn sew_and_orient<'a>(
    items: impl Iterator<Item = (&'a mut Item, usize)>,
    resolution: f64,
) {
    /// Shares of the size of all the faces. Writers understate their gaps, so the last is generous.
    const DISTANCES: [f64; 4] = [1e-7, 1e-5, 1e-4, 5e-4];

    let surface = |(item, group): (&'a mut Item, _)| match &mut item.shape {
        Ok(Shape::Surface(surface)) => Some((surface, group)),
        _ => None,
    };
    let (mut surfaces, groups): (Vec<_>, Vec<_>) = items.filter_map(surface).unzip();
    let size = Bounds::around(surfaces.iter().flat_map(|it| it.extent()).copied()).diagonal();
    let mut distances: Vec<_> = DISTANCES.map(|it| it * size).into();
    distances.extend(Some(resolution.min(1e-2 * size)).filter(|&it| it > distances[3]));

    let mut faces: Vec<_> =
        surfaces.iter_mut().filter_map(|it| it.face_mut()).map(std::mem::take).collect();
    sew(&mut faces, &groups, &distances);
    surfaces
        .iter_mut()
        .filter_map(|it| it.face_mut())
        .zip(faces)
        .for_each(|(place, face)| *place = face);
    let Shells { sides, solids, .. } =
        Shells::of(&surfaces.iter().map(|it| Some(&**it)).collect::<Vec<_>>());
    let is_void = voids(&surfaces, &sides, &solids);
    for (face, side) in surfaces.iter_mut().filter_map(|it| it.face_mut()).zip(sides) {
        let faces_inward = solids[side.shell].is_some_and(|it| it.volume < 0.0);
        face.is_reversed = side.is_flipped != (faces_inward != is_void[side.shell]);
    }
}

/// For the first face of each shell, whether that is closed and inside an odd number of others.
fn voids(surfaces: &[&mut Surface], sides: &[Side], solids: &[Option<Enclosed>]) -> Vec<bool> {
    /// All of this many points must be inside, since a part may touch or overlap another.
    const POINTS: usize = 24;

    let shells: Vec<_> =
        solids.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?))).collect();
    let boxes: Vec<_> = shells.iter().map(|it| [it.1.bounds.min, it.1.bounds.max]).collect();
    let mut faces = vec![Vec::new(); sides.len()];
    surfaces.iter().zip(sides).for_each(|(surface, side)| faces[side.shell].push(&**surface));
    let (mut is_void, mut meshes) = (vec![false; sides.len()], HashMap::new());
    for [a, b] in overlapping_boxes(&boxes).flat_map(|[a, b]| [[a, b], [b, a]]) {
        let ((inner, small), (outer, large)) = (shells[a], shells[b]);
        if !(small.bounds.min.cmpgt(large.bounds.min) & small.bounds.max.cmplt(large.bounds.max))
            .all()
        {
            continue;
        }
        let mesh = meshes.entry(outer).or_insert_with(|| {
            let shapes: Vec<_> = faces[outer].iter().map(|&it| Shape::from(it.clone())).collect();
            // A shell that lacks a face still tells its inside from its outside.
            let options = TriangleOptions { partial: true, ..TriangleOptions::default() };
            Triangles::new(&shapes, &options, &Progress::new()).unwrap_or_default()
        });
        let points: Vec<_> = faces[inner].iter().flat_map(|it| it.extent()).collect();
        is_void[inner] ^= points
            .iter()
            .step_by(points.len().div_ceil(POINTS).max(1))
            .all(|&&it| encloses(mesh, it));
    }
    is_void
}

/// By the solid angles of its triangles (Van Oosterom and Strackee), which add up to 4π or to 0.
fn encloses(mesh: &Triangles, point: DVec3) -> bool {
    let half_angle = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|it| (mesh.positions[it as usize] - point).normalize_or_zero());
        a.cross(b).dot(c).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    mesh.indices.iter().map(half_angle).sum::<f64>().abs() > std::f64::consts::PI
}
