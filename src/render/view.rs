//! From the model's coordinates to pixels.

use glam::dcamera::rh::proj::directx;
use glam::{DMat4, DVec2, DVec3, DVec4};

use super::survey::Survey;
use crate::scene::{Projection, Scene, Viewpoint};

/// A camera set up for a target of some size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) to_eye: DMat4,
    pub(crate) projection: DMat4,
    pub(crate) size: [u32; 2],
    /// Pixels in one unit of line width.
    pub(crate) line_unit: f64,
    /// The factors and then the offsets from its normalised device coordinates to those of the
    /// picture that it was cropped from.
    pub(crate) to_whole: DVec4,
    /// Its pixels along the side of one pixel of the finished picture.
    pub(crate) supersampling: u32,
}

impl View {
    /// Through the scene's own camera, framed automatically where the scene does not say.
    pub fn of(scene: &Scene, size: [u32; 2]) -> Self {
        Self::new(scene, &scene.viewpoint(aspect(size)), size)
    }

    /// From any viewpoint. The scene sets the near and far planes.
    pub fn new(scene: &Scene, viewpoint: &Viewpoint, size: [u32; 2]) -> Self {
        // The distance to the target becomes 1, so that models of any size suit f32.
        let to_eye = DMat4::from_translation(DVec3::NEG_Z)
            * DMat4::from_mat3(viewpoint.axes().transpose() / viewpoint.distance)
            * DMat4::from_translation(-viewpoint.target);
        let bounds = scene.bounds();
        let depth = -to_eye.transform_point3(bounds.center()).z;
        // Shape parameters can take a shape well outside its net.
        let reach = (4.0 * bounds.diagonal() / viewpoint.distance).max(2.0);
        let half = viewpoint.slope() * DVec2::new(aspect(size), 1.0);
        let projection = match viewpoint.projection {
            Projection::Perspective => {
                let near = (depth - reach).max(Viewpoint::NEAR_PLANE);
                directx::perspective(
                    viewpoint.fov.to_radians(),
                    aspect(size),
                    near,
                    (depth + reach).max(near + 2.0),
                )
            }
            Projection::Orthographic => directx::orthographic(
                -half.x,
                half.x,
                -half.y,
                half.y,
                depth - reach,
                depth + reach,
            ),
        };
        Self::from_matrices(to_eye, projection, size)
    }

    /// Through a camera of your own: right-handed, looking down −z, with depth from 0 to 1, or
    /// reversed from 1 to 0.
    pub fn from_matrices(to_eye: DMat4, projection: DMat4, size: [u32; 2]) -> Self {
        let size = size.map(|side| side.max(1));
        let to_whole = DVec4::new(1.0, 1.0, 0.0, 0.0);
        Self {
            to_eye,
            projection,
            size,
            line_unit: f64::from(size[1]) / 1000.0,
            to_whole,
            supersampling: 1,
        }
    }

    /// The pixels of a stroke that is this many units wide. No stroke is thinner than one of these
    /// pixels, or than half a pixel of the finished picture, so that both rasterisers show it alike.
    pub(crate) fn stroke_width(&self, units: f64) -> f32 {
        (units * self.line_unit).max(f64::from(self.supersampling) / 2.0).max(1.0) as f32
    }

    pub(crate) fn is_perspective(&self) -> bool {
        self.projection.w_axis.w == 0.0
    }

    /// The projection, with its depth turned round if it runs the other way.
    pub(crate) fn projection_for(&self, is_depth_reversed: bool) -> DMat4 {
        // Depth is (Az + B)/(Cz + D), so AD − BC is the sign of its slope towards the eye.
        let (z, w) = (self.projection.z_axis, self.projection.w_axis);
        if (z.z * w.w - w.z * z.w > 0.0) == is_depth_reversed {
            return self.projection;
        }
        let flip =
            DMat4::from_translation(DVec3::Z) * DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0));
        flip * self.projection
    }

    /// The same picture with `factor` times the pixels along each side.
    pub(crate) fn magnified(self, factor: u32) -> Self {
        Self {
            size: self.size.map(|side| side * factor),
            line_unit: self.line_unit * f64::from(factor),
            supersampling: self.supersampling * factor,
            ..self
        }
    }

    /// Only a rectangle of a whole picture's pixels.
    pub(crate) fn cropped(self, corner: [u32; 2], size: [u32; 2]) -> Self {
        let [whole, corner, part] =
            [self.size, corner, size].map(|pair| DVec2::from(pair.map(f64::from)));
        let center = (2.0 * corner + part) / whole - 1.0;
        let crop = DMat4::from_scale((whole / part).extend(1.0))
            * DMat4::from_translation(DVec3::new(-center.x, center.y, 0.0));
        let to_whole = DVec4::from((part / whole, center.x, -center.y));
        Self { projection: crop * self.projection, size, to_whole, ..self }
    }
}

pub(crate) fn aspect([width, height]: [u32; 2]) -> f64 {
    f64::from(width.max(1)) / f64::from(height.max(1))
}

impl Scene {
    /// The camera with its gaps filled, for a picture of this width over height.
    pub fn viewpoint(&self, aspect: f64) -> Viewpoint {
        self.viewpoint_on(&Survey::of([self]).points, aspect)
    }
}
