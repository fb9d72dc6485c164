//! How finely the rims of trims are sampled in a picture.

use glam::{DVec2, DVec3, Vec4Swizzles};

use super::View;
use crate::geometry::{Bounds, Shape};

/// Rims that are out of view are no finer than this share of the scene's size. So a close-up of
/// one hole does not refine all the others.
const OUT_OF_VIEW: f64 = 2e-5;

/// None is finer than this share, which f32 could not show.
const FINEST: f64 = 2e-8;

/// Only a huge shape parameter makes a span more than this many times as long as its net is wide.
const MOST_SPAN_IN_NETS: f64 = 1e3;

/// A span of more than this many tolerances is far beyond what f32 can draw. A huge coordinate makes one.
const MOST_SPAN_IN_TOLERANCES: f64 = 1e10;

/// The finest tolerance that is worth having on the rims of a shape, in a picture that wants `distance`.
/// Fine rims on a shape that has run away would be many thousands of slivers, each across the whole picture.
pub(super) fn least_tolerance(shape: &Shape, longest_span: f64, distance: f64) -> f64 {
    let sensible = (MOST_SPAN_IN_NETS * shape.net().bounds().diagonal())
        .min(MOST_SPAN_IN_TOLERANCES * distance);
    if longest_span > sensible { OUT_OF_VIEW * longest_span } else { 0.0 }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rims {
    in_view: f64,
    out_of_view: f64,
    view: View,
}

impl Rims {
    /// `None` if no shape is trimmed.
    pub fn new(shapes: &[&Shape], distance: f64, view: &View) -> Option<Self> {
        let trimmed = shapes.iter().filter(|shape| shape.region().is_some());
        let size =
            trimmed.map(|shape| shape.net().bounds()).map(Bounds::diagonal).reduce(f64::min)?;
        Some(Self {
            in_view: distance.max(FINEST * size),
            out_of_view: distance.max(OUT_OF_VIEW * size),
            view: *view,
        })
    }

    /// Whether they are fine only in this view.
    pub fn is_partial(&self) -> bool {
        self.in_view < self.out_of_view
    }

    /// Whether rims that were sampled for these demands are near enough to new ones.
    pub fn still_serve(&self, new: &Self) -> bool {
        (new.in_view / 8.0..=2.0 * new.in_view).contains(&self.in_view)
            && (!self.is_partial() || self.view == new.view)
    }

    /// How far a rim may be from a chord.
    pub fn tolerance(&self, [start, end]: [DVec3; 2]) -> f64 {
        let to_clip = self.view.projection * self.view.to_eye;
        // The rim stays within the chord's length of it.
        let reach = start.distance(end)
            * self.view.to_eye.x_axis.length()
            * self.view.projection.x_axis.x.max(self.view.projection.y_axis.y).max(1.0);
        let clip = to_clip * start.midpoint(end).extend(1.0);
        let is_shown = clip.xy().abs().cmple(DVec2::splat(1.1 * clip.w + 2.0 * reach)).all();
        if is_shown { self.in_view } else { self.out_of_view }
    }
}
