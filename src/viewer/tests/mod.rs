//! The viewer as a user works it, with real input events and no device.
//!
//! Controls are found by their labels and tooltips, in the tree that egui builds for screen readers.

mod first_minute;
mod input;
mod keeping;
mod paths;
mod random;
mod sharing;
mod status;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Role, Vec2, pos2, vec2};

use super::app::App;
use super::files::tab_copy::TabCopy;
use super::files::workspace::Ledger;
use super::{Document, theme};
use crate::{Direction, Scene, SceneFile};

const DESKTOP: Vec2 = vec2(1280.0, 800.0);
const UPRIGHT_PHONE: Vec2 = vec2(390.0, 700.0);
const SIDEWAYS_PHONE: Vec2 = vec2(844.0, 340.0);

/// Input gathers until [`User::frame`], so that a test decides how much one frame gets.
pub(super) struct User {
    pub app: App,
    size: Vec2,
    /// The seconds that each frame takes.
    pub pace: f64,
    time: f64,
    events: Vec<Event>,
    pointer: Pos2,
    /// The controls of the last frame, from the top down.
    controls: Vec<Control>,
    /// What a browser would have stored.
    copy: TabCopy,
    ledger: Ledger,
}

#[derive(Clone, Debug)]
struct Control {
    role: Role,
    label: String,
    tooltip: String,
    rect: Rect,
    is_enabled: bool,
}

fn blank_app() -> App {
    let context = theme::context();
    context.enable_accesskit();
    App::new(Document::new(SceneFile::empty("untitled.toml"), &[], None).unwrap(), &context, None)
}

impl User {
    fn new(app: App, size: Vec2) -> Self {
        let (events, controls, copy, ledger) = Default::default();
        let mut user = Self {
            app,
            size,
            pace: 1.0,
            time: 0.0,
            events,
            pointer: Pos2::ZERO,
            controls,
            copy,
            ledger,
        };
        user.frame().frame().frame();
        user
    }

    fn of_file(file: SceneFile, size: Vec2) -> Self {
        let mut app = blank_app();
        app.open(Document::new(file, &[], None).unwrap());
        Self::new(app, size)
    }

    pub fn of_gallery(name: &str) -> Self {
        Self::of_file(SceneFile::from_gallery(name).unwrap(), DESKTOP)
    }

    fn of_text(name: &str, text: &str) -> Self {
        Self::of_file(SceneFile::parse(name, text).unwrap(), DESKTOP)
    }

    pub fn frame(&mut self) -> &mut Self {
        self.frame_watched(&mut |_| {})
    }

    /// `watch` sees the viewer after each event.
    fn frame_watched(&mut self, watch: &mut dyn FnMut(&mut App)) -> &mut Self {
        self.time += self.pace;
        let (screen_rect, events) =
            (Some(Rect::from_min_size(Pos2::ZERO, self.size)), std::mem::take(&mut self.events));
        let input = RawInput { screen_rect, time: Some(self.time), events, ..RawInput::default() };
        let Self { app, copy, ledger, .. } = self;
        let mut output = app.frame(input, &mut |app| {
            watch(app);
            app.keep_for_recovery();
            if let Some(TabCopy { file, edits, workspace }) = TabCopy::update(ledger, app) {
                *copy = TabCopy {
                    file: file.or(copy.file.take()),
                    edits: edits.or(copy.edits.take()),
                    workspace,
                };
            }
        });
        output.textures_delta.clear();
        let nodes = output.platform_output.accesskit_update.into_iter().flat_map(|tree| tree.nodes);
        let control = |(_, node): (_, egui::accesskit::Node)| {
            let bounds = node.bounds()?;
            Some(Control {
                role: node.role(),
                label: node.label().or(node.value()).unwrap_or_default().into(),
                tooltip: node.description().unwrap_or_default().into(),
                rect: Rect::from_min_max(
                    pos2(bounds.x0 as f32, bounds.y0 as f32),
                    pos2(bounds.x1 as f32, bounds.y1 as f32),
                ),
                is_enabled: !node.is_disabled(),
            })
        };
        self.controls = nodes.filter_map(control).collect();
        self.controls.sort_by_key(|control| {
            (control.rect.center().y as i32, control.rect.left() as i32, control.label.clone())
        });
        self
    }

    /// Draws the picture of a new frame, which other frames leave out.
    fn draw(&mut self) {
        let App { picture, editor, .. } = &mut self.frame().app;
        picture.draw(&editor.document);
    }

    /// Starts again from nothing but what a browser would have stored.
    fn reload(&mut self) -> &mut Self {
        let mut app = blank_app();
        app.files.host.has_closed_hint = self.app.files.host.has_closed_hint;
        app.resume(self.copy.open().unwrap());
        *self = Self::new(app, self.size);
        self
    }

    /// The controls that have this label, or whose tooltip starts with it.
    fn find_all(&self, text: &str) -> Vec<Rect> {
        let is_meant = |control: &&Control| {
            control.role != Role::Label
                && (control.label == text || control.tooltip.starts_with(text))
        };
        self.controls.iter().filter(is_meant).map(|control| control.rect).collect()
    }

    #[track_caller]
    pub fn find(&self, text: &str) -> Rect {
        let labels: Vec<_> = self.controls.iter().map(|control| &control.label).collect();
        *self.find_all(text).first().unwrap_or_else(|| panic!("no {text:?} among {labels:?}"))
    }

    fn shows(&self, text: &str) -> bool {
        self.controls.iter().any(|control| control.label.contains(text))
    }

    pub fn hover(&mut self, place: Pos2) -> &mut Self {
        self.pointer = place;
        self.events.push(Event::PointerMoved(place));
        self
    }

    fn button(&mut self, button: PointerButton, pressed: bool) -> &mut Self {
        self.events.push(Event::PointerButton {
            pos: self.pointer,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self
    }

    pub fn press(&mut self, place: Pos2) -> &mut Self {
        self.hover(place).button(PointerButton::Primary, true)
    }

    pub fn release(&mut self) -> &mut Self {
        self.button(PointerButton::Primary, false)
    }

    fn click(&mut self, place: Pos2) -> &mut Self {
        self.press(place).release()
    }

    fn drag(&mut self, from: Pos2, to: Pos2) -> &mut Self {
        self.press(from).hover(to).release()
    }

    #[track_caller]
    pub fn click_on(&mut self, text: &str) -> &mut Self {
        self.click(self.find(text).center())
    }

    /// Clicks some controls in turn, with a frame for each, as for a menu and its item.
    #[track_caller]
    fn choose(&mut self, texts: &[&str]) -> &mut Self {
        for text in texts {
            self.frame().click_on(text).frame();
        }
        self
    }

    fn chord(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.events.extend([
            Event::ModifiersChanged(modifiers),
            event(true),
            event(false),
            Event::ModifiersChanged(Modifiers::NONE),
        ]);
        self
    }

    pub fn key(&mut self, key: Key) -> &mut Self {
        self.chord(Modifiers::NONE, key)
    }

    fn undo(&mut self) -> &mut Self {
        self.chord(Modifiers::COMMAND, Key::Z)
    }

    fn redo(&mut self) -> &mut Self {
        self.chord(Modifiers::COMMAND, Key::Y)
    }

    /// Each letter comes with its key, as from a real keyboard.
    pub fn type_text(&mut self, text: &str) -> &mut Self {
        for letter in text.chars().map(String::from) {
            let event = |key, pressed| Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: Modifiers::NONE,
            };
            let [down, up] =
                [true, false].map(|pressed| Key::from_name(&letter).map(|key| event(key, pressed)));
            self.events.extend([down, Some(Event::Text(letter)), up].into_iter().flatten());
        }
        self
    }

    /// Replaces the text of a field.
    #[track_caller]
    fn fill(&mut self, field: &str, text: &str) -> &mut Self {
        self.click_on(field).chord(Modifiers::COMMAND, Key::A).key(Key::Backspace).type_text(text)
    }

    /// Types a value of the parameter with this symbol.
    #[track_caller]
    fn enter(&mut self, symbol: &str, text: &str) -> &mut Self {
        self.click_on(&format!("Type a value of {symbol}")).type_text(text).key(Key::Enter).frame()
    }

    fn scene(&self) -> &Scene {
        self.app.editor.document.scene()
    }

    pub fn value(&self, direction: Direction, name: &str) -> f64 {
        self.app.editor.axis(direction).unwrap().values(name).unwrap()[0]
    }

    pub fn status(&self) -> String {
        self.app.status().into_iter().map(|message| message.text).collect::<Vec<_>>().join("\n")
    }

    /// Where a point of the scene is on the screen.
    fn seen(&self, point: glam::DVec3) -> Pos2 {
        let picture = &self.app.picture;
        super::picture::projector::Projector::new(picture.navigator.viewpoint, picture.rect)
            .project(point)
            .unwrap()
    }
}

const PINS: &str = include_str!("../../../tests/files/pins.step");

/// A quadratic curve with three knots that can be dragged.
const WAVE: &str = "[[curve]]
name = 'wave'
points = [[0, 0], [1, 2], [2, 0], [3, 2], [4, 0], [5, 2]]
u = { family = 'nuat', lambda = 0.5 }
";
