//! Positions and tangents, for work that needs millions of them.
//!
//! This is several times as fast as [`Surface::at`], since it finds no second derivatives and no
//! limits of normals, and allocates nothing.

use glam::{DVec3, DVec4, Vec4Swizzles};

use super::Surface;
use crate::basis::{Location, Slopes};

/// Sums weighted points, as offsets from an origin so that a model far from zero keeps its digits.
/// Returns the homogeneous point and its derivative.
#[inline]
pub(super) fn weighted_sum(
    taps: &[[f64; 2]],
    origin: DVec3,
    points: impl Iterator<Item = DVec4>,
) -> [DVec4; 2] {
    let (mut sum, mut derivative) = (DVec4::ZERO, DVec4::ZERO);
    for (&[weight, slope], point) in taps.iter().zip(points) {
        let offset = point.w * (point.xyz() - origin).extend(1.0);
        (sum, derivative) = (sum + weight * offset, derivative + slope * offset);
    }
    [sum, derivative]
}

/// Turns a homogeneous point and its derivatives into a position and tangents, by the quotient rule.
#[inline]
pub(super) fn divided<const N: usize>(origin: DVec3, sums: [DVec4; N]) -> [DVec3; N] {
    let scale = sums[0].w.recip();
    let offset = scale * sums[0].xyz();
    let mut result = sums.map(|sum| scale * (sum.xyz() - sum.w * offset));
    result[0] = origin + offset;
    result
}

impl Surface {
    /// The position, and its derivatives by the fractions of the two spans.
    pub(crate) fn tangents(&self, place @ [u, v]: [Location; 2]) -> [DVec3; 3] {
        let [mut down, mut along] = [Slopes::default(); 2];
        self.sum_tangents(place, self.u.slopes_at(u, &mut down), self.v.slopes_at(v, &mut along))
    }

    fn sum_tangents(
        &self,
        [u, v]: [Location; 2],
        down: &[[f64; 2]],
        along: &[[f64; 2]],
    ) -> [DVec3; 3] {
        let (net, [rows, columns]) = (&self.net, [self.u.point_count(), self.v.point_count()]);
        let (first_row, first_column) = (self.u.first_point(u.span), self.v.first_point(v.span));
        let origin = net.points()[net.index(first_row, first_column)];
        let mut sums = [DVec4::ZERO; 3];
        for (i, &[weight, slope]) in (first_row..).zip(down) {
            let start = net.index(if i < rows { i } else { i % rows }, 0);
            let (points, weights) = (&net.points()[start..start + columns], net.weights());
            let [point, tangent] = match weights.map(|weights| &weights[start..start + columns]) {
                // A closed axis comes round to its first points.
                _ if first_column + along.len() > columns => {
                    let indices = (first_column..).map(|j| start + j % columns);
                    weighted_sum(
                        along,
                        origin,
                        indices.map(|index| net.points()[index].extend(net.weight(index))),
                    )
                }
                Some(weights) => {
                    let each = points[first_column..].iter().zip(&weights[first_column..]);
                    weighted_sum(along, origin, each.map(|(point, &weight)| point.extend(weight)))
                }
                None => weighted_sum(
                    along,
                    origin,
                    points[first_column..].iter().map(|point| point.extend(1.0)),
                ),
            };
            sums = [sums[0] + weight * point, sums[1] + slope * point, sums[2] + weight * tangent];
        }
        divided(origin, sums)
    }
}

/// Finds [`Surface::tangents`] at many places at once, so that the bases use vector instructions. It
/// keeps its buffers from one call to the next.
pub(crate) struct Tangents<'a> {
    surface: &'a Surface,
    places: Vec<Location>,
    weights: [Vec<[f64; 2]>; 2],
}

impl<'a> Tangents<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        Self { surface, places: Vec::new(), weights: Default::default() }
    }

    pub fn at(&mut self, places: &[[Location; 2]]) -> impl Iterator<Item = [DVec3; 3]> {
        let surface @ Surface { u, v, .. } = self.surface;
        for (side, axis) in [u, v].into_iter().enumerate() {
            self.places.clear();
            self.places.extend(places.iter().map(|place| place[side]));
            axis.slopes(&self.places, &mut self.weights[side]);
        }
        let rows = self.weights[0].chunks(u.family().taps());
        let columns = self.weights[1].chunks(v.family().taps());
        let each = places.iter().zip(rows.zip(columns));
        each.map(move |(&place, (down, along))| surface.sum_tangents(place, down, along))
    }
}
