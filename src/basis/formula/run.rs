//! Runs the steps on Taylor series. The twin of `shaders/basis/formula.wgsl`.

use std::array::from_fn;

use super::{Formula, Function, Operation};
use crate::basis::Jet;

impl Formula {
    pub(in crate::basis) fn run<const N: usize>(&self, t: Jet<N>, parameters: &[f64]) -> Jet<N> {
        self.trace(t, parameters).pop().unwrap_or(Jet::ZERO)
    }

    /// The value of every step.
    pub(super) fn trace<const N: usize>(&self, t: Jet<N>, parameters: &[f64]) -> Vec<Jet<N>> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &*self.steps {
            values.push(step.operation.apply(|index| values[index], t, parameters));
        }
        values
    }
}

impl Operation {
    pub(super) fn apply<const N: usize>(
        self,
        value: impl Fn(usize) -> Jet<N>,
        t: Jet<N>,
        parameters: &[f64],
    ) -> Jet<N> {
        match self {
            Self::Number(number) => Jet::constant(number),
            Self::Variable => t,
            Self::Parameter(slot) => Jet::constant(parameters[slot]),
            Self::Add(a, b) => value(a) + value(b),
            Self::Subtract(a, b) => value(a) - value(b),
            Self::Multiply(a, b) => value(a) * value(b),
            Self::Power(a, b) => power(value(a), value(b).value()),
            Self::Call(function, a) => function.apply(value(a)),
        }
    }
}

impl Function {
    fn apply<const N: usize>(self, a: Jet<N>) -> Jet<N> {
        let x = a.value();
        // Derivatives that repeat.
        let cycle =
            |values: &[f64]| a.composed(|order| values[order % values.len()] / factorial(order));
        // π/2 is not exact, but its cosine is meant to be zero.
        let snapped =
            |value: f64| if value.abs() < f64::EPSILON * x.abs().min(1e3) { 0.0 } else { value };
        let turn = || [snapped(x.sin()), snapped(x.cos())];
        match self {
            Self::Negative => -a,
            Self::Reciprocal => power(a, -1.0),
            Self::Sqrt => power(a, 0.5),
            Self::Sin => cycle(&[turn()[0], turn()[1], -turn()[0], -turn()[1]]),
            Self::Cos => cycle(&[turn()[1], -turn()[0], -turn()[1], turn()[0]]),
            Self::Tan => Self::Sin.apply(a) * power(Self::Cos.apply(a), -1.0),
            Self::Sinh => cycle(&[x.sinh(), x.cosh()]),
            Self::Cosh => cycle(&[x.cosh(), x.sinh()]),
            // Both divided by cosh x, so that neither overflows.
            Self::Tanh => cycle(&[x.tanh(), 1.0]) * power(cycle(&[1.0, x.tanh()]), -1.0),
            Self::Exp => cycle(&[x.exp()]),
            Self::Ln => a.composed(|order| {
                if order == 0 { x.ln() } else { -(-x).powi(-(order as i32)) / order as f64 }
            }),
        }
    }
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

/// The binomial series. A whole exponent works for any base.
fn power<const N: usize>(a: Jet<N>, exponent: f64) -> Jet<N> {
    /// A base this little below zero has only been rounded there.
    const ROUNDING: f64 = 1e-14;
    let is_rounded = exponent.fract() != 0.0 && (-ROUNDING..0.0).contains(&a.value());
    let base = if is_rounded { 0.0 } else { a.value() };
    let mut binomial = 1.0;
    let terms: [f64; N] = from_fn(|order| {
        let (factor, rest) = (binomial, exponent - order as f64);
        binomial *= rest / (order + 1) as f64;
        match factor {
            0.0 => 0.0,
            // As in t^2.5 at 0. Large says as much as infinite, and does not spread as NaN.
            _ if base == 0.0 && order > 2 && rest < 0.0 => factor * ROUNDING.powf(rest),
            _ => factor * base.powf(rest),
        }
    });
    a.composed(|order| terms[order])
}
