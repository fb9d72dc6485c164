//! Where the denominator of a rational shape fails to stay positive.

use glam::DVec2;

use super::Shape;
use crate::basis::{Axis, Location, Taps};

impl Shape {
    /// Sampled parameters at which the sum of the weights is not positive, so that the shape runs
    /// off to infinity near them. That takes a basis that goes negative.
    pub(crate) fn vanishing_denominator(&self) -> Option<DVec2> {
        let net = self.net();
        if net.weights().is_none() || self.axes().all(|(_, axis)| axis.keeps_hull()) {
            return None;
        }
        let samples = |axis: &Axis| -> Vec<_> {
            let each = (256 / axis.span_count()).clamp(3, 32);
            let fractions = (0..each).map(|i| (i as f64 + 0.5) / each as f64);
            let places =
                axis.spans().flat_map(|span| fractions.clone().map(move |s| Location { span, s }));
            places.map(|place| (axis.parameter_at(place), axis.taps(place))).collect()
        };
        let columns = self.v().map_or_else(|| vec![(0.0, Taps::unit())], samples);
        samples(self.u()).into_iter().find_map(|(u, row)| {
            let contracted =
                |j| row.by_point().map(|(i, it)| it.value() * net.weight(net.index(i, j))).sum();
            let weights: Vec<f64> = (0..net.size()[1]).map(contracted).collect();
            let (v, _) = columns.iter().find(|(_, taps)| {
                taps.by_point().map(|(j, it)| it.value() * weights[j]).sum::<f64>() <= 0.0
            })?;
            Some(DVec2::new(u, *v))
        })
    }
}
