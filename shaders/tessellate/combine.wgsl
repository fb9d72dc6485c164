// Pass 3: combines each row's control polygon into positions and normals.
//
// An invocation holds the taps of one span in registers and walks a run of vertices. It
// takes them in pairs, since two vertices fill exactly three vec4. Normals that rounding
// could spoil are left at zero and queued for `limit.wgsl`.
//
// If FUSED, an invocation takes several runs and contracts their taps itself, in place of pass 2.

struct Queue {
    // The arguments of the dispatch that empties the queue.
    workgroups: atomic<u32>,
    unused: array<u32, 2>,
    length: atomic<u32>,
    pairs: array<u32>,
}

@group(0) @binding(5) var<storage, read> runs: array<Run>;
@group(0) @binding(6) var<storage, read_write> vertices: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> queue: Queue;
// Binding 8 is `pair_table`, declared by the host as a uniform or in storage.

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

// If FUSED, the points of the row's polygon that the current run uses.
var<private> sources: array<Contracted, COLUMN_TAPS>;

// Drops the first of them, and adds this column after the last.
fn slide(column: u32) {
    for (var tap = 1u; tap < COLUMN_TAPS; tap++) {
        sources[tap - 1] = sources[tap];
    }
    sources[COLUMN_TAPS - 1] = contracted(column);
}

fn combine(run: Run, grid: u32, row: u32) {
    let first_pair = row * job.size.y / 2 + run.first_pair;
    if LONG_RUNS {
        // A processor fetches each cache line before it writes there. Asking for all of them now
        // lets those waits overlap.
        for (var slot = 3 * first_pair; slot < 3 * (first_pair + run.pairs); slot += 4) {
            vertices[slot].x = 0.0;
        }
    }

    var points: array<vec4f, COLUMN_TAPS>;
    var slopes: array<vec4f, COLUMN_TAPS>;
    var anchor: vec3i;
    var start = Sums();
    var spread = vec2f();
    var column = run.first_point;
    for (var tap = 0u; tap < COLUMN_TAPS; tap++) {
        var source: Contracted;
        if FUSED {
            source = sources[tap];
        } else {
            source = polygons[row * job.net_size.y + column];
            column = wrapped(column + 1, job.net_size.y);
        }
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

    let first_weight = (grid * job.table_stride.y / 2 + run.first_pair) * COLUMN_TAPS;
    var doubts = vec2u(run.pairs, 0);
    for (var pair = 0u; pair < run.pairs; pair++) {
        var even = start;
        var odd = start;
        for (var tap = FIRST_TAP; tap < COLUMN_TAPS; tap++) {
            let weights = pair_table[first_weight + pair * COLUMN_TAPS + tap];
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
        let place = atomicAdd(&queue.length, count);
        atomicMax(&queue.workgroups, (2 * (place + count) + WORKGROUP - 1) / WORKGROUP);
        for (var i = 0u; i < count; i++) {
            queue.pairs[place + i] = first_pair + doubts.x + i;
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // Neighbouring invocations share a row, so that they write neighbouring memory.
    let line = id.x / job.groups.x;
    if line >= job.grid_window.y * job.row_window.y {
        return;
    }
    let grid_offset = line / job.row_window.y;
    let grid = job.grid_window.x + grid_offset;
    let row_in_grid = within(job.row_window, line - grid_offset * job.row_window.y, job.size.x);
    let row = grid * job.size.x + row_in_grid;
    let first_run = (id.x - line * job.groups.x) * job.groups.y;
    if !FUSED {
        combine(runs[within(job.run_window, first_run, job.run_count)], grid, row);
        return;
    }

    enter_row(grid, row_in_grid);
    var previous = 0u;
    var column = 0u;
    for (var index = first_run; index < min(first_run + job.groups.y, job.run_window.y); index++) {
        let run = runs[within(job.run_window, index, job.run_count)];
        // A step backwards wraps to a large number, and so renews every tap.
        let fresh = select(min(run.first_point - previous, COLUMN_TAPS), COLUMN_TAPS, index == first_run);
        column = select(column, run.first_point, fresh == COLUMN_TAPS);
        for (var count = 0u; count < fresh; count++) {
            slide(column);
            column = wrapped(column + 1, job.net_size.y);
        }
        previous = run.first_point;
        combine(run, grid, row);
    }
}
