//! The left panel: an object's axes, laid out from the descriptions of their families.

use egui::{ComboBox, Ui};

use super::heading;
use crate::scene::Keyword;
use crate::viewer::app::App;
use crate::{Axis, Direction, Ends, Family, Parameter};

impl App {
    pub fn shape_panel(&mut self, ui: &mut Ui) {
        self.object_choice(ui);
        for direction in Direction::BOTH {
            let Some(axis) = self.document.shape(self.object).axis(direction).cloned() else {
                continue;
            };
            ui.separator();
            ui.push_id(direction, |ui| {
                self.family_choice(ui, direction, &axis);
                for parameter in axis.family().parameters() {
                    if parameter.is_optional && !self.option_box(ui, direction, &axis, parameter) {
                        continue;
                    }
                    ui.push_id(&parameter.name, |ui| {
                        self.parameter_rows(ui, direction, &axis, parameter);
                    });
                }
                if axis.family().takes_formulas() {
                    ui.push_id("varying", |ui| self.varying_row(ui, direction, &axis));
                }
                self.basis_plot(ui, direction, &axis);
                if let Some(definition) = axis.family().definition() {
                    let header = egui::CollapsingHeader::new("Formulas")
                        .default_open(direction == Direction::U);
                    header.show_unindented(ui, |ui| self.definition_editor(ui, definition));
                }
            });
        }
    }

    /// Sets or removes an optional parameter. Returns whether it stays set.
    fn option_box(
        &mut self,
        ui: &mut Ui,
        direction: Direction,
        axis: &Axis,
        parameter: &Parameter,
    ) -> bool {
        let was_set = axis.spec().parameters.contains_key(&parameter.name);
        let mut is_set = was_set;
        if ui.checkbox(&mut is_set, format!("Use {}", parameter.name)).changed() {
            self.animation = None;
            self.set_axis(direction, |axis| {
                let mut spec = axis.spec().clone().with(&parameter.name, parameter.default);
                spec.parameters.retain(|name, _| is_set || *name != parameter.name);
                spec
            });
        }
        was_set && is_set
    }

    fn object_choice(&mut self, ui: &mut Ui) {
        let (objects, mut chosen) = (&self.document.scene().objects, self.object);
        if objects.len() == 1 {
            ui.add(egui::Label::new(egui::RichText::new(&objects[0].name).heading()).truncate());
            return;
        }
        let list = ComboBox::from_id_salt("object").width(ui.available_width()).truncate();
        list.show_index(ui, &mut chosen, objects.len(), |index| &objects[index].name);
        ui.checkbox(&mut self.edits_all, "Change all objects of the same family");
        self.select(chosen);
    }

    fn family_choice(&mut self, ui: &mut Ui, direction: Direction, axis: &Axis) {
        let (mut family, mut ends) = (axis.family().clone(), axis.spec().ends);
        let own = &self.document.scene().families;
        ui.horizontal(|ui| {
            heading(ui, &format!("Axis {direction}"));
            let width = ui.available_width() - 96.0;
            ComboBox::from_id_salt("family")
                .selected_text(family.name())
                .width(width)
                .truncate()
                .show_ui(ui, |ui| {
                    for choice in Family::built_in().iter().chain(own) {
                        let is_current = choice.name() == family.name();
                        if ui
                            .selectable_label(is_current, choice.name())
                            .on_hover_text(choice.summary())
                            .clicked()
                            && !is_current
                        {
                            family = choice.clone();
                        }
                    }
                    if ui.selectable_label(false, "new, from formulas…").clicked() {
                        let mut names = (1..).map(|number| format!("my-basis-{number}"));
                        let name = names.find(|name| own.iter().all(|it| it.name() != name));
                        family = name
                            .and_then(|name| super::formula::template(&name))
                            .unwrap_or(family.clone());
                    }
                });
            ComboBox::from_id_salt("ends").selected_text(ends.word()).width(88.0).show_ui(
                ui,
                |ui| {
                    for &(choice, word) in Ends::WORDS {
                        ui.selectable_value(&mut ends, choice, word);
                    }
                },
            );
        });
        ui.label(egui::RichText::new(family.summary()).small().weak());
        if let Some(mut degree) = axis.family().degree() {
            let most = if axis.is_closed() { Family::MAX_DEGREE } else { axis.point_count() - 1 };
            let slider =
                egui::Slider::new(&mut degree, 1..=most.min(Family::MAX_DEGREE)).text("degree");
            if ui.add(slider).changed() {
                family = Family::bspline(degree).unwrap_or(family);
            }
        }
        if family != *axis.family() {
            self.animation = None;
            if family.definition().is_some() {
                let outcome = self.document.define(&family);
                self.report(outcome);
            }
            // A B-spline takes the degree that the knots and points allow.
            let is_new_bspline = family.degree().is_some() && axis.family().degree().is_none();
            self.set_axis(direction, |axis| {
                if is_new_bspline {
                    axis.with_family(axis.plain_spec().family)
                } else {
                    axis.with_family(family.clone())
                }
            });
        } else if ends != axis.spec().ends {
            self.set_axis(direction, |axis| axis.with_ends(ends));
        }
    }
}
