//! One set of pools. A mesh has a second page only when the device's limits fill the first.

use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::Face;
use super::allocator::Allocator;
use super::layout::{
    ControlPoint, Descriptor, Detail, Doubt, EMPTY_QUEUE, Remainder, Sample, Weight,
};
use super::room::{PerPool, Pool};
use super::shaders::Pass;
use super::tile::Tile;
use crate::gpu::{DeviceArray, Gpu, TexelArray};
use crate::tessellate::Vertex;
use crate::tessellate::change::Touched;
use crate::tessellate::orientation::axes;

#[derive(Debug)]
pub(super) struct Page {
    pub room: PerPool<Allocator>,
    pub descriptors: TexelArray<Descriptor>,
    pub points: TexelArray<ControlPoint>,
    /// One for each point. They are kept apart, since the pass that does most of the work reads none.
    pub remainders: TexelArray<Remainder>,
    pub spans: DeviceArray<f32>,
    pub samples: TexelArray<Sample>,
    pub weights: TexelArray<Weight>,
    pub vertices: DeviceArray<Vertex>,
    /// One for each vertex, if derivatives are wanted.
    pub details: Option<DeviceArray<Detail>>,
    /// The doubtful normals, in words.
    pub queue: DeviceArray<u32>,
}

impl Page {
    pub fn new(gpu: &Gpu) -> Self {
        let (storage, read) = (BufferUsages::STORAGE, TextureUsages::TEXTURE_BINDING);
        let mut queue = DeviceArray::new(gpu, "doubts", storage | BufferUsages::INDIRECT);
        queue.resize(EMPTY_QUEUE.len());
        queue.write(0, EMPTY_QUEUE);
        queue.flush();
        Self {
            room: PerPool::default(),
            descriptors: TexelArray::new(gpu, "descriptors", read),
            points: TexelArray::new(gpu, "control points", read),
            remainders: TexelArray::new(gpu, "remainders of control points", read),
            spans: DeviceArray::new(gpu, "span records", storage),
            samples: TexelArray::new(gpu, "samples", read),
            weights: TexelArray::new(gpu, "weights", read | TextureUsages::STORAGE_BINDING),
            vertices: DeviceArray::new(gpu, "vertices", storage | BufferUsages::VERTEX),
            details: None,
            queue,
        }
    }

    pub fn has_room(&self, needs: &PerPool<usize>, capacity: &PerPool<usize>) -> bool {
        Pool::ALL.into_iter().all(|pool| self.room[pool].has_room(needs[pool], capacity[pool]))
    }

    pub fn free(&mut self, tile: &Tile) {
        Pool::ALL.into_iter().for_each(|pool| self.room[pool].free(tile.ranges[pool].clone()));
    }

    /// Fits the buffers to what has been allocated.
    pub fn resize(&mut self, gpu: &Gpu, strip: usize, has_details: bool) {
        let used = PerPool::from_fn(|pool| self.room[pool].end());
        self.descriptors.resize(used[Pool::Descriptors]);
        self.points.resize(used[Pool::Points]);
        self.remainders.resize(used[Pool::Points]);
        self.spans.resize(used[Pool::Spans]);
        self.samples.resize(used[Pool::Samples]);
        self.weights.resize(used[Pool::Weights]);
        self.vertices.resize(used[Pool::Vertices]);
        let doubt_words = size_of::<Doubt>() / size_of::<u32>();
        self.queue.resize(EMPTY_QUEUE.len() + used[Pool::Vertices] / strip * doubt_words);
        if has_details {
            let new = || DeviceArray::new(gpu, "details", BufferUsages::STORAGE);
            self.details.get_or_insert_with(new).resize(used[Pool::Vertices]);
        } else {
            self.details = None;
        }
    }

    /// Uploads the numbers of a tile that were touched, or everything of a new one.
    pub fn upload(&mut self, face: &Face, tile: &Tile, touched: Option<&Touched>) {
        if touched.is_none_or(|it| it.has_new_frame) {
            self.descriptors.write(tile.index(), [tile.descriptor(face)]);
        }
        if touched.is_none() {
            self.samples.write(tile.ranges[Pool::Samples].start, tile.samples(face));
        }
        for (side, axis) in axes(&face.shape).into_iter().enumerate() {
            if let Some(axis) = axis
                && touched.is_none_or(|it| it.axes[side].has_new_weights())
            {
                self.spans.write(tile.first_number(face, side), axis.span_records());
                if face.needs_exact_basis(axis) {
                    let first = tile.tables(face)[side].first_weight as usize;
                    self.weights.write(first, tile.exact_weights(face, axis, side));
                }
            }
        }
        let net = face.shape.net();
        let moved = touched.map_or(0..net.points().len(), |it| it.points.clone());
        let first = tile.ranges[Pool::Points].start + moved.start;
        let point = |index: usize| ControlPoint {
            position: face.frame.to_fixed(net.points()[index]),
            weight: net.weight(index) as f32,
        };
        let remainder = |index: usize| {
            let weight = net.weight(index) - f64::from(net.weight(index) as f32);
            face.frame.remainder(net.points()[index]).extend(weight as f32).to_array()
        };
        self.points.write(first, moved.clone().map(point));
        self.remainders.write(first, moved.map(remainder));
    }

    /// What a pass binds before its jobs, in the order of its shader.
    pub fn bindings<'a>(
        &'a self,
        pass: Pass,
        merged: Option<&'a wgpu::Buffer>,
    ) -> Vec<BindingResource<'a>> {
        let (samples, weights) = (self.samples.binding(), self.weights.binding());
        let (vertices, queue) = (self.vertices.binding(), self.queue.binding());
        let own = match pass {
            Pass::Basis(_) => return vec![self.spans.binding(), samples, weights],
            Pass::Merge => {
                return [vertices]
                    .into_iter()
                    .chain(merged.map(wgpu::Buffer::as_entire_binding))
                    .collect();
            }
            Pass::Combine(_) => vec![vertices, queue],
            Pass::Limit => vec![self.remainders.binding(), vertices, queue],
            Pass::Loose => vec![self.remainders.binding(), vertices],
            Pass::Detail => {
                let details = self.details.iter().map(DeviceArray::binding);
                [self.remainders.binding()].into_iter().chain(details).collect()
            }
        };
        [self.descriptors.binding(), self.points.binding(), samples, weights]
            .into_iter()
            .chain(own)
            .collect()
    }

    pub fn flush(&mut self) {
        self.descriptors.flush();
        self.points.flush();
        self.remainders.flush();
        self.spans.flush();
        self.samples.flush();
        self.weights.flush();
    }
}
