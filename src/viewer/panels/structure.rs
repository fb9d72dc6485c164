//! The buttons that change the structure of the selected object's axes.

use egui::{Button, Ui};

use super::fields::NumberField;
use super::heading;
use crate::Direction;
use crate::viewer::document::command::Command;
use crate::viewer::document::editor::Editor;

/// What the rows ask of the rest of the viewer.
#[derive(Default)]
pub(super) struct StructureRequest {
    pub command: Option<Command>,
    /// The axis whose place for a knot or a split is to be marked in the picture.
    pub marked: Option<Direction>,
}

pub(super) fn structure_panel(ui: &mut Ui, editor: &mut Editor) -> StructureRequest {
    let mut request = StructureRequest::default();
    let Some(is_surface) = editor.shape().map(|shape| shape.v().is_some()) else { return request };
    ui.separator();
    heading(ui, "Knots and structure");
    for direction in Direction::BOTH {
        ui.push_id(direction, |ui| request.axis_rows(ui, editor, direction));
    }
    if is_surface {
        request.button(ui, "Swap u and v", Command::Swap, true);
    }
    request
}

impl StructureRequest {
    fn button(&mut self, ui: &mut Ui, text: &str, command: Command, is_enabled: bool) {
        let button = ui.add_enabled(is_enabled, Button::new(text).small());
        if button
            .on_hover_text(command.help())
            .on_disabled_hover_text("This family has only one degree")
            .clicked()
        {
            self.command = Some(command);
        }
    }

    /// The axis across a loft has no rows, since it follows from the sections.
    fn axis_rows(&mut self, ui: &mut Ui, editor: &mut Editor, direction: Direction) -> Option<()> {
        let (axis, mut place) = (editor.shape()?.axis(direction)?, editor.parameter(direction)?);
        let ([start, end], has_degree) = (axis.domain(), axis.family().degree().is_some());
        let at_place = ui.vertical(|ui| {
            ui.horizontal(|ui| {
                ui.label(format!("At {direction} ="));
                let help = "Where a knot or a split goes. A click on the shape also sets this";
                if NumberField::new(help, 1e-3 * (end - start))
                    .within(start..=end)
                    .edit(ui, &mut place)
                {
                    let along = editor.place_along(direction);
                    editor.place[along as usize] = (place - start) / (end - start);
                }
                self.button(ui, "Split", Command::Split(direction), true);
            });
            ui.horizontal(|ui| {
                self.button(ui, "Insert knot", Command::InsertKnot(direction), true);
                self.button(ui, "Remove knot", Command::RemoveKnot(direction), true);
            });
        });
        ui.horizontal(|ui| {
            self.button(ui, "Raise degree", Command::RaiseDegree(direction), has_degree);
            self.button(ui, "Reverse", Command::Reverse(direction), true);
        });
        self.marked = at_place.response.contains_pointer().then_some(direction).or(self.marked);
        Some(())
    }
}
