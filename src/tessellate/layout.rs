//! The structs that shaders read and write. `shaders/mesh.wgsl` and `job.wgsl` document the
//! fields, and a test checks these layouts against them.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3};

use super::window::Window;

/// Invocations in a workgroup, `WORKGROUP` in `job.wgsl`.
pub(super) const WORKGROUP: usize = 128;

/// Curvatures above this are `UNDEFINED`.
pub(super) const MOST_CURVATURE: f32 = 1e38;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct Sample {
    pub span: u32,
    pub s: f32,
    pub first_point: u32,
    pub joined: u32,
}

/// A vertex as both tessellators write it, in centred and scaled coordinates.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct Vertex {
    /// The point.
    pub position: Vec3,
    /// Of unit length on a surface, and zero on a curve.
    pub normal: Vec3,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Detail {
    pub down: Vec3,
    pub gaussian: f32,
    pub along: Vec3,
    pub mean: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct ControlPoint {
    pub position: IVec3,
    pub weight: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Contracted {
    pub offset: [f32; 4],
    pub slope: [f32; 4],
    pub anchor: IVec3,
    pub spread: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Run {
    pub first_pair: u32,
    pub pairs: u32,
    pub first_point: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Job {
    pub grid_window: Window,
    pub row_window: Window,
    pub run_window: Window,
    pub column_window: Window,
    pub net_window: Window,
    pub size: [u32; 2],
    pub net_size: [u32; 2],
    pub table_stride: [u32; 2],
    pub line_count: u32,
    pub band_lines: u32,
    pub run_count: u32,
    pub resolution: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct BasisJob {
    pub grid_window: Window,
    pub sample_count: u32,
    pub span_stride: u32,
}

/// The head of the queue of doubtful normals, as it must be before a tessellation.
pub(super) const EMPTY_QUEUE: [u32; 4] = [0, 1, 1, 0];
