//! Between the model's coordinates and points in the window.

use egui::{Pos2, Rect, Vec2};
use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::geometry::Ray;
use crate::{Bounds, Projection, Viewpoint};

#[derive(Clone, Copy)]
pub(in crate::viewer) struct Projector {
    pub viewpoint: Viewpoint,
    pub rect: Rect,
    /// [`Viewpoint::axes`], whose sines and cosines would be most of the cost of picking.
    axes: DMat3,
    /// The length in the model of one point on the screen, at unit distance from the eye.
    unit_scale: f64,
}

impl Projector {
    pub fn new(viewpoint: Viewpoint, rect: Rect) -> Self {
        let unit_scale = 2.0 * viewpoint.slope() / f64::from(rect.height());
        Self { viewpoint, rect, axes: viewpoint.axes(), unit_scale }
    }

    /// The same view, in the coordinates of a placed part.
    pub fn within(mut self, placement: DAffine3) -> Self {
        if placement != DAffine3::IDENTITY {
            let (back, scale) = (placement.inverse(), placement.matrix3.x_axis.length());
            self.viewpoint.target = back.transform_point3(self.viewpoint.target);
            self.viewpoint.distance /= scale;
            self.axes = back.matrix3 * self.axes * scale;
        }
        self
    }

    pub fn toward_eye(&self) -> DVec3 {
        self.axes.z_axis
    }

    /// The length in the model of one point on the screen, at the depth of `place`.
    pub fn scale_at(&self, place: DVec3) -> f64 {
        let Viewpoint { target, distance, projection, .. } = self.viewpoint;
        let nearer = if projection == Projection::Perspective {
            (place - target).dot(self.toward_eye())
        } else {
            0.0
        };
        (distance - nearer) * self.unit_scale
    }

    /// A move on the screen as a move in the model, at the depth of the target.
    pub fn shift(&self, by: Vec2) -> DVec3 {
        let across = DVec2::new(by.x.into(), (-by.y).into()) * self.scale_at(self.viewpoint.target);
        self.axes * across.extend(0.0)
    }

    /// `None` behind the eye.
    pub fn project(&self, place: DVec3) -> Option<Pos2> {
        let scale = self.scale_at(place);
        let seen = self.axes.transpose() * (place - self.viewpoint.target) / scale;
        (scale > 0.0).then(|| self.rect.center() + Vec2::new(seen.x as f32, -seen.y as f32))
    }

    /// The point under the pointer, at the depth of the target.
    pub fn unproject(&self, pointer: Pos2) -> DVec3 {
        self.viewpoint.target + self.shift(pointer - self.rect.center())
    }

    /// The ray through the pointer. An orthographic view also shows what is behind the eye, so
    /// there the ray starts `behind` further back.
    pub fn ray(&self, pointer: Pos2, behind: f64) -> Ray {
        let (Viewpoint { target, distance, .. }, back) = (self.viewpoint, self.toward_eye());
        let through = self.unproject(pointer);
        let origin = match self.viewpoint.projection {
            Projection::Perspective => target + distance * back,
            Projection::Orthographic => through + (distance + behind) * back,
        };
        Ray { origin, direction: (through - origin).normalize_or(-back) }
    }
}

/// Whether the line of a ray may come within `margin` of a box. It tests the sphere around the
/// box, so it errs only towards yes.
pub(in crate::viewer) fn may_pass(ray: Ray, bounds: Bounds, margin: f64) -> bool {
    let aside = (bounds.center() - ray.origin).reject_from_normalized(ray.direction);
    aside.length() <= bounds.diagonal() / 2.0 + margin
}
