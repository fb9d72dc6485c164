//! The numbers of a `.g2` file, and the splines that they state.

use glam::DVec3;

use crate::basis::AxisSpec;
use crate::formats::import::{axis, count, shape};
use crate::formats::text::{Text, number};
use crate::formats::{FileError, MAX_POINTS};
use crate::geometry::Shape;

/// The words of a file, whatever lines they are on.
pub(super) struct Words<'a> {
    text: Text<'a>,
    lines: Box<dyn Iterator<Item = &'a str> + 'a>,
    rest: std::str::SplitWhitespace<'a>,
    last: &'a str,
}

impl<'a> Words<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let has_content =
            |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
        let lines = Box::new(text.lines().filter(has_content));
        Self { text, lines, rest: "".split_whitespace(), last: &text.whole[..0] }
    }

    /// The next whole line. What is left of the present one is dropped.
    pub fn next_line(&mut self) -> Option<&'a str> {
        (self.last, self.rest) = (self.lines.next()?, "".split_whitespace());
        Some(self.last)
    }

    /// Refuses any word that is left on the last line of an entity.
    pub fn finish_line(&mut self) -> Result<(), FileError> {
        self.rest.next().map_or(Ok(()), |extra| {
            Err(self.text.error(extra, "found more numbers than the counts above announce"))
        })
    }

    pub fn count(&mut self, what: &str) -> Result<usize, FileError> {
        self.read(what, count)
    }

    pub fn number(&mut self, what: &str) -> Result<f64, FileError> {
        self.read(what, number)
    }

    /// A point or a direction with this many coordinates, which are at most three.
    pub fn vector(&mut self, dimension: usize) -> Result<DVec3, FileError> {
        let mut vector = DVec3::ZERO;
        for axis in 0..dimension {
            vector[axis] = self.number("a coordinate")?;
        }
        Ok(vector)
    }

    fn read<T>(
        &mut self,
        what: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, FileError> {
        self.last = loop {
            match self.rest.next() {
                Some(word) => break word,
                None => match self.lines.next() {
                    Some(line) => self.rest = line.split_whitespace(),
                    None => {
                        return Err(
                            self.error(format!("the file ends after this, expected {what}"))
                        );
                    }
                },
            }
        };
        parse(self.last).map_err(|message| self.error(format!("{message}: {what}")))
    }

    pub fn error(&self, message: String) -> FileError {
        self.text.error(self.last, message)
    }

    /// Reads an axis, and returns it with its number of control points.
    fn axis(&mut self) -> Result<(AxisSpec, usize), FileError> {
        let points = self.read("the number of control points", count)?;
        if points > MAX_POINTS {
            return Err(self.text.too_many_points(self.last));
        }
        let order = self.read("the order", count)?;
        let spec = axis(order.saturating_sub(1), None).map_err(|message| self.error(message))?;
        let knots = (0..points + order).map(|_| self.read("a knot", number));
        Ok((spec.with_knots(knots.collect::<Result<Vec<_>, _>>()?), points))
    }

    /// `None` for a function or a field, whose values are no points in a plane or in space.
    pub fn spline(&mut self, is_surface: bool) -> Result<Option<Shape>, FileError> {
        let dimension = self.read("the dimension", count)?;
        let start = self.last;
        let is_rational = self.read("1 for weights, or 0", count)? != 0;
        if !(2..=3).contains(&dimension) {
            return Ok(None);
        }
        let ((u, rows), v) = (self.axis()?, is_surface.then(|| self.axis()).transpose()?);
        let columns = v.as_ref().map_or(1, |&(_, columns)| columns);
        if rows.saturating_mul(columns) > MAX_POINTS {
            return Err(self.text.too_many_points(start));
        }
        let mut listed = Vec::new();
        for _ in 0..rows * columns {
            let point = self.vector(dimension)?;
            let weight = if is_rational { self.read("a weight", number)? } else { 1.0 };
            if weight <= 0.0 {
                return Err(
                    self.error(format!("found the weight {weight}, expected a positive number"))
                );
            }
            // Coordinates come multiplied by their weight.
            listed.push((point / weight, weight));
        }
        // In the file, u runs fastest.
        let (points, weights): (Vec<_>, Vec<_>) =
            (0..listed.len()).map(|index| listed[index % columns * rows + index / columns]).unzip();
        shape(&points, Some(weights), u, v)
            .map(Some)
            .map_err(|message| self.text.error(start, message))
    }
}
