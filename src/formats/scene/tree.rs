//! What TOML and JSON have in common: values that know where they were written.

use std::ops::Range;
use std::sync::Arc;

/// A file, or one setting from the command line.
#[derive(Clone, Debug)]
pub(in crate::formats) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn settings(settings: &[String]) -> Vec<Self> {
        settings.iter().map(|text| Self { name: "--set".into(), text: text.clone() }).collect()
    }
}

/// Bytes of a source. The file is source 0.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::formats) struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(source: usize, bytes: Range<usize>) -> Self {
        Self { source: source as u32, start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_setting(self) -> bool {
        self.source > 0
    }
}

#[derive(Clone, Debug)]
pub(in crate::formats) struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::formats) enum Kind {
    Number(f64),
    Flag(bool),
    Text(Box<str>),
    /// Shared, so that a copy of the tree for a setting to change copies no control points.
    List(Arc<[Node]>),
    Table(Vec<Entry>),
    /// Something that no key of a scene takes, by its name.
    Other(&'static str),
}

#[derive(Clone, Debug)]
pub(in crate::formats) struct Entry {
    pub key: String,
    pub key_span: Span,
    pub value: Node,
}

impl Node {
    pub fn entries(&self) -> &[Entry] {
        if let Kind::Table(entries) = &self.kind { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.key == key).map(|entry| &entry.value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        let Kind::Table(entries) = &mut self.kind else { return None };
        entries.iter_mut().find(|entry| entry.key == key).map(|entry| &mut entry.value)
    }

    /// Replaces the value of a table's key, or adds it.
    pub fn set(&mut self, key: &str, value: Self) {
        if let Some(old) = self.get_mut(key) {
            *old = value;
        } else if let Kind::Table(entries) = &mut self.kind {
            entries.push(Entry { key: key.into(), key_span: value.span, value });
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Kind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// The items of a list. Anything else stands for a list of itself.
    pub fn items(&self) -> &[Self] {
        if let Kind::List(items) = &self.kind { items } else { std::slice::from_ref(self) }
    }

    pub fn items_mut(&mut self) -> &mut [Self] {
        match self {
            Self { kind: Kind::List(items), .. } => Arc::make_mut(items),
            other => std::slice::from_mut(other),
        }
    }

    /// The item at an index, or the node itself if it has no such item.
    pub fn item(&self, index: usize) -> &Self {
        self.items().get(index).unwrap_or(self)
    }

    /// What to call the value after "found".
    pub fn describe(&self) -> String {
        match &self.kind {
            Kind::Number(number) => format!("the number {number}"),
            Kind::Flag(flag) => format!("`{flag}`"),
            Kind::Text(text) => format!("the text {:?}", text.chars().take(40).collect::<String>()),
            Kind::List(items) => format!("a list of {}", items.len()),
            Kind::Table(_) => "a table".into(),
            Kind::Other(name) => (*name).into(),
        }
    }
}

/// Where a value was written is no part of it.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.value == other.value
    }
}

/// Nodes that no text holds yet.
impl Node {
    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Kind::List(items.into_iter().map(Into::into).collect()).into()
    }

    /// A table of those entries that have a value.
    pub fn table<'a>(entries: impl IntoIterator<Item = (&'a str, Option<Self>)>) -> Self {
        let entry = |(key, value): (&str, Option<Self>)| {
            Some(Entry { key: key.into(), key_span: Span::default(), value: value? })
        };
        Kind::Table(entries.into_iter().filter_map(entry).collect()).into()
    }
}

impl Kind {
    /// `None` stands for digits that did not parse.
    pub fn number(parsed: Option<f64>) -> Self {
        parsed.map_or(Self::Other("a number that cannot be read"), Self::Number)
    }
}

impl From<Kind> for Node {
    fn from(kind: Kind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl From<f64> for Node {
    fn from(number: f64) -> Self {
        Kind::Number(number).into()
    }
}

impl From<bool> for Node {
    fn from(flag: bool) -> Self {
        Kind::Flag(flag).into()
    }
}

impl From<&str> for Node {
    fn from(text: &str) -> Self {
        Kind::Text(text.into()).into()
    }
}
