//! The basis of each axis of the selected object: its family, ends, degree and knots.

use egui::{Button, ComboBox, RichText, Ui};

use super::basis::basis_plot;
use super::{formulas, heading, room_for_list};
use crate::scene::Keyword;
use crate::viewer::document::command;
use crate::viewer::document::editor::Editor;
use crate::{Axis, Direction, Ends, Family};

pub(super) fn basis_panels(ui: &mut Ui, editor: &mut Editor) {
    for direction in Direction::BOTH {
        let Some(axis) = editor.axis(direction).cloned() else { continue };
        ui.separator();
        ui.push_id(("basis", direction), |ui| basis_panel(ui, editor, direction, &axis));
    }
    ui.separator();
    ui.checkbox(&mut editor.habits.keeps_shape, "Keep the shape when the family changes").on_hover_text(
        "The control points then move to fit the old shape. Otherwise they stay, and the shape changes",
    );
}

fn basis_panel(ui: &mut Ui, editor: &mut Editor, direction: Direction, axis: &Axis) {
    let is_surface = editor.axis(Direction::V).is_some();
    let ends = ui.horizontal(|ui| {
        heading(ui, &if is_surface { format!("Basis along {direction}") } else { "Basis".into() });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ends_choice(ui, axis.spec().ends)
        })
        .inner
    });
    let choice = family_choice(ui, &editor.document.scene().families, axis.family());
    let family = match choice {
        Some(Choice::Family(family)) => Some(family),
        Some(Choice::New) => {
            formulas::start_family(editor, direction);
            None
        }
        None => None,
    };
    let can_refit = editor.habits.keeps_shape
        && editor.shape().is_some_and(|shape| shape.axis(direction).is_some());
    match (degree_choice(ui, axis, can_refit).or(family), ends.inner) {
        (Some(family), _) if can_refit => command::refit_to(editor, direction, &family),
        (Some(family), _) => {
            editor.change_basis(direction, |axis| axis.with_family(family.clone()));
        }
        (None, Some(ends)) => editor.change_basis(direction, |axis| axis.with_ends(ends)),
        (None, None) => {}
    }
    basis_plot(ui, editor, direction, axis);
    if formulas::is_own(axis.family()) {
        let is_open = editor.edited_formulas == Some(direction);
        let button = ui.add(Button::new("Edit the formulas").selected(is_open));
        if button.on_hover_text("Change the basis functions themselves").clicked() {
            editor.edited_formulas = (!is_open).then_some(direction);
        }
    }
}

/// A label and a tooltip.
fn ends_words(ends: Ends) -> [&'static str; 2] {
    match ends {
        Ends::Clamped => ["Pinned ends", "The shape starts and stops at its outer control points"],
        Ends::Closed => ["Closed loop", "The shape runs round and joins itself smoothly"],
        Ends::Free => ["Loose ends", "The shape stops short of its outer control points"],
    }
}

/// Returns other ends, if the user has chosen them.
fn ends_choice(ui: &mut Ui, current: Ends) -> Option<Ends> {
    let (mut chosen, [label, help]) = (current, ends_words(current));
    let list = ComboBox::from_id_salt("ends").selected_text(label).show_ui(ui, |ui| {
        for &(ends, word) in Ends::WORDS {
            let [label, help] = ends_words(ends);
            ui.selectable_value(&mut chosen, ends, label)
                .on_hover_text(format!("{help}. Scene files call this `{word}`"));
        }
    });
    list.response.on_hover_text(help);
    (chosen != current).then_some(chosen)
}

enum Choice {
    Family(Family),
    New,
}

/// The scene's own families come first, and hide their namesakes.
fn family_choice(ui: &mut Ui, own: &[Family], current: &Family) -> Option<Choice> {
    let help = |family: &Family| match family.summary() {
        "" => "A family that this scene defines".into(),
        summary => format!("{summary}. Scene files call it `{}`", family.name()),
    };
    let mut choice = None;
    let list =
        ComboBox::from_id_salt("family").selected_text(current.title()).height(room_for_list(ui));
    let shown = list.width(ui.available_width()).truncate().show_ui(ui, |ui| {
        let new = ui.selectable_label(false, "New, from formulas…");
        choice = new
            .on_hover_text("Type a basis of your own, starting from this one")
            .clicked()
            .then_some(Choice::New);
        let is_hidden = |family: &&Family| {
            own.iter().any(|other| other.name().eq_ignore_ascii_case(family.name()))
        };
        let known = [Family::built_in(), Family::catalogue()]
            .map(|group| group.iter().filter(|family| !is_hidden(family)).collect());
        for group in [own.iter().collect::<Vec<_>>()]
            .into_iter()
            .chain(known)
            .filter(|group| !group.is_empty())
        {
            ui.separator();
            for family in group {
                let is_current = family.is_like(current);
                if ui
                    .selectable_label(is_current, family.title())
                    .on_hover_text(help(family))
                    .clicked()
                    && !is_current
                {
                    // The same number of points a span is the likeliest to suit the net and the knots.
                    choice = Some(Choice::Family(family.near_degree(current.taps() - 1)));
                }
            }
        }
    });
    shown.response.on_hover_text(format!("The family of the basis functions. {}", help(current)));
    let authors = current.summary().rsplit_once(" (").and_then(|(_, rest)| rest.split(')').next());
    authors.map(|authors| ui.label(RichText::new(format!("By {authors}")).small().weak()));
    choice
}

/// Returns the family at another degree, if the user has chosen one.
fn degree_choice(ui: &mut Ui, axis: &Axis, can_refit: bool) -> Option<Family> {
    let (current, [low, high]) = axis.family().degree().zip(axis.family().degrees())?;
    let most = if axis.is_closed() || can_refit { high } else { high.min(axis.point_count() - 1) };
    let mut chosen = current;
    let list = ComboBox::from_id_salt("degree").selected_text(format!("Degree {current}"));
    let shown = list.height(room_for_list(ui)).show_ui(ui, |ui| {
        (low..=most).for_each(|degree| {
            drop(ui.selectable_value(&mut chosen, degree, format!("Degree {degree}")));
        });
    });
    shown.response.on_hover_text(
        "A higher degree gives a smoother shape, which follows its control points less closely",
    );
    (chosen != current).then(|| axis.family().near_degree(chosen))
}
