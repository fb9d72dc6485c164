// The lighting of a surface in the studio. The twin of `src/render/software/studio.rs`.

@group(0) @binding(4) var<uniform> lighting: Lighting;
@group(0) @binding(5) var depth_maps: texture_depth_2d_array;
@group(0) @binding(6) var is_in_front: sampler_comparison;

// Turns by the golden angle, from one direction of a lamp to the next.
const GOLDEN_TURN = mat2x2f(-0.7373689, 0.6754903, -0.6754903, -0.7373689);

// The mean cosine to a lamp's directions: of those that reach the point, and of all.
// They are computed rather than read, since reading is what a software adapter does slowly.
fn irradiance(cap: Cap, to_lamp: mat4x4f, eye_point: vec3f, eye_normal: vec3f, pixel: vec2u) -> vec2f {
    let normal = normalize((to_lamp * vec4f(eye_normal, 0.0)).xyz);
    let point = (to_lamp * vec4f(eye_point, 1.0)).xyz + cap.offset * normal;
    // This pixel takes every `stride`-th direction, from the `first`.
    let side = lighting.supersampling;
    let stride = side * side;
    let first = pixel.x % side + side * (pixel.y % side);
    var around = vec2f(1.0, 0.0);
    var turn = GOLDEN_TURN;
    for (var skipped = 1u; skipped < stride; skipped++) {
        around = select(around, GOLDEN_TURN * around, skipped <= first);
        turn = GOLDEN_TURN * turn;
    }
    let share = 1.0 / f32(cap.map_count);
    var sums = vec2f(0.0);
    for (var group = 0u; group < cap.map_count; group += stride) {
        let index = group + first;
        let z = 1.0 - cap.height * share * (f32(index) + 0.5);
        let radius = sqrt(1.0 - z * z);
        let toward = vec3f(radius * around, z);
        let across = vec2f(dot(point, vec3f(z * around, -radius)), dot(point.xy, vec2f(-around.y, around.x)));
        let depth = 0.5 - 0.5 * dot(point, toward);
        let reaches = textureSampleCompareLevel(depth_maps, is_in_front, 0.5 + 0.5 * across, cap.first_map + index, depth);
        sums += max(dot(normal, toward), 0.0) * vec2f(reaches, 1.0);
        around = turn * around;
    }
    return f32(stride) * share * sums;
}

fn lit(albedo: vec3f, normal: vec3f, to_viewer: vec3f, point: vec3f, pixel: vec2u) -> vec3f {
    let sky = irradiance(lighting.sky, lighting.to_sky, point, normal, pixel);
    let key = irradiance(lighting.key, lighting.to_key, point, normal, pixel);
    let up = normalize(transpose(lighting.to_sky)[2].xyz);
    let rise = 0.5 + 0.5 * dot(normal, up);
    // The maps do not hold the ground, which darkens what is near it and faces it.
    let nearness = 1.0 - saturate(((lighting.to_sky * vec4f(point, 1.0)).z - lighting.floor) / 0.35);
    let open = sky.x / max(sky.y, 1e-6) * (1.0 - 0.8 * (1.0 - rise) * nearness * nearness);
    // Light that bounces within a hollow takes on its colour, as a geometric series.
    let ambient = (0.08 + 0.92 * open * open) / (1.0 - 0.45 * albedo * (1.0 - open));
    let fill = max(dot(normal, vec3f(0.77, -0.15, 0.62)), 0.0);
    let diffuse = ambient * (0.17 + 0.23 * rise + 0.2 * fill) + 0.68 * key.x;

    // A clear coat mirrors the key lamp and the sky, most of all at a glancing angle.
    let mirrored = reflect(-to_viewer, normal);
    let glance = 1.0 - saturate(dot(normal, to_viewer));
    let fresnel = 0.04 + 0.5 * glance * glance * glance * glance;
    let alignment = max(dot(mirrored, draw.light), 0.0);
    let sheen = alignment / (10.0 - 9.0 * alignment);
    let highlight = (0.1 * sheen * sheen + 0.3 * smoothstep(0.955, 0.995, alignment)) * key.x / max(key.y, 1e-3);
    let surround = (0.12 + 0.55 * smoothstep(-0.2, 0.5, dot(mirrored, up))) * open * open;
    return min(albedo * diffuse + fresnel * surround + highlight, vec3f(1.0));
}
