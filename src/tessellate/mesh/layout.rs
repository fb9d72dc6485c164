//! The structs that shaders read and write. `shaders/mesh.wgsl` and `layout.wgsl` document the
//! fields, and a test checks these layouts against them.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec2, Vec3};

/// Invocations in a workgroup.
pub(super) const WORKGROUP: usize = 64;

/// Two terms of the series of two taps.
pub(super) type Weight = [f32; 4];

/// The weights of one sample. `pair_count` in `layout.wgsl` has their order.
pub(super) fn weight_texels(taps: usize) -> usize {
    taps.next_multiple_of(2)
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct ControlPoint {
    pub position: IVec3,
    pub weight: f32,
}

/// What rounding left of a control point: of its three coordinates, in quanta, and of its weight.
pub(super) type Remainder = [f32; 4];

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Sample {
    pub span: u32,
    pub s: f32,
    pub first_point: u32,
    pub run_end: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Table {
    pub first_sample: u32,
    pub first_weight: u32,
    pub count: u32,
    pub taps: u32,
    pub point_count: u32,
    pub point_step: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Descriptor {
    pub rows: Table,
    pub columns: Table,
    pub first_point: u32,
    pub first_vertex: u32,
    pub stride: u32,
    pub resolution: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Detail {
    pub du: Vec3,
    pub gaussian: f32,
    pub dv: Vec3,
    pub mean: f32,
}

impl Detail {
    /// A value above this is `UNDEFINED` in `mesh.wgsl`.
    pub const MOST_VALUE: f32 = 1e38;

    /// Whether the shader's error bound was too wide for the allowance.
    pub fn is_unsure(&self) -> bool {
        self.du.x > Self::MOST_VALUE
    }
}

/// Whether a normal has the `UNSURE_LENGTH` of `mesh.wgsl`. Any other wrong length is a fault of the
/// device, which must not be covered up.
pub(super) fn is_marked_unsure(normal: Vec3) -> bool {
    const EXCESS: f32 = 1.0 / (1 << 17) as f32;
    (normal.length() - (1.0 + EXCESS)).abs() < EXCESS / 2.0
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Tag {
    pub in_spans: Vec2,
    pub in_cells: u32,
    pub tile: u32,
}

impl Tag {
    /// Packs a row and a column, in sixteenths. One that is off the grid's lines stays off them.
    pub fn in_cells(place: Vec2) -> u32 {
        let [row, column] = place.to_array().map(|it| {
            let (nearest, is_on_line) = ((16.0 * it).round(), (it - it.round()).abs() < 1e-3);
            let sixteenths = if is_on_line {
                nearest
            } else {
                nearest.clamp(16.0 * it.floor() + 1.0, 16.0 * it.floor() + 15.0)
            };
            u32::from(sixteenths as u32 as u16)
        });
        row | column << 16
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Doubt {
    pub tile: u32,
    pub first_vertex: u32,
}

/// The head of the queue of doubts when it is empty: its length, then a dispatch of no workgroups.
pub(super) const EMPTY_QUEUE: [u32; 4] = [0, 0, 1, 1];

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct BasisJob {
    pub first_invocation: u32,
    pub first_number: u32,
    pub first_sample: u32,
    pub first_weight: u32,
    pub count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct BlockJob {
    pub first_invocation: u32,
    pub tile: u32,
    pub first_row: u32,
    pub end_row: u32,
    pub first_column: u32,
    pub column_count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct MergeJob {
    pub first_invocation: u32,
    pub first_vertex: u32,
    pub count: u32,
    pub scale: f32,
    pub shift: Vec3,
}
