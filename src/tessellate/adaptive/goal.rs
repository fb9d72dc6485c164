//! What the triangles of a face must meet.

use crate::tessellate::Tolerance;

/// A tolerance, and the limits that the mesher adds to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub tolerance: Tolerance,
    /// Both sides of a wall this thick must be within the tolerance too.
    pub thickness: f64,
    /// Of the edges that have an end on a boundary, where a wall's mitres are.
    pub longest_edge: f64,
    /// Refinement of a face stops here, even if it is not yet within the tolerance.
    pub most_triangles: usize,
    /// About the most chords of one edge.
    pub most_chords: usize,
}

impl Goal {
    pub fn of_picture(tolerance: Tolerance) -> Self {
        /// A face must fit in one buffer of the smallest size that a device may have.
        const MOST_TRIANGLES: usize = 1_000_000;
        /// A circle of this many chords is smooth when it is a million pixels across.
        const MOST_CHORDS: usize = 2_000;

        Self {
            tolerance,
            thickness: 0.0,
            longest_edge: f64::INFINITY,
            most_triangles: MOST_TRIANGLES,
            most_chords: MOST_CHORDS,
        }
    }

    /// The most that the normal may turn along an edge, in radians.
    pub(super) fn angle(&self) -> f64 {
        self.tolerance.degrees.to_radians()
    }

    /// The most that an edge may turn along one chord, in radians. Even the smallest hole is a hexagon,
    /// unless the angle was widened beyond its default. It is then a triangle.
    pub(super) fn most_turn(&self) -> f64 {
        /// A little more than a sixth and a third of a turn, so that rounding adds no side.
        const TURNS: [f64; 2] = [1.12, 2.2];

        let is_widened = self.tolerance.degrees > Tolerance::from(0.0).degrees;
        self.angle().min(TURNS[usize::from(is_widened)])
    }

    pub(super) fn with_distance(mut self, distance: f64) -> Self {
        self.tolerance.distance = distance;
        self
    }

    pub(super) fn without_wall(self) -> Self {
        Self { thickness: 0.0, ..self }
    }

    /// What is left once points are this far off their face. A gap that takes more than half of the
    /// distance was asked for, or is the file's, and is not made up.
    pub(super) fn less_gap(self, gap: f64) -> Self {
        self.with_distance((self.tolerance.distance - gap).max(self.tolerance.distance / 2.0))
    }

    /// Whether the normal's turn counts along an edge that covers this part of a span. Where a
    /// surface has a cusp or a fold, no edge is short enough, so the limit must stop somewhere.
    pub(super) fn resolves_angles(&self, spans: f64) -> bool {
        /// A feature of which this many would fit in a span still gets its angle.
        const FINEST: f64 = 40.0;

        let by_wall = (self.tolerance.distance / self.thickness).sqrt();
        spans > self.angle().min(by_wall) / FINEST
    }
}
