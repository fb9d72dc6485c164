//! How far apart two shapes are, from samples of both. Trims are left aside.

use glam::DVec2;
use rayon::prelude::*;

use super::Edited;
use crate::geometry::Probe;
use crate::geometry::{Direction, Shape};

impl Shape {
    /// Hausdorff's distance.
    pub(super) fn distance_to(&self, other: &Self) -> f64 {
        let one_way = |from: &Self, to: &Self| {
            let probe = Probe::new(to, if to.v().is_some() { 24 } else { 200 });
            let points = from.sample_shares().into_par_iter().map(|it| from.at_shares(it));
            points
                .map(|it| to.frame(probe.nearest(to, it))[0].distance(it))
                .reduce(|| 0.0, f64::max)
        };
        one_way(self, other).max(one_way(other, self))
    }

    /// That distance, or `None` if the other has the same point at each share of its domain. One of
    /// its axes may have been `turned` round.
    pub(crate) fn moved_to(&self, other: &Self, turned: Option<Direction>) -> Option<f64> {
        let apart = |own: DVec2| {
            let mut theirs = own;
            turned.into_iter().for_each(|it| theirs[it as usize] = 1.0 - own[it as usize]);
            self.at_shares(own).distance(other.at_shares(theirs))
        };
        let paired = self.sample_shares().into_iter().map(apart).fold(0.0, f64::max);
        (!Edited::is_rounding(paired, self)).then(|| paired.min(self.distance_to(other)))
    }

    /// A few for each span, as long as the search for their nearest points stays quick.
    fn sample_shares(&self) -> Vec<DVec2> {
        let [least, most] = if self.v().is_some() { [20, 80] } else { [200, 4000] };
        let mut shares = self.axes().map(|(_, axis)| {
            let steps = (6 * axis.spans().count()).clamp(least, most);
            (0..=steps).map(|it| it as f64 / steps as f64).collect::<Vec<_>>()
        });
        let [u, v] = [(); 2].map(|()| shares.next().unwrap_or(vec![0.0]));
        u.iter().flat_map(|&u| v.iter().map(move |&v| DVec2::new(u, v))).collect()
    }

    pub(crate) fn at_shares(&self, shares: DVec2) -> glam::DVec3 {
        let mut at = DVec2::ZERO;
        for (direction, axis) in self.axes() {
            let ([start, end], share) = (axis.domain(), shares[direction as usize]);
            at[direction as usize] = start * (1.0 - share) + end * share;
        }
        self.frame(at)[0]
    }
}
