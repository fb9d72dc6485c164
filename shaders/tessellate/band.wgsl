// What both forms of pass 2 share. An invocation takes a strip of STRIP columns down a band of BAND
// rows. Normals that rounding could spoil are left at zero, and queued for `limit.wgsl`.

struct Queue {
    length: atomic<u32>,
    // The arguments of the dispatch that empties the queue.
    workgroups: atomic<u32>,
    ones: array<u32, 2>,
    doubts: array<Doubt>,
}

@group(0) @binding(5) var<storage, read_write> queue: Queue;
@group(0) @binding(6) var<storage, read> jobs: array<BlockJob>;

var<private> tile: Descriptor;

struct Band {
    tile: u32,
    first_column: u32,
    first_row: u32,
    end_row: u32,
}

// Past the end of the last job, a band has no rows.
fn band_of(invocation: u32) -> Band {
    let job = jobs[job_of(invocation)];
    // Neighbouring invocations share their rows, so that they write neighbouring memory.
    let strips = job.column_count / STRIP;
    let first_column = job.first_column + (invocation - job.first_invocation) % strips * STRIP;
    let first_row = job.first_row + (invocation - job.first_invocation) / strips * BAND;
    return Band(job.tile, first_column, first_row, min(first_row + BAND, job.end_row));
}

// One row of the net, contracted to one column. Homogeneous, and measured from `anchor`.
struct Contracted {
    offset: vec4f,
    // Its derivative along the row.
    slope: vec4f,
    anchor: vec3i,
    // The squared size of what was summed, which the rounding error of `slope` scales with.
    spread: f32,
}

// A point, with its derivatives down the column and along the row.
struct Local {
    point: vec4f,
    down: vec4f,
    along: vec4f,
}

// From homogeneous coordinates, by the quotient rule.
fn projected(sums: Local) -> Local {
    let scale = 1.0 / sums.point.w;
    let point = sums.point * scale;
    return Local(point, (sums.down - sums.down.w * point) * scale, (sums.along - sums.along.w * point) * scale);
}

// A tangent is good to about 2e-7 of the net around it. So a cross product of this share
// of the net's two extents still gives a direction within 1e-4.
const TRUSTED = 2e-3;

// A squared normal below this is doubtful. `spread` has the squared sizes of the net that was summed,
// along the row and down the column.
fn least_area(spread: vec2f, is_homogeneous: bool) -> f32 {
    // A tangent down the column is a difference of two rows' sums, so it has the rounding of both.
    // The quotient rule also leaks that rounding back into the tangent along the row. So a thin cell
    // counts as a wider one.
    let leak = vec2f(select(0.01, 4.0, is_homogeneous), 4.0);
    let extents = max(spread, leak * spread.yx);
    // This pass has the points only to a quantum. A tangent adds up a few such errors, so it
    // must be this long for them to turn it by less than 1e-4.
    let shortest = 1e5 * (QUANTUM + tile.resolution);
    let blur = shortest * shortest * (spread.x + spread.y);
    return max(TRUSTED * TRUSTED * extents.x * extents.y + blur, 1e-36);
}

struct Finished {
    position: vec3f,
    normal: vec3f,
    is_doubtful: bool,
}

fn with_normal(position: vec3f, local: Local, least: f32) -> Finished {
    let normal = cross(local.down.xyz, local.along.xyz);
    let handedness = select(1.0, -1.0, runs_down_v(tile));
    let area = dot(normal, normal);
    let is_doubtful = area <= least;
    return Finished(position, normal * select(handedness * inverseSqrt(area), 0.0, is_doubtful), is_doubtful);
}

// A band notes its doubts in 32 bits, each for this many rows.
const ROWS_A_BIT = (BAND + 31) / 32;

fn doubt_bit(band: Band, row: u32, is_doubtful: bool) -> u32 {
    return u32(is_doubtful) << ((row - band.first_row) / ROWS_A_BIT);
}

fn enqueue(band: Band, doubts: u32) {
    for (var left = doubts; left != 0; left &= left - 1) {
        let first_row = band.first_row + firstTrailingBit(left) * ROWS_A_BIT;
        let count = min(ROWS_A_BIT, band.end_row - first_row);
        let start = atomicAdd(&queue.length, count);
        for (var i = 0u; i < count; i++) {
            queue.doubts[start + i] = Doubt(band.tile, (first_row + i) * tile.stride + band.first_column);
        }
        atomicMax(&queue.workgroups, ((start + count) * STRIP + WORKGROUP - 1) / WORKGROUP);
    }
}
