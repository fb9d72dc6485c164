//! The editor of a scene's own families. What is typed takes effect as soon as it is sound.

mod checker;
mod draft;
mod fields;
#[cfg(test)]
mod tests;

use egui::{Panel, RichText, ScrollArea, Ui};

use self::checker::Checker;
use self::draft::{Draft, Fault};
use super::editor::Editor;
use super::theme;
use crate::{Axis, Direction, Family};

#[derive(Default)]
pub(super) struct FormulaEditor {
    draft: Option<Draft>,
    checker: Checker,
}

/// Whether a family's formulas are the user's to change.
pub(super) fn is_own(family: &Family) -> bool {
    family.definition().is_some() && !Family::known().any(|known| known.is_like(family))
}

/// Gives the selected axis, and those that are edited with it, a new family with the same weights.
pub(super) fn start_family(editor: &mut Editor, direction: Direction) {
    let scene = editor.document.scene();
    let Some(old) = editor.axis(direction).map(|it| it.family().clone()) else { return };
    // One patch's u may run along another's v, and they must keep the same basis.
    let is_patchwork = editor.habits.edits_all && scene.objects.len() > 1;
    let is_chosen =
        |&(other, axis): &(_, &Axis)| (other == direction || is_patchwork) && *axis.family() == old;
    let axes_of = |index: usize| {
        let (object, control) = (&scene.objects[index], editor.control());
        Direction::BOTH
            .into_iter()
            .filter_map(move |it| Some((it, object.live_axis(control, it)?)))
            .filter(is_chosen)
    };
    let directions: Vec<_> = axes_of(editor.selected()).map(|it| it.0).collect();
    let axes: Vec<_> = editor.edited_objects().flat_map(axes_of).map(|it| it.1).collect();
    let mut names = (1..).map(|number| format!("my-basis-{number}"));
    let name =
        names.find(|name| scene.families.iter().all(|it| it.name() != name)).unwrap_or_default();
    let Some((family, is_same)) = Family::restating(&name, &axes) else { return };

    let outcome = editor.document.define(&family);
    directions.into_iter().for_each(|it| editor.set_axis(it, |axis| axis.carried_to(&family)));
    editor.report(outcome);
    editor.edited_formulas = Some(direction);
    if !is_same {
        editor.announce(format!(
            "This {old} has no form in formulas, so {name} starts as the B-spline on its knots"
        ));
    }
}

impl FormulaEditor {
    /// A panel beneath the picture, if the editor is open on a family of the user's own.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let axis = editor.edited_formulas.and_then(|it| editor.axis(it));
        let Some(axis) = axis.filter(|it| is_own(it.family())).cloned() else { return };
        let Some(definition) = axis.family().definition() else { return };
        // Something else, such as undo, may have changed the scene.
        self.draft.take_if(|draft| draft.base != *definition);
        let draft = self.draft.get_or_insert_with(|| Draft::new(axis.family(), definition));

        let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(8);
        let panel = Panel::bottom("formulas")
            .frame(frame)
            .resizable(true)
            .default_size(330.0)
            .min_size(140.0);
        panel.show(ui, |ui| {
            let mut is_changed = false;
            ui.horizontal_wrapped(|ui| {
                if ui.button("Close").clicked() {
                    editor.edited_formulas = None;
                }
                ui.heading(RichText::new(&definition.name).color(theme::ACCENT));
                is_changed = fields::header(ui, draft);
            });
            let width = ui.available_width() / 3.0;
            Panel::right("verdicts").resizable(false).exact_size(width).show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| verdicts(ui, &mut self.checker, draft, &axis));
            });
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                is_changed |= fields::functions(ui, draft)
                    | fields::definitions(ui, draft)
                    | fields::parameters(ui, draft);
            });
            if is_changed {
                editor.animation = None;
                draft.apply(&mut editor.document);
                ui.ctx().request_repaint();
            }
        });
    }
}

/// Those of the draft, even if its weights do not sum to 1.
fn verdicts(ui: &mut Ui, checker: &mut Checker, draft: &Draft, axis: &Axis) {
    if let Some(fault) = &draft.fault {
        let message = match fault {
            Fault::Elsewhere(message) => message,
            Fault::InFormula(error) if draft.interval.contains(&error.text) => &error.message,
            Fault::InFormula(_) => "The shape keeps the last sound formulas.",
        };
        ui.colored_label(theme::ERROR, message);
    }
    let Some(family) = &draft.family else { return };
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
