//! The field for a parameter that varies within a span. What is typed takes effect as soon as it is sound.

use egui::{Key, RichText, TextEdit, TextStyle, Ui};

use super::fields;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::unfinished::ParameterText;
use crate::viewer::theme;
use crate::{Axis, Direction};

pub(super) fn varying_row(ui: &mut Ui, editor: &mut Editor, direction: Direction, axis: &Axis) {
    let (place, symbol) =
        (editor.axis_place(editor.selected(), direction), &axis.family().parameters()[0].symbol);
    let typed = editor.document.unfinished().parameter(&place);
    let mut text = typed.map_or_else(|| ParameterText::of(axis), |typed| typed.text.clone());
    let help = format!(
        "Let {symbol} vary within each span, where t runs from 0 to π/2. To give each span its own formula, put semicolons between them"
    );
    let row = ui.horizontal(|ui| {
        ui.label(format!("{symbol}(t)"));
        // Each object has a field of its own, so that undo within it never brings another's text.
        let field = TextEdit::singleline(&mut text)
            .id_salt(&place.object)
            .hint_text("a formula, such as sin(2*t)");
        fields::text(ui, field.font(TextStyle::Monospace).desired_width(f32::INFINITY), &help)
    });
    if row.inner.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
        editor.animation = None;
        editor.document.abandon();
    } else if row.inner.changed() {
        editor.type_parameter(direction, text);
    }
    let Some(fault) =
        editor.document.unfinished().parameter(&place).and_then(|typed| typed.fault.as_ref())
    else {
        return;
    };
    ui.label(RichText::new(fault).small().color(theme::ERROR));
    if ui
        .small_button("Discard the text")
        .on_hover_text("Go back to the last sound formula")
        .clicked()
    {
        editor.document.unfinished_mut().discard_parameter(&place);
    }
}
