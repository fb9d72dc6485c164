//! The buttons that change the structure of one axis.

use egui::{Ui, vec2};

use super::slider::{HEIGHT, number_field};
use crate::viewer::command::Command;
use crate::viewer::editor::Editor;
use crate::{Axis, Direction};

/// What the rows ask of the rest of the viewer.
#[derive(Default)]
pub(in crate::viewer) struct StructureRequest {
    pub command: Option<Command>,
    /// The axis whose place for a knot or a split is to be marked in the picture.
    pub marked: Option<Direction>,
}

pub(super) fn structure_rows(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
    request: &mut StructureRequest,
) {
    let Some((shape, mut at)) = editor.shape().zip(editor.parameter(direction)) else { return };
    // The axis across a loft follows from its sections.
    if shape.axis(direction).is_none() {
        return;
    }
    let (is_surface, [start, end]) = (shape.v().is_some(), axis.domain());
    let mut button = |ui: &mut Ui, text: &str, command: Command| {
        if ui.small_button(text).clicked() {
            request.command = Some(command);
        }
    };
    let first = ui.horizontal(|ui| {
        ui.small(format!("At {direction} ="));
        let field = ui.add_sized(
            vec2(50.0, HEIGHT),
            number_field(&mut at, 1e-3 * (end - start)).range(start..=end).clip_text(true),
        );
        if field.on_hover_text("A click on the shape sets this").changed() {
            let along = editor.place_along(direction);
            editor.place[along as usize] = (at - start) / (end - start);
        }
        button(ui, "Insert knot", Command::InsertKnot(direction));
        button(ui, "Remove", Command::RemoveKnot(direction));
        button(ui, "Split", Command::Split(direction));
    });
    ui.horizontal(|ui| {
        ui.add_enabled_ui(axis.family().degree().is_some(), |ui| {
            button(ui, "Raise degree", Command::RaiseDegree(direction));
        });
        button(ui, "Reverse", Command::Reverse(direction));
        if is_surface {
            button(ui, "Swap u and v", Command::Swap);
        }
    });
    if first.response.contains_pointer() {
        request.marked = Some(direction);
    }
}
