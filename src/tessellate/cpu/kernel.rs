//! Contracts and combines some rows of a grid. The twin of `contract.wgsl` and `combine.wgsl`.
//!
//! Everything here is inlined into one function for each instruction set. Closures would not
//! be, so the hot code has none that touch a vector.

use glam::{DVec3, DVec4, Vec3, Vec4};

use super::lanes::Lanes;
use super::table::Tables;
use crate::basis::Family;
use crate::geometry::Shape;
use crate::tessellate::{Frame, Grid, Vertex};

/// As in `combine.wgsl`: the share of the taps' extents below which a cross product is doubted.
const TRUSTED: f32 = 2e-3;

/// Kept by each thread from one job to the next.
#[derive(Default)]
pub(super) struct Scratch {
    /// The number of columns in the net. The rows below are filled up to whole vectors.
    width: usize,
    /// The rows of the net that a span uses, homogeneous and in the frame.
    band: Vec<DVec4>,
    /// For each column of the net, its point in this row, and the slope of that down the rows.
    points: Vec<DVec4>,
    slopes: Vec<DVec4>,
}

pub(super) struct Rows<'a> {
    pub shape: &'a Shape,
    pub grid: &'a Grid,
    pub frame: Frame,
    pub tables: &'a Tables,
    /// The row of the grid that `out` starts at.
    pub first: usize,
    /// If given, only rows that use these rows of the net are computed.
    pub moved: Option<&'a [bool]>,
    pub out: &'a mut [Vertex],
    pub scratch: &'a mut Scratch,
}

impl Rows<'_> {
    #[inline(always)]
    pub fn compute<S: Lanes>(self, simd: S) {
        // With the count known, the taps stay in registers.
        match (self.tables.taps[1], self.shape.net().weights().is_some()) {
            (3, false) => self.compute_as::<S, 3, false>(simd, 3),
            (3, true) => self.compute_as::<S, 3, true>(simd, 3),
            (4, false) => self.compute_as::<S, 4, false>(simd, 4),
            (4, true) => self.compute_as::<S, 4, true>(simd, 4),
            (taps, false) => self.compute_as::<S, { Family::MAX_DEGREE + 1 }, false>(simd, taps),
            (taps, true) => self.compute_as::<S, { Family::MAX_DEGREE + 1 }, true>(simd, taps),
        }
    }

    #[inline(always)]
    fn compute_as<S: Lanes, const MOST: usize, const RATIONAL: bool>(self, simd: S, taps: usize) {
        let Self { shape, grid, frame, tables, first, moved, out, scratch } = self;
        let row_taps = tables.taps[0];
        let blur = (frame.last_digits() + 1e-13).powi(2) as f32 * 1e10;
        let mut loaded = None;
        for (row, out) in (first..).zip(out.chunks_mut(tables.width)) {
            let first_point = tables.first_points[row];
            if moved.is_some_and(|moved| {
                !(first_point..first_point + row_taps).any(|it| moved[it % moved.len()])
            }) {
                continue;
            }
            if loaded.replace(first_point) != Some(first_point) {
                scratch.load(shape, frame, first_point, row_taps);
            }
            scratch.contract(simd, &tables.row_weights[row * row_taps..][..row_taps]);
            for run in &tables.runs {
                let span = Span::<MOST, RATIONAL>::new(scratch, run.first_point, taps, blur);
                let weights = S::as_simd_f32s(&tables.column_weights[run.offset..]).0;
                if span.combine(
                    simd,
                    weights,
                    taps,
                    run.columns.len(),
                    &mut out[run.columns.start..],
                ) {
                    mend(shape, grid, row, run.columns.clone(), out);
                }
            }
        }
    }
}

/// The end of a row. Apart, so that the usual case stays a plain store from registers.
#[inline(never)]
fn copy_start(vertices: &[Vertex], out: &mut [Vertex]) {
    out.copy_from_slice(&vertices[..out.len()]);
}

/// Has the reference find the normals that were left at zero.
#[cold]
fn mend(
    shape: &Shape,
    grid: &Grid,
    row: usize,
    columns: std::ops::Range<usize>,
    out: &mut [Vertex],
) {
    let Shape::Surface(surface) = shape else { return };
    for column in columns {
        if out[column].normal == Vec3::ZERO {
            out[column].normal = surface.at(grid.u()[row], grid.v()[column]).normal.as_vec3();
        }
    }
}

impl Scratch {
    fn load(&mut self, shape: &Shape, frame: Frame, first_row: usize, taps: usize) {
        let net = shape.net();
        let width = shape.v().map_or(net.points().len(), |axis| axis.point_count());
        // The widest vector holds two points.
        let filled = width.next_multiple_of(2);
        self.width = width;
        self.points.resize(filled, DVec4::ZERO);
        self.slopes.resize(filled, DVec4::ZERO);
        self.band.resize(taps * filled, DVec4::ZERO);
        let starts = (0..net.points().len()).step_by(width).cycle().skip(first_row);
        for (row, start) in self.band.chunks_exact_mut(filled).zip(starts) {
            for (point, index) in row.iter_mut().zip(start..start + width) {
                *point = net.weight(index) * frame.to_local(net.points()[index]).extend(1.0);
            }
        }
    }

    #[inline(always)]
    fn contract<S: Lanes>(&mut self, simd: S, weights: &[[f64; 2]]) {
        let band = S::as_simd_f64s(bytemuck::cast_slice(&self.band)).0;
        let points = S::as_mut_simd_f64s(bytemuck::cast_slice_mut(&mut self.points)).0;
        let slopes = S::as_mut_simd_f64s(bytemuck::cast_slice_mut(&mut self.slopes)).0;
        let stride = points.len();
        for (column, (point, change)) in points.iter_mut().zip(slopes).enumerate() {
            let mut sums = [simd.splat_f64s(0.0); 2];
            for (tap, &[weight, slope]) in weights.iter().enumerate() {
                let given = band[tap * stride + column];
                sums[0] = simd.mul_add_e_f64s(simd.splat_f64s(weight), given, sums[0]);
                sums[1] = simd.mul_add_e_f64s(simd.splat_f64s(slope), given, sums[1]);
            }
            [*point, *change] = sums;
        }
    }
}

/// The taps of one span in one row, as offsets that f32 can hold.
struct Span<const MOST: usize, const RATIONAL: bool> {
    origin: Vec3,
    /// Each tap's point and its slope down the rows. Without weights the taps sum to 1, so the
    /// others are taken from the first, which then counts in full.
    taps: [[Vec4; 2]; MOST],
    least_area: f32,
}

impl<const MOST: usize, const RATIONAL: bool> Span<MOST, RATIONAL> {
    #[inline(always)]
    fn new(scratch: &Scratch, mut column: usize, count: usize, blur: f32) -> Self {
        let (start, start_slope) = (scratch.points[column], scratch.slopes[column]);
        let anchor = scratch.band[column];
        let origin: DVec3 = if RATIONAL { anchor.truncate() / anchor.w } else { start.truncate() };
        let (mut taps, mut most) = ([[Vec4::ZERO; 2]; MOST], [Vec4::ZERO; 2]);
        for (index, tap) in taps[..count].iter_mut().enumerate() {
            let (point, slope) = (scratch.points[column], scratch.slopes[column]);
            *tap = if RATIONAL {
                let (shift, unit) = (origin.extend(0.0), anchor.w.recip());
                [
                    ((point - point.w * shift) * unit).as_vec4(),
                    ((slope - slope.w * shift) * unit).as_vec4(),
                ]
            } else {
                [
                    (point - start).as_vec4(),
                    (if index == 0 { slope } else { slope - start_slope }).as_vec4(),
                ]
            };
            most = [most[0].max(tap[0].abs()), most[1].max(tap[1].abs())];
            column = if column + 1 == scratch.width { 0 } else { column + 1 };
        }
        let along = most[0].truncate().length_squared();
        let down = most[1].truncate().length_squared()
            + if RATIONAL { along * (most[1].w / most[0].w).powi(2) } else { 0.0 };
        let least_area = (TRUSTED * TRUSTED * along * down + blur * (along + down)).max(1e-36);
        Self { origin: origin.as_vec3(), taps, least_area }
    }

    /// Writes `count` vertices, and perhaps some of those after them. Returns whether any
    /// normal was left at zero.
    #[inline(always)]
    fn combine<S: Lanes>(
        &self,
        simd: S,
        weights: &[S::f32s],
        taps: usize,
        count: usize,
        out: &mut [Vertex],
    ) -> bool {
        let mut least = simd.splat_f32s(f32::MAX);
        for (first, weights) in (0..count).step_by(S::F32_LANES).zip(weights.chunks_exact(2 * taps))
        {
            let (coordinates, area) = self.vertices(simd, weights, taps);
            least = simd.min_f32s(least, area);
            let mixed = simd.interleave(coordinates);
            let out = &mut out[first..];
            simd.prefetch(out.as_ptr());
            match S::as_mut_simd_f32s(bytemuck::cast_slice_mut(out)).0 {
                [a, b, c, d, e, f, ..] => [*a, *b, *c, *d, *e, *f] = mixed,
                _ => copy_start(bytemuck::cast_slice(&{ mixed }), out),
            }
        }
        simd.reduce_min_f32s(least) <= self.least_area
    }

    /// Positions and normals, and the squared lengths that those normals had.
    #[inline(always)]
    fn vertices<S: Lanes>(
        &self,
        simd: S,
        weights: &[S::f32s],
        taps: usize,
    ) -> ([S::f32s; 6], S::f32s) {
        let zero = simd.splat_f32s(0.0);
        let [mut point, mut down, mut along] = [[zero; 4]; 3];
        for axis in 0..3 + usize::from(RATIONAL) {
            if !RATIONAL {
                down[axis] = simd.splat_f32s(self.taps[0][1][axis]);
            }
            for tap in usize::from(!RATIONAL)..taps {
                let (offset, slope) = (
                    simd.splat_f32s(self.taps[tap][0][axis]),
                    simd.splat_f32s(self.taps[tap][1][axis]),
                );
                point[axis] = simd.mul_add_e_f32s(weights[2 * tap], offset, point[axis]);
                down[axis] = simd.mul_add_e_f32s(weights[2 * tap], slope, down[axis]);
                along[axis] = simd.mul_add_e_f32s(weights[2 * tap + 1], offset, along[axis]);
            }
        }
        if RATIONAL {
            // Only the directions of the tangents count, so they need no division.
            let scale = simd.div_f32s(simd.splat_f32s(1.0), point[3]);
            for axis in 0..3 {
                point[axis] = simd.mul_f32s(point[axis], scale);
                down[axis] = simd.sub_f32s(down[axis], simd.mul_f32s(down[3], point[axis]));
                along[axis] = simd.sub_f32s(along[axis], simd.mul_f32s(along[3], point[axis]));
            }
        }
        let (mut out, mut area) = ([zero; 6], zero);
        for axis in 0..3 {
            let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            out[axis] = simd.add_f32s(point[axis], simd.splat_f32s(self.origin[axis]));
            out[3 + axis] = simd.mul_add_e_f32s(
                down[next],
                along[last],
                simd.neg_f32s(simd.mul_f32s(down[last], along[next])),
            );
            area = simd.mul_add_e_f32s(out[3 + axis], out[3 + axis], area);
        }
        let is_trusted = simd.greater_than_f32s(area, simd.splat_f32s(self.least_area));
        let scale = simd.select_f32s(is_trusted, simd.inverse_root(area), zero);
        for normal in &mut out[3..] {
            *normal = simd.mul_f32s(*normal, scale);
        }
        (out, area)
    }
}
