// Pass 3: combines each row's control polygon into positions and normals.
//
// An invocation holds the taps of one span in registers and walks a run of vertices. It
// takes them in pairs, since two vertices fill exactly three vec4. Normals that rounding
// could spoil are left at zero and queued for `limit.wgsl`.
//
// The entry point is in `run.wgsl` or `band.wgsl`, each of which has its own `polygon_point`.

struct Queue {
    // The arguments of the dispatch that empties the queue.
    workgroups: atomic<u32>,
    unused: array<u32, 2>,
    length: atomic<u32>,
    pairs: array<u32>,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> runs: array<Run>;
@group(0) @binding(2) var<storage, read_write> vertices: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> queue: Queue;
// Binding 4 is `column_pairs`, declared by the host as a uniform or in storage.

// A tangent is good to about 2e-7 of the net around it. So a cross product of this share
// of the net's two extents still gives a direction within 1e-4.
const TRUSTED = 2e-3;

// Without weights the taps sum to 1, so the first need not be read.
const FIRST_TAP = u32(!RATIONAL);

// A homogeneous point, with its derivatives down the rows and along the row.
struct Sums {
    point: vec4f,
    down: vec4f,
    along: vec4f,
}

struct Finished {
    position: vec3f,
    normal: vec3f,
    doubtful: bool,
}

fn add_tap(sums: Sums, weight: vec2f, point: vec4f, slope: vec4f) -> Sums {
    return Sums(sums.point + weight.x * point, sums.down + weight.x * slope, sums.along + weight.y * point);
}

fn finish(sums: Sums, origin: vec3f, least_area: f32) -> Finished {
    var offset = sums.point.xyz;
    var down = sums.down.xyz;
    var along = sums.along.xyz;
    if RATIONAL {
        let scale = 1.0 / sums.point.w;
        offset *= scale;
        down = (down - sums.down.w * offset) * scale;
        along = (along - sums.along.w * offset) * scale;
    }
    if ROW_TAPS == 1 {
        return Finished(origin + offset, vec3f(), false);
    }
    let normal = cross(down, along);
    let area = dot(normal, normal);
    let doubtful = area <= least_area;
    return Finished(origin + offset, normal * select(inverseSqrt(area), 0.0, doubtful), doubtful);
}

fn combine(run: Run, place: GridRow) {
    let row = place.grid * job.size.x + place.row;
    let first_pair = row * job.size.y / 2 + run.first_pair;

    var points: array<vec4f, COLUMN_TAPS>;
    var slopes: array<vec4f, COLUMN_TAPS>;
    var anchor: vec3i;
    var start = Sums();
    var spread = vec2f();
    var column = run.first_point;
    for (var tap = 0u; tap < COLUMN_TAPS; tap++) {
        let source = polygon_point(row * job.net_size.y + column, tap);
        column = wrapped(column + 1, job.net_size.y);
        if tap == 0 {
            anchor = source.anchor;
        }
        if tap < FIRST_TAP {
            start = Sums(source.offset, source.slope, vec4f());
        }
        let shift = vec4f(between(anchor, source.anchor), 0.0);
        if RATIONAL {
            points[tap] = source.offset + source.offset.w * shift;
            slopes[tap] = source.slope + source.slope.w * shift;
        } else {
            points[tap] = source.offset - start.point + shift;
            slopes[tap] = source.slope - start.down;
        }
        spread = max(spread, vec2f(source.spread, dot(shift, shift)));
    }
    let origin = vec3f(anchor) * QUANTUM;
    // The error of each direction leaks into the other, so a thin cell counts as a wider one.
    let extents = max(spread, 0.01 * spread.yx);
    let blur = job.resolution * job.resolution * (spread.x + spread.y) / TRUSTED;
    let least_area = max(TRUSTED * TRUSTED * extents.x * extents.y + blur, 1e-36);

    let first_weight = (place.grid * job.table_stride.y / 2 + run.first_pair) * COLUMN_TAPS;
    var doubts = vec2u(run.pairs, 0);
    for (var pair = 0u; pair < run.pairs; pair++) {
        var even = start;
        var odd = start;
        for (var tap = FIRST_TAP; tap < COLUMN_TAPS; tap++) {
            let weights = column_pairs[first_weight + pair * COLUMN_TAPS + tap];
            even = add_tap(even, weights.xy, points[tap], slopes[tap]);
            odd = add_tap(odd, weights.zw, points[tap], slopes[tap]);
        }
        let a = finish(even, origin, least_area);
        let b = finish(odd, origin, least_area);
        let slot = 3 * (first_pair + pair);
        vertices[slot] = vec4f(a.position, a.normal.x);
        vertices[slot + 1] = vec4f(a.normal.yz, b.position.xy);
        vertices[slot + 2] = vec4f(b.position.z, b.normal);
        doubts = select(doubts, vec2u(min(doubts.x, pair), pair + 1), a.doubtful | b.doubtful);
    }

    if doubts.x < doubts.y {
        let count = doubts.y - doubts.x;
        let end = atomicAdd(&queue.length, count);
        atomicMax(&queue.workgroups, (2 * (end + count) + WORKGROUP - 1) / WORKGROUP);
        for (var i = 0u; i < count; i++) {
            queue.pairs[end + i] = first_pair + doubts.x + i;
        }
    }
}
