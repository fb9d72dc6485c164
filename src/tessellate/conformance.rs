//! How far one evaluation is from another, in the measures that accuracy is promised in.

use glam::DVec3;

use super::GridPoint;
use crate::geometry::Shape;

/// How far an evaluation is from the expected values at worst, or how far it may be. A value that is missing or not finite counts as infinite.
///
/// D is the diagonal of the control net's bounding box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    /// Distance, relative to D.
    pub position: f64,
    /// The angle between normals, in radians.
    pub normal: f64,
    /// First derivatives, relative to the largest one.
    pub derivative: f64,
    /// Curvature, relative to its own size plus 1/D (1/D² for Gaussian).
    pub curvature: f64,
}

impl Deviation {
    /// What the f64 reference is allowed.
    pub const F64: Self = Self { position: 1e-10, normal: 1e-8, derivative: 1e-8, curvature: 1e-7 };
    /// What the f32 tessellators are allowed.
    pub const F32: Self = Self { position: 2e-6, normal: 1e-4, derivative: 1e-4, curvature: 2e-3 };

    /// What the f32 tessellators are allowed on a shape: ten times [`Deviation::F32`] if it uses
    /// formulas, whose rounding is in their author's hands.
    pub(crate) fn f32_allowance(shape: &Shape) -> Self {
        let factor = if shape.axes().any(|(_, axis)| axis.uses_formulas()) { 10.0 } else { 1.0 };
        Self::from_array(Self::F32.to_array().map(|allowed| factor * allowed))
    }

    /// Compares the values found on a shape with those expected. Whatever is `None` among the
    /// expected values is not compared.
    pub fn between(shape: &Shape, found: &[GridPoint], expected: &[GridPoint]) -> Self {
        if found.len() != expected.len() {
            return Self::from_array([f64::INFINITY; 4]);
        }
        let size = shape.net().bounds().diagonal().max(f64::MIN_POSITIVE);
        let derivatives = expected.iter().flat_map(|point| [point.du, point.dv]).flatten();
        let fastest = derivatives.map(DVec3::length).fold(f64::MIN_POSITIVE, f64::max);
        let angle = |a: DVec3, b: DVec3| 2.0 * (a.distance(b) / 2.0).asin();
        let slope = |a: DVec3, b: DVec3| a.distance(b) / fastest;
        let bend = |power: i32| move |a: f64, b: f64| (a - b).abs() / (b.abs() + size.powi(-power));

        let errors = found.iter().zip(expected).map(|(a, b)| Self {
            position: error(Some(a.position), Some(b.position), |a, b| a.distance(b) / size),
            normal: error(a.normal, b.normal, angle),
            derivative: error(a.du, b.du, slope).max(error(a.dv, b.dv, slope)),
            curvature: error(a.gaussian, b.gaussian, bend(2))
                .max(error(a.mean, b.mean, bend(1)))
                .max(error(a.curvature, b.curvature, bend(1))),
        });
        errors.fold(Self::default(), Self::max)
    }

    /// The worse of two, measure by measure.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        let (a, b) = (self.to_array(), other.to_array());
        Self::from_array(std::array::from_fn(|i| a[i].max(b[i])))
    }

    /// Whether no measure is above its allowance.
    pub fn within(self, allowed: Self) -> bool {
        self.to_array().iter().zip(allowed.to_array()).all(|(&found, allowed)| found <= allowed)
    }

    pub(crate) fn to_array(self) -> [f64; 4] {
        [self.position, self.normal, self.derivative, self.curvature]
    }

    fn from_array([position, normal, derivative, curvature]: [f64; 4]) -> Self {
        Self { position, normal, derivative, curvature }
    }
}

/// Never NaN, which `f64::max` would drop.
fn error<T>(found: Option<T>, expected: Option<T>, measure: impl Fn(T, T) -> f64) -> f64 {
    let Some(expected) = expected else { return 0.0 };
    found
        .map(|found| measure(found, expected))
        .filter(|error| !error.is_nan())
        .unwrap_or(f64::INFINITY)
}
