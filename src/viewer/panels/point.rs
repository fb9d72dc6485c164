//! The selected control point.

use egui::{Grid, RichText, Ui, vec2};

use super::heading;
use super::slider::{HEIGHT, number_field};
use crate::viewer::app::App;
use crate::viewer::handles::Handle;
use crate::viewer::pull::Means;
use crate::viewer::theme;

impl App {
    pub fn point_panel(&mut self, ui: &mut Ui) {
        ui.separator();
        heading(ui, "A drag on the shape");
        ui.radio_value(&mut self.means, None, "moves the camera");
        ui.radio_value(&mut self.means, Some(Means::Parameters), "pulls it by parameters");
        ui.radio_value(&mut self.means, Some(Means::Points), "pulls it by control points");
        ui.separator();
        heading(ui, "Control point");
        if !self.document.scene().display.net {
            if ui.button("Show points to edit").clicked() {
                self.document.display_mut().net = true;
            }
        } else if let Some(handle) = self.handles.selected {
            self.point_fields(ui, handle);
        } else {
            ui.weak("Click or drag one in the picture.");
        }
        ui.horizontal(|ui| {
            ui.label("Drag along");
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.selectable_value(&mut self.handles.lock, None, "view");
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                ui.selectable_value(
                    &mut self.handles.lock,
                    Some(axis),
                    RichText::new(name).color(theme::AXES[axis]),
                );
            }
        });
        ui.checkbox(&mut self.handles.splits, "Split coincident points")
            .on_hover_text("Otherwise the points of a pole, or of a shared edge, move together.");
    }

    fn point_fields(&mut self, ui: &mut Ui, handle: Handle) {
        let shape = self.document.shape(handle.object);
        let (net, size) = (shape.net(), vec2(130.0, HEIGHT));
        let columns = net.size()[1];
        ui.weak(match shape.v() {
            Some(_) => format!("points[{}][{}]", handle.index / columns, handle.index % columns),
            None => format!("points[{}]", handle.index),
        });
        let (mut position, mut weight) = (net.points()[handle.index], net.weight(handle.index));
        let step = 1e-3 * net.bounds().diagonal().max(1e-20);
        let (mut is_moved, mut is_weighted) = (false, false);
        Grid::new("point").show(ui, |ui| {
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                ui.colored_label(theme::AXES[axis], name);
                is_moved |= ui.add_sized(size, number_field(&mut position[axis], step)).changed();
                ui.end_row();
            }
            ui.label("weight");
            is_weighted = ui.add_sized(size, number_field(&mut weight, 0.01)).changed();
        });
        if is_weighted {
            let mut weights: Vec<_> =
                (0..net.points().len()).map(|index| net.weight(index)).collect();
            weights[handle.index] = weight;
            let outcome = self.document.edit(handle.object, |shape| shape.set_weights(weights));
            self.report(outcome);
        } else if is_moved {
            let outcome = self.handles.place(&mut self.document, handle, position);
            self.report(outcome);
        }
    }
}
