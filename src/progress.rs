//! Watching and cancelling long work from another thread.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// A handle on long work: how far it has come, and a way to stop it. Clones share both.
///
/// Give one clone to the work and keep another. Cancelled work stops at its next check and
/// returns an error.
///
/// ```
/// # use sinuate::Progress;
/// let progress = Progress::new();
/// let for_the_worker = progress.clone();
/// progress.cancel();
/// assert!(for_the_worker.is_cancelled());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_cancelled: AtomicBool,
    /// The bits of an `f64`.
    fraction: AtomicU64,
}

/// Told of all progress. A page has no second thread that could ask for it.
#[cfg(feature = "web")]
pub(crate) static OBSERVER: std::sync::OnceLock<fn(f64)> = std::sync::OnceLock::new();

/// The work was stopped by [`Progress::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
pub(crate) struct Cancelled;

impl Progress {
    /// Nothing done, and not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop. This cannot be taken back.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether any clone was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// How much of the work is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction.load(Ordering::Relaxed))
    }

    /// Called by the work, at each place where it can stop.
    pub(crate) fn report(&self, fraction: f64) -> Result<(), Cancelled> {
        self.0.fraction.store(fraction.clamp(0.0, 1.0).to_bits(), Ordering::Relaxed);
        #[cfg(feature = "web")]
        OBSERVER.get().into_iter().for_each(|observe| observe(fraction));
        self.check()
    }

    /// Called by work that can stop here, but cannot tell how far it has come.
    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

thread_local! {
    static OF_THREAD: OnceCell<Progress> = const { OnceCell::new() };
}

/// Once the handle is cancelled, has all work on this thread unwind, without a panic's message.
///
/// This stops fits, searches and analyses too, which take no handle. The Python package asks for it on
/// threads of its own, and catches the unwinding.
#[cfg(feature = "cli")]
pub fn unwind_once_cancelled(progress: &Progress) {
    OF_THREAD.with(|it| it.set(progress.clone()).ok());
}

/// Called wherever a basis is evaluated, which all long work in f64 does often.
pub(crate) fn unwind_if_asked() {
    if OF_THREAD.try_with(|it| it.get().is_some_and(Progress::is_cancelled)) == Ok(true) {
        std::panic::resume_unwind(Box::new(Cancelled));
    }
}
