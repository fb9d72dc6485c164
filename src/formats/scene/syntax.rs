//! From TOML or JSON text to the tree.

use std::collections::HashSet;

use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, ast};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Entry, Kind, Node, Source, Span};
use crate::formats::text::Text;
use crate::formats::{FileError, MAX_OBJECTS, MAX_POINTS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Toml,
    Json,
}

impl Syntax {
    /// No TOML document starts as a JSON object or its comments do, so the name of the file
    /// is not needed.
    pub fn of(text: &str) -> Self {
        if text.trim_start().starts_with(['{', '/']) { Self::Json } else { Self::Toml }
    }

    pub fn for_path(path: &std::path::Path) -> Self {
        let is_json = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
        if is_json { Self::Json } else { Self::Toml }
    }

    pub fn parse(self, source: &Source) -> Result<Node, FileError> {
        let error = |bytes, message| FileError::at(&source.name, &source.text, bytes, message);
        check_size(Text { name: &source.name, whole: &source.text })?;
        match self {
            Self::Toml => match DeTable::parse(&source.text) {
                Ok(table) => Ok(from_toml(
                    Spanned::new(0..0, DeValue::Table(table.into_inner())),
                    &|bytes| Span::new(0, bytes),
                )),
                Err(fault) => Err(error(
                    fault.span().unwrap_or_default(),
                    format!("invalid TOML: {}", fault.message()),
                )),
            },
            Self::Json => {
                // A comma left out between numbers must not pass for two of them.
                let options =
                    ParseOptions { allow_missing_commas: false, ..ParseOptions::default() };
                let parsed =
                    jsonc_parser::parse_to_ast(&source.text, &CollectOptions::default(), &options)
                        .map_err(|fault| {
                            error(
                                fault.range().start..fault.range().end,
                                format!("invalid JSON: {}", fault.kind()),
                            )
                        })?;
                let root = parsed
                    .value
                    .ok_or_else(|| error(0..0, "found only comments, expected a scene".into()))?;
                from_json(root).map_err(|entry| {
                    error(entry.key_span.bytes(), format!("found the key `{}` twice", entry.key))
                })
            }
        }
    }
}

/// Counts brackets and commas, since a parser needs many times the memory of its text.
fn check_size(text: Text<'_>) -> Result<(), FileError> {
    let [lists, values, tables] = [b'[', b',', b'='].map(|byte| text.count_of(byte));
    if lists > MAX_POINTS + MAX_OBJECTS
        || values > 5 * MAX_POINTS
        || tables + text.count_of(b':') > 30 * MAX_OBJECTS
    {
        let limits = format!("{MAX_POINTS} control points and {MAX_OBJECTS} objects");
        return Err(FileError::new(format!(
            "{} is too large: found {lists} lists and {values} values, expected at most {limits}",
            text.name
        )));
    }
    Ok(())
}

/// Reads the value of a setting. What is not TOML is taken as text, so it needs no quotes.
pub(super) fn parse_value(text: &str, span: Span) -> Node {
    let as_toml = |text: &str| Some(from_toml(DeValue::parse(text).ok()?, &|_| span));
    let as_number = |text: &str| Some(Node { kind: Kind::Number(text.trim().parse().ok()?), span });
    let as_list = || {
        Some(Node {
            kind: Kind::List(text.split(',').map(as_number).collect::<Option<_>>()?),
            span,
        })
    };
    let parsed = as_number(text).or_else(as_list).or_else(|| as_toml(text));
    parsed.unwrap_or_else(|| Node { kind: Kind::Text(text.into()), span })
}

fn from_toml(value: Spanned<DeValue<'_>>, place: &impl Fn(std::ops::Range<usize>) -> Span) -> Node {
    let span = place(value.span());
    let kind = match value.into_inner() {
        DeValue::String(text) => Kind::Text(text.into_owned()),
        DeValue::Boolean(flag) => Kind::Flag(flag),
        DeValue::Datetime(_) => Kind::Other("a date"),
        DeValue::Float(float) => number(float.as_str().parse().ok()),
        DeValue::Integer(integer) if integer.radix() == 10 => number(integer.as_str().parse().ok()),
        DeValue::Integer(integer) => number(
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|whole| whole as f64),
        ),
        DeValue::Array(items) => {
            Kind::List(items.into_iter().map(|item| from_toml(item, place)).collect())
        }
        DeValue::Table(table) => {
            let entry = |(key, value): (Spanned<std::borrow::Cow<'_, str>>, _)| Entry {
                key_span: place(key.span()),
                key: key.into_inner().into_owned(),
                value: from_toml(value, place),
            };
            let mut entries: Vec<_> = table.into_iter().map(entry).collect();
            entries.sort_by_key(|entry| entry.key_span.start);
            Kind::Table(entries)
        }
    };
    Node { kind, span }
}

/// Fails with an entry whose key is repeated, since either reading would lose one value.
fn from_json(value: ast::Value<'_>) -> Result<Node, Box<Entry>> {
    let span = Span::new(0, value.start()..value.end());
    let kind = match value {
        ast::Value::StringLit(text) => Kind::Text(text.value.into_owned()),
        ast::Value::NumberLit(literal) => number(literal.value.parse().ok()),
        ast::Value::BooleanLit(flag) => Kind::Flag(flag.value),
        ast::Value::NullKeyword(_) => Kind::Other("null"),
        ast::Value::Array(array) => {
            Kind::List(array.elements.into_iter().map(from_json).collect::<Result<_, _>>()?)
        }
        ast::Value::Object(object) => {
            let (mut entries, mut seen) = (Vec::new(), HashSet::new());
            for property in object.properties {
                let key_span = Span::new(0, property.name.start()..property.name.end());
                let entry = Entry {
                    key: property.name.into_string(),
                    key_span,
                    value: from_json(property.value)?,
                };
                if !seen.insert(entry.key.clone()) {
                    return Err(Box::new(entry));
                }
                entries.push(entry);
            }
            Kind::Table(entries)
        }
    };
    Ok(Node { kind, span })
}

fn number(parsed: Option<f64>) -> Kind {
    parsed.map_or(Kind::Other("a number that cannot be read"), Kind::Number)
}
