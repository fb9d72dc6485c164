// The control points that count at one vertex. The twin of `src/geometry/local.rs`.
//
// These sums are not separable and cost more than the three passes, but they start from the
// nearest control point, so the points of a pole cancel exactly.

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> net: array<ControlPoint>;
@group(0) @binding(2) var<storage, read> row_samples: array<Sample>;
@group(0) @binding(3) var<storage, read> row_table: array<Jet>;
@group(0) @binding(4) var<storage, read> column_samples: array<Sample>;
@group(0) @binding(5) var<storage, read> column_table: array<Jet>;

// A few roundings of f32.
const RELATIVE_NOISE = 2e-7;

var<private> grid: u32;
var<private> first_point: vec2u;
var<private> fraction: vec2f;
var<private> row_weights: array<Jet, ROW_TAPS>;
var<private> column_weights: array<Jet, COLUMN_TAPS>;
var<private> anchor_tap: vec2u;
var<private> anchor: ControlPoint;

fn control_point(tap: vec2u) -> ControlPoint {
    let place = (first_point + tap) % job.net_size;
    return net[(grid * job.net_size.x + place.x) * job.net_size.y + place.y];
}

// The homogeneous offset from the anchor, whose own weight counts as 1.
fn local_point(tap: vec2u) -> vec4f {
    let point = control_point(tap);
    return point.weight / anchor.weight * vec4f(between(anchor.position, point.position), 1.0);
}

fn largest(vector: vec3f) -> f32 {
    return max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
}

// Moves to a vertex. Returns the lengths below which its two derivatives are only noise.
fn visit(vertex_grid: u32, row: u32, column: u32) -> vec2f {
    grid = vertex_grid;
    first_point = vec2u(row_samples[row].first_point, column_samples[column].first_point);
    fraction = vec2f(row_samples[row].s, column_samples[column].s);

    var liveliness = vec2f();
    anchor_tap = vec2u();
    for (var tap = 0u; tap < ROW_TAPS; tap++) {
        row_weights[tap] = row_table[(grid * job.table_stride.x + row) * ROW_TAPS + tap];
        liveliness.x += dot(abs(row_weights[tap].yzw), vec3f(1.0));
        anchor_tap.x = select(anchor_tap.x, tap, row_weights[tap].x > row_weights[anchor_tap.x].x);
    }
    for (var tap = 0u; tap < COLUMN_TAPS; tap++) {
        column_weights[tap] = column_table[(grid * job.table_stride.y + column) * COLUMN_TAPS + tap];
        liveliness.y += dot(abs(column_weights[tap].yzw), vec3f(1.0));
        anchor_tap.y = select(anchor_tap.y, tap, column_weights[tap].x > column_weights[anchor_tap.y].x);
    }
    anchor = control_point(anchor_tap);

    var extent = vec2f();
    for (var i = 0u; i < ROW_TAPS; i++) {
        let across = control_point(vec2u(i, anchor_tap.y)).position;
        for (var j = 0u; j < COLUMN_TAPS; j++) {
            let point = control_point(vec2u(i, j)).position;
            let above = control_point(vec2u(anchor_tap.x, j)).position;
            extent = max(extent, vec2f(largest(between(above, point)), largest(between(across, point))));
        }
    }
    return liveliness * (RELATIVE_NOISE * extent + job.resolution);
}
