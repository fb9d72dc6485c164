//! Control points as things to point at, and a point of the model that follows the pointer.

use egui::{Pos2, Vec2};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::viewer::Document;
use crate::viewer::number::rounded;
use crate::viewer::picture::projector::{Projector, may_pass};
use crate::{Bounds, Shape};

/// How near to a point the pointer must be, in points on the screen.
pub(in crate::viewer) const PICK_RADIUS: f32 = 9.0;
/// Points whose distances from the pointer agree to this many points on the screen overlap.
const OVERLAP: f32 = 4.0;

/// One control point of one of an object's controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::viewer) struct Handle {
    pub object: usize,
    pub control: usize,
    pub index: usize,
}

impl Handle {
    pub fn shape(self, document: &Document) -> &Shape {
        &document.scene().objects[self.object].controls()[self.control]
    }

    pub fn position(self, document: &Document) -> DVec3 {
        self.shape(document).net().points()[self.index]
    }

    /// The point's indices along u and v.
    pub fn place(self, document: &Document) -> [usize; 2] {
        let columns = self.shape(document).net().size()[1];
        [self.index / columns, self.index % columns]
    }

    pub fn of_object(document: &Document, object: usize) -> impl Iterator<Item = Self> {
        let controls = document.scene().objects[object].controls().iter().enumerate();
        controls.flat_map(move |(control, shape)| {
            (0..shape.net().points().len()).map(move |index| Self { object, control, index })
        })
    }

    /// The control points of those shown objects in the same part as one, whose box passes a test.
    pub fn within(
        document: &Document,
        like: usize,
        test: impl Fn(Bounds) -> bool,
    ) -> impl Iterator<Item = Self> {
        let (objects, summaries) = (&document.scene().objects, document.summary().objects());
        let is_within = move |&index: &usize| {
            !objects[index].is_hidden
                && objects[index].part == objects[like].part
                && test(summaries[index].control_bounds)
        };
        (0..objects.len()).filter(is_within).flat_map(|object| Self::of_object(document, object))
    }

    pub fn exists(self, document: &Document) -> bool {
        let shape = document
            .scene()
            .objects
            .get(self.object)
            .and_then(|object| object.controls().get(self.control));
        shape.is_some_and(|shape| self.index < shape.net().points().len())
    }

    /// The point under the pointer. Of several that overlap, it is the nearest to the eye, and
    /// of several that coincide, the preferred object's.
    pub fn pick(
        document: &Document,
        projector: &Projector,
        pointer: Pos2,
        preferred: usize,
    ) -> Option<Self> {
        if !document.scene().display.net {
            return None;
        }
        let ray = projector.ray(pointer, 0.0);
        let is_near = |bounds: Bounds| {
            let farthest = bounds.center() - bounds.diagonal() / 2.0 * projector.toward_eye();
            may_pass(ray, bounds, f64::from(PICK_RADIUS) * projector.scale_at(farthest))
        };
        let near = Self::within(document, preferred, is_near).filter_map(|handle| {
            let position = handle.position(document);
            let distance = projector.project(position)?.distance(pointer);
            let rank = (
                (distance / OVERLAP).floor(),
                -position.dot(projector.toward_eye()),
                handle.object != preferred,
            );
            (distance <= PICK_RADIUS).then_some((rank, handle))
        });
        near.min_by(|(rank, _), (other, _)| {
            rank.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal)
        })
        .map(|(_, handle)| handle)
    }
}

/// A point of the model that follows the pointer.
pub(in crate::viewer) struct Drag {
    start: DVec3,
    /// The vector from the pointer to the point, which must not jump when it is grabbed.
    offset: Vec2,
}

impl Drag {
    pub fn new(start: DVec3, projector: &Projector, pointer: Pos2) -> Self {
        Self { start, offset: projector.project(start).unwrap_or(pointer) - pointer }
    }

    /// Where the pointer takes the point: along the locked axis, or else across the view.
    pub fn target(
        &self,
        projector: &Projector,
        pointer: Pos2,
        lock: Option<usize>,
    ) -> Option<DVec3> {
        let ray = projector.ray(pointer + self.offset, 0.0);
        let shift = match lock {
            Some(axis) => DVec3::AXES[axis] * ray.along_line(self.start, DVec3::AXES[axis])?,
            None => ray.on_plane(self.start, projector.toward_eye()) - self.start,
        };
        // In a flat view of a tilted plane, rounding would take the point out of that plane.
        let is_square_on = projector.toward_eye().abs().max_element() > 1.0 - 1e-12;
        let is_parallel = projector.viewpoint.projection == crate::Projection::Orthographic;
        if lock.is_none() && is_parallel && !is_square_on {
            return Some(self.start + shift);
        }
        // A quarter of a point on the screen is finer than the pointer can aim.
        let step = 0.25 * projector.scale_at(self.start);
        let moved = |axis: usize| match self.start[axis] {
            stays if shift[axis].abs() < 1e-6 * step => stays,
            start => rounded(start + shift[axis], step),
        };
        Some(DVec3::new(moved(0), moved(1), moved(2)))
    }
}
