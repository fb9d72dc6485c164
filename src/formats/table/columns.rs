//! Where a table's data start, and which column holds what.

use super::cells::{Dialect, Row, is_damaged_number, is_number};
use super::omissions::Omissions;
use super::role::{Role, keyword};
use crate::formats::FileError;
use crate::formats::text::{STRAY, Text};

/// How far down a header may be.
const TOP: usize = 200;

/// Labels of rows that a spreadsheet computes from the others.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "subtotal", "grand total", "sum", "mean", "average", "summe", "mittelwert"];

pub(super) struct Columns<'a> {
    pub first_line: usize,
    pub roles: Vec<(Role, usize)>,
    pub warnings: Vec<String>,
    pub omissions: Omissions<'a>,
    width: usize,
}

impl<'a> Columns<'a> {
    pub fn find(text: Text<'a>, dialect: Dialect) -> Result<Self, FileError> {
        let top: Vec<_> = text.lines().take(TOP).map(|line| dialect.row(line)).collect();
        let data: Vec<_> = (0..top.len()).filter(|&line| top[line].is_data()).collect();
        let labels: Vec<_> = data.iter().map(|&line| top[line].cells[0]).collect();
        if Role::are_names(&labels) && labels.iter().all(|it| Role::named(it).is_some()) {
            let message = "found a row for each coordinate, expected a row for each point; transpose the table";
            return Err(text.error(labels[0], message));
        }

        // A title may have numbers in it, but two rows of them are data.
        let above = &top[..data.get(1).copied().unwrap_or(top.len())];
        match (above.iter().rposition(|row| Role::are_names(&row.cells)), data.first()) {
            (Some(header), _) => Self::by_name(text, dialect, &top, header),
            (None, Some(_)) => Self::by_position(text, dialect, &top, first_point(&top, &data)),
            (None, None) => Err(FileError::new(format!(
                "{} has no rows of two or more numbers, expected rows such as 1.5,2,0",
                text.name
            ))),
        }
    }

    fn by_name(
        text: Text<'_>,
        dialect: Dialect,
        top: &[Row<'a>],
        header: usize,
    ) -> Result<Self, FileError> {
        // A row of units may follow the names.
        let has_digits =
            |row: &Row<'_>| row.has_content() && row.line.contains(|it: char| it.is_ascii_digit());
        let first_line = header + 1 + top[header + 1..].iter().position(has_digits).unwrap_or(0);
        let rows: Vec<_> = top[first_line..].iter().filter(|row| row.has_content()).collect();

        let mut names = top[header].cells.clone();
        if dialect == Dialect::Spaces {
            names.retain(|it| !["#", "//", "%"].contains(it) && !it.starts_with(['(', '[']));
        }
        // Between commas, a cell too many is more likely half of a number.
        if dialect != Dialect::Mark(',') && have_unnamed_labels(&rows, names.len()) {
            names.insert(0, "");
        }
        let directions = direction_columns(&names, &rows);

        let (mut roles, mut ignored) = (Vec::new(), Vec::new());
        for (column, name) in names.iter().enumerate() {
            let cell = rows.first().map_or("", |row| row.cell(column));
            match role_among(name, &names).filter(|_| !directions.contains(&column)) {
                Some(role) if roles.iter().any(|&(known, _)| known == role) => {
                    return Err(text.error(name, format!("found a second column for `{name}`")));
                }
                // `eval` leaves v empty for a curve.
                Some(Role::V) if cell.is_empty() => {}
                Some(role) => roles.push((role, column)),
                None if !cell.is_empty() && !name.is_empty() => {
                    ignored.push(format!("`{name:.40}`"));
                }
                None => {}
            }
        }
        let omissions = Omissions { columns: ignored, lines: Vec::new() };
        Ok(Self { first_line, roles, warnings: Vec::new(), omissions, width: names.len() })
    }

    fn by_position(
        text: Text<'_>,
        dialect: Dialect,
        top: &[Row<'a>],
        first_line: usize,
    ) -> Result<Self, FileError> {
        let rows: Vec<_> = top[first_line..].iter().filter(|row| row.has_content()).collect();
        let (first, width) = (rows[0], rows[0].cells.len());
        // Labels and empty columns hold no number in any row.
        // A label may be a sign and a whole number, as in `Ø12`.
        let is_numeric =
            |cell: &str| is_number(cell) || (is_damaged_number(cell) && cell.contains(['.', ',']));
        let numeric: Vec<_> = (0..width)
            .filter(|&column| rows.iter().any(|row| is_numeric(row.cell(column))))
            .collect();
        let is_index = |&column: &usize| rows.iter().all(|row| row.index(column).is_some());
        let roles = match numeric.len() {
            2 | 3 => &Role::ALL[..3],
            5 if numeric[..2].iter().all(is_index) => {
                &[Role::I, Role::J, Role::X, Role::Y, Role::Z]
            }
            found => {
                let message = format!(
                    "found {found} columns without names, expected x, y and perhaps z; put a header such as x,y,z,w above them, and with decimal commas separate them by semicolons"
                );
                return Err(text.error(first.line, message));
            }
        };

        let above = top[..first_line].iter().rfind(|row| row.has_content());
        let is_damaged = |row: &&Row<'_>| {
            row.looks_numeric() && !row.is_data() && (row.number_count() > 0 || row.cells.len() > 1)
        };
        if let Some(row) = above.filter(is_damaged) {
            let lines = text.lines().skip(first_line);
            let points = lines.filter(|line| dialect.row(line).has_content()).count();
            if (row.cells.len(), row.index(0)) != (1, Some(points)) {
                let message = format!(
                    "found a row that is neither a title nor a point like those below it, nor their count, {points}"
                );
                return Err(text.error(row.line, message));
            }
        }
        let warning = match above {
            Some(row) if row.cells.len() == width && row.number_count() == 0 => {
                Some((row, "names no x and y, so the columns are taken in the order x, y, z"))
            }
            _ => may_be_column_numbers(&rows)
                .then_some((first, "is read as a point; if it numbers the columns, remove it")),
        };
        let warning = warning.map(|(row, it)| format!("{}: {:?} {it}", text.name, row.line.trim()));
        let is_unused = |it: &usize| !numeric.contains(it) && !first.cell(*it).is_empty();
        let omissions = Omissions {
            columns: (0..width).filter(is_unused).map(|it| (it + 1).to_string()).collect(),
            lines: top[..first_line].iter().filter(|it| it.is_data()).map(|it| it.line).collect(),
        };
        let roles = roles.iter().copied().zip(numeric).collect();
        Ok(Self { first_line, roles, warnings: Vec::from_iter(warning), omissions, width })
    }

    /// Whether a row that is no point starts a note, which runs to the end of the file.
    pub fn starts_note<'b>(&self, row: &Row<'_>, mut later: impl Iterator<Item = Row<'b>>) -> bool {
        let is_point = |row: Row<'_>| {
            row.cells.len() <= self.width
                && self.roles.iter().all(|&(_, it)| is_number(row.cell(it)))
        };
        row.is_prose(self.roles[0].1, self.width) && !later.any(is_point)
    }

    /// Refuses a row that is no point, whatever its numbers are.
    pub fn check(&self, text: Text<'_>, line: &str, cells: &[&str]) -> Result<(), FileError> {
        let is_summary = |cell: &&&str| {
            SUMMARIES.iter().any(|label| label.eq_ignore_ascii_case(cell.trim_end_matches(':')))
        };
        if let Some(label) = cells.iter().find(is_summary) {
            let message = format!(
                "found the row `{label}`, which sums up others and is no point; remove it, or start it with #"
            );
            return Err(text.error(label, message));
        }
        let Some(extra) = cells.get(self.width) else { return Ok(()) };
        let hint = if line.contains(',') && !line.contains([';', '.']) {
            "; with decimal commas, separate cells by semicolons"
        } else {
            ""
        };
        let (found, expected) = (cells.len(), self.width);
        let message =
            format!("found {found} cells in this row, expected {expected} as above{hint}");
        Err(text.error(extra, message))
    }
}

/// The role of a column with this name. A stray byte at the start of a name is most likely a letter,
/// as in `Δx` or `été`, so such a name only stands in for a coordinate that no other column names.
fn role_among(name: &str, names: &[&str]) -> Option<Role> {
    let role = Role::named(name)?;
    let is_rival = |other: &&str| !other.starts_with(STRAY) && Role::named(other) == Some(role);
    let may_stand_in = Role::ALL[..3].contains(&role) && !names.iter().any(is_rival);
    (!name.starts_with(STRAY) || may_stand_in).then_some(role)
}

/// The line of the first point, among those that have numbers. A title may have some, and so has the
/// row of plot limits in an airfoil for MSES. Any other odd row is a point with a fault.
fn first_point(top: &[Row<'_>], data: &[usize]) -> usize {
    /// So many rows that agree show what a point looks like.
    const RUN: usize = 3;
    let shape = |&line: &usize| (top[line].cells.len(), top[line].number_count());
    let Some(run) = data.windows(RUN).find(|run| run.iter().all(|it| shape(it) == shape(&run[0])))
    else {
        return data[0];
    };
    let (width, numbers) = shape(&run[0]);
    let is_heading = |line: &usize| {
        let (row, (cells, own)) = (&top[*line], shape(line));
        let starts_with_word = !is_number(row.cell(0)) && !is_damaged_number(row.cell(0));
        let is_title = own < cells && (cells != width || (own < numbers && starts_with_word));
        is_title || (width == 2 && own == cells && (4..=5).contains(&cells))
    };
    *data.iter().find(|&line| *line == run[0] || !is_heading(line)).unwrap_or(&run[0])
}

/// Whether rows start with a label or a running number that has no name, as R and pandas print.
fn have_unnamed_labels(rows: &[&Row<'_>], name_count: usize) -> bool {
    let counts_up =
        || (0..2).any(|start| (start..).zip(rows).all(|(n, it)| it.index(0) == Some(n)));
    rows.iter().all(|row| row.cells.len() == name_count + 1)
        && (counts_up() || rows.iter().all(|row| !is_number(row.cell(0))))
}

/// The columns i, j, k or u, v, w, if they hold unit normals, as from a measuring machine.
fn direction_columns(names: &[&str], rows: &[&Row<'_>]) -> Vec<usize> {
    let column =
        |name: &str| names.iter().position(|it| keyword(it).is_some_and(|it| it.0 == name));
    let is_unit = |columns: &[usize], row: &Row<'_>| {
        let square: Option<f64> = columns.iter().map(|&it| Some(row.number(it)?.powi(2))).sum();
        square.is_some_and(|square| (square - 1.0).abs() < 0.02)
    };
    [["i", "j", "k"], ["u", "v", "w"]]
        .into_iter()
        .filter_map(|triple| triple.into_iter().map(column).collect::<Option<Vec<_>>>())
        .filter(|columns| rows.iter().all(|row| is_unit(columns, row)))
        .flatten()
        .collect()
}

/// Whether the first row may be `0,1,2` as pandas writes it above columns without names.
fn may_be_column_numbers(rows: &[&Row<'_>]) -> bool {
    let [first, second, ..] = rows else { return false };
    (0..first.cells.len()).all(|column| first.index(column) == Some(column))
        && second.cells.iter().all(|cell| cell.contains('.'))
}
