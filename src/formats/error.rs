//! What is wrong with a file, and where.

use std::error::Error;
use std::fmt;
use std::io;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::progress::Cancelled;
use crate::tessellate::{TessellationError, TriangleError};

/// Why a file could not be read or written. It displays as a message and, where the fault is
/// in the file's text, that line with the fault underlined.
///
/// [`Error::source`] gives the error behind it, if there is one, such as an [`io::Error`] or a
/// [`ShapeError`](crate::ShapeError). The message already says what that does.
///
/// ```
/// # use std::{error::Error, io};
/// # use sinuate::{FileErrorKind, Scene};
/// let error = Scene::open("no-such-scene.toml").unwrap_err();
/// assert_eq!(error.kind(), FileErrorKind::Io);
/// let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
/// assert_eq!(source.unwrap().kind(), io::ErrorKind::NotFound);
/// ```
#[derive(Clone, Debug)]
pub struct FileError {
    kind: FileErrorKind,
    message: String,
    place: Option<Box<Place>>,
    /// It is only ever read, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<Box<dyn Error + Send + Sync>>>>,
}

/// What sort of thing a [`FileError`] is about, for a program that must decide what to do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The disk, a writer or a resolver failed.
    Io,
    /// A text, a value or a shape is malformed.
    Invalid,
    /// The input, or the mesh that it calls for, is past a limit.
    TooLarge,
    /// The format is unknown, or cannot hold this scene.
    Unsupported,
    /// An option is out of range, or does not suit the format.
    Options,
    /// The output would lack faces or parts of the model, and was not allowed to be partial.
    Incomplete,
    /// The graphics device failed.
    Gpu,
    /// [`Progress::cancel`](crate::Progress::cancel) stopped the work.
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    line: usize,
    text: String,
    underlined: Range<usize>,
}

impl FileError {
    /// An error of the kind [`FileErrorKind::Invalid`], as most are.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { kind: FileErrorKind::Invalid, message: message.into(), place: None, source: None }
    }

    /// An error of the kind [`FileErrorKind::Options`].
    pub(crate) fn of_options(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(FileErrorKind::Options)
    }

    pub(crate) fn of_kind(self, kind: FileErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn caused_by(self, source: impl Error + Send + Sync + 'static) -> Self {
        Self { source: Some(Arc::new(AssertUnwindSafe(Box::new(source)))), ..self }
    }

    /// The writers of formats return [`io::Result`], so their other faults travel inside an
    /// [`io::Error`]. Those get their own kind and source back here.
    pub(crate) fn io(verb: &str, name: impl fmt::Display, error: io::Error) -> Self {
        let message = format!("cannot {verb} {name}: {error}");
        let unpacked = error.downcast::<TriangleError>().map(Self::of_mesh);
        match unpacked.or_else(io::Error::downcast::<Self>) {
            Ok(inner) => Self { message, ..inner },
            Err(error) => Self::new(message).of_kind(FileErrorKind::Io).caused_by(error),
        }
    }

    pub(crate) fn of_mesh(error: TriangleError) -> Self {
        let plain = Self::new(error.to_string());
        let kind = match error {
            TriangleError::Cancelled => return Cancelled.into(),
            TriangleError::Gpu(error) => return plain.of_kind(FileErrorKind::Gpu).caused_by(error),
            TriangleError::Incomplete { .. } => FileErrorKind::Incomplete,
            TriangleError::Tessellation(TessellationError::OutOfMemory) => FileErrorKind::TooLarge,
            TriangleError::NotFinite | TriangleError::Tessellation(_) => FileErrorKind::Invalid,
            TriangleError::TooFine(_)
            | TriangleError::TooManyTriangles { .. }
            | TriangleError::TooLarge { .. } => FileErrorKind::TooLarge,
            TriangleError::NotPositive { .. }
            | TriangleError::Grid { .. }
            | TriangleError::GridOnFaces
            | TriangleError::FinerThanF32 { .. } => FileErrorKind::Options,
        };
        plain.of_kind(kind).caused_by(error)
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
        Self { place: Some(Box::new(place)), ..Self::new(message) }
    }

    /// Takes the message and the place of another error, and keeps its own kind and source.
    pub(crate) fn shown_as(self, other: Self) -> Self {
        Self { message: other.message, place: other.place, ..self }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> FileErrorKind {
        self.kind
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

impl Error for FileError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

/// Sources cannot be compared, but the messages repeat them.
impl PartialEq for FileError {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.message, &self.place) == (other.kind, &other.message, &other.place)
    }
}

impl Eq for FileError {}

impl From<Cancelled> for FileError {
    fn from(cancelled: Cancelled) -> Self {
        Self::new(cancelled.to_string()).of_kind(FileErrorKind::Cancelled)
    }
}
