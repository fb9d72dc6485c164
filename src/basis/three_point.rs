//! The frame that `nuat` and `han-quadratic` share.

use super::Jet;
use super::span::Span;

pub(super) const SHADER: &str = include_str!("../../shaders/basis/three_point.wgsl");

/// The weights from a function that falls from 1 to 0 over the span and one that rises.
pub(super) fn blend<const N: usize>(span: Span<'_>) -> impl Fn(Jet<N>, Jet<N>) -> [Jet<N>; 3] {
    let [before, length, after] = span.lengths();
    let (a, b) = (length / (before + length), length / (length + after));
    move |fall, rise| [a * fall, 1.0 - a * fall - b * rise, b * rise]
}

/// (1 − x)(1 − λx), where x is the sine or the cosine.
pub(super) fn ramp<const N: usize>(x: Jet<N>, lambda: Jet<N>) -> Jet<N> {
    (1.0 - x) * (1.0 - lambda * x)
}
