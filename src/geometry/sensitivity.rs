//! How the points of a shape move with a shape parameter.

use glam::DVec3;

use super::local::LocalPatch;
use super::{Direction, Shape};
use crate::basis::stencil::{SensitivityError, Stencil};
use crate::basis::{Axis, Location, Taps};

/// The derivative of a shape's points by one shape parameter, at fixed u and v.
pub struct Sensitivity<'a> {
    shape: &'a Shape,
    direction: Direction,
    stencil: Stencil,
}

impl<'a> Sensitivity<'a> {
    /// With an index, by that value of a local parameter. Otherwise by a shift of all its values.
    /// `None` if the shape has no axis in that direction.
    pub fn new(
        shape: &'a Shape,
        direction: Direction,
        name: &str,
        index: Option<usize>,
    ) -> Option<Result<Self, SensitivityError>> {
        let stencil = Stencil::new(shape.axis(direction)?, name, index);
        Some(stencil.map(|stencil| Self { shape, direction, stencil }))
    }

    /// The derivative at a place on each axis. A curve ignores the second.
    pub fn at(&self, [u, v]: [Location; 2]) -> DVec3 {
        let taps = |direction, axis: &Axis, at| {
            if direction == self.direction { self.stencil.taps(axis, at) } else { axis.taps(at) }
        };
        let u = taps(Direction::U, self.shape.u(), u);
        let v = self.shape.v().map_or_else(Taps::unit, |axis| taps(Direction::V, axis, v));
        // The parameter has taken the place of its axis's own variable.
        let local = LocalPatch::new(self.shape.net(), &u, &v).derivatives();
        if self.direction == Direction::U { local.du } else { local.dv }
    }
}
