//! STEP and IGES files, as assemblies of [faces](crate::geometry::brep).
//!
//! Both formats have the same [curves](curve) and [surfaces](surface) under other names. A fault
//! in one face costs only that face. A fault in the file's structure is an error, since nothing
//! tells what else is lost.

mod chain;
mod chart;
mod curve;
mod external;
pub(super) mod iges;
mod length;
mod patch;
mod product;
mod revolved;
mod shell;
mod step;
mod surface;

use std::sync::atomic::{AtomicUsize, Ordering};

use self::external::Follower;
use self::product::{Document, Item};
use super::format::Format;
use super::import::{Import, Resolver};
use super::text::Text;
use super::{FileError, FileErrorKind, MAX_POINTS};
use crate::geometry::ShapeError;
use crate::geometry::brep::LayoutError;
use crate::progress::{Cancelled, Progress};
use crate::scene::Color;

/// Reads a file of either format, with the parts that `resolve` can find in other files.
pub(super) fn read(
    format: Format,
    text: Text<'_>,
    resolve: &mut Resolver<'_>,
    progress: &Progress,
) -> std::result::Result<Import, FileError> {
    let (budget, mut import) = (Budget::default(), Import::default());
    let document = read_document(format, text, &budget, progress)?;
    import.names_files = document.products.iter().any(|product| product.file.is_some());
    Follower::new(text.name, document, resolve, &budget, progress)
        .follow_all()
        .and_then(|document| import.add_document(document))
        .map_err(|fault| fault.fatal(text.name))?;
    Ok(import)
}

/// Reads one file by itself.
fn read_document(
    format: Format,
    text: Text<'_>,
    budget: &Budget,
    progress: &Progress,
) -> std::result::Result<Document, FileError> {
    let document = match format {
        Format::Step => step::read(text, budget, progress),
        Format::Iges => iges::read(text, budget, progress),
        _ => Err("it is neither STEP nor IGES".into()),
    };
    document.map_err(|fault| fault.fatal(text.name))
}

/// Definitions that nest deeper than this refer to themselves.
const DEEPEST: usize = 24;

#[derive(Clone, Debug)]
enum Fault {
    /// Why one face or curve cannot be read.
    Local(String),
    /// A face whose edges enclose nothing. Its neighbours are sewn to each other, so nothing is lost.
    NoArea,
    Fatal(FileError),
}

type Result<T> = std::result::Result<T, Fault>;

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self::Local(reason)
    }
}

impl From<&str> for Fault {
    fn from(reason: &str) -> Self {
        Self::Local(reason.into())
    }
}

impl From<LayoutError> for Fault {
    fn from(error: LayoutError) -> Self {
        if error == LayoutError::NoArea { Self::NoArea } else { Self::Local(error.to_string()) }
    }
}

impl From<ShapeError> for Fault {
    fn from(error: ShapeError) -> Self {
        Self::Local(error.to_string())
    }
}

impl From<FileError> for Fault {
    fn from(error: FileError) -> Self {
        Self::Fatal(error)
    }
}

impl From<Cancelled> for Fault {
    fn from(cancelled: Cancelled) -> Self {
        Self::Fatal(cancelled.into())
    }
}

impl Fault {
    /// For a fault that no single face can take the blame for.
    fn fatal(self, file: &str) -> FileError {
        match self {
            Self::Local(reason) => FileError::new(format!("cannot read {file}: {reason}")),
            Self::NoArea => Self::Local(LayoutError::NoArea.to_string()).fatal(file),
            Self::Fatal(error) => error,
        }
    }

    fn too_large(what: impl std::fmt::Display) -> Self {
        let message = format!("found {what}, which is the limit");
        Self::Fatal(FileError::new(message).of_kind(FileErrorKind::TooLarge))
    }
}

/// Counts what is read. A small file can refer to one long list a great many times.
#[derive(Default)]
struct Budget(AtomicUsize);

impl Budget {
    fn spend(&self, points: usize) -> Result<()> {
        /// Edges have several times the points of their faces.
        const MOST: usize = 5 * MAX_POINTS;

        if self.0.fetch_add(points, Ordering::Relaxed) + points > MOST {
            return Err(Fault::too_large(format_args!(
                "more than {MOST} uses of points and curves"
            )));
        }
        Ok(())
    }
}

/// From red, green and blue between 0 and 1.
fn color(channels: [f64; 3]) -> Color {
    let [red, green, blue] = channels.map(|channel| (255.0 * channel).round() as u8);
    Color([red, green, blue, 255])
}
