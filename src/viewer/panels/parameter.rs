//! The sliders of one shape parameter: one for the axis, and one for each span or edge.

use egui::collapsing_header::CollapsingState;
use egui::{Response, ScrollArea, Sense, Stroke, Ui, vec2};

use super::slider::{HEIGHT, Track};
use crate::render::Highlight;
use crate::viewer::animation::Animation;
use crate::viewer::editor::Editor;
use crate::viewer::figure::Slider;
use crate::viewer::number::short;
use crate::viewer::theme;
use crate::{Axis, AxisSpec, Direction, Parameter, Scope};

/// Returns the part of the shape that the slider under the pointer moves.
pub(super) fn parameter_rows(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
    parameter: &Parameter,
) -> Option<Highlight> {
    let name = parameter.name.as_str();
    let (values, track) = axis.values(name).zip(remembered_track(ui, axis, name))?;
    let mut locals =
        CollapsingState::load_with_default_open(ui.ctx(), ui.scope_id().with("locals"), false);
    let is_local = parameter.scope != Scope::Axis && values.len() > 1;

    ui.horizontal(|ui| {
        if is_local {
            locals
                .show_toggle_button(ui, egui::collapsing_header::paint_default_icon)
                .on_hover_text(format!("A slider for each {}", parameter.scope));
        } else {
            ui.add_space(ui.spacing().indent + ui.spacing().item_spacing.x);
        }
        ui.label(egui::RichText::new(&parameter.symbol).size(16.0))
            .on_hover_text(hint(name, track));
        let mut value = values.iter().sum::<f64>() / values.len() as f64;
        let is_mixed = axis.has_formulas() || values.iter().any(|&other| other != values[0]);
        value = if is_mixed { value } else { values[0] };

        let slider = Slider { control: editor.control(), direction, parameter: name.into() };
        let is_playing = editor.animation.as_ref().is_some_and(|it| it.slider == slider);
        if play_button(ui, is_playing).clicked() {
            editor.document.commit();
            editor.animation = (!is_playing).then(|| Animation::new(slider, track.hull, value));
        }
        if track.show(ui, &mut value, is_mixed).changed() {
            editor.animation.take_if(|_| is_playing);
            editor.set_axis(direction, |axis| axis.spec().clone().with(name, value));
        }
    });
    let mut highlight = None;
    if is_local && locals.is_open() {
        let area = ScrollArea::vertical().max_height(8.5 * (HEIGHT + ui.spacing().item_spacing.y));
        area.min_scrolled_height(200.0).show_rows(ui, HEIGHT, values.len(), |ui, rows| {
            for index in rows {
                let row = |ui: &mut Ui| {
                    highlight = local_row(ui, editor, direction, axis, (parameter, index), track)
                        .or(highlight);
                };
                ui.push_id(index, |ui| ui.horizontal(row));
            }
        });
    }
    locals.store(ui.ctx());
    highlight
}

/// The slider of one span, edge or point.
fn local_row(
    ui: &mut Ui,
    editor: &mut Editor,
    direction: Direction,
    axis: &Axis,
    (parameter, index): (&Parameter, usize),
    track: Track,
) -> Option<Highlight> {
    let name = parameter.name.as_str();
    let mut value = axis.values(name)?[index];
    let text = egui::RichText::new(format!("{} {index}", parameter.scope)).small().weak();
    let label = ui.add_sized(vec2(58.0, HEIGHT), egui::Label::new(text));
    let slider = track.show(
        ui,
        &mut value,
        axis.has_formulas() && axis.terms(name)[index].as_number().is_none(),
    );
    if slider.changed() {
        editor.animation = None;
        editor.set_axis(direction, |axis| axis.with_value(name, index, value));
    }
    let is_pointed_at = slider.hovered() || slider.dragged() || label.hovered();
    let [first, last] = is_pointed_at.then(|| axis.influence(name, index))??;
    // The spans of a rail or of one section among unlike ones are not the surface's.
    let (object, direction) = (editor.selected(), editor.place_along(direction));
    let has_spans = editor.object()?.shape.axis(direction)?.span_count() == axis.span_count();
    has_spans.then_some(Highlight { object, direction, first, last })
}

fn hint(name: &str, track: Track) -> String {
    if !track.is_marked {
        return format!("`{name}`");
    }
    let [low, high] = track.hull.map(short);
    format!(
        "`{name}`. From {low} to {high} (green), the shape stays in the convex hull of its points."
    )
}

/// Finding a track builds several axes, which is slow for a long formula. So it is kept while a slider
/// is dragged, and for as long as the axis stays the same.
fn remembered_track(ui: &Ui, axis: &Axis, name: &str) -> Option<Track> {
    let (id, is_dragged) = (ui.scope_id().with("track"), ui.input(|it| it.pointer.any_down()));
    let kept = ui.data(|data| data.get_temp::<(AxisSpec, usize, Track)>(id));
    let is_fresh = |(spec, count, _): &(AxisSpec, usize, Track)| {
        (spec, *count) == (axis.spec(), axis.point_count())
            || (is_dragged && spec.family == *axis.family())
    };
    kept.filter(is_fresh).map(|it| it.2).or_else(|| {
        let track = track(axis, name)?;
        ui.data_mut(|data| data.insert_temp(id, (axis.spec().clone(), axis.point_count(), track)));
        Some(track)
    })
}

/// The convex-hull range, with a margin on each side where the family is defined there.
fn track(axis: &Axis, name: &str) -> Option<Track> {
    let hull @ [low, high] = axis.hull_range(name)?;
    let with = |value: f64| Axis::new(axis.spec().clone().with(name, value), axis.point_count());
    let margin = 0.3 * (high - low);
    let range = [(low, -margin), (high, margin)]
        .map(|(end, margin)| Some(end + margin).filter(|&it| with(it).is_ok()).unwrap_or(end));
    // A family that passes through its points declares only a useful range.
    let dips = |value: f64| {
        with(value).is_ok_and(|it| {
            let span = it.spans().nth(it.spans().count() / 2).unwrap_or(0);
            let mut places = [0.2, 0.5, 0.8].into_iter().filter_map(|s| it.location(span, s));
            places.any(|at| it.taps(at).iter().any(|weight| weight.value() < -1e-6))
        })
    };
    let leaves_hull = axis.spec().interpolates()
        || (axis.family().definition().is_some() && hull.into_iter().any(dips));
    Some(Track { range, hull, is_marked: !leaves_hull })
}

fn play_button(ui: &mut Ui, is_playing: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(HEIGHT, HEIGHT), Sense::click());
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
    response.on_hover_text(if is_playing { "Stop" } else { "Animate" })
}
