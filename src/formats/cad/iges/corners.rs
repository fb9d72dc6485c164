//! Cutting a curve at its corners, where its writer has joined several sides of a face into one.
//!
//! Each side may meet another neighbour, and a mesh must have a vertex at each corner.

use glam::{DVec4, Vec4Swizzles};

use crate::formats::cad::{Budget, Result};
use crate::geometry::brep::Spline;

/// The parts of a curve between its corners. Points that are within `same` of each other are one.
pub(super) fn sides(curve: Spline, same: f64, budget: &Budget) -> Result<Vec<Spline>> {
    /// The cosine of 30°. A polyline that turns by less stands for a smooth curve.
    const SMOOTH: f64 = 0.866;

    let curve = without_spurs(curve, same);
    let (knots, [start, end]) = (&curve.knots, curve.knots.domain());
    let point = |index: usize| curve.points[index].xyz();
    // The curve passes through a control point where as many knots as its degree are equal.
    let corner = |index: usize| {
        let knot = knots.values[index + 1];
        let is_joint = knot == knots.values[index + knots.degree] && start < knot && knot < end;
        let [before, after] = [point(index) - point(index - 1), point(index + 1) - point(index)];
        let has_tangents = before.length().min(after.length()) > same;
        (is_joint && has_tangents && before.normalize().dot(after.normalize()) < SMOOTH)
            .then_some(knot)
    };
    let corners = (1..curve.points.len() - 1).filter_map(corner);
    let cuts: Vec<_> = [start].into_iter().chain(corners).chain([end]).collect();
    if cuts.len() == 2 {
        return Ok(vec![curve]);
    }
    // Each cut copies the curve, which is far quicker than reading it.
    budget.spend(cuts.len() * curve.points.len() / 64)?;
    Ok(cuts.windows(2).filter_map(|ends| curve.part([ends[0], ends[1]])).collect())
}

/// A polyline without the single steps that it takes out and straight back, which enclose nothing.
fn without_spurs(curve: Spline, same: f64) -> Spline {
    if curve.knots.degree > 1 {
        return curve;
    }
    let mut kept = Vec::<DVec4>::new();
    for &point in &curve.points {
        match kept[..] {
            [.., foot, _] if foot.xyz().distance(point.xyz()) <= same => _ = kept.pop(),
            _ => kept.push(point),
        }
    }
    // A curve that is nothing but a spur may be a seam.
    if kept.len() == curve.points.len() { curve } else { Spline::through(kept).unwrap_or(curve) }
}
