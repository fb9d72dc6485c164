//! λμ-B-splines, after Mishra: quartic polynomials that are the cubic B-spline at λ = μ = 0.
//!
//! Knots only set the pace. For the shape, a span is either empty or of length 1.

use super::family::{Basis, Description, Weights};
use super::four_point::{self, Joints};
use super::span::Span;
use super::{Axis, Jet, Parameter, Scope};

const LAMBDA: usize = 0;
const MU: usize = 1;

pub(super) struct LambdaMu;

impl Basis for LambdaMu {
    fn describe(&self) -> Description {
        Description {
            name: "lambda-mu".into(),
            summary: "λμ-B-spline (Mishra)".into(),
            taps: 4,
            parameters: vec![
                Parameter::new("lambda", "λ", Scope::Span, [-2.0, 1.0]),
                Parameter::new("mu", "μ", Scope::Span, [-2.0, 1.0]),
            ],
        }
    }

    fn shader(&self, _: &Axis) -> String {
        [four_point::SHADER, include_str!("../../shaders/basis/lambda_mu.wgsl")].concat()
    }
}

impl Joints for LambdaMu {
    fn pace(span: Span<'_>) -> f64 {
        f64::from(span.length() > 0.0)
    }

    fn stiffness(_: Span<'_>) -> f64 {
        1.0
    }

    fn ratio(knot: Span<'_>) -> [f64; 2] {
        let (left, right) = (Self::pace(knot), Self::pace(knot.offset(1)));
        [left, right].map(|share| share / (left + right))
    }
}

impl Weights for LambdaMu {
    fn weights<const N: usize>(&self, span: Span<'_>, s: f64, out: &mut [Jet<N>]) {
        let s = Jet::variable(s);
        let fall = (1.0 - s).cubed() * (1.0 - span.parameter(LAMBDA) * s);
        let rise = s.cubed() * (1.0 - span.parameter(MU) * (1.0 - s));
        // μ cancels in T₂ + T₃.
        let across = s.squared() * (3.0 - 2.0 * s);
        out.copy_from_slice(&Self::blend(span, [fall, across, rise]));
    }
}
