//! From a refined triangulation to the plain lists of a mesh.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::gauge::Node;
use super::half_edges::{HalfEdges, next, previous};
use super::outline::{Corner, Outline};
use super::{FaceMesh, Shared};

/// A vertex of the outline is repeated for each separate fan of triangles around it, as where a
/// hole touches the border. A pole is repeated for each triangle, so that it has that one's normal.
pub(super) fn extract(outline: &Outline<'_>, nodes: &[Node], mesh: &HalfEdges) -> FaceMesh {
    let (Outline { pane, chart, corners, .. }, sides) = (outline, 0..3 * mesh.triangle_count());
    let curvature = nodes.iter().map(|it| it.curvature).fold(0.0, f64::max);
    let mut result = FaceMesh { curvature, ..FaceMesh::default() };

    // For each side, the new index of the vertex that it starts at.
    let mut starts = vec![None; sides.len()];
    for first in sides.clone().filter(|&it| mesh.twin(it).is_none()) {
        let (Node { place, is_pole, .. }, point) =
            (nodes[mesh.start(first)], corners[mesh.start(first)].point);
        for side in std::iter::successors(Some(first), |&side| mesh.twin(previous(side))) {
            if side == first || is_pole {
                let [a, b] = mesh.ends(next(side)).map(|it| nodes[it].place);
                result.shared.push(Shared { vertex: result.places.len() as u32, point, is_pole });
                result.places.push(pane.locate(if is_pole {
                    chart.pole_facing(place, a.midpoint(b))
                } else {
                    place
                }));
            }
            starts[side] = Some(result.places.len() as u32 - 1);
        }
    }
    let mut inner = vec![None; nodes.len()];
    let start = |(side, known): (usize, Option<u32>)| {
        known.unwrap_or_else(|| {
            *inner[mesh.start(side)].get_or_insert_with(|| {
                result.places.push(pane.locate(nodes[mesh.start(side)].place));
                result.places.len() as u32 - 1
            })
        })
    };
    let starts: Vec<_> = starts.into_iter().enumerate().map(start).collect();

    for side in sides {
        match mesh.twin(side) {
            None => result.border.push([starts[side], starts[next(side)]]),
            Some(twin) if twin > side => {
                result.chords.extend(outline.points_of(mesh.ends(side)).filter(|[a, b]| a != b));
            }
            Some(_) => {}
        }
    }
    result.triangles = starts.as_chunks().0.into();
    let positions = |triangle: usize| mesh.corners(triangle).map(|vertex| nodes[vertex].position);
    result.area = (0..mesh.triangle_count()).map(positions).map(area).sum();
    with_scraps(result, outline)
}

/// The triangles of an outline as they are, for a face that is flat.
pub(super) fn flat(outline: &Outline<'_>) -> FaceMesh {
    let Outline { pane, polygon, corners, triangles, .. } = outline;
    let narrow = |index: usize| index as u32;
    let shared =
        |(vertex, corner): (u32, &Corner)| Shared { vertex, point: corner.point, is_pole: false };
    // An inner side comes once in each direction, and one on the outline only once.
    let segments: FxHashSet<_> = polygon.segments.iter().collect();
    let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let inner = sides.filter(|side @ [a, b]| a < b && !segments.contains(side));
    let positions = |triangle: &[usize; 3]| triangle.map(|corner| corners[corner].position);
    let mesh = FaceMesh {
        places: corners.iter().map(|corner| pane.locate(corner.place)).collect(),
        triangles: triangles.iter().map(|triangle| triangle.map(narrow)).collect(),
        shared: (0..).zip(corners).map(shared).collect(),
        border: polygon.segments.iter().map(|ends| ends.map(narrow)).collect(),
        error: outline.gap,
        area: triangles.iter().map(positions).map(area).sum(),
        chords: inner.filter_map(|side| outline.points_of(side)).collect(),
        ..FaceMesh::default()
    };
    with_scraps(mesh, outline)
}

/// Each scrap has vertices of its own, and is welded to the rest like another face.
fn with_scraps(mut mesh: FaceMesh, outline: &Outline<'_>) -> FaceMesh {
    for scrap in &outline.scraps {
        let [a, b, c] = scrap.map(|Corner { place, point, .. }| {
            let vertex = mesh.places.len() as u32;
            mesh.places.push(outline.pane.locate(place));
            mesh.shared.push(Shared { vertex, point, is_pole: false });
            vertex
        });
        mesh.triangles.push([a, b, c]);
        mesh.border.extend([[a, b], [b, c], [c, a]]);
        mesh.area += area(scrap.map(|corner| corner.position));
    }
    FaceMesh { gap: outline.gap, ..mesh }
}

fn area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}
