//! Reading and writing files, a format each.

mod atomic;
mod error;
mod gallery;
mod png;
mod scene;
mod text;

pub use error::FileError;
pub use png::save_png;
pub use scene::SceneFile;
