//! Polynomial B-splines of any degree.
//!
//! Values follow the recurrence of Cox and de Boor. Derivatives follow the formula that
//! takes differences of the degree below, which unlike the derivative of the recurrence
//! does not cancel on a short span.

use super::family::{Basis, Description, Form, Weights};
use super::span::Span;
use super::{Axis, Family, Jet};

pub(super) struct BSpline {
    pub degree: usize,
}

impl Basis for BSpline {
    fn describe(&self) -> Description {
        Description {
            name: "bspline".into(),
            summary: "Polynomial B-spline; with weights, NURBS".into(),
            taps: self.degree + 1,
            parameters: Vec::new(),
        }
    }

    fn form(&self, _: &Axis) -> Form {
        Form::Polynomial(self.degree)
    }

    fn shader(&self, _: &Axis) -> String {
        include_str!("../../shaders/basis/bspline.wgsl").into()
    }

    fn degree(&self) -> Option<usize> {
        Some(self.degree)
    }
}

impl Weights for BSpline {
    fn weights<const N: usize>(&self, span: Span<'_>) -> impl Fn(f64, &mut [Jet<N>]) {
        let length = span.length();
        move |s, out| {
            // Distances to the knots on each side, nearest first.
            let (mut left, mut right) =
                ([s * length; Family::MAX_DEGREE], [(1.0 - s) * length; Family::MAX_DEGREE]);
            for i in 1..self.degree {
                left[i] = left[i - 1] + span.offset(-(i as isize)).length();
                right[i] = right[i - 1] + span.offset(i as isize).length();
            }
            out[0] = Jet::constant(1.0);
            for degree in 1..=self.degree {
                let mut carried = Jet::ZERO;
                for i in 0..degree {
                    let (behind, ahead) = (left[degree - 1 - i], right[i]);
                    let support = behind + ahead;
                    let (value, slope) =
                        (out[i].value(), degree as f64 * length / support * out[i]);
                    out[i] = carried + (-slope).integral(value * (ahead / support));
                    carried = slope.integral(value * (behind / support));
                }
                out[degree] = carried;
            }
        }
    }
}
