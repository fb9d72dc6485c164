// The twin of `src/basis/han_cubic.rs`.

const LAMBDA = 0;

fn gamma_at(offset: i32) -> f32 {
    let h = span_lengths(offset);
    return 1.0 / (h.x + (2.0 * parameter(LAMBDA, 0) + 1.0) * h.y + h.z);
}

fn cubic(x: Jet) -> Jet {
    return times(squared(ONE + x), ONE + parameter(LAMBDA, 0) * x);
}

fn weights(s: f32) -> array<Jet, TAPS> {
    let h = span_lengths(0);
    let a = h.y / (h.x + h.y);
    let b = h.y / (h.y + h.z);
    let gamma = gamma_at(0);

    let turn = quarter_turn(s);
    let f0 = cubic(-turn.sine);
    let f1 = cubic(turn.cosine);
    let f2 = cubic(turn.sine);
    let f3 = cubic(-turn.cosine);

    let p = (h.z - h.y) * gamma;
    let q = (h.x - h.y) * gamma;
    let first = h.y * gamma_at(-1) * a * f0;
    let last = h.y * gamma_at(1) * b * f3;
    let second = p * ONE + 0.5 * h.y * gamma * f1 + h.x * gamma * a * f0 - 0.5 * b * p * f3;
    let third = q * ONE + 0.5 * h.y * gamma * f2 + h.z * gamma * b * f3 - 0.5 * a * q * f0;
    return array(first, second - first, third - last, last);
}
