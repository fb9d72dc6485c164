//! Tessellated shapes in GPU buffers. The [parent module](super) has the theory.

mod allocator;
mod batches;
mod dispatch;
mod drawable;
mod edit;
mod jobs;
mod layout;
mod page;
mod read;
mod room;
mod shaders;
mod tile;

use std::sync::{Mutex, OnceLock};

use glam::DAffine3;

use self::batches::Batches;
use self::dispatch::Dispatcher;
use self::drawable::Topology;
use self::jobs::Jobs;
use self::page::Page;
use self::shaders::{Bases, Variant};
use self::tile::Tile;
use super::faces::Faces;
use super::{FaceId, Grid, GridPoint, Vertex};
use crate::geometry::{Bounds, Shape};
use crate::gpu::{Gpu, GpuError, lock};

pub use self::batches::DrawBatch;
pub use self::edit::MeshEdit;

pub(crate) use self::drawable::{DrawableFace, DrawablePage};
pub(crate) use self::layout::Tag;
#[cfg(feature = "cli")]
pub(crate) use self::shaders::shader_sources;

/// Any number of curves and surfaces, tessellated into shared buffers on the GPU.
///
/// Each shape on its grid is a *face*. Faces may differ in everything, and still take only a few
/// dispatches between them. Call [`Mesh::update`] with the whole list whenever something may have
/// changed, or change single faces through [`Mesh::edit`]. Either uploads only what differs, and
/// recomputes only the vertices that this touches. While families, net sizes and grids stay the
/// same it creates no buffer, compiles nothing and reads nothing back.
#[derive(Debug)]
pub struct Mesh {
    gpu: Gpu,
    faces: Faces<Resident>,
    pages: Vec<Page>,
    bases: Bases,
    wants_details: bool,
    has_details: bool,
    dispatcher: Mutex<Dispatcher>,
    /// These two are made on first use, as many meshes are only read back.
    topology: Mutex<Topology>,
    batches: OnceLock<Batches>,
}

type Face = super::faces::Face<Resident>;

/// Where a face is on the device, and how it is drawn.
#[derive(Debug, Default)]
struct Resident {
    tiles: Vec<Tile>,
    /// The shaders of its axes u and v.
    bases: [Option<usize>; 2],
    variant: Variant,
    /// Without any, it is drawn once, where it is.
    placements: Option<Box<[DAffine3]>>,
    /// A box around its vertices, if one is known.
    bounds: OnceLock<Option<Bounds>>,
}

impl Mesh {
    /// A position at location 0 and a unit normal at location 1.
    pub const VERTEX_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
    };

    /// The texture coordinates of [`DrawBatch::uvs`], at location 2.
    pub const UV_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<glam::Vec2>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![2 => Float32x2],
    };

    /// A mesh of no shapes.
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            faces: Faces::default(),
            pages: Vec::new(),
            bases: Bases::default(),
            wants_details: false,
            has_details: false,
            dispatcher: Mutex::default(),
            topology: Mutex::default(),
            batches: OnceLock::new(),
        }
    }

    /// Whether the next update also computes derivatives and curvature, which the curvature
    /// display modes need. It costs several times the rest.
    pub fn set_derivatives(&mut self, wanted: bool) {
        self.wants_details = wanted;
    }

    /// Brings the mesh up to date with these shapes on these grids, and submits the work.
    /// [`MeshEdit::update`] says which faces they become.
    pub fn update<'a>(
        &mut self,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), GpuError> {
        let mut edit = self.edit();
        edit.update(items)?;
        edit.submit()
    }

    /// Starts some changes, to be computed together.
    pub fn edit(&mut self) -> MeshEdit<'_> {
        MeshEdit::new(self)
    }

    /// The faces in their order, which is that of [`Mesh::read`] and of a scene's objects.
    pub fn faces(&self) -> &[FaceId] {
        self.faces.ids()
    }

    /// Runs every pass again on the data that the device has, as a benchmark needs.
    pub fn recompute(&self) -> Result<(), GpuError> {
        self.recompute_timed(None)
    }

    pub(crate) fn recompute_timed(
        &self,
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<(), GpuError> {
        self.compute_all(&mut lock(&self.dispatcher), self.batches.get(), timestamps)
    }

    fn compute_all(
        &self,
        dispatcher: &mut Dispatcher,
        batches: Option<&Batches>,
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<(), GpuError> {
        self.gpu.check()?;
        let mut jobs = Jobs::new(self.gpu.kernel(), self.has_details);
        for (_, face) in self.faces.iter() {
            jobs.add_face(face, None);
            batches.inspect(|batches| batches.add_jobs(face, &mut jobs));
        }
        let mut encoder = self.gpu.encoder();
        dispatcher.record(self, batches, &jobs, &mut encoder, timestamps)?;
        self.gpu.queue().submit([encoder.finish()]);
        self.gpu.check()
    }

    /// Waits for the vertices of the face at this index, in the order of its grid with v
    /// running fastest. There are none if the mesh has no such face.
    ///
    /// The shaders mark each vertex at which f32 may miss [`Deviation::F32`](crate::Deviation::F32), such
    /// as one beside a cusp. The reference computes those vertices again here.
    pub fn read(&self, index: usize) -> Result<Vec<GridPoint>, GpuError> {
        pollster::block_on(read::face(self, index, Gpu::wait_here))
    }

    /// As [`Mesh::read`], without blocking the thread. It needs no particular executor, and no
    /// one need poll the device.
    pub async fn read_async(&self, index: usize) -> Result<Vec<GridPoint>, GpuError> {
        read::face(self, index, Gpu::wait_elsewhere).await
    }

    /// The triangles of all surfaces, to draw with a pipeline of your own. Each batch is one draw
    /// call, and has nothing to do with the parts of an assembly.
    ///
    /// Surfaces share one batch as far as the device's buffers allow. Only one that is placed, or
    /// is so small that it would lose its digits among the others, has batches of its own. The
    /// buffers last until a face is added, removed, placed or resampled. They include a second copy
    /// of the vertices, which a [`Renderer`](crate::Renderer) does not need.
    pub fn parts(&self) -> impl Iterator<Item = DrawBatch<'_>> {
        self.batches.get_or_init(|| Batches::new(self)).iter(self)
    }
}
