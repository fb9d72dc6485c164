//! The selected control points.

use std::collections::BTreeSet;

use egui::Rect;
use serde::{Deserialize, Serialize};

use crate::viewer::Document;
use crate::viewer::document::handles::Handle;
use crate::viewer::picture::projector::Projector;
use crate::{Bounds, Direction};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Selection {
    points: BTreeSet<Handle>,
    /// Whether the selection was made of whole objects, which then move as bodies.
    is_whole: bool,
}

impl Selection {
    /// Selects all points of some objects, except of those that are hidden.
    pub fn of_objects(document: &Document, objects: &[usize]) -> Self {
        let shown = objects.iter().filter(|&&object| !document.scene().objects[object].is_hidden);
        let points = shown.flat_map(|&object| Handle::of_object(document, object)).collect();
        Self { points, is_whole: true }
    }

    pub fn points(&self) -> &BTreeSet<Handle> {
        &self.points
    }

    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether the selection holds points that were not selected as whole objects.
    pub fn has_single_points(&self) -> bool {
        !self.points.is_empty() && !self.is_whole
    }

    /// The point, if there is just one.
    pub fn only(&self) -> Option<Handle> {
        self.points.first().copied().filter(|_| self.points.len() == 1)
    }

    /// `None` if it is empty.
    pub fn bounds(&self, document: &Document) -> Option<Bounds> {
        let positions = self.points.iter().map(|handle| handle.position(document));
        (!self.points.is_empty()).then(|| Bounds::around(positions))
    }

    pub fn set(&mut self, points: impl IntoIterator<Item = Handle>) {
        *self = Self { points: points.into_iter().collect(), is_whole: false };
    }

    pub fn toggle(&mut self, handle: Handle) {
        self.is_whole = false;
        if !self.points.remove(&handle) {
            self.points.insert(handle);
        }
    }

    /// Adds the points that are seen within a box, those behind the shapes too.
    pub fn add_boxed(
        &mut self,
        document: &Document,
        like: usize,
        projector: &Projector,
        rect: Rect,
    ) {
        let is_inside = |handle: &Handle| {
            projector.project(handle.position(document)).is_some_and(|place| rect.contains(place))
        };
        self.points.extend(Handle::within(document, like, |_| true).filter(is_inside));
        self.is_whole = false;
    }

    /// Grows to the whole lines of the net that run through its points in a direction.
    pub fn extend_along(&mut self, document: &Document, direction: Direction) {
        let (axis, mut lines) = (direction as usize, BTreeSet::new());
        for handle in &self.points {
            let mut first = handle.place(document);
            first[axis] = 0;
            lines.insert((Handle { index: 0, ..*handle }, first));
        }
        self.set(lines.into_iter().flat_map(|(handle, mut place)| {
            let net = handle.shape(document).net();
            (0..net.size()[axis]).map(move |step| {
                place[axis] = step;
                Handle { index: net.index(place[0], place[1]), ..handle }
            })
        }));
    }

    /// The indices along a direction at which it has points of one control, each with their number.
    pub fn rows(
        &self,
        document: &Document,
        (object, control): (usize, usize),
        direction: Direction,
    ) -> Vec<(usize, usize)> {
        let own = self
            .points
            .iter()
            .filter(|handle| (handle.object, handle.control) == (object, control));
        let mut rows: Vec<_> =
            own.map(|handle| handle.place(document)[direction as usize]).collect();
        rows.sort_unstable();
        rows.chunk_by(|a, b| a == b).map(|equal| (equal[0], equal.len())).collect()
    }

    /// Forgets points that the document no longer has, or no longer shows.
    pub fn follow(&mut self, document: &Document) {
        self.points.retain(|handle| {
            handle.exists(document) && !document.scene().objects[handle.object].is_hidden
        });
    }
}
