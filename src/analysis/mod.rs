//! Questions about geometry.

mod basis;
mod check;
mod continuity;
mod curve;
mod energy;
mod features;
mod guides;
mod joins;
mod surface;
mod trace;
mod verdicts;

pub use check::{AxisReport, Evidence, Finding};
pub use continuity::Joint;
pub use curve::CurveReport;
pub use features::{Convexity, SpanFeatures};
pub use joins::{Border, Join};
pub use surface::SurfaceReport;

pub(crate) use basis::basis_graphs;
#[cfg(feature = "interface")]
pub(crate) use verdicts::Verdict;
