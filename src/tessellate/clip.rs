//! A grid cut to a surface's trims.
//!
//! Cells that no trim touches stay as they are, so nearly all vertices remain on the separable
//! grid. Each other cell is triangulated by itself, with loose samples on the rims. No triangle
//! leaves its cell, so the cell's bound on the error holds for it. Nothing here depends on the
//! control points or the shape parameters but the number of samples on a rim.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::polygon::Polygon;
use super::samples::Samples;
use crate::basis::{Axis, Location};
use crate::geometry::trim::{Cell, Region, Stretch, key};
use crate::geometry::{Pane, Surface};

/// The cells and the other triangles of a grid. Vertices are numbered through the grid, and then
/// through the loose samples.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Clipping {
    /// For the step from each row, the runs of the steps along v that make whole cells.
    pub cells: Vec<Vec<Range<usize>>>,
    pub loose: Vec<[Location; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// The sides of those triangles that may be open, since no whole cell lies beyond them.
    pub border: Vec<[u32; 2]>,
    /// The farthest that a rim was found from its chords.
    pub sag: f64,
}

/// How far a rim may be from its chords.
#[derive(Clone, Copy)]
pub(crate) enum RimTolerance<'a> {
    /// This distance holds, however many chords it takes.
    Within(f64),
    /// Each chord has its own distance, which holds as far as a budget of chords allows. A huge parameter,
    /// weight or coordinate could otherwise stall a picture for minutes.
    ForPicture(&'a (dyn Fn([DVec3; 2]) -> f64 + Sync)),
}

impl RimTolerance<'_> {
    /// The distance for the chord whose ends a function finds.
    pub fn of_chord(self, ends: impl FnOnce() -> [DVec3; 2]) -> f64 {
        match self {
            Self::Within(distance) => distance,
            Self::ForPicture(distance_of) => distance_of(ends()),
        }
    }

    /// The most chords for a boundary, in one of `cell_count` cells that rims pass through.
    fn most_chords(self, boundary: &[Stretch], cell_count: usize) -> usize {
        /// Six halvings of every step bring a round hole within about 1e-5 of its size.
        const FOR_EACH_STEP: usize = 64;
        /// The cells share this many more, which a close-up needs for the few rims that it shows.
        const SPARE: usize = 4096;

        let steps = || boundary.iter().map(|stretch| stretch.steps().count()).sum::<usize>();
        match self {
            Self::Within(_) => usize::MAX,
            Self::ForPicture(_) => FOR_EACH_STEP * steps() + SPARE / cell_count,
        }
    }
}

/// The steps of one axis that have a width.
struct Steps {
    /// In the unit square.
    lines: Vec<f64>,
    /// For the cell after each line, the sample that it starts at.
    starts: Vec<usize>,
}

impl Steps {
    fn new(axis: &Axis, samples: &Samples) -> Self {
        /// Lines that are nearer are one, or a rim could be snapped to either.
        const APART: f64 = 1e-8;

        let mut steps = Self { lines: vec![0.0], starts: Vec::new() };
        for (index, &place) in samples.places.iter().enumerate().skip(1) {
            if axis.share_at(place) > steps.lines[steps.starts.len()] + APART {
                steps.lines.push(axis.share_at(place));
                steps.starts.push(index - 1);
            }
        }
        steps.lines[steps.starts.len()] = 1.0;
        steps
    }

    /// The steps of some cells, with those of no width after each, except across gaps.
    fn of_cells(
        &self,
        cells: Range<usize>,
        samples: &Samples,
    ) -> impl Iterator<Item = Range<usize>> {
        let end = self.starts.get(cells.end).copied().unwrap_or(samples.len());
        let mut next = self.starts[cells.start];
        samples.joined[next..end].chunk_by(|a, b| a == b).filter_map(move |run| {
            next += run.len();
            run[0].then_some(next - run.len()..next)
        })
    }

    /// Whether triangles run on from one cell into the next.
    fn is_joined(&self, cell: usize, samples: &Samples) -> bool {
        (self.starts.get(cell + 1))
            .is_some_and(|&next| samples.joined[self.starts[cell]..=next].iter().all(|&it| it))
    }
}

impl Clipping {
    /// The samples of each axis rise from its start to its end.
    pub fn new(
        surface: &Surface,
        region: &Region,
        samples: [&Samples; 2],
        tolerance: RimTolerance<'_>,
    ) -> Self {
        let steps = [Steps::new(surface.u(), samples[0]), Steps::new(surface.v(), samples[1])];
        let cut = region.cut(&steps.each_ref().map(|it| it.lines.clone()));
        let mut clipping = Self { cells: vec![Vec::new(); samples[0].len()], ..Self::default() };
        for (row, runs) in cut.whole.iter().enumerate() {
            for step in steps[0].of_cells(row..row + 1, samples[0]).flatten() {
                let runs = runs.iter().flat_map(|run| steps[1].of_cells(run.clone(), samples[1]));
                clipping.cells[step] = runs.collect();
            }
        }

        let starts = |cell: Cell| [0, 1].map(|axis| steps[axis].starts[cell[axis]]);
        let has_no_gap = |cell: Cell| (0..2).all(|axis| samples[axis].joined[starts(cell)[axis]]);
        let whole = Pane::whole(surface, region.domain);
        let partial = cut.partial.par_iter().filter(|(cell, _)| has_no_gap(**cell));
        let filled = partial.map(|(&cell, boundary)| {
            let pane = whole.part(cut.bounds(cell));
            let most_chords = tolerance.most_chords(boundary, cut.partial.len());
            let (polygon, sag) = polygon(&pane, boundary, tolerance, most_chords);
            (cell, pane, polygon.triangles(), polygon, sag)
        });
        let (mut known, grid_count) = (HashMap::new(), samples[0].len() * samples[1].len());
        for (cell, pane, triangles, polygon, sag) in filled.collect::<Vec<_>>() {
            let side = |place: DVec2, axis: usize| {
                pane.bounds.iter().position(|it| it[axis] == place[axis])
            };
            let mut vertex = |&place: &DVec2| {
                if let Some((down, along)) = side(place, 0).zip(side(place, 1)) {
                    let [row, column] = starts(cell);
                    return ((row + down) * samples[1].len() + column + along) as u32;
                }
                let places = pane.locate(place);
                *known.entry((key(place), places.map(|it| it.span))).or_insert_with(|| {
                    clipping.loose.push(places);
                    (grid_count + clipping.loose.len() - 1) as u32
                })
            };
            let vertices: Vec<_> = polygon.points.iter().map(&mut vertex).collect();
            let meets_whole_cell = |ends: [usize; 2], axis: usize| {
                let mut other = cell;
                other[axis] = match ends.map(|it| side(polygon.points[it], axis)) {
                    [Some(0), Some(0)] if cell[axis] > 0 => cell[axis] - 1,
                    [Some(1), Some(1)] => cell[axis] + 1,
                    _ => return false,
                };
                steps[axis].is_joined(cell[axis].min(other[axis]), samples[axis])
                    && cut.whole[other[0]].iter().any(|run| run.contains(&other[1]))
            };
            let open =
                open_sides(&triangles).filter(|&ends| !(0..2).any(|it| meets_whole_cell(ends, it)));
            clipping.border.extend(open.map(|ends| ends.map(|it| vertices[it])));
            clipping.triangles.extend(triangles.iter().map(|it| it.map(|it| vertices[it])));
            clipping.sag = clipping.sag.max(sag);
        }
        clipping
    }

    pub fn has_cell(&self, row: usize, column: usize) -> bool {
        let runs = self.cells.get(row).map_or(&[][..], Vec::as_slice);
        runs.get(runs.partition_point(|run| run.end <= column))
            .is_some_and(|run| run.start <= column)
    }
}

/// The sides that only one of some triangles has, in the order of that one.
fn open_sides(triangles: &[[usize; 3]]) -> impl Iterator<Item = [usize; 2]> {
    let mut sides: Vec<_> =
        triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    sides.sort_unstable();
    (0..sides.len()).filter_map(move |index| {
        let [a, b] = sides[index];
        sides.binary_search(&[b, a]).is_err().then_some([a, b])
    })
}

/// A cell's boundary as chords that do not cross, and the farthest that it is from them.
fn polygon(
    pane: &Pane<'_>,
    boundary: &[Stretch],
    tolerance: RimTolerance<'_>,
    most_chords: usize,
) -> (Polygon, f64) {
    /// Each halving quarters the distance, so this is finer than f32 can show.
    const MOST_HALVINGS: u32 = 12;
    /// Rims whose chords still cross after this many more all but touch.
    const MOST_TO_UNCROSS: u32 = 5;

    let mut least_halvings = 0;
    loop {
        let (mut polygon, mut greatest_sag) = (Polygon::default(), 0.0_f64);
        // The longest chords are halved first, so that a budget is spent evenly.
        let steps =
            boundary.iter().flat_map(|stretch| stretch.steps().map(move |ends| (stretch, ends, 0)));
        let mut open: VecDeque<_> = steps.collect();
        while let Some((stretch, ends, depth)) = open.pop_front() {
            if !stretch.is_line() {
                let (middle, [a, b]) = (stretch.between(ends, 0.5), ends.map(|end| end.at));
                let foot = a + (middle.at - a).project_onto(b - a);
                let [on_rim, on_chord] = [middle.at, foot].map(|place| pane.position(place));
                let sag = on_rim.distance(on_chord);
                let may_halve =
                    depth < MOST_HALVINGS && polygon.segments.len() + open.len() < most_chords;
                let is_coarse =
                    || sag > tolerance.of_chord(|| [a, b].map(|place| pane.position(place)));
                if depth < least_halvings || (may_halve && is_coarse()) {
                    open.extend(
                        [[ends[0], middle], [middle, ends[1]]]
                            .map(|half| (stretch, half, depth + 1)),
                    );
                    continue;
                }
                greatest_sag = greatest_sag.max(sag);
            }
            let ends = ends.map(|end| polygon.point(end.at.clamp(pane.bounds[0], pane.bounds[1])));
            polygon.segments.push(ends);
        }
        if least_halvings == MOST_TO_UNCROSS || polygon.crossings().is_empty() {
            return (polygon, greatest_sag);
        }
        least_halvings += 1;
    }
}
