//! Points that reach as far as scenes do, by which a camera frames them.

use std::cell::LazyCell;

use glam::{DVec2, DVec3};

use super::stage::ghost_of;
use super::studio::{casts_shadow, footprint};
use crate::geometry::{Bounds, Shape, Surface};
use crate::scene::Scene;
use crate::tessellate::{CpuMesh, Grid, RimTolerance};

/// The blocks of a whole scene, which its shapes share. Each block gives a few points.
const BLOCKS: usize = 4000;

/// A shape gets fewer samples in each span if it would otherwise have more than this many.
const MOST_SAMPLES: usize = 4_000_000;

/// A part of a CAD face that sticks out by less than this share of the model fits in the margin.
const SLIGHT: f64 = 0.01;

/// The chords for each span of a face's edges. Few will do, since what they misjudge is near an edge.
const EDGE_STEPS: usize = 2;

#[derive(Default)]
pub(crate) struct Survey {
    /// Points on everything that is drawn, the shadow under a model included.
    pub points: Vec<DVec3>,
    /// The corners of a box around the model, for each scene that has the studio look.
    pub standing: Vec<DVec3>,
}

impl Survey {
    pub fn of<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> Self {
        let mut survey = Self::default();
        scenes.into_iter().for_each(|scene| survey.add(scene));
        survey.points.retain(|point| point.is_finite());
        survey
    }

    fn add(&mut self, scene: &Scene) {
        let side = (BLOCKS / scene.objects.len().max(1)).isqrt().clamp(3, 41);
        let (placements, has_faces) = (scene.assembly.shown(), scene.has_faces());
        let (slight, mut casting) = (SLIGHT * scene.bounds().diagonal(), Vec::new());
        for object in &scene.objects {
            let mut own = match &object.shape {
                // A CAD file's curves are there to construct its faces.
                Shape::Curve(_) if has_faces && object.part.is_some() => Vec::new(),
                Shape::Surface(face) if face.face().is_some() => {
                    outermost_of_face(&object.shape, face, side, slight)
                }
                shape => outermost(shape, side),
            };
            let place = |own: &[DVec3], placed: &mut Vec<DVec3>| {
                for placement in placements.of(object) {
                    placed.extend(own.iter().map(|&point| placement.transform_point3(point)));
                }
            };
            if scene.display.studio && casts_shadow(object, has_faces) {
                place(&own, &mut casting);
            }
            if scene.display.ghost {
                own.extend(outermost(&ghost_of(object), side));
            }
            if scene.display.net {
                own.extend(object.controls().iter().flat_map(|control| control.net().points()));
            }
            if let Some(curve) = object.control().as_curve().filter(|_| scene.display.comb) {
                own.extend(curve.comb().iter().flatten().map(|[_, tip]| *tip));
            }
            place(&own, &mut self.points);
        }
        casting.retain(|point| point.is_finite());
        if !casting.is_empty() {
            let bounds = Bounds::around(casting.iter().copied());
            self.standing.extend([bounds.min, bounds.max]);
            self.points.extend(footprint(casting, bounds, scene.camera.up));
        }
    }
}

/// The outermost points of what the trims leave of a shape.
fn outermost(shape: &Shape, side: usize) -> Vec<DVec3> {
    let grid = grid_on_every_span(shape, side).trimmed(shape, RimTolerance::Within(f64::INFINITY));
    let mut is_drawn = vec![!grid.is_trimmed(); grid.vertex_count()];
    if grid.is_trimmed() {
        grid.triangles().flatten().for_each(|vertex| is_drawn[vertex] = true);
    }
    outermost_samples(shape, &grid, side, |vertex, _| is_drawn[vertex])
}

/// The points that a CAD face keeps of itself, and any that stick out between those.
fn outermost_of_face(shape: &Shape, face: &Surface, side: usize, slight: f64) -> Vec<DVec3> {
    let mut points = face.extent().to_vec();
    let known = Bounds::around(points.iter().copied());
    let sticks_out = |point: DVec3| point.distance(point.clamp(known.min, known.max)) > slight;
    // The few points of a face do justice to a plane, a cylinder or any other small net.
    let is_simple = face.face().is_some_and(|face| face.base.is_none())
        && shape.axes().all(|(_, axis)| axis.family().taps() <= 3 && axis.point_count() <= 9);
    if !is_simple && face.net().points().iter().copied().any(sticks_out) {
        let grid = grid_on_every_span(shape, side);
        let is_inside = LazyCell::new(|| face.inside_test_with(EDGE_STEPS));
        let parameters = |vertex: usize| {
            let [u, v] = [grid.u()[vertex / grid.v().len()], grid.v()[vertex % grid.v().len()]];
            DVec2::new(face.u().parameter_at(u), face.v().parameter_at(v))
        };
        let counts = |vertex, point| sticks_out(point) && is_inside(parameters(vertex));
        points.extend(outermost_samples(shape, &grid, side, counts));
    }
    points
}

/// A grid with several samples in every span, since one control point can raise a peak that is no
/// wider than its few spans.
fn grid_on_every_span(shape: &Shape, side: usize) -> Grid {
    let cells: usize = shape.axes().map(|(_, axis)| axis.spans().count()).product();
    let (least, most) = match shape {
        Shape::Curve(_) => (side * side - 1, MOST_SAMPLES / cells),
        Shape::Surface(_) => (side - 1, (MOST_SAMPLES / cells).isqrt()),
    };
    let mut counts = [Vec::new(), Vec::new()];
    for ((_, axis), counts) in shape.axes().zip(&mut counts) {
        let spans = axis.spans().count();
        // An even count puts a sample in the middle, where a span of even degree peaks.
        let by_degree = axis.family().taps().next_multiple_of(2).min(most.max(2));
        *counts = vec![by_degree.max(least.div_ceil(spans)); spans];
    }
    Grid::with_counts(shape, &counts, |_, _| true).graded(shape, 4 * side)
}

/// Cuts a grid into `side` x `side` blocks. Of the samples in each block that `counts`, it returns
/// the farthest along each axis, in both directions. It returns every loose sample that counts.
fn outermost_samples(
    shape: &Shape,
    grid: &Grid,
    side: usize,
    counts: impl Fn(usize, DVec3) -> bool,
) -> Vec<DVec3> {
    let mut mesh = CpuMesh::default();
    let sampled = mesh.update([(shape, grid)]).ok().and_then(|()| mesh.vertices(0));
    // Without memory for the samples, the net is the next best guide.
    let Some((vertices, to_model)) = sampled else { return shape.net().points().to_vec() };
    let counted = |vertex: usize| {
        let point = to_model.transform_point3(vertices[vertex].position.as_dvec3());
        counts(vertex, point).then_some(point)
    };
    let (rows, columns) = (grid.u().len(), grid.v().len().max(1));
    let height = rows.div_ceil(if columns == 1 { side * side } else { side });
    let width = columns.div_ceil(side);
    let mut points: Vec<_> = (rows * columns..vertices.len()).filter_map(counted).collect();
    for top in (0..rows).step_by(height) {
        for left in (0..columns).step_by(width) {
            let row = |row: usize| row * columns + left..row * columns + columns.min(left + width);
            let block = (top..rows.min(top + height)).flat_map(row);
            points.extend(extremes(block.filter_map(counted)));
        }
    }
    points
}

/// The points with the least and the greatest of each coordinate, each once.
fn extremes(mut points: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
    let Some(first) = points.next() else { return Vec::new() };
    let (mut least, mut greatest) = ([first; 3], [first; 3]);
    for point in points {
        for axis in 0..3 {
            if point[axis] < least[axis][axis] {
                least[axis] = point;
            } else if point[axis] > greatest[axis][axis] {
                greatest[axis] = point;
            }
        }
    }
    let mut found = Vec::new();
    for point in least.into_iter().chain(greatest) {
        if !found.contains(&point) {
            found.push(point);
        }
    }
    found
}
