//! Between the model's coordinates and points in the window.

use egui::{Pos2, Rect, Vec2};
use glam::{DVec2, DVec3};

use crate::analysis::Ray;
use crate::{Projection, Viewpoint};

#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub viewpoint: Viewpoint,
    pub rect: Rect,
}

impl Lens {
    pub fn toward_eye(&self) -> DVec3 {
        self.viewpoint.axes().z_axis
    }

    /// The length in the model of one point on the screen, at the depth of `place`.
    pub fn scale_at(&self, place: DVec3) -> f64 {
        let Viewpoint { target, distance, projection, .. } = self.viewpoint;
        let nearer = if projection == Projection::Perspective {
            (place - target).dot(self.toward_eye())
        } else {
            0.0
        };
        2.0 * (distance - nearer) * self.viewpoint.slope() / f64::from(self.rect.height())
    }

    /// A move on the screen as a move in the model, at the depth of the target.
    pub fn shift(&self, by: Vec2) -> DVec3 {
        let across = DVec2::new(by.x.into(), (-by.y).into()) * self.scale_at(self.viewpoint.target);
        self.viewpoint.axes() * across.extend(0.0)
    }

    /// `None` behind the eye.
    pub fn project(&self, place: DVec3) -> Option<Pos2> {
        let scale = self.scale_at(place);
        let seen = self.viewpoint.axes().transpose() * (place - self.viewpoint.target) / scale;
        (scale > 0.0).then(|| self.rect.center() + Vec2::new(seen.x as f32, -seen.y as f32))
    }

    /// The point under the pointer, at the depth of the target.
    pub fn unproject(&self, pointer: Pos2) -> DVec3 {
        self.viewpoint.target + self.shift(pointer - self.rect.center())
    }

    /// A parallel ray starts `behind` further back than the eye, so that it passes everything.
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

/// A value without the digits that are finer than `step`, so that it reads well in a file.
pub(super) fn rounded(value: f64, step: f64) -> f64 {
    let decimals = (-step.log10()).ceil().clamp(0.0, 60.0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0
}
