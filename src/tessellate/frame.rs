//! The centred, scaled coordinates that f32 work is done in.

use glam::{DMat4, DVec3, IVec3, Vec3};

use crate::geometry::Bounds;

/// The fixed-point step, `QUANTUM` in `layout.wgsl`. Coordinates start within ±1 and may be
/// edited up to ±2, where the difference of two still fits an `i32`.
const QUANTUM: f64 = 1.0 / (1 << 29) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: DVec3,
    /// The length in the model of one unit of the frame.
    pub scale: f64,
}

impl Frame {
    pub fn around(bounds: Bounds) -> Self {
        let reach = bounds.size().max_element() / 2.0;
        Self { origin: bounds.center(), scale: if reach.is_normal() { reach } else { 1.0 } }
    }

    pub fn holds(self, point: DVec3) -> bool {
        (point - self.origin).abs().max_element() < 1.99 * self.scale
    }

    pub fn to_local(self, point: DVec3) -> DVec3 {
        (point - self.origin) / self.scale
    }

    pub fn to_model(self, point: Vec3) -> DVec3 {
        self.origin + self.scale * point.as_dvec3()
    }

    pub fn matrix(self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(DVec3::splat(self.scale))
    }

    /// The distance, in the frame, within which two control points may be meant as equal.
    pub fn resolution(self) -> f32 {
        (self.last_digits() + 4.0 * f64::EPSILON) as f32
    }

    /// The rounding of the model's own coordinates, in the frame.
    pub fn last_digits(self) -> f64 {
        4.0 * f64::EPSILON * self.origin.abs().max_element() / self.scale
    }

    /// That, and the rounding of a few sums in f64.
    pub fn noise(self) -> f64 {
        self.last_digits() + 1e-13
    }

    pub fn to_fixed(self, point: DVec3) -> IVec3 {
        (self.to_local(point) / QUANTUM).round().as_ivec3()
    }

    /// What [`Frame::to_fixed`] rounds away, in quanta.
    pub fn remainder(self, point: DVec3) -> Vec3 {
        let quanta = self.to_local(point) / QUANTUM;
        (quanta - quanta.round()).as_vec3()
    }
}
