//! Changing the faces of a mesh, and bringing the pools up to date with them.

use glam::DAffine3;

use super::Mesh;
use super::jobs::Jobs;
use super::page::Page;
use super::room::PerPool;
use super::shaders::{self, Variant};
use super::tile::{self, Tile};
use crate::geometry::Shape;
use crate::gpu::{GpuError, lock};
use crate::tessellate::change::Change;
use crate::tessellate::orientation::axes;
use crate::tessellate::{FaceId, Grid};

/// Changes to a [`Mesh`], which are computed together by [`submit`](Self::submit) or
/// [`record`](Self::record). Dropping it submits them too, but hides any error.
///
/// ```
/// # use sinuate::{Gpu, Grid, Mesh, SceneFile};
/// # use sinuate::glam::{DAffine3, DVec3};
/// # let shape = |name| SceneFile::from_gallery(name).unwrap().scene().unwrap().objects.remove(0).shape;
/// # let (sphere, torus, gpu) = (shape("sphere"), shape("torus"), Gpu::new()?);
/// let mut mesh = Mesh::new(&gpu);
/// let mut edit = mesh.edit();
/// let ring = edit.insert(&torus, &Grid::on_knots(&torus, 32))?;
/// let bead = edit.insert(&sphere, &Grid::on_knots(&sphere, 16))?;
/// // Tessellated once, and drawn a hundred times.
/// edit.place(bead, (0..100).map(|i| DAffine3::from_translation(DVec3::X * f64::from(3 * i))))?;
/// edit.submit()?;
///
/// // Later, in a frame of your own:
/// let mut encoder = gpu.device().create_command_encoder(&Default::default());
/// let mut edit = mesh.edit();
/// edit.set(ring, &torus, &Grid::on_knots(&torus, 64))?;
/// edit.record(&mut encoder)?;
/// gpu.queue().submit([encoder.finish()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "call `submit` or `record`, which tell whether the changes could be made"]
pub struct MeshEdit<'a> {
    mesh: &'a mut Mesh,
    is_finished: bool,
}

impl<'a> MeshEdit<'a> {
    pub(super) fn new(mesh: &'a mut Mesh) -> Self {
        Self { mesh, is_finished: false }
    }

    /// Adds a face after the others.
    pub fn insert(&mut self, shape: &Shape, grid: &Grid) -> Result<FaceId, GpuError> {
        Ok(self.mesh.faces.insert(shape, grid)?)
    }

    /// Gives a face another shape or grid. It keeps its placements.
    pub fn set(&mut self, face: FaceId, shape: &Shape, grid: &Grid) -> Result<(), GpuError> {
        Ok(self.mesh.faces.set(face, shape, grid)?)
    }

    /// Removes a face. Those after it move up in the order.
    pub fn remove(&mut self, face: FaceId) -> Result<(), GpuError> {
        Ok(self.mesh.faces.remove(face)?)
    }

    /// Has a face drawn once under each of these transforms, instead of once where it is. With
    /// none it is hidden. The curvature modes are right only for transforms that keep angles.
    pub fn place(
        &mut self,
        face: FaceId,
        placements: impl IntoIterator<Item = DAffine3>,
    ) -> Result<(), GpuError> {
        let face = self.mesh.faces.get_mut(face).ok_or(GpuError::NoSuchFace)?;
        if face.state.placements.replace(placements.into_iter().collect()).is_none() {
            self.mesh.batches.take();
        }
        Ok(())
    }

    /// Makes the faces this list. A shape that the mesh already has, or a clone of it, keeps its
    /// face wherever it now stands. Each other shape is an edit of the next face that is left
    /// over, or else a new face.
    pub fn update<'b>(
        &mut self,
        items: impl IntoIterator<Item = (&'b Shape, &'b Grid)>,
    ) -> Result<(), GpuError> {
        Ok(self.mesh.faces.update(items)?)
    }

    /// Computes the changes in a submission of their own.
    ///
    /// A face that is too large for the device is an error, and has no vertices. The others are
    /// still computed.
    pub fn submit(mut self) -> Result<(), GpuError> {
        self.finish(None)
    }

    /// Records the compute passes into your encoder, ahead of whatever draws the mesh there.
    ///
    /// Their inputs go through the queue, and hold for one submission. So submit the encoder
    /// before the mesh is next edited, recomputed or read.
    pub fn record(mut self, encoder: &mut wgpu::CommandEncoder) -> Result<(), GpuError> {
        self.finish(Some(encoder))
    }

    fn finish(&mut self, encoder: Option<&mut wgpu::CommandEncoder>) -> Result<(), GpuError> {
        self.is_finished = true;
        self.mesh.gpu.check()?;
        let (changes, found_room) = self.lay_out();
        let jobs = self.upload(&changes);
        let mesh = &*self.mesh;
        let record = |encoder: &mut _| {
            lock(&mesh.dispatcher).record(mesh, mesh.batches.get(), &jobs, encoder, None)
        };
        match encoder {
            _ if jobs.lists.is_empty() => {}
            Some(encoder) => record(encoder)?,
            None => {
                let mut encoder = mesh.gpu.encoder();
                record(&mut encoder)?;
                mesh.gpu.queue().submit([encoder.finish()]);
            }
        }
        mesh.gpu.check().and(found_room)
    }

    /// Frees and allocates room, and returns the faces that have changed.
    fn lay_out(&mut self) -> (Vec<(FaceId, Change)>, Result<(), GpuError>) {
        let mesh = &mut *self.mesh;
        let (removed, changes) = (mesh.faces.take_removed(), mesh.faces.take_changes());
        let new = changes.iter().filter(|(_, change)| matches!(change, Change::Layout));
        let new: Vec<_> = new.map(|&(id, _)| id).collect();
        let is_rearranged = !removed.is_empty() || !new.is_empty();

        // All room is freed before any is taken, so that it can be used again.
        let replaced = new.iter().map(|&id| std::mem::take(&mut mesh.faces[id].state.tiles));
        for tile in removed.into_iter().map(|state| state.tiles).chain(replaced).flatten() {
            mesh.pages[tile.page].free(&tile);
        }
        let (capacity, mut outcome) = (PerPool::from_fn(|pool| pool.capacity(&mesh.gpu)), Ok(()));
        for &id in &new {
            if let Err(error) = self.allocate(id, &capacity) {
                // So that the next update reports it too.
                self.mesh.faces.mark_new(id);
                outcome = outcome.and(Err(error));
            }
        }

        let mesh = &mut *self.mesh;
        if is_rearranged {
            mesh.batches.take();
            lock(&mesh.topology).outdate(&new, mesh.faces.ids().len());
        }
        if is_rearranged || mesh.wants_details != mesh.has_details {
            let strip = shaders::strip(mesh.gpu.kernel());
            mesh.pages
                .iter_mut()
                .for_each(|page| page.resize(&mesh.gpu, strip, mesh.wants_details));
        }
        (changes, outcome)
    }

    fn allocate(&mut self, id: FaceId, capacity: &PerPool<usize>) -> Result<(), GpuError> {
        let Mesh { gpu, faces, pages, bases, .. } = &mut *self.mesh;
        let (face, strip) = (&mut faces[id], shaders::strip(gpu.kernel()));
        let blocks = tile::cut(face, strip, capacity);
        let needs: Vec<_> = blocks.iter().map(|block| tile::needs(face, block, strip)).collect();
        needs.iter().try_for_each(|needs| needs.check_within(capacity))?;

        face.state.bases = axes(&face.shape).map(|axis| Some(bases.index_of(axis?)));
        face.state.variant = Variant::of(face);
        face.state.tiles.reserve_exact(blocks.len());
        for (block, needs) in blocks.into_iter().zip(needs) {
            let page = pages.iter().position(|page| page.has_room(&needs, capacity));
            let page = page.unwrap_or_else(|| {
                pages.push(Page::new(gpu));
                pages.len() - 1
            });
            let ranges = PerPool::from_fn(|pool| pages[page].room[pool].allocate(needs[pool]));
            let stored = tile::stored(face, &block, strip);
            face.state.tiles.push(Tile { page, block, stored, ranges });
        }
        Ok(())
    }

    /// Writes what has changed into the pools, and returns the work that follows from it.
    fn upload(&mut self, changes: &[(FaceId, Change)]) -> Jobs {
        let mesh = &mut *self.mesh;
        let needs_all = mesh.wants_details && !mesh.has_details;
        mesh.has_details = mesh.wants_details;
        let mut jobs = Jobs::new(mesh.gpu.kernel(), mesh.has_details);
        for (id, change) in changes {
            let (face, touched) = (&mut mesh.faces[*id], change.touched());
            face.state.bounds.take();
            for tile in &face.state.tiles {
                mesh.pages[tile.page].upload(face, tile, touched);
            }
            if !needs_all {
                jobs.add_face(face, touched);
            }
            if let Some(batches) = mesh.batches.get_mut() {
                batches.add_jobs(face, &mut jobs);
                if touched.is_some_and(|it| it.has_new_knots) {
                    batches.write_uvs(face);
                }
            }
        }
        if needs_all {
            mesh.faces.iter().for_each(|(_, face)| jobs.add_face(face, None));
        }
        mesh.pages.iter_mut().for_each(Page::flush);
        mesh.batches.get_mut().into_iter().for_each(|batches| batches.flush());
        jobs
    }
}

impl Drop for MeshEdit<'_> {
    fn drop(&mut self) {
        if !self.is_finished && !std::thread::panicking() {
            self.finish(None).ok();
        }
    }
}
