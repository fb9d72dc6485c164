//! The rows of the formula editor, which change the text of a family.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, ComboBox, RichText, TextBuffer, TextEdit, TextStyle, Ui};

use crate::scene::Keyword;
use crate::viewer::document::unfinished::{FamilyText, Fault, ParameterRow};
use crate::viewer::panels::fields::{self, NumberField};
use crate::viewer::theme;
use crate::{Family, FormulaError};

/// The width of what stands before a formula.
const MARGIN: f32 = 92.0;

fn choice<T: Keyword>(ui: &mut Ui, value: &mut T, help: &str) {
    let list = ComboBox::from_id_salt("choice").selected_text(value.word()).width(64.0).show_ui(
        ui,
        |ui| {
            T::WORDS
                .iter()
                .for_each(|&(choice, word)| drop(ui.selectable_value(value, choice, word)));
        },
    );
    list.response.on_hover_text(help);
}

/// Returns whether the user has changed the text.
fn short_text(ui: &mut Ui, text: &mut String, [hint, help]: [&str; 2], width: f32) -> bool {
    let field = TextEdit::singleline(text).font(TextStyle::Monospace).hint_text(hint);
    fields::text(ui, field.desired_width(width), help).changed()
}

/// A formula that wraps, with the faulty part marked and the message beneath.
fn formula(ui: &mut Ui, text: &mut String, fault: Option<&Fault>, help: &str) {
    let error = match fault {
        Some(Fault::InFormula(error)) if error.text == *text => Some(error),
        _ => None,
    };
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let mut job = marked(ui, text.as_str(), error);
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let field =
        TextEdit::multiline(text).desired_rows(1).return_key(None).desired_width(f32::INFINITY);
    ui.vertical(|ui| {
        fields::text(ui, field.font(TextStyle::Monospace).layouter(&mut layouter), help);
        error.map(|error| ui.label(RichText::new(&error.message).color(theme::ERROR)));
    });
}

fn marked(ui: &Ui, text: &str, error: Option<&FormulaError>) -> LayoutJob {
    let plain = TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), theme::INK);
    let faulty = TextFormat { color: Color32::WHITE, background: theme::ERROR, ..plain.clone() };
    let place = error.filter(|error| error.text == text).map_or(0..0, |error| error.place.clone());
    let mut job = LayoutJob::default();
    job.append(&text[..place.start], 0.0, plain.clone());
    job.append(&text[place.clone()], 0.0, faulty);
    job.append(&text[place.end..], 0.0, plain);
    job
}

/// A row for each item. If there can be a `new` one, each row has a button that removes it, and a button
/// that adds one follows.
fn rows<T>(
    ui: &mut Ui,
    items: &mut Vec<T>,
    noun: &str,
    new: Option<T>,
    mut row: impl FnMut(&mut Ui, usize, &mut T),
) {
    let mut removed = None;
    for (index, item) in items.iter_mut().enumerate() {
        let line = |ui: &mut Ui| {
            if new.is_some()
                && ui.small_button("×").on_hover_text(format!("Remove this {noun}")).clicked()
            {
                removed = Some(index);
            }
            row(ui, index, item);
        };
        ui.push_id((noun, index), |ui| ui.horizontal_top(line));
    }
    removed.map(|index| items.remove(index));
    items.extend(new.filter(|_| {
        ui.small_button(format!("+ {noun}")).on_hover_text(format!("Add a {noun}")).clicked()
    }));
}

/// The kind, the interval and the degrees.
pub(super) fn header(ui: &mut Ui, text: &mut FamilyText) {
    let help = "Bézier pieces share only their end points. In a spline, each span starts one point further \
                on. A space lists what the pieces are made of, and not their weights";
    choice(ui, &mut text.chaining, help);
    for (label, end) in ["t from", "to"].into_iter().zip(&mut text.interval) {
        ui.label(label);
        short_text(ui, end, ["", "The value of t at this end of each span"], 52.0);
    }
    let check_box = ui.checkbox(&mut text.degrees.is_some(), "any degree n");
    if check_box.on_hover_text("One formula in i serves all functions").changed() {
        text.toggle_degrees();
    }
    if let Some([low, high]) = &mut text.degrees {
        let limits = [("from", 1, *high), ("to", *low, Family::MAX_DEGREE)];
        for (degree, (label, least, most)) in [low, high].into_iter().zip(limits) {
            ui.label(label);
            let field =
                NumberField::new("The degrees that an axis may choose from", 1.0).width(32.0);
            let (_, entry) = field.within(least as f64..=most as f64).show(ui, *degree as f64);
            *degree = entry.map_or(*degree, |entry| entry.number.round() as usize);
        }
    }
}

pub(super) fn functions(ui: &mut Ui, text: &mut FamilyText, fault: Option<&Fault>) {
    let is_list = text.degrees.is_none();
    rows(
        ui,
        &mut text.functions,
        "function",
        is_list.then(|| "0".into()),
        |ui, index, function| {
            let label =
                if is_list { format!("{}.  i = {index}", index + 1) } else { "i = 0 … n".into() };
            ui.add_sized([MARGIN, 18.0], egui::Label::new(RichText::new(label).weak()));
            formula(
                ui,
                function,
                fault,
                "The weight of a span's control point number i, as a formula in t",
            );
        },
    );
}

pub(super) fn definitions(ui: &mut Ui, text: &mut FamilyText, fault: Option<&Fault>) {
    rows(ui, &mut text.defined, "definition", Some(Default::default()), |ui, _, (head, body)| {
        short_text(
            ui,
            head,
            ["B(m, j)", "A name that the other formulas can use, with any arguments"],
            MARGIN - 8.0,
        );
        formula(ui, body, fault, "What that name stands for");
    });
}

pub(super) fn parameters(ui: &mut Ui, text: &mut FamilyText) {
    rows(
        ui,
        &mut text.parameters,
        "parameter",
        Some(ParameterRow::default()),
        |ui, _, parameter| {
            // A parameter whose name is rubbed out keeps its symbol, so it does not pass for a new, empty row.
            if short_text(
                ui,
                &mut parameter.name,
                ["name", "What the formulas call this shape parameter"],
                MARGIN - 8.0,
            ) && !parameter.name.is_empty()
            {
                parameter.symbol.clone_from(&parameter.name);
            }
            ui.horizontal_wrapped(|ui| {
                let [low, high] = &mut parameter.range;
                for (label, help, number) in [
                    ("default", "Its value on an axis that gives none", &mut parameter.default),
                    ("from", "The lowest value at which no weight is negative", low),
                    ("to", "The highest value at which no weight is negative", high),
                ] {
                    ui.label(label);
                    NumberField::new(help, 0.01).edit(ui, number);
                }
                ui.label("for each");
                choice(ui, &mut parameter.scope, "What can have a value of its own");
            });
        },
    );
}
