// Pass 3 after pass 2: an invocation takes one run of one row.

@group(0) @binding(5) var<storage, read> polygons: array<Contracted>;

fn polygon_point(index: u32, tap: u32) -> Contracted {
    return polygons[index];
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // Neighbouring invocations share a row, so that they write neighbouring memory.
    let line = id.x / job.run_window.y;
    if line < job.line_count {
        let run = within(job.run_window, id.x - line * job.run_window.y, job.run_count);
        combine(runs[run], place_of(job, line));
    }
}
