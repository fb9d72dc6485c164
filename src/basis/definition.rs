//! A family of the user's own, as they state it.

use super::custom::Custom;
use super::formula::{Head, Names, Source, is_free_name};
use super::generalised::Frequency;
use super::{Family, FormulaError, Parameter, Scope, is_usable};

/// How the spans of a family of your own share control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chaining {
    /// A span shares only its last point with the next.
    Bezier,
    /// Each span starts one point further on.
    Spline,
    /// As in a spline, but the functions are not the weights. They span what each piece is made of,
    /// and the weights are the smoothest B-splines of that space.
    Space,
}

/// The values of `t` at the ends of a span.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Interval {
    /// Two numbers, which are the same in every span.
    Fixed([f64; 2]),
    /// Two formulas, which may use the shape parameters and the span's length `h`.
    Moving([String; 2]),
}

impl From<[f64; 2]> for Interval {
    fn from(ends: [f64; 2]) -> Self {
        Self::Fixed(ends)
    }
}

impl From<[&str; 2]> for Interval {
    fn from(ends: [&str; 2]) -> Self {
        Self::Moving(ends.map(String::from))
    }
}

/// The degrees that a [`Definition`] is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Degrees {
    /// The one that [`Family::define`] gives.
    pub default: usize,
    /// The lowest and the highest.
    pub range: [usize; 2],
}

/// A basis written as formulas, one for each point that a span uses. `docs/formulas.md` describes
/// the language.
///
/// ```
/// # use sinuate::{Chaining, Definition, Family};
/// let functions = ["(1-t)^2*(1-p*t)", "t*(1-t)*(2+p)", "t^2*(1-p+p*t)"];
/// let definition = Definition::new("taut", Chaining::Bezier, functions)
///     .with_parameter("p", 0.0, [-2.0, 1.0]);
/// assert_eq!(Family::define(definition)?.taps(), 3);
/// # Ok::<(), sinuate::DefinitionError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// What axes call the family.
    pub name: String,
    /// The `kind` of scene files.
    pub chaining: Chaining,
    /// The values of `t` at the ends of a span.
    pub interval: Interval,
    /// The shape parameters.
    pub parameters: Vec<Parameter>,
    /// The weights, as [formulas](super::Formula). With [degrees](Self::with_degrees), one formula in `i` for all of them.
    pub functions: Vec<String>,
    /// One line on what the family is, with its authors. It may be empty.
    pub summary: String,
    /// If an axis may choose its degree, which formulas see as `n`.
    pub(crate) degrees: Option<Degrees>,
    /// Named formulas, each after its name and any arguments, as in `B(m, j)`.
    pub defined: Vec<(String, String)>,
}

impl Definition {
    /// The most functions in a family.
    pub(crate) const MAX_FUNCTIONS: usize = Family::MAX_DEGREE + 1;
    /// The most parameters of a family.
    pub(crate) const MAX_PARAMETERS: usize = 32;
    /// The most named formulas of a family.
    pub(crate) const MAX_DEFINED: usize = 256;

    /// A family with no parameters, in which `t` runs from 0 to 1.
    pub fn new(
        name: &str,
        chaining: Chaining,
        functions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let functions = functions.into_iter().map(Into::into).collect();
        Self {
            name: name.into(),
            chaining,
            interval: Interval::Fixed([0.0, 1.0]),
            parameters: Vec::new(),
            functions,
            summary: String::new(),
            degrees: None,
            defined: Vec::new(),
        }
    }

    /// Sets the interval, from two numbers or from two formulas such as `["0", "alpha"]`.
    #[must_use]
    pub fn with_interval(self, interval: impl Into<Interval>) -> Self {
        Self { interval: interval.into(), ..self }
    }

    /// Sets the summary.
    #[must_use]
    pub fn with_summary(self, summary: &str) -> Self {
        Self { summary: summary.into(), ..self }
    }

    /// Lets an axis choose its degree.
    #[must_use]
    pub fn with_degrees(self, default: usize, range: [usize; 2]) -> Self {
        Self { degrees: Some(Degrees { default, range }), ..self }
    }

    /// Adds a named formula. It may use the others, and itself.
    #[must_use]
    pub fn with_defined(mut self, head: &str, formula: &str) -> Self {
        self.defined.push((head.into(), formula.into()));
        self
    }

    /// Adds a parameter, with the range in which it is meant to keep the weights non-negative.
    #[must_use]
    pub fn with_parameter(mut self, name: &str, default: f64, range: [f64; 2]) -> Self {
        self.parameters
            .push(Parameter { default, ..Parameter::new(name, name, Scope::Span, range) });
        self
    }

    /// Says what each value of the last parameter belongs to. Without this, it is a span.
    #[must_use]
    pub fn per(mut self, scope: Scope) -> Self {
        if let Some(last) = self.parameters.last_mut() {
            last.scope = scope;
        }
        self
    }

    fn check_counts(&self) -> Result<(), DefinitionError> {
        let found = self.functions.len();
        match self.degrees {
            None if !(2..=Self::MAX_FUNCTIONS).contains(&found) => {
                return Err(DefinitionError::FunctionCount { found });
            }
            Some(_) if found != 1 => return Err(DefinitionError::ListWithDegree { found }),
            Some(Degrees { default, range: range @ [low, high] })
                if ![1, low, default, high, Family::MAX_DEGREE].is_sorted() =>
            {
                return Err(DefinitionError::Degrees { default, range });
            }
            _ => {}
        }
        if self.parameters.len() > Self::MAX_PARAMETERS {
            return Err(DefinitionError::ParameterCount { found: self.parameters.len() });
        }
        if self.defined.len() > Self::MAX_DEFINED {
            return Err(DefinitionError::DefinedCount { found: self.defined.len() });
        }
        Ok(())
    }

    /// The heads of the named formulas, once all names and ranges are found sound.
    fn heads(&self) -> Result<Vec<Head<'_>>, DefinitionError> {
        let is_rising = |[low, high]: [f64; 2]| low < high && is_usable(low) && is_usable(high);
        if self.name.trim().is_empty() {
            return Err(DefinitionError::Name { found: self.name.clone() });
        }
        if let Interval::Fixed(found) = self.interval
            && !is_rising(found)
        {
            return Err(DefinitionError::Interval { found });
        }
        let mut names = Vec::new();
        for Parameter { name, range, .. } in &self.parameters {
            let is_key = ["family", "ends", "knots", "degree"].contains(&name.as_str());
            if is_key || !is_free_name(name) || names.contains(&name.as_str()) {
                return Err(DefinitionError::ParameterName { name: name.clone() });
            }
            if !is_rising(*range) {
                return Err(DefinitionError::Range { name: name.clone(), found: *range });
            }
            names.push(name.as_str());
        }
        let heads = self.defined.iter().map(|(text, _)| {
            let head = Head::parse(text).filter(|it| !names.contains(&it.name));
            names.extend(head.as_ref().map(|it| it.name));
            head.ok_or_else(|| DefinitionError::Head { found: text.clone() })
        });
        heads.collect()
    }

    fn parse(&self) -> Result<Source, DefinitionError> {
        self.check_counts()?;
        let heads = self.heads()?;
        let mut source = Source::new(match self.interval {
            Interval::Fixed(ends) => ends,
            // The formulas take the place of these numbers below.
            Interval::Moving(_) => [0.0, 1.0],
        });
        let names = Names { parameters: &self.parameters, defined: &heads, is_family: true };
        let fault_in = |name: &str| {
            let name = name.into();
            |error| DefinitionError::NamedFormula { name, error }
        };
        for (head, (name, text)) in heads.iter().zip(&self.defined) {
            let formula = source.read(text, &names, &head.arguments).map_err(fault_in(name))?;
            source.defined.push(formula);
        }
        if let Interval::Moving(ends) = &self.interval {
            for (end, text) in ends.iter().enumerate() {
                source.interval[end] =
                    source.read(text, &names, &[]).map_err(fault_in("interval"))?;
            }
        }
        for (index, text) in self.functions.iter().enumerate() {
            let formula = source.read(text, &names, &[]);
            source
                .functions
                .push(formula.map_err(|error| DefinitionError::Formula { index, error })?);
        }
        Ok(source)
    }
}

impl Family {
    /// A family of your own. An axis of it is refused if, with that axis's knots and parameters, the
    /// weights are not finite or do not sum to 1.
    pub fn define(definition: Definition) -> Result<Self, DefinitionError> {
        Self::define_with(definition, None)
    }

    pub(super) fn define_with(
        definition: Definition,
        frequency: Option<Frequency>,
    ) -> Result<Self, DefinitionError> {
        let source = definition.parse()?;
        Custom::new(definition, source, frequency)
            .map(Self::new)
            .map_err(|stop| DefinitionError::Formula { index: stop.function, error: stop.error })
    }
}

/// Why a [`Definition`] does not make a family.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum DefinitionError {
    #[error("found the name {found:?}, expected one that is not blank")]
    Name { found: String },
    #[error(
        "found {found} functions, expected 2 to {}, or one in i and a `degree`",
        Definition::MAX_FUNCTIONS
    )]
    FunctionCount { found: usize },
    #[error(
        "found a degree and {found} functions, expected one formula in i that serves every degree"
    )]
    ListWithDegree { found: usize },
    #[error(
        "found the degree {default} in {range:?}, expected a range from 1 to {} at most that holds it",
        Family::MAX_DEGREE
    )]
    Degrees { default: usize, range: [usize; 2] },
    #[error("found {found} definitions, expected at most {}", Definition::MAX_DEFINED)]
    DefinedCount { found: usize },
    #[error(
        "found {found:?}, expected a name that has no other meaning, perhaps with arguments, as in B(m, j)"
    )]
    Head { found: String },
    #[error("in `{name}`: {error}")]
    NamedFormula {
        name: String,
        #[source]
        error: FormulaError,
    },
    #[error("found {found} parameters, expected at most {}", Definition::MAX_PARAMETERS)]
    ParameterCount { found: usize },
    #[error("found the interval {found:?}, expected a start below its end")]
    Interval { found: [f64; 2] },
    #[error("found the parameter {name:?}, expected letters and digits that have no other meaning")]
    ParameterName { name: String },
    #[error("found the range {found:?} for `{name}`, expected a start below its end")]
    Range { name: String, found: [f64; 2] },
    #[error("function {}: {error}", index + 1)]
    Formula {
        index: usize,
        #[source]
        error: FormulaError,
    },
}

#[cfg(feature = "interface")]
impl DefinitionError {
    /// The formula that is at fault, if one is.
    pub(crate) fn formula(&self) -> Option<&FormulaError> {
        match self {
            Self::Formula { error, .. } | Self::NamedFormula { error, .. } => Some(error),
            _ => None,
        }
    }
}
