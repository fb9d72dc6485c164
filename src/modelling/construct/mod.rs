//! Surfaces that are made from curves.

mod align;
mod loft;
mod sweep;

use glam::{DAffine3, DVec3, DVec4};

use super::rows::Rows;
use crate::basis::{AxisSpec, Family};
use crate::geometry::{
    ConstructionError, Curve, Direction, Revolution, Shape, ShapeError, Surface,
};

/// A way to make a surface from curves. The first curve gives the surface its u.
///
/// [`Object::constructed`](crate::Object::constructed) keeps the curves, so that they stay live.
///
/// ```
/// # use sinuate::{AxisSpec, Construction, Curve, Family, glam::DVec3};
/// let arch = [[0.0, 0.0, 0.0], [1.0, 0.0, 2.0], [2.0, 0.0, 0.0]];
/// let arch = Curve::new(arch, AxisSpec::new(Family::named("nuat").unwrap()))?;
/// let vault = Construction::Extrude(5.0 * DVec3::Y).surface(&[arch])?;
/// assert_eq!(vault.evaluate(1.0, 0.5)?.position, DVec3::new(2.0, 2.5, 0.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Construction {
    /// One curve, turned about an axis.
    Revolve(Revolution),
    /// One curve, moved along a vector.
    Extrude(DVec3),
    /// Straight lines between two curves.
    Ruled,
    /// Through two or more curves, with this axis across them. Without knots, those follow the
    /// distances between the curves. Without an axis, it is a B-spline of degree up to 3.
    Loft(Option<AxisSpec>),
    /// A profile and a rail. The profile's z runs along the rail, and at its start the profile's y
    /// is as near to the scene's z as it can be. From there on it turns as little as it can.
    Sweep {
        /// Degrees that it turns about the rail as well, in step with the length.
        twist: f64,
        /// Its size at the end, where that at the start is 1.
        scale: f64,
    },
    /// A profile and a trajectory, which takes the place of the circle in a revolution about z. With
    /// x + iy as complex numbers, the surface is their product, at the sum of their heights.
    Swing,
}

impl Construction {
    /// The surface. It is exact, except that a sweep is within about 1e-7 of its size, and sections of
    /// different axes or weights may be followed within 1e-8.
    ///
    /// The sections of a loft or a ruled surface may run either way, and closed ones may start
    /// anywhere. Each is turned to follow the one before it, so that the surface does not twist.
    pub fn surface(&self, curves: &[Curve]) -> Result<Surface, ShapeError> {
        self.surface_as_given(&self.aligned(curves.into()))
    }

    /// The curves with the directions and starts that give a surface without a twist.
    pub(crate) fn aligned(&self, curves: Vec<Curve>) -> Vec<Curve> {
        if self.has_sections() { align::aligned(curves) } else { curves }
    }

    /// As [`Construction::surface`], but sections are joined at equal shares of their domains just as
    /// they are given, which is what a scene file means. So two circles that start at different angles
    /// give a hyperboloid.
    pub fn surface_as_given(&self, curves: &[Curve]) -> Result<Surface, ShapeError> {
        let shapes: Vec<Shape> = curves.iter().cloned().map(Shape::from).collect();
        let linear = || bspline(1);
        let (rows, u, v) = match (self, curves) {
            (Self::Revolve(revolution), [profile]) => return revolution.sweep(profile),
            (&Self::Extrude(by), [profile]) => {
                if by.try_normalize().is_none() {
                    return Err(ConstructionError::NoLength.into());
                }
                let ends = |it: &Vec<DVec4>| vec![it[0], it[0] + by.extend(0.0)];
                (
                    shapes[0].rows(Direction::U).iter().map(ends).collect(),
                    profile.u().spec().clone(),
                    linear(),
                )
            }
            (Self::Ruled, [_, _]) => loft::through(&shapes, &linear())?,
            (Self::Loft(across), [_, _, ..]) => {
                let usual = || bspline((curves.len() - 1).min(3));
                loft::through(&shapes, &across.clone().unwrap_or_else(usual))?
            }
            (&Self::Sweep { twist, scale }, [profile, rail]) => {
                let (rows, v) = sweep::along(&shapes[0], rail, twist, scale)?;
                (rows, profile.u().spec().clone(), v)
            }
            (Self::Swing, [profile, trajectory]) => (
                swung(&shapes[0], &shapes[1]),
                profile.u().spec().clone(),
                trajectory.u().spec().clone(),
            ),
            _ => {
                let (name, found) = (self.name(), curves.len());
                return Err(
                    ConstructionError::CurveCount { name, found, expected: self.takes() }.into()
                );
            }
        };
        match Shape::of_rows(&rows, &u, Some(&v))? {
            Shape::Surface(surface) => Ok(surface),
            Shape::Curve(_) => Err(ShapeError::NoSecondAxis),
        }
    }

    /// Its key in scene files.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Revolve(_) => "revolve",
            Self::Extrude(_) => "extrude",
            Self::Ruled => "ruled",
            Self::Loft(_) => "loft",
            Self::Sweep { .. } => "sweep",
            Self::Swing => "swing",
        }
    }

    /// The curves that it needs, for messages.
    pub(crate) fn takes(&self) -> &'static str {
        match self {
            Self::Revolve(_) | Self::Extrude(_) => "one curve",
            Self::Ruled => "two curves",
            Self::Loft(_) => "two or more curves",
            Self::Sweep { .. } => "a profile and then a rail",
            Self::Swing => "a profile and then a trajectory",
        }
    }

    /// Whether its curves are all alike, so that they had better share their axis.
    pub(crate) fn has_sections(&self) -> bool {
        matches!(self, Self::Ruled | Self::Loft(_))
    }

    /// What to call the curve at an index.
    pub(crate) fn role(&self, index: usize) -> String {
        match self {
            _ if self.has_sections() => format!("section {}", index + 1),
            _ if index == 0 => "profile".into(),
            Self::Sweep { .. } => "rail".into(),
            _ => "trajectory".into(),
        }
    }

    /// From the coordinates of the curve at an index to those of the surface.
    pub(crate) fn seat(&self, curves: &[Curve], index: usize) -> DAffine3 {
        match (self, curves) {
            (Self::Sweep { .. }, [_, rail]) if index == 0 => sweep::start(rail),
            _ => DAffine3::IDENTITY,
        }
    }
}

fn bspline(degree: usize) -> AxisSpec {
    AxisSpec::new(Family::bspline(degree).expect("constructions use low degrees"))
}

/// Piegl and Tiller's swung surface. It is linear in both curves, so it keeps both their axes.
fn swung(profile: &Shape, trajectory: &Shape) -> Rows {
    let trajectory = trajectory.rows(Direction::U).concat();
    let row = |p: DVec4| {
        let point = |t: &DVec4| {
            DVec4::new(p.x * t.x - p.y * t.y, p.x * t.y + p.y * t.x, p.z + t.z, p.w * t.w)
        };
        trajectory.iter().map(point).collect()
    };
    profile.rows(Direction::U).concat().into_iter().map(row).collect()
}
