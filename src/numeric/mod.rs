//! Numerical methods that know nothing of splines.

mod band;
mod groups;
mod quadrature;
mod search;

pub(crate) use band::Band;
pub(crate) use groups::{Groups, close_pairs};
pub(crate) use quadrature::{GAUSS, integral};
pub(crate) use search::{bisect, dips, minimum};
