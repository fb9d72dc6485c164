//! The suite that holds a device to the reference, for `sinuate conform` and for its web page.

pub(crate) mod suite;
mod tally;

pub(crate) use tally::{Tallies, grid};
