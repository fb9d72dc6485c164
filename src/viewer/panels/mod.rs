//! The panels around the picture, a file each.

mod animation;
mod axis;
mod basis;
mod display;
mod formula;
mod help;
mod menu;
mod parameter;
mod point;
mod slider;
mod status;

pub(super) use animation::Animation;
pub(super) use help::help;

/// The title of a part of a panel.
fn heading(ui: &mut egui::Ui, title: &str) {
    ui.heading(egui::RichText::new(title).color(super::theme::ACCENT));
}
