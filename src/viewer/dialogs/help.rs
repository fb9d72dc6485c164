//! The overlay that lists the keys.

use egui::{Grid, RichText, Ui};

use crate::viewer::action::Action;
use crate::viewer::panels::heading;
use crate::viewer::platform::IS_WEB;
use crate::viewer::theme;

const MOUSE: [(&str, &str); 7] = [
    ("Drag", "Turn the view"),
    ("Right or Shift drag", "Pan"),
    ("Wheel", "Zoom to the pointer"),
    ("Drag a point", "Move the selection"),
    ("Shift click", "Select more"),
    ("Ctrl drag", "Select in a box"),
    ("Esc in a drag", "Take the drag back"),
];

const TOUCH: [(&str, &str); 3] = [
    ("One finger", "What the mouse does"),
    ("Two fingers", "Zoom and pan"),
    ("Swipe up or down", "Scroll a panel"),
];

/// A column holds the longest key and the longest action, in points.
const COLUMN_WIDTH: f32 = 290.0;

const DROP: (&str, &str) = ("Drop a file", "Open it");

pub(in crate::viewer) fn help(ui: &mut Ui, takes_drops: bool) {
    let rows = |actions: Vec<Action>| -> Vec<_> {
        actions
            .iter()
            .filter_map(|action| {
                Some((ui.ctx().format_shortcut(&action.shortcut()?), action.label()))
            })
            .collect()
    };
    let mouse = MOUSE.into_iter().chain(takes_drops.then_some(DROP));
    let owned = |(gesture, effect): (&str, &str)| (gesture.into(), effect.into());
    let mouse = mouse.map(owned).collect();
    let mut columns = [
        vec![("Mouse", mouse), ("File", rows(Action::file_menu()))],
        vec![("Edit", rows([Action::edit_menu(), Action::dragging()].concat()))],
        vec![
            ("Make", rows([Action::add_menu(), Action::surface_menu()].concat())),
            ("View", rows(Action::view_menu())),
        ],
        vec![("Display", rows(Action::display()))],
    ];
    if IS_WEB {
        columns[0].insert(0, ("Touch", TOUCH.map(owned).into()));
    }
    // A narrow window has fewer columns side by side, and scrolls.
    let across =
        ((theme::dialog_width(ui, f32::INFINITY) / COLUMN_WIDTH) as usize).clamp(1, columns.len());
    for row in columns.chunks(across) {
        ui.horizontal_top(|ui| {
            for sections in row {
                ui.vertical(|ui| {
                    ui.set_width(COLUMN_WIDTH - ui.spacing().item_spacing.x);
                    sections.iter().for_each(|(title, rows)| section(ui, title, rows));
                });
            }
        });
    }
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
