//! The selected control points, and what a drag does.

use egui::{Grid, RichText, Ui, vec2};
use glam::{DAffine3, DVec3};

use super::heading;
use super::slider::{HEIGHT, number_field};
use crate::Direction;
use crate::viewer::action::Action;
use crate::viewer::command::Command;
use crate::viewer::editor::Editor;
use crate::viewer::gizmo::Manner;
use crate::viewer::grip::Grip;
use crate::viewer::handles::Handle;
use crate::viewer::mirror::Mirror;
use crate::viewer::pointer::Tools;
use crate::viewer::pull::PullBy;
use crate::viewer::theme;

const NAMES: [&str; 3] = ["x", "y", "z"];

pub(in crate::viewer) fn edit_panel(
    ui: &mut Ui,
    editor: &mut Editor,
    tools: &mut Tools,
) -> Option<Action> {
    heading(ui, "Control points");
    if !editor.document.scene().display.net && ui.button("Show points to edit").clicked() {
        editor.document.display_mut().net = true;
    }
    let mut action = selection_buttons(ui, editor);
    match (editor.selection.only(), editor.selection.points().len()) {
        (Some(handle), _) => point_fields(ui, editor, handle),
        (_, 0) => drop(ui.weak("Click one; Shift adds more. A drag with Ctrl draws a box.")),
        (_, count) => drop(ui.weak(format!("{count} points"))),
    }
    ui.separator();
    ui.horizontal(|ui| {
        Manner::ALL.map(|(manner, name)| ui.selectable_value(&mut tools.manner, manner, name))
    });
    ui.add_enabled_ui(!editor.selection.points().is_empty(), |ui| {
        typed_motion(ui, editor, tools.manner);
    });
    ui.separator();
    action = aids(ui, editor, tools).or(action);
    ui.separator();
    heading(ui, "A drag on the shape");
    ui.radio_value(&mut tools.pull_by, None, "moves the camera");
    ui.radio_value(&mut tools.pull_by, Some(PullBy::Parameters), "pulls it by parameters");
    ui.radio_value(&mut tools.pull_by, Some(PullBy::Points), "pulls it by control points");
    action
}

fn selection_buttons(ui: &mut Ui, editor: &Editor) -> Option<Action> {
    let has_points = !editor.selection.points().is_empty();
    let is_surface = editor.shape().is_some_and(|it| it.v().is_some());
    let rows = [
        [
            ("Object", Action::SelectAll, true),
            ("Row", Action::SelectAlong(Direction::V), has_points && is_surface),
            ("Column", Action::SelectAlong(Direction::U), has_points && is_surface),
        ],
        [
            (
                if is_surface { "+ Row" } else { "+ Point" },
                Action::Model(Command::AddRow(Direction::U)),
                has_points,
            ),
            ("+ Column", Action::Model(Command::AddRow(Direction::V)), has_points && is_surface),
            ("Delete", Action::Model(Command::Delete), has_points),
        ],
    ];
    let mut clicked = None;
    for (rank, row) in rows.into_iter().enumerate() {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            if rank == 0 {
                ui.small("Select");
            }
            for (text, action, is_enabled) in row {
                if ui
                    .add_enabled(is_enabled, egui::Button::new(text).small())
                    .on_hover_text(action.label())
                    .clicked()
                {
                    clicked = Some(action);
                }
            }
        });
    }
    clicked
}

/// Amounts to type, by which the selection moves about its middle.
fn typed_motion(ui: &mut Ui, editor: &mut Editor, manner: Manner) {
    let id = ui.scope_id().with(("amounts", manner as u8));
    let mut amounts = ui.data(|it| it.get_temp(id)).unwrap_or(manner.neutral());
    let step = [0.01, 1.0, 0.01][manner as usize];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (amount, name) in amounts.as_mut().iter_mut().zip(NAMES) {
            let field = number_field(amount, step)
                .update_while_editing(true)
                .custom_formatter(|it, _| it.to_string());
            ui.add_sized(vec2(44.0, HEIGHT), field.clip_text(true)).on_hover_text(name);
        }
        if ui.small_button("Apply").clicked()
            && let Some(bounds) = editor.selection.bounds(&editor.document)
        {
            Grip::new(editor, bounds.center())
                .apply(editor, manner.motion(bounds.center(), amounts));
        }
    });
    ui.data_mut(|it| it.insert_temp::<DVec3>(id, amounts));
}

/// A row of choices among the three axes and none.
fn axis_choice(ui: &mut Ui, [label, none]: [&str; 2], choice: &mut Option<usize>) -> bool {
    let before = *choice;
    ui.horizontal(|ui| {
        ui.label(label);
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(choice, None, none);
        for (axis, name) in NAMES.into_iter().enumerate() {
            ui.selectable_value(choice, Some(axis), RichText::new(name).color(theme::AXES[axis]));
        }
    });
    *choice != before
}

fn aids(ui: &mut Ui, editor: &mut Editor, tools: &mut Tools) -> Option<Action> {
    axis_choice(ui, ["Drag along", "view"], &mut tools.locked_axis);
    ui.horizontal(|ui| {
        ui.checkbox(&mut tools.grid.snaps, "Snap to a grid").on_hover_text("Key: S");
        let mut step = tools.grid.step.unwrap_or(0.0);
        let field = number_field(&mut step, 0.01)
            .custom_formatter(|it, _| if it > 0.0 { it.to_string() } else { "auto".into() });
        ui.add(field.range(0.0..=1e30)).on_hover_text("Its step. At 0 it follows the zoom");
        tools.grid.step = Some(step).filter(|&it| it >= 1e-30);
    });
    ui.checkbox(&mut editor.habits.splits_coincident, "Split coincident points")
        .on_hover_text("Otherwise the points of a pole, or of a shared edge, move together.");
    let mut axis = editor.habits.mirror.map(|it| it.axis);
    if axis_choice(ui, ["Mirror in", "none"], &mut axis) {
        editor.habits.mirror = axis.map(|axis| {
            editor.shape().map_or(Mirror { axis, at: 0.0 }, |it| Mirror::suiting(it, axis))
        });
    }
    let mirror = editor.habits.mirror.as_mut()?;
    let row = ui.horizontal(|ui| {
        ui.label(format!("at {} =", NAMES[mirror.axis]));
        ui.add_sized(vec2(44.0, HEIGHT), number_field(&mut mirror.at, 0.01).clip_text(true));
        ui.small_button("Make it so")
            .on_hover_text("Move the points until the shape is symmetric")
            .clicked()
    });
    row.inner.then_some(Action::Model(Command::Symmetrize))
}

fn point_fields(ui: &mut Ui, editor: &mut Editor, handle: Handle) {
    let shape = handle.shape(&editor.document);
    let (net, size, [row, column]) =
        (shape.net(), vec2(130.0, HEIGHT), handle.place(&editor.document));
    ui.weak(shape.v().map_or(format!("points[{row}]"), |_| format!("points[{row}][{column}]")));
    let (start, mut weight) = (net.points()[handle.index], net.weight(handle.index));
    let (mut position, step) = (start, 1e-3 * net.bounds().diagonal().max(1e-20));
    let mut is_weighted = false;
    Grid::new("point").show(ui, |ui| {
        for (axis, name) in NAMES.into_iter().enumerate() {
            ui.colored_label(theme::AXES[axis], name);
            ui.add_sized(size, number_field(&mut position[axis], step));
            ui.end_row();
        }
        ui.label("weight");
        is_weighted = ui.add_sized(size, number_field(&mut weight, 0.01)).changed();
    });
    if is_weighted {
        let image = editor.habits.mirror.map(|it| it.image(start)).filter(|&it| it != start);
        let is_set = |index| {
            index == handle.index
                || image.is_some_and(|it| it.distance(net.points()[index]) <= net.closeness())
        };
        let weights: Vec<_> = (0..net.points().len())
            .map(|it| if is_set(it) { weight } else { net.weight(it) })
            .collect();
        let outcome = editor.document.edit_object(handle.object, |it| {
            it.edit_controls(|it| it[handle.control].set_weights(weights))
        });
        editor.report(outcome);
    } else if position != start {
        Grip::new(editor, start).apply(editor, DAffine3::from_translation(position - start));
    }
}
