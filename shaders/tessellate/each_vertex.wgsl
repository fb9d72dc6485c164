// The entry point of a pass that has an invocation for each vertex of its jobs. The pass defines
// `write_vertex`.

@group(0) @binding(6) var<storage, read> jobs: array<BlockJob>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let job = jobs[job_of(id.x)];
    let row = job.first_row + (id.x - job.first_invocation) / job.column_count;
    let column = job.first_column + (id.x - job.first_invocation) % job.column_count;
    if row < job.end_row {
        tile = descriptor_at(job.tile);
        visit(row, column);
        write_vertex(tile.first_vertex + row * tile.stride + column);
    }
}
