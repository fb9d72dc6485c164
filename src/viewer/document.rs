//! The scene being edited, with its file and its history.

use std::cell::OnceCell;
use std::path::Path;

use super::history::{History, Step};
use super::summary::Summary;
use crate::{Axis, Direction, Family, FileError, Object, Scene, SceneFile, Shape, ShapeError};

/// Finding warnings looks at every object. With more than this many it waits for the end of a
/// drag, which it would otherwise slow down.
const MOST_OBJECTS_FOR_LIVE_WARNINGS: usize = 100;

pub(crate) struct Document {
    file: SceneFile,
    /// From the command line. They apply to each reload, until a save puts them in the file.
    settings: Vec<String>,
    /// The name that `--object` gave.
    chosen: Option<String>,
    /// What the file and the settings say.
    saved: Scene,
    /// Whether the scene is in no file at all, and so must be saved whatever is undone.
    is_homeless: bool,
    scene: Scene,
    history: History,
    /// Counts the changes to the shapes.
    revision: u64,
    /// The revision at which the history last took a step.
    committed: u64,
    summary: Summary,
    warning: OnceCell<Option<String>>,
}

impl Document {
    pub fn new(
        file: SceneFile,
        settings: &[String],
        chosen: Option<&str>,
    ) -> Result<Self, FileError> {
        let scene = file.scene_with(settings, chosen)?;
        Ok(Self {
            file,
            settings: settings.into(),
            chosen: chosen.map(String::from),
            history: History::new(&scene),
            summary: Summary::new(&scene, &scene, 0),
            warning: OnceCell::new(),
            saved: scene.clone(),
            is_homeless: false,
            scene,
            revision: 0,
            committed: 0,
        })
    }

    /// For recovered edits whose file is gone.
    pub(super) fn without_file(name: &str, scene: &Scene) -> Result<Self, FileError> {
        // The name must not make the text pass for another format.
        let name = Path::new(name).with_extension("toml");
        let file = SceneFile::parse(&name.to_string_lossy(), &scene.to_toml())?;
        Self::new(file, &[], None).map(Self::unsaved)
    }

    /// For a scene whose text is in no file.
    pub(super) fn unsaved(self) -> Self {
        Self { is_homeless: true, ..self }
    }

    /// Takes over an edited scene, as a step that can be undone.
    pub(super) fn with_edits(mut self, scene: Scene) -> Self {
        self.scene = scene;
        self.revise_all();
        self.commit();
        self
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn file(&self) -> &SceneFile {
        &self.file
    }

    /// The index of the object that the command line named.
    pub(super) fn chosen(&self) -> Option<usize> {
        self.scene.objects.iter().position(|object| Some(&object.name) == self.chosen.as_ref())
    }

    /// The file's name without its folder.
    pub(super) fn name(&self) -> String {
        let name = Path::new(self.file.name());
        name.file_name().unwrap_or(name.as_os_str()).to_string_lossy().into_owned()
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn is_edited(&self) -> bool {
        self.is_homeless
            || self.summary.has_edited_object()
            || self.scene.objects.len() != self.saved.objects.len()
            || self.scene.families != self.saved.families
    }

    pub(super) fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The first warning about the file or the scene.
    pub(super) fn warning(&self) -> Option<&str> {
        let first = || self.file.warnings().into_iter().chain(self.scene.warnings()).next();
        self.warning.get_or_init(first).as_deref()
    }

    pub(super) fn display_mut(&mut self) -> &mut crate::Display {
        &mut self.scene.display
    }

    /// Hides the instances of an assembly that are flagged. Like the look, that is no edit.
    pub(super) fn hide(&mut self, flags: &[bool]) {
        self.scene
            .assembly
            .instances
            .iter_mut()
            .zip(flags)
            .for_each(|(it, &flag)| it.is_hidden = flag);
        self.revision += 1;
    }

    pub(super) fn set_camera(&mut self, camera: crate::Camera) {
        self.scene.camera = camera;
    }

    /// The first of the shapes whose points and axes the user edits.
    pub(super) fn shape(&self, object: usize) -> &Shape {
        self.scene.objects[object].control()
    }

    pub(super) fn edit(
        &mut self,
        object: usize,
        change: impl FnOnce(&mut Shape) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        self.edit_object(object, |it| it.edit(change))
    }

    /// For a change that may add or remove objects. If it fails, the scene stays as it was.
    pub(super) fn edit_scene<T, E>(
        &mut self,
        change: impl FnOnce(&mut Scene) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut scene = self.scene.clone();
        let outcome = change(&mut scene)?;
        self.scene = scene;
        self.revise_all();
        Ok(outcome)
    }

    pub(super) fn edit_object<T, E>(
        &mut self,
        object: usize,
        change: impl FnOnce(&mut Object) -> Result<T, E>,
    ) -> Result<T, E> {
        let outcome = change(&mut self.scene.objects[object])?;
        self.revision += 1;
        self.summary.update(object, &self.scene, &self.saved, self.revision);
        if self.scene.objects.len() <= MOST_OBJECTS_FOR_LIVE_WARNINGS {
            self.warning.take();
        }
        Ok(outcome)
    }

    /// Starts a revision in which any object may differ.
    fn revise_all(&mut self) {
        self.revision += 1;
        self.summarize();
    }

    fn summarize(&mut self) {
        self.summary = Summary::new(&self.scene, &self.saved, self.revision);
        self.warning.take();
    }

    /// Adds a family, or replaces the one of its name wherever that is used.
    pub(super) fn define(&mut self, family: &Family) -> Result<(), ShapeError> {
        let is_user = |axis: &Axis| axis.family().name() == family.name();
        let redefined = |axis: &Axis| {
            let mut spec = axis.carried_to(&family.near_degree(axis.family().taps() - 1));
            // A list no longer suits a parameter that now belongs to something else.
            let scope =
                |of: &Family, name: &str| of.slot(name).map(|slot| of.parameters()[slot].scope);
            spec.parameters.retain(|name, _| scope(family, name) == scope(axis.family(), name));
            spec
        };
        let redefine = |object: &mut Object| {
            for (control, direction) in
                (0..object.controls().len()).flat_map(|it| Direction::BOTH.map(|along| (it, along)))
            {
                if object.live_axis(control, direction).is_some_and(is_user) {
                    object.change_axes(&[control], direction, redefined)?;
                }
            }
            let Some(trims) = object.shape.as_surface().and_then(|it| it.trims()) else {
                return Ok(());
            };
            object.set_trims(trims.with_axes(|it| is_user(it).then(|| redefined(it)))?)
        };
        self.edit_scene(|scene| {
            match scene.families.iter_mut().find(|known| known.name() == family.name()) {
                Some(known) => *known = family.clone(),
                None => scene.families.push(family.clone()),
            }
            scene.objects.iter_mut().try_for_each(redefine)
        })
    }

    /// Makes the edits since the last call one step of the history.
    pub(super) fn commit(&mut self) {
        if std::mem::replace(&mut self.committed, self.revision) != self.revision {
            self.history.commit(&self.scene);
            self.warning.take();
        }
    }

    pub(super) fn can_step(&self, step: Step) -> bool {
        self.history.can_step(step)
    }

    /// Undoes or redoes. The camera and the look stay as they are.
    pub(super) fn step(&mut self, step: Step) {
        self.commit();
        let Scene { camera, display, light, assembly, .. } = std::mem::take(&mut self.scene);
        self.scene = Scene { camera, display, light, ..self.history.step(step).clone() };
        if self.scene.assembly.is_same_but_for_hiding(&assembly) {
            self.scene.assembly = assembly;
        }
        self.revise_all();
    }

    /// The file on the disk, if it or a table that it names is no longer what was read.
    pub(super) fn newer_file(&self) -> Result<Option<SceneFile>, FileError> {
        let Some(path) = self.file.path() else { return Ok(None) };
        let file = self.file.reopened(path)?;
        let is_same = file.has_same_text(&self.file)
            && (file.listed_paths().is_empty()
                || self.scene_of(&file)?.has_same_model(&self.saved));
        Ok((!is_same).then_some(file))
    }

    pub(super) fn scene_of(&self, file: &SceneFile) -> Result<Scene, FileError> {
        file.scene_with(&self.settings, self.chosen.as_deref())
    }

    /// Follows a newer file, as a step that can be undone. The look on the screen stays unless
    /// the file changed it. Returns whether the file changed the camera.
    pub(super) fn reload(&mut self, file: SceneFile) -> Result<bool, FileError> {
        let saved = self.scene_of(&file)?;
        self.commit();
        let display = if saved.display == self.saved.display { &self.scene } else { &saved };
        self.scene = Scene { display: display.display.clone(), ..saved.clone() };
        let has_new_camera = saved.camera != self.saved.camera;
        (self.file, self.saved) = (file, saved);
        self.revise_all();
        self.commit();
        Ok(has_new_camera)
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<(), FileError> {
        self.file = self.file.save(&self.scene, path)?;
        self.settings.clear();
        (self.saved, self.is_homeless) = (self.scene.clone(), false);
        self.summarize();
        Ok(())
    }
}
