//! Why a curve or surface cannot be built.

use super::{Direction, TrimError};
use crate::basis::{AxisError, MAX_MAGNITUDE};

/// Why points, weights and axes do not make a curve or surface.
///
/// An `index` counts control points row by row, as [`Net::points`](super::Net::points) does.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum ShapeError {
    #[error("axis {direction}: {error}")]
    Axis {
        direction: Direction,
        #[source]
        error: AxisError,
    },
    #[error(
        "the net is ragged: found {found} points in row {row}, expected {expected} as in row 0"
    )]
    Ragged { row: usize, found: usize, expected: usize },
    #[error("found the coordinate {found:?}, expected a finite number within ±{MAX_MAGNITUDE:e}")]
    Coordinate { index: usize, found: f64 },
    #[error("found {found} weights, expected {expected}, one for each control point")]
    WeightCount { found: usize, expected: usize },
    #[error(
        "found the weight {found:?}, expected a positive number, from {:e} to {MAX_MAGNITUDE:e}",
        1e-30
    )]
    Weight { index: usize, found: f64 },
    #[error("a curve has no axis v")]
    NoSecondAxis,
    #[error("found an axis of no length, expected a direction")]
    NoDirection,
    #[error("found the angle {found:?}, expected degrees from -360 to 360, and not 0")]
    Angle { found: f64 },
    #[error("{0}")]
    Trim(#[from] TrimError),
    #[error("{0}")]
    Construction(#[from] ConstructionError),
}

/// Why curves do not make a surface in the way that a [`Construction`](crate::Construction) asks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum ConstructionError {
    #[error("`{name}` takes {expected}, but found {found}")]
    CurveCount { name: &'static str, found: usize, expected: &'static str },
    #[error("found a surface, expected a curve")]
    NotACurve,
    #[error("found an extrusion of no length, expected a vector such as [0, 0, 1]")]
    NoLength,
    #[error("sections {} and {} are at the same place", indices[0] + 1, indices[1] + 1)]
    SameSections { indices: [usize; 2] },
    #[error("the sections have different axes, and one has a gap or no NURBS form to join them by")]
    NoCommonAxis,
    #[error(
        "the axis across the curves cannot pass through them all; try other knots or another family"
    )]
    Singular,
    #[error(
        "the weights of the sections differ so much that some between them would not be positive"
    )]
    Weights,
    #[error("the rail has a gap, expected one unbroken curve")]
    RailGap,
    #[error("the rail stands still or turns back near {at:?}, where a profile cannot follow it")]
    RailStops { at: f64 },
    #[error(
        "found the twist {twist:?} and the scale {scale:?}, expected ±36000 degrees at most, and 0 to 1e6"
    )]
    SweepRange { twist: f64, scale: f64 },
    #[error("found a transform that flattens the shape, expected scale factors that are not zero")]
    FlatTransform,
}
