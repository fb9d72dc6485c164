//! The exchange structure of ISO 10303-21: numbered entities, each with a name and nested values.

use rustc_hash::FxHashMap;

use crate::formats::text::Text;
use crate::formats::{FileError, memory};

/// Bytes of the text, or indices of tokens.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span(u32, u32);

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Token {
    /// `$`, `*`, `.UNSET.`, or binary data, which nothing here needs.
    Unset,
    Number(f64),
    Reference(u64),
    /// Between its quotes.
    Text(Span),
    /// Between its dots.
    Word(Span),
    List(Span),
    /// A name, and its values.
    Record(Span, Span),
}

pub(super) struct Definition {
    pub number: u64,
    pub start: u32,
    /// One for a simple entity, and one for each of its types if it is complex.
    pub records: Span,
}

pub(super) struct Exchange<'a> {
    pub text: Text<'a>,
    pub tokens: Vec<Token>,
    pub definitions: Vec<Definition>,
    pub by_number: FxHashMap<u64, u32>,
}

struct Parser<'a> {
    file: Exchange<'a>,
    at: usize,
    /// The items of the lists that are not yet closed.
    pending: Vec<Token>,
}

type Result<T> = std::result::Result<T, Box<FileError>>;

impl<'a> Exchange<'a> {
    pub fn parse(text: Text<'a>) -> std::result::Result<Self, FileError> {
        /// Its token, with room for the list to grow, and its share of the shapes.
        const BYTES_A_VALUE: usize = 100;

        memory::check_room(text.name, BYTES_A_VALUE * text.count_of(b','), "split the model")?;
        let file = Self {
            text,
            tokens: Vec::new(),
            definitions: Vec::new(),
            by_number: FxHashMap::default(),
        };
        let mut parser = Parser { file, at: 0, pending: Vec::new() };
        parser.statements().map_err(|error| *error)?;
        Ok(parser.file)
    }
}

impl Parser<'_> {
    fn statements(&mut self) -> Result<()> {
        loop {
            if self.peek() == Some(b'#') {
                self.definition()?;
            } else {
                let name = self.take_while(|it| it.is_ascii_alphanumeric() || b"_-".contains(&it));
                match &self.file.text.whole[name.range()] {
                    "" => return Err(self.unexpected("an entity such as #1=…")),
                    "END-ISO-10303-21" => return Ok(()),
                    "ANCHOR" | "REFERENCE" => self.skip_past("ENDSEC")?,
                    _ if self.peek() == Some(b'(') => _ = self.list(0)?,
                    _ => {}
                }
            }
            self.expect(b';')?;
        }
    }

    fn definition(&mut self) -> Result<()> {
        let (start, number) = (self.at, self.reference()?);
        self.expect(b'=')?;
        let is_complex = self.peek() == Some(b'(');
        self.at += usize::from(is_complex);
        while self.pending.is_empty() || (is_complex && self.peek() != Some(b')')) {
            let record = self.record(0)?;
            self.pending.push(record);
        }
        self.at += usize::from(is_complex);
        let records = self.close(0);
        if self.file.by_number.insert(number, self.file.definitions.len() as u32).is_some() {
            return Err(self.error(start, format!("found a second entity #{number}")));
        }
        self.file.definitions.push(Definition { number, start: start as u32, records });
        Ok(())
    }

    fn record(&mut self, depth: usize) -> Result<Token> {
        if !self.peek().is_some_and(|it| it.is_ascii_alphabetic() || it == b'!') {
            return Err(self.unexpected(if depth == 0 {
                "the name of an entity"
            } else {
                "a value"
            }));
        }
        let name = self.take_while(|it| it.is_ascii_alphanumeric() || b"_!".contains(&it));
        Ok(Token::Record(name, self.list(depth)?))
    }

    fn list(&mut self, depth: usize) -> Result<Span> {
        const DEEPEST: usize = 32;

        if depth > DEEPEST {
            return Err(self.error(self.at, format!("found lists nested over {DEEPEST} deep")));
        }
        self.expect(b'(')?;
        let first = self.pending.len();
        while self.peek() != Some(b')') {
            if self.pending.len() > first {
                self.expect(b',')?;
            }
            let value = self.value(depth + 1)?;
            self.pending.push(value);
        }
        self.at += 1;
        Ok(self.close(first))
    }

    fn close(&mut self, first: usize) -> Span {
        let start = self.file.tokens.len() as u32;
        self.file.tokens.extend(self.pending.drain(first..));
        Span(start, self.file.tokens.len() as u32)
    }

    fn value(&mut self, depth: usize) -> Result<Token> {
        Ok(match self.peek() {
            Some(b'#') => Token::Reference(self.reference()?),
            Some(b'(') => Token::List(self.list(depth)?),
            Some(b'\'') => Token::Text(self.string()?),
            Some(b'.') if !self.bytes().get(self.at + 1).is_some_and(u8::is_ascii_digit) => {
                self.at += 1;
                let word = self.take_while(|it| it.is_ascii_alphanumeric() || it == b'_');
                self.expect(b'.')?;
                // Some writers spell out an enumeration that is not set.
                match &self.file.text.whole[word.range()] {
                    "UNSET" | "" => Token::Unset,
                    _ => Token::Word(word),
                }
            }
            Some(b'0'..=b'9' | b'-' | b'+' | b'.') => {
                let digits = self.take_while(|it| it.is_ascii_digit() || b"+-.Ee".contains(&it));
                let number = self.file.text.whole[digits.range()].parse();
                Token::Number(
                    number.map_err(|_| {
                        self.error(digits.range().start, "found a malformed number")
                    })?,
                )
            }
            Some(sign @ (b'$' | b'*' | b'"')) => {
                self.at += 1;
                if sign == b'"' {
                    self.skip_past("\"")?;
                }
                Token::Unset
            }
            // Some writers leave out a value that is not set.
            Some(b',' | b')') => Token::Unset,
            _ => self.record(depth)?,
        })
    }

    fn reference(&mut self) -> Result<u64> {
        self.at += 1;
        let digits = self.take_while(|it| it.is_ascii_digit());
        self.file.text.whole[digits.range()]
            .parse()
            .map_err(|_| self.unexpected("an entity's number"))
    }

    /// A quote within is doubled. Some writers forget that, so only one before a separator ends it.
    fn string(&mut self) -> Result<Span> {
        self.at += 1;
        let start = self.at as u32;
        loop {
            self.skip_past("'")?;
            let end = self.at as u32 - 1;
            if self.bytes().get(self.at) == Some(&b'\'') {
                self.at += 1;
            } else if matches!(self.peek(), Some(b',' | b')') | None) {
                return Ok(Span(start, end));
            }
        }
    }

    fn bytes(&self) -> &[u8] {
        self.file.text.whole.as_bytes()
    }

    /// The next byte that is no blank and in no comment.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes().get(self.at)? {
                ..=b' ' => self.at += 1,
                b'/' if self.bytes().get(self.at + 1) == Some(&b'*') => {
                    self.at += 2;
                    self.skip_past("*/").ok()?;
                }
                byte => return Some(byte),
            }
        }
    }

    fn take_while(&mut self, is_part: impl Fn(u8) -> bool) -> Span {
        let start = self.at;
        self.at += self.bytes()[start..].iter().take_while(|&&it| is_part(it)).count();
        Span(start as u32, self.at as u32)
    }

    fn skip_past(&mut self, end: &str) -> Result<()> {
        let rest = &self.bytes()[self.at..];
        let found = rest
            .windows(end.len())
            .position(|it| it[0] == end.as_bytes()[0] && it == end.as_bytes());
        self.at += found.map_or(rest.len(), |it| it + end.len());
        found.map(drop).ok_or_else(|| self.unexpected(end))
    }

    fn expect(&mut self, wanted: u8) -> Result<()> {
        if self.peek() != Some(wanted) {
            return Err(self.unexpected(&format!("`{}`", char::from(wanted))));
        }
        self.at += 1;
        Ok(())
    }

    fn unexpected(&self, expected: &str) -> Box<FileError> {
        let whole = self.file.text.whole;
        match whole[whole.floor_char_boundary(self.at)..].chars().next() {
            Some(found) if whole[whole.floor_char_boundary(self.at)..].contains(';') => {
                self.error(self.at, format!("found {found:?}, expected {expected}"))
            }
            _ => self.error(
                whole.trim_end().len().saturating_sub(1),
                "the file is cut off: it ends before END-ISO-10303-21",
            ),
        }
    }

    fn error(&self, at: usize, message: impl Into<String>) -> Box<FileError> {
        FileError::at(self.file.text.name, self.file.text.whole, at..at + 1, message).into()
    }
}
