//! Watching and cancelling long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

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
pub struct Cancelled;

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

    /// Runs work that can only fail by being cancelled, with a handle that no one else has.
    pub(crate) fn unwatched<T>(work: impl FnOnce(&Self) -> Result<T, Cancelled>) -> T {
        work(&Self::new()).expect("no one could cancel the work")
    }

    /// Called by the work, at each place where it can stop.
    pub(crate) fn report(&self, fraction: f64) -> Result<(), Cancelled> {
        self.0.fraction.store(fraction.clamp(0.0, 1.0).to_bits(), Ordering::Relaxed);
        #[cfg(feature = "web")]
        OBSERVER.get().into_iter().for_each(|observe| observe(fraction));
        self.check()
    }

    /// Maps items on all threads, and stops between two items once the work is cancelled.
    pub(crate) fn map_in_parallel<T: Sync, U: Send>(
        &self,
        items: &[T],
        map: impl Fn(&T) -> U + Sync,
    ) -> Result<Vec<U>, Cancelled> {
        items.par_iter().map(|item| self.check().map(|()| map(item))).collect()
    }

    /// Called by work that can stop here, but cannot tell how far it has come.
    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}
