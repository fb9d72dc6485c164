//! What the commands and the Python package share, so that they answer and fail in the same words.
//! It is public for the package in `python` alone, and no part of the library's API.

mod analysis;
mod check;
mod input;
mod objects;
mod reports;
mod shapes;

pub use analysis::analysis_json;
pub use check::Checked;
pub use input::{axis, open, read, with_settings};
pub use objects::{export, put_shapes};
pub use reports::{export_json, family_json};
pub use shapes::{contains_all, is_cut, to_polynomial};

pub(crate) use analysis::{border_name, plain_surfaces};
pub(crate) use reports::parameters_json;

pub use crate::basis::stencil::StencilError;
pub use crate::geometry::sensitivity::Sensitivity;
pub use crate::geometry::separable::visit_grid;
pub use crate::progress::unwind_once_cancelled;
pub use crate::tessellate::direct::{suits_f32, tessellate_into};
