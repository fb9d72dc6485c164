//! The `.g2` files of SINTEF's GoTools, which Splipy and G+Smo write too.
//!
//! Each entity starts with a line of its class, a version, and a count of colour values that follow.

mod bounded;
mod elementary;
mod words;

use self::bounded::BoundedSurface;
use self::words::Words;
use super::Import;
use crate::formats::FileError;
use crate::formats::text::Text;
use crate::geometry::gap_lines;
use crate::model::{Member, Model, Sewing};

const CURVE: usize = 100;
const SURFACE: usize = 200;
const BOUNDED_SURFACE: usize = 210;

/// The class, if a line has the form of a header.
fn header(line: &str) -> Option<usize> {
    let numbers: Option<Vec<usize>> =
        line.split_whitespace().take(9).map(|word| word.parse().ok()).collect();
    match numbers?[..] {
        [class @ 100..1000, 1, 0, extras @ (0 | 4), ref rest @ ..] if rest.len() == extras => {
            Some(class)
        }
        _ => None,
    }
}

pub(in crate::formats) fn is_start(first: &str, second: &str) -> bool {
    header(first).is_some() && second.split_whitespace().count() <= 2
}

/// What became of one entity.
enum Outcome {
    Added,
    /// It is of a class that is not read, so the lines up to the next header are passed over.
    Unread,
    /// Why the loops of a trimmed surface bound no part of it.
    Untrimmable(String),
}

struct Reader<'a> {
    text: Text<'a>,
    words: Words<'a>,
    /// The greatest tolerance in space that a loop has stated.
    tolerance: f64,
}

impl<'a> Reader<'a> {
    /// Reads what follows a header.
    fn entity(
        &mut self,
        header: &'a str,
        class: usize,
        import: &mut Import,
    ) -> Result<Outcome, FileError> {
        let name = import.numbered(if class == CURVE { "curve" } else { "surface" });
        let added = match class {
            CURVE | SURFACE => {
                let Some(shape) = self.words.spline(class == SURFACE)? else {
                    return Ok(Outcome::Unread);
                };
                import.add(&name, shape).map(|()| Outcome::Added)
            }
            BOUNDED_SURFACE => {
                let Some(surface) = BoundedSurface::read(&mut self.words)? else {
                    return Ok(Outcome::Unread);
                };
                self.tolerance = self.tolerance.max(surface.tolerance());
                match surface.trimmed() {
                    Ok(trimmed) => import.add_trimmed(&name, trimmed).map(|()| Outcome::Added),
                    Err(reason) => Ok(Outcome::Untrimmable(reason)),
                }
            }
            _ => return Ok(Outcome::Unread),
        };
        self.words.finish_line()?;
        added.map_err(|message| self.text.error(header, message))
    }
}

pub(super) fn read(text: Text<'_>, import: &mut Import) -> Result<(), FileError> {
    let mut reader = Reader { text, words: Words::new(text), tolerance: 0.0 };
    let (mut unread, mut missing, mut first_fault) = (Vec::new(), Vec::new(), None);
    let (mut is_skipping, mut entity) = (false, 0);
    while let Some(line) = reader.words.next_line() {
        let class = match header(line) {
            Some(class) => class,
            None if is_skipping => continue,
            None => {
                return Err(
                    text.error(line, "found no header here, expected one such as `200 1 0 0`")
                );
            }
        };
        entity += 1;
        let outcome = reader.entity(line, class, import)?;
        is_skipping = matches!(outcome, Outcome::Unread);
        match outcome {
            Outcome::Added => continue,
            Outcome::Unread => unread.push(class),
            Outcome::Untrimmable(reason) => {
                first_fault = first_fault.or(Some(format!("entity {entity}, as {reason}")));
            }
        }
        missing.extend(is_surface(class).then(|| format!("entity {entity}")));
    }
    let others = described(&unread);
    if import.scene.objects.is_empty() {
        let found = match (first_fault, others) {
            (Some(fault), _) => format!("left out {fault}"),
            (None, Some(others)) => format!("found only {others}"),
            (None, None) => "found no entities".into(),
        };
        return Err(FileError::new(format!("{} holds no spline to show: {found}", text.name)));
    }
    let sewing = Sewing::within(sewing_distance(import, reader.tolerance));
    let faces = import.scene.shapes().map(|shape| shape.as_face().map(Member::alone));
    let sewn = Model::new(faces, gap_lines, &sewing).sewn_surfaces();
    for (object, surface) in import.scene.objects.iter_mut().zip(sewn) {
        surface.into_iter().for_each(|surface| object.shape = surface.into());
    }
    import.scene.set_missing(missing);
    import.warnings.extend(first_fault.map(|fault| format!("left out {fault}")));
    import.warnings.extend(others.map(|others| format!("{}: not used: {others}", text.name)));
    import.warnings.extend(import.gap_warning(text.name));
    Ok(())
}

/// Whether a model lacks a face without an entity of this class. A spline surface is left out only if
/// it is a function.
fn is_surface(class: usize) -> bool {
    (SURFACE + 1..300).contains(&class)
}

/// The distance within which the edges of two faces are one. `stated` is the file's own.
fn sewing_distance(import: &Import, stated: f64) -> f64 {
    /// Shares of the model's size. Files state 0, and also distances that would bridge small faces.
    const RANGE: [f64; 2] = [1e-6, 1e-3];

    let size = import.scene.bounds().diagonal();
    stated.max(RANGE[0] * size).min(RANGE[1] * size)
}

/// The first of the classes that were left out, and the number of the others.
fn described(left_out: &[usize]) -> Option<String> {
    let (&class, others) = left_out.split_first()?;
    let kind = match class {
        CURVE | SURFACE => "a function",
        BOUNDED_SURFACE => {
            "a trimmed surface with a surface or curve of an unknown kind, in an entity"
        }
        700..800 => "a volume",
        400..500 => "a cloud of points or lines",
        _ => "an entity",
    };
    let more =
        if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
    Some(format!("{kind} of class {class}{more}"))
}
