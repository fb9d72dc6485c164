// The studio's ground, which shows only as the shadow and the light that fall on it.

@group(0) @binding(1) var<uniform> lighting: Lighting;
// How much the shadow darkens an sRGB colour.
@group(0) @binding(2) var shadow: texture_2d<f32>;
@group(0) @binding(3) var bilinear: sampler;

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) place: vec2f,
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let place = 2.0 * vec2f(vec2u(index % 2, index / 2)) - 1.0;
    return Fragment(draw.projection * (lighting.from_ground * vec4f(place, 0.0, 1.0)), place);
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    // It fades at the picture's edges, so that a page or the next cell of a sheet shows no seam.
    let on_screen = (in.clip.xy / draw.viewport - 0.5) * vec2f(2.0, -2.0);
    let in_whole = on_screen * lighting.to_whole.xy + lighting.to_whole.zw;
    let inside = smoothstep(vec2f(0.0), vec2f(0.25), 1.0 - abs(in_whole));
    let fade = inside.x * inside.y;
    let kept = 1.0 - fade * textureSampleLevel(shadow, bilinear, 0.5 + 0.5 * in.place, 0.0).r;
    let pool = saturate(1.0 - dot(in.place, in.place));
    let vignette = (1.0 - in_whole.x * in_whole.x) * (1.0 - in_whole.y * in_whole.y);
    let glow = vignette * vignette * pool * pool * lighting.glow;
    // Linear light is about the square of sRGB. Others will blend a transparent picture in sRGB.
    let through = select(kept * kept, kept, ENCODE_SRGB || lighting.background.a == 0.0);
    let added = select(glow, sqrt(lighting.background.rgb + glow) - sqrt(lighting.background.rgb), ENCODE_SRGB);
    return vec4f(through * added, 1.0 - through);
}
