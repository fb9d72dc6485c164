//! Colours, sizes and fonts.

use egui::{Color32, FontFamily, Stroke, TextStyle, vec2};

pub(super) const PANEL: wgpu::Color = wgpu::Color { r: 0.953, g: 0.957, b: 0.965, a: 1.0 };
pub(super) const ACCENT: Color32 = Color32::from_rgb(0x1f, 0x6f, 0xc5);
pub(super) const SELECTED: Color32 = Color32::from_rgb(0xf0, 0x7d, 0x00);
/// The ground of the hint for newcomers.
pub(super) const HINT: Color32 = Color32::from_rgb(0xdf, 0xec, 0xfb);
/// The handles of trim loops.
pub(super) const LOOP: Color32 = Color32::from_rgb(0x9c, 0x27, 0xb0);
/// The convex-hull range on a slider.
pub(super) const HULL: Color32 = Color32::from_rgb(0x5c, 0xb8, 0x8a);
pub(super) const WARNING: Color32 = Color32::from_rgb(0xa8, 0x58, 0x00);
pub(super) const ERROR: Color32 = Color32::from_rgb(0xb3, 0x1d, 0x28);
pub(super) const INK: Color32 = Color32::from_gray(0x14);
pub(super) const FAINT: Color32 = Color32::from_gray(0x58);
/// The colours of x, y and z.
pub(super) const AXES: [Color32; 3] = [
    Color32::from_rgb(0xd5, 0x3e, 0x2a),
    Color32::from_rgb(0x1a, 0x92, 0x50),
    Color32::from_rgb(0x2b, 0x62, 0xd9),
];

pub(super) fn color(crate::Color([red, green, blue, alpha]): crate::Color) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

/// A window of less height than this, in points, is like a phone on its side.
pub(super) const LOW_WINDOW: f32 = 450.0;

/// How much room there is for panels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Room {
    /// A phone that is held upright has its panel below the picture.
    Upright,
    /// A phone on its side or a small window has one panel beside the picture.
    Small,
    Wide,
}

impl Room {
    pub fn of(context: &egui::Context) -> Self {
        match context.content_rect().size() {
            size if size.x < 560.0 => Self::Upright,
            size if size.x < 900.0 || size.y < LOW_WINDOW => Self::Small,
            _ => Self::Wide,
        }
    }
}

/// The width that a dialog would like, as far as the window allows.
pub(super) fn dialog_width(ui: &egui::Ui, wanted: f32) -> f32 {
    wanted.min(ui.ctx().content_rect().width() - 48.0)
}

/// A new interface in this theme.
pub(super) fn context() -> egui::Context {
    let context = egui::Context::default();
    // The monospace font has the arrows and signs that the other lacks.
    let mut fonts = egui::FontDefinitions::default();
    let fallback = fonts.families[&FontFamily::Monospace].clone();
    fonts.families.entry(FontFamily::Proportional).or_default().extend(fallback);
    context.set_fonts(fonts);
    // Names may be in any script, and the system has fonts for those that its user reads.
    #[cfg(feature = "viewer")]
    {
        use std::sync::{Arc, LazyLock};
        static SYSTEM_FONTS: LazyLock<Arc<egui_system_font_provider::SystemFontProvider>> =
            LazyLock::new(Arc::default);
        context.add_font_provider(SYSTEM_FONTS.clone());
    }
    context.options_mut(|options| {
        // A slow frame may fall between the press and the release of a quick click.
        options.input_options.max_click_duration = f64::INFINITY;
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
    });

    context.set_theme(egui::Theme::Light);
    context.all_styles_mut(|style| {
        for (text, size) in [
            (TextStyle::Body, 14.0),
            (TextStyle::Button, 14.0),
            (TextStyle::Small, 12.0),
            (TextStyle::Heading, 16.0),
        ] {
            style.text_styles.entry(text).and_modify(|font| font.size = size);
        }
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        // A slider's tooltip then stays within its panel, and does not cover the shape that it changes.
        style.spacing.tooltip_width = 230.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        // Fades cost a software adapter many frames.
        style.animation_time = 0.0;
        let visuals = &mut style.visuals;
        // Clearing the screen to the panels' colour costs far less than filling them.
        visuals.panel_fill = Color32::TRANSPARENT;
        visuals.text_cursor.blink = false;
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = Color32::from_rgb(0xc6, 0xde, 0xf7);
        visuals.selection.stroke = Stroke::new(1.0, INK);
        visuals.widgets.noninteractive.fg_stroke.color = INK;
        visuals.widgets.inactive.fg_stroke.color = INK;
        visuals.widgets.inactive.bg_fill = Color32::from_gray(0xd6);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_gray(0xe2);
    });
    context
}
