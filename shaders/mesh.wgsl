// How a tile of a mesh lies in its buffers. The twin of `src/tessellate/layout.rs`.
//
// A tile holds one or more grids of equal size. Rows run along a surface's u and columns
// along its v. A curve is a single row.

// One place on an axis.
struct Sample {
    span: u32,
    s: f32,
    first_point: u32,
    // Whether the shape runs on to the next sample.
    joined: u32,
}

struct Vertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
}

// Derivatives by the fractions of the spans. A curve keeps its curvature in `gaussian`.
struct Detail {
    down: vec3f,
    gaussian: f32,
    along: vec3f,
    mean: f32,
}

// Marks a curvature that has no value. WGSL does not promise to keep a NaN.
const UNDEFINED = 3e38;

fn unpacked(packed: array<f32, 3>) -> vec3f {
    return vec3f(packed[0], packed[1], packed[2]);
}
