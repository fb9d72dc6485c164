//! Shapes to start from.

use glam::DVec3;

use super::{Keyword, Object, Transform};
use crate::basis::{AxisSpec, Ends, Family};
use crate::geometry::{Curve, Revolution, ShapeError, Surface};
use crate::modelling::Construction;

/// A shape to start from, about two units across. The round ones are exactly round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primitive {
    /// A flat square on the ground, with 5 by 5 points.
    Sheet,
    /// An open cylinder of radius 1 that stands on the ground.
    Tube,
    /// The unit sphere.
    Sphere,
    /// With the radii 1 and 0.4.
    Torus,
    /// A closed vessel, which is the revolution of a profile that stays live.
    Profile,
    /// The unit circle on the ground, as a curve for constructions.
    Circle,
}

impl Keyword for Primitive {
    const WORDS: &[(Self, &str)] = &[
        (Self::Sheet, "sheet"),
        (Self::Tube, "tube"),
        (Self::Sphere, "sphere"),
        (Self::Torus, "torus"),
        (Self::Profile, "profile"),
        (Self::Circle, "circle"),
    ];
}

impl Primitive {
    /// A new object, named after its kind.
    pub fn object(self) -> Object {
        self.build().expect("these points suit their axes")
    }

    fn build(self) -> Result<Object, ShapeError> {
        let (free_form, round) =
            (AxisSpec::new(Family::typical()), AxisSpec::new(Family::circular()));
        let ring = round.clone().with_ends(Ends::Closed);
        let steps = [-1.0, -0.5, 0.0, 0.5, 1.0];
        let square = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        // Each point of a profile is a radius and a height.
        let (profile, u): (Vec<[f64; 2]>, _) = match self {
            Self::Sheet => {
                let rows = steps.map(|x| steps.map(|y| [x, y, 0.0]));
                return Ok(Object::new(
                    self.word(),
                    Surface::new(rows, free_form.clone(), free_form)?,
                ));
            }
            Self::Circle => {
                return Ok(Object::new(
                    self.word(),
                    Curve::new(square.map(|[x, y]| [x, y, 0.0]), ring)?,
                ));
            }
            Self::Tube => (steps.map(|it| [1.0, it + 1.0]).into(), free_form),
            Self::Sphere => (vec![[0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [0.0, 1.0]], round),
            Self::Torus => (square.map(|[x, z]| [1.0 + 0.4 * x, 0.4 * z]).into(), ring),
            Self::Profile => {
                let points = [
                    [0.0, 0.0],
                    [0.7, 0.0],
                    [1.2, 0.7],
                    [0.3, 1.4],
                    [0.3, 1.8],
                    [0.6, 2.2],
                    [0.0, 2.2],
                ];
                (points.into(), free_form)
            }
        };
        let profile = Curve::new(profile.into_iter().map(|[radius, z]| [radius, 0.0, z]), u)?;
        let turn = Construction::Revolve(Revolution::new(DVec3::ZERO, DVec3::Z, 360.0)?);
        let mut object = Object::constructed(self.word(), turn, [profile], Transform::default())?;
        if self != Self::Profile {
            object.bake();
        }
        Ok(object)
    }
}
