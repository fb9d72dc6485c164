//! Control points that a scene leaves to a file of their own.

use glam::{DAffine3, DVec3};

use super::reader::{Reader, Result};
use super::tables::table_name;
use super::tree::Node;
use crate::formats::FileError;

/// Rows of points, and perhaps a weight for each point.
type Rows = (Vec<Vec<DVec3>>, Option<Vec<f64>>);

impl Reader<'_> {
    pub fn listed_net(
        &self,
        object: &Node,
        is_grid: bool,
        placement: Option<DAffine3>,
    ) -> Result<Option<Rows>> {
        let Some((name, node)) = table_name(object).zip(object.get("points")) else {
            return Ok(None);
        };
        // A fault with no place in the other file gets the place of its name.
        let placed = |error: FileError| match error.line() {
            Some(_) => error,
            None => {
                let at_name = self.error(node.span, error.message());
                error.shown_as(at_name)
            }
        };
        let size = self.optional(object, "size", Self::size)?;
        let mut table = self.tables.open(name, size).map_err(placed)?;
        if table.is_size_inferred && !is_grid {
            // A curve takes the points in the order of their rows, also if they could form a grid.
            table = self.tables.open(name, Some([table.points.len(), 1])).map_err(placed)?;
            table.size = None;
        }
        let columns = match (table.size, is_grid) {
            (Some([_, columns]), true) => columns,
            (None, false) => 1,
            (None, true) => return Err(self.error(node.span, "found a list of points, expected a grid: give the table `i` and `j` columns, or the surface a `size = [rows, columns]`")),
            (Some(_), false) => return Err(self.error(node.span, "found a grid of points, expected a list for a curve")),
        };
        if let Some(weights) = object.get("weights").filter(|_| table.weights.is_some()) {
            return Err(self.error(
                weights.span,
                format!("found weights both here and in {}", self.tables.full_name(name)),
            ));
        }
        self.warnings.borrow_mut().extend(table.warnings);
        let place = |&point| placement.map_or(point, |placement| placement.transform_point3(point));
        Ok(Some((
            table.points.chunks(columns).map(|row| row.iter().map(place).collect()).collect(),
            table.weights,
        )))
    }

    pub fn size(&self, node: &Node) -> Result<[usize; 2]> {
        match node.items() {
            [rows, columns] => Ok([self.count(rows)?, self.count(columns)?]),
            _ => Err(self.unexpected(node, "the number of points along u and v, such as [6, 4]")),
        }
    }

    /// Whether an object's points have three coordinates.
    pub fn states_z(&self, object: &Node) -> bool {
        if let Some(name) = table_name(object) {
            let size = self.optional(object, "size", Self::size).ok().flatten();
            return self.tables.open(name, size).is_ok_and(|table| table.has_z);
        }
        let mut first = object.get("points").unwrap_or(object);
        while first.item(0).items().len() > 1 {
            first = first.item(0);
        }
        first.items().len() > 2
    }
}
