// The normal at any vertex, as a limit where the tangents fail. The twin of
// `src/geometry/limit.rs`, which gives the theory.

// One homogeneous vector for each power of the step.
alias Series = mat4x4f;
// A vector for each power of the step, with its error bound in `w`. A term that is only noise is zero.
alias Tangent = mat4x4f;

// The surface and its two derivatives, along a diagonal step into the cell.
struct Expansion {
    place: Series,
    down: Series,
    along: Series,
    // Bounds on the errors of the derivatives.
    down_error: Jet,
    along_error: Jet,
}

struct Normal {
    direction: vec3f,
    // Whether the direction is within `ALLOWED_TURN` for certain.
    is_sure: bool,
}

fn series_of(weight: Jet, term: Term) -> Series {
    return Series(weight.x * term.value, weight.y * term.value, weight.z * term.value, weight.w * term.value);
}

// The quotient rule without its denominator.
fn tangent(place: Series, slope: Series, slope_error: Jet) -> Tangent {
    let a = transpose(place);
    let b = transpose(slope);
    var terms = transpose(mat4x4f(
        times(b[0], a[3]) - times(a[0], b[3]),
        times(b[1], a[3]) - times(a[1], b[3]),
        times(b[2], a[3]) - times(a[2], b[3]),
        times(slope_error, abs(a[3])),
    ));
    // Scaling by the errors keeps products of tiny tangents within f32.
    let scale = 1.0 / max(terms[0].w + terms[1].w + terms[2].w + terms[3].w, 1e-30);
    for (var order = 0; order < 4; order++) {
        let scaled = terms[order] * scale;
        terms[order] = select(vec4f(), scaled, length(scaled.xyz) > SIGNIFICANT * scaled.w);
    }
    return terms;
}

// `reach` is the size of the offset that the quotient rule multiplies the term's weight by.
fn error_of(term: Term, reach: f32) -> f32 {
    return RELATIVE_NOISE * (term.size + abs(term.value.w) * reach) + tile.resolution * lightest;
}

fn expand() -> Expansion {
    let step = select(vec2f(1.0), vec2f(-1.0), fraction > vec2f(0.5));
    let row_signs = Jet(1.0, step.x, 1.0, step.x);
    let column_signs = Jet(1.0, step.y, 1.0, step.y);
    var sums = Expansion();
    for (var i = 0u; i < tap_count.x; i++) {
        let u = tap_weight(0, i);
        let row_start = tap_point(vec2u(i, anchor_tap.y));
        for (var j = 0u; j < tap_count.y; j++) {
            let v = tap_weight(1, j);
            let point = tap_point(vec2u(i, j));
            let down = slope_term(tap_point(vec2u(anchor_tap.x, j)), point);
            let along = slope_term(row_start, point);
            sums.place += series_of(times(u * row_signs, v * column_signs), position_term(point));
            sums.down += series_of(times(derivative(u) * row_signs, v * column_signs), down);
            sums.along += series_of(times(u * row_signs, derivative(v) * column_signs), along);

            let u_sizes = abs(u) + slack[0];
            let v_sizes = abs(v) + slack[1];
            let reach = largest(offset_between(anchor, point));
            sums.down_error += times(derivative(u_sizes), v_sizes) * error_of(down, reach);
            sums.along_error += times(u_sizes, derivative(v_sizes)) * error_of(along, reach);
        }
    }
    return sums;
}

fn limit_normal() -> Normal {
    let series = expand();
    var a = tangent(series.place, series.down, series.down_error);
    var b = tangent(series.place, series.along, series.along_error);
    // The errors of the orders that were passed over, any of which may have hidden the true limit.
    var passed_over = 0.0;
    for (var order = 0; order < 7; order++) {
        var sum = vec3f();
        var error = 0.0;
        for (var i = max(0, order - 3); i <= min(order, 3); i++) {
            sum += cross(a[i].xyz, b[order - i].xyz);
            error += length(a[i].xyz) * b[order - i].w + a[i].w * length(b[order - i].xyz);
        }
        if 2.0 * length(sum) > SIGNIFICANT * error {
            return Normal(normalize(sum), passed_over == 0.0 && error < ALLOWED_TURN * length(sum));
        }
        passed_over += error;
    }
    // The surface is only a curve or a point here, so any perpendicular will do.
    for (var i = 0; i < 8; i++) {
        let t = select(b[i % 4], a[i % 4], i < 4);
        if t.w > 0.0 {
            return Normal(normalize(select(vec3f(0.0, -t.z, t.y), vec3f(-t.y, t.x, 0.0), abs(t.x) > abs(t.z))), false);
        }
    }
    return Normal(vec3f(0.0, 0.0, 1.0), false);
}

// The normal to store for the vertex that is being visited. Its length says whether it is sure.
fn stored_normal(found: Derivatives) -> vec3f {
    let plane = tangent_plane(found);
    var normal = Normal(plane.normal, plane.error < ALLOWED_TURN);
    if !plane.is_regular {
        normal = limit_normal();
        normal.is_sure = normal.is_sure && is_surely_singular(found, plane);
    }
    return normal.direction * select(UNSURE_LENGTH, 1.0, normal.is_sure && are_weights_in_range());
}
