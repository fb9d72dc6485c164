//! Typed access to entities and their values, with faults that name the entity.

use std::fmt;

use super::strings::unescaped;
use super::syntax::{Exchange, Token};
use crate::basis::is_usable;
use crate::formats::FileError;
use crate::formats::cad::{DEEPEST, Fault, Result};

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    file: &'a Exchange<'a>,
    /// Its rank in the file.
    pub index: usize,
}

/// A value, or a list of them, in an entity.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    owner: Entity<'a>,
    token: Token,
}

impl Exchange<'_> {
    pub fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        (0..self.definitions.len()).map(|index| Entity { file: self, index })
    }

    /// The entities whose first type is this one.
    pub fn of_kind(&self, kind: &'static str) -> impl Iterator<Item = Entity<'_>> {
        self.entities().filter(move |entity| entity.kind() == kind)
    }
}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.file.definitions[self.index].number)
    }
}

impl<'a> Entity<'a> {
    /// Each of its types, with the values that this adds.
    pub fn records(self) -> impl Iterator<Item = (&'a str, Value<'a>)> + Clone {
        let tokens = &self.file.tokens[self.file.definitions[self.index].records.range()];
        tokens.iter().filter_map(move |token| {
            let &Token::Record(name, values) = token else { return None };
            Some((
                &self.file.text.whole[name.range()],
                Value { owner: self, token: Token::List(values) },
            ))
        })
    }

    /// Its first type, which is the only one of a simple entity, and the values of that.
    pub fn simple(self) -> (&'a str, Value<'a>) {
        self.records().next().unwrap_or(("", Value { owner: self, token: Token::Unset }))
    }

    pub fn kind(self) -> &'a str {
        self.simple().0
    }

    pub fn field(self, index: usize) -> Value<'a> {
        self.simple().1.at(index)
    }

    pub fn record(self, name: &str) -> Option<Value<'a>> {
        self.records().find(|it| it.0 == name).map(|it| it.1)
    }

    pub fn is_complex(self) -> bool {
        self.records().nth(1).is_some()
    }

    /// Its values, if it is of this type.
    pub fn expect(self, name: &str) -> Result<Value<'a>> {
        self.record(name).ok_or_else(|| self.is_not(name))
    }

    pub fn is_not(self, expected: &str) -> Fault {
        let kind: String = self.kind().chars().take(60).collect();
        format!("{self} is of the type {kind}, expected {expected}").into()
    }

    /// The depth of what it refers to, when it is at this one.
    pub fn below(self, depth: usize) -> Result<usize> {
        if depth < DEEPEST {
            Ok(depth + 1)
        } else {
            Err(self.fatal(format!("{self} is part of a circular reference")))
        }
    }

    pub fn fatal(self, message: String) -> Fault {
        let (text, start) = (self.file.text, self.file.definitions[self.index].start as usize);
        FileError::at(text.name, text.whole, start..start + self.to_string().len(), message).into()
    }
}

impl<'a> Value<'a> {
    fn tokens(self) -> &'a [Token] {
        match self.token {
            Token::List(items) | Token::Record(_, items) => &self.owner.file.tokens[items.range()],
            _ => &[],
        }
    }

    /// An item of a list. One that is not there is unset.
    pub fn at(self, index: usize) -> Self {
        Self { token: self.tokens().get(index).copied().unwrap_or(Token::Unset), ..self }
    }

    pub fn items(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        self.tokens().iter().map(move |&token| Self { token, ..self })
    }

    pub fn is_set(self) -> bool {
        !matches!(self.token, Token::Unset)
    }

    pub fn is_reference(self) -> bool {
        matches!(self.token, Token::Reference(_))
    }

    fn lacks(self, expected: &str) -> Fault {
        format!("{} lacks {expected} where one is due", self.owner).into()
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let Token::Reference(number) = self.token else { return Err(self.lacks("a reference")) };
        let Some(&index) = self.owner.file.by_number.get(&number) else {
            let owner = self.owner;
            return Err(
                owner.fatal(format!("{owner} refers to #{number}, which the file does not have"))
            );
        };
        if index as usize == self.owner.index {
            return Err(self
                .owner
                .fatal(format!("#{number} refers to itself, which is a circular reference")));
        }
        Ok(Entity { index: index as usize, ..self.owner })
    }

    pub fn entities(self) -> Result<Vec<Entity<'a>>> {
        self.items().map(Self::entity).collect()
    }

    /// It may be wrapped in its type, as in `LENGTH_MEASURE(25.4)`.
    pub fn number(self) -> Result<f64> {
        match self.token {
            Token::Number(number) if is_usable(number) => Ok(number),
            Token::Record(..) => self.at(0).number(),
            _ => Err(self.lacks("a finite number")),
        }
    }

    pub fn numbers(self) -> Result<Vec<f64>> {
        self.items().map(Self::number).collect()
    }

    pub fn count(self) -> Result<usize> {
        let number = self.number().ok().filter(|it| *it >= 0.0 && it.fract() == 0.0);
        number.map(|it| it as usize).ok_or_else(|| self.lacks("a whole number"))
    }

    pub fn word(self) -> &'a str {
        if let Token::Word(word) = self.token {
            &self.owner.file.text.whole[word.range()]
        } else {
            ""
        }
    }

    /// A sense that is unknown or not set is taken to agree, which changes nothing.
    pub fn flag(self) -> Result<bool> {
        match self.word() {
            "T" | "TRUE" | "U" | "UNKNOWN" => Ok(true),
            "F" | "FALSE" => Ok(false),
            _ if !self.is_set() => Ok(true),
            _ => Err(self.lacks("a .T. or .F.")),
        }
    }

    /// Empty if it is no text.
    pub fn text(self) -> String {
        let Token::Text(text) = self.token else { return String::new() };
        unescaped(&self.owner.file.text.whole[text.range()]).trim().into()
    }
}
