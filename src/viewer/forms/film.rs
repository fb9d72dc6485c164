//! What a recorded film shows, and the recording of it.

use std::error::Error;
use std::f64::consts::TAU;
use std::path::PathBuf;

use egui::{DragValue, Ui};

use crate::viewer::editor::Editor;
use crate::viewer::job::Job;
use crate::viewer::navigator::Navigator;
use crate::viewer::platform;
use crate::{Direction, Film, Scene, ShapeError, Shot};

const FRAME_RATE: f64 = 25.0;

#[derive(Clone)]
pub(in crate::viewer) struct FilmForm {
    /// With the camera of the window.
    scene: Scene,
    swings: Vec<Swing>,
    turns: bool,
    seconds: f64,
    height: u32,
    aspect: f64,
}

/// A parameter that may go through its range and back.
#[derive(Clone)]
struct Swing {
    label: String,
    direction: Direction,
    name: String,
    range: [f64; 2],
    /// The objects and controls that its slider moves.
    axes: Vec<(usize, Vec<usize>)>,
    is_on: bool,
}

impl FilmForm {
    /// It starts with the parameter that is playing, or else the first, or else a turn of the camera.
    pub fn new(editor: &Editor, navigator: &Navigator) -> Self {
        let mut swings = Vec::new();
        for (direction, axis) in
            Direction::BOTH.into_iter().filter_map(|it| Some((it, editor.axis(it)?)))
        {
            for parameter in axis.parameters() {
                let name = parameter.name.clone();
                let is_on = editor.animation.as_ref().map_or(swings.is_empty(), |it| {
                    it.slider.direction == direction && it.slider.parameter == name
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
        Self {
            scene,
            turns: swings.is_empty(),
            swings,
            seconds: 3.0,
            height: 480,
            aspect: navigator.aspect,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.label("Animate");
            self.swings.iter_mut().for_each(|it| drop(ui.checkbox(&mut it.is_on, &it.label)));
            ui.checkbox(&mut self.turns, "a turn of the camera");
        });
        ui.horizontal_wrapped(|ui| {
            ui.add(
                DragValue::new(&mut self.seconds).range(0.2..=120.0).speed(0.1).suffix(" seconds"),
            );
            ui.add(DragValue::new(&mut self.height).range(64..=2160).suffix(" pixels high"));
            ui.weak(format!("{} frames, which loop", self.frame_count()));
        });
    }

    fn frame_count(&self) -> usize {
        (self.seconds * FRAME_RATE).round() as usize
    }

    fn scene_at(&self, frame: usize) -> Result<Scene, ShapeError> {
        let (mut scene, phase) = (self.scene.clone(), frame as f64 / self.frame_count() as f64);
        if self.turns {
            scene.camera.azimuth = scene.camera.azimuth.map(|it| it + 360.0 * phase);
        }
        for Swing { direction, name, range: [low, high], axes, .. } in
            self.swings.iter().filter(|it| it.is_on)
        {
            let value = (low + (high - low) * (1.0 - (TAU * phase).cos()) / 2.0).clamp(*low, *high);
            for (object, controls) in axes {
                scene.objects[*object]
                    .change_axes(controls, *direction, |it| it.spec().clone().with(name, value))?;
            }
        }
        Ok(scene)
    }

    /// It draws on a device of its own, so that a fault there cannot reach the window.
    pub fn record(self, path: PathBuf) -> Job {
        Job::start(path.clone(), move |progress| {
            let (film, count) = (Film::new(path, FRAME_RATE)?, self.frame_count());
            let size =
                [(f64::from(self.height) * self.aspect).round().max(1.0) as u32, self.height];
            let shot = Shot::of(
                (0..count)
                    .map_while(|it| self.scene_at(it).ok().filter(|_| !progress.is_cancelled())),
                size,
            );
            let mut painter = platform::painter(None);
            film.save((0..count).map(|frame| {
                progress.report(frame as f64 / count as f64).map_err(|_| "it was cancelled")?;
                Ok::<_, Box<dyn Error + Send + Sync>>(painter.frame(&self.scene_at(frame)?, &shot)?)
            }))?;
            Ok(format!("{count} frames of {}x{}", size[0], size[1]))
        })
    }
}
