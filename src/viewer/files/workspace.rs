//! All of a user's state beside the scene, and when a copy of it is due.
//!
//! A page's copy for a reload and a window's copy for a crash both store a [`Workspace`]. State that is
//! added to it is kept by both.

use serde::{Deserialize, Serialize};

use crate::viewer::Document;
use crate::viewer::app::App;
use crate::viewer::dialogs::Choices;
use crate::viewer::document::editor::EditorState;
use crate::viewer::document::unfinished::Unfinished;
use crate::viewer::panels::Arrangement;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::tools::pointer::Tools;
use crate::viewer::tools::sketch::Sketch;
use crate::{Display, FileError, Light, Scene};

/// During a drag or an animation, a copy is made after this many seconds at the earliest.
const INTERVAL: f64 = 1.0;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Workspace {
    pub unfinished: Unfinished,
    sketch: Option<Sketch>,
    editor: EditorState,
    tools: Tools,
    /// There is no camera until the picture has had a size.
    navigator: Option<Navigator>,
    look: Look,
    /// The indices of the hidden instances of an assembly.
    hidden_instances: Vec<usize>,
    arrangement: Arrangement,
    choices: Choices,
}

/// It is stored as the text of a scene without objects.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Look {
    display: Display,
    light: Light,
}

impl From<Look> for String {
    fn from(Look { display, light }: Look) -> Self {
        Scene { display, light, ..Scene::default() }.to_toml()
    }
}

impl TryFrom<String> for Look {
    type Error = FileError;

    fn try_from(text: String) -> Result<Self, FileError> {
        Scene::parse(&text).map(|Scene { display, light, .. }| Self { display, light })
    }
}

impl Workspace {
    pub fn of(app: &App) -> Self {
        let (document, picture) = (&app.editor.document, &app.picture);
        let (scene, instances) = (document.scene(), &document.scene().assembly.instances);
        // The picture may have other sizes while a page starts, and must still end up the same.
        let mut navigator = picture.navigator.clone();
        navigator.pin();
        Self {
            unfinished: document.unfinished().clone(),
            sketch: app.pointer.sketch.clone(),
            editor: app.editor.state(),
            tools: app.pointer.tools.clone(),
            navigator: (!picture.needs_framing).then_some(navigator),
            look: Look { display: scene.display.clone(), light: scene.light },
            hidden_instances: (0..instances.len())
                .filter(|&index| instances[index].is_hidden)
                .collect(),
            arrangement: app.panels.arrangement,
            choices: app.files.choices.clone(),
        }
    }

    /// Restores all but the unfinished formulas, which the document takes together with its edits.
    pub fn restore(self, app: &mut App) {
        let document = &mut app.editor.document;
        document.set_look(self.look.display, self.look.light);
        let indices = 0..document.scene().assembly.instances.len();
        document.hide(
            &indices
                .map(|index| self.hidden_instances.binary_search(&index).is_ok())
                .collect::<Vec<_>>(),
        );
        app.editor.restore(self.editor);
        (app.pointer.sketch, app.pointer.tools) = (self.sketch, self.tools);
        app.pointer.follow_document(&app.editor);
        if let Some(navigator) = self.navigator {
            (app.picture.navigator, app.picture.needs_framing) = (navigator, false);
        }
        (app.panels.arrangement, app.files.choices) = (self.arrangement, self.choices);
    }

    pub fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    /// Returns `None` for a copy that is damaged. The edits are stored apart, and can do without it.
    pub fn from_json(json: &[u8]) -> Option<Self> {
        serde_json::from_slice(json).ok()
    }
}

/// What a copy gives back.
pub(in crate::viewer) struct Resumption {
    /// The document as its file has it.
    pub document: Document,
    pub edits: Option<Scene>,
    pub workspace: Option<Workspace>,
}

/// Remembers what a copy holds, to tell which parts of it must be written again.
#[derive(Default)]
pub(in crate::viewer) struct Ledger {
    copied: Option<Copied>,
}

struct Copied {
    file_stamp: u64,
    revision: u64,
    steps_taken: u64,
    /// When the copy was made, in seconds.
    time: f64,
    workspace: Workspace,
}

/// The parts of a copy to write. The workspace is small, and is always among them.
pub(in crate::viewer) struct Due<'a> {
    #[cfg_attr(
        not(any(test, feature = "web")),
        expect(dead_code, reason = "a window's file is on the disk")
    )]
    pub has_new_file: bool,
    pub has_new_scene: bool,
    pub workspace: &'a Workspace,
}

impl Ledger {
    /// Returns what is due, if anything is, and takes that as written.
    pub fn take_due(&mut self, app: &App) -> Option<Due<'_>> {
        let (document, now, old) = (&app.editor.document, app.context.time(), self.copied.as_ref());
        let has_new_file = old.is_none_or(|old| old.file_stamp != document.file_stamp());
        // A new interface starts its clock again, so the time may also have gone back.
        let may_wait = |old: &&Copied| {
            !has_new_file
                && old.steps_taken == document.steps_taken()
                && (0.0..INTERVAL).contains(&(now - old.time))
        };
        let recent = old.filter(may_wait);
        if recent.is_some() && app.is_dragging() {
            return None;
        }
        let is_current = |old: &&Copied| !has_new_file && old.revision == document.revision();
        let same_scene = recent.filter(|_| app.is_busy()).or(old.filter(is_current));
        let workspace = Workspace::of(app);
        if same_scene.is_some_and(|old| old.workspace == workspace) {
            return None;
        }
        let has_new_scene = same_scene.is_none();
        let copied = Copied {
            file_stamp: document.file_stamp(),
            revision: same_scene.map_or(document.revision(), |old| old.revision),
            steps_taken: document.steps_taken(),
            time: now,
            workspace,
        };
        Some(Due { has_new_file, has_new_scene, workspace: &self.copied.insert(copied).workspace })
    }
}
