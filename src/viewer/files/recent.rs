//! The files that were last opened or saved, which all windows share.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::formats::atomic;

const MOST: usize = 10;

/// The default one remembers nothing.
#[derive(Default)]
pub(in crate::viewer) struct Recent {
    list: Option<PathBuf>,
}

impl Recent {
    pub fn in_folder(folder: &Path) -> Self {
        Self { list: Some(folder.join("recent.json")) }
    }

    /// The newest first.
    pub fn paths(&self) -> Vec<PathBuf> {
        let text = self.list.as_ref().and_then(|list| std::fs::read(list).ok()).unwrap_or_default();
        let names: Vec<String> = serde_json::from_slice(&text).unwrap_or_default();
        names.into_iter().take(MOST).map(PathBuf::from).collect()
    }

    /// A list that cannot be written is no reason to disturb anyone.
    pub fn note(&self, path: &Path) {
        let Some((list, path)) = self.list.as_ref().zip(std::path::absolute(path).ok()) else {
            return;
        };
        let mut paths = self.paths();
        paths.retain(|other| *other != path);
        paths.insert(0, path);
        let names: Vec<_> = paths.iter().filter_map(|path| path.to_str()).take(MOST).collect();
        list.parent().map(super::create_private_folder);
        atomic::write(list, |out| write!(out, "{}", serde_json::Value::from(names))).ok();
    }
}
