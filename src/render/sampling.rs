//! The grids of a picture, from a tolerance in pixels.

use glam::DVec3;
use rayon::prelude::*;

use super::View;
use super::budget::{self, Granted, Wanted, vertex_count};
use super::rims::{self, Rims};
use crate::geometry::Shape;
use crate::progress::{Cancelled, Progress};
use crate::scene::Display;
use crate::tessellate::{Grid, Plan, Purpose, RimTolerance, Tolerance};

/// Grids are kept until a span needs this many times its segments. Error goes with the square of a
/// step, so they are then within twice the tolerance.
const MOST_SHORTFALL: f64 = 1.4;

/// They are also kept until they have this many times the vertices that are needed.
const MOST_EXCESS: usize = 3;

/// A net with fewer corners of cells than this always keeps its knots.
const LARGE_NET: usize = 4096;

/// A trimmed face must fit in one buffer of the smallest size that a device may have.
const MOST_TRIMMED: usize = 2_000_000;

/// Rims are this near to their chords even where the cells are coarse, since that costs little.
const RIM_PIXELS: f64 = 0.15;

/// What a picture is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quality {
    /// One frame of a drag on a slow adapter.
    Draft,
    #[default]
    Screen,
    Print,
}

struct Demands {
    pixels: f64,
    /// Shading and stripes need this where the outline does not.
    degrees: f64,
    /// Along an axis at least, so that a flat shape has vertices to bend when it is dragged.
    segments: f64,
    vertices: usize,
}

impl Quality {
    fn demands(self, display: &Display) -> Demands {
        let (pixels, degrees, segments, vertices) = match self {
            // The cells of a fine mesh would be too small to see.
            _ if display.wireframe => (2.0, 20.0, 16.0, 2_000_000),
            Self::Draft => (2.0, 25.0, 32.0, 8_000),
            Self::Screen => (0.3, 8.0, 96.0, 250_000),
            Self::Print => (0.15, 4.0, 192.0, 2_000_000),
        };
        let density = display.density;
        let vertices = (f64::from(vertices) * density.clamp(1.0, 2.0).powi(2)) as usize;
        Demands {
            pixels: pixels / (density * density),
            degrees: degrees / density,
            segments: segments * density,
            vertices,
        }
    }
}

/// Grids, and what they were chosen for.
#[derive(Debug, Default)]
pub(crate) struct Sampling {
    pub grids: Vec<Grid>,
    granted: Granted,
    rims: Option<Rims>,
    planned: Option<(Vec<Shape>, Plan)>,
    wanted: Option<Wanted>,
    /// If only what this view shows is fine.
    only_for: Option<View>,
    progress: Progress,
}

impl Sampling {
    /// One that stops when this is cancelled.
    pub fn new(progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..Self::default() }
    }

    /// Returns whether the grids are new. Without `may_refine` they are kept if they fit at all,
    /// and with it they are kept while they are within twice the tolerance.
    pub fn update(
        &mut self,
        shapes: &[&Shape],
        display: &Display,
        view: &View,
        quality: Quality,
        may_refine: bool,
    ) -> Result<bool, Cancelled> {
        if shapes.is_empty() {
            return Ok(!std::mem::take(&mut self.grids).is_empty());
        }
        let demands = quality.demands(display);
        let points = shapes.iter().flat_map(|shape| shape.net().points()).copied();
        let mut pixel = pixel_size(view, points.clone());
        if quality == Quality::Print {
            // A finished picture has one camera, so its grids need not outlast a turn.
            pixel = pixel.min(nearest_pixel_size(view, points));
        }
        // In powers of two, so that only a real zoom changes it.
        let distance = (demands.pixels * pixel).log2().floor().exp2();
        let wanted = Wanted {
            tolerance: Tolerance { distance, degrees: demands.degrees },
            segments: demands.segments / (shapes.len() as f64).sqrt(),
            // Rounding down took off √2 on average.
            pixel: std::f64::consts::SQRT_2 * distance / (demands.pixels * display.density),
        };
        let look = |it: Wanted| (it.tolerance.degrees, it.segments);
        let is_same_look = self.wanted.map(look) == Some(look(wanted))
            && self.grids.len() == shapes.len()
            && self.grids.iter().zip(shapes).all(|(grid, shape)| {
                grid.fits(shape) && grid.is_trimmed() == shape.region().is_some()
            });
        if is_same_look && !may_refine {
            return Ok(false);
        }
        let was_edited =
            self.planned.take_if(|(known, _)| !known.iter().eq(shapes.iter().copied())).is_some();
        let is_same_view =
            self.wanted == Some(wanted) && self.only_for.is_none_or(|it| it == *view);
        let (_, plan) = match &self.planned {
            Some(_) if is_same_look && is_same_view => return Ok(false),
            Some(planned) => planned,
            None => self.planned.insert((
                shapes.par_iter().copied().cloned().collect(),
                Plan::new(shapes, Purpose::Picture, &self.progress)?,
            )),
        };
        let may_be_partial = quality != Quality::Draft;
        let rims = Rims::new(shapes, distance * (RIM_PIXELS / demands.pixels).min(1.0), view);
        let budget =
            if rims.is_some() { demands.vertices.min(MOST_TRIMMED) } else { demands.vertices };
        let granted = budget::grant(plan, shapes, wanted, budget, (view, may_be_partial));
        let is_partial = granted.is_partial || rims.is_some_and(|it| it.is_partial());
        (self.wanted, self.only_for) = (Some(wanted), is_partial.then_some(*view));
        // An edit to a typed family may open or close a gap.
        let is_typed = |shape: &&Shape| shape.axes().any(|it| it.1.family().definition().is_some());
        let may_have_new_gaps = was_edited && shapes.iter().any(is_typed);
        let rims_serve = self.rims.zip(rims).is_none_or(|(old, new)| old.still_serve(&new));
        if is_same_look
            && !may_have_new_gaps
            && rims_serve
            && still_serves(&self.granted, &granted, shapes)
        {
            return Ok(false);
        }

        // A net so large that one cell a span is too many is sampled without regard to its knots.
        let side = (demands.vertices / shapes.len().max(1)).isqrt().max(2);
        let is_thinned = quality != Quality::Print
            && vertex_count(shapes, &granted.counts) > 2 * demands.vertices;
        let grid = |(index, &shape): (usize, &&Shape)| {
            let (counts, lengths) = (&granted.counts[index], &plan.shapes[index].lengths);
            let is_large = budget::corner_count(shape) > (4 * side * side).max(LARGE_NET);
            if is_thinned && is_large && shape.v().is_some() {
                return Grid::even(shape, [side; 2]);
            }
            // A crease that is blurred over so short a step hardly shows. A finished picture blurs one
            // only where the whole span is that short.
            Grid::with_counts(shape, counts, |axis, rank| {
                let steps = if quality == Quality::Print { 1 } else { counts[axis][rank] };
                lengths[axis][rank] < granted.shortest_step * steps as f64
            })
            .graded(shape, side / 2)
        };
        let trimmed_grid = |(index, shape): (usize, &&Shape)| {
            let lengths = plan.shapes[index].lengths.iter().flatten().copied();
            let least = rims::least_tolerance(shape, lengths.fold(0.0, f64::max), distance);
            let distance_of =
                |chord| rims.map_or(distance, |rims| rims.tolerance(chord)).max(least);
            grid((index, shape)).trimmed(shape, RimTolerance::ForPicture(&distance_of))
        };
        self.grids = shapes.par_iter().enumerate().map(trimmed_grid).collect();
        (self.granted, self.rims) = (granted, rims);
        Ok(true)
    }
}

/// Whether the grids in use are near enough to those now called for.
fn still_serves(old: &Granted, new: &Granted, shapes: &[&Shape]) -> bool {
    let [has, needs] = [old, new].map(|it| it.counts.iter().flatten().flatten());
    old.shortest_step <= new.shortest_step
        && has.zip(needs).all(|(&has, &needs)| needs as f64 <= MOST_SHORTFALL * has as f64)
        && vertex_count(shapes, &old.counts) <= MOST_EXCESS * vertex_count(shapes, &new.counts)
}

/// The length in the model of a pixel, where some points come nearest. Turning the camera about its
/// target does not change it.
pub(super) fn pixel_size(view: &View, points: impl Iterator<Item = DVec3>) -> f64 {
    let radius = points
        .map(|point| view.to_eye.transform_point3(point).distance(DVec3::NEG_Z))
        .fold(0.0, f64::max);
    let depth = if view.is_perspective() { (1.0 - radius).max(0.5) } else { 1.0 };
    pixel_size_at(view, depth)
}

/// The length in the model of a pixel, at the nearest of some points that the view shows.
fn nearest_pixel_size(view: &View, points: impl Iterator<Item = DVec3>) -> f64 {
    let to_clip = view.projection * view.to_eye;
    let clips = points.map(|point| to_clip * point.extend(1.0));
    let shown = clips.filter(|clip| clip.z >= 0.0 && clip.x.abs().max(clip.y.abs()) <= clip.w);
    pixel_size_at(view, shown.map(|clip| clip.w).fold(f64::INFINITY, f64::min))
}

/// `depth` is a share of the distance to the target.
fn pixel_size_at(view: &View, depth: f64) -> f64 {
    2.0 * depth / (view.projection.y_axis.y * view.to_eye.x_axis.length() * f64::from(view.size[1]))
}
