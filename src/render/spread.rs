//! How widely the curvature of a model is spread, which decides where its colour scale ends.
//!
//! The scale ends at the 90th percentile by area, so that one sharp spot does not bleach the rest,
//! and a gentle panel shows as much as a tight one. A plane has a 90th percentile too, which is
//! only the rounding of its control points. So each sample is first asked whether rounding could
//! explain it, and the scale stays far above those that it could.

use super::scale::with_true_curvature;
use crate::basis::Location;
use crate::geometry::{Shape, Surface, SurfacePoint, plane_normal};
use crate::scene::{Mode, Scene};
use crate::tessellate::{Grid, RimTolerance};

/// The share of the area whose curvature is within the scale.
const PERCENTILE: f64 = 0.9;

/// The scale ends at least this many times above mere rounding, which then has no visible colour.
const ABOVE_ROUNDING: f64 = 50.0;

/// The samples of a whole scene, which its surfaces share.
const SAMPLES: usize = 4000;

struct Sample {
    /// The absolute value of the curvature that the mode shows.
    size: f64,
    /// The area that the sample stands for.
    area: f64,
    is_rounding: bool,
}

/// The curvature at the ends of a scale that suits all these scenes.
pub(super) fn curvature_range(scenes: &[&Scene], mode: Mode) -> f64 {
    let (mut samples, mut diagonal) = (Vec::new(), f64::MIN_POSITIVE.cbrt());
    for scene in scenes.iter().map(|scene| with_true_curvature(scene)) {
        let side = (SAMPLES / scene.objects.len().max(1)).isqrt().clamp(3, 41);
        let placements = scene.assembly.shown();
        for object in &scene.objects {
            let copies = placements.of(object).len() as f64;
            let own = (copies > 0.0).then(|| samples_of(&object.shape, side, mode));
            let placed = |sample: Sample| Sample { area: copies * sample.area, ..sample };
            samples.extend(own.into_iter().flatten().map(placed));
        }
        diagonal = diagonal.max(scene.bounds().diagonal());
    }
    // With nothing to show, the scale is about that of a sphere as large as the model.
    let of_flat_model = 0.5 / diagonal.powi(mode.curvature_power());
    range_of(samples, of_flat_model)
}

fn range_of(mut samples: Vec<Sample>, of_flat_model: f64) -> f64 {
    for sample in samples.iter_mut().filter(|sample| sample.is_rounding) {
        sample.size *= ABOVE_ROUNDING;
    }
    samples.sort_by(|a, b| a.size.total_cmp(&b.size));
    let Some(typical) = percentile(samples.iter()) else { return of_flat_model };
    if !typical.is_rounding {
        return typical.size;
    }
    // Nearly all of the model is flat, so the little that is curved sets the scale.
    let curved = percentile(samples.iter().filter(|sample| !sample.is_rounding));
    typical.size.max(curved.map_or(of_flat_model, |sample| sample.size))
}

/// The sample at [`PERCENTILE`] of the area, among samples in rising order.
fn percentile<'a>(mut samples: impl Iterator<Item = &'a Sample> + Clone) -> Option<&'a Sample> {
    let mut area_left = PERCENTILE * samples.clone().map(|sample| sample.area).sum::<f64>();
    samples.find(|sample| {
        area_left -= sample.area;
        area_left <= 0.0
    })
}

/// About `side` x `side` samples of what the trims leave of a surface. A curve has none.
fn samples_of(shape: &Shape, side: usize, mode: Mode) -> Vec<Sample> {
    let Some(surface) = shape.as_surface() else { return Vec::new() };
    let grid = Grid::even(shape, [side; 2]).trimmed(shape, RimTolerance::Within(f64::INFINITY));
    let places: Vec<_> = grid.places().collect();
    let points: Vec<_> = places.iter().map(|&[u, v]| surface.at(u, v)).collect();
    let mut areas = vec![0.0; points.len()];
    for corners in grid.triangles() {
        let [a, b, c] = corners.map(|corner| points[corner].position);
        corners.iter().for_each(|&corner| areas[corner] += (b - a).cross(c - a).length() / 6.0);
    }
    let rounding = Rounding::of(surface);
    let sample = |index: usize| {
        let curvature = points[index].curvature?;
        let size = if mode == Mode::Mean { curvature.mean } else { curvature.gaussian }.abs();
        let is_rounding = size <= rounding.bound(&points[index], places[index], mode)?;
        Some(Sample { size, area: areas[index], is_rounding })
    };
    let samples = (0..points.len()).filter_map(sample);
    samples.filter(|sample| sample.area > 0.0 && sample.size.is_finite()).collect()
}

/// What rounding may have done to the control points of one surface.
struct Rounding<'a> {
    surface: &'a Surface,
    /// How far a point moves when its coordinates are rounded to f32.
    shift: f64,
    /// Whether the points lie in one plane, as nearly as six typed decimals can.
    is_planar: bool,
}

impl<'a> Rounding<'a> {
    fn of(surface: &'a Surface) -> Self {
        /// A net that f32 would move by more than this share of its size has never been in f32.
        const MOST_DAMAGE: f64 = 1e-3;
        /// If this many points look rounded, all are.
        const EXAMINED: usize = 64;

        let (points, bounds) = (surface.net().points(), surface.net().bounds());
        let shift_at = |reach: f64| f64::from(f32::EPSILON) / 2.0 * reach;
        let in_place = shift_at(bounds.min.abs().max(bounds.max.abs()).max_element());
        let examined = points.iter().step_by(points.len().div_ceil(EXAMINED));
        let was_rounded_in_place = in_place < MOST_DAMAGE * bounds.diagonal()
            && examined.flat_map(|point| point.to_array()).all(may_come_from_f32);
        Self {
            surface,
            // Any other net may still have been rounded before it was moved to its place.
            shift: if was_rounded_in_place { in_place } else { shift_at(bounds.diagonal()) },
            is_planar: plane_normal(points.iter().copied()).is_some(),
        }
    }

    /// The largest value of the mode's curvature that rounding could explain at a point.
    fn bound(&self, point: &SurfacePoint, [u, v]: [Location; 2], mode: Mode) -> Option<f64> {
        /// A surface whose lesser curvature is below this share of the greater counts as rolled from
        /// a flat sheet. A cylinder that is typed to six decimals is well within it.
        const DEVELOPABLE: f64 = 1e-4;

        if self.is_planar {
            return Some(f64::INFINITY);
        }
        // A shift of one point bends a span by the shift times its taps' second derivatives.
        let axes = [(self.surface.u(), u, point.du), (self.surface.v(), v, point.dv)];
        let [along_u, along_v] = axes.map(|(axis, place, derivative)| {
            let bends: f64 = axis.taps(place).iter().map(|tap| tap.nth(2).abs()).sum();
            let length = derivative.length() * axis.span_length(place.span);
            // Even between straight spans, the shift twists the cell.
            self.shift * bends.max(2.0) / (length * length)
        });
        let (bend, curvature) = (along_u + along_v, point.curvature?);
        let spread = (curvature.mean.powi(2) - curvature.gaussian).max(0.0).sqrt();
        let greater = curvature.mean.abs() + spread;
        Some(match mode {
            Mode::Mean => bend,
            _ => greater * bend.max(DEVELOPABLE * greater),
        })
    }
}

/// Whether a number is an f32, or has no more than the nine digits that one is printed with.
fn may_come_from_f32(value: f64) -> bool {
    f64::from(value as f32) == value || format!("{value:.8e}").parse() == Ok(value)
}
