//! The tree of an assembly's parts.

use std::collections::HashSet;

use egui::{Button, Label, ScrollArea, Sense, Ui};

use super::heading;
use crate::scene::Assembly;
use crate::viewer::document::editor::Editor;
use crate::viewer::picture::navigator::Navigator;

/// What a user asks of an instance.
#[derive(Clone, Copy)]
pub(in crate::viewer) enum PartAction {
    Toggle(usize),
    Isolate(usize),
    Frame(usize),
    ShowAll,
}

impl PartAction {
    pub fn perform(self, editor: &mut Editor, navigator: &mut Navigator) {
        let assembly = &editor.document.scene().assembly;
        let below =
            |top: usize| assembly.inherit(false, |is_below, index, _| is_below || index == top);
        let mut hidden: Vec<_> =
            assembly.instances.iter().map(|instance| instance.is_hidden).collect();
        match self {
            Self::Toggle(index) => hidden[index] ^= true,
            Self::ShowAll => {
                hidden.fill(false);
                show_all_objects(editor);
            }
            Self::Isolate(index) => {
                hidden = below(index).into_iter().map(|is_below| !is_below).collect();
                let above =
                    std::iter::successors(Some(index), |&child| assembly.instances[child].parent);
                above.for_each(|ancestor| hidden[ancestor] = false);
            }
            Self::Frame(index) => {
                let is_below = below(index);
                return navigator
                    .frame(editor.document.scene().placed_bounds(|instance| is_below[instance]));
            }
        }
        editor.document.hide(&hidden);
    }
}

fn show_all_objects(editor: &mut Editor) {
    let Ok(()) = editor.document.edit_scene(|scene| {
        scene.objects.iter_mut().for_each(|object| object.is_hidden = false);
        Ok::<_, std::convert::Infallible>(())
    });
}

#[derive(Default)]
pub(in crate::viewer) struct PartTree {
    /// The groups below the top that the user has opened, and those at the top that they have closed.
    toggled: HashSet<usize>,
}

impl PartTree {
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor) -> Option<PartAction> {
        /// The tree scrolls beyond this, so that the face's panel stays in sight.
        const HEIGHT: f32 = 200.0;

        let assembly = Some(&editor.document.scene().assembly)
            .filter(|assembly| assembly.instances.len() > 1)?;
        let mut action = None;
        ui.horizontal(|ui| {
            heading(ui, "Parts");
            let is_any_hidden = editor.document.scene().hides_anything();
            action = ui
                .add_enabled(is_any_hidden, Button::new("Show all").small())
                .on_hover_text("Show every part and face again")
                .on_disabled_hover_text("Nothing is hidden")
                .clicked()
                .then_some(PartAction::ShowAll);
        });
        let rows = self.rows(assembly);
        let area =
            ScrollArea::vertical().id_salt("parts").max_height(HEIGHT).auto_shrink([false, true]);
        area.show_rows(ui, ui.spacing().interact_size.y, rows.len(), |ui, range| {
            for &row in &rows[range] {
                action = ui
                    .push_id(row.index, |ui| ui.horizontal(|ui| self.row(ui, assembly, row)).inner)
                    .inner
                    .or(action);
            }
        });
        ui.separator();
        action
    }

    fn is_open(&self, index: usize, depth: usize) -> bool {
        (depth == 0) != self.toggled.contains(&index)
    }

    /// The instances that are not in a closed group, each below its parent.
    fn rows(&self, assembly: &Assembly) -> Vec<Row> {
        let (mut children, mut open) = (vec![Vec::new(); assembly.instances.len()], Vec::new());
        for (index, instance) in assembly.instances.iter().enumerate().rev() {
            instance.parent.map_or(&mut open, |parent| &mut children[parent]).push(index);
        }
        let (depths, mut rows) = (
            assembly
                .inherit(0, |above, _, instance| above + usize::from(instance.parent.is_some())),
            Vec::new(),
        );
        while let Some(index) = open.pop() {
            rows.push(Row { index, depth: depths[index], is_group: !children[index].is_empty() });
            open.extend(children[index].iter().filter(|_| self.is_open(index, depths[index])));
        }
        rows
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        assembly: &Assembly,
        Row { index, depth, is_group }: Row,
    ) -> Option<PartAction> {
        let (instance, mut action) = (&assembly.instances[index], None);
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.add_space(10.0 * depth.min(8) as f32);
        let (_, arrow) = ui.allocate_exact_size(egui::Vec2::splat(12.0), Sense::click());
        if is_group {
            egui::collapsing_header::paint_default_icon(
                ui,
                self.is_open(index, depth).into(),
                &arrow,
            );
            arrow.clone().on_hover_text("List the parts within this one");
        }
        if arrow.clicked() && !self.toggled.remove(&index) {
            self.toggled.insert(index);
        }
        if ui.checkbox(&mut !instance.is_hidden, "").on_hover_text("Show or hide").changed() {
            action = Some(PartAction::Toggle(index));
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for (label, help, choice) in [
                ("frame", "Move the camera to this part", PartAction::Frame(index)),
                ("isolate", "Hide all other parts", PartAction::Isolate(index)),
            ] {
                action = ui
                    .small_button(label)
                    .on_hover_text(help)
                    .clicked()
                    .then_some(choice)
                    .or(action);
            }
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.add(Label::new(instance.own_name()).truncate())
            });
        });
        action
    }
}

#[derive(Clone, Copy)]
struct Row {
    index: usize,
    depth: usize,
    is_group: bool,
}
