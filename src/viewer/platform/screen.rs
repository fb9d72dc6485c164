//! One frame: runs the interface, and paints it into a texture.

use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use web_time::Instant;
use wgpu::FilterMode;

use crate::Gpu;
use crate::viewer::app::App;
use crate::viewer::picture::viewport::Drawn;
use crate::viewer::theme;

pub(in crate::viewer) struct Screen {
    pub context: egui::Context,
    pub gpu: Gpu,
    renderer: Renderer,
    /// The picture of the scene.
    picture: Option<egui::TextureId>,
}

/// Stands for the picture in what the interface paints. The renderer numbers textures from 0.
pub(in crate::viewer) const PICTURE: egui::TextureId = egui::TextureId::User(0);

impl Screen {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let context = theme::context();
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let renderer = Renderer::new(gpu.device(), format, options);
        Self { context, gpu: gpu.clone(), renderer, picture: None }
    }

    pub fn frame(
        &mut self,
        app: &mut App,
        input: egui::RawInput,
        target: &wgpu::TextureView,
        keep: &mut dyn FnMut(&mut App),
    ) -> egui::FullOutput {
        let (start, device) = (Instant::now(), self.gpu.device());
        let mut output = app.frame(input, keep);
        app.picture.draw(&app.editor.document);

        let picture = match app.picture.viewport.picture.take() {
            Some(Drawn::Texture(view)) => Some(view),
            _ => None,
        };
        match (&picture, self.picture) {
            (Some(view), Some(id)) => self.renderer.update_egui_texture_from_wgpu_texture(
                device,
                view,
                FilterMode::Nearest,
                id,
            ),
            (Some(view), None) => {
                self.picture =
                    Some(self.renderer.register_native_texture(device, view, FilterMode::Nearest));
            }
            (None, _) => {}
        }
        for (id, changes) in output.textures_delta.set.drain() {
            for change in changes {
                self.renderer.update_texture(device, self.gpu.queue(), id, &change);
            }
        }
        let shapes = std::mem::take(&mut output.shapes);
        // egui's renderer panics on a lost device. The caller's next check reports the loss.
        if self.gpu.check().is_ok() {
            self.gpu.clone().guard(|| self.paint(shapes, output.pixels_per_point, target)).ok();
        }
        output.textures_delta.free.iter().for_each(|id| self.renderer.free_texture(id));
        output.textures_delta.clear();

        // Waiting keeps a slow adapter from falling behind the pointer.
        if self.gpu.wait().is_ok() && picture.is_some() {
            app.picture.frame_time = start.elapsed();
        }
        output
    }

    fn paint(
        &mut self,
        shapes: Vec<egui::epaint::ClippedShape>,
        pixels_per_point: f32,
        target: &wgpu::TextureView,
    ) {
        let meshes = self.context.tessellate(shapes, pixels_per_point);
        let size_in_pixels = [target.texture().width(), target.texture().height()];
        let screen = ScreenDescriptor { size_in_pixels, pixels_per_point };
        let (gpu, mut encoder) = (&self.gpu, self.gpu.encoder());
        let uploads =
            self.renderer.update_buffers(gpu.device(), gpu.queue(), &mut encoder, &meshes, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(theme::PANEL),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        self.renderer.render(&mut pass.forget_lifetime(), &meshes, &screen);
        gpu.queue().submit(uploads.into_iter().chain([encoder.finish()]));
    }
}
