// Pass 2, for up to six taps: positions and normals. It combines the polygons of `contract.wgsl` with
// the weights of each row.
//
// It writes vertices in pairs, since two fill exactly three vec4.

@group(0) @binding(4) var<storage, read_write> vertices: array<vec4f>;

const LAST_TAP = ROW_TAPS - 1;
const IS_CURVE = ROW_TAPS == 1;
// Without weights the taps sum to 1. So the others are measured from the last, which then counts
// in full and needs no weight. A curve's only tap always does.
const IS_AFFINE = !RATIONAL || IS_CURVE;
const WEIGHTED_TAPS = ROW_TAPS - u32(IS_AFFINE);

// A column's polygon within one span, with all points measured from one origin.
struct Segment {
    origin: vec3f,
    // A squared normal below this is doubtful.
    least_area: f32,
    points: array<vec4f, ROW_TAPS>,
    slopes: array<vec4f, ROW_TAPS>,
}

var<private> segments: array<Segment, STRIP>;
// Each with its slope.
var<private> row_weights: array<vec2f, ROW_TAPS>;

// Sets one point of a segment. Returns the squared sizes of the net that went into it, along the
// row and down the column.
fn set_tap(i: u32, tap: u32, source: Contracted, last: Contracted) -> vec2f {
    let shift = vec4f(between(last.anchor, source.anchor), 0.0);
    var point = source.offset + source.offset.w * shift;
    var slope = source.slope + source.slope.w * shift;
    if IS_AFFINE && tap < LAST_TAP {
        point = source.offset - last.offset + shift;
        slope = source.slope - last.slope;
    }
    let is_used = tap + tile.rows.taps >= ROW_TAPS;
    segments[i].points[tap] = select(vec4f(), point, is_used);
    segments[i].slopes[tap] = select(vec4f(), slope, is_used);
    return select(vec2f(), vec2f(source.spread, dot(shift, shift)), is_used);
}

fn set_earlier_tap(i: u32, tap: u32, last: Contracted) -> vec2f {
    return set_tap(i, tap, polygon_point(i, tap), last);
}

fn enter_segment(i: u32) {
    let last = polygon_point(i, LAST_TAP);
    var spread = set_tap(i, LAST_TAP, last, last);
    // Written out: a compiler would not unroll so long a loop, and the segments would then leave the
    // registers.
    if ROW_TAPS >= 4 {
        spread = max(spread, set_earlier_tap(i, 0, last));
        spread = max(spread, set_earlier_tap(i, 1, last));
        spread = max(spread, set_earlier_tap(i, 2, last));
    }
    if ROW_TAPS == 6 {
        spread = max(spread, set_earlier_tap(i, 3, last));
        spread = max(spread, set_earlier_tap(i, 4, last));
    }
    segments[i].origin = vec3f(last.anchor) * QUANTUM;
    segments[i].least_area = least_area(spread, RATIONAL);
}

fn finish(i: u32) -> Finished {
    var point = select(vec4f(), segments[i].points[LAST_TAP], IS_AFFINE);
    var along = select(vec4f(), segments[i].slopes[LAST_TAP], IS_AFFINE);
    var down = vec4f();
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        if tap < WEIGHTED_TAPS {
            point += row_weights[tap].x * segments[i].points[tap];
            along += row_weights[tap].x * segments[i].slopes[tap];
            down += row_weights[tap].y * segments[i].points[tap];
        }
    }
    var local = Local(point, down, along);
    if RATIONAL {
        local = projected(local);
    }
    let position = segments[i].origin + local.point.xyz;
    if IS_CURVE {
        return Finished(position, vec3f(), false);
    }
    return with_normal(position, local, segments[i].least_area);
}

// Writes the strip in one row, and returns whether any normal is doubtful.
fn combine(row: u32, first_column: u32) -> bool {
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        if tap < WEIGHTED_TAPS {
            let pair = weight_pair(tile.rows, row, ROW_TAPS, tap / 2);
            row_weights[tap] = select(pair.xy, pair.zw, tap % 2 == 1);
        }
    }
    let slot = 3 * ((tile.first_vertex + row * tile.stride + first_column) / 2);
    // Written out, since lavapipe runs a loop over the pairs more slowly.
    var is_doubtful = write_pair(slot, 0);
    if STRIP == 4 {
        is_doubtful |= write_pair(slot, 1);
    }
    return is_doubtful;
}

fn write_pair(slot: u32, pair: u32) -> bool {
    let a = finish(2 * pair);
    let b = finish(2 * pair + 1);
    vertices[slot + 3 * pair] = vec4f(a.position, a.normal.x);
    vertices[slot + 3 * pair + 1] = vec4f(a.normal.yz, b.position.xy);
    vertices[slot + 3 * pair + 2] = vec4f(b.position.z, b.normal);
    return a.is_doubtful | b.is_doubtful;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let band = band_of(id.x);
    if band.first_row >= band.end_row {
        return;
    }
    tile = descriptor_at(band.tile);
    enter_strip(band.first_column);

    var doubts = 0u;
    for (var row = band.first_row; row < band.end_row;) {
        let sample = sample_at(tile.rows.first_sample + row);
        slide_to(sample.first_point, row == band.first_row);
        enter_segment(0);
        enter_segment(1);
        if STRIP == 4 {
            enter_segment(2);
            enter_segment(3);
        }
        for (let run_end = clamp(sample.run_end, row + 1, band.end_row); row < run_end; row++) {
            doubts |= doubt_bit(band, row, combine(row, band.first_column));
        }
    }
    enqueue(band, doubts);
}
