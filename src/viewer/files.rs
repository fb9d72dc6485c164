//! Opening, saving and reloading, and asking first where edits are at stake.

use std::path::{Path, PathBuf};

use super::Document;
use super::browser::{Browser, Form, Purpose};
use super::dialog::Dialog;
use super::editor::Editor;
use super::forms::{ExportForm, FilmForm, ShareForm, Sharing};
use super::job::Job;
use super::loading::Loading;
use super::picture::Picture;
use super::platform::Watch;
use super::recent::Recent;
use super::recovery::{Leftover, Recovery};
use crate::formats::is_same_file;
use crate::{Camera, ExportOptions, FileError, Scene, SceneFile};

/// A way to leave the open document.
#[derive(Clone)]
pub(super) enum Departure {
    Quit,
    New,
    Open(PathBuf),
    /// Files by name and content, as a page gets them: a model, and perhaps the tables that it names.
    #[cfg_attr(not(feature = "web"), expect(dead_code, reason = "a window gets paths"))]
    Given(std::sync::Arc<[(String, Vec<u8>)]>),
    Gallery(&'static str),
}

/// What the user asked for. An optional [`Departure`] is what follows once the scene is saved.
pub(super) enum FileAction {
    /// Leaves, but asks first if there are edits.
    Leave(Departure),
    /// Leaves without asking.
    Discard(Departure),
    Browse(Purpose, Option<Departure>),
    Save(Option<Departure>),
    SaveTo(PathBuf, Option<Departure>),
    Share,
    Shared(Sharing),
    Reload,
    Recover(Leftover),
    Export(PathBuf, Box<Scene>, Box<ExportOptions>),
    Record(PathBuf, Box<FilmForm>),
    Screenshot(PathBuf),
}

/// What the rest of the viewer has to do after a [`FileAction`].
pub(super) enum FileEvent {
    Ask(Dialog),
    Opened(Box<Document>),
    Reloaded { has_new_camera: bool },
    Quit,
}

/// What the system around the window offers. It outlasts a document.
#[derive(Default)]
pub(super) struct Desktop {
    /// Whether it tells of files that are dropped on the window.
    pub takes_drops: bool,
    /// Whether it has a dialog for files.
    pub has_chooser: bool,
    pub recent: Recent,
    /// The address that links lead to.
    pub site: String,
}

pub(super) struct Files {
    pub desktop: Desktop,
    /// To wake the window when a file changes.
    context: egui::Context,
    watch: Option<Watch>,
    /// Why the file on the disk cannot be shown.
    pub error: Option<String>,
    pub job: Option<Job>,
    pub loading: Option<Loading>,
    pub recovery: Option<Recovery>,
    /// The name and the link of a page that the user wants saved.
    pub page: Option<(String, String)>,
}

impl Files {
    pub fn new(context: &egui::Context, editor: &mut Editor) -> Self {
        let context = context.clone();
        let mut files = Self {
            desktop: Desktop::default(),
            context,
            watch: None,
            error: None,
            job: None,
            loading: None,
            recovery: None,
            page: None,
        };
        files.start_watching(editor);
        files
    }

    /// Wakes another interface from now on.
    pub fn set_context(&mut self, context: &egui::Context, editor: &mut Editor) {
        self.context = context.clone();
        self.start_watching(editor);
    }

    pub fn perform(
        &mut self,
        action: FileAction,
        editor: &mut Editor,
        picture: &Picture,
    ) -> Option<FileEvent> {
        let (document, camera) = (&editor.document, picture.navigator.camera());
        match action {
            FileAction::Leave(departure) if document.is_edited() => {
                Some(FileEvent::Ask(Dialog::Unsaved(departure)))
            }
            FileAction::Leave(departure) | FileAction::Discard(departure) => self.leave(departure),
            FileAction::Recover(leftover) => {
                Some(match self.recovery.as_mut()?.recover(leftover) {
                    Ok(document) => FileEvent::Opened(document.into()),
                    Err(error) => failed("The edits cannot be recovered", &error),
                })
            }
            FileAction::Browse(purpose, then) => {
                let form = match purpose {
                    Purpose::Export => Form::Export(ExportForm::new(document.scene())),
                    Purpose::Record => Form::Film(FilmForm::new(editor, &picture.navigator)),
                    _ => Form::None,
                };
                Some(self.browse(document, purpose, form, then))
            }
            FileAction::Save(then) => self.save(editor, camera, then),
            FileAction::SaveTo(path, then) => self.save_to(editor, camera, &path, then),
            FileAction::Share => Some(FileEvent::Ask(Dialog::Share(
                ShareForm::new(editor, camera, &self.desktop.site).into(),
            ))),
            FileAction::Shared(sharing) => {
                match sharing {
                    Sharing::Closed => {}
                    Sharing::Page(name, fragment) => self.page = Some((name, fragment)),
                    Sharing::Copied(site) => {
                        self.desktop.site = site;
                        editor.announce("Copied the link".into());
                    }
                }
                None
            }
            FileAction::Reload => self.reload(&mut editor.document),
            FileAction::Export(path, scene, options) => {
                self.start(document, path, |it| Job::export(*scene, it, *options))
            }
            FileAction::Record(path, form) => self.start(document, path, |it| form.record(it)),
            FileAction::Screenshot(path) => match picture.screenshot(document.scene(), &path) {
                Ok(()) => {
                    editor.announce(format!("Wrote {}", path.display()));
                    None
                }
                Err(error) => Some(failed("The picture was not written", &*error)),
            },
        }
    }

    fn save(
        &mut self,
        editor: &mut Editor,
        camera: Camera,
        then: Option<Departure>,
    ) -> Option<FileEvent> {
        let file = editor.document.file();
        let Some(path) = file.path().filter(|_| !file.is_imported()).map(Path::to_owned) else {
            return Some(self.browse(&editor.document, Purpose::SaveAs, Form::None, then));
        };
        if path.exists() && !matches!(editor.document.newer_file(), Ok(None)) {
            return Some(FileEvent::Ask(Dialog::Overwrite(path, then)));
        }
        self.save_to(editor, camera, &path, then)
    }

    fn save_to(
        &mut self,
        editor: &mut Editor,
        camera: Camera,
        path: &Path,
        then: Option<Departure>,
    ) -> Option<FileEvent> {
        editor.document.set_camera(camera);
        if let Err(error) = editor.document.save(path) {
            return Some(failed("The scene was not saved", &error));
        }
        self.error = None;
        self.desktop.recent.note(path);
        editor.announce(format!("Saved {}", path.display()));
        self.start_watching(editor);
        then.and_then(|departure| self.leave(departure))
    }

    fn leave(&mut self, departure: Departure) -> Option<FileEvent> {
        let file = match departure {
            Departure::Quit => {
                self.recovery.iter_mut().for_each(Recovery::remove);
                return Some(FileEvent::Quit);
            }
            Departure::Open(path) if Loading::suits(&path) => {
                self.loading = Some(Loading::start(path, Vec::new(), Vec::new(), None));
                self.context.request_repaint();
                return None;
            }
            Departure::Given(files) => open_given(&files),
            Departure::New => Ok(SceneFile::empty("untitled.toml")),
            Departure::Open(path) => SceneFile::open(path).map(SceneFile::or_blank),
            Departure::Gallery(name) => Ok(SceneFile::from_gallery(name)?),
        };
        Some(self.arrive(file.and_then(|file| Document::new(file, &[], None))))
    }

    /// The old document and its recovery copy are given up only once the new one has opened.
    pub fn arrive(&mut self, outcome: Result<Document, FileError>) -> FileEvent {
        match outcome {
            Ok(document) => {
                self.recovery.iter_mut().for_each(Recovery::remove);
                FileEvent::Opened(document.into())
            }
            Err(error) => failed("The file cannot be opened", &error),
        }
    }

    /// Keeps the recovery copy up to date. While `is_busy`, it may lag by a moment.
    pub fn keep_edits(&mut self, editor: &mut Editor, camera: Camera, is_busy: bool) {
        let Some(recovery) = &mut self.recovery else { return };
        recovery.follow(&editor.document, camera, is_busy);
        if let Some(error) = recovery.take_failure() {
            editor.report(Err(format!("your edits have no recovery copy: {error}")));
        }
    }

    fn start(
        &mut self,
        document: &Document,
        path: PathBuf,
        job: impl FnOnce(PathBuf) -> Job,
    ) -> Option<FileEvent> {
        let refusal = match &self.job {
            Some(running) => format!("{} is still being written", running.path.display()),
            None if document.file().path().is_some_and(|own| is_same_file(own, &path)) => {
                "it would replace the open file; choose another name".into()
            }
            None => {
                self.job = Some(job(path));
                return None;
            }
        };
        Some(failed("Nothing was written", &FileError::new(refusal)))
    }

    /// Reports on the export or the film, if one is being written.
    pub fn follow_job(&mut self, editor: &mut Editor) -> Option<FileEvent> {
        let job = self.job.as_mut()?;
        let Some(outcome) = job.take_outcome() else {
            self.context.request_repaint_after_secs(0.25);
            return None;
        };
        let is_cancelled = job.progress.is_cancelled();
        (self.job, editor.notice) = (None, None);
        let outcome = outcome.map(|message| editor.announce(message));
        outcome.err().filter(|_| !is_cancelled).map(|error| failed("Nothing was written", &*error))
    }

    fn browse(
        &self,
        document: &Document,
        purpose: Purpose,
        form: Form,
        then: Option<Departure>,
    ) -> FileEvent {
        let (file, name) = (document.file(), PathBuf::from(document.name()));
        // Another program's file must not be offered for replacing.
        let name = if file.is_imported() { name.with_extension("toml") } else { name };
        let browser = Browser::new(
            purpose,
            file.path(),
            &name.to_string_lossy(),
            form,
            self.desktop.has_chooser,
        );
        FileEvent::Ask(Dialog::Browse(browser.into(), then))
    }

    fn start_watching(&mut self, editor: &mut Editor) {
        let file = editor.document.file();
        let tables = file.listed_paths();
        let paths: Vec<_> =
            file.path().into_iter().chain(tables.iter().map(PathBuf::as_path)).collect();
        if paths.is_empty() {
            return;
        }
        match Watch::new(&paths, &self.context) {
            Ok(watch) => self.watch = Some(watch),
            Err(error) => editor.report(Err(format!("changes to the file will not show: {error}"))),
        }
    }

    /// Reloads a file that has changed, or asks first if that would lose edits.
    pub fn follow_disk(&mut self, document: &mut Document) -> Option<FileEvent> {
        if !self.watch.as_ref()?.take_change(&self.context) {
            return None;
        }
        let is_newer = document.newer_file().and_then(|file| match file {
            Some(file) => document.scene_of(&file).map(|_| true),
            None => Ok(false),
        });
        self.error = is_newer.as_ref().err().map(ToString::to_string);
        match is_newer {
            Ok(true) if document.is_edited() => Some(FileEvent::Ask(Dialog::Changed)),
            Ok(true) => self.reload(document),
            _ => None,
        }
    }

    fn reload(&mut self, document: &mut Document) -> Option<FileEvent> {
        let newer = document.newer_file();
        match newer.and_then(|file| file.map_or(Ok(false), |file| document.reload(file))) {
            Ok(has_new_camera) => Some(FileEvent::Reloaded { has_new_camera }),
            Err(error) => {
                self.error = Some(error.to_string());
                None
            }
        }
    }
}

/// A scene comes before the tables that it may name.
fn open_given(files: &[(String, Vec<u8>)]) -> Result<SceneFile, FileError> {
    let is_scene =
        |name: &str| [".toml", ".json"].iter().any(|it| name.to_lowercase().ends_with(it));
    let (name, bytes) = files
        .iter()
        .min_by_key(|it| !is_scene(&it.0))
        .ok_or_else(|| FileError::new("no file was given"))?;
    let resolve = |wanted: &str| {
        let found = files.iter().find(|it| Path::new(wanted).file_name() == Some(it.0.as_ref()));
        found
            .map(|it| it.1.clone())
            .ok_or_else(|| std::io::Error::other("pick or drop it together with the scene"))
    };
    SceneFile::from_bytes(name, bytes, resolve).map(SceneFile::or_blank)
}

fn failed(title: &'static str, error: &dyn std::error::Error) -> FileEvent {
    FileEvent::Ask(Dialog::failed(title, error))
}

/// Writes unsaved edits to a new file when the window cannot go on. Returns the end of an error
/// message, which says where they are.
pub(super) fn rescue(document: &mut Document) -> String {
    if !document.is_edited() {
        return String::new();
    }
    let own = document.file().path().map_or_else(|| document.name().into(), Path::to_owned);
    let unused_name = |stem: PathBuf| {
        (1..1000).map(|n| stem.with_extension(format!("rescued-{n}.toml"))).find(|it| !it.exists())
    };
    let places = [own, std::env::temp_dir().join(document.name())];
    match places.into_iter().filter_map(unused_name).find(|path| document.save(path).is_ok()) {
        Some(path) => format!("; your edits are in {}", path.display()),
        None => format!(
            "; your edits could not be saved, so here they are:\n{}",
            document.scene().to_toml()
        ),
    }
}
