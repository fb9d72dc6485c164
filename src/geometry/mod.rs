//! Curves and surfaces: the f64 reference that every other evaluator is checked against.
//!
//! A curve is Σ bᵢ(u) Pᵢ and a surface is Σ bᵢ(u) bⱼ(v) Pᵢⱼ. With weights, (wP, w) is summed
//! and divided. Sums run over offsets from the nearest control point, so a model far from
//! the origin keeps its digits and the points of a pole cancel exactly.

mod bounds;
pub(crate) mod brep;
mod curve;
mod denominator;
mod error;
mod limit;
mod local;
mod net;
mod plane;
mod provenance;
mod revision;
mod revolution;
mod sensitivity;
mod separable;
mod shape;
mod surface;
mod tangents;
pub(crate) mod trim;

pub use bounds::Bounds;
pub use curve::{Curve, CurvePoint};
pub use error::{ConstructionError, ShapeError};
pub use net::Net;
pub use revolution::Revolution;
pub use sensitivity::Sensitivity;
pub use separable::visit_grid;
pub use shape::{Direction, Shape};
pub use surface::{Curvature, Surface, SurfacePoint};
pub use trim::{LoopName, TrimError, TrimFault, TrimLoop, Trims};

pub(crate) use local::Derivatives;
pub(crate) use plane::{plane_normal, to_segment, winding_step};
pub(crate) use provenance::{Provenance, abridged};
pub(crate) use revision::Revision;
pub(crate) use tangents::Tangents;
