//! Copying a mesh back to the host.

use bytemuck::Pod;

use super::layout::{Detail, Vertex};
use super::{Batch, GridPoint, Mesh, Tile};
use crate::gpu::GpuError;

impl Mesh {
    /// Waits for the vertices of the shape at this index, in the order of its grid with v
    /// running fastest. There are none if the mesh has no such shape.
    pub fn read(&self, index: usize) -> Result<Vec<GridPoint>, GpuError> {
        let Some((batch, slot)) = self.find(index) else { return Ok(Vec::new()) };
        let vertices: Vec<Vertex> = self.gather(batch, slot, |tile| Some(&tile.vertices))?;
        let details: Vec<Detail> = self.gather(batch, slot, |tile| tile.details.as_ref())?;
        let mut points: Vec<_> =
            vertices.iter().map(|&vertex| GridPoint::placed(batch.frame, vertex)).collect();
        GridPoint::add_details(
            &mut points,
            &details,
            batch.frame,
            &batch.shapes[slot],
            &batch.grid,
        );
        Ok(points)
    }

    fn find(&self, index: usize) -> Option<(&Batch, usize)> {
        self.batches
            .iter()
            .find_map(|batch| Some((batch, batch.members.binary_search(&index).ok()?)))
    }

    /// One grid's items from every tile that has the buffer, without the padding.
    fn gather<T: Pod>(
        &self,
        batch: &Batch,
        slot: usize,
        buffer: impl Fn(&Tile) -> Option<&wgpu::Buffer>,
    ) -> Result<Vec<T>, GpuError> {
        let mut items = Vec::new();
        let width = batch.grid.lines().1.len();
        for tile in &batch.tiles {
            let Some(source) = buffer(tile) else { continue };
            items.resize(batch.grid.vertex_count(), T::zeroed());
            let [rows, columns] = tile.size();
            let row_bytes = columns * size_of::<T>();
            let bytes = rows * row_bytes;
            let copy = |encoder: &mut wgpu::CommandEncoder, staging: &wgpu::Buffer| {
                encoder.copy_buffer_to_buffer(
                    source,
                    (slot * bytes) as u64,
                    staging,
                    0,
                    bytes as u64,
                );
            };
            self.gpu.read_back(bytes, copy, |stored| {
                for (row, stored) in tile.range[0].clone().zip(stored.chunks_exact(row_bytes)) {
                    let stored: &[T] = bytemuck::cast_slice(stored);
                    let wanted = &mut items[row * width..][tile.range[1].clone()];
                    wanted
                        .iter_mut()
                        .zip(&tile.slots)
                        .for_each(|(item, &slot)| *item = stored[slot]);
                }
            })?;
        }
        Ok(items)
    }
}
