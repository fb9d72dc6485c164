//! Sampling plans, and the tessellators that evaluate them.
//!
//! # The sum is separable
//!
//! A surface is S(u, v) = Σᵢ bᵢ(u) Σⱼ bⱼ(v) Pᵢⱼ, and only k weights of each axis, its *taps*, are
//! not zero at one place. Evaluated point by point, each vertex costs two evaluations of a basis
//! and k² products. On a grid of N rows by M columns nearly all of that is shared:
//!
//! 1. **Basis.** A row has the same weights bᵢ(u) all along it, and a column the same bⱼ(v). That is
//!    N + M evaluations, not 2·N·M. Only this step knows the families.
//! 2. **Contract.** The inner sum Qᵢ = Σⱼ bⱼ(v) Pᵢⱼ depends on the column alone. The Qᵢ are the
//!    control polygon of that column's curve, and serve every row.
//! 3. **Combine.** A vertex is Σᵢ bᵢ(u) Qᵢ: k taps. With the slopes of the weights in place of
//!    their values, the same sums give both tangents, and so the normal.
//!
//! Both tessellators take a *strip* of a few neighbouring columns down the grid, and hold the k
//! points of each column's polygon that the current span uses. The next span needs only one more.
//! The columns of a strip need not share a span, so a small patch with three samples a span fills
//! vector lanes as well as a large one.
//!
//! # Keeping digits in f32
//!
//! f32 cannot hold raw knots or far-away points. So the host reduces knots to ratios of span
//! lengths, parameters to (span, s), and each net to a centred, scaled [`Frame`]. Sums then run over
//! differences of neighbouring points, so a tangent's error scales with its own cell, and not with
//! the model. Where the tangents vanish or are parallel, as at a pole, their cross product is only
//! noise, and so it is in a cell that is very small or very thin. Those few normals are marked as
//! doubtful and found again: by the reference on the processor, and on the GPU by a slower pass that
//! has the control points to twice the digits.
//!
//! That pass and the one for curvature keep a running bound on their rounding. Where the bound is
//! wider than the allowance, as for a curvature that is the small difference of two large ones,
//! they store their best value and mark it. The value is good enough to shade by, and
//! [`Mesh::read`] replaces it with the reference's.
//!
//! # Many faces, few dispatches
//!
//! A *face* is one curve or surface on its grid. On the GPU, all faces share a few buffers, the
//! *pools*: of control points, span records, samples, weights and vertices. A face has a range of
//! each, and a descriptor that says where. A pass runs over a list of *jobs*, each a block of one
//! face, and an invocation finds its job by bisection. So an update takes one dispatch for each
//! shader in use, whether it touches one face or a hundred thousand.
//!
//! A device limits the size of a buffer. A mesh that outgrows that gets another *page* of pools,
//! and a face larger than a page is cut into *tiles*.

mod adaptive;
mod bounds;
mod change;
mod clip;
mod conformance;
mod cpu;
mod error;
mod evaluator;
mod extent;
mod faces;
mod frame;
mod grading;
mod grid;
mod mesh;
mod orientation;
mod plan;
mod polygon;
mod samples;
mod untangle;
mod vertex;
mod welded;

pub use conformance::Deviation;
pub use cpu::CpuMesh;
pub use error::TessellationError;
pub use evaluator::{Evaluator, GridPoint};
pub use faces::FaceId;
pub use grid::{Grid, GridError};
pub use mesh::{DrawBatch, Mesh, MeshEdit};
pub use plan::{Tolerance, TooFine};
pub use vertex::Vertex;
pub use welded::{Bodies, TriangleError, TriangleOptions, Triangles};

pub(crate) use adaptive::{Goal, creases, edge_polylines};
pub(crate) use bounds::Purpose;
pub(crate) use clip::RimTolerance;
#[cfg(any(feature = "cli", feature = "web"))]
pub(crate) use evaluator::reference;
pub(crate) use frame::Frame;
#[cfg(feature = "cli")]
pub(crate) use mesh::shader_sources;
pub(crate) use mesh::{DrawableFace, DrawablePage, Tag};
pub(crate) use plan::{Counts, Plan, sides};
pub(crate) use welded::{Corner, Numbering, Pieces, Shell, WeldedMesh};
