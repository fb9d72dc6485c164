//! The viewer's state, and the order of one pass over the interface.

mod opening;
mod perform;

use egui::{CentralPanel, Event, Key, Panel, Rect, Ui};

use super::Document;
use super::action::Action;
use super::dialogs::{Answer, Dialog};
use super::document::editor::Editor;
use super::document::figure::Figure;
use super::files::{FileAction, Files};
use super::input::Fingers;
use super::panels::{self, Marked, MenuChoice, Panels, fields};
use super::picture::projector::Projector;
use super::picture::{Picture, legend};
use super::tools::marks;
use super::tools::pointer::Pointer;
use crate::{Direction, FileError, Gpu};

pub(super) struct App {
    pub context: egui::Context,
    pub editor: Editor,
    pub picture: Picture,
    pub pointer: Pointer,
    pub panels: Panels,
    pub files: Files,
    pub dialog: Option<Dialog>,
    /// If the scene is shown as a figure, the window has only the picture and an author's sliders.
    pub figure: Option<Figure>,
    pub fingers: Fingers,
    /// What the host asks for, such as closing. It is done after the input that came before it.
    pub requests: Vec<FileAction>,
    /// The field that had the focus at the end of the last pass.
    pub typed_field: Option<egui::Id>,
    /// Whether the document only stands in for the first file, which is still being read.
    pub is_starting: bool,
    /// Why that file could not be read.
    pub failure: Option<FileError>,
    pub is_done: bool,
}

/// A frame has a pass for each click and key, and shows only the last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Hidden,
    Shown,
}

impl Pass {
    /// The kind of the pass that is running, for controls that would start slow work.
    pub fn current(context: &egui::Context) -> Self {
        context.data(|data| data.get_temp(egui::Id::NULL)).unwrap_or(Self::Shown)
    }
}

impl App {
    /// Without a device, the processor draws.
    pub fn new(document: Document, context: &egui::Context, gpu: Option<&Gpu>) -> Self {
        let editor = Editor::new(document);
        Self {
            context: context.clone(),
            picture: Picture::new(gpu, editor.document.scene()),
            panels: Panels::default(),
            pointer: Pointer::default(),
            files: Files::new(context, &editor.document),
            editor,
            dialog: None,
            figure: None,
            fingers: Fingers::default(),
            requests: Vec::new(),
            typed_field: None,
            is_starting: false,
            failure: None,
            is_done: false,
        }
    }

    /// Goes on with a new interface and another device, or with none, after the old device failed.
    pub fn change_device(&mut self, context: &egui::Context, gpu: Option<&Gpu>) {
        self.context = context.clone();
        self.picture.set_gpu(gpu);
        self.files.set_context(context, &self.editor.document);
        // The pointer's button went with the old interface, so no release will end its drag.
        self.pointer.follow_document(&self.editor);
    }

    pub fn title(&self) -> String {
        if self.is_starting {
            return "sinuate".into();
        }
        let mark = if self.has_unsaved_work() { "*" } else { "" };
        format!("{}{mark} - sinuate", self.editor.document.name())
    }

    /// Whether there is work that saving would not put in the file.
    pub fn has_unfinished_work(&self) -> bool {
        self.editor.document.unfinished().has_faults() || self.pointer.has_drawn_points()
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.figure.is_none() && (self.editor.document.is_edited() || self.has_unfinished_work())
    }

    pub fn is_dragging(&self) -> bool {
        self.context.input(|input| input.pointer.any_down())
    }

    /// Whether an edit or a camera move is still going on.
    pub fn is_busy(&self) -> bool {
        self.editor.animation.is_some() || self.is_dragging()
    }

    pub fn show(&mut self, ui: &mut Ui, pass: Pass) {
        self.context.data_mut(|data| data.insert_temp(egui::Id::NULL, pass));
        fields::begin_pass(&self.context);
        self.follow_loading(ui);
        if self.is_starting {
            CentralPanel::default().show(ui, |_| {});
            return;
        }
        self.follow_files();
        if self.dialog.is_none() && self.files.loading.is_none() {
            self.follow_key();
        }
        if pass == Pass::Shown && self.dialog.is_none() && self.editor.animation.is_some() {
            self.editor.animate(self.context.time());
            self.context.request_repaint();
        }

        let marked = self.show_panels(ui);
        CentralPanel::no_frame().show(ui, |ui| self.show_picture(ui, marked, pass));
        self.show_dialog();
        self.editor.report(fields::take_refusal(&self.context).map_or(Ok(()), Err));

        // A drag is one step of undo, and so is all that is typed in one field.
        let field =
            self.context.memory(egui::Memory::focused).filter(|_| self.context.text_edit_focused());
        let goes_on_typing =
            std::mem::replace(&mut self.typed_field, field) == field && field.is_some();
        if !self.is_dragging() && !goes_on_typing {
            self.editor.end_step();
        }
    }

    /// Acts on the key of this pass, unless it belongs to a field or a menu.
    fn follow_key(&mut self) {
        let pressed = self.context.input(|input| {
            input.events.iter().find_map(|event| match *event {
                Event::Key { key, modifiers, pressed: true, .. } => Some((modifiers, key)),
                _ => None,
            })
        });
        let Some((modifiers, key)) = pressed.filter(|_| self.typed_field.is_none()) else { return };
        if key == Key::Escape && self.is_dragging() {
            self.editor.document.abandon();
            return self.pointer.follow_document(&self.editor);
        }
        if self.figure.is_some() {
            if key == Key::Home {
                self.reset_figure();
            }
            return;
        }
        if key == Key::Escape && egui::Popup::is_any_open(&self.context) {
            return;
        }
        if let Some(action) = Action::of_key(modifiers, key, self.pointer.sketch.is_some()) {
            self.context.input_mut(|input| input.consume_key(modifiers, key));
            self.perform(action);
        }
    }

    fn show_panels(&mut self, ui: &mut Ui) -> Marked {
        if let Some(figure) = &self.figure {
            let (marked, wants_reset) = panels::figure(ui, &mut self.editor, &figure.sliders);
            if wants_reset {
                self.reset_figure();
            }
            return marked;
        }
        match Panel::top("menu").show(ui, |ui| panels::menu_bar(ui, self)).inner {
            Some(MenuChoice::Action(action)) => self.perform(action),
            Some(MenuChoice::Open(departure)) => {
                self.perform_on_files(FileAction::Leave(departure));
            }
            None => {}
        }
        Panel::bottom("status").show(ui, |ui| panels::status_line(ui, self));
        let (marked, action) = panels::side_panels(ui, self);
        action.into_iter().for_each(|action| self.perform(action));
        marked
    }

    fn show_picture(&mut self, ui: &mut Ui, Marked { highlight, cut }: Marked, pass: Pass) {
        let whole = ui.available_rect_before_wrap();
        let strip = legend::strip(whole, &self.editor.document);
        let rect = whole.with_max_x(strip.left());
        let response = ui.allocate_rect(rect, egui::Sense::CLICK | egui::Sense::DRAG);
        let pixels = (rect.size() * ui.pixels_per_point()).round();
        // While the user decides whether to save after a fault, nothing must provoke another.
        if pixels.min_elem() < 1.0 || matches!(self.dialog, Some(Dialog::Fault(_))) {
            return;
        }
        self.picture.resize(&self.editor.document, rect);
        match self.figure {
            Some(_) => self.pointer.look(&response, &self.editor, &mut self.picture.navigator),
            None => self.pointer.interact(&response, &mut self.editor, &mut self.picture.navigator),
        }
        if pass == Pass::Shown {
            self.picture.show(ui, &self.editor.document, highlight, self.is_busy());
            let background = self.editor.document.scene().display.background;
            legend::paint(&ui.painter_at(strip), self.picture.viewport.scale, background);
            self.show_marks(ui, rect, cut);
        }
        let messages = self.status();
        self.panels.notices.show(ui, rect, &messages);
    }

    fn show_marks(&self, ui: &Ui, rect: Rect, cut: Option<Direction>) {
        let (painter, projector) =
            (&ui.painter_at(rect), Projector::new(self.picture.navigator.viewpoint, rect));
        marks::compass(painter, &projector);
        marks::pointer(painter, &projector, &self.editor, &self.pointer);
        cut.into_iter()
            .for_each(|direction| marks::cut(painter, &projector, &self.editor, direction));
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            marks::drop_hint(painter, rect);
        }
    }

    fn show_dialog(&mut self) {
        let Some(dialog) = &mut self.dialog else { return };
        let answer = dialog.show(&self.context, &self.editor.document.name());
        dialog.note_choices(&mut self.files.choices);
        let Some(answer) = answer else { return };
        self.dialog = None;
        if let Answer::Chose(action) = answer {
            self.perform_on_files(action);
        }
        self.context.request_repaint();
    }
}
