// The twin of `src/basis/han_quadratic.rs`.

const LAMBDA = 0;

fn weights(s: f32) -> array<Jet, TAPS> {
    let turn = quarter_turn(s);
    let lambda = parameter(LAMBDA, 0) * ONE;
    return blend(ramp(turn.sine, lambda), ramp(turn.cosine, lambda));
}
