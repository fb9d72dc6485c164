//! Tables of points, as spreadsheets and scripts save them. `docs/importing.md` gives the rules.

mod airfoil;
mod cells;
mod columns;
pub(super) mod geomdl;
mod grid;
mod omissions;
mod role;

use std::path::Path;

use glam::DVec3;

use self::cells::{Dialect, Numbers, Row};
use self::columns::Columns;
use self::role::Role;
use super::format::Format;
use super::text::{self, Text};
use super::{FileError, FileErrorKind, MAX_POINTS};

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
    /// Whether nothing but the points themselves made it a grid.
    pub(crate) is_size_inferred: bool,
}

/// What a second row at the same place of a grid means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeats {
    /// It is a mistake, as in a control net.
    Refuse,
    /// It is another reading at that place, for a fit that approximates.
    #[cfg(feature = "cli")]
    Keep,
}

impl PointTable {
    /// Reads a table, an airfoil or a geomdl grid. A `size` makes a grid of it, in which v runs fastest.
    pub fn open(path: impl AsRef<Path>, size: Option<[usize; 2]>) -> Result<Self, FileError> {
        Self::open_with(path.as_ref(), size, Repeats::Refuse)
    }

    /// As [`PointTable::open`], for a fit that approximates. A grid may then have several readings at
    /// one `u` and `v`, or at one `x` and `y`, and gets a row for each of them.
    #[cfg(feature = "cli")]
    pub(crate) fn open_readings(path: &Path, size: Option<[usize; 2]>) -> Result<Self, FileError> {
        Self::open_with(path, size, Repeats::Keep)
    }

    fn open_with(
        path: &Path,
        size: Option<[usize; 2]>,
        repeats: Repeats,
    ) -> Result<Self, FileError> {
        let name = path.display().to_string();
        let whole = text::decode(&name, &text::read(path)?)?;
        Self::from_text(Text { name: &name, whole: &whole }, size, repeats)
    }

    /// Reads a table from text. Errors call it by `name`.
    pub fn parse(name: &str, text: &str, size: Option<[usize; 2]>) -> Result<Self, FileError> {
        Self::from_text(Text { name, whole: text::without_mark(text) }, size, Repeats::Refuse)
    }

    fn from_text(
        text: Text<'_>,
        size: Option<[usize; 2]>,
        repeats: Repeats,
    ) -> Result<Self, FileError> {
        let format = Format::of(text)?;
        text.check_room_for_points()?;
        match format {
            Format::Table | Format::Unknown => {
                read(text, size, repeats).map_err(|error| text.explain(error))
            }
            Format::GeomdlGrid => geomdl::read(text, size),
            _ => Err(FileError::new(format!(
                "{} is {}, expected a table of points; `sinuate eval --grid` makes one of it",
                text.name,
                format.name()
            ))
            .of_kind(FileErrorKind::Unsupported)),
        }
    }

    /// The points in a row of the grid. A grid of one column is a list.
    pub(crate) fn columns(&self) -> Option<usize> {
        self.size.map(|[_, columns]| columns).filter(|&columns| columns > 1)
    }

    /// Takes a plain list as an airfoil or a grid of heights, if it is one.
    fn recognise(&mut self, name: &str) {
        if !self.has_z
            && self.weights.is_none()
            && let Some(points) = airfoil::joined(&self.points)
        {
            self.points = points;
            self.warnings.push(format!(
                "{name} is read as an airfoil in Lednicer's layout, with its two sides joined at the nose"
            ));
        } else if let Some((size, order)) =
            self.has_z.then(|| grid::as_heights(&self.points)).flatten()
        {
            self.points = order.iter().map(|&row| self.points[row]).collect();
            self.weights =
                self.weights.take().map(|all| order.iter().map(|&row| all[row]).collect());
            (self.size, self.is_size_inferred) = (Some(size), true);
        }
    }
}

/// Whether a text of no known kind starts with rows of numbers.
pub(super) fn has_rows(text: Text<'_>) -> bool {
    let dialect = Dialect::of(text.lines());
    let rows: Vec<_> =
        text.lines().take(200).map(|it| dialect.row(it)).filter(Row::has_content).collect();
    let has_key = rows.iter().any(|row| row.line.contains("= ["));
    !has_key && 2 * rows.iter().filter(|row| row.is_data()).count() > rows.len()
}

fn read(
    text: Text<'_>,
    size: Option<[usize; 2]>,
    repeats: Repeats,
) -> Result<PointTable, FileError> {
    let dialect = Dialect::of(text.lines());
    let mut columns = Columns::find(text, dialect)?;
    let (mut values, mut lines) = (Role::ALL.map(|_| Vec::new()), Vec::new());
    let (mut row, mut numbers) = (dialect.row(""), Numbers::default());
    let mut rest = text.lines().skip(columns.first_line).filter(|line| !cells::is_comment(line));
    while let Some(line) = rest.next() {
        row.line = line;
        dialect.split(line, &mut row.cells);
        if row.cells.is_empty() {
            continue;
        }
        if lines.len() == MAX_POINTS {
            return Err(text.too_many_points(line));
        }
        let mut add = || {
            columns.check(text, line, &row.cells)?;
            for &(role, column) in &columns.roles {
                let cell = row.cells.get(column).copied().unwrap_or(&line[line.len()..]);
                let number = numbers.read(cell).and_then(|number| role.check(number));
                values[role as usize].push(number.map_err(|message| text.error(cell, message))?);
            }
            Ok(())
        };
        match add() {
            Ok(()) => lines.push(line),
            Err(_)
                if lines.len() > 1
                    && columns.starts_note(&row, rest.clone().map(|it| dialect.row(it))) =>
            {
                let note = rest.by_ref().filter(|line| !line.trim().is_empty());
                columns.omissions.lines.extend([line].into_iter().chain(note));
                values.iter_mut().for_each(|column| column.truncate(lines.len()));
            }
            Err(error) => return Err(error),
        }
    }
    if lines.is_empty() {
        let message = format!("{} has no points, expected rows such as 1.5,2,0", text.name);
        return Err(FileError::new(message));
    }
    // Beside a time or no u at all, v is a speed.
    let [.., u, v] = &mut values;
    if !v.is_empty() && !grid::repeats(u) && size.is_none() {
        v.clear();
        columns.omissions.columns.push("`v`".into());
    }
    let is_plain = values[Role::I as usize..].iter().all(Vec::is_empty);
    let mut table = grid::arrange(text, &lines, values, size, repeats)?;
    table.warnings.extend(columns.omissions.warning(text).into_iter().chain(columns.warnings));
    table.warnings.extend(numbers.doubtful_mark(dialect).map(|mark| {
        format!("{}: `{mark}` is read as the decimal mark, so 1{mark}250 is 1.25", text.name)
    }));
    if is_plain && size.is_none() {
        table.recognise(text.name);
    }
    Ok(table)
}
