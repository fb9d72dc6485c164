// The twin of `src/basis/three_point.rs`.

fn blend(fall: Jet, rise: Jet) -> array<Jet, 3> {
    let h = span_lengths(0);
    let first = h.y / (h.x + h.y) * fall;
    let last = h.y / (h.y + h.z) * rise;
    return array(first, ONE - first - last, last);
}

fn ramp(x: Jet, lambda: Jet) -> Jet {
    return times(ONE - x, ONE - times(lambda, x));
}
