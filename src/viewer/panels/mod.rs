//! The panels around the picture, a file each, and their order.

mod axis;
mod basis;
mod construction;
mod display;
mod face;
mod help;
mod menu;
mod objects;
mod parameter;
mod parts;
mod point;
mod slider;
mod status;
mod structure;
mod varying;

use egui::{Panel, RichText, ScrollArea, Ui};

use super::action::Action;
use super::browser::Purpose;
use super::editor::Editor;
use super::navigator::Navigator;
use super::pointer::Pointer;
use super::theme;
use crate::Direction;
use crate::render::Highlight;

pub(super) use help::help;
pub(super) use menu::{MenuChoice, menu_bar};
#[cfg(test)]
pub(super) use parts::PartAction;
pub(super) use status::status_line;

/// What the panels remember between frames.
#[derive(Default)]
pub(super) struct Panels {
    parts: parts::PartTree,
    objects: objects::ObjectList,
    face: face::FacePanel,
    /// Whether the right panel shows the tools for editing, and not the look.
    shows_tools: bool,
    was_editing: bool,
}

/// What the controls under the pointer would change, for the picture to show.
pub(super) struct Marked {
    /// The part of the shape that a slider moves.
    pub highlight: Option<Highlight>,
    /// The axis that a knot or a split would go into.
    pub cut: Option<Direction>,
}

impl Panels {
    /// The objects, and the axes of the selected one.
    pub fn show_left(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        navigator: &mut Navigator,
        is_busy: bool,
    ) -> (Marked, Option<Action>) {
        let content = |ui: &mut Ui| {
            if let Some(action) = self.parts.show(ui, editor) {
                action.perform(editor, navigator);
            }
            let of_list = self.objects.show(ui, editor);
            self.face.show(ui, editor, is_busy);
            let mut request = structure::StructureRequest {
                command: construction::construction_panel(ui, editor),
                marked: None,
            };
            let highlight = axis::shape_panel(ui, editor, &mut request);
            construction::trims_panel(ui, editor);
            (
                Marked { highlight, cut: request.marked },
                of_list.or(request.command.map(Action::Model)),
            )
        };
        let panel =
            Panel::left("shape").frame(margin(ui)).default_size(320.0).size_range(280.0..=600.0);
        panel.show(ui, |ui| scrolling().show(ui, content).inner).inner
    }

    /// The look, or the tools. Those come forward when the user starts to select or to draw.
    pub fn show_right(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        pointer: &mut Pointer,
    ) -> Option<Action> {
        let is_editing = !editor.selection.points().is_empty() || pointer.sketch.is_some();
        self.shows_tools |= is_editing && !std::mem::replace(&mut self.was_editing, is_editing);
        self.was_editing = is_editing;
        let content = |ui: &mut Ui| {
            let top = ui.horizontal(|ui| {
                ui.selectable_value(&mut self.shows_tools, false, "Look");
                ui.selectable_value(&mut self.shows_tools, true, "Edit");
                let record = |ui: &mut Ui| {
                    ui.button(RichText::new("● Record").color(theme::ERROR))
                        .on_hover_text("Record a film")
                        .clicked()
                };
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), record).inner
            });
            ui.separator();
            let body = scrolling().show(ui, |ui| {
                if self.shows_tools {
                    return point::edit_panel(ui, editor, &mut pointer.tools);
                }
                display::display_panel(ui, &mut editor.document);
                None
            });
            body.inner.or(top.inner.then_some(Action::Browse(Purpose::Record)))
        };
        Panel::right("look")
            .frame(margin(ui))
            .resizable(false)
            .exact_size(216.0)
            .show(ui, content)
            .inner
    }
}

fn margin(ui: &Ui) -> egui::Frame {
    egui::Frame::side_top_panel(ui.style()).inner_margin(8)
}

fn scrolling() -> ScrollArea {
    ScrollArea::vertical().auto_shrink(false)
}

/// The title of a part of a panel.
fn heading(ui: &mut Ui, title: &str) {
    ui.heading(RichText::new(title).color(theme::ACCENT));
}
