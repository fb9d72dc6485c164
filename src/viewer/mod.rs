//! The window of `sinuate view`, and the same viewer in a web page.
//!
//! [`app::App`] owns all state. A panel or a tool is given only the parts that it uses.
//!
//! | Module | Holds |
//! |---|---|
//! | [`document`] | The scene with its history and unfinished formulas, and what is selected in it |
//! | [`tools`] | What is hovered, dragged or drawn in the picture |
//! | [`picture`] | The camera, and the image of the scene |
//! | [`panels`], [`dialogs`] | The controls |
//! | [`files`] | Opening, saving and links, and the copies that outlast a reload or a crash |
//! | [`platform`] | The hosts: a window, a web page, and one without a display for tests and the benchmark |
//!
//! Four rules keep a user's work safe. [`input`] gives each click and key a pass of its own, so the frame
//! rate changes nothing. A [field](panels::fields) reports only what the user changed. One
//! [`Workspace`](files::workspace::Workspace) lists all that is kept beside the scene. And the
//! [`status`] is worked out from the state in every pass, so it cannot go stale.

mod action;
mod app;
mod dialogs;
mod document;
mod files;
mod input;
mod keyword;
mod number;
mod panels;
mod picture;
mod platform;
mod status;
#[cfg(all(test, feature = "viewer"))]
mod tests;
mod theme;
mod tools;

pub(crate) use document::Document;
#[cfg(feature = "viewer")]
pub(crate) use files::loading::Loading;
#[cfg(feature = "viewer")]
pub(crate) use platform::headless::Headless;
#[cfg(feature = "viewer")]
pub(crate) use platform::window::{Start, run};
