//! What a recorded film shows, and the recording of it.

use std::error::Error;
use std::f64::consts::TAU;
use std::path::PathBuf;

use egui::Ui;
use serde::{Deserialize, Serialize};

use crate::viewer::document::axes::EditedAxes;
use crate::viewer::document::editor::Editor;
use crate::viewer::files::job::{Job, Written};
use crate::viewer::panels::fields::NumberField;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::platform;
use crate::{Direction, Film, Scene, ShapeError, Shot};

const FRAME_RATE: f64 = 25.0;

#[derive(Clone)]
pub(in crate::viewer) struct FilmForm {
    /// The scene has the camera of the window.
    scene: Scene,
    swings: Vec<Swing>,
    turns: bool,
    pub choices: FilmChoices,
    aspect: f64,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct FilmChoices {
    seconds: f64,
    /// The height of the film, in pixels.
    height: f64,
}

impl Default for FilmChoices {
    fn default() -> Self {
        Self { seconds: 3.0, height: 480.0 }
    }
}

/// A parameter that may go through its range and back.
#[derive(Clone)]
struct Swing {
    label: String,
    direction: Direction,
    name: String,
    range: [f64; 2],
    /// The objects and controls that its slider moves.
    axes: Vec<EditedAxes>,
    is_on: bool,
}

impl FilmForm {
    /// It starts with the parameter that is playing, or else the first, or else a turn of the camera.
    pub fn new(editor: &Editor, navigator: &Navigator, choices: FilmChoices) -> Self {
        let mut swings = Vec::new();
        for (direction, axis) in Direction::BOTH
            .into_iter()
            .filter_map(|direction| Some((direction, editor.axis(direction)?)))
        {
            for parameter in axis.parameters() {
                let name = parameter.name.clone();
                let is_on = editor.animation.as_ref().map_or(swings.is_empty(), |animation| {
                    animation.slider.direction == direction && animation.slider.parameter == name
                });
                let (label, range) = (
                    format!("{} of {direction}", parameter.symbol),
                    axis.hull_range(&name).unwrap_or(parameter.range),
                );
                swings.push(Swing {
                    label,
                    direction,
                    name,
                    range,
                    axes: editor.edited_axes(direction),
                    is_on,
                });
            }
        }
        let scene = Scene { camera: navigator.viewpoint.into(), ..editor.document.scene().clone() };
        Self { scene, turns: swings.is_empty(), swings, choices, aspect: navigator.aspect }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.label("Animate");
            for swing in &mut self.swings {
                ui.checkbox(&mut swing.is_on, &swing.label)
                    .on_hover_text("Swing this parameter through its range and back");
            }
            ui.checkbox(&mut self.turns, "a turn of the camera")
                .on_hover_text("Circle the scene once");
        });
        ui.horizontal_wrapped(|ui| {
            let FilmChoices { seconds, height } = &mut self.choices;
            NumberField::new("The length of the film", 0.1).within(0.2..=120.0).edit(ui, seconds);
            ui.label("seconds");
            NumberField::new("The height of the film", 1.0).within(64.0..=2160.0).edit(ui, height);
            *height = height.round();
            ui.label("pixels high");
            ui.weak(format!("{} frames, which loop", self.frame_count()));
        });
    }

    fn frame_count(&self) -> usize {
        (self.choices.seconds * FRAME_RATE).round() as usize
    }

    fn scene_at(&self, frame: usize) -> Result<Scene, ShapeError> {
        let (mut scene, phase) = (self.scene.clone(), frame as f64 / self.frame_count() as f64);
        if self.turns {
            scene.camera.azimuth = scene.camera.azimuth.map(|degrees| degrees + 360.0 * phase);
        }
        for Swing { direction, name, range: [low, high], axes, .. } in
            self.swings.iter().filter(|swing| swing.is_on)
        {
            let value = (low + (high - low) * (1.0 - (TAU * phase).cos()) / 2.0).clamp(*low, *high);
            for EditedAxes { object, controls } in axes {
                scene.objects[*object].change_axes(controls, *direction, |axis| {
                    axis.spec().clone().with(name, value)
                })?;
            }
        }
        Ok(scene)
    }

    /// It draws on a device of its own, so that a fault there cannot reach the window.
    pub fn record(self, path: PathBuf) -> Job {
        Job::start(path.clone(), move |progress| {
            let (film, count) = (Film::new(path, FRAME_RATE)?, self.frame_count());
            let size = [self.aspect, 1.0]
                .map(|share| (share * self.choices.height).round().max(1.0) as u32);
            let shot = Shot::of(
                (0..count).map_while(|frame| {
                    self.scene_at(frame).ok().filter(|_| !progress.is_cancelled())
                }),
                size,
            );
            let mut painter = platform::painter(None);
            film.save((0..count).map(|frame| {
                progress.report(frame as f64 / count as f64).map_err(|_| "it was cancelled")?;
                Ok::<_, Box<dyn Error + Send + Sync>>(painter.frame(&self.scene_at(frame)?, &shot)?)
            }))?;
            Ok(Written {
                summary: format!("{count} frames of {}x{}", size[0], size[1]),
                warnings: Vec::new(),
            })
        })
    }
}
