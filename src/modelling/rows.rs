//! A net as rows along one axis, so that an operation is written once for u and for v.

use glam::{DVec3, DVec4};

use crate::basis::{Axis, AxisSpec, Location};
use crate::geometry::{Curve, Direction, Shape, ShapeError, Surface};

/// For each control point of an axis, the points across it, each as x, y, z and its weight.
pub(super) type Rows = Vec<Vec<DVec4>>;

impl Shape {
    pub(super) fn rows(&self, direction: Direction) -> Rows {
        let (net, [rows, columns]) = (self.net(), self.net().size());
        let point = |i, j| net.points()[net.index(i, j)].extend(net.weight(net.index(i, j)));
        let by_u = (0..rows).map(|i| (0..columns).map(|j| point(i, j)).collect()).collect();
        if direction == Direction::U { by_u } else { transposed(&by_u) }
    }

    /// With another axis and other rows along it, and without trims.
    pub(super) fn with_rows(
        &self,
        direction: Direction,
        spec: &AxisSpec,
        rows: &Rows,
    ) -> Result<Self, ShapeError> {
        match direction {
            Direction::U => Self::of_rows(rows, spec, self.v().map(Axis::spec)),
            Direction::V => Self::of_rows(&transposed(rows), self.u().spec(), Some(spec)),
        }
    }

    /// It is rational only if a weight is not 1.
    pub(super) fn of_rows(
        rows: &Rows,
        u: &AxisSpec,
        v: Option<&AxisSpec>,
    ) -> Result<Self, ShapeError> {
        let points = rows.iter().map(|row| row.iter().map(|it| it.truncate()));
        let mut shape: Self = match v {
            Some(v) => Surface::new(points, u.clone(), v.clone())?.into(),
            None => Curve::new(points.flatten(), u.clone())?.into(),
        };
        let weights = rows.iter().flatten().map(|it| it.w);
        if weights.clone().any(|it| it != 1.0) {
            shape.set_weights(weights.collect::<Vec<_>>())?;
        }
        Ok(shape)
    }
}

pub(super) fn transposed(rows: &Rows) -> Rows {
    (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
}

/// Rows in which sums are taken: each point is its offset from an origin times its weight, and then
/// that weight. The offsets keep the digits of a model that is far away.
pub(super) struct Homogeneous {
    pub origin: DVec3,
    pub rows: Rows,
}

impl Homogeneous {
    pub fn new(rows: &Rows, origin: DVec3) -> Self {
        let lift = |it: &DVec4| it.w * (it.truncate() - origin).extend(1.0);
        Self { origin, rows: rows.iter().map(|row| row.iter().map(lift).collect()).collect() }
    }

    /// Back to points and weights. A weight that only rounding has moved from 1 becomes 1.
    pub fn projected(&self) -> Rows {
        let project = |it: &DVec4| {
            let weight = if (it.w - 1.0).abs() < 1e-13 { 1.0 } else { it.w };
            (self.origin + it.truncate() / it.w).extend(weight)
        };
        self.rows.iter().map(|row| row.iter().map(project).collect()).collect()
    }

    /// The row, or one of its first derivatives by the parameter, at a place on the axis.
    pub fn at(&self, axis: &Axis, place: Location, order: usize) -> Vec<DVec4> {
        let scale = axis.span_length(place.span).powi(order as i32);
        let mut sums = vec![DVec4::ZERO; self.rows[0].len()];
        for (index, weight) in axis.taps(place).by_point() {
            let weight = weight.nth(order) / scale;
            sums.iter_mut().zip(&self.rows[index]).for_each(|(sum, point)| *sum += weight * *point);
        }
        sums
    }
}
