// What every draw call is told. The twin of `src/render/layout.rs`.

struct Draw {
    // To the eye's coordinates, where the target is at z = −1.
    to_eye: mat4x4f,
    projection: mat4x4f,
    // The colour scale of curvature, in linear light.
    ramp: array<vec4f, 9>,
    ink: vec4f,
    light: vec3f,
    // 1 for a perspective projection, and 0 for a parallel one.
    perspective: f32,
    viewport: vec2f,
    // Rows and columns of each grid.
    size: vec2u,
    // The grid, the axis (0 down the rows), and the first and last span, which may wrap.
    highlight: vec4u,
    // The widths of lines in pixels. Zero hides them.
    knot_width: f32,
    wire_width: f32,
    curve_width: f32,
    // Maps a curvature to −1 … 1 on the colour scale.
    curvature_factor: f32,
    first_paint: u32,
}

struct Paint {
    front: vec4f,
    back: vec4f,
}

@group(0) @binding(0) var<uniform> draw: Draw;

const HIGHLIGHT = vec3f(1.0, 0.06, 0.4);

fn is_highlighted(grid: u32, axis: u32, span: u32) -> bool {
    let first = draw.highlight.z;
    let last = draw.highlight.w;
    let inside = select(span >= first || span <= last, span >= first && span <= last, first <= last);
    return grid == draw.highlight.x && axis == draw.highlight.y && inside;
}

// Encodes for a target that does not do so itself.
fn output(color: vec3f, alpha: f32) -> vec4f {
    if ENCODE_SRGB {
        let bright = 1.055 * pow(max(color, vec3f(0.003)), vec3f(1.0 / 2.4)) - 0.055;
        return alpha * vec4f(select(bright, 12.92 * color, color <= vec3f(0.0031308)), 1.0);
    }
    return alpha * vec4f(color, 1.0);
}
