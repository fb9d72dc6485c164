// What the compute passes write and the render passes read. The twin of
// `src/tessellate/mesh/layout.rs`.

struct Vertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
}

// Derivatives by the fractions of the spans. A curve keeps its curvature in `gaussian`.
struct Detail {
    // It is `UNDEFINED` if any value here may be outside its allowance.
    du: vec3f,
    gaussian: f32,
    dv: vec3f,
    mean: f32,
}

// Where a vertex belongs.
struct Tag {
    // Along u and v: the span plus the fraction of it.
    in_spans: vec2f,
    // Its row in the low 16 bits, and its column in the high 16, both in sixteenths.
    in_cells: u32,
    tile: u32,
}

// Marks a curvature that has no value. WGSL does not promise to keep a NaN.
const UNDEFINED = 3e38;

// The length of a normal that may be outside its allowance: 1 + 2⁻¹⁷. That is several times the
// rounding of a unit vector, and far too little to change its shading.
const UNSURE_LENGTH = 1.00000762939453125;

fn unpacked(packed: array<f32, 3>) -> vec3f {
    return vec3f(packed[0], packed[1], packed[2]);
}

fn packed_vertex(position: vec3f, normal: vec3f) -> Vertex {
    return Vertex(array(position.x, position.y, position.z), array(normal.x, normal.y, normal.z));
}
