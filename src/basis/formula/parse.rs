//! From tokens to steps, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | name | function "(" sum ")" | "(" sum ")"
//! ```

use std::f64::consts::PI;
use std::ops::Range;

use super::token::{Token, tokens};
use super::{Formula, FormulaError, Function, Operation, Step};
use crate::basis::{Jet, MAX_MAGNITUDE, is_usable};
use crate::suggest::expected_one_of;

/// The index of the step that holds a value.
type Parsed = Result<usize, FormulaError>;

struct Parser<'a> {
    text: &'a str,
    names: &'a [&'a str],
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    depth: usize,
    steps: Vec<Step>,
}

pub(super) fn steps(text: &str, names: &[&str]) -> Result<Vec<Step>, FormulaError> {
    let mut parser =
        Parser { text, names, tokens: tokens(text)?, next: 0, depth: 0, steps: Vec::new() };
    parser.sum()?;
    match parser.peek() {
        Token::End => Ok(parser.steps),
        _ => Err(parser.error(parser.place(), "found a `)` that closes nothing")),
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn place(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    /// Takes the next token if it is one of these signs.
    fn take(&mut self, signs: &str) -> Option<char> {
        let Token::Sign(sign) = self.peek() else { return None };
        self.next += usize::from(signs.contains(sign));
        signs.contains(sign).then_some(sign)
    }

    fn error(&self, place: Range<usize>, message: impl Into<String>) -> FormulaError {
        FormulaError::new(self.text, place, message)
    }

    /// Adds a step for the text from `start` to the last token taken. An operation on plain
    /// numbers becomes its result.
    fn push(&mut self, start: usize, mut operation: Operation) -> Parsed {
        let place = start..self.tokens[self.next - 1].1.end;
        let number = |index: usize| match self.steps[index].operation {
            Operation::Number(number) => Some(number),
            _ => None,
        };
        let is_leaf = matches!(operation, Operation::Variable | Operation::Parameter(_));
        if !is_leaf && operation.operands().all(|index| number(index).is_some()) {
            let value = |index| Jet::<1>::constant(number(index).unwrap_or_default());
            let result = operation.apply(value, Jet::ZERO, &[]).value();
            if !is_usable(result) {
                let message = format!(
                    "this is {result:?}, expected a finite number within ±{MAX_MAGNITUDE:e}"
                );
                return Err(self.error(place, message));
            }
            operation = Operation::Number(result);
        }
        let varies = matches!(operation, Operation::Variable)
            || operation.operands().any(|it| self.steps[it].varies);
        self.steps.push(Step { operation, place, varies });
        Ok(self.steps.len() - 1)
    }

    fn sum(&mut self) -> Parsed {
        let (start, mut left) = (self.place().start, self.product()?);
        while let Some(sign) = self.take("+-") {
            let operation = if sign == '+' { Operation::Add } else { Operation::Subtract };
            let right = self.product()?;
            left = self.push(start, operation(left, right))?;
        }
        Ok(left)
    }

    fn product(&mut self) -> Parsed {
        let (start, mut left) = (self.place().start, self.signed()?);
        while let Some(sign) = self.take("*/") {
            let mut right = self.signed()?;
            if sign == '/' {
                right = self.push(start, Operation::Call(Function::Reciprocal, right))?;
            }
            left = self.push(start, Operation::Multiply(left, right))?;
        }
        if matches!(self.peek(), Token::Number(_) | Token::Name(_) | Token::Sign('(')) {
            let [before, after] =
                [self.next - 1, self.next].map(|index| self.tokens[index].1.clone());
            let [a, b] = [before.clone(), after.clone()].map(|place| &self.text[place]);
            let message = format!("found no sign between `{a}` and `{b}`; did you mean `{a}*{b}`?");
            return Err(self.error(before.start..after.end, message));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed {
        if self.depth > Formula::MAX_DEPTH {
            return Err(self.error(
                self.place(),
                format!("this is nested more than {} deep", Formula::MAX_DEPTH),
            ));
        }
        self.depth += 1;
        let start = self.place().start;
        let value = match self.take("+-") {
            Some('+') => self.signed(),
            Some(_) => self
                .signed()
                .and_then(|it| self.push(start, Operation::Call(Function::Negative, it))),
            None => match (self.atom()?, self.take("^")) {
                (base, Some(_)) => {
                    self.signed().and_then(|exponent| self.power(start, base, exponent))
                }
                (atom, None) => Ok(atom),
            },
        };
        self.depth -= 1;
        value
    }

    fn power(&mut self, start: usize, base: usize, exponent: usize) -> Parsed {
        if self.steps[exponent].varies {
            let logarithm = self.push(start, Operation::Call(Function::Ln, base))?;
            let product = self.push(start, Operation::Multiply(exponent, logarithm))?;
            return self.push(start, Operation::Call(Function::Exp, product));
        }
        match self.steps[exponent].operation {
            Operation::Number(whole @ 2.0..=32.0) if whole.fract() == 0.0 => {
                self.multiplied(start, base, whole as u32)
            }
            _ => self.push(start, Operation::Power(base, exponent)),
        }
    }

    /// A power by repeated squaring, which rounds less than a logarithm does.
    fn multiplied(&mut self, start: usize, base: usize, exponent: u32) -> Parsed {
        if exponent == 1 {
            return Ok(base);
        }
        let root = self.multiplied(start, base, exponent / 2)?;
        let square = self.push(start, Operation::Multiply(root, root))?;
        if exponent % 2 == 1 {
            self.push(start, Operation::Multiply(square, base))
        } else {
            Ok(square)
        }
    }

    fn atom(&mut self) -> Parsed {
        let (token, place) = (self.peek(), self.place());
        let unexpected = |found: &str| format!("found {found}, expected a number, a name or `(`");
        match token {
            Token::Sign('(') => self.bracketed(),
            Token::Sign(sign) => Err(self.error(place, unexpected(&format!("`{sign}`")))),
            Token::End => Err(self.error(place, unexpected("the end of the formula"))),
            Token::Number(number) => {
                self.next += 1;
                self.push(place.start, Operation::Number(number))
            }
            Token::Name(name) => {
                self.next += 1;
                let operation = self.named(name, place.clone())?;
                self.push(place.start, operation)
            }
        }
    }

    fn named(&mut self, name: &str, place: Range<usize>) -> Result<Operation, FormulaError> {
        let function = Function::NAMED.iter().find(|(known, _)| *known == name);
        match (name, function, self.names.iter().position(|known| *known == name)) {
            ("t", ..) => Ok(Operation::Variable),
            ("pi" | "π", ..) => Ok(Operation::Number(PI)),
            (.., Some(slot)) => Ok(Operation::Parameter(slot)),
            (_, Some(&(_, function)), _) if self.peek() == Token::Sign('(') => {
                Ok(Operation::Call(function, self.bracketed()?))
            }
            (_, Some(_), _) => Err(self.error(
                place,
                format!("found no `(` after `{name}`, expected a call such as {name}(t)"),
            )),
            ("log", ..) => Err(self.error(place, "unknown name `log`; did you mean `ln`?")),
            _ => {
                let known = self
                    .names
                    .iter()
                    .copied()
                    .chain(["t", "pi"])
                    .chain(Function::NAMED.map(|(name, _)| name));
                Err(self.error(
                    place,
                    format!("unknown name `{name}`; {}", expected_one_of(name, known)),
                ))
            }
        }
    }

    fn bracketed(&mut self) -> Parsed {
        let opening = self.place();
        self.next += 1;
        let value = self.sum()?;
        self.take(")")
            .map(|_| value)
            .ok_or_else(|| self.error(opening, "found a `(` that is never closed"))
    }
}
