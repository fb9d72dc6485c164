// Pass 2: contracts the control net down its columns, to one control polygon for each row.

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> net: array<ControlPoint>;
@group(0) @binding(2) var<storage, read> row_samples: array<Sample>;
@group(0) @binding(3) var<storage, read> row_table: array<Jet>;
@group(0) @binding(4) var<storage, read_write> polygons: array<Contracted>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let line = id.x / job.net_window.y;
    let grid_offset = line / job.row_window.y;
    if grid_offset >= job.grid_window.y {
        return;
    }
    let grid = job.grid_window.x + grid_offset;
    let row = within(job.row_window, line - grid_offset * job.row_window.y, job.size.x);
    let column = within(job.net_window, id.x - line * job.net_window.y, job.net_size.y);

    var points: array<ControlPoint, ROW_TAPS>;
    var net_row = row_samples[row].first_point;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        points[tap] = net[(grid * job.net_size.x + net_row) * job.net_size.y + column];
        net_row = wrapped(net_row + 1, job.net_size.x);
    }

    var sum = Contracted(vec4f(), vec4f(), points[ROW_TAPS / 2].position, 0.0);
    let weights = (grid * job.table_stride.x + row) * ROW_TAPS;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        let offset = between(sum.anchor, points[tap].position);
        let point = vec4f(offset, 1.0) * select(1.0, points[tap].weight, RATIONAL);
        let weight = row_table[weights + tap].xy;
        sum.offset += weight.x * point;
        sum.slope += weight.y * point;
        sum.spread = max(sum.spread, dot(offset, offset));
    }
    polygons[(grid * job.size.x + row) * job.net_size.y + column] = sum;
}
