//! Reading a CAD file on a thread, so that the window stays live.

use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use egui::{ProgressBar, Ui};
use web_time::Instant;

use crate::scene::Choice;
use crate::viewer::Document;
use crate::viewer::platform::Task;
use crate::{Family, FileError, Progress, SceneFile};

pub(crate) struct Loading {
    path: PathBuf,
    progress: Progress,
    work: Option<Task<Result<Document, FileError>>>,
}

impl Loading {
    /// Whether a file is of a kind that may take long.
    pub fn suits(path: &Path) -> bool {
        let is = |extension: &str| {
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
        };
        ["step", "stp", "iges", "igs"].into_iter().any(is)
    }

    pub fn start(path: PathBuf, lent: Vec<Family>, settings: Vec<String>, chosen: Choice) -> Self {
        let (own, progress) = (path.clone(), Progress::new());
        let watched = progress.clone();
        let read = move || {
            let file = SceneFile::open_watched(&own, &watched)?.with_families(lent);
            Document::new(file, &settings, chosen)
        };
        Self { path, progress, work: Some(Task::start(read)) }
    }

    /// `None` if it is still running after this long.
    pub fn wait(&mut self, longest: Duration) -> Option<Result<Document, FileError>> {
        let start = Instant::now();
        while start.elapsed() < longest
            && self.work.as_ref().is_some_and(|task| !task.is_finished())
        {
            thread::sleep(Duration::from_millis(2));
        }
        let joined = self.work.take_if(|work| work.is_finished())?.finish();
        Some(joined.unwrap_or_else(|| Err(FileError::new("the reading stopped unexpectedly"))))
    }

    /// Returns whether the user wants it stopped.
    pub(in crate::viewer) fn show(&self, ui: &mut Ui) -> bool {
        ui.ctx().request_repaint_after_secs(0.1);
        let content = |ui: &mut Ui| {
            ui.set_width(360.0);
            ui.heading(format!("Opening {}", self.path.file_name().unwrap_or_default().display()));
            ui.add(ProgressBar::new(self.progress.fraction() as f32).show_percentage());
            ui.button("Cancel").clicked()
        };
        egui::Modal::new(egui::Id::unique("loading")).show(ui.ctx(), content).inner
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
