//! The editor of a scene's own families. What is typed takes effect as soon as it is sound.

mod checker;
mod rows;
#[cfg(test)]
mod tests;

use egui::{Panel, RichText, ScrollArea, Ui};

pub(super) use self::checker::Checker;
use super::{heading, margin};
use crate::viewer::app::App;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::unfinished::{FamilyText, TypedFamily};
use crate::viewer::status::Message;
use crate::viewer::theme;
use crate::{Axis, Direction, Family};

/// The editor leaves the picture at least this share of the room.
const PICTURE_SHARE: f32 = 0.4;
/// In a narrower editor, the verdicts go below the formulas.
const LEAST_WIDTH_FOR_COLUMNS: f32 = 600.0;

/// Whether a family's formulas are the user's to change.
pub(in crate::viewer) fn is_own(family: &Family) -> bool {
    family.definition().is_some() && !Family::known().any(|known| known.is_like(family))
}

/// Gives the selected axis, and those that are edited with it, a new family with the same weights.
pub(in crate::viewer) fn start_family(editor: &mut Editor, direction: Direction) {
    let scene = editor.document.scene();
    let Some(old) = editor.axis(direction).map(|axis| axis.family().clone()) else { return };
    // One patch's u may run along another's v, and they must keep the same basis.
    let is_patchwork = editor.habits.edits_all && scene.objects.len() > 1;
    let is_chosen =
        |&(other, axis): &(_, &Axis)| (other == direction || is_patchwork) && *axis.family() == old;
    let axes_of = |index: usize| {
        let (object, control) = (&scene.objects[index], editor.control());
        Direction::BOTH
            .into_iter()
            .filter_map(move |direction| Some((direction, object.live_axis(control, direction)?)))
            .filter(is_chosen)
    };
    let directions: Vec<_> = axes_of(editor.selected()).map(|(direction, _)| direction).collect();
    let axes: Vec<_> = editor.edited_objects().flat_map(axes_of).map(|(_, axis)| axis).collect();
    let mut names = (1..).map(|number| format!("my-basis-{number}"));
    let name = names
        .find(|name| scene.families.iter().all(|family| family.name() != name))
        .unwrap_or_default();
    let own: Vec<_> = editor.axis(direction).into_iter().collect();
    // An axis of another object that no formulas restate must not cost the selected one its weights.
    let restated = |axes: &[&Axis]| Family::restating(&name, axes);
    let exact =
        [&axes, &own].into_iter().filter_map(|axes| restated(axes)).find(|&(_, is_same)| is_same);
    let Some((family, is_same)) = exact.or_else(|| restated(&axes)) else { return };
    let takes_it = |axis: &Axis| !is_same || axis.has_weights_of(&family);
    let left_out = axes.iter().filter(|axis| !takes_it(axis)).count();

    editor.animation = None;
    if let Err(error) = editor.document.define(&family) {
        return editor.report(Err(error));
    }
    for &direction in &directions {
        editor.set_axis(direction, |axis| match takes_it(axis) {
            true => axis.carried_to(&family),
            false => axis.spec().clone(),
        });
    }
    editor.edited_formulas = Some(direction);
    let title = old.title();
    let messages = [
        (!is_same).then(|| Message::warning(format!(
            "{title} has no form in formulas here, so {name} starts as the B-spline on its knots, \
             without its parameters. Undo brings them back."
        ))),
        (left_out > 0).then(|| Message::warning(format!(
            "{left_out} of the {title} axes have no form in formulas, and keep that family"
        ))),
        (directions.len() > 1).then(|| Message::note(format!(
            "Both u and v take {name}, since the u of one patch may meet the v of another"
        ))),
    ];
    editor.tell(messages.into_iter().flatten().collect());
}

/// Shows a panel beneath the picture, if the editor is open on a family of the user's own.
pub(super) fn show(ui: &mut Ui, App { editor, panels, .. }: &mut App) {
    let axis = editor.edited_formulas.and_then(|direction| editor.axis(direction));
    let Some(axis) = axis.filter(|axis| is_own(axis.family())).cloned() else { return };
    let as_in_scene = || {
        Some(TypedFamily {
            text: FamilyText::of(axis.family())?,
            made: Some(axis.family().clone()),
            fault: None,
        })
    };
    let Some(typed) =
        editor.document.unfinished().family(axis.family().name()).cloned().or_else(as_in_scene)
    else {
        return;
    };

    let (mut text, fault) = (typed.text.clone(), typed.fault.as_ref());
    let most = (1.0 - PICTURE_SHARE) * ui.available_height();
    let panel = Panel::bottom("formulas")
        .frame(margin(ui))
        .resizable(true)
        .default_size(panels.arrangement.formulas_height);
    // The range comes last, since a default outside it would widen it.
    let shown = panel.size_range(most.min(140.0)..=most).show(ui, |ui| {
        let has_columns = ui.available_width() >= LEAST_WIDTH_FOR_COLUMNS;
        if has_columns {
            let column =
                Panel::right("verdicts").resizable(false).exact_size(ui.available_width() / 3.0);
            column.show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| verdicts(ui, &mut panels.checker, &typed, &axis))
            });
        }
        // Each family has fields of its own, so that undo within one never brings another's text.
        ScrollArea::vertical()
            .id_salt(&typed.text.name)
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| {
                ui.push_id(&typed.text.name, |ui| {
                    ui.horizontal(|ui| title_row(ui, editor, &typed));
                    ui.horizontal_wrapped(|ui| rows::header(ui, &mut text));
                    rows::functions(ui, &mut text, fault);
                    rows::definitions(ui, &mut text, fault);
                    rows::parameters(ui, &mut text);
                });
                if !has_columns {
                    verdicts(ui, &mut panels.checker, &typed, &axis);
                }
            });
    });
    panels.arrangement.formulas_height = shown.response.rect.height();
    if text != typed.text {
        editor.animation = None;
        editor.document.type_family(text);
    }
}

fn title_row(ui: &mut Ui, editor: &mut Editor, typed: &TypedFamily) {
    if ui.button("Close").on_hover_text("Close this editor. What you typed stays").clicked() {
        editor.edited_formulas = None;
    }
    heading(ui, &typed.text.name);
    let discard =
        ui.add_enabled(typed.fault.is_some(), egui::Button::new("Discard the text").small());
    if discard
        .on_hover_text("Go back to the last sound formulas")
        .on_disabled_hover_text("The formulas are sound")
        .clicked()
    {
        editor.document.unfinished_mut().discard_family(&typed.text.name);
    }
}

/// The verdicts are on the typed formulas, even if their weights do not sum to 1.
fn verdicts(ui: &mut Ui, checker: &mut Checker, typed: &TypedFamily, axis: &Axis) {
    if typed.fault.is_some() {
        ui.colored_label(theme::ERROR, "The shape keeps the last sound formulas.");
    }
    let Some(family) = &typed.made else { return };
    let family = family.near_degree(axis.family().taps() - 1).without_sum_check();
    if !checker.follow(ui.ctx(), (axis.carried_to(&family), axis.point_count())) {
        ui.multiply_opacity(0.5);
    }
    for verdict in &checker.verdicts {
        let color = if verdict.text.starts_with("no:") { theme::WARNING } else { theme::INK };
        let text =
            RichText::new(format!("{}: {}", verdict.label, verdict.text)).small().color(color);
        ui.label(text).on_hover_text(verdict.evidence);
    }
}
