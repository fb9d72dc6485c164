//! What the viewer asks of the system around it. `desktop` and `web` have the same items.

#[cfg(not(target_family = "wasm"))]
mod chooser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(feature = "viewer")]
pub(super) mod headless;
#[cfg(feature = "web")]
mod page;
#[cfg(feature = "viewer")]
mod presenter;
pub(super) mod screen;
#[cfg(not(target_family = "wasm"))]
mod watch;
#[cfg(target_family = "wasm")]
mod web;
#[cfg(feature = "viewer")]
pub(super) mod window;

#[cfg(not(target_family = "wasm"))]
pub(super) use self::desktop::*;
#[cfg(target_family = "wasm")]
pub(super) use self::web::*;

/// How the system's dialog for a file ended.
#[cfg_attr(target_family = "wasm", expect(dead_code, reason = "a page gets its files as events"))]
pub(super) enum Choice {
    File(std::path::PathBuf),
    Cancelled,
    /// The system had no dialog to show after all.
    Unavailable,
}
