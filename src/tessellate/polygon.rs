//! Triangles that fill a polygon with holes.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use crate::geometry::trim::{crossing, key};
use crate::geometry::winding_step;
use crate::numeric::overlapping_boxes;

/// Segments in any order, each with the inside on its left.
#[derive(Default)]
pub(super) struct Polygon {
    pub points: Vec<DVec2>,
    pub segments: Vec<[usize; 2]>,
    known: FxHashMap<[u64; 2], usize>,
}

impl Polygon {
    /// The index of the point at a place, which is added if it is new.
    pub fn point(&mut self, place: DVec2) -> usize {
        let place = without_dust(place);
        let index = *self.known.entry(key(place)).or_insert(self.points.len());
        self.points.extend((index == self.points.len()).then_some(place));
        index
    }

    /// Adds a point, even if another is at its place.
    pub fn push(&mut self, place: DVec2) -> usize {
        self.points.push(without_dust(place));
        self.points.len() - 1
    }

    /// The segments that some triangles do not follow. If there are none, the triangles fill it.
    pub fn unmatched_segments(&self, triangles: &[[usize; 3]]) -> Vec<usize> {
        // For each segment, how many more triangles than segments run that way along it.
        let mut balance: FxHashMap<_, i32> = self.segments.iter().map(|&ends| (ends, 0)).collect();
        let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        for [start, end] in sides.chain(self.segments.iter().map(|&[start, end]| [end, start])) {
            balance.entry([start, end]).and_modify(|count| *count += 1);
            balance.entry([end, start]).and_modify(|count| *count -= 1);
        }
        (0..self.segments.len()).filter(|&index| balance[&self.segments[index]] != 0).collect()
    }

    /// The pairs of segments that cross, as the chords of two rims may that are near each other.
    pub fn crossings(&self) -> Vec<[usize; 2]> {
        let ends = |index: usize| self.segments[index].map(|it| self.points[it]);
        let boxes: Vec<_> =
            (0..self.segments.len()).map(ends).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        let crosses = |&[a, b]: &[usize; 2]| {
            self.segments[a].iter().all(|it| !self.segments[b].contains(it))
                && crossing(ends(a), ends(b)).is_some()
        };
        overlapping_boxes(&boxes).filter(crosses).collect()
    }

    /// The constrained Delaunay triangles, counter-clockwise. Where segments cross, they follow
    /// only one of the two.
    pub fn triangles(&self) -> Vec<[usize; 3]> {
        let points = self.points.iter().map(|it| Point2::new(it.x, it.y)).collect();
        let segments: Vec<_> = self.segments.iter().copied().filter(|[a, b]| a != b).collect();
        let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            points,
            segments.clone(),
            |_| {},
        );
        // Only a coordinate that is not finite fails, and such a polygon has no triangles.
        let Ok(mesh) = mesh else { return Vec::new() };

        // Crossing a segment from its right to its left winds once more around a place.
        let mut steps = FxHashMap::<_, i32>::default();
        for &[a, b] in &segments {
            *steps.entry([a, b]).or_default() += 1;
            *steps.entry([b, a]).or_default() -= 1;
        }
        let (mut windings, mut followed) = (vec![None; mesh.num_all_faces()], 0);
        let mut open: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
        while let Some((edge, behind)) = open.pop() {
            let step = steps.get(&edge.vertices().map(|it| it.fix().index()));
            let Some(face) = edge.face().as_inner() else { continue };
            if windings[face.fix().index()].is_none() {
                let winding = behind + step.unwrap_or(&0);
                windings[face.fix().index()] = Some(winding);
                open.extend(face.adjacent_edges().map(|edge| (edge.rev(), winding)));
            }
        }
        for edge in mesh.directed_edges() {
            followed +=
                usize::from(steps.contains_key(&edge.vertices().map(|it| it.fix().index())));
        }
        let faces = mesh
            .inner_faces()
            .map(|it| (it.fix().index(), it.vertices().map(|it| it.fix().index())));
        let is_inside = |&(face, corners): &(usize, [usize; 3])| {
            let middle = || corners.iter().map(|&it| self.points[it]).sum::<DVec2>() / 3.0;
            windings[face]
                .filter(|_| followed == steps.len())
                .unwrap_or_else(|| self.winding(middle()))
                > 0
        };
        faces.filter(is_inside).map(|(_, corners)| corners).collect()
    }

    fn winding(&self, place: DVec2) -> i32 {
        self.segments.iter().map(|ends| winding_step(ends.map(|it| self.points[it]), place)).sum()
    }
}

/// Exact predicates refuse coordinates that are all but zero.
fn without_dust(place: DVec2) -> DVec2 {
    DVec2::select(place.abs().cmplt(DVec2::splat(1e-40)), DVec2::ZERO, place)
}
