//! What the menus and keys do. The help overlay is made from the same list.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::app::App;
use super::browser::Purpose;
use super::dialog::Dialog;
use super::files::Intent;
use crate::scene::Keyword;
use crate::{Display, Mode, Projection, Viewpoint};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Browse(Purpose),
    Save,
    Quit,
    Undo,
    Redo,
    FrameAll,
    /// An index into [`Viewpoint::STANDARD`].
    LookFrom(usize),
    Orthographic,
    Flat,
    NextMode,
    /// An index into [`OVERLAYS`].
    Overlay(usize),
    /// 0 for x, 1 for y and 2 for z.
    Lock(usize),
    Help,
}

type Flag = fn(&mut Display) -> &mut bool;

/// The last [`CURVE_OVERLAYS`] are only for curves and profiles.
pub(super) const OVERLAYS: [(&str, Key, Flag); 7] = [
    ("Control net", Key::N, |display| &mut display.net),
    ("Knot lines", Key::K, |display| &mut display.knots),
    ("Wireframe", Key::W, |display| &mut display.wireframe),
    ("B-spline ghost", Key::G, |display| &mut display.ghost),
    ("Curvature comb", Key::C, |display| &mut display.comb),
    ("λ-paths", Key::P, |display| &mut display.paths),
    ("Feature marks", Key::I, |display| &mut display.features),
];

pub(super) const CURVE_OVERLAYS: usize = 3;

/// A word with a capital letter.
pub(super) fn capitalized(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

impl Action {
    pub fn file_menu() -> Vec<Self> {
        let [open, save_as, export, screenshot] =
            [Purpose::Open, Purpose::SaveAs, Purpose::Export, Purpose::Screenshot]
                .map(Self::Browse);
        vec![open, Self::Save, save_as, export, screenshot, Self::Quit]
    }

    pub fn view_menu() -> Vec<Self> {
        let views = (0..Viewpoint::STANDARD.len()).map(Self::LookFrom);
        [Self::FrameAll, Self::Orthographic, Self::Flat].into_iter().chain(views).collect()
    }

    pub fn editing() -> Vec<Self> {
        let overlays = (0..OVERLAYS.len()).map(Self::Overlay);
        let rest = [Self::NextMode, Self::Help];
        [Self::Undo, Self::Redo]
            .into_iter()
            .chain((0..3).map(Self::Lock))
            .chain(overlays)
            .chain(rest)
            .collect()
    }

    pub fn label(self) -> String {
        match self {
            Self::Browse(purpose) => format!("{}…", purpose.title()),
            Self::Save => "Save".into(),
            Self::Quit => "Quit".into(),
            Self::Undo => "Undo".into(),
            Self::Redo => "Redo".into(),
            Self::FrameAll => "Frame all".into(),
            Self::LookFrom(index) => capitalized(Viewpoint::STANDARD[index].0) + " view",
            Self::Orthographic => "Orthographic".into(),
            Self::Flat => "Flat view of curves".into(),
            Self::NextMode => "Next display mode".into(),
            Self::Overlay(index) => OVERLAYS[index].0.into(),
            Self::Lock(axis) => format!("Drag along {} only", ["x", "y", "z"][axis]),
            Self::Help => "Keys and mouse".into(),
        }
    }

    pub fn shortcut(self) -> KeyboardShortcut {
        const DIGITS: [Key; 7] =
            [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];
        let (plain, command) = (Modifiers::NONE, Modifiers::COMMAND);
        let (modifiers, key) = match self {
            Self::Browse(Purpose::Open) => (command, Key::O),
            Self::Browse(Purpose::SaveAs) => (command | Modifiers::SHIFT, Key::S),
            Self::Browse(Purpose::Screenshot) => (command, Key::P),
            Self::Browse(Purpose::Export) => (command, Key::E),
            Self::Save => (command, Key::S),
            Self::Quit => (command, Key::Q),
            Self::Undo => (command, Key::Z),
            Self::Redo => (command | Modifiers::SHIFT, Key::Z),
            Self::FrameAll => (plain, Key::F),
            Self::LookFrom(index) => (plain, DIGITS[index]),
            Self::Orthographic => (plain, Key::O),
            Self::Flat => (plain, Key::Num0),
            Self::NextMode => (plain, Key::M),
            Self::Overlay(index) => (plain, OVERLAYS[index].1),
            Self::Lock(axis) => (plain, [Key::X, Key::Y, Key::Z][axis]),
            Self::Help => (plain, Key::F1),
        };
        KeyboardShortcut::new(modifiers, key)
    }
}

impl App {
    pub fn handle_keys(&mut self, context: &egui::Context) {
        if self.dialog.is_some() {
            return;
        }
        let mut actions = [Action::file_menu(), Action::view_menu(), Action::editing()].concat();
        if context.text_edit_focused() {
            actions = Action::file_menu();
        }
        // egui lets Ctrl+Shift+Z pass for Ctrl+Z, so the longer must be asked for first.
        actions.sort_by_key(|action| !action.shortcut().modifiers.shift);
        for action in actions {
            if context.input_mut(|input| input.consume_shortcut(&action.shortcut()))
                && self.allows(action)
            {
                self.perform_after_typing(action);
            }
        }
    }

    /// A field hands over its number only once it has lost the focus, in the next pass.
    pub fn perform_after_typing(&mut self, action: Action) {
        if self.context.text_edit_focused() {
            self.waiting_action = Some(action);
        } else {
            self.perform(action);
        }
    }

    pub fn allows(&self, action: Action) -> bool {
        match action {
            Action::Undo => self.document.can_go(-1) || self.animation.is_some(),
            Action::Redo => self.document.can_go(1),
            Action::Flat => self.navigator.is_flat || self.document.scene().flat_view().is_some(),
            _ => true,
        }
    }

    /// Whether an action that toggles something has it on.
    pub fn is_on(&self, action: Action) -> bool {
        match action {
            Action::Orthographic => self.navigator.viewpoint.projection == Projection::Orthographic,
            Action::Flat => self.navigator.is_flat,
            _ => false,
        }
    }

    pub fn perform(&mut self, action: Action) {
        let scene = self.document.scene();
        match action {
            Action::Browse(purpose) => self.browse(purpose, None),
            Action::Save => self.save(None),
            Action::Quit => self.request(Intent::Quit),
            Action::Undo | Action::Redo => {
                self.document.go(if action == Action::Undo { -1 } else { 1 });
                self.follow_document();
            }
            Action::FrameAll => self.navigator.frame_all(scene),
            Action::LookFrom(index) => {
                self.navigator.look_from(Viewpoint::STANDARD[index].1, scene);
            }
            Action::Orthographic => self.navigator.toggle_projection(),
            Action::Flat => self.navigator.toggle_flat(scene),
            Action::NextMode => {
                let mode = &mut self.document.display_mut().mode;
                let mut later =
                    Mode::WORDS.iter().map(|&(mode, _)| mode).skip_while(|it| it != mode);
                *mode = later.nth(1).unwrap_or_default();
            }
            Action::Overlay(index) => *OVERLAYS[index].2(self.document.display_mut()) ^= true,
            Action::Lock(axis) => {
                self.handles.lock = Some(axis).filter(|_| self.handles.lock != Some(axis));
            }
            Action::Help => self.dialog = Some(Dialog::Help),
        }
    }
}
