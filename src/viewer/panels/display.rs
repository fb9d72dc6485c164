//! How the scene is drawn.

use egui::{DragValue, Slider, Ui};
use glam::DVec3;

use super::heading;
use crate::scene::{FEATURE_MARKS, Keyword};
use crate::viewer::Document;
use crate::viewer::action::{CURVE_OVERLAYS, OVERLAYS, capitalized};
use crate::viewer::theme;
use crate::{Bounds, Color, Display, Mode, Section};

pub(in crate::viewer) fn display_panel(ui: &mut Ui, document: &mut Document) {
    heading(ui, "Display");
    let (has_surface, has_curve) =
        (document.summary().has_surface(), document.summary().has_curve());
    let bounds = document.summary().bounds();
    let pull_direction = document.scene().pull_direction();
    let display = document.display_mut();
    for &(mode, word) in Mode::WORDS.iter().filter(|_| has_surface) {
        let noun = match mode {
            Mode::Draft => " angle",
            _ if mode.shows_curvature() => " curvature",
            _ => "",
        };
        ui.radio_value(&mut display.mode, mode, capitalized(word) + noun);
    }
    if has_surface && display.mode == Mode::Draft {
        ui.indent("draft", |ui| draft_rows(ui, display, pull_direction));
    }
    ui.add_space(4.0);
    ui.checkbox(&mut display.studio, "Studio").on_hover_text("A ground and soft shadows");
    for (label, key, flag) in
        &OVERLAYS[..OVERLAYS.len() - if has_curve { 0 } else { CURVE_OVERLAYS }]
    {
        ui.checkbox(flag(display), *label).on_hover_text(format!("Key: {}", key.name()));
    }
    if has_curve && display.features {
        ui.horizontal(|ui| {
            ui.add_space(ui.spacing().indent);
            for (name, color) in FEATURE_MARKS {
                ui.colored_label(theme::color(color), name);
            }
        });
    }
    let mut is_dark = display.background.ink() != Color::WHITE.ink();
    if ui.checkbox(&mut is_dark, "Dark background").changed() {
        display.background = if is_dark { Color::rgb(0x20_242b) } else { Color::WHITE };
    }
    ui.horizontal(|ui| {
        ui.label("Density");
        ui.spacing_mut().slider_width = 80.0;
        let slider = Slider::new(&mut display.density, 0.1..=4.0).logarithmic(true).max_decimals(2);
        ui.add(slider.clamping(egui::SliderClamping::Edits).update_while_editing(false));
    });
    if has_surface {
        section_rows(ui, &mut display.section, bounds);
    }
}

fn draft_rows(ui: &mut Ui, display: &mut Display, pull_direction: DVec3) {
    ui.horizontal(|ui| {
        ui.label("Pull along");
        for (name, axis) in ["x", "y", "z"].into_iter().zip(DVec3::AXES) {
            if ui.selectable_label(pull_direction.abs() == axis, name).clicked() {
                display.pull_direction = Some(axis);
            }
        }
    });
    ui.horizontal(|ui| {
        ui.label("At least");
        let angle = DragValue::new(&mut display.draft_angle).range(0.0..=90.0);
        ui.add(angle.speed(0.1).suffix("°"));
    });
}

fn section_rows(ui: &mut Ui, section: &mut Option<Section>, bounds: Bounds) {
    ui.horizontal(|ui| {
        ui.label("Section");
        for (name, axis) in ["x", "y", "z"].into_iter().zip(DVec3::AXES) {
            let is_chosen = section.is_some_and(|it| it.normal.normalize().abs() == axis);
            if ui.selectable_label(is_chosen, name).clicked() {
                // The default view is from the right, the front and above.
                *section = (!is_chosen).then(|| Section::new(axis * DVec3::new(1.0, -1.0, 1.0)));
            }
        }
        if let Some(section) = section
            && ui.button("Flip").clicked()
        {
            (section.normal, section.offset) = (-section.normal, section.offset.map(|it| -it));
        }
    });
    if let Some(Section { normal, offset }) = section {
        // The slider shows the coordinate, whichever side is cut away.
        let normal = normal.normalize();
        let sign = normal[normal.abs().max_position()].signum();
        let (middle, half) =
            (sign * normal.dot(bounds.center()), normal.abs().dot(bounds.size()) / 2.0);
        let mut at = offset.map_or(middle, |it| sign * it);
        if ui
            .add(
                Slider::new(&mut at, middle - half..=middle + half)
                    .clamping(egui::SliderClamping::Edits),
            )
            .changed()
        {
            *offset = Some(sign * at);
        }
    }
}
