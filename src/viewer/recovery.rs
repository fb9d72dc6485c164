//! A copy of unsaved edits on the disk, which outlives a crash, a kill or a power cut.
//!
//! Each window with edits has a folder of its own, and holds a lock on a file there. The system
//! frees that lock however the process ends, so a folder with a free lock has been left behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use serde_json::{Value, json};

use super::Document;
use crate::formats::atomic;
use crate::{Camera, FileError, Scene, SceneFile};

const SCENE: &str = "scene.json";
const ORIGIN: &str = "origin.json";
const LOCK: &str = "lock";

/// During a drag or an animation, a copy is made this often.
const INTERVAL: Duration = Duration::from_secs(1);

/// Keeps the copy in step with a document. A thread does the writing, so that no frame waits.
pub(super) struct Recovery {
    root: PathBuf,
    /// The thread ends when this is dropped.
    orders: Option<Sender<Order>>,
    writer: Option<JoinHandle<()>>,
    failures: Receiver<FileError>,
    /// The revision that was last copied and when, unless there is no copy.
    copied: Option<(u64, Instant)>,
}

enum Order {
    Write(Box<Scene>, Origin),
    Remove,
    /// Goes on in a folder that was left behind, so that its copy is never missing.
    Adopt(Slot),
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
pub(super) struct Leftover {
    slot: Slot,
    origin: Origin,
    written: SystemTime,
}

impl Recovery {
    pub fn new(root: PathBuf) -> io::Result<Self> {
        let ((orders, given), (report, failures)) = (mpsc::channel(), mpsc::channel());
        let folder = root.clone();
        let writer =
            thread::Builder::new().spawn(move || follow_orders(&folder, &given, &report))?;
        Ok(Self { root, orders: Some(orders), writer: Some(writer), failures, copied: None })
    }

    /// Copies new edits, or removes the copy once there are none. While `is_busy` it does so only
    /// now and then.
    pub fn follow(&mut self, document: &Document, camera: Camera, is_busy: bool) {
        if !document.is_edited() {
            return self.remove();
        }
        let is_due = |(revision, time): (u64, Instant)| {
            revision != document.revision() && (!is_busy || time.elapsed() >= INTERVAL)
        };
        if self.copied.is_none_or(is_due) {
            let path = document.file().path().and_then(|path| std::path::absolute(path).ok());
            let scene = Scene { camera, ..document.scene().clone() };
            self.order(Order::Write(scene.into(), Origin { name: document.name(), path }));
            self.copied = Some((document.revision(), Instant::now()));
        }
    }

    /// For edits that the user has saved or discarded.
    pub fn remove(&mut self) {
        if self.copied.take().is_some() {
            self.order(Order::Remove);
        }
    }

    /// Why a copy could not be written.
    pub fn take_failure(&self) -> Option<FileError> {
        self.failures.try_iter().last()
    }

    /// What other windows have left behind. The last is the one to offer first: the newest copy
    /// of this document's file, or else of any.
    pub fn leftovers(&self, document: &Document) -> Vec<Leftover> {
        let entries = fs::read_dir(&self.root).into_iter().flatten().flatten();
        let mut found: Vec<_> = entries.filter_map(|entry| Leftover::at(entry.path())).collect();
        found.sort_by_key(|it| (it.origin.name == document.name(), it.written));
        found
    }

    /// The document that a leftover's edits were made to, with those as a step that can be undone.
    pub fn recover(&mut self, leftover: Leftover) -> Result<Document, FileError> {
        let scene = Scene::open(leftover.slot.folder.join(SCENE))?;
        let Origin { name, path } = &leftover.origin;
        let file =
            path.as_ref().map_or(SceneFile::from_gallery(name), |it| SceneFile::open(it).ok());
        let document = match file.and_then(|file| Document::new(file, &[], None).ok()) {
            Some(document) => document.with_edits(scene),
            None => Document::without_file(name, &scene)?,
        };
        self.remove();
        self.order(Order::Adopt(leftover.slot));
        self.copied = Some((document.revision(), Instant::now()));
        Ok(document)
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

fn follow_orders(root: &Path, orders: &Receiver<Order>, failures: &Sender<FileError>) {
    let mut slot: Option<Slot> = None;
    while let Ok(first) = orders.recv() {
        let mut waiting = [first].into_iter().chain(orders.try_iter()).peekable();
        while let Some(order) = waiting.next() {
            match order {
                Order::Write(..) if matches!(waiting.peek(), Some(Order::Write(..))) => {}
                Order::Write(scene, origin) => {
                    let own = slot.take().map_or_else(|| Slot::create(root), Ok);
                    let written = own.and_then(|own| slot.insert(own).write(&scene, &origin));
                    written.err().map(|error| failures.send(error));
                }
                Order::Remove => slot.take().into_iter().for_each(Slot::remove),
                Order::Adopt(other) => slot = Some(other),
            }
        }
    }
}

impl Slot {
    fn create(root: &Path) -> Result<Self, FileError> {
        let create = || {
            fs::create_dir_all(root)?;
            let folder = tempfile::Builder::new().prefix("edits-").tempdir_in(root)?.keep();
            let lock = File::create(folder.join(LOCK))?;
            // A file system without locks should still get its copy.
            lock.lock().ok();
            Ok(Self { folder, lock })
        };
        create().map_err(|error| FileError::io("write", root.display(), error))
    }

    fn write(&self, scene: &Scene, Origin { name, path }: &Origin) -> Result<(), FileError> {
        let origin = json!({ "name": name, "path": path.as_deref().map(Path::to_string_lossy) });
        atomic::write(&self.folder.join(ORIGIN), |out| write!(out, "{origin}"))?;
        scene.save(self.folder.join(SCENE))?;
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
        let written = fs::metadata(folder.join(SCENE)).and_then(|it| it.modified()).ok()?;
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
            let state = match fs::metadata(path).and_then(|it| it.modified()) {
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
