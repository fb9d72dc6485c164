//! The interface drawn on the processor, for a browser without WebGPU.

use std::collections::HashMap;

use egui::epaint::{ImageData, Primitive, Vertex};
use egui::{Color32, ColorImage, Pos2, Rect, TextureId, Vec2};

use crate::viewer::app::App;
use crate::viewer::picture::viewport::Drawn;
use crate::viewer::platform::screen::PICTURE;
use crate::viewer::theme;

#[derive(Default)]
pub(super) struct Raster {
    textures: HashMap<TextureId, ColorImage>,
}

impl Raster {
    pub fn frame(
        &mut self,
        app: &mut App,
        input: egui::RawInput,
        size: [u32; 2],
        keep: &mut dyn FnMut(&mut App),
    ) -> egui::FullOutput {
        let start = web_time::Instant::now();
        let mut output = app.frame(input, keep);
        app.picture.draw(&app.editor.document);
        if let Some(Drawn::Pixels(pixels)) = app.picture.viewport.picture.take() {
            let size = [pixels.width(), pixels.height()].map(|side| side as usize);
            self.textures.insert(PICTURE, ColorImage::from_rgba_premultiplied(size, &pixels));
            app.picture.frame_time = start.elapsed();
        }
        for (id, changes) in output.textures_delta.set.drain() {
            changes.into_iter().for_each(|change| self.update(id, change.pos, change.image));
        }
        let [red, green, blue] = [theme::PANEL.r, theme::PANEL.g, theme::PANEL.b]
            .map(|channel| (255.0 * channel).round() as u8);
        let mut canvas =
            ColorImage::filled(size.map(|side| side as usize), Color32::from_rgb(red, green, blue));
        let (scale, whole) = (
            output.pixels_per_point,
            Rect::from_min_size(Pos2::ZERO, Vec2::new(size[0] as f32, size[1] as f32)),
        );
        for part in app.context.tessellate(std::mem::take(&mut output.shapes), scale) {
            let Primitive::Mesh(mesh) = part.primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            for triangle in mesh.triangles() {
                let corners = triangle
                    .map(|index| mesh.vertices[index as usize])
                    .map(|vertex| Vertex { pos: vertex.pos * scale, ..vertex });
                fill(&mut canvas, (part.clip_rect * scale).intersect(whole), corners, texture);
            }
        }
        output.textures_delta.free.iter().for_each(|id| drop(self.textures.remove(id)));
        output.textures_delta.clear();
        super::present(canvas.as_raw(), size[0]);
        output
    }

    /// Without a place, the image replaces the whole texture.
    fn update(
        &mut self,
        id: TextureId,
        place: Option<[usize; 2]>,
        ImageData::Color(image): ImageData,
    ) {
        let Some(([left, top], texture)) = place.zip(self.textures.get_mut(&id)) else {
            return drop(self.textures.insert(id, ColorImage::clone(&image)));
        };
        for (y, row) in (top..).zip(image.pixels().chunks(image.width())) {
            let start = y * texture.width() + left;
            texture.pixels_mut()[start..][..row.len()].copy_from_slice(row);
        }
    }
}

/// Blends a triangle over the pixels whose middles are in it.
fn fill(canvas: &mut ColorImage, clip: Rect, corners: [Vertex; 3], texture: &ColorImage) {
    /// Off the exact middle, so that no pixel lies on the edge between two triangles.
    const MIDDLE: Vec2 = Vec2::new(0.5011, 0.5023);

    let ([a, b, c], cross) =
        (corners.map(|corner| corner.pos), |a: Vec2, b: Vec2| a.x * b.y - a.y * b.x);
    let (bounds, area) =
        (Rect::from_points(&[a, b, c]).expand(0.5).intersect(clip), cross(b - a, c - a));
    let colors = corners
        .map(|corner| glam::Vec4::from_array(corner.color.to_array().map(f32::from)) / 255.0);
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            let at = Pos2::new(x as f32, y as f32) + MIDDLE;
            let shares =
                [(b, c), (c, a), (a, b)].map(|(from, to)| cross(to - from, at - from) / area);
            if !shares.iter().all(|&share| share >= 0.0) {
                continue;
            }
            let uv = (0..3).fold(Vec2::ZERO, |sum, corner| {
                sum + shares[corner] * corners[corner].uv.to_vec2()
            });
            let [u, v] = [0, 1].map(|axis| {
                ((uv[axis] * texture.resolution()[axis] as f32) as usize)
                    .min(texture.resolution()[axis] - 1)
            });
            let tint: glam::Vec4 = (0..3).map(|corner| shares[corner] * colors[corner]).sum();
            let [over, under] = [texture[(u, v)], canvas[(x, y)]]
                .map(|color| glam::Vec4::from_array(color.to_array().map(f32::from)));
            let [red, green, blue, _] =
                (over * tint + under * (1.0 - over.w * tint.w / 255.0) + 0.5)
                    .to_array()
                    .map(|channel| channel as u8);
            canvas[(x, y)] = Color32::from_rgb(red, green, blue);
        }
    }
}
