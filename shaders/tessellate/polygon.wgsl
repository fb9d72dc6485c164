// The control polygon of one row of samples, a point at a time.

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> net: array<ControlPoint>;
@group(0) @binding(2) var<storage, read> row_samples: array<Sample>;
@group(0) @binding(3) var<storage, read> row_table: array<Jet>;
@group(0) @binding(4) var<storage, read_write> polygons: array<Contracted>;

// For each tap of the current row: where its row of the net starts, and its weight and slope.
var<private> row_starts: array<u32, ROW_TAPS>;
var<private> row_weights: array<vec2f, ROW_TAPS>;

fn enter_row(grid: u32, row: u32) {
    var net_row = row_samples[row].first_point;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        row_starts[tap] = (grid * job.net_size.x + net_row) * job.net_size.y;
        row_weights[tap] = row_table[(grid * job.table_stride.x + row) * ROW_TAPS + tap].xy;
        net_row = wrapped(net_row + 1, job.net_size.x);
    }
}

// One column of the net, contracted to the current row.
fn contracted(column: u32) -> Contracted {
    var points: array<ControlPoint, ROW_TAPS>;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        points[tap] = net[row_starts[tap] + column];
    }
    var sum = Contracted(vec4f(), vec4f(), points[ROW_TAPS / 2].position, 0.0);
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        let offset = between(sum.anchor, points[tap].position);
        let point = vec4f(offset, 1.0) * select(1.0, points[tap].weight, RATIONAL);
        sum.offset += row_weights[tap].x * point;
        sum.slope += row_weights[tap].y * point;
        sum.spread = max(sum.spread, dot(offset, offset));
    }
    return sum;
}
