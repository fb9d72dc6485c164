//! The model as one direction of light sees it.

use glam::{DAffine3, DMat3, DMat4, DVec3, DVec4, Mat3A, Vec2, Vec3A, Vec4};

use super::caster::Caster;

/// Depths are half floats from 1 to 2, since GL cannot upload a depth texture. Those are evenly
/// spaced, and their bits count up from this, so they are handled here as integers.
const NEAREST: u16 = 0x3c00;
const DEPTH_STEPS: u16 = 1024;
/// The depth of a texel that nothing covers.
const CLEAR: u16 = NEAREST + DEPTH_STEPS;

/// How a model is held up to a lamp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Exposure {
    /// To coordinates in which the model is within the unit sphere.
    pub to_lamp: DAffine3,
    /// In the model's coordinates. What is cut away casts no shadow.
    pub section: Option<DVec4>,
    /// In the lamp's.
    pub curve_radius: f32,
}

impl Exposure {
    pub fn turned(self, turn: DMat3) -> Self {
        Self { to_lamp: DAffine3::from_mat3(turn) * self.to_lamp, ..self }
    }
}

/// A parallel view of the unit sphere, with the depth of what is nearest to the light.
#[derive(Debug)]
pub(super) struct DepthMap {
    /// From the lamp's coordinates to those whose z is towards the light.
    turn: Mat3A,
    pub toward: Vec3A,
    pub side: usize,
    /// Row by row.
    pub depths: Vec<u16>,
}

impl DepthMap {
    pub fn new(casters: &[Caster], exposure: Exposure, axes: DMat3, side: usize) -> Self {
        let mut map = Self {
            turn: axes.transpose().as_mat3().into(),
            toward: axes.z_axis.as_vec3a(),
            side,
            depths: vec![CLEAR; side * side],
        };
        let half = DVec3::new(side as f64, side as f64, DEPTH_STEPS.into()) / 2.0;
        let to_texels = DAffine3::from_translation(half)
            * DAffine3::from_scale(half.with_z(-half.z))
            * exposure.turned(axes.transpose()).to_lamp;
        let section = exposure.section.map_or(Vec4::ZERO, |plane| {
            let plane = DMat4::from(to_texels.inverse()).transpose() * plane;
            (plane / plane.truncate().length()).as_vec4()
        });
        let (radius, mut points) = (exposure.curve_radius * side as f32 / 2.0, Vec::new());
        for caster in casters {
            for &placement in &caster.placements {
                let to = to_texels * placement;
                points.clear();
                points.extend(caster.points.iter().map(|&it| to.transform_point3(it).as_vec3a()));
                for &[a, b, c] in &caster.triangles {
                    map.fill([points[a as usize], points[b as usize], points[c as usize]], section);
                }
                for ends in &caster.segments {
                    let [a, b] = ends.map(|it| points[it as usize]);
                    let aside = radius * (b - a).truncate().perp().normalize_or_zero();
                    let aside = Vec3A::from((aside, 0.0));
                    map.fill([a - aside, a + aside, b + aside], section);
                    map.fill([a - aside, b - aside, b + aside], section);
                }
            }
        }
        map
    }

    /// Draws a triangle row by row. Each side is followed from its lower end, so that neighbouring
    /// triangles agree on it and no light leaks between them.
    fn fill(&mut self, mut corners: [Vec3A; 3], section: Vec4) {
        let side = self.side;
        // The texels whose middles lie between two coordinates.
        let between = |low: f32, high: f32| {
            (low + 0.5) as u32 as usize..((high + 0.5) as u32 as usize).min(side)
        };
        let [a, b, c] = corners;
        let (least, most) = (a.min(b).min(c), a.max(b).max(c));
        let rows = between(least.y, most.y);
        if rows.is_empty() || between(least.x, most.x).is_empty() {
            return;
        }
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [low, middle, high] = corners;
        for row in rows {
            let y = row as f32 + 0.5;
            let crossing =
                |from: Vec3A, to: Vec3A| from + (y - from.y) / (to.y - from.y) * (to - from);
            let long = crossing(low, high);
            let short = if y <= middle.y { crossing(low, middle) } else { crossing(middle, high) };
            let (left, right) = if long.x < short.x { (long, short) } else { (short, long) };
            let step = (right - left) / (right.x - left.x);
            for column in between(left.x, right.x) {
                let point = left + (column as f32 + 0.5 - left.x) * step;
                if section.dot(point.extend(1.0)) <= 0.0 {
                    let depth = &mut self.depths[row * side + column];
                    // Rounded away from the light, so that no surface is behind itself.
                    *depth = (*depth).min((point.z + f32::from(NEAREST + 1)) as u16);
                }
            }
        }
    }

    /// How much of the light reaches a point, interpolated among the four nearest texels.
    pub fn reaches(&self, point: Vec3A) -> f32 {
        let seen = self.turn * point;
        let depth = f32::from(NEAREST) + (0.5 - 0.5 * seen.z).min(1.0) * f32::from(DEPTH_STEPS);
        bilinear(seen.truncate(), self.side, |texel| {
            u8::from(depth <= f32::from(self.depths[texel])).into()
        })
    }
}

/// Interpolates the texels of a square that spans −1 … 1. Its edges go on beyond that.
pub(super) fn bilinear(place: Vec2, side: usize, texel: impl Fn(usize) -> f32) -> f32 {
    let last = side as f32 - 1.001;
    let at = ((0.5 + 0.5 * place) * side as f32 - 0.5).max(Vec2::ZERO).min(Vec2::splat(last));
    let corner = at.as_uvec2();
    let (share, first) = (at - corner.as_vec2(), corner.y as usize * side + corner.x as usize);
    let along = |first| (1.0 - share.x) * texel(first) + share.x * texel(first + 1);
    (1.0 - share.y) * along(first) + share.y * along(first + side)
}
