//! `sinuate._native`, the compiled part of the Python package.
//!
//! It hands plain values to the library and back. The Python in `python/sinuate` shapes the arrays
//! and holds the documented API, and `_native.pyi` there states what this module offers.

#![expect(clippy::needless_pass_by_value, reason = "PyO3 hands over owned arguments")]

mod axis;
mod error;
mod modelling;
mod output;
mod sample;
mod scene;
mod shape;
mod work;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        axis::{Axis, Family},
        modelling::{constrain, fit},
        output::{export, mesh, png, render},
        sample::{contains, evaluate, parameter_derivatives, tessellate_f32, tessellate_on_gpu},
        scene::Scene,
        shape::Shape,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `sinuate` command, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| sinuate::cli::run(words))
    }
}
