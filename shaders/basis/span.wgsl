// The span being evaluated and its neighbours. The twin of `src/basis/span.rs`.

// RECORD numbers for each span, from REACH spans before the domain to REACH after it.
@group(0) @binding(0) var<storage, read> spans: array<f32>;

var<private> current_span: i32;

fn span_length(offset: i32) -> f32 {
    return spans[(current_span + REACH + offset) * RECORD];
}

fn span_lengths(offset: i32) -> vec3f {
    return vec3f(span_length(offset - 1), span_length(offset), span_length(offset + 1));
}

fn parameter(slot: i32, offset: i32) -> f32 {
    return spans[(current_span + REACH + offset) * RECORD + 1 + slot];
}
