//! Writing an export or a film on a thread, so that the window stays live.

use std::error::Error;
use std::path::PathBuf;

use crate::Progress;
use crate::viewer::platform::Task;
use crate::viewer::status::Message;

/// What a job has written.
pub(in crate::viewer) struct Written {
    pub summary: String,
    pub warnings: Vec<String>,
}

type Failure = Box<dyn Error + Send + Sync>;
type Outcome = Result<Written, Failure>;

pub(in crate::viewer) struct Job {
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

    /// What there is to tell of it, or `None` while it is running.
    pub fn take_outcome(&mut self) -> Option<Result<Vec<Message>, Failure>> {
        let joined = self.work.take_if(|work| work.is_finished())?.finish();
        let outcome = joined.unwrap_or_else(|| Err("the writing stopped unexpectedly".into()));
        Some(outcome.map(|Written { summary, warnings }| {
            let (path, name) =
                (self.path.display(), self.path.file_name().unwrap_or_default().display());
            let warnings =
                warnings.iter().map(|warning| Message::warning(format!("In {name}, {warning}")));
            warnings.chain([Message::note(format!("Wrote {path}: {summary}"))]).collect()
        }))
    }
}

/// Closing the window lets it finish.
impl Drop for Job {
    fn drop(&mut self) {
        self.work.take().map(Task::finish);
    }
}
