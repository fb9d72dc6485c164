//! The order of one pass over the interface, and what passes between the parts of the state.

use std::time::Duration;

use egui::{CentralPanel, Panel, Rect, Ui};

use super::action::{Action, OVERLAYS};
use super::dialog::{Answer, Dialog};
use super::editor::Editor;
use super::figure::Slider;
use super::files::{Departure, Desktop, FileAction, FileEvent, Files};
use super::formulas::FormulaEditor;
use super::gizmo::Manner;
use super::history::Step;
use super::legend::legend;
use super::panels::{self, Marked, MenuChoice, Panels};
use super::picture::Picture;
use super::pointer::Pointer;
use super::projector::Projector;
use super::recovery::Recovery;
use super::screen::Screen;
use super::selection::Selection;
use super::sketch::{Goal, Sketch};
use super::{Document, marks};
use crate::scene::Keyword;
use crate::{Direction, FileError, Gpu, Mode, Viewpoint};

pub(super) struct App {
    context: egui::Context,
    pub editor: Editor,
    pub picture: Picture,
    pub pointer: Pointer,
    formulas: FormulaEditor,
    panels: Panels,
    pub files: Files,
    pub dialog: Option<Dialog>,
    /// The only sliders, if the window is a figure without any other controls.
    pub figure: Option<Vec<Slider>>,
    /// An action that waits for a text field to hand over what was typed.
    deferred: Option<Action>,
    /// Whether the document only stands in for the first file, which is still being read.
    pub is_starting: bool,
    /// Why that could not be read.
    pub failure: Option<FileError>,
    pub is_done: bool,
}

impl App {
    pub fn new(document: Document, screen: &Screen) -> Self {
        Self::on(document, &screen.context, Some(&screen.gpu))
    }

    pub fn on(document: Document, context: &egui::Context, gpu: Option<&Gpu>) -> Self {
        let mut editor = Editor::new(document);
        Self {
            context: context.clone(),
            picture: Picture::new(gpu, editor.document.scene()),
            formulas: FormulaEditor::default(),
            panels: Panels::default(),
            pointer: Pointer::default(),
            files: Files::new(context, &mut editor),
            editor,
            dialog: None,
            figure: None,
            deferred: None,
            is_starting: false,
            failure: None,
            is_done: false,
        }
    }

    pub fn set_desktop(&mut self, desktop: Desktop) {
        self.editor.document.file().path().into_iter().for_each(|it| desktop.recent.note(it));
        self.files.desktop = desktop;
    }

    /// Keeps a copy of unsaved edits from now on, and offers those that other windows left behind.
    pub fn start_recovery(&mut self, recovery: Recovery) {
        let leftovers = recovery.leftovers(&self.editor.document);
        self.dialog = (!leftovers.is_empty()).then_some(Dialog::Recover(leftovers));
        self.files.recovery = Some(recovery);
    }

    /// Brings the recovery copy up to date, unless the user has chosen to quit.
    pub fn keep_edits(&mut self, is_busy: bool) {
        if !self.is_done {
            self.files.keep_edits(&mut self.editor, self.picture.navigator.camera(), is_busy);
        }
    }

    /// Goes on with a new device, after the old one failed.
    pub fn recover(&mut self, screen: &Screen, fault: &str) {
        self.context = screen.context.clone();
        self.picture.set_gpu(&screen.gpu);
        self.files.set_context(&screen.context, &mut self.editor);
        // The pointer's button went with the old interface, so no release will end its drag.
        self.pointer.follow_document();
        self.dialog = Some(Dialog::Fault(fault.into()));
    }

    pub fn title(&self) -> String {
        if self.is_starting {
            return "sinuate".into();
        }
        let mark = if self.editor.document.is_edited() { "*" } else { "" };
        format!("{}{mark} - sinuate", self.editor.document.name())
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.follow_loading(ui);
        if self.is_starting {
            CentralPanel::default().show(ui, |_| {});
            return;
        }
        self.follow_files();
        self.follow_keys();
        if self.dialog.is_none() && self.editor.animation.is_some() {
            self.editor.animate(ui.input(|input| input.stable_dt.into()));
            self.context.request_repaint();
        }

        let selected = self.editor.selected();
        let marked = self.show_panels(ui);
        CentralPanel::no_frame().show(ui, |ui| self.show_picture(ui, marked));
        if self.editor.selected() != selected {
            // The panels were laid out for the object before.
            self.context.request_repaint();
        }
        self.show_dialog();

        if !self.is_busy() && !self.context.text_edit_focused() {
            self.editor.document.commit();
        }
        if let Some(action) = self.deferred.take() {
            self.perform(action);
            self.context.request_repaint();
        }
        self.keep_edits(self.is_busy());
    }

    /// Whether an edit or a camera move is still going on.
    pub fn is_busy(&self) -> bool {
        self.editor.animation.is_some() || self.context.input(|input| input.pointer.any_down())
    }

    fn follow_loading(&mut self, ui: &mut Ui) {
        let Some(loading) = &mut self.files.loading else { return };
        let outcome = loading.wait(Duration::ZERO);
        if outcome.is_none() && !loading.show(ui) {
            return;
        }
        self.files.loading = None;
        match (outcome, self.is_starting) {
            (Some(Ok(document)), true) => {
                self.handle(Some(FileEvent::Opened(document.into())));
                self.files.recovery.take().into_iter().for_each(|it| self.start_recovery(it));
            }
            (outcome, true) => (self.failure, self.is_done) = (outcome.and_then(Result::err), true),
            (outcome, false) => {
                let event = outcome.map(|it| self.files.arrive(it));
                self.handle(event);
            }
        }
    }

    /// Follows changes on the disk, a running export, and files dropped on the window.
    fn follow_files(&mut self) {
        if self.dialog.is_none() {
            let event = self.files.follow_disk(&mut self.editor.document);
            self.handle(event);
        }
        let event = self.files.follow_job(&mut self.editor);
        self.handle(event);
        let dropped =
            self.context.input(|it| Some(it.raw.dropped_files.first()?.path().to_owned()));
        if let Some(path) = dropped {
            self.perform_on_files(FileAction::Leave(Departure::Open(path)));
        }
    }

    fn follow_keys(&mut self) {
        if self.dialog.is_none() && self.files.loading.is_none() && self.figure.is_none() {
            self.pointer.follow_keys(&self.context, &mut self.editor);
            for action in Action::take_pressed(&self.context) {
                match action.lacks(&self.editor, &self.picture.navigator) {
                    Some(need) => self.editor.announce(need.into()),
                    None => self.perform_after_typing(action),
                }
            }
        }
        if self.deferred.is_some() {
            self.context.memory_mut(egui::Memory::stop_text_input);
        }
    }

    fn show_panels(&mut self, ui: &mut Ui) -> Marked {
        if let Some(sliders) = &self.figure {
            return panels::figure(ui, &mut self.editor, sliders);
        }
        let menu = |ui: &mut Ui| {
            panels::menu_bar(ui, &self.editor, &self.picture.navigator, &self.files.desktop.recent)
        };
        match Panel::top("menu").show(ui, menu).inner {
            Some(MenuChoice::Action(action)) => self.perform(action),
            Some(MenuChoice::Gallery(name)) => {
                self.perform_on_files(FileAction::Leave(Departure::Gallery(name)));
            }
            Some(MenuChoice::Recent(path)) => {
                self.perform_on_files(FileAction::Leave(Departure::Open(path)));
            }
            None => {}
        }
        let is_busy = self.is_busy();
        let Self { editor, picture, pointer, formulas, panels, files, .. } = self;
        Panel::bottom("status")
            .show(ui, |ui| panels::status_line(ui, editor, picture, files.job.as_ref()));
        let (marked, action) =
            panels.show(ui, editor, (&mut picture.navigator, pointer), formulas, is_busy);
        if let Some(action) = action.filter(|it| it.lacks(editor, &picture.navigator).is_none()) {
            self.perform_after_typing(action);
            self.context.request_repaint();
        }
        marked
    }

    fn show_picture(&mut self, ui: &mut Ui, Marked { highlight, cut }: Marked) {
        let (rect, response) =
            ui.allocate_exact_size(ui.available_size(), egui::Sense::click_and_drag());
        let pixels = (rect.size() * ui.pixels_per_point()).round();
        // While the user decides whether to save after a fault, nothing must provoke another.
        if pixels.min_elem() < 1.0 || matches!(self.dialog, Some(Dialog::Fault(_))) {
            return;
        }
        self.picture.resize(self.editor.document.scene(), rect.aspect_ratio().into());
        match self.figure {
            Some(_) => self.pointer.look(&response, &self.editor, &mut self.picture.navigator),
            None => self.pointer.interact(&response, &mut self.editor, &mut self.picture.navigator),
        }
        self.picture.show(ui, rect, &self.editor.document, highlight, self.is_busy());
        self.show_marks(ui, rect, cut);
    }

    fn show_marks(&self, ui: &Ui, rect: Rect, cut: Option<Direction>) {
        let (painter, document) = (&ui.painter_at(rect), &self.editor.document);
        let projector = Projector::new(self.picture.navigator.viewpoint, rect);
        marks::compass(painter, &projector);
        if let Some(scale) = self.picture.viewport.scale {
            legend(painter, rect, scale, document.scene().display.background);
        }
        marks::pointer(painter, &projector, &self.editor, &self.pointer);
        cut.into_iter().for_each(|it| marks::cut(painter, &projector, &self.editor, it));
        let kept = |error| format!("{error}\n\nThe last good model is shown.");
        if let Some(error) = self.picture.error.clone().or(self.files.error.as_ref().map(kept)) {
            marks::error(painter, rect, error);
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            marks::drop_hint(painter, rect);
        }
    }

    fn show_dialog(&mut self) {
        let Some(dialog) = &mut self.dialog else { return };
        let Some(answer) = dialog.show(&self.context, &self.editor.document.name()) else { return };
        self.dialog = None;
        if let Answer::Chose(action) = answer {
            self.perform_on_files(action);
        }
        self.context.request_repaint();
    }

    /// A field hands over its number only once it has lost the focus, in the next pass.
    pub fn perform_after_typing(&mut self, action: Action) {
        if self.context.text_edit_focused() {
            self.deferred = Some(action);
        } else {
            self.perform(action);
        }
    }

    pub fn perform(&mut self, action: Action) {
        let (document, navigator) = (&mut self.editor.document, &mut self.picture.navigator);
        match action {
            Action::Browse(purpose) => self.perform_on_files(FileAction::Browse(purpose, None)),
            Action::Share => self.perform_on_files(FileAction::Share),
            Action::New => self.perform_on_files(FileAction::Leave(Departure::New)),
            Action::Model(command) => {
                let was_empty = document.scene().objects.is_empty();
                command.perform(&mut self.editor);
                self.pointer.follow_document();
                if was_empty {
                    navigator.frame_all(self.editor.document.scene());
                }
                navigator.is_flat &= self.editor.document.scene().flat_view().is_some();
            }
            Action::Draw(goal) => self.pointer.sketch = Some(Sketch::new(goal)),
            Action::DrawProfile => {
                navigator.face_front(document.scene());
                self.pointer.sketch = Some(Sketch::new(Goal::Curve));
            }
            Action::SelectAll => {
                document.display_mut().net = true;
                self.editor.selection =
                    Selection::of_objects(&self.editor.document, self.editor.chosen());
            }
            Action::SelectNone => {
                (self.editor.selection, self.pointer.tools.wants_box) = Default::default();
            }
            Action::SelectAlong(direction) => {
                self.editor.selection.extend_along(document, direction);
            }
            Action::SelectBox => self.pointer.tools.wants_box ^= true,
            Action::NextManner => {
                let manner = &mut self.pointer.tools.manner;
                *manner = Manner::ALL[(*manner as usize + 1) % Manner::ALL.len()].0;
            }
            Action::Snap => self.pointer.tools.grid.snaps ^= true,
            Action::Save => self.perform_on_files(FileAction::Save(None)),
            Action::Quit => self.perform_on_files(FileAction::Leave(Departure::Quit)),
            Action::Undo | Action::Redo => {
                document.step(if action == Action::Undo { Step::Undo } else { Step::Redo });
                self.follow_document();
            }
            Action::FrameAll => navigator.frame_all(document.scene()),
            Action::LookFrom(index) => {
                navigator.look_from(Viewpoint::STANDARD[index].1, document.scene());
            }
            Action::Orthographic => navigator.toggle_projection(),
            Action::Flat => navigator.toggle_flat(document.scene()),
            Action::NextMode => {
                let mode = &mut document.display_mut().mode;
                let mut later =
                    Mode::WORDS.iter().map(|&(mode, _)| mode).skip_while(|it| it != mode);
                *mode = later.nth(1).unwrap_or_default();
            }
            Action::Overlay(index) => *OVERLAYS[index].2(document.display_mut()) ^= true,
            Action::Lock(axis) => {
                let locked = &mut self.pointer.tools.locked_axis;
                *locked = (*locked != Some(axis)).then_some(axis);
            }
            Action::Help => {
                self.dialog = Some(Dialog::Help { takes_drops: self.files.desktop.takes_drops });
            }
        }
    }

    pub fn perform_on_files(&mut self, action: FileAction) {
        let event = self.files.perform(action, &mut self.editor, &self.picture);
        self.handle(event);
    }

    fn handle(&mut self, event: Option<FileEvent>) {
        let Some(event) = event else { return };
        match event {
            FileEvent::Ask(dialog) => self.dialog = Some(dialog),
            FileEvent::Opened(document) => {
                let (recovery, desktop) =
                    (self.files.recovery.take(), std::mem::take(&mut self.files.desktop));
                *self = Self::on(*document, &self.context, self.picture.gpu.as_ref());
                self.set_desktop(desktop);
                self.files.recovery = recovery;
            }
            FileEvent::Reloaded { has_new_camera } => {
                self.picture.needs_framing |= has_new_camera;
                self.follow_document();
                self.editor.announce(format!("Reloaded {}", self.editor.document.name()));
            }
            FileEvent::Quit => self.is_done = true,
        }
        self.context.request_repaint();
    }

    /// Drops whatever refers to shapes that undo or a reload has replaced.
    fn follow_document(&mut self) {
        self.editor.follow_document();
        self.pointer.follow_document();
    }
}
