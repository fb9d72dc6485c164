//! The only panel of a figure: the author's sliders, below or beside the picture.

use egui::{Button, Label, Panel, RichText, ScrollArea, Sense, Ui};

use super::parameter::parameter_rows;
use super::{COMPACT_WIDTH, Marked, margin};
use crate::render::Highlight;
use crate::viewer::action::capitalized;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::figure::Slider;
use crate::viewer::theme::LOW_WINDOW;

/// The sliders scroll beyond this share of the window's height.
const MOST_HEIGHT: f32 = 0.4;
/// The height that the row of the Reset button takes, with the panel's margins.
const RESET_HEIGHT: f32 = 44.0;

/// Also returns whether the reader wants the author's values and view back.
pub(in crate::viewer) fn figure(
    ui: &mut Ui,
    editor: &mut Editor,
    sliders: &[Slider],
) -> (Marked, bool) {
    let is_same_axis = |first: &Slider, second: &Slider| {
        (first.control, first.direction) == (second.control, second.direction)
    };
    let (axes, mut marked): (Vec<_>, _) =
        (sliders.chunk_by(is_same_axis).collect(), Marked::default());
    let window = ui.ctx().content_rect().size();
    // On a phone that lies on its side, sliders below the picture would leave it no height.
    let (panel, room) = match window.y < LOW_WINDOW && window.x >= 2.0 * COMPACT_WIDTH {
        true => (Panel::left("figure beside").exact_size(COMPACT_WIDTH), window.y - RESET_HEIGHT),
        false => (Panel::bottom("figure"), MOST_HEIGHT * window.y),
    };
    let panel = panel.resizable(false).frame(margin(ui)).show(ui, |ui| {
        ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
            for (rank, &sliders) in axes.iter().enumerate() {
                let rows = ui.push_id(rank, |ui| axis_rows(ui, editor, sliders, axes.len() > 1));
                marked.highlight = rows.inner.or(marked.highlight);
            }
        });
        ui.horizontal(|ui| {
            let reset = ui.add(Button::new("Reset").small().sense(Sense::CLICK));
            ui.add(
                Label::new(
                    RichText::new("Drag to turn. Pinch or Ctrl+scroll to zoom.").small().weak(),
                )
                .truncate(),
            );
            reset.on_hover_text("Go back to the author's values and view. Key: Home").clicked()
        })
    });
    (marked, panel.inner.inner)
}

/// The sliders of one axis. Two axes may each have a λ, which a title then tells apart.
fn axis_rows(
    ui: &mut Ui,
    editor: &mut Editor,
    sliders: &[Slider],
    has_title: bool,
) -> Option<Highlight> {
    let (first @ &Slider { control, direction, .. }, object) = (sliders.first()?, editor.object()?);
    let axis = object.controls().get(control).and(object.live_axis(control, direction))?.clone();
    if has_title {
        ui.label(RichText::new(capitalized(&first.owner(object))).small().weak());
    }
    let mut highlight = None;
    editor.with_control(control, |editor| {
        for (rank, slider) in sliders.iter().enumerate() {
            if let Some(parameter) = axis.parameters().find(|known| known.name == slider.parameter)
            {
                let rows = |ui: &mut Ui| parameter_rows(ui, editor, direction, &axis, parameter);
                highlight = ui.push_id(rank, rows).inner.or(highlight);
            }
        }
    });
    highlight
}
