//! Carrying trims over to a surface's NURBS form.
//!
//! Other programs expect plain faces: one outline and some holes, which stay in the domain and do
//! not overlap. So the loops are rebuilt from what they leave of the surface.

use glam::DVec2;

use super::approximate::approximate;
use super::nurbs::{bspline, changes_pace, in_new_pace};
use crate::analysis::topology::gap_lines;
use crate::geometry::trim::{Region, Stretch, connected_parts};
use crate::geometry::{Curve, Shape, Surface, TrimLoop, Trims};

/// How closely a loop is followed where it cannot be exact, as a share of the domain.
const CLOSE: f64 = 1e-10;

/// The faces of a trimmed surface, and how far their loops are off as a share of the domain, if
/// they are not exact. `pieces` are its untrimmed parts between gaps, with v running fastest.
pub(super) fn trimmed_faces(
    surface: &Surface,
    region: &Region,
    pieces: &[Shape],
) -> Option<(Vec<Shape>, Option<f64>)> {
    let cut = region.cut(&gap_lines(surface, region.domain));
    let (mut faces, mut converter) = (Vec::new(), Converter { surface, region, error: None });
    for (cell @ [row, column], boundary) in cut.boundaries() {
        let piece = pieces[row * (cut.lines[1].len() - 1) + column].as_surface()?;
        let [low, high] = cut.bounds(cell);
        let is_on_side = |&index: &usize| {
            let Stretch { curve, .. } = &boundary[index];
            let middle = boundary[index].start().midpoint(boundary[index].end());
            curve.is_none() && (middle.cmpeq(low).any() || middle.cmpeq(high).any())
        };
        for loops in connected_parts(&boundary.iter().collect::<Vec<_>>()) {
            let mut convert = |indices: &Vec<usize>| {
                indices
                    .iter()
                    .map(|&it| converter.curve(&boundary[it]))
                    .collect::<Option<Vec<_>>>()
                    .map(TrimLoop::new)
            };
            let outline =
                if loops[0].iter().all(is_on_side) { None } else { Some(convert(&loops[0])?) };
            let holes = loops[1..].iter().map(convert).collect::<Option<_>>()?;
            faces.push(piece.clone().with_trims(Trims { outline, holes }).ok()?.into());
        }
    }
    Some((faces, converter.error))
}

struct Converter<'a> {
    surface: &'a Surface,
    region: &'a Region,
    error: Option<f64>,
}

impl Converter<'_> {
    /// A stretch as NURBS that run its way, in the parameters of the new surface.
    fn curve(&mut self, stretch: &Stretch) -> Option<Curve> {
        let (domain, axes) = (self.region.domain, [self.surface.u(), self.surface.v()]);
        let moved = |place: DVec2| {
            let parameters = domain.parameters(place);
            DVec2::new(in_new_pace(axes[0], parameters.x), in_new_pace(axes[1], parameters.y))
                .extend(0.0)
        };
        let ([start, end], keeps_pace) = (stretch.ends(), !axes.into_iter().any(changes_pace));
        if stretch.curve.is_none() && (keeps_pace || start.at.cmpeq(end.at).any()) {
            return Curve::new(
                [moved(start.at), moved(end.at)],
                bspline(1, vec![0.0, 0.0, 1.0, 1.0]),
            )
            .ok();
        }
        if let Some(curve) = stretch.curve.as_deref().filter(|_| keeps_pace)
            && let Some(exact) = exact_part(curve, [start.t, end.t])
        {
            let last = exact.net().points().len() - 1;
            let exact = exact.moved(|it| domain.parameters(it.truncate()).extend(0.0));
            // The ends may have been moved a little, to close a gap.
            return exact.with_point(0, moved(start.at)).ok()?.with_point(last, moved(end.at)).ok();
        }
        let size = domain.size().min_element();
        let place = |along: f64| moved(stretch.at_distance(along));
        let (curve, error) = approximate(&stretch.breaks(self.surface), place, CLOSE * size)?;
        self.error = Some(self.error.unwrap_or(0.0).max(error / size));
        Some(curve)
    }
}

/// The part of a curve from one parameter to another, if it has an exact NURBS form.
fn exact_part(curve: &Curve, ends: [f64; 2]) -> Option<Curve> {
    let nurbs = Shape::from(curve.clone()).to_nurbs(0.0).ok().filter(|it| it.error.is_none())?;
    let range = ends.map(|t| in_new_pace(curve.u(), t));
    let holds = |piece: &Shape| piece.u().locate(range[0].midpoint(range[1])).is_ok();
    let piece = nurbs
        .pieces
        .into_iter()
        .find(holds)?
        .within_ranges(&[[range[0].min(range[1]), range[0].max(range[1])]])?;
    let piece = piece.as_curve()?;
    if ends[0] < ends[1] { Some(piece.clone()) } else { reversed(piece) }
}

/// A clamped B-spline curve that runs the other way.
pub(crate) fn reversed(curve: &Curve) -> Option<Curve> {
    let (net, [start, end]) = (curve.net(), curve.u().domain());
    let knots = curve.u().knots().iter().rev().map(|knot| start + (end - knot)).collect();
    let turned = Curve::new(
        net.points().iter().rev().copied(),
        bspline(curve.u().family().taps() - 1, knots),
    )
    .ok()?;
    match net.weights() {
        Some(weights) => {
            turned.with_weights(weights.iter().rev().copied().collect::<Vec<_>>()).ok()
        }
        None => Some(turned),
    }
}
