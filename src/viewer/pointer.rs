//! What the pointer does over the picture.

use egui::{CursorIcon, PointerButton, Pos2, Response};
use glam::{DVec2, DVec3};

use super::Document;
use super::app::App;
use super::handles::{Handle, Handles, REACH};
use super::lens::Lens;
use crate::analysis::Probe;

/// What is under the pointer.
#[derive(Default)]
pub(super) struct Hover {
    pub handle: Option<Handle>,
    pub spot: Option<Spot>,
    /// For each object, at a revision of the document.
    probes: Option<(u64, Vec<Probe>)>,
}

/// A place on a curve or surface.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub object: usize,
    pub parameters: DVec2,
    pub position: DVec3,
}

impl Hover {
    fn spot_at(&mut self, document: &Document, lens: &Lens, pointer: Pos2) -> Option<Spot> {
        let scene = document.scene();
        self.probes.take_if(|(revision, _)| *revision != document.revision());
        let (_, probes) = self.probes.get_or_insert_with(|| {
            let side = (3000 / scene.objects.len()).isqrt().max(4);
            let probe = |shape: &crate::Shape| {
                Probe::new(shape, if shape.v().is_some() { side } else { 8 * side })
            };
            (document.revision(), scene.shapes().map(probe).collect())
        });
        let bounds = scene.bounds();
        let ray = lens.ray(
            pointer,
            4.0 * bounds.diagonal() + bounds.center().distance(lens.viewpoint.target),
        );
        let reach = f64::from(REACH) * lens.scale_at(lens.viewpoint.target);
        let spots =
            scene.shapes().zip(probes).enumerate().filter_map(|(object, (shape, probe))| {
                let parameters = probe.hit(shape, ray, reach)?;
                let position = shape.frame(parameters)[0];
                // Among curves in one plane, the one nearest to the pointer wins.
                let aside = f64::from(lens.project(position)?.distance(pointer) / REACH) * reach;
                Some((ray.depth_of(position) + aside, Spot { object, parameters, position }))
            });
        spots.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spot)| spot)
    }
}

impl App {
    pub fn follow_pointer(&mut self, response: &Response) {
        let lens = Lens { viewpoint: self.navigator.viewpoint, rect: response.rect };
        (self.hover.handle, self.hover.spot) = (None, None);
        if response.dragged() {
            return self.follow_drag(response, &lens);
        }
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_stopped()) {
            let outcome = self.handles.drag_to(&mut self.document, &lens, pointer);
            self.report(outcome);
            self.pull_to(&lens, pointer);
        }
        (self.handles.drag, self.pull) = (None, None);
        let Some(pointer) = response.hover_pos() else { return };

        self.hover.handle = Handles::pick(&self.document, &lens, pointer, self.object);
        if self.hover.handle.is_some() {
            response.ctx.set_cursor_icon(CursorIcon::Grab);
        } else if self.animation.is_none() {
            self.hover.spot = self.hover.spot_at(&self.document, &lens, pointer);
        }
        if response.clicked() {
            self.handles.selected = self.hover.handle;
            let object =
                self.hover.handle.map(|it| it.object).or(self.hover.spot.map(|it| it.object));
            self.select(object.unwrap_or(self.object));
        }

        let wheel = |input: &egui::InputState| {
            input.zoom_delta() * (input.smooth_scroll_delta().y / 300.0).exp()
        };
        let factor = response.ctx.input(wheel);
        if factor != 1.0 {
            // Heading for the surface itself lets the camera come as close as it likes.
            let depth = self.hover.spot.map_or(lens.viewpoint.target, |spot| spot.position);
            let anchor = lens.ray(pointer, 0.0).on_plane(depth, lens.toward_eye());
            self.navigator.zoom(factor.into(), anchor, self.document.scene().bounds().diagonal());
        }
    }

    pub fn select(&mut self, object: usize) {
        if std::mem::replace(&mut self.object, object) != object {
            self.animation = None;
            self.context.request_repaint();
        }
    }

    fn follow_drag(&mut self, response: &Response, lens: &Lens) {
        let (origin, shift) =
            response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let Some((origin, pointer)) = origin.zip(response.interact_pointer_pos()) else { return };
        let is_primary = response.dragged_by(PointerButton::Primary) && !shift;
        if response.drag_started()
            && is_primary
            && let Some(handle) = Handles::pick(&self.document, lens, origin, self.object)
        {
            self.handles.grab(&self.document, handle, lens, origin);
            self.select(handle.object);
        } else if let Some(means) = self.means.filter(|_| response.drag_started() && is_primary)
            && let Some(spot) = self.hover.spot_at(&self.document, lens, origin)
        {
            self.start_pull(means, spot, lens, origin);
        }
        let moved = if response.drag_started() { pointer - origin } else { response.drag_delta() };
        if self.handles.drag.is_some() {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
            let outcome = self.handles.drag_to(&mut self.document, lens, pointer);
            self.report(outcome);
        } else if self.pull.is_some() {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
            self.pull_to(lens, pointer);
        } else if is_primary && !self.navigator.is_flat {
            self.navigator.orbit(moved);
        } else {
            self.navigator.viewpoint.target -= lens.shift(moved);
        }
    }
}
