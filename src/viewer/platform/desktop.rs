//! The viewer as a program: it has folders, threads and a device that it can wait for.

use std::thread::{self, JoinHandle};

use crate::{Evaluator, Gpu, Painter};

pub(in crate::viewer) use super::chooser::Chooser;
pub(in crate::viewer) use super::watch::Watch;

pub(in crate::viewer) const IS_WEB: bool = false;

/// Work on a thread of its own, so that the window stays live.
pub(in crate::viewer) struct Task<T>(JoinHandle<T>);

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(thread::spawn(work))
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    /// Waits for it. `None` if it panicked.
    pub fn finish(self) -> Option<T> {
        self.0.join().ok()
    }
}

/// The painter of a picture that goes into a file. It uses this device, or else a new one, or else the processor.
pub(in crate::viewer) fn painter(gpu: Option<&Gpu>) -> Painter {
    let gpu = gpu.cloned().or_else(|| Gpu::new().ok());
    gpu.map_or_else(|| Painter::software(Evaluator::Cpu), |gpu| Painter::new(&gpu))
}
