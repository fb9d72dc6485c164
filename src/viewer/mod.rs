//! The window of `sinuate view`.
//!
//! [`app::App`] holds all state and lays out the panels. [`screen::Screen`] turns one pass of it
//! into pixels on any texture, so the benchmark and the tests need no display. Only `window`
//! knows winit.

mod action;
mod app;
mod browser;
mod dialog;
mod document;
mod export;
mod files;
mod handles;
mod headless;
mod history;
mod lens;
mod marks;
mod navigator;
mod panels;
mod pointer;
mod pull;
mod screen;
mod theme;
mod viewport;
mod watch;
mod window;

pub(crate) use document::Document;
pub(crate) use headless::Headless;
pub(crate) use window::run;
