//! The one place where bytes from a file become text.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{FileError, FileErrorKind, MAX_OBJECTS, MAX_POINTS, memory};
use crate::basis::{MAX_MAGNITUDE, is_usable};

/// Holds a net of 1000 x 1000 points at full precision three times over.
pub(crate) const MAX_FILE_BYTES: u64 = 256 << 20;

/// What stands in a text for one to three bytes that were not UTF-8.
pub(crate) const STRAY: char = char::REPLACEMENT_CHARACTER;

/// The bytes of a file that is within the limit.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let name = path.display().to_string();
    let failed = |error| FileError::io("read", &name, error);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    check_size(&name, size)?;
    // A pipe has no size to ask for.
    let mut bytes = Vec::with_capacity(size as usize);
    let mut limited = file.take(MAX_FILE_BYTES);
    limited.read_to_end(&mut bytes).map_err(failed)?;
    if limited.into_inner().read(&mut [0]).map_err(failed)? > 0 {
        return Err(too_large(&name, format_args!("over {}", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

fn check_size(name: &str, size: u64) -> Result<(), FileError> {
    if size > MAX_FILE_BYTES { Err(too_large(name, size.div_ceil(1 << 20))) } else { Ok(()) }
}

fn too_large(name: &str, mebibytes: impl Display) -> FileError {
    let limit = MAX_FILE_BYTES >> 20;
    FileError::new(format!(
        "{name} is too large: found {mebibytes} MiB, expected at most {limit} MiB"
    ))
    .of_kind(FileErrorKind::TooLarge)
}

/// The text of a file of this name and content. It is UTF-8, unless a byte order mark says UTF-16.
/// Bytes that are neither become [`STRAY`], so they matter only where a number or a keyword is due.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String, FileError> {
    check_size(name, bytes.len() as u64)?;
    memory::check_room(name, STRAY.len_utf8() * bytes.len(), memory::USE_FEWER)?;
    Ok(encoding_rs::UTF_8.decode(bytes).0.into_owned())
}

/// A text that a caller has read itself may still start with a byte order mark.
pub(crate) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// A file's text, for readers that go line by line and point at slices of it.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub name: &'a str,
    pub whole: &'a str,
}

impl<'a> Text<'a> {
    /// With any line ends, and without the mark that ends a DOS file.
    pub fn lines(self) -> impl Iterator<Item = &'a str> + Clone {
        self.whole.trim_end_matches('\u{1a}').lines().flat_map(|line| line.split('\r'))
    }

    /// `excerpt` must be a slice of the text.
    pub fn error(self, excerpt: &str, message: impl Into<String>) -> FileError {
        let start = excerpt.as_ptr().addr().saturating_sub(self.whole.as_ptr().addr());
        FileError::at(self.name, self.whole, start..start + excerpt.len(), message)
    }

    /// The error to show for a text that could not be read. If the file was no text at all, what
    /// the reader stumbled over would mean nothing to its user.
    pub fn explain(self, error: FileError) -> FileError {
        if error.kind() != FileErrorKind::Invalid || !self.whole.contains('\0') {
            return error;
        }
        super::format::refuse_foreign(self.name, self.whole).err().unwrap_or_else(|| {
            FileError::new(format!(
                "{} is binary data, expected a text file; if it is UTF-16 without a byte order \
                 mark, save it as UTF-8",
                self.name
            ))
        })
    }

    pub fn too_many_points(self, excerpt: &str) -> FileError {
        self.error(excerpt, format!("found more than {MAX_POINTS} points, which is the limit"))
            .of_kind(FileErrorKind::TooLarge)
    }

    pub fn count_of(self, wanted: u8) -> usize {
        // In bytes, so that it vectorises.
        let count = |block: &[u8]| block.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>();
        self.whole.as_bytes().chunks(224).map(|block| usize::from(count(block))).sum()
    }

    /// Refuses a list of points that is past the limit, or would not fit in memory.
    pub fn check_room_for_points(self) -> Result<(), FileError> {
        /// Its line, its copies on the way, and its place in the shape.
        const BYTES_A_POINT: usize = 140;
        self.check_line_count()?;
        let lines = self.count_of(b'\n').max(self.count_of(b'\r'));
        let points = lines.max(self.count_of(b';')).min(MAX_POINTS);
        memory::check_room(self.name, points * BYTES_A_POINT, memory::USE_FEWER)
    }

    /// Refuses a file with a point on each line before any of it is parsed.
    fn check_line_count(self) -> Result<(), FileError> {
        match self.count_of(b'\n').max(self.count_of(b'\r')) {
            found if found > MAX_POINTS + MAX_OBJECTS => Err(FileError::new(format!(
                "found {found} lines in {}, expected at most {MAX_POINTS} points",
                self.name
            ))
            .of_kind(FileErrorKind::TooLarge)),
            _ => Ok(()),
        }
    }
}

/// A finite number, which may have a typographic minus.
pub(crate) fn number(word: &str) -> Result<f64, String> {
    let parsed = word.parse().or_else(|_| word.replace(['−', '–'], "-").parse());
    let shown = || word.chars().take(40).collect::<String>();
    match parsed {
        Ok(number) if is_usable(number) => Ok(number),
        Ok(_) => {
            Err(format!("found `{}`, expected a finite number within ±{MAX_MAGNITUDE:e}", shown()))
        }
        Err(_) if word.is_empty() => Err("found nothing here, expected a number".into()),
        Err(_) if word.contains(STRAY) => Err(format!(
            "found `{}` with a byte that is not UTF-8, expected a number; save the file as UTF-8",
            shown()
        )),
        Err(_) => Err(format!("found `{}`, expected a number", shown())),
    }
}
