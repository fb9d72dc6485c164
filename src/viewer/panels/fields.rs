//! The fields that take typing. Every one in the viewer is made here.
//!
//! A number field never writes back what it shows. It reports a value only when the user has changed its
//! text and left it by anything but Escape, and it says why if that text is no number.

use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Align2, Context, CursorIcon, Id, Key, Modifiers, Rect, Response, Sense, TextEdit,
    TextStyle, Ui, UiBuilder, Vec2, vec2,
};

use crate::basis::MAX_MAGNITUDE;
use crate::viewer::number::{self, Entry, exact, rounded};
use crate::viewer::theme;

pub(in crate::viewer) const HEIGHT: f32 = 20.0;
/// A field is this wide unless it is told otherwise, which suits a number such as `−0.125`.
pub(in crate::viewer) const WIDTH: f32 = 58.0;

/// A field as the last pass laid it out.
#[derive(Clone, Copy)]
pub(in crate::viewer) struct Field {
    pub id: Id,
    pub rect: Rect,
    /// Whether Ctrl+Z there takes back typing, and not a step of the document.
    pub has_own_undo: bool,
}

/// What the fields of one pass leave for the rest of the viewer.
#[derive(Clone, Default)]
struct Register {
    fields: Vec<Field>,
    refusal: Option<String>,
}

fn with_register<T>(context: &Context, work: impl FnOnce(&mut Register) -> T) -> T {
    context.data_mut(|data| work(data.get_temp_mut_or_default(Id::NULL)))
}

pub(in crate::viewer) fn begin_pass(context: &Context) {
    with_register(context, |register| register.fields.clear());
}

/// The fields that can be used, in the order of Tab.
pub(in crate::viewer) fn all(context: &Context) -> Vec<Field> {
    with_register(context, |register| register.fields.clone())
}

pub(in crate::viewer) fn focused(context: &Context) -> Option<Field> {
    let id = context.memory(egui::Memory::focused)?;
    all(context).into_iter().find(|field| field.id == id)
}

/// Why a field has refused what was typed in this pass.
pub(in crate::viewer) fn take_refusal(context: &Context) -> Option<String> {
    with_register(context, |register| register.refusal.take())
}

fn enrol(ui: &Ui, id: Id, rect: Rect, has_own_undo: bool) {
    if ui.is_enabled() && ui.memory(|memory| memory.allows_interaction(ui.layer_id())) {
        let rect = rect.intersect(ui.clip_rect());
        with_register(ui.ctx(), |register| register.fields.push(Field { id, rect, has_own_undo }));
    }
}

/// Adds a field whose text takes effect as it is typed.
pub(in crate::viewer) fn text(ui: &mut Ui, edit: TextEdit<'_>, help: &str) -> Response {
    let response = ui.add(edit);
    enrol(ui, response.id, response.rect, true);
    if response.has_focus() { response } else { response.on_hover_text(help) }
}

/// Gives a field the focus, with its text selected so that typing replaces it.
pub(in crate::viewer) fn focus_and_select(context: &Context, id: Id, text: &str) {
    let mut state = egui::text_edit::TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(context, id);
    if !context.memory(|memory| memory.has_focus(id)) {
        context.memory_mut(|memory| memory.request_focus(id));
    }
}

/// The state of a field whose text takes effect only when the user leaves it.
pub(in crate::viewer) enum Typed {
    /// It does not have the focus, and its owner draws it.
    Idle,
    GoesOn(Response),
    /// The user has just left it with this new text. Its owner draws it.
    Done(String),
}

#[derive(Clone, Default)]
struct Typing {
    first_text: String,
    text: String,
    /// The pass that last showed the field. Text from a field that has been out of sight is void.
    pass: u64,
}

/// Lets the user type in `rect` for as long as `id` has the focus.
pub(in crate::viewer) fn typed(
    ui: &mut Ui,
    id: Id,
    rect: Rect,
    align: Align,
    first_text: &str,
) -> Typed {
    let has_focus = |ui: &Ui| ui.memory(|memory| memory.has_focus(id));
    let pass = ui.ctx().cumulative_pass_nr();
    let mut typing =
        ui.data_mut(|data| data.remove_temp::<Typing>(id)).filter(|typing| typing.pass + 1 >= pass);
    enrol(ui, id, rect, false);
    if ui.is_enabled() {
        let layer = ui.layer_id();
        ui.memory_mut(|memory| memory.interested_in_focus(id, layer));
    }
    if has_focus(ui) {
        let own = typing.get_or_insert_with(|| {
            focus_and_select(ui.ctx(), id, first_text);
            Typing { first_text: first_text.into(), text: first_text.into(), pass }
        });
        let edit = TextEdit::singleline(&mut own.text)
            .id(id)
            .align(Align2([align, Align::Center]))
            .margin(vec2(2.0, 2.0));
        let response =
            ui.new_child(UiBuilder::new().max_rect(rect)).add(edit.desired_width(f32::INFINITY));
        if has_focus(ui) {
            ui.data_mut(|data| data.insert_temp(id, Typing { pass, ..own.clone() }));
            return Typed::GoesOn(response);
        }
    }
    let Some(Typing { first_text, text, .. }) = typing else { return Typed::Idle };
    let is_cancelled = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if is_cancelled || text == first_text { Typed::Idle } else { Typed::Done(text) }
}

/// A number to type, to step with the arrow keys, or to drag sideways.
pub(in crate::viewer) struct NumberField<'a> {
    help: &'a str,
    /// How much one point of a drag or one arrow key changes it.
    step: f64,
    range: RangeInclusive<f64>,
    width: f32,
    stand_in: Option<&'a str>,
    source: Option<&'a str>,
}

impl<'a> NumberField<'a> {
    pub fn new(help: &'a str, step: f64) -> Self {
        let range = -MAX_MAGNITUDE..=MAX_MAGNITUDE;
        Self { help, step, range, width: WIDTH, stand_in: None, source: None }
    }

    /// Refuses a typed number outside a range, and stops a drag at its ends.
    pub fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { range, ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    /// Shows a word such as "varies" in place of the number.
    pub fn standing_in(self, stand_in: Option<&'a str>) -> Self {
        Self { stand_in, ..self }
    }

    /// Lets typing start from the formula that gave the number.
    pub fn written_as(self, source: Option<&'a str>) -> Self {
        Self { source, ..self }
    }

    /// Returns whether the user has changed the value.
    pub fn edit(self, ui: &mut Ui, value: &mut f64) -> bool {
        let (_, entry) = self.show(ui, *value);
        entry.map(|entry| *value = entry.number).is_some()
    }

    /// Also returns what the user has entered in this pass, if anything.
    pub fn show(self, ui: &mut Ui, value: f64) -> (Response, Option<Entry>) {
        let (id, rect) = ui.allocate_space(vec2(self.width, HEIGHT));
        let mut entry = self.stepped(ui, id, value).map(Entry::from);
        let shown = entry.as_ref().map_or(value, |entry| entry.number);
        let digits = if self.stand_in.is_some() { String::new() } else { exact(shown) };
        let first_text = self.source.filter(|_| entry.is_none()).unwrap_or(&digits);
        match typed(ui, id, rect, Align::Center, first_text) {
            Typed::GoesOn(response) => return (response, entry),
            Typed::Done(text) => entry = self.read(ui, &text),
            Typed::Idle => {}
        }
        let response = ui.interact(rect, id, Sense::click_and_drag());
        if response.clicked_by(egui::PointerButton::Primary)
            && ui.input(|input| input.pointer.any_click())
        {
            response.request_focus();
        }
        let entry = entry.or_else(|| self.dragged(ui, &response, value).map(Entry::from));
        self.paint(ui, &response, entry.as_ref().map_or(value, |entry| entry.number));
        response.widget_info(|| egui::WidgetInfo::drag_value(ui.is_enabled(), value));
        (response.on_hover_cursor(CursorIcon::Text).on_hover_text(self.help), entry)
    }

    fn read(&self, ui: &Ui, text: &str) -> Option<Entry> {
        let [low, high] = [*self.range.start(), *self.range.end()].map(number::short);
        let entry =
            number::parse(text).and_then(|entry| match self.range.contains(&entry.number) {
                true => Ok(entry),
                false => {
                    Err(format!("Found {}, expected a number from {low} to {high}", text.trim()))
                }
            });
        let refuse = |refusal| {
            // Enter must not go on to answer a dialog with the old number.
            ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            with_register(ui.ctx(), |register| register.refusal = Some(refusal));
        };
        entry.map_err(refuse).ok()
    }

    /// The value after the up or down arrow, which then replaces any text that was being typed.
    fn stepped(&self, ui: &Ui, id: Id, value: f64) -> Option<f64> {
        let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let arrows = [(Key::ArrowUp, 1.0), (Key::ArrowDown, -1.0)];
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let (_, steps) = arrows.into_iter().find(|&(key, _)| has_focus && is_pressed(key))?;
        ui.data_mut(|data| data.remove::<Typing>(id));
        Some(self.moved(value, steps))
    }

    fn dragged(&self, ui: &Ui, response: &Response, value: f64) -> Option<f64> {
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(response.id, value));
        }
        let has_moved = response.drag_started() || response.drag_delta() != Vec2::ZERO;
        let moved = response
            .total_drag_delta()
            .filter(|_| has_moved && response.dragged_by(egui::PointerButton::Primary))?;
        Some(self.moved(ui.data(|data| data.get_temp(response.id))?, moved.x.into()))
    }

    fn moved(&self, value: f64, steps: f64) -> f64 {
        rounded(value + steps * self.step, self.step).clamp(*self.range.start(), *self.range.end())
    }

    /// A number that is too long for the field is shown with fewer digits.
    fn paint(&self, ui: &Ui, response: &Response, value: f64) {
        let (painter, font) = (ui.painter_at(response.rect), TextStyle::Button.resolve(ui.style()));
        painter.rect_filled(response.rect, 3.0, ui.style().interact(response).weak_bg_fill);
        let fits = |text: &String| {
            painter.layout_no_wrap(text.clone(), font.clone(), theme::INK).size().x
                < self.width - 4.0
        };
        let coarse = [rounded(value, self.step / 10.0), rounded(value, 1e-2 * value.abs())];
        let faithful =
            coarse.into_iter().filter(|&shown| (shown == 0.0) == (value == 0.0)).map(exact);
        let mut texts = self
            .stand_in
            .map(String::from)
            .into_iter()
            .chain(faithful)
            .chain([format!("{value:.1e}")]);
        let text = texts.find(fits).unwrap_or_else(|| format!("{value:.0e}"));
        painter.text(response.rect.center(), Align2::CENTER_CENTER, text, font, theme::INK);
    }
}
