//! The `transform` of an object.

use glam::{DAffine3, DQuat, DVec3, EulerRot};

/// A scaling, then a rotation, then a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// A factor along each axis, none of them zero.
    pub scale: DVec3,
    /// Degrees about x, then y, then z.
    pub rotate: DVec3,
    /// Where the origin goes.
    pub translate: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { scale: DVec3::ONE, rotate: DVec3::ZERO, translate: DVec3::ZERO }
    }
}

impl Transform {
    pub(crate) fn is_flat(self) -> bool {
        self.scale.abs().min_element() < 1e-30
    }

    pub(crate) fn matrix(self) -> DAffine3 {
        let [x, y, z] = self.rotate.to_array().map(f64::to_radians);
        let rotation = DQuat::from_euler(EulerRot::ZYX, z, y, x);
        DAffine3::from_scale_rotation_translation(self.scale, rotation, self.translate)
    }
}

/// A point that has been through a transform and its inverse, without the last digits, which those
/// have spoiled.
pub(crate) fn undone(inverse: DAffine3, point: DVec3) -> DVec3 {
    let point = inverse.transform_point3(point);
    let largest = point.abs().max(inverse.translation.abs()).max_element();
    let decimals = (14.0 - largest.log10()).clamp(0.0, 60.0) as usize;
    point.map(|coordinate| format!("{coordinate:.decimals$}").parse().unwrap_or(coordinate) + 0.0)
}
