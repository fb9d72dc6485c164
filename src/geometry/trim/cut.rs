//! A region cut into cells by lines of constant u and v.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use glam::DVec2;

use super::region::key;
use super::{Region, Station, Stretch, TOUCH};

/// The index of a cell along u and along v.
pub(crate) type Cell = [usize; 2];

/// The cells of a region. Those that are not listed have no material.
#[derive(Debug)]
pub(crate) struct Cut {
    pub lines: [Vec<f64>; 2],
    /// For each row of cells, the runs of those that are all material and that no trim touches.
    pub whole: Vec<Vec<Range<usize>>>,
    /// The other cells, each with its boundary in no order. That has the material on its left,
    /// and wherever a stretch ends, another starts at exactly the same place. Neighbours agree on
    /// the places along the side that they share.
    pub partial: BTreeMap<Cell, Vec<Stretch>>,
}

impl Cut {
    /// The least and the greatest corner of a cell.
    pub fn bounds(&self, [i, j]: Cell) -> [DVec2; 2] {
        [0, 1].map(|step| DVec2::new(self.lines[0][i + step], self.lines[1][j + step]))
    }

    /// Each cell that has material, whole or not, with its boundary.
    pub fn boundaries(&self) -> impl Iterator<Item = (Cell, Vec<Stretch>)> {
        let rows = self.whole.iter().enumerate();
        let whole = rows.flat_map(|(i, runs)| runs.iter().cloned().flatten().map(move |j| [i, j]));
        let sides = |cell| around(&corners(self.bounds(cell))).collect();
        let partial = self.partial.iter().map(|(cell, boundary)| (*cell, boundary.clone()));
        whole.map(move |cell| (cell, sides(cell))).chain(partial)
    }

    /// The cells along an axis that a coordinate is in or on the side of.
    fn cells_at(&self, axis: usize, value: f64) -> Range<usize> {
        let lines = &self.lines[axis];
        let first = lines.partition_point(|&line| line < value).saturating_sub(1);
        first..lines.partition_point(|&line| line <= value).min(lines.len() - 1)
    }
}

/// What the trims leave in one cell.
#[derive(Default)]
struct Touched {
    inner: Vec<Stretch>,
    /// The places at which they meet its sides.
    on_sides: Vec<DVec2>,
}

impl Region {
    /// The lines of each axis rise from 0 to 1.
    pub fn cut(&self, lines: &[Vec<f64>; 2]) -> Cut {
        let mut cut = Cut { lines: lines.clone(), whole: Vec::new(), partial: BTreeMap::new() };
        let mut touched = BTreeMap::<Cell, Touched>::new();
        for part in self.boundary.iter().flat_map(|it| it.cut(lines)) {
            for end in [part.start(), part.end()] {
                for (i, j) in pairs(cut.cells_at(0, end.x), cut.cells_at(1, end.y)) {
                    let [low, high] = cut.bounds([i, j]);
                    if end.cmpeq(low).any() || end.cmpeq(high).any() {
                        touched.entry([i, j]).or_default().on_sides.push(end);
                    }
                }
            }
            // A part that runs along a line is left out, since the cell's side takes its place.
            let middle = part.stations[0].at.midpoint(part.stations[1].at);
            let [rows, columns] = [0, 1].map(|axis| cut.cells_at(axis, middle[axis]));
            if let Some((i, j)) = pairs(rows, columns).next() {
                let [low, high] = cut.bounds([i, j]);
                if middle.cmpgt(low).all() && middle.cmplt(high).all() {
                    touched.entry([i, j]).or_default().inner.push(part);
                }
            }
        }

        let (mut touched, columns) = (touched.into_iter().peekable(), lines[1].len() - 1);
        for row in 0..lines[0].len() - 1 {
            let (mut runs, mut next) = (Vec::new(), 0);
            while next < columns {
                let bounds = cut.bounds([row, next]);
                let own = touched.next_if(|(cell, _)| *cell == [row, next]).map(|it| it.1);
                // Cells that nothing touches are like their neighbours.
                let end = match (&own, touched.peek()) {
                    (Some(_), _) => next + 1,
                    (None, Some(([i, j], _))) if *i == row => *j,
                    (None, _) => columns,
                };
                let has_material = || self.contains(bounds[0].midpoint(bounds[1]));
                if let Some(own) = own {
                    let boundary = own.close(bounds, has_material);
                    cut.partial.extend((!boundary.is_empty()).then_some(([row, next], boundary)));
                } else if has_material() {
                    runs.push(next..end);
                }
                next = end;
            }
            cut.whole.push(runs);
        }
        cut
    }
}

impl Stretch {
    /// Its parts in order, each of which stays in one cell.
    fn cut(&self, lines: &[Vec<f64>; 2]) -> impl Iterator<Item = Self> {
        split_at_lines(self, 0, lines).into_iter().flat_map(|it| split_at_lines(&it, 1, lines))
    }
}

impl Touched {
    /// Adds the parts of the cell's sides that have material beside them.
    ///
    /// Going around the cell, those start where a stretch arrives and stop where one leaves. So
    /// counting is enough, and no place near a rim has to be judged inside or outside.
    fn close(mut self, [low, high]: [DVec2; 2], has_material: impl Fn() -> bool) -> Vec<Stretch> {
        let order = |place: &DVec2| match place {
            it if it.y == low.y => (0, it.x),
            it if it.x == high.x => (1, it.y),
            it if it.y == high.y => (2, -it.x),
            it => (3, -it.y),
        };
        self.on_sides.extend(corners([low, high]));
        self.on_sides.sort_by(|a, b| {
            let (a, b) = (order(a), order(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        self.on_sides.dedup();
        let mut arrivals = HashMap::<_, i32>::new();
        for stretch in &self.inner {
            *arrivals.entry(key(stretch.end())).or_default() += 1;
            *arrivals.entry(key(stretch.start())).or_default() -= 1;
        }
        let count = |sum: &mut i32, place: &DVec2| {
            *sum += arrivals.get(&key(*place)).unwrap_or(&0);
            Some(*sum)
        };
        let counts: Vec<_> = self.on_sides.iter().scan(0, count).collect();
        let least = counts.iter().copied().min().unwrap_or(0);
        // With no such place, the sides are all boundary if the outermost rims are those of holes.
        let is_all_around = counts.iter().all(|&it| it == least)
            && match self.inner.first() {
                Some(first) => {
                    self.inner.iter().map(|it| it.swept_area(first.start())).sum::<f64>() < 0.0
                }
                None => has_material(),
            };
        let sides = around(&self.on_sides).zip(counts);
        self.inner.extend(sides.filter(|it| is_all_around || it.1 > least).map(|it| it.0));
        self.inner
    }
}

fn pairs(rows: Range<usize>, columns: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    rows.flat_map(move |i| columns.clone().map(move |j| (i, j)))
}

/// Counter-clockwise.
fn corners([low, high]: [DVec2; 2]) -> [DVec2; 4] {
    [low, high.with_y(low.y), high, low.with_y(high.y)]
}

/// The sides of a polygon.
fn around(corners: &[DVec2]) -> impl Iterator<Item = Stretch> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| Stretch::line(a, b))
}

/// Breaks a stretch wherever it crosses or touches a line of one axis. Those places are then
/// exactly on their lines.
fn split_at_lines(stretch: &Stretch, axis: usize, all: &[Vec<f64>; 2]) -> Vec<Stretch> {
    let line_near = |axis: usize, value: f64| {
        let first = all[axis].partition_point(|&line| line < value - TOUCH);
        all[axis].get(first).copied().filter(|&line| line <= value + TOUCH)
    };
    let snapped = |mut station: Station| {
        let line = line_near(axis, station.at[axis]);
        station.at[axis] = line.unwrap_or(station.at[axis]);
        (station, line.is_some())
    };
    let mut marked = vec![snapped(stretch.stations[0])];
    for step in stretch.steps() {
        let [from, to] = step.map(|it| it.at[axis]);
        let first = all[axis].partition_point(|&line| line <= from.min(to) + TOUCH);
        let end = all[axis].partition_point(|&line| line < from.max(to) - TOUCH);
        let before = marked.len();
        for &line in &all[axis][first..end.max(first)] {
            let mut crossing = stretch.solve(step, |it| it[axis] - line);
            // Rounding must not take it out of the step's box.
            crossing.at = crossing.at.clamp(step[0].at.min(step[1].at), step[0].at.max(step[1].at));
            crossing.at[axis] = line;
            marked.push((crossing, true));
        }
        if from > to {
            marked[before..].reverse();
        }
        marked.push(snapped(step[1]));
    }
    stretch.split(marked)
}
