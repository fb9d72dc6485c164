//! The scene being edited, with its file, its history and what is selected in it.

pub(super) mod animation;
pub(super) mod axes;
pub(super) mod command;
mod description;
pub(super) mod editor;
pub(super) mod figure;
pub(super) mod handles;
pub(super) mod history;
pub(super) mod mirror;
mod redefinition;
pub(super) mod selection;
pub(super) mod summary;
pub(super) mod unfinished;

use std::cell::OnceCell;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use self::description::describe;
use self::history::{History, State, Step};
use self::summary::Summary;
use self::unfinished::{FamilyText, Unfinished};
use crate::formats::ReadFor;
use crate::scene::Choice;
use crate::{Family, FileError, Object, Scene, SceneFile, Shape, ShapeError};

/// Finding warnings looks at every object. With more than this many it waits for the end of a
/// drag, which it would otherwise slow down.
const MOST_OBJECTS_FOR_LIVE_WARNINGS: usize = 100;

/// A number that no other reading or saving of a file has had.
fn new_file_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(crate) struct Document {
    file: SceneFile,
    file_stamp: u64,
    /// The command line's settings apply to each reload, until a save puts them in the file.
    settings: Vec<String>,
    /// What `--object` and `--part` named.
    chosen: Choice,
    /// What the file and the settings say.
    saved: Scene,
    /// Whether the scene is in no file at all, and so must be saved whatever is undone.
    is_homeless: bool,
    scene: Scene,
    unfinished: Unfinished,
    history: History,
    /// Counts the changes to the shapes.
    revision: u64,
    /// Whether anything may have changed since the history last took a step.
    is_pending: bool,
    /// Counts the moves through the history, in either direction.
    steps_taken: u64,
    summary: Summary,
    warnings: OnceCell<Vec<String>>,
}

impl Document {
    pub fn new(
        file: SceneFile,
        settings: &[String],
        chosen: impl Into<Choice>,
    ) -> Result<Self, FileError> {
        let chosen = chosen.into();
        let (mut scene, _) = file.read(settings, chosen.clone(), ReadFor::Use)?;
        if let Some(name) = &chosen.part {
            scene.assembly.hide_all_but(name);
        }
        Ok(Self {
            file,
            file_stamp: new_file_stamp(),
            settings: settings.into(),
            chosen,
            history: History::new(&scene),
            summary: Summary::new(&scene, &scene, 0),
            warnings: OnceCell::new(),
            unfinished: Unfinished::default(),
            saved: scene.clone(),
            is_homeless: false,
            scene,
            revision: 0,
            is_pending: false,
            steps_taken: 0,
        })
    }

    /// Holds recovered edits whose file is gone.
    pub(in crate::viewer) fn without_file(name: &str, scene: &Scene) -> Result<Self, FileError> {
        // The name must not make the text pass for another format.
        let name = Path::new(name).with_extension("toml");
        let file = SceneFile::parse(&name.to_string_lossy(), &scene.to_toml())?;
        Ok(Self { is_homeless: true, ..Self::new(file, &[], None)? })
    }

    /// Takes over the edits of an earlier window, as a step that can be undone.
    pub(in crate::viewer) fn resume(&mut self, scene: Option<Scene>, unfinished: Unfinished) {
        if let Some(scene) = scene {
            self.scene = scene;
        }
        self.unfinished = unfinished;
        self.unfinished.find_faults(&self.scene);
        self.revise_all();
        self.commit_as("the earlier edits");
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn file(&self) -> &SceneFile {
        &self.file
    }

    /// Changes whenever [`Self::file`] does.
    pub(in crate::viewer) fn file_stamp(&self) -> u64 {
        self.file_stamp
    }

    /// The index of the object that the command line named.
    pub(in crate::viewer) fn chosen(&self) -> Option<usize> {
        self.scene
            .objects
            .iter()
            .position(|object| Some(&object.name) == self.chosen.object.as_ref())
    }

    /// The file's name without its folder.
    pub(in crate::viewer) fn name(&self) -> String {
        let name = Path::new(self.file.name());
        name.file_name().unwrap_or(name.as_os_str()).to_string_lossy().into_owned()
    }

    pub(in crate::viewer) fn revision(&self) -> u64 {
        self.revision
    }

    pub(in crate::viewer) fn steps_taken(&self) -> u64 {
        self.steps_taken
    }

    pub(in crate::viewer) fn unfinished(&self) -> &Unfinished {
        &self.unfinished
    }

    pub(in crate::viewer) fn unfinished_mut(&mut self) -> &mut Unfinished {
        self.is_pending = true;
        &mut self.unfinished
    }

    /// Whether the scene differs from that of its file.
    pub(in crate::viewer) fn is_edited(&self) -> bool {
        self.is_homeless
            || self.summary.has_edited_object()
            || self.scene.objects.len() != self.saved.objects.len()
            || self.scene.families != self.saved.families
    }

    pub(in crate::viewer) fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Every warning about the scene, and then those about its file.
    pub(in crate::viewer) fn warnings(&self) -> &[String] {
        self.warnings.get_or_init(|| {
            [self.scene.warnings(), self.scene.tears(), self.file.warnings()].concat()
        })
    }

    /// Changes how the scene is drawn, which is no edit.
    pub(in crate::viewer) fn set_look(&mut self, display: crate::Display, light: crate::Light) {
        (self.scene.display, self.scene.light) = (display, light);
    }

    pub(in crate::viewer) fn display_mut(&mut self) -> &mut crate::Display {
        &mut self.scene.display
    }

    /// Hides the instances of an assembly that are flagged. Like the look, that is no edit.
    pub(in crate::viewer) fn hide(&mut self, flags: &[bool]) {
        for (instance, &flag) in self.scene.assembly.instances.iter_mut().zip(flags) {
            instance.is_hidden = flag;
        }
        self.revision += 1;
    }

    pub(in crate::viewer) fn set_camera(&mut self, camera: crate::Camera) {
        self.scene.camera = camera;
    }

    /// The first of the shapes whose points and axes the user edits.
    pub(in crate::viewer) fn shape(&self, object: usize) -> &Shape {
        self.scene.objects[object].control()
    }

    pub(in crate::viewer) fn edit(
        &mut self,
        object: usize,
        change: impl FnOnce(&mut Shape) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        self.edit_object(object, |object| object.edit(change))
    }

    /// Makes a change that may add or remove objects. If it fails, the scene stays as it was.
    pub(in crate::viewer) fn edit_scene<T, E>(
        &mut self,
        change: impl FnOnce(&mut Scene) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut scene = self.scene.clone();
        let outcome = change(&mut scene)?;
        self.scene = scene;
        self.revise_all();
        Ok(outcome)
    }

    pub(in crate::viewer) fn edit_object<T, E>(
        &mut self,
        object: usize,
        change: impl FnOnce(&mut Object) -> Result<T, E>,
    ) -> Result<T, E> {
        let outcome = change(&mut self.scene.objects[object])?;
        self.revision += 1;
        self.is_pending = true;
        self.summary.update(object, &self.scene, &self.saved, self.revision);
        if self.scene.objects.len() <= MOST_OBJECTS_FOR_LIVE_WARNINGS {
            self.warnings.take();
        }
        Ok(outcome)
    }

    /// Starts a revision in which any object may differ.
    fn revise_all(&mut self) {
        self.revision += 1;
        self.is_pending = true;
        self.summarize();
    }

    fn summarize(&mut self) {
        self.summary = Summary::new(&self.scene, &self.saved, self.revision);
        self.warnings.take();
    }

    /// Adds a family, or replaces the one of its name wherever that is used.
    pub(in crate::viewer) fn define(&mut self, family: &Family) -> Result<(), ShapeError> {
        self.edit_scene(|scene| redefinition::define(scene, family))
    }

    /// Gives typed formulas to the scene if they are sound, and keeps their text in any case.
    pub(in crate::viewer) fn type_family(&mut self, text: FamilyText) {
        self.is_pending = true;
        if self.unfinished.type_family(text, &mut self.scene) {
            self.revise_all();
        }
    }

    /// Makes the edits since the last call one step of the history.
    pub(in crate::viewer) fn commit(&mut self) {
        self.commit_with(None);
    }

    /// Commits a step that the Edit menu is to call by this name, as in "Undo the reload".
    pub(in crate::viewer) fn commit_as(&mut self, name: &str) {
        self.commit_with(Some(name));
    }

    fn commit_with(&mut self, name: Option<&str>) {
        if !self.is_pending {
            return;
        }
        if self.unfinished.review(&mut self.scene) {
            self.revise_all();
        }
        if let Some(described) = self.pending_step() {
            let state = State { scene: self.scene.clone(), unfinished: self.unfinished.clone() };
            self.history.push(state, name.map_or(described, String::from));
            self.steps_taken += 1;
        }
        self.is_pending = false;
        self.warnings.take();
    }

    /// The name of the step that a commit would make now, if it would make one.
    fn pending_step(&self) -> Option<String> {
        self.is_pending.then(|| describe(self.history.current(), &self.scene, &self.unfinished))?
    }

    /// The name of the step that would be undone or redone, if there is one.
    pub(in crate::viewer) fn step_name(&self, step: Step) -> Option<String> {
        match self.pending_step() {
            Some(name) => Some(name).filter(|_| step == Step::Undo),
            None => self.history.name(step).map(String::from),
        }
    }

    /// Undoes or redoes. The camera and the look stay as they are.
    pub(in crate::viewer) fn step(&mut self, step: Step) {
        self.commit();
        self.history.step(step);
        self.steps_taken += 1;
        self.abandon();
    }

    /// Takes back the edits since the last commit.
    pub(in crate::viewer) fn abandon(&mut self) {
        let State { scene, unfinished } = self.history.current().clone();
        let Scene { camera, display, light, assembly, .. } = std::mem::take(&mut self.scene);
        (self.scene, self.unfinished) = (Scene { camera, display, light, ..scene }, unfinished);
        if self.scene.assembly.is_same_but_for_hiding(&assembly) {
            self.scene.assembly = assembly;
        }
        self.revise_all();
        self.is_pending = false;
    }

    /// The file on the disk, if it or a table that it names is no longer what was read.
    pub(in crate::viewer) fn newer_file(&self) -> Result<Option<SceneFile>, FileError> {
        let Some(path) = self.file.path() else { return Ok(None) };
        let file = self.file.reopened(path)?;
        let is_same = file.has_same_text(&self.file)
            && (file.listed_paths().is_empty()
                || self.scene_of(&file)?.has_same_model(&self.saved));
        Ok((!is_same).then_some(file))
    }

    pub(in crate::viewer) fn scene_of(&self, file: &SceneFile) -> Result<Scene, FileError> {
        Ok(file.read(&self.settings, self.chosen.clone(), ReadFor::Use)?.0)
    }

    /// Follows a newer file, as a step that can be undone. The look on the screen stays unless
    /// the file changed it. Returns whether the file changed the camera.
    pub(in crate::viewer) fn reload(&mut self, file: SceneFile) -> Result<bool, FileError> {
        let saved = self.scene_of(&file)?;
        self.commit();
        let display = if saved.display == self.saved.display { &self.scene } else { &saved };
        self.scene = Scene { display: display.display.clone(), ..saved.clone() };
        let has_new_camera = saved.camera != self.saved.camera;
        (self.file, self.file_stamp, self.saved) = (file, new_file_stamp(), saved);
        self.unfinished.keep_only_faulty();
        self.revise_all();
        self.commit_as("the reload");
        Ok(has_new_camera)
    }

    pub(in crate::viewer) fn save(&mut self, path: &Path) -> Result<(), FileError> {
        self.file = self.file.save(&self.scene, path)?;
        self.file_stamp = new_file_stamp();
        self.settings.clear();
        (self.saved, self.is_homeless) = (self.scene.clone(), false);
        self.summarize();
        Ok(())
    }
}
