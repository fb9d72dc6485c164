// The control polygon of one row of samples, a point at a time. Its pass binds `net` and
// `row_pairs`.

// The points of one column of the net that a row of samples depends on.
alias Column = array<ControlPoint, ROW_TAPS>;

// The weight and slope of each tap of the current row.
var<private> row_weights: array<vec2f, ROW_TAPS>;

fn enter_row(grid: u32, row: u32) {
    let index = grid * job.table_stride.x + row;
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        let pair = row_pairs[index / 2 * ROW_TAPS + tap];
        row_weights[tap] = select(pair.xy, pair.zw, index % 2 == 1);
    }
}

fn control_point(grid: u32, net_row: u32, column: u32) -> ControlPoint {
    let index = (grid * job.net_size.x + net_row) * job.net_size.y + column;
    if RATIONAL {
        return net[index];
    }
    return ControlPoint(net[index].position, 1.0);
}

fn contracted(points: Column) -> Contracted {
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
