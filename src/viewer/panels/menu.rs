//! The menu bar.

use egui::{Button, MenuBar, Ui};

use crate::SceneFile;
use crate::viewer::action::Action;
use crate::viewer::app::App;
use crate::viewer::files::Intent;

impl App {
    pub fn menu_bar(&mut self, ui: &mut Ui) {
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = egui::vec2(8.0, 3.0);
            self.menu(ui, "File", &Action::file_menu());
            self.menu(ui, "Edit", &[Action::Undo, Action::Redo]);
            self.menu(ui, "View", &Action::view_menu());
            ui.menu_button("Gallery", |ui| {
                for name in SceneFile::gallery() {
                    if ui.button(name).clicked() {
                        self.request(Intent::Gallery(name));
                    }
                }
            });
            self.menu(ui, "Help", &[Action::Help]);
        });
    }

    fn menu(&mut self, ui: &mut Ui, title: &str, actions: &[Action]) {
        ui.menu_button(title, |ui| {
            ui.set_min_width(210.0);
            for &action in actions {
                let keys = ui.ctx().format_shortcut(&action.shortcut());
                let button =
                    Button::selectable(self.is_on(action), action.label()).shortcut_text(keys);
                if ui.add_enabled(self.allows(action), button).clicked() {
                    self.perform(action);
                }
            }
        });
    }
}
