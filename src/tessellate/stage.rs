//! A compute pipeline with its buffers bound.

use super::layout::WORKGROUP;
use crate::gpu::{Gpu, Loops};

#[derive(Debug)]
pub(super) struct Stage {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
}

impl Stage {
    pub fn new(
        gpu: &Gpu,
        label: &str,
        source: String,
        loops: Loops,
        buffers: &[&wgpu::Buffer],
    ) -> Self {
        let pipeline = gpu.compute_pipeline(label, source, loops);
        Self { bindings: gpu.bind(&pipeline.get_bind_group_layout(0), buffers), pipeline }
    }

    pub fn select(&self, gpu: &Gpu, pass: &mut wgpu::ComputePass<'_>) {
        gpu.tally().dispatches += 1;
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
    }

    pub fn dispatch(&self, gpu: &Gpu, pass: &mut wgpu::ComputePass<'_>, invocations: usize) {
        if invocations > 0 {
            self.select(gpu, pass);
            pass.dispatch_workgroups(invocations.div_ceil(WORKGROUP) as u32, 1, 1);
        }
    }
}
