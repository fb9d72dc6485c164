// Pass 1: the weights of each sample on one axis, from knots and shape parameters.

struct BasisJob {
    grid_window: vec2u,
    sample_count: u32,
    // Span records from one grid to the next.
    span_stride: u32,
}

@group(0) @binding(1) var<uniform> job: BasisJob;
@group(0) @binding(2) var<storage, read> samples: array<Sample>;
// TAPS series for each sample.
@group(0) @binding(3) var<storage, read_write> table: array<Jet>;
// Only the values and slopes, with two neighbouring samples side by side for each tap.
@group(0) @binding(4) var<storage, read_write> pair_table: array<vec2f>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= job.grid_window.y * job.sample_count {
        return;
    }
    let index = job.grid_window.x * job.sample_count + id.x;
    let place = samples[index % job.sample_count];
    current_span = i32(index / job.sample_count * job.span_stride + place.span);

    var jets = weights(place.s);
    for (var tap = 0u; tap < TAPS; tap++) {
        table[index * TAPS + tap] = jets[tap];
        pair_table[(index / 2 * TAPS + tap) * 2 + index % 2] = jets[tap].xy;
    }
}
