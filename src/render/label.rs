//! Text on pictures.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glam::{Vec2, Vec4};
use image::RgbaImage;

use crate::scene::Color;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the embedded font is valid")
});

/// One line of text, at a height in pixels.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    text: &'a str,
    height: f32,
}

impl<'a> Label<'a> {
    pub fn new(text: &'a str, height: f32) -> Self {
        Self { text, height }
    }

    pub fn width(self) -> f32 {
        let font = FONT.as_scaled(self.height);
        self.text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
    }

    /// Made smaller, if need be, to be no wider than this.
    pub fn fitted(self, width: f32) -> Self {
        Self { height: self.height * (width / self.width()).min(1.0), ..self }
    }

    /// Draws with the middle of the text's left edge at `start`.
    pub fn draw(self, picture: &mut RgbaImage, start: Vec2, ink: Color) {
        let font = FONT.as_scaled(self.height);
        let mut pen = point(start.x, (start.y + 0.3 * self.height).round());
        for letter in self.text.chars() {
            let glyph = font.glyph_id(letter).with_scale_and_position(self.height, pen);
            pen.x += font.h_advance(glyph.id);
            let Some(outline) = FONT.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                // The font is light, and would look faint if its edges were not darkened.
                let cover = 1.0 - (1.0 - cover.min(1.0)).powi(3);
                blend(
                    picture,
                    [corner.x as i64 + i64::from(x), corner.y as i64 + i64::from(y)],
                    ink,
                    cover,
                );
            });
        }
    }
}

/// Lays a colour over a pixel, if the picture has that pixel.
pub(super) fn blend(picture: &mut RgbaImage, [x, y]: [i64; 2], color: Color, cover: f32) {
    let (Ok(x), Ok(y)) = (x.try_into(), y.try_into()) else { return };
    if let Some(pixel) = picture.get_pixel_mut_checked(x, y) {
        let [under, over] = [Color(pixel.0), color].map(|color| Vec4::from(color.to_linear()));
        pixel.0 = Color::from_linear(under.lerp(over, cover).into()).0;
    }
}
