//! `render --animate`: a film of settings that change.

use std::cell::Cell;
use std::path::Path;

use clap::Args;

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::sweep::Sweep;
use super::{output, values};
use crate::render::{Slider, SliderPanel};
use crate::{Film, Painter, PictureError, Scene, SceneFile, Shot};

/// The most frames that a range may have: two minutes at the usual rate.
const MOST: usize = 3000;

#[derive(Args)]
#[command(next_help_heading = "Film")]
pub(super) struct Animation {
    /// Make a film of N frames, as in u.lambda=-1..1:40 or camera.azimuth=0..354:60, or of listed
    /// values. Give it again for settings that change together
    #[arg(id = "animate", long, value_name = "KEY=A..B:N", conflicts_with = "keys", value_parser = |it: &str| Sweep::parse_at_most(it, MOST))]
    keys: Vec<Sweep>,
    /// Frames a second
    #[arg(long, value_name = "RATE", default_value = "25", requires = "animate", value_parser = values::number)]
    fps: f64,
    /// Play there and back, so that the film loops without a jump
    #[arg(long, requires = "animate")]
    bounce: bool,
    /// Draw a labelled slider under the picture for each number that is animated
    #[arg(long, requires = "animate")]
    sliders: bool,
}

/// A film that has been checked and framed, and can be drawn on any device.
pub(super) struct Script {
    file: SceneFile,
    /// For each step on the way there.
    selections: Vec<Selection>,
    /// The step that each frame shows.
    order: Vec<usize>,
    shot: Shot,
    sliders: Option<SliderPanel>,
    film: Film,
}

impl Animation {
    pub fn is_asked_for(&self) -> bool {
        !self.keys.is_empty()
    }

    /// The settings of each frame on the way there.
    fn steps(&self) -> Outcome<Vec<Vec<String>>> {
        for (index, later) in self.keys.iter().enumerate() {
            let first = &self.keys[0];
            if self.keys[..index].iter().any(|it| it.key == later.key) {
                return Err(Failure::refused(format!("`{}` is animated twice", later.key)));
            }
            if later.len() != first.len() {
                return Err(Failure::refused(format!(
                    "found {} frames of `{}` and {} of `{}`, expected as many of each",
                    first.len(),
                    first.key,
                    later.len(),
                    later.key
                )));
            }
        }
        let count = self.keys.first().map_or(0, Sweep::len);
        Ok((0..count).map(|step| self.keys.iter().map(|it| it.setting(step)).collect()).collect())
    }

    fn slider_panel(&self, size: [u32; 2]) -> Outcome<SliderPanel> {
        let slider = |it: &Sweep| Some(Slider { label: it.key.clone(), values: it.numbers()? });
        let sliders: Vec<_> = self.keys.iter().filter_map(slider).collect();
        if sliders.is_empty() {
            return Err(Failure::refused("--sliders found no animated number to show"));
        }
        let panel = SliderPanel::new(sliders, size[0]);
        if size[1] < 2 * panel.height() {
            return Err(Failure::refused(format!(
                "found a height of {} pixels, expected at least {} to leave room for --sliders",
                size[1],
                2 * panel.height()
            )));
        }
        Ok(panel)
    }

    /// Reads every frame's scene, so that a bad value is refused before anything is drawn.
    pub fn script(
        &self,
        (selection, scene): (&Selection, &Path),
        path: &Path,
        size: [u32; 2],
    ) -> Outcome<Script> {
        let (film, file) = (Film::new(path, self.fps)?, selection.open(scene)?);
        let selections: Vec<_> = self.steps()?.iter().map(|it| selection.with(it)).collect();
        let sliders = self.sliders.then(|| self.slider_panel(size)).transpose()?;
        let size = [size[0], size[1] - sliders.as_ref().map_or(0, SliderPanel::height)];
        let (mut failure, mut has_warned) = (None, false);
        let scenes =
            selections.iter().map_while(|it| it.apply(&file).map_err(|it| failure = Some(it)).ok());
        let warn_once = |scene: &Scene| {
            let warnings = if has_warned { Vec::new() } else { scene.warnings() };
            has_warned |= !warnings.is_empty();
            output::warn(warnings);
        };
        let shot = Shot::of(scenes.inspect(warn_once), size);
        let back = (1..selections.len().saturating_sub(1)).rev().filter(|_| self.bounce);
        let order = (0..selections.len()).chain(back).collect();
        failure.map_or(Ok(Script { file, selections, order, shot, sliders, film }), Err)
    }
}

impl Script {
    pub fn frame_count(&self) -> usize {
        self.order.len()
    }

    pub fn first_scene(&self) -> Outcome<Scene> {
        self.selections[0].apply(&self.file)
    }

    /// Draws and saves the film. The outer error is the device's, so another may be tried.
    pub fn shoot(&self, painter: &mut Painter) -> Result<Outcome, PictureError> {
        let (bar, fault) = (output::Bar::new(), Cell::new(None));
        let frames = self.order.iter().enumerate().map(|(index, &step)| -> Outcome<_> {
            bar.show(index as f64 / self.frame_count() as f64);
            let scene = self.selections[step].apply(&self.file)?;
            let picture = painter.frame(&scene, &self.shot).map_err(|error| {
                let failure = Failure::refused(&error);
                fault.set(Some(error));
                failure
            })?;
            Ok(match &self.sliders {
                Some(sliders) => sliders.under(&picture, step, scene.display.background),
                None => picture,
            })
        });
        let outcome = self.film.save(frames);
        fault.take().map_or(Ok(outcome), Err)
    }
}
