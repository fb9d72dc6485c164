//! The panels around the picture, a file each, and their order.

mod axis;
mod basis;
mod construction;
mod display;
mod face;
mod figure;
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
use super::formulas::FormulaEditor;
use super::navigator::Navigator;
use super::pointer::Pointer;
use super::theme;
use crate::Direction;
use crate::render::Highlight;

pub(super) use figure::figure;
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
    tab: Tab,
    was_editing: bool,
}

/// In a wide window the shape has a panel of its own, and the other two share one.
#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Shape,
    Look,
    Edit,
}

/// What the controls under the pointer would change, for the picture to show.
#[derive(Default)]
pub(super) struct Marked {
    /// The part of the shape that a slider moves.
    pub highlight: Option<Highlight>,
    /// The axis that a knot or a split would go into.
    pub cut: Option<Direction>,
}

impl Panels {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        (navigator, pointer): (&mut Navigator, &mut Pointer),
        formulas: &mut FormulaEditor,
        is_busy: bool,
    ) -> (Marked, Option<Action>) {
        // The tools come forward when the user starts to select or to draw.
        let is_editing = !editor.selection.points().is_empty() || pointer.sketch.is_some();
        if is_editing && !self.was_editing {
            self.tab = Tab::Edit;
        }
        self.was_editing = is_editing;
        if theme::is_narrow(ui.ctx()) {
            let height = 0.42 * ui.ctx().content_rect().height();
            let panel =
                Panel::bottom("sheet").frame(margin(ui)).resizable(false).exact_size(height);
            let shown = panel.show(ui, |ui| {
                let of_tabs = self.tabs(ui, &[Tab::Shape, Tab::Look, Tab::Edit]);
                let (marked, action) = match self.tab {
                    Tab::Shape => self.shape(ui, editor, navigator, is_busy),
                    _ => (Marked::default(), self.look_or_tools(ui, editor, pointer)),
                };
                (marked, action.or(of_tabs))
            });
            formulas.show(ui, editor);
            return shown.inner;
        }
        let left =
            Panel::left("shape").frame(margin(ui)).default_size(320.0).size_range(280.0..=600.0);
        let (marked, of_shape) =
            left.show(ui, |ui| self.shape(ui, editor, navigator, is_busy)).inner;
        formulas.show(ui, editor);
        self.tab = if self.tab == Tab::Shape { Tab::Look } else { self.tab };
        let right = Panel::right("look").frame(margin(ui)).resizable(false).exact_size(216.0);
        let shown = right.show(ui, |ui| {
            self.tabs(ui, &[Tab::Look, Tab::Edit]).or(self.look_or_tools(ui, editor, pointer))
        });
        (marked, of_shape.or(shown.inner))
    }

    /// The objects, and the axes of the selected one.
    fn shape(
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
        scrolling().show(ui, content).inner
    }

    /// With the button that records a film.
    fn tabs(&mut self, ui: &mut Ui, tabs: &[Tab]) -> Option<Action> {
        let row = ui.horizontal(|ui| {
            for &tab in tabs {
                ui.selectable_value(&mut self.tab, tab, ["Shape", "Look", "Edit"][tab as usize]);
            }
            let record = |ui: &mut Ui| {
                ui.button(RichText::new("● Record").color(theme::ERROR))
                    .on_hover_text("Record a film")
                    .clicked()
            };
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), record).inner
        });
        ui.separator();
        row.inner.then_some(Action::Browse(Purpose::Record))
    }

    fn look_or_tools(
        &self,
        ui: &mut Ui,
        editor: &mut Editor,
        pointer: &mut Pointer,
    ) -> Option<Action> {
        let content = |ui: &mut Ui| {
            if self.tab == Tab::Edit {
                return point::edit_panel(ui, editor, &mut pointer.tools);
            }
            display::display_panel(ui, &mut editor.document);
            None
        };
        scrolling().show(ui, content).inner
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
