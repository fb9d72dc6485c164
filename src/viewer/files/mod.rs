//! Opening, saving and reloading, and asking first where edits are at stake.

pub(super) mod job;
pub(super) mod link;
pub(super) mod loading;
pub(super) mod recent;
pub(super) mod recovery;
#[cfg(any(feature = "web", test))]
pub(super) mod tab_copy;
pub(super) mod workspace;

use std::path::{Path, PathBuf};

use crate::formats::{is_named_as_scene, is_same_file};
use crate::viewer::Document;
use crate::viewer::dialogs::Dialog;
use crate::viewer::dialogs::file::{FileDialog, Form, Purpose};
use crate::viewer::dialogs::{Choices, ExportForm, FilmForm, ShareForm, Sharing};
use crate::viewer::document::editor::Editor;
use crate::viewer::files::job::Job;
use crate::viewer::files::loading::Loading;
use crate::viewer::files::recent::Recent;
use crate::viewer::files::recovery::{Leftover, Recovery};
use crate::viewer::files::workspace::Resumption;
use crate::viewer::picture::Picture;
use crate::viewer::platform::Watch;
use crate::viewer::status::Message;
use crate::{Camera, FileError, SceneFile};

/// A way to leave the open document.
#[derive(Clone)]
pub(in crate::viewer) enum Departure {
    Quit,
    New,
    Open(PathBuf),
    /// Files by name and content, as a page gets them: a model, and perhaps the tables that it names.
    #[cfg_attr(not(any(test, feature = "web")), expect(dead_code, reason = "a window gets paths"))]
    Given(std::sync::Arc<[(String, Vec<u8>)]>),
    Gallery(&'static str),
}

/// What the user asked for. An optional [`Departure`] is what follows once the scene is saved.
pub(in crate::viewer) enum FileAction {
    /// Leaves, but asks first if there is unfinished work, and then if there are edits.
    Leave(Departure),
    /// Leaves unfinished work behind, but asks first if there are edits.
    LeaveUnfinished(Departure),
    /// Leaves without asking.
    Discard(Departure),
    Browse(Purpose, Option<Departure>),
    Save(Option<Departure>),
    SaveTo(PathBuf, Option<Departure>),
    Share,
    Shared(Sharing),
    Reload,
    Recover(Leftover),
    Export(PathBuf, Box<ExportForm>),
    Record(PathBuf, Box<FilmForm>),
    Screenshot(PathBuf),
}

/// What the rest of the viewer has to do after a [`FileAction`].
pub(in crate::viewer) enum FileEvent {
    Ask(Dialog),
    Opened(Box<Document>),
    Recovered(Box<Resumption>),
    Reloaded { has_new_camera: bool },
    Quit,
}

/// What the system around the window offers. It outlasts a document.
#[derive(Default)]
pub(in crate::viewer) struct Host {
    /// Whether the host tells of files that are dropped on the window.
    pub takes_drops: bool,
    /// Whether the host has a dialog for files.
    pub has_chooser: bool,
    pub recent: Recent,
    /// The address that links lead to.
    pub site: String,
    /// Whether the user has closed the hint for newcomers, now or at an earlier time.
    pub has_closed_hint: bool,
}

pub(in crate::viewer) struct Files {
    pub host: Host,
    /// The interface to wake when a file changes.
    context: egui::Context,
    /// The watch on the open file, or why there can be none. A scene that is in no file needs none.
    watch: Option<Result<Watch, String>>,
    /// Why the file on the disk cannot be shown.
    error: Option<String>,
    pub job: Option<Job>,
    pub loading: Option<Loading>,
    pub recovery: Option<Recovery>,
    /// What was last chosen in the dialogs for this document.
    pub choices: Choices,
    /// The name and the link of a page that the user wants saved.
    pub page: Option<(String, String)>,
    /// A link that was given to the clipboard, until the host tells whether it arrived.
    pub copied_link: Option<String>,
}

impl Files {
    pub fn new(context: &egui::Context, document: &Document) -> Self {
        let mut files = Self {
            host: Host::default(),
            context: context.clone(),
            watch: None,
            error: None,
            job: None,
            loading: None,
            recovery: None,
            choices: Choices::default(),
            page: None,
            copied_link: None,
        };
        files.start_watching(document);
        files
    }

    /// Wakes another interface from now on.
    pub fn set_context(&mut self, context: &egui::Context, document: &Document) {
        self.context = context.clone();
        self.start_watching(document);
    }

    pub fn follow_new_document(&mut self, document: &Document) {
        (self.error, self.choices) = (None, Choices::default());
        document.file().path().into_iter().for_each(|path| self.host.recent.note(path));
        self.start_watching(document);
    }

    /// What is wrong with the files just now.
    pub fn troubles(&self) -> impl Iterator<Item = Message> {
        let broken =
            self.error.as_ref().map(|error| format!("{error}\n\nThe last good model is shown."));
        let uncopied = (self.recovery.as_ref().and_then(Recovery::failure))
            .map(|error| format!("Your edits have no recovery copy: {error}"));
        let unwatched = (self.watch.as_ref().and_then(|watch| watch.as_ref().err()))
            .map(|error| format!("Changes to the file will not show: {error}"));
        broken
            .into_iter()
            .chain(uncopied)
            .map(Message::error)
            .chain(unwatched.map(Message::warning))
    }

    pub fn perform(
        &mut self,
        action: FileAction,
        editor: &mut Editor,
        picture: &Picture,
    ) -> Option<FileEvent> {
        let (document, camera) = (&editor.document, picture.navigator.camera());
        match action {
            FileAction::Leave(departure) | FileAction::LeaveUnfinished(departure) => {
                match document.is_edited() {
                    true => Some(FileEvent::Ask(Dialog::Unsaved(departure))),
                    false => self.leave(departure),
                }
            }
            FileAction::Discard(departure) => self.leave(departure),
            FileAction::Recover(leftover) => {
                Some(match self.recovery.as_mut()?.recover(leftover) {
                    Ok(resumption) => FileEvent::Recovered(resumption.into()),
                    Err(error) => failed("The edits cannot be recovered", &error),
                })
            }
            FileAction::Browse(purpose, then) => {
                let Choices { export, film, .. } = self.choices.clone();
                let form = match purpose {
                    Purpose::Export => Form::Export(ExportForm::new(document.scene(), export)),
                    Purpose::Record => {
                        Form::Film(FilmForm::new(editor, &picture.navigator, film).into())
                    }
                    _ => Form::None,
                };
                Some(self.browse(document, purpose, form, then))
            }
            FileAction::Save(then) => self.save(editor, camera, then),
            FileAction::SaveTo(path, then) => self.save_to(editor, camera, &path, then),
            FileAction::Share => Some(FileEvent::Ask(Dialog::Share(
                ShareForm::new(
                    editor,
                    &picture.navigator,
                    &self.host.site,
                    self.choices.figure.clone(),
                )
                .into(),
            ))),
            FileAction::Shared(sharing) => {
                match sharing {
                    Sharing::Closed => {}
                    Sharing::Page(name, fragment) => self.page = Some((name, fragment)),
                    Sharing::Copy { site, link } => {
                        self.context.copy_text(link.clone());
                        (self.host.site, self.copied_link) = (site, Some(link));
                    }
                }
                None
            }
            FileAction::Reload => self.reload(&mut editor.document),
            FileAction::Export(path, form) => self.start(document, path, |path| form.export(path)),
            FileAction::Record(path, form) => self.start(document, path, |path| form.record(path)),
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
        editor.animation = None;
        editor.document.commit();
        if let Err(error) = editor.document.save(path) {
            return Some(failed("The scene was not saved", &error));
        }
        self.error = None;
        self.host.recent.note(path);
        editor.announce(format!("Saved {}", path.display()));
        self.start_watching(&editor.document);
        then.and_then(|departure| self.leave(departure))
    }

    fn leave(&mut self, departure: Departure) -> Option<FileEvent> {
        let file = match departure {
            Departure::Quit => {
                self.recovery.iter_mut().for_each(Recovery::remove);
                return Some(FileEvent::Quit);
            }
            Departure::Open(path) if Loading::suits(&path) => {
                self.loading =
                    Some(Loading::start(path, Vec::new(), Vec::new(), Default::default()));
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
        self.job = None;
        let outcome = outcome.map(|messages| editor.tell(messages));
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
        let mut dialog = FileDialog::new(
            purpose,
            file.path(),
            &name.to_string_lossy(),
            form,
            self.host.has_chooser,
        );
        dialog.recall(&self.choices);
        FileEvent::Ask(Dialog::Browse(dialog.into(), then))
    }

    fn start_watching(&mut self, document: &Document) {
        let (file, tables) = (document.file(), document.file().listed_paths());
        let paths: Vec<_> =
            file.path().into_iter().chain(tables.iter().map(PathBuf::as_path)).collect();
        let start = || Watch::new(&paths, &self.context).map_err(|error| error.to_string());
        self.watch = (!paths.is_empty()).then(start);
    }

    /// Reloads a file that has changed, or asks first if that would lose edits.
    pub fn follow_disk(&mut self, document: &mut Document) -> Option<FileEvent> {
        if !self.watch.as_ref()?.as_ref().ok()?.take_change(&self.context) {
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
    let (name, bytes) = (files.iter().min_by_key(|(name, _)| !is_named_as_scene(name)))
        .ok_or_else(|| FileError::new("no file was given"))?;
    let resolve = |wanted: &str| {
        let found =
            files.iter().find(|(name, _)| Path::new(wanted).file_name() == Some(name.as_ref()));
        (found.map(|(_, bytes)| bytes.clone()))
            .ok_or_else(|| std::io::Error::other("pick or drop it together with the scene"))
    };
    SceneFile::from_bytes(name, bytes, resolve).map(SceneFile::or_blank)
}

/// Makes a folder, or takes the one that is there, and lets no other user look into it.
pub(super) fn create_private_folder(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    // On Windows, the user's own folders are private already.
    #[cfg(unix)]
    std::fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(())
}

fn failed(title: &'static str, error: &dyn std::error::Error) -> FileEvent {
    FileEvent::Ask(Dialog::failed(title, error))
}

/// Writes unsaved edits to a new file when the window cannot go on. Returns the end of an error
/// message, which says where they are.
pub(in crate::viewer) fn rescue(document: &mut Document) -> String {
    if !document.is_edited() {
        return String::new();
    }
    let own = document.file().path().map_or_else(|| document.name().into(), Path::to_owned);
    let unused_name = |stem: PathBuf| {
        (1..1000)
            .map(|n| stem.with_extension(format!("rescued-{n}.toml")))
            .find(|path| !path.exists())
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
