//! Questions and messages that hold up everything else.

use std::path::PathBuf;

use egui::{Key, Modal, RichText, Ui};

use super::browser::{Browser, Form, Purpose};
use super::files::{Departure, FileAction};
use super::forms::ShareForm;
use super::recovery::Leftover;
use super::{panels, theme};
use crate::ExportFormat;

pub(super) enum Dialog {
    Help {
        takes_drops: bool,
    },
    Failed {
        title: &'static str,
        message: String,
    },
    /// The graphics device failed, and a new one has taken over.
    Fault(String),
    /// Other windows left edits behind. The last of them is on offer.
    Recover(Vec<Leftover>),
    /// The file that the command line named does not exist.
    Create(PathBuf),
    /// Leaving would lose edits.
    Unsaved(Departure),
    /// The file changed on the disk while there are edits here.
    Changed,
    /// Saving would replace what another program wrote.
    Overwrite(PathBuf, Option<Departure>),
    Share(Box<ShareForm>),
    Browse(Box<Browser>, Option<Departure>),
}

/// How a dialog ended.
pub(super) enum Answer {
    Dismissed,
    Chose(FileAction),
}

impl Dialog {
    pub fn failed(title: &'static str, error: &dyn std::error::Error) -> Self {
        Self::Failed { title, message: error.to_string() }
    }

    /// Returns `None` until the user has answered. `name` is that of the open file.
    pub fn show(&mut self, context: &egui::Context, name: &str) -> Option<Answer> {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = Modal::new(egui::Id::unique("dialog")).frame(frame);
        let shown = modal.show(context, |ui| self.body(ui, name));
        let is_closed = shown.inner.is_none() && shown.should_close();
        shown.inner.or(is_closed.then_some(Answer::Dismissed))
    }

    fn body(&mut self, ui: &mut Ui, name: &str) -> Option<Answer> {
        let has_changed = format!("{name} has changed on the disk");
        let action = match self {
            Self::Help { takes_drops } => {
                panels::help(ui, *takes_drops);
                buttons(ui, &["Close"])?;
                None
            }
            Self::Failed { title, message } => {
                ui.set_max_width(theme::dialog_width(ui, 760.0));
                ui.heading(*title);
                ui.label(RichText::new(&*message).monospace().color(theme::ERROR));
                buttons(ui, &["Close"])?;
                None
            }
            Self::Fault(fault) => {
                let text = format!(
                    "Your edits are still here. Save them before drawing starts again.\n\n\
                     The cause: {fault}"
                );
                let button = ask(ui, "The graphics device failed", &text, &["Save", "Go on"])?;
                (button == 0).then_some(FileAction::Save(None))
            }
            Self::Recover(leftovers) => {
                let offered = leftovers.last()?;
                let title = format!("Recover the edits to {}?", offered.name());
                match ask(ui, &title, &offered.story(), &["Recover", "Discard", "Later"])? {
                    0 => return Some(Answer::Chose(FileAction::Recover(leftovers.pop()?))),
                    1 => leftovers.pop()?.discard(),
                    _ => drop(leftovers.pop()),
                }
                ui.ctx().request_repaint();
                return leftovers.is_empty().then_some(Answer::Dismissed);
            }
            Self::Create(path) => {
                let text = format!(
                    "There is no file {} yet. It would start as an empty scene.",
                    path.display()
                );
                match ask(ui, &format!("Create {name}?"), &text, &["Create", "Quit"])? {
                    0 => Some(FileAction::SaveTo(path.clone(), None)),
                    _ => Some(FileAction::Discard(Departure::Quit)),
                }
            }
            Self::Unsaved(departure) => {
                let title = format!("Save the changes to {name}?");
                let text = "They will be lost otherwise.";
                match ask(ui, &title, text, &["Save", "Discard", "Cancel"])? {
                    0 => Some(FileAction::Save(Some(departure.clone()))),
                    1 => Some(FileAction::Discard(departure.clone())),
                    _ => None,
                }
            }
            Self::Share(form) => Some(FileAction::Shared(form.show(ui)?)),
            Self::Changed => {
                let text = "You have edits here that are not saved. After a reload, Undo brings \
                            them back.";
                let button = ask(ui, &has_changed, text, &["Keep my edits", "Reload"])?;
                (button == 1).then_some(FileAction::Reload)
            }
            Self::Overwrite(path, then) => {
                let text = "Saving would replace what another program has written there.";
                match ask(ui, &has_changed, text, &["Save as…", "Replace", "Cancel"])? {
                    0 => Some(FileAction::Browse(Purpose::SaveAs, then.take())),
                    1 => Some(FileAction::SaveTo(path.clone(), then.take())),
                    _ => None,
                }
            }
            Self::Browse(browser, then) => {
                browser.show(ui)?.map(|path| match (&browser.form, browser.purpose) {
                    (Form::Export(form), _) => {
                        let format = path
                            .extension()
                            .and_then(|it| ExportFormat::from_extension(it.to_str()?));
                        FileAction::Export(path, form.scene().into(), form.options(format).into())
                    }
                    (Form::Film(form), _) => FileAction::Record(path, form.clone().into()),
                    (Form::None, Purpose::Open) => FileAction::Leave(Departure::Open(path)),
                    (Form::None, Purpose::SaveAs) => FileAction::SaveTo(path, then.take()),
                    (Form::None, _) => FileAction::Screenshot(path),
                })
            }
        };
        Some(action.map_or(Answer::Dismissed, Answer::Chose))
    }
}

fn ask(ui: &mut Ui, title: &str, text: &str, answers: &[&str]) -> Option<usize> {
    ui.set_width(theme::dialog_width(ui, 400.0));
    ui.heading(title);
    ui.label(text);
    buttons(ui, answers)
}

/// The index of the button that was clicked. Enter stands for the first, which loses nothing.
pub(super) fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(10.0);
    let button = |ui: &mut Ui, index: usize| {
        ui.add(
            egui::Button::new(labels[index]).selected(index == 0).min_size(egui::vec2(84.0, 26.0)),
        )
    };
    let row =
        ui.horizontal(|ui| (0..labels.len()).map(|index| button(ui, index)).collect::<Vec<_>>());
    let clicked = row.inner.iter().position(egui::Response::clicked);
    clicked.or(ui.input(|input| input.key_pressed(Key::Enter)).then_some(0))
}
