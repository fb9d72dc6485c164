//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::failure::Outcome;
use crate::Progress;

/// A line of results.
pub(super) fn print(line: impl Display) -> Outcome {
    Ok(writeln!(io::stdout(), "{line}")?)
}

pub(super) fn print_json(value: &serde_json::Value) -> Outcome {
    print(format_args!("{value:#}"))
}

/// A line on standard error. If that is closed, there is no one left to tell.
pub(super) fn note(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

/// Each warning comes once, however many steps of a sweep have it.
pub(super) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let lines = warnings.into_iter().map(|warning| format!("warning: {warning}"));
    lines.filter(|line| crate::gpu::lock(&GIVEN).insert(line.clone())).for_each(note);
}

/// A progress bar. It shows only on a terminal and once the work has proved long, and leaves no trace.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(1000).with_style(style))
    }

    /// Runs work on this thread, while another thread shows how far it has come.
    pub fn follow<T>(work: impl FnOnce(&Progress) -> T) -> T {
        /// The bar is drawn this often, which looks smooth.
        const PERIOD: Duration = Duration::from_millis(100);

        let (progress, (while_working, ended)) = (&Progress::new(), mpsc::channel::<()>());
        let draw = move || {
            let bar = Self::new();
            while ended.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                bar.show(progress.fraction());
            }
        };
        std::thread::scope(|scope| {
            // If the system has no thread to spare, the work goes on without a bar.
            std::thread::Builder::new().spawn_scoped(scope, draw).ok();
            let outcome = work(progress);
            drop(while_working);
            outcome
        })
    }

    pub fn show(&self, share: f64) {
        if self.0.elapsed().as_millis() > 500 {
            self.0.set_position((1000.0 * share) as u64);
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
