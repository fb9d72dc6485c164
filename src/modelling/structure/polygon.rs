//! Adding and removing rows of control points, while the others stay where they are.

use glam::DVec4;

use super::{EditError, Edited, of_axis};
use crate::basis::Axis;
use crate::geometry::{Direction, Shape};
use crate::modelling::rows::Rows;

impl Shape {
    pub(super) fn with_row_added(
        &self,
        direction: Direction,
        axis: &Axis,
        index: usize,
    ) -> Result<Edited, EditError> {
        let (mut rows, count) = (self.rows(direction), axis.point_count());
        if index > count {
            return Err(EditError::Index { found: index, last: count });
        }
        let index = if axis.is_closed() && index == 0 { count } else { index };
        let new_axis = axis.with_more_points(index).map_err(of_axis(direction))?;
        let added = new_axis.point_count() - count;
        let new_row = |rank: usize| {
            let (between, beyond) = (rank as f64 / (added + 1) as f64, rank as f64 / added as f64);
            let (from, to, share) = match index {
                0 => (0, 1, beyond - 1.0 - 1.0 / added as f64),
                _ if index == count && !axis.is_closed() => (count - 1, count - 2, -beyond),
                _ => (index - 1, index % count, between),
            };
            let point = |(a, b): (&DVec4, &DVec4)| {
                (*a + (*b - *a) * share).with_w(a.w + (b.w - a.w) * share.max(0.0))
            };
            rows[from].iter().zip(&rows[to]).map(point).collect()
        };
        let new: Rows = (1..=added).map(new_row).collect();
        rows.splice(index..index, new);
        self.with_polygon(direction, &new_axis, &rows)
    }

    pub(super) fn with_row_removed(
        &self,
        direction: Direction,
        axis: &Axis,
        index: usize,
    ) -> Result<Edited, EditError> {
        let (mut rows, count) = (self.rows(direction), axis.point_count());
        if index >= count {
            return Err(EditError::Index { found: index, last: count - 1 });
        }
        let new_axis = axis.with_fewer_points(index).map_err(of_axis(direction))?;
        let removed = count - new_axis.point_count();
        let first = index.saturating_sub((removed - 1) / 2).min(count - removed);
        rows.drain(first..first + removed);
        self.with_polygon(direction, &new_axis, &rows)
    }

    /// With rows that were chosen for their own sake, and not to keep the shape.
    fn with_polygon(
        &self,
        direction: Direction,
        axis: &Axis,
        rows: &Rows,
    ) -> Result<Edited, EditError> {
        let shape = self.with_rows(direction, axis.spec(), rows)?;
        let moved = Some(self.distance_to(&shape));
        self.carry_cuts(Edited { shape, moved }, direction, axis.domain())
    }
}
