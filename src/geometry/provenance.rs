//! What a shape knows about the scene that it is in.

use std::sync::Arc;

use glam::DAffine3;

/// What code needs to know if it is given only the shapes of a scene, as `Triangles::new` is.
/// Whatever is given the scene asks that instead.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The names of the faces, curves and parts of the shape's file that could not be read. Without
    /// them, the shapes would pass for the whole model.
    pub missing: Option<Arc<[String]>>,
    /// The transforms that place this shape's part in the scene, one for each instance. The shapes
    /// of one part share this allocation.
    pub placements: Option<Arc<[DAffine3]>>,
}

/// Shapes are compared by their geometry, wherever they came from.
impl PartialEq for Provenance {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Joins the first few of a list of names, for a message.
pub(crate) fn abridged(names: &[impl AsRef<str>]) -> String {
    /// More names than this would bury the rest of the message.
    const MOST: usize = 20;

    let more = if names.len() > MOST { ", …" } else { "" };
    let shown: Vec<_> = names.iter().take(MOST).map(AsRef::as_ref).collect();
    format!("{}{more}", shown.join(", "))
}
