//! Operations that return new geometry. Each works through an axis's weights alone, so it
//! serves every family.

mod approximate;
mod by_points;
mod by_shape;
mod constraint;
mod construct;
mod faces;
mod fit;
mod landing;
mod nurbs;
mod nurbs_trims;
mod polynomial;
mod rows;
mod structure;
mod untangle;

pub use constraint::{Constrained, ConstraintError, Reach, Target};
pub use construct::Construction;
pub use fit::{FitAxis, FitError, Fitted, Spacing};
pub use nurbs::{Nurbs, NurbsError};
pub use polynomial::PolynomialError;
pub use structure::{Edit, EditError, Edited, Side};

pub(crate) use approximate::approximate;
pub(crate) use landing::Landing;
pub(crate) use nurbs_trims::reversed;
