// Strokes that the host lists, such as those of the control net.

// In the eye's coordinates, with the width in pixels.
struct Stroke {
    start: vec3f,
    width: f32,
    end: vec3f,
    color: vec4f,
}

@group(0) @binding(1) var<storage, read> strokes: array<Stroke>;

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let given = strokes[index];
    return stroke(corner, given.start, given.end, given.width, given.color);
}
