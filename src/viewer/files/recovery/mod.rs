//! A copy of unsaved work on the disk, which outlives a crash, a kill or a power cut.
//!
//! Each window with edits has a folder of its own, and holds a lock on a file there. The system
//! frees that lock however the process ends, so a folder with a free lock has been left behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use serde_json::{Value, json};

use super::create_private_folder;
use super::workspace::{Ledger, Resumption, Workspace};
use crate::formats::atomic;
use crate::viewer::Document;
use crate::viewer::app::App;
use crate::{FileError, Scene, SceneFile};

const SCENE: &str = "scene.json";
const ORIGIN: &str = "origin.json";
const WORKSPACE: &str = "workspace.json";
const LOCK: &str = "lock";

/// Keeps the copy in step with a window. A thread does the writing, so that no frame waits.
pub(in crate::viewer) struct Recovery {
    root: PathBuf,
    /// The thread ends when this is dropped.
    orders: Option<Sender<Order>>,
    writer: Option<JoinHandle<()>>,
    /// Why the last copy could not be written.
    failure: Arc<Mutex<Option<String>>>,
    /// What the copy holds, unless there is none.
    ledger: Option<Ledger>,
}

enum Order {
    Write(Box<Contents>),
    Remove,
    /// Goes on in a folder that was left behind, so that its copy is never missing.
    Adopt(Slot),
}

struct Contents {
    /// The scene is left out while it is that of the copy before.
    scene: Option<Scene>,
    origin: Origin,
    workspace: Workspace,
}

/// What the edits were made to.
struct Origin {
    name: String,
    /// `None` for a built-in scene.
    path: Option<PathBuf>,
}

/// A folder that this process holds the lock of.
struct Slot {
    folder: PathBuf,
    lock: File,
}

/// The edits of a window that ended without saving or discarding them.
pub(in crate::viewer) struct Leftover {
    slot: Slot,
    origin: Origin,
    written: SystemTime,
}

impl Recovery {
    /// The interface is woken when the copy starts or ceases to fail.
    pub fn new(root: PathBuf, context: &egui::Context) -> io::Result<Self> {
        // Copies that an earlier version left there become private too.
        if root.is_dir() {
            create_private_folder(&root).ok();
        }
        let ((orders, given), failure) = (mpsc::channel(), Arc::<Mutex<_>>::default());
        let (folder, shared, context) = (root.clone(), Arc::clone(&failure), context.clone());
        let report = move |new: Option<String>| {
            let mut known = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if std::mem::replace(&mut *known, new) != *known {
                context.request_repaint();
            }
        };
        let writer =
            thread::Builder::new().spawn(move || follow_orders(&folder, &given, report))?;
        Ok(Self { root, orders: Some(orders), writer: Some(writer), failure, ledger: None })
    }

    /// Copies new work, or removes the copy once all is saved.
    pub fn follow(&mut self, app: &App) {
        if !app.has_unsaved_work() {
            return self.remove();
        }
        let (document, camera) = (&app.editor.document, app.picture.navigator.camera());
        let is_failing = self.failure().is_some();
        let Some(due) = self.ledger.get_or_insert_default().take_due(app) else { return };
        let path = document.file().path().and_then(|path| std::path::absolute(path).ok());
        let contents = Contents {
            scene: (due.has_new_scene || is_failing)
                .then(|| Scene { camera, ..document.scene().clone() }),
            origin: Origin { name: document.name(), path },
            workspace: due.workspace.clone(),
        };
        self.order(Order::Write(contents.into()));
    }

    /// Makes the next copy at once and in full, even in the middle of a drag.
    pub fn hurry(&mut self) {
        self.ledger.iter_mut().for_each(|ledger| *ledger = Ledger::default());
    }

    /// Removes the copy of work that the user has saved or discarded.
    pub fn remove(&mut self) {
        if self.ledger.take().is_some() {
            self.order(Order::Remove);
        }
    }

    /// Why the work has no copy just now.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// What other windows have left behind. The last is the one to offer first: the newest copy
    /// of this document's file, or else of any.
    pub fn leftovers(&self, document: &Document) -> Vec<Leftover> {
        let entries = fs::read_dir(&self.root).into_iter().flatten().flatten();
        let mut found: Vec<_> = entries.filter_map(|entry| Leftover::at(entry.path())).collect();
        found.sort_by_key(|leftover| (leftover.origin.name == document.name(), leftover.written));
        found
    }

    pub fn recover(&mut self, leftover: Leftover) -> Result<Resumption, FileError> {
        let (Origin { name, path }, folder) = (&leftover.origin, &leftover.slot.folder);
        let scene = Scene::open(folder.join(SCENE))?;
        let file =
            path.as_ref().map_or(SceneFile::from_gallery(name), |path| SceneFile::open(path).ok());
        let document = match file.and_then(|file| Document::new(file, &[], None).ok()) {
            Some(document) => document,
            None => Document::without_file(name, &scene)?,
        };
        let workspace =
            fs::read(folder.join(WORKSPACE)).ok().and_then(|json| Workspace::from_json(&json));
        self.remove();
        self.order(Order::Adopt(leftover.slot));
        self.ledger = Some(Ledger::default());
        Ok(Resumption { document, edits: Some(scene), workspace })
    }

    fn order(&self, order: Order) {
        self.orders.as_ref().map(|orders| orders.send(order));
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        self.orders = None;
        self.writer.take().map(JoinHandle::join);
    }
}

fn follow_orders(root: &Path, orders: &Receiver<Order>, report: impl Fn(Option<String>)) {
    let mut slot: Option<Slot> = None;
    while let Ok(first) = orders.recv() {
        let mut waiting = [first].into_iter().chain(orders.try_iter()).peekable();
        while let Some(order) = waiting.next() {
            match (order, waiting.peek_mut()) {
                (Order::Write(older), Some(Order::Write(newer))) => {
                    newer.scene = newer.scene.take().or(older.scene);
                }
                (Order::Write(contents), _) => {
                    let own = slot.take().map_or_else(|| Slot::create(root), Ok);
                    let written = own.and_then(|own| slot.insert(own).write(&contents));
                    report(written.err().map(|error| error.to_string()));
                }
                (Order::Remove, _) => {
                    slot.take().into_iter().for_each(Slot::remove);
                    report(None);
                }
                (Order::Adopt(other), _) => slot = Some(other),
            }
        }
    }
}

impl Slot {
    fn create(root: &Path) -> Result<Self, FileError> {
        let create = || {
            create_private_folder(root)?;
            let folder = tempfile::Builder::new().prefix("edits-").tempdir_in(root)?.keep();
            create_private_folder(&folder)?;
            let lock = File::create(folder.join(LOCK))?;
            // A file system without locks should still get its copy.
            lock.lock().ok();
            Ok(Self { folder, lock })
        };
        create().map_err(|error| FileError::io("write", root.display(), error))
    }

    fn write(&self, Contents { scene, origin, workspace }: &Contents) -> Result<(), FileError> {
        let Origin { name, path } = origin;
        let origin = json!({ "name": name, "path": path.as_deref().map(Path::to_string_lossy) });
        atomic::write(&self.folder.join(ORIGIN), |out| write!(out, "{origin}"))?;
        atomic::write(&self.folder.join(WORKSPACE), |out| out.write_all(&workspace.to_json()))?;
        scene.as_ref().map(|scene| scene.save(self.folder.join(SCENE))).transpose()?;
        // The new name must reach the disk too. Windows cannot open a folder, and need not.
        File::open(&self.folder).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    }

    fn remove(self) {
        // The scene goes first, so that no other window finds it unlocked.
        fs::remove_file(self.folder.join(SCENE)).ok();
        #[cfg_attr(
            target_family = "wasm",
            expect(clippy::drop_non_drop, reason = "it has no files")
        )]
        drop(self.lock);
        fs::remove_dir_all(self.folder).ok();
    }
}

impl Leftover {
    fn at(folder: PathBuf) -> Option<Self> {
        let written =
            fs::metadata(folder.join(SCENE)).and_then(|metadata| metadata.modified()).ok()?;
        let lock =
            File::options().append(true).read(true).create(true).open(folder.join(LOCK)).ok()?;
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return None;
        }
        let origin = fs::read(folder.join(ORIGIN)).unwrap_or_default();
        let origin: Value = serde_json::from_slice(&origin).unwrap_or_default();
        let name = origin["name"].as_str().unwrap_or("recovered.toml").into();
        let origin = Origin { name, path: origin["path"].as_str().map(PathBuf::from) };
        Some(Self { slot: Slot { folder, lock }, origin, written })
    }

    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// How old the edits are, and what has become of their file.
    pub fn story(&self) -> String {
        let minutes = self.written.elapsed().unwrap_or_default().as_secs() / 60;
        let age = match minutes {
            ..2 => "a moment".into(),
            2..120 => format!("{minutes} minutes"),
            120..2880 => format!("{} hours", minutes / 60),
            _ => format!("{} days", minutes / (24 * 60)),
        };
        let file = self.origin.path.as_ref().map(|path| {
            let state = match fs::metadata(path).and_then(|metadata| metadata.modified()) {
                Ok(changed) if changed > self.written => ", which has changed since",
                Ok(_) => "",
                Err(_) => ", which is no longer there",
            };
            format!(" They are of {}{state}.", path.display())
        });
        format!(
            "A window ended before these edits of {age} ago were saved.{}",
            file.unwrap_or_default()
        )
    }

    pub fn discard(self) {
        self.slot.remove();
    }
}

#[cfg(test)]
mod tests;
