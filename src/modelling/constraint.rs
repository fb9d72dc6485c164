//! What it means to pass a shape through a target.

use glam::{DVec2, DVec3};

use super::Landing;
use crate::geometry::{Shape, ShapeError};
use crate::progress::Cancelled;

/// A point that a shape is to pass through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// The point.
    pub position: DVec3,
    /// The u and v at which to meet it, or `None` to let them be found. A curve ignores v. On a
    /// surface, the place is always one that its trims or edges leave.
    pub at: Option<DVec2>,
    /// The derivatives by u and by v that the shape is to have there. Only control points can
    /// be asked for these.
    pub tangents: [Option<DVec3>; 2],
}

impl From<DVec3> for Target {
    fn from(position: DVec3) -> Self {
        Self { position, at: None, tangents: [None; 2] }
    }
}

/// The values that shape parameters may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// Those that keep the shape in the convex hull of its points.
    Hull,
    /// Any for which the basis is defined, up to a thousand times as far.
    Unbounded,
}

/// A shape after a change that aimed at targets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constrained {
    /// The new curve or surface.
    pub shape: Shape,
    /// For each target, the u and v at which the shape meets it or comes nearest.
    pub at: Vec<DVec2>,
    /// For each target, the point of the shape there.
    pub positions: Vec<DVec3>,
}

/// Why a shape was not passed through its targets.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum ConstraintError {
    #[error("target {} is out of reach; the nearest reachable point is {}", index + 1, nearest.positions[*index])]
    Unreachable { index: usize, nearest: Box<Constrained> },
    #[error("the shape has no shape parameter that is a number; move its control points instead")]
    NoParameters,
    #[error("shape parameters cannot be asked for a tangent; move control points instead")]
    Tangent,
    #[error("a surface of revolution takes no tangent along v, where it stays circular")]
    Circular,
    #[error(
        "this surface is made from curves, which cannot be solved for in this way; bake it first"
    )]
    Constructed,
    #[error("found the control point {found}, expected 0 to {}", count - 1)]
    NoSuchPoint { found: usize, count: usize },
    #[error("{0}")]
    OutsideDomain(#[from] crate::basis::OutsideDomain),
    #[error("{0}")]
    Shape(#[from] ShapeError),
    #[error("the surface is cut away at u = {}, v = {}; choose a place that its trims or edges leave", at.x, at.y)]
    CutAway { at: DVec2 },
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<Cancelled> for ConstraintError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Target {
    /// The parameters that the target states, once they are known to be in the domain and in the
    /// part of it that remains.
    pub(crate) fn checked_place(
        &self,
        shape: &Shape,
        landing: &Landing<'_>,
    ) -> Result<Option<DVec2>, ConstraintError> {
        let mut numbers = [self.position]
            .into_iter()
            .chain(self.tangents.into_iter().flatten())
            .flat_map(|it| it.to_array());
        if let Some(found) = numbers.find(|&number| !crate::basis::is_usable(number)) {
            return Err(ShapeError::Coordinate { index: 0, found }.into());
        }
        let Some(at) = self.at else { return Ok(None) };
        shape
            .axes()
            .zip(at.to_array())
            .try_for_each(|((_, axis), it)| axis.locate(it).map(drop))?;
        let at = shape.fold(at);
        if landing.contains(at) { Ok(Some(at)) } else { Err(ConstraintError::CutAway { at }) }
    }
}

/// How near counts as meeting a target.
pub(super) fn tolerance(shape: &Shape) -> f64 {
    let bounds = shape.net().bounds();
    1e-11 * bounds.diagonal() + 4.0 * f64::EPSILON * bounds.center().length()
}

impl Constrained {
    pub(super) fn new(shape: Shape, at: Vec<DVec2>) -> Self {
        Self { positions: at.iter().map(|&at| shape.frame(at)[0]).collect(), shape, at }
    }

    /// An error, if the target at some index was missed.
    pub(super) fn unless_missed(self, missed: Option<usize>) -> Result<Self, ConstraintError> {
        match missed {
            Some(index) => Err(ConstraintError::Unreachable { index, nearest: Box::new(self) }),
            None => Ok(self),
        }
    }
}
