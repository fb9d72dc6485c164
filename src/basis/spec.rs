//! An axis as its author states it, before it meets control points.

use std::collections::BTreeMap;

use super::{Family, Formula};

/// How an axis behaves at the ends of its domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ends {
    /// The shape starts at its first control point and stops at its last.
    #[default]
    Clamped,
    /// The control points form a loop.
    Closed,
    /// Spans stay equal to the ends, so the shape stops short of its outer control points.
    Free,
}

/// The setting of one shape parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// One number for the whole axis.
    Number(f64),
    /// One number for each span or edge, as the parameter's [`Scope`](super::Scope) says.
    List(Vec<f64>),
    /// One formula for the whole axis. Only `han-quadratic` lets it depend on `t`.
    Formula(Formula),
    /// A formula for each span or edge.
    Formulas(Vec<Formula>),
}

impl Value {
    /// A list of numbers, unless one of the terms was typed as a formula.
    pub(crate) fn simplest(terms: Vec<Formula>) -> Self {
        let numbers = terms.iter().map(|term| term.as_number().filter(|&it| *term == it.into()));
        numbers.collect::<Option<_>>().map_or(Self::Formulas(terms), Self::List)
    }

    /// Lets the first value of a list serve the whole axis.
    pub(crate) fn keep_first(&mut self) {
        match self {
            Self::List(list) => *self = Self::Number(list[0]),
            Self::Formulas(list) => *self = Self::Formula(list[0].clone()),
            _ => {}
        }
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<Vec<Formula>> for Value {
    fn from(list: Vec<Formula>) -> Self {
        Self::Formulas(list)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Vec<f64>> for Value {
    fn from(list: Vec<f64>) -> Self {
        Self::List(list)
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(list: [f64; N]) -> Self {
        Self::List(list.into())
    }
}

/// A family with its ends, knots and shape parameters.
///
/// It is checked when it becomes an [`Axis`](super::Axis), since the right counts depend on
/// the number of control points.
///
/// ```
/// # use sinuate::{AxisSpec, Ends, Family};
/// let qct = Family::named("qct").unwrap();
/// let spec = AxisSpec::new(qct).with_ends(Ends::Closed).with("alpha", 0.3);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AxisSpec {
    /// The kind of basis.
    pub family: Family,
    /// With `knots`, this only tells closed from open.
    pub ends: Ends,
    /// Taken as given. Without them, spans are equal and the domain is [0, 1].
    pub knots: Option<Vec<f64>>,
    /// Shape parameters by name. Those left out have their defaults.
    pub parameters: BTreeMap<String, Value>,
}

impl AxisSpec {
    /// Clamped ends, equal spans and default parameters.
    pub fn new(family: Family) -> Self {
        Self { family, ends: Ends::default(), knots: None, parameters: BTreeMap::new() }
    }

    /// Whether the shape passes through its control points.
    pub(crate) fn interpolates(&self) -> bool {
        self.family.basis().interpolates(self)
    }

    /// Sets the ends.
    #[must_use]
    pub fn with_ends(self, ends: Ends) -> Self {
        Self { ends, ..self }
    }

    /// Sets the knots: points + taps of them on an open axis, points + 1 on a closed one.
    #[must_use]
    pub fn with_knots(self, knots: impl Into<Vec<f64>>) -> Self {
        Self { knots: Some(knots.into()), ..self }
    }

    /// Sets a shape parameter.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.parameters.insert(name.into(), value.into());
        self
    }
}
