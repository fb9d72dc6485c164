//! The lines, conics, planes and round surfaces that trimmed surfaces are made of, mostly in files that
//! GoTools converted from STEP.
//!
//! Each states its dimension, its radii, a point and two directions, and the bounds of its parameters.
//! One of its flags is raised by 10 if the bounds are followed by other parameters that stand for them.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::words::Words;
use crate::formats::FileError;
use crate::geometry::brep::{Kind, Knots, Spline};
use crate::geometry::{ShapeError, Surface};

const LINE: usize = 120;
const CIRCLE: usize = 130;
const ELLIPSE: usize = 140;
const PLANE: usize = 250;
const CYLINDER: usize = 260;
const SPHERE: usize = 270;
const CONE: usize = 280;
const TORUS: usize = 290;

/// GoTools takes an angle that is within this of a whole turn, or of a pole, to be exactly that.
const SAME_ANGLE: f64 = 1e-4;

/// A plane, or a surface whose u is the angle about the z axis of its frame.
pub(super) struct ElementarySurface {
    pub kind: Kind,
    /// Whether the file has u and v in the other order, which turns the normal over.
    pub is_swapped: bool,
    frame: DAffine3,
    profile: Profile,
    /// The bounds of u and of v, where they have any.
    bounds: [Option<[f64; 2]>; 2],
    /// The parameters that the trims use in place of those bounds, if they use others.
    stated: [Option<[f64; 2]>; 2],
}

/// What a surface's v runs along, in the xz plane of its frame.
#[derive(Clone, Copy)]
enum Profile {
    /// Nothing is turned: u and v are the x and y of a plane.
    Flat,
    /// v is the height, and the radius grows by `slope` with it.
    Line { radius: f64, slope: f64 },
    /// v is the angle on a circle whose centre is `offset` from the axis.
    Circle { offset: f64, radius: f64 },
}

/// A flag that may also announce stated parameters.
struct Flag {
    is_set: bool,
    has_parameters: bool,
}

impl Words<'_> {
    fn flag(&mut self, what: &str) -> Result<Flag, FileError> {
        match self.count(what)? {
            flag @ (0 | 1 | 10 | 11) => {
                Ok(Flag { is_set: flag % 10 == 1, has_parameters: flag >= 10 })
            }
            other => Err(self.error(format!("found {other}, expected 0, 1, 10 or 11: {what}"))),
        }
    }

    fn range(&mut self) -> Result<[f64; 2], FileError> {
        match [self.number("the start of a range")?, self.number("the end of a range")?] {
            [start, end] if start < end => Ok([start, end]),
            [start, end] => {
                Err(self
                    .error(format!("found the range {start} to {end}, expected one that rises")))
            }
        }
    }

    /// A range for each axis that is to have one.
    fn ranges(&mut self, are_due: [bool; 2]) -> Result<[Option<[f64; 2]>; 2], FileError> {
        let [u, v] = are_due.map(|is_due| is_due.then(|| self.range()).transpose());
        Ok([u?, v?])
    }

    fn dimension(&mut self) -> Result<usize, FileError> {
        match self.count("the dimension")? {
            dimension @ (2 | 3) => Ok(dimension),
            other => Err(self.error(format!("found the dimension {other}, expected 2 or 3"))),
        }
    }

    /// The z axis and the x axis that follow an origin. In the plane, the first has no meaning.
    fn frame(&mut self, dimension: usize) -> Result<DAffine3, FileError> {
        let [origin, z, x] =
            [self.vector(dimension)?, self.vector(dimension)?, self.vector(dimension)?];
        let z = if dimension == 2 { DVec3::Z } else { z.normalize_or_zero() };
        let y = z.cross(x).try_normalize();
        let y = y.ok_or_else(|| self.error("found two axes that span no plane".into()))?;
        Ok(DAffine3::from_cols(y.cross(z), y, z, origin))
    }

    /// `None` for a class that is not read.
    pub fn elementary_curve(&mut self, class: usize) -> Result<Option<Spline>, FileError> {
        const REVERSED: &str = "1 if the curve is reversed, or 0";

        if ![LINE, CIRCLE, ELLIPSE].contains(&class) {
            return Ok(None);
        }
        let dimension = self.dimension()?;
        let (curve, reversed) = if class == LINE {
            let [origin, step] = [self.vector(dimension)?, self.vector(dimension)?];
            let bounded = self.flag("1 if the line has ends, or 0")?;
            if !bounded.is_set {
                return Err(self.error("found a line without ends in a loop".into()));
            }
            let [start, end] = self.range()?.map(|t| origin + t * step);
            self.ranges([bounded.has_parameters, false])?;
            (Spline::line(start, end), self.flag(REVERSED)?)
        } else {
            let radius = self.number("a radius")?;
            let radii =
                [radius, if class == ELLIPSE { self.number("a second radius")? } else { radius }];
            let stretched =
                self.frame(dimension)? * DAffine3::from_scale(DVec2::from(radii).extend(1.0));
            (unit_arc(self.range()?).moved(stretched), self.flag(REVERSED)?)
        };
        self.ranges([reversed.has_parameters, false])?;
        Ok(Some(if reversed.is_set { curve.reversed() } else { curve }))
    }

    /// `None` for a class that is not read.
    pub fn elementary_surface(
        &mut self,
        class: usize,
    ) -> Result<Option<ElementarySurface>, FileError> {
        const SWAPPED: &str = "1 if u and v are swapped, or 0";

        let (kind, radius_count) = match class {
            PLANE => (Kind::Plane, 0),
            CYLINDER => (Kind::Cylinder, 1),
            SPHERE => (Kind::Sphere, 1),
            CONE => (Kind::Cone, 1),
            TORUS => (Kind::Torus, 2),
            _ => return Ok(None),
        };
        let dimension = self.dimension()?;
        let radii =
            (0..radius_count).map(|_| self.number("a radius")).collect::<Result<Vec<_>, _>>()?;
        let frame = self.frame(dimension)?;
        let profile = match kind {
            Kind::Cylinder => Profile::Line { radius: radii[0], slope: 0.0 },
            Kind::Cone => {
                Profile::Line { radius: radii[0], slope: self.number("the cone's angle")?.tan() }
            }
            Kind::Sphere => Profile::Circle { offset: 0.0, radius: radii[0] },
            Kind::Torus => {
                // The bounds of v that follow say the same.
                self.count("1 for the outer part of a torus that crosses itself, or 0")?;
                Profile::Circle { offset: radii[0], radius: radii[1] }
            }
            _ => Profile::Flat,
        };
        let (bounds, stated, swapped);
        if let Profile::Circle { .. } = profile {
            bounds = self.ranges([true; 2])?;
            swapped = self.flag(SWAPPED)?;
            stated = self.ranges([swapped.has_parameters; 2])?;
        } else {
            let bounded = self.flag("1 if the surface has bounds, or 0")?;
            let are_due = [bounded.is_set || kind != Kind::Plane, bounded.is_set];
            bounds = self.ranges(are_due)?;
            stated = self.ranges(are_due.map(|is_due| is_due && bounded.has_parameters))?;
            swapped = self.flag(SWAPPED)?;
        }
        Ok(Some(ElementarySurface {
            kind,
            is_swapped: swapped.is_set,
            frame,
            profile,
            bounds,
            stated,
        }))
    }
}

impl ElementarySurface {
    /// The point at parameters as its trims give them.
    pub fn position(&self, at: DVec2) -> DVec3 {
        let at = if self.is_swapped { [at.y, at.x] } else { at.into() };
        let [u, v] = [0, 1].map(|axis| match self.stated[axis].zip(self.bounds[axis]) {
            Some(([from, to], [start, end])) => {
                start + (at[axis] - from) / (to - from) * (end - start)
            }
            None => at[axis],
        });
        let turned = |radius: f64, height: f64| (radius * DVec2::from_angle(u)).extend(height);
        self.frame.transform_point3(match self.profile {
            Profile::Flat => DVec3::new(u, v, 0.0),
            Profile::Line { radius, slope } => turned(radius + slope * v, v),
            Profile::Circle { offset, radius } => {
                turned(offset + radius * v.cos(), radius * v.sin())
            }
        })
    }

    /// The surface as a NURBS. Along a straight direction, whose bounds may be vast, it reaches only a
    /// little beyond some points.
    pub fn spline_reaching(&self, points: &[DVec3]) -> Result<Surface, String> {
        /// The share of the points' extent that is added at each end, so that edges are not on the border.
        const MARGIN: f64 = 0.02;

        let to_frame = self.frame.inverse();
        let reach = |coordinate: usize| {
            let each = points.iter().map(|&point| to_frame.transform_point3(point)[coordinate]);
            let [low, high] =
                [each.clone().fold(f64::MAX, f64::min), each.fold(f64::MIN, f64::max)];
            let widened = [low - MARGIN * (high - low), high + MARGIN * (high - low)];
            (low < high).then_some(widened).ok_or("its loops enclose no area")
        };
        let in_xz = |x: f64, z: f64| DVec3::new(x, 0.0, z);
        let [u, v] = self.bounds.map(|bounds| bounds.unwrap_or([0.0, TAU]));
        let [across, along] = match self.profile {
            Profile::Flat => {
                let line = |axis: usize| {
                    let [start, end] = reach(axis)?.map(|at| at * DVec3::AXES[axis]);
                    Ok::<_, &str>(Spline::line(start, end))
                };
                [line(0)?, line(1)?]
            }
            Profile::Line { radius, slope } => {
                // A cone stops at its apex, on the side where its points are.
                let [low, high] = reach(2)?;
                let side = (radius + slope * low.midpoint(high)).signum();
                let [start, end] = [low, high].map(|height| match radius + slope * height {
                    beyond if side * beyond < 0.0 => in_xz(0.0, -radius / slope),
                    radius => in_xz(radius, height),
                });
                [unit_arc(u), Spline::line(start, end)]
            }
            Profile::Circle { offset, radius } => {
                let is_pole =
                    |angle: f64| offset == 0.0 && (angle.abs() - FRAC_PI_2).abs() < SAME_ANGLE;
                let v =
                    v.map(|angle| if is_pole(angle) { FRAC_PI_2.copysign(angle) } else { angle });
                let upright = DAffine3::from_cols(
                    in_xz(radius, 0.0),
                    in_xz(0.0, radius),
                    DVec3::Y,
                    in_xz(offset, 0.0),
                );
                [unit_arc(u), unit_arc(v).moved(upright)]
            }
        };
        self.product(&across, &along).map_err(|error| error.to_string())
    }

    /// Makes a surface from two curves. A plane holds the sums of the points of two lines, and any other
    /// surface is a profile that is turned along an arc.
    fn product(&self, across: &Spline, along: &Spline) -> Result<Surface, ShapeError> {
        /// A profile's point is on the axis if its radius is within this share of the profile's size.
        const ON_AXIS: f64 = 1e-12;

        let least_radius = ON_AXIS * along.bounds().diagonal();
        let point = |first: &DVec4, second: &DVec4| {
            let radius = if second.x.abs() < least_radius { 0.0 } else { second.x };
            self.frame.transform_point3(match self.profile {
                Profile::Flat => first.truncate() + second.truncate(),
                _ => (radius * first.truncate()).with_z(second.z),
            })
        };
        let rows = across
            .points
            .iter()
            .map(|first| along.points.iter().map(move |second| point(first, second)));
        let surface = Surface::new(rows, across.knots.spec(), along.knots.spec())?;
        if self.kind == Kind::Plane {
            return Ok(surface);
        }
        let weights = across
            .points
            .iter()
            .flat_map(|first| along.points.iter().map(|second| first.w * second.w));
        surface.with_weights(weights.collect::<Vec<_>>())
    }
}

/// The part of the unit circle about z between two angles, in rational pieces of at most a quarter turn.
fn unit_arc([from, to]: [f64; 2]) -> Spline {
    let sweep = if to - from > TAU - SAME_ANGLE { TAU } else { to - from };
    let pieces = ((sweep - SAME_ANGLE) / FRAC_PI_2).ceil().max(1.0) as usize;
    let half = sweep / (2 * pieces) as f64;
    // Every second point is where the tangents at a piece's ends meet, and has the weight cos(half).
    let point = |rank: usize| {
        let weight = if rank % 2 == 1 { half.cos() } else { 1.0 };
        (DVec2::from_angle(from + half * rank as f64) / weight).extend(0.0).extend(weight)
    };
    let mut points: Vec<_> = (0..=2 * pieces).map(point).collect();
    if sweep == TAU {
        points[2 * pieces] = points[0];
    }
    let breaks: Vec<_> = (0..=pieces).map(|piece| piece as f64 / pieces as f64).collect();
    Spline { knots: Knots::of_pieces(2, &breaks), points }
}
