//! Timing a pass by the device's own clock.

use super::{Gpu, GpuError};

impl Gpu {
    /// The seconds within the pass that `submit` records with these timestamps, or `None` if the
    /// device has no such queries.
    pub(crate) fn time_pass(
        &self,
        submit: impl FnOnce(wgpu::ComputePassTimestampWrites<'_>) -> Result<(), GpuError>,
    ) -> Result<Option<f64>, GpuError> {
        const BYTES: usize = size_of::<[u64; 2]>();
        if !self.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Ok(None);
        }
        let descriptor =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let query_set = &self.device.create_query_set(&descriptor);
        submit(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        })?;
        self.wait()?;
        let resolved = self.buffer(
            "timestamps",
            BYTES,
            wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
        );
        let copy = |encoder: &mut wgpu::CommandEncoder, staging: &wgpu::Buffer| {
            encoder.resolve_query_set(query_set, 0..2, &resolved, 0);
            encoder.copy_buffer_to_buffer(&resolved, 0, staging, 0, BYTES as u64);
        };
        let [start, end]: [u64; 2] = self.read_back(BYTES, copy, bytemuck::pod_read_unaligned)?;
        Ok(Some(
            end.saturating_sub(start) as f64 * f64::from(self.queue.get_timestamp_period()) / 1e9,
        ))
    }
}
