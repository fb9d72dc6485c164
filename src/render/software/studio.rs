//! The studio's colours. The twin of `studio.wgsl` and `ground.wgsl`, which explain them.

use glam::{FloatExt, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::render::layout::Lighting;
use crate::render::studio::{Ground, Studio, smoothstep};

/// A studio as one piece of a picture sees it.
pub(super) struct StudioView<'a> {
    pub studio: &'a Studio,
    pub lighting: Lighting,
    pub supersampling: usize,
}

pub(super) fn lit(
    &StudioView { studio, ref lighting, supersampling: stride }: &StudioView<'_>,
    albedo: Vec3,
    [normal, to_viewer, light]: [Vec3; 3],
    (point, row): (Vec3, usize),
) -> Vec3 {
    // The samples in one row of a pixel are shaded as one, so the rows share out the directions.
    let lamps = [(&studio.sky, &lighting.to_sky), (&studio.key, &lighting.to_key)];
    let [sky, key] = lamps.map(|(lamp, to_lamp)| {
        lamp.irradiance(
            to_lamp.transform_point3(point),
            to_lamp.transform_vector3(normal).normalize(),
            [row % stride, stride],
        )
    });
    let up = lighting.to_sky.row(2).xyz().normalize();
    let rise = 0.5 + 0.5 * normal.dot(up);
    let nearness =
        1.0 - ((lighting.to_sky.transform_point3(point).z - lighting.floor) / 0.35).saturate();
    let open = sky.x / sky.y.max(1e-6) * (1.0 - 0.8 * (1.0 - rise) * nearness * nearness);
    let ambient = (0.08 + 0.92 * open * open) / (1.0 - 0.45 * albedo * (1.0 - open));
    let fill = normal.dot(Vec3::new(0.77, -0.15, 0.62)).max(0.0);
    let diffuse = ambient * (0.17 + 0.23 * rise + 0.2 * fill) + 0.68 * key.x;

    let mirrored = (-to_viewer).reflect(normal);
    let fresnel = 0.04 + 0.5 * (1.0 - normal.dot(to_viewer).saturate()).powi(4);
    let alignment = mirrored.dot(light).max(0.0);
    let sheen = alignment / (10.0 - 9.0 * alignment);
    let highlight = (0.1 * sheen * sheen + 0.3 * smoothstep(0.955, 0.995, alignment))
        * (key.x / normal.dot(light).max(0.1)).saturate();
    let surround = (0.12 + 0.55 * smoothstep(-0.2, 0.5, mirrored.dot(up))) * open * open;
    (albedo * diffuse + fresnel * surround + highlight).min(Vec3::ONE)
}

/// With its alpha multiplied in. `place` is on the ground's square, and `on_screen` is in
/// normalised device coordinates.
pub(super) fn ground_color(
    ground: &Ground,
    lighting: &Lighting,
    place: Vec2,
    on_screen: Vec2,
) -> Vec4 {
    let in_whole = on_screen * lighting.to_whole.xy() + lighting.to_whole.zw();
    let fade = in_whole.map(|it| smoothstep(0.0, 0.25, 1.0 - it.abs())).element_product();
    let kept = 1.0 - fade * ground.shadow_at(place);
    let vignette = (1.0 - in_whole * in_whole).element_product();
    let glow =
        vignette * vignette * (1.0 - place.length_squared()).saturate().powi(2) * lighting.glow;
    let through = if lighting.background.w == 0.0 { kept } else { kept * kept };
    (through * glow).extend(1.0 - through)
}
