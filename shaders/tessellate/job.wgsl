// What the passes share. The twin of `src/tessellate/layout.rs`.

const WORKGROUP = 128u;

// Control points are fixed-point numbers, so that their differences are exact.
const QUANTUM = 1.0 / 536870912.0;

struct ControlPoint {
    position: vec3i,
    weight: f32,
}

// One column of the net, contracted to one row of samples. Homogeneous, from `anchor`.
struct Contracted {
    offset: vec4f,
    slope: vec4f,
    anchor: vec3i,
    // The squared size of what was summed, which the rounding error of `slope` scales with.
    spread: f32,
}

// Neighbouring pairs of columns that lie in one span.
struct Run {
    first_pair: u32,
    pairs: u32,
    first_point: u32,
}

// The part of a tile to compute. A window is a start and a count, and may wrap around.
struct Job {
    grid_window: vec2u,
    row_window: vec2u,
    run_window: vec2u,
    column_window: vec2u,
    net_window: vec2u,
    // Rows and columns of samples, and of control points.
    size: vec2u,
    net_size: vec2u,
    // Samples from one grid's weights to the next: zero where all grids share them.
    table_stride: vec2u,
    // The rows in the window, over all its grids, and how many of them make a band.
    line_count: u32,
    band_lines: u32,
    run_count: u32,
    // Control points closer than this count as equal.
    resolution: f32,
}

struct GridRow {
    grid: u32,
    row: u32,
}

// Lines count the rows in the window, grid after grid.
fn place_of(part: Job, line: u32) -> GridRow {
    let grid = line / part.row_window.y;
    let row = line - grid * part.row_window.y;
    return GridRow(part.grid_window.x + grid, within(part.row_window, row, part.size.x));
}

fn within(window: vec2u, index: u32, total: u32) -> u32 {
    return wrapped(window.x + index, total);
}

// `index % total` for an index below twice the total, since division is slow.
fn wrapped(index: u32, total: u32) -> u32 {
    return select(index, index - total, index >= total);
}

fn between(start: vec3i, end: vec3i) -> vec3f {
    return vec3f(end - start) * QUANTUM;
}
