//! A live plot of an axis's basis functions, with knots to drag.

use egui::{Align2, Color32, CursorIcon, FontId, Rect, Sense, Stroke, Ui, pos2, remap, vec2};

use crate::analysis::basis_graphs;
use crate::viewer::document::editor::Editor;
use crate::viewer::number::rounded;
use crate::viewer::number::short;
use crate::viewer::theme;
use crate::{Axis, Color, Direction};

/// More spans than this would be a blur, so only the first are shown.
const MOST_SPANS: usize = 48;

/// A knot that is dragged this near to the mark of its neighbour, in points, lands on it.
const MARK_RADIUS: f32 = 6.5;

/// Where the plot is on the screen, and the values of u at its left and right.
struct PlotArea {
    rect: Rect,
    domain: [f64; 2],
}

impl PlotArea {
    fn x(&self, u: f64) -> f32 {
        let share = (u - self.domain[0]) / (self.domain[1] - self.domain[0]);
        egui::lerp(self.rect.x_range(), share as f32)
    }

    fn u(&self, x: f32) -> f64 {
        let (share, length) =
            ((x - self.rect.left()) / self.rect.width(), self.domain[1] - self.domain[0]);
        rounded(self.domain[0] + length * f64::from(share), 1e-3 * length)
    }
}

pub(super) fn basis_plot(ui: &mut Ui, editor: &mut Editor, direction: Direction, axis: &Axis) {
    let (frame, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 112.0), Sense::hover());
    response.on_hover_text("Each curve shows how strongly one control point pulls the shape, from one end to the other");
    let graphs = basis_graphs(axis, None, 160, MOST_SPANS);
    let samples = graphs.iter().flat_map(|graph| &graph.samples);
    let [low, high] = samples
        .clone()
        .fold([0.0, 1.0_f64], |[low, high], sample| [sample.y.min(low), sample.y.max(high)]);
    let domain = [axis.domain()[0], samples.map(|sample| sample.x).fold(f64::MIN, f64::max)];
    let rect = Rect::from_min_max(frame.min + vec2(14.0, 6.0), frame.max - vec2(6.0, 32.0));
    let plot = PlotArea { rect, domain };
    let y = |weight: f64| {
        remap(weight, low..=high, f64::from(rect.bottom())..=f64::from(rect.top())) as f32
    };

    let (painter, font) = (ui.painter_at(frame), FontId::proportional(12.0));
    let rule = Stroke::new(1.0, Color32::from_gray(0xd8));
    painter.rect(rect, 0.0, Color32::WHITE, rule, egui::StrokeKind::Outside);
    for level in [0.0, 1.0] {
        painter.hline(rect.x_range(), y(level), rule);
        painter.text(
            pos2(frame.left(), y(level)),
            Align2::LEFT_CENTER,
            level,
            font.clone(),
            theme::FAINT,
        );
    }
    let knots: Vec<_> =
        axis.inner_knots().filter(|&index| axis.knots()[index] <= domain[1]).collect();
    for &index in &knots {
        painter.vline(plot.x(axis.knots()[index]), rect.y_range(), rule);
    }
    for graph in &graphs {
        let points =
            graph.samples.iter().map(|sample| pos2(plot.x(sample.x), y(sample.y))).collect();
        painter.line(points, Stroke::new(1.5, theme::color(Color::series(graph.point))));
    }
    let caption = match knots.len() {
        0 => "basis functions",
        _ if domain != axis.domain() => "the first basis functions; drag a knot",
        _ => "basis functions; drag a knot",
    };
    let foot = |x| pos2(x, frame.bottom());
    painter.text(
        foot(rect.left()),
        Align2::LEFT_BOTTOM,
        short(domain[0]),
        font.clone(),
        theme::FAINT,
    );
    painter.text(foot(rect.center().x), Align2::CENTER_BOTTOM, caption, font.clone(), theme::FAINT);
    painter.text(foot(rect.right()), Align2::RIGHT_BOTTOM, short(domain[1]), font, theme::FAINT);
    for index in knots {
        knot_marker(ui, editor, &plot, direction, axis, index);
    }
}

fn knot_marker(
    ui: &Ui,
    editor: &mut Editor,
    plot: &PlotArea,
    direction: Direction,
    axis: &Axis,
    index: usize,
) {
    let knots = axis.knots();
    // Equal knots stand side by side, so that each can be pulled away to its own side.
    let rank =
        |others: &[f64]| others.iter().filter(|&&other| other == knots[index]).count() as f32;
    let inner = axis.inner_knots();
    let aside = 3.5 * (rank(&knots[inner.start..index]) - rank(&knots[index + 1..inner.end]));
    let tip = pos2(plot.x(knots[index]), plot.rect.bottom() + 1.0);
    let base = tip + vec2(aside, 11.0);
    let grip = Rect::from_center_size(
        base - vec2(0.0, 4.0),
        vec2(if aside == 0.0 { 2.0 * MARK_RADIUS } else { 7.0 }, 18.0),
    );
    let response = ui.interact(grip, ui.scope_id().with(("knot", index)), Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::slider(true, knots[index], "Knot"));

    let color =
        if response.hovered() || response.dragged() { theme::SELECTED } else { theme::FAINT };
    let corners = vec![tip, base + vec2(4.5, 0.0), base - vec2(4.5, 0.0)];
    ui.painter().add(egui::Shape::convex_polygon(corners, color, Stroke::new(0.5, Color32::WHITE)));
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| {
        response.dragged_by(egui::PointerButton::Primary)
            && !response.drag_started()
            && response.drag_delta().x != 0.0
    }) {
        // Where knots are crowded, there must still be room between the two neighbours.
        let room = plot.x(knots[index + 1]) - plot.x(knots[index - 1]);
        let is_hit = |other: &usize| {
            inner.contains(other)
                && (plot.x(knots[*other]) - pointer.x).abs() <= MARK_RADIUS.min(room / 3.0)
        };
        let wanted = [index - 1, index + 1]
            .into_iter()
            .find(is_hit)
            .map_or_else(|| plot.u(pointer.x), |other| knots[other]);
        editor.set_axis(direction, |other| {
            if other.knots() == knots {
                other.with_knot(index, wanted)
            } else {
                other.spec().clone()
            }
        });
    }
    response
        .on_hover_cursor(CursorIcon::ResizeHorizontal)
        .on_hover_text(format!("Knot {index}, at {}, is where two pieces of the spline meet. Drop it on its neighbour for a sharper join", short(knots[index])));
}
