//! Keeps a picture's mesh within a number of vertices, giving up first what shows least.

use glam::{DVec2, DVec3, Vec4Swizzles};

use super::View;
use super::layout::STROKE_VERTICES;
use crate::basis::{Axis, Form};
use crate::geometry::Shape;
use crate::tessellate::{Counts, Plan, Tolerance, sides};

/// A picture with fewer pixels than this for each vertex is crowded: it has detail too small to see.
const PIXELS_FOR_A_VERTEX: usize = 4;

/// No picture is crowded by fewer vertices than this, which are quickly drawn.
const FEW_VERTICES: usize = 100_000;

/// A crowded picture has no steps of fewer pixels than this, however sharply they bend.
const SHORTEST_STEP: f64 = 4.0;

/// The tolerance is doubled at most this often, which is enough for any sensible model.
const FINE_ROUNDS: usize = 40;

/// Further rounds ease the tolerance by this factor. Huge shape parameters on both axes can make a shape
/// 1e60 times as large as its net, and that net may be 1e60 times as large as the view.
const COARSE_FACTOR: f64 = 1e6;
const COARSE_ROUNDS: usize = 20;

/// What a picture asks of its mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wanted {
    pub tolerance: Tolerance,
    /// The least segments along each axis.
    pub segments: f64,
    /// The length of a pixel in the model.
    pub pixel: f64,
}

/// What it gets.
#[derive(Debug, Default)]
pub(super) struct Granted {
    pub counts: Vec<Counts>,
    /// In model units. It is zero unless the picture is crowded.
    pub shortest_step: f64,
    /// Whether cells out of view were left coarse.
    pub is_partial: bool,
}

pub(super) fn vertex_count(shapes: &[&Shape], counts: &[Counts]) -> usize {
    let each = shapes.iter().zip(counts).map(|(shape, counts)| sides(shape, counts));
    each.map(|[rows, columns]| rows.saturating_mul(columns)).fold(0, usize::saturating_add)
}

/// The vertices of a shape with one segment a span.
pub(super) fn corner_count(shape: &Shape) -> usize {
    shape.axes().map(|(_, axis)| 2 * axis.spans().count()).product()
}

/// Counts that add at most about `budget` vertices to the corners of the cells.
///
/// First, steps too short to see are left out. Then cells out of view are left coarse, if
/// `may_be_partial`. Only then is the tolerance eased.
pub(super) fn grant(
    plan: &Plan,
    shapes: &[&Shape],
    mut wanted: Wanted,
    budget: usize,
    (view, may_be_partial): (&View, bool),
) -> Granted {
    let pixels = view.size[0] as usize * view.size[1] as usize;
    let most = budget + shapes.iter().copied().map(corner_count).sum::<usize>();
    let exceeds = |counts: &[Counts], most| vertex_count(shapes, counts) > most;

    let (mut counts, mut shortest_step) = (counts_for(plan, shapes, wanted, 0.0, None), 0.0);
    let on_curves = shapes.iter().zip(&counts).filter(|(shape, _)| shape.v().is_none());
    let strokes: usize = on_curves.map(|(shape, counts)| sides(shape, counts)[0]).sum();
    let room = most.min((pixels / PIXELS_FOR_A_VERTEX).max(FEW_VERTICES));
    if exceeds(&counts, room.saturating_sub(strokes.saturating_mul(STROKE_VERTICES as usize - 1))) {
        shortest_step = SHORTEST_STEP * wanted.pixel;
        counts = counts_for(plan, shapes, wanted, shortest_step, None);
    }
    let mut shown = None;
    if may_be_partial && exceeds(&counts, most) {
        let each = shapes.iter().zip(&plan.shapes);
        let all: Vec<_> = each.map(|(shape, it)| shown_cells(view, shape, &it.spans)).collect();
        if all.iter().flatten().any(|&is_shown| !is_shown) {
            counts = counts_for(plan, shapes, wanted, shortest_step, Some(shown.insert(all)));
        }
    }
    for factor in [2.0; FINE_ROUNDS].into_iter().chain([COARSE_FACTOR; COARSE_ROUNDS]) {
        if !exceeds(&counts, most) {
            break;
        }
        // Error goes with the square of a step, so each of these divides the vertices by the factor.
        wanted.tolerance.distance *= factor;
        wanted.tolerance.degrees *= factor.sqrt();
        wanted.segments /= factor.sqrt();
        counts = counts_for(plan, shapes, wanted, shortest_step, shown.as_deref());
    }
    Granted { counts, shortest_step, is_partial: shown.is_some() }
}

fn counts_for(
    plan: &Plan,
    shapes: &[&Shape],
    Wanted { tolerance, segments, .. }: Wanted,
    shortest_step: f64,
    shown: Option<&[Vec<bool>]>,
) -> Vec<Counts> {
    let matters = |shape: usize, cell: usize| shown.is_none_or(|shown| shown[shape][cell]);
    let mut counts = plan.counts(tolerance, matters);
    for ((shape, cells), counts) in shapes.iter().zip(&plan.shapes).zip(&mut counts) {
        for (((_, axis), counts), lengths) in shape.axes().zip(counts).zip(&cells.lengths) {
            let is_straight = axis.form() == Form::Polynomial(1);
            let least = if is_straight { 1.0 } else { (segments / counts.len() as f64).ceil() };
            for (count, length) in counts.iter_mut().zip(lengths) {
                let most = (length / shortest_step).ceil().max(1.0);
                let most = if shortest_step > 0.0 { most as usize } else { usize::MAX };
                *count = (*count).max(least as usize).min(most);
            }
        }
    }
    plan.link(&mut counts);
    counts
}

/// For each cell, whether its control points may be in the picture.
fn shown_cells(view: &View, shape: &Shape, spans: &[Vec<usize>; 2]) -> Vec<bool> {
    let to_clip = view.projection * view.to_eye;
    let beyond = |&point: &DVec3| {
        let clip = to_clip * point.extend(1.0);
        let edge = DVec2::splat(1.1 * clip.w);
        clip.xy().cmpgt(edge).bitmask() | (clip.xy().cmplt(-edge).bitmask() << 2)
    };
    let sides: Vec<_> = shape.net().points().iter().map(beyond).collect();
    let points = |axis: Option<&Axis>, span| {
        axis.map_or(vec![0], |axis| {
            let points = (axis.first_point(span)..).take(axis.family().taps());
            points.map(|it| it % axis.point_count()).collect()
        })
    };
    let columns: Vec<_> = spans[1].iter().map(|&span| points(shape.v(), span)).collect();
    let rows = spans[0].iter().map(|&span| points(Some(shape.u()), span));
    let is_shown = |rows: &[usize], columns: &[usize]| {
        rows.iter()
            .flat_map(|&i| columns.iter().map(move |&j| shape.net().index(i, j)))
            .fold(!0, |all, index| all & sides[index])
            == 0
    };
    rows.flat_map(|rows| columns.iter().map(|it| is_shown(&rows, it)).collect::<Vec<_>>()).collect()
}
