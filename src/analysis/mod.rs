//! Questions about geometry.

mod basis;
mod check;
mod continuity;
mod curve;
mod energy;
mod features;
mod guides;
mod inside;
mod integrals;
mod joins;
mod orientation;
mod probe;
mod seams;
mod shells;
mod surface;
pub(crate) mod topology;
mod trace;
mod verdicts;

pub use check::{AxisReport, Evidence, Finding};
pub use continuity::Joint;
pub use curve::CurveReport;
pub use features::{Convexity, SpanFeatures};
pub use joins::{Border, Join};
pub use surface::SurfaceReport;

pub(crate) use basis::basis_graphs;
pub(crate) use integrals::Integrals;
pub(crate) use orientation::{Side, flipped, orient, pair_up};
pub(crate) use probe::Probe;
#[cfg(feature = "interface")]
pub(crate) use probe::Ray;
pub(crate) use seams::border_spans;
pub(crate) use shells::{Enclosed, Shells, container, enclosed};
#[cfg(feature = "interface")]
pub(crate) use verdicts::Verdict;
