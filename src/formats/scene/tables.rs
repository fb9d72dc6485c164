//! Where the files come from that another file names: a scene's tables, and an assembly's parts.

use std::collections::HashMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::construction::further_curves;
use super::object::list_objects;
use super::tree::Node;
use super::trim::trim_curves;
use crate::formats::text::{self, MAX_FILE_BYTES};
use crate::formats::{FileError, FileErrorKind, PointTable, packed};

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
#[derive(Debug, Default)]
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
    /// Adds the tables that a scene names.
    pub fn add_tables(
        &mut self,
        root: &Node,
        mut resolve: impl FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<(), FileError> {
        let (Self(texts), mut total) = (self, 0);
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
        Ok(())
    }

    /// Adds what the resolver gave for the file of an assembly's part, and returns its text.
    pub fn add_part(
        &mut self,
        name: &str,
        given: io::Result<Vec<u8>>,
    ) -> Result<String, FileError> {
        let Self(texts) = self;
        let text = part_text(name, given.map_err(|error| FileError::io("read", name, error))?)?;
        texts.insert(name.to_owned(), Ok(text.clone()));
        Ok(text)
    }
}

fn part_text(name: &str, bytes: Vec<u8>) -> Result<String, FileError> {
    text::decode(name, &packed::unpacked(name, bytes.into())?)
}

impl Tables<'_> {
    pub fn open(self, name: &str, size: Option<[usize; 2]>) -> Result<PointTable, FileError> {
        let Self::Resolved(Resolved(texts)) = self else {
            return PointTable::open(self.path(name)?, size);
        };
        match texts.get(name) {
            Some(Ok(text)) => PointTable::parse(name, text, size),
            Some(Err(error)) => Err(error.clone()),
            None => Err(self.refusal(name, "was not resolved, since only a setting names it")),
        }
    }

    /// The text of the file of an assembly's part. Not even a link may lead out of the folder, since
    /// an assembly often comes from someone else, in an archive with its parts.
    pub fn part(self, name: &str) -> Result<String, FileError> {
        let path = self.path(name)?;
        let real = |path: &Path| {
            Path::new(".")
                .join(path)
                .canonicalize()
                .map_err(|error| FileError::io("read", name, error))
        };
        if let Self::Within(folder) | Self::From(folder) = self
            && !real(&path)?.starts_with(real(folder)?)
        {
            return Err(
                self.refusal(name, "was not read, since it links out of the assembly's folder")
            );
        }
        part_text(name, text::read(&path)?)
    }

    /// Where a file is on the disk, if it may be read from there.
    fn path(self, name: &str) -> Result<PathBuf, FileError> {
        let stays_inside = |step| matches!(step, Component::Normal(_) | Component::CurDir);
        match self {
            Self::Nothing | Self::Resolved(_) => Err(self.refusal(
                name,
                "was not read, since a scene from memory may name files only in a folder that its \
                 caller allows",
            )),
            Self::Within(_) if !Path::new(name).components().all(stays_inside) => Err(self
                .refusal(name, "was not read, since its name may lead out of the allowed folder")),
            Self::Within(folder) | Self::From(folder) => {
                let path = folder.join(name);
                // A pipe would wait for ever.
                if path.exists() && !path.is_file() {
                    return Err(self.refusal(name, "is not a file"));
                }
                Ok(path)
            }
        }
    }

    fn refusal(self, name: &str, why: &str) -> FileError {
        FileError::new(format!("{} {why}", self.full_name(name))).of_kind(FileErrorKind::Io)
    }

    /// What messages call a table.
    pub fn full_name(self, name: &str) -> String {
        match self {
            Self::Within(folder) | Self::From(folder) => folder.join(name).display().to_string(),
            Self::Nothing | Self::Resolved(_) => name.into(),
        }
    }
}
