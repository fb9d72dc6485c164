// The twin of `src/basis/bspline.rs`.

fn weights(s: f32) -> array<Jet, TAPS> {
    let h = span_length(0);
    var left: array<f32, TAPS>;
    var right: array<f32, TAPS>;
    left[0] = s * h;
    right[0] = (1.0 - s) * h;
    for (var i = 1; i < TAPS - 1; i++) {
        left[i] = left[i - 1] + span_length(-i);
        right[i] = right[i - 1] + span_length(i);
    }

    var out: array<Jet, TAPS>;
    out[0] = ONE;
    for (var degree = 1; degree < TAPS; degree++) {
        var carried = Jet();
        for (var i = 0; i < degree; i++) {
            let behind = left[degree - 1 - i];
            let ahead = right[i];
            let support = behind + ahead;
            let value = out[i].x;
            let slope = f32(degree) * h / support * out[i];
            out[i] = carried + integral(-slope, value * (ahead / support));
            carried = integral(slope, value * (behind / support));
        }
        out[degree] = carried;
    }
    return out;
}
