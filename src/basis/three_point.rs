//! The frame that `nuat` and `han-quadratic` share.

use super::Jet;
use super::span::Span;

pub(super) const SHADER: &str = include_str!("../../shaders/basis/three_point.wgsl");

/// The weights from a function that falls from 1 to 0 over the span and one that rises.
pub(super) fn blend<const N: usize>(span: Span<'_>, fall: Jet<N>, rise: Jet<N>) -> [Jet<N>; 3] {
    let [before, length, after] = span.lengths();
    let first = length / (before + length) * fall;
    let last = length / (length + after) * rise;
    [first, 1.0 - first - last, last]
}

/// (1 − x)(1 − λx), where x is the sine or the cosine.
pub(super) fn ramp<const N: usize>(x: Jet<N>, lambda: Jet<N>) -> Jet<N> {
    (1.0 - x) * (1.0 - lambda * x)
}
