//! The colour scale, in a strip of its own beside the picture.

use egui::{Align2, FontId, Painter, Rect, Stroke, pos2, vec2};

use crate::render::Legend;
use crate::viewer::{Document, theme};
use crate::{Color, Mode};

/// The strip holds the bar and a label such as `−1.25e-3`.
const WIDTH: f32 = 88.0;

/// The strip at the right of the room for the picture. It has no width unless the mode has a scale.
pub(in crate::viewer) fn strip(room: Rect, document: &Document) -> Rect {
    let mode = document.scene().display.mode;
    let has_scale =
        (mode.shows_curvature() || mode == Mode::Draft) && document.summary().has_surface();
    room.with_min_x(room.right() - if has_scale { WIDTH } else { 0.0 })
}

/// Fills the painter's clip rectangle, which is the strip.
pub(in crate::viewer) fn paint(painter: &Painter, scale: Option<Legend>, background: Color) {
    /// The bar is painted in this many bands of one colour.
    const BANDS: u16 = 64;
    /// The room above the bar, for a title of two lines.
    const HEAD: f32 = 54.0;

    let (strip, ink) = (painter.clip_rect(), theme::color(background.ink()));
    painter.rect_filled(strip, 0.0, theme::color(background));
    let Some(scale) = scale.filter(|_| strip.width() > 0.0) else { return };
    let height = (strip.height() - HEAD - 16.0).clamp(40.0, 192.0);
    let bar = Rect::from_min_size(strip.min + vec2(6.0, HEAD), vec2(16.0, height));
    for band in 0..BANDS {
        let [top, bottom] = [band, band + 1].map(|edge| f32::from(edge) / f32::from(BANDS));
        let color = theme::color(scale.color(1.0 - top - bottom));
        let [top, bottom] = [top, bottom].map(|share| egui::lerp(bar.y_range(), share));
        painter.rect_filled(Rect::from_x_y_ranges(bar.x_range(), top..=bottom), 0.0, color);
    }
    painter.rect_stroke(bar, 0.0, Stroke::new(1.0, ink), egui::StrokeKind::Outside);
    let (font, title) = (FontId::proportional(13.0), scale.title().replace(' ', "\n"));
    painter.text(bar.min - vec2(0.0, 12.0), Align2::LEFT_BOTTOM, title, font.clone(), ink);
    for (quarter, tick) in (0_u8..).zip(scale.ticks()) {
        let place = pos2(bar.right() + 6.0, bar.bottom() - bar.height() * f32::from(quarter) / 4.0);
        painter.text(place, Align2::LEFT_CENTER, tick, font.clone(), ink);
    }
}
