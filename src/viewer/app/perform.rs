//! Doing what a menu, a button or a key asks for.

use super::App;
use crate::scene::Keyword;
use crate::viewer::action::{Action, OVERLAYS};
use crate::viewer::dialogs::Dialog;
use crate::viewer::document::command::Command;
use crate::viewer::document::history::Step;
use crate::viewer::document::selection::Selection;
use crate::viewer::files::{Departure, FileAction};
use crate::viewer::tools::sketch::{Goal, Sketch};
use crate::{Mode, Viewpoint};

impl App {
    /// Performs an action, or tells why it cannot be done.
    pub fn perform(&mut self, action: Action) {
        if let Some(need) = action.lacks(self) {
            return self.editor.report(Err(need));
        }
        if !action.suits_a_drag() {
            self.context.stop_dragging();
            self.pointer.follow_document(&self.editor);
        }
        let (selected, tools) = (self.editor.selected(), &mut self.pointer.tools);
        let (document, navigator) = (&mut self.editor.document, &mut self.picture.navigator);
        match action {
            Action::Browse(purpose) => self.perform_on_files(FileAction::Browse(purpose, None)),
            Action::Share => self.perform_on_files(FileAction::Share),
            Action::New => self.perform_on_files(FileAction::Leave(Departure::New)),
            Action::Save => self.perform_on_files(FileAction::Save(None)),
            Action::Quit => self.perform_on_files(FileAction::Leave(Departure::Quit)),
            Action::Gallery => self.dialog = Some(Dialog::Gallery(Box::default())),
            Action::Help => {
                self.dialog = Some(Dialog::Help { takes_drops: self.files.host.takes_drops });
            }
            Action::Undo | Action::TakeBackPoint => self.step(Step::Undo),
            Action::Redo => self.step(Step::Redo),
            Action::Model(command) => self.perform_command(command),
            Action::Draw(goal) => self.pointer.sketch = Some(Sketch::new(goal, selected)),
            Action::DrawProfile => {
                navigator.face_front(document.scene());
                self.pointer.sketch = Some(Sketch::new(Goal::Curve, selected));
            }
            Action::EndSketch => self.pointer.finish_sketch(&mut self.editor, false),
            Action::DropSketch => self.pointer.sketch = None,
            Action::SelectAll => {
                (document.display_mut().net, self.editor.is_picked) = (true, true);
                self.editor.selection =
                    Selection::of_objects(&self.editor.document, self.editor.chosen());
            }
            Action::SelectNone => {
                (tools.wants_box, self.editor.animation) = (false, None);
                self.editor.select_nothing();
            }
            Action::SelectAlong(direction) => {
                self.editor.selection.extend_along(document, direction);
            }
            Action::SelectBox => tools.wants_box ^= true,
            Action::NextManner => tools.manner = tools.manner.next(),
            Action::Snap => tools.grid.snaps ^= true,
            Action::Lock(axis) => {
                tools.locked_axis = (tools.locked_axis != Some(axis)).then_some(axis);
            }
            Action::FrameAll => navigator.frame_all(document.scene()),
            Action::LookFrom(index) => {
                let (_, angles) = Viewpoint::STANDARD[index];
                navigator.look_from(angles, document.scene());
            }
            Action::Orthographic => navigator.toggle_projection(),
            Action::Flat => navigator.toggle_flat(document.scene()),
            Action::NextMode => {
                let current = &mut document.display_mut().mode;
                let modes = Mode::WORDS.iter().map(|&(mode, _)| mode);
                *current = modes.skip_while(|mode| mode != current).nth(1).unwrap_or_default();
            }
            Action::Overlay(index) => *(OVERLAYS[index].flag)(document.display_mut()) ^= true,
        }
    }

    fn perform_command(&mut self, command: Command) {
        let was_empty = self.editor.object().is_none();
        command.perform(&mut self.editor);
        // A loop that has no points yet may have lost its surface, or have another in its place.
        self.pointer.sketch.take_if(|sketch| sketch.goal != Goal::Curve);
        self.pointer.follow_document(&self.editor);
        let (scene, navigator) = (self.editor.document.scene(), &mut self.picture.navigator);
        if was_empty {
            navigator.frame_all(scene);
        }
        navigator.is_flat &= scene.flat_view().is_some();
    }

    /// The name of the step that undo or redo would take. The points of a sketch come before the edits.
    pub fn step_name(&self, step: Step) -> Option<String> {
        match &self.pointer.sketch {
            Some(sketch) if sketch.can_step(step) => Some("the last point".into()),
            _ if self.pointer.has_drawn_points() => None,
            _ => self.editor.document.step_name(step),
        }
    }

    fn step(&mut self, step: Step) {
        match &mut self.pointer.sketch {
            Some(sketch) if sketch.can_step(step) => sketch.step(step),
            _ => {
                self.editor.document.step(step);
                self.follow_document();
            }
        }
    }

    /// Goes back to the author's values and view.
    pub(super) fn reset_figure(&mut self) {
        let Some(figure) = &self.figure else { return };
        let Ok(()) = self.editor.document.edit_scene(|scene| {
            scene.clone_from(&figure.scene);
            Ok::<_, std::convert::Infallible>(())
        });
        self.picture.needs_framing = true;
        self.follow_document();
    }

    /// Drops whatever refers to shapes that undo or a reload has replaced.
    pub(super) fn follow_document(&mut self) {
        self.editor.follow_document();
        self.pointer.follow_document(&self.editor);
    }
}
