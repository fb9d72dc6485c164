// The derivatives at one vertex, each with a running bound on its rounding error. The twin of
// `LocalPatch::derivatives`, apart from the bounds.

// The most that a normal may be off, in radians, and a derivative, as a share of its length. It is
// `Errors::F32` in `src/tessellate/conformance.rs`.
const ALLOWED_TURN = 1e-4;

// A vector that is shorter than this many times its error bound counts as zero.
const SIGNIFICANT = 4.0;

struct Estimate {
    value: vec3f,
    error: f32,
}

// A sum of terms in homogeneous coordinates.
struct Sum {
    value: vec4f,
    // Bounds on the errors of `value.xyz` and of `value.w`.
    error: vec2f,
    // The sizes of the terms. It is zero only if the sum vanishes exactly, and not by cancellation.
    size: f32,
    // What the last digits of the model's own coordinates may add to the size.
    blur: f32,
}

// `factor` has the product of two taps, and the size that the rounding of that product scales with.
fn plus(sum: Sum, factor: vec2f, term: Term) -> Sum {
    let blur = tile.resolution * lightest;
    let error = RELATIVE_NOISE * vec2f(term.size, abs(term.value.w)) + vec2f(blur, 0.0);
    return Sum(
        sum.value + factor.x * term.value,
        sum.error + factor.y * error,
        sum.size + abs(factor.x) * term.size,
        sum.blur + abs(factor.x) * blur,
    );
}

// A tap's value and its first two derivatives, each as a factor for `plus`.
fn factors(axis: u32, tap: u32) -> mat3x2f {
    let jet = tap_weight(axis, tap);
    let sizes = abs(jet) + slack[axis];
    return mat3x2f(jet.x, sizes.x, jet.y, sizes.y, 2.0 * jet.z, 2.0 * sizes.z);
}

fn divided(sum: Sum, denominator: f32) -> Estimate {
    return Estimate(sum.value.xyz / denominator, sum.error.x / abs(denominator));
}

// Subtracts one term of Leibniz's rule: a derivative of the denominator times one of the surface.
fn less(own: Estimate, rate: Sum, denominator: f32, lower: Estimate) -> Estimate {
    let factor = rate.value.w / denominator;
    let error = abs(factor) * lower.error + rate.error.y / abs(denominator) * largest(lower.value);
    return Estimate(own.value - factor * lower.value, own.error + error);
}

// By the fractions of the spans.
struct Derivatives {
    // The vertex, measured from the anchor.
    offset: vec3f,
    du: Estimate,
    dv: Estimate,
    duu: Estimate,
    duv: Estimate,
    dvv: Estimate,
    // Whether `du` and `dv` are zero for certain, as along a pole.
    vanishes: vec2<bool>,
}

fn derivatives() -> Derivatives {
    var level = Sum();
    var by_u = Sum();
    var by_v = Sum();
    var by_uu = Sum();
    var by_uv = Sum();
    var by_vv = Sum();
    for (var i = 0u; i < tap_count.x; i++) {
        let u = factors(0, i);
        let row_start = tap_point(vec2u(i, anchor_tap.y));
        for (var j = 0u; j < tap_count.y; j++) {
            let v = factors(1, j);
            let point = tap_point(vec2u(i, j));
            let down = slope_term(tap_point(vec2u(anchor_tap.x, j)), point);
            let along = slope_term(row_start, point);
            level = plus(level, u[0] * v[0], position_term(point));
            by_u = plus(by_u, u[1] * v[0], down);
            by_v = plus(by_v, u[0] * v[1], along);
            by_uu = plus(by_uu, u[2] * v[0], down);
            by_uv = plus(by_uv, u[1] * v[1], down);
            by_vv = plus(by_vv, u[0] * v[2], along);
        }
    }

    // Leibniz's rule on A = wS, solved for S one order at a time.
    let w = level.value.w;
    let offset = divided(level, w);
    let du = less(divided(by_u, w), by_u, w, offset);
    let dv = less(divided(by_v, w), by_v, w, offset);
    let duu = less(less(divided(by_uu, w), by_uu, w, offset), by_u, 0.5 * w, du);
    let dvv = less(less(divided(by_vv, w), by_vv, w, offset), by_v, 0.5 * w, dv);
    let duv = less(less(less(divided(by_uv, w), by_uv, w, offset), by_u, w, dv), by_v, w, du);
    let sizes = vec2f(by_u.size, by_v.size) + abs(vec2f(by_u.value.w, by_v.value.w) / w) * level.size;
    return Derivatives(offset.value, du, dv, duu, duv, dvv, sizes <= vec2f(by_u.blur, by_v.blur));
}

struct TangentPlane {
    // The lengths of the two first derivatives, and their errors as shares of those.
    speed: vec2f,
    speed_error: vec2f,
    is_moving: vec2<bool>,
    // Whether the derivatives span a plane. If not, the fields after this one mean nothing.
    is_regular: bool,
    normal: vec3f,
    // The error of the normal, in radians.
    error: f32,
    // The angle between the derivatives.
    sine: f32,
    cosine: f32,
}

fn tangent_plane(found: Derivatives) -> TangentPlane {
    let speed = max(vec2f(safe_length(found.du.value), safe_length(found.dv.value)), vec2f(1e-30));
    let speed_error = min(max(vec2f(found.du.error, found.dv.error), vec2f(1e-36)), speed) / speed;
    let is_moving = (SIGNIFICANT * speed_error < vec2f(1.0)) & (speed > vec2f(1e-30));
    let along_u = found.du.value / speed.x;
    let along_v = found.dv.value / speed.y;
    let across = cross(along_u, along_v);
    let sine = max(length(across), 1e-15);
    let error = (speed_error.x + speed_error.y + RELATIVE_NOISE) / sine;
    let is_regular = all(is_moving) && SIGNIFICANT * error < 2.0;
    return TangentPlane(speed, speed_error, is_moving, is_regular, across / sine, error, sine, dot(along_u, along_v));
}

// Whether each derivative is either clearly not zero, or zero for certain, and one is zero.
fn is_surely_singular(found: Derivatives, plane: TangentPlane) -> bool {
    return any(found.vanishes) && all(found.vanishes | (plane.speed_error < vec2f(ALLOWED_TURN)));
}
