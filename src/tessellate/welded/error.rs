//! Why shapes cannot be made into triangles.

use std::io;

use super::Triangles;
use crate::geometry::abridged;
use crate::gpu::GpuError;
use crate::progress::Cancelled;
use crate::tessellate::{Grid, TessellationError, TooFine};

/// Why [`Triangles`], or the mesh of an export, could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum TriangleError {
    #[error("found the {option} {found:?}, expected a positive number")]
    NotPositive { option: &'static str, found: f64 },
    #[error(
        "found a grid of {}x{}, expected 2 to {} samples a side and at most {} in all",
        found[0], found[1], Grid::MAX_SIDE, Grid::MAX_SAMPLES
    )]
    Grid { found: [usize; 2] },
    #[error("a grid cannot follow the edges of a CAD model; give a tolerance instead")]
    GridOnFaces,
    #[error("{0}")]
    TooFine(#[from] TooFine),
    #[error(
        "the tolerance is finer than f32, which is good to {rounding:.1e} here; use the reference device"
    )]
    FinerThanF32 { rounding: f64 },
    #[error(
        "found {found} samples, expected at most {} in memory; an export streams more",
        Triangles::MAX_SAMPLES
    )]
    TooLarge { found: u64 },
    #[error(
        "the tolerance calls for about {found} triangles, or {:.1} GB of STL, and the limit is {limit}",
        *found as f64 * 50e-9
    )]
    TooManyTriangles { found: u64, limit: u64 },
    #[error(
        "the result would be partial, as it lacks {} of the model's faces, curves or parts: {}",
        missing.len(), abridged(missing)
    )]
    Incomplete { missing: Vec<String> },
    #[error("a surface has points that are not finite")]
    NotFinite,
    #[error("{0}")]
    Gpu(#[from] GpuError),
    #[error("{0}")]
    Tessellation(#[source] TessellationError),
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<TessellationError> for TriangleError {
    fn from(error: TessellationError) -> Self {
        match error {
            TessellationError::Gpu(error) => Self::Gpu(error),
            error => Self::Tessellation(error),
        }
    }
}

impl TriangleError {
    /// Fails if anything is missing, unless the result may be partial.
    pub(crate) fn unless_whole(missing: &[String], may_be_partial: bool) -> Result<(), Self> {
        if missing.is_empty() || may_be_partial {
            Ok(())
        } else {
            Err(Self::Incomplete { missing: missing.into() })
        }
    }
}

impl From<Cancelled> for TriangleError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// For code that writes triangles as it makes them. [`io::Error::downcast`] undoes it.
impl From<TriangleError> for io::Error {
    fn from(error: TriangleError) -> Self {
        Self::other(error)
    }
}
