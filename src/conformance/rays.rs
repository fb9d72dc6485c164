//! What the ray through each pixel meets, found on the exact shapes in f64.
//!
//! This shares no triangle, grid, matrix or depth buffer with the renderers, so it can judge both.
//! A surface is cut into ever smaller patches, and those that no ray comes near are dropped. Once a
//! patch is nearly flat, Newton's method finds where each ray that passes its box meets it. The
//! trims are then asked about that one pair of parameters.

use glam::{DMat2, DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::lens::Lens;
use crate::basis::{Axis, Location};
use crate::geometry::{Bounds, Curve, Surface, SurfacePoint};

/// A patch is flat once it is within this many pixels of its tangents. A ray can then meet it twice
/// only by grazing it, closer to an outline than any pixel that is judged.
const FLAT: f64 = 0.1;

/// A flat patch is still halved while its box has more pixels than this, most of which it may miss.
const MOST_PIXELS: u32 = 64;

/// Halving a span more often than this along both axes would use up the digits of f64.
const MOST_HALVINGS: u32 = 90;

/// Where a ray meets a surface.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    /// The index of the surface.
    pub surface: usize,
    pub position: DVec3,
    /// Along Sᵤ × Sᵥ.
    pub normal: DVec3,
    /// The cosine of the angle between the normal and the way back to the eye.
    pub facing: f64,
    pub depth: f64,
    parameters: DVec2,
}

/// What one ray meets.
#[derive(Clone, Default)]
pub(super) struct Sight {
    /// The first hit, followed by those that are too close behind it for a picture to tell apart.
    pub hits: Vec<Hit>,
    /// The first surface that the ray would have met before those, but for its trims.
    pub passes_through: Option<usize>,
}

/// What each pixel's ray meets.
pub(super) fn cast(surfaces: &[&Surface], lens: &Lens) -> Vec<Sight> {
    let hits_on = |(index, &surface): (usize, &&Surface)| Caster { surface, index, lens }.hits();
    let found: Vec<_> = surfaces.par_iter().enumerate().map(hits_on).collect();
    let mut candidates = vec![Vec::new(); lens.size.element_product() as usize];
    for (pixel, hit) in found.into_iter().flatten() {
        candidates[lens.index_of(pixel)].push(hit);
    }
    let sight = |mut hits: Vec<Hit>| {
        /// A ray that grazes a surface more flatly than this is taken to meet it at this cosine.
        const LEAST_FACING: f64 = 0.1;

        hits.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        let mut sight = Sight::default();
        for hit in hits {
            if sight.hits.first().is_some_and(|first| {
                let gap = (hit.depth - first.depth) * first.facing.abs().max(LEAST_FACING);
                // Each of the two surfaces may be drawn half a pixel towards the other.
                gap > lens.pixel_side(first.depth).max(2.0 * lens.tolerance)
            }) {
                break;
            }
            if surfaces[hit.surface].has_material(hit.parameters) {
                sight.hits.push(hit);
            } else if sight.hits.is_empty() {
                sight.passes_through.get_or_insert(hit.surface);
            }
        }
        sight
    };
    candidates.into_par_iter().map(sight).collect()
}

/// A rectangle within one span of each axis.
#[derive(Clone, Copy)]
struct Patch {
    spans: [usize; 2],
    /// The fractions of those spans.
    low: DVec2,
    high: DVec2,
    halvings: u32,
}

impl Patch {
    fn halves(self, axis: usize) -> [Self; 2] {
        let mut halves = [Self { halvings: self.halvings + 1, ..self }; 2];
        let middle = self.low[axis].midpoint(self.high[axis]);
        (halves[0].high[axis], halves[1].low[axis]) = (middle, middle);
        halves
    }
}

/// What 3 x 3 samples tell of a patch, in the eye's coordinates.
struct Outline {
    bounds: Bounds,
    /// Along each axis: how far a step between samples strays from its tangents, and its length.
    bend: DVec2,
    length: DVec2,
}

/// A point of the surface, and that point with its derivatives by the fractions of the spans in the
/// eye's coordinates.
struct Seen {
    point: SurfacePoint,
    position: DVec3,
    slopes: [DVec3; 2],
}

struct Caster<'a> {
    surface: &'a Surface,
    index: usize,
    lens: &'a Lens,
}

impl Caster<'_> {
    /// Every hit beyond the near plane, whether or not the trims leave it.
    fn hits(&self) -> Vec<(UVec2, Hit)> {
        let pieces_v = pieces(self.surface.v());
        let patches: Vec<_> = (pieces(self.surface.u()).iter())
            .flat_map(|along_u| {
                pieces_v.iter().map(move |along_v| Patch {
                    spans: [along_u.span, along_v.span],
                    low: DVec2::new(along_u.low, along_v.low),
                    high: DVec2::new(along_u.high, along_v.high),
                    halvings: 0,
                })
            })
            .collect();
        patches.into_par_iter().flat_map_iter(|patch| self.hits_on(patch)).collect()
    }

    fn hits_on(&self, whole: Patch) -> Vec<(UVec2, Hit)> {
        let (mut open, mut hits) = (vec![whole], Vec::new());
        while let Some(patch) = open.pop() {
            let Outline { bounds, bend, length } = self.outline(patch);
            let block = self.lens.pixels_over(bounds);
            if block.count() == 0 || !bounds.diagonal().is_finite() {
                continue;
            }
            let is_flat = bend.max_element() <= FLAT * self.lens.pixel_side(bounds.min.z);
            if (is_flat && block.count() <= MOST_PIXELS) || patch.halvings == MOST_HALVINGS {
                let hit = |pixel| Some((pixel, self.intersect(patch, pixel)?));
                hits.extend(block.pixels().filter_map(hit));
            } else {
                open.extend(patch.halves(if is_flat { length } else { bend }.max_position()));
            }
        }
        hits
    }

    fn seen(&self, [u, v]: [usize; 2], fractions: DVec2) -> Seen {
        let point = self
            .surface
            .at(Location { span: u, s: fractions.x }, Location { span: v, s: fractions.y });
        let slopes = [
            point.du * self.surface.u().span_length(u),
            point.dv * self.surface.v().span_length(v),
        ];
        let position = self.lens.seen(point.position);
        Seen { point, position, slopes: slopes.map(|slope| self.lens.turn * slope) }
    }

    fn outline(&self, patch: Patch) -> Outline {
        let step = (patch.high - patch.low) / 2.0;
        let sample = |i: f64, j: f64| self.seen(patch.spans, patch.low + step * DVec2::new(i, j));
        let samples = [0.0, 1.0, 2.0].map(|i| [0.0, 1.0, 2.0].map(|j| sample(i, j)));
        let (mut bend, mut length) = (DVec2::ZERO, DVec2::ZERO);
        for (line, rank, axis) in
            (0..3).flat_map(|line| [(line, 0, 0), (line, 1, 0), (line, 0, 1), (line, 1, 1)])
        {
            let at =
                |rank: usize| if axis == 0 { &samples[rank][line] } else { &samples[line][rank] };
            let chord = at(rank + 1).position - at(rank).position;
            let strays =
                [rank, rank + 1].map(|end| chord.distance(step[axis] * at(end).slopes[axis]));
            bend[axis] = bend[axis].max(strays[0]).max(strays[1]);
            length[axis] = length[axis].max(chord.length());
        }
        let around = Bounds::around(samples.iter().flatten().map(|sample| sample.position));
        // An arc bulges from its chord by a quarter of how far it strays from its tangents.
        let padding = bend.element_sum();
        let bounds = Bounds { min: around.min - padding, max: around.max + padding };
        Outline { bounds, bend, length }
    }

    /// Newton's method, from the middle of a patch and without leaving it.
    fn intersect(&self, patch: Patch, pixel: UVec2) -> Option<Hit> {
        /// A point within this many pixels of the ray is on it.
        const ON_RAY: f64 = 1e-3;
        /// On a flat patch, Newton's method needs two or three steps.
        const MOST_STEPS: usize = 8;

        let (lens, mut fractions) = (self.lens, patch.low.midpoint(patch.high));
        let middle = lens.middle_of(pixel);
        let aside = |vector: DVec3| vector.truncate() - lens.pixel_growth * vector.z * middle;
        let at_eye = lens.pixel_at_eye * middle;
        for _ in 0..MOST_STEPS {
            let Seen { point, position, slopes } = self.seen(patch.spans, fractions);
            let miss = aside(position) - at_eye;
            if miss.length() <= ON_RAY * lens.pixel_side(position.z) {
                let parameter = |axis: &Axis, side: usize| {
                    axis.parameter_at(Location { span: patch.spans[side], s: fractions[side] })
                };
                return (position.z >= lens.near).then(|| Hit {
                    surface: self.index,
                    position: point.position,
                    normal: point.normal,
                    facing: -(lens.turn * point.normal).dot(lens.ray(pixel)),
                    depth: position.z,
                    parameters: DVec2::new(
                        parameter(self.surface.u(), 0),
                        parameter(self.surface.v(), 1),
                    ),
                });
            }
            let step = DMat2::from_cols(aside(slopes[0]), aside(slopes[1])).inverse() * miss;
            let next = (fractions - step).clamp(patch.low, patch.high);
            if !step.is_finite() || next == fractions {
                return None;
            }
            fractions = next;
        }
        None
    }
}

/// A part of one span.
struct Piece {
    span: usize,
    low: f64,
    high: f64,
}

/// The spans of an axis, cut so that three samples cannot miss a wave of any piece.
fn pieces(axis: &Axis) -> Vec<Piece> {
    let count = axis.family().taps().div_ceil(4);
    let share = move |rank: usize| rank as f64 / count as f64;
    let cut =
        |span| (0..count).map(move |rank| Piece { span, low: share(rank), high: share(rank + 1) });
    axis.spans().flat_map(cut).collect()
}

/// Gives each pixel the index of a curve that passes within `radius` pixels of its middle, if any does.
/// The curves must lie beyond the near plane.
pub(super) fn cover(curves: &[&Curve], lens: &Lens, radius: f64) -> Vec<Option<usize>> {
    /// The most pixels from one sample of a curve to the next.
    const STEP: f64 = 0.5;

    let mut covered = vec![None; lens.size.element_product() as usize];
    for (index, curve) in curves.iter().enumerate() {
        let on_screen = |span, s| {
            let point = lens.seen(curve.at(Location { span, s }).position);
            point.truncate() / lens.pixel_side(point.z)
        };
        let mut open = pieces(curve.u());
        while let Some(Piece { span, low, high }) = open.pop() {
            let half = low.midpoint(high);
            let [start, middle, end] = [low, half, high].map(|s| on_screen(span, s));
            let reach = start.distance(middle).max(end.distance(middle));
            let block = |reach: f64| lens.pixels_between(middle - reach, middle + reach);
            if reach <= STEP || half == low || half == high {
                let is_near = |&pixel: &UVec2| lens.middle_of(pixel).distance(middle) <= radius;
                for pixel in block(radius).pixels().filter(is_near) {
                    covered[lens.index_of(pixel)] = Some(index);
                }
            } else if reach.is_finite() && block(radius + 2.0 * reach).count() > 0 {
                open.extend([Piece { span, low, high: half }, Piece { span, low: half, high }]);
            }
        }
    }
    covered
}
