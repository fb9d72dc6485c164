//! Questions and messages that hold up everything else.

mod export;
pub(super) mod file;
mod film;
mod gallery;
mod help;
mod share;

pub(super) use export::{ExportChoices, ExportForm};
pub(super) use film::{FilmChoices, FilmForm};
pub(super) use share::{FigureChoices, ShareForm, Sharing};

use std::path::PathBuf;

use egui::{Key, Modal, RichText, ScrollArea, Ui};
use serde::{Deserialize, Serialize};

use crate::viewer::dialogs::file::{FileDialog, Form, Purpose};
use crate::viewer::files::recovery::Leftover;
use crate::viewer::files::{Departure, FileAction};
use crate::viewer::theme;

/// The room for a file dialog with its options and messages, and the least room above and below any dialog, in points.
const FILE_DIALOG_HEIGHT: f32 = 560.0;
const LEAST_MARGIN: f32 = 12.0;

pub(in crate::viewer) enum Dialog {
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
    /// Leaving would lose a formula or a curve that is not finished.
    Unfinished(Departure),
    /// Leaving would lose edits.
    Unsaved(Departure),
    /// The file changed on the disk while there are edits here.
    Changed,
    /// Saving would replace what another program wrote.
    Overwrite(PathBuf, Option<Departure>),
    Gallery(Box<gallery::Gallery>),
    Share(Box<ShareForm>),
    Browse(Box<FileDialog>, Option<Departure>),
}

/// What the user last chose in the dialogs, which they open with the next time.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Choices {
    pub export: ExportChoices,
    pub film: FilmChoices,
    pub figure: FigureChoices,
    /// The folder and the name of the last export, film and screenshot.
    pub destinations: Vec<file::Destination>,
}

/// How a dialog ended.
pub(in crate::viewer) enum Answer {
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
        let (id, height) = (egui::Id::unique("dialog"), context.content_rect().height());
        let mut modal = Modal::new(id).frame(frame);
        if matches!(self, Self::Browse(..)) {
            // Its messages come and go, and its fields must not move from under the pointer when they do.
            let top = ((height - FILE_DIALOG_HEIGHT) / 2.0).max(LEAST_MARGIN);
            modal =
                modal.area(Modal::default_area(id).anchor(egui::Align2::CENTER_TOP, [0.0, top]));
        }
        let room = height - 2.0 * (LEAST_MARGIN + frame.inner_margin.topf());
        let area = ScrollArea::vertical().min_scrolled_height(room).max_height(room);
        let shown = modal.show(context, |ui| area.show(ui, |ui| self.body(ui, name)).inner);
        let is_closed = shown.inner.is_none() && shown.should_close();
        shown.inner.or(is_closed.then_some(Answer::Dismissed))
    }

    pub fn note_choices(&self, choices: &mut Choices) {
        match self {
            Self::Browse(dialog, _) => dialog.note_choices(choices),
            Self::Share(form) => choices.figure.clone_from(&form.figure),
            _ => {}
        }
    }

    fn body(&mut self, ui: &mut Ui, name: &str) -> Option<Answer> {
        let has_changed = format!("{name} has changed on the disk");
        let action = match self {
            Self::Help { takes_drops } => {
                help::help(ui, *takes_drops);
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
            Self::Unfinished(departure) => {
                let text = "A formula or a curve is not finished, so no file can hold it. It is lost if you leave this scene.";
                let button =
                    ask(ui, "Leave unfinished work?", text, &["Keep working", "Leave it"])?;
                (button == 1).then(|| FileAction::LeaveUnfinished(departure.clone()))
            }
            Self::Gallery(gallery) => {
                gallery.show(ui)?.map(|name| FileAction::Leave(Departure::Gallery(name)))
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
            Self::Browse(dialog, then) => {
                dialog.show(ui)?.map(|path| match (&dialog.form, dialog.purpose) {
                    (Form::Export(form), _) => FileAction::Export(path, form.clone().into()),
                    (Form::Film(form), _) => FileAction::Record(path, form.clone()),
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
pub(in crate::viewer) fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(10.0);
    let button = |ui: &mut Ui, index: usize| {
        ui.add(
            egui::Button::new(labels[index]).selected(index == 0).min_size(egui::vec2(84.0, 26.0)),
        )
    };
    let row = ui.horizontal_wrapped(|ui| {
        (0..labels.len()).map(|index| button(ui, index)).collect::<Vec<_>>()
    });
    let clicked = row.inner.iter().position(egui::Response::clicked);
    // Enter belongs to any other control that has the focus, such as another button.
    let is_free = ui.memory(|memory| memory.focused().is_none()) || ui.ctx().text_edit_focused();
    clicked.or((is_free && ui.input(|input| input.key_pressed(Key::Enter))).then_some(0))
}
