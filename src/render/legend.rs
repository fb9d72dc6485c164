//! The labelled colour scale at the right of a picture.

use std::ops::Range;

use glam::Vec2;
use image::RgbaImage;

use super::label::{Label, blend};
use super::scale::{DRAFT_COLORS, Scale};
use crate::scene::{Color, Mode, Scene};

/// What the colours of a picture mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Legend {
    Curvature(Scale),
    /// With the least angle, unless the scenes of a contact sheet differ in it.
    Draft(Option<f64>),
}

impl Legend {
    /// For a picture of these scenes, which share `scale` if they show curvature.
    pub fn of<'a>(
        scenes: impl IntoIterator<Item = &'a Scene>,
        scale: Option<Scale>,
    ) -> Option<Self> {
        let shows_draft = |scene: &&Scene| {
            scene.display.mode == Mode::Draft && scene.shapes().any(|it| it.v().is_some())
        };
        let mut angles = scenes.into_iter().filter(shows_draft).map(|it| it.display.draft_angle);
        scale.map(Self::Curvature).or_else(|| {
            let first = angles.next()?;
            Some(Self::Draft(angles.all(|it| it == first).then_some(first)))
        })
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Curvature(scale) => scale.title(),
            Self::Draft(_) => "Draft angle",
        }
    }

    /// Evenly spaced labels, from the bottom to the top.
    pub fn ticks(self) -> [String; 5] {
        match self {
            Self::Curvature(scale) => scale.ticks(),
            Self::Draft(angle) => {
                let least =
                    angle.map_or("least".into(), |it| format!("{}°", (100.0 * it).round() / 100.0));
                ["−90°".into(), format!("−{least}"), "0°".into(), least, "90°".into()]
            }
        }
    }

    /// The colour at a height from −1 to 1.
    pub fn color(self, height: f32) -> Color {
        match self {
            Self::Curvature(_) => Color::from_linear(Scale::color(height)),
            Self::Draft(_) => DRAFT_COLORS[usize::from(height > -0.5) + usize::from(height > 0.5)],
        }
    }
}

/// The size of its letters, and the width that it takes of a picture.
fn layout([width, height]: [f32; 2], legend: Legend) -> (f32, f32) {
    let em = (height / 32.0).max(12.0).min(width / 24.0);
    let widest =
        legend.ticks().iter().map(|tick| Label::new(tick, em).width()).fold(2.5 * em, f32::max);
    (em, (widest + 2.8 * em).min(width / 2.0))
}

pub(super) fn width(size: [u32; 2], legend: Legend) -> u32 {
    layout(size.map(|it| it as f32), legend).1 as u32
}

pub(super) fn draw(picture: &mut RgbaImage, legend: Legend, ink: Color) {
    let (width, height) = (picture.width() as f32, picture.height() as f32);
    let ((em, margin), ticks) = (layout([width, height], legend), legend.ticks());
    let left = (width - margin + 0.4 * em).round();
    let (right, top, bottom) =
        ((left + em).round(), (0.27 * height).round(), (0.8 * height).round());
    let line = (em / 20.0).round().max(1.0);

    fill(picture, left - line..right + line, top - line..bottom + line, ink);
    for y in top as u32..bottom as u32 {
        let value = 1.0 - 2.0 * (y as f32 + 0.5 - top) / (bottom - top);
        fill(picture, left..right, y as f32..y as f32 + 1.0, legend.color(value));
    }
    for (step, tick) in ticks.iter().enumerate() {
        let y = (bottom - (bottom - top + line) * step as f32 / 4.0).round();
        fill(picture, right..right + 0.3 * em, y..y + line, ink);
        Label::new(tick, em).draw(picture, Vec2::new(right + 0.6 * em, y), ink);
    }
    for (row, word) in legend.title().split(' ').enumerate() {
        Label::new(word, em).draw(
            picture,
            Vec2::new(left - line, top - (2.7 - 1.15 * row as f32) * em),
            ink,
        );
    }
}

fn fill(picture: &mut RgbaImage, xs: Range<f32>, ys: Range<f32>, color: Color) {
    for y in ys.start as i64..ys.end as i64 {
        (xs.start as i64..xs.end as i64).for_each(|x| blend(picture, [x, y], color, 1.0));
    }
}
