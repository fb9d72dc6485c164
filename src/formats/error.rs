//! What is wrong with a file, and where.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// Why a file could not be read or written. It displays as a message and, where the fault is
/// in the file's text, that line with the fault underlined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    message: String,
    place: Option<Box<Place>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    line: usize,
    text: String,
    underlined: Range<usize>,
}

impl FileError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None }
    }

    pub(crate) fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::new(format!("cannot {verb} {}: {error}", path.display()))
    }

    /// An error about some bytes of a text. Only their first line is shown.
    pub(crate) fn at(
        file: &str,
        text: &str,
        bytes: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        /// A generated file may be one enormous line.
        const CONTEXT: usize = 4096;

        let start = text.floor_char_boundary(bytes.start);
        let line_start = text[..start].rfind(['\n', '\r']).map_or(0, |newline| newline + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = text.floor_char_boundary(line_end.min(start + CONTEXT));
        let place = Place {
            file: file.into(),
            line: 1 + text[..line_start].matches(['\n', '\r']).count()
                - text[..line_start].matches("\r\n").count(),
            text: text[from..to].into(),
            underlined: start - from..text.floor_char_boundary(bytes.end.clamp(start, to)) - from,
        };
        Self { message: message.into(), place: Some(Box::new(place)) }
    }

    /// What was found and what was expected, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(place) = &self.place else { return f.write_str(&self.message) };
        let snippet = Snippet::source(&place.text)
            .path(&place.file)
            .line_start(place.line)
            .annotation(AnnotationKind::Primary.span(place.underlined.clone()));
        let report = [Level::ERROR.no_name().primary_title(&self.message).element(snippet)];
        f.write_str(&Renderer::plain().term_width(100).render(&report))
    }
}

impl std::error::Error for FileError {}
