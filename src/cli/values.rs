//! Parsers for the values of options.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::{Failure, Outcome};
use crate::formats::is_same_file;
use crate::scene::Keyword;
use crate::{Painter, PictureError};

const MAX_SIDE: usize = crate::Grid::MAX_SIDE;
const MAX_SAMPLES: usize = crate::Grid::MAX_SAMPLES;

/// Why the value of an option cannot be read. Clap prints it after the option's name.
#[derive(Debug, thiserror::Error)]
pub(super) enum ValueError {
    /// The text has another form than the one that is described here.
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("found `{0}`, expected a finite number")]
    NotANumber(String),
    #[error("expected 1 to {MAX_SIDE} samples along each axis")]
    GridSide,
    #[error("expected 1 to {most} steps after the colon")]
    StepCount { most: usize },
    #[error(transparent)]
    Picture(#[from] PictureError),
}

/// A comma-separated list of finite numbers.
#[derive(Clone, Debug)]
pub(super) struct Numbers(pub Vec<f64>);

pub(super) fn numbers(text: &str) -> Result<Numbers, ValueError> {
    text.split(',').map(number).collect::<Result<_, _>>().map(Numbers)
}

pub(super) fn number(text: &str) -> Result<f64, ValueError> {
    let parsed = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    parsed.ok_or_else(|| ValueError::NotANumber(text.into()))
}

/// `NxM`, or `N` for as many along each axis.
pub(super) fn grid(text: &str) -> Result<[usize; 2], ValueError> {
    let [rows, columns] = pair(text)
        .or_else(|| text.parse().ok().map(|side| [side; 2]))
        .ok_or(ValueError::Expected("NxM, such as 64x32"))?;
    if [rows, columns].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        Ok([rows, columns])
    } else {
        Err(ValueError::GridSide)
    }
}

/// Refuses a grid with too many samples. Only now is it known whether the second side counts.
pub(super) fn check_grid(shape: &crate::Shape, [rows, columns]: [usize; 2]) -> Outcome {
    if shape.v().is_some() && rows.saturating_mul(columns) > MAX_SAMPLES {
        return Err(Failure::refused(format!(
            "found a grid of {rows}x{columns}, expected at most {MAX_SAMPLES} samples"
        )));
    }
    Ok(())
}

pub(super) fn picture_size(text: &str) -> Result<[u32; 2], ValueError> {
    let size = pair(text).ok_or(ValueError::Expected("WxH in pixels, such as 1600x1200"))?;
    Painter::check_size(size).map(|()| size).map_err(ValueError::Picture)
}

fn pair<T: std::str::FromStr>(text: &str) -> Option<[T; 2]> {
    let (first, second) = text.split_once(['x', 'X', '×'])?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

/// One of the words of a scene's enum.
pub(super) fn word<T: Keyword>() -> impl TypedValueParser<Value = String> {
    PossibleValuesParser::new(T::words())
}

/// The value that such a word stands for.
pub(super) fn keyword<T: Keyword + Send + Sync>() -> impl TypedValueParser<Value = T> {
    word::<T>().try_map(|it| T::from_word(&it).ok_or("unknown word"))
}

/// Refuses an output whose name promises another format. A device has no extension.
pub(super) fn check_extension(path: &Path, expected: &str) -> Outcome {
    match path.extension() {
        Some(found) if !found.eq_ignore_ascii_case(expected) => Err(Failure::refused(format!(
            "found the output {}, expected a name that ends in .{expected}",
            path.display()
        ))),
        _ => Ok(()),
    }
}

/// Refuses an output that is not named as a scene, or that would replace the table it comes from.
pub(super) fn check_scene_name(output: &Path, table: &Path) -> Outcome {
    if is_same_file(output, table) {
        return Err(Failure::refused(format!("the output would replace {}", table.display())));
    }
    check_extension(output, "json").or_else(|_| check_extension(output, "toml"))
}

/// `X,Y` or `X,Y,Z`.
pub(super) fn vector(text: &str) -> Result<glam::DVec3, ValueError> {
    match numbers(text)?.0[..] {
        [x, y] => Ok([x, y, 0.0].into()),
        [x, y, z] => Ok([x, y, z].into()),
        _ => Err(ValueError::Expected("two or three coordinates, such as 1,2.5,0")),
    }
}
