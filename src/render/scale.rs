//! The colour scale of the curvature modes, and the colours of the draft mode.

use super::survey::Survey;
use crate::scene::{Color, Mode, Scene};

/// Cynthia Brewer's diverging RdBu scheme, which is safe for colour-blind readers.
pub(crate) const RAMP: [Color; 9] = [
    Color::rgb(0x21_66ac),
    Color::rgb(0x43_93c3),
    Color::rgb(0x92_c5de),
    Color::rgb(0xd1_e5f0),
    Color::rgb(0xf7_f7f7),
    Color::rgb(0xfd_dbc7),
    Color::rgb(0xf4_a582),
    Color::rgb(0xd6_604d),
    Color::rgb(0xb2_182b),
];

/// For enough draft against the pull direction, too little, and enough along it. They are from
/// Okabe and Ito's palette, for the same readers.
pub(super) const DRAFT_COLORS: [Color; 3] =
    [Color::rgb(0x56_b4e9), Color::rgb(0xd5_5e00), Color::rgb(0x00_9e73)];

/// Blue at −`range`, white at zero and red at `range`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub mode: Mode,
    pub range: f64,
}

impl Scale {
    /// The scale of a scene, if its mode has one and it has a surface to colour.
    pub fn of(scene: &Scene, survey: impl FnOnce() -> Survey) -> Option<Self> {
        let mode = scene.display.mode;
        if !mode.shows_curvature() || scene.shapes().all(|shape| shape.v().is_none()) {
            return None;
        }
        let range = scene.display.curvature_range.unwrap_or_else(|| {
            // A flat surface must not have its rounding errors blown up.
            let least = 0.5 / scene.bounds().diagonal().max(1e-30).powi(mode.curvature_power());
            round_up(survey().typical_curvature().max(least))
        });
        Some(Self { mode, range })
    }

    /// Maps a curvature in a frame whose unit has this length to −1 … 1.
    pub fn factor(self, unit: f64) -> f64 {
        1.0 / (self.range * unit.powi(self.mode.curvature_power()))
    }

    pub fn title(self) -> &'static str {
        if self.mode == Mode::Gaussian { "Gaussian curvature" } else { "Mean curvature" }
    }

    /// Labels from the bottom of the scale to the top. Values beyond it take its end colours.
    pub fn ticks(self) -> [String; 5] {
        let short = |value: f64| match value as f32 {
            rounded if (1e-3..1e5).contains(&rounded) => rounded.to_string(),
            rounded => format!("{rounded:e}"),
        };
        let (half, whole) = (short(self.range / 2.0), short(self.range));
        [format!("≤ −{whole}"), format!("−{half}"), "0".into(), half, format!("≥ {whole}")]
    }

    /// The colour, in linear light, of a value from −1 to 1.
    pub fn color(value: f32) -> [f32; 4] {
        let place = (4.0 * value + 4.0).clamp(0.0, 8.0);
        let stop = (place as usize).min(7);
        let [low, high] = [stop, stop + 1].map(|stop| glam::Vec4::from(RAMP[stop].to_linear()));
        low.lerp(high, place - stop as f32).into()
    }
}

/// The next number that is easy to read, and whose half is too.
fn round_up(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    let steps = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0].map(|step| step * decade);
    steps.into_iter().find(|&step| step >= 0.999 * value).unwrap_or(10.0 * decade)
}
