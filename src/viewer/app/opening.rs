//! Going from one document to another, and following the files.

use std::time::Duration;

use egui::Ui;

use super::App;
use crate::viewer::Document;
use crate::viewer::dialogs::Dialog;
use crate::viewer::document::editor::Editor;
use crate::viewer::files::recovery::Recovery;
use crate::viewer::files::workspace::Resumption;
use crate::viewer::files::{FileAction, FileEvent, Host};
use crate::viewer::picture::Picture;
use crate::viewer::status::Message;
use crate::viewer::tools::pointer::Pointer;

impl App {
    pub fn set_host(&mut self, host: Host) {
        self.editor.document.file().path().into_iter().for_each(|path| host.recent.note(path));
        self.files.host = host;
    }

    /// Keeps a copy of unsaved work from now on, and offers those that other windows left behind.
    pub fn start_recovery(&mut self, recovery: Recovery) {
        let leftovers = recovery.leftovers(&self.editor.document);
        self.dialog = (!leftovers.is_empty()).then_some(Dialog::Recover(leftovers));
        self.files.recovery = Some(recovery);
    }

    /// Brings the recovery copy up to date, unless the user has chosen to quit.
    #[cfg(feature = "viewer")]
    pub fn keep_for_recovery(&mut self) {
        if let Some(mut recovery) = self.files.recovery.take_if(|_| !self.is_done) {
            recovery.follow(self);
            self.files.recovery = Some(recovery);
        }
    }

    /// Tells whether the link that was last given to the clipboard has arrived there.
    pub fn confirm_copy(&mut self, is_copied: bool) {
        if std::mem::take(&mut self.files.copied_link).is_some() {
            self.editor.tell(vec![match is_copied {
                true => Message::note("Copied the link".into()),
                false => {
                    Message::error("The link was not copied, since the clipboard refused it".into())
                }
            }]);
            self.context.request_repaint();
        }
    }

    pub fn perform_on_files(&mut self, action: FileAction) {
        let event = match action {
            FileAction::Leave(_) if self.figure.is_some() => None,
            FileAction::Leave(departure) if self.has_unfinished_work() => {
                Some(FileEvent::Ask(Dialog::Unfinished(departure)))
            }
            action => self.files.perform(action, &mut self.editor, &self.picture),
        };
        self.handle(event);
    }

    /// Shows another document, with a new camera, selection and history.
    pub fn open(&mut self, document: Document) {
        self.files.follow_new_document(&document);
        self.picture = Picture::new(self.picture.gpu.as_ref(), document.scene());
        (self.editor, self.pointer) = (Editor::new(document), Pointer::default());
        self.panels.follow_new_document();
        (self.dialog, self.is_starting) = (None, false);
    }

    /// Goes on where an earlier window or page stopped.
    pub fn resume(&mut self, Resumption { mut document, edits, workspace }: Resumption) {
        document.resume(
            edits,
            workspace.as_ref().map(|kept| kept.unfinished.clone()).unwrap_or_default(),
        );
        self.open(document);
        workspace.into_iter().for_each(|workspace| workspace.restore(self));
    }

    pub(super) fn follow_loading(&mut self, ui: &mut Ui) {
        let Some(loading) = &mut self.files.loading else { return };
        let outcome = loading.wait(Duration::ZERO);
        if outcome.is_none() && !loading.show(ui) {
            return;
        }
        self.files.loading = None;
        match (outcome, self.is_starting) {
            (Some(Ok(document)), true) => {
                self.handle(Some(FileEvent::Opened(document.into())));
                self.files
                    .recovery
                    .take()
                    .into_iter()
                    .for_each(|recovery| self.start_recovery(recovery));
            }
            (outcome, true) => (self.failure, self.is_done) = (outcome.and_then(Result::err), true),
            (outcome, false) => {
                let event = outcome.map(|opened| self.files.arrive(opened));
                self.handle(event);
            }
        }
    }

    /// Follows changes on the disk, and a running export.
    pub(super) fn follow_files(&mut self) {
        if self.dialog.is_none() {
            let event = self.files.follow_disk(&mut self.editor.document);
            self.handle(event);
        }
        let event = self.files.follow_job(&mut self.editor);
        self.handle(event);
    }

    fn handle(&mut self, event: Option<FileEvent>) {
        let Some(event) = event else { return };
        match event {
            FileEvent::Ask(dialog) => self.dialog = Some(dialog),
            FileEvent::Opened(document) => self.open(*document),
            FileEvent::Recovered(resumption) => self.resume(*resumption),
            FileEvent::Reloaded { has_new_camera } => {
                self.picture.needs_framing |= has_new_camera;
                self.follow_document();
                self.editor.announce(format!("Reloaded {}", self.editor.document.name()));
            }
            FileEvent::Quit => self.is_done = true,
        }
        self.context.request_repaint();
    }
}
