//! Control points that a scene leaves to a file of their own.

use std::path::PathBuf;

use glam::{DAffine3, DVec3};

use super::reader::{Reader, Result};
use super::tree::Node;
use crate::formats::PointTable;

/// Rows of points, and perhaps a weight for each point.
type Rows = (Vec<Vec<DVec3>>, Option<Vec<f64>>);

impl Reader<'_> {
    /// The file that an object's `points` names, if it names one.
    pub fn listed_path(&self, object: &Node) -> Option<PathBuf> {
        Some(self.folder.join(object.get("points")?.as_text()?))
    }

    pub fn listed_net(
        &self,
        object: &Node,
        is_grid: bool,
        placement: Option<DAffine3>,
    ) -> Result<Option<Rows>> {
        let Some((path, node)) = self.listed_path(object).zip(object.get("points")) else {
            return Ok(None);
        };
        // A fault with no place in the other file gets the place of its name.
        let placed = |error: crate::FileError| {
            if error.line().is_some() { error } else { self.error(node.span, error.message()) }
        };
        // A pipe would wait for ever.
        if path.exists() && !path.is_file() {
            return Err(self.error(node.span, format!("{} is not a file", path.display())));
        }
        let table =
            PointTable::open(&path, self.optional(object, "size", Self::size)?).map_err(placed)?;
        let columns = match (table.size, is_grid) {
            (Some([_, columns]), true) => columns,
            (None, false) => 1,
            (None, true) => return Err(self.error(node.span, "found a list of points, expected a grid: give the table `i` and `j` columns, or the surface a `size = [rows, columns]`")),
            (Some(_), false) => return Err(self.error(node.span, "found a grid of points, expected a list for a curve")),
        };
        if let Some(weights) = object.get("weights").filter(|_| table.weights.is_some()) {
            return Err(self.error(
                weights.span,
                format!("found weights both here and in {}", path.display()),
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
        if let Some(path) = self.listed_path(object).filter(|path| path.is_file()) {
            let size = self.optional(object, "size", Self::size).ok().flatten();
            return PointTable::open(&path, size).is_ok_and(|table| table.has_z);
        }
        let mut first = object.get("points").unwrap_or(object);
        while first.item(0).items().len() > 1 {
            first = first.item(0);
        }
        first.items().len() > 2
    }
}
