//! Shapes that differ only in their numbers, tessellated by the same few dispatches.

use std::ops::Range;

use wgpu::BufferUsages;

use super::grid::{Samples, rows_and_columns};
use super::layout::{Contracted, ControlPoint, Detail, WORKGROUP};
use super::shaders::Variant;
use super::table::{self, JET_BYTES, SpanBuffer};
use super::window::AxisChanges;
use super::{Frame, Grid, Tile};
use crate::basis::Axis;
use crate::geometry::Shape;
use crate::gpu::{Gpu, GpuError};

/// Up to this many grids each have their own weights even when those are equal, so that a
/// slider on one of them needs no new buffer.
const FEW_GRIDS: usize = 64;

#[derive(Debug)]
pub(crate) struct Batch {
    /// The index in the mesh of each shape.
    pub members: Vec<usize>,
    /// The shapes as the device has them.
    pub shapes: Vec<Shape>,
    pub frame: Frame,
    pub tiles: Vec<Tile>,
    pub(super) grid: Grid,
    net: wgpu::Buffer,
    /// For u, then v.
    spans: Vec<SpanBuffer>,
}

/// What a tile is built from.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub rows: Option<(&'a Axis, &'a SpanBuffer, &'a Samples)>,
    pub columns: (&'a Axis, &'a SpanBuffer, &'a Samples),
    pub net: &'a wgpu::Buffer,
    pub net_size: [usize; 2],
    pub grids: usize,
    pub variant: Variant,
    pub detailed: bool,
}

/// What must be computed again.
pub(super) struct Changes {
    pub grids: Range<usize>,
    /// Down the rows, then along a row.
    pub axes: [AxisChanges; 2],
}

impl Changes {
    fn new(shape: &Shape, grids: Range<usize>, changed: bool) -> Self {
        let (rows, columns) = rows_and_columns(shape.u(), shape.v());
        Self { grids, axes: [rows, Some(columns)].map(|axis| AxisChanges::new(axis, changed)) }
    }
}

/// Whether two shapes can use the same shaders, samples and buffer sizes.
pub(super) fn are_congruent((a, a_grid): (&Shape, &Grid), (b, b_grid): (&Shape, &Grid)) -> bool {
    a_grid == b_grid
        && a.net().size() == b.net().size()
        && a.net().weights().is_some() == b.net().weights().is_some()
        && a.axes()
            .zip(b.axes())
            .all(|((_, a), (_, b))| a.shares_shader(b) && a.is_closed() == b.is_closed())
}

/// How a grid is cut so that every buffer and dispatch stays within the device's limits.
pub(super) struct Capacity {
    pub grids: usize,
    size: [usize; 2],
}

impl Capacity {
    pub fn new(gpu: &Gpu, shape: &Shape, grid: &Grid) -> Result<Self, GpuError> {
        let limits = gpu.limits();
        // No invocation has less than a jet of some buffer to itself.
        let by_dispatch =
            limits.max_compute_workgroups_per_dimension as usize * WORKGROUP * JET_BYTES;
        let budget = gpu.largest_buffer().min(by_dispatch as u64).min(1 << 27) as usize;

        let (variant, [_, net_columns]) = (variant(shape), net_size(shape));
        let (rows, columns) = grid.lines();
        let rows = rows.map_or(1, Samples::len);
        let net_bytes = shape.net().points().len() * size_of::<ControlPoint>();
        let span_bytes = shape.axes().map(|(_, axis)| size_of_val(&*axis.span_records())).max();
        let polygon_bytes = net_columns * size_of::<Contracted>();
        let whole_bytes = net_bytes.max(span_bytes.unwrap_or(0));
        let needed = whole_bytes.max(polygon_bytes * rows.min(2)).max(4096);
        if needed > budget {
            let what = "the control net, in bytes,".into();
            return Err(GpuError::TooLarge { what, needed: needed as u64, limit: budget as u64 });
        }

        // Padding may double the columns, and a tile needs two rows.
        let column_bytes = (variant.taps[1] * JET_BYTES).max(2 * size_of::<Detail>());
        let spans = columns.places.chunk_by(|a, b| a.span == b.span).count();
        let fastest = fastest_width(gpu, variant, rows, spans).unwrap_or(usize::MAX);
        let tile_columns = columns.len().min(budget / column_bytes / 2).min(fastest);
        let stored = tile_columns + spans.min(tile_columns);
        let row_bytes =
            (stored * size_of::<Detail>()).max(polygon_bytes).max(variant.taps[0] * JET_BYTES);
        let grid_bytes = (rows * row_bytes).max(stored * column_bytes).max(whole_bytes);
        Ok(Self {
            grids: if tile_columns < columns.len() { 1 } else { (budget / grid_bytes).max(1) },
            size: [rows.min(budget / row_bytes), tile_columns],
        })
    }
}

/// The most columns whose weights fit in a uniform, if cutting tiles that narrow is worth it.
fn fastest_width(gpu: &Gpu, variant: Variant, rows: usize, spans: usize) -> Option<usize> {
    /// With fewer rows, a tile costs more than it saves.
    const LEAST_ROWS: usize = 32;
    let stored = 2 * (table::uniform_length(gpu)? / variant.taps[1]);
    // Each span may be padded by a column.
    let width = stored.saturating_sub(spans).max(stored / 2).max(2);
    (rows >= LEAST_ROWS && variant.is_fused(true)).then_some(width)
}

fn variant(shape: &Shape) -> Variant {
    let (rows, columns) = rows_and_columns(shape.u(), shape.v());
    let taps = [rows, Some(columns)].map(|axis| axis.map_or(1, |axis| axis.family().taps()));
    Variant { taps, rational: shape.net().weights().is_some() }
}

/// Rows and columns of control points, in the order of [`Grid::lines`].
fn net_size(shape: &Shape) -> [usize; 2] {
    let (rows, columns) = rows_and_columns(shape.u(), shape.v());
    [rows.map_or(1, Axis::point_count), columns.point_count()]
}

/// Ranges of at most `most` that cover `count`, each sharing its last index with the next.
fn overlapping(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let starts = (0..count.saturating_sub(1).max(1)).step_by(most.saturating_sub(1).max(1));
    starts.map(move |start| start..count.min(start + most))
}

impl Batch {
    pub(super) fn new(
        gpu: &Gpu,
        members: Vec<usize>,
        items: &[(&Shape, &Grid)],
        capacity: &Capacity,
        detailed: bool,
    ) -> Self {
        let shapes: Vec<Shape> = members.iter().map(|&member| items[member].0.clone()).collect();
        let (model, grid) = items[members[0]];
        let frame = Frame::around(shapes.iter().map(Shape::net));
        let net = gpu.buffer_with("net", &control_points(frame, &shapes), BufferUsages::STORAGE);
        let span_buffer = |index| {
            let mut axes: Vec<_> =
                shapes.iter().filter_map(|shape| Some(shape.axes().nth(index)?.1)).collect();
            if axes.len() > FEW_GRIDS && axes.iter().all(|axis| *axis == axes[0]) {
                axes.truncate(1);
            }
            SpanBuffer::new(gpu, &axes)
        };
        let spans: Vec<_> = (0..model.axes().count()).map(span_buffer).collect();

        let (row_samples, column_samples) = grid.lines();
        let (rows, columns) = rows_and_columns((model.u(), &spans[0]), model.v().zip(spans.get(1)));
        let inputs = Inputs {
            rows: rows.zip(row_samples).map(|((axis, spans), samples)| (axis, spans, samples)),
            columns: (columns.0, columns.1, column_samples),
            net: &net,
            net_size: net_size(model),
            grids: shapes.len(),
            variant: variant(model),
            detailed,
        };
        let mut tiles = Vec::new();
        for rows in overlapping(row_samples.map_or(1, Samples::len), capacity.size[0]) {
            for columns in overlapping(column_samples.len(), capacity.size[1]) {
                tiles.push(Tile::new(gpu, &inputs, [rows.clone(), columns]));
            }
        }
        Self { members, shapes, frame, tiles, grid: grid.clone(), net, spans }
    }

    /// Whether the members can take these values without new buffers.
    pub(super) fn accepts(&self, items: &[(&Shape, &Grid)]) -> bool {
        let first = items[self.members[0]].0;
        self.members.iter().map(|&member| items[member]).all(|item| {
            let mut axes = item.0.axes().zip(first.axes()).zip(&self.spans);
            are_congruent((&self.shapes[0], &self.grid), item)
                && axes
                    .all(|((own, first), spans)| spans.copies == self.members.len() || own == first)
        })
    }

    pub(super) fn everything(&self) -> Changes {
        Changes::new(&self.shapes[0], 0..self.shapes.len(), true)
    }

    /// Uploads what differs from the shapes that the device has.
    pub(super) fn upload(&mut self, gpu: &Gpu, items: &[(&Shape, &Grid)]) -> Option<Changes> {
        let mut changes: Option<Changes> = None;
        let mut outgrown = false;
        for (slot, &member) in self.members.iter().enumerate() {
            let (old, new) = (&self.shapes[slot], items[member].0);
            if old == new {
                continue;
            }
            let changes = changes.get_or_insert_with(|| Changes::new(new, slot..slot, false));
            changes.grids.end = slot + 1;
            self.upload_axes(gpu, slot, new, changes);
            outgrown |= !self.upload_points(gpu, slot, new, changes);
            self.shapes[slot].clone_from(new);
        }
        if outgrown {
            self.frame = Frame::around(self.shapes.iter().map(Shape::net));
            gpu.write(&self.net, 0, &control_points(self.frame, &self.shapes));
            return Some(self.everything());
        }
        changes
    }

    fn upload_axes(&self, gpu: &Gpu, slot: usize, new: &Shape, changes: &mut Changes) {
        let pairs = self.shapes[slot].axes().zip(new.axes()).zip(&self.spans);
        let marks = &mut changes.axes[2 - self.spans.len()..];
        for ((((_, old), (_, new)), spans), marks) in pairs.zip(marks) {
            if old != new && slot < spans.copies {
                spans.write(gpu, slot, new);
                let changed = old.changed_spans(new);
                marks.weights.iter_mut().zip(changed).for_each(|(mark, changed)| *mark |= changed);
            }
        }
    }

    /// Returns whether the frame still suits the net.
    fn upload_points(&self, gpu: &Gpu, slot: usize, new: &Shape, changes: &mut Changes) -> bool {
        let ([_, columns], old, new) = (net_size(new), self.shapes[slot].net(), new.net());
        let moved: Vec<usize> = new.moved_from(old).collect();
        let (Some(&first), Some(&last)) = (moved.first(), moved.last()) else { return true };
        // When everything moves, the net may also have shrunk to a corner of the frame.
        if moved.len() == new.points().len()
            || !moved.iter().all(|&i| self.frame.holds(new.points()[i]))
        {
            return false;
        }
        for &index in &moved {
            changes.axes[0].points[index / columns] = true;
            changes.axes[1].points[index % columns] = true;
        }
        let points: Vec<_> = (first..=last).map(|i| self.frame.control_point(new, i)).collect();
        gpu.write(&self.net, slot * new.points().len() + first, &points);
        true
    }

    pub(super) fn compute(&self, gpu: &Gpu, pass: &mut wgpu::ComputePass<'_>, changes: &Changes) {
        for tile in &self.tiles {
            tile.compute(gpu, pass, changes, self.frame.resolution());
        }
    }

    /// Whether the shapes are curves.
    pub fn is_curves(&self) -> bool {
        self.spans.len() == 1
    }
}

fn control_points(frame: Frame, shapes: &[Shape]) -> Vec<ControlPoint> {
    let nets = shapes.iter().map(Shape::net);
    nets.flat_map(|net| (0..net.points().len()).map(move |i| frame.control_point(net, i))).collect()
}
