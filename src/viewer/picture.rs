//! The middle of the window: the camera, and when to draw the scene again.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use egui::{Color32, Pos2, Rect, Ui};

use super::Document;
use super::navigator::Navigator;
use super::platform;
use super::screen::PICTURE;
use super::viewport::{Request, Viewport};
use crate::render::Highlight;
use crate::{Gpu, Scene, View, save_png};

/// Seconds without a change, after which a draft is refined.
const REST: f64 = 0.15;

pub(super) struct Picture {
    /// Without one, the processor draws.
    pub gpu: Option<Gpu>,
    pub viewport: Viewport,
    pub navigator: Navigator,
    /// Whether the camera is still to be fitted to the picture, whose size comes with a frame.
    pub needs_framing: bool,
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
            navigator: Navigator::new(scene, 1.0),
            needs_framing: true,
            error: None,
            frame_time: Duration::ZERO,
            last_change: f64::NEG_INFINITY,
        }
    }

    /// Goes on with another device, from the same viewpoint.
    pub fn set_gpu(&mut self, gpu: &Gpu) {
        (self.gpu, self.viewport) = (Some(gpu.clone()), Viewport::new(Some(gpu)));
    }

    /// Fits the camera to a picture of this width over height.
    pub fn resize(&mut self, scene: &Scene, aspect: f64) {
        if std::mem::take(&mut self.needs_framing) {
            self.navigator = Navigator::new(scene, aspect);
        } else {
            self.navigator.resize(scene, aspect);
        }
    }

    /// Draws the scene if it has changed. While `is_busy`, a draft will do.
    pub fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        document: &Document,
        highlight: Option<Highlight>,
        is_busy: bool,
    ) {
        let (scene, now) = (document.scene(), ui.input(|input| input.time));
        let pixels = (rect.size() * ui.pixels_per_point()).round();
        let largest = self.gpu.as_ref().map_or(4096, |it| it.limits().max_texture_dimension_2d);
        let size = [pixels.x, pixels.y].map(|side| (side as u32).min(largest));
        let request = Request {
            revision: document.revision(),
            display: scene.display.clone(),
            light: scene.light,
            view: View::new(scene, &self.navigator.viewpoint, size),
            highlight,
        };
        if !self.viewport.shows(&request) {
            (self.last_change, self.error) = (now, None);
        }
        let at_rest = !is_busy && now - self.last_change >= REST;
        let was_settled = self.viewport.is_settled();
        if let Err(error) = self.viewport.draw(scene, &request, at_rest) {
            self.error = Some(error.to_string());
        }
        if !is_busy && (!was_settled || !self.viewport.is_settled()) {
            // The fine picture needs a frame, and the status line one more to show what it cost.
            ui.ctx().request_repaint_after_secs(REST as f32);
        }
        let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
        ui.painter().image(PICTURE, rect, whole, Color32::WHITE);
    }

    /// Takes the time of a frame from a host that can learn it only afterwards.
    #[cfg(feature = "web")]
    pub fn note_time(&mut self, elapsed: Duration) {
        if self.viewport.note_time(elapsed) {
            self.frame_time = elapsed;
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
