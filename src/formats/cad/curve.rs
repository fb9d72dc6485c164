//! The curves of CAD files, and their exact pieces as splines.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::Result;
use crate::geometry::brep::{Knots, Spline};

#[derive(Clone, Debug)]
pub(super) enum CadCurve {
    /// origin + t · step.
    Line {
        origin: DVec3,
        step: DVec3,
    },
    /// origin + a(t) · x + b(t) · y, with x and y at right angles.
    Conic {
        kind: Conic,
        origin: DVec3,
        axes: [DVec3; 2],
    },
    Spline(Spline),
}

/// Each with its a(t) and b(t).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conic {
    /// cos t and sin t.
    Ellipse,
    /// cosh t and sinh t.
    Hyperbola,
    /// t² and 2t.
    Parabola,
}

/// The number of rational arcs for an angle. A third of a turn still has a tame net.
pub(super) fn arc_count(angle: f64) -> f64 {
    (3.0 * angle / TAU - 1e-9).ceil().clamp(1.0, 16.0)
}

/// The angle at a share of the parameters of [`CadCurve::piece`], which do not run evenly. Beyond
/// 0 and 1, it goes on around the ellipse.
pub(super) fn angle_at([from, to]: [f64; 2], share: f64) -> f64 {
    let count = arc_count(to - from);
    let (each, arc) = ((to - from) / count, (share * count).floor());
    let within = 2.0 * (share * count - arc) - 1.0;
    from + each * (arc + 0.5) + 2.0 * (within * (each / 4.0).tan()).atan()
}

impl CadCurve {
    /// In the xy plane of a frame.
    pub fn conic(kind: Conic, frame: DAffine3, [x, y]: [f64; 2]) -> Self {
        let axes = [x * frame.matrix3.x_axis, y * frame.matrix3.y_axis];
        Self::Conic { kind, origin: frame.translation, axes }
    }

    pub fn moved(self, placement: DAffine3) -> Self {
        let (point, vector) =
            (|it| placement.transform_point3(it), |it| placement.transform_vector3(it));
        match self {
            Self::Line { origin, step } => Self::Line { origin: point(origin), step: vector(step) },
            Self::Conic { kind, origin, axes } => {
                Self::Conic { kind, origin: point(origin), axes: axes.map(vector) }
            }
            Self::Spline(spline) => Self::Spline(spline.moved(placement)),
        }
    }

    pub fn position(&self, t: f64) -> DVec3 {
        match *self {
            Self::Line { origin, step } => origin + t * step,
            Self::Conic { kind, origin, axes: [x, y] } => match kind {
                Conic::Ellipse => origin + t.cos() * x + t.sin() * y,
                Conic::Hyperbola => origin + t.cosh() * x + t.sinh() * y,
                Conic::Parabola => origin + t * t * x + 2.0 * t * y,
            },
            Self::Spline(ref spline) => {
                // Trims may go on around a closed one.
                let [start, end] = spline.knots.domain();
                let goes_around = !(start..=end).contains(&t) && is_closed(spline);
                spline.position(if goes_around {
                    start + (t - start).rem_euclid(end - start)
                } else {
                    t
                })
            }
        }
    }

    /// Of a point that is on it, or nearly.
    pub fn parameter_of(&self, point: DVec3) -> f64 {
        let along = |origin: DVec3, axis: DVec3| (point - origin).dot(axis) / axis.length_squared();
        match *self {
            Self::Line { origin, step } => along(origin, step),
            Self::Conic { kind, origin, axes: [x, y] } => match kind {
                Conic::Ellipse => along(origin, y).atan2(along(origin, x)),
                Conic::Hyperbola => along(origin, y).asinh(),
                Conic::Parabola => along(origin, y) / 2.0,
            },
            Self::Spline(ref spline) => spline.nearest(point),
        }
    }

    /// All its parameters, or if it has no end, enough to reach as far as some points.
    pub fn range_to_reach(&self, points: &[DVec3]) -> [f64; 2] {
        let (origin, axes) = match *self {
            Self::Conic { kind: Conic::Ellipse, .. } => return [0.0, TAU],
            Self::Spline(ref spline) => return spline.knots.domain(),
            Self::Line { origin, step } => (origin, step),
            Self::Conic { origin, axes, .. } => (origin, axes[1]),
        };
        let reach = points.iter().map(|it| it.distance(origin)).fold(0.0, f64::max);
        let end = self.parameter_of(origin + 1.5 * reach * axes.normalize());
        [-end, end]
    }

    /// The part from one parameter up to a greater one.
    pub fn piece(&self, range @ [from, to]: [f64; 2]) -> Result<Spline> {
        let empty = || "a curve has no length between its ends".into();
        let (kind, origin, [x, y]) = match *self {
            Self::Line { .. } => {
                let line = Spline::line(self.position(from), self.position(to));
                return Ok(Spline::new(1, line.knots.values, line.points)?);
            }
            Self::Spline(ref spline) if range == spline.knots.domain() => return Ok(spline.clone()),
            Self::Spline(ref spline) => return spline.part(range).ok_or_else(empty),
            Self::Conic { kind, origin, axes } => (kind, origin, axes),
        };
        let count = if kind == Conic::Parabola { 1.0 } else { arc_count(to - from) };
        let breaks: Vec<_> =
            (0..=count as usize).map(|it| from + (to - from) * it as f64 / count).collect();
        let mut points = vec![self.position(from).extend(1.0)];
        for ends in breaks.windows(2) {
            // The tangents at the ends of an arc meet beyond its middle.
            let (middle, half) =
                (self.position(ends[0].midpoint(ends[1])) - origin, (ends[1] - ends[0]) / 2.0);
            let corner = match kind {
                Conic::Ellipse => (origin + middle / half.cos()).extend(half.cos()),
                Conic::Hyperbola => (origin + middle / half.cosh()).extend(half.cosh()),
                Conic::Parabola => (origin + from * to * x + (from + to) * y).extend(1.0),
            };
            points.extend([corner, self.position(ends[1]).extend(1.0)]);
        }
        Ok(Spline::new(2, Knots::of_pieces(2, &breaks).values, points)?)
    }

    /// The part from one point to another, in its own direction if it is closed. It is then whole
    /// if the two are one.
    pub fn between(&self, ends @ [start, end]: [DVec3; 2]) -> Result<Spline> {
        match self {
            Self::Line { .. } => Ok(Spline::line(start, end)),
            Self::Spline(spline) => spline_between(spline, ends),
            Self::Conic { kind, .. } => match ends.map(|it| self.parameter_of(it)) {
                [from, to] if *kind == Conic::Ellipse => self.piece(once_around([from, to])),
                [from, to] if from <= to => self.piece([from, to]),
                [from, to] => Ok(self.piece([to, from])?.reversed()),
            },
        }
    }
}

/// Two angles, with the second above the first by at most a full turn.
pub(super) fn once_around([from, to]: [f64; 2]) -> [f64; 2] {
    /// Angles that differ by less are one.
    const SAME: f64 = 1e-9;

    // A whole turn whose end is rounded up must not become a sliver.
    if to - from >= TAU {
        return [from, from + TAU];
    }
    [from, from + ((to - from - SAME).rem_euclid(TAU) + SAME).min(TAU)]
}

fn is_closed(spline: &Spline) -> bool {
    let [first, last] = spline.ends();
    first.distance(last) <= 1e-3 * spline.bounds().diagonal()
}

fn spline_between(spline: &Spline, [start, end]: [DVec3; 2]) -> Result<Spline> {
    let ([first, last], [low, high]) = (spline.ends(), spline.knots.domain());
    let size = spline.bounds().diagonal();
    let is_near = |a: DVec3, b: DVec3| a.distance(b) <= 1e-6 * size;
    if is_near(start, first) && is_near(end, last) {
        return Ok(spline.clone());
    }
    // A vertex may be off its curve, and is then at an end if no other place is much nearer.
    let parameter = |point: DVec3, (own, at): (DVec3, f64)| {
        let t = spline.nearest(point);
        if point.distance(own) <= 1.5 * spline.position(t).distance(point) + 1e-6 * size {
            at
        } else {
            t
        }
    };
    let [from, to] = [parameter(start, (first, low)), parameter(end, (last, high))];
    if from < to {
        return Ok(spline.part([from, to]).unwrap_or_else(|| Spline::line(start, end)));
    }
    let parts: Vec<_> = if is_closed(spline) {
        [[from, high], [low, to]].into_iter().filter_map(|it| spline.part(it)).collect()
    } else {
        spline.part([to, from]).map(Spline::reversed).into_iter().collect()
    };
    Ok(Spline::joined(&parts).unwrap_or_else(|| Spline::line(start, end)))
}
