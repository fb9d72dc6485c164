//! The selected control points, and what a drag does.

use egui::{Button, Grid, RichText, Ui};
use glam::{DAffine3, DVec3};

use super::fields::NumberField;
use super::{action_button, heading};
use crate::Direction;
use crate::basis::MAX_MAGNITUDE;
use crate::viewer::action::Action;
use crate::viewer::app::App;
use crate::viewer::document::command::Command;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::Handle;
use crate::viewer::document::mirror::Mirror;
use crate::viewer::theme;
use crate::viewer::tools::gizmo::Manner;
use crate::viewer::tools::grip::Grip;
use crate::viewer::tools::pointer::Tools;
use crate::viewer::tools::pull::PullBy;

const NAMES: [&str; 3] = ["x", "y", "z"];
/// Three fields of this width fit in a row with a button.
const NARROW: f32 = 44.0;

pub(super) fn edit_panel(ui: &mut Ui, app: &mut App) -> Option<Action> {
    let of_sketch = app.pointer.sketch.is_some().then(|| {
        heading(ui, "Drawing");
        let action =
            button_row(ui, app, "", &Action::SKETCHING.map(|action| (action.label(), action)));
        ui.separator();
        action
    });
    heading(ui, "Control points");
    let show_points = |ui: &mut Ui| {
        ui.button("Show points to edit").on_hover_text("Draw the control net. Key: N").clicked()
    };
    if !app.editor.document.scene().display.net && show_points(ui) {
        app.editor.document.display_mut().net = true;
    }
    let of_buttons = selection_buttons(ui, app);
    let (editor, tools) = (&mut app.editor, &mut app.pointer.tools);
    // The controls below keep their identities, however many this part has.
    ui.push_id("selected", |ui| match (editor.selection.only(), editor.selection.points().len()) {
        (Some(handle), _) => point_fields(ui, editor, handle),
        (_, 0) => drop(ui.weak("Click one; Shift adds more. A drag with Ctrl draws a box.")),
        (_, count) => drop(ui.weak(format!("{count} points"))),
    });
    ui.separator();
    ui.horizontal(|ui| {
        for (manner, name) in Manner::ALL.into_iter().zip(["Move", "Rotate", "Scale"]) {
            ui.selectable_value(&mut tools.manner, manner, name).on_hover_text(
                "What the handles on the selection and the amounts below do. Key: Q",
            );
        }
    });
    ui.add_enabled_ui(!editor.selection.points().is_empty(), |ui| {
        typed_motion(ui, editor, tools.manner);
    });
    ui.separator();
    let of_aids = aids(ui, editor, tools);
    ui.separator();
    heading(ui, "A drag on the shape");
    for (choice, label, help) in [
        (None, "moves the camera", "Only control points can be dragged"),
        (
            Some(PullBy::Parameters),
            "pulls it by parameters",
            "The shape follows as far as its shape parameters allow",
        ),
        (
            Some(PullBy::Points),
            "pulls it by control points",
            "The nearby control points move so that the shape follows",
        ),
    ] {
        ui.radio_value(&mut tools.pull_by, choice, label).on_hover_text(help);
    }
    of_sketch.flatten().or(of_buttons).or(of_aids)
}

fn button_row(ui: &mut Ui, app: &App, title: &str, buttons: &[(String, Action)]) -> Option<Action> {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        (!title.is_empty()).then(|| ui.small(title));
        buttons.iter().fold(None, |clicked, (text, action)| {
            action_button(ui, app, *action, Button::new(text).small())
                .then_some(*action)
                .or(clicked)
        })
    });
    row.inner
}

fn selection_buttons(ui: &mut Ui, app: &App) -> Option<Action> {
    let add = |direction| Action::Model(Command::AddRow(direction));
    let (mut selecting, mut changing) = (vec![("Object".into(), Action::SelectAll)], Vec::new());
    if app.editor.shape().is_some_and(|shape| shape.v().is_some()) {
        selecting.push(("Row".into(), Action::SelectAlong(Direction::V)));
        selecting.push(("Column".into(), Action::SelectAlong(Direction::U)));
        changing
            .extend([("+ Row".into(), add(Direction::U)), ("+ Column".into(), add(Direction::V))]);
    } else {
        changing.push(("+ Point".into(), add(Direction::U)));
    }
    changing.push(("Delete".into(), Action::Model(Command::Delete)));
    let selects = button_row(ui, app, "Select", &selecting);
    let has_points = !app.editor.selection.points().is_empty();
    ui.add_enabled_ui(has_points, |ui| button_row(ui, app, "", &changing)).inner.or(selects)
}

/// Amounts to type, by which the selection moves about its middle.
fn typed_motion(ui: &mut Ui, editor: &mut Editor, manner: Manner) {
    let id = ui.scope_id().with(("amounts", manner as u8));
    let mut amounts = ui.data(|data| data.get_temp(id)).unwrap_or(manner.neutral());
    let (step, meaning) = match manner {
        Manner::Move => (0.01, "The distance along"),
        Manner::Rotate => (1.0, "The degrees about"),
        Manner::Scale => (0.01, "The factor along"),
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (amount, name) in amounts.as_mut().iter_mut().zip(NAMES) {
            NumberField::new(&format!("{meaning} {name}"), step).width(NARROW).edit(ui, amount);
        }
        if ui
            .small_button("Apply")
            .on_hover_text("Change the selected points by these amounts")
            .clicked()
            && let Some(bounds) = editor.selection.bounds(&editor.document)
        {
            Grip::new(editor, bounds.center())
                .apply(editor, manner.motion(bounds.center(), amounts));
        }
    });
    ui.data_mut(|data| data.insert_temp::<DVec3>(id, amounts));
}

/// A row of choices among the three axes and none. Returns whether the choice has changed.
fn axis_choice(ui: &mut Ui, [label, none, help]: [&str; 3], choice: &mut Option<usize>) -> bool {
    let before = *choice;
    ui.horizontal(|ui| {
        ui.label(label);
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(choice, None, none).on_hover_text(help);
        for (axis, name) in NAMES.into_iter().enumerate() {
            ui.selectable_value(choice, Some(axis), RichText::new(name).color(theme::AXES[axis]))
                .on_hover_text(help);
        }
    });
    *choice != before
}

fn aids(ui: &mut Ui, editor: &mut Editor, tools: &mut Tools) -> Option<Action> {
    let help = "Dragged points move across the view, or along one axis. Keys: X, Y and Z";
    axis_choice(ui, ["Drag along", "view", help], &mut tools.locked_axis);
    ui.horizontal(|ui| {
        ui.checkbox(&mut tools.grid.snaps, "Snap to a grid")
            .on_hover_text(format!("{}. Key: S", Action::Snap.help()));
        let mut step = tools.grid.step.unwrap_or(0.0);
        let field = NumberField::new("The step of the grid. At 0 it follows the zoom", 0.01)
            .within(0.0..=MAX_MAGNITUDE);
        if field.standing_in(tools.grid.step.is_none().then_some("auto")).edit(ui, &mut step) {
            tools.grid.step = Some(step).filter(|&step| step >= MAX_MAGNITUDE.recip());
        }
    });
    ui.checkbox(&mut editor.habits.splits_coincident, "Split coincident points")
        .on_hover_text("Otherwise the points of a pole, or of a shared edge, move together");
    let mut axis = editor.habits.mirror.map(|mirror| mirror.axis);
    if axis_choice(
        ui,
        ["Mirror in", "none", "Repeat each edit on the other side of a plane"],
        &mut axis,
    ) {
        editor.habits.mirror = axis.map(|axis| {
            editor.shape().map_or(Mirror { axis, at: 0.0 }, |shape| Mirror::suiting(shape, axis))
        });
    }
    let mirror = editor.habits.mirror.as_mut()?;
    let row = ui.horizontal(|ui| {
        ui.label(format!("at {} =", NAMES[mirror.axis]));
        NumberField::new("Where the mirror's plane is", 0.01)
            .width(NARROW)
            .edit(ui, &mut mirror.at);
        ui.small_button("Make it so").on_hover_text(Command::Symmetrize.help()).clicked()
    });
    row.inner.then_some(Action::Model(Command::Symmetrize))
}

fn point_fields(ui: &mut Ui, editor: &mut Editor, handle: Handle) {
    const WIDE: f32 = 130.0;

    let shape = handle.shape(&editor.document);
    let (net, [row, column]) = (shape.net(), handle.place(&editor.document));
    ui.weak(shape.v().map_or(format!("points[{row}]"), |_| format!("points[{row}][{column}]")));
    let (start, mut weight) = (net.points()[handle.index], net.weight(handle.index));
    let (mut position, step) = (start, 1e-3 * net.bounds().diagonal().max(1e-20));
    let mut is_weighted = false;
    Grid::new("point").show(ui, |ui| {
        for (axis, name) in NAMES.into_iter().enumerate() {
            ui.colored_label(theme::AXES[axis], name);
            NumberField::new(&format!("The point's {name} coordinate"), step)
                .width(WIDE)
                .edit(ui, &mut position[axis]);
            ui.end_row();
        }
        ui.label("weight");
        is_weighted = NumberField::new("A heavier point pulls the shape nearer", 0.01)
            .width(WIDE)
            .edit(ui, &mut weight);
    });
    if is_weighted {
        let image =
            editor.habits.mirror.map(|mirror| mirror.image(start)).filter(|&image| image != start);
        let is_set = |index: usize| {
            index == handle.index
                || image.is_some_and(|image| image.distance(net.points()[index]) <= net.closeness())
        };
        let weight_of = |index| if is_set(index) { weight } else { net.weight(index) };
        let weights: Vec<_> = (0..net.points().len()).map(weight_of).collect();
        let outcome = editor.document.edit_object(handle.object, |object| {
            object.edit_controls(|controls| controls[handle.control].set_weights(weights))
        });
        editor.report(outcome);
    } else if position != start {
        Grip::new(editor, start).apply(editor, DAffine3::from_translation(position - start));
    }
}
