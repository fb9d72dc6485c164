//! A scene's shapes on the GPU, sampled finely enough for a picture.

use super::View;
use super::grids::Grids;
use super::renderer::Extras;
use super::sampling::Quality;
use crate::geometry::Shape;
use crate::gpu::{Gpu, GpuError};
use crate::progress::{Cancelled, Progress};
use crate::scene::{Object, Scene};
use crate::tessellate::{Grid, Mesh};

#[derive(Debug)]
pub(crate) struct Stage {
    pub mesh: Mesh,
    ghost: Mesh,
    sampling: Grids,
    ghost_sampling: Grids,
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            mesh: Mesh::new(gpu),
            ghost: Mesh::new(gpu),
            sampling: Grids::default(),
            ghost_sampling: Grids::default(),
        }
    }

    /// Chooses the grids, and returns whether they are new.
    pub fn plan(
        &mut self,
        scene: &Scene,
        view: &View,
        quality: Quality,
        may_refine: bool,
    ) -> Result<bool, Cancelled> {
        let (shapes, ghosts): (Vec<_>, _) = (scene.shapes().collect(), ghosts(scene));
        let bounds = scene.bounds();
        let update = |sampling: &mut Grids, shapes: &[&Shape]| {
            sampling.update((shapes, bounds), &scene.display, view, quality, may_refine)
        };
        Ok(update(&mut self.sampling, &shapes)?
            | update(&mut self.ghost_sampling, &ghosts.iter().collect::<Vec<_>>())?)
    }

    /// Forgets the grids. Choosing the next ones stops when `progress` is cancelled.
    pub fn start_afresh(&mut self, progress: &Progress) {
        (self.sampling, self.ghost_sampling) = (Grids::new(progress), Grids::new(progress));
    }

    pub fn update(&mut self, scene: &Scene) -> Result<(), GpuError> {
        self.mesh.set_derivatives(scene.display.mode.shows_curvature());
        update_placed(&mut self.mesh, scene, scene.shapes().zip(&self.sampling.all))?;
        update_placed(&mut self.ghost, scene, ghosts(scene).iter().zip(&self.ghost_sampling.all))
    }

    pub fn extras(&self) -> Extras<'_> {
        Extras { ghost: Some(&self.ghost), ..Extras::default() }
    }
}

/// Brings a mesh up to date with the shapes of a scene, and places its parts.
fn update_placed<'a>(
    mesh: &mut Mesh,
    scene: &Scene,
    items: impl Iterator<Item = (&'a Shape, &'a Grid)>,
) -> Result<(), GpuError> {
    mesh.update(items)?;
    let placements = scene.assembly.shown();
    let faces = mesh.drawable_faces().zip(mesh.faces()).zip(&scene.objects);
    let moved = faces.filter(|((face, _), object)| face.placements() != placements.of(object));
    let moved: Vec<_> = moved.map(|((_, &id), object)| (id, placements.of(object))).collect();
    if moved.is_empty() {
        return Ok(());
    }
    let mut edit = mesh.edit();
    moved.into_iter().try_for_each(|(id, places)| edit.place(id, places.iter().copied()))?;
    edit.submit()
}

fn ghosts(scene: &Scene) -> Vec<Shape> {
    scene.objects.iter().filter(|_| scene.display.ghost).map(ghost_of).collect()
}

/// The B-spline on the same net and knots, with as many taps.
pub(super) fn ghost_of(object: &Object) -> Shape {
    let mut ghost = object.clone();
    for (direction, axis) in object.control().axes() {
        // An axis with no such B-spline stays as it is.
        ghost.edit(|shape| shape.set_axis(direction, axis.plain_spec())).ok();
    }
    ghost.shape
}
