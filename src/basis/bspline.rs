//! Polynomial B-splines of any degree.
//!
//! Values follow the recurrence of Cox and de Boor. Derivatives follow the formula that
//! takes differences of the degree below, which unlike the derivative of the recurrence
//! does not cancel on a short span.

use super::family::{Basis, Description, Form, Weights, slopes_from_series};
use super::real::Real;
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

    fn degrees(&self) -> Option<[usize; 2]> {
        Some([1, Family::MAX_DEGREE])
    }
}

/// Writes the weight of each tap of a B-spline, and its derivative by the fraction `s` of the span.
/// `knots` are those around the span: as many on each side as the degree.
pub(crate) fn bspline_slopes(knots: &[f64], s: f64, taps: &mut [[f64; 2]]) {
    // The common degrees are compiled apart, so that their loops are unrolled.
    match knots.len() / 2 {
        1 => recurrence(&knots[..2], s, &mut taps[..2]),
        2 => recurrence(&knots[..4], s, &mut taps[..3]),
        3 => recurrence(&knots[..6], s, &mut taps[..4]),
        5 => recurrence(&knots[..10], s, &mut taps[..6]),
        _ => recurrence(knots, s, taps),
    }
}

#[inline(always)]
fn recurrence(knots: &[f64], s: f64, taps: &mut [[f64; 2]]) {
    let middle = knots.len() / 2;
    let (start, end) = (knots[middle - 1], knots[middle]);
    let (done, left) = (s * (end - start), (1.0 - s) * (end - start));
    taps[0] = [1.0, 0.0];
    for degree in 1..middle + 1 {
        let mut carried = [0.0; 2];
        for tap in 0..degree {
            let (low, high) = (knots[middle - degree + tap], knots[middle + tap]);
            // The division does not wait for the degree below.
            let share = taps[tap][0] * (high - low).recip();
            let slope = degree as f64 * (end - start) * share;
            taps[tap] = [carried[0] + (high - end + left) * share, carried[1] - slope];
            carried = [(start - low + done) * share, slope];
        }
        taps[degree] = carried;
    }
}

impl Weights for BSpline {
    fn slopes_at(&self, span: Span<'_>, s: f64, out: &mut [[f64; 2]]) {
        if span.axis.is_closed() {
            return slopes_from_series(self, span, s, out);
        }
        bspline_slopes(&span.axis.knots()[span.index as usize + 1..][..2 * self.degree], s, out);
    }

    fn weights<const N: usize, T: Real>(&self, span: Span<'_>) -> impl Fn(T, &mut [Jet<N, T>]) {
        // The distances from the span's start back to the knots before it, and from its end on to
        // those after it, nearest first.
        let [mut before, mut after] = [[0.0; Family::MAX_DEGREE]; 2];
        for i in 1..self.degree {
            before[i] = before[i - 1] + span.offset(-(i as isize)).length();
            after[i] = after[i - 1] + span.offset(i as isize).length();
        }
        let length = span.length();
        move |s, out| {
            let (done, left) = (s * length, (T::from(1.0) - s) * length);
            out[0] = Jet::constant(1.0);
            for degree in 1..=self.degree {
                let mut carried = Jet::constant(0.0);
                for i in 0..degree {
                    let (behind, ahead) =
                        (done + before[degree - 1 - i].into(), left + after[i].into());
                    let support = before[degree - 1 - i] + length + after[i];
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
