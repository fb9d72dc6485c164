//! Turning the events of one frame into passes over the interface.
//!
//! egui sums up all the events of a pass. It sees where the pointer ended and that a key was pressed, but
//! not in which order or how often. So each press, release and key gets a pass of its own here, and only
//! the last pass of a frame is shown. A slow frame then does just what many quick ones would.

mod touch;

use egui::{Event, FullOutput, RawInput};

pub(super) use self::touch::Fingers;
use super::action::Action;
use super::app::{App, Pass};
use super::files::{Departure, FileAction};
use super::panels::fields;

/// A new dialog or menu takes one pass to find its size, and one more to hand out the focus.
const SETTLING_PASSES: usize = 2;

/// The passes of one frame.
struct Frame<'a> {
    app: &'a mut App,
    /// The input of each pass, but for its events.
    template: RawInput,
    output: FullOutput,
    keep: &'a mut dyn FnMut(&mut App),
}

impl App {
    /// Acts on a frame's input, and returns the interface to paint. `keep` is called whenever the state
    /// may have changed, and before any long work that the next event may start.
    pub fn frame(&mut self, mut input: RawInput, keep: &mut dyn FnMut(&mut Self)) -> FullOutput {
        let dropped = input.dropped_files.drain(..).next().map(|file| file.path().to_owned());
        self.requests.extend(dropped.map(|path| FileAction::Leave(Departure::Open(path))));
        let mut events = std::mem::take(&mut input.events).into_iter().peekable();
        let mut frame = Frame { app: self, template: input, output: FullOutput::default(), keep };

        // Moves of the pointer are gathered, since only the place where they end matters.
        let mut gathered = Vec::new();
        while let Some(event) = events.next() {
            // The text that a key types belongs to the pass of that key.
            let is_key_press = matches!(event, Event::Key { pressed: true, .. });
            let mut text = events.next_if(|next| is_key_press && matches!(next, Event::Text(_)));
            for event in frame.app.without_touches(event) {
                let follows_wheel = matches!(gathered.last(), Some(Event::MouseWheel { .. }));
                if is_decisive(&event)
                    || (follows_wheel
                        && matches!(event, Event::PointerMoved(_) | Event::PointerGone))
                {
                    frame.catch_up(std::mem::take(&mut gathered));
                }
                if is_decisive(&event) {
                    frame.decide(event, text.take());
                } else {
                    gathered.push(event);
                }
            }
        }
        for request in std::mem::take(&mut frame.app.requests) {
            frame.catch_up(std::mem::take(&mut gathered));
            frame.finish_typing();
            frame.app.perform_on_files(request);
            frame.settle();
        }
        frame.pass(gathered, Pass::Shown);
        (frame.keep)(frame.app);
        frame.output
    }

    /// Turns a touch into what a mouse would do, and passes any other event on.
    fn without_touches(&mut self, event: Event) -> Vec<Event> {
        let Event::Touch { id, phase, pos, .. } = event else { return vec![event] };
        let is_covered = self
            .context
            .layer_id_at(pos)
            .is_some_and(|layer| layer.order > egui::Order::Background);
        let is_on_picture = self.picture.rect.contains(pos) && !is_covered && self.dialog.is_none();
        self.fingers.follow(id, phase, pos, is_on_picture)
    }
}

/// Whether an event needs a pass of its own.
fn is_decisive(event: &Event) -> bool {
    matches!(
        event,
        Event::PointerButton { .. }
            | Event::Key { pressed: true, .. }
            | Event::Text(_)
            | Event::Paste(_)
            | Event::Cut
            | Event::Copy
    )
}

impl Frame<'_> {
    fn pass(&mut self, events: Vec<Event>, pass: Pass) {
        let (context, input) =
            (self.app.context.clone(), RawInput { events, ..self.template.clone() });
        let output = context.run_ui(input, |ui| self.app.show(ui, pass));
        // Appending would keep the keyboard open for a field that an earlier pass had.
        self.output.platform_output.ime = None;
        self.output.append(output);
    }

    fn catch_up(&mut self, gathered: Vec<Event>) {
        if !gathered.is_empty() {
            self.pass(gathered, Pass::Hidden);
        }
    }

    fn settle(&mut self) {
        (0..SETTLING_PASSES).for_each(|_| self.pass(Vec::new(), Pass::Hidden));
        (self.keep)(self.app);
    }

    fn decide(&mut self, event: Event, text: Option<Event>) {
        if !matches!(event, Event::PointerButton { pressed: false, .. }) {
            self.app.editor.forget_refusals();
        }
        if self.ends_typing(&event) {
            self.finish_typing();
        }
        self.pass([event].into_iter().chain(text).collect(), Pass::Hidden);
        self.settle();
    }

    /// Whether the field that has the focus must hand over its text before an event is acted on.
    fn ends_typing(&self, event: &Event) -> bool {
        let Some(field) = fields::focused(&self.app.context) else { return false };
        match *event {
            Event::PointerButton { pos, pressed, .. } => pressed && !field.rect.contains(pos),
            Event::Key { key, modifiers, .. } if self.app.dialog.is_none() => {
                let history =
                    [Action::Undo, Action::Redo].into_iter().filter(|_| !field.has_own_undo);
                Action::file_menu()
                    .into_iter()
                    .chain(history)
                    .any(|action| action.has_key(modifiers, key))
            }
            _ => false,
        }
    }

    fn finish_typing(&mut self) {
        self.app.context.memory_mut(egui::Memory::stop_text_input);
        self.settle();
    }
}
