//! Reading and writing files, a format each.

#[cfg_attr(feature = "web", path = "download.rs")]
pub(crate) mod atomic;
mod cad;
mod error;
mod export;
mod film;
mod format;
mod gallery;
pub(crate) mod import;
pub(crate) mod memory;
mod packed;
mod png;
mod scene;
mod table;
mod text;

pub use error::{FileError, FileErrorKind};
pub use export::{ExportFormat, ExportOptions, ExportReport, Scaling};
pub use film::Film;
#[cfg(feature = "interface")]
pub(crate) use format::is_named_as_scene;
pub(crate) use png::save_png;
#[cfg(any(feature = "cli", feature = "interface"))]
pub(crate) use scene::ReadFor;
pub use scene::SceneFile;
pub use table::PointTable;

/// The most control points in a file: a net of 2000 x 2000.
pub(crate) const MAX_POINTS: usize = 4_000_000;
pub(crate) const MAX_OBJECTS: usize = 100_000;

/// Whether both exist and are one file, by whatever links.
pub(crate) fn is_same_file(a: &std::path::Path, b: &std::path::Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
