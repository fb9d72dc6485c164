//! The state of the viewer, and the order of one pass over its interface.

use std::time::Duration;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use super::Document;
use super::action::Action;
use super::dialog::Dialog;
use super::export::Export;
use super::files::Intent;
use super::handles::Handles;
use super::lens::Lens;
use super::navigator::Navigator;
use super::panels::Animation;
use super::pointer::Hover;
use super::pull::{Means, Pull};
use super::screen::{PICTURE, Screen};
use super::viewport::{Request, Viewport};
use super::watch::Watch;
use crate::render::Highlight;
use crate::{AxisSpec, Direction, Gpu, View};

/// Seconds without a change, after which a draft is refined.
const REST: f64 = 0.15;

/// The last thing that the status line has to tell.
pub(super) enum Notice {
    Done(String),
    Refused(String),
}

pub(super) struct App {
    pub context: egui::Context,
    pub gpu: Gpu,
    pub document: Document,
    pub watch: Option<Watch>,
    /// Why the file on the disk cannot be shown.
    pub file_error: Option<String>,
    pub viewport: Viewport,
    /// Why the scene cannot be drawn.
    pub draw_error: Option<String>,
    pub navigator: Navigator,
    /// Whether the camera is still to be fitted to the picture, whose size comes with a frame.
    pub needs_framing: bool,
    /// The object that the panels show.
    pub object: usize,
    /// Whether an edit to an axis goes to every object with the same family there.
    pub edits_all: bool,
    pub handles: Handles,
    /// What a drag on the shape itself changes. Without it, such a drag moves the camera.
    pub means: Option<Means>,
    pub pull: Option<Pull>,
    pub hover: Hover,
    pub highlight: Option<Highlight>,
    pub animation: Option<Animation>,
    pub waiting_action: Option<Action>,
    pub dialog: Option<Dialog>,
    pub export: Option<Export>,
    pub notice: Option<Notice>,
    pub frame_time: Duration,
    last_change: f64,
    pub has_lost_device: bool,
    pub is_done: bool,
}

impl App {
    pub fn new(document: Document, screen: &Screen) -> Self {
        Self::on(document, &screen.context, &screen.gpu)
    }

    pub fn on(document: Document, context: &egui::Context, gpu: &Gpu) -> Self {
        let mut app = Self {
            context: context.clone(),
            gpu: gpu.clone(),
            watch: None,
            file_error: None,
            viewport: Viewport::new(gpu),
            draw_error: None,
            navigator: Navigator::new(document.scene(), 1.0),
            needs_framing: true,
            object: document.chosen().unwrap_or(0),
            // Patches of one model crack apart unless their parameters change together.
            edits_all: document.chosen().is_none()
                && document.scene().shapes().all(|it| it.v().is_some()),
            handles: Handles::default(),
            means: None,
            pull: None,
            hover: Hover::default(),
            highlight: None,
            animation: None,
            waiting_action: None,
            dialog: None,
            export: None,
            notice: None,
            frame_time: Duration::ZERO,
            last_change: f64::NEG_INFINITY,
            has_lost_device: false,
            is_done: false,
            document,
        };
        app.start_watching();
        app
    }

    /// Goes on with a new device, after the old one failed.
    pub fn recover(&mut self, screen: &Screen, fault: &str) {
        (self.context, self.gpu) = (screen.context.clone(), screen.gpu.clone());
        self.viewport = Viewport::new(&self.gpu);
        self.has_lost_device = true;
        self.dialog = Some(Dialog::Fault(fault.into()));
        self.start_watching();
    }

    pub fn title(&self) -> String {
        let mark = if self.document.is_edited() { "*" } else { "" };
        format!("{}{mark} - sinuate", self.document.name())
    }

    /// Drops whatever points into shapes that undo or a reload has replaced.
    pub fn follow_document(&mut self) {
        self.object = self.object.min(self.document.scene().objects.len() - 1);
        self.animation = None;
        self.notice = None;
        self.pull = None;
        self.handles.follow(&self.document);
    }

    /// Changes an axis of the object in the panels, and perhaps of those like it.
    pub fn set_axis(&mut self, direction: Direction, change: impl Fn(&crate::Axis) -> AxisSpec) {
        let family_of =
            |app: &Self, object| Some(app.document.shape(object).axis(direction)?.family().clone());
        let family = family_of(self, self.object);
        self.notice = None;
        for object in 0..self.document.scene().objects.len() {
            let is_meant =
                object == self.object || (self.edits_all && family_of(self, object) == family);
            let Some(axis) = self.document.shape(object).axis(direction).filter(|_| is_meant)
            else {
                continue;
            };
            let spec = change(axis);
            let outcome = self.document.edit(object, |shape| shape.set_axis(direction, spec));
            self.report(outcome);
        }
    }

    pub fn report(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.notice = Some(Notice::Refused(error.to_string()));
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.follow_file();
        self.follow_export();
        if let Some(path) =
            ui.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))
        {
            self.request(Intent::Open(path));
        }
        self.handle_keys(&self.context.clone());
        if self.waiting_action.is_some() {
            self.context.memory_mut(egui::Memory::stop_text_input);
        }
        self.highlight = None;
        self.animate(ui.input(|input| input.stable_dt.into()));

        let margin = egui::Frame::side_top_panel(ui.style()).inner_margin(8);
        Panel::top("menu").show(ui, |ui| self.menu_bar(ui));
        Panel::bottom("status").show(ui, |ui| self.status_line(ui));
        Panel::left("shape").frame(margin).default_size(320.0).size_range(280.0..=600.0).show(
            ui,
            |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.shape_panel(ui));
            },
        );
        Panel::right("look").frame(margin).resizable(false).exact_size(216.0).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.display_panel(ui);
                self.point_panel(ui);
            });
        });
        CentralPanel::no_frame().show(ui, |ui| self.picture(ui));
        self.show_dialog();

        if !self.is_busy() && !self.context.text_edit_focused() {
            self.document.commit();
        }
        if let Some(action) = self.waiting_action.take() {
            self.perform(action);
            self.context.request_repaint();
        }
    }

    /// Whether an edit or a camera move is still going on.
    fn is_busy(&self) -> bool {
        self.animation.is_some() || self.context.input(|input| input.pointer.any_down())
    }

    fn picture(&mut self, ui: &mut Ui) {
        let (rect, response) =
            ui.allocate_exact_size(ui.available_size(), egui::Sense::click_and_drag());
        let pixels = (rect.size() * ui.pixels_per_point()).round();
        // While the user decides whether to save after a fault, nothing must provoke another.
        if pixels.min_elem() < 1.0 || matches!(self.dialog, Some(Dialog::Fault(_))) {
            return;
        }
        self.navigator.resize(self.document.scene(), rect.aspect_ratio().into());
        if std::mem::take(&mut self.needs_framing) {
            self.navigator = Navigator::new(self.document.scene(), self.navigator.aspect);
        }
        self.follow_pointer(&response);

        let (scene, now) = (self.document.scene(), ui.input(|input| input.time));
        let largest = self.gpu.limits().max_texture_dimension_2d;
        let size = [pixels.x, pixels.y].map(|side| (side as u32).min(largest));
        let request = Request {
            revision: self.document.revision(),
            display: scene.display.clone(),
            light: scene.light,
            view: View::new(scene, &self.navigator.viewpoint, size),
            highlight: self.highlight,
        };
        if !self.viewport.shows(&request) {
            (self.last_change, self.draw_error) = (now, None);
        }
        let at_rest = !self.is_busy() && now - self.last_change >= REST;
        let was_settled = self.viewport.is_settled();
        if let Err(error) = self.viewport.draw(scene, &request, at_rest) {
            self.draw_error = Some(error.to_string());
        }
        if !self.is_busy() && (!was_settled || !self.viewport.is_settled()) {
            // Once more after the fine picture too, for the status line's figures.
            ui.ctx().request_repaint_after_secs(REST as f32);
        }

        let whole = egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0));
        ui.painter().image(PICTURE, rect, whole, egui::Color32::WHITE);
        self.paint_marks(ui, &Lens { viewpoint: self.navigator.viewpoint, rect });
    }
}
