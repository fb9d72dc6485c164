// An optional pass: derivatives and curvature of each vertex, from exact second derivatives.
// The twin of `LocalPatch::derivatives` and of `src/geometry/surface.rs`.

@group(0) @binding(6) var<storage, read_write> details: array<Detail>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let line = id.x / job.column_window.y;
    if line >= job.line_count {
        return;
    }
    let place = place_of(job, line);
    let column = within(job.column_window, id.x % job.column_window.y, job.size.y);
    let noise = visit(place.grid, place.row, column);

    // Each column of a matrix is a derivative along the row: the 0th, 1st and 2nd.
    var level = mat3x4f();
    var first = mat3x4f();
    var second = vec4f();
    for (var i = 0u; i < ROW_TAPS; i++) {
        var sums = mat3x4f();
        for (var j = 0u; j < COLUMN_TAPS; j++) {
            let point = local_point(vec2u(i, j));
            let v = column_weights[j];
            sums += mat3x4f(v.x * point, v.y * point, 2.0 * v.z * point);
        }
        level += row_weights[i].x * sums;
        first += row_weights[i].y * sums;
        second += 2.0 * row_weights[i].z * sums[0];
    }

    // Leibniz's rule on A = wS, solved for S one order at a time.
    let scale = 1.0 / level[0].w;
    level *= scale;
    first *= scale;
    second *= scale;
    let offset = level[0].xyz;
    let du = first[0].xyz - first[0].w * offset;
    let dv = level[1].xyz - level[1].w * offset;
    let duu = second.xyz - second.w * offset - 2.0 * first[0].w * du;
    let duv = first[1].xyz - first[1].w * offset - first[0].w * dv - level[1].w * du;
    let dvv = level[2].xyz - level[2].w * offset - 2.0 * level[1].w * dv;

    var detail = Detail(du, UNDEFINED, dv, UNDEFINED);
    let speed = vec2f(length(du), length(dv));
    let is_moving = speed > noise;
    if ROW_TAPS == 1 && is_moving.y {
        detail.gaussian = length(cross(dv / speed.y, dvv / speed.y)) / speed.y;
    } else if all(is_moving) {
        // The fundamental forms on unit tangents, which keeps small cells within f32.
        let across = cross(du / speed.x, dv / speed.y);
        let sine = length(across);
        if sine > 0.5 * dot(noise, 1.0 / speed) {
            let normal = across / sine;
            let e = dot(duu, normal) / speed.x / speed.x;
            let f = dot(duv, normal) / speed.x / speed.y;
            let g = dot(dvv, normal) / speed.y / speed.y;
            let cosine = dot(du / speed.x, dv / speed.y);
            detail.gaussian = (e * g - f * f) / (sine * sine);
            detail.mean = (e - 2.0 * f * cosine + g) / (2.0 * sine * sine);
        }
    }
    details[(place.grid * job.size.x + place.row) * job.size.y + column] = detail;
}
