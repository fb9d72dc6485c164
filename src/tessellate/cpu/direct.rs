//! Vertices in the model's own coordinates, written straight into the caller's memory.
//!
//! Taking vertices out of their frame afterwards would cost more than computing them.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use glam::DVec3;
use rayon::ThreadPool;

use super::{BATCH, CpuMesh, Work, lanes};
use crate::geometry::Shape;
use crate::gpu::lock;
use crate::tessellate::change::Change;
use crate::tessellate::orientation::Orientation;
use crate::tessellate::{Frame, Grid, TessellationError, Vertex};

/// The sizes at which the fourth power of a tangent stays well within the range of f32.
const SCALES: RangeInclusive<f64> = 1e-3..=1e5;

/// How many of its own half-widths a model may lie from the origin. Rounding a position to f32 then
/// takes at most a quarter of the allowance, which is 2e-6 of the diagonal.
const FARTHEST: f64 = 8.0;

impl CpuMesh {
    /// Whether a shape is near enough to the origin, and of such a size, that [`CpuMesh::write_vertices`]
    /// is as accurate as a mesh is.
    pub fn can_write_vertices(shape: &Shape) -> bool {
        let Frame { origin, scale } = Frame::around(shape.net().bounds());
        SCALES.contains(&scale) && origin.abs().max_element() <= FARTHEST * scale
    }

    /// Writes a vertex for each sample of a grid into your own memory, with no mesh in between. The
    /// positions are in the model's coordinates, so ask [`CpuMesh::can_write_vertices`] first.
    ///
    /// The calling thread takes the place of one of the pool's. A million vertices take so little time
    /// that putting it to sleep and waking it again would show.
    ///
    /// # Panics
    ///
    /// If `vertices` is not as long as [`Grid::vertex_count`].
    pub fn write_vertices(
        shape: &Shape,
        grid: &Grid,
        vertices: &mut [Vertex],
        pool: &ThreadPool,
    ) -> Result<(), TessellationError> {
        assert_eq!(vertices.len(), grid.vertex_count(), "each sample needs one vertex");
        if !grid.fits(shape) {
            return Err(TessellationError::StaleGrid { index: 0 });
        }
        let centred = Frame::around(shape.net().bounds());
        let (frame, noise) =
            (Frame { origin: DVec3::ZERO, scale: 1.0 }, centred.noise() * centred.scale);
        let (orientation, mut jobs) = (Orientation::of(shape, grid), Vec::new());
        Work { shape, grid, frame, noise, orientation, vertices }
            .add_jobs(&Change::Layout, &mut jobs);
        let jobs_in_batch = (BATCH * jobs.len()).div_ceil(grid.vertex_count().max(1)).max(1);
        let threads = jobs.len().div_ceil(jobs_in_batch).min(pool.current_num_threads());
        let batches = Mutex::new(jobs.chunks_mut(jobs_in_batch));
        let work = || std::iter::from_fn(|| lock(&batches).next()).for_each(lanes::dispatch);
        pool.in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
        Ok(())
    }
}
