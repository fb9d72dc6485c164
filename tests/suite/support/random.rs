//! Seeded random axes and shapes.

use std::panic::{self, AssertUnwindSafe};

use sinuate::glam::DVec3;
use sinuate::{Axis, AxisSpec, Curve, Ends, Family, Location, Shape, Surface};

pub struct Random(pub fastrand::Rng);

/// Runs a check once for each seed, and names the seed that fails.
pub fn for_seeds(count: u64, mut check: impl FnMut(&mut Random)) {
    for seed in 0..count {
        let mut random = Random(fastrand::Rng::with_seed(seed));
        if let Err(failure) = panic::catch_unwind(AssertUnwindSafe(|| check(&mut random))) {
            eprintln!("failed with seed {seed}");
            panic::resume_unwind(failure);
        }
    }
}

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    pub fn numbers(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        (0..count).map(|_| self.between(low, high)).collect()
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())].clone()
    }

    pub fn vector(&mut self) -> DVec3 {
        DVec3::from_slice(&self.numbers(3, -1.0, 1.0))
    }

    pub fn family(&mut self) -> Family {
        match self.pick(Family::built_in()) {
            family if family.degree().is_none() => family,
            _ => Family::bspline(self.pick(&[1, 2, 3, 5])).unwrap(),
        }
    }

    /// Random values inside the convex-hull range, for each span or edge.
    pub fn parameters(&mut self, mut spec: AxisSpec, points: usize) -> AxisSpec {
        let axis = Axis::new(spec.clone(), points).unwrap();
        for parameter in axis.parameters() {
            let [low, high] = parameter.range;
            let count = axis.values(&parameter.name).unwrap().len();
            spec = spec.with(&parameter.name, self.numbers(count, low + 0.02, high));
        }
        spec
    }

    /// Spans of random lengths. Those that are empty stay so.
    pub fn knots(&mut self, spec: AxisSpec, points: usize) -> AxisSpec {
        let mut knots = vec![self.between(-3.0, 3.0)];
        for pair in Axis::new(spec.clone(), points).unwrap().knots().windows(2) {
            let length = if pair[0] == pair[1] { 0.0 } else { self.between(0.3, 2.0) };
            knots.push(knots[knots.len() - 1] + length);
        }
        spec.with_knots(knots)
    }

    /// Any ends, uneven knots with perhaps one of them double, and local parameters.
    pub fn axis_of(&mut self, family: Family) -> Axis {
        let (taps, points) = (family.taps(), family.taps() + self.0.usize(2..6));
        let ends = self.pick(&[Ends::Clamped, Ends::Closed, Ends::Free]);
        let mut spec = self.knots(AxisSpec::new(family).with_ends(ends), points);
        if let Some(knots) = spec.knots.as_mut().filter(|_| taps > 2 && self.0.bool()) {
            let middle = knots.len() / 2;
            knots[middle] = knots[middle - 1];
        }
        Axis::new(self.parameters(spec, points), points).unwrap()
    }

    pub fn axis(&mut self) -> Axis {
        let family = self.family();
        self.axis_of(family)
    }

    pub fn place(&mut self, axis: &Axis) -> Location {
        let span = self.pick(&axis.spans().collect::<Vec<_>>());
        axis.location(span, self.0.f64()).unwrap()
    }

    /// A rough arc, or a ring if the axis is closed, so that no derivative comes near zero.
    fn arc(axis: &Axis, index: usize) -> (f64, f64) {
        let whole = if axis.is_closed() { std::f64::consts::TAU } else { 3.0 };
        (whole * index as f64 / axis.point_count() as f64).sin_cos()
    }

    pub fn curve_on(&mut self, u: &Axis) -> Curve {
        let point = |i| {
            let (sin, cos) = Self::arc(u, i);
            DVec3::new(4.0 * cos, 4.0 * sin, 0.0) + 0.3 * self.vector()
        };
        Curve::new((0..u.point_count()).map(point), u.spec().clone()).unwrap()
    }

    /// A rough piece of a torus.
    pub fn surface_on(&mut self, u: &Axis, v: &Axis) -> Surface {
        let mut point = |i, j| {
            let ((sin_u, cos_u), (sin_v, cos_v)) = (Self::arc(u, i), Self::arc(v, j));
            let radius = 7.0 + 3.0 * cos_v;
            DVec3::new(radius * cos_u, radius * sin_u, 3.0 * sin_v) + 0.2 * self.vector()
        };
        let rows: Vec<Vec<_>> = (0..u.point_count())
            .map(|i| (0..v.point_count()).map(|j| point(i, j)).collect())
            .collect();
        Surface::new(rows, u.spec().clone(), v.spec().clone()).unwrap()
    }

    /// Gives half of all shapes weights.
    pub fn weighted(&mut self, shape: impl Into<Shape>) -> Shape {
        let mut shape = shape.into();
        if self.0.bool() {
            shape.set_weights(self.numbers(shape.net().points().len(), 0.6, 1.8)).unwrap();
        }
        shape
    }

    pub fn curve(&mut self) -> Shape {
        let axis = self.axis();
        let curve = self.curve_on(&axis);
        self.weighted(curve)
    }

    pub fn surface(&mut self) -> Shape {
        let (u, v) = (self.axis(), self.axis());
        let surface = self.surface_on(&u, &v);
        self.weighted(surface)
    }
}
