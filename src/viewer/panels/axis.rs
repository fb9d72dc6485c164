//! The left panel: an object's axes, laid out from the descriptions of their families.

use egui::{ComboBox, Ui};

use super::basis::basis_plot;
use super::heading;
use super::parameter::parameter_rows;
use super::structure::{StructureRequest, structure_rows};
use super::varying::varying_row;
use crate::render::Highlight;
use crate::scene::Keyword;
use crate::viewer::editor::Editor;
use crate::viewer::{command, formulas};
use crate::{Axis, Direction, Ends, Family, Parameter};

/// Returns the part of the shape that the slider under the pointer moves.
pub(in crate::viewer) fn shape_panel(
    ui: &mut Ui,
    editor: &mut Editor,
    request: &mut StructureRequest,
) -> Option<Highlight> {
    if editor.object().is_some() {
        ui.checkbox(&mut editor.habits.keeps_shape, "Another family keeps the shape")
            .on_hover_text(
                "The control points then move. Otherwise they stay, and the shape changes.",
            );
    }
    let mut highlight = None;
    for direction in Direction::BOTH {
        let Some(axis) = editor.axis(direction).cloned() else {
            continue;
        };
        ui.separator();
        ui.push_id(direction, |ui| {
            family_choice(ui, editor, direction, &axis);
            for parameter in axis.family().parameters() {
                if parameter.is_optional && !option_box(ui, editor, direction, &axis, parameter) {
                    continue;
                }
                ui.push_id(&parameter.name, |ui| {
                    highlight =
                        parameter_rows(ui, editor, direction, &axis, parameter).or(highlight);
                });
            }
            if axis.family().takes_formulas() {
                ui.push_id("varying", |ui| varying_row(ui, editor, direction, &axis));
            }
            basis_plot(ui, editor, direction, &axis);
            structure_rows(ui, editor, direction, &axis, request);
            if formulas::is_own(axis.family()) {
                let is_open = editor.edited_formulas == Some(direction);
                if ui.add(egui::Button::new("Edit the formulas").selected(is_open)).clicked() {
                    editor.edited_formulas = (!is_open).then_some(direction);
                }
            }
        });
    }
    highlight
}

/// Sets or removes an optional parameter. Returns whether it stays set.
fn option_box(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
    parameter: &Parameter,
) -> bool {
    let was_set = axis.spec().parameters.contains_key(&parameter.name);
    let mut is_set = was_set;
    if ui.checkbox(&mut is_set, format!("Use {}", parameter.name)).changed() {
        editor.animation = None;
        editor.set_axis(direction, |axis| {
            let mut spec = axis.spec().clone().with(&parameter.name, parameter.default);
            spec.parameters.retain(|name, _| is_set || *name != parameter.name);
            spec
        });
    }
    was_set && is_set
}

fn family_choice(ui: &mut Ui, editor: &mut Editor, direction: Direction, axis: &Axis) {
    let (mut family, mut ends, mut wants_new) = (axis.family().clone(), axis.spec().ends, false);
    ui.horizontal(|ui| {
        heading(ui, &format!("Axis {direction}"));
        let list = ComboBox::from_id_salt("family").selected_text(family.name()).height(560.0);
        list.width(ui.available_width() - 96.0).truncate().show_ui(ui, |ui| {
            wants_new = ui.selectable_label(false, "new, from formulas…").clicked();
            if let Some(choice) = family_list(ui, &editor.document.scene().families, &family) {
                // The same number of points a span is the likeliest to suit the net and the knots.
                family = choice.near_degree(family.taps() - 1);
            }
        });
        ComboBox::from_id_salt("ends").selected_text(ends.word()).width(88.0).show_ui(ui, |ui| {
            for &(choice, word) in Ends::WORDS {
                ui.selectable_value(&mut ends, choice, word);
            }
        });
    });
    ui.label(egui::RichText::new(family.summary()).small().weak());
    if let Some((mut degree, [low, high])) = axis.family().degree().zip(axis.family().degrees()) {
        let most = if axis.is_closed() || editor.habits.keeps_shape {
            high
        } else {
            high.min(axis.point_count() - 1)
        };
        if ui.add(egui::Slider::new(&mut degree, low..=most).text("degree")).changed() {
            family = family.near_degree(degree);
        }
    }
    if wants_new {
        editor.animation = None;
        formulas::start_family(editor, direction);
    } else if family != *axis.family()
        && editor.habits.keeps_shape
        && editor.shape().is_some_and(|it| it.axis(direction).is_some())
    {
        command::refit_to(editor, direction, &family);
    } else if family != *axis.family() {
        editor.animation = None;
        editor.set_axis(direction, |axis| axis.with_family(family.clone()));
    } else if ends != axis.spec().ends {
        editor.set_axis(direction, |axis| axis.with_ends(ends));
    }
}

/// Returns the one that was clicked, unless it is the current one. The scene's own hide their namesakes.
fn family_list(ui: &mut Ui, own: &[Family], current: &Family) -> Option<Family> {
    let mut clicked = None;
    for (group, families) in [own, Family::built_in(), Family::catalogue()].into_iter().enumerate()
    {
        if !families.is_empty() {
            ui.separator();
        }
        let is_hidden = |family: &Family| {
            group > 0 && own.iter().any(|it| it.name().eq_ignore_ascii_case(family.name()))
        };
        for choice in families.iter().filter(|it| !is_hidden(it)) {
            let is_current = choice.is_like(current);
            if ui
                .selectable_label(is_current, choice.name())
                .on_hover_text(choice.summary())
                .clicked()
                && !is_current
            {
                clicked = Some(choice.clone());
            }
        }
    }
    clicked
}
