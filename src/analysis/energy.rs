//! Bending energy: the integral of the squared curvature.

use crate::basis::Location;
use crate::geometry::{Curvature, Curve, Effort, Pane, Patch, Shape, Strip, Surface, gap_lines};
use crate::numeric::{GAUSS, integral};
use crate::progress::{Cancelled, Progress};

/// ∫κ² ds over one span.
pub(super) fn of_span(curve: &Curve, span: usize) -> f64 {
    let density = |s: f64| {
        let point = curve.at(Location { span, s });
        point.curvature.unwrap_or(0.0).powi(2) * point.du.length() * curve.u().span_length(span)
    };
    // The integral diverges at an end where the density grows as fast as 1/distance.
    let diverges = |end: f64| {
        let [far, near] = [1e-3, 1e-5].map(|distance| distance * density((end - distance).abs()));
        near > 0.9 * far && near * curve.net().bounds().diagonal() > 1e-9
    };
    if diverges(0.0) || diverges(1.0) { f64::INFINITY } else { integral(density) }
}

impl Shape {
    /// As the reports give it. A surface is summed on about this many cells an axis.
    pub(crate) fn bending_energy(
        &self,
        cells: usize,
        progress: &Progress,
    ) -> Result<f64, Cancelled> {
        match self {
            Self::Curve(curve) => {
                let spans: Vec<_> = curve.u().spans().collect();
                Ok(progress.map_in_parallel(&spans, |&span| of_span(curve, span))?.iter().sum())
            }
            Self::Surface(surface) => of_surface(surface, cells, progress),
        }
    }
}

/// A fixed rule keeps the energy a smooth function of the shape parameters, as a search needs it to be.
pub(super) fn of_surface(
    surface: &Surface,
    cells: usize,
    progress: &Progress,
) -> Result<f64, Cancelled> {
    if surface.is_parallelogram() {
        return Ok(0.0);
    }
    let lines = |pane: &Pane<'_>| {
        pane.knot_lines().map(|lines| {
            let each = (cells as f64 * (lines[lines.len() - 1] - lines[0])
                / (lines.len() - 1) as f64)
                .ceil()
                .max(1.0);
            let divided = |ends: &[f64]| {
                let (from, to) = (ends[0], ends[1]);
                (0..each as usize).map(move |step| from + (to - from) * step as f64 / each)
            };
            lines.windows(2).flat_map(divided).chain(lines.last().copied()).collect()
        })
    };
    // A trimmed surface is cut into its cells, since what is cut away may have no finite energy.
    let patches = surface.patches(|surface, domain| match surface.trims() {
        Some(_) => lines(&Pane::whole(surface, domain)),
        None => gap_lines(surface, domain),
    });
    let as_one_cell =
        |patch: &Patch<'_>| [0, 1].map(|axis| patch.pane.bounds.map(|corner| corner[axis]).into());
    let strips = patches.iter().flat_map(|patch| match surface.trims() {
        Some(_) => patch.strips(as_one_cell(patch), Effort::Full),
        None => patch.strips(lines(&patch.pane), Effort::Full),
    });
    Ok(progress.map_in_parallel(&strips.collect::<Vec<_>>(), of_strip)?.iter().sum())
}

fn of_strip(strip: &Strip<'_>) -> f64 {
    let (pane, rows) = (strip.pane, GAUSS.map(|(share, _)| strip.row(share)));
    let places = rows.map(|row| GAUSS.map(|(share, _)| pane.locate(row.place(share))));
    let at =
        |row: usize, column: usize| pane.surface.at(places[row][column][0], places[row][column][1]);
    let grid = strip
        .is_rectangle()
        .then(|| pane.surface.grid(&places[0].map(|[u, _]| u), &places.map(|row| row[0][1])));
    let mut energy = 0.0;
    for (row, (_, outer)) in GAUSS.into_iter().enumerate() {
        for (column, (_, inner)) in GAUSS.into_iter().enumerate() {
            let point = grid
                .as_ref()
                .map_or_else(|| at(row, column), |grid| grid[column * GAUSS.len() + row]);
            let bend = point.curvature.map_or(0.0, |Curvature { mean, gaussian }| {
                (4.0 * mean * mean - 2.0 * gaussian).max(0.0)
            });
            energy += outer * inner * rows[row].weight * bend * point.du.cross(point.dv).length();
        }
    }
    energy * pane.domain.size().element_product()
}
