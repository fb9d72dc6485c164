//! What can go wrong in making a picture.

use crate::gpu::GpuError;
use crate::progress::Cancelled;
use crate::tessellate::TessellationError;

/// Why a [`Painter`](super::Painter) made no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum PictureError {
    #[error(
        "found a picture of {width}x{height}, expected 1 to 32768 pixels a side and 268 million in all"
    )]
    Size { width: u32, height: u32 },
    #[error("there is not enough memory for the pixels; try a smaller picture")]
    OutOfMemory,
    #[error("{0}")]
    Tessellation(#[source] TessellationError),
    /// Only a painter that was given a GPU fails in this way. Another device may succeed.
    #[error("{0}")]
    Gpu(#[from] GpuError),
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<TessellationError> for PictureError {
    fn from(error: TessellationError) -> Self {
        match error {
            TessellationError::Gpu(error) => Self::Gpu(error),
            error => Self::Tessellation(error),
        }
    }
}

impl From<Cancelled> for PictureError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
