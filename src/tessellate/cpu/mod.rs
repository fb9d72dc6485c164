//! The separable scheme on the processor, with vector instructions and threads.
//!
//! The weights and the contracted polygon of each row are few, and stay in f64. Combining them
//! into vertices is nearly all the work, and is in f32, one vertex to a lane.

mod kernel;
mod lanes;
mod table;

use std::sync::Arc;

use glam::DMat4;
use rayon::prelude::*;

use self::kernel::Rows;
use self::table::Tables;
use super::{Frame, Grid, Vertex};
use crate::geometry::Shape;
use crate::gpu::GpuError;

/// Vertices for one thread at a time: enough to make the hand-over cheap.
const CHUNK: usize = 1 << 14;

/// Any number of shapes, tessellated into memory by the processor.
///
/// It uses AVX-512, AVX2 or NEON where the machine has them, and the threads of the rayon pool
/// that it is called in.
///
/// ```
/// # use sinuate::{CpuMesh, Grid, SceneFile};
/// let sphere = SceneFile::from_gallery("sphere").unwrap().scene()?.objects.remove(0).shape;
/// let mut mesh = CpuMesh::default();
/// mesh.update([(&sphere, &Grid::even(&sphere, [30, 40]))])?;
/// let (vertices, to_model) = mesh.part(0).unwrap();
/// let point = to_model.transform_point3(vertices[500].position.into());
/// assert!((point.length() - 1.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct CpuMesh {
    parts: Vec<Part>,
    vertices: Vec<Vertex>,
}

#[derive(Debug)]
struct Part {
    shape: Shape,
    grid: Grid,
    frame: Frame,
    /// Where its vertices start.
    first: usize,
    /// Whether its axes and grid are those of the part before, whose weights it can then use.
    is_alike: bool,
    tables: Option<Arc<Tables>>,
}

/// What must be computed again in a part.
enum Stale {
    Nothing,
    /// The samples that use these rows of the net.
    Rows(Vec<bool>),
    Everything,
}

impl CpuMesh {
    /// Brings the mesh up to date with these shapes on these grids. Shapes that are as they
    /// were are skipped, and so are the rows that no moved control point touches.
    pub fn update<'a>(
        &mut self,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), GpuError> {
        let items: Vec<_> = items.into_iter().collect();
        if let Some(index) = items.iter().position(|(shape, grid)| !grid.fits(shape)) {
            return Err(GpuError::StaleGrid { index });
        }
        let (mut old, mut stale, mut first) =
            (std::mem::take(&mut self.parts).into_iter(), Vec::new(), 0);
        for (shape, grid) in items {
            let is_alike = self
                .parts
                .last()
                .is_some_and(|last| last.grid == *grid && last.shape.axes().eq(shape.axes()));
            let kept = old.next().filter(|part| part.first == first && part.grid == *grid);
            let (part, rows) = kept.and_then(|part| part.edited(shape)).unwrap_or_else(|| {
                let frame = Frame::around([shape.net()].into_iter());
                (
                    Part {
                        shape: shape.clone(),
                        grid: grid.clone(),
                        frame,
                        first,
                        is_alike,
                        tables: None,
                    },
                    Stale::Everything,
                )
            });
            self.parts.push(Part { is_alike, ..part });
            stale.push(rows);
            first += grid.vertex_count();
        }
        if first != self.vertices.len() {
            self.vertices
                .try_reserve_exact(first.saturating_sub(self.vertices.len()))
                .map_err(|_| GpuError::OutOfMemory)?;
            self.vertices.resize(first, Vertex::default());
        }
        self.compute(|index| &stale[index]);
        Ok(())
    }

    /// Computes everything again, the weights too, as a benchmark needs.
    pub fn recompute(&mut self) {
        self.parts.iter_mut().for_each(|part| part.tables = None);
        self.compute(|_| &Stale::Everything);
    }

    /// The vertices of the shape at an index, with v running fastest, and the uniform scale and
    /// translation that take them to the model's coordinates.
    pub fn part(&self, index: usize) -> Option<(&[Vertex], DMat4)> {
        self.framed(index).map(|(vertices, frame)| (vertices, frame.matrix()))
    }

    pub(crate) fn framed(&self, index: usize) -> Option<(&[Vertex], Frame)> {
        let part = self.parts.get(index)?;
        Some((&self.vertices[part.first..][..part.grid.vertex_count()], part.frame))
    }

    /// The vector instructions in use.
    pub fn instructions() -> &'static str {
        lanes::name()
    }

    fn compute<'a>(&mut self, stale: impl Fn(usize) -> &'a Stale) {
        let mut last = None;
        for part in &mut self.parts {
            let shared = last.filter(|_| part.is_alike);
            last = Some(Arc::clone(part.tables.get_or_insert_with(|| {
                shared.unwrap_or_else(|| Tables::new(&part.shape, &part.grid).into())
            })));
        }
        let (mut jobs, mut rest) = (Vec::new(), &mut self.vertices[..]);
        for (index, part) in self.parts.iter().enumerate() {
            let own = rest.split_off_mut(..part.grid.vertex_count()).unwrap_or_default();
            let Some(tables) = part.tables.as_deref().filter(|_| !own.is_empty()) else { continue };
            let moved = match stale(index) {
                Stale::Nothing => continue,
                Stale::Rows(moved) => Some(&moved[..]),
                Stale::Everything => None,
            };
            let (width, height) = (tables.width, CHUNK.div_ceil(tables.width));
            for (chunk, out) in own.chunks_mut(width * height).enumerate() {
                jobs.push((part, tables, chunk * height, moved, out));
            }
        }
        let least = (CHUNK / jobs.first().map_or(1, |job| job.4.len())).max(1);
        jobs.into_par_iter().with_min_len(least).for_each_init(
            Default::default,
            |scratch, (part, tables, first, moved, out)| {
                lanes::dispatch(Rows {
                    shape: &part.shape,
                    grid: &part.grid,
                    frame: part.frame,
                    tables,
                    first,
                    moved,
                    out,
                    scratch,
                });
            },
        );
    }
}

impl Part {
    /// The part with a new shape, if only some control points differ.
    fn edited(mut self, shape: &Shape) -> Option<(Self, Stale)> {
        let (old, new) = (self.shape.net(), shape.net());
        if !self.shape.axes().eq(shape.axes()) || old.weights() != new.weights() {
            return None;
        }
        let moved: Vec<_> = new.moved_from(old).collect();
        if moved.len() == new.points().len()
            || !moved.iter().all(|&index| self.frame.holds(new.points()[index]))
        {
            return None;
        }
        let width = shape.v().map_or(new.points().len(), |axis| axis.point_count());
        let mut rows = vec![false; new.points().len() / width];
        for &index in &moved {
            rows[index / width] = true;
            self.shape.set_point(index, new.points()[index]).ok()?;
        }
        Some((self, if moved.is_empty() { Stale::Nothing } else { Stale::Rows(rows) }))
    }
}
