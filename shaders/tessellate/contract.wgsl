// Pass 2: contracts the control net down its columns, to one control polygon for each row.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let line = id.x / job.net_window.y;
    let grid_offset = line / job.row_window.y;
    if grid_offset >= job.grid_window.y {
        return;
    }
    let grid = job.grid_window.x + grid_offset;
    let row = within(job.row_window, line - grid_offset * job.row_window.y, job.size.x);
    let column = within(job.net_window, id.x - line * job.net_window.y, job.net_size.y);

    enter_row(grid, row);
    polygons[(grid * job.size.x + row) * job.net_size.y + column] = contracted(column);
}
