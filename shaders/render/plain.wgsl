// The lighting of a surface without the studio look: no point hides a light from another.

fn incoming(point: vec3f, normal: vec3f, pixel: vec2u) -> vec2f {
    return vec2f(1.0);
}

// A key light, a fill light opposite, a sky, and a soft gloss.
fn lit(albedo: vec3f, normal: vec3f, to_viewer: vec3f, point: vec3f, light: vec2f) -> vec3f {
    let key = max(dot(normal, draw.light) + 0.15, 0.0) / 1.15;
    let fill = max(dot(normal, vec3f(0.77, -0.15, 0.62)), 0.0);
    let diffuse = 0.17 + 0.07 * normal.y + 0.78 * key + 0.2 * fill;
    let alignment = max(dot(normal, normalize(draw.light + to_viewer)), 0.0);
    // Schlick's stand-in for a power: x / (n − nx + x).
    let sheen = alignment / (24.0 - 23.0 * alignment);
    let gloss = 0.22 * sheen * sheen * sheen + 0.04 * sheen;
    return min(albedo * diffuse + gloss, vec3f(1.0));
}
