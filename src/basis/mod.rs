//! Axes and spline families, in f64.
//!
//! An [`Axis`] is a [`Family`], knots and shape parameters over a number of control points.
//! It answers one question: the weights of the *k* points (the *taps*) that a span uses, at
//! a place *s* in [0, 1] within that span. Weights are Taylor series in *s*, so a family
//! states its formula once and every derivative is exact.
//!
//! Only this module and `shaders/basis` know the families.

mod axis;
mod bspline;
mod catalogue;
mod custom;
mod definition;
mod edit;
mod error;
mod family;
mod formula;
mod four_point;
mod generalised;
mod han_cubic;
mod han_quadratic;
mod jet;
mod knots;
mod lambda_mu;
mod mirror;
mod nuat;
mod qct;
mod real;
mod respan;
#[cfg(any(feature = "cli", feature = "interface"))]
mod restate;
mod shader;
mod space;
mod span;
mod spec;
pub(crate) mod stencil;
mod three_point;
#[cfg(feature = "interface")]
mod titles;
mod varying;

pub use axis::{Axis, Location};
pub use definition::{Chaining, Definition, DefinitionError, Interval};
pub use error::{AxisError, OutsideDomain};
pub use family::{Family, Parameter, Scope};
pub use formula::{Formula, FormulaError};
pub use spec::{AxisSpec, Ends, Value};
pub use stencil::SensitivityError;

pub(crate) use axis::Taps;
pub(crate) use custom::{SUM_TOLERANCE, sum_tolerance};
pub(crate) use family::Form;
pub(crate) use jet::{DEEP, DEEPEST, Jet, SHALLOW};
pub(crate) use respan::NewEnds;

/// The largest size of any number in a model. Curvature takes fourth powers of lengths and
/// ratios of weights, and these must stay finite.
pub(crate) const MAX_MAGNITUDE: f64 = 1e30;

/// Whether a number is finite and within [`MAX_MAGNITUDE`].
pub(crate) fn is_usable(number: f64) -> bool {
    number.abs() <= MAX_MAGNITUDE
}
