//! Triangles and strokes into pixels, with a depth buffer.

use glam::{DVec2, Mat3, Vec2, Vec3, Vec4, Vec4Swizzles};
use image::{Rgba, RgbaImage};

use super::shade::{Look, Material, Varyings};
use super::studio::ground_color;
use crate::render::layout::{Draw, Lighting, Stroke};
use crate::render::studio::Ground;
use crate::scene::{Color, Mode};

/// The samples across one pixel of a finished picture.
const SHADED_RUN: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Opaque,
    /// Faintly, and only where something is in front.
    Hidden,
}

pub(super) struct Raster<'a> {
    draw: &'a Draw,
    width: usize,
    /// In linear light, with the alpha multiplied in.
    colors: Vec<Vec4>,
    depths: Vec<f32>,
    background: Color,
}

impl<'a> Raster<'a> {
    pub fn new(draw: &'a Draw, background: Color) -> Self {
        let [width, height] = draw.viewport.to_array().map(|side| side as usize);
        Self {
            draw,
            width,
            colors: vec![background.to_linear().into(); width * height],
            depths: vec![1.0; width * height],
            background,
        }
    }

    /// In f64, where neighbouring triangles agree exactly on which of them has a pixel.
    fn on_screen(&self, clip: Vec4) -> DVec2 {
        ((clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * self.draw.viewport).as_dvec2()
    }

    /// The index and the middle of each pixel in a box.
    fn pixels(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = (usize, DVec2)> + use<> {
        let [low, high] = [low, high].map(|corner| {
            corner.round().max(DVec2::ZERO).min(self.draw.viewport.as_dvec2()).as_usizevec2()
        });
        let width = self.width;
        (low.y..high.y).flat_map(move |y| {
            (low.x..high.x).map(move |x| (y * width + x, DVec2::new(x as f64, y as f64) + 0.5))
        })
    }

    /// Those in each row that a triangle may cover. A long, thin one fills little of its box.
    fn pixels_under(
        &self,
        corners @ [a, b, c]: [DVec2; 3],
    ) -> impl Iterator<Item = (usize, DVec2)> + use<> {
        const ROUNDING: f64 = 1e-3;

        let (size, width) = (self.draw.viewport.as_dvec2(), self.width);
        let within = |low: f64, high: f64, end: f64| {
            (low + 0.5 - ROUNDING) as usize..(high + 0.5 + ROUNDING).min(end) as usize
        };
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let rows =
            if high.x < 0.0 || low.x > size.x { 0..0 } else { within(low.y, high.y, size.y) };
        rows.flat_map(move |row| {
            let y = (row as f64 + 0.5).clamp(low.y, high.y);
            let sides = (0..3).map(|it| [corners[it], corners[(it + 1) % 3]]);
            let crossings = sides.filter(|[p, q]| p.y != q.y && (p.y - y) * (q.y - y) <= 0.0);
            let xs = crossings.map(|[p, q]| p.x + (y - p.y) / (q.y - p.y) * (q.x - p.x));
            let (left, right) =
                xs.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            within(left, right, size.x)
                .map(move |x| (row * width + x, DVec2::new(x as f64, row as f64) + 0.5))
        })
    }

    fn blend(&mut self, pixel: usize, color: Vec4) {
        self.colors[pixel] = color + (1.0 - color.w) * self.colors[pixel];
    }

    /// Lays the studio's ground over the background.
    pub fn ground(&mut self, ground: &Ground, lighting: &Lighting) {
        let to_clip = self.draw.projection * lighting.from_ground;
        let [x, y, origin] = [0, 1, 3].map(|column| to_clip.col(column).xyw());
        let (to_ground, viewport) = (Mat3::from_cols(x, y, origin).inverse(), self.draw.viewport);
        for (row, colors) in self.colors.chunks_mut(self.width).enumerate() {
            for (rank, run) in colors.chunks_mut(SHADED_RUN).enumerate() {
                let at = Vec2::new((rank as f32 + 0.5) * SHADED_RUN as f32, row as f32 + 0.5);
                let on_screen = (at / viewport - 0.5) * Vec2::new(2.0, -2.0);
                let hit = to_ground * on_screen.extend(1.0);
                // Above the horizon, the ray meets the ground behind the eye, and z is negative.
                if hit.truncate().abs().max_element() < hit.z {
                    let color = ground_color(ground, lighting, hit.truncate() / hit.z, on_screen);
                    run.fill(color + (1.0 - color.w) * run[0]);
                }
            }
        }
    }

    /// Draws the part of a triangle that lies beyond the near plane.
    pub fn triangle(&mut self, corners: [&Varyings; 3], look: &Look<'_>) {
        let clips = corners.map(|corner| self.draw.projection * corner.position.extend(1.0));
        let is_kept = clips.map(|clip| clip.z >= 0.0);
        if is_kept == [true; 3] {
            return self.fill(corners, clips, look);
        }
        // Cutting off one corner leaves four, and cutting off two leaves three.
        let mut polygon = Vec::new();
        for [start, end] in [[0, 1], [1, 2], [2, 0]] {
            if is_kept[start] {
                polygon.push(*corners[start]);
            }
            if is_kept[start] != is_kept[end] {
                // Both triangles of a side measure from its kept end, so they find the same point.
                let [kept, lost] = if is_kept[start] { [start, end] } else { [end, start] };
                let share = clips[kept].z / (clips[kept].z - clips[lost].z);
                polygon.push(corners[kept].towards(corners[lost], share));
            }
        }
        for last in 2..polygon.len() {
            let corners = [0, last - 1, last].map(|index| &polygon[index]);
            let clips = corners.map(|corner| self.draw.projection * corner.position.extend(1.0));
            self.fill(corners, clips, look);
        }
    }

    /// Draws a triangle that is wholly in front of the eye. `clips` are its projected corners.
    fn fill(&mut self, corners: [&Varyings; 3], clips: [Vec4; 3], look: &Look<'_>) {
        let [a, b, c] = clips.map(|clip| self.on_screen(clip));
        let area = (b - a).perp_dot(c - a);
        if area == 0.0 {
            return;
        }
        let shares_at = |at: DVec2| {
            ([(b, c), (c, a), (a, b)]
                .map(|(from, to)| ((from - at).perp_dot(to - at) / area) as f32))
            .into()
        };
        let (depths, reciprocals) =
            (Vec3::from(clips.map(|it| it.z / it.w)), Vec3::from(clips.map(|it| it.w.recip())));
        let varyings =
            |shares: Vec3| Varyings::mix(corners, shares * reciprocals / shares.dot(reciprocals));
        // Lit colours change so slowly that neighbouring samples can share one.
        let has_lines = self.draw.knot_width + self.draw.wire_width > 0.0;
        let run = if look.material == Material::Surface(Mode::Shaded) && !has_lines {
            SHADED_RUN
        } else {
            1
        };
        let (is_ghost, mut shaded) = (matches!(look.material, Material::Ghost(_)), None);
        let must_be_hidden = look.material == Material::Ghost(Depth::Hidden);
        for (pixel, at) in self.pixels_under([a, b, c]) {
            let shares: Vec3 = shares_at(at);
            // A ghost that coincides with its surface must not flicker through it.
            let depth = shares.dot(depths) + if is_ghost { 1e-4 } else { 0.0 };
            if shares.min_element() < 0.0 || (depth > self.depths[pixel]) != must_be_hidden {
                continue;
            }
            let section = self.draw.section;
            if section != Vec4::ZERO && section.dot(varyings(shares).position.extend(1.0)) > 0.0 {
                continue;
            }
            let shade = || {
                let here = varyings(shares);
                let per_pixel = || {
                    [DVec2::X, DVec2::Y]
                        .map(|step| (varyings(shares_at(at + step)).place - here.place).powf(2.0))
                };
                look.shade((&here, at.y as usize), area < 0.0, || {
                    per_pixel().iter().sum::<Vec4>().powf(0.5)
                })
            };
            shaded.take_if(|(known, _)| *known != pixel / run);
            self.blend(pixel, shaded.get_or_insert_with(|| (pixel / run, shade())).1);
            if !is_ghost {
                self.depths[pixel] = depth;
            }
        }
    }

    /// A line with round ends, lifted towards the eye as in `stroke.wgsl`.
    pub fn stroke(&mut self, stroke: &Stroke, depth: Depth) {
        let lift = 3.0 * stroke.width / (self.draw.projection.y_axis.y * self.draw.viewport.y);
        let lifted = |point: Vec3| {
            self.draw.projection
                * (point + lift * Vec3::Z.lerp(-point, self.draw.perspective)).extend(1.0)
        };
        let beyond = [stroke.start, stroke.end].map(|it| self.draw.section.dot(it.extend(1.0)));
        let on_section = stroke.start.lerp(stroke.end, beyond[0] / (beyond[0] - beyond[1]));
        let [start, end] = [(stroke.start, beyond[0]), (stroke.end, beyond[1])]
            .map(|(it, beyond)| lifted(if beyond > 0.0 { on_section } else { it }));
        if beyond[0].min(beyond[1]) > 0.0 || start.z.max(end.z) <= 0.0 {
            return;
        }
        let clips = [start, end]
            .map(|it| if it.z < 0.0 { start.lerp(end, start.z / (start.z - end.z)) } else { it });
        let ([a, b], [near, far]) =
            (clips.map(|it| self.on_screen(it)), clips.map(|it| it.z / it.w));
        let radius = f64::from(stroke.width) / 2.0;
        for (pixel, at) in self.pixels(a.min(b) - radius, a.max(b) + radius) {
            let share = ((at - a).dot(b - a) / a.distance_squared(b).max(1e-12)).clamp(0.0, 1.0);
            if at.distance_squared(a.lerp(b, share)) > radius * radius {
                continue;
            }
            let own = near + (far - near) * share as f32;
            match (depth, own <= self.depths[pixel]) {
                (Depth::Opaque, true) => {
                    (self.colors[pixel], self.depths[pixel]) = (stroke.color.into(), own);
                }
                (Depth::Hidden, false) => self.blend(pixel, 0.22 * Vec4::from(stroke.color)),
                _ => {}
            }
        }
    }

    pub fn finish(self) -> RgbaImage {
        // Encoding is slow, and most pixels are like the one before.
        let mut last = (Vec4::from(self.background.to_linear()), Rgba(self.background.0));
        let blank = last;
        RgbaImage::from_fn(self.width as u32, (self.colors.len() / self.width) as u32, |x, y| {
            last = match self.colors[y as usize * self.width + x as usize] {
                color if color == last.0 => last,
                color if color == blank.0 => blank,
                color => {
                    let Color([red, green, blue, _]) = Color::from_linear(color.with_w(1.0).into());
                    (color, Rgba([red, green, blue, (255.0 * color.w).round() as u8]))
                }
            };
            last.1
        })
    }
}
