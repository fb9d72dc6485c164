//! What can go wrong on the way to the device and back.

use super::advice;

/// Why work on the GPU failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum GpuError {
    #[error("found no graphics adapter that runs compute shaders{searched}; {}", advice::here())]
    NoAdapter { searched: String },
    #[error("WGPU_ADAPTER_NAME is {wanted:?}, but the adapters here are: {}", found.join("; "))]
    NoSuchAdapter { wanted: String, found: Vec<String> },
    #[error("the graphics device could not be opened: {0}")]
    Refused(String),
    #[error("{what} needs {needed}, and this device allows {limit}")]
    TooLarge { what: String, needed: u64, limit: u64 },
    #[error(
        "there is not enough memory, on the graphics device or the host; try fewer samples or a smaller picture"
    )]
    OutOfMemory,
    #[error("the graphics device was lost: {0}")]
    Lost(String),
    #[error("the graphics driver rejected a command: {0}")]
    Rejected(String),
    #[error("the grid of shape {index} was made for other spans; make it again from this shape")]
    StaleGrid { index: usize },
    #[error("the curvature modes need a mesh with derivatives; see `Mesh::set_derivatives`")]
    NoDerivatives,
    #[error("the mesh has no such face; it was removed, or belongs to another mesh")]
    NoSuchFace,
}

/// What can be done about a [`GpuError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GpuErrorKind {
    /// No device could be opened. The CPU can do the work.
    Unavailable,
    /// The work is past a limit, or the memory. Less of it may fit.
    TooLarge,
    /// The device is of no more use. A new one may be.
    Failed,
    /// The arguments of the call were wrong, and the device is unharmed.
    InvalidInput,
}

impl GpuError {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> GpuErrorKind {
        match self {
            Self::NoAdapter { .. } | Self::NoSuchAdapter { .. } | Self::Refused(_) => {
                GpuErrorKind::Unavailable
            }
            Self::TooLarge { .. } | Self::OutOfMemory => GpuErrorKind::TooLarge,
            Self::Lost(_) | Self::Rejected(_) => GpuErrorKind::Failed,
            Self::StaleGrid { .. } | Self::NoDerivatives | Self::NoSuchFace => {
                GpuErrorKind::InvalidInput
            }
        }
    }
}
