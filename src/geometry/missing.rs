//! What a shape knows about the rest of its file.

use std::sync::Arc;

/// The names of the faces, curves and parts of a shape's file that could not be read.
///
/// Every shape of such a file carries them, so that code which is given only the shapes does not
/// take them for the whole model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Missing(Option<Arc<[String]>>);

impl Missing {
    pub fn new(names: &[String]) -> Self {
        Self((!names.is_empty()).then(|| names.into()))
    }

    pub fn names(&self) -> &[String] {
        self.0.as_deref().unwrap_or_default()
    }
}

/// Shapes are compared by their geometry, wherever they came from.
impl PartialEq for Missing {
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
