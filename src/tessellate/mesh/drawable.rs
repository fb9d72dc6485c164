//! A mesh as the renderer sees it: indices, a tag on each vertex, and a box around each face.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::DAffine3;
use wgpu::BufferUsages;

use super::layout::Tag;
use super::room::Pool;
use super::tile::Tile;
use super::{Face, Mesh};
use crate::geometry::{Bounds, Shape};
use crate::gpu::{DeviceArray, lock};
use crate::tessellate::{FaceId, Frame, Grid, extent};

/// What depends on the grids alone, and so stays while numbers change. The host writes it.
#[derive(Debug, Default)]
pub(super) struct Topology {
    /// For each page.
    arrays: Vec<(DeviceArray<u32>, DeviceArray<Tag>)>,
    /// The faces that are not yet in the arrays. `None` stands for all.
    missing: Option<Vec<FaceId>>,
    /// Differs whenever the arrays may, also from one mesh to another.
    version: u64,
}

impl Topology {
    /// Notes faces that have been laid out anew.
    pub fn outdate(&mut self, new: &[FaceId], face_count: usize) {
        static VERSIONS: AtomicU64 = AtomicU64::new(1);
        self.version = VERSIONS.fetch_add(1, Ordering::Relaxed);
        self.missing.iter_mut().for_each(|missing| missing.extend(new));
        // The list must not grow for ever in a mesh that is no longer drawn.
        self.missing.take_if(|missing| missing.len() > face_count);
    }

    fn catch_up(&mut self, mesh: &Mesh) {
        let usage = |own| BufferUsages::STORAGE | own;
        self.arrays.resize_with(mesh.pages.len(), || {
            (
                DeviceArray::new(&mesh.gpu, "indices", usage(BufferUsages::INDEX)),
                DeviceArray::new(&mesh.gpu, "tags", usage(BufferUsages::VERTEX)),
            )
        });
        for ((indices, tags), page) in self.arrays.iter_mut().zip(&mesh.pages) {
            indices.resize(page.room[Pool::Indices].end());
            tags.resize(page.room[Pool::Vertices].end());
        }
        let missing = self.missing.replace(Vec::new());
        let missing = missing.as_deref().unwrap_or(mesh.faces.ids());
        for face in missing.iter().filter_map(|&id| mesh.faces.get(id)) {
            for tile in &face.state.tiles {
                let ((indices, tags), mut next) =
                    (&mut self.arrays[tile.page], tile.indices().start);
                tile.corners(face, |corners| {
                    indices.write(next, corners.iter().map(|&corner| corner as u32));
                    next += corners.len();
                });
                tags.write(tile.ranges[Pool::Vertices].start, tile.tags(face));
            }
        }
        for (indices, tags) in &mut self.arrays {
            indices.flush();
            tags.flush();
        }
    }
}

#[derive(Debug)]
pub(crate) struct DrawablePage {
    pub vertices: wgpu::Buffer,
    pub details: Option<wgpu::Buffer>,
    pub tags: wgpu::Buffer,
    /// Three for each triangle, and two for each segment of a curve.
    pub indices: wgpu::Buffer,
    /// Differs whenever the indices may.
    pub version: u64,
    /// Every tile's index is below this.
    pub tile_count: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct DrawableFace<'a>(pub(super) &'a Face);

impl<'a> DrawableFace<'a> {
    pub fn is_curve(self) -> bool {
        self.0.shape.v().is_none()
    }

    pub fn sampled(self) -> (&'a Shape, &'a Grid) {
        (&self.0.shape, &self.0.grid)
    }

    pub fn frame(self) -> Frame {
        self.0.frame
    }

    pub fn tiles(self) -> &'a [Tile] {
        &self.0.state.tiles
    }

    pub fn placements(self) -> &'a [DAffine3] {
        self.placements_or(None)
    }

    /// The placements that the mesh's owner gave it, or else those of its object in a scene.
    pub fn placements_or(self, of_object: Option<&'a [DAffine3]>) -> &'a [DAffine3] {
        self.0.state.placements.as_deref().or(of_object).unwrap_or(&[DAffine3::IDENTITY])
    }

    /// A box around its vertices, before it is placed.
    pub fn bounds(self) -> Option<Bounds> {
        *self.0.state.bounds.get_or_init(|| extent::around_samples(&self.0.shape, &self.0.grid))
    }
}

impl Mesh {
    /// Uploads the topology of the faces that are new since the last call.
    pub(crate) fn drawable_pages(&self) -> Vec<DrawablePage> {
        let mut topology = lock(&self.topology);
        topology.catch_up(self);
        let pages = self.pages.iter().zip(&topology.arrays);
        pages
            .map(|(page, (indices, tags))| DrawablePage {
                vertices: page.vertices.buffer().clone(),
                details: page.details.as_ref().map(|details| details.buffer().clone()),
                tags: tags.buffer().clone(),
                indices: indices.buffer().clone(),
                version: topology.version,
                tile_count: page.room[Pool::Descriptors].end(),
            })
            .collect()
    }

    pub(crate) fn drawable_faces(&self) -> impl Iterator<Item = DrawableFace<'_>> {
        self.faces.iter().map(|(_, face)| DrawableFace(face))
    }
}
