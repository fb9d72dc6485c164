//! A piece of a batch that fits the device's buffers, and the passes that compute it.

use std::ops::Range;
use std::sync::OnceLock;

use wgpu::BufferUsages;

use super::batch::{Changes, Inputs};
use super::layout::{Contracted, Detail, EMPTY_QUEUE, Job, Run, Sample, Vertex, WORKGROUP};
use super::stage::Stage;
use super::table::{self, Table};
use super::window::Window;
use crate::gpu::{Gpu, Kernel, Loops};

/// Long enough that loading the taps costs little beside the run itself.
const LONG_RUN_PAIRS: usize = 64;

#[derive(Debug)]
pub(crate) struct Tile {
    /// The rows and columns of each grid that the tile covers.
    pub(super) range: [Range<usize>; 2],
    /// The stored column of each of those columns. Every run is padded to whole pairs.
    pub(super) slots: Vec<usize>,
    pub grids: usize,
    pub rows: Table,
    pub columns: Table,
    pub vertices: wgpu::Buffer,
    pub details: Option<wgpu::Buffer>,
    runs: Vec<Run>,
    net_size: [usize; 2],
    job: wgpu::Buffer,
    queue: wgpu::Buffer,
    contract: Option<Stage>,
    combine: Stage,
    limit: Option<Stage>,
    detail: Option<Stage>,
    indices: OnceLock<(wgpu::Buffer, u32)>,
}

impl Tile {
    pub(super) fn new(gpu: &Gpu, inputs: &Inputs<'_>, range: [Range<usize>; 2]) -> Self {
        let Inputs { net, net_size, grids, variant, .. } = *inputs;
        let long_runs = gpu.kernel() == Kernel::Long;
        let rows = inputs.rows.map_or_else(
            || Table::unit(gpu),
            |(axis, spans, samples)| {
                let samples = table::records(axis, &samples.slice(range[0].clone()));
                Table::new(gpu, axis, spans, samples)
            },
        );
        let (axis, spans, samples) = inputs.columns;
        let samples = table::records(axis, &samples.slice(range[1].clone()));
        let (stored, slots, runs) = pair_up(&samples, if long_runs { LONG_RUN_PAIRS } else { 1 });
        let columns = Table::new(gpu, axis, spans, stored);

        let lines = grids * rows.samples.len();
        let count = lines * columns.samples.len();
        let storage = BufferUsages::STORAGE;
        let output = storage | BufferUsages::VERTEX | BufferUsages::COPY_SRC;
        let job = gpu.buffer("job", size_of::<Job>().next_multiple_of(16), BufferUsages::UNIFORM);
        let vertices = gpu.buffer("vertices", count * size_of::<Vertex>(), output);
        let queue_bytes = size_of_val(&EMPTY_QUEUE) + count / 2 * size_of::<u32>();
        let queue = gpu.buffer("queue", queue_bytes, storage | BufferUsages::INDIRECT);
        let run_buffer = gpu.buffer_with("runs", &runs, storage);
        let details =
            inputs.detailed.then(|| gpu.buffer("details", count * size_of::<Detail>(), output));

        let local =
            [&job, net, &rows.sample_buffer, &rows.jets, &columns.sample_buffer, &columns.jets];
        let with_local = |label, source, more: &[&wgpu::Buffer]| {
            Stage::new(gpu, label, source, Loops::Counted, &[&local, more].concat())
        };
        let contraction = [net, &rows.sample_buffer, &rows.pairs];
        let polygons = (!variant.is_fused(long_runs)).then(|| {
            gpu.buffer("polygons", lines * net_size[1] * size_of::<Contracted>(), storage)
        });
        let sources = polygons.as_ref().map_or(contraction.to_vec(), |polygons| vec![polygons]);
        Self {
            contract: polygons.as_ref().map(|polygons| {
                let buffers = [&[&job], &contraction[..], &[polygons]].concat();
                Stage::new(gpu, "contract", variant.contract(), variant.loops(), &buffers)
            }),
            combine: Stage::new(
                gpu,
                "combine",
                variant.combine(long_runs, [rows.uniform_length, columns.uniform_length]),
                variant.loops(),
                &[&[&job, &run_buffer, &vertices, &queue, &columns.pairs], &sources[..]].concat(),
            ),
            limit: inputs.rows.map(|_| with_local("limit", variant.limit(), &[&queue, &vertices])),
            detail: details
                .as_ref()
                .map(|details| with_local("detail", variant.detail(), &[details])),
            indices: OnceLock::new(),
            range,
            slots,
            grids,
            rows,
            columns,
            vertices,
            details,
            runs,
            net_size,
            job,
            queue,
        }
    }

    /// The stored rows and columns of one grid.
    pub fn size(&self) -> [usize; 2] {
        [self.rows.samples.len(), self.columns.samples.len()]
    }

    /// Records the passes for whatever `changes` touches.
    pub(super) fn compute(
        &self,
        gpu: &Gpu,
        pass: &mut wgpu::ComputePass<'_>,
        changes: &Changes,
        resolution: f32,
    ) {
        let job = self.job_for(changes, resolution);
        for (table, changed) in [&self.rows, &self.columns].into_iter().zip(&changes.axes) {
            if changed.has_new_weights() {
                table.fill(gpu, pass, job.grid_window);
            }
        }
        gpu.write(&self.job, 0, &[job]);
        let lines = job.line_count as usize;
        if let Some(contract) = &self.contract {
            contract.dispatch(gpu, pass, lines * job.net_window.len());
        }
        let count = lines * job.column_window.len();
        if count == 0 {
            return;
        }
        gpu.tally().vertices += count as u64;
        let bands = lines.div_ceil(job.band_lines as usize);
        self.combine.dispatch(gpu, pass, bands * job.run_window.len());
        if let Some(limit) = &self.limit {
            // Writes take effect before the whole submission.
            gpu.write(&self.queue, 0, &EMPTY_QUEUE);
            limit.select(gpu, pass);
            pass.dispatch_workgroups_indirect(&self.queue, 0);
        }
        if let Some(detail) = &self.detail {
            detail.dispatch(gpu, pass, count);
        }
    }

    fn job_for(&self, changes: &Changes, resolution: f32) -> Job {
        // New weights on one axis reach all the way along the other.
        let [down, along] = &changes.axes;
        let (all_columns, all_rows) = (down.has_new_weights(), along.has_new_weights());
        let [rows, columns] = self.size();
        let is_stale =
            |run: &Run| all_columns || self.columns.is_touched(2 * run.first_pair as usize, along);
        let run_window = Window::covering(self.runs.iter().map(is_stale));
        let runs = self.runs.iter().cycle().skip(run_window.start as usize).take(run_window.len());
        let column_window = Window {
            start: 2 * self.runs[run_window.start as usize].first_pair,
            count: runs.map(|run| 2 * run.pairs).sum(),
        };
        let row_window =
            Window::covering((0..rows).map(|row| all_rows || self.rows.is_touched(row, down)));
        let lines = changes.grids.len() * row_window.len();
        let is_fused = self.contract.is_none();
        Job {
            grid_window: Window::over(changes.grids.clone()),
            row_window,
            run_window,
            column_window,
            net_window: Window::covering(along.points.iter().map(|&moved| moved || all_columns)),
            size: [rows, columns].map(|count| count as u32),
            net_size: self.net_size.map(|count| count as u32),
            table_stride: [&self.rows, &self.columns].map(|table| table.stride() as u32),
            line_count: lines as u32,
            band_lines: if is_fused { band_lines(lines, run_window.len()) as u32 } else { 1 },
            run_count: self.runs.len() as u32,
            resolution,
        }
    }

    /// The triangles of all grids, counter-clockwise about the normal, and the number of
    /// their indices. Made on first use.
    ///
    /// The two samples of a knot are joined by triangles of no width. Their positions may
    /// differ in the last bit, which would otherwise leave pinholes.
    pub fn indices(&self, gpu: &Gpu) -> &(wgpu::Buffer, u32) {
        self.indices.get_or_init(|| {
            let [rows, columns] = self.size();
            let (down, along) = (steps(&self.rows.samples), steps(&self.columns.samples));
            let mut indices = Vec::with_capacity(self.grids * down.len() * along.len() * 6);
            for top in (0..self.grids).map(|grid| grid * rows) {
                for (&[i, next_i], &[j, next_j]) in
                    down.iter().flat_map(|i| along.iter().map(move |j| (i, j)))
                {
                    let corners = [
                        (i, j),
                        (next_i, j),
                        (next_i, next_j),
                        (i, j),
                        (next_i, next_j),
                        (i, next_j),
                    ];
                    indices.extend(corners.map(|(i, j)| ((top + i) * columns + j) as u32));
                }
            }
            (gpu.buffer_with("indices", &indices, BufferUsages::INDEX), indices.len() as u32)
        })
    }
}

/// The rows that an invocation of the fused kernel takes. Neighbouring rows share most of their
/// control points, so it takes as many as still leaves work for all the adapter's threads.
fn band_lines(lines: usize, runs: usize) -> usize {
    /// llvmpipe silently ends an invocation after 65,535 turns of its loops.
    const MOST_LINES: usize = 32;
    let invocations = 4 * WORKGROUP * rayon::current_num_threads();
    (lines * runs / invocations).clamp(1, MOST_LINES)
}

/// Each sample that the shape runs on from, with the sample that it runs to.
fn steps(samples: &[Sample]) -> Vec<[usize; 2]> {
    let joined = (0..samples.len()).filter(|&i| samples[i].joined != 0);
    joined.map(|i| [i, (i + 1) % samples.len()]).collect()
}

/// Cuts samples into runs within a span, repeating the last sample of a span with an odd
/// number. Returns the stored samples, the slot of each given one, and the runs.
fn pair_up(samples: &[Sample], most_pairs: usize) -> (Vec<Sample>, Vec<usize>, Vec<Run>) {
    let (mut stored, mut slots, mut runs) = (Vec::<Sample>::new(), Vec::new(), Vec::new());
    for span in samples.chunk_by(|a, b| a.span == b.span) {
        let (first_pair, pairs) = (stored.len() / 2, span.len().div_ceil(2));
        slots.extend(stored.len()..stored.len() + span.len());
        stored.extend(span);
        if span.len() % 2 == 1 {
            let last = stored.len() - 1;
            stored.push(stored[last]);
            stored[last].joined = 0;
        }
        let length = pairs.div_ceil(pairs.div_ceil(most_pairs));
        runs.extend((0..pairs).step_by(length).map(|start| Run {
            first_pair: (first_pair + start) as u32,
            pairs: length.min(pairs - start) as u32,
            first_point: span[0].first_point,
        }));
    }
    (stored, slots, runs)
}
