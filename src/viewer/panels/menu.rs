//! The menu bar.

use std::path::PathBuf;

use egui::{Button, MenuBar, Ui};

use crate::SceneFile;
use crate::viewer::action::Action;
use crate::viewer::editor::Editor;
use crate::viewer::navigator::Navigator;
use crate::viewer::platform::IS_WEB;
use crate::viewer::recent::Recent;

pub(in crate::viewer) enum MenuChoice {
    Action(Action),
    Gallery(&'static str),
    Recent(PathBuf),
}

pub(in crate::viewer) fn menu_bar(
    ui: &mut Ui,
    editor: &Editor,
    navigator: &Navigator,
    recent: &Recent,
) -> Option<MenuChoice> {
    let items = |ui: &mut Ui, actions: &[Action]| action_items(ui, actions, editor, navigator);
    let menu = |ui: &mut Ui, title, actions: &[Action]| {
        ui.menu_button(title, |ui| items(ui, actions)).inner.flatten()
    };
    let file_items = |ui: &mut Ui| {
        let actions = Action::file_menu();
        let (opening, rest) = actions.split_at(2);
        let recent_menu = |ui: &mut Ui| {
            ui.menu_button("Open recent", |ui| recent_items(ui, recent)).inner.flatten()
        };
        [items(ui, opening), (!IS_WEB).then(|| recent_menu(ui)).flatten(), items(ui, rest)]
            .into_iter()
            .flatten()
            .next()
    };
    let bar = MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding =
            egui::vec2(if crate::viewer::theme::is_narrow(ui.ctx()) { 4.0 } else { 8.0 }, 3.0);
        [
            ui.menu_button("File", file_items).inner.flatten(),
            menu(ui, "Edit", &Action::edit_menu()),
            menu(ui, "Add", &Action::add_menu()),
            menu(ui, "Surface", &Action::surface_menu()),
            menu(ui, "View", &Action::view_menu()),
            ui.menu_button("Gallery", gallery_items).inner.flatten(),
            menu(ui, "Help", &[Action::Help]),
        ]
    });
    bar.inner.into_iter().flatten().next()
}

fn action_items(
    ui: &mut Ui,
    actions: &[Action],
    editor: &Editor,
    navigator: &Navigator,
) -> Option<MenuChoice> {
    ui.set_min_width(240.0);
    let mut choice = None;
    for &action in actions {
        let keys = action.shortcut().map(|it| ui.ctx().format_shortcut(&it)).unwrap_or_default();
        let button =
            Button::selectable(action.is_on(navigator), action.label()).shortcut_text(keys);
        let lack = action.lacks(editor, navigator);
        if ui
            .add_enabled(lack.is_none(), button)
            .on_disabled_hover_text(lack.unwrap_or_default())
            .clicked()
        {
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
            choice = Some(MenuChoice::Recent(path));
        }
    }
    choice
}

fn gallery_items(ui: &mut Ui) -> Option<MenuChoice> {
    let mut choice = None;
    for name in SceneFile::gallery() {
        if ui.button(name).clicked() {
            choice = Some(MenuChoice::Gallery(name));
        }
    }
    choice
}
