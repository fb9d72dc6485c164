//! An offscreen target with its depth and multisample buffers.

use image::RgbaImage;
use wgpu::TextureUsages;

use super::{Renderer, TargetFormat};
use crate::gpu::{Gpu, GpuError};
use crate::scene::Color;

#[derive(Debug)]
pub(crate) struct Canvas {
    pub size: [u32; 2],
    pub color: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
    format: TargetFormat,
}

impl Canvas {
    pub fn new(gpu: &Gpu, format: TargetFormat, size: [u32; 2]) -> Self {
        let texture = |format, sample_count, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some("canvas"),
                size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            };
            gpu.device()
                .create_texture(&descriptor)
                .create_view(&wgpu::TextureViewDescriptor::default())
        };
        Self {
            color: texture(
                format.color,
                1,
                TextureUsages::COPY_SRC | TextureUsages::TEXTURE_BINDING,
            ),
            multisampled: (format.samples > 1)
                .then(|| texture(format.color, format.samples, TextureUsages::empty())),
            depth: texture(format.depth, format.samples, TextureUsages::empty()),
            size,
            format,
        }
    }

    /// Clears to the background, draws what the renderer has prepared, and submits.
    pub fn paint(&self, gpu: &Gpu, renderer: &Renderer, background: Color) {
        let encoded = background.0.map(|channel| f32::from(channel) / 255.0);
        let [r, g, b, a] =
            if self.format.needs_encoding() { encoded } else { background.to_linear() }
                .map(f64::from);
        let store =
            if self.multisampled.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let mut encoder = gpu.encoder();
        renderer.paint(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.color),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| &self.color),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(1.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        }));
        gpu.queue().submit([encoder.finish()]);
    }

    /// The pixels as they are stored: sRGB, with premultiplied alpha.
    pub fn read(&self, gpu: &Gpu) -> Result<RgbaImage, GpuError> {
        let ([width, height], texture) = (self.size, self.color.texture());
        let stride = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
        };
        gpu.read_back(stride as usize * height as usize, copy, |bytes| {
            let mut pixels = RgbaImage::new(width, height);
            for (row, stored) in
                pixels.chunks_exact_mut(4 * width as usize).zip(bytes.chunks(stride as usize))
            {
                row.copy_from_slice(&stored[..row.len()]);
            }
            pixels
        })
    }
}
