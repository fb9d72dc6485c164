//! The structs that the render shaders read. The shaders document the
//! fields, and a test checks these layouts against them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec3, Vec2, Vec3, Vec4};

use crate::scene::Color;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Draw {
    pub projection: Mat4,
    pub normals_to_model: [Vec4; 3],
    pub ramp: [[f32; 4]; 9],
    pub ink: [f32; 4],
    pub section: Vec4,
    pub pull: Vec4,
    pub light: Vec3,
    pub perspective: f32,
    pub highlight: UVec3,
    pub first_tile: u32,
    pub viewport: Vec2,
    pub knot_width: f32,
    pub wire_width: f32,
    pub curve_width: f32,
    pub first_index: u32,
    pub padding: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Lighting {
    pub to_sky: Mat4,
    pub to_key: Mat4,
    pub from_ground: Mat4,
    pub to_whole: Vec4,
    pub background: Vec4,
    pub sky_cap: Vec2,
    pub key_cap: Vec2,
    pub glow: Vec3,
    pub floor: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Instance {
    pub to_eye: [Vec4; 3],
    pub front: Vec3,
    pub curvature_factor: f32,
    pub back: Vec3,
    pub flags: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(super) struct Placed {
    pub first: u32,
    pub count: u32,
    pub padding: [u32; 2],
}

/// The colours of a surface's two sides, in linear light.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paint {
    pub front: [f32; 4],
    pub back: [f32; 4],
}

impl Paint {
    /// The back is sand behind a cool colour and slate behind a warm one.
    pub fn new(front: Color) -> Self {
        let Color([red, _, blue, _]) = front;
        let back = Color::rgb(if red > blue.saturating_add(16) { 0x7f_93ab } else { 0xe3_b778 });
        Self { front: front.to_linear(), back: back.to_linear() }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Stroke {
    pub start: Vec3,
    pub width: f32,
    pub end: Vec3,
    pub padding: u32,
    pub color: [f32; 4],
}

/// The vertices of one stroke's strip, as in `stroke.wgsl`.
pub(super) const STROKE_VERTICES: u32 = 16;
