//! Whether a wall passes through itself, because its surface does or nearly does.

use glam::DVec3;

use super::WeldedMesh;
use crate::geometry::{Bounds, Tangents};
use crate::numeric::overlapping_boxes;

/// A triangle of the middle of a wall.
struct Facet {
    shape: usize,
    shell: usize,
    corners: [DVec3; 3],
    normal: DVec3,
}

impl WeldedMesh<'_> {
    /// A shape whose wall runs into another part of the same shell, and about where. The walls of different
    /// shells are different [bodies](super::Bodies). The cells of grids are not looked at, since they stream.
    pub(super) fn wall_crossing(&self) -> Option<(usize, DVec3)> {
        /// A wall that is far thicker than its triangles are long has too many neighbours to test them all.
        const MOST_PAIRS: usize = 20_000_000;
        /// The cosine of 6°. Sheets that meet at a wider angle have a mitre between them.
        const PARALLEL: f64 = 0.995;
        /// Neighbours share their corners only within this share of their size.
        const ROUNDING: f64 = 1e-6;

        let facets = if self.thickness > 0.0 { self.middle_facets() } else { Vec::new() };
        let around = |facet: &Facet| {
            let (Bounds { min, max }, reach) =
                (Bounds::around(facet.corners), self.thickness / 2.0 * facet.normal.abs());
            [min - reach, max + reach]
        };
        let boxes: Vec<_> = facets.iter().map(around).collect();
        let runs_into = |own: &Facet, other: &Facet| {
            let [a, b, c] = own.corners;
            let (middle, across) = ((a + b + c) / 3.0, own.normal);
            let margin = self.error + ROUNDING * a.distance(b).max(b.distance(c));
            let sides = [[a, b], [b, c], [c, a]]
                .into_iter()
                .find_map(|side| other.pierced_by(side, margin));
            let mut through_wall =
                [1.0, -1.0].into_iter().map(|way| [middle, middle + way * self.thickness * across]);
            let is_parallel = own.normal.dot(other.normal).abs() > PARALLEL;
            sides.or_else(|| {
                through_wall.find_map(|line| other.pierced_by(line, margin).filter(|_| is_parallel))
            })
        };
        let pairs =
            overlapping_boxes(&boxes).take(MOST_PAIRS).map(|pair| pair.map(|index| &facets[index]));
        let mut of_one_shell = pairs.filter(|[a, b]| a.shell == b.shell);
        of_one_shell
            .find_map(|[a, b]| Some((a.shape, runs_into(a, b).or_else(|| runs_into(b, a))?)))
    }

    fn middle_facets(&self) -> Vec<Facet> {
        let mut facets = Vec::new();
        for (shape, face) in
            self.faces.iter().enumerate().filter_map(|(shape, face)| Some((shape, face.as_ref()?)))
        {
            let mut tangents = Tangents::new(face.surface);
            let positions: Vec<_> =
                tangents.at(&face.loose.places).map(|[position, ..]| position).collect();
            facets.extend(face.loose.triangles.iter().filter_map(|vertices| {
                let corners @ [a, b, c] = vertices.map(|vertex| positions[vertex as usize]);
                Some(Facet {
                    shape,
                    shell: face.shell,
                    corners,
                    normal: (b - a).cross(c - a).try_normalize()?,
                })
            }));
        }
        facets
    }
}

impl Facet {
    /// Where a segment passes through it, if both its ends are clear of its plane by a margin.
    fn pierced_by(&self, [start, end]: [DVec3; 2], margin: f64) -> Option<DVec3> {
        let [a, b, c] = self.corners;
        let [from, to] = [start, end].map(|point| (point - a).dot(self.normal));
        let point = (from.min(to) < -margin && from.max(to) > margin)
            .then(|| start.lerp(end, from / (from - to)))?;
        let is_left =
            |[start, end]: [DVec3; 2]| (end - start).cross(point - start).dot(self.normal) > 0.0;
        [[a, b], [b, c], [c, a]].into_iter().all(is_left).then_some(point)
    }
}
