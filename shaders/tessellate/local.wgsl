// The control points that count at one vertex. The twin of `src/geometry/local.rs`.
//
// Sums over these points are not separable, and so cost more. But they need no grid, and they keep
// more digits: every term is a difference of two points that have twice the digits of f32. So the
// points of a pole cancel exactly, and a tiny feature on a large face keeps its shape. One shader
// serves any number of taps.

// For each control point, what rounding to fixed point left of its position, in quanta, and what
// rounding to f32 left of its weight.
@group(0) @binding(4) var remainders: texture_2d<u32>;

// The rounding error of a sum, as a share of the sizes of its terms: two roundings of f32.
const RELATIVE_NOISE = 1.2e-7;

// `STEEP_RATIO` in `src/tessellate/faces.rs`. Where weights differ by more than this factor, the
// host has computed the basis in f64.
const STEEP_RATIO = 10.0;

// A weight counts as at most this many times the anchor's, so that no sum overflows.
const MOST_RATIO = 1e15;

struct FinePoint {
    position: vec3i,
    weight: f32,
    remainder: vec4f,
}

var<private> tile: Descriptor;
// Each of these is along u, then along v, whichever of them the tile's rows run down.
var<private> tap_count: vec2u;
var<private> point_count: vec2u;
var<private> point_step: vec2u;
var<private> first_point: vec2u;
var<private> first_weight: vec2u;
var<private> fraction: vec2f;

// The control point that counts most at the vertex. All others are measured from it.
var<private> anchor: FinePoint;
var<private> anchor_tap: vec2u;
// The least and the greatest weight of the points, where the anchor's counts as 1.
var<private> lightest: f32;
var<private> heaviest: f32;
// For each axis, a size to add to that of every tap. A family's formula may subtract nearly equal
// numbers, so a small tap can have the rounding error of a large one.
var<private> slack: array<Jet, 2>;

fn tap_weight(axis: u32, tap: u32) -> Jet {
    let pairs = pair_count(tap_count[axis]);
    let slot = tap + 2 * pairs - tap_count[axis];
    let low = floats(weights, first_weight[axis] + slot / 2);
    let high = floats(weights, first_weight[axis] + pairs + slot / 2);
    let weight = select(Jet(low.xy, high.xy), Jet(low.zw, high.zw), slot % 2 == 1);
    // No pass writes a weight for the missing axis of a curve.
    return select(weight, ONE, tap_count[axis] == 1);
}

fn point_index(tap: vec2u) -> u32 {
    return tile.first_point + dot((first_point + tap) % point_count, point_step);
}

fn tap_point(tap: vec2u) -> FinePoint {
    let index = point_index(tap);
    let point = point_at(index);
    return FinePoint(point.position, point.weight, floats(remainders, index));
}

fn offset_between(start: FinePoint, end: FinePoint) -> vec3f {
    return between(start.position, end.position) + (end.remainder.xyz - start.remainder.xyz) * QUANTUM;
}

fn largest(vector: vec3f) -> f32 {
    return max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
}

// A length that neither overflows nor underflows on the way.
fn safe_length(vector: vec3f) -> f32 {
    let size = max(largest(vector), 1e-36);
    return size * length(vector / size);
}

fn relative_weight(weight: f32) -> f32 {
    return min(weight / MOST_RATIO, anchor.weight) / anchor.weight * MOST_RATIO;
}

fn is_steep() -> bool {
    return heaviest > 1.001 * STEEP_RATIO * lightest;
}

// Whether f32 can hold the weights of the points at all.
fn are_weights_in_range() -> bool {
    return heaviest < 0.5 * MOST_RATIO && lightest > 1.0 / MOST_RATIO;
}

// What one control point adds to a sum, before the basis weighs it.
struct Term {
    // In homogeneous coordinates.
    value: vec4f,
    // The size of the numbers that went into `value.xyz`.
    size: f32,
}

fn position_term(point: FinePoint) -> Term {
    let value = relative_weight(point.weight) * vec4f(offset_between(anchor, point), 1.0);
    return Term(value, largest(value.xyz));
}

// The derivatives of an axis's taps sum to zero. So in a derivative along that axis, a point may
// be measured from `start`, which is the point of its line that is level with the anchor. The
// length of a cell then adds no rounding to the derivative across it, however thin the cell is.
fn slope_term(start: FinePoint, point: FinePoint) -> Term {
    // A very heavy start would swamp the light points of its line.
    if is_steep() {
        return position_term(point);
    }
    let gain = ((point.weight - start.weight) + (point.remainder.w - start.remainder.w)) / anchor.weight;
    let step = point.weight / anchor.weight * offset_between(start, point);
    let lever = gain * offset_between(anchor, start);
    return Term(vec4f(step + lever, gain), largest(step) + largest(lever));
}

fn in_uv(of_rows: u32, of_columns: u32) -> vec2u {
    return select(vec2u(of_rows, of_columns), vec2u(of_columns, of_rows), runs_down_v(tile));
}

// Moves to a vertex of `tile`.
fn visit(row: u32, column: u32) {
    let counts = in_uv(tile.rows.count, tile.columns.count);
    let index = select(min(in_uv(row, column), counts - 1), counts + column, row == tile.rows.count);
    let sample = in_uv(tile.rows.first_sample, tile.columns.first_sample) + index;
    let u = sample_at(sample.x);
    let v = sample_at(sample.y);
    tap_count = in_uv(tile.rows.taps, tile.columns.taps);
    point_count = in_uv(tile.rows.point_count, tile.columns.point_count);
    point_step = in_uv(tile.rows.point_step, tile.columns.point_step);
    first_point = vec2u(u.first_point, v.first_point);
    first_weight = in_uv(tile.rows.first_weight, tile.columns.first_weight);
    first_weight += index * 2 * vec2u(pair_count(tap_count.x), pair_count(tap_count.y));
    fraction = vec2f(u.s, v.s);
    choose_anchor();
    slack[0] = slack_of(0);
    slack[1] = slack_of(1);
}

fn choose_anchor() {
    var greatest_share = -1.0;
    var least_weight = UNDEFINED;
    var greatest_weight = 0.0;
    for (var i = 0u; i < tap_count.x; i++) {
        let along_u = tap_weight(0, i).x;
        for (var j = 0u; j < tap_count.y; j++) {
            let weight = point_at(point_index(vec2u(i, j))).weight;
            let share = abs(along_u * tap_weight(1, j).x) * weight;
            anchor_tap = select(anchor_tap, vec2u(i, j), share > greatest_share);
            greatest_share = max(greatest_share, share);
            least_weight = min(least_weight, weight);
            greatest_weight = max(greatest_weight, weight);
        }
    }
    anchor = tap_point(anchor_tap);
    lightest = relative_weight(least_weight);
    heaviest = relative_weight(greatest_weight);
}

fn slack_of(axis: u32) -> Jet {
    var total = Jet();
    for (var tap = 0u; tap < tap_count[axis]; tap++) {
        total += abs(tap_weight(axis, tap));
    }
    let mean = total / f32(tap_count[axis]);
    // The fraction was rounded to f32 too, which moves each tap along its own slope.
    return select(mean + 0.5 * fraction[axis] * derivative(mean), Jet(), is_steep());
}
