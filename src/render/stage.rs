//! A scene's shapes on the GPU, sampled finely enough for a picture.

use super::renderer::Extras;
use crate::geometry::Shape;
use crate::gpu::{Gpu, GpuError};
use crate::scene::Scene;
use crate::tessellate::{Grid, Mesh};

#[derive(Debug)]
pub(crate) struct Stage {
    pub mesh: Mesh,
    ghost: Mesh,
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Self {
        Self { mesh: Mesh::new(gpu), ghost: Mesh::new(gpu) }
    }

    pub fn update(&mut self, scene: &Scene, grids: &[Grid]) -> Result<(), GpuError> {
        self.mesh.set_derivatives(scene.display.mode.shows_curvature());
        self.mesh.update(scene.shapes().zip(grids))?;
        let ghosts: Vec<_> = scene.shapes().filter(|_| scene.display.ghost).map(ghost_of).collect();
        let ghost_grids: Vec<_> =
            ghosts.iter().map(|ghost| Grid::on_knots(ghost, segments(scene, ghost) / 2)).collect();
        self.ghost.update(ghosts.iter().zip(&ghost_grids))
    }

    pub fn extras(&self) -> Extras<'_> {
        Extras { ghost: Some(&self.ghost), ..Extras::default() }
    }
}

/// A grid for each shape of a scene.
pub(crate) fn grids(scene: &Scene) -> Vec<Grid> {
    scene.shapes().map(|shape| Grid::on_knots(shape, segments(scene, shape))).collect()
}

fn segments(scene: &Scene, shape: &Shape) -> usize {
    let usual = match shape {
        Shape::Curve(_) => 1024.0,
        Shape::Surface(_) if scene.display.wireframe => 48.0,
        Shape::Surface(_) => 320.0,
    };
    (usual * scene.display.density / (scene.objects.len() as f64 / 4.0).sqrt().max(1.0)).max(4.0)
        as usize
}

/// The B-spline on the same net and knots, with as many taps.
pub(super) fn ghost_of(shape: &Shape) -> Shape {
    let mut ghost = shape.clone();
    for (direction, axis) in shape.axes() {
        // An axis with no such B-spline stays as it is.
        ghost.set_axis(direction, axis.plain_spec()).ok();
    }
    ghost
}
