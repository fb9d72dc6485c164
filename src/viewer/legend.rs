//! The colour scale over the picture.

use egui::{Align2, FontId, Painter, Rect, Stroke, pos2, vec2};

use super::theme;
use crate::Color;
use crate::render::Legend;

/// The colour scale of a curvature or draft mode, in the upper right corner.
pub(super) fn legend(painter: &Painter, within: Rect, scale: Legend, background: Color) {
    const STEPS: u16 = 64;
    let bar = Rect::from_min_size(within.right_top() + vec2(-96.0, 58.0), vec2(16.0, 192.0));
    let (ink, backing) = (
        theme::color(background.ink()),
        Rect::from_min_max(bar.min - vec2(8.0, 50.0), bar.max + vec2(72.0, 14.0)),
    );
    painter.rect_filled(backing, 4.0, theme::color(background).gamma_multiply(0.85));
    for step in 0..STEPS {
        let [top, bottom] = [step, step + 1].map(|edge| f32::from(edge) / f32::from(STEPS));
        let color = theme::color(scale.color(1.0 - top - bottom));
        let [top, bottom] = [top, bottom].map(|share| egui::lerp(bar.y_range(), share));
        painter.rect_filled(Rect::from_x_y_ranges(bar.x_range(), top..=bottom), 0.0, color);
    }
    painter.rect_stroke(bar, 0.0, Stroke::new(1.0, ink), egui::StrokeKind::Outside);
    let font = FontId::proportional(13.0);
    painter.text(
        bar.min - vec2(0.0, 12.0),
        Align2::LEFT_BOTTOM,
        scale.title().replace(' ', "\n"),
        font.clone(),
        ink,
    );
    for (quarter, tick) in (0_u8..).zip(scale.ticks()) {
        let place = pos2(bar.right() + 6.0, bar.bottom() - bar.height() * f32::from(quarter) / 4.0);
        painter.text(place, Align2::LEFT_CENTER, tick, font.clone(), ink);
    }
}
