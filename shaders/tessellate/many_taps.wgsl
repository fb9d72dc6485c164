// Pass 2, for any number of taps. Polygons of that length would not fit in registers, and take a minute
// to compile. So each contracted point is added at once to the sums of four rows, and then forgotten.

@group(0) @binding(4) var<storage, read_write> vertices: array<Vertex>;

// A weight and its slope.
fn weight_at(table: Table, sample: u32, tap: u32) -> vec2f {
    let slot = tap + table.taps % 2;
    let pair = floats(weights, table.first_weight + 2 * pair_count(table.taps) * sample + slot / 2);
    // The missing axis of a curve has no weights in the pool.
    return select(select(pair.xy, pair.zw, slot % 2 == 1), vec2f(1.0, 0.0), table.taps == 1);
}

fn net_point(net_row: u32, net_column: u32) -> ControlPoint {
    let in_rows = net_row % tile.rows.point_count * tile.rows.point_step;
    return point_at(tile.first_point + in_rows + net_column * tile.columns.point_step);
}

fn contract(column: u32, first_point: u32, net_row: u32) -> Contracted {
    let middle = (first_point + tile.columns.taps / 2) % tile.columns.point_count;
    var sum = Contracted(vec4f(), vec4f(), net_point(net_row, middle).position, 0.0);
    var net_column = first_point;
    for (var tap = 0u; tap < tile.columns.taps; tap++) {
        let source = net_point(net_row, net_column);
        let offset = between(sum.anchor, source.position);
        let weight = weight_at(tile.columns, column, tap) * source.weight;
        sum.offset += weight.x * vec4f(offset, 1.0);
        sum.slope += weight.y * vec4f(offset, 1.0);
        sum.spread = max(sum.spread, dot(offset, offset));
        net_column = wrapped(net_column + 1, tile.columns.point_count);
    }
    return sum;
}

fn outer(point: vec4f, factors: vec4f) -> mat4x4f {
    return mat4x4f(point * factors.x, point * factors.y, point * factors.z, point * factors.w);
}

// Writes one column in up to four rows of one span, and returns their doubts.
fn combine(band: Band, slot: u32, rows: vec2u, first_net_row: u32) -> u32 {
    // The last strip is filled up with the last column.
    let column = min(slot, tile.columns.count - 1);
    let first_point = sample_at(tile.columns.first_sample + column).first_point;
    let middle = (first_point + tile.columns.taps / 2) % tile.columns.point_count;
    let origin = net_point(first_net_row + tile.rows.taps / 2, middle).position;

    // Each has a column for each of the rows.
    var point = mat4x4f();
    var down = mat4x4f();
    var along = mat4x4f();
    var spread = vec2f();
    for (var tap = 0u; tap < tile.rows.taps; tap++) {
        let source = contract(column, first_point, first_net_row + tap);
        let shift = vec4f(between(origin, source.anchor), 0.0);
        let factors = transpose(mat4x2f(
            weight_at(tile.rows, rows.x, tap),
            weight_at(tile.rows, min(rows.x + 1, rows.y - 1), tap),
            weight_at(tile.rows, min(rows.x + 2, rows.y - 1), tap),
            weight_at(tile.rows, rows.y - 1, tap),
        ));
        point += outer(source.offset + source.offset.w * shift, factors[0]);
        down += outer(source.offset + source.offset.w * shift, factors[1]);
        along += outer(source.slope + source.slope.w * shift, factors[0]);
        spread = max(spread, vec2f(source.spread, dot(shift, shift)));
    }

    var doubts = 0u;
    for (var row = rows.x; row < rows.y; row++) {
        let own = vec4f(vec4u(row - rows.x) == vec4u(0, 1, 2, 3));
        let local = projected(Local(point * own, down * own, along * own));
        let found = with_normal(vec3f(origin) * QUANTUM + local.point.xyz, local, least_area(spread, true));
        vertices[tile.first_vertex + row * tile.stride + slot] = packed_vertex(found.position, found.normal);
        // A curve has no normal to doubt.
        doubts |= doubt_bit(band, row, found.is_doubtful && tile.rows.taps > 1);
    }
    return doubts;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    const_assert BAND == 4;
    let band = band_of(id.x);
    if band.first_row >= band.end_row {
        return;
    }
    tile = descriptor_at(band.tile);
    var doubts = 0u;
    for (var row = band.first_row; row < band.end_row;) {
        let sample = sample_at(tile.rows.first_sample + row);
        let run_end = clamp(sample.run_end, row + 1, band.end_row);
        for (var i = 0u; i < STRIP; i++) {
            doubts |= combine(band, band.first_column + i, vec2u(row, run_end), sample.first_point);
        }
        row = run_end;
    }
    enqueue(band, doubts);
}
