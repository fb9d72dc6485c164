//! How the selected surface is made from its curves, and the loops that trim it.

use egui::{Grid, Ui};
use glam::DVec3;

use super::fields::NumberField;
use super::heading;
use crate::scene::Recipe;
use crate::viewer::action::capitalized;
use crate::viewer::document::command::Command;
use crate::viewer::document::editor::Editor;
use crate::{AxisSpec, Construction, Ends, Family, LoopName, Revolution, ShapeError};

pub(in crate::viewer) fn construction_panel(ui: &mut Ui, editor: &mut Editor) -> Option<Command> {
    let mut recipe = editor.object()?.recipe()?.clone();
    let step = 1e-3 * editor.object()?.shape.net().bounds().diagonal().max(1e-20);
    ui.separator();
    let title = ui.horizontal(|ui| {
        heading(ui, &capitalized(recipe.construction.name()));
        let bake = ui.small_button("Bake").on_hover_text(Command::Bake.help());
        let take_apart = ui.small_button("Take apart").on_hover_text(Command::TakeApart.help());
        bake.clicked()
            .then_some(Command::Bake)
            .or(take_apart.clicked().then_some(Command::TakeApart))
    });
    let outcome = Grid::new("construction")
        .show(ui, |ui| construction_fields(ui, &mut recipe.construction, step))
        .inner;
    let is_moved = ui.collapsing("Transform", |ui| {
        Grid::new("transform").show(ui, |ui| transform_fields(ui, &mut recipe, step)).inner
    });
    is_moved.header_response.on_hover_text("Scale, turn and move the finished surface");
    if outcome != Ok(false) || is_moved.body_returned == Some(true) {
        let outcome = outcome.and_then(|_| {
            editor
                .document
                .edit_object(editor.selected(), |object| object.set_recipe(recipe.clone()))
        });
        editor.report(outcome);
    }
    title.inner
}

/// Returns whether one has changed.
fn construction_fields(
    ui: &mut Ui,
    construction: &mut Construction,
    step: f64,
) -> Result<bool, ShapeError> {
    Ok(match construction {
        Construction::Revolve(turn) => {
            let (mut axis, mut origin, mut degrees) = (turn.axis(), turn.origin(), turn.degrees());
            let is_changed =
                vector_row(
                    ui,
                    ["axis", "The direction of the axis that the profile turns about"],
                    &mut axis,
                    0.01,
                ) | vector_row(ui, ["origin", "A point on that axis"], &mut origin, step)
                    | number_row(
                        ui,
                        ["angle", "How far the profile turns, in degrees"],
                        &mut degrees,
                        1.0,
                    );
            if is_changed {
                *turn = Revolution::new(origin, axis, degrees.clamp(-360.0, 360.0))?;
            }
            is_changed
        }
        Construction::Extrude(by) => {
            vector_row(ui, ["by", "How far the curve is pushed"], by, step)
        }
        Construction::Sweep { twist, scale } => {
            number_row(
                ui,
                ["twist", "How far the profile turns on its way, in degrees"],
                twist,
                1.0,
            ) | number_row(
                ui,
                ["end scale", "How large the profile is at the end of the rail"],
                scale,
                0.01,
            )
        }
        _ => false,
    })
}

fn transform_fields(ui: &mut Ui, Recipe { transform, .. }: &mut Recipe, step: f64) -> bool {
    vector_row(ui, ["scale", "The factor on the size"], &mut transform.scale, 0.01)
        | vector_row(ui, ["rotate", "The turn, in degrees"], &mut transform.rotate, 1.0)
        | vector_row(ui, ["move", "The distance to move by"], &mut transform.translate, step)
}

fn vector_row(ui: &mut Ui, [label, help]: [&str; 2], vector: &mut DVec3, step: f64) -> bool {
    ui.label(label);
    let mut is_changed = false;
    for (number, name) in vector.as_mut().iter_mut().zip(["x", "y", "z"]) {
        is_changed |= NumberField::new(&format!("{help}: {name}"), step).edit(ui, number);
    }
    ui.end_row();
    is_changed
}

fn number_row(ui: &mut Ui, [label, help]: [&str; 2], number: &mut f64, step: f64) -> bool {
    ui.label(label);
    let is_changed = NumberField::new(help, step).edit(ui, number);
    ui.end_row();
    is_changed
}

pub(in crate::viewer) fn trims_panel(ui: &mut Ui, editor: &mut Editor) {
    let Some(old) = editor.object().and_then(|object| object.shape.as_surface()?.trims()) else {
        return;
    };
    let (mut removed, mut redrawn) = (None, None);
    ui.separator();
    let list = egui::CollapsingHeader::new(format!("Holes and outlines: {}", old.loops().count()))
        .id_salt("trims")
        .show(ui, |ui| {
            for (name, trim_loop) in old.loops() {
                ui.horizontal(|ui| {
                    ui.label(name.to_string());
                    if let [curve] = trim_loop.pieces()
                        && curve.u().is_closed()
                    {
                        let mut is_smooth = curve.u().family().taps() > 2;
                        if ui
                            .checkbox(&mut is_smooth, "smooth")
                            .on_hover_text("Round the corners of this loop")
                            .changed()
                        {
                            let family = Family::bspline(1)
                                .ok()
                                .filter(|_| !is_smooth)
                                .unwrap_or_else(Family::circular);
                            redrawn = curve
                                .with_axis(AxisSpec::new(family).with_ends(Ends::Closed))
                                .map(|curve| (name, curve));
                        }
                    }
                    removed = ui
                        .small_button("Delete")
                        .on_hover_text("Remove this loop")
                        .clicked()
                        .then_some(name)
                        .or(removed);
                });
            }
        });
    list.header_response.on_hover_text("The loops that trim this surface");
    if removed.is_none() && redrawn.is_none() {
        return;
    }
    let mut trims = old.clone();
    match (removed, redrawn) {
        (Some(LoopName::Hole(index)), _) => drop(trims.holes.remove(index)),
        (Some(LoopName::Outline), _) => trims.outline = None,
        (None, Some((name, curve))) => {
            trims
                .loop_mut(name)
                .into_iter()
                .for_each(|trim_loop| *trim_loop = curve.clone().into());
        }
        (None, None) => {}
    }
    let outcome = editor.document.edit_object(editor.selected(), |object| object.set_trims(trims));
    editor.report(outcome);
}
