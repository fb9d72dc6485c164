//! The status line: the last message, then the adapter and what the picture cost.

use egui::{Align, Label, Layout, RichText, Ui};

use crate::viewer::editor::{Editor, Notice};
use crate::viewer::job::Job;
use crate::viewer::picture::Picture;
use crate::viewer::platform::IS_WEB;
use crate::viewer::theme;

pub(in crate::viewer) fn status_line(
    ui: &mut Ui,
    editor: &Editor,
    picture: &Picture,
    job: Option<&Job>,
) {
    let statistics = picture.viewport.statistics;
    let [tessellation, frame] =
        [statistics.tessellation, picture.frame_time].map(|it| 1e3 * it.as_secs_f64());
    let figures = match &picture.gpu {
        // A browser does not tell when one pass has ended.
        Some(gpu) if IS_WEB => format!(
            "{}  ·  {} triangles  ·  frame {frame:.0} ms",
            gpu.description(),
            statistics.triangles
        ),
        Some(gpu) => format!(
            "{}  ·  {} triangles  ·  tessellation {tessellation:.1} ms  ·  frame {frame:.0} ms",
            gpu.description(),
            statistics.triangles,
        ),
        None => format!("drawn by the processor  ·  frame {frame:.0} ms"),
    };
    let (message, color) = match &editor.notice {
        Some(Notice::Refused(message)) => (message.clone(), theme::ERROR),
        Some(Notice::Done(message)) => (message.clone(), theme::INK),
        None => editor.document.warning().map_or(
            ("Drag to move the view, scroll to zoom. F1 shows all keys.".into(), theme::FAINT),
            |it| (it.into(), theme::WARNING),
        ),
    };
    ui.horizontal(|ui| {
        if let Some(job) = job {
            let name = job.path.file_name().unwrap_or_default().display();
            let bar = egui::ProgressBar::new(job.progress.fraction() as f32).desired_width(260.0);
            ui.add(bar.text(RichText::new(format!("Writing {name}")).small()));
            if ui.small_button("Cancel").clicked() {
                job.progress.cancel();
            }
        }
        ui.scope(|ui| {
            ui.set_max_width(ui.available_width() * if color == theme::FAINT { 0.3 } else { 0.7 });
            ui.add(Label::new(RichText::new(message).small().color(color)).truncate());
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(figures).small().weak()).truncate());
        });
    });
}
