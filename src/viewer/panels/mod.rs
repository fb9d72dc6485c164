//! The panels around the picture, a file each, and their places on screens of each size.

mod axis;
mod basis;
mod construction;
mod display;
mod face;
pub(super) mod fields;
mod figure;
pub(super) mod formulas;
mod menu;
mod objects;
mod parameter;
mod parts;
mod point;
mod slider;
mod sliders;
mod status;
mod structure;
mod varying;

use egui::{Button, Panel, RichText, ScrollArea, Ui, UiBuilder};
use serde::{Deserialize, Serialize};

pub(super) use self::figure::figure;
pub(super) use self::menu::{MenuChoice, menu_bar};
#[cfg(test)]
pub(super) use self::parts::PartAction;
pub(super) use self::status::status_line;
use super::action::Action;
use super::app::App;
use super::dialogs::file::Purpose;
use super::theme::{self, Room};
use crate::Direction;
use crate::render::Highlight;

/// The width of the panel with the look and the tools, and of the only panel of a small screen, in points.
const TOOLS_WIDTH: f32 = 216.0;
const COMPACT_WIDTH: f32 = 320.0;
/// The share of an upright screen's height that its panel takes.
const SHEET_SHARE: f32 = 0.42;

/// What the panels remember between frames.
#[derive(Default)]
pub(super) struct Panels {
    pub arrangement: Arrangement,
    pub notices: status::Notices,
    parts: parts::PartTree,
    objects: objects::ObjectList,
    face: face::FacePanel,
    checker: formulas::Checker,
}

/// The part of the panels' state that outlasts a reload.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Arrangement {
    tab: Tab,
    /// Whether points were selected or being drawn in the last pass.
    was_editing: bool,
    shape_width: f32,
    formulas_height: f32,
}

impl Default for Arrangement {
    fn default() -> Self {
        Self { tab: Tab::Shape, was_editing: false, shape_width: 320.0, formulas_height: 330.0 }
    }
}

/// In a wide window the shape has a panel of its own, and the other tabs share one.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Tab {
    Shape,
    Look,
    Objects,
    Edit,
}

impl Tab {
    const ALL: [Self; 4] = [Self::Shape, Self::Look, Self::Objects, Self::Edit];

    /// A label and a tooltip.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Shape => ["Shape", "The shape parameters and the basis"],
            Self::Look => ["Look", "How the scene is drawn"],
            Self::Objects => ["Objects", "Select, hide, colour, rename and delete objects"],
            Self::Edit => ["Edit", "Move control points, and change knots"],
        }
    }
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
    pub fn follow_new_document(&mut self) {
        *self = Self {
            arrangement: Arrangement { tab: Tab::Shape, ..self.arrangement },
            ..Self::default()
        };
    }
}

/// Shows the panels beside or below the picture, and returns the action that one of them asks for.
pub(super) fn side_panels(ui: &mut Ui, app: &mut App) -> (Marked, Option<Action>) {
    // The tools come forward when the user starts to select or to draw.
    let is_editing = !app.editor.selection.points().is_empty() || app.pointer.sketch.is_some();
    let arrangement = &mut app.panels.arrangement;
    if !std::mem::replace(&mut arrangement.was_editing, is_editing) && is_editing {
        arrangement.tab = Tab::Edit;
    }
    let (mut marked, frame) = (Marked::default(), margin(ui));
    let only_panel = match Room::of(ui.ctx()) {
        Room::Upright => {
            Some(Panel::bottom("sheet").exact_size(SHEET_SHARE * ui.ctx().content_rect().height()))
        }
        Room::Small => Some(Panel::left("compact").exact_size(COMPACT_WIDTH)),
        Room::Wide => None,
    };
    if let Some(panel) = only_panel {
        let shown = panel
            .frame(frame)
            .resizable(false)
            .show(ui, |ui| tabbed(ui, app, &Tab::ALL, &mut marked));
        formulas::show(ui, app);
        return (marked, shown.inner);
    }
    let left = Panel::left("shape")
        .frame(frame)
        .default_size(arrangement.shape_width)
        .size_range(280.0..=600.0);
    let left = left.show(ui, |ui| tab_content(ui, app, Tab::Shape, &mut marked));
    app.panels.arrangement.shape_width = left.response.rect.width();
    formulas::show(ui, app);
    let right = Panel::right("look").frame(frame).resizable(false).exact_size(TOOLS_WIDTH);
    let right = right.show(ui, |ui| tabbed(ui, app, &Tab::ALL[1..], &mut marked));
    (marked, left.inner.or(right.inner))
}

fn tabbed(ui: &mut Ui, app: &mut App, tabs: &[Tab], marked: &mut Marked) -> Option<Action> {
    let chosen = &mut app.panels.arrangement.tab;
    let current = if tabs.contains(chosen) { *chosen } else { tabs[0] };
    ui.horizontal(|ui| {
        for &tab in tabs {
            let [label, help] = tab.words();
            if ui.selectable_label(tab == current, label).on_hover_text(help).clicked() {
                *chosen = tab;
            }
        }
    });
    ui.separator();
    tab_content(ui, app, current, marked)
}

/// The content has the panel's room and no say in it, so that nothing long can widen the panel.
fn tab_content(ui: &mut Ui, app: &mut App, tab: Tab, marked: &mut Marked) -> Option<Action> {
    let room = ui.available_rect_before_wrap();
    let inner = &mut ui.new_child(UiBuilder::new().id_salt(tab as u8).max_rect(room));
    ui.advance_cursor_after_rect(room);
    let area = ScrollArea::vertical().auto_shrink(false);
    match tab {
        Tab::Shape => area.show(inner, |ui| shape_tab(ui, app, marked)).inner,
        Tab::Look => area.show(inner, |ui| look_tab(ui, app)).inner,
        Tab::Objects => app.panels.objects.show(inner, &mut app.editor),
        Tab::Edit => area.show(inner, |ui| edit_tab(ui, app, marked)).inner,
    }
}

fn shape_tab(ui: &mut Ui, app: &mut App, marked: &mut Marked) -> Option<Action> {
    if app.editor.object().is_none() {
        return objects::start_page(ui, app);
    }
    let (is_busy, App { editor, panels, picture, files, .. }) = (app.is_busy(), app);
    if !files.host.has_closed_hint {
        files.host.has_closed_hint = sliders::hint(ui, editor);
    }
    if let Some(action) = panels.parts.show(ui, editor) {
        action.perform(editor, &mut picture.navigator);
    }
    // What comes and goes above a control must not change its identity, or its drag would end.
    let part = |name: &str| UiBuilder::new().scope_id(egui::Id::unique(name));
    ui.scope_builder(part("face"), |ui| panels.face.show(ui, editor, is_busy));
    marked.highlight = ui.scope_builder(part("sliders"), |ui| sliders::sliders(ui, editor)).inner;
    let command =
        ui.scope_builder(part("construction"), |ui| construction::construction_panel(ui, editor));
    ui.scope_builder(part("bases"), |ui| axis::basis_panels(ui, editor));
    construction::trims_panel(ui, editor);
    command.inner.map(Action::Model)
}

fn look_tab(ui: &mut Ui, app: &mut App) -> Option<Action> {
    display::display_panel(ui, &mut app.editor.document);
    ui.separator();
    let record = Action::Browse(Purpose::Record);
    action_button(ui, app, record, Button::new(record.label()).small()).then_some(record)
}

fn edit_tab(ui: &mut Ui, app: &mut App, marked: &mut Marked) -> Option<Action> {
    let action = point::edit_panel(ui, app);
    let request = structure::structure_panel(ui, &mut app.editor);
    marked.cut = request.marked;
    action.or(request.command.map(Action::Model))
}

/// A button whose tooltip says what an action does, or why it cannot be done. Returns whether it was clicked.
fn action_button(ui: &mut Ui, app: &App, action: Action, button: Button<'_>) -> bool {
    let lack = action.lacks(app);
    let response = ui.add_enabled(lack.is_none(), button).on_hover_text(action.help());
    response.on_disabled_hover_text(lack.unwrap_or(action.help())).clicked()
}

fn margin(ui: &Ui) -> egui::Frame {
    egui::Frame::side_top_panel(ui.style()).inner_margin(8)
}

/// The height beyond which a menu or a list scrolls, so that it stays within the window.
fn room_for_list(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() - 56.0).clamp(40.0, 560.0)
}

/// The title of a part of a panel.
pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.heading(RichText::new(title).color(theme::ACCENT));
}
