//! Opening, saving and reloading, and asking first where edits are at stake.

use std::path::{Path, PathBuf};

use super::Document;
use super::app::{App, Notice};
use super::browser::{Browser, Purpose};
use super::dialog::Dialog;
use super::watch::Watch;
use crate::formats::is_same_file;
use crate::{FileError, Painter, Scene, SceneFile, save_png};

/// Something that leaves the present document.
#[derive(Clone)]
pub(super) enum Intent {
    Quit,
    Open(PathBuf),
    Gallery(&'static str),
}

impl App {
    pub fn request(&mut self, intent: Intent) {
        if self.document.is_edited() {
            self.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.leave(intent);
        }
    }

    pub fn leave(&mut self, intent: Intent) {
        let file = match intent {
            Intent::Quit => return self.is_done = true,
            Intent::Open(path) => SceneFile::open(path).map(Some),
            Intent::Gallery(name) => Ok(SceneFile::from_gallery(name)),
        };
        match file.and_then(|file| file.map(|file| Document::new(file, &[], None)).transpose()) {
            Ok(Some(document)) => *self = Self::on(document, &self.context, &self.gpu),
            Ok(None) => {}
            Err(error) => self.fail("The file cannot be opened", &error),
        }
        self.context.request_repaint();
    }

    pub fn fail(&mut self, title: &'static str, error: &dyn std::error::Error) {
        self.dialog = Some(Dialog::Failed { title, message: error.to_string() });
    }

    pub fn browse(&mut self, purpose: Purpose, then: Option<Intent>) {
        let (file, name) = (self.document.file(), PathBuf::from(self.document.name()));
        // Another program's file must not be offered for replacing.
        let name = if file.is_imported() { name.with_extension("toml") } else { name };
        let browser = Browser::new(purpose, file.path(), &name.to_string_lossy());
        self.dialog = Some(Dialog::Browse(browser, then));
    }

    pub fn use_path(&mut self, browser: &Browser, path: &Path, then: Option<Intent>) {
        let is_own = self.document.file().path().is_some_and(|own| is_same_file(own, path));
        match browser.purpose {
            Purpose::Export if is_own => {
                let error = FileError::new("it would replace the open file; choose another name");
                self.fail("Nothing was exported", &error);
            }
            Purpose::Export => self.start_export(path.into(), browser.export_options()),
            Purpose::Open => self.request(Intent::Open(path.into())),
            Purpose::SaveAs => self.save_to(path, then),
            Purpose::Screenshot => match self.screenshot(path) {
                Ok(()) => self.notice = Some(Notice::Done(format!("Wrote {}", path.display()))),
                Err(error) => self.fail("The picture was not written", &*error),
            },
        }
    }

    pub fn save(&mut self, then: Option<Intent>) {
        let file = self.document.file();
        let Some(path) = file.path().filter(|_| !file.is_imported()).map(Path::to_owned) else {
            return self.browse(Purpose::SaveAs, then);
        };
        if path.exists() && !matches!(self.document.newer_file(), Ok(None)) {
            self.dialog = Some(Dialog::Overwrite(path, then));
        } else {
            self.save_to(&path, then);
        }
    }

    pub fn save_to(&mut self, path: &Path, then: Option<Intent>) {
        self.document.set_camera(self.navigator.camera());
        if let Err(error) = self.document.save(path) {
            return self.fail("The scene was not saved", &error);
        }
        self.file_error = None;
        self.notice = Some(Notice::Done(format!("Saved {}", path.display())));
        self.start_watching();
        then.into_iter().for_each(|intent| self.leave(intent));
    }

    /// The view as `render` would draw it, at twice the height of a common screen.
    fn screenshot(&self, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
        const HEIGHT: u32 = 1440;
        let scene =
            Scene { camera: self.navigator.viewpoint.into(), ..self.document.scene().clone() };
        let width = (f64::from(HEIGHT) * self.navigator.aspect).round().max(1.0) as u32;
        Ok(save_png(&Painter::new(&self.gpu).picture(&scene, [width, HEIGHT])?, path)?)
    }

    /// Writes unsaved edits to a new file when the window cannot go on, and says where.
    pub fn rescue(&mut self) -> String {
        if !self.document.is_edited() {
            return String::new();
        }
        let own =
            self.document.file().path().map_or_else(|| self.document.name().into(), Path::to_owned);
        let fresh = |stem: PathBuf| {
            (1..1000)
                .map(move |n| stem.with_extension(format!("rescued-{n}.toml")))
                .find(|it| !it.exists())
        };
        let places = [own, std::env::temp_dir().join(self.document.name())];
        match places.into_iter().filter_map(fresh).find(|path| self.document.save(path).is_ok()) {
            Some(path) => format!("; your edits are in {}", path.display()),
            None => format!(
                "; your edits could not be saved, so here they are:\n{}",
                self.document.scene().to_toml()
            ),
        }
    }

    pub fn start_watching(&mut self) {
        let listed = self.document.file().listed_paths();
        let paths: Vec<_> = self
            .document
            .file()
            .path()
            .into_iter()
            .chain(listed.iter().map(PathBuf::as_path))
            .collect();
        if paths.is_empty() {
            return;
        }
        match Watch::new(&paths, &self.context) {
            Ok(watch) => self.watch = Some(watch),
            Err(error) => self.report(Err(format!("changes to the file will not show: {error}"))),
        }
    }

    /// Reloads a file that has changed, unless that would lose edits.
    pub fn follow_file(&mut self) {
        if self.dialog.is_some()
            || !self.watch.as_ref().is_some_and(|it| it.take_change(&self.context))
        {
            return;
        }
        let newer = self.document.newer_file().and_then(|file| {
            file.iter().try_for_each(|file| self.document.scene_of(file).map(drop)).map(|()| file)
        });
        self.file_error = newer.as_ref().err().map(ToString::to_string);
        match newer {
            Ok(Some(_)) if self.document.is_edited() => self.dialog = Some(Dialog::Changed),
            Ok(Some(_)) => self.reload(),
            _ => {}
        }
    }

    pub fn reload(&mut self) {
        let newer = self.document.newer_file();
        match newer.and_then(|file| file.map_or(Ok(false), |file| self.document.reload(file))) {
            Ok(has_new_camera) => {
                self.needs_framing |= has_new_camera;
                self.follow_document();
                self.notice = Some(Notice::Done(format!("Reloaded {}", self.document.name())));
            }
            Err(error) => self.file_error = Some(error.to_string()),
        }
    }
}
