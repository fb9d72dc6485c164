//! Positions and normals on a grid in f64, several times faster than a point at a time.
//!
//! As in the tessellators, the net is first contracted along u. The samples of one span of v then
//! share a short polygon.

use glam::{DVec3, DVec4, Vec4Swizzles};

use super::{Net, Surface};
use crate::basis::{Location, SHALLOW, Taps};

/// Rounding turns a normal by about ε·extent·(|Sᵤ| + |Sᵥ|) / |Sᵤ × Sᵥ|. Where the last is at least
/// this share of the two before, that is 1e-12.
const TRUSTED: f64 = 1e-4;

/// The points that one span of v uses, contracted along u.
#[derive(Default)]
struct Polygon {
    /// The control point that the others are measured from.
    anchor: DVec3,
    /// Homogeneous points, each with its slope along u.
    points: Vec<[DVec4; 2]>,
    /// A bound on the terms of its sums.
    extent: f64,
}

impl Polygon {
    fn contract(&mut self, net: &Net, u: &Taps<SHALLOW>, v: &Taps<SHALLOW>) {
        let anchor = net.index(u.heaviest(), v.heaviest());
        let (mut heaviest, mut farthest) = (0.0_f64, 0.0_f64);
        self.anchor = net.points()[anchor];
        self.points.clear();
        for (j, _) in v.by_point() {
            let mut sums = [DVec4::ZERO; 2];
            for (i, along_u) in u.by_point() {
                let weight = net.weight(net.index(i, j)) / net.weight(anchor);
                let offset = net.points()[net.index(i, j)] - self.anchor;
                (heaviest, farthest) =
                    (heaviest.max(weight), farthest.max(offset.abs().max_element()));
                sums[0] += along_u.nth(0) * weight * offset.extend(1.0);
                sums[1] += along_u.nth(1) * weight * offset.extend(1.0);
            }
            self.points.push(sums);
        }
        self.extent = heaviest * farthest;
    }

    /// The position, and the normal unless it is doubtful.
    fn combine(&self, v: &Taps<SHALLOW>) -> (DVec3, Option<DVec3>) {
        let [mut point, mut by_u, mut by_v] = [DVec4::ZERO; 3];
        for ([value, slope], along_v) in self.points.iter().zip(v.iter()) {
            point += along_v.nth(0) * value;
            by_u += along_v.nth(0) * slope;
            by_v += along_v.nth(1) * value;
        }
        // The quotient rule, without its denominator.
        let offset = point.xyz() / point.w;
        let [du, dv] = [by_u, by_v].map(|it| it.xyz() - it.w * offset);
        let (across, speeds) = (du.cross(dv), du.abs().max(dv.abs()).element_sum());
        let area = across.length();
        (self.anchor + offset, (area > TRUSTED * self.extent * speeds).then(|| across / area))
    }
}

/// Visits the position and the normal at every pair of places, with v running fastest. They are those
/// of [`Surface::grid`] to within rounding.
pub fn visit_grid(
    surface: &Surface,
    u: &[Location],
    v: &[Location],
    mut visit: impl FnMut(DVec3, DVec3),
) {
    let columns: Vec<_> = v.iter().map(|&v| surface.v.taps(v)).collect();
    let mut polygon = Polygon::default();
    for row in u.iter().map(|&u| surface.u.taps(u)) {
        for in_span in columns.chunk_by(|a, b| a.at.span == b.at.span) {
            polygon.contract(&surface.net, &row, &in_span[0]);
            for column in in_span {
                let (position, normal) = polygon.combine(column);
                visit(position, normal.unwrap_or_else(|| surface.combine(&row, column).normal));
            }
        }
    }
}
