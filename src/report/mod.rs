//! Reports on whole scenes, families and exports. Their JSON is what the commands print with `--json`,
//! and what the Python package returns.

mod analysis;
mod check;
mod summaries;

pub use check::{CheckError, CheckReport};

#[cfg(feature = "cli")]
pub(crate) use {
    analysis::{border_name, named_surfaces},
    check::CheckedAxis,
    summaries::parameters_json,
};
