//! A slider, which may mark the convex-hull range of a shape parameter.

use egui::{Color32, PointerButton, Rect, Response, Sense, Stroke, Ui, Vec2, pos2, remap, vec2};

use crate::viewer::number::rounded;
use crate::viewer::theme;

/// The ends of the marked range and zero attract the knob from this many points away.
const ATTRACTION: f32 = 2.0;
/// A slider has about this many places between its ends.
const PLACES: f64 = 100.0;

#[derive(Clone, Copy)]
pub(super) struct Track {
    /// How far the knob goes.
    pub range: [f64; 2],
    /// The values for which the shape stays in the convex hull of its points.
    pub hull: [f64; 2],
    /// Whether to mark `hull`. An axis that interpolates leaves the convex hull at any value.
    pub is_marked: bool,
}

impl Track {
    /// A track that marks nothing.
    pub fn plain(range: [f64; 2]) -> Self {
        Self { range, hull: range, is_marked: false }
    }

    pub fn step(self) -> f64 {
        (self.range[1] - self.range[0]) / PLACES
    }

    /// Also returns the value that the user has moved the knob to in this pass, if they have. The knob is
    /// hollow if the value `is_mixed`, which means that it varies along the axis.
    pub fn show(
        self,
        ui: &mut Ui,
        size: Vec2,
        value: f64,
        is_mixed: bool,
    ) -> (Response, Option<f64>) {
        // Tab goes from one number to the next, where the arrow keys do what the slider does.
        let (rect, response) = ui.allocate_exact_size(size.max(vec2(40.0, 0.0)), Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::slider(true, value, ""));
        let (knob, [low, high]) = (0.35 * size.y, self.range);
        let pixels = f64::from(rect.left() + knob)..=f64::from(rect.right() - knob);
        let x_of = |value: f64| remap(value.max(low).min(high), low..=high, pixels.clone()) as f32;

        // Taking hold of the knob changes nothing until it moves, and a press beside it brings it there.
        let pointer = response.interact_pointer_pos().filter(|pointer| {
            let is_beside = (pointer.x - x_of(value)).abs() > knob;
            let has_moved =
                if response.drag_started() { is_beside } else { response.drag_delta().x != 0.0 };
            response.dragged_by(PointerButton::Primary) && has_moved
        });
        let wanted = pointer.map(|pointer| {
            let free = rounded(remap(pointer.x.into(), pixels.clone(), low..=high), self.step());
            let mut stops = self.hull.into_iter().chain([0.0]);
            stops
                .find(|&stop| (x_of(stop) - pointer.x).abs() < ATTRACTION)
                .unwrap_or(free)
                .max(low)
                .min(high)
        });

        let (painter, middle, shown) = (ui.painter(), rect.center().y, wanted.unwrap_or(value));
        let band = |[from, to]: [f64; 2], half: f32| {
            Rect::from_x_y_ranges(x_of(from)..=x_of(to), middle - half..=middle + half)
        };
        painter.rect_filled(band(self.range, 2.0), 2.0, Color32::from_gray(0xc4));
        if self.is_marked {
            let half = (0.15 * size.y).round();
            painter.rect_filled(band(self.hull, half), half, theme::HULL);
        }
        let is_within = (self.hull[0]..=self.hull[1]).contains(&shown);
        let color = if is_within { theme::ACCENT } else { theme::WARNING };
        let radius = if response.hovered() || response.dragged() { knob } else { knob - 1.0 };
        let fill = if is_mixed { Color32::WHITE } else { color };
        painter.circle(pos2(x_of(shown), middle), radius, fill, Stroke::new(1.5, color));
        (response, wanted)
    }
}
