//! Where a table's data start, and what each column means.

use super::cells::{Dialect, is_comment, is_number};
use crate::formats::FileError;
use crate::formats::text::Text;

/// How far down a header may be.
const TOP: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Weight,
    I,
    J,
    U,
    V,
}

impl Role {
    pub const ALL: [Self; 8] =
        [Self::X, Self::Y, Self::Z, Self::Weight, Self::I, Self::J, Self::U, Self::V];

    /// Whatever follows the first letters, such as a unit, does not count.
    fn named(cell: &str) -> Option<Self> {
        let cell = cell.trim_start_matches(['#', ' ']);
        let word = cell.split(|letter: char| !letter.is_alphabetic()).next()?.to_lowercase();
        Some(match word.as_str() {
            "x" => Self::X,
            "y" => Self::Y,
            "z" => Self::Z,
            "w" | "weight" | "weights" => Self::Weight,
            "i" | "row" => Self::I,
            "j" | "col" | "column" => Self::J,
            "u" | "t" => Self::U,
            "v" => Self::V,
            _ => return None,
        })
    }

    pub fn check(self, number: f64) -> Result<f64, String> {
        match self {
            Self::Weight if number <= 0.0 => {
                Err(format!("found the weight {number}, expected a positive number"))
            }
            Self::I | Self::J if number.fract() != 0.0 => {
                Err(format!("found the index {number}, expected a whole number"))
            }
            _ => Ok(number),
        }
    }
}

pub(super) struct Columns {
    pub first_line: usize,
    pub roles: Vec<(Role, usize)>,
    width: usize,
}

impl Columns {
    pub fn find(
        text: Text<'_>,
        dialect: Dialect,
        warnings: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let split = |line| {
            let mut cells = Vec::new();
            dialect.split(line, &mut cells);
            (line, cells)
        };
        let mut top: Vec<_> = text.lines().take(TOP).map(split).collect();
        let count = |cells: &[&str]| cells.iter().filter(|cell| is_number(cell)).count();
        let is_data = |(line, cells): &(&str, Vec<&str>)| {
            !is_comment(line)
                && count(cells) > 1
                && 2 * count(cells) >= cells.iter().filter(|it| !it.is_empty()).count()
        };
        let is_header = |(_, cells): &(&str, Vec<&str>)| {
            [Role::X, Role::Y]
                .iter()
                .all(|&role| cells.iter().any(|it| Role::named(it) == Some(role)))
        };

        // A title may have numbers in it, but two rows of them are data.
        let second_row = top
            .iter()
            .enumerate()
            .filter(|(_, line)| is_data(line))
            .nth(1)
            .map_or(top.len(), |it| it.0);
        let Some(header) = top[..second_row].iter().rposition(is_header) else {
            let none = || {
                FileError::new(format!(
                    "{} has no rows of two or more numbers, expected rows such as 1.5,2,0",
                    text.name
                ))
            };
            return Self::by_position(
                text,
                &top,
                top.iter().position(is_data).ok_or_else(none)?,
                warnings,
            );
        };
        if dialect == Dialect::Spaces {
            top[header].1.retain(|cell| *cell != "#" && !cell.starts_with(['(', '[']));
        }
        // A row of units may follow the names.
        let has_digits = |(line, _): &(&str, _)| {
            !is_comment(line) && line.contains(|it: char| it.is_ascii_digit())
        };
        let first_line = header + 1 + top[header + 1..].iter().position(has_digits).unwrap_or(0);
        Self::by_name(
            text,
            &top[header].1,
            top.get(first_line).map_or(&[], |it| &it.1),
            first_line,
            warnings,
        )
    }

    fn by_name(
        text: Text<'_>,
        names: &[&str],
        row: &[&str],
        first_line: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let (mut roles, mut ignored) = (Vec::new(), Vec::new());
        for (column, name) in names.iter().enumerate() {
            let cell = row.get(column).copied().unwrap_or("");
            match Role::named(name) {
                Some(role) if roles.iter().any(|&(known, _)| known == role) => {
                    return Err(text.error(name, format!("found a second column for `{name}`")));
                }
                // `eval` leaves v empty for a curve.
                Some(Role::V) if cell.is_empty() => {}
                Some(role) => roles.push((role, column)),
                None if is_number(cell) && !name.is_empty() => ignored.push(format!("`{name}`")),
                None => {}
            }
        }
        if !ignored.is_empty() {
            warnings.push(format!(
                "{}: the columns {} are not used",
                text.name,
                ignored.join(", ")
            ));
        }
        Ok(Self { first_line, roles, width: names.len() })
    }

    fn by_position(
        text: Text<'_>,
        top: &[(&str, Vec<&str>)],
        first_line: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let (line, row) = &top[first_line];
        let rows = || top[first_line..].iter().filter(|(line, _)| !is_comment(line));
        // Labels and empty columns hold no number in any row.
        let numeric: Vec<_> = (0..row.len())
            .filter(|&column| {
                rows().any(|(_, cells)| cells.get(column).is_some_and(|it| is_number(it)))
            })
            .collect();
        let are_indices = || {
            rows()
                .flat_map(|(_, cells)| numeric[..2].iter().filter_map(|&it| cells.get(it)))
                .all(|it| it.parse::<u32>().is_ok())
        };
        let roles = match numeric.len() {
            2 | 3 => &Role::ALL[..3],
            5 if are_indices() => &[Role::I, Role::J, Role::X, Role::Y, Role::Z],
            found => {
                let message = format!(
                    "found {found} columns without names, expected x, y and perhaps z; put a header such as x,y,z,w above them, and with decimal commas separate them by semicolons"
                );
                return Err(text.error(line, message));
            }
        };
        let above =
            top[..first_line].iter().rfind(|(line, cells)| !is_comment(line) && !cells.is_empty());
        match above {
            Some((line, cells))
                if cells.iter().all(|it| {
                    it.is_empty()
                        || it.starts_with(|first: char| {
                            first.is_ascii_digit() || "+-−.".contains(first)
                        })
                }) =>
            {
                return Err(text.error(
                    line,
                    "found a row that is neither a title nor a point like those below it",
                ));
            }
            Some((line, cells)) if cells.len() == row.len() => {
                warnings.push(format!(
                    "{}: {:?} names no x and y, so the columns are taken in the order x, y, z",
                    text.name,
                    line.trim()
                ));
            }
            _ => {}
        }
        Ok(Self {
            first_line,
            roles: roles.iter().copied().zip(numeric).collect(),
            width: row.len(),
        })
    }

    pub fn check_width(&self, text: Text<'_>, line: &str, cells: &[&str]) -> Result<(), FileError> {
        if cells.len() <= self.width {
            return Ok(());
        }
        let hint = if line.contains(',') && !line.contains([';', '.']) {
            "; with decimal commas, separate cells by semicolons"
        } else {
            ""
        };
        Err(text.error(
            cells[self.width],
            format!(
                "found {} cells in this row, expected {} as above{hint}",
                cells.len(),
                self.width
            ),
        ))
    }
}
