//! How far a mesh is from its shapes, measured inside its cells.

use rayon::prelude::*;

use super::WeldedMesh;
use crate::basis::{Axis, Location};
use crate::geometry::{Curvature, Curve, Shape, Surface, to_segment};
use crate::progress::{Cancelled, Progress};
use crate::tessellate::samples::Samples;

/// The most steps along an axis that are measured. Beyond it they are spread evenly.
const MOST_STEPS: usize = 200;

/// The start, middle and end of some steps from one sample to the next, and whether each end
/// is on a border.
fn steps(axis: &Axis, samples: &Samples, most: usize) -> Vec<([Location; 3], [bool; 2])> {
    let stride = samples.len().div_ceil(most);
    let last = samples.len() - 2;
    let chosen =
        (0..=last).filter(|&index| samples.joined[index] && (index % stride == 0 || index == last));
    let step = |index: usize| {
        let [start, end] = [samples.places[index], samples.places[index + 1]];
        let middle = axis.nearest(axis.parameter_at(start).midpoint(axis.parameter_at(end)));
        (
            [start, middle, end],
            [index == 0 || !samples.joined[index - 1], index == last || !samples.joined[index + 1]],
        )
    };
    chosen.map(step).collect()
}

impl WeldedMesh<'_> {
    /// The greatest distance found between the grids and their shapes, before any thickness, and
    /// the greatest principal curvature seen. Adaptive faces were measured as they were made.
    pub(super) fn measure(&self, progress: &Progress) -> Result<[f64; 2], Cancelled> {
        let most = (MOST_STEPS * MOST_STEPS / self.shapes.len().max(1)).isqrt().max(4);
        let each = self.shapes.par_iter().zip(&self.grids).zip(&self.faces).map(
            |((shape, grid), face)| {
                progress.check()?;
                Ok(match (shape, grid.samples()) {
                    (Shape::Curve(curve), (u, _)) => [on_curve(curve, u, most * most), 0.0],
                    (Shape::Surface(_), _) if self.is_adaptive => [0.0; 2],
                    (Shape::Surface(surface), (u, v)) => {
                        let [error, curvature] = on_surface(surface, [u, v.unwrap_or(u)], most);
                        let clipping = face.as_ref().and_then(|it| it.clipping.as_ref());
                        [error.hypot(clipping.map_or(0.0, |it| it.sag)), curvature]
                    }
                })
            },
        );
        each.try_reduce(|| [0.0; 2], |a, b| Ok(larger(a, b)))
    }
}

fn larger(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}

fn on_curve(curve: &Curve, samples: &Samples, most: usize) -> f64 {
    let points = steps(curve.u(), samples, most)
        .into_iter()
        .map(|(places, _)| places.map(|it| curve.at(it).position));
    points.map(|[start, middle, end]| to_segment(middle, start, end)).fold(0.0, f64::max)
}

fn on_surface(surface: &Surface, [rows, columns]: [&Samples; 2], most: usize) -> [f64; 2] {
    let columns = steps(surface.v(), columns, most);
    let along: Vec<_> = columns.iter().flat_map(|(places, _)| *places).collect();
    let row = |(places, row_borders): ([Location; 3], [bool; 2])| {
        let points = surface.grid(&places, &along);
        let cell = |(index, (_, borders)): (usize, &(_, [bool; 2]))| {
            let at = |[i, j]: [usize; 2]| points[i * along.len() + 3 * index + j];
            let is_turned = (row_borders[0] && borders[1]) != (row_borders[1] && borders[0]);
            // The four sides, and the diagonal that the triangles share.
            let edges = [
                ([0, 0], [0, 2], row_borders[0]),
                ([2, 0], [2, 2], row_borders[1]),
                ([0, 0], [2, 0], borders[0]),
                ([0, 2], [2, 2], borders[1]),
                if is_turned { ([0, 2], [2, 0], false) } else { ([0, 0], [2, 2], false) },
            ];
            let errors = edges.map(|(from, to, is_border)| {
                let (start, middle, end) = (
                    at(from).position,
                    at([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]),
                    at(to).position,
                );
                // Inside the mesh, a shift along the surface is no error.
                if is_border {
                    to_segment(middle.position, start, end)
                } else {
                    (middle.position - start.midpoint(end)).dot(middle.normal).abs()
                }
            });
            let bend = at([1, 1]).curvature.map_or(0.0, Curvature::greatest);
            [errors.into_iter().fold(0.0, f64::max), bend]
        };
        let u = surface.u().parameter_at(places[1]);
        let remains = |(_, (places, _)): &(usize, &([Location; 3], _))| {
            surface.contains(u, surface.v().parameter_at(places[1]))
        };
        columns.iter().enumerate().filter(remains).map(cell).fold([0.0; 2], larger)
    };
    steps(surface.u(), rows, most).into_par_iter().map(row).reduce(|| [0.0; 2], larger)
}
