//! What there is to tell of the selected face of a CAD model.

use egui::Ui;

use crate::geometry::{Effort, Moments};
use crate::scene::Keyword;
use crate::viewer::action::capitalized;
use crate::viewer::document::editor::Editor;
use crate::viewer::number::short;
use crate::viewer::theme;

#[derive(Default)]
pub(in crate::viewer) struct FacePanel {
    measured: Option<Measures>,
}

struct Measures {
    /// The revision of the face that was measured.
    revision: u64,
    area: f64,
    /// The gap that an edit has opened along the face's edges.
    gap: Option<f64>,
}

impl FacePanel {
    /// While `is_busy`, the panel keeps its figures, since they take longer than a frame should.
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, is_busy: bool) {
        let Some(shape) = editor.shape() else { return };
        let Some((surface, face)) = shape.as_surface().zip(shape.face()) else { return };
        let revision = shape.revision().stamp();
        self.measured.take_if(|measures| measures.revision != revision && !is_busy);
        let measure = || Measures {
            revision,
            area: Moments::of(surface, Effort::Full).area,
            gap: surface.real_gap(),
        };
        let &mut Measures { area, gap, .. } = self.measured.get_or_insert_with(measure);
        let [rows, columns] = surface.net().size();
        let rational = if surface.net().weights().is_some() { ", with weights" } else { "" };
        ui.label(format!("{}  ·  area {} mm²", capitalized(face.kind.word()), short(area)));
        ui.label(format!("Net of {rows} x {columns} points{rational}"));
        if let Some(gap) = gap {
            ui.colored_label(
                theme::WARNING,
                format!("Opens a gap of up to {} mm along its edges", short(gap)),
            );
        }
    }
}
