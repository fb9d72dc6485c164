//! Where the tables that a scene names come from.

use std::collections::HashMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::construction::further_curves;
use super::object::list_objects;
use super::tree::Node;
use super::trim::trim_curves;
use crate::formats::text::{self, MAX_FILE_BYTES};
use crate::formats::{FileError, FileErrorKind, PointTable};

/// Resolved tables are all in memory at once. This is far more than the most points take.
const MAX_RESOLVED_BYTES: u64 = 4 * MAX_FILE_BYTES;

/// The tables that a scene and its settings are allowed to read.
#[derive(Clone, Debug)]
pub(super) enum Access {
    /// No file at all, which is the rule for text from memory.
    Nothing,
    /// The files in a folder, or below it.
    Within(PathBuf),
    /// Any file, with relative names starting from a folder.
    From(PathBuf),
    /// What a caller's resolver gave.
    Resolved(Arc<Resolved>),
}

/// An [`Access`] as a reader borrows it.
#[derive(Clone, Copy)]
pub(in crate::formats) enum Tables<'a> {
    Nothing,
    Within(&'a Path),
    From(&'a Path),
    Resolved(&'a Resolved),
}

impl Access {
    pub fn tables(&self) -> Tables<'_> {
        match self {
            Self::Nothing => Tables::Nothing,
            Self::Within(folder) => Tables::Within(folder),
            Self::From(folder) => Tables::From(folder),
            Self::Resolved(resolved) => Tables::Resolved(resolved),
        }
    }
}

/// What a caller's resolver gave for each name. A failure waits until the table is needed, so
/// that it is reported as one of the disk would be.
#[derive(Debug)]
pub(in crate::formats) struct Resolved(pub(super) HashMap<String, Result<String, FileError>>);

/// The file that an object's `points` names, if it names one.
pub(super) fn table_name(object: &Node) -> Option<&str> {
    object.get("points")?.as_text()
}

pub(super) fn table_names(root: &Node) -> impl Iterator<Item = &str> {
    let objects = list_objects(root).into_iter().map(|object| object.table);
    objects
        .flat_map(|it| [it].into_iter().chain(further_curves(it)).chain(trim_curves(it)))
        .filter_map(table_name)
}

impl Resolved {
    pub fn new(
        root: &Node,
        mut resolve: impl FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<Self, FileError> {
        let (mut texts, mut total) = (HashMap::new(), 0);
        for name in table_names(root) {
            if texts.contains_key(name) {
                continue;
            }
            let text = resolve(name)
                .map_err(|error| FileError::io("read", name, error))
                .and_then(|bytes| text::decode(name, &bytes));
            total += text.as_ref().map_or(0, |text| text.len() as u64);
            if total > MAX_RESOLVED_BYTES {
                let message = format!(
                    "found {} MiB of tables up to {name}, expected at most {} MiB in all",
                    total.div_ceil(1 << 20),
                    MAX_RESOLVED_BYTES >> 20
                );
                return Err(FileError::new(message).of_kind(FileErrorKind::TooLarge));
            }
            texts.insert(name.to_owned(), text);
        }
        Ok(Self(texts))
    }
}

impl Tables<'_> {
    pub fn open(self, name: &str, size: Option<[usize; 2]>) -> Result<PointTable, FileError> {
        let missing = |why: &str| {
            FileError::new(format!("{} {why}", self.full_name(name))).of_kind(FileErrorKind::Io)
        };
        let stays_inside = |step| matches!(step, Component::Normal(_) | Component::CurDir);
        match self {
            Self::Nothing => Err(missing(
                "was not read, since a scene from memory may name files only in a folder that its \
                 caller allows",
            )),
            Self::Within(_) if !Path::new(name).components().all(stays_inside) => {
                Err(missing("was not read, since its name may lead out of the allowed folder"))
            }
            Self::Within(folder) | Self::From(folder) => {
                let path = folder.join(name);
                // A pipe would wait for ever.
                if path.exists() && !path.is_file() {
                    return Err(missing("is not a file"));
                }
                PointTable::open(path, size)
            }
            Self::Resolved(Resolved(texts)) => match texts.get(name) {
                Some(Ok(text)) => PointTable::parse(name, text, size),
                Some(Err(error)) => Err(error.clone()),
                None => Err(missing("was not resolved, since only a setting names it")),
            },
        }
    }

    /// What messages call a table.
    pub fn full_name(self, name: &str) -> String {
        match self {
            Self::Within(folder) | Self::From(folder) => folder.join(name).display().to_string(),
            Self::Nothing | Self::Resolved(_) => name.into(),
        }
    }
}
