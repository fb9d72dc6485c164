//! The text of a family in the formula editor.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::viewer::keyword;
use crate::{
    AxisError, Chaining, Definition, Family, Formula, FormulaError, Interval, Scope, ShapeError,
};

/// A [`Definition`] as it is typed, with its interval as text, and perhaps with empty rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct FamilyText {
    pub name: String,
    summary: String,
    #[serde(with = "keyword")]
    pub chaining: Chaining,
    pub interval: [String; 2],
    /// The lowest and the highest degree, if one formula serves them all.
    pub degrees: Option<[usize; 2]>,
    pub usual_degree: usize,
    pub functions: Vec<String>,
    pub defined: Vec<(String, String)>,
    pub parameters: Vec<ParameterRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct ParameterRow {
    pub name: String,
    pub symbol: String,
    #[serde(with = "keyword")]
    pub scope: Scope,
    pub default: f64,
    pub range: [f64; 2],
}

impl Default for ParameterRow {
    fn default() -> Self {
        let (name, symbol) = Default::default();
        Self { name, symbol, scope: Scope::Span, default: 0.0, range: [-1.0, 1.0] }
    }
}

/// Why the scene cannot take a text.
#[derive(Clone, Debug)]
pub(in crate::viewer) enum Fault {
    InFormula(FormulaError),
    Elsewhere(String),
}

impl From<ShapeError> for Fault {
    fn from(error: ShapeError) -> Self {
        match error {
            ShapeError::Axis { error: AxisError::Function { error, .. }, .. } => {
                Self::InFormula(error)
            }
            other => Self::Elsewhere(other.to_string()),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::InFormula(error) => out.write_str(&error.message),
            Self::Elsewhere(message) => out.write_str(message),
        }
    }
}

impl FamilyText {
    /// Returns `None` for a family that is not written in formulas.
    pub fn of(family: &Family) -> Option<Self> {
        let definition = family.definition()?.clone();
        let interval = match definition.interval {
            Interval::Moving(ends) => ends,
            Interval::Fixed(ends) => ends.map(|end| match end {
                FRAC_PI_2 => "pi/2".into(),
                PI => "pi".into(),
                _ => end.to_string(),
            }),
        };
        let parameters = definition.parameters.into_iter().map(|parameter| ParameterRow {
            name: parameter.name,
            symbol: parameter.symbol,
            scope: parameter.scope,
            default: parameter.default,
            range: parameter.range,
        });
        Some(Self {
            name: definition.name,
            summary: definition.summary,
            chaining: definition.chaining,
            interval,
            degrees: definition.degrees.map(|degrees| degrees.range),
            usual_degree: definition.degrees.map_or(0, |degrees| degrees.default),
            functions: definition.functions,
            defined: definition.defined,
            parameters: parameters.collect(),
        })
    }

    pub(super) fn family(&self) -> Result<Family, Fault> {
        let mut definition =
            Definition::new(&self.name, self.chaining, &self.functions).with_summary(&self.summary);
        let [start, end] = &self.interval;
        definition = match [start, end].map(|end| Formula::parse(end).ok()?.as_number()) {
            [Some(start), Some(end)] => definition.with_interval([start, end]),
            _ => definition.with_interval([start.as_str(), end.as_str()]),
        };
        if let Some(range @ [low, high]) = self.degrees {
            definition = definition.with_degrees(self.usual_degree.max(low).min(high), range);
        }
        // A row that was just added has nothing in it yet.
        for (head, formula) in
            self.defined.iter().filter(|(head, formula)| !head.is_empty() || !formula.is_empty())
        {
            definition = definition.with_defined(head, formula);
        }
        for row in self.parameters.iter().filter(|row| !row.symbol.is_empty()) {
            if row.name.is_empty() {
                return Err(Fault::Elsewhere("a parameter needs a name".into()));
            }
            definition =
                definition.with_parameter(&row.name, row.default, row.range).per(row.scope);
            definition
                .parameters
                .last_mut()
                .into_iter()
                .for_each(|new| new.symbol.clone_from(&row.symbol));
        }
        Family::define(definition).map_err(|error| match error.formula() {
            Some(in_formula) => Fault::InFormula(in_formula.clone()),
            None => Fault::Elsewhere(error.to_string()),
        })
    }

    /// Turns a list of functions into one formula for any degree or back, and keeps what was typed.
    pub fn toggle_degrees(&mut self) {
        let functions = std::mem::take(&mut self.functions);
        if self.degrees.take().is_some() {
            self.functions = vec![functions.concat(); self.usual_degree + 1];
            self.usual_degree = 0;
            return;
        }
        self.usual_degree = functions.len().saturating_sub(1).max(1);
        self.degrees = Some([1, Family::MAX_DEGREE]);
        let mut cases = functions.into_iter().enumerate().rev();
        let (_, last) = cases.next().unwrap_or_default();
        let choose = |rest: String, (index, text): (usize, String)| match text == rest {
            true => rest,
            false => format!("if(i == {index}, {text}, {rest})"),
        };
        self.functions = vec![cases.fold(last, choose)];
    }
}
