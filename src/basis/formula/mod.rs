//! The language that users write bases in. `docs/formulas.md` describes it.
//!
//! | Stage | File | Result |
//! |---|---|---|
//! | Read each text | `token`, `parse` | An expression tree, with its names looked up |
//! | Take a degree, and follow every sum and recursion | `unroll`, `build` | A [`Program`]: straight-line steps, each made once |
//! | Take a span's lengths and parameters | `span` | A [`SpanProgram`], which `run` evaluates on Taylor series |
//!
//! `wgsl` writes the same steps as a shader, so names and numbers never reach one as they were typed.
//! The other files answer questions about a span: where it is not finite, its limits at the ends,
//! its rounding, and whether it is rational.

mod build;
mod error;
mod fault;
mod limit;
mod parse;
mod program;
mod rational;
mod rounding;
mod run;
mod series;
mod span;
mod token;
mod unroll;
mod wgsl;

use std::sync::Arc;

pub use self::error::FormulaError;
pub(super) use self::parse::{Expression, Head, Names, Parsed, is_free_name};
pub(super) use self::program::{Input, Program};
pub(super) use self::rounding::suit_f32;
pub(super) use self::span::SpanProgram;
pub(super) use self::unroll::{Source, Stop};
pub(super) use self::wgsl::LIBRARY;
use super::{MAX_MAGNITUDE, is_usable};

/// A formula in `t`, such as `1 - (2*t/pi)^2`.
///
/// It may use numbers, `pi`, `+ - * / ^`, functions such as `sin`, `exp` and `min`, and `if`, `sum`
/// and `product`.
///
/// ```
/// # use sinuate::Formula;
/// assert_eq!(Formula::parse("-2^2 + sum(j, 1, 3, j^2)")?.as_number(), Some(10.0));
/// assert_eq!(Formula::parse("sin(2t)").unwrap_err().place, 4..6);
/// # Ok::<(), sinuate::FormulaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: Arc<str>,
    number: Option<f64>,
}

impl Formula {
    /// The most characters in a formula.
    pub(crate) const MAX_LENGTH: usize = 2000;
    /// How deeply brackets, signs and powers may nest.
    pub(crate) const MAX_DEPTH: usize = 64;

    /// Reads a formula that has no named parameters.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        let formula = Self { text: text.into(), number: None };
        let program = formula.program([0.0, 1.0])?;
        let refused = program.numbers().find(|&(index, number)| {
            !number.is_finite() || (index == program.outputs[0] && !is_usable(number))
        });
        if let Some((index, number)) = refused {
            let message =
                format!("this is {number:?}, expected a finite number within ±{MAX_MAGNITUDE:e}");
            return Err(program.error(index, message));
        }
        Ok(Self { number: program.steps[program.outputs[0]].number(), ..formula })
    }

    /// With `t` running over an interval.
    pub(super) fn program(&self, interval: [f64; 2]) -> Result<Program, FormulaError> {
        let mut source = Source::new(interval);
        let function = source.read(&self.text, &Names::default(), &[])?;
        source.functions.push(function);
        source.unroll(0, None).map_err(|stop| stop.error)
    }

    /// The formula as it was typed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value, if it does not depend on `t`.
    pub fn as_number(&self) -> Option<f64> {
        self.number
    }
}

impl From<f64> for Formula {
    fn from(number: f64) -> Self {
        Self { text: format!("{number:?}").into(), number: Some(number) }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}
