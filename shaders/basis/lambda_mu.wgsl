// The twin of `src/basis/lambda_mu.rs`.

const LAMBDA = 0;
const MU = 1;

fn pace(offset: i32) -> f32 {
    return f32(span_length(offset) > 0.0);
}

fn stiffness(knot: i32) -> f32 {
    return 1.0;
}

// ω and 1 − ω.
fn ratio(knot: i32) -> vec2f {
    return vec2f(pace(knot), pace(knot + 1)) / (pace(knot) + pace(knot + 1));
}

fn weights(at: f32) -> array<Jet, TAPS> {
    let s = variable(at);
    let fall = times(cubed(ONE - s), ONE - parameter(LAMBDA, 0) * s);
    let rise = times(cubed(s), ONE - parameter(MU, 0) * (ONE - s));
    return blend(fall, times(squared(s), 3.0 * ONE - 2.0 * s), rise);
}
