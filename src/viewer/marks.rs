//! What is drawn over the picture: handles, the readout, the colour scale and errors.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Ui, pos2, vec2};
use glam::DVec3;

use super::app::App;
use super::lens::{Lens, rounded};
use super::pointer::Spot;
use super::theme::{self, short};
use crate::render::Scale;
use crate::{Color, Shape};

impl App {
    pub fn paint_marks(&self, ui: &Ui, lens: &Lens) {
        let painter = &ui.painter_at(lens.rect);
        let ink = theme::color(self.document.scene().display.background.ink());
        compass(painter, lens);
        if let Some(scale) = self.viewport.scale {
            legend(painter, lens.rect, scale, self.document.scene().display.background);
        }
        self.paint_handles(painter, lens, ink);

        if let Some(spot) = self.hover.spot
            && let Some(center) = lens.project(spot.position)
        {
            painter.circle(center, 3.5, Color32::WHITE, Stroke::new(1.5, theme::INK));
            let corner = lens.rect.right_bottom() - vec2(14.0, 14.0);
            card(painter, corner, Align2::RIGHT_BOTTOM, self.readout(spot), theme::INK);
        }
        let kept = |error| format!("{error}\n\nThe last good model is shown.");
        if let Some(error) = self.draw_error.clone().or(self.file_error.as_ref().map(kept)) {
            card(painter, lens.rect.min + vec2(14.0, 14.0), Align2::LEFT_TOP, error, theme::ERROR);
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            card(
                painter,
                lens.rect.center(),
                Align2::CENTER_CENTER,
                "Drop to open".into(),
                theme::ACCENT,
            );
        }
    }

    fn paint_handles(&self, painter: &Painter, lens: &Lens, ink: Color32) {
        if let Some(center) =
            self.hover.handle.and_then(|it| lens.project(it.position(&self.document)))
        {
            painter.circle_stroke(center, 7.0, Stroke::new(2.0, theme::SELECTED));
        }
        let selected = self.handles.selected.filter(|_| self.document.scene().display.net);
        let Some(position) = selected.map(|handle| handle.position(&self.document)) else { return };
        let Some(center) = lens.project(position) else { return };
        if let Some(axis) = self.handles.lock
            && let Some(ahead) =
                lens.project(position + 20.0 * lens.scale_at(position) * DVec3::AXES[axis])
        {
            let far = (ahead - center).normalized() * lens.rect.size().length();
            painter.line_segment([center - far, center + far], Stroke::new(1.0, theme::AXES[axis]));
        }
        painter.circle(center, 5.5, theme::SELECTED, Stroke::new(1.0, ink));
    }

    fn readout(&self, Spot { object, parameters, position }: Spot) -> String {
        let scene = self.document.scene();
        let (object, size) = (&scene.objects[object], scene.bounds().diagonal());
        let [x, y, z] = position.to_array().map(|coordinate| rounded(coordinate, 1e-4 * size));
        let u = object.shape.u().nearest(parameters.x);
        // Curvature far below the model's own is only rounding.
        let bend = |value: Option<f64>, power| match value {
            Some(value) if value.abs() * size.powi(power) < 1e-9 => "0".into(),
            other => other.map_or("none here".into(), short),
        };
        let [at, curvature] = match &object.shape {
            Shape::Curve(curve) => [
                format!("u          {}", short(parameters.x)),
                format!("curvature  {}", bend(curve.at(u).curvature, 1)),
            ],
            Shape::Surface(surface) => {
                let found = surface.at(u, surface.v().nearest(parameters.y)).curvature;
                let [gaussian, mean] =
                    [bend(found.map(|it| it.gaussian), 2), bend(found.map(|it| it.mean), 1)];
                [
                    format!("u, v       {}, {}", short(parameters.x), short(parameters.y)),
                    format!("Gaussian   {gaussian}\nmean       {mean}"),
                ]
            }
        };
        format!("{}\n{at}\nx, y, z    {x}, {y}, {z}\n{curvature}", object.name)
    }
}

fn card(painter: &Painter, place: Pos2, anchor: Align2, text: String, color: Color32) {
    let galley =
        painter.layout(text, FontId::monospace(12.0), color, painter.clip_rect().width() - 28.0);
    let rect = anchor.anchor_size(place, galley.size());
    let (fill, edge) =
        (Color32::from_white_alpha(235), Stroke::new(1.0, color.gamma_multiply(0.35)));
    painter.rect(rect.expand(7.0), 4.0, fill, edge, egui::StrokeKind::Inside);
    painter.galley(rect.min, galley, color);
}

/// The directions of x, y and z, in the lower left corner.
fn compass(painter: &Painter, lens: &Lens) {
    let (center, to_view) =
        (lens.rect.left_bottom() + vec2(44.0, -44.0), lens.viewpoint.axes().transpose());
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let seen = to_view.col(axis).as_vec3();
        let (arm, color) = (vec2(seen.x, -seen.y), theme::AXES[axis]);
        if arm.length() > 0.1 {
            painter.line_segment([center, center + 24.0 * arm], Stroke::new(2.0, color));
            let beyond = center + 24.0 * arm + 9.0 * arm.normalized();
            painter.text(beyond, Align2::CENTER_CENTER, name, FontId::monospace(12.0), color);
        }
    }
}

fn legend(painter: &Painter, within: Rect, scale: Scale, background: Color) {
    const STEPS: u16 = 64;
    let bar = Rect::from_min_size(within.right_top() + vec2(-96.0, 58.0), vec2(16.0, 192.0));
    let (ink, backing) = (
        theme::color(background.ink()),
        Rect::from_min_max(bar.min - vec2(8.0, 50.0), bar.max + vec2(72.0, 14.0)),
    );
    painter.rect_filled(backing, 4.0, theme::color(background).gamma_multiply(0.85));
    for step in 0..STEPS {
        let [top, bottom] = [step, step + 1].map(|edge| f32::from(edge) / f32::from(STEPS));
        let color = theme::color(Color::from_linear(Scale::color(1.0 - top - bottom)));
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
