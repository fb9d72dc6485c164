//! The weights of a grid, laid out for the kernel.

use rayon::prelude::*;

use super::lanes;
use crate::basis::{Axis, Location};
use crate::geometry::Shape;
use crate::tessellate::Grid;
use crate::tessellate::grid::rows_and_columns;

/// Neighbouring columns that lie in one span.
#[derive(Debug)]
pub(super) struct Run {
    pub columns: std::ops::Range<usize>,
    pub first_point: usize,
    /// Where its weights start.
    pub offset: usize,
}

#[derive(Debug)]
pub(super) struct Tables {
    /// Down the rows and along a row.
    pub taps: [usize; 2],
    pub width: usize,
    /// For each row, its first row of the net.
    pub first_points: Vec<usize>,
    /// For each row and tap, the weight and its slope.
    pub row_weights: Vec<[f64; 2]>,
    pub runs: Vec<Run>,
    /// For each vector of each run and for each tap, a vector of weights and one of slopes. The
    /// last vector of a run is filled up with its last column.
    pub column_weights: Vec<f32>,
}

fn weights(axis: &Axis, places: &[Location]) -> Vec<[f64; 2]> {
    let chunks = places.par_chunks(256).map(|places| axis.slopes(places));
    chunks.collect::<Vec<_>>().concat()
}

impl Tables {
    pub fn new(shape: &Shape, grid: &Grid) -> Self {
        let (rows, (axis, places)) =
            rows_and_columns((shape.u(), grid.u()), shape.v().map(|axis| (axis, grid.v())));
        let (taps, lanes) = (axis.family().taps(), lanes::count());
        let (by_column, mut runs, mut column_weights) =
            (weights(axis, places), Vec::<Run>::new(), Vec::new());
        for span in places.chunk_by(|a, b| a.span == b.span) {
            let start = runs.last().map_or(0, |run| run.columns.end);
            let last = start + span.len() - 1;
            runs.push(Run {
                columns: start..last + 1,
                first_point: axis.first_point(span[0].span),
                offset: column_weights.len(),
            });
            for first in (start..=last).step_by(lanes) {
                for (tap, order) in (0..taps).flat_map(|tap| [(tap, 0), (tap, 1)]) {
                    column_weights.extend(
                        (first..first + lanes)
                            .map(|column| by_column[column.min(last) * taps + tap][order] as f32),
                    );
                }
            }
        }
        Self {
            taps: [rows.map_or(1, |(axis, _)| axis.family().taps()), taps],
            width: places.len(),
            first_points: rows.map_or(vec![0], |(axis, places)| {
                places.iter().map(|it| axis.first_point(it.span)).collect()
            }),
            row_weights: rows.map_or(vec![[1.0, 0.0]], |(axis, places)| weights(axis, places)),
            runs,
            column_weights,
        }
    }
}
