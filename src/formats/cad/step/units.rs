//! What a representation's numbers are measured in.

use super::entity::Entity;
use crate::formats::cad::Result;

#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// In millimetres.
    pub length: f64,
    /// In radians.
    pub angle: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self { length: 1.0, angle: 1.0 }
    }
}

impl Units {
    pub fn of(context: Entity<'_>) -> Result<Self> {
        let mut units = Self::default();
        let list =
            context.record("GLOBAL_UNIT_ASSIGNED_CONTEXT").and_then(|it| it.items().next_back());
        for unit in list.map_or(Ok(Vec::new()), |it| it.entities())? {
            let base = unit
                .record("SI_UNIT")
                .and_then(|it| it.items().next_back())
                .map_or("", |it| it.word());
            if unit.record("LENGTH_UNIT").is_some() || base == "METRE" {
                units.length = 1000.0 * in_base_unit(unit, 0)?;
            } else if unit.record("PLANE_ANGLE_UNIT").is_some() {
                units.angle = in_base_unit(unit, 0)?;
            }
        }
        Ok(units)
    }
}

/// In metres or radians.
fn in_base_unit(unit: Entity<'_>, depth: usize) -> Result<f64> {
    const PREFIXES: [(&str, f64); 17] = [
        ("", 1.0),
        ("EXA", 1e18),
        ("PETA", 1e15),
        ("TERA", 1e12),
        ("GIGA", 1e9),
        ("MEGA", 1e6),
        ("KILO", 1e3),
        ("HECTO", 1e2),
        ("DECA", 1e1),
        ("DECI", 1e-1),
        ("CENTI", 1e-2),
        ("MILLI", 1e-3),
        ("MICRO", 1e-6),
        ("NANO", 1e-9),
        ("PICO", 1e-12),
        ("FEMTO", 1e-15),
        ("ATTO", 1e-18),
    ];
    if let Some(values) = unit.record("SI_UNIT") {
        let prefix = values.items().nth_back(1).map_or("", |prefix| prefix.word());
        let known = PREFIXES.iter().find(|(name, _)| name.eq_ignore_ascii_case(prefix));
        return known
            .map(|&(_, factor)| factor)
            .ok_or_else(|| format!("the unit {unit} has the unknown prefix {prefix:.40}").into());
    }
    let measure = unit.expect("CONVERSION_BASED_UNIT")?.at(1).entity()?;
    let values = measure.record("MEASURE_WITH_UNIT").unwrap_or(measure.simple().1);
    let factor = values.at(0).number()? * in_base_unit(values.at(1).entity()?, unit.below(depth)?)?;
    if factor > 0.0 { Ok(factor) } else { Err(format!("the unit {unit} is not positive").into()) }
}
