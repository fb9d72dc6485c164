//! The work of one update, as a list of jobs for each pass on each page.

use std::collections::BTreeMap;
use std::ops::Range;

use bytemuck::Pod;

use super::Face;
use super::layout::{BasisJob, BlockJob, MergeJob};
use super::room::Pool;
use super::shaders::{self, Pass};
use super::tile::Tile;
use crate::gpu::Kernel;
use crate::tessellate::Frame;
use crate::tessellate::change::{Block, Touched};
use crate::tessellate::orientation::axes;

#[derive(Debug, Default)]
pub(super) struct JobList {
    pub bytes: Vec<u8>,
    pub invocations: usize,
}

#[derive(Debug)]
pub(super) struct Jobs {
    kernel: Kernel,
    has_details: bool,
    /// By page and pass, which is the order that they run in.
    pub lists: BTreeMap<(usize, Pass), JobList>,
    pub vertices: usize,
}

impl Jobs {
    pub fn new(kernel: Kernel, has_details: bool) -> Self {
        Self { kernel, has_details, lists: BTreeMap::new(), vertices: 0 }
    }

    /// Adds the work for what was touched in a face, or else for all of it.
    pub fn add_face(&mut self, face: &Face, touched: Option<&Touched>) {
        let blocks = touched.map(|it| it.blocks(&face.shape, &face.grid).collect::<Vec<_>>());
        for tile in &face.state.tiles {
            for side in 0..2 {
                if touched.is_none_or(|it| it.axes[side].has_new_weights()) {
                    self.add_basis(face, tile, side);
                }
            }
            for block in blocks.as_deref().unwrap_or(std::slice::from_ref(&tile.block)) {
                self.add_block(face, tile, block);
            }
            // Loose vertices lie in the row after the last.
            let rows = tile.stored[0];
            self.add_vertices(tile, [rows..rows + 1, 0..face.grid.loose().len()], Pass::Loose);
        }
    }

    /// Adds the copying of a tile into a frame that it shares with others.
    pub fn add_merge(&mut self, tile: &Tile, own: Frame, shared: Frame) {
        let vertices = &tile.ranges[Pool::Vertices];
        self.push(tile, Pass::Merge, vertices.len(), |first_invocation| MergeJob {
            first_invocation,
            first_vertex: vertices.start as u32,
            count: vertices.len() as u32,
            scale: (own.scale / shared.scale) as f32,
            shift: shared.to_local(own.origin).as_vec3(),
        });
    }

    fn add_basis(&mut self, face: &Face, tile: &Tile, side: usize) {
        let in_shader = axes(&face.shape)[side].is_some_and(|axis| !face.needs_exact_basis(axis));
        let Some(basis) = face.state.bases[side].filter(|_| in_shader) else { return };
        let table = tile.tables(face)[side];
        let count = table.count as usize + face.grid.loose().len();
        let invocations = count.div_ceil(shaders::run(self.kernel));
        self.push(tile, Pass::Basis(basis), invocations, |first_invocation| BasisJob {
            first_invocation,
            first_number: tile.first_number(face, side) as u32,
            first_sample: table.first_sample,
            first_weight: table.first_weight,
            count: count as u32,
        });
    }

    /// `block` is a part of the whole grid.
    fn add_block(&mut self, face: &Face, tile: &Tile, block: &Block) {
        let [rows, columns] = face.orientation.order([0, 1]).map(|side| {
            let Range { start, end } = tile.block[side];
            block[side].start.clamp(start, end) - start..block[side].end.clamp(start, end) - start
        });
        if rows.is_empty() || columns.is_empty() {
            return;
        }
        let (strip, variant) = (shaders::strip(self.kernel), face.state.variant);
        let columns = columns.start / strip * strip..columns.end.next_multiple_of(strip);
        if face.has_steep_weights {
            return self.add_vertices(tile, [rows, columns], Pass::Loose);
        }
        self.add_vertices(tile, [rows, columns], Pass::Combine(variant));
        if face.shape.v().is_some() {
            // Its work comes from the queue, and not from the host.
            self.lists.entry((tile.page, Pass::Limit)).or_default();
        }
    }

    fn add_vertices(&mut self, tile: &Tile, [rows, columns]: [Range<usize>; 2], pass: Pass) {
        let job = |first_invocation| BlockJob {
            first_invocation,
            tile: tile.index() as u32,
            first_row: rows.start as u32,
            end_row: rows.end as u32,
            first_column: columns.start as u32,
            column_count: columns.len() as u32,
        };
        let (kernel, count) = (self.kernel, rows.len() * columns.len());
        let invocations = match pass {
            Pass::Combine(variant) => {
                rows.len().div_ceil(variant.band(kernel)) * (columns.len() / shaders::strip(kernel))
            }
            _ => count,
        };
        self.push(tile, pass, invocations, job);
        if self.has_details {
            self.push(tile, Pass::Detail, count, job);
        }
        self.vertices += count;
    }

    /// `job` is given its first invocation.
    fn push<T: Pod>(
        &mut self,
        tile: &Tile,
        pass: Pass,
        invocations: usize,
        job: impl Fn(u32) -> T,
    ) {
        if invocations > 0 {
            let list = self.lists.entry((tile.page, pass)).or_default();
            list.bytes.extend_from_slice(bytemuck::bytes_of(&job(list.invocations as u32)));
            list.invocations += invocations;
        }
    }
}
