//! A scene at another size.

use glam::{DAffine3, DVec3};

use super::Scene;
use crate::geometry::ShapeError;
use crate::geometry::brep::Mover;

impl Scene {
    /// With every length multiplied about the origin, so that its pictures stay the same.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, ShapeError> {
        let mut mover = Mover::new(DAffine3::from_scale(DVec3::splat(factor)));
        let objects = self.objects.iter().map(|it| it.scaled(&mut mover));
        let mut scene = Self {
            objects: objects.collect::<Result<_, _>>()?,
            assembly: self.assembly.clone(),
            ..self.without_model()
        };
        for instance in &mut scene.assembly.instances {
            instance.placement.translation *= factor;
        }
        let Self { camera, display, .. } = &mut scene;
        camera.target = camera.target.map(|it| factor * it);
        camera.distance = camera.distance.map(|it| factor * it);
        if let Some(section) = &mut display.section {
            section.offset = section.offset.map(|it| factor * it);
        }
        display.curvature_range =
            display.curvature_range.map(|it| it / factor.powi(display.mode.curvature_power()));
        Ok(scene)
    }
}
