//! Finding where a formula, or one of its first two derivatives, is not finite.

use super::{Formula, FormulaError, Function, Operation};
use crate::basis::{Jet, MAX_MAGNITUDE, SHALLOW, is_usable};
use crate::numeric::bisect;

const SAMPLES: usize = 128;

type Trace = Vec<Jet<SHALLOW>>;

impl Formula {
    pub(in crate::basis) fn check_finite(
        &self,
        [start, end]: [f64; 2],
        parameters: &[f64],
    ) -> Result<(), FormulaError> {
        let trace = |t: f64| self.trace(Jet::variable(t), parameters);
        let places =
            (0..=SAMPLES).map(|i| i as f64 / SAMPLES as f64).map(|s| start * (1.0 - s) + end * s);
        let samples: Vec<(f64, Trace)> = places.map(|t| (t, trace(t))).collect();
        for (t, values) in &samples {
            (0..values.len()).try_for_each(|index| self.check_step(index, values[index], *t))?;
        }

        // Between samples, a step can fail only where its guard crosses or touches zero.
        for (index, step) in self.steps.iter().enumerate().filter(|(_, step)| step.varies) {
            let (operation, operand) = match step.operation {
                Operation::Call(
                    Function::Reciprocal | Function::Ln | Function::Sqrt | Function::Tan,
                    a,
                )
                | Operation::Power(a, _) => (step.operation, a),
                _ => continue,
            };
            let is_tangent = matches!(operation, Operation::Call(Function::Tan, _));
            let guard = |values: &Trace| match values[operand] {
                angle if is_tangent => [angle.value().cos(), angle.value().sin() * angle.nth(1)],
                other => [other.value(), other.nth(1)],
            };
            for (pair, order) in samples.windows(2).flat_map(|pair| [(pair, 0), (pair, 1)]) {
                let [before, after] = [&pair[0].1, &pair[1].1].map(guard);
                if before[order] * after[order] >= 0.0 {
                    continue;
                }
                let t = bisect([pair[0].0, pair[1].0], |t| {
                    guard(&trace(t))[order] * before[order] > 0.0
                });
                let mut values = trace(t);
                if guard(&values)[0].abs() < 1e-9 * before[0].abs().max(after[0].abs()) {
                    let pole = if is_tangent { std::f64::consts::FRAC_PI_2 } else { 0.0 };
                    values[operand] = Jet::variable(pole);
                }
                self.check_step(index, operation.apply(|index| values[index], Jet::ZERO, &[]), t)?;
            }
        }
        Ok(())
    }

    fn check_step(&self, index: usize, value: Jet<SHALLOW>, t: f64) -> Result<(), FormulaError> {
        let Some(order) = value.0.iter().position(|&term| !is_usable(term)) else { return Ok(()) };
        let step = &self.steps[index];
        let at = if step.varies { format!(" at t = {}", t as f32) } else { String::new() };
        let message = match order {
            _ if value.0.iter().all(|term| term.is_finite()) => {
                format!("this or a derivative of it exceeds {MAX_MAGNITUDE:e}{at}")
            }
            0 => format!("this is not finite{at}"),
            _ => format!(
                "a derivative of this is not finite{at}, and normals and curvature need two"
            ),
        };
        Err(FormulaError::new(&self.text, step.place.clone(), message))
    }
}
