// How tiles lie in the pools. The twin of `src/tessellate/mesh/layout.rs`.
//
// A tile's rows mostly run down u, and its columns along v. A flat, wide grid has them the other way
// round, and so has a curve, which is a single row.

const WORKGROUP = 64u;

// Control points are fixed-point numbers, so that their differences are exact.
const QUANTUM = 1.0 / 536870912.0;

struct ControlPoint {
    position: vec3i,
    weight: f32,
}

// One place on an axis.
struct Sample {
    span: u32,
    s: f32,
    // The first row or column of the net that the span uses.
    first_point: u32,
    // The next sample that lies in another span.
    run_end: u32,
}

// The samples of a tile along one axis, and their weights. Loose samples follow the grid's.
struct Table {
    first_sample: u32,
    first_weight: u32,
    // Without the loose samples.
    count: u32,
    taps: u32,
    // The control points along the axis, and how far apart they are stored.
    point_count: u32,
    point_step: u32,
}

// Where a tile's data is in each pool.
struct Descriptor {
    rows: Table,
    columns: Table,
    first_point: u32,
    first_vertex: u32,
    // Vertices from one row to the next. Loose vertices come as one more row, of any length.
    stride: u32,
    // The rounding of the model's own coordinates. Control points closer than this count as equal.
    resolution: f32,
}

// A block of a tile to compute.
struct BlockJob {
    first_invocation: u32,
    tile: u32,
    first_row: u32,
    end_row: u32,
    first_column: u32,
    column_count: u32,
}

// A strip in one row, which may have a normal that rounding has spoilt.
struct Doubt {
    tile: u32,
    // Counted from the tile's first.
    first_vertex: u32,
}

fn runs_down_v(tile: Descriptor) -> bool {
    return tile.rows.point_step == 1;
}

// A sample's weights take two texels for each pair of taps. First come the values and slopes of
// all pairs, which is all that most passes read, and then their two higher terms. With an odd
// number of taps, the first pair starts with zeros.
fn pair_count(taps: u32) -> u32 {
    return (taps + 1) / 2;
}

fn unpacked_sample(words: vec4u) -> Sample {
    return Sample(words.x, bitcast<f32>(words.y), words.z, words.w);
}

// `index % total` for an index below twice the total, since division is slow.
fn wrapped(index: u32, total: u32) -> u32 {
    return select(index, index - total, index >= total);
}

fn between(start: vec3i, end: vec3i) -> vec3f {
    return vec3f(end - start) * QUANTUM;
}
