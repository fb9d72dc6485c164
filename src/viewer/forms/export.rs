//! The options of an export, and the size that it will have.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use egui::{ComboBox, TextEdit, Ui};

use crate::scene::Keyword;
use crate::viewer::platform::Task;
use crate::viewer::theme;
use crate::{
    ExportFormat, ExportOptions, ExportReport, FileError, FileErrorKind, Progress, Scaling, Scene,
    Unit,
};

pub(in crate::viewer) struct ExportForm {
    scene: Arc<Scene>,
    /// As typed: the longest side, the thickness and the tolerance.
    lengths: [String; 3],
    /// `None` until the user chooses one, so that each format has its own default.
    unit: Option<Unit>,
    nurbs: bool,
    includes_hidden: bool,
    is_partial: bool,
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
            unit: None,
            nurbs: false,
            includes_hidden: false,
            is_partial: false,
            trial: None,
        }
    }

    /// What is to be exported.
    pub fn scene(&self) -> Scene {
        Scene::clone(&self.scene)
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
            unit: format.and_then(|format| self.chosen_unit(format)),
            include_hidden: self.includes_hidden,
            partial: self.is_partial,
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
            self.unit_choice(ui, format);
            if format == ExportFormat::Obj {
                ui.checkbox(&mut self.nurbs, "As NURBS");
            }
        });
        ui.horizontal_wrapped(|ui| {
            field(ui, "Wall thickness", "none", &mut self.lengths[1]);
            field(ui, "Tolerance", "automatic", &mut self.lengths[2]);
            ui.weak(format!("in {}", self.scene.known_unit().map_or("model units", Unit::word)));
        });
        if self.scene.hides_anything() {
            ui.checkbox(&mut self.includes_hidden, "With the hidden objects and parts");
        }
        if self.is_partial || self.is_incomplete() {
            ui.checkbox(&mut self.is_partial, "Write it although faces or parts are missing");
        }
        self.finished_size(ui, format);
    }

    /// The unit that the user chose, unless the choice was made for another format and means nothing
    /// for this one.
    fn chosen_unit(&self, format: ExportFormat) -> Option<Unit> {
        self.unit.filter(|_| format.unit(self.scene.known_unit(), None).is_some())
    }

    /// Shows the unit of the longest side and of the output, if they have one.
    fn unit_choice(&mut self, ui: &mut Ui, format: ExportFormat) {
        let usual = format.unit(self.scene.known_unit(), None);
        let Some(current) = self.chosen_unit(format).or(usual) else { return };
        let choice = ComboBox::from_id_salt("unit").selected_text(current.word()).width(56.0);
        choice.show_ui(ui, |ui| {
            for &(unit, word) in Unit::WORDS {
                if ui.selectable_label(unit == current, word).clicked() {
                    self.unit = Some(unit);
                }
            }
        });
    }

    /// Whether the scene lacks faces or parts, or the trial found that some cannot be meshed.
    fn is_incomplete(&self) -> bool {
        let failure = self.trial.as_ref().and_then(|trial| trial.outcome.as_ref()?.as_ref().err());
        !self.scene.missing().is_empty()
            || failure.is_some_and(|error| error.kind() == FileErrorKind::Incomplete)
    }

    fn finished_size(&mut self, ui: &mut Ui, format: ExportFormat) {
        let mut options = self.options(Some(format));
        // Only a scaled export is measured.
        options.scale.get_or_insert(Scaling::By(1.0));
        let settings = format!("{format:?} {options:?}");
        self.trial.take_if(|it| it.settings != settings);
        let trial = self.trial.get_or_insert_with(|| {
            let ((report, arrival), progress) = (mpsc::channel(), Progress::new());
            let (scene, watched, context) =
                (Arc::clone(&self.scene), progress.clone(), ui.ctx().clone());
            Task::start(move || {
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
                let bodies = report.bodies.map_or(String::new(), |bodies| format!(", {bodies}"));
                let triangles =
                    report.triangles.map_or(String::new(), |it| format!(", {it} triangles"));
                ui.colored_label(
                    color,
                    format!(
                        "Finished size: {}, {state}{bodies}{triangles}",
                        report.sides().unwrap_or_default()
                    ),
                )
            }
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SceneFile;

    const PINS: &str = include_str!("../../../tests/files/pins.step");

    fn export(form: &ExportForm, format: ExportFormat) -> Result<ExportReport, FileError> {
        form.scene().export_to(
            std::io::sink(),
            format,
            &form.options(Some(format)),
            &Progress::new(),
        )
    }

    #[test]
    fn an_isolated_part_is_exported_alone_and_in_metres() {
        let mut scene = SceneFile::parse("pins.step", PINS).unwrap().scene().unwrap();
        scene.assembly.instances[2..].iter_mut().for_each(|instance| instance.is_hidden = true);
        let mut form = ExportForm::new(&scene);
        let report = export(&form, ExportFormat::Glb).unwrap();
        assert_eq!((report.bodies.unwrap().count, report.scale), (1, Some(0.001)));
        form.includes_hidden = true;
        assert_eq!(export(&form, ExportFormat::Stl).unwrap().bodies.unwrap().count, 3);
    }

    #[test]
    fn a_model_that_lacks_a_face_is_written_only_once_that_is_ticked() {
        let text = PINS.replace("#21=PLANE", "#21=MYSTERY");
        let mut form =
            ExportForm::new(&SceneFile::parse("a.step", &text).unwrap().scene().unwrap());
        assert!(form.is_incomplete());
        assert_eq!(export(&form, ExportFormat::Stl).unwrap_err().kind(), FileErrorKind::Incomplete);
        form.is_partial = true;
        assert_eq!(export(&form, ExportFormat::Stl).unwrap().missing, ["#22"]);
    }
}
