//! The curves of edges: plain NURBS, without the families and the shape parameters that a [`Curve`] has.
//!
//! A model has several edges for each face, so these are light to make, cut and join. They are evaluated
//! by the same weights and sums as surfaces are.

use glam::{DAffine3, DVec3, DVec4, Vec4Swizzles};

use crate::basis::{Axis, AxisSpec, Family, Slopes, bspline_slopes, is_usable};
use crate::geometry::tangents::{divided, weighted_sum};
use crate::geometry::{Bounds, Curve, PathPoint, ShapeError, nearest_on_path};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knots {
    pub degree: usize,
    pub values: Vec<f64>,
}

impl Knots {
    /// Checks them against a number of control points.
    pub fn new(degree: usize, values: Vec<f64>, points: usize) -> Result<Self, String> {
        let most = Family::MAX_DEGREE;
        if !(1..=most).contains(&degree) {
            return Err(format!("found the degree {degree}, expected 1 to {most}"));
        }
        if points <= degree || values.len() != points + degree + 1 {
            let found = values.len();
            return Err(format!("found {found} knots for {points} points of degree {degree}"));
        }
        let is_rising = values.is_sorted() && values[degree] < values[points];
        if !is_rising || !values.iter().all(|&it| is_usable(it)) {
            return Err("found knots that do not rise".into());
        }
        Ok(Self { degree, values })
    }

    /// Of Bézier pieces that share their ends.
    pub fn of_pieces(degree: usize, breaks: &[f64]) -> Self {
        let inner = breaks.iter().flat_map(|&it| std::iter::repeat_n(it, degree));
        let values = breaks[..1].iter().copied().chain(inner).chain(breaks.last().copied());
        Self { degree, values: values.collect() }
    }

    /// Those of an axis, if it is an open B-spline.
    pub fn of(axis: &Axis) -> Option<Self> {
        let degree = axis.family().taps() - 1;
        let is_plain = !axis.is_closed() && Family::bspline(degree).ok()? == *axis.family();
        is_plain.then(|| Self { degree, values: axis.knots().into() })
    }

    pub fn spec(&self) -> AxisSpec {
        let family = Family::bspline(self.degree).expect("knots are made with a valid degree");
        AxisSpec::new(family).with_knots(self.values.clone())
    }

    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.point_count()]]
    }

    /// The distinct knots in the domain.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..=self.point_count()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The index of the knot that starts the span of a parameter.
    fn span(&self, t: f64) -> usize {
        let (inner, [start, end]) =
            (&self.values[self.degree + 1..self.point_count()], self.domain());
        let t = if t < start { start } else { t };
        self.degree + inner.partition_point(|&knot| knot <= t && knot < end)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    pub knots: Knots,
    /// Each with its weight last. The coordinates are not multiplied by that.
    pub points: Vec<DVec4>,
}

/// The inner Bézier points of the cubic that passes through four points, at thirds of its span.
pub(crate) fn bezier_through([a, b, c, d]: [DVec3; 4]) -> [DVec3; 2] {
    let [b, c, d] = [b, c, d].map(|it| it - a);
    [a + 3.0 * b - 1.5 * c + d / 3.0, a - 1.5 * b + 3.0 * c - d * (5.0 / 6.0)]
}

/// The point that divides the leg between two weighted points, as in de Boor's algorithm.
fn blend(a: DVec4, b: DVec4, share: f64) -> DVec4 {
    let weight = a.w + share * (b.w - a.w);
    a.xyz().lerp(b.xyz(), share * b.w / weight).extend(weight)
}

impl Spline {
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<DVec4>) -> Result<Self, String> {
        if !points.iter().all(|it| it.w > 0.0 && it.to_array().into_iter().all(is_usable)) {
            return Err("found a point that is too large, or a weight that is not positive".into());
        }
        Ok(Self { knots: Knots::new(degree, knots, points.len())?, points })
    }

    pub fn line(start: DVec3, end: DVec3) -> Self {
        let points = vec![start.extend(1.0), end.extend(1.0)];
        Self { knots: Knots::of_pieces(1, &[0.0, 1.0]), points }
    }

    /// Straight from each point to the next, with a knot at each whole number.
    pub fn through(points: Vec<DVec4>) -> Result<Self, String> {
        let breaks: Vec<_> = (0..points.len().max(1)).map(|it| it as f64).collect();
        Self::new(1, Knots::of_pieces(1, &breaks).values, points)
    }

    /// Cubic pieces within `distance` of a path, which is smooth between its breaks.
    pub fn fitted(breaks: &[f64], path: impl Fn(f64) -> DVec3, distance: f64) -> Self {
        /// Ends the halving at a corner that is no break.
        const MOST_HALVINGS: u32 = 7;

        let (mut ends, mut points) = (vec![breaks[0]], vec![path(breaks[0]).extend(1.0)]);
        let mut open: Vec<_> = breaks.windows(2).rev().map(|it| (it[0], it[1], 0)).collect();
        while let Some((start, end, depth)) = open.pop() {
            let at = |share: f64| path(start + share * (end - start));
            let through @ [a, .., d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
            let [b, c] = bezier_through(through);
            let is_near = |s: f64| {
                let cubic = a.lerp(b, s).lerp(b.lerp(c, s), s);
                cubic.lerp(b.lerp(c, s).lerp(c.lerp(d, s), s), s).distance(at(s)) <= distance
            };
            let middle = start.midpoint(end);
            let may_halve = depth < MOST_HALVINGS && start < middle && middle < end;
            if may_halve && ![0.13, 0.5, 0.87].into_iter().all(is_near) {
                open.extend([(middle, end, depth + 1), (start, middle, depth + 1)]);
            } else {
                ends.push(end);
                points.extend([b, c, d].map(|it| it.extend(1.0)));
            }
        }
        Self { knots: Knots::of_pieces(3, &ends), points }
    }

    pub fn to_curve(&self) -> Result<Curve, ShapeError> {
        let curve = Curve::new(self.points.iter().map(|it| it.xyz()), self.knots.spec())?;
        if self.points.iter().all(|it| it.w == 1.0) {
            return Ok(curve);
        }
        curve.with_weights(self.points.iter().map(|it| it.w).collect::<Vec<_>>())
    }

    pub fn is_line(&self) -> bool {
        self.points.len() == 2
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().map(|it| it.xyz()))
    }

    /// The position and its derivative.
    pub fn at(&self, t: f64) -> [DVec3; 2] {
        let (Knots { degree, values }, span) = (&self.knots, self.knots.span(t));
        let (length, mut taps) = (values[span + 1] - values[span], Slopes::default());
        let s = ((t - values[span]) / length).clamp(0.0, 1.0);
        bspline_slopes(&values[span + 1 - degree..=span + degree], s, &mut taps);
        let points = &self.points[span - degree..=span];
        let sums = weighted_sum(&taps[..=*degree], points[0].xyz(), points.iter().copied());
        let [position, tangent] = divided(points[0].xyz(), sums);
        [position, tangent / length]
    }

    pub fn position(&self, t: f64) -> DVec3 {
        self.at(t)[0]
    }

    pub fn ends(&self) -> [DVec3; 2] {
        self.knots.domain().map(|it| self.position(it))
    }

    /// Parameters that divide each span into `steps`, both ends of the curve included.
    pub fn parameters(&self, steps: usize) -> Vec<f64> {
        let breaks = self.knots.breaks();
        let inner = breaks.windows(2).flat_map(|ends| {
            (0..steps).map(move |it| ends[0] + (ends[1] - ends[0]) * it as f64 / steps as f64)
        });
        inner.chain(breaks.last().copied()).collect()
    }

    /// Parameters whose points follow it, twice as closely for twice the `steps` if that is even.
    pub fn rough_parameters(&self, steps: usize) -> Vec<f64> {
        /// With more points than this, no span bends much.
        const MANY: usize = 24;

        let steps = if self.is_line() || self.points.len() > MANY + self.knots.degree {
            // Every control point must still count in some sample.
            let in_a_span =
                (self.points.len() - self.knots.degree).div_ceil(self.knots.breaks().len() - 1);
            steps.div_ceil(2) * in_a_span.isqrt().max(in_a_span.min(2))
        } else {
            steps * self.knots.degree.div_ceil(2).max(2)
        };
        self.parameters(steps)
    }

    /// The points at its [rough parameters](Self::rough_parameters).
    pub fn polyline(&self, steps: usize) -> Vec<DVec3> {
        self.rough_parameters(steps).into_iter().map(|t| self.position(t)).collect()
    }

    /// The parameter at which it is nearest to a point.
    pub fn nearest(&self, point: DVec3) -> f64 {
        let parameters = self.parameters(self.knots.degree + 1).into_iter();
        let polyline: Vec<_> =
            parameters.map(|t| PathPoint { t, position: self.position(t) }).collect();
        nearest_on_path(&polyline, |t| self.at(t), point).t
    }

    pub fn moved(mut self, placement: DAffine3) -> Self {
        for point in &mut self.points {
            *point = placement.transform_point3(point.xyz()).extend(point.w);
        }
        self
    }

    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self.knots.values.reverse();
        self.knots.values.iter_mut().for_each(|knot| *knot = 0.0 - *knot);
        self
    }

    /// The part between two parameters, clamped. `None` if nothing lies between them.
    pub fn part(&self, [from, to]: [f64; 2]) -> Option<Self> {
        let [start, end] = self.knots.domain();
        let (from, to) = (from.max(start), to.min(end));
        (from < to).then(|| self.clone().starting_at(from).reversed().starting_at(-to).reversed())
    }

    /// Inserts a knot until the curve passes through a control point, and drops what is before.
    fn starting_at(mut self, t: f64) -> Self {
        let (degree, span) = (self.knots.degree, self.knots.span(t));
        let (knots, points) = (&mut self.knots.values, &mut self.points);
        for level in 1..=degree {
            for index in span - degree..=span - level {
                let (low, high) = (knots[index + level], knots[index + degree + 1]);
                points[index] = blend(points[index], points[index + 1], (t - low) / (high - low));
            }
        }
        points.drain(..span - degree);
        knots.splice(..=span, std::iter::repeat_n(t, degree + 1));
        self
    }

    /// One curve through some that lie end to end. `None` if there are none.
    pub fn joined(parts: &[Self]) -> Option<Self> {
        let degree = parts.iter().map(|it| it.knots.degree).max()?;
        let (mut breaks, mut points) = (vec![0.0], Vec::<DVec4>::new());
        for part in parts {
            for ends in part.knots.breaks().windows(2) {
                let mut piece = part.part([ends[0], ends[1]])?.points;
                while piece.len() <= degree {
                    let share = |index: usize| 1.0 - index as f64 / piece.len() as f64;
                    let inner =
                        (1..piece.len()).map(|it| blend(piece[it - 1], piece[it], share(it)));
                    piece =
                        [piece[0]].into_iter().chain(inner).chain(piece.last().copied()).collect();
                }
                let scale = points.last().map_or(1.0, |last| last.w / piece[0].w);
                let own = piece.iter().skip(usize::from(!points.is_empty()));
                points.extend(own.map(|it| it.with_w(scale * it.w)));
                breaks.push(breaks[breaks.len() - 1] + ends[1] - ends[0]);
            }
        }
        Self::new(degree, Knots::of_pieces(degree, &breaks).values, points).ok()
    }
}
