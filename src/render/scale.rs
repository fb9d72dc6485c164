//! The colour scale of the curvature modes, and the colours of the draft mode.

use std::borrow::Cow;

use glam::DMat3;

use super::spread::curvature_range;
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
    /// The scale that some scenes share, if the first has a mode with one, and a surface to colour.
    pub fn of(scenes: &[&Scene]) -> Option<Self> {
        let first = scenes.first()?;
        let mode = first.display.mode;
        if !mode.shows_curvature() || first.shapes().all(|shape| shape.v().is_none()) {
            return None;
        }
        let stated = first.display.curvature_range;
        Some(Self {
            mode,
            range: stated.unwrap_or_else(|| round_up(curvature_range(scenes, mode))),
        })
    }

    /// The scale for one surface's values. Mean curvature is computed against Sᵤ × Sᵥ but shown
    /// against the outside, so the scale turns over where those two are opposite.
    pub fn for_side(self, is_flipped: bool) -> Self {
        let is_turned = is_flipped && self.mode == Mode::Mean;
        Self { range: if is_turned { -self.range } else { self.range }, ..self }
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

/// The scene whose curvature is to be shown. The shaders find the curvature of a part before it is
/// placed, so parts are placed here if any instance would stretch them.
pub(crate) fn with_true_curvature(scene: &Scene) -> Cow<'_, Scene> {
    /// A rotation that is typed to six decimals is this near to keeping lengths.
    const RIGID: f64 = 1e-4;

    let is_rigid =
        |matrix: DMat3| (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY, RIGID);
    let mut matrices = scene.assembly.instances.iter().map(|instance| instance.placement.matrix3);
    if scene.display.mode.shows_curvature() && !matrices.all(is_rigid) {
        scene.as_shown()
    } else {
        Cow::Borrowed(scene)
    }
}

/// The next number that is easy to read, and whose half is too.
fn round_up(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    let steps = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0].map(|step| step * decade);
    steps.into_iter().find(|&step| step >= 0.999 * value).unwrap_or(10.0 * decade)
}
