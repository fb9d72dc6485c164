//! Tables of points, as spreadsheets and scripts save them. `docs/importing.md` gives the rules.

mod cells;
mod columns;
mod grid;
mod role;

use std::path::Path;

use glam::DVec3;

use self::cells::{Dialect, Numbers};
use self::columns::Columns;
use self::role::Role;
use super::text::{self, Text};
use super::{FileError, MAX_POINTS};

/// Points from a file, as a list or a grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointTable {
    /// In a grid, row by row.
    pub points: Vec<DVec3>,
    /// The number of points along u and v, if they form a grid.
    pub size: Option<[usize; 2]>,
    /// From a column `w`.
    pub weights: Option<Vec<f64>>,
    /// From columns `u` and `v`: a parameter for each place along that axis.
    pub parameters: [Option<Vec<f64>>; 2],
    /// Things about the file that are allowed, but may surprise.
    pub warnings: Vec<String>,
    pub(crate) has_z: bool,
}

impl PointTable {
    /// Reads a table. A `size` makes a grid of it, in which v runs fastest.
    pub fn open(path: impl AsRef<Path>, size: Option<[usize; 2]>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &text::read(path)?.0, size)
    }

    /// Reads a table from text. Errors call it by `name`.
    pub fn parse(name: &str, text: &str, size: Option<[usize; 2]>) -> Result<Self, FileError> {
        let text = Text { name, whole: text };
        text.check_line_count()?;
        let dialect = Dialect::of(text.lines());
        let columns = Columns::find(text, dialect)?;

        let (mut values, mut lines) = (Role::ALL.map(|_| Vec::new()), Vec::new());
        let (mut cells, mut numbers) = (Vec::new(), Numbers::default());
        for line in text.lines().skip(columns.first_line).filter(|line| !cells::is_comment(line)) {
            dialect.split(line, &mut cells);
            if cells.is_empty() {
                continue;
            }
            if lines.len() == MAX_POINTS {
                return Err(text.too_many_points(line));
            }
            columns.check(text, line, &cells)?;
            for &(role, column) in &columns.roles {
                let cell = cells.get(column).copied().unwrap_or(&line[line.len()..]);
                let number = numbers.read(cell).and_then(|number| role.check(number));
                values[role as usize].push(number.map_err(|message| text.error(cell, message))?);
            }
            lines.push(line);
        }
        if lines.is_empty() {
            return Err(FileError::new(format!(
                "{name} has no points, expected rows such as 1.5,2,0"
            )));
        }
        let mut warnings = columns.warnings;
        warnings.extend(numbers.doubtful_mark(dialect).map(|mark| {
            format!("{name}: `{mark}` is read as the decimal mark, so 1{mark}250 is 1.25")
        }));
        Ok(Self { warnings, ..grid::arrange(text, &lines, values, size)? })
    }
}
