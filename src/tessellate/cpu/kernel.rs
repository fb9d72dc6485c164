//! Computes blocks of a grid, a span of rows at a time.
//!
//! Everything here is inlined into one function for each instruction set. Closures would not
//! be, so the hot code has none that touch a vector.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bytemuck::{Zeroable, cast_slice_mut};
use glam::Vec3;

use super::combine::{Segment, Tap};
use super::contract::{Contracted, Strips, wrapped};
use super::lanes::{Doubles, Lanes};
use crate::basis::{Axis, Location};
use crate::geometry::Shape;
use crate::tessellate::orientation::{Orientation, axes};
use crate::tessellate::{Frame, Vertex};

/// A block of one face.
pub(super) struct Job<'a> {
    pub shape: &'a Shape,
    pub frame: Frame,
    pub noise: f64,
    pub orientation: Orientation,
    /// Along u and v.
    pub places: [&'a [Location]; 2],
    pub weights: [SharedWeights; 2],
    /// For each of those along u, the vertices along v. A curve has a single line, along u.
    pub lines: Vec<&'a mut [Vertex]>,
}

/// The weights and slopes at some places, if several jobs need them. The first to come finds them.
#[derive(Clone)]
pub(super) struct SharedWeights(Option<Arc<OnceLock<Vec<[f64; 2]>>>>);

impl SharedWeights {
    pub fn for_jobs(count: usize) -> Self {
        Self((count > 1).then(Arc::default))
    }

    /// `own` holds them if they are not shared. The missing axis of a curve has one weight.
    fn at<'a>(
        &'a self,
        axis: Option<&Axis>,
        places: &[Location],
        own: &'a mut Vec<[f64; 2]>,
    ) -> &'a [[f64; 2]] {
        let Some(axis) = axis else { return &[[1.0, 0.0]] };
        let Some(shared) = &self.0 else {
            axis.slopes(places, own);
            return own;
        };
        shared.get_or_init(|| {
            axis.slopes(places, own);
            own.clone()
        })
    }
}

/// A job as the kernel walks it. Pairs are of the rows and of the columns.
struct Walk<'a, 'b> {
    shape: &'a Shape,
    frame: Frame,
    noise: f64,
    /// Whether its lines are its columns, and not its rows.
    is_turned: bool,
    places: [&'a [Location]; 2],
    /// From a span to its first control point, and from one point to the next in the net.
    strides: [usize; 2],
    steps: [usize; 2],
    net_rows: usize,
    lines: &'a mut [&'b mut [Vertex]],
}

/// Kept from one job to the next.
struct Scratch<S: Lanes> {
    strips: Strips<S>,
    exact_weights: Vec<[f64; 2]>,
    /// For each row and tap, the weight and its slope.
    row_weights: Vec<[f32; 2]>,
    /// For each strip, the rows of the net that the current span uses, each in the slot that is
    /// its number modulo the taps.
    rings: Vec<Contracted<S>>,
    segments: Vec<Segment<S>>,
    taps: Vec<Tap<S>>,
}

#[inline(always)]
pub(super) fn compute<S: Lanes>(simd: S, jobs: &mut [Job<'_>]) {
    let mut scratch = Scratch {
        strips: Strips::new(),
        exact_weights: Vec::new(),
        row_weights: Vec::new(),
        rings: Vec::new(),
        segments: Vec::new(),
        taps: Vec::new(),
    };
    // What the weights in the scratch are of. Patches of one model often have the same.
    let (mut of_rows, mut of_columns) = (None, None);
    for Job { shape, frame, noise, orientation, places, weights, lines } in jobs {
        let (axes, size) = (orientation.order(axes(shape)), shape.net().size());
        let (places, steps) = (orientation.order(*places), orientation.order([size[1], 1]));
        let [rows, Some(columns)] = axes else { continue };
        let weights = orientation.order(weights.each_ref());
        if of_columns.replace((steps[1], places[1], columns)) != of_columns {
            let exact = weights[1].at(Some(columns), places[1], &mut scratch.exact_weights);
            scratch.strips.fill(columns, steps[1], places[1], exact);
        }
        if of_rows.replace((places[0], rows)) != of_rows {
            let exact = weights[0].at(rows, places[0], &mut scratch.exact_weights);
            scratch.row_weights.clear();
            scratch.row_weights.extend(exact.iter().map(|pair| pair.map(|it| it as f32)));
        }

        let is_turned = rows.is_some() && *orientation == Orientation::DownV;
        let mut walk = Walk {
            shape,
            frame: *frame,
            noise: *noise,
            is_turned,
            places,
            strides: axes.map(|axis| axis.map_or(1, |axis| axis.family().stride())),
            steps,
            net_rows: orientation.order(size)[0],
            lines,
        };
        // With the count known, the loops over taps are unrolled.
        match (rows.map_or(1, |axis| axis.family().taps()), shape.net().weights().is_some()) {
            (3, false) => scratch.run::<false>(simd, &mut walk, 3),
            (3, true) => scratch.run::<true>(simd, &mut walk, 3),
            (4, false) => scratch.run::<false>(simd, &mut walk, 4),
            (4, true) => scratch.run::<true>(simd, &mut walk, 4),
            (taps, false) => scratch.run::<false>(simd, &mut walk, taps),
            (taps, true) => scratch.run::<true>(simd, &mut walk, taps),
        }
    }
}

impl<S: Lanes> Scratch<S> {
    #[inline(always)]
    fn run<const RATIONAL: bool>(&mut self, simd: S, walk: &mut Walk<'_, '_>, taps: usize) {
        let slots = self.strips.len() * taps;
        if self.rings.len() < slots {
            self.rings.resize(slots, Zeroable::zeroed());
            self.taps.resize(slots, Zeroable::zeroed());
        }
        let (mut row, mut held) = (0, None);
        for run in walk.places[0].chunk_by(|a, b| a.span == b.span) {
            let first_point = run[0].span * walk.strides[0];
            // A step backwards wraps to a large number, and so renews every point.
            let step = held.replace(first_point).map_or(taps, |it| first_point.wrapping_sub(it));
            let used = first_point..first_point + taps;
            self.enter_span::<RATIONAL>(simd, walk, used, step.min(taps));
            let rows = row..row + run.len();
            row = rows.end;
            if walk.is_turned {
                self.write_columns::<RATIONAL>(simd, walk, rows, taps);
            } else {
                for row in rows {
                    self.write_row::<RATIONAL>(simd, walk, row, taps);
                }
            }
        }
    }

    /// `used` are the rows of the net in the span, of which the last `fresh` are not yet contracted.
    #[inline(always)]
    fn enter_span<const RATIONAL: bool>(
        &mut self,
        simd: S,
        walk: &Walk<'_, '_>,
        used: Range<usize>,
        fresh: usize,
    ) {
        let (net, taps) = (walk.shape.net(), used.len());
        // Rounding in the model's own last digits must not pass for a tangent.
        let blur = walk.noise.powi(2) as f32 * 1e10;
        self.segments.clear();
        for strip in 0..self.strips.len() {
            let ring = &mut self.rings[strip * taps..][..taps];
            for row in used.end - fresh..used.end {
                let (start, slot) =
                    (wrapped(row, walk.net_rows) * walk.steps[0], &mut ring[row % taps]);
                self.strips.contract::<RATIONAL>(simd, strip, (net, walk.frame), start, slot);
            }
            let mut anchor: [Doubles<S>; 4] = Zeroable::zeroed();
            for lane in 0..if RATIONAL { S::F32_LANES } else { 0 } {
                let place =
                    walk.places[1][(strip * S::F32_LANES + lane).min(walk.places[1].len() - 1)];
                let index =
                    used.start * walk.steps[0] + place.span * walk.strides[1] * walk.steps[1];
                let point = (net.points()[index] - walk.frame.origin) * walk.frame.scale.recip();
                for (axis, value) in
                    point.extend(net.weight(index).recip()).to_array().into_iter().enumerate()
                {
                    cast_slice_mut(&mut anchor[axis])[lane] = value;
                }
            }
            let (ring, out) = ((&*ring, used.start % taps), &mut self.taps[strip * taps..][..taps]);
            self.segments.push(Segment::new::<RATIONAL>(simd, ring, &anchor, blur, out));
        }
    }

    #[inline(always)]
    fn write_row<const RATIONAL: bool>(
        &self,
        simd: S,
        walk: &mut Walk<'_, '_>,
        row: usize,
        taps: usize,
    ) {
        // A store waits for its line to be read, and the hardware cannot foresee the next row.
        let next = walk.lines[(row + 1).min(walk.lines.len() - 1)].as_ptr();
        let (weights, out) = (&self.row_weights[row * taps..][..taps], &mut *walk.lines[row]);
        let mut least = simd.splat_f32s(1.0);
        for (strip, (segment, taps)) in
            self.segments.iter().zip(self.taps.chunks_exact(taps)).enumerate()
        {
            let (coordinates, trust) = segment.vertices::<RATIONAL>(simd, taps, weights);
            least = simd.min_f32s(least, trust);
            let (mixed, first) = (simd.interleave(coordinates), strip * S::F32_LANES);
            simd.prefetch(next.wrapping_add(first));
            match S::as_mut_simd_f32s(cast_slice_mut(&mut out[first..])).0 {
                [a, b, c, d, e, f, ..] => [*a, *b, *c, *d, *e, *f] = mixed,
                _ => copy_start(bytemuck::cast_slice(&{ mixed }), &mut out[first..]),
            }
        }
        if simd.reduce_min_f32s(least) == 0.0 {
            mend(walk, row, 0..walk.places[1].len());
        }
    }

    /// Each lane writes along a line of its own.
    #[inline(always)]
    fn write_columns<const RATIONAL: bool>(
        &self,
        simd: S,
        walk: &mut Walk<'_, '_>,
        rows: Range<usize>,
        taps: usize,
    ) {
        let mut least = simd.splat_f32s(1.0);
        let strips = self.segments.iter().zip(self.taps.chunks_exact(taps));
        for ((segment, held), lines) in strips.zip(walk.lines.chunks_mut(S::F32_LANES)) {
            for row in rows.clone() {
                let weights = &self.row_weights[row * taps..][..taps];
                let (mut coordinates, trust) = segment.vertices::<RATIONAL>(simd, held, weights);
                least = simd.min_f32s(least, trust);
                // The normal is along Sᵤ × Sᵥ, and here the rows run down v.
                for normal in &mut coordinates[3..] {
                    *normal = simd.neg_f32s(*normal);
                }
                let mixed = simd.interleave(coordinates);
                for (line, &vertex) in lines.iter_mut().zip(bytemuck::cast_slice(&mixed)) {
                    line[row] = vertex;
                }
            }
        }
        if simd.reduce_min_f32s(least) == 0.0 {
            (0..walk.lines.len()).for_each(|line| mend(walk, line, rows.clone()));
        }
    }
}

/// The end of a row. Apart, so that the usual case stays a plain store from registers.
#[inline(never)]
fn copy_start(vertices: &[Vertex], out: &mut [Vertex]) {
    out.copy_from_slice(&vertices[..out.len()]);
}

/// Has the reference find the normals that were left at zero in a part of a line.
#[cold]
fn mend(walk: &mut Walk<'_, '_>, line: usize, part: Range<usize>) {
    let Shape::Surface(surface) = walk.shape else { return };
    let [u, v] = [walk.is_turned, !walk.is_turned].map(|side| walk.places[usize::from(side)]);
    for (vertex, &v) in walk.lines[line][part.clone()].iter_mut().zip(&v[part]) {
        if vertex.normal == Vec3::ZERO {
            vertex.normal = surface.at(u[line], v).normal.as_vec3();
        }
    }
}
