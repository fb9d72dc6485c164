// The vertices that lie on no grid, and all those of a face with steep weights.

@group(0) @binding(5) var<storage, read_write> vertices: array<Vertex>;

fn write_vertex(index: u32) {
    let found = derivatives();
    var normal = vec3f();
    if tap_count.y > 1 {
        normal = stored_normal(found);
    }
    vertices[index] = packed_vertex(vec3f(anchor.position) * QUANTUM + found.offset, normal);
}
