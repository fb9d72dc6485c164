// The lighting of a surface in the studio. The twin of `src/render/software/studio.rs`.

@group(0) @binding(4) var<uniform> lighting: Lighting;
// Depths run from 1 to 2 across the unit sphere.
@group(0) @binding(5) var depth_maps: texture_2d_array<f32>;
@group(0) @binding(6) var bilinear: sampler;

// Turns by the golden angle, from one direction of a lamp to the next.
const GOLDEN_TURN = mat2x2f(-0.7373689, 0.6754903, -0.6754903, -0.7373689);

// Whether a point is in front of the four nearest texels, interpolated among them.
fn reaches(map: u32, across: vec2f, depth: f32) -> f32 {
    let side = vec2f(textureDimensions(depth_maps));
    let at = (0.5 + 0.5 * across) * side + 0.5;
    let corner = floor(at);
    let in_front = step(vec4f(depth), textureGather(0, depth_maps, bilinear, corner / side, map));
    let rows = mix(in_front.wx, in_front.zy, at.x - corner.x);
    return mix(rows.x, rows.y, at.y - corner.y);
}

// The mean cosine to a lamp's directions: of those that reach the point, and of all.
// They are computed rather than read, since reading is what a software adapter does slowly.
fn irradiance(cap: vec2f, first_map: u32, map_count: u32, to_lamp: mat4x4f, eye_point: vec3f, eye_normal: vec3f, pixel: vec2u) -> vec2f {
    let normal = normalize((to_lamp * vec4f(eye_normal, 0.0)).xyz);
    let point = (to_lamp * vec4f(eye_point, 1.0)).xyz + cap.y * normal;
    // This pixel takes every `stride`-th direction, from the `first`.
    let stride = SUPERSAMPLING * SUPERSAMPLING;
    let first = pixel.x % SUPERSAMPLING + SUPERSAMPLING * (pixel.y % SUPERSAMPLING);
    var around = vec2f(1.0, 0.0);
    var turn = GOLDEN_TURN;
    for (var skipped = 1u; skipped < stride; skipped++) {
        around = select(around, GOLDEN_TURN * around, skipped <= first);
        turn = GOLDEN_TURN * turn;
    }
    let share = 1.0 / f32(map_count);
    var sums = vec2f(0.0);
    for (var group = 0u; group < map_count; group += stride) {
        let index = group + first;
        let z = 1.0 - cap.x * share * (f32(index) + 0.5);
        let radius = sqrt(1.0 - z * z);
        let toward = vec3f(radius * around, z);
        let across = vec2f(dot(point, vec3f(z * around, -radius)), dot(point.xy, vec2f(-around.y, around.x)));
        let depth = min(1.5 - 0.5 * dot(point, toward), 2.0);
        sums += max(dot(normal, toward), 0.0) * vec2f(reaches(first_map + index, across, depth), 1.0);
        around = turn * around;
    }
    return f32(stride) * share * sums;
}

// The share of the sky that is open, and the key's light.
fn incoming(point: vec3f, normal: vec3f, pixel: vec2u) -> vec2f {
    let sky = irradiance(lighting.sky_cap, 0, SKY_MAPS, lighting.to_sky, point, normal, pixel);
    let key = irradiance(lighting.key_cap, SKY_MAPS, KEY_MAPS, lighting.to_key, point, normal, pixel);
    return vec2f(sky.x / max(sky.y, 1e-6), key.x);
}

fn lit(albedo: vec3f, normal: vec3f, to_viewer: vec3f, point: vec3f, light: vec2f) -> vec3f {
    let key = light.y;
    let up = normalize(transpose(lighting.to_sky)[2].xyz);
    let rise = 0.5 + 0.5 * dot(normal, up);
    // The maps do not hold the ground, which darkens what is near it and faces it.
    let nearness = 1.0 - saturate(((lighting.to_sky * vec4f(point, 1.0)).z - lighting.floor) / 0.35);
    let open = light.x * (1.0 - 0.8 * (1.0 - rise) * nearness * nearness);
    // Light that bounces within a hollow takes on its colour, as a geometric series.
    let ambient = (0.08 + 0.92 * open * open) / (1.0 - 0.45 * albedo * (1.0 - open));
    let fill = max(dot(normal, vec3f(0.77, -0.15, 0.62)), 0.0);
    let diffuse = ambient * (0.17 + 0.23 * rise + 0.2 * fill) + 0.68 * key;

    // A clear coat mirrors the key lamp and the sky, most of all at a glancing angle.
    let mirrored = reflect(-to_viewer, normal);
    let glance = 1.0 - saturate(dot(normal, to_viewer));
    let fresnel = 0.04 + 0.5 * glance * glance * glance * glance;
    let alignment = max(dot(mirrored, draw.light), 0.0);
    let sheen = alignment / (10.0 - 9.0 * alignment);
    let highlight = (0.1 * sheen * sheen + 0.3 * smoothstep(0.955, 0.995, alignment)) * saturate(key / max(dot(normal, draw.light), 0.1));
    let surround = (0.12 + 0.55 * smoothstep(-0.2, 0.5, dot(mirrored, up))) * open * open;
    return min(albedo * diffuse + fresnel * surround + highlight, vec3f(1.0));
}
