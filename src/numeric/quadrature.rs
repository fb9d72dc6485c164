//! Integrals over [0, 1].

/// The places and weights of Gauss and Legendre's rule, which is exact up to degree 9.
pub(crate) const GAUSS: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_23),
    (0.5, 0.284_444_444_444_444_44),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_23),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

/// The integral to about eleven digits. Intervals are halved where that changes their sum.
pub(crate) fn integral(function: impl Fn(f64) -> f64) -> f64 {
    let rule = |start: f64, length: f64| {
        GAUSS.iter().map(|(s, weight)| length * weight * function(start + length * s)).sum::<f64>()
    };
    let first = rule(0.0, 1.0);
    let (mut total, mut open) = (0.0, vec![(0.0, 1.0, first)]);
    // The count bounds the work on a function that is all noise.
    let mut halvings = 0..500;
    while let Some((start, length, whole)) = open.pop() {
        let halves = [start, start + length / 2.0]
            .map(|start| (start, length / 2.0, rule(start, length / 2.0)));
        let sum = halves[0].2 + halves[1].2;
        if (sum - whole).abs() > 1e-11 * first.abs() && halvings.next().is_some() {
            open.extend(halves);
        } else {
            total += sum;
        }
    }
    total
}
