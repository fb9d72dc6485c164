//! A scene's shapes on the GPU, sampled finely enough for a picture.

use super::View;
use super::renderer::Extras;
use crate::geometry::Shape;
use crate::gpu::{Gpu, GpuError};
use crate::scene::{Object, Scene};
use crate::tessellate::{Grid, Mesh};

/// What a picture is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quality {
    /// One frame of a drag on a slow adapter.
    Draft,
    Screen,
    Print,
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub mesh: Mesh,
    ghost: Mesh,
    grids: Vec<Grid>,
    ghost_grids: Vec<Grid>,
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            mesh: Mesh::new(gpu),
            ghost: Mesh::new(gpu),
            grids: Vec::new(),
            ghost_grids: Vec::new(),
        }
    }

    /// Chooses the grids, and returns whether they are new.
    pub fn plan(&mut self, scene: &Scene, _: &View, quality: Quality, _: bool) -> bool {
        let grid = |shape: &Shape| Grid::on_knots(shape, segments(scene, shape, quality));
        let grids: Vec<_> = scene.shapes().map(grid).collect();
        self.ghost_grids = ghosts(scene).iter().map(grid).collect();
        std::mem::replace(&mut self.grids, grids) != self.grids
    }

    pub fn update(&mut self, scene: &Scene) -> Result<(), GpuError> {
        self.mesh.set_derivatives(scene.display.mode.shows_curvature());
        self.mesh.update(scene.shapes().zip(&self.grids))?;
        self.ghost.update(ghosts(scene).iter().zip(&self.ghost_grids))
    }

    pub fn extras(&self) -> Extras<'_> {
        Extras { ghost: Some(&self.ghost), ..Extras::default() }
    }

    pub fn triangle_count(&self) -> usize {
        self.mesh.parts().map(|part| part.index_count as usize / 3).sum()
    }
}

fn segments(scene: &Scene, shape: &Shape, quality: Quality) -> usize {
    let usual = match shape {
        Shape::Curve(_) => 1024.0,
        Shape::Surface(_) if scene.display.wireframe => 48.0,
        Shape::Surface(_) => [80.0, 200.0, 320.0][quality as usize],
    };
    (usual * scene.display.density / (scene.objects.len() as f64).sqrt()).max(4.0) as usize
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
