//! The viewer in a page: it has no folders and one thread, which is a worker's.

use std::convert::Infallible;
use std::path::Path;

use super::Choice;
use super::page;
use crate::viewer::dialogs::file::Purpose;
use crate::{Evaluator, Gpu, Painter};

pub(in crate::viewer) const IS_WEB: bool = true;

/// Work that is done at once. The page stays live meanwhile, and shows its progress.
pub(in crate::viewer) struct Task<T>(T);

impl<T> Task<T> {
    pub fn start(work: impl FnOnce() -> T) -> Self {
        Self(work())
    }

    pub fn is_finished(&self) -> bool {
        true
    }

    pub fn finish(self) -> Option<T> {
        Some(self.0)
    }
}

/// A browser does not let a worker wait for pixels from its device.
pub(in crate::viewer) fn painter(_: Option<&Gpu>) -> Painter {
    Painter::software(Evaluator::Cpu)
}

/// The browser's picker. The page hands over what was picked as it does what was dropped.
pub(in crate::viewer) struct Chooser;

impl Chooser {
    pub fn open(_: Purpose, _: &Path, _: &str, _: &egui::Context) -> Self {
        page::tell("pick", "");
        Self
    }

    pub fn choice(&self) -> Option<Choice> {
        Some(Choice::Cancelled)
    }
}

/// A page's files never change.
pub(in crate::viewer) struct Watch;

impl Watch {
    pub fn new(_: &[&Path], _: &egui::Context) -> Result<Self, Infallible> {
        Ok(Self)
    }

    pub fn take_change(&self, _: &egui::Context) -> bool {
        false
    }
}
