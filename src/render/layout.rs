//! The structs that the render shaders read. `draw.wgsl` and `overlay.wgsl` document the
//! fields, and a test checks these layouts against them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3};

use crate::scene::Color;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Draw {
    pub to_eye: Mat4,
    pub projection: Mat4,
    pub ramp: [[f32; 4]; 9],
    pub ink: [f32; 4],
    pub light: Vec3,
    pub perspective: f32,
    pub viewport: Vec2,
    pub size: [u32; 2],
    pub highlight: [u32; 4],
    pub knot_width: f32,
    pub wire_width: f32,
    pub curve_width: f32,
    pub curvature_factor: f32,
    pub first_paint: u32,
    pub padding: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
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

/// The vertices of one stroke's strip, as `CAP` in `stroke.wgsl` has it.
pub(super) const STROKE_VERTICES: u32 = 16;
