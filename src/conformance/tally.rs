//! The worst errors of each family.

use std::collections::BTreeMap;
use std::fmt;

use crate::{Axis, Deviation, Grid, Shape};

/// Samples on both sides of every knot, and between them.
pub(crate) fn grid(shape: &Shape) -> Grid {
    Grid::on_knots(shape, if shape.v().is_some() { 37 } else { 251 })
}

#[derive(Default)]
pub(crate) struct Tally {
    pub shapes: usize,
    pub worst: Deviation,
    pub missed: bool,
}

/// By the name of the family. It prints as a table.
#[derive(Default)]
pub(crate) struct Tallies(pub BTreeMap<String, Tally>);

impl Tallies {
    pub fn add(&mut self, shape: &Shape, errors: Deviation) {
        let name = |axis: &Axis| {
            axis.family().name().to_owned() + if axis.has_formulas() { " (t)" } else { "" }
        };
        // A built-in family does not answer for the rounding of a formula beside it.
        let is_typed = shape.axes().any(|(_, axis)| axis.uses_formulas());
        let answerable = shape.axes().filter(|(_, axis)| axis.uses_formulas() == is_typed);
        let mut names: Vec<_> = answerable.map(|(_, axis)| name(axis)).collect();
        names.dedup();
        for name in names {
            let tally = self.0.entry(name).or_default();
            tally.shapes += 1;
            tally.worst = tally.worst.max(errors);
            tally.missed |= !errors.within(Deviation::f32_allowance(shape));
        }
    }

    /// The families that are outside their allowance.
    pub fn missed(&self) -> Vec<&str> {
        self.0.iter().filter(|(_, tally)| tally.missed).map(|(name, _)| &**name).collect()
    }
}

impl fmt::Display for Tallies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figures =
            |errors: Deviation| errors.to_array().map(|error| format!("{error:>12.1e}")).concat();
        let heads =
            ["position", "normal", "derivative", "curvature"].map(|head| format!("{head:>12}"));
        writeln!(f, "{:<20}{:>7}{}", "family", "shapes", heads.concat())?;
        for (name, Tally { shapes, worst, missed }) in &self.0 {
            let verdict = if *missed { "MISS" } else { "ok" };
            writeln!(f, "{name:<20}{shapes:>7}{}  {verdict}", figures(*worst))?;
        }
        write!(f, "{:<27}{}  (formulas: ten times)", "allowed", figures(Deviation::F32))
    }
}
