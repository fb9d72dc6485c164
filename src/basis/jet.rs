//! Truncated Taylor series: arithmetic that carries exact derivatives along.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

/// Terms enough for curvature.
pub(crate) const SHALLOW: usize = 3;
/// Terms enough for limits at degenerate points, and to tell C⁵ from C⁶.
pub(crate) const DEEP: usize = 8;

/// The first `N` Taylor coefficients of a function: f, f′, f″/2, f‴/6, …
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jet<const N: usize>(pub [f64; N]);

impl<const N: usize> Jet<N> {
    pub const ZERO: Self = Self([0.0; N]);

    pub fn constant(value: f64) -> Self {
        Self::ZERO.with_value(value)
    }

    /// The variable that derivatives are taken by.
    pub fn variable(value: f64) -> Self {
        Self::constant(1.0).integral(value)
    }

    /// Sine and cosine of πs/2, exact at both ends of a span.
    pub fn quarter_turn(s: f64) -> (Self, Self) {
        let (sin, cos) = ((FRAC_PI_2 * s).sin(), (FRAC_PI_2 * (1.0 - s)).sin());
        let cycle = [sin, cos, -sin, -cos];
        let series = |phase: usize| {
            let mut factor = 1.0;
            Self(from_fn(|order| {
                let term = factor * cycle[(order + phase) % 4];
                factor *= FRAC_PI_2 / (order + 1) as f64;
                term
            }))
        };
        (series(0), series(1))
    }

    pub fn value(self) -> f64 {
        self.0[0]
    }

    pub fn with_value(mut self, value: f64) -> Self {
        self.0[0] = value;
        self
    }

    /// The value of the derivative of this order.
    pub fn nth(self, order: usize) -> f64 {
        (2..=order).fold(self.0[order], |product, factor| product * factor as f64)
    }

    /// The derivative. Its last term is unknown, and left at zero.
    pub fn derivative(self) -> Self {
        Self(from_fn(|i| self.0.get(i + 1).map_or(0.0, |term| term * (i + 1) as f64)))
    }

    /// The antiderivative that has this value.
    pub fn integral(self, value: f64) -> Self {
        Self(from_fn(|i| if i == 0 { value } else { self.0[i - 1] / i as f64 }))
    }

    /// The series of f(x + factor·ε) in ε.
    pub fn stretched(self, factor: f64) -> Self {
        Self(from_fn(|i| self.0[i] * factor.powi(i as i32)))
    }

    /// The series of f(self), given the Taylor coefficients of f at this value.
    pub fn composed(self, coefficient: impl Fn(usize) -> f64) -> Self {
        let (step, mut sum) = (self.with_value(0.0), Self::constant(coefficient(0)));
        let mut power = Self::constant(1.0);
        for order in 1..N {
            power = power * step;
            // Terms that are zero stay so, even if the coefficient is infinite.
            let factor = coefficient(order);
            sum += Self(power.0.map(|term| if term == 0.0 { 0.0 } else { factor * term }));
        }
        sum
    }

    pub fn squared(self) -> Self {
        self * self
    }

    pub fn cubed(self) -> Self {
        self * self * self
    }
}

impl<const N: usize> Add for Jet<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl<const N: usize> AddAssign for Jet<N> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const N: usize> Sub for Jet<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl<const N: usize> Neg for Jet<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}

impl<const N: usize> Mul for Jet<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let mut product = Self::ZERO;
        for i in 0..N {
            for j in 0..N - i {
                product.0[i + j] += self.0[i] * other.0[j];
            }
        }
        product
    }
}

impl<const N: usize> Add<Jet<N>> for f64 {
    type Output = Jet<N>;
    fn add(self, jet: Jet<N>) -> Jet<N> {
        jet.with_value(self + jet.value())
    }
}

impl<const N: usize> Sub<Jet<N>> for f64 {
    type Output = Jet<N>;
    fn sub(self, jet: Jet<N>) -> Jet<N> {
        (-jet).with_value(self - jet.value())
    }
}

impl<const N: usize> Mul<Jet<N>> for f64 {
    type Output = Jet<N>;
    fn mul(self, jet: Jet<N>) -> Jet<N> {
        Jet(jet.0.map(|term| self * term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_has_the_derivatives_of_calculus() {
        let cube = Jet::<5>::variable(2.0).cubed();
        assert_eq!([0, 1, 2, 3, 4].map(|order| cube.nth(order)), [8.0, 12.0, 12.0, 6.0, 0.0]);
    }

    #[test]
    fn quarter_turn_is_exact_at_the_ends_and_stays_on_the_circle() {
        let values = |s| <[Jet<DEEP>; 2]>::from(Jet::quarter_turn(s)).map(Jet::value);
        assert_eq!([values(0.0), values(1.0)], [[0.0, 1.0], [1.0, 0.0]]);
        let (sin, cos) = Jet::<DEEP>::quarter_turn(0.3);
        assert!((1.0 - sin.squared() - cos.squared()).0.iter().all(|term| term.abs() < 1e-15));
    }
}
