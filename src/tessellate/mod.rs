//! Sampling plans, and the tessellators that evaluate them.
//!
//! The GPU work is separable, in three compute passes:
//!
//! 1. **Basis.** The weights of each sample on each axis: N + M evaluations, not N·M.
//! 2. **Contract** the control net down its columns, to one control polygon for each row.
//! 3. **Combine** the taps of that polygon into each vertex's position and normal.
//!
//! On a software adapter, where memory traffic is the cost, the third pass does the second's
//! work for its own few taps.
//!
//! A fourth pass runs only for the few normals that need a limit, and a fifth only when
//! derivatives or curvature are asked for.
//!
//! f32 cannot hold raw knots or far-away points. So the host first reduces knots to ratios
//! of span lengths, parameters to (span, s), and the net to a centred, scaled [`Frame`].

mod batch;
mod bounds;
mod conformance;
mod cpu;
mod evaluator;
mod frame;
mod grid;
mod layout;
mod mesh;
mod plan;
mod read;
mod shaders;
mod stage;
mod table;
mod tile;
mod welded;
mod window;

pub use conformance::Errors;
pub use cpu::CpuMesh;
pub use evaluator::{Evaluator, GridPoint};
pub use grid::Grid;
pub use layout::Vertex;
pub use mesh::{Mesh, MeshPart};
pub use plan::{Tolerance, TooFine};

pub(crate) use batch::Batch;
pub(crate) use bounds::Rigour;
pub(crate) use evaluator::reference;
pub(crate) use frame::Frame;
pub(crate) use plan::{Counts, Plan, sides};
pub(crate) use tile::Tile;
pub(crate) use welded::{Corner, Numbering, WeldedMesh};
