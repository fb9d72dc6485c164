// Passes 2 and 3 in one: an invocation takes one run down a band of rows.
//
// The rows of a span share their control points, and the next span adds one row of them. So the
// invocation holds them, and loads almost nothing but weights.

@group(0) @binding(5) var<storage, read> net: array<ControlPoint>;
@group(0) @binding(6) var<storage, read> row_samples: array<Sample>;
// Binding 7 is `row_pairs`, declared by the host as a uniform or in storage.

var<private> held: array<Column, COLUMN_TAPS>;

fn polygon_point(index: u32, tap: u32) -> Contracted {
    return contracted(held[tap]);
}

// Drops the first row of the held points, and adds this row of the net after the last.
fn slide(run: Run, grid: u32, net_row: u32) {
    var column = run.first_point;
    for (var tap = 0u; tap < COLUMN_TAPS; tap++) {
        for (var down = 1u; down < ROW_TAPS; down++) {
            held[tap][down - 1] = held[tap][down];
        }
        held[tap][ROW_TAPS - 1] = control_point(grid, net_row, column);
        column = wrapped(column + 1, job.net_size.y);
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // Neighbouring invocations share their rows, so that they write neighbouring memory.
    let band = id.x / job.run_window.y;
    let run = runs[within(job.run_window, id.x - band * job.run_window.y, job.run_count)];
    let first_line = band * job.band_lines;

    var held_grid = ~0u;
    var held_row = 0u;
    var net_row = 0u;
    for (var line = first_line; line < min(first_line + job.band_lines, job.line_count); line++) {
        let place = place_of(job, line);
        let first_row = row_samples[place.row].first_point;
        // A step backwards wraps to a large number, and so renews every row.
        let fresh = select(ROW_TAPS, min(first_row - held_row, ROW_TAPS), place.grid == held_grid);
        net_row = select(net_row, first_row, fresh == ROW_TAPS);
        for (var count = 0u; count < fresh; count++) {
            slide(run, place.grid, net_row);
            net_row = wrapped(net_row + 1, job.net_size.x);
        }
        held_grid = place.grid;
        held_row = first_row;

        enter_row(place.grid, place.row);
        combine(run, place);
    }
}
