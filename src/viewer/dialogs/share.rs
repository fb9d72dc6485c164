//! The dialog that makes a link to the scene, or a page of it.

use std::borrow::Cow;
use std::collections::BTreeSet;

use egui::{TextEdit, Ui};
use serde::{Deserialize, Serialize};

use super::buttons;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::figure::Slider;
use crate::viewer::files::link::{Link, MOST_BYTES, MOST_BYTES_IN_PAGE, MOST_SLIDERS};
use crate::viewer::panels::fields;
use crate::viewer::picture::navigator::Navigator;
use crate::viewer::platform::IS_WEB;
use crate::viewer::theme;
use crate::{Family, Object, Scene};

/// Firefox opens no address of more characters than this.
const LONGEST_ADDRESS: usize = 1 << 20;

pub(in crate::viewer) struct ShareForm {
    /// The address of the site that runs the viewer.
    site: String,
    /// Whether the user must be asked for that address.
    asks_for_site: bool,
    scene: Scene,
    name: String,
    /// The link, but for the fields that the check boxes decide.
    template: Link,
    pub figure: FigureChoices,
    includes_name: bool,
    includes_hidden: bool,
    sliders: Vec<SliderChoice>,
    /// The link takes a while to pack for a large scene, so it is kept until a choice changes.
    packed: Option<Packed>,
}

/// The choices that the dialog remembers. Those that would tell readers more start unticked every time.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct FigureChoices {
    is_wanted: bool,
    /// The labels of the sliders that are not ticked.
    left_out: BTreeSet<String>,
}

struct SliderChoice {
    slider: Slider,
    label: String,
}

struct Packed {
    fragment: String,
    unpacked_bytes: usize,
}

pub(in crate::viewer) enum Sharing {
    Closed,
    Copy {
        site: String,
        link: String,
    },
    /// The name and the fragment of a page to save.
    Page(String, String),
}

impl ShareForm {
    pub fn new(editor: &Editor, navigator: &Navigator, site: &str, figure: FigureChoices) -> Self {
        let shown = editor.object().filter(|object| !object.is_hidden);
        let template = Link {
            object: shown.map(|object| object.name.clone()),
            together: Some(editor.habits.edits_all),
            // Rounding down lets a picture of the same shape have the very same camera.
            aspect: Some((100.0 * navigator.aspect).floor() / 100.0),
            ..Link::default()
        };
        Self {
            site: site.into(),
            asks_for_site: !IS_WEB || site.is_empty(),
            scene: Scene { camera: navigator.camera(), ..editor.document.scene().clone() },
            name: editor.document.name(),
            template,
            figure,
            includes_name: false,
            includes_hidden: false,
            sliders: shown.map(choices).unwrap_or_default(),
            packed: None,
        }
    }

    /// Returns `None` until the user is done.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Sharing> {
        ui.set_width(theme::dialog_width(ui, 440.0));
        ui.heading("Share");
        if self.asks_for_site {
            ui.label("The address of a site that runs this viewer:");
            let field = TextEdit::singleline(&mut self.site).hint_text("https://…");
            fields::text(
                ui,
                field.desired_width(f32::INFINITY),
                "A link leads there. `scripts/web` builds such a site",
            );
        }
        if self.check_boxes(ui) {
            self.packed = None;
        }
        let packed = self.packed.take().unwrap_or_else(|| self.pack());
        let Packed { fragment, unpacked_bytes } = &*self.packed.insert(packed);
        let site = self.site.trim().split('#').next().unwrap_or_default();
        let (length, fits_page) =
            (site.len() + fragment.len(), *unpacked_bytes <= MOST_BYTES_IN_PAGE);
        let lack = if IS_WEB && !fits_page {
            Some("This scene is too large for a link or a page. Save it as a file.")
        } else if length > LONGEST_ADDRESS || *unpacked_bytes > MOST_BYTES {
            Some("This scene is too large for a link.")
        } else {
            site.is_empty().then_some("A link needs that address.")
        };
        match lack {
            Some(lack) => ui.colored_label(theme::WARNING, lack),
            None => {
                ui.weak(format!("The link holds the scene and the camera, in {length} characters."))
            }
        };
        let labels = if IS_WEB {
            &["Copy link", "Save as page", "Cancel"][..]
        } else {
            &["Copy link", "Cancel"]
        };
        match buttons(ui, labels)? {
            0 => lack
                .is_none()
                .then(|| Sharing::Copy { site: site.into(), link: format!("{site}{fragment}") }),
            1 if IS_WEB => fits_page.then(|| Sharing::Page(self.name.clone(), fragment.clone())),
            _ => Some(Sharing::Closed),
        }
    }

    /// Returns whether one has changed.
    fn check_boxes(&mut self, ui: &mut Ui) -> bool {
        let mut is_changed = false;
        let mut check_box = |ui: &mut Ui, is_on: &mut bool, label: &str, help: &str| {
            is_changed |= ui.checkbox(is_on, label).on_hover_text(help).changed();
        };
        check_box(
            ui,
            &mut self.includes_name,
            "With the file's name",
            "Readers then see it as the title of the page",
        );
        if self.scene.hides_anything() {
            check_box(
                ui,
                &mut self.includes_hidden,
                "With the hidden objects and parts",
                "Readers could then show them",
            );
        }
        let label = "As a figure: only the picture and these sliders";
        check_box(
            ui,
            &mut self.figure.is_wanted,
            label,
            "A figure suits a paper or another site, in an iframe",
        );
        ui.add_enabled_ui(self.figure.is_wanted, |ui| {
            ui.horizontal_wrapped(|ui| {
                for SliderChoice { label, .. } in &self.sliders {
                    let mut is_on = !self.figure.left_out.remove(label);
                    check_box(ui, &mut is_on, label, "Let readers move this parameter");
                    self.figure.left_out.extend((!is_on).then(|| label.clone()));
                }
            });
        });
        is_changed
    }

    fn pack(&self) -> Packed {
        let scene =
            if self.includes_hidden { Cow::Borrowed(&self.scene) } else { shown_part(&self.scene) };
        let ticked = self
            .sliders
            .iter()
            .filter(|choice| !self.figure.left_out.contains(&choice.label))
            .map(|choice| choice.slider.clone());
        let link = Link {
            name: self.includes_name.then(|| self.name.clone()),
            scene: scene.to_toml(),
            object: (self.template.object.clone())
                .filter(|name| scene.objects.iter().any(|object| object.name == *name)),
            sliders: self.figure.is_wanted.then(|| ticked.collect()),
            ..self.template.clone()
        };
        Packed { fragment: link.fragment(), unpacked_bytes: link.unpacked_bytes() }
    }
}

/// The scene without what is hidden, and without the formulas that only hidden objects use.
fn shown_part(scene: &Scene) -> Cow<'_, Scene> {
    let uses = |objects: &[Object], family: &Family| {
        let shapes =
            objects.iter().flat_map(|object| object.controls().iter().chain([&object.shape]));
        shapes.flat_map(|shape| shape.axes()).any(|(_, axis)| axis.family().is_like(family))
    };
    let mut shown = scene.without_hidden();
    if let Cow::Owned(Scene { families, objects, .. }) = &mut shown {
        families.retain(|family| uses(objects, family) || !uses(&scene.objects, family));
    }
    shown
}

fn choices(object: &Object) -> Vec<SliderChoice> {
    let choice = |slider: Slider| {
        let mut parameters = object.live_axis(slider.control, slider.direction)?.parameters();
        let symbol = &parameters.find(|parameter| parameter.name == slider.parameter)?.symbol;
        Some(SliderChoice { label: format!("{symbol} of {}", slider.owner(object)), slider })
    };
    Slider::all_of(object).into_iter().filter_map(choice).take(MOST_SLIDERS).collect()
}
