//! The system's own dialog for choosing a file.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use super::Choice;
use crate::viewer::dialogs::file::Purpose;

/// A dialog that is open.
pub(in crate::viewer) struct Chooser(Receiver<Choice>);

impl Chooser {
    /// Whether the system may have one. `SINUATE_FILE_DIALOG=built-in` says not to use it.
    pub fn is_available() -> bool {
        let variable = std::env::var_os;
        if variable("SINUATE_FILE_DIALOG").is_some_and(|kind| kind == "built-in") {
            return false;
        }
        // Elsewhere it is a desktop portal on the session's bus, or else zenity.
        let holds = |folder: PathBuf, name: &str| folder.join(name).exists();
        cfg!(any(windows, target_os = "macos"))
            || variable("DBUS_SESSION_BUS_ADDRESS").is_some()
            || variable("XDG_RUNTIME_DIR").is_some_and(|folder| holds(folder.into(), "bus"))
            || std::env::split_paths(&variable("PATH").unwrap_or_default())
                .any(|folder| holds(folder, "zenity"))
    }

    pub fn open(purpose: Purpose, folder: &Path, name: &str, context: &egui::Context) -> Self {
        /// `rfd` gives the same answer for "cancelled" and "no dialog". No one cancels this soon.
        const TOO_SOON: Duration = Duration::from_millis(400);

        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).set_directory(folder);
        let dialog = match purpose {
            // CAD programs often write their extensions in capitals.
            Purpose::Open => {
                let both_cases = purpose
                    .extensions()
                    .iter()
                    .flat_map(|extension| [extension.to_string(), extension.to_uppercase()]);
                dialog
                    .add_filter("Scenes and models", &both_cases.collect::<Vec<_>>())
                    .add_filter("All files", &["*"])
            }
            _ => dialog.set_file_name(name),
        };
        // macOS wants it made on the window's thread. Only the waiting is done elsewhere.
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = if purpose == Purpose::Open
        {
            Box::pin(dialog.pick_file())
        } else {
            Box::pin(dialog.save_file())
        };
        let ((sender, receiver), context, start) =
            (mpsc::channel(), context.clone(), Instant::now());
        std::thread::spawn(move || {
            let choice = match pollster::block_on(answer) {
                Some(file) => Choice::File(file.path().into()),
                None if start.elapsed() < TOO_SOON => Choice::Unavailable,
                None => Choice::Cancelled,
            };
            sender.send(choice).ok();
            context.request_repaint();
        });
        Self(receiver)
    }

    /// `None` while it is open.
    pub fn choice(&self) -> Option<Choice> {
        match self.0.try_recv() {
            Err(TryRecvError::Disconnected) => Some(Choice::Unavailable),
            other => other.ok(),
        }
    }
}
