//! The control points of trim loops, which are seen and dragged on their surface.

use egui::{Painter, Pos2, Rect, Stroke, Vec2};
use glam::{DMat2, DVec2, DVec3};

use crate::geometry::trim::Domain;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::PICK_RADIUS;
use crate::viewer::number::rounded;
use crate::viewer::picture::projector::Projector;
use crate::viewer::theme;
use crate::{Bounds, LoopName, Shape, TrimLoop, Trims};

/// More would hide the surface, and slow every frame.
const MOST_HANDLES: usize = 1500;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::viewer) struct LoopHandle {
    name: LoopName,
    /// The handle's place in the domain. All points of the loop that are there move together.
    at: DVec2,
    /// Whether the handle is the loop's middle, which moves the whole loop.
    is_middle: bool,
}

/// The point at some parameters, and its derivatives. Beyond an open edge the surface goes straight on.
pub(in crate::viewer) fn extended(shape: &Shape, at: DVec2) -> [DVec3; 3] {
    let inside = shape.fold(at);
    let ([position, du, dv], mut beyond) = (shape.frame(inside), at - inside);
    shape
        .axes()
        .filter(|(_, axis)| axis.is_closed())
        .for_each(|(direction, _)| beyond[direction as usize] = 0.0);
    [position + beyond.x * du + beyond.y * dv, du, dv]
}

fn points_of(trim_loop: &TrimLoop) -> impl Iterator<Item = DVec3> + Clone {
    trim_loop.pieces().iter().flat_map(|piece| piece.net().points()).copied()
}

/// The handles of the selected surface that face the eye. There are none unless the net is shown.
fn handles(editor: &Editor, projector: &Projector) -> Vec<(LoopHandle, Pos2)> {
    let shown =
        editor.object().filter(|object| editor.document.scene().display.net && !object.is_hidden);
    let Some((shape, trims)) =
        shown.and_then(|object| Some((&object.shape, object.shape.as_surface()?.trims()?)))
    else {
        return Vec::new();
    };
    let wraps = shape.region().is_some_and(|region| region.domain.wraps.contains(&true));
    let of_loop = |(name, trim_loop)| {
        let middle = LoopHandle {
            name,
            at: Bounds::around(points_of(trim_loop)).center().truncate(),
            is_middle: true,
        };
        points_of(trim_loop)
            .map(move |point| LoopHandle { name, at: point.truncate(), is_middle: false })
            .chain([middle])
    };
    let center = shape.net().bounds().center();
    let seen = |handle: LoopHandle| {
        let [position, du, dv] = extended(shape, handle.at);
        let outward = du.cross(dv) * du.cross(dv).dot(position - center);
        let place = projector.project(position)?;
        (!wraps || outward.dot(projector.ray(place, 0.0).direction) <= 0.0)
            .then_some((handle, place))
    };
    trims.loops().flat_map(of_loop).take(MOST_HANDLES).filter_map(seen).collect()
}

pub(in crate::viewer) fn pick(
    editor: &Editor,
    projector: &Projector,
    pointer: Pos2,
) -> Option<LoopHandle> {
    let distances = handles(editor, projector)
        .into_iter()
        .map(|(handle, place)| (handle, place.distance(pointer)));
    (distances.filter(|&(_, distance)| distance <= PICK_RADIUS))
        .min_by(|(_, distance), (_, other)| distance.total_cmp(other))
        .map(|(handle, _)| handle)
}

pub(in crate::viewer) fn paint(painter: &Painter, editor: &Editor, projector: &Projector) {
    let rim = Stroke::new(1.0, egui::Color32::WHITE);
    for (handle, place) in handles(editor, projector) {
        if handle.is_middle {
            painter.circle(place, 4.0, egui::Color32::WHITE, Stroke::new(2.0, theme::LOOP));
        } else {
            painter.rect(
                Rect::from_center_size(place, Vec2::splat(7.0)),
                0.0,
                theme::LOOP,
                rim,
                egui::StrokeKind::Outside,
            );
        }
    }
}

pub(in crate::viewer) struct LoopDrag {
    handle: LoopHandle,
    /// The trims as they were when the handle was grabbed.
    trims: Trims,
    /// Where it has come to in the domain.
    at: DVec2,
    /// The vector from the pointer to the handle.
    offset: Vec2,
}

impl LoopDrag {
    pub fn new(
        editor: &Editor,
        handle: LoopHandle,
        projector: &Projector,
        pointer: Pos2,
    ) -> Option<Self> {
        let shape = &editor.object()?.shape;
        let offset = projector.project(extended(shape, handle.at)[0])? - pointer;
        Some(Self { handle, trims: shape.as_surface()?.trims()?.clone(), at: handle.at, offset })
    }

    pub fn drag_to(&mut self, editor: &mut Editor, projector: &Projector, pointer: Pos2) {
        let Some(shape) = editor.object().map(|object| &object.shape) else { return };
        let Some(size) = shape.as_surface().map(|surface| Domain::open(surface).size()) else {
            return;
        };
        let ray = projector.ray(pointer + self.offset, 0.0);
        // Newton's steps follow the surface, through holes too, until it is on the pointer's ray.
        for _ in 0..24 {
            let [position, du, dv] = extended(shape, self.at);
            let [miss, du, dv] = [position - ray.origin, du, dv]
                .map(|vector| vector.reject_from_normalized(ray.direction));
            let metric = DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
            let step = metric.inverse() * DVec2::new(du.dot(miss), dv.dot(miss));
            let next = self.at - (step / size).clamp_length_max(0.05) * size;
            let next_miss =
                (extended(shape, next)[0] - ray.origin).reject_from_normalized(ray.direction);
            if next.is_finite() && next_miss.length() < miss.length() {
                self.at = next;
            }
        }
        let LoopHandle { name, at: start, is_middle } = self.handle;
        let tidy = |at: DVec2, share: f64| {
            DVec2::new(rounded(at.x, share * size.x), rounded(at.y, share * size.y))
        };
        let shift = tidy(self.at - start, 1e-4);
        let mut trims = self.trims.clone();
        if let Some(moved) = trims.loop_mut(name) {
            *moved = moved.moved(|point| {
                if is_middle || point == start { tidy(point + shift, 1e-13) } else { point }
            });
        }
        let outcome =
            editor.document.edit_object(editor.selected(), |object| object.set_trims(trims));
        editor.report(outcome);
    }
}
