//! Picking and dragging control points.

use egui::{Pos2, Vec2};
use glam::DVec3;

use super::Document;
use super::lens::{Lens, rounded};
use crate::ShapeError;

/// How near to a point the pointer must be, in points on the screen.
pub(super) const REACH: f32 = 9.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Handle {
    pub object: usize,
    pub index: usize,
}

impl Handle {
    pub fn position(self, document: &Document) -> DVec3 {
        document.shape(self.object).net().points()[self.index]
    }

    fn all(document: &Document) -> impl Iterator<Item = Self> {
        (0..document.scene().objects.len()).flat_map(|object| {
            (0..document.shape(object).net().points().len())
                .map(move |index| Self { object, index })
        })
    }
}

#[derive(Default)]
pub(super) struct Handles {
    pub selected: Option<Handle>,
    /// The only axis along which a drag moves: 0 for x, 1 for y and 2 for z.
    pub lock: Option<usize>,
    /// Whether a point leaves those that coincide with it, as at a pole or between patches.
    pub splits: bool,
    pub drag: Option<Drag>,
}

pub(super) struct Drag {
    pub start: DVec3,
    /// From the pointer to the point, which must not jump when it is grabbed.
    offset: Vec2,
    moved: Vec<Handle>,
}

impl Handles {
    /// The point under the pointer: of the preferred object if it has one there, and of those
    /// that overlap the nearest to the eye.
    pub fn pick(
        document: &Document,
        lens: &Lens,
        pointer: Pos2,
        preferred: usize,
    ) -> Option<Handle> {
        if !document.scene().display.net {
            return None;
        }
        let near = Handle::all(document).filter_map(|handle| {
            let position = handle.position(document);
            let distance = lens.project(position)?.distance(pointer);
            let rank = (
                (distance / 4.0).floor(),
                -position.dot(lens.toward_eye()),
                handle.object != preferred,
            );
            (distance <= REACH).then_some((rank, handle))
        });
        near.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))
            .map(|it| it.1)
    }

    /// Forgets points that the document no longer has.
    pub fn follow(&mut self, document: &Document) {
        self.drag = None;
        self.selected.take_if(|&mut selected| !Handle::all(document).any(|it| it == selected));
    }

    /// A point and those that move with it.
    fn group(&self, document: &Document, handle: Handle) -> Vec<Handle> {
        let position = handle.position(document);
        let is_joined = |other: &Handle| {
            *other == handle || (!self.splits && other.position(document) == position)
        };
        Handle::all(document).filter(is_joined).collect()
    }

    pub fn place(
        &self,
        document: &mut Document,
        handle: Handle,
        position: DVec3,
    ) -> Result<(), ShapeError> {
        move_all(document, &self.group(document, handle), position)
    }

    pub fn grab(&mut self, document: &Document, handle: Handle, lens: &Lens, pointer: Pos2) {
        self.selected = Some(handle);
        self.drag =
            Some(Drag::new(handle.position(document), lens, pointer, self.group(document, handle)));
    }

    pub fn drag_to(
        &self,
        document: &mut Document,
        lens: &Lens,
        pointer: Pos2,
    ) -> Result<(), ShapeError> {
        let Some(drag) = &self.drag else { return Ok(()) };
        drag.target(lens, pointer, self.lock)
            .map_or(Ok(()), |to| move_all(document, &drag.moved, to))
    }
}

fn move_all(
    document: &mut Document,
    handles: &[Handle],
    position: DVec3,
) -> Result<(), ShapeError> {
    handles
        .iter()
        .try_for_each(|it| document.edit(it.object, |shape| shape.set_point(it.index, position)))
}

impl Drag {
    pub fn new(start: DVec3, lens: &Lens, pointer: Pos2, moved: Vec<Handle>) -> Self {
        Self { start, offset: lens.project(start).unwrap_or(pointer) - pointer, moved }
    }

    /// Where the pointer takes the point: along the locked axis, or else across the view.
    pub fn target(&self, lens: &Lens, pointer: Pos2, lock: Option<usize>) -> Option<DVec3> {
        let ray = lens.ray(pointer + self.offset, 0.0);
        let shift = match lock {
            Some(axis) => DVec3::AXES[axis] * ray.along_line(self.start, DVec3::AXES[axis])?,
            None => ray.on_plane(self.start, lens.toward_eye()) - self.start,
        };
        // In a flat view of a tilted plane, rounding would take the point out of that plane.
        let is_square_on = lens.toward_eye().abs().max_element() > 1.0 - 1e-12;
        let is_parallel = lens.viewpoint.projection == crate::Projection::Orthographic;
        if lock.is_none() && is_parallel && !is_square_on {
            return Some(self.start + shift);
        }
        let step = 0.25 * lens.scale_at(self.start);
        let moved = |axis: usize| match self.start[axis] {
            stays if shift[axis].abs() < 1e-6 * step => stays,
            start => rounded(start + shift[axis], step),
        };
        Some(DVec3::new(moved(0), moved(1), moved(2)))
    }
}
