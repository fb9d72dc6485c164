//! Symmetry in a plane, which edits keep.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::{Direction, Shape, ShapeError};

/// Points are each other's images if they miss by less than this share of their net's size.
pub(in crate::viewer) const SYMMETRIC: f64 = 1e-7;

/// The plane in which one coordinate has a value.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Mirror {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    pub at: f64,
}

/// A way to pair the control points of a net.
struct Pairing {
    /// The index of each point's partner.
    partners: Vec<usize>,
    /// The largest distance from the image of a point to its partner.
    miss: f64,
}

impl Mirror {
    /// Through the middle of a shape, unless that stands beside the origin's plane or across it unevenly.
    pub fn suiting(shape: &Shape, axis: usize) -> Self {
        let bounds = shape.net().bounds();
        let (through_origin, through_middle) =
            (Self { axis, at: 0.0 }, Self { axis, at: bounds.center()[axis] });
        let is_across_origin = bounds.min[axis] < 0.0 && 0.0 < bounds.max[axis];
        let is_half = bounds.min[axis] == 0.0 || bounds.max[axis] == 0.0;
        match through_middle.holds_for(shape) || !(is_across_origin || is_half) {
            true => through_middle,
            false => through_origin,
        }
    }

    pub fn image(self, mut point: DVec3) -> DVec3 {
        point[self.axis] = 2.0 * self.at - point[self.axis];
        point
    }

    /// Whether the mirror takes a net to itself.
    pub fn holds_for(self, shape: &Shape) -> bool {
        self.pairing(shape)
            .is_some_and(|pairing| pairing.miss <= SYMMETRIC * shape.net().bounds().diagonal())
    }

    /// Whether the mirror takes each row of an open axis to the row as far from the other end.
    pub fn reverses(self, shape: &Shape, direction: Direction) -> bool {
        shape.axis(direction).is_some_and(|axis| {
            let miss = self.miss(shape, &partners(shape, direction, axis.point_count() - 1));
            !axis.is_closed() && miss <= SYMMETRIC * shape.net().bounds().diagonal()
        })
    }

    /// Moves each point halfway to the image of its partner, and evens out their weights.
    pub fn impose(self, shape: &mut Shape) -> Result<(), ShapeError> {
        let Some(Pairing { partners, .. }) = self.pairing(shape) else { return Ok(()) };
        let net = shape.net().clone();
        let between = |(index, &other): (usize, &usize)| {
            (index, net.points()[index].midpoint(self.image(net.points()[other])))
        };
        shape.set_points(&partners.iter().enumerate().map(between).collect::<Vec<_>>())?;
        let Some(weights) = net.weights() else { return Ok(()) };
        shape.set_weights(
            weights
                .iter()
                .zip(partners)
                .map(|(own, other)| own.midpoint(weights[other]))
                .collect::<Vec<_>>(),
        )
    }

    /// Finds the way to reverse the net along one axis that comes nearest to this mirror.
    fn pairing(self, shape: &Shape) -> Option<Pairing> {
        /// A closed axis can be reversed about any point, which takes too long to try for more.
        const MOST_TRIES: usize = 256;

        let tries = shape.axes().flat_map(|(direction, axis)| {
            let last = axis.point_count() - 1;
            let first = if axis.is_closed() && last < MOST_TRIES { 0 } else { last };
            (first..=last).map(move |sum| partners(shape, direction, sum))
        });
        tries
            .map(|partners| Pairing { miss: self.miss(shape, &partners), partners })
            .min_by(|a, b| a.miss.total_cmp(&b.miss))
    }

    fn miss(self, shape: &Shape, partners: &[usize]) -> f64 {
        let points = shape.net().points();
        points
            .iter()
            .zip(partners)
            .map(|(&point, &other)| self.image(point).distance(points[other]))
            .fold(0.0, f64::max)
    }
}

/// Pairs each point with the one whose index along a direction makes `sum` with its own.
fn partners(shape: &Shape, direction: Direction, sum: usize) -> Vec<usize> {
    let (size, axis) = (shape.net().size(), direction as usize);
    let partner = |index: usize| {
        let mut place = [index / size[1], index % size[1]];
        place[axis] = (sum + size[axis] - place[axis]) % size[axis];
        shape.net().index(place[0], place[1])
    };
    (0..size[0] * size[1]).map(partner).collect()
}
