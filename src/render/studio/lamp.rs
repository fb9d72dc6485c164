//! A broad light, as evenly spread directions. The twin of `irradiance` in `studio.wgsl`.

use glam::{DMat3, Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::caster::Caster;
use super::depth_map::{DepthMap, Exposure};

/// In texels. A lookup compares with texels up to √2 away, where a sloping surface is nearer to the
/// light than at the point itself. Lifting the point by more than that clears them at any slope.
const NORMAL_OFFSET: f32 = 1.6;

/// A cap of the unit sphere about the z axis.
#[derive(Debug)]
pub(in crate::render) struct Lamp {
    height: f32,
    offset: f32,
    pub(super) maps: Vec<DepthMap>,
}

impl Lamp {
    /// The directions lie on Fibonacci's spiral: even steps down the axis, which cut off equal
    /// areas, with a turn by the golden angle between them.
    pub(super) fn new(
        casters: &[Caster],
        exposure: Exposure,
        height: f32,
        [count, side]: [usize; 2],
    ) -> Self {
        let golden_angle = std::f64::consts::PI * (3.0 - 5_f64.sqrt());
        let map = |index: usize| {
            let z = 1.0 - f64::from(height) * (index as f64 + 0.5) / count as f64;
            let axes = DMat3::from_rotation_z(golden_angle * index as f64)
                * DMat3::from_rotation_y(z.acos());
            DepthMap::new(casters, exposure, axes, side)
        };
        let maps = (0..count).into_par_iter().map(map).collect();
        Self { height, offset: NORMAL_OFFSET * 2.0 / side as f32, maps }
    }

    /// As the shader is told of it.
    pub(super) fn cap(&self) -> Vec2 {
        Vec2::new(self.height, self.offset)
    }

    /// The mean cosine to its directions: of those that reach the point, and of all. It takes
    /// only every `stride`-th direction, from the `first`.
    pub fn irradiance(&self, point: Vec3, normal: Vec3, [first, stride]: [usize; 2]) -> Vec2 {
        let (lifted, normal) = (Vec3A::from(point + self.offset * normal), Vec3A::from(normal));
        let taken = self.maps[first..].iter().step_by(stride);
        let facing = taken.map(|it| (it, it.toward.dot(normal))).filter(|it| it.1 > 0.0);
        let sums: Vec2 =
            facing.map(|(map, cosine)| cosine * Vec2::new(map.reaches(lifted), 1.0)).sum();
        sums * stride as f32 / self.maps.len() as f32
    }
}
