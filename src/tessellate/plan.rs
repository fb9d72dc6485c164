//! Sampling by tolerance.
//!
//! A cell of Δu × Δv, cut into two triangles, is within (Muu·Δu² + 2·Muv·Δu·Δv + Mvv·Δv²)/8 of
//! the surface, where each M bounds that second derivative (Filip, Magedson and Markot). Each
//! span gets the segments that its worst cell needs, and spans that lie on a shared border get
//! as many as each other.

use rayon::prelude::*;

use super::Grid;
use super::bounds::{Cell, Cells, Purpose};
use super::clip::RimTolerance;
use super::samples::Samples;
use crate::geometry::Shape;
use crate::model::{BorderSpan, Member, Model};
use crate::numeric::Groups;
use crate::progress::{Cancelled, Progress};

/// How closely a mesh must follow its shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// The farthest that the mesh may be from the shape, in model units.
    pub distance: f64,
    /// The most that the normal, or a curve's tangent, should turn along one step of the grid,
    /// in degrees. The default of 100 only keeps a very coarse mesh from collapsing.
    pub degrees: f64,
}

impl From<f64> for Tolerance {
    fn from(distance: f64) -> Self {
        Self { distance, degrees: 100.0 }
    }
}

impl Tolerance {
    /// The tolerance for the cells of grids, and the distance that it leaves for the rims of trims.
    pub(super) fn shared_with_rims(self, shapes: &[&Shape]) -> (Self, f64) {
        let is_trimmed = shapes.iter().any(|it| it.is_cut());
        let on_rims = if is_trimmed { self.distance / 5.0 } else { 0.0 };
        (Self { distance: self.distance - on_rims, ..self }, on_rims)
    }
}

/// A tolerance calls for more samples than a grid may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the tolerance calls for more than {} samples along an axis, or {} in all",
    Grid::MAX_SIDE,
    Grid::MAX_SAMPLES
)]
#[non_exhaustive]
pub struct TooFine;

/// For each axis of a shape, the segments of each span that is not empty.
pub(crate) type Counts = [Vec<usize>; 2];

#[derive(Debug)]
pub(crate) struct Plan {
    pub shapes: Vec<Cells>,
    /// Pairs of spans that must match, each as its shape, its axis and its rank in that.
    links: Vec<[[usize; 3]; 2]>,
}

impl Grid {
    /// The most samples along an axis that a tolerance or the program will make.
    pub const MAX_SIDE: usize = 1_000_000;
    /// The most samples in all that a tolerance or the program will make.
    pub const MAX_SAMPLES: usize = 1_000_000_000;

    /// A grid for each shape, with lines on its knots, whose triangles or segments are within a
    /// tolerance of it. Surfaces that share a border get the same samples along it.
    ///
    /// The distance is proved for the families that have an exact NURBS form, without weights.
    /// Otherwise it is estimated.
    pub fn within<'a>(
        shapes: impl IntoIterator<Item = &'a Shape>,
        tolerance: Tolerance,
    ) -> Result<Vec<Self>, TooFine> {
        let shapes: Vec<_> = shapes.into_iter().collect();
        let plan = Plan::new(&shapes, Purpose::Export, &Progress::new());
        let (on_cells, on_rims) = tolerance.shared_with_rims(&shapes);
        let grids =
            plan.expect("no one else has this handle").grids(&shapes, on_cells, f64::INFINITY)?;
        Ok(grids
            .into_iter()
            .zip(shapes)
            .map(|(grid, shape)| grid.trimmed(shape, RimTolerance::Within(on_rims)))
            .collect())
    }

    /// `is_sampled_once` is asked of an axis and the rank of a span in it, whether the knot that
    /// ends the span needs only the sample on its other side.
    pub(crate) fn with_counts(
        shape: &Shape,
        counts: &Counts,
        is_sampled_once: impl Fn(usize, usize) -> bool,
    ) -> Self {
        Self::from_fn(shape, |index, axis| {
            Samples::by_span(axis, |rank| counts[index][rank], |rank| is_sampled_once(index, rank))
        })
    }
}

/// The samples along each axis.
pub(crate) fn sides(shape: &Shape, counts: &Counts) -> [usize; 2] {
    let side = |counts: &[usize]| counts.iter().map(|count| count + 1).sum();
    [side(&counts[0]), shape.v().map_or(1, |_| side(&counts[1]))]
}

impl Plan {
    pub fn new(
        shapes: &[&Shape],
        purpose: Purpose,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let cell_count = |shape: &&Shape| shape.axes().map(|(_, it)| it.spans().count()).product();
        let in_all = shapes.iter().map::<usize, _>(cell_count).sum();
        let cells = shapes.par_iter().map(|shape| Cells::of(shape, purpose, in_all, progress));
        let cells = cells.collect::<Result<Vec<_>, _>>()?;
        let address = |BorderSpan { member, direction, span }| {
            let spans = &cells[member].spans[direction as usize];
            [member, direction as usize, spans.partition_point(|&other| other < span)]
        };
        let pairs = Model::exact(shapes.iter().copied().map(Member::of)).matching_spans();
        let links = pairs.into_iter().map(|pair| pair.map(address)).collect();
        Ok(Self { shapes: cells, links })
    }

    /// Spans are also cut into steps of about `longest_step`, as far as a few dozen reach.
    pub fn grids(
        &self,
        shapes: &[&Shape],
        tolerance: Tolerance,
        longest_step: f64,
    ) -> Result<Vec<Grid>, TooFine> {
        const MOST_STEPS: usize = 48;
        let mut counts = self.counts(tolerance, |_, _| true);
        let lengths = self.shapes.iter().flat_map(|cells| cells.lengths.iter().flatten());
        for (count, length) in counts.iter_mut().flatten().flatten().zip(lengths) {
            *count = ((length / longest_step) as usize).min(MOST_STEPS).max(*count);
        }
        self.link(&mut counts);
        let sides: Vec<_> =
            shapes.iter().zip(&counts).map(|(shape, counts)| sides(shape, counts)).collect();
        if sides.iter().flatten().any(|&side| side > Grid::MAX_SIDE)
            || sides.iter().map(|[a, b]| a * b).sum::<usize>() > Grid::MAX_SAMPLES
        {
            return Err(TooFine);
        }
        Ok(shapes
            .iter()
            .zip(&counts)
            .map(|(shape, counts)| Grid::with_counts(shape, counts, |_, _| false))
            .collect())
    }

    /// `matters` is asked of each shape and cell whether the tolerance holds for it.
    pub fn counts(
        &self,
        tolerance: Tolerance,
        matters: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<Counts> {
        let shapes = self.shapes.par_iter().enumerate();
        shapes
            .map(|(shape, cells)| segments(cells, tolerance, |cell| matters(shape, cell)))
            .collect()
    }

    /// Raises counts until linked spans agree.
    pub fn link(&self, counts: &mut [Counts]) {
        let mut addresses: Vec<_> = self.links.iter().flatten().copied().collect();
        addresses.sort_unstable();
        addresses.dedup();
        let mut groups = Groups::new(addresses.len());
        for link in &self.links {
            let [a, b] = link.map(|address| addresses.partition_point(|&other| other < address));
            groups.join(a, b, false);
        }
        let mut most = vec![0; addresses.len()];
        for (index, &[shape, axis, rank]) in addresses.iter().enumerate() {
            let leader = groups.leader(index);
            most[leader] = counts[shape][axis][rank].max(most[leader]);
        }
        for (index, &[shape, axis, rank]) in addresses.iter().enumerate() {
            counts[shape][axis][rank] = most[groups.leader(index)];
        }
    }
}

fn segments(cells: &Cells, tolerance: Tolerance, matters: impl Fn(usize) -> bool) -> Counts {
    let (room, width) = (8.0 * tolerance.distance / cells.size, cells.spans[1].len());
    let mut counts = cells.spans.each_ref().map(|spans| vec![1; spans.len()]);
    // First a balanced guess along u, then the least along v that goes with it, then along u again.
    for (axis, is_guess) in [(0, true), (1, false), (0, false)] {
        counts[axis].fill(1);
        for (index, cell) in cells.cells.iter().enumerate().filter(|&(index, _)| matters(index)) {
            let ranks = [index / width, index % width];
            let by_distance = if is_guess {
                balanced(cell, room)
            } else {
                least(cell, axis, room, counts[1 - axis][ranks[1 - axis]])
            };
            let needed =
                by_distance.max(f64::from(cell.turning[axis]) / tolerance.degrees.to_radians());
            // The cap keeps sums from overflowing, and is itself too fine.
            let needed = if room > 0.0 && needed < Grid::MAX_SIDE as f64 {
                needed.ceil() as usize
            } else {
                Grid::MAX_SIDE
            };
            counts[axis][ranks[axis]] = needed.max(counts[axis][ranks[axis]]);
        }
    }
    counts
}

/// The segments along u that give a cell the fewest triangles, where both axes share the error.
fn balanced(cell: &Cell, room: f64) -> f64 {
    let [uu, uv, vv] = cell.second.as_dvec3().to_array();
    let slack = 1e-3 * (uu + uv + vv) + f64::MIN_POSITIVE;
    let ratio = ((uu + slack) / (vv + slack)).sqrt();
    ((uu + 2.0 * uv * ratio + vv * ratio * ratio) / room).sqrt().max(1.001 * (uu / room).sqrt())
}

/// The fewest segments along an axis, given those along the other.
fn least(cell: &Cell, axis: usize, room: f64, others: usize) -> f64 {
    let (second, step) = (cell.second.as_dvec3(), 1.0 / others as f64);
    let (own, mixed, left) =
        (second[2 * axis], second.y * step, room - second[2 - 2 * axis] * step * step);
    // The other axis has met its cap, and still uses up all the room.
    if left < 0.0 {
        return f64::INFINITY;
    }
    (mixed + (mixed * mixed + own * left).sqrt()) / left.max(f64::MIN_POSITIVE)
}
