//! From a line to its cells, and from a cell to its number.

use crate::formats::text::{STRAY, number};

/// What separates cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Mark(char),
    Spaces,
}

/// A line with its cells.
pub(super) struct Row<'a> {
    pub line: &'a str,
    pub cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or("")
    }

    pub fn number(&self, column: usize) -> Option<f64> {
        Numbers::default().read(self.cell(column)).ok()
    }

    pub fn index(&self, column: usize) -> Option<usize> {
        self.cell(column).parse().ok()
    }

    pub fn number_count(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    pub fn has_content(&self) -> bool {
        !self.cells.is_empty() && !is_comment(self.line)
    }

    /// Whether it has two numbers or more, and at most as many words.
    pub fn is_data(&self) -> bool {
        let (numbers, filled) = (self.number_count(), self.filled().count());
        self.has_content() && numbers > 1 && 2 * numbers >= filled
    }

    /// Whether every cell starts as a number does.
    pub fn looks_numeric(&self) -> bool {
        let starts_so = |cell: &str| cell.starts_with(|first| "0123456789+-−.".contains(first));
        self.filled().all(|cell| starts_so(cell) || is_damaged_number(cell))
    }

    /// Whether it is words rather than a point with a fault. `first` is the column of a point's first
    /// number, and `width` a point's cells.
    pub fn is_prose(&self, first: usize, width: usize) -> bool {
        let words =
            self.filled().filter(|cell| cell.contains(char::is_alphabetic) && !is_number(cell));
        let start = self.cells.get(first).or(self.cells.first()).copied().unwrap_or("");
        let may_be_number = start.is_empty()
            || start.starts_with('#')
            || start.parse::<f64>().is_ok()
            || is_number(start)
            || is_damaged_number(start);
        let is_unlike = self.cells.len() != width || self.number_count() == 0;
        let is_date = self.cells.len() > width && !is_number(self.cell(first + 1));
        is_unlike && (!may_be_number || is_date || words.count() >= 2)
    }

    fn filled(&self) -> impl Iterator<Item = &&'a str> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }
}

pub(super) fn is_comment(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    // A spreadsheet's errors, such as #DIV/0!, start the same way, and their row must not vanish.
    let word = rest.split([',', ';', '\t', ' ']).next().unwrap_or(rest);
    let is_error = word.ends_with(['!', '?'])
        || ["N/A", "NV"].contains(&word)
        || (word.starts_with("##") && rest[word.len()..].starts_with([',', ';', '\t']));
    !is_error
}

impl Dialect {
    /// The separator that most rows of numbers use.
    pub fn of<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        const CHOICES: [Dialect; 4] =
            [Dialect::Mark(';'), Dialect::Mark(','), Dialect::Mark('\t'), Dialect::Spaces];
        let (mut votes, mut cells) = ([0; 4], Vec::new());
        for line in lines.filter(|line| !is_comment(line) && !line.trim().is_empty()).take(500) {
            for (dialect, votes) in CHOICES.iter().zip(&mut votes) {
                dialect.split(line, &mut cells);
                // In `1,5 2,5` the commas leave `5 2`, and in `1,5;2,5` they leave `5;2`. So they are
                // no separators there.
                let is_joined = |cell: &&str| {
                    let is_break = |letter: char| letter == ';' || letter.is_whitespace();
                    let mut parts = cell.split(is_break).filter(|part| !part.is_empty());
                    cell.contains('\t') || (parts.clone().count() > 1 && parts.all(is_number))
                };
                *votes += usize::from(
                    cells.iter().filter(|cell| is_number(cell)).count() > 1
                        && !cells.iter().any(is_joined),
                );
            }
        }
        CHOICES
            .into_iter()
            .zip(votes)
            .rev()
            .max_by_key(|&(_, votes)| votes)
            .map_or(Self::Spaces, |(dialect, _)| dialect)
    }

    pub fn row(self, line: &str) -> Row<'_> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        Row { line, cells }
    }

    /// The cells without their quotes and padding, and without the empty ones at the end.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        /// More than any spreadsheet has.
        const MOST: usize = 1 << 15;
        let mut is_quoted = false;
        let parts = line.split(|letter: char| {
            is_quoted ^= letter == '"';
            !is_quoted
                && if let Self::Mark(mark) = self { letter == mark } else { letter.is_whitespace() }
        });
        cells.clear();
        let parts =
            parts.map(|part| (part, without_brackets(part.trim().trim_matches('"').trim())));
        let is_cell = |(part, cell): &(&str, &str)| {
            self != Self::Spaces || !cell.is_empty() || part.contains('"')
        };
        cells.extend(parts.filter(is_cell).map(|(_, cell)| cell).take(MOST));
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }
}

/// The number in a cell of a printed tuple or list, such as `(1.5` or `array([2`. Any other cell
/// stays as it is, unless it is only brackets.
fn without_brackets(cell: &str) -> &str {
    if !cell.bytes().any(|byte| b"([{}])".contains(&byte)) {
        return cell;
    }
    let open = cell.trim_end_matches([')', ']', '}', ',', ';', ' ']);
    let (before, inner) = open.rsplit_once(['(', '[', '{']).unwrap_or(("", open));
    // `Point (1)` is a label.
    let is_label = open != cell && before.contains(char::is_alphanumeric);
    // `(1.5)` is no tuple. It may be an accountant's −1.5.
    let is_alone = cell.starts_with('(') && cell.ends_with(')') && before.is_empty();
    let inner = inner.trim();
    if !is_label && !is_alone && (is_number(inner) || inner.is_empty()) { inner } else { cell }
}

pub(super) fn is_number(cell: &str) -> bool {
    Numbers::default().read(cell).is_ok()
}

/// Whether a cell is a number but for stray bytes. One of those may have been its minus sign, so the
/// cell must be refused, and not be passed over as a label or a title.
pub(super) fn is_damaged_number(cell: &str) -> bool {
    cell.contains(STRAY) && is_number(cell.trim_matches(STRAY))
}

/// Reads numbers, and holds a table to one decimal mark.
#[derive(Default)]
pub(super) struct Numbers {
    mark: Option<char>,
    /// Whether some number shows that the mark cannot be marking thousands.
    is_certain: bool,
}

impl Numbers {
    pub fn read(&mut self, cell: &str) -> Result<f64, String> {
        let mut marks = cell.chars().filter(|letter| ['.', ','].contains(letter));
        let Some(mark) = marks.next() else { return number(cell) };
        let value = if mark == ',' { number(&cell.replace(',', ".")) } else { number(cell) };
        if marks.next().is_some() && number(&cell.replace(['.', ','], "")).is_ok() {
            return Err(format!(
                "found `{cell}`, expected a number without marks between its thousands"
            ));
        }
        if value.is_ok() && *self.mark.get_or_insert(mark) != mark {
            return Err(format!(
                "found `{cell}` in a table with both decimal points and commas, so one of them may mark thousands"
            ));
        }
        let (whole, fraction) =
            cell.trim_start_matches(['-', '+', '−']).split_once(mark).unwrap_or_default();
        self.is_certain |=
            fraction.len() != 3 || whole.starts_with('0') || !(1..=3).contains(&whole.len());
        value.or_else(|_| number(cell))
    }

    /// The decimal mark, if it might as well have marked thousands. A point does that only in
    /// the countries that separate cells by semicolons.
    pub fn doubtful_mark(&self, dialect: Dialect) -> Option<char> {
        self.mark.filter(|&mark| !self.is_certain && (mark == ',' || dialect == Dialect::Mark(';')))
    }
}
