//! The list of objects: to select, hide, colour and rename them.

use egui::{Button, Key, ScrollArea, TextEdit, Ui};

use super::heading;
use crate::viewer::action::Action;
use crate::viewer::command::Command;
use crate::viewer::editor::Editor;
use crate::viewer::theme;
use crate::{Color, ShapeError};

#[derive(Default)]
pub(in crate::viewer) struct ObjectList {
    /// The object whose name is being typed, and that text.
    renaming: Option<(usize, String)>,
    /// The object that the list was last scrolled to.
    followed: usize,
}

impl ObjectList {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) -> Option<Action> {
        /// The list scrolls beyond this many, so that the sliders stay in sight.
        const ROWS: f32 = 5.5;

        let count = editor.document.scene().objects.len();
        if count == 0 {
            return start_page(ui);
        }
        let (height, selected) = (ui.spacing().interact_size.y + 2.0, editor.selected());
        let pitch = height + ui.spacing().item_spacing.y;
        let mut area = ScrollArea::vertical()
            .id_salt("objects")
            .max_height(ROWS * pitch)
            .auto_shrink([false, true])
            .min_scrolled_height(0.0);
        if std::mem::replace(&mut self.followed, selected) != selected {
            area = area.vertical_scroll_offset(selected.saturating_sub(2) as f32 * pitch);
        }
        area.show_rows(ui, height, count, |ui, rows| {
            rows.for_each(|index| {
                drop(ui.push_id(index, |ui| ui.horizontal(|ui| self.row(ui, editor, index))));
            });
        });
        let buttons = ui.horizontal(|ui| {
            if ui.small_button("Rename").clicked() {
                self.renaming = editor.object().map(|it| (editor.selected(), it.name.clone()));
            }
            let duplicates = ui.small_button("Duplicate").clicked().then_some(Command::Duplicate);
            let deletes = ui.small_button("Delete").clicked().then(|| editor.selection.set([]));
            duplicates.or(deletes.map(|()| Command::Delete))
        });
        if count > 1 {
            ui.checkbox(&mut editor.habits.edits_all, "Change all objects of the same family");
        }
        buttons.inner.map(Action::Model)
    }

    fn row(&mut self, ui: &mut Ui, editor: &mut Editor, index: usize) {
        let scene = editor.document.scene();
        let (name, mut is_shown) =
            (scene.objects[index].name.clone(), !scene.objects[index].is_hidden);
        let [red, green, blue, _] = scene.color_of(index).0;
        let mut color = [red, green, blue];
        ui.spacing_mut().interact_size.x = 24.0;
        let is_toggled = ui.checkbox(&mut is_shown, "").on_hover_text("Show or hide").changed();
        let is_painted = ui.color_edit_button_srgb(&mut color).changed();
        if is_toggled || is_painted {
            let outcome = editor.document.edit_object(index, |object| {
                object.is_hidden = !is_shown;
                object.color = if is_painted {
                    Some(Color([color[0], color[1], color[2], 255]))
                } else {
                    object.color
                };
                Ok::<_, ShapeError>(())
            });
            editor.selection.follow(&editor.document);
            editor.report(outcome);
        }
        if let Some((_, text)) = self.renaming.as_mut().filter(|it| it.0 == index) {
            let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY));
            if field.lost_focus() {
                if !ui.input(|it| it.key_pressed(Key::Escape)) {
                    let outcome = editor.document.edit_scene(|scene| scene.rename(index, text));
                    editor.report(outcome);
                }
                self.renaming = None;
            } else if !field.has_focus() {
                field.request_focus();
            }
            return;
        }
        let label = ui.add(Button::selectable(editor.chosen().contains(&index), &name).truncate());
        if label.double_clicked() {
            self.renaming = Some((index, name));
        } else if label.clicked() {
            if ui.input(|it| it.modifiers.shift || it.modifiers.command) {
                editor.toggle(index);
            } else {
                editor.select(index);
            }
            editor.selection.set([]);
            self.followed = editor.selected();
        }
    }
}

/// What an empty scene shows in the place of its objects.
fn start_page(ui: &mut Ui) -> Option<Action> {
    heading(ui, "An empty scene");
    ui.colored_label(theme::FAINT, "Draw a curve, or start from a shape.");
    let buttons = ui.vertical_centered_justified(|ui| {
        let clicked: Vec<_> =
            Action::add_menu().into_iter().filter(|it| ui.button(it.label()).clicked()).collect();
        clicked.first().copied()
    });
    buttons.inner
}
