//! Exporting on a thread, so that the window stays live.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread::{self, JoinHandle};

use super::app::{App, Notice};
use crate::{ExportOptions, ExportReport, FileError};

pub(super) struct Export {
    path: PathBuf,
    percent: Arc<AtomicU8>,
    work: Option<JoinHandle<Result<ExportReport, FileError>>>,
}

/// Closing the window, or opening another file, lets the export finish.
impl Drop for Export {
    fn drop(&mut self) {
        self.work.take().map(JoinHandle::join);
    }
}

impl App {
    pub fn start_export(&mut self, path: PathBuf, options: ExportOptions) {
        let percent = Arc::new(AtomicU8::new(0));
        let (scene, target, shared) =
            (self.document.scene().clone(), path.clone(), Arc::clone(&percent));
        let progress = move |share: f64| shared.store((100.0 * share) as u8, Ordering::Relaxed);
        let work = Some(thread::spawn(move || scene.export(target, &options, &progress)));
        self.export = Some(Export { path, percent, work });
    }

    pub fn follow_export(&mut self) {
        let Some(export) = &mut self.export else { return };
        let name = export.path.display().to_string();
        let Some(outcome) = export.work.take_if(|work| work.is_finished()).map(JoinHandle::join)
        else {
            self.notice = Some(Notice::Done(format!(
                "Exporting {name}: {}%",
                export.percent.load(Ordering::Relaxed)
            )));
            return self.context.request_repaint_after_secs(0.25);
        };
        (self.export, self.notice) = (None, None);
        match outcome.unwrap_or_else(|_| Err(FileError::new("the export stopped unexpectedly"))) {
            Ok(report) => {
                self.notice = Some(Notice::Done(
                    [format!("Wrote {name}: {report}")]
                        .into_iter()
                        .chain(report.warnings)
                        .collect::<Vec<_>>()
                        .join("; "),
                ));
            }
            Err(error) => self.fail("Nothing was exported", &error),
        }
    }
}
