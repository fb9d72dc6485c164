//! Notices when a file changes on the disk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

/// An editor saves in several steps, and the file is whole only after the last.
const QUIET: Duration = Duration::from_millis(120);

pub(in crate::viewer) struct Watch {
    last_event: Arc<Mutex<Option<Instant>>>,
    _watcher: RecommendedWatcher,
}

impl Watch {
    pub fn new(paths: &[&Path], context: &egui::Context) -> notify::Result<Self> {
        let paths: Vec<PathBuf> =
            paths.iter().map(|path| path.canonicalize()).collect::<Result<_, _>>()?;
        let last_event = Arc::new(Mutex::new(None));
        let (shared, context, watched) = (Arc::clone(&last_event), context.clone(), paths.clone());
        let mut watcher =
            notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                let is_ours = |event: notify::Event| {
                    !event.kind.is_access() && event.paths.iter().any(|path| watched.contains(path))
                };
                if event.is_ok_and(is_ours)
                    && let Ok(mut last_event) = shared.lock()
                {
                    *last_event = Some(Instant::now());
                    context.request_repaint();
                }
            })?;
        // The folder, since many editors replace a file rather than write to it.
        for folder in paths.iter().filter_map(|path| path.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(Self { last_event, _watcher: watcher })
    }

    /// True once after each burst of changes.
    pub fn take_change(&self, context: &egui::Context) -> bool {
        let Ok(mut last_event) = self.last_event.lock() else { return false };
        let has_settled = last_event.take_if(|time| time.elapsed() >= QUIET).is_some();
        if last_event.is_some() {
            context.request_repaint_after(QUIET);
        }
        has_settled
    }
}
