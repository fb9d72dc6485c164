// Pass 2: contracts the control net down its columns, to one control polygon for each row.

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> net: array<ControlPoint>;
@group(0) @binding(2) var<storage, read> row_samples: array<Sample>;
@group(0) @binding(3) var<storage, read> row_pairs: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> polygons: array<Contracted>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let line = id.x / job.net_window.y;
    if line >= job.line_count {
        return;
    }
    let place = place_of(job, line);
    let column = within(job.net_window, id.x - line * job.net_window.y, job.net_size.y);

    var points: Column;
    var net_row = row_samples[place.row].first_point;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        points[tap] = control_point(place.grid, net_row, column);
        net_row = wrapped(net_row + 1, job.net_size.x);
    }
    enter_row(place.grid, place.row);
    polygons[(place.grid * job.size.x + place.row) * job.net_size.y + column] = contracted(points);
}
