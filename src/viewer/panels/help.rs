//! The overlay that lists the keys.

use egui::{Grid, RichText, ScrollArea, Ui};

use super::heading;
use crate::viewer::action::Action;

const MOUSE: [(&str, &str); 6] = [
    ("Drag", "Turn the view"),
    ("Right or Shift drag", "Pan"),
    ("Wheel", "Zoom to the pointer"),
    ("Drag a point", "Move the selection"),
    ("Shift click", "Select more"),
    ("Ctrl drag", "Select in a box"),
];

const DROP: (&str, &str) = ("Drop a file", "Open it");

pub(in crate::viewer) fn help(ui: &mut Ui, takes_drops: bool) {
    let rows = |actions: Vec<Action>| -> Vec<_> {
        actions
            .iter()
            .filter_map(|it| Some((ui.ctx().format_shortcut(&it.shortcut()?), it.label())))
            .collect()
    };
    let mouse = MOUSE.into_iter().chain(takes_drops.then_some(DROP));
    let mouse = mouse.map(|(gesture, effect)| (gesture.into(), effect.into())).collect();
    let columns = [
        vec![("Mouse", mouse), ("File", rows(Action::file_menu()))],
        vec![("Edit", rows([Action::edit_menu(), Action::dragging()].concat()))],
        vec![
            ("Make", rows([Action::add_menu(), Action::surface_menu()].concat())),
            ("View", rows(Action::view_menu())),
        ],
        vec![("Display", rows(Action::display()))],
    ];
    let room = ui.ctx().content_rect().size() - egui::vec2(60.0, 110.0);
    ui.set_max_size(room.min(egui::vec2(1120.0, 520.0)));
    ScrollArea::both().show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for sections in columns {
                ui.vertical(|ui| {
                    sections.iter().for_each(|(title, rows)| section(ui, title, rows));
                });
                ui.add_space(20.0);
            }
        });
    });
}

fn section(ui: &mut Ui, title: &str, rows: &[(String, String)]) {
    heading(ui, title);
    Grid::new(title).min_col_width(20.0).spacing([12.0, 4.0]).show(ui, |ui| {
        for (keys, effect) in rows {
            ui.label(RichText::new(keys).weak());
            ui.label(effect);
            ui.end_row();
        }
    });
    ui.add_space(8.0);
}
