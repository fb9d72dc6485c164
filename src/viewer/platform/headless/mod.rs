//! The viewer without a window: the same frames, drawn into a texture.

use std::time::Duration;

use egui::{Event, Pos2, RawInput, Rect};

use crate::render::Canvas;
use crate::viewer::Document;
use crate::viewer::app::App;
use crate::viewer::platform::screen::Screen;
use crate::{Gpu, GpuError, TargetFormat};

pub(crate) struct Headless {
    app: App,
    screen: Screen,
    target: Canvas,
    /// Seconds on a clock that only frames advance.
    time: f64,
}

impl Headless {
    pub fn new(gpu: &Gpu, document: Document, size: [u32; 2]) -> Self {
        let (color, depth) = (wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Depth32Float);
        let (screen, target) = (
            Screen::new(gpu, color),
            Canvas::new(gpu, TargetFormat { color, depth, samples: 1 }, size),
        );
        let app = App::new(document, &screen.context, Some(gpu));
        let mut viewer = Self { app, screen, target, time: 0.0 };
        viewer.rest();
        viewer
    }

    /// Draws one frame. Returns whether the interface wants another.
    fn frame(&mut self, events: Vec<Event>) -> bool {
        self.time += 0.02;
        let [width, height] = self.target.size.map(|side| side as f32);
        let screen_rect = Some(Rect::from_min_max(Pos2::ZERO, Pos2::new(width, height)));
        let input = RawInput { screen_rect, time: Some(self.time), events, ..RawInput::default() };
        let output = self.screen.frame(&mut self.app, input, &self.target.color, &mut |_| {});
        output.viewport_output.values().any(|viewport| viewport.repaint_delay < Duration::MAX)
    }

    /// Draws until the interface is idle. Returns whether it came to be.
    fn rest(&mut self) -> bool {
        (0..20).any(|_| {
            self.time += 1.0;
            !self.frame(Vec::new())
        })
    }

    /// Moves the first shape parameter, or else a control point, to `share` of its range, and
    /// finishes the frame that shows it.
    pub fn nudge(&mut self, share: f64) -> Result<(), GpuError> {
        let shape = self.app.editor.document.shape(0);
        let first = shape.axes().find_map(|(direction, axis)| {
            Some((direction, axis.family().parameters().first()?.clone()))
        });
        if let Some((direction, parameter)) = first {
            let value = egui::lerp(parameter.range[0]..=parameter.range[1], share);
            self.app
                .editor
                .set_axis(direction, |axis| axis.spec().clone().with(&parameter.name, value));
        } else {
            let point = shape.net().points()[0].lerp(shape.net().points()[1], 0.01 * share);
            let outcome = self.app.editor.document.edit(0, |shape| shape.set_point(0, point));
            self.app.editor.report(outcome);
        }
        self.frame(Vec::new());
        self.screen.gpu.check()
    }
}

#[cfg(test)]
mod gestures;
#[cfg(test)]
mod tests;
