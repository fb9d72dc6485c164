//! The options of an export, and the size that it will have.
//!
//! Every length in the dialog is one of the finished file, in one unit. A wall of 2 on a vase that is
//! scaled to 120 mm is 2 mm thick.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use egui::{ComboBox, TextEdit, Ui};
use serde::{Deserialize, Serialize};

use crate::scene::Keyword;
use crate::viewer::app::Pass;
use crate::viewer::files::job::{Job, Written};
use crate::viewer::panels::fields;
use crate::viewer::platform::Task;
use crate::viewer::{number, theme};
use crate::{
    ExportFormat, ExportOptions, ExportReport, FileError, FileErrorKind, Progress, Scaling, Scene,
    Unit,
};

#[derive(Clone)]
pub(in crate::viewer) struct ExportForm {
    scene: Arc<Scene>,
    pub choices: ExportChoices,
    trial: Option<Arc<Trial>>,
}

/// The three lengths are as they were typed, and may be empty.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct ExportChoices {
    longest_side: String,
    wall: String,
    tolerance: String,
    /// The word of a unit. There is none until the user chooses one, so that each format has its default.
    unit: Option<String>,
    nurbs: bool,
    includes_hidden: bool,
    is_partial: bool,
}

/// The export run into nothing, on a thread, since only its mesh tells its size.
struct Trial {
    format: ExportFormat,
    choices: ExportChoices,
    progress: Progress,
    outcome: Arc<OnceLock<Result<ExportReport, FileError>>>,
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl ExportChoices {
    /// The unit that the user chose, unless the choice was made for another format and means nothing
    /// for this one.
    fn chosen_unit(&self, scene: &Scene, format: ExportFormat) -> Option<Unit> {
        format.unit(scene.known_unit(), None).and(Unit::from_word(self.unit.as_ref()?))
    }

    /// The unit of all lengths in the dialog, if they have one.
    fn shown_unit(&self, scene: &Scene, format: ExportFormat) -> Option<Unit> {
        self.chosen_unit(scene, format).or(format.unit(scene.known_unit(), None))
    }

    /// The options, with the wall and the tolerance in the model's units. That may take a few trial runs.
    fn options(
        &self,
        scene: &Scene,
        format: ExportFormat,
        progress: &Progress,
    ) -> Result<ExportOptions, FileError> {
        /// The scale is known well enough once a trial changes it by less than this share.
        const SETTLED: f64 = 1e-3;
        /// Each trial divides the error by about the longest side over the wall, which is at least 2.
        const MOST_TRIALS: usize = 12;

        let [longest, wall, tolerance] =
            [&self.longest_side, &self.wall, &self.tolerance].map(|text| length(text));
        let (longest, wall, tolerance) = (longest?, wall?, tolerance?);
        let with_factor = |factor: f64| ExportOptions {
            tolerance: tolerance.map(|tolerance| tolerance * factor),
            thickness: wall.map(|wall| wall * factor),
            max_triangles: Some(ExportOptions::USUAL_MAX_TRIANGLES),
            scale: longest.map(Scaling::To),
            unit: self.chosen_unit(scene, format),
            include_hidden: self.includes_hidden,
            partial: self.is_partial,
            nurbs: self.nurbs && format == ExportFormat::Obj,
            ..ExportOptions::default()
        };
        let Some(longest) = longest.filter(|_| wall.or(tolerance).is_some()) else {
            let units = self.shown_unit(scene, format).zip(scene.known_unit());
            return Ok(with_factor(units.map_or(1.0, |(shown, own)| shown.factor_to(own))));
        };
        if wall.is_some_and(|wall| 2.0 * wall > longest) {
            return Err(FileError::new(
                "the wall can be at most half as thick as the longest side is long",
            ));
        }
        // The wall adds to the longest side, which in turn decides the scale, and so the wall.
        let mut factor = scene.bounds().size().max_element() / longest;
        for _ in 0..MOST_TRIALS {
            let report =
                scene.export_to(std::io::sink(), format, &with_factor(factor), progress)?;
            let Some((size, scale)) = report.size.zip(report.scale) else { break };
            let before = std::mem::replace(&mut factor, size.max_element() / scale / longest);
            if (factor / before - 1.0).abs() < SETTLED {
                break;
            }
        }
        Ok(with_factor(factor))
    }
}

/// Reads a length, which may be left out.
fn length(text: &str) -> Result<Option<f64>, FileError> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    match number::parse(text).map_err(FileError::new)?.number {
        length if length > 0.0 => Ok(Some(length)),
        _ => Err(FileError::new(format!(
            "found a length of {}, expected a positive one",
            text.trim()
        ))),
    }
}

impl ExportForm {
    pub fn new(scene: &Scene, choices: ExportChoices) -> Self {
        Self { scene: scene.clone().into(), choices, trial: None }
    }

    pub fn export(self, path: PathBuf) -> Job {
        let Self { scene, choices, .. } = self;
        Job::start(path.clone(), move |progress| {
            let format = ExportFormat::from_extension(
                &path.extension().unwrap_or_default().to_string_lossy(),
            );
            let options = choices.options(&scene, format.unwrap_or(ExportFormat::Glb), progress)?;
            let report = scene.export_to_path(path, &options, progress)?;
            Ok(Written { summary: report.to_string(), warnings: report.warnings })
        })
    }

    pub fn show(&mut self, ui: &mut Ui, format: ExportFormat) {
        let field = |ui: &mut Ui, [label, hint, help]: [&str; 3], text: &mut String| {
            ui.label(label);
            fields::text(ui, TextEdit::singleline(text).hint_text(hint).desired_width(76.0), help);
        };
        ui.horizontal_wrapped(|ui| {
            let help = "The length of the finished model, with any wall";
            field(
                ui,
                ["Scale the longest side to", "as it is", help],
                &mut self.choices.longest_side,
            );
            self.unit_choice(ui, format);
            if format == ExportFormat::Obj {
                ui.checkbox(&mut self.choices.nurbs, "As NURBS")
                    .on_hover_text("Write smooth surfaces, and not triangles");
            }
        });
        ui.horizontal_wrapped(|ui| {
            let help = "Make each sheet a solid wall that is this thick in the finished model";
            field(ui, ["Wall thickness", "none", help], &mut self.choices.wall);
            let help = "How far the finished mesh may be from the exact shape";
            field(ui, ["Tolerance", "automatic", help], &mut self.choices.tolerance);
            let unit = self.choices.shown_unit(&self.scene, format);
            ui.weak(format!("in {}", unit.map_or("the finished file's units", Unit::word)));
        });
        if self.scene.hides_anything() {
            ui.checkbox(&mut self.choices.includes_hidden, "With the hidden objects and parts")
                .on_hover_text("Otherwise the file has only what the picture shows");
        }
        if self.choices.is_partial || self.is_incomplete() {
            ui.checkbox(
                &mut self.choices.is_partial,
                "Write it although faces or parts are missing",
            )
            .on_hover_text("The file will then have holes where they were");
        }
        self.finished_size(ui, format);
    }

    fn unit_choice(&mut self, ui: &mut Ui, format: ExportFormat) {
        let Some(current) = self.choices.shown_unit(&self.scene, format) else { return };
        let choice = ComboBox::from_id_salt("unit").selected_text(current.word()).width(56.0);
        let shown = choice.show_ui(ui, |ui| {
            for &(unit, word) in Unit::WORDS {
                if ui.selectable_label(unit == current, word).clicked() {
                    self.choices.unit = Some(word.into());
                }
            }
        });
        shown.response.on_hover_text("The unit of all lengths in this dialog");
    }

    /// Whether the scene lacks faces or parts, or the trial found that some cannot be meshed.
    fn is_incomplete(&self) -> bool {
        let failure = self.trial.as_ref().and_then(|trial| trial.outcome.get()?.as_ref().err());
        !self.scene.missing().is_empty()
            || failure.is_some_and(|error| error.kind() == FileErrorKind::Incomplete)
    }

    fn start_trial(&self, context: &egui::Context, format: ExportFormat) -> Trial {
        let trial = Trial {
            format,
            choices: self.choices.clone(),
            progress: Progress::new(),
            outcome: Arc::default(),
        };
        let (scene, choices, context) =
            (Arc::clone(&self.scene), self.choices.clone(), context.clone());
        let (progress, outcome) = (trial.progress.clone(), Arc::clone(&trial.outcome));
        Task::start(move || {
            outcome.get_or_init(|| {
                let mut options = choices.options(&scene, format, &progress)?;
                // Only a scaled export is measured.
                options.scale.get_or_insert(Scaling::By(1.0));
                scene.export_to(std::io::sink(), format, &options, &progress)
            });
            context.request_repaint();
        });
        trial
    }

    fn finished_size(&mut self, ui: &mut Ui, format: ExportFormat) {
        self.trial.take_if(|trial| trial.format != format || trial.choices != self.choices);
        // In a page a trial holds up the typing, so one is started only in a pass that is seen.
        if self.trial.is_none() && Pass::current(ui.ctx()) == Pass::Shown {
            self.trial = Some(self.start_trial(ui.ctx(), format).into());
        }
        match self.trial.as_ref().and_then(|trial| trial.outcome.get()) {
            None => drop(ui.weak("Finished size: measuring…")),
            Some(Err(error)) => drop(ui.colored_label(theme::ERROR, error.to_string())),
            Some(Ok(report)) => {
                let (state, color) = match report.is_closed {
                    true => ("closed", theme::INK),
                    false => ("not a closed solid", theme::WARNING),
                };
                let bodies = report.bodies.map_or(String::new(), |bodies| format!(", {bodies}"));
                let triangles =
                    report.triangles.map_or(String::new(), |count| format!(", {count} triangles"));
                let sides = report.sides().unwrap_or_default();
                ui.colored_label(
                    color,
                    format!("Finished size: {sides}, {state}{bodies}{triangles}"),
                );
                report
                    .warnings
                    .iter()
                    .for_each(|warning| drop(ui.colored_label(theme::WARNING, warning)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SceneFile;

    const PINS: &str = include_str!("../../../tests/files/pins.step");

    fn export(form: &ExportForm, format: ExportFormat) -> Result<ExportReport, FileError> {
        let options = form.choices.options(&form.scene, format, &Progress::new())?;
        form.scene.export_to(std::io::sink(), format, &options, &Progress::new())
    }

    #[test]
    fn a_wall_has_its_thickness_in_the_finished_file() {
        let sheet = |unit: &str| {
            let axes =
                "u = { family = 'bspline', degree = 1 }\nv = { family = 'bspline', degree = 1 }";
            let points = "points = [[[0, 0, 0], [0, 2, 0]], [[3, 0, 0], [3, 2, 0]]]";
            Scene::parse(&format!("{unit}\n[[surface]]\n{points}\n{axes}")).unwrap()
        };
        for (unit, longest_side, size) in
            [("", "120", [120.0, 80.0, 2.5]), ("unit = 'm'", "", [3000.0, 2000.0, 2.5])]
        {
            let (longest_side, wall, chosen) =
                (longest_side.into(), "2,5".into(), Some("mm".into()));
            let choices =
                ExportChoices { longest_side, wall, unit: chosen, ..ExportChoices::default() };
            let scene = sheet(unit);
            let mut options =
                choices.options(&scene, ExportFormat::ThreeMf, &Progress::new()).unwrap();
            options.scale.get_or_insert(Scaling::By(1.0));
            let report =
                scene.export_to(std::io::sink(), ExportFormat::ThreeMf, &options, &Progress::new());
            let found = report.unwrap().size.unwrap();
            assert!(found.abs_diff_eq(size.into(), 1e-3), "{found}");
        }
    }

    #[test]
    fn an_isolated_part_is_exported_alone_and_in_metres() {
        let mut scene = SceneFile::parse("pins.step", PINS).unwrap().scene().unwrap();
        scene.assembly.instances[2..].iter_mut().for_each(|instance| instance.is_hidden = true);
        let mut form = ExportForm::new(&scene, ExportChoices::default());
        let report = export(&form, ExportFormat::Glb).unwrap();
        assert_eq!((report.bodies.unwrap().count, report.scale), (1, Some(0.001)));
        form.choices.includes_hidden = true;
        assert_eq!(export(&form, ExportFormat::Stl).unwrap().bodies.unwrap().count, 3);
    }

    #[test]
    fn a_model_that_lacks_a_face_is_written_only_once_that_is_ticked() {
        let text = PINS.replace("#21=PLANE", "#21=MYSTERY");
        let mut form = ExportForm::new(
            &SceneFile::parse("a.step", &text).unwrap().scene().unwrap(),
            ExportChoices::default(),
        );
        assert!(form.is_incomplete());
        assert_eq!(export(&form, ExportFormat::Stl).unwrap_err().kind(), FileErrorKind::Incomplete);
        form.choices.is_partial = true;
        assert_eq!(export(&form, ExportFormat::Stl).unwrap().missing, ["#22"]);
    }
}
