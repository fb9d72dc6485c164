//! The middle of the window: the camera, and when to draw the scene again.

pub(super) mod legend;
pub(super) mod navigator;
pub(super) mod projector;
pub(super) mod viewport;

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use egui::{Color32, Pos2, Rect, Ui};

use crate::formats::save_png;
use crate::render::Highlight;
use crate::viewer::Document;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::picture::viewport::{Request, Viewport};
use crate::viewer::platform;
use crate::viewer::platform::screen::PICTURE;
use crate::{Gpu, Scene, View};

/// Seconds without a change, after which a draft is refined.
const REST: f64 = 0.15;

pub(in crate::viewer) struct Picture {
    /// Without one, the processor draws.
    pub gpu: Option<Gpu>,
    pub viewport: Viewport,
    pub navigator: Navigator,
    /// Whether the camera is still to be fitted to the picture, whose size comes with a frame.
    pub needs_framing: bool,
    /// The width over the height of the picture that a link's camera was chosen for.
    pub made_for: Option<f64>,
    /// Where it is in the window.
    pub rect: Rect,
    /// What the last frame wants drawn, and whether things are at rest.
    wanted: Option<(Request, bool)>,
    /// Why the scene cannot be drawn.
    pub error: Option<String>,
    /// How long the last frame that drew the scene took.
    pub frame_time: Duration,
    /// When the picture last had to change, in seconds on egui's clock.
    last_change: f64,
}

impl Picture {
    pub fn new(gpu: Option<&Gpu>, scene: &Scene) -> Self {
        Self {
            gpu: gpu.cloned(),
            viewport: Viewport::new(gpu),
            navigator: Navigator::new(scene, 1.0, None),
            made_for: None,
            rect: Rect::NOTHING,
            wanted: None,
            needs_framing: true,
            error: None,
            frame_time: Duration::ZERO,
            last_change: f64::NEG_INFINITY,
        }
    }

    /// Goes on with another device, or with none, from the same viewpoint.
    pub fn set_gpu(&mut self, gpu: Option<&Gpu>) {
        (self.gpu, self.viewport, self.error) = (gpu.cloned(), Viewport::new(gpu), None);
    }

    /// Fits the camera to the picture's place in the window.
    pub fn resize(&mut self, document: &Document, rect: Rect) {
        let scene = document.scene();
        self.rect = rect;
        if document.is_edited() {
            self.navigator.pin();
        }
        let aspect = rect.aspect_ratio().into();
        if std::mem::take(&mut self.needs_framing) {
            self.navigator = Navigator::new(scene, aspect, self.made_for);
        } else {
            self.navigator.resize(scene, aspect);
        }
    }

    /// Puts the picture in the interface, and notes what it must show. While `is_busy`, a draft will do.
    pub fn show(
        &mut self,
        ui: &Ui,
        document: &Document,
        highlight: Option<Highlight>,
        is_busy: bool,
    ) {
        /// The side of the largest picture that the processor is asked to draw.
        const LARGEST_WITHOUT_DEVICE: u32 = 4096;

        let (scene, now) = (document.scene(), ui.input(|input| input.time));
        let pixels = (self.rect.size() * ui.pixels_per_point()).round();
        let largest = self
            .gpu
            .as_ref()
            .map_or(LARGEST_WITHOUT_DEVICE, |gpu| gpu.limits().max_texture_dimension_2d);
        let size = [pixels.x, pixels.y].map(|side| (side as u32).min(largest));
        let request = Request {
            revision: document.revision(),
            display: scene.display.clone(),
            light: scene.light,
            view: View::new(scene, &self.navigator.viewpoint, size),
            highlight,
        };
        let is_shown = self.viewport.shows(&request);
        if !is_shown {
            self.last_change = now;
        }
        let is_finished = is_shown && self.viewport.is_settled();
        if !is_busy && !is_finished {
            // The fine picture needs a frame, and the legend and the status one more to follow it.
            ui.ctx().request_repaint_after_secs(REST as f32);
        }
        self.wanted = Some((request, !is_busy && now - self.last_change >= REST));
        let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
        ui.painter().image(PICTURE, self.rect, whole, Color32::WHITE);
    }

    /// Draws what [`Self::show`] asked for, if that has changed.
    pub fn draw(&mut self, document: &Document) {
        let wanted =
            self.wanted.take().filter(|(request, _)| request.revision == document.revision());
        let Some((request, at_rest)) = wanted else { return };
        self.error.take_if(|_| !self.viewport.shows(&request));
        if let Err(error) = self.viewport.draw(document.scene(), &request, at_rest) {
            self.error = Some(error.to_string());
        }
    }

    /// Takes the time of a frame from a host that can learn it only afterwards.
    #[cfg(feature = "web")]
    pub fn note_time(&mut self, quality: crate::render::Quality, elapsed: Duration) {
        self.frame_time = elapsed;
        if quality != crate::render::Quality::Draft {
            self.viewport.note_fine_time(elapsed);
        }
    }

    /// Writes the view as `render` would draw it, at twice the height of a common screen.
    pub fn screenshot(&self, scene: &Scene, path: &Path) -> Result<(), Box<dyn Error>> {
        const HEIGHT: u32 = 1440;
        let scene = Scene { camera: self.navigator.viewpoint.into(), ..scene.clone() };
        let width = (f64::from(HEIGHT) * self.navigator.aspect).round().max(1.0) as u32;
        Ok(save_png(&platform::painter(self.gpu.as_ref()).picture(&scene, [width, HEIGHT])?, path)?)
    }
}
