//! Making shapes share an axis, and one surface's edge meet another's.
//!
//! Once two surfaces have the same axis along an edge, each line of their nets can be joined like a
//! curve. With one ratio β of speeds and one γ for the whole edge, the surfaces meet with G² if
//! C₀ = D₀, C₁ = β·D₁ and C₂ = β²·D₂ + γ·D₁, where Cₖ and Dₖ are their derivatives across it.

use glam::{DVec2, DVec4};

use super::refit::Refit;
use super::restart::CLOSE;
use super::{Edit, EditError, Edited, even_joints, of_axis};
use crate::basis::{Axis, AxisSpec, Family, Location};
use crate::geometry::{Direction, Shape, ShapeError, Surface};
use crate::modelling::rows::Homogeneous;
use crate::numeric::Band;

/// Knots that are nearer than this share of the domain differ only by rounding.
const SAME_KNOT: f64 = 1e-13;

/// One of the four edges of a surface, by the parameter that is at an end of its domain there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Where u starts.
    UStart,
    /// Where u ends.
    UEnd,
    /// Where v starts.
    VStart,
    /// Where v ends.
    VEnd,
}

impl Side {
    const ALL: [Self; 4] = [Self::UStart, Self::UEnd, Self::VStart, Self::VEnd];

    /// The direction that crosses the edge, and the one along it.
    fn directions(self) -> [Direction; 2] {
        let across = self as usize / 2;
        [across, 1 - across].map(|it| Direction::BOTH[it])
    }

    fn axes(self, surface: &Surface) -> [&Axis; 2] {
        self.directions().map(|it| [surface.u(), surface.v()][it as usize])
    }

    /// 0 at a start, and 1 at an end.
    fn end(self) -> usize {
        self as usize % 2
    }

    fn place(self, across: &Axis) -> Location {
        across.nearest(across.domain()[self.end()])
    }

    /// Points evenly along the edge.
    fn points(self, surface: &Surface) -> Vec<glam::DVec3> {
        let [across, along] = self.axes(surface);
        let point = |at: f64| {
            let mut parameters = DVec2::splat(at);
            parameters[self.directions()[0] as usize] = across.domain()[self.end()];
            surface.near(parameters).position
        };
        along.even_parameters(9).map(point).collect()
    }
}

/// How far two edges are apart in all, if they run the same way and if they do not.
fn gaps(surfaces: [&Surface; 2], sides: [Side; 2]) -> [f64; 2] {
    let [own, other] = [0, 1].map(|it| sides[it].points(surfaces[it]));
    let along = own.iter().zip(&other).map(|(a, b)| a.distance(*b)).sum();
    [along, own.iter().zip(other.iter().rev()).map(|(a, b)| a.distance(*b)).sum()]
}

impl Surface {
    /// Its edge and the other's that are nearest to each other, or `None` if either has no edge.
    pub fn nearest_sides(&self, other: &Self) -> Option<[Side; 2]> {
        let open = |of| Side::ALL.into_iter().filter(move |it| !it.axes(of)[0].is_closed());
        let pairs = open(self).flat_map(|own| open(other).map(move |it| [own, it]));
        let gap = |sides| gaps([self, other], sides).into_iter().fold(f64::MAX, f64::min);
        pairs.min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
    }

    /// Moves the rows at one of its edges until that meets an edge of another surface with G⁰, G¹
    /// or G² `continuity`. `sides` names its own edge first.
    ///
    /// Along the edge it takes over the other's axis, or for two B-splines the knots of both.
    pub fn matched(
        &self,
        other: &Self,
        sides: [Side; 2],
        continuity: usize,
    ) -> Result<Edited, EditError> {
        if continuity > 2 {
            return Err(EditError::Continuity { found: continuity });
        }
        if sides[0].axes(self)[0].is_closed() || sides[1].axes(other)[0].is_closed() {
            return Err(EditError::NoEdge);
        }
        let ([across, along], [other_across, other_along]) =
            (sides[0].directions(), sides[1].directions());
        let old = Shape::from(self.clone());
        let (mut own, mut target) = (Shape::from(self.unbounded()), Shape::from(other.unbounded()));
        let [same_way, opposed] = gaps([self, other], sides);
        // Reversing the other is exact more often than not, and else this one must turn.
        let turned =
            target.edited(other_along, &Edit::Reverse).ok().filter(|it| it.moved.is_none());
        let mut range = sides[0].axes(self)[1].domain();
        match turned {
            _ if same_way <= opposed => {}
            Some(turned) => target = turned.shape,
            None => {
                own = own.edited(along, &Edit::Reverse)?.shape;
                range.reverse();
            }
        }
        let axes = [own.axis(along), target.axis(other_along)].map(|it| it.unwrap_or(own.u()));
        let shared = match axes {
            _ if axes.iter().all(|it| it.family().is_bspline()) && axes[0] != axes[1] => {
                common_refinement(&axes, SAME_KNOT).map_err(of_axis(along))?
            }
            [_, theirs] => theirs.clone(),
        };
        let (own, target) =
            (own.on_axis(along, &shared)?.shape, target.on_axis(other_along, &shared)?.shape);

        let origin = own.net().bounds().center();
        let mut rows = Homogeneous::new(&own.rows(across), origin);
        let theirs = Homogeneous::new(&target.rows(other_across), origin);
        let axes = [sides[0].axes(self)[0], sides[1].axes(other)[0]];
        let wanted = wanted_derivatives([&rows, &theirs], axes, sides, continuity)?;
        let changed = set_derivatives(&mut rows, axes[0], sides[0], &wanted)?;

        let (mut points, moved) = (own.rows(across), rows.projected());
        changed.into_iter().for_each(|row| points[row].clone_from(&moved[row]));
        if !points.iter().flatten().all(|it| it.w > 0.0) {
            return Err(EditError::Weights);
        }
        let shape = own.with_rows(across, axes[0].spec(), &points)?;
        let distance = old.distance_to(&shape);
        old.carry_cuts(Edited::new(shape, distance), along, range)
    }
}

impl Shape {
    /// Without trims, and fitted to an axis whose domain stands for its own.
    fn on_axis(&self, direction: Direction, axis: &Axis) -> Result<Edited, EditError> {
        let old = self.axis(direction).ok_or(ShapeError::NoSecondAxis)?;
        if old == axis {
            return Ok(Edited { shape: self.clone(), moved: None });
        }
        let joints = even_joints(axis, old.domain());
        Refit::new(self, direction, &joints, axis.family().taps()).onto(axis, 0)
    }
}

/// The same curves, all on one axis: their own if they share it, and otherwise a B-spline's.
/// `None` if one has a gap, or no NURBS form.
pub(in crate::modelling) fn on_one_axis(curves: &[Shape]) -> Option<Vec<Shape>> {
    /// Knots this near, as a share of the domain, were most likely one before a file rounded them.
    /// Kept apart, they would make spans whose curvature is lost in the rounding of their points.
    const NEARLY_SAME_KNOT: f64 = 1e-6;

    if curves.iter().all(|curve| curve.u() == curves[0].u()) {
        return Some(curves.into());
    }
    let curves: Vec<_> = curves.iter().map(Shape::as_one_nurbs).collect::<Option<_>>()?;
    let axes: Vec<_> = curves.iter().map(Shape::u).collect();
    let refitted = |same: f64, allowed: f64| -> Option<Vec<_>> {
        let axis = common_refinement(&axes, same).ok()?;
        let refit = |curve: &Shape| {
            let Edited { shape, moved } = curve.on_axis(Direction::U, &axis).ok()?;
            let is_close = |distance| distance <= allowed * curve.net().bounds().diagonal();
            moved.is_none_or(is_close).then_some(shape)
        };
        curves.iter().map(refit).collect()
    };
    refitted(NEARLY_SAME_KNOT, CLOSE).or_else(|| refitted(SAME_KNOT, f64::MAX))
}

/// The least B-spline axis that holds each of these, once all have the domain of the first. Knots that
/// are within the share `same` of that domain count as one.
fn common_refinement(axes: &[&Axis], same: f64) -> Result<Axis, crate::basis::AxisError> {
    let family = Family::bspline(axes.iter().map(|it| it.family().taps()).max().unwrap_or(2) - 1)?;
    let (is_closed, [start, end]) = (axes.iter().all(|it| it.is_closed()), axes[0].domain());
    // Each knot, and how often its axis needs it.
    let mut wanted = Vec::new();
    for axis in axes {
        let [from, to] = axis.domain();
        let in_first = |knot: f64| match knot {
            _ if [from, to] == [start, end] => knot,
            _ => start + (knot - from) / (to - from) * (end - start),
        };
        let breaks = axis.breaks_for(&family);
        let inner =
            breaks.chunk_by(|a, b| a == b).filter(|it| it[0] < to && (is_closed || it[0] > from));
        wanted.extend(inner.map(|equal| (in_first(equal[0]), equal.len())));
    }
    wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut knots = vec![start; if is_closed { 0 } else { family.taps() }];
    for equal in wanted.chunk_by(|a, b| b.0 - a.0 <= same * (end - start)) {
        knots.extend(vec![equal[0].0; equal.iter().map(|it| it.1).max().unwrap_or(1)]);
    }
    let count = knots.len();
    knots.extend(vec![end; if is_closed { 1 } else { family.taps() }]);
    let ends = if is_closed { crate::basis::Ends::Closed } else { Default::default() };
    Axis::new(AxisSpec::new(family).with_ends(ends).with_knots(knots), count)
}

/// The row at the edge and its derivatives, as they must be. β and γ keep them near to what they were.
fn wanted_derivatives(
    nets: [&Homogeneous; 2],
    axes: [&Axis; 2],
    sides: [Side; 2],
    continuity: usize,
) -> Result<Vec<Vec<DVec4>>, EditError> {
    let [own, mut other] = [0, 1]
        .map(|it| [0, 1, 2].map(|order| nets[it].at(axes[it], sides[it].place(axes[it]), order)));
    // Scaling all weights changes no shape, and this scale disturbs the next rows least.
    let [own_weight, other_weight] =
        [&own, &other].map(|it| it[0].iter().map(|it| it.w).sum::<f64>());
    other.iter_mut().flatten().for_each(|it| *it *= own_weight / other_weight);

    let dot = |a: &[DVec4], b: &[DVec4]| {
        a.iter().zip(b).map(|(a, b)| a.truncate().dot(b.truncate())).sum::<f64>()
    };
    let sign = if sides[0].end() == sides[1].end() { -1.0 } else { 1.0 };
    let beta = sign * (dot(&own[1], &own[1]) / dot(&other[1], &other[1])).sqrt();
    let has_bend = axes[1].has_bend(sides[1].place(axes[1]));
    if (continuity > 0 && !beta.is_normal()) || (continuity > 1 && !has_bend) {
        let culprit = axes[usize::from(beta != 0.0)];
        return Err(EditError::Unmatchable {
            family: culprit.family().to_string(),
            order: continuity,
        });
    }
    let gamma = (dot(&own[2], &other[1]) - beta * beta * dot(&other[2], &other[1]))
        / dot(&other[1], &other[1]);
    let [value, slope, bend] = other;
    let bend =
        slope.iter().zip(bend).map(|(slope, bend)| beta * beta * bend + gamma * *slope).collect();
    let slope = slope.iter().map(|it| beta * *it).collect();
    Ok([value, slope, bend].into_iter().take(continuity + 1).collect())
}

/// Moves one row for each derivative, and returns the indices of those rows.
fn set_derivatives(
    net: &mut Homogeneous,
    axis: &Axis,
    side: Side,
    wanted: &[Vec<DVec4>],
) -> Result<Vec<usize>, EditError> {
    let (place, order) = (side.place(axis), wanted.len() - 1);
    let refusal = || EditError::Unmatchable { family: axis.family().to_string(), order };
    let mut taps: Vec<_> = axis.taps(place).by_point().collect();
    if side.end() == 1 {
        taps.reverse();
    }
    // An outer row may have no effect at the edge, as in a family that passes through its points.
    let counts = |jet: &crate::basis::Jet<_>| (0..=order).any(|it| jet.nth(it).abs() > 1e-12);
    let moving: Vec<_> = taps.iter().filter(|it| counts(&it.1)).take(wanted.len()).collect();
    if moving.len() < wanted.len() || (order > 1 && !axis.has_bend(place)) {
        return Err(refusal());
    }
    let far = axis.taps(axis.nearest(axis.domain()[1 - side.end()]));
    if far
        .by_point()
        .any(|(row, weight)| weight.value().abs() > 1e-12 && moving.iter().any(|it| it.0 == row))
    {
        return Err(EditError::TooFewRows { order });
    }
    let mut system = Band::dense(wanted.len(), wanted[0].len());
    for (order, wanted) in wanted.iter().enumerate() {
        let scale = axis.span_length(place.span).powi(order as i32);
        let lack: Vec<_> = net
            .at(axis, place, order)
            .iter()
            .zip(wanted)
            .map(|(is, wanted)| scale * (*wanted - *is))
            .collect();
        system.add(moving.iter().map(|it| it.1.nth(order)).enumerate(), &lack);
    }
    let shifts = system.solve(1e-9).map_err(|_| refusal())?;
    for (&&(row, _), shifts) in moving.iter().zip(shifts.chunks(wanted[0].len())) {
        net.rows[row].iter_mut().zip(shifts).for_each(|(point, shift)| *point += *shift);
    }
    Ok(moving.iter().map(|it| it.0).collect())
}
