//! The draw calls of one frame, and the buffers that they keep for the next.

use std::ops::Range;

use wgpu::BufferUsages;

use super::layout::{Draw, STROKE_VERTICES};
use super::pipelines::{Layer, Target};
use crate::gpu::{DeviceArray, Gpu, GpuError};
use crate::tessellate::DrawablePage;

#[derive(Debug)]
pub(super) struct Calls {
    gpu: Gpu,
    pub target: Target,
    /// In the order of drawing.
    calls: Vec<Call>,
    /// One for each call, in the order of adding.
    buffers: Vec<CallBuffers>,
}

#[derive(Debug)]
struct CallBuffers {
    uniforms: wgpu::Buffer,
    /// The indices of what is in view, where those are not one range of their pool.
    gathered: DeviceArray<u32>,
    /// The version of the pool, the page and the ranges that they were copied from.
    source: Option<(u64, usize, Vec<Range<usize>>)>,
}

#[derive(Debug)]
struct Call {
    layer: Layer,
    pipeline: wgpu::RenderPipeline,
    bindings: wgpu::BindGroup,
    geometry: Geometry,
    instances: Range<u32>,
}

#[derive(Debug)]
pub(super) enum Geometry {
    Triangles { vertices: [wgpu::Buffer; 2], indices: wgpu::Buffer, range: Range<u32> },
    Strokes(usize),
    Quad,
}

impl Calls {
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        Self { gpu: gpu.clone(), target, calls: Vec::new(), buffers: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.calls.clear();
    }

    /// Some ranges of a page's indices as a single range, for the next call.
    pub fn indices(
        &mut self,
        page: &DrawablePage,
        page_index: usize,
        ranges: Vec<Range<usize>>,
    ) -> Result<(wgpu::Buffer, Range<u32>), GpuError> {
        if let [range] = &ranges[..] {
            return Ok((page.indices.clone(), range.start as u32..range.end as u32));
        }
        let (gpu, count) = (self.gpu.clone(), ranges.iter().map(Range::len).sum::<usize>());
        let CallBuffers { gathered, source, .. } = self.next_buffers();
        let wanted = (page.version, page_index, ranges);
        if source.as_ref() != Some(&wanted) {
            gathered.reserve(count)?;
            gpu.gather_indices(&page.indices, &source.insert(wanted).2, gathered.buffer());
        }
        Ok((gathered.buffer().clone(), 0..count as u32))
    }

    /// `resources` are bound after the uniforms.
    pub fn add<'a>(
        &mut self,
        layer: Layer,
        draw: Draw,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
        geometry: Geometry,
        instances: Range<u32>,
    ) {
        let uniforms = self.next_buffers().uniforms.clone();
        self.gpu.write(&uniforms, 0, &[draw]);
        let pipeline = layer.pipeline(&self.gpu, self.target);
        let mut resources: Vec<_> = resources.into_iter().collect();
        resources.insert(0, uniforms.as_entire_binding());
        let bindings = self.gpu.bind(&pipeline.get_bind_group_layout(0), resources);
        let place = self.calls.partition_point(|call| call.layer.order() <= layer.order());
        self.calls.insert(place, Call { layer, pipeline, bindings, geometry, instances });
    }

    fn next_buffers(&mut self) -> &mut CallBuffers {
        if self.buffers.len() == self.calls.len() {
            let usage = BufferUsages::INDEX | BufferUsages::STORAGE;
            self.buffers.push(CallBuffers {
                uniforms: self.gpu.buffer("draw", size_of::<Draw>(), BufferUsages::UNIFORM),
                gathered: DeviceArray::new(&self.gpu, "indices in view", usage),
                source: None,
            });
        }
        &mut self.buffers[self.calls.len()]
    }

    pub fn triangle_count(&self) -> usize {
        let count = |call: &Call| match &call.geometry {
            Geometry::Triangles { range, .. } => range.len() / 3 * call.instances.len(),
            Geometry::Strokes(_) | Geometry::Quad => 0,
        };
        self.calls.iter().map(count).sum()
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        for Call { pipeline, bindings, geometry, instances, .. } in &self.calls {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            match geometry {
                Geometry::Strokes(count) => {
                    pass.draw(0..STROKE_VERTICES * *count as u32, instances.clone());
                }
                Geometry::Quad => pass.draw(0..4, instances.clone()),
                Geometry::Triangles { vertices, indices, range } => {
                    (0..)
                        .zip(vertices)
                        .for_each(|(slot, it)| pass.set_vertex_buffer(slot, it.slice(..)));
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed(range.clone(), 0, instances.clone());
                }
            }
        }
        let mut tally = self.gpu.tally();
        tally.draws += self.calls.len() as u64;
        tally.triangles += self.triangle_count() as u64;
    }
}
