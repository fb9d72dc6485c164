// Pass 3: the normals that `band.wgsl` queued. An invocation takes one vertex of a strip.

struct Queue {
    length: u32,
    workgroups: array<u32, 3>,
    doubts: array<Doubt>,
}

@group(0) @binding(5) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(6) var<storage, read> queue: Queue;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= STRIP * queue.length {
        return;
    }
    let doubt = queue.doubts[id.x / STRIP];
    tile = descriptor_at(doubt.tile);
    let in_tile = doubt.first_vertex + id.x % STRIP;
    let index = tile.first_vertex + in_tile;
    if any(unpacked(vertices[index].normal) != vec3f()) {
        return;
    }
    visit(in_tile / tile.stride, in_tile % tile.stride);
    let normal = stored_normal(derivatives());
    vertices[index].normal = array(normal.x, normal.y, normal.z);
}
