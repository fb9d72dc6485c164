//! Sorting things into groups, and finding the points that belong together.

use glam::DVec3;

/// Disjoint sets of indices. Each member also knows whether it is flipped against the least.
#[derive(Debug, Default)]
pub(crate) struct Groups(Vec<(usize, bool)>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).map(|index| (index, false)).collect())
    }

    /// Adds a member in a group of its own, and returns its index.
    pub fn add(&mut self) -> usize {
        self.0.push((self.0.len(), false));
        self.0.len() - 1
    }

    /// The least index in the group, and whether this one is flipped against it.
    pub fn find(&mut self, mut index: usize) -> (usize, bool) {
        let mut is_flipped = false;
        while self.0[index].0 != index {
            let (parent, flip) = self.0[index];
            self.0[index] = (self.0[parent].0, flip ^ self.0[parent].1);
            is_flipped ^= self.0[index].1;
            index = self.0[index].0;
        }
        (index, is_flipped)
    }

    pub fn leader(&mut self, index: usize) -> usize {
        self.find(index).0
    }

    /// Returns whether that agrees with what was known.
    pub fn join(&mut self, a: usize, b: usize, is_flipped: bool) -> bool {
        let [(a, a_flip), (b, b_flip)] = [a, b].map(|index| self.find(index));
        let flip = a_flip ^ b_flip ^ is_flipped;
        if a != b {
            self.0[a.max(b)] = (a.min(b), flip);
        }
        a != b || !flip
    }
}

/// Visits pairs of points that are within the `reach` of both. Where many points coincide, it
/// visits only enough pairs to link them all.
pub(crate) fn close_pairs(
    points: &[DVec3],
    reach: impl Fn(usize) -> f64,
    mut visit: impl FnMut(usize, usize),
) {
    /// Of unit length, and across no line or plane that a model is likely to have.
    const SKEW: DVec3 = DVec3::new(0.539_214_7, 0.713_306_1, 0.447_707_3);
    const MOST_PARTNERS: usize = 16;
    let mut order: Vec<_> =
        points.iter().map(|&point| (point - points[0]).dot(SKEW)).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (rank, &(along, a)) in order.iter().enumerate() {
        let near = order[rank + 1..].iter().take_while(|(other, _)| other - along <= reach(a));
        let close = near.filter(|&&(_, b)| points[a].distance(points[b]) <= reach(a).min(reach(b)));
        close.take(MOST_PARTNERS).for_each(|&(_, b)| visit(a, b));
    }
}
