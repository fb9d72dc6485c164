//! What the menus and keys do. The help overlay is made from the same list.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::browser::Purpose;
use super::command::{Command, Method};
use super::editor::Editor;
use super::history::Step;
use super::navigator::Navigator;
use super::platform::IS_WEB;
use super::sketch::Goal;
use crate::scene::Keyword;
use crate::{Direction, Display, Primitive, Projection, Viewpoint};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    New,
    Browse(Purpose),
    Save,
    Share,
    Quit,
    Undo,
    Redo,
    Model(Command),
    Draw(Goal),
    /// Turns to the upright plane first.
    DrawProfile,
    SelectAll,
    SelectNone,
    SelectAlong(Direction),
    SelectBox,
    NextManner,
    Snap,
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
pub(super) const OVERLAYS: [(&str, Key, Flag); 8] = [
    ("Control net", Key::N, |display| &mut display.net),
    ("Knot lines", Key::K, |display| &mut display.knots),
    ("Wireframe", Key::W, |display| &mut display.wireframe),
    ("Edges", Key::E, |display| &mut display.edges),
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
        let writing = [Purpose::SaveAs, Purpose::Export, Purpose::Screenshot, Purpose::Record]
            .map(Self::Browse);
        [
            &[Self::New, Self::Browse(Purpose::Open), Self::Save][..],
            &writing,
            &[Self::Share, Self::Quit][..if IS_WEB { 1 } else { 2 }],
        ]
        .concat()
    }

    pub fn edit_menu() -> Vec<Self> {
        let mut actions =
            vec![Self::Undo, Self::Redo, Self::SelectAll, Self::SelectNone, Self::SelectBox];
        actions.extend([Direction::V, Direction::U].map(Self::SelectAlong));
        actions.extend(
            [Command::AddRow, Command::InsertKnot]
                .into_iter()
                .flat_map(|it| Direction::BOTH.map(it))
                .map(Self::Model),
        );
        actions.extend([Command::Duplicate, Command::Hide, Command::Delete].map(Self::Model));
        actions
    }

    pub fn add_menu() -> Vec<Self> {
        let shapes = Primitive::WORDS.iter().map(|it| Self::Model(Command::Add(it.0)));
        [Self::DrawProfile, Self::Draw(Goal::Curve)].into_iter().chain(shapes).collect()
    }

    pub fn surface_menu() -> Vec<Self> {
        let commands =
            Method::ALL.map(Command::Construct).into_iter().chain((0..3).map(Command::Match));
        let commands = commands.chain([Command::Bake, Command::TakeApart]).map(Self::Model);
        commands.chain([Goal::Hole, Goal::Outline].map(Self::Draw)).collect()
    }

    /// Those that change what a drag does.
    pub fn dragging() -> Vec<Self> {
        [Self::NextManner, Self::Snap].into_iter().chain((0..3).map(Self::Lock)).collect()
    }

    pub fn view_menu() -> Vec<Self> {
        let views = (0..Viewpoint::STANDARD.len()).map(Self::LookFrom);
        [Self::FrameAll, Self::Orthographic, Self::Flat].into_iter().chain(views).collect()
    }

    pub fn display() -> Vec<Self> {
        (0..OVERLAYS.len()).map(Self::Overlay).chain([Self::NextMode, Self::Help]).collect()
    }

    pub fn label(self) -> String {
        match self {
            Self::Browse(purpose) => format!("{}…", purpose.title()),
            Self::New => "New".into(),
            Self::Share => if IS_WEB { "Copy link or save as page…" } else { "Copy link…" }.into(),
            Self::Model(command) => command.label(),
            Self::Draw(Goal::Curve) => "Draw a curve".into(),
            Self::Draw(Goal::Hole) => "Draw a hole".into(),
            Self::Draw(Goal::Outline) => "Draw an outline".into(),
            Self::DrawProfile => "Draw a profile".into(),
            Self::SelectAll => "Select the whole object".into(),
            Self::SelectNone => "Select no points".into(),
            Self::SelectAlong(Direction::V) => "Select the row".into(),
            Self::SelectAlong(Direction::U) => "Select the column".into(),
            Self::SelectBox => "Select with a box".into(),
            Self::NextManner => "Move, rotate or scale".into(),
            Self::Snap => "Snap to the grid".into(),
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

    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        const DIGITS: [Key; 7] =
            [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];
        let (plain, command) = (Modifiers::NONE, Modifiers::COMMAND);
        let along = |direction: Direction| [plain, Modifiers::SHIFT][direction as usize];
        let (modifiers, key) = match self {
            // A browser keeps these keys for a new window and for reloading.
            Self::New | Self::Browse(Purpose::Record) if IS_WEB => return None,
            Self::New => (command, Key::N),
            Self::Share => (command, Key::K),
            Self::Browse(Purpose::Record) => (command, Key::R),
            Self::Model(Command::Duplicate) => (command, Key::D),
            Self::Model(Command::Hide) => (plain, Key::H),
            Self::Model(Command::Delete) => (plain, Key::Delete),
            Self::Model(Command::AddRow(direction)) => (along(direction), Key::A),
            Self::Model(Command::InsertKnot(direction)) => (along(direction), Key::T),
            Self::Model(Command::Construct(Method::Revolve)) => (plain, Key::R),
            Self::Model(Command::Construct(Method::Extrude)) => (Modifiers::SHIFT, Key::E),
            Self::Model(Command::Construct(Method::Loft)) => (plain, Key::L),
            Self::Draw(Goal::Curve) => (plain, Key::D),
            Self::Draw(Goal::Hole) => (Modifiers::SHIFT, Key::H),
            Self::DrawProfile => (Modifiers::SHIFT, Key::D),
            Self::Model(_) | Self::Draw(_) => return None,
            Self::SelectAll => (command, Key::A),
            Self::SelectNone => (plain, Key::Escape),
            Self::SelectAlong(direction) => (plain, [Key::U, Key::V][direction as usize]),
            Self::SelectBox => (plain, Key::B),
            Self::NextManner => (plain, Key::Q),
            Self::Snap => (plain, Key::S),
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
        Some(KeyboardShortcut::new(modifiers, key))
    }

    /// Takes the actions whose keys were pressed out of the input.
    pub fn take_pressed(context: &egui::Context) -> Vec<Self> {
        let mut actions = if context.text_edit_focused() {
            Self::file_menu()
        } else {
            [
                Self::file_menu,
                Self::edit_menu,
                Self::add_menu,
                Self::surface_menu,
                Self::view_menu,
                Self::dragging,
                Self::display,
            ]
            .map(|it| it())
            .concat()
        };
        // A menu that is open closes on Escape.
        actions.retain(|&it| it != Self::SelectNone || !egui::Popup::is_any_open(context));
        // egui lets Ctrl+Shift+Z pass for Ctrl+Z, so the longer must be asked for first.
        actions.sort_by_key(|action| action.shortcut().map(|it| !it.modifiers.shift));
        context.input_mut(|input| {
            actions.retain(|it| it.shortcut().is_some_and(|it| input.consume_shortcut(&it)));
        });
        actions
    }

    /// Why it cannot be done just now.
    pub fn lacks(self, editor: &Editor, navigator: &Navigator) -> Option<&'static str> {
        let (document, surface) =
            (&editor.document, editor.object().and_then(|it| it.shape.as_surface()));
        let (is_met, need) = match self {
            Self::Model(command) => return command.lacks(editor),
            Self::Undo => {
                (document.can_step(Step::Undo) || editor.animation.is_some(), "Nothing to undo")
            }
            Self::Redo => (document.can_step(Step::Redo), "Nothing to redo"),
            Self::Flat => (
                navigator.is_flat || document.scene().flat_view().is_some(),
                "That needs curves in one plane",
            ),
            Self::Draw(Goal::Hole | Goal::Outline) => (
                surface.is_some_and(|it| it.face().is_none()),
                "Select a surface that is no face of a CAD model",
            ),
            Self::SelectAlong(_) => {
                (!editor.selection.points().is_empty(), "Select a control point first")
            }
            Self::SelectAll | Self::Browse(Purpose::Export | Purpose::Record) => {
                (editor.object().is_some(), "The scene is empty")
            }
            _ => return None,
        };
        (!is_met).then_some(need)
    }

    /// Whether an action that toggles something has it on.
    pub fn is_on(self, navigator: &Navigator) -> bool {
        match self {
            Self::Orthographic => navigator.viewpoint.projection == Projection::Orthographic,
            Self::Flat => navigator.is_flat,
            _ => false,
        }
    }
}
