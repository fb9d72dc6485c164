//! Tessellated shapes in GPU buffers.

use std::collections::HashMap;

use glam::DMat4;

use super::batch::{Capacity, Changes, are_congruent};
use super::layout::Vertex;
use super::{Batch, Grid};
use crate::geometry::{Bounds, Shape};
use crate::gpu::{Gpu, GpuError};

/// Shapes smaller than this share of the whole get a frame of their own, to keep their digits.
const SMALLEST_IN_BATCH: f64 = 1e-4;

/// Any number of shapes, tessellated into buffers on the GPU.
///
/// Call [`Mesh::update`] whenever something may have changed. It uploads only what did, and
/// recomputes only the vertices that this touches. While families, net sizes and grids stay
/// the same it creates no buffer, compiles nothing and reads nothing back.
#[derive(Debug)]
pub struct Mesh {
    pub(super) gpu: Gpu,
    pub(crate) batches: Vec<Batch>,
    shape_count: usize,
    detailed: bool,
}

/// Triangles of a [`Mesh`], to draw with a pipeline of your own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshPart<'a> {
    /// Vertices laid out as [`Mesh::VERTEX_LAYOUT`] says.
    pub vertices: &'a wgpu::Buffer,
    /// A list of triangles in `u32`, counter-clockwise about the normal.
    pub indices: &'a wgpu::Buffer,
    /// The number of indices.
    pub index_count: u32,
    /// From the vertices' coordinates to the model's: a uniform scale and a translation.
    pub transform: DMat4,
}

impl Mesh {
    /// A position at location 0 and a unit normal at location 1.
    pub const VERTEX_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
    };

    /// A mesh of no shapes.
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), batches: Vec::new(), shape_count: 0, detailed: false }
    }

    /// Whether the next update also computes derivatives and curvature, which the curvature
    /// display modes need. It costs several times the rest.
    pub fn set_derivatives(&mut self, wanted: bool) {
        if self.detailed != wanted {
            *self = Self { detailed: wanted, ..Self::new(&self.gpu) };
        }
    }

    /// Brings the mesh up to date with these shapes on these grids, and submits the work.
    pub fn update<'a>(
        &mut self,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), GpuError> {
        let items: Vec<_> = items.into_iter().collect();
        if let Some(index) = items.iter().position(|(shape, grid)| !grid.fits(shape)) {
            return Err(GpuError::StaleGrid { index });
        }
        let is_laid_out = items.len() == self.shape_count
            && self.batches.iter().map(|batch| batch.members.len()).sum::<usize>()
                == items.iter().filter(|(_, grid)| grid.vertex_count() > 0).count()
            && self.batches.iter().all(|batch| batch.accepts(&items));
        if !is_laid_out {
            self.lay_out(&items)?;
            return self.recompute();
        }
        let changes: Vec<_> =
            self.batches.iter_mut().map(|batch| batch.upload(&self.gpu, &items)).collect();
        self.compute(&changes, None)
    }

    /// Runs every pass again on the data that the device has, as a benchmark needs.
    pub fn recompute(&self) -> Result<(), GpuError> {
        self.recompute_timed(None)
    }

    pub(crate) fn recompute_timed(
        &self,
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<(), GpuError> {
        let changes: Vec<_> = self.batches.iter().map(|batch| Some(batch.everything())).collect();
        self.compute(&changes, timestamps)
    }

    fn compute(
        &self,
        changes: &[Option<Changes>],
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<(), GpuError> {
        self.gpu.check()?;
        if changes.iter().any(Option::is_some) {
            self.gpu.compute_pass(timestamps, |pass| {
                for (batch, changes) in self.batches.iter().zip(changes) {
                    changes.iter().for_each(|changes| batch.compute(&self.gpu, pass, changes));
                }
            });
        }
        self.gpu.check()
    }

    fn lay_out(&mut self, items: &[(&Shape, &Grid)]) -> Result<(), GpuError> {
        self.batches.clear();
        self.shape_count = 0;
        let mut batches = Vec::new();
        for group in congruent_groups(items) {
            let (shape, grid) = items[group[0]];
            let capacity = Capacity::new(&self.gpu, shape, grid)?;
            for members in group.chunks(capacity.grids) {
                batches.push(Batch::new(
                    &self.gpu,
                    members.into(),
                    items,
                    &capacity,
                    self.detailed,
                ));
                self.gpu.check()?;
            }
        }
        (self.batches, self.shape_count) = (batches, items.len());
        Ok(())
    }

    /// The triangles of all surfaces. Similar surfaces share a part, and a surface too large
    /// for one buffer has several.
    pub fn parts(&self) -> impl Iterator<Item = MeshPart<'_>> {
        self.batches.iter().filter(|batch| !batch.is_curves()).flat_map(|batch| {
            batch.tiles.iter().map(|tile| {
                let (indices, index_count) = tile.indices(&self.gpu);
                let transform = batch.frame.matrix();
                MeshPart { vertices: &tile.vertices, indices, index_count: *index_count, transform }
            })
        })
    }
}

fn congruent_groups(items: &[(&Shape, &Grid)]) -> Vec<Vec<usize>> {
    let bounds: Vec<_> = items.iter().map(|(shape, _)| shape.net().bounds()).collect();
    let whole =
        Bounds::around(bounds.iter().flat_map(|bounds| [bounds.min, bounds.max])).diagonal();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut similar: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, &(shape, grid)) in
        items.iter().enumerate().filter(|(_, item)| item.1.vertex_count() > 0)
    {
        let loner = (bounds[index].diagonal() < SMALLEST_IN_BATCH * whole).then_some(index);
        let candidates =
            similar.entry((shape.net().size(), grid.u().len(), grid.v().len(), loner)).or_default();
        match candidates
            .iter()
            .find(|&&group| are_congruent(items[groups[group][0]], (shape, grid)))
        {
            Some(&group) => groups[group].push(index),
            None => {
                candidates.push(groups.len());
                groups.push(vec![index]);
            }
        }
    }
    groups
}
