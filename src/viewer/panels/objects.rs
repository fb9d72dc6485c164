//! The list of objects: to select, hide, colour, rename, copy and delete them.

use egui::{Align, Button, Id, ScrollArea, Ui};

use super::fields::{self, Typed};
use super::{action_button, heading};
use crate::viewer::action::Action;
use crate::viewer::app::App;
use crate::viewer::document::command::Command;
use crate::viewer::document::editor::Editor;
use crate::viewer::theme;
use crate::{Color, ShapeError};

#[derive(Default)]
pub(super) struct ObjectList {
    /// The object whose name is being typed.
    renamed: Option<usize>,
    /// The object that the list was last scrolled to.
    followed: usize,
}

impl ObjectList {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) -> Option<Action> {
        let (count, selected) = (editor.document.scene().objects.len(), editor.selected());
        if count == 0 {
            ui.weak("The scene is empty.");
            return None;
        }
        let buttons = ui.add_enabled_ui(editor.is_picked, |ui| {
            ui.horizontal(|ui| self.buttons(ui, editor)).inner
        });
        buttons.response.on_disabled_hover_text("Click an object first, to select it");
        let height = ui.spacing().interact_size.y + 2.0;
        let mut area = ScrollArea::vertical().id_salt("objects").auto_shrink([false, true]);
        if std::mem::replace(&mut self.followed, selected) != selected {
            let pitch = height + ui.spacing().item_spacing.y;
            area = area.vertical_scroll_offset(selected.saturating_sub(2) as f32 * pitch);
        }
        area.show_rows(ui, height, count, |ui, indices| {
            for index in indices {
                ui.push_id(index, |ui| ui.horizontal(|ui| self.row(ui, editor, index)));
            }
        });
        buttons.inner.map(Action::Model)
    }

    fn buttons(&mut self, ui: &mut Ui, editor: &mut Editor) -> Option<Command> {
        ui.spacing_mut().item_spacing.x = 3.0;
        if ui
            .small_button("Rename")
            .on_hover_text("Type a new name for the selected object")
            .clicked()
        {
            self.start_renaming(ui, editor.selected());
            // The row must be in sight to take the typing.
            self.followed = usize::MAX;
        }
        let duplicates =
            ui.small_button("Duplicate").on_hover_text(Command::Duplicate.help()).clicked();
        let deletes =
            ui.small_button("Delete").on_hover_text("Delete the selected objects").clicked();
        if deletes {
            editor.selection.set([]);
        }
        duplicates.then_some(Command::Duplicate).or(deletes.then_some(Command::Delete))
    }

    fn start_renaming(&mut self, ui: &Ui, index: usize) {
        self.renamed = Some(index);
        ui.memory_mut(|memory| memory.request_focus(name_field()));
    }

    fn row(&mut self, ui: &mut Ui, editor: &mut Editor, index: usize) {
        look_buttons(ui, editor, index);
        let name = editor.document.scene().objects[index].name.clone();
        if self.renamed == Some(index) {
            match fields::typed(
                ui,
                name_field(),
                ui.available_rect_before_wrap(),
                Align::Min,
                &name,
            ) {
                Typed::GoesOn(_) => return,
                Typed::Done(text) => editor.rename(index, &text),
                Typed::Idle => {}
            }
            self.renamed = None;
        }
        let is_marked = editor.is_picked && editor.chosen().contains(&index);
        let label = ui.add(Button::selectable(is_marked, &name).truncate());
        let label = label.on_hover_text("Select this object. With Shift, add it to the selection");
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        if label.double_clicked() && is_marked && !adds {
            self.start_renaming(ui, index);
        } else if label.clicked() {
            if adds {
                editor.toggle(index);
            } else {
                editor.select(index);
            }
            editor.selection.set([]);
            self.followed = editor.selected();
        }
    }
}

fn name_field() -> Id {
    Id::unique("the name of an object")
}

/// The check box that shows an object, and its colour.
fn look_buttons(ui: &mut Ui, editor: &mut Editor, index: usize) {
    let scene = editor.document.scene();
    let (mut is_shown, Color([red, green, blue, alpha])) =
        (!scene.objects[index].is_hidden, scene.color_of(index));
    let mut color = [red, green, blue];
    ui.spacing_mut().interact_size.x = 24.0;
    let is_toggled = ui.checkbox(&mut is_shown, "").on_hover_text("Show or hide").changed();
    ui.color_edit_button_srgb(&mut color).on_hover_text("Choose its colour");
    let is_painted = color != [red, green, blue];
    if is_toggled || is_painted {
        let outcome = editor.document.edit_object(index, |object| {
            object.is_hidden = !is_shown;
            if is_painted {
                object.color = Some(Color([color[0], color[1], color[2], alpha]));
            }
            Ok::<_, ShapeError>(())
        });
        editor.selection.follow(&editor.document);
        editor.report(outcome);
    }
}

/// What an empty scene shows in the place of its sliders.
pub(super) fn start_page(ui: &mut Ui, app: &App) -> Option<Action> {
    heading(ui, "An empty scene");
    ui.colored_label(theme::FAINT, "Draw a curve, or start from a shape.");
    let buttons = ui.vertical_centered_justified(|ui| {
        let mut actions = Action::add_menu();
        actions.retain(|&action| action_button(ui, app, action, Button::new(action.label())));
        actions.pop()
    });
    buttons.inner
}
