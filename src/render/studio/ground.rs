//! The square under the model, and the shadow on it.

use glam::{DVec3, Mat3, Mat4, Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::depth_map::{DepthMap, bilinear};
use super::lamp::Lamp;
use super::smoothstep;
use crate::geometry::Bounds;
use crate::scene::Up;

/// How much darker the ground is in sRGB with all of the sky hidden, and with all of the key.
const SKY_SHADOW: f32 = 0.66;
const KEY_SHADOW: f32 = 0.22;

/// A flat model hovers with its middle this far up, in radii. It would otherwise hide its shadow.
const LEAST_HEIGHT: f32 = 0.03;

/// Lengths are in the sky's coordinates.
#[derive(Debug)]
pub(in crate::render) struct Ground {
    /// Its z.
    pub(super) floor: f32,
    /// Half the sides of the model's box.
    half: Vec2,
    /// How far beyond that box a shadow may reach.
    reach: f32,
    pub(super) side: usize,
    /// The share of the sky that is hidden from each texel, row by row.
    sky: Vec<f32>,
    /// How much each is darkened, of 255.
    pub(super) shadow: Vec<u8>,
}

impl Ground {
    /// Under a box about the origin, with these half sides. It has no shadow until it has a key.
    pub(super) fn new(half: Vec3, side: usize, sky: &Lamp) -> Self {
        let (floor, reach) = (-half.z.max(LEAST_HEIGHT), 0.4 + 2.0 * half.z);
        let mut ground =
            Self { floor, half: half.truncate(), reach, side, sky: Vec::new(), shadow: Vec::new() };
        // Most light comes from overhead, which keeps the shadow close to the model.
        let sharp = ground.hidden(sky, Mat3::IDENTITY, |map| map.toward.z.max(0.0).powi(3));
        // Each direction leaves an outline of its own. Where few overlap, the shadow is faint and
        // far from what casts it, and a wide blur merges them. Contact shadows are dark, and stay.
        let spacing = (2.0 * half.z + 0.2) / (sky.maps.len() as f32).sqrt();
        let [near, far] = [0.15, 0.9].map(|it| ground.blurred(&sharp, it * spacing));
        let mixed =
            near.iter().zip(far).map(|(near, far)| far + (near - far) * smoothstep(0.15, 0.7, far));
        // The faint skirt of the shadow is made fainter, or it would grey the whole picture.
        ground.sky = mixed.map(|it| it * it / (0.2 + 0.8 * it)).collect();
        ground
    }

    /// `turn` leads from the sky's coordinates to the key's.
    pub(super) fn set_key(&mut self, key: &Lamp, turn: Mat3) {
        // A low lamp's shadow would be endless, so it fades as the lamp sets.
        let strength = KEY_SHADOW * smoothstep(0.1, 0.6, turn.z_axis.z);
        let spacing = (0.05 - 0.25 * self.floor) / (key.maps.len() as f32).sqrt();
        let hidden = self.blurred(&self.hidden(key, turn, |_| 1.0), 0.8 * spacing);
        let darkness = |(texel, (sky, key)): (usize, (&f32, f32))| {
            let beyond = (self.place(texel).abs() - self.half).max(Vec2::ZERO).length();
            let kept = (1.0 - SKY_SHADOW * sky) * (1.0 - strength * key);
            (255.0 * (1.0 - kept) * smoothstep(0.97, 0.1, beyond / self.reach) + 0.5) as u8
        };
        self.shadow = self.sky.iter().zip(hidden).enumerate().map(darkness).collect();
    }

    fn half_side(&self) -> f32 {
        self.half.max_element() + self.reach
    }

    /// From the square −1 … 1.
    pub(super) fn placement(&self) -> Mat4 {
        Mat4::from_translation(self.floor * Vec3::Z)
            * Mat4::from_scale(Vec3::splat(self.half_side()))
    }

    /// At a place on that square.
    pub fn shadow_at(&self, place: Vec2) -> f32 {
        bilinear(place, self.side, |texel| self.shadow[texel].into()) / 255.0
    }

    fn place(&self, texel: usize) -> Vec2 {
        let middle = Vec2::new((texel % self.side) as f32, (texel / self.side) as f32) + 0.5;
        (2.0 * middle / self.side as f32 - 1.0) * self.half_side()
    }

    /// For each texel, the weighted share of a lamp's directions that do not reach it.
    fn hidden(&self, lamp: &Lamp, turn: Mat3, weight: impl Fn(&DepthMap) -> f32) -> Vec<f32> {
        let maps: Vec<_> =
            lamp.maps.iter().map(|it| (it, weight(it))).filter(|it| it.1 > 0.0).collect();
        let total: f32 = maps.iter().map(|it| it.1).sum();
        let mut hidden = vec![0.0; self.side * self.side];
        hidden.par_chunks_mut(self.side).enumerate().for_each(|(row, shares)| {
            let texels = row * self.side..(row + 1) * self.side;
            let points: Vec<_> =
                texels.map(|it| turn * Vec3A::from((self.place(it), self.floor))).collect();
            for &(map, weight) in &maps {
                for (share, &point) in shares.iter_mut().zip(&points) {
                    *share += weight / total * (1.0 - map.reaches(point));
                }
            }
        });
        hidden
    }

    /// By a Gaussian with this standard deviation.
    fn blurred(&self, values: &[f32], deviation: f32) -> Vec<f32> {
        let side = self.side;
        let texels = (deviation * side as f32 / (2.0 * self.half_side())).max(0.7);
        let reach = (3.0 * texels).ceil() as usize;
        let bell = |tap: usize| (-0.5 * ((tap as f32 - reach as f32) / texels).powi(2)).exp();
        let total: f32 = (0..=2 * reach).map(bell).sum();
        // Blurs the columns and makes them rows, so that doing it twice blurs both ways.
        let pass = |values: &[f32]| {
            let mut sums = vec![0.0; values.len()];
            for (row, sums) in sums.chunks_mut(side).enumerate() {
                for other in row.saturating_sub(reach)..side.min(row + reach + 1) {
                    let weight = bell(other + reach - row) / total;
                    sums.iter_mut()
                        .zip(&values[other * side..])
                        .for_each(|(sum, it)| *sum += weight * it);
                }
            }
            (0..side)
                .flat_map(|column| sums[column..].iter().step_by(side))
                .copied()
                .collect::<Vec<_>>()
        };
        pass(&pass(values))
    }
}

/// Some points of a model, dropped to the bottom of their box and spread a little. A picture that
/// holds these has room for the darkest part of the shadow.
pub(in crate::render) fn footprint(
    points: Vec<DVec3>,
    bounds: Bounds,
    up: Up,
) -> impl Iterator<Item = DVec3> {
    const SPREAD: f64 = 1.2;

    let (up, center) = (up.turn().z_axis, bounds.center());
    let below = center + up * up.dot(bounds.min - center);
    points.into_iter().map(move |it| below + SPREAD * (it - center).reject_from_normalized(up))
}
