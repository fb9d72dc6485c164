//! The built-in scenes as thumbnails, each with a line on what to try.

use egui::{
    Color32, ColorImage, Id, Rect, RichText, Sense, TextureHandle, Ui, UiBuilder, Vec2, pos2, vec2,
};

use crate::viewer::action::capitalized;
use crate::viewer::app::Pass;
use crate::viewer::platform::Task;
use crate::viewer::theme;
use crate::{Evaluator, Painter, SceneFile};

/// The size of a thumbnail and of its whole card, in points.
const THUMBNAIL: Vec2 = vec2(96.0, 80.0);
const CARD: Vec2 = vec2(290.0, 88.0);
const MOST_COLUMNS: usize = 4;

/// Thumbnails are drawn from the scenes themselves, so they are never out of date and add nothing to the
/// download. The processor draws one at a time, and the interface keeps them.
#[derive(Default)]
pub(in crate::viewer) struct Gallery {
    drawing: Option<(&'static str, Task<Option<ColorImage>>)>,
}

impl Gallery {
    /// Returns `Some` once the user is done, with the scene's name unless they chose none.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Option<&'static str>> {
        let (room, gap) = (theme::dialog_width(ui, f32::INFINITY), ui.spacing().item_spacing.x);
        let columns = ((room / (CARD.x + gap)) as usize).clamp(1, MOST_COLUMNS);
        let size = vec2(if columns == 1 { room } else { CARD.x }, CARD.y);
        ui.set_width(columns as f32 * (size.x + gap) - gap);
        let close =
            |ui: &mut Ui| ui.button("Close").on_hover_text("Keep the scene that is open").clicked();
        let (_, is_closed) = egui::Sides::new().show(ui, |ui| ui.heading("Gallery"), close);

        self.collect(ui.ctx());
        let (entries, mut chosen): (Vec<_>, _) = (SceneFile::gallery_with_hints().collect(), None);
        for row in entries.chunks(columns) {
            ui.horizontal(|ui| {
                for &(name, hint) in row {
                    chosen = self.card(ui, size, name, hint).then_some(name).or(chosen);
                }
            });
        }
        (is_closed || chosen.is_some()).then_some(chosen)
    }

    /// Returns whether it was clicked.
    fn card(&mut self, ui: &mut Ui, size: Vec2, name: &'static str, hint: &str) -> bool {
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        let title = capitalized(&name.replace('-', " "));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &title));
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, 4.0, ui.visuals().selection.bg_fill);
        }
        let frame = Rect::from_min_size(rect.min + Vec2::splat(4.0), THUMBNAIL);
        ui.painter().rect_filled(frame, 0.0, Color32::WHITE);
        match ui.data(|data| data.get_temp::<TextureHandle>(Id::unique(name))) {
            Some(texture) => {
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                ui.painter().image(texture.id(), frame, whole, Color32::WHITE);
            }
            None if ui.is_rect_visible(rect) => self.ask_for(ui.ctx(), name),
            None => {}
        }
        let mut text = ui.new_child(
            UiBuilder::new()
                .max_rect(rect.shrink(4.0).with_min_x(frame.right() + 8.0))
                .layout(egui::Layout::default()),
        );
        text.label(RichText::new(&title).color(theme::ACCENT));
        text.add(egui::Label::new(RichText::new(hint).small()).wrap());
        response.on_hover_text("Open this scene").clicked()
    }

    fn ask_for(&mut self, context: &egui::Context, name: &'static str) {
        /// How often a thumbnail that is being drawn is looked for, in seconds.
        const PATIENCE: f32 = 0.05;

        context.request_repaint_after_secs(PATIENCE);
        if self.drawing.is_none() && Pass::current(context) == Pass::Shown {
            let pixels = (THUMBNAIL * context.pixels_per_point()).round();
            self.drawing = Some((
                name,
                Task::start(move || thumbnail(name, [pixels.x as u32, pixels.y as u32])),
            ));
        }
    }

    fn collect(&mut self, context: &egui::Context) {
        let Some((name, task)) = self.drawing.take_if(|(_, task)| task.is_finished()) else {
            return;
        };
        let image =
            task.finish().flatten().unwrap_or_else(|| ColorImage::filled([1, 1], Color32::WHITE));
        let texture = context.load_texture(name, image, egui::TextureOptions::LINEAR);
        context.data_mut(|data| data.insert_temp(Id::unique(name), texture));
    }
}

fn thumbnail(name: &str, size: [u32; 2]) -> Option<ColorImage> {
    /// So small a picture needs only this share of the usual cells along each axis.
    const DENSITY: f64 = 0.3;
    /// Curves are this wide, in thousandths of the height, which makes about one and a half points.
    const LINE_WIDTH: f64 = 18.0;

    let mut scene = SceneFile::from_gallery(name)?.scene().ok()?;
    (scene.display.density, scene.display.line_width, scene.display.studio) =
        (DENSITY, LINE_WIDTH, false);
    let picture = Painter::software(Evaluator::Cpu).picture(&scene, size).ok()?;
    Some(ColorImage::from_rgba_unmultiplied(size.map(|side| side as usize), &picture))
}
