//! Integrals over many unit squares together, adaptively.
//!
//! Each square takes Gauss's rule along both axes. The same samples give the last two coefficients of
//! the integrand in Legendre's polynomials, which tell how well each axis is resolved. The square with
//! the greatest error is halved along its worse axis, until the errors add up to little enough.

use std::collections::BinaryHeap;
use std::f64::consts::PI;

use glam::DVec2;
use rayon::prelude::*;

/// Gauss and Legendre's rule on [0, 1].
pub(crate) struct Rule {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub share: f64,
    pub weight: f64,
    /// What its sample adds to the two highest of Legendre's coefficients that the rule can tell.
    tails: DVec2,
}

/// Legendre's polynomials at x, of a degree and of the one below.
fn legendre(degree: usize, x: f64) -> [f64; 2] {
    (1..=degree).fold([1.0, 0.0], |[last, before], degree| {
        let degree = degree as f64;
        [((2.0 * degree - 1.0) * x * last - (degree - 1.0) * before) / degree, last]
    })
}

impl Rule {
    pub fn new(count: usize) -> Self {
        /// Newton's method doubles its digits in each step, from a guess that has two.
        const STEPS: usize = 6;

        let slope = |x: f64| {
            let [value, below] = legendre(count, x);
            count as f64 * (x * value - below) / (x * x - 1.0)
        };
        let node = |index: usize| {
            let guess = -(PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
            let x = (0..STEPS).fold(guess, |x, _| x - legendre(count, x)[0] / slope(x));
            let weight = ((1.0 - x * x) * slope(x).powi(2)).recip();
            let tails = DVec2::from(legendre(count - 1, x)) * (2 * count - 1) as f64;
            Node { share: x.midpoint(1.0), weight, tails }
        };
        Self { nodes: (0..count).map(node).collect() }
    }

    /// The error of the rule, from the weighted samples along one axis. `size` is the sum of their
    /// magnitudes. The rule is exact to twice the degree of the tail, so a smooth function's error is near
    /// the tail's square. The power of 1.5 allows for functions that are less smooth, as in QUADPACK.
    fn error(&self, samples: impl Iterator<Item = f64>, size: f64) -> f64 {
        let tails: DVec2 =
            self.nodes.iter().zip(samples).map(|(node, sample)| node.tails * sample).sum();
        let tail = tails.abs().element_sum();
        if size > 0.0 { tail * (tail / size).min(1.0).sqrt() } else { 0.0 }
    }
}

/// The integrals of `N` functions, and a bound on the error of those that steer the refinement.
#[derive(Clone, Copy)]
pub(crate) struct Estimate<const N: usize> {
    pub sums: [f64; N],
    pub error: f64,
}

/// A rectangle of one square.
struct Cell<const N: usize> {
    square: usize,
    bounds: [DVec2; 2],
    sums: [f64; N],
    /// Along each axis.
    errors: DVec2,
}

/// Integrates over `count` squares until the error is within `accuracy` times the first integral.
///
/// `row` gets a square and a first coordinate, and returns the functions of the second coordinate. Their
/// first two values steer the refinement, so they must be of one scale.
pub(crate) fn cubature<const N: usize, R: Fn(f64) -> [f64; N]>(
    count: usize,
    rule: &Rule,
    accuracy: f64,
    row: impl Fn(usize, f64) -> R + Sync,
) -> Estimate<N> {
    /// Bounds the work on a function that is not integrable, or is all noise.
    const MOST_HALVINGS: usize = 20_000;
    /// A cell that is narrower than this has nodes that rounding cannot tell apart.
    const NARROWEST: f64 = 1e-13;
    /// Below this many squares, other threads would cost more than they save.
    const FEW: usize = 16;

    let cell = |square: usize, bounds| Cell::new(square, bounds, rule, |x| row(square, x));
    let first = (0..count).into_par_iter().with_min_len(FEW);
    let mut cells: Vec<_> = first.map(|square| cell(square, [DVec2::ZERO, DVec2::ONE])).collect();
    // The bits of floats that are not negative are in their order.
    let rank = |index: usize, cell: &Cell<N>| (cell.error().to_bits(), index);
    let mut worst: BinaryHeap<_> =
        cells.iter().enumerate().map(|(index, cell)| rank(index, cell)).collect();
    let (mut total, mut error) = (0.0, 0.0);
    for cell in &cells {
        (total, error) = (total + cell.sums[0], error + cell.error());
    }
    // Where the squares cancel, the total cannot be more exact than their rounding.
    let noise = 1e3 * f64::EPSILON * cells.iter().map(|cell| cell.sums[0].abs()).sum::<f64>();
    for _ in 0..MOST_HALVINGS {
        let Some((_, index)) = worst.pop().filter(|_| error > accuracy * total.abs() + noise)
        else {
            break;
        };
        let Cell { square, bounds: [low, high], sums, errors } = cells[index];
        let axis = errors.max_position();
        if high[axis] - low[axis] < NARROWEST {
            continue;
        }
        let (mut lower_end, mut upper_start) = (high, low);
        lower_end[axis] = low[axis].midpoint(high[axis]);
        upper_start[axis] = lower_end[axis];
        let [lower, upper] = [[low, lower_end], [upper_start, high]].map(|half| cell(square, half));
        total += lower.sums[0] + upper.sums[0] - sums[0];
        error += lower.error() + upper.error() - errors.element_sum();
        worst.extend([rank(index, &lower), rank(cells.len(), &upper)]);
        cells[index] = lower;
        cells.push(upper);
    }
    let sums = std::array::from_fn(|function| cells.iter().map(|cell| cell.sums[function]).sum());
    Estimate { sums, error: noise + cells.iter().map(Cell::error).sum::<f64>() }
}

impl<const N: usize> Cell<N> {
    fn new<R: Fn(f64) -> [f64; N]>(
        square: usize,
        bounds @ [low, high]: [DVec2; 2],
        rule: &Rule,
        row: impl Fn(f64) -> R,
    ) -> Self {
        /// No rule here has more nodes.
        const MOST_NODES: usize = 8;

        let (size, mut sums, mut magnitude) = (high - low, [0.0; N], 0.0);
        // For each axis and each of its nodes, the two steering functions summed along the other axis.
        let mut marginals = [[DVec2::ZERO; MOST_NODES]; 2];
        for (i, outer) in rule.nodes.iter().enumerate() {
            let row = row(low.x + outer.share * size.x);
            for (j, inner) in rule.nodes.iter().enumerate() {
                let weight = outer.weight * inner.weight * size.element_product();
                let values = row(low.y + inner.share * size.y).map(|value| weight * value);
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
                marginals[0][i] += DVec2::new(values[0], values[1]);
                marginals[1][j] += DVec2::new(values[0], values[1]);
                magnitude += values[0].abs();
            }
        }
        let errors = marginals.map(|marginal| {
            let error =
                |function: usize| rule.error(marginal.iter().map(|sums| sums[function]), magnitude);
            Some(error(0).max(error(1))).filter(|error| error.is_finite()).unwrap_or(0.0)
        });
        Self { square, bounds, sums, errors: errors.into() }
    }

    fn error(&self) -> f64 {
        self.errors.element_sum()
    }
}
