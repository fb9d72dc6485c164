//! A mesh for other people's pipelines.
//!
//! In the pools each face has a frame of its own, which keeps its digits. A plain draw call has
//! only one transform. So the faces of a page are copied into one frame, by one more compute pass.

use std::ops::Range;

use glam::{DMat4, Vec2};
use wgpu::BufferUsages;

use super::dispatch::Dispatcher;
use super::jobs::Jobs;
use super::room::Pool;
use super::{DrawableFace, Face, Mesh};
use crate::geometry::Bounds;
use crate::gpu::{DeviceArray, push_range};
use crate::tessellate::{FaceId, Frame, Vertex};

/// In a shared frame, a face of less than this share of the whole would keep under three digits.
const SMALLEST_SHARE: f64 = 1e-4;

/// Triangles of a [`Mesh`], to draw with a pipeline of your own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawBatch<'a> {
    /// Vertices laid out as [`Mesh::VERTEX_LAYOUT`] says.
    pub vertices: &'a wgpu::Buffer,
    /// For each vertex, its [shares of the domain](crate::Grid::uvs), as [`Mesh::UV_LAYOUT`] says.
    pub uvs: &'a wgpu::Buffer,
    /// A list of triangles in `u32`, counter-clockwise about the normal.
    pub indices: &'a wgpu::Buffer,
    /// The number of indices.
    pub index_count: u32,
    /// From the vertices' coordinates to the model's: a uniform scale and a translation, and then
    /// the [placement](crate::MeshEdit::place) if there is one.
    pub transform: DMat4,
}

#[derive(Debug, Default)]
pub(super) struct Batches {
    pages: Vec<PageArrays>,
    batches: Vec<Batch>,
}

#[derive(Debug)]
struct PageArrays {
    uvs: DeviceArray<Vec2>,
    merged: Option<(wgpu::Buffer, Frame)>,
}

#[derive(Debug)]
struct Batch {
    page: usize,
    /// The face whose frame and placements it has, or `None` for the page's merged vertices.
    face: Option<FaceId>,
    indices: wgpu::Buffer,
    index_count: u32,
}

/// A surface's tile on some page, with its indices.
type Member<'a> = (FaceId, &'a Face, Range<usize>);

impl Batches {
    pub fn new(mesh: &Mesh) -> Self {
        let mut members: Vec<Vec<Member<'_>>> = vec![Vec::new(); mesh.pages.len()];
        for (id, face) in mesh.faces.iter().filter(|(_, face)| face.shape.v().is_some()) {
            for tile in &face.state.tiles {
                members[tile.page].push((id, face, tile.indices()));
            }
        }
        let mut batches = Self::default();
        for (members, page) in members.iter().zip(mesh.drawable_pages()) {
            batches.add_page(mesh, members, &page.indices);
        }
        mesh.faces.iter().for_each(|(_, face)| batches.write_uvs(face));
        batches.flush();
        if batches.pages.iter().any(|page| page.merged.is_some()) {
            // The last edit may still wait in the caller's encoder, with its jobs. So run every
            // pass, on other jobs. A fault stays with the device, and its next use reports it.
            mesh.compute_all(&mut Dispatcher::default(), Some(&batches), None).ok();
        }
        batches
    }

    fn add_page(&mut self, mesh: &Mesh, members: &[Member<'_>], pool: &wgpu::Buffer) {
        let (gpu, page) = (&mesh.gpu, self.pages.len());
        let unplaced = members.iter().filter(|(_, face, _)| face.state.placements.is_none());
        let boxes = unplaced.map(|(_, face, _)| face.shape.net().bounds());
        let frame = Frame::around(Bounds::around(boxes.flat_map(|it| [it.min, it.max])));
        let (mut shared, mut apart): (Vec<_>, Vec<_>) = members.iter().partition(|(_, face, _)| {
            face.state.placements.is_none() && face.frame.scale >= SMALLEST_SHARE * frame.scale
        });
        if shared.len() == 1 {
            apart.append(&mut shared);
        }

        let vertex_count = mesh.pages[page].room[Pool::Vertices].end();
        let merged = (!shared.is_empty()).then(|| {
            let usage = BufferUsages::STORAGE | BufferUsages::VERTEX | BufferUsages::COPY_SRC;
            (gpu.buffer("merged vertices", vertex_count * size_of::<Vertex>(), usage), frame)
        });
        let mut uvs = DeviceArray::new(gpu, "uvs", BufferUsages::VERTEX | BufferUsages::STORAGE);
        uvs.resize(vertex_count);

        let apart = apart.iter().map(|member| (Some(member.0), std::slice::from_ref(member)));
        for (face, members) in merged.iter().map(|_| (None, &shared[..])).chain(apart) {
            let mut ranges = Vec::new();
            members.iter().for_each(|(.., range)| push_range(&mut ranges, range.clone()));
            let count: usize = ranges.iter().map(ExactSizeIterator::len).sum();
            let indices = match &ranges[..] {
                [] | [Range { start: 0, .. }] => pool.clone(),
                _ => {
                    let usage = BufferUsages::INDEX | BufferUsages::COPY_SRC;
                    let indices = gpu.buffer("indices of a batch", count * size_of::<u32>(), usage);
                    gpu.gather_indices(pool, &ranges, &indices);
                    indices
                }
            };
            self.batches.push(Batch { page, face, indices, index_count: count as u32 });
        }
        self.pages.push(PageArrays { uvs, merged });
    }

    pub fn merged(&self, page: usize) -> Option<&wgpu::Buffer> {
        self.pages[page].merged.as_ref().map(|(buffer, _)| buffer)
    }

    /// Adds the work that brings the copy of a face up to date.
    pub fn add_jobs(&self, face: &Face, jobs: &mut Jobs) {
        for tile in &face.state.tiles {
            if let Some((_, shared)) = self.pages[tile.page].merged {
                jobs.add_merge(tile, face.frame, shared);
            }
        }
    }

    /// Call [`Self::flush`] after the last.
    pub fn write_uvs(&mut self, face: &Face) {
        for tile in &face.state.tiles {
            self.pages[tile.page].uvs.write(tile.ranges[Pool::Vertices].start, tile.uvs(face));
        }
    }

    pub fn flush(&mut self) {
        self.pages.iter_mut().for_each(|page| page.uvs.flush());
    }

    pub fn iter<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = DrawBatch<'a>> {
        self.batches.iter().flat_map(move |Batch { page, face, indices, index_count }| {
            let PageArrays { uvs, merged } = &self.pages[*page];
            let batch = move |vertices, transform| DrawBatch {
                vertices,
                uvs: uvs.buffer(),
                indices,
                index_count: *index_count,
                transform,
            };
            let shared = merged.iter().filter(|_| face.is_none());
            let own = face.iter().map(|&id| DrawableFace(&mesh.faces[id])).flat_map(move |face| {
                face.placements().iter().map(move |&placement| {
                    batch(mesh.pages[*page].vertices.buffer(), placement * face.frame().matrix())
                })
            });
            shared.map(move |(vertices, frame)| batch(vertices, frame.matrix())).chain(own)
        })
    }
}
