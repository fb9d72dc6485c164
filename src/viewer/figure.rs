//! The sliders that an author can put under a figure.

use std::fmt;

use crate::scene::Keyword;
use crate::{Direction, Object};

/// One shape parameter of the selected object.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slider {
    /// Which curve of a constructed surface it belongs to, or else 0.
    pub control: usize,
    pub direction: Direction,
    pub parameter: String,
}

impl Slider {
    /// Sections with the same axis change together, so the first stands for them all.
    pub fn all_of(object: &Object) -> Vec<Self> {
        let controls = (0..object.controls().len()).filter(|&it| object.controls_like(it)[0] == it);
        let axes = controls.map(|it| (it, Direction::U)).chain([(0, Direction::V)]);
        let sliders = |(control, direction)| {
            let parameters = object.live_axis(control, direction)?.parameters();
            Some(parameters.map(move |it| Self { control, direction, parameter: it.name.clone() }))
        };
        axes.filter_map(sliders).flatten().collect()
    }

    /// Reads `u.lambda`, or `1.u.lambda` for the second curve.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, rest) = text.split_once('.')?;
        let (control, text) = first.parse().map_or((0, text), |control| (control, rest));
        let (axis, parameter) = text.split_once('.')?;
        Some(Self { control, direction: Direction::from_word(axis)?, parameter: parameter.into() })
    }

    /// What a reader would call its axis, such as "axis u" or "rail".
    pub fn owner(&self, object: &Object) -> String {
        let is_one_of_several = object.controls_like(self.control).len() > 1;
        match (object.construction(), self.direction) {
            (Some(_), Direction::U) if is_one_of_several => "sections".into(),
            (Some(construction), Direction::U) => construction.role(self.control),
            (_, direction) => format!("axis {direction}"),
        }
    }
}

impl fmt::Display for Slider {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.control > 0 {
            write!(out, "{}.", self.control)?;
        }
        write!(out, "{}.{}", self.direction, self.parameter)
    }
}
