//! The sections of an IGES file: lines of 80 columns, with a letter in column 73.

use std::borrow::Cow;

use crate::formats::FileError;
use crate::formats::cad::{Fault, Result};
use crate::formats::text::{STRAY, Text, number};

/// The length of a record.
const COLUMNS: usize = 80;

/// An entity's two lines of the directory.
pub(super) struct Entry<'a> {
    line: &'a str,
    pub kind: i64,
    pub form: i64,
    first_parameter_line: i64,
    pub transform: i64,
    /// A number from 1 to 8, or the negated number of a colour entity.
    pub color: i64,
    pub is_blanked: bool,
    /// Whether it exists only as a part of another entity.
    pub is_dependent: bool,
    /// Whether it is an annotation, or serves to construct or to trim.
    pub is_auxiliary: bool,
    pub label: &'a str,
}

pub(super) struct Sections<'a> {
    text: Text<'a>,
    /// Between parameters, and after the last.
    delimiters: [char; 2],
    column: Column,
    pub global: Parameters,
    pub entries: Vec<Entry<'a>>,
    parameter_lines: Vec<&'a str>,
}

/// Those of one entity. Its type has the index 0.
#[derive(Default)]
pub(super) struct Parameters {
    /// The entity's number, which is that of its first line in the directory.
    pub owner: usize,
    text: String,
    fields: Vec<std::ops::Range<usize>>,
}

/// The data, and the letter of the section. Writers count a letter beyond ASCII as one column or
/// as several, so the letter is found from the end.
fn split(line: &str) -> Option<(&str, char)> {
    let mut data =
        line.trim_end().trim_end_matches(|it: char| it.is_ascii_digit() || it == ' ').chars();
    let letter = data.next_back().filter(|it| "SGDPTC".contains(*it))?;
    (line.len() - data.as_str().len() >= 8).then_some((data.as_str(), letter))
}

pub(in crate::formats) fn is_start(line: &str) -> bool {
    let (record, _) = line.split_at(record_length(line));
    split(record).is_some_and(|(data, letter)| data.len() >= 72 && "SGC".contains(letter))
}

/// The length in bytes of the record of 80 columns with which a text starts.
fn record_length(text: &str) -> usize {
    let ends_record = |end: usize| {
        let number = text[..end].trim_end_matches(|letter: char| letter.is_ascii_digit());
        number.len() < end && split(&text[..end]).is_some_and(|(data, _)| end - data.len() == 8)
    };
    length_of_columns(text, COLUMNS, Column::Byte, ends_record)
}

/// What a file's writer took for one column, where its text goes beyond ASCII.
#[derive(Clone, Copy)]
enum Column {
    Byte,
    Letter,
}

impl Column {
    /// A full record of more bytes than letters shows that letters were counted.
    fn of(lines: &[&str]) -> Self {
        let shows_letters = |line: &&str| {
            !line.is_ascii() && !line.contains(STRAY) && line.trim_end().chars().count() == COLUMNS
        };
        if lines.iter().any(shows_letters) { Self::Letter } else { Self::Byte }
    }
}

/// The data of a record, which has this many columns. If it is short of them, a [`STRAY`] stood for
/// several bytes, so those are repeated until the counts of its strings hold again.
fn with_all_columns(data: &str, columns: usize) -> Cow<'_, str> {
    if data.is_ascii() {
        return data.into();
    }
    let mut strays = data.matches(STRAY).count();
    let found = data.len() - strays * (STRAY.len_utf8() - 1);
    // Each stands for at most three bytes.
    let (mut lacking, mut whole) = (columns.saturating_sub(found).min(2 * strays), String::new());
    for letter in data.chars() {
        whole.push(letter);
        if letter == STRAY {
            let repeats = lacking.div_ceil(strays);
            whole.extend(std::iter::repeat_n(STRAY, repeats));
            (lacking, strays) = (lacking - repeats, strays - 1);
        }
    }
    whole.into()
}

/// The length in bytes of the first `count` columns of a text.
///
/// A letter beyond ASCII took one column or one for each of its bytes, as its writer saw fit, and a
/// [`STRAY`] stands for one to three bytes. Among the lengths that this allows, the likeliest that
/// passes `fits` is taken.
fn length_of_columns(
    text: &str,
    count: usize,
    column: Column,
    fits: impl Fn(usize) -> bool,
) -> usize {
    let length_if = |width: fn(char) -> usize| {
        let mut columns = 0;
        let first_beyond = text.char_indices().find(|&(_, letter)| {
            columns += width(letter);
            columns > count
        });
        first_beyond.map_or(text.len(), |(start, _)| start)
    };
    let likeliest = match column {
        Column::Byte => length_if(|letter| if letter == STRAY { 1 } else { letter.len_utf8() }),
        Column::Letter => length_if(|_| 1),
    };
    let allowed = length_if(char::len_utf8)..=length_if(|_| 1);
    let others = allowed.rev().filter(|&end| text.is_char_boundary(end));
    [likeliest].into_iter().chain(others).find(|&end| fits(end)).unwrap_or(likeliest)
}

impl<'a> Sections<'a> {
    pub fn parse(text: Text<'a>) -> std::result::Result<Self, FileError> {
        let mut lines: Vec<_> = text.lines().filter(|it| !it.trim().is_empty()).collect();
        // Files from tapes have records, and no line ends.
        if let [mut rest] = lines[..] {
            lines.clear();
            while !rest.is_empty() {
                let (record, later) = rest.split_at(record_length(rest));
                lines.push(record);
                rest = later;
            }
        }
        let (mut global, mut directory, mut parameter_lines) =
            (String::new(), Vec::new(), Vec::new());
        let mut has_end = false;
        for (index, &line) in lines.iter().enumerate() {
            match split(line) {
                Some((_, 'S')) => {}
                Some((data, 'G')) => global += &with_all_columns(data, 72),
                Some((data, 'D')) => directory.push(data),
                Some((data, 'P')) => parameter_lines
                    .push(&data[..data.floor_char_boundary(data.len().saturating_sub(8))]),
                Some((_, 'T')) => {
                    has_end = true;
                    break;
                }
                Some(_) => {
                    return Err(text.error(
                        line,
                        "found compressed IGES, expected the fixed form of 80 columns",
                    ));
                }
                None if index + 1 == lines.len() => {}
                None => {
                    return Err(text.error(
                        line,
                        "found no section letter in column 73, expected S, G, D, P or T",
                    ));
                }
            }
        }
        if !has_end {
            return Err(text.error(
                lines.last().unwrap_or(&text.whole),
                "the file is cut off: it ends before its T line",
            ));
        }
        let (pairs, odd) = directory.as_chunks();
        if let [line] = odd {
            return Err(text
                .error(line, "found half an entry in the directory, expected two lines for each"));
        }
        let entries =
            pairs.iter().map(|it| entry(text, *it)).collect::<std::result::Result<_, _>>()?;
        let (delimiters, column) = (delimiters(&global), Column::of(&lines));
        let (global, _) = Parameters::split(0, global, delimiters, column);
        Ok(Self { text, delimiters, column, global, entries, parameter_lines })
    }

    /// The entry with a number that `from` refers to.
    pub fn entry(&self, number: usize, from: usize) -> Result<&Entry<'a>> {
        let found = self.entries.get(number / 2).filter(|_| number % 2 == 1);
        found.ok_or_else(|| {
            self.fatal(from, format!("#{from} refers to #{number}, which the file does not have"))
        })
    }

    pub fn fatal(&self, number: usize, message: String) -> Fault {
        self.text.error(self.entries.get(number / 2).map_or("", |it| it.line), message).into()
    }

    pub fn parameters(&self, number: usize) -> Result<Parameters> {
        let entry = self.entry(number, number)?;
        let first = usize::try_from(entry.first_parameter_line - 1).unwrap_or(usize::MAX);
        let mut lines = self.parameter_lines.get(first..).unwrap_or_default().iter();
        let mut text = String::new();
        // Only a string can hold the last delimiter without ending there, and that is rare.
        for _ in 0..64 {
            lines.find(|line| {
                text += &with_all_columns(line, 64);
                line.contains(self.delimiters[1])
            });
            let (parameters, is_complete) =
                Parameters::split(number, text, self.delimiters, self.column);
            if is_complete && parameters.number(0).is_ok_and(|it| it == entry.kind as f64) {
                return Ok(parameters);
            }
            text = parameters.text;
            if is_complete {
                break;
            }
        }
        Err(self.fatal(number, format!("the parameters of #{number} are not where its entry says")))
    }
}

fn entry<'a>(text: Text<'a>, lines: [&'a str; 2]) -> std::result::Result<Entry<'a>, FileError> {
    let field = |line: usize, index: usize| lines[line].get(8 * index..8 * index + 8).unwrap_or("");
    let whole = |digits: &'a str| match digits.trim() {
        "" => Ok(0),
        digits => digits.parse::<i64>().map_err(|_| {
            text.error(digits, "found no whole number in this field of the directory")
        }),
    };
    let status = |index: usize| whole(field(0, 8).get(2 * index..2 * index + 2).unwrap_or(""));
    Ok(Entry {
        line: lines[0],
        kind: whole(field(0, 0))?,
        form: whole(field(1, 4))?,
        first_parameter_line: whole(field(0, 1))?,
        transform: whole(field(0, 6))?,
        color: whole(field(1, 2))?,
        is_blanked: status(0)? == 1,
        is_dependent: status(1)? % 2 == 1,
        is_auxiliary: [1, 5, 6].contains(&status(2)?),
        label: label(lines[1]),
    })
}

/// The eighth field of an entry's second line. It is the only one that may hold letters beyond ASCII,
/// so its end is found from the end of the line.
fn label(line: &str) -> &str {
    let field = line.get(7 * 8..line.len().saturating_sub(8)).unwrap_or("");
    field.trim_matches([' ', '\0'])
}

/// The global section opens with its own delimiters, each as `1H,` or left out.
fn delimiters(global: &str) -> [char; 2] {
    let stated = |text: &str| text.trim_start().strip_prefix("1H").and_then(|it| it.chars().next());
    let first = stated(global);
    let rest = global.trim_start().chars().skip(if first.is_some() { 4 } else { 1 });
    [first.unwrap_or(','), stated(&rest.take(8).collect::<String>()).unwrap_or(';')]
}

impl Parameters {
    /// Also returns whether the last delimiter was found.
    fn split(owner: usize, text: String, delimiters: [char; 2], column: Column) -> (Self, bool) {
        let (mut fields, mut at) = (Vec::new(), 0);
        let is_complete = loop {
            let rest = text[at..].trim_start();
            let after_digits = rest.trim_start_matches(|it: char| it.is_ascii_digit());
            // A string is its length, an H, and that many letters.
            let length = after_digits
                .starts_with('H')
                .then(|| rest[..rest.len() - after_digits.len()].parse::<usize>().ok())
                .flatten();
            let start = text.len() - length.map_or(rest.len(), |_| after_digits.len() - 1);
            let ends_field = |end: usize| text[start + end..].trim_start().starts_with(delimiters);
            let skipped = start
                + length.map_or(0, |count| {
                    length_of_columns(&text[start..], count, column, ends_field)
                });
            let Some(end) = text[skipped..].find(delimiters).map(|it| skipped + it) else {
                break false;
            };
            fields.push(start..end);
            if text[end..].starts_with(delimiters[1]) {
                break true;
            }
            at = end + delimiters[0].len_utf8();
        };
        (Self { owner, text, fields }, is_complete)
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    pub fn text(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", |it| self.text[it.clone()].trim())
    }

    /// One that is left empty is 0.
    pub fn number(&self, index: usize) -> Result<f64> {
        if index >= self.len() {
            return Err(format!("#{} has too few parameters", self.owner).into());
        }
        let read = match self.text(index) {
            "" => Ok(0.0),
            digits if digits.contains(['D', 'd', ' ']) => {
                number(&digits.replace(['D', 'd'], "E").replace(' ', ""))
            }
            digits => number(digits),
        };
        Ok(read.map_err(|it| format!("in #{}, {it}", self.owner))?)
    }

    pub fn numbers<const N: usize>(&self, first: usize) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        (first..)
            .zip(&mut numbers)
            .try_for_each(|(index, it)| self.number(index).map(|found| *it = found))?;
        Ok(numbers)
    }

    pub fn list(&self, first: usize, count: usize) -> Result<Vec<f64>> {
        (first..first.saturating_add(count)).map(|it| self.number(it)).collect()
    }

    pub fn point(&self, first: usize) -> Result<glam::DVec3> {
        self.numbers(first).map(Into::into)
    }

    /// The number of another entity, or a flag.
    pub fn whole(&self, index: usize) -> Result<usize> {
        let found =
            Some(self.number(index)?).filter(|it| it.fract() == 0.0 && (0.0..1e9).contains(it));
        found
            .map(|it| it as usize)
            .ok_or_else(|| format!("#{} lacks a whole number where one is due", self.owner).into())
    }

    /// The length of a list, which cannot be more than there are parameters.
    pub fn count(&self, index: usize) -> Result<usize> {
        let count = self.whole(index)?;
        if count < self.len() {
            Ok(count)
        } else {
            Err(format!("#{} has too few parameters", self.owner).into())
        }
    }
}
