//! Enums that files and command lines spell as words.

use super::{Mode, Projection, Up};
use crate::basis::{Chaining, Ends, Scope};
use crate::geometry::Direction;
use crate::geometry::brep::Kind;
use crate::modelling::Side;

pub(crate) trait Keyword: Copy + PartialEq + 'static {
    /// Every value with its word.
    const WORDS: &[(Self, &str)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(value, _)| *value == self).map_or("", |(_, word)| word)
    }

    fn from_word(text: &str) -> Option<Self> {
        Self::WORDS
            .iter()
            .find(|(_, word)| word.eq_ignore_ascii_case(text))
            .map(|&(value, _)| value)
    }

    fn words() -> impl Iterator<Item = &'static str> + Clone {
        Self::WORDS.iter().map(|&(_, word)| word)
    }
}

impl Keyword for Ends {
    const WORDS: &[(Self, &str)] =
        &[(Self::Clamped, "clamped"), (Self::Closed, "closed"), (Self::Free, "free")];
}

impl Keyword for Mode {
    const WORDS: &[(Self, &str)] = &[
        (Self::Shaded, "shaded"),
        (Self::Normals, "normals"),
        (Self::Zebra, "zebra"),
        (Self::Gaussian, "gaussian"),
        (Self::Mean, "mean"),
        (Self::Isophote, "isophote"),
        (Self::Draft, "draft"),
    ];
}

impl Keyword for Direction {
    const WORDS: &[(Self, &str)] = &[(Self::U, "u"), (Self::V, "v")];
}

impl Keyword for Side {
    const WORDS: &[(Self, &str)] = &[
        (Self::UStart, "u-start"),
        (Self::UEnd, "u-end"),
        (Self::VStart, "v-start"),
        (Self::VEnd, "v-end"),
    ];
}

impl Keyword for Projection {
    const WORDS: &[(Self, &str)] =
        &[(Self::Perspective, "perspective"), (Self::Orthographic, "orthographic")];
}

impl Keyword for Up {
    const WORDS: &[(Self, &str)] = &[(Self::Z, "z"), (Self::Y, "y")];
}

impl Keyword for Chaining {
    const WORDS: &[(Self, &str)] =
        &[(Self::Bezier, "bezier"), (Self::Spline, "spline"), (Self::Space, "space")];
}

impl Keyword for Scope {
    const WORDS: &[(Self, &str)] =
        &[(Self::Span, "span"), (Self::Point, "point"), (Self::Edge, "edge"), (Self::Axis, "axis")];
}

impl Keyword for Kind {
    const WORDS: &[(Self, &str)] = &[
        (Self::Plane, "plane"),
        (Self::Cylinder, "cylinder"),
        (Self::Cone, "cone"),
        (Self::Sphere, "sphere"),
        (Self::Torus, "torus"),
        (Self::Revolution, "revolution"),
        (Self::Extrusion, "extrusion"),
        (Self::Offset, "offset"),
        (Self::Spline, "spline"),
    ];
}
