//! The sliders of one shape parameter: one for the axis, and one for each span or edge.

use egui::{Label, Response, RichText, ScrollArea, Sense, Stroke, Ui, Vec2, vec2};

use super::fields::{self, HEIGHT, NumberField};
use super::slider::Track;
use crate::render::Highlight;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::figure::Slider;
use crate::viewer::number::{Entry, short};
use crate::viewer::theme;
use crate::{Axis, AxisSpec, Direction, Formula, Parameter, Scope, Value};

/// The height of a parameter's own slider, which is the largest control in the window.
const MAIN_HEIGHT: f32 = 28.0;

/// One shape parameter of an axis that the panels show.
struct Rows<'a> {
    direction: Direction,
    axis: &'a Axis,
    parameter: &'a Parameter,
    values: &'a [f64],
    track: Track,
}

/// Returns the part of the shape that the slider under the pointer moves.
pub(super) fn parameter_rows(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
    parameter: &Parameter,
) -> Option<Highlight> {
    /// The list of local sliders scrolls beyond this many.
    const MOST_ROWS: f32 = 8.5;

    let (values, track) =
        axis.values(&parameter.name).zip(remembered_track(ui, axis, &parameter.name))?;
    let rows = Rows { direction, axis, parameter, values, track };
    if !ui.horizontal(|ui| rows.main_row(ui, editor)).inner {
        return None;
    }
    let (height, mut highlight) = (MOST_ROWS * (HEIGHT + ui.spacing().item_spacing.y), None);
    let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    area.show_rows(ui, HEIGHT, values.len(), |ui, indices| {
        for index in indices {
            let row =
                ui.push_id(index, |ui| ui.horizontal(|ui| rows.local_row(ui, editor, index)).inner);
            highlight = row.inner.or(highlight);
        }
    });
    highlight
}

impl Rows<'_> {
    /// Returns whether the sliders of the single spans, edges or points are to follow.
    fn main_row(&self, ui: &mut Ui, editor: &mut Editor) -> bool {
        let Self { direction, axis, parameter, values, .. } = *self;
        ui.set_min_height(MAIN_HEIGHT);
        let is_open = self.locals_button(ui);
        let symbol =
            Label::new(RichText::new(&parameter.symbol).size(18.0).color(theme::INK)).truncate();
        let width = if parameter.symbol.chars().count() > 2 { 64.0 } else { 20.0 };
        ui.add_sized(vec2(width, MAIN_HEIGHT), symbol).on_hover_text(self.help());

        let is_mixed = axis.has_formulas() || values.iter().any(|&other| other != values[0]);
        let value =
            if is_mixed { values.iter().sum::<f64>() / values.len() as f64 } else { values[0] };
        let source = match axis.spec().parameters.get(&parameter.name) {
            Some(Value::Formula(formula)) if !is_mixed => Some(formula.text()),
            _ => None,
        };
        let after = HEIGHT + ui.spacing().item_spacing.x;
        let (_, entry) = self.controls(
            ui,
            vec2(ui.available_width() - after, MAIN_HEIGHT),
            value,
            is_mixed,
            source,
        );

        let slider =
            Slider { control: editor.control(), direction, parameter: parameter.name.clone() };
        let is_playing =
            editor.animation.as_ref().is_some_and(|animation| animation.slider == slider);
        if let Some(Entry { number, formula }) = entry {
            editor.animation.take_if(|_| is_playing);
            let value = formula.map_or(Value::Number(number), Value::Formula);
            editor.set_axis(direction, |axis| {
                axis.spec().clone().with(&parameter.name, value.clone())
            });
        }
        match play_button(ui, is_playing).clicked() {
            true if is_playing => editor.animation = None,
            true => editor.play(slider),
            false => {}
        }
        is_open
    }

    fn locals_button(&self, ui: &mut Ui) -> bool {
        let (id, size) = (ui.scope_id().with("locals"), vec2(14.0, HEIGHT));
        if self.parameter.scope == Scope::Axis || self.values.len() < 2 {
            ui.allocate_space(size);
            return false;
        }
        let (_, response) = ui.allocate_exact_size(size, Sense::CLICK);
        let is_open = ui.data(|data| data.get_temp(id)).unwrap_or(false) != response.clicked();
        ui.data_mut(|data| data.insert_temp(id, is_open));
        // A chevron, since a triangle would pass for a second play button.
        let arms = if is_open {
            [vec2(-4.0, -2.0), vec2(0.0, 2.0), vec2(4.0, -2.0)]
        } else {
            [vec2(-2.0, -4.0), vec2(2.0, 0.0), vec2(-2.0, 4.0)]
        };
        let color = if response.hovered() { theme::ACCENT } else { theme::FAINT };
        ui.painter()
            .line(arms.map(|arm| response.rect.center() + arm).into(), Stroke::new(1.5, color));
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Local sliders"));
        response.on_hover_text(match self.parameter.scope {
            Scope::Edge => "A slider for each line between two neighbouring control points",
            Scope::Point => "A slider for each control point",
            _ => "A slider for each span, which is a piece of the spline between two knots",
        });
        is_open
    }

    /// The slider of one span, edge or point.
    fn local_row(&self, ui: &mut Ui, editor: &mut Editor, index: usize) -> Option<Highlight> {
        let (Self { direction, axis, parameter, values, .. }, name) =
            (self, self.parameter.name.as_str());
        let text = match parameter.scope {
            Scope::Edge => format!("points {index}–{}", (index + 1) % axis.point_count()),
            scope => format!("{scope} {index}"),
        };
        let label = ui.add_sized(
            vec2(72.0, HEIGHT),
            Label::new(RichText::new(text).small().weak()).truncate(),
        );
        let formula = match axis.spec().parameters.get(name) {
            Some(Value::Formula(one)) => Some(one),
            Some(Value::Formulas(list)) => list.get(index),
            _ => None,
        };
        let is_mixed = formula.is_some_and(|formula| formula.as_number().is_none());
        let source = formula.filter(|_| !is_mixed).map(Formula::text);
        let (response, entry) =
            self.controls(ui, vec2(ui.available_width(), HEIGHT), values[index], is_mixed, source);
        if let Some(Entry { number, formula }) = entry {
            editor.animation = None;
            let term = formula.unwrap_or_else(|| number.into());
            editor.set_axis(*direction, |axis| axis.with_value(name, index, term.clone()));
        }
        let is_pointed_at = response.hovered() || response.dragged() || label.hovered();
        let [first, last] = is_pointed_at.then(|| axis.influence(name, index))??;
        // The spans of a rail or of one section among unlike ones are not the surface's.
        let (object, direction) = (editor.selected(), editor.place_along(*direction));
        let has_spans = editor.object()?.shape.axis(direction)?.span_count() == axis.span_count();
        has_spans.then_some(Highlight { object, direction, first, last })
    }

    /// A slider and a field, which together fill `size`.
    fn controls(
        &self,
        ui: &mut Ui,
        size: Vec2,
        value: f64,
        is_mixed: bool,
        source: Option<&str>,
    ) -> (Response, Option<Entry>) {
        let size = size - vec2(fields::WIDTH + ui.spacing().item_spacing.x, 0.0);
        let (slider, slid) = self.track.show(ui, size, value, is_mixed);
        let help = format!("Type a value of {}, or a formula such as pi/4", self.parameter.symbol);
        let field =
            NumberField::new(&help, self.track.step()).standing_in(is_mixed.then_some("varies"));
        let (field, typed) = field.written_as(source).show(ui, value);
        (slider.on_hover_text(self.help()) | field, slid.map(Entry::from).or(typed))
    }

    fn help(&self) -> String {
        let (Parameter { symbol, name, .. }, [low, high]) =
            (self.parameter, self.track.hull.map(short));
        let green = format!(
            " From {low} to {high}, in green, the shape stays within the convex hull of those points."
        );
        let green = if self.track.is_marked { &green } else { "" };
        format!(
            "{symbol} changes the shape, and moves no control point.{green} Scene files call it `{name}`."
        )
    }
}

/// Finding a track builds several axes, which is slow for a long formula. So it is kept while a slider
/// is dragged, and for as long as the axis stays the same.
fn remembered_track(ui: &Ui, axis: &Axis, name: &str) -> Option<Track> {
    #[derive(Clone)]
    struct Remembered {
        spec: AxisSpec,
        point_count: usize,
        track: Track,
    }

    let (id, is_dragged) =
        (ui.scope_id().with("track"), ui.input(|input| input.pointer.any_down()));
    let is_fresh = |kept: &Remembered| {
        (&kept.spec, kept.point_count) == (axis.spec(), axis.point_count())
            || (is_dragged && kept.spec.family == *axis.family())
    };
    if let Some(kept) = ui.data(|data| data.get_temp(id)).filter(is_fresh) {
        return Some(kept.track);
    }
    let (spec, point_count, track) = (axis.spec().clone(), axis.point_count(), track(axis, name)?);
    ui.data_mut(|data| data.insert_temp(id, Remembered { spec, point_count, track }));
    Some(track)
}

/// The convex-hull range, with a margin on each side where the family is defined there.
fn track(axis: &Axis, name: &str) -> Option<Track> {
    let hull @ [low, high] = axis.hull_range(name)?;
    let with = |value: f64| Axis::new(axis.spec().clone().with(name, value), axis.point_count());
    let margin = 0.3 * (high - low);
    let range = [(low, -margin), (high, margin)].map(|(end, margin)| {
        Some(end + margin).filter(|&value| with(value).is_ok()).unwrap_or(end)
    });
    // A family that passes through its points declares only a useful range.
    let dips = |value: f64| {
        with(value).is_ok_and(|axis| {
            let span = axis.spans().nth(axis.spans().count() / 2).unwrap_or(0);
            let mut places = [0.2, 0.5, 0.8].into_iter().filter_map(|s| axis.location(span, s));
            places.any(|at| axis.taps(at).iter().any(|weight| weight.value() < -1e-6))
        })
    };
    let leaves_hull = axis.spec().interpolates()
        || (axis.family().definition().is_some() && hull.into_iter().any(dips));
    Some(Track { range, hull, is_marked: !leaves_hull })
}

fn play_button(ui: &mut Ui, is_playing: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(HEIGHT, HEIGHT), Sense::CLICK);
    let (painter, center) = (ui.painter(), rect.center());
    painter.rect_filled(rect, 3.0, ui.style().interact(&response).weak_bg_fill);
    if is_playing {
        for x in [-2.5, 2.5] {
            painter.rect_filled(
                egui::Rect::from_center_size(center + vec2(x, 0.0), vec2(3.0, 10.0)),
                0.0,
                theme::INK,
            );
        }
    } else {
        let corners =
            [vec2(-3.5, -5.0), vec2(5.0, 0.0), vec2(-3.5, 5.0)].map(|corner| center + corner);
        painter.add(egui::Shape::convex_polygon(corners.into(), theme::FAINT, Stroke::NONE));
    }
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Play"));
    response.on_hover_text(if is_playing {
        "Stop at this value"
    } else {
        "Swing this parameter through its range"
    })
}
