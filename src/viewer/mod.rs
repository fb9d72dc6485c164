//! The window of `sinuate view`.
//!
//! [`app::App`] lays out the panels and owns the state, which is in four parts. A panel or a tool
//! is given only the parts that it uses.
//!
//! | Part | Holds |
//! |---|---|
//! | [`editor::Editor`] | The [`Document`], the selected objects and points, and the last message |
//! | [`picture::Picture`] | The camera, and the image of the scene |
//! | [`pointer::Pointer`] | What is hovered, dragged or drawn in the picture |
//! | [`files::Files`] | The watch on the open file, the recovery copy, and a reading or an export that is running |
//!
//! [`screen::Screen`] turns one pass of the app into pixels on any texture, so the benchmark and
//! the tests need no display. Only `window` and `presenter` know winit, and only `page` a browser.

mod action;
mod animation;
mod app;
mod browser;
mod command;
mod dialog;
mod document;
mod editor;
mod figure;
mod files;
mod forms;
mod formulas;
mod gizmo;
mod grid;
mod grip;
mod handles;
#[cfg(feature = "viewer")]
mod headless;
mod history;
mod job;
mod legend;
mod link;
mod loading;
mod loops;
mod marks;
mod mirror;
mod navigator;
mod number;
#[cfg(feature = "web")]
mod page;
mod panels;
mod picker;
mod picture;
mod platform;
mod pointer;
#[cfg(feature = "viewer")]
mod presenter;
mod projector;
mod pull;
mod recent;
mod recovery;
mod screen;
mod selection;
mod sketch;
mod summary;
mod theme;
mod viewport;
#[cfg(feature = "viewer")]
mod window;

pub(crate) use document::Document;
#[cfg(feature = "viewer")]
pub(crate) use headless::Headless;
#[cfg(feature = "viewer")]
pub(crate) use loading::Loading;
#[cfg(feature = "viewer")]
pub(crate) use window::{Start, run};
