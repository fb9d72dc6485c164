//! What holds a device to the reference, for `sinuate conform`, `sinuate doctor` and the web page.

#[cfg(feature = "cli")]
mod cameras;
#[cfg(feature = "cli")]
mod lens;
#[cfg(feature = "cli")]
pub(crate) mod pictures;
#[cfg(feature = "cli")]
mod rays;
pub(crate) mod suite;
mod tally;

pub(crate) use tally::{Tallies, grid};
