//! The colour of a point of a surface. The twin of `shaders/render/surface.wgsl`.

use glam::{Mat3, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::raster::Depth;
use super::studio::{self, StudioView};
use crate::render::layout::{Draw, Paint};
use crate::render::renderer::{GHOST_WIDTH, Highlight};
use crate::render::scale::Scale;
use crate::scene::{Color, Mode};

/// What varies across a triangle, in the eye's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Varyings {
    pub position: Vec3,
    pub normal: Vec3,
    /// In spans, then in cells.
    pub place: Vec4,
    /// On the colour scale times its weight, and the weight.
    pub curvature: Vec2,
}

impl Varyings {
    /// The values at a share of the way to another corner.
    pub fn towards(&self, end: &Self, share: f32) -> Self {
        Self::mix([self, end, end], Vec3::new(1.0 - share, share, 0.0))
    }

    pub fn mix([a, b, c]: [&Self; 3], Vec3 { x, y, z }: Vec3) -> Self {
        Self {
            position: x * a.position + y * b.position + z * c.position,
            normal: x * a.normal + y * b.normal + z * c.normal,
            place: a.place + y * (b.place - a.place) + z * (c.place - a.place),
            curvature: x * a.curvature + y * b.curvature + z * c.curvature,
        }
    }
}

/// The colour of the spans that a slider moves, as in `instance.wgsl`.
pub(super) const HIGHLIGHT: Vec3 = Vec3::new(1.0, 0.06, 0.4);
/// The lines to a span in the net of a ghost, as in `surface.wgsl`.
const GHOST_LINES: f32 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Material {
    Surface(Mode),
    /// The part of a ghost that is in front of the surfaces, or the part behind them.
    Ghost(Depth),
}

pub(super) struct Look<'a> {
    pub draw: &'a Draw,
    pub material: Material,
    pub highlight: Option<Highlight>,
    pub studio: Option<&'a StudioView<'a>>,
    pub paint: Paint,
    /// Whether the front colour is on the side that the normal points away from.
    pub is_flipped: bool,
    pub to_model: Mat3,
}

impl Look<'_> {
    /// In a row of pixels. `per_pixel` gives the change of the place from one pixel to the next.
    pub fn shade(
        &self,
        (at, row): (&Varyings, usize),
        is_front: bool,
        per_pixel: impl FnOnce() -> Vec4,
    ) -> Vec4 {
        let (draw, outward) = (self.draw, at.normal.normalize_or(Vec3::Z));
        let normal = if is_front { outward } else { -outward };
        let shows_front = is_front != self.is_flipped;
        let to_viewer = Vec3::Z.lerp(-at.position, draw.perspective).normalize();
        let facing = normal.dot(to_viewer).abs();
        let (rim, back) = ((1.0 - facing).powi(2), Vec3::from_slice(&self.paint.back));
        let albedo = if shows_front { Vec3::from_slice(&self.paint.front) } else { back };
        let mode = match self.material {
            Material::Surface(mode) => mode,
            Material::Ghost(depth) => {
                let per_pixel = GHOST_LINES * per_pixel().xy().max(Vec2::splat(1e-9));
                let net = line_cover(
                    GHOST_LINES * at.place.xy(),
                    per_pixel,
                    0.5 * GHOST_WIDTH * draw.curve_width,
                );
                let opacity = match depth {
                    Depth::Opaque => (0.9 * net).max(0.3 * (1.0 - facing).powi(3)),
                    Depth::Hidden => {
                        if shows_front {
                            0.45 * net
                        } else {
                            0.0
                        }
                    }
                };
                return opacity * Vec3::from_slice(&draw.ink).extend(1.0);
            }
        };
        let color = match mode {
            Mode::Normals => {
                let [red, green, blue] =
                    (128.0 + 127.5 * (self.to_model * outward)).to_array().map(|it| it as u8);
                Vec3::from_slice(&Color([red, green, blue, 255]).to_linear())
                    * if is_front { 1.0 } else { 0.35 }
            }
            Mode::Zebra => match (7.0 * (-to_viewer).reflect(normal).y).rem_euclid(1.0) {
                0.25..0.75 => Vec3::splat(0.012),
                _ => (if shows_front { Vec3::splat(0.92) } else { back }) * (0.6 + 0.4 * facing),
            },
            Mode::Gaussian | Mode::Mean => {
                Vec3::from_slice(&Scale::color(at.curvature.x / at.curvature.y))
                    * (1.0 - 0.55 * rim)
            }
            Mode::Isophote => isophotes(albedo, normal.dot(draw.light).clamp(-1.0, 1.0)),
            Mode::Draft => draft_color(draw, normal) * (0.35 + 0.65 * facing),
            Mode::Shaded => match self.studio {
                Some(it) => {
                    studio::lit(it, albedo, [normal, to_viewer, draw.light], (at.position, row))
                }
                None => lit(albedo, normal, to_viewer, draw.light),
            },
        };
        let is_lit =
            self.highlight.is_some_and(|lit| lit.covers(at.place[lit.direction as usize] as usize));
        let color = if is_lit { color.lerp(HIGHLIGHT * (0.5 + 0.5 * facing), 0.55) } else { color };
        if draw.knot_width + draw.wire_width == 0.0 {
            return color.extend(1.0);
        }
        let per_pixel = per_pixel().max(Vec4::splat(1e-9));
        let knots = line_cover(at.place.xy(), per_pixel.xy(), draw.knot_width);
        let cover =
            (0.9 * knots).max(0.7 * line_cover(at.place.zw(), per_pixel.zw(), draw.wire_width));
        color.lerp(Vec3::new(0.012, 0.015, 0.022), cover).extend(1.0)
    }
}

fn lit(albedo: Vec3, normal: Vec3, to_viewer: Vec3, light: Vec3) -> Vec3 {
    let key = (normal.dot(light) + 0.15).max(0.0) / 1.15;
    let fill = normal.dot(Vec3::new(0.77, -0.15, 0.62)).max(0.0);
    let alignment = normal.dot((light + to_viewer).normalize()).max(0.0);
    let sheen = alignment / (24.0 - 23.0 * alignment);
    (albedo * (0.17 + 0.07 * normal.y + 0.78 * key + 0.2 * fill)
        + 0.22 * sheen.powi(3)
        + 0.04 * sheen)
        .min(Vec3::ONE)
}

fn isophotes(albedo: Vec3, cosine: f32) -> Vec3 {
    let is_pale = cosine.acos().to_degrees() % 10.0 < 5.0;
    (if is_pale { albedo.lerp(Vec3::ONE, 0.8) } else { 0.3 * albedo }) * (0.65 + 0.35 * cosine)
}

fn draft_color(draw: &Draw, normal: Vec3) -> Vec3 {
    let (sine, least) = (normal.dot(draw.pull.xyz()), draw.pull.w);
    Vec3::from_slice(&draw.ramp[if sine >= least { 2 } else { usize::from(sine > -least) }])
}

fn line_cover(place: Vec2, per_pixel: Vec2, width: f32) -> f32 {
    let pixels = (place - place.round()).abs() / per_pixel;
    ((0.5 * width + 0.5 - pixels).saturate() * (1.2 - 1.5 * width * per_pixel).saturate())
        .max_element()
        * width.min(1.0)
}
