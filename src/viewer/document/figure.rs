//! The sliders that an author can put under a figure.

use std::fmt;

use crate::scene::Keyword;
use crate::{Direction, Object, Scene};

/// A scene that its reader can only look at, and change with some sliders.
pub(in crate::viewer) struct Figure {
    pub sliders: Vec<Slider>,
    /// The scene as its author left it.
    pub scene: Scene,
}

/// One shape parameter of the selected object.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::viewer) struct Slider {
    /// Which curve of a constructed surface it belongs to, or else 0.
    pub control: usize,
    pub direction: Direction,
    pub parameter: String,
}

impl Slider {
    /// Sections with the same axis change together, so the first stands for them all.
    pub fn all_of(object: &Object) -> Vec<Self> {
        let controls = (0..object.controls().len())
            .filter(|&control| object.controls_like(control)[0] == control);
        let axes = controls.map(|control| (control, Direction::U)).chain([(0, Direction::V)]);
        let sliders = |(control, direction)| {
            let parameters = object.live_axis(control, direction)?.parameters();
            Some(parameters.map(move |parameter| Self {
                control,
                direction,
                parameter: parameter.name.clone(),
            }))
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

    /// What a reader would call its axis, such as "direction u" or "rail".
    pub fn owner(&self, object: &Object) -> String {
        let is_one_of_several = object.controls_like(self.control).len() > 1;
        match (object.construction(), self.direction) {
            (Some(_), Direction::U) if is_one_of_several => "sections".into(),
            (Some(construction), Direction::U) => construction.role(self.control),
            (_, direction) => format!("direction {direction}"),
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
