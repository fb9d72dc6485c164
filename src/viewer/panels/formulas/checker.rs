//! Runs `check` on another thread, since a basis of high degree takes seconds.

use std::time::Duration;

use crate::analysis::Verdict;
use crate::viewer::app::Pass;
use crate::viewer::platform::Task;
use crate::{Axis, AxisReport, AxisSpec};

/// An axis before it is built, as its specification and its number of control points.
type Subject = (AxisSpec, usize);

#[derive(Default)]
pub(in crate::viewer) struct Checker {
    /// The last axis that a check was started for.
    subject: Option<Subject>,
    running: Option<Task<Vec<Verdict>>>,
    pub verdicts: Vec<Verdict>,
}

impl Checker {
    /// Returns whether the verdicts are of this axis by now.
    pub fn follow(&mut self, context: &egui::Context, subject: Subject) -> bool {
        if let Some(done) = self.running.take_if(|task| task.is_finished()) {
            self.verdicts = done.finish().unwrap_or_default();
        }
        let is_new = self.subject.as_ref() != Some(&subject);
        // In a page a check holds up the typing, so one is started only in a pass that is seen.
        if self.running.is_none() && is_new && Pass::current(context) == Pass::Shown {
            self.subject = Some(subject.clone());
            let (spec, point_count) = subject;
            let check = move || {
                Axis::new(spec, point_count).map(|axis| AxisReport::of(&axis).verdicts(&axis))
            };
            self.running = Some(Task::start(|| check().unwrap_or_default()));
        }
        if self.running.is_some() {
            context.request_repaint_after(Duration::from_millis(100));
        }
        self.running.is_none()
    }
}
