// Shades the vertices that the compute passes wrote.

@group(0) @binding(1) var<storage, read> paints: array<Paint>;
@group(0) @binding(2) var<storage, read> row_samples: array<Sample>;
@group(0) @binding(3) var<storage, read> column_samples: array<Sample>;
// Any buffer, unless the mode shows curvature.
@group(0) @binding(4) var<storage, read> details: array<Detail>;

const SHADED = 0;
const NORMALS = 1;
const ZEBRA = 2;
const GAUSSIAN = 3;
const MEAN = 4;
const GHOST = 5;

struct Fragment {
    @builtin(position) clip: vec4f,
    // At the centroid, so that a sliver does not extrapolate them beyond its edges.
    @location(0) @interpolate(perspective, centroid) normal: vec3f,
    @location(1) to_viewer: vec3f,
    // The place in spans, then in cells.
    @location(2) place: vec4f,
    // The curvature times its weight, and the weight. Where it has no value the weight is
    // zero, and the neighbours fill in.
    @location(3) @interpolate(perspective, centroid) curvature: vec2f,
    @location(4) @interpolate(flat, either) front: vec4f,
    @location(5) @interpolate(flat, either) back: vec3f,
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3f, @location(1) normal: vec3f) -> Fragment {
    let line = index / draw.size.y;
    let grid = line / draw.size.x;
    let cell = vec2u(line % draw.size.x, index % draw.size.y);
    let row = row_samples[cell.x];
    let column = column_samples[cell.y];
    let point = draw.to_eye * vec4f(position, 1.0);
    let paint = paints[draw.first_paint + grid];

    var out: Fragment;
    out.clip = draw.projection * point;
    out.normal = select(eye_direction(normal), normal, MODE == NORMALS);
    out.to_viewer = mix(vec3f(0.0, 0.0, 1.0), -point.xyz, draw.perspective);
    out.place = vec4f(f32(row.span) + row.s, f32(column.span) + column.s, vec2f(cell));
    let is_lit = is_highlighted(grid, 0, row.span) || is_highlighted(grid, 1, column.span);
    out.front = vec4f(paint.front.rgb, select(0.0, 0.55, is_lit));
    out.back = paint.back.rgb;
    if MODE == GAUSSIAN || MODE == MEAN {
        let value = select(details[index].gaussian, details[index].mean, MODE == MEAN);
        // Clamped, so that a spike colours only its own cells.
        let scaled = clamp(value * draw.curvature_factor, -1.5, 1.5);
        out.curvature = select(vec2f(0.0, 1e-4), vec2f(scaled, 1.0), value < UNDEFINED);
    }
    return out;
}

// The matrix is a rotation times a scale that may be very large or very small.
fn eye_direction(direction: vec3f) -> vec3f {
    let turned = (draw.to_eye * vec4f(direction, 0.0)).xyz;
    let size = abs(turned);
    return normalize(turned / max(max(size.x, size.y), max(size.z, 1e-30)));
}

// A key light, a fill light opposite, a sky, and a soft gloss.
fn lit(albedo: vec3f, normal: vec3f, to_viewer: vec3f) -> vec3f {
    let key = max(dot(normal, draw.light) + 0.15, 0.0) / 1.15;
    let fill = max(dot(normal, vec3f(0.77, -0.15, 0.62)), 0.0);
    let diffuse = 0.17 + 0.07 * normal.y + 0.78 * key + 0.2 * fill;
    let alignment = max(dot(normal, normalize(draw.light + to_viewer)), 0.0);
    // Schlick's stand-in for a power: x / (n − nx + x).
    let sheen = alignment / (24.0 - 23.0 * alignment);
    let gloss = 0.22 * sheen * sheen * sheen + 0.04 * sheen;
    return min(albedo * diffuse + gloss, vec3f(1.0));
}

fn stripes(normal: vec3f, to_viewer: vec3f) -> f32 {
    let phase = 7.0 * reflect(-to_viewer, normal).y;
    // A square wave, filtered over the pixel.
    let wave = abs(fract(phase) - 0.5) - 0.25;
    let blur = max(fwidth(phase), 1e-5);
    return mix(saturate(0.5 + wave / blur), 0.5, saturate(2.0 * blur - 0.5));
}

fn ramp(value: f32) -> vec3f {
    let place = 4.0 * value + 4.0;
    var color = draw.ramp[0].rgb;
    for (var stop = 0; stop < 8; stop++) {
        color = mix(color, draw.ramp[stop + 1].rgb, saturate(place - f32(stop)));
    }
    return color;
}

// How much of the pixel is covered by lines at whole values of either coordinate.
fn line_cover(place: vec2f, width: f32) -> f32 {
    let pace = max(sqrt(dpdx(place) * dpdx(place) + dpdy(place) * dpdy(place)), vec2f(1e-9));
    let pixels = abs(place - round(place)) / pace;
    // Lines that crowd together fade, rather than blot the surface out.
    let cover = saturate(0.5 * width + 0.5 - pixels) * saturate(1.2 - 1.5 * width * pace);
    return max(cover.x, cover.y) * min(width, 1.0);
}

@fragment
fn shade(in: Fragment, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let outward = in.normal * inverseSqrt(max(dot(in.normal, in.normal), 1e-12));
    let normal = select(-outward, outward, is_front);
    let to_viewer = normalize(in.to_viewer);
    let facing = abs(dot(normal, to_viewer));

    var color: vec3f;
    if MODE == GHOST {
        let rim = (1.0 - facing) * (1.0 - facing);
        return output(mix(vec3f(0.3), draw.ink.rgb, rim), 0.16 + 0.5 * rim);
    } else if MODE == NORMALS {
        let encoded = 0.5 + 0.5 * outward;
        let bright = pow((encoded + 0.055) / 1.055, vec3f(2.4));
        color = select(bright, encoded / 12.92, encoded <= vec3f(0.04045)) * select(0.35, 1.0, is_front);
    } else if MODE == ZEBRA {
        let pale = select(in.back, vec3f(0.92), is_front) * (0.6 + 0.4 * facing);
        color = mix(vec3f(0.012), pale, stripes(normal, to_viewer));
    } else if MODE == GAUSSIAN || MODE == MEAN {
        // Only lightly shaded, so that colours can be read off the scale.
        color = ramp(in.curvature.x / in.curvature.y) * (1.0 - 0.55 * (1.0 - facing) * (1.0 - facing));
    } else {
        color = lit(select(in.back, in.front.rgb, is_front), normal, to_viewer);
    }
    color = mix(color, HIGHLIGHT * (0.5 + 0.5 * facing), in.front.a);
    if LINES {
        let cover = max(0.9 * line_cover(in.place.xy, draw.knot_width), 0.7 * line_cover(in.place.zw, draw.wire_width));
        color = mix(color, vec3f(0.012, 0.015, 0.022), cover);
    }
    return output(color, 1.0);
}
