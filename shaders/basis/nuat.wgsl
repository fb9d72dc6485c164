// The twin of `src/basis/nuat.rs`.

const LAMBDA = 0;

fn weights(s: f32) -> array<Jet, TAPS> {
    let turn = quarter_turn(s);
    let fall = 0.5 * (ramp(turn.sine, parameter(LAMBDA, 0) * ONE) + squared(ONE - variable(s)));
    let rise = 0.5 * (ramp(turn.cosine, parameter(LAMBDA, 1) * ONE) + squared(variable(s)));
    return blend(fall, rise);
}
