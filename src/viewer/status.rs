//! All that the viewer has to tell, worked out from its present state.

use super::app::App;

/// The most pressing comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Severity {
    Error,
    /// What to do next with the tool that is in use.
    Guide,
    Warning,
    /// A success.
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Message {
    pub severity: Severity,
    pub text: String,
}

impl Message {
    pub fn error(text: String) -> Self {
        Self { severity: Severity::Error, text }
    }

    pub fn warning(text: String) -> Self {
        Self { severity: Severity::Warning, text }
    }

    pub fn note(text: String) -> Self {
        Self { severity: Severity::Note, text }
    }
}

impl App {
    pub fn status(&self) -> Vec<Message> {
        let document = &self.editor.document;
        let errors = self.picture.error.clone().into_iter().chain(document.unfinished().faults());
        let guide = (self.pointer.sketch.as_ref())
            .map(|sketch| Message { severity: Severity::Guide, text: sketch.hint().into() });
        // The reader of a figure can do nothing about the author's scene.
        let warnings = document.warnings().iter().filter(|_| self.figure.is_none());
        let mut messages: Vec<_> = (self.editor.outcome().iter().cloned())
            .chain(errors.map(Message::error))
            .chain(self.files.troubles())
            .chain(guide)
            .chain(warnings.cloned().map(Message::warning))
            .collect();
        messages.sort_by_key(|message| message.severity);
        messages
    }
}
