//! A scene's shapes on the GPU, sampled finely enough for a picture.

use super::View;
use super::grids::Grids;
use super::renderer::Extras;
use super::sampling::Quality;
use crate::geometry::Shape;
use crate::gpu::{Gpu, GpuError};
use crate::progress::{Cancelled, Progress};
use crate::scene::{Object, Scene};
use crate::tessellate::Mesh;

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
        self.mesh.update(scene.shapes().zip(&self.sampling.all))?;
        self.ghost.update(ghosts(scene).iter().zip(&self.ghost_sampling.all))
    }

    pub fn extras(&self) -> Extras<'_> {
        Extras { ghost: Some(&self.ghost), ..Extras::default() }
    }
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
