//! The menu bar.

use egui::{Button, MenuBar, ScrollArea, Ui};

use super::{action_button, room_for_list};
use crate::viewer::action::Action;
use crate::viewer::app::App;
use crate::viewer::document::history::Step;
use crate::viewer::files::Departure;
use crate::viewer::files::recent::Recent;
use crate::viewer::platform::IS_WEB;
use crate::viewer::theme::Room;

pub(in crate::viewer) enum MenuChoice {
    Action(Action),
    Open(Departure),
}

pub(in crate::viewer) fn menu_bar(ui: &mut Ui, app: &App) -> Option<MenuChoice> {
    let plain_menu = |ui: &mut Ui, title, help, actions: fn() -> Vec<Action>| {
        menu(ui, title, help, |ui| action_items(ui, &actions(), app))
    };
    let file_items = |ui: &mut Ui| {
        let actions = Action::file_menu();
        let (opening, rest) = actions.split_at(2);
        let recent = |ui: &mut Ui| {
            menu(ui, "Open recent", "The last ten files", |ui| {
                recent_items(ui, &app.files.host.recent)
            })
        };
        action_items(ui, opening, app)
            .or((!IS_WEB).then(|| recent(ui)).flatten())
            .or(action_items(ui, rest, app))
    };
    let button = |ui: &mut Ui, action: Action, text: &str| {
        action_button(ui, app, action, Button::new(text)).then_some(MenuChoice::Action(action))
    };
    let bar = MenuBar::new().ui(ui, |ui| {
        let is_upright = Room::of(ui.ctx()) == Room::Upright;
        ui.spacing_mut().button_padding = egui::vec2(if is_upright { 3.0 } else { 8.0 }, 3.0);
        [
            menu(ui, "File", "Open, save, export and share", file_items),
            plain_menu(ui, "Edit", "Undo, select and delete", Action::edit_menu),
            plain_menu(ui, "Add", "Draw a curve, or add a shape", Action::add_menu),
            plain_menu(
                ui,
                "Surface",
                "Make surfaces from curves, join them and cut holes",
                Action::surface_menu,
            ),
            plain_menu(ui, "View", "Move the camera", Action::view_menu),
            button(ui, Action::Gallery, "Gallery"),
            button(ui, Action::Help, "Help"),
        ]
    });
    bar.inner.into_iter().flatten().next()
}

/// A menu scrolls if the window is too low for it.
fn menu(
    ui: &mut Ui,
    title: &str,
    help: &str,
    items: impl FnOnce(&mut Ui) -> Option<MenuChoice>,
) -> Option<MenuChoice> {
    let area =
        ScrollArea::vertical().max_height(room_for_list(ui)).min_scrolled_height(room_for_list(ui));
    let shown = ui.menu_button(title, |ui| area.show(ui, items).inner);
    shown.response.on_hover_text(help);
    shown.inner.flatten()
}

fn action_items(ui: &mut Ui, actions: &[Action], app: &App) -> Option<MenuChoice> {
    ui.set_min_width(240.0);
    let mut choice = None;
    for &action in actions {
        let step = match action {
            Action::Undo => app.step_name(Step::Undo),
            Action::Redo => app.step_name(Step::Redo),
            _ => None,
        };
        let label =
            step.map_or_else(|| action.label(), |step| format!("{} {step}", action.label()));
        let keys = action
            .shortcut()
            .map(|shortcut| ui.ctx().format_shortcut(&shortcut))
            .unwrap_or_default();
        let button =
            Button::selectable(action.is_on(&app.picture.navigator), label).shortcut_text(keys);
        if action_button(ui, app, action, button) {
            choice = Some(MenuChoice::Action(action));
        }
    }
    choice
}

fn recent_items(ui: &mut Ui, recent: &Recent) -> Option<MenuChoice> {
    let (mut choice, paths) = (None, recent.paths());
    if paths.is_empty() {
        ui.weak("None yet");
    }
    for path in paths {
        let button = Button::new(path.file_name().unwrap_or_default().to_string_lossy());
        if ui
            .add_enabled(path.is_file(), button)
            .on_hover_text(path.display().to_string())
            .clicked()
        {
            choice = Some(MenuChoice::Open(Departure::Open(path)));
        }
    }
    choice
}
