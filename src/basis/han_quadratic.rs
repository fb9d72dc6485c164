//! Han's quadratic trigonometric splines, as Troll and Hoffmann state them.

use super::family::{Basis, Description, Weights};
use super::span::Span;
use super::three_point::{self, ramp};
use super::{Axis, Jet, Parameter, Scope};

const LAMBDA: usize = 0;

pub(super) struct HanQuadratic;

impl Basis for HanQuadratic {
    fn describe(&self) -> Description {
        Description {
            name: "han-quadratic".into(),
            summary: "Quadratic trigonometric spline (Han; Troll and Hoffmann)".into(),
            taps: 3,
            parameters: vec![Parameter::new("lambda", "λ", Scope::Span, [-1.0, 1.0])],
        }
    }

    fn shader(&self, _: &Axis) -> String {
        [three_point::SHADER, include_str!("../../shaders/basis/han_quadratic.wgsl")].concat()
    }
}

impl Weights for HanQuadratic {
    fn weights<const N: usize>(&self, span: Span<'_>, s: f64, out: &mut [Jet<N>]) {
        let (sin, cos) = Jet::quarter_turn(s);
        let lambda = Jet::constant(span.parameter(LAMBDA));
        out.copy_from_slice(&three_point::blend(span, ramp(sin, lambda), ramp(cos, lambda)));
    }
}
