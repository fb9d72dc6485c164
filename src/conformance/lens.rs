//! A camera in f64, made from a viewpoint's own numbers and not from the renderer's matrices.
//!
//! The eye's coordinates have x to the right, y up, and z the depth in front of the eye.

use glam::{DMat3, DVec2, DVec3, UVec2};

use crate::geometry::Bounds;
use crate::scene::{Projection, Viewpoint};

pub(super) struct Lens {
    pub size: UVec2,
    pub eye: DVec3,
    /// From directions in the model to the eye's coordinates.
    pub turn: DMat3,
    /// Nothing at a lesser depth is drawn.
    pub near: f64,
    /// How far a right picture's triangles may be from their surface: half a pixel, where pixels are
    /// as small as they are at half the distance to the target. Nearer to the eye, that is more pixels.
    pub tolerance: f64,
    /// The side of a pixel is `pixel_at_eye + pixel_growth * depth`. One of the two is zero.
    pub pixel_at_eye: f64,
    pub pixel_growth: f64,
}

impl Lens {
    pub fn new(viewpoint: &Viewpoint, size: UVec2) -> Self {
        let axes = viewpoint.axes();
        let pixel = 2.0 * viewpoint.slope() / f64::from(size.y);
        let is_perspective = viewpoint.projection == Projection::Perspective;
        Self {
            size,
            eye: viewpoint.target + viewpoint.distance * axes.z_axis,
            turn: DMat3::from_cols(axes.x_axis, axes.y_axis, -axes.z_axis).transpose(),
            near: if is_perspective {
                Viewpoint::NEAR_PLANE * viewpoint.distance
            } else {
                f64::MIN
            },
            tolerance: pixel * viewpoint.distance * if is_perspective { 0.25 } else { 0.5 },
            pixel_at_eye: if is_perspective { 0.0 } else { pixel * viewpoint.distance },
            pixel_growth: if is_perspective { pixel } else { 0.0 },
        }
    }

    pub fn seen(&self, point: DVec3) -> DVec3 {
        self.turn * (point - self.eye)
    }

    /// The side of a pixel at a depth, or on the near plane if the depth is less.
    pub fn pixel_side(&self, depth: f64) -> f64 {
        self.pixel_at_eye + self.pixel_growth * depth.max(self.near).max(0.0)
    }

    /// The middle of a pixel, in pixels to the right of the picture's middle and above it.
    pub fn middle_of(&self, pixel: UVec2) -> DVec2 {
        (pixel.as_dvec2() + 0.5 - self.size.as_dvec2() / 2.0) * DVec2::new(1.0, -1.0)
    }

    /// The direction of a pixel's ray, in the eye's coordinates.
    pub fn ray(&self, pixel: UVec2) -> DVec3 {
        (self.pixel_growth * self.middle_of(pixel)).extend(1.0).normalize()
    }

    /// The pixels whose rays may pass through a box in the eye's coordinates.
    pub fn pixels_over(&self, bounds: Bounds) -> PixelBlock {
        if bounds.max.z < self.near {
            return PixelBlock::default();
        }
        let on_screen = |corner: DVec3| corner / self.pixel_side(corner.z);
        let Bounds { min, max } = Bounds::around(bounds.corners().map(on_screen));
        self.pixels_between(min.truncate(), max.truncate())
    }

    /// The pixels whose middles lie in a rectangle, measured as by [`Lens::middle_of`].
    pub fn pixels_between(&self, low: DVec2, high: DVec2) -> PixelBlock {
        let size = self.size.as_dvec2();
        let [start, end] = [DVec2::new(low.x, -high.y), DVec2::new(high.x, -low.y)]
            .map(|corner| (corner + size / 2.0).round().max(DVec2::ZERO).min(size).as_uvec2());
        PixelBlock { start, end }
    }

    pub fn index_of(&self, pixel: UVec2) -> usize {
        (pixel.y * self.size.x + pixel.x) as usize
    }

    /// Every pixel, in the order of [`Lens::index_of`].
    pub fn all_pixels(&self) -> impl Iterator<Item = UVec2> + use<> {
        PixelBlock { start: UVec2::ZERO, end: self.size }.pixels()
    }

    /// A pixel and its neighbours in the picture.
    pub fn around(&self, pixel: UVec2) -> impl Iterator<Item = UVec2> + use<> {
        PixelBlock { start: pixel.saturating_sub(UVec2::ONE), end: (pixel + 2).min(self.size) }
            .pixels()
    }
}

/// A rectangle of pixels, which does not include its end.
#[derive(Clone, Copy, Default)]
pub(super) struct PixelBlock {
    start: UVec2,
    end: UVec2,
}

impl PixelBlock {
    pub fn count(self) -> u32 {
        self.end.saturating_sub(self.start).element_product()
    }

    pub fn pixels(self) -> impl Iterator<Item = UVec2> {
        let row = move |y| (self.start.x..self.end.x).map(move |x| UVec2::new(x, y));
        (self.start.y..self.end.y).flat_map(row)
    }
}
