//! The only panel of a figure: the author's sliders, below the picture.

use egui::{Panel, RichText, Ui};

use super::parameter::parameter_rows;
use super::{Marked, margin};
use crate::render::Highlight;
use crate::viewer::action::capitalized;
use crate::viewer::editor::Editor;
use crate::viewer::figure::Slider;

pub(in crate::viewer) fn figure(ui: &mut Ui, editor: &mut Editor, sliders: &[Slider]) -> Marked {
    let mut marked = Marked::default();
    if sliders.is_empty() {
        return marked;
    }
    let axes: Vec<_> =
        sliders.chunk_by(|a, b| (a.control, a.direction) == (b.control, b.direction)).collect();
    Panel::bottom("figure").frame(margin(ui)).show(ui, |ui| {
        for (rank, &sliders) in axes.iter().enumerate() {
            let rows = ui.push_id(rank, |ui| axis_rows(ui, editor, sliders, axes.len() > 1));
            marked.highlight = rows.inner.or(marked.highlight);
        }
    });
    marked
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
            if let Some(parameter) = axis.parameters().find(|it| it.name == slider.parameter) {
                let rows = |ui: &mut Ui| parameter_rows(ui, editor, direction, &axis, parameter);
                highlight = ui.push_id(rank, rows).inner.or(highlight);
            }
        }
    });
    highlight
}
