// An optional pass: derivatives and curvature of each vertex, from exact second derivatives.
// The twin of `src/geometry/surface.rs`.

@group(0) @binding(5) var<storage, read_write> details: array<Detail>;

// The most that a curvature may be off, as a share of its own size plus that of a sphere as large
// as the net. It is `Errors::F32` in `src/tessellate/conformance.rs`.
const ALLOWED_BEND = 2e-3;
// The curvature of that sphere. A net that fills its frame has a diagonal of 2 to 3.5.
const NET_BEND = 0.25;

struct Curvatures {
    gaussian: f32,
    mean: f32,
    is_sure: bool,
}

// A coefficient of the second fundamental form, on unit tangents, and its error bound.
struct Coefficient {
    value: f32,
    error: f32,
}

// `speed` has the lengths of the two first derivatives that `second` is the derivative of and by.
fn coefficient(second: Estimate, plane: TangentPlane, speed: vec2f) -> Coefficient {
    // Squares of anything larger would overflow.
    const MOST = 1e15;
    let value = dot(second.value, plane.normal) / speed.x / speed.y;
    let error = (second.error + plane.error * largest(second.value)) / speed.x / speed.y;
    return Coefficient(clamp(value, -MOST, MOST), select(min(error, MOST), MOST, abs(value) > MOST));
}

fn of_surface(found: Derivatives, plane: TangentPlane) -> Curvatures {
    if !plane.is_regular {
        return Curvatures(UNDEFINED, UNDEFINED, is_surely_singular(found, plane));
    }
    let e = coefficient(found.duu, plane, plane.speed.xx);
    let f = coefficient(found.duv, plane, plane.speed.xy);
    let g = coefficient(found.dvv, plane, plane.speed.yy);
    // Both curvatures and their errors are still to be divided by this.
    let area = plane.sine * plane.sine;
    let gaussian = e.value * g.value - f.value * f.value;
    let mean = 0.5 * (e.value + g.value) - f.value * plane.cosine;
    let gaussian_error = e.error * (abs(g.value) + g.error) + g.error * abs(e.value) + f.error * (2.0 * abs(f.value) + f.error);
    let mean_error = 0.5 * (e.error + g.error) + f.error * abs(plane.cosine) + abs(f.value) * plane.error;
    let is_sure = plane.error < ALLOWED_TURN
        && gaussian_error < ALLOWED_BEND * (abs(gaussian) + area * NET_BEND * NET_BEND)
        && mean_error < ALLOWED_BEND * (abs(mean) + area * NET_BEND);
    return Curvatures(gaussian / area, mean / area, is_sure);
}

fn of_curve(found: Derivatives, plane: TangentPlane) -> Curvatures {
    if !plane.is_moving.x {
        return Curvatures(UNDEFINED, UNDEFINED, found.vanishes.x);
    }
    let speed = plane.speed.x;
    let curvature = safe_length(cross(found.du.value / speed, found.duu.value / speed)) / speed;
    let error = (found.duu.error + 3.0 * plane.speed_error.x * largest(found.duu.value)) / speed / speed;
    return Curvatures(curvature, UNDEFINED, plane.speed_error.x < ALLOWED_TURN && error < ALLOWED_BEND * (curvature + NET_BEND));
}

fn write_vertex(index: u32) {
    let found = derivatives();
    let plane = tangent_plane(found);
    var curvatures: Curvatures;
    if tap_count.y == 1 {
        curvatures = of_curve(found, plane);
    } else {
        curvatures = of_surface(found, plane);
    }
    let du = select(vec3f(UNDEFINED), found.du.value, curvatures.is_sure && are_weights_in_range());
    details[index] = Detail(du, curvatures.gaussian, found.dv.value, curvatures.mean);
}
