//! Control points and their weights.

use glam::DVec3;

use super::{Bounds, ShapeError};
use crate::basis::is_usable;

/// The control points of a shape, with optional weights: a row for each place along u.
/// A curve's rows hold one point each.
#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
    columns: usize,
}

impl Net {
    pub(super) fn new(points: Vec<DVec3>, columns: usize) -> Result<Self, ShapeError> {
        let net = Self { points, weights: None, columns };
        net.check().map(|()| net)
    }

    /// Refuses coordinates that are not finite or are too large, as a transform may leave them.
    pub(crate) fn check(&self) -> Result<(), ShapeError> {
        self.points.iter().enumerate().try_for_each(|(index, &point)| check_point(index, point))
    }

    /// The number of points along u and along v.
    pub fn size(&self) -> [usize; 2] {
        [self.points.len() / self.columns, self.columns]
    }

    /// All points, row by row, so that v runs fastest.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// The weights in the order of the points, if the shape is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The box around the points.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied())
    }

    /// The share of its size within which two places on a shape count as one. It allows for coordinates
    /// that were rounded to seven digits.
    pub(super) const CLOSENESS: f64 = 1e-7;

    /// The distance within which two places on a shape count as one.
    pub(crate) fn closeness(&self) -> f64 {
        let bounds = self.bounds();
        Self::CLOSENESS * bounds.diagonal() + 8.0 * f64::EPSILON * bounds.center().length()
    }

    /// The indices at which the point or the weight differs in a net of the same size.
    pub(crate) fn moved_from<'a>(&'a self, old: &'a Self) -> impl Iterator<Item = usize> {
        // Comparing bytes in blocks is several times as fast as comparing each point.
        const BLOCK: usize = 128;
        let is_reweighted = self.weights != old.weights;
        let blocks = self.points.chunks(BLOCK).zip(old.points.chunks(BLOCK)).enumerate();
        let changed = blocks.filter(move |(_, (a, b))| {
            is_reweighted || bytemuck::cast_slice::<_, u8>(a) != bytemuck::cast_slice::<_, u8>(b)
        });
        let indices =
            changed.flat_map(|(block, (points, _))| block * BLOCK..block * BLOCK + points.len());
        indices.filter(|&index| {
            self.points[index] != old.points[index] || self.weight(index) != old.weight(index)
        })
    }

    pub(super) fn moved(&self, to: impl Fn(DVec3) -> DVec3) -> Self {
        let points = self.points.iter().copied().map(to).collect();
        Self { points, weights: self.weights.clone(), columns: self.columns }
    }

    pub(crate) fn index(&self, i: usize, j: usize) -> usize {
        i * self.columns + j
    }

    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    pub(super) fn set_point(&mut self, index: usize, point: DVec3) -> Result<(), ShapeError> {
        check_point(index, point).map(|()| self.points[index] = point)
    }

    pub(super) fn set_weights(&mut self, weights: Vec<f64>) -> Result<(), ShapeError> {
        if weights.len() != self.points.len() {
            let (found, expected) = (weights.len(), self.points.len());
            return Err(ShapeError::WeightCount { found, expected });
        }
        let is_weight = |weight: f64| weight > 0.0 && is_usable(weight) && is_usable(1.0 / weight);
        if let Some(index) = weights.iter().position(|&weight| !is_weight(weight)) {
            return Err(ShapeError::Weight { index, found: weights[index] });
        }
        self.weights = Some(weights);
        Ok(())
    }
}

fn check_point(index: usize, point: DVec3) -> Result<(), ShapeError> {
    match point.to_array().into_iter().find(|&coordinate| !is_usable(coordinate)) {
        Some(found) => Err(ShapeError::Coordinate { index, found }),
        None => Ok(()),
    }
}
