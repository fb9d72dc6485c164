//! What can go wrong in sampling shapes on grids.

use crate::gpu::GpuError;

/// Why a [`CpuMesh`](super::CpuMesh) or an [`Evaluator`](super::Evaluator) gave no vertices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum TessellationError {
    #[error("the grid of shape {index} was made for other spans; make it again from this shape")]
    StaleGrid { index: usize },
    #[error("the mesh has no such face; it was removed, or belongs to another mesh")]
    NoSuchFace,
    #[error("there is not enough memory for the vertices; try fewer samples")]
    OutOfMemory,
    /// Only [`Evaluator::Gpu`](super::Evaluator::Gpu) fails in this way.
    #[error("{0}")]
    Gpu(#[from] GpuError),
}

/// A [`Mesh`](super::Mesh) shares its list of faces with the processor's tessellator, but has one
/// type for all its errors.
impl From<TessellationError> for GpuError {
    fn from(error: TessellationError) -> Self {
        match error {
            TessellationError::StaleGrid { index } => Self::StaleGrid { index },
            TessellationError::NoSuchFace => Self::NoSuchFace,
            TessellationError::OutOfMemory => Self::OutOfMemory,
            TessellationError::Gpu(error) => error,
        }
    }
}
