//! Numerical methods that know nothing of splines.

mod band;
mod boxes;
mod cubature;
mod groups;
mod quadrature;
mod search;
mod staircase;
mod wide;

pub(crate) use band::Band;
pub(crate) use boxes::overlapping_boxes;
pub(crate) use cubature::{Estimate, Rule, cubature};
pub(crate) use groups::{Groups, close_pairs};
pub(crate) use quadrature::{GAUSS, integral};
pub(crate) use search::{bisect, descend, dips, minimum, root};
pub(crate) use staircase::{Equation, solve_staircase};
pub(crate) use wide::{Wide, power_of_two};
