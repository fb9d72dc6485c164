//! What the menus and keys do. The help overlay is made from the same list.

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::scene::Keyword;
use crate::viewer::app::App;
use crate::viewer::dialogs::file::Purpose;
use crate::viewer::document::command::{Command, Method};
use crate::viewer::document::history::Step;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::platform::IS_WEB;
use crate::viewer::tools::sketch::Goal;
use crate::{Direction, Display, Primitive, Projection, Viewpoint};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    New,
    Browse(Purpose),
    Save,
    Share,
    Gallery,
    Quit,
    Undo,
    Redo,
    Model(Command),
    Draw(Goal),
    /// Turns to the upright plane first.
    DrawProfile,
    EndSketch,
    TakeBackPoint,
    DropSketch,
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

/// Something that is drawn over the shapes, and can be switched on and off.
pub(super) struct Overlay {
    pub name: &'static str,
    pub help: &'static str,
    pub key: Key,
    pub is_for_curves: bool,
    pub flag: fn(&mut Display) -> &mut bool,
}

pub(super) const OVERLAYS: [Overlay; 8] = [
    Overlay {
        name: "Control net",
        help: "Show the control points, which can then be dragged",
        key: Key::N,
        is_for_curves: false,
        flag: |display| &mut display.net,
    },
    Overlay {
        name: "Knot lines",
        help: "Show where the pieces of the spline meet",
        key: Key::K,
        is_for_curves: false,
        flag: |display| &mut display.knots,
    },
    Overlay {
        name: "Wireframe",
        help: "Show the mesh that stands in for the exact shape",
        key: Key::W,
        is_for_curves: false,
        flag: |display| &mut display.wireframe,
    },
    Overlay {
        name: "Edges",
        help: "Outline the faces, borders and holes",
        key: Key::E,
        is_for_curves: false,
        flag: |display| &mut display.edges,
    },
    Overlay {
        name: "B-spline ghost",
        help: "Compare with the plain B-spline on the same control points",
        key: Key::G,
        is_for_curves: false,
        flag: |display| &mut display.ghost,
    },
    Overlay {
        name: "Curvature comb",
        help: "Draw teeth along each curve, as long as it is bent",
        key: Key::C,
        is_for_curves: true,
        flag: |display| &mut display.comb,
    },
    Overlay {
        name: "λ-paths",
        help: "Show how points of a curve move when its parameters change",
        key: Key::P,
        is_for_curves: true,
        flag: |display| &mut display.paths,
    },
    Overlay {
        name: "Feature marks",
        help: "Mark where a curve has an inflection, a cusp or a loop",
        key: Key::I,
        is_for_curves: true,
        flag: |display| &mut display.features,
    },
];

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
                .flat_map(|command| Direction::BOTH.map(command))
                .map(Self::Model),
        );
        actions.extend([Command::Duplicate, Command::Hide, Command::Delete].map(Self::Model));
        actions
    }

    pub fn add_menu() -> Vec<Self> {
        let shapes =
            Primitive::WORDS.iter().map(|&(primitive, _)| Self::Model(Command::Add(primitive)));
        [Self::DrawProfile, Self::Draw(Goal::Curve)].into_iter().chain(shapes).collect()
    }

    pub fn surface_menu() -> Vec<Self> {
        let commands =
            Method::ALL.map(Command::Construct).into_iter().chain((0..3).map(Command::Match));
        let commands = commands.chain([Command::Bake, Command::TakeApart]).map(Self::Model);
        commands.chain([Goal::Hole, Goal::Outline].map(Self::Draw)).collect()
    }

    /// The actions of a curve or a loop that is being drawn.
    pub const SKETCHING: [Self; 3] = [Self::EndSketch, Self::TakeBackPoint, Self::DropSketch];

    /// The actions that change what a drag does.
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
            Self::SelectNone => "Select nothing".into(),
            Self::EndSketch => "Finish".into(),
            Self::TakeBackPoint => "Back".into(),
            Self::DropSketch => "Cancel".into(),
            Self::Gallery => "Gallery".into(),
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
            Self::Overlay(index) => OVERLAYS[index].name.into(),
            Self::Lock(axis) => format!("Drag along {} only", ["x", "y", "z"][axis]),
            Self::Help => "Keys and mouse".into(),
        }
    }

    /// The action's tooltip.
    pub fn help(self) -> &'static str {
        match self {
            Self::New => "Start an empty scene",
            Self::Browse(Purpose::Open) => "Open a scene, a CAD file or a table of points",
            Self::Browse(Purpose::SaveAs) => "Save the scene under another name",
            Self::Browse(Purpose::Export) => {
                "Write a mesh or a CAD file for another program or a printer"
            }
            Self::Browse(Purpose::Screenshot) => "Write this view as a large picture",
            Self::Browse(Purpose::Record) => {
                "Write a film of the parameters moving, or of a turn of the camera"
            }
            Self::Save => "Save the scene, with its camera and look",
            Self::Share => "Let others see this scene in a browser",
            Self::Gallery => "Open one of the built-in scenes",
            Self::Quit => "Close the window",
            Self::Undo => "Take back the last edit",
            Self::Redo => "Make the edit again that was undone last",
            Self::Model(command) => command.help(),
            Self::Draw(Goal::Curve) => "Click the control points of a new curve",
            Self::Draw(Goal::Hole) => "Click around a part of the selected surface to cut it out",
            Self::Draw(Goal::Outline) => {
                "Click around the part of the selected surface that is to stay"
            }
            Self::DrawProfile => "Draw an upright curve, which Revolve can make a surface of",
            Self::EndSketch => "Add what you have drawn to the scene",
            Self::TakeBackPoint => "Take back the last point",
            Self::DropSketch => "Stop drawing, and forget the points",
            Self::SelectAll => "Select all control points of the object, to move it as a whole",
            Self::SelectNone => "Clear the selection",
            Self::SelectAlong(_) => "Grow the selection to whole lines of control points",
            Self::SelectBox => "Let the next drag select the control points in a box",
            Self::NextManner => "Change what the handles on the selection do",
            Self::Snap => "Move by steps of the grid, turn by 15° and scale by 0.1",
            Self::FrameAll => "Move the camera until everything is in view",
            Self::LookFrom(_) => "Look at the whole scene from this side",
            Self::Orthographic => "Draw without perspective, so that parallel lines stay parallel",
            Self::Flat => "Face the plane of the curves. A drag then pans",
            Self::NextMode => "Colour the surfaces in the next way",
            Self::Overlay(index) => OVERLAYS[index].help,
            Self::Lock(_) => "Keep dragged points on a line along this axis",
            Self::Help => "List the keys and what the mouse does",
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
            Self::Model(_) | Self::Draw(_) | Self::Gallery => return None,
            Self::EndSketch => (plain, Key::Enter),
            Self::TakeBackPoint => (plain, Key::Backspace),
            Self::DropSketch => (plain, Key::Escape),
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
            Self::Overlay(index) => (plain, OVERLAYS[index].key),
            Self::Lock(axis) => (plain, [Key::X, Key::Y, Key::Z][axis]),
            Self::Help => (plain, Key::F1),
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }

    pub fn has_key(self, modifiers: Modifiers, key: Key) -> bool {
        let other =
            (self == Self::Redo).then_some(KeyboardShortcut::new(Modifiers::COMMAND, Key::Y));
        (self.shortcut().into_iter().chain(other)).any(|shortcut| {
            shortcut.logical_key == key && modifiers.matches_logically(shortcut.modifiers)
        })
    }

    /// The action that a key stands for, if there is one.
    pub fn of_key(modifiers: Modifiers, key: Key, is_sketching: bool) -> Option<Self> {
        let menus = [
            Self::file_menu,
            Self::edit_menu,
            Self::add_menu,
            Self::surface_menu,
            Self::view_menu,
            Self::dragging,
            Self::display,
        ];
        let sketching = Self::SKETCHING.into_iter().filter(|_| is_sketching);
        // Some keyboards need Shift for a digit, so Ctrl+Shift+Z also passes for Ctrl+Z, and must win.
        (sketching.chain(menus.into_iter().flat_map(|menu| menu())))
            .filter(|action| action.has_key(modifiers, key))
            .min_by_key(|action| action.shortcut().map(|shortcut| !shortcut.modifiers.shift))
    }

    /// Why the action cannot be done just now.
    pub fn lacks(self, app: &App) -> Option<&'static str> {
        let (editor, is_drawing) = (&app.editor, app.pointer.has_drawn_points());
        let surface = editor.object().and_then(|object| object.shape.as_surface());
        let (is_met, need) = match self {
            Self::Model(_) | Self::Draw(_) | Self::DrawProfile if is_drawing => {
                (false, "First finish what you are drawing, or cancel it")
            }
            Self::Model(command) => return command.lacks(editor),
            Self::Undo => (app.step_name(Step::Undo).is_some(), "Nothing to undo"),
            Self::Redo => (app.step_name(Step::Redo).is_some(), "Nothing to redo"),
            Self::EndSketch | Self::TakeBackPoint => (is_drawing, "Click the first point"),
            Self::Flat => (
                app.picture.navigator.is_flat || editor.document.scene().flat_view().is_some(),
                "That needs curves in one plane",
            ),
            Self::Draw(Goal::Hole | Goal::Outline) => (
                surface.is_some_and(|surface| surface.face().is_none()),
                "Select a surface that is no face of a CAD model",
            ),
            Self::SelectAlong(_) => {
                (!editor.selection.points().is_empty(), "Select a control point first")
            }
            Self::SelectAll if editor.object().is_some_and(|object| object.is_hidden) => {
                (false, "The object is hidden; the Objects tab shows it again")
            }
            Self::SelectAll | Self::Browse(Purpose::Export | Purpose::Record) => {
                (editor.object().is_some(), "The scene is empty")
            }
            _ => return None,
        };
        (!is_met).then_some(need)
    }

    /// Whether the action may be done in the middle of a drag, which then goes on.
    pub fn suits_a_drag(self) -> bool {
        matches!(self, Self::Snap | Self::Lock(_) | Self::NextMode)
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
