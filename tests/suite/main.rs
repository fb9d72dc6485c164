//! Every test that uses the library or the program from outside, in one binary.

mod support;

mod check;
mod commands;
mod degenerate;
mod facts;
mod formulas;
mod mesh;
mod messages;
mod pictures;
mod properties;
mod saving;
mod vectors;
#[cfg(all(target_os = "linux", feature = "viewer"))]
mod window;
