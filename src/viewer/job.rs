//! Writing an export or a film on a thread, so that the window stays live.

use std::error::Error;
use std::path::PathBuf;

use super::platform::Task;
use crate::{ExportOptions, Progress, Scene};

/// What was written, or why nothing was.
type Outcome = Result<String, Box<dyn Error + Send + Sync>>;

pub(super) struct Job {
    pub path: PathBuf,
    pub progress: Progress,
    work: Option<Task<Outcome>>,
}

impl Job {
    pub fn start(path: PathBuf, work: impl FnOnce(&Progress) -> Outcome + Send + 'static) -> Self {
        let progress = Progress::new();
        let watched = progress.clone();
        Self { path, progress, work: Some(Task::start(move || work(&watched))) }
    }

    pub fn export(scene: Scene, path: PathBuf, options: ExportOptions) -> Self {
        Self::start(path.clone(), move |progress| {
            let report = scene.export_to_path(path, &options, progress)?;
            Ok([vec![report.to_string()], report.warnings].concat().join("; "))
        })
    }

    /// A line for the status bar, or `None` while it is running.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        let joined = self.work.take_if(|work| work.is_finished())?.finish();
        let outcome = joined.unwrap_or_else(|| Err("the writing stopped unexpectedly".into()));
        Some(outcome.map(|what| format!("Wrote {}: {what}", self.path.display())))
    }
}

/// Closing the window, or opening another file, lets it finish.
impl Drop for Job {
    fn drop(&mut self) {
        self.work.take().map(Task::finish);
    }
}
