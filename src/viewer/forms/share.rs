//! The dialog that makes a link to the scene, or a page of it.

use egui::{TextEdit, Ui};

use crate::viewer::dialog::buttons;
use crate::viewer::editor::Editor;
use crate::viewer::figure::Slider;
use crate::viewer::link::{Link, MOST_SLIDERS};
use crate::viewer::platform::IS_WEB;
use crate::viewer::theme;
use crate::{Camera, Object, Scene};

/// Longer links do not open in Chromium.
const LONGEST: usize = 2 << 20;

pub(in crate::viewer) struct ShareForm {
    /// The address of the site that runs the viewer.
    site: String,
    link: Link,
    /// That of `link`, which takes a while to make for a large scene.
    fragment: String,
    is_figure: bool,
    /// Each with its label, and whether the figure has it.
    sliders: Vec<(Slider, String, bool)>,
}

pub(in crate::viewer) enum Sharing {
    Closed,
    /// With the address of the site.
    Copied(String),
    /// The name and the fragment of a page to save.
    Page(String, String),
}

impl ShareForm {
    pub fn new(editor: &Editor, camera: Camera, site: &str) -> Self {
        let sliders = editor.object().map(choices).unwrap_or_default();
        let scene = Scene { camera, ..editor.document.scene().clone() }.to_toml();
        let object = editor.object().filter(|_| !editor.habits.edits_all).map(|it| it.name.clone());
        let link = Link { name: editor.document.name(), scene, object, sliders: None };
        Self { site: site.into(), fragment: link.fragment(), link, is_figure: false, sliders }
    }

    /// `None` until the user is done.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Sharing> {
        ui.set_width(theme::dialog_width(ui, 440.0));
        ui.heading("Share");
        if !IS_WEB {
            ui.label("The address of a site that `scripts/web` has built:");
            ui.add(
                TextEdit::singleline(&mut self.site)
                    .hint_text("https://…")
                    .desired_width(f32::INFINITY),
            );
        }
        let mut is_changed = ui
            .checkbox(&mut self.is_figure, "As a figure: only the picture and these sliders")
            .changed();
        let boxes = |ui: &mut Ui| {
            for (_, label, is_on) in &mut self.sliders {
                is_changed |= ui.checkbox(is_on, &*label).changed();
            }
        };
        ui.add_enabled_ui(self.is_figure, |ui| ui.horizontal_wrapped(boxes));
        if is_changed {
            self.link.sliders = self
                .is_figure
                .then(|| self.sliders.iter().filter(|it| it.2).map(|it| it.0.clone()).collect());
            self.fragment = self.link.fragment();
        }
        let site = self.site.trim().split('#').next().unwrap_or_default();
        let lack = match self.fragment.len() {
            LONGEST.. => Some("This scene is too large for a link."),
            _ => site.is_empty().then_some("A link needs that address."),
        };
        match lack {
            Some(lack) => ui.colored_label(theme::WARNING, lack),
            None => ui.weak(format!(
                "The link holds the scene and the camera, in {} characters.",
                site.len() + self.fragment.len()
            )),
        };
        let labels = if IS_WEB {
            &["Copy link", "Save as page", "Cancel"][..]
        } else {
            &["Copy link", "Cancel"]
        };
        match buttons(ui, labels)? {
            0 if lack.is_some() => None,
            0 => {
                ui.ctx().copy_text(format!("{site}{}", self.fragment));
                Some(Sharing::Copied(site.into()))
            }
            1 if IS_WEB => Some(Sharing::Page(self.link.name.clone(), self.fragment.clone())),
            _ => Some(Sharing::Closed),
        }
    }
}

fn choices(object: &Object) -> Vec<(Slider, String, bool)> {
    let choice = |slider: Slider| {
        let mut parameters = object.live_axis(slider.control, slider.direction)?.parameters();
        let symbol = &parameters.find(|it| it.name == slider.parameter)?.symbol;
        let label = format!("{symbol} of {}", slider.owner(object));
        Some((slider, label, true))
    };
    Slider::all_of(object).into_iter().filter_map(choice).take(MOST_SLIDERS).collect()
}
