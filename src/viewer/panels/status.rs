//! Showing the status: errors and warnings over the top of the picture, and the rest in a line below it.
//!
//! Neither takes room from the picture as it grows, so a warning in the middle of a drag moves nothing.

use egui::{Align, Color32, Label, Layout, Rect, RichText, Stroke, Ui, UiBuilder};

use crate::viewer::app::App;
use crate::viewer::picture::Picture;
use crate::viewer::platform::IS_WEB;
use crate::viewer::status::{Message, Severity};
use crate::viewer::theme::{self, Room};

/// The messages over the picture.
#[derive(Default)]
pub(in crate::viewer) struct Notices {
    /// The warnings that the user has put away. The status line counts them.
    folded: Vec<Message>,
}

impl Notices {
    pub fn show(&mut self, ui: &mut Ui, picture: Rect, messages: &[Message]) {
        self.folded.retain(|message| messages.contains(message));
        let is_shown = |message: &&Message| {
            message.severity != Severity::Note && !self.folded.contains(message)
        };
        let shown: Vec<_> = messages.iter().filter(is_shown).collect();
        let mut ui =
            ui.new_child(UiBuilder::new().id_salt("notices").max_rect(picture.shrink(6.0)));
        ui.shrink_clip_rect(picture);
        ui.spacing_mut().item_spacing.y = 3.0;
        for message in shown {
            let color = match message.severity {
                Severity::Error => theme::ERROR,
                Severity::Warning => theme::WARNING,
                Severity::Guide | Severity::Note => theme::ACCENT,
            };
            let frame = egui::Frame::new()
                .fill(Color32::from_white_alpha(240))
                .corner_radius(4)
                .inner_margin(4);
            frame.stroke(Stroke::new(1.0, color.gamma_multiply(0.35))).show(&mut ui, |ui| {
                ui.horizontal_top(|ui| {
                    let help = "Put this warning away. The status line brings it back";
                    if message.severity == Severity::Warning
                        && ui.small_button("×").on_hover_text(help).clicked()
                    {
                        self.folded.push(message.clone());
                    }
                    // A message of several lines quotes a file, with a caret under the fault.
                    let text = RichText::new(&message.text).color(color).size(13.0);
                    ui.add(
                        Label::new(if message.text.contains('\n') {
                            text.monospace().size(12.0)
                        } else {
                            text
                        })
                        .wrap(),
                    );
                });
            });
        }
    }
}

pub(in crate::viewer) fn status_line(ui: &mut Ui, app: &mut App) {
    let note = app.editor.outcome().iter().find(|message| message.severity == Severity::Note);
    let is_wide = Room::of(ui.ctx()) == Room::Wide;
    let (text, color) = match note {
        Some(note) => (note.text.as_str(), theme::INK),
        None if is_wide => {
            ("Drag to turn the view, and scroll to zoom. F1 lists the keys.", theme::FAINT)
        }
        None => ("Drag to turn the view, and pinch or scroll to zoom.", theme::FAINT),
    };
    ui.horizontal(|ui| {
        if let Some(job) = &app.files.job {
            let name = job.path.file_name().unwrap_or_default().display();
            let bar = egui::ProgressBar::new(job.progress.fraction() as f32).desired_width(260.0);
            ui.add(bar.text(RichText::new(format!("Writing {name}")).small()));
            if ui.small_button("Cancel").on_hover_text("Stop, and write nothing").clicked() {
                job.progress.cancel();
            }
        }
        let folded = &mut app.panels.notices.folded;
        let count =
            RichText::new(format!("Warnings: {}", folded.len())).small().color(theme::WARNING);
        if !folded.is_empty() && ui.small_button(count).on_hover_text("Show them again").clicked() {
            folded.clear();
        }
        ui.add(Label::new(RichText::new(text).small().color(color)).truncate());
        if is_wide {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(figures(&app.picture)).small().weak()).truncate());
            });
        }
    });
}

/// The adapter, and what the picture cost.
fn figures(picture: &Picture) -> String {
    let statistics = picture.viewport.statistics;
    let [tessellation, frame] =
        [statistics.tessellation, picture.frame_time].map(|time| 1e3 * time.as_secs_f64());
    let Some(gpu) = &picture.gpu else {
        return format!("drawn by the processor  ·  frame {frame:.0} ms");
    };
    // A browser does not tell when one pass has ended.
    let passes =
        if IS_WEB { String::new() } else { format!("tessellation {tessellation:.1} ms  ·  ") };
    format!(
        "{}  ·  {} triangles  ·  {passes}frame {frame:.0} ms",
        gpu.description(),
        statistics.triangles
    )
}
