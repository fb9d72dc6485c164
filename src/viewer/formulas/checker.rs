//! Runs `check` on another thread, since a basis of high degree takes seconds.

use std::time::Duration;

use crate::analysis::Verdict;
use crate::viewer::platform::Task;
use crate::{Axis, AxisReport, AxisSpec};

/// An axis, before it is built.
type Subject = (AxisSpec, usize);

#[derive(Default)]
pub(super) struct Checker {
    /// The last one that a check was started for.
    subject: Option<Subject>,
    running: Option<Task<Vec<Verdict>>>,
    pub verdicts: Vec<Verdict>,
}

impl Checker {
    /// Returns whether the verdicts are of this axis by now.
    pub fn follow(&mut self, context: &egui::Context, subject: Subject) -> bool {
        if let Some(done) = self.running.take_if(|it| it.is_finished()) {
            self.verdicts = done.finish().unwrap_or_default();
        }
        if self.running.is_none() && self.subject.as_ref() != Some(&subject) {
            self.subject = Some(subject.clone());
            let check =
                move || Axis::new(subject.0, subject.1).map(|it| AxisReport::of(&it).verdicts(&it));
            self.running = Some(Task::start(|| check().unwrap_or_default()));
        }
        if self.running.is_some() {
            context.request_repaint_after(Duration::from_millis(100));
        }
        self.running.is_none()
    }
}
