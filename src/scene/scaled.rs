//! A scene at another size.

use glam::{DAffine3, DVec3};

use super::Scene;
use crate::geometry::ShapeError;
use crate::geometry::brep::Mover;

impl Scene {
    /// With every length multiplied about the origin, so that its pictures stay the same.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, ShapeError> {
        let mut mover = Mover::new(DAffine3::from_scale(DVec3::splat(factor)));
        let objects = self.objects.iter().map(|object| object.scaled(&mut mover));
        let mut assembly = self.assembly.clone();
        for instance in &mut assembly.instances {
            instance.placement.translation *= factor;
        }
        let mut scene = self.with_model(objects.collect::<Result<_, _>>()?, assembly);
        let Self { camera, display, .. } = &mut scene;
        camera.target = camera.target.map(|target| factor * target);
        camera.distance = camera.distance.map(|distance| factor * distance);
        if let Some(section) = &mut display.section {
            section.offset = section.offset.map(|offset| factor * offset);
        }
        display.curvature_range = display
            .curvature_range
            .map(|range| range / factor.powi(display.mode.curvature_power()));
        Ok(scene)
    }
}
