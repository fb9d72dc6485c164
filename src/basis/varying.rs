//! Shape parameters that vary within a span.

use super::span::Span;
use super::{Axis, AxisError, Formula, Jet};
use crate::numeric::minimum;

/// Each different formula adds to the shader.
pub(super) const MAX_FORMULAS: usize = 256;

/// The formulas of the one parameter that a family may let vary.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Formulas {
    pub distinct: Vec<Formula>,
    /// An index into `distinct`, for the spans that have one.
    pub by_span: Vec<Option<usize>>,
}

impl Formulas {
    /// Notes those that depend on `t`, and returns the value of each in the middle of a span.
    /// `interval` is `None` if the family takes only numbers.
    pub fn take(
        &mut self,
        name: &str,
        formulas: &[Formula],
        interval: Option<[f64; 2]>,
    ) -> Result<Vec<f64>, AxisError> {
        let mut values = Vec::new();
        for (index, formula) in formulas.iter().enumerate() {
            if let Some(number) = formula.as_number() {
                values.push(number);
                continue;
            }
            let interval =
                interval.ok_or_else(|| AxisError::Varying { name: name.into(), index })?;
            let known = self.distinct.iter().position(|known| known == formula);
            self.by_span.resize(formulas.len(), None);
            self.by_span[index] = known.or(Some(self.distinct.len()));
            if known.is_none() {
                if self.distinct.len() == MAX_FORMULAS {
                    return Err(AxisError::FormulaCount { name: name.into() });
                }
                let located = |error| AxisError::Formula { name: name.into(), index, error };
                formula.check_finite(interval, &[]).map_err(located)?;
                self.distinct.push(formula.clone());
            }
            values.push(
                formula.run(Jet::<1>::constant(interval[0].midpoint(interval[1])), &[]).value(),
            );
        }
        Ok(values)
    }
}

impl<'a> Span<'a> {
    pub fn formula(self) -> Option<&'a Formula> {
        let Formulas { distinct, by_span } = &self.axis.formulas;
        let index = self.index.checked_rem_euclid(by_span.len() as isize)?;
        Some(&distinct[by_span[index as usize]?])
    }
}

impl Axis {
    /// Whether a shape parameter depends on `t`.
    pub(crate) fn has_formulas(&self) -> bool {
        !self.formulas.distinct.is_empty()
    }

    /// Whether any of the weights come from a user's formula, which rounds more in f32.
    pub fn uses_formulas(&self) -> bool {
        self.has_formulas() || self.family().definition().is_some()
    }

    /// A value of a parameter outside its convex-hull range, if it takes one anywhere.
    pub(crate) fn value_outside_hull(&self, name: &str) -> Option<f64> {
        let [low, high] = self.hull_range(name)?;
        let [start, end] = self.family().basis().formula_interval().unwrap_or_default();
        let extremes = self.formulas.distinct.iter().flat_map(|formula| {
            let value = move |s: f64| {
                formula.run(Jet::<1>::constant(start + (end - start) * s), &[]).value()
            };
            // Rounded, since sin(2*t) is meant to reach exactly 1.
            [1.0, -1.0].map(|sign| (sign * minimum(64, |s| sign * value(s)).1 * 1e9).round() / 1e9)
        });
        extremes
            .chain(self.values(name)?.iter().copied())
            .find(|value| !(low..=high).contains(value))
    }

    /// Whether every parameter is in its convex-hull range.
    pub(crate) fn keeps_hull(&self) -> bool {
        self.parameters().all(|it| !it.is_optional && self.value_outside_hull(&it.name).is_none())
    }

    /// Something that the family allows here, but that may surprise.
    pub(crate) fn caution(&self) -> Option<String> {
        self.family().basis().caution(self)
    }
}
