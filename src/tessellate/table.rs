//! The weights of a tile along one axis: the samples, and the pass that fills their table.

use wgpu::BufferUsages;

use super::grid::Samples;
use super::layout::{BasisJob, Sample};
use super::shaders;
use super::stage::Stage;
use super::window::{AxisChanges, Window};
use crate::basis::Axis;
use crate::gpu::{Gpu, Kernel, Loops};

/// The size of one tap's series.
pub(super) const JET_BYTES: usize = size_of::<[f32; 4]>();

/// The length of a table of paired weights that is bound as a uniform, which software adapters read
/// several times faster than storage. It is the same for every table, so that shaders are reused.
pub(super) fn uniform_length(gpu: &Gpu) -> Option<usize> {
    let bytes = gpu.limits().max_uniform_buffer_binding_size.min(gpu.largest_buffer());
    (gpu.kernel() == Kernel::Long).then_some(bytes.min(1 << 16) as usize / JET_BYTES)
}

/// The span records of one axis, for each grid of a batch or once for all.
#[derive(Debug)]
pub(super) struct SpanBuffer {
    buffer: wgpu::Buffer,
    /// The number of grids with records of their own.
    pub copies: usize,
    stride: usize,
}

impl SpanBuffer {
    pub fn new(gpu: &Gpu, axes: &[&Axis]) -> Self {
        let records: Vec<f32> = axes.iter().flat_map(|axis| axis.span_records()).collect();
        Self {
            buffer: gpu.buffer_with("spans", &records, BufferUsages::STORAGE),
            copies: axes.len(),
            stride: axes[0].span_count() + 2 * axes[0].reach(),
        }
    }

    pub fn write(&self, gpu: &Gpu, copy: usize, axis: &Axis) {
        let records = axis.span_records();
        gpu.write(&self.buffer, copy * records.len(), &records);
    }
}

/// Samples as the shaders read them.
pub(super) fn records(axis: &Axis, samples: &Samples) -> Vec<Sample> {
    let record = |(place, &joined): (&crate::basis::Location, &bool)| Sample {
        span: place.span as u32,
        s: place.s as f32,
        first_point: axis.first_point(place.span) as u32,
        joined: joined.into(),
    };
    samples.places.iter().zip(&*samples.joined).map(record).collect()
}

#[derive(Debug)]
pub(crate) struct Table {
    pub samples: Vec<Sample>,
    pub sample_buffer: wgpu::Buffer,
    pub(super) jets: wgpu::Buffer,
    pub(super) pairs: wgpu::Buffer,
    /// The length of `pairs` if it is to be bound as a uniform.
    pub(super) uniform_length: Option<usize>,
    pub(super) taps: usize,
    basis: Option<Basis>,
}

#[derive(Debug)]
struct Basis {
    stage: Stage,
    job: wgpu::Buffer,
    copies: usize,
    span_stride: usize,
}

impl Table {
    pub(super) fn new(gpu: &Gpu, axis: &Axis, spans: &SpanBuffer, samples: Vec<Sample>) -> Self {
        let (taps, storage) = (axis.family().taps(), BufferUsages::STORAGE);
        let count = spans.copies * samples.len();
        let pair_count = count.div_ceil(2) * taps;
        let uniform_length = uniform_length(gpu).filter(|&length| pair_count <= length);
        let pair_bytes = uniform_length.unwrap_or(pair_count) * JET_BYTES;
        let sample_buffer = gpu.buffer_with("samples", &samples, storage);
        let jets = gpu.buffer("weights", count * taps * JET_BYTES, storage);
        let pairs = gpu.buffer("paired weights", pair_bytes, storage | BufferUsages::UNIFORM);
        let job = gpu.buffer("basis job", size_of::<BasisJob>(), BufferUsages::UNIFORM);
        let buffers = [&spans.buffer, &job, &sample_buffer, &jets, &pairs];
        let stage = Stage::new(gpu, "basis", shaders::basis(axis), Loops::Counted, &buffers);
        let basis = Some(Basis { stage, job, copies: spans.copies, span_stride: spans.stride });
        Self { samples, sample_buffer, jets, pairs, uniform_length, taps, basis }
    }

    /// The single row of a curve, whose one weight is 1.
    pub(super) fn unit(gpu: &Gpu) -> Self {
        let samples = vec![Sample::default()];
        let jets = gpu.buffer_with("weights", &[1.0_f32, 0.0, 0.0, 0.0], BufferUsages::STORAGE);
        let sample_buffer = gpu.buffer_with("samples", &samples, BufferUsages::STORAGE);
        let pairs = jets.clone();
        Self { samples, sample_buffer, jets, pairs, uniform_length: None, taps: 1, basis: None }
    }

    /// Samples from one grid's weights to the next.
    pub(super) fn stride(&self) -> usize {
        if self.basis.as_ref().is_some_and(|basis| basis.copies > 1) {
            self.samples.len()
        } else {
            0
        }
    }

    pub(super) fn is_touched(&self, sample: usize, changes: &AxisChanges) -> bool {
        let Sample { span, first_point, .. } = self.samples[sample];
        changes.touches(span, first_point, self.taps)
    }

    /// Records the basis pass for a window of grids.
    pub(super) fn fill(&self, gpu: &Gpu, pass: &mut wgpu::ComputePass<'_>, grids: Window) {
        let Some(basis) = &self.basis else { return };
        let grid_window = if basis.copies > 1 { grids } else { Window::over(0..1) };
        let job = BasisJob {
            grid_window,
            sample_count: self.samples.len() as u32,
            span_stride: basis.span_stride as u32,
        };
        gpu.write(&basis.job, 0, &[job]);
        basis.stage.dispatch(gpu, pass, grid_window.len() * self.samples.len());
    }
}
