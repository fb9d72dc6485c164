//! Questions about geometry.

mod basis;
mod check;
mod continuity;
mod probe;

pub(crate) use basis::basis_graphs;
pub use check::{AxisReport, Evidence, Finding};
pub use continuity::Joint;
pub(crate) use probe::{Probe, Ray};
