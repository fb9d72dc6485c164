//! How the selected surface is made from its curves, and the loops that trim it.

use egui::{Grid, Ui, vec2};
use glam::DVec3;

use super::heading;
use super::slider::{HEIGHT, number_field};
use crate::scene::Recipe;
use crate::viewer::action::capitalized;
use crate::viewer::command::Command;
use crate::viewer::editor::Editor;
use crate::{AxisSpec, Construction, Ends, Family, LoopName, Revolution, ShapeError};

pub(in crate::viewer) fn construction_panel(ui: &mut Ui, editor: &mut Editor) -> Option<Command> {
    let mut recipe = editor.object()?.recipe()?.clone();
    let step = 1e-3 * editor.object()?.shape.net().bounds().diagonal().max(1e-20);
    ui.separator();
    let title = ui.horizontal(|ui| {
        heading(ui, &capitalized(recipe.construction.name()));
        let bake = ui
            .small_button("Bake")
            .on_hover_text("Forget the curves, and edit the surface's own net");
        let take_apart = ui.small_button("Take apart").on_hover_text("Go back to the curves");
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
    if outcome != Ok(false) || is_moved.body_returned == Some(true) {
        editor.notice = None;
        let outcome = outcome.and_then(|_| {
            editor.document.edit_object(editor.selected(), |it| it.set_recipe(recipe.clone()))
        });
        editor.report(outcome);
    }
    if recipe.curves.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            for index in 0..recipe.curves.len() {
                if ui
                    .selectable_label(editor.control() == index, recipe.construction.role(index))
                    .clicked()
                {
                    editor.select_control(editor.selected(), index);
                }
            }
        });
    }
    if recipe.construction.has_sections() {
        ui.checkbox(&mut editor.habits.edits_one_section, "Sliders change this section alone");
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
            let is_changed = vector_row(ui, "axis", &mut axis, 0.01)
                | vector_row(ui, "origin", &mut origin, step)
                | number_row(ui, "angle", &mut degrees, 1.0);
            *turn = Revolution::new(origin, axis, degrees.clamp(-360.0, 360.0))?;
            is_changed
        }
        Construction::Extrude(by) => vector_row(ui, "by", by, step),
        Construction::Sweep { twist, scale } => {
            number_row(ui, "twist", twist, 1.0) | number_row(ui, "end scale", scale, 0.01)
        }
        _ => false,
    })
}

fn transform_fields(ui: &mut Ui, Recipe { transform, .. }: &mut Recipe, step: f64) -> bool {
    vector_row(ui, "scale", &mut transform.scale, 0.01)
        | vector_row(ui, "rotate", &mut transform.rotate, 1.0)
        | vector_row(ui, "move", &mut transform.translate, step)
}

fn vector_row(ui: &mut Ui, label: &str, vector: &mut DVec3, step: f64) -> bool {
    fields(ui, label, vector.as_mut(), step)
}

fn number_row(ui: &mut Ui, label: &str, number: &mut f64, step: f64) -> bool {
    fields(ui, label, std::slice::from_mut(number), step)
}

fn fields(ui: &mut Ui, label: &str, numbers: &mut [f64], step: f64) -> bool {
    ui.label(label);
    let field = |number| {
        ui.add_sized(vec2(62.0, HEIGHT), number_field(number, step).clip_text(true)).changed()
    };
    let is_changed = numbers.iter_mut().map(field).fold(false, |any, it| any | it);
    ui.end_row();
    is_changed
}

pub(in crate::viewer) fn trims_panel(ui: &mut Ui, editor: &mut Editor) {
    let Some(old) = editor.object().and_then(|it| it.shape.as_surface()?.trims()) else { return };
    let (mut removed, mut redrawn) = (None, None);
    ui.separator();
    egui::CollapsingHeader::new(format!("Trim loops: {}", old.loops().count()))
        .id_salt("trims")
        .show(ui, |ui| {
            for (name, trim_loop) in old.loops() {
                ui.horizontal(|ui| {
                    ui.label(name.to_string());
                    if let [curve] = trim_loop.pieces()
                        && curve.u().is_closed()
                    {
                        let mut is_smooth = curve.u().family().taps() > 2;
                        if ui.checkbox(&mut is_smooth, "smooth").changed() {
                            let family = Family::bspline(1)
                                .ok()
                                .filter(|_| !is_smooth)
                                .unwrap_or_else(Family::circular);
                            redrawn = curve
                                .with_axis(AxisSpec::new(family).with_ends(Ends::Closed))
                                .map(|it| (name, it));
                        }
                    }
                    removed = ui.small_button("Delete").clicked().then_some(name).or(removed);
                });
            }
        });
    if removed.is_none() && redrawn.is_none() {
        return;
    }
    let mut trims = old.clone();
    match (removed, redrawn) {
        (Some(LoopName::Hole(index)), _) => drop(trims.holes.remove(index)),
        (Some(LoopName::Outline), _) => trims.outline = None,
        (None, Some((name, curve))) => {
            trims.loop_mut(name).into_iter().for_each(|it| *it = curve.clone().into());
        }
        (None, None) => {}
    }
    let outcome = editor.document.edit_object(editor.selected(), |it| it.set_trims(trims));
    editor.report(outcome);
}
