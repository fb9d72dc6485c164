//! Reports on whole scenes, families and exports. Their JSON is what the commands print with `--json`,
//! and what the Python package returns.

mod analysis;
mod check;
mod summaries;

pub use check::{CheckError, CheckReport, CheckedAxis};

#[cfg(feature = "cli")]
pub(crate) use {
    analysis::{border_name, plain_surfaces},
    summaries::parameters_json,
};
