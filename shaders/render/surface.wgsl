// Shades the vertices that the compute passes wrote.

// Any buffer, unless the mode shows curvature.
@group(0) @binding(3) var<storage, read> details: array<Detail>;

const SHADED = 0;
const NORMALS = 1;
const ZEBRA = 2;
const GAUSSIAN = 3;
const MEAN = 4;
const ISOPHOTE = 5;
const DRAFT = 6;
const GHOST = 7;
const HIDDEN_GHOST = 8;

// A ghost is a net with this many lines to a span, which reads as a surface where a tint would read as a stain.
const GHOST_LINES = 3.0;

struct Fragment {
    @builtin(position) clip: vec4f,
    // At the centroid, so that a sliver does not extrapolate them beyond its edges.
    @location(0) @interpolate(perspective, centroid) normal: vec3f,
    // In the eye's coordinates.
    @location(1) point: vec3f,
    // The place in spans, then in cells.
    @location(2) place: vec4f,
    // The curvature times its weight, and the weight. Where it has no value the weight is
    // zero, and the neighbours fill in. With `VERTEX_SHADOWS`, the incoming light instead.
    @location(3) @interpolate(perspective, centroid) sampled: vec2f,
    // With the flags of its instance.
    @location(4) @interpolate(flat, either) front: vec4f,
    // With −1 if the face is mirrored, which swaps the windings of its sides.
    @location(5) @interpolate(flat, either) back: vec4f,
    // How far it is beyond the section.
    @location(6) beyond: f32,
}

// A `Vertex` and its `Tag`.
struct Attributes {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) in_spans: vec2f,
    @location(3) in_cells: vec2u,
    @location(4) tile: u32,
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) number: u32, in: Attributes) -> Fragment {
    let instance = instance_of(in.tile, number);
    let point = vec4f(in.position, 1.0) * instance.to_eye;
    // Normals go by the matrix of cofactors. Its scale may be very large or very small, and drops out.
    let sizes = max(abs(instance.to_eye[0].xyz), max(abs(instance.to_eye[1].xyz), abs(instance.to_eye[2].xyz)));
    let size = max(max(sizes.x, sizes.y), max(sizes.z, 1e-30));
    let x = instance.to_eye[0].xyz / size;
    let y = instance.to_eye[1].xyz / size;
    let z = instance.to_eye[2].xyz / size;
    // A mirror keeps the outside outside. Only the normals mode shows that it turns Sᵤ × Sᵥ over.
    let handedness = select(1.0, -1.0, dot(x, cross(y, z)) < 0.0 && MODE != NORMALS);
    let normal = handedness * in.normal * mat3x3f(cross(y, z), cross(z, x), cross(x, y));

    var out: Fragment;
    out.clip = draw.projection * vec4f(point, 1.0);
    out.normal = normalize(select(normal, draw.normals_to_model * normal, MODE == NORMALS));
    out.point = point;
    out.place = vec4f(in.in_spans, vec2f(in.in_cells) / 16.0);
    out.beyond = dot(draw.section, vec4f(point, 1.0));
    out.front = vec4f(instance.front, f32(instance.flags));
    out.back = vec4f(instance.back, handedness);
    if MODE == GAUSSIAN || MODE == MEAN {
        let value = select(details[index].gaussian, details[index].mean, MODE == MEAN);
        // Clamped, so that a spike colours only its own cells.
        let scaled = clamp(value * instance.curvature_factor, -1.5, 1.5);
        out.sampled = select(vec2f(0.0, 1e-4), vec2f(scaled, 1.0), value < UNDEFINED);
    }
    if VERTEX_SHADOWS {
        let is_front = dot(out.normal, mix(vec3f(0.0, 0.0, 1.0), -point, draw.perspective)) > 0.0;
        out.sampled = incoming(point, select(-out.normal, out.normal, is_front), vec2u());
    }
    return out;
}

// 1 within a quarter of a whole number and 0 elsewhere, filtered over the pixel.
fn square_wave(phase: f32) -> f32 {
    let wave = abs(fract(phase) - 0.5) - 0.25;
    let blur = max(fwidth(phase), 1e-5);
    return mix(saturate(0.5 + wave / blur), 0.5, saturate(2.0 * blur - 0.5));
}

// Pale for the first 5° from the light, then dark and pale in turn. Both dim away from the light,
// which shows the way that the angle grows.
fn isophotes(albedo: vec3f, normal: vec3f) -> vec3f {
    let cosine = clamp(dot(normal, draw.light), -1.0, 1.0);
    let is_pale = square_wave(degrees(acos(cosine)) / 10.0 - 0.25);
    return mix(0.3 * albedo, mix(albedo, vec3f(1.0), 0.8), is_pale) * (0.65 + 0.35 * cosine);
}

fn draft_color(normal: vec3f) -> vec3f {
    let sine = dot(normal, draw.pull.xyz);
    let other = select(draw.ramp[1].rgb, draw.ramp[0].rgb, sine <= -draw.pull.w);
    return select(other, draw.ramp[2].rgb, sine >= draw.pull.w);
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
    let per_pixel = max(sqrt(dpdx(place) * dpdx(place) + dpdy(place) * dpdy(place)), vec2f(1e-9));
    let pixels = abs(place - round(place)) / per_pixel;
    // Lines that crowd together fade, rather than blot the surface out.
    let cover = saturate(0.5 * width + 0.5 - pixels) * saturate(1.2 - 1.5 * width * per_pixel);
    return max(cover.x, cover.y) * min(width, 1.0);
}

@fragment
fn shade(in: Fragment, @builtin(front_facing) is_counter_clockwise: bool) -> @location(0) vec4f {
    let is_front = is_counter_clockwise == (in.back.w > 0.0);
    let flags = u32(in.front.a);
    let shows_front = is_front != ((flags & IS_FLIPPED) != 0);
    let outward = in.normal * inverseSqrt(max(dot(in.normal, in.normal), 1e-12));
    let normal = select(-outward, outward, is_front);
    let to_viewer = normalize(mix(vec3f(0.0, 0.0, 1.0), -in.point, draw.perspective));
    let facing = abs(dot(normal, to_viewer));

    // A shader that may discard is slower, so only a picture with a section has this.
    if SECTION && in.beyond > 0.0 {
        discard;
    }

    let albedo = select(in.back.rgb, in.front.rgb, shows_front);
    var color: vec3f;
    if MODE == GHOST || MODE == HIDDEN_GHOST {
        let net = line_cover(GHOST_LINES * in.place.xy, 0.5 * draw.curve_width);
        let rim = (1.0 - facing) * (1.0 - facing) * (1.0 - facing);
        // Only the near side shows through the surface, or the two nets would tangle.
        let hidden = select(0.0, 0.45 * net, shows_front);
        return output(draw.ink.rgb, select(hidden, max(0.9 * net, 0.3 * rim), MODE == GHOST));
    } else if MODE == NORMALS {
        let encoded = 0.5 + 0.5 * outward;
        let bright = pow((encoded + 0.055) / 1.055, vec3f(2.4));
        color = select(bright, encoded / 12.92, encoded <= vec3f(0.04045)) * select(0.35, 1.0, is_front);
    } else if MODE == ZEBRA {
        let pale = select(in.back.rgb, vec3f(0.92), shows_front) * (0.6 + 0.4 * facing);
        color = mix(vec3f(0.012), pale, square_wave(7.0 * reflect(-to_viewer, normal).y));
    } else if MODE == GAUSSIAN || MODE == MEAN {
        // Only lightly shaded, so that colours can be read off the scale.
        color = ramp(in.sampled.x / in.sampled.y) * (1.0 - 0.55 * (1.0 - facing) * (1.0 - facing));
    } else if MODE == ISOPHOTE {
        color = isophotes(albedo, normal);
    } else if MODE == DRAFT {
        color = draft_color(normal) * (0.35 + 0.65 * facing);
    } else if VERTEX_SHADOWS {
        color = lit(albedo, normal, to_viewer, in.point, in.sampled);
    } else {
        color = lit(albedo, normal, to_viewer, in.point, incoming(in.point, normal, vec2u(in.clip.xy)));
    }
    let is_lit = is_highlighted(u32(select(in.place.x, in.place.y, draw.highlight.x == 1)));
    color = mix(color, HIGHLIGHT * (0.5 + 0.5 * facing), select(0.0, 0.55, is_lit && (flags & HAS_HIGHLIGHT) != 0));
    if LINES {
        let cover = max(0.9 * line_cover(in.place.xy, draw.knot_width), 0.7 * line_cover(in.place.zw, draw.wire_width));
        color = mix(color, vec3f(0.012, 0.015, 0.022), cover);
    }
    return output(color, 1.0);
}
