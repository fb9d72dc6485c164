//! Questions about geometry.

mod basis;
mod probe;

pub(crate) use basis::basis_graphs;
pub(crate) use probe::{Probe, Ray};
