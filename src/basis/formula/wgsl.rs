//! Writes the steps as WGSL.
//!
//! What does not depend on `t` is worked out in f64 on the host, and read from the span's
//! record. That spares expressions such as 1 − cos(a) the cancellation of f32.

use super::{Formula, Function, Operation};
use crate::basis::Jet;

pub(in crate::basis) const LIBRARY: &str = include_str!("../../../shaders/basis/formula.wgsl");

impl Formula {
    /// The steps whose values the shader needs and does not compute.
    fn inputs(&self) -> Vec<usize> {
        let varying = self.steps.iter().filter(|step| step.varies);
        let used = varying.flat_map(|step| step.operation.operands()).chain([self.steps.len() - 1]);
        let mut inputs: Vec<_> = used.filter(|&index| !self.steps[index].varies).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    fn is_literal(&self, index: usize) -> bool {
        matches!(self.steps[index].operation, Operation::Number(_))
    }

    /// The numbers that [`Formula::wgsl`] reads from a span's record, in order.
    pub(in crate::basis) fn record(&self, parameters: &[f64]) -> Vec<f64> {
        let values = self.trace(Jet::<1>::ZERO, parameters);
        let read = self.inputs().into_iter().filter(|&index| !self.is_literal(index));
        read.map(|index| values[index].value()).collect()
    }

    /// A function `formula{number}(t: Jet) -> Jet`. It reads the record from `next_slot` on, and
    /// advances that.
    pub(in crate::basis) fn wgsl(&self, number: usize, next_slot: &mut usize) -> String {
        let mut lines = Vec::new();
        for index in self.inputs() {
            // Variables, since WGSL would refuse to overflow in a constant expression.
            lines.push(match self.steps[index].operation {
                Operation::Number(number) => {
                    format!("var v{index} = Jet({:e}f, 0, 0, 0);", number as f32)
                }
                _ => format!("let v{index} = parameter({next_slot}, 0) * ONE;"),
            });
            *next_slot += usize::from(!self.is_literal(index));
        }
        for (index, step) in self.steps.iter().enumerate().filter(|(_, step)| step.varies) {
            let value = match step.operation {
                Operation::Number(_) | Operation::Parameter(_) | Operation::Variable => "t".into(),
                Operation::Add(a, b) => format!("v{a} + v{b}"),
                Operation::Subtract(a, b) => format!("v{a} - v{b}"),
                Operation::Multiply(a, b) => format!("times(v{a}, v{b})"),
                Operation::Power(a, b) => format!("jet_power(v{a}, v{b}.x)"),
                Operation::Call(Function::Negative, a) => format!("-v{a}"),
                Operation::Call(function, a) => format!("jet_{function:?}(v{a})").to_lowercase(),
            };
            lines.push(format!("let v{index} = {value};"));
        }
        let (body, last) = (lines.join("\n    "), self.steps.len() - 1);
        format!("fn formula{number}(t: Jet) -> Jet {{\n    {body}\n    return v{last};\n}}\n")
    }
}
