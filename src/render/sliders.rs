//! Sliders under a film, which show what is being changed.

use glam::{FloatExt, Vec2};
use image::{Rgba, RgbaImage, imageops};

use super::label::{Label, blend};
use crate::scene::Color;

/// The height of one slider's row, in letter heights.
const ROW: f32 = 1.7;

pub(crate) struct Slider {
    pub label: String,
    /// One for each step of the film.
    pub values: Vec<f64>,
}

impl Slider {
    fn range(&self) -> [f64; 2] {
        self.values
            .iter()
            .fold([f64::MAX, f64::MIN], |[low, high], &it| [low.min(it), high.max(it)])
    }

    /// With as many decimals at every step, so that the number does not jump about.
    fn reading(&self, value: f64) -> String {
        let [low, high] = self.range();
        let spread = if high > low { high - low } else { 1.0 };
        let is_whole = self.values.iter().all(|it| it.fract() == 0.0);
        let decimals = if is_whole { 0.0 } else { (2.0 - spread.log10().floor()).clamp(0.0, 9.0) };
        let text = format!("{:.*}", decimals as usize, value.abs());
        let is_negative = value < 0.0 && text.contains(|it| ('1'..='9').contains(&it));
        if is_negative { format!("−{text}") } else { text }
    }
}

/// A row for each slider: its label, its track and its value.
pub(crate) struct SliderPanel {
    sliders: Vec<Slider>,
    /// The height of its letters.
    em: f32,
}

impl SliderPanel {
    /// For a picture of this width.
    pub fn new(sliders: Vec<Slider>, width: u32) -> Self {
        Self { sliders, em: (width as f32 / 36.0).max(14.0) }
    }

    pub fn height(&self) -> u32 {
        ((ROW * self.sliders.len() as f32 + 0.8) * self.em) as u32
    }

    /// A picture with the sliders added under it, as they stand at one step.
    pub fn under(&self, picture: &RgbaImage, step: usize, background: Color) -> RgbaImage {
        let (width, top) = picture.dimensions();
        let mut whole = RgbaImage::from_pixel(width, top + self.height(), Rgba(background.0));
        imageops::replace(&mut whole, picture, 0, 0);
        let (width, em, ink) = (width as f32, self.em, background.ink());
        let label = |text: &str| Label::new(text, em).fitted(0.28 * width).width();
        let labels = self.sliders.iter().map(|it| label(&it.label)).fold(0.0, f32::max);
        let readings =
            self.sliders.iter().flat_map(|it| it.range().map(|end| label(&it.reading(end))));
        let margin = 0.1 * width;
        let [start, end] =
            [margin + labels + em, width - margin - readings.fold(0.0, f32::max) - em];
        for (row, slider) in self.sliders.iter().enumerate() {
            let y = (top as f32 + (ROW * (row as f32 + 0.5) + 0.1) * em).round();
            let ([low, high], value) = (slider.range(), slider.values[step]);
            let share = if high > low { (value - low) / (high - low) } else { 0.5 };
            let knob = start.lerp(end.max(start), share as f32);
            capsule(&mut whole, [start, end], y, 0.14 * em, (ink, 0.2));
            capsule(&mut whole, [start, knob], y, 0.14 * em, (Color::series(0), 1.0));
            capsule(&mut whole, [knob; 2], y, 0.48 * em, (Color::series(0), 1.0));
            capsule(&mut whole, [knob; 2], y, 0.3 * em, (Color::WHITE, 1.0));
            let reading = slider.reading(value);
            for (text, x) in [(&slider.label, margin), (&reading, width - margin - label(&reading))]
            {
                Label::new(text, em).fitted(0.28 * width).draw(&mut whole, Vec2::new(x, y), ink);
            }
        }
        whole
    }
}

/// A level line with round ends and a smooth edge.
fn capsule(
    picture: &mut RgbaImage,
    [start, end]: [f32; 2],
    y: f32,
    radius: f32,
    (color, opacity): (Color, f32),
) {
    let around = |low: f32, high: f32| (low - radius - 1.0) as i64..=(high + radius + 1.0) as i64;
    for row in around(y, y) {
        for column in around(start, end) {
            let at = Vec2::new(column as f32, row as f32) + 0.5;
            let cover =
                (radius + 0.5 - at.distance(Vec2::new(at.x.min(end).max(start), y))).saturate();
            if cover > 0.0 {
                blend(picture, [column, row], color, opacity * cover);
            }
        }
    }
}
