//! How the scene is drawn.

use egui::{Ui, vec2};
use glam::DVec3;

use super::fields::{self, HEIGHT, NumberField};
use super::slider::Track;
use crate::scene::{FEATURE_MARKS, Keyword};
use crate::viewer::action::OVERLAYS;
use crate::viewer::number::rounded;
use crate::viewer::{Document, theme};
use crate::{Bounds, Color, Display, Mode, Section};

const DARK_BACKGROUND: Color = Color::rgb(0x20_242b);
const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// A label and a tooltip.
fn mode_words(mode: Mode) -> [&'static str; 2] {
    match mode {
        Mode::Shaded => ["Shaded", "Each object in its colour, with another colour on its back"],
        Mode::Normals => {
            ["Normals", "The direction that the surface faces, as red, green and blue"]
        }
        Mode::Zebra => {
            ["Zebra", "Reflected stripes, which kink or break where the surface is not smooth"]
        }
        Mode::Gaussian => {
            ["Gaussian curvature", "Positive on domes and bowls, and negative on saddles"]
        }
        Mode::Mean => {
            ["Mean curvature", "How much the surface bends, on average over all directions"]
        }
        Mode::Isophote => ["Isophote", "Bands of equal brightness, which show up dents"],
        Mode::Draft => ["Draft angle", "Where the shape would stick in a mould"],
    }
}

pub(super) fn display_panel(ui: &mut Ui, document: &mut Document) {
    let (has_surface, has_curve) =
        (document.summary().has_surface(), document.summary().has_curve());
    let (bounds, pull_direction) = (document.summary().bounds(), document.scene().pull_direction());
    let display = document.display_mut();
    for &(mode, _) in Mode::WORDS.iter().filter(|_| has_surface) {
        let [label, help] = mode_words(mode);
        ui.radio_value(&mut display.mode, mode, label).on_hover_text(help);
    }
    if has_surface && display.mode == Mode::Draft {
        ui.indent("draft", |ui| draft_rows(ui, display, pull_direction));
    }
    ui.add_space(4.0);
    ui.checkbox(&mut display.studio, "Studio").on_hover_text("A ground and soft shadows");
    for overlay in OVERLAYS.iter().filter(|overlay| has_curve || !overlay.is_for_curves) {
        ui.checkbox((overlay.flag)(display), overlay.name).on_hover_text(format!(
            "{}. Key: {}",
            overlay.help,
            overlay.key.name()
        ));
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
    if ui
        .checkbox(&mut is_dark, "Dark background")
        .on_hover_text("Draw on dark grey, and not on white")
        .changed()
    {
        display.background = if is_dark { DARK_BACKGROUND } else { Color::WHITE };
    }
    ui.horizontal(|ui| density_row(ui, &mut display.density));
    if has_surface {
        section_rows(ui, &mut display.section, bounds);
    }
}

/// A slider that leaves room for a field beside it. Returns where the user has moved it.
fn slider(ui: &mut Ui, range: [f64; 2], value: f64, help: &str) -> Option<f64> {
    let size = vec2(ui.available_width() - fields::WIDTH - ui.spacing().item_spacing.x, HEIGHT);
    let (response, moved) = Track::plain(range).show(ui, size, value, false);
    response.on_hover_text(help);
    moved
}

/// The slider is logarithmic, so that halving and doubling are equal moves.
fn density_row(ui: &mut Ui, density: &mut f64) {
    const RANGE: [f64; 2] = [0.1, 4.0];
    const HELP: &str = "How fine the mesh is. A lower number draws faster";

    ui.label("Density");
    if let Some(exponent) = slider(ui, RANGE.map(f64::ln), density.ln(), HELP) {
        *density = rounded(exponent.exp(), 0.01);
    }
    NumberField::new(HELP, 0.01).within(RANGE[0]..=RANGE[1]).edit(ui, density);
}

fn draft_rows(ui: &mut Ui, display: &mut Display, pull_direction: DVec3) {
    ui.horizontal(|ui| {
        ui.label("Pull along");
        for (name, axis) in AXIS_NAMES.into_iter().zip(DVec3::AXES) {
            if ui
                .selectable_label(pull_direction.abs() == axis, name)
                .on_hover_text("The direction in which the mould opens")
                .clicked()
            {
                display.pull_direction = Some(axis);
            }
        }
    });
    ui.horizontal(|ui| {
        ui.label("At least");
        let help = "How far a wall must lean to leave the mould";
        NumberField::new(help, 0.1).within(0.0..=90.0).edit(ui, &mut display.draft_angle);
        ui.label("°");
    });
}

fn section_rows(ui: &mut Ui, section: &mut Option<Section>, bounds: Bounds) {
    ui.horizontal(|ui| {
        ui.label("Section");
        for (name, axis) in AXIS_NAMES.into_iter().zip(DVec3::AXES) {
            let is_chosen = section.is_some_and(|section| section.normal.normalize().abs() == axis);
            if ui
                .selectable_label(is_chosen, name)
                .on_hover_text("Cut the scene open across this axis")
                .clicked()
            {
                // The default view is from the right, the front and above.
                *section = (!is_chosen).then(|| Section::new(axis * DVec3::new(1.0, -1.0, 1.0)));
            }
        }
        if let Some(section) = section
            && ui.button("Flip").on_hover_text("Cut away the other side").clicked()
        {
            (section.normal, section.offset) =
                (-section.normal, section.offset.map(|offset| -offset));
        }
    });
    let Some(Section { normal, offset }) = section else { return };
    // The slider shows the coordinate, whichever side is cut away.
    let normal = normal.normalize();
    let sign = normal[normal.abs().max_position()].signum();
    let (middle, half) =
        (sign * normal.dot(bounds.center()), normal.abs().dot(bounds.size()) / 2.0);
    let (mut place, help) = (offset.map_or(middle, |offset| sign * offset), "Where the cut is");
    // A scene that is flat along the axis still needs a range.
    let half = half.max(1e-6 * bounds.diagonal()).max(1e-12 * middle.abs()).max(f64::MIN_POSITIVE);
    ui.horizontal(|ui| {
        let slid = slider(ui, [middle - half, middle + half], place, help);
        let typed = NumberField::new(help, half / 100.0).edit(ui, &mut place).then_some(place);
        *offset = slid.or(typed).map(|place| sign * place).or(*offset);
    });
}
