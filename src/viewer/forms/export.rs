//! The options of an export, and the size that it will have.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use egui::{ComboBox, TextEdit, Ui};

use crate::scene::Keyword;
use crate::viewer::platform::Task;
use crate::viewer::theme;
use crate::{ExportFormat, ExportOptions, ExportReport, FileError, Progress, Scaling, Scene, Unit};

pub(in crate::viewer) struct ExportForm {
    scene: Arc<Scene>,
    /// As typed: the longest side, the thickness and the tolerance.
    lengths: [String; 3],
    unit: Unit,
    nurbs: bool,
    includes_hidden: bool,
    trial: Option<Trial>,
}

/// The export run into nothing, on a thread, since only its mesh tells its size.
struct Trial {
    /// What it was run with.
    settings: String,
    progress: Progress,
    arrival: Receiver<Result<ExportReport, FileError>>,
    outcome: Option<Result<ExportReport, FileError>>,
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl ExportForm {
    pub fn new(scene: &Scene) -> Self {
        let (scene, lengths) = (scene.clone().into(), Default::default());
        Self {
            scene,
            lengths,
            unit: Unit::default(),
            nurbs: false,
            includes_hidden: false,
            trial: None,
        }
    }

    /// What is to be exported.
    pub fn scene(&self) -> Scene {
        without_hidden(&self.scene, self.includes_hidden)
    }

    /// Text that is not a number becomes NaN, which the export refuses with its own message.
    pub fn options(&self, format: Option<ExportFormat>) -> ExportOptions {
        let [longest, thickness, tolerance] = self.lengths.each_ref().map(|text| {
            Some(text.trim())
                .filter(|it| !it.is_empty())
                .map(|it| it.replace(',', ".").parse().unwrap_or(f64::NAN))
        });
        let max_triangles = Some(ExportOptions::USUAL_MAX_TRIANGLES);
        ExportOptions {
            tolerance,
            thickness,
            max_triangles,
            scale: longest.map(Scaling::To),
            unit: self.unit,
            nurbs: self.nurbs && format == Some(ExportFormat::Obj),
            ..ExportOptions::default()
        }
    }

    pub fn show(&mut self, ui: &mut Ui, format: ExportFormat) {
        let field = |ui: &mut Ui, label: &str, hint: &str, text: &mut String| {
            ui.label(label);
            ui.add(TextEdit::singleline(text).hint_text(hint).desired_width(76.0));
        };
        ui.horizontal_wrapped(|ui| {
            field(ui, "Scale the longest side to", "as it is", &mut self.lengths[0]);
            match format {
                ExportFormat::Obj => drop(ui.checkbox(&mut self.nurbs, "As NURBS")),
                ExportFormat::ThreeMf | ExportFormat::Step => self.unit_choice(ui),
                _ => {}
            }
        });
        ui.horizontal_wrapped(|ui| {
            field(ui, "Wall thickness", "none", &mut self.lengths[1]);
            field(ui, "Tolerance", "automatic", &mut self.lengths[2]);
            ui.weak("in model units");
        });
        if self.scene.objects.iter().any(|it| it.is_hidden) {
            ui.checkbox(&mut self.includes_hidden, "With the hidden objects");
        }
        self.finished_size(ui, format);
    }

    fn unit_choice(&mut self, ui: &mut Ui) {
        ComboBox::from_id_salt("unit").selected_text(self.unit.word()).width(56.0).show_ui(
            ui,
            |ui| {
                for &(unit, word) in Unit::WORDS {
                    ui.selectable_value(&mut self.unit, unit, word);
                }
            },
        );
    }

    fn finished_size(&mut self, ui: &mut Ui, format: ExportFormat) {
        let mut options = self.options(Some(format));
        // Only a scaled export is measured.
        options.scale.get_or_insert(Scaling::By(1.0));
        let settings = format!("{format:?} {options:?} {}", self.includes_hidden);
        self.trial.take_if(|it| it.settings != settings);
        let trial = self.trial.get_or_insert_with(|| {
            let ((report, arrival), progress) = (mpsc::channel(), Progress::new());
            let (scene, watched, context) =
                (Arc::clone(&self.scene), progress.clone(), ui.ctx().clone());
            let includes_hidden = self.includes_hidden;
            Task::start(move || {
                let scene = without_hidden(&scene, includes_hidden);
                report.send(scene.export_to(std::io::sink(), format, &options, &watched)).ok();
                context.request_repaint();
            });
            Trial { settings, progress, arrival, outcome: None }
        });
        trial.outcome = trial.outcome.take().or(trial.arrival.try_recv().ok());
        match &trial.outcome {
            None => ui.weak("Finished size: measuring…"),
            Some(Err(error)) => ui.colored_label(theme::ERROR, error.to_string()),
            Some(Ok(report)) => {
                let (state, color) = match report.is_closed {
                    true => ("closed", theme::INK),
                    false => ("not a closed solid", theme::WARNING),
                };
                let triangles =
                    report.triangles.map_or(String::new(), |it| format!(", {it} triangles"));
                ui.colored_label(
                    color,
                    format!(
                        "Finished size: {}, {state}{triangles}",
                        report.sides().unwrap_or_default()
                    ),
                )
            }
        };
    }
}

fn without_hidden(scene: &Scene, keeps_them: bool) -> Scene {
    let mut scene = scene.clone();
    scene.objects.retain(|it| keeps_them || !it.is_hidden);
    scene
}
