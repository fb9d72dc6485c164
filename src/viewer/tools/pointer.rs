//! What the pointer does over the picture.

use egui::{CursorIcon, PointerButton, Pos2, Rect, Response};
use serde::{Deserialize, Serialize};

use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::Handle;
use crate::viewer::document::history::Step;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::picture::projector::Projector;
use crate::viewer::tools::gizmo::{Gizmo, GizmoDrag, Limb, Manner};
use crate::viewer::tools::grid::GroundGrid;
use crate::viewer::tools::grip::Grip;
use crate::viewer::tools::loops::{self, LoopDrag};
use crate::viewer::tools::picker::{Hit, Picker};
use crate::viewer::tools::pull::{Pull, PullBy};
use crate::viewer::tools::sketch::Sketch;

/// Scrolling this many points magnifies by a factor of e.
const SCROLL_PER_ZOOM: f32 = 300.0;

#[derive(Default)]
pub(in crate::viewer) struct Pointer {
    pub tools: Tools,
    /// The curve or loop that is being drawn.
    pub sketch: Option<Sketch>,
    pub gesture: Option<Gesture>,
    /// The control point under the pointer.
    pub hovered: Option<Handle>,
    /// The limb of the gizmo under it.
    pub hovered_limb: Option<Limb>,
    /// The place on a shape under the pointer, unless a control point is there.
    pub hit: Option<Hit>,
    picker: Picker,
}

/// The user's choices of what a drag does.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Tools {
    /// What a drag on the shape itself changes. Without it, such a drag moves the camera.
    pub pull_by: Option<PullBy>,
    /// The only axis along which a drag moves: 0 for x, 1 for y and 2 for z.
    pub locked_axis: Option<usize>,
    pub manner: Manner,
    pub grid: GroundGrid,
    /// Whether the next drag draws a box, as one with Ctrl does.
    pub wants_box: bool,
}

/// A drag that does not move the camera.
pub(in crate::viewer) enum Gesture {
    Move(Grip, GizmoDrag),
    Pull(Box<Pull>),
    Loop(LoopDrag),
    Box(Pos2, Pos2),
}

impl Pointer {
    /// Drops whatever refers to shapes that undo, a reload or a command has replaced.
    pub fn follow_document(&mut self, editor: &Editor) {
        (self.gesture, self.hovered, self.hit) = (None, None, None);
        self.sketch.take_if(|sketch| !sketch.suits(editor.document.scene()));
    }

    /// Whether a curve or a loop has been started, and would be lost with the scene.
    pub fn has_drawn_points(&self) -> bool {
        self.sketch.as_ref().is_some_and(|sketch| sketch.can_step(Step::Undo))
    }

    /// `None` without a selection to move.
    pub fn gizmo(&self, editor: &Editor) -> Option<Gizmo> {
        match &self.gesture {
            _ if !editor.document.scene().display.net || self.sketch.is_some() => None,
            Some(Gesture::Move(_, drag)) if drag.gizmo.manner != Manner::Move => Some(drag.gizmo),
            _ => Some(Gizmo {
                manner: self.tools.manner,
                center: editor.selection.bounds(&editor.document)?.center(),
            }),
        }
    }

    /// A sketch that is refused stays, so that it can be mended.
    pub fn finish_sketch(&mut self, editor: &mut Editor, is_closed: bool) {
        let Some(sketch) = &self.sketch else { return };
        let outcome = sketch.finish(editor, is_closed);
        if outcome.is_ok() {
            (self.sketch, editor.document.display_mut().net) = (None, true);
        }
        editor.report(outcome);
    }

    /// Acts on one frame's input over the picture.
    pub fn interact(
        &mut self,
        response: &Response,
        editor: &mut Editor,
        navigator: &mut Navigator,
    ) {
        let projector = Projector::new(navigator.viewpoint, response.rect);
        (self.hovered, self.hovered_limb, self.hit) = (None, None, None);
        if response.dragged() {
            self.drag(response, editor, navigator, &projector);
            // Two fingers pan and pinch at once.
            return self.zoom(response, editor, navigator);
        }
        if let Some(Gesture::Box(from, to)) = self.gesture.take() {
            let (local, like) = (projector.within(editor.placement), editor.selected());
            editor.selection.add_boxed(
                &editor.document,
                like,
                &local,
                Rect::from_two_pos(from, to),
            );
            let points = editor.selection.points();
            if let Some(&first) =
                points.first().filter(|_| points.iter().all(|point| point.object != like))
            {
                editor.select_control(first.object, first.control);
            }
            response.ctx.request_repaint();
        }
        if let Some(pointer) = response.hover_pos() {
            self.hover(response, editor, &projector, pointer);
        }
        if let Some(sketch) = &mut self.sketch {
            sketch.aim(editor, (&projector, self.tools.grid), response.hover_pos(), self.hit);
        }
        let Some(pointer) = response.hover_pos() else { return };
        if response.clicked() {
            self.click(
                editor,
                &projector,
                pointer,
                response.ctx.input(|input| input.modifiers.shift),
            );
            response.ctx.request_repaint();
        }
        self.zoom(response, editor, navigator);
    }

    /// Moves the camera and reads the shape, but selects and changes nothing.
    pub fn look(&mut self, response: &Response, editor: &Editor, navigator: &mut Navigator) {
        let projector = Projector::new(navigator.viewpoint, response.rect);
        let resting =
            response.hover_pos().filter(|_| !response.dragged() && editor.animation.is_none());
        self.hit = resting.and_then(|place| self.picker.pick(&editor.document, &projector, place));
        if response.dragged() {
            self.move_camera(response, navigator, &projector);
        }
        if response.dragged() || response.hovered() {
            self.zoom(response, editor, navigator);
        }
    }

    fn move_camera(&self, response: &Response, navigator: &mut Navigator, projector: &Projector) {
        let (origin, shift) =
            response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let moved = match origin.zip(response.interact_pointer_pos()) {
            Some((origin, pointer)) if response.drag_started() => pointer - origin,
            _ => response.drag_delta(),
        };
        let is_primary = response.dragged_by(PointerButton::Primary);
        if is_primary && !shift && !navigator.is_flat && self.sketch.is_none() {
            navigator.orbit(moved);
        } else {
            navigator.viewpoint.target -= projector.shift(moved);
        }
    }

    fn zoom(&self, response: &Response, editor: &Editor, navigator: &mut Navigator) {
        let Some(pointer) = response.ctx.pointer_latest_pos().filter(|_| self.gesture.is_none())
        else {
            return;
        };
        let projector = Projector::new(navigator.viewpoint, response.rect);
        let factor = response.ctx.input(|input| {
            input.zoom_delta() * (input.smooth_scroll_delta().y / SCROLL_PER_ZOOM).exp()
        });
        if factor != 1.0 {
            // Heading for the surface itself lets the camera come as close as it likes.
            let depth = self.hit.map_or(projector.viewpoint.target, Hit::in_scene);
            let anchor = projector.ray(pointer, 0.0).on_plane(depth, projector.toward_eye());
            let size =
                editor.object().map_or(1.0, |_| editor.document.summary().bounds().diagonal());
            navigator.zoom(factor.into(), anchor, size);
        }
    }

    fn hover(
        &mut self,
        response: &Response,
        editor: &Editor,
        projector: &Projector,
        pointer: Pos2,
    ) {
        let local = &projector.within(editor.placement);
        if self.sketch.is_some() || self.tools.wants_box {
            response.ctx.set_cursor_icon(CursorIcon::Crosshair);
        } else {
            self.hovered = Handle::pick(&editor.document, local, pointer, editor.selected());
            self.hovered_limb = self
                .gizmo(editor)
                .filter(|_| self.hovered.is_none())
                .and_then(|gizmo| gizmo.limb_at(local, pointer));
            if self.hovered.is_some()
                || self.hovered_limb.is_some()
                || loops::pick(editor, local, pointer).is_some()
            {
                return response.ctx.set_cursor_icon(CursorIcon::Grab);
            }
        }
        if editor.animation.is_none() {
            self.hit = self.picker.pick(&editor.document, projector, pointer);
        }
    }

    /// With Shift, a click adds to the selection or takes from it.
    fn click(&mut self, editor: &mut Editor, projector: &Projector, pointer: Pos2, shift: bool) {
        if let Some(sketch) = &mut self.sketch {
            return sketch
                .click(editor, projector, pointer)
                .into_iter()
                .for_each(|closes| self.finish_sketch(editor, closes));
        }
        match (self.hovered, self.hit) {
            (Some(handle), _) => {
                if shift {
                    editor.selection.toggle(handle);
                } else {
                    editor.selection.set([handle]);
                }
                editor.select_control(handle.object, handle.control);
            }
            (None, Some(hit)) => {
                if shift {
                    editor.toggle(hit.object);
                } else {
                    editor.select(hit.object);
                }
                editor.selection.set([]);
                (editor.place, editor.placement) = (hit.shares(&editor.document), hit.placement);
            }
            (None, None) if shift || self.hovered_limb.is_some() => {}
            (None, None) => editor.select_nothing(),
        }
    }

    fn drag(
        &mut self,
        response: &Response,
        editor: &mut Editor,
        navigator: &mut Navigator,
        projector: &Projector,
    ) {
        let (origin, modifiers) =
            response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers));
        let Some((origin, pointer)) = origin.zip(response.interact_pointer_pos()) else { return };
        let is_primary = response.dragged_by(PointerButton::Primary);
        if response.drag_started() && is_primary && self.sketch.is_none() {
            if std::mem::take(&mut self.tools.wants_box) || modifiers.command {
                editor.document.display_mut().net = true;
                if !modifiers.shift {
                    editor.selection.set([]);
                }
                self.gesture = Some(Gesture::Box(origin, pointer));
            } else if !modifiers.shift {
                self.gesture = self.grab(editor, projector, origin);
            }
        }
        if self.gesture.is_some() {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
            if response.drag_started() || response.drag_delta() != egui::Vec2::ZERO {
                self.move_grabbed(editor, projector, pointer);
            }
        } else {
            self.move_camera(response, navigator, projector);
        }
    }

    /// Takes hold of what is under the pointer: a control point, the gizmo, a loop or the shape.
    fn grab(
        &mut self,
        editor: &mut Editor,
        projector: &Projector,
        pointer: Pos2,
    ) -> Option<Gesture> {
        let local = &projector.within(editor.placement);
        let held = match Handle::pick(&editor.document, local, pointer, editor.selected()) {
            Some(handle) => {
                if !editor.selection.points().contains(&handle) {
                    editor.selection.set([handle]);
                }
                editor.select_control(handle.object, handle.control);
                Some((
                    Gizmo { manner: Manner::Move, center: handle.position(&editor.document) },
                    None,
                ))
            }
            None => {
                self.gizmo(editor).and_then(|gizmo| Some((gizmo, gizmo.limb_at(local, pointer)?)))
            }
        };
        if let Some((gizmo, limb)) = held {
            return Some(Gesture::Move(
                Grip::new(editor, gizmo.center),
                GizmoDrag::new(gizmo, limb, local, pointer),
            ));
        }
        if let Some(handle) = loops::pick(editor, local, pointer) {
            return LoopDrag::new(editor, handle, local, pointer).map(Gesture::Loop);
        }
        let (by, hit) =
            (self.tools.pull_by?, self.picker.pick(&editor.document, projector, pointer)?);
        editor.select(hit.object);
        (editor.animation, editor.placement) = (None, hit.placement);
        Some(Gesture::Pull(
            Pull::new(by, &editor.document, hit, &projector.within(hit.placement), pointer).into(),
        ))
    }

    fn move_grabbed(&mut self, editor: &mut Editor, projector: &Projector, pointer: Pos2) {
        let (projector, Tools { locked_axis, grid, .. }) =
            (&projector.within(editor.placement), &self.tools);
        match &mut self.gesture {
            Some(Gesture::Move(grip, drag)) => {
                drag.motion(projector, pointer, *locked_axis, *grid)
                    .into_iter()
                    .for_each(|motion| grip.apply(editor, motion));
            }
            Some(Gesture::Pull(pull)) => pull.drag_to(editor, projector, pointer, *locked_axis),
            Some(Gesture::Loop(drag)) => drag.drag_to(editor, projector, pointer),
            Some(Gesture::Box(_, corner)) => *corner = pointer,
            None => {}
        }
    }
}
