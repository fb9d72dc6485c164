//! The top of the shape's panel: a hint for newcomers, and the sliders of the selected object.

use egui::{ComboBox, RichText, ScrollArea, Ui};

use super::heading;
use super::parameter::parameter_rows;
use super::varying::varying_row;
use crate::render::Highlight;
use crate::viewer::document::editor::Editor;
use crate::viewer::theme;
use crate::{Axis, Direction, Parameter};

/// Says what this program is, and what to try. Returns whether the user has closed it.
pub(super) fn hint(ui: &mut Ui, editor: &Editor) -> bool {
    let first = Direction::BOTH
        .into_iter()
        .find_map(|direction| editor.axis(direction)?.parameters().next());
    let Some(Parameter { symbol, .. }) = first else { return false };
    let text = format!(
        "sinuate shows splines with shape parameters. Drag {symbol} below: the shape changes, and its \
         control points stay where they are."
    );
    let frame = egui::Frame::new().fill(theme::HINT).corner_radius(4).inner_margin(6);
    let row = frame.show(ui, |ui| {
        let close =
            |ui: &mut Ui| ui.small_button("×").on_hover_text("Close this hint for good").clicked();
        let (_, is_closed) =
            egui::Sides::new().shrink_left().wrap().show(ui, |ui| ui.label(text), close);
        is_closed
    });
    row.inner
}

/// Returns the part of the shape that the slider under the pointer moves.
pub(super) fn sliders(ui: &mut Ui, editor: &mut Editor) -> Option<Highlight> {
    ui.horizontal(|ui| {
        heading(ui, "Shape parameters");
        object_choice(ui, editor);
    });
    control_choice(ui, editor);
    let with_parameters = |direction| {
        Some((
            direction,
            editor.axis(direction).filter(|axis| !axis.family().parameters().is_empty())?.clone(),
        ))
    };
    let axes: Vec<_> = Direction::BOTH.into_iter().filter_map(with_parameters).collect();
    if axes.is_empty() {
        ui.weak("This family has none. Choose another family below to get sliders.");
    }
    let mut highlight = None;
    for (direction, axis) in axes {
        if editor.axis(Direction::V).is_some() {
            ui.label(RichText::new(format!("Along {direction}")).small().weak())
                .on_hover_text("A surface has two directions, u and v, and each has its own basis");
        }
        highlight = ui
            .push_id(("sliders", direction), |ui| axis_rows(ui, editor, direction, &axis))
            .inner
            .or(highlight);
    }
    if editor.document.scene().objects.len() > 1 {
        ui.checkbox(&mut editor.habits.edits_all, "Change all objects of the same family")
            .on_hover_text("Patches that meet stay joined only if they change together");
    }
    highlight
}

fn axis_rows(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
) -> Option<Highlight> {
    let mut highlight = None;
    for parameter in axis.family().parameters() {
        if !parameter.is_optional || option_box(ui, editor, direction, axis, parameter) {
            let rows = |ui: &mut Ui| parameter_rows(ui, editor, direction, axis, parameter);
            highlight = ui.push_id(&parameter.name, rows).inner.or(highlight);
        }
    }
    if axis.family().takes_formulas() {
        ui.push_id("varying", |ui| varying_row(ui, editor, direction, axis));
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
    let check_box = ui.checkbox(&mut is_set, format!("Use {}", parameter.name));
    if check_box
        .on_hover_text("With this parameter, the shape passes through its control points")
        .changed()
    {
        editor.animation = None;
        editor.set_axis(direction, |axis| {
            let mut spec = axis.spec().clone().with(&parameter.name, parameter.default);
            spec.parameters.retain(|name, _| is_set || *name != parameter.name);
            spec
        });
    }
    was_set && is_set
}

/// Names the object that the sliders belong to, if the scene has several.
fn object_choice(ui: &mut Ui, editor: &mut Editor) {
    let (objects, selected, mut choice) =
        (&editor.document.scene().objects, editor.selected(), None);
    if objects.len() < 2 {
        return;
    }
    let list = ComboBox::from_id_salt("object").selected_text(&objects[selected].name);
    let shown =
        list.width(ui.available_width()).height(f32::INFINITY).truncate().show_ui(ui, |ui| {
            let area = ScrollArea::vertical()
                .max_height(super::room_for_list(ui))
                .min_scrolled_height(super::room_for_list(ui));
            area.show_rows(ui, ui.spacing().interact_size.y + 2.0, objects.len(), |ui, indices| {
                for index in indices {
                    choice = ui
                        .selectable_label(index == selected, &objects[index].name)
                        .clicked()
                        .then_some(index)
                        .or(choice);
                }
            });
        });
    shown.response.on_hover_text(
        "The object that these sliders change. A click in the picture also chooses one",
    );
    if let Some(index) = choice {
        editor.select(index);
        editor.selection.set([]);
    }
}

/// Chooses among the curves that a surface is made from.
fn control_choice(ui: &mut Ui, editor: &mut Editor) {
    let Some((construction, count)) = editor
        .object()
        .and_then(|object| Some((object.construction()?.clone(), object.controls().len())))
    else {
        return;
    };
    if count > 1 {
        ui.horizontal_wrapped(|ui| {
            for index in 0..count {
                let button =
                    ui.selectable_label(editor.control() == index, construction.role(index));
                if button.on_hover_text("Show the sliders and the basis of this curve").clicked() {
                    editor.select_control(editor.selected(), index);
                }
            }
        });
    }
    if construction.has_sections() {
        ui.checkbox(&mut editor.habits.edits_one_section, "Sliders change this section alone")
            .on_hover_text("Otherwise they change all sections that have the same basis");
    }
}
