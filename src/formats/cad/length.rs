//! Going along a curve by its length, and not by its parameter.

use glam::DVec3;

use crate::geometry::brep::Spline;
use crate::numeric::{GAUSS, root};

/// A curve with a table of its lengths.
pub(super) struct Measured {
    curve: Spline,
    parameters: Vec<f64>,
    /// From the start to each of the parameters.
    lengths: Vec<f64>,
}

impl Measured {
    pub fn new(curve: Spline) -> Self {
        /// Over this part of a span, Gauss's rule is good to far less than a fit's distance.
        const STEPS: usize = 16;

        let (parameters, mut lengths) = (curve.parameters(STEPS), vec![0.0]);
        for step in parameters.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + length_between(&curve, step[0], step[1]));
        }
        Self { curve, parameters, lengths }
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The shares of the length at which the curve has its knots.
    pub fn breaks(&self) -> Vec<f64> {
        let rank = |knot: f64| self.parameters.partition_point(|&t| t < knot);
        let share = |knot: f64| self.lengths[rank(knot)] / self.length();
        self.curve.knots.breaks().into_iter().map(share).collect()
    }

    /// The point at a share of the length.
    pub fn position(&self, share: f64) -> DVec3 {
        let wanted = share * self.length();
        let after = self.lengths.partition_point(|&length| length < wanted);
        let after = after.clamp(1, self.lengths.len() - 1);
        let [start, end] =
            [after - 1, after].map(|rank| (self.parameters[rank], self.lengths[rank] - wanted));
        let (from, excess_there) = start;
        let excess = |t: f64| excess_there + length_between(&self.curve, from, t);
        self.curve.position(root([start, end], excess))
    }
}

fn length_between(curve: &Spline, from: f64, to: f64) -> f64 {
    let speed = |share: f64| curve.at(from + share * (to - from))[1].length();
    (to - from) * GAUSS.iter().map(|&(share, weight)| weight * speed(share)).sum::<f64>()
}
