//! Questions and messages that hold up everything else.

use std::path::PathBuf;

use egui::{Key, Modal, RichText, Ui};

use super::app::App;
use super::browser::{Browser, Purpose};
use super::files::Intent;
use super::{panels, theme};

pub(super) enum Dialog {
    Help,
    Failed {
        title: &'static str,
        message: String,
    },
    /// The graphics device failed, and a new one has taken over.
    Fault(String),
    Unsaved(Intent),
    /// The file changed on the disk while there are edits here.
    Changed,
    /// Saving would replace what another program wrote.
    Overwrite(PathBuf, Option<Intent>),
    Browse(Browser, Option<Intent>),
}

impl App {
    pub fn show_dialog(&mut self) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let context = self.context.clone();
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = Modal::new(egui::Id::unique("dialog")).frame(frame);
        let shown = modal.show(&context, |ui| self.dialog_body(ui, &mut dialog));
        if shown.inner || shown.should_close() {
            context.request_repaint();
        } else {
            self.dialog = Some(dialog);
        }
    }

    /// Returns whether the dialog has been answered.
    fn dialog_body(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> bool {
        let name = self.document.name();
        match dialog {
            Dialog::Help => {
                panels::help(ui);
                buttons(ui, &["Close"]).is_some()
            }
            Dialog::Failed { title, message } => {
                ui.set_max_width(760.0);
                ui.heading(*title);
                ui.label(RichText::new(&*message).monospace().color(theme::ERROR));
                buttons(ui, &["Close"]).is_some()
            }
            Dialog::Fault(fault) => {
                let text = format!(
                    "Your edits are still here. Save them before drawing starts again.\n\nThe cause: {fault}"
                );
                let answer = ask(ui, "The graphics device failed", &text, &["Save", "Go on"]);
                if answer == Some(0) {
                    self.save(None);
                }
                answer.is_some()
            }
            Dialog::Unsaved(intent) => {
                let title = format!("Save the changes to {name}?");
                let answer =
                    ask(ui, &title, "They will be lost otherwise.", &["Save", "Discard", "Cancel"]);
                match answer {
                    Some(0) => self.save(Some(intent.clone())),
                    Some(1) => self.leave(intent.clone()),
                    _ => {}
                }
                answer.is_some()
            }
            Dialog::Changed => {
                let text = "You have edits here that are not saved. After a reload, Undo brings them back.";
                let answer = ask(
                    ui,
                    &format!("{name} has changed on the disk"),
                    text,
                    &["Keep my edits", "Reload"],
                );
                if answer == Some(1) {
                    self.reload();
                }
                answer.is_some()
            }
            Dialog::Overwrite(path, then) => {
                let text = "Saving would replace what another program has written there.";
                let answer = ask(
                    ui,
                    &format!("{name} has changed on the disk"),
                    text,
                    &["Save as…", "Replace", "Cancel"],
                );
                match answer {
                    Some(0) => self.browse(Purpose::SaveAs, then.take()),
                    Some(1) => self.save_to(path, then.take()),
                    _ => {}
                }
                answer.is_some()
            }
            Dialog::Browse(browser, then) => {
                let answer = browser.show(ui);
                if let Some(Some(path)) = &answer {
                    self.use_path(browser, path, then.take());
                }
                answer.is_some()
            }
        }
    }
}

fn ask(ui: &mut Ui, title: &str, text: &str, answers: &[&str]) -> Option<usize> {
    ui.set_width(400.0);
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
