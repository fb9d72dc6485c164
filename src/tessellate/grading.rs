//! Extra samples beside the knots, for shapes whose weights differ by orders of magnitude.
//!
//! A control point that is a million times as heavy as its neighbours takes over once its tap reaches
//! a millionth. The shape then covers most of its ground within a sliver at the end of a span, which
//! even steps jump across. Measured by the logarithm of the distance from the knot, it moves at an
//! ordinary pace. So the samples there follow a geometric series.

use super::Grid;
use super::samples::Samples;
use crate::basis::{Axis, Location};
use crate::geometry::{Net, Shape};

/// Even steps are enough in a span whose weights differ by less than this factor.
const LEAST_RATIO: f64 = 50.0;

/// The natural logarithm of the factor from each extra sample to the next. A rational arc turns by
/// a degree or two over such a step.
const LOG_STEP: f64 = 0.1;

/// The series ends where the heaviest point has about this share of its full pull.
const LAST_PULL: f64 = 0.003;

/// No sample is nearer to a knot than this fraction, since 1 − s must keep some digits.
const NEAREST: f64 = 1e-12;

impl Grid {
    /// Adds up to about `most` samples along each axis, where uneven weights call for them. The grid's
    /// places must rise, and it must not be trimmed yet.
    pub(crate) fn graded(self, shape: &Shape, most: usize) -> Self {
        if shape.net().weights().is_none() {
            return self;
        }
        Self::from_fn(shape, |side, axis| {
            let mut places = self.sides()[side].to_vec();
            places.extend(extra_places(shape.net(), axis, side, most));
            places.sort_by(|a, b| a.span.cmp(&b.span).then(a.s.total_cmp(&b.s)));
            places.dedup();
            Samples::new(axis, places)
        })
    }
}

/// The series of samples towards both ends of one span.
struct Series {
    span: usize,
    /// The natural logarithm of the factor from the middle of the span to the last sample.
    depth: f64,
}

fn extra_places(net: &Net, axis: &Axis, side: usize, most: usize) -> Vec<Location> {
    let series = |span| {
        let ratio = weight_ratio(net, axis, side, span);
        let last = (LAST_PULL / ratio).max(NEAREST);
        (ratio >= LEAST_RATIO).then(|| Series { span, depth: (0.5 / last).ln() })
    };
    let all: Vec<_> = axis.spans().filter_map(series).collect();
    let whole_depth = 2.0 * all.iter().map(|series| series.depth).sum::<f64>();
    let step = LOG_STEP.max(whole_depth / most.max(1) as f64);
    let places = |&Series { span, depth }: &Series| {
        let distances =
            (1..=(depth / step) as u32).map(|rank| 0.5 / (step * f64::from(rank)).exp());
        distances.flat_map(move |distance| [distance, 1.0 - distance].map(|s| Location { span, s }))
    };
    all.iter().flat_map(places).collect()
}

/// The greatest factor between two weights that one span uses in the same line of the net.
fn weight_ratio(net: &Net, axis: &Axis, side: usize, span: usize) -> f64 {
    let of_line = |line: usize| {
        let points = (axis.first_point(span)..).take(axis.family().taps());
        let weights = points.map(|point| point % axis.point_count()).map(|point| {
            net.weight(if side == 0 { net.index(point, line) } else { net.index(line, point) })
        });
        weights.clone().fold(0.0, f64::max) / weights.fold(f64::INFINITY, f64::min)
    };
    (0..net.size()[1 - side]).map(of_line).fold(1.0, f64::max)
}
