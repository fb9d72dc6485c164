//! Turns lists of jobs into dispatches.

use std::collections::HashMap;
use std::num::NonZeroU64;

use wgpu::{BindingResource, BufferBinding, BufferUsages};

use super::jobs::Jobs;
use super::layout::WORKGROUP;
use super::shaders::Pass;
use super::{Batches, Mesh};
use crate::gpu::{DeviceArray, GpuError};

/// The bytes of the queue's length, after which come the arguments of its dispatch.
const LENGTH_BYTES: u64 = size_of::<u32>() as u64;

/// What is kept from one update to the next.
#[derive(Debug, Default)]
pub(super) struct Dispatcher {
    /// The device has these too, but finds them only by their whole source.
    pipelines: HashMap<Pass, wgpu::ComputePipeline>,
    /// For each page.
    job_buffers: Vec<DeviceArray<u8>>,
}

struct Dispatch {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    workgroups: Workgroups,
}

enum Workgroups {
    Count(usize),
    /// As many as this queue of doubts asks for.
    Queued(wgpu::Buffer),
}

impl Dispatcher {
    /// Uploads the jobs, which hold until the next call, and records one compute pass.
    pub fn record(
        &mut self,
        mesh: &Mesh,
        batches: Option<&Batches>,
        jobs: &Jobs,
        encoder: &mut wgpu::CommandEncoder,
        timestamps: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<(), GpuError> {
        let gpu = &mesh.gpu;
        let new_buffer = || DeviceArray::new(gpu, "jobs", BufferUsages::STORAGE);
        self.job_buffers.resize_with(mesh.pages.len(), new_buffer);
        let alignment = gpu.limits().min_storage_buffer_offset_alignment as usize;

        let (lists, mut dispatches) = (jobs.lists.iter().collect::<Vec<_>>(), Vec::new());
        for lists in lists.chunk_by(|a, b| a.0.0 == b.0.0) {
            let index = lists[0].0.0;
            let bytes = lists.iter().map(|(_, list)| list.bytes.len().next_multiple_of(alignment));
            self.job_buffers[index].reserve(bytes.sum::<usize>())?;
            let buffer = self.job_buffers[index].buffer();
            let (page, mut offset) = (&mesh.pages[index], 0);
            for &(&(_, pass), list) in lists {
                let pipeline = self.pipelines.entry(pass).or_insert_with(|| {
                    let source = pass.source(gpu.kernel(), gpu.texel_row(), &mesh.bases);
                    gpu.compute_pipeline(pass.label(), source, pass.loops(&mesh.bases))
                });
                let merged = batches.and_then(|batches| batches.merged(index));
                let mut bound = page.bindings(pass, merged);
                let workgroups = if pass == Pass::Limit {
                    // Empties the queue: its length, and the number of workgroups.
                    encoder.clear_buffer(page.queue.buffer(), 0, Some(2 * LENGTH_BYTES));
                    Workgroups::Queued(page.queue.buffer().clone())
                } else {
                    gpu.write(buffer, offset, &list.bytes);
                    let size = NonZeroU64::new(list.bytes.len() as u64);
                    bound.push(BindingResource::Buffer(BufferBinding {
                        buffer,
                        offset: offset as u64,
                        size,
                    }));
                    offset += list.bytes.len().next_multiple_of(alignment);
                    Workgroups::Count(list.invocations.div_ceil(WORKGROUP))
                };
                let bindings = gpu.bind(&pipeline.get_bind_group_layout(0), bound);
                dispatches.push(Dispatch { pipeline: pipeline.clone(), bindings, workgroups });
            }
        }

        let mut pass = gpu.compute_pass(encoder, timestamps);
        for Dispatch { pipeline, bindings, workgroups } in &dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            match workgroups {
                Workgroups::Count(count) => pass.dispatch_workgroups(*count as u32, 1, 1),
                Workgroups::Queued(queue) => pass.dispatch_workgroups_indirect(queue, LENGTH_BYTES),
            }
        }
        let mut tally = gpu.tally();
        tally.dispatches += dispatches.len() as u64;
        tally.vertices += jobs.vertices as u64;
        Ok(())
    }
}
