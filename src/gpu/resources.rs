//! Buffers, pipelines and passes. Everything that [`Activity`](super::Activity) counts is
//! made here, which `clippy.toml` enforces.

#![expect(clippy::disallowed_methods, reason = "this is the one place that may call them")]

use std::sync::mpsc;

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::{Gpu, GpuError, lock};

/// wgpu adds a counter to each loop of a shader, which keeps drivers from unrolling it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loops {
    Counted,
    /// Faster for a few taps, but very slow to compile for many.
    Plain,
}

impl Gpu {
    pub(crate) fn buffer(&self, label: &str, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        self.tally().buffers += 1;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: bytes as u64,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    pub(crate) fn buffer_with<T: Pod>(
        &self,
        label: &str,
        items: &[T],
        usage: BufferUsages,
    ) -> wgpu::Buffer {
        let buffer = self.buffer(label, size_of_val(items), usage);
        self.write(&buffer, 0, items);
        buffer
    }

    /// Writes items from the `first`, counted in items.
    pub(crate) fn write<T: Pod>(&self, buffer: &wgpu::Buffer, first: usize, items: &[T]) {
        self.tally().uploaded_bytes += size_of_val(items) as u64;
        let offset = (first * size_of::<T>()) as u64;
        self.queue.write_buffer(buffer, offset, bytemuck::cast_slice(items));
    }

    /// Binds whole buffers, numbered from 0.
    pub(crate) fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        buffers: &[&wgpu::Buffer],
    ) -> wgpu::BindGroup {
        let entry = |(binding, &buffer)| wgpu::BindGroupEntry {
            binding,
            resource: wgpu::Buffer::as_entire_binding(buffer),
        };
        let entries: Vec<_> = (0..).zip(buffers).map(entry).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
        self.device.create_bind_group(&descriptor)
    }

    pub(crate) fn shader(&self, label: &str, source: &str, loops: Loops) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some(label), source };
        let checks = wgpu::ShaderRuntimeChecks {
            force_loop_bounding: loops == Loops::Counted,
            ..wgpu::ShaderRuntimeChecks::checked()
        };
        #[expect(unsafe_code, reason = "wgpu has no safe way to say that loops end")]
        // SAFETY: every loop in `shaders/` counts up to a constant or to a length that the host
        // sets, and the code for formulas has no loop. All other checks stay on.
        unsafe {
            self.device.create_shader_module_trusted(descriptor, checks)
        }
    }

    /// The pipeline of a shader with one entry point, compiled on first use.
    pub(crate) fn compute_pipeline(
        &self,
        label: &str,
        source: String,
        loops: Loops,
    ) -> wgpu::ComputePipeline {
        let mut cache = lock(&self.shared.compute_pipelines);
        let pipeline = cache.entry(source).or_insert_with_key(|source| {
            self.tally().pipelines += 1;
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(label),
                layout: None,
                module: &self.shader(label, source, loops),
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: None,
            })
        });
        pipeline.clone()
    }

    /// The pipeline known by `key`. On first use, `build` describes it to the given function.
    pub(crate) fn render_pipeline(
        &self,
        key: String,
        build: impl FnOnce(
            &dyn Fn(&wgpu::RenderPipelineDescriptor<'_>) -> wgpu::RenderPipeline,
        ) -> wgpu::RenderPipeline,
    ) -> wgpu::RenderPipeline {
        let mut cache = lock(&self.shared.render_pipelines);
        let pipeline = cache.entry(key).or_insert_with(|| {
            self.tally().pipelines += 1;
            build(&|descriptor| self.device.create_render_pipeline(descriptor))
        });
        pipeline.clone()
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default())
    }

    /// Records one compute pass and submits it.
    pub(crate) fn compute_pass(
        &self,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
        record: impl FnOnce(&mut wgpu::ComputePass<'_>),
    ) {
        let mut encoder = self.encoder();
        let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes };
        record(&mut encoder.begin_compute_pass(&descriptor));
        self.queue.submit([encoder.finish()]);
    }

    /// Waits for the bytes that `copy` puts into a staging buffer, and hands them to `read`.
    pub(crate) fn read_back<T>(
        &self,
        bytes: usize,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, GpuError> {
        let staging = self.buffer("read-back", bytes, BufferUsages::MAP_READ);
        self.check()?;
        self.tally().read_backs += 1;
        let mut encoder = self.encoder();
        copy(&mut encoder, &staging);
        self.queue.submit([encoder.finish()]);

        let (sender, receiver) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |mapped| drop(sender.send(mapped)));
        self.wait()?;
        let lost = |error: &dyn std::error::Error| GpuError::Lost(error.to_string());
        receiver.recv().map_err(|error| lost(&error))?.map_err(|error| lost(&error))?;
        let view = staging.get_mapped_range(..).map_err(|error| lost(&error))?;
        Ok(read(&view))
    }
}

/// A buffer that is written anew each frame, and replaced only when it is outgrown.
#[derive(Debug)]
pub(crate) struct GrowingBuffer {
    label: &'static str,
    buffer: wgpu::Buffer,
}

impl GrowingBuffer {
    pub fn new(gpu: &Gpu, label: &'static str, usage: BufferUsages) -> Self {
        Self { label, buffer: gpu.buffer(label, 4096, usage) }
    }

    pub fn fill<T: Pod>(&mut self, gpu: &Gpu, items: &[T]) -> Result<&wgpu::Buffer, GpuError> {
        let needed = size_of_val(items) as u64;
        if needed > self.buffer.size() {
            let limit = gpu.largest_buffer();
            if needed > limit {
                let what = format!("the buffer of {}, in bytes,", self.label);
                return Err(GpuError::TooLarge { what, needed, limit });
            }
            let size = needed.next_power_of_two().min(limit & !15);
            self.buffer = gpu.buffer(self.label, size as usize, self.buffer.usage());
        }
        gpu.write(&self.buffer, 0, items);
        Ok(&self.buffer)
    }
}
