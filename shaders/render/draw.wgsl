// What every draw call is told. The twin of `src/render/layout.rs`.

struct Draw {
    // From the eye's coordinates, where the target is at z = −1.
    projection: mat4x4f,
    normals_to_model: mat3x3f,
    // The colour scale of curvature, in linear light. The draft mode has its three colours first.
    ramp: array<vec4f, 9>,
    ink: vec4f,
    // A plane in the eye's coordinates. Where its product with a point is positive, nothing is drawn.
    section: vec4f,
    // The pull direction in the eye's coordinates, and the sine of the least draft angle.
    pull: vec4f,
    light: vec3f,
    // 1 for a perspective projection, and 0 for a parallel one.
    perspective: f32,
    // The axis (0 for u), and the first and last span, which may wrap.
    highlight: vec3u,
    // Where the call's page starts in `placed`.
    first_tile: u32,
    viewport: vec2f,
    // The widths of lines in pixels. Zero hides them.
    knot_width: f32,
    wire_width: f32,
    curve_width: f32,
    // Where a call's segments start.
    first_index: u32,
}

@group(0) @binding(0) var<uniform> draw: Draw;

// Encodes for a target that does not do so itself.
fn output(color: vec3f, alpha: f32) -> vec4f {
    if ENCODE_SRGB {
        let bright = 1.055 * pow(max(color, vec3f(0.003)), vec3f(1.0 / 2.4)) - 0.055;
        return alpha * vec4f(select(bright, 12.92 * color, color <= vec3f(0.0031308)), 1.0);
    }
    return alpha * vec4f(color, 1.0);
}
