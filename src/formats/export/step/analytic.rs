//! Planes, cylinders, cones, spheres and tori, and lines and circles, recovered from their NURBS.
//!
//! A face's [`Kind`] says what its file called the surface, but the surface may have been edited or
//! stretched since. So the kind only tells what to look for. The frame and the radii come from a few
//! points, and are then verified on every span. Whatever fails that is written as a B-spline.

use std::io;

use glam::{DAffine3, DVec2, DVec3};

use super::entities::{Entities, real};
use crate::basis::{Axis, Location};
use crate::geometry::Surface;
use crate::geometry::brep::{Edge, Kind};

/// Shares of a domain that give three distinct points, even if the domain closes up.
const THIRDS: [f64; 3] = [0.0, 1.0 / 3.0, 2.0 / 3.0];

/// The entity of a face's surface.
pub(super) struct WrittenSurface {
    pub entity: String,
    /// Whether the entity's normal is opposite to that of the NURBS.
    pub is_opposite: bool,
}

/// Writes the surface of a face as the kind that it is, or else as a B-spline.
pub(super) fn surface(
    file: &mut Entities<'_>,
    surface: &Surface,
    kind: Kind,
) -> io::Result<WrittenSurface> {
    let verified = Analytic::fitted(surface, kind)
        .and_then(|analytic| Some((analytic, analytic.is_opposite_to(surface)?)));
    Ok(match verified {
        Some((analytic, is_opposite)) => {
            WrittenSurface { entity: analytic.write(file)?, is_opposite }
        }
        None => WrittenSurface { entity: file.surface(surface)?, is_opposite: false },
    })
}

/// Writes the curve of an edge as a line or a circle if it is one, or else as a B-spline.
///
/// A line or a circle has no ends, so a reader cuts it at the edge's vertices. It is only written if
/// that gives the same piece.
pub(super) fn curve(file: &mut Entities<'_>, edge: &Edge) -> io::Result<String> {
    let curve = edge.curve.to_curve().map_err(io::Error::other)?;
    let (closeness, [start, end]) = (curve.net().closeness(), edge.curve.ends());
    let has_same_ends = |project: &dyn Fn(DVec3) -> DVec3| {
        let mut ends = edge.ends.iter().zip([start, end]);
        ends.all(|(vertex, end)| project(**vertex).distance(end) <= closeness)
    };
    if edge.curve.is_line()
        && let Some(along) = (end - start).try_normalize()
        && has_same_ends(&|vertex| start + (vertex - start).project_onto_normalized(along))
    {
        let (point, direction) = (file.point(&start.to_array())?, file.direction(along)?);
        let vector = file.add(format_args!("VECTOR('',{direction},1.)"))?;
        return file.add(format_args!("LINE('',{point},{vector})"));
    }
    let position = |share: f64| curve.at(at_share(curve.u(), share)).position;
    let is_on = |circle: &Circle| {
        witnesses(curve.u()).into_iter().map(|place| curve.at(place)).all(|point| {
            let is_forward = circle.axis.cross(point.position - circle.centre).dot(point.du) > 0.0;
            is_forward && circle.nearest(point.position).distance(point.position) <= closeness
        })
    };
    // Only a rational curve can be exactly round.
    if curve.net().weights().is_some()
        && let Some(circle) = Circle::through(THIRDS.map(position)).filter(is_on)
        && has_same_ends(&|vertex| circle.nearest(vertex))
        && (edge.ends[0] == edge.ends[1]) == (start.distance(end) <= closeness)
    {
        let frame = file.placement(frame(circle.centre, circle.axis, start - circle.centre))?;
        return file.add(format_args!("CIRCLE('',{frame},{})", real(circle.radius)));
    }
    file.curve("''", &curve, 3)
}

/// A profile that is turned about the z axis of a frame. The seam is on the side of its x axis.
#[derive(Clone, Copy)]
struct Analytic {
    frame: DAffine3,
    profile: Profile,
}

#[derive(Clone, Copy)]
enum Profile {
    Plane,
    Cylinder {
        radius: f64,
    },
    /// It has this radius at the frame's origin, and widens along z.
    Cone {
        radius: f64,
        half_angle: f64,
    },
    Sphere {
        radius: f64,
    },
    Torus {
        major: f64,
        minor: f64,
    },
}

impl Analytic {
    /// The surface of a kind through a few points of `surface`.
    fn fitted(surface: &Surface, kind: Kind) -> Option<Self> {
        let point = |u: f64, v: f64| surface.at(at_share(surface.u(), u), at_share(surface.v(), v));
        match kind {
            Kind::Plane => {
                let middle = point(0.5, 0.5);
                let frame = frame(middle.position, middle.normal, middle.du);
                Some(Self { frame, profile: Profile::Plane })
            }
            Kind::Cylinder | Kind::Cone | Kind::Sphere | Kind::Torus => {
                Self::revolved(kind, |around, along| point(around, along).position)
            }
            Kind::Revolution | Kind::Extrusion | Kind::Offset | Kind::Spline => None,
        }
    }

    /// `position` takes shares of the way around the axis, and of the way along the profile.
    fn revolved(kind: Kind, position: impl Fn(f64, f64) -> DVec3) -> Option<Self> {
        // The middle of a profile is no pole.
        let parallel = Circle::through(THIRDS.map(|around| position(around, 0.5)))?;
        let (centre, outward) = (parallel.centre, position(0.0, 0.5) - parallel.centre);
        let chord = position(0.0, 1.0) - position(0.0, 0.0);
        let meridian = || Circle::through(THIRDS.map(|along| position(0.0, along)));
        let (origin, axis, profile) = match kind {
            Kind::Cylinder => {
                (centre, parallel.axis, Profile::Cylinder { radius: parallel.radius })
            }
            Kind::Cone => {
                let slope = chord.dot(outward) / parallel.radius / chord.dot(parallel.axis);
                let half_angle = Some(slope.abs().atan()).filter(|&angle| angle > 0.0)?;
                let profile = Profile::Cone { radius: parallel.radius, half_angle };
                (centre, slope.signum() * parallel.axis, profile)
            }
            Kind::Sphere => {
                let Circle { centre, radius, .. } = meridian()?;
                (centre, parallel.axis, Profile::Sphere { radius })
            }
            _ => {
                let tube = meridian()?;
                let offset = tube.centre - centre;
                // On the inner sheet of a torus that crosses its axis, the tube's centre is beyond
                // the axis. Programs disagree about which way that sheet faces.
                let major =
                    Some(offset.dot(outward) / parallel.radius).filter(|&major| major > 0.0)?;
                let origin = centre + offset.project_onto_normalized(parallel.axis);
                (origin, parallel.axis, Profile::Torus { major, minor: tube.radius })
            }
        };
        Some(Self { frame: frame(origin, axis, outward), profile })
    }

    /// Whether its normal is opposite to that of `surface`. `None` if that is another surface, or
    /// folds back on itself.
    fn is_opposite_to(&self, surface: &Surface) -> Option<bool> {
        let (closeness, to_frame) = (surface.net().closeness(), self.frame.inverse());
        let mut is_opposite = None;
        for point in surface.grid(&witnesses(surface.u()), &witnesses(surface.v())) {
            let [local, normal] =
                [to_frame.transform_point3(point.position), to_frame.matrix3 * point.normal];
            let (distance, own_normal) = self.profile.distance_and_normal(local);
            let is_against = own_normal.dot(normal) < 0.0;
            let is_on = distance.abs() <= closeness;
            if !is_on || *is_opposite.get_or_insert(is_against) != is_against {
                return None;
            }
        }
        is_opposite
    }

    fn write(&self, file: &mut Entities<'_>) -> io::Result<String> {
        let frame = file.placement(self.frame)?;
        file.add(match self.profile {
            Profile::Plane => format!("PLANE('',{frame})"),
            Profile::Cylinder { radius } => {
                format!("CYLINDRICAL_SURFACE('',{frame},{})", real(radius))
            }
            Profile::Cone { radius, half_angle } => {
                format!("CONICAL_SURFACE('',{frame},{},{})", real(radius), real(half_angle))
            }
            Profile::Sphere { radius } => format!("SPHERICAL_SURFACE('',{frame},{})", real(radius)),
            Profile::Torus { major, minor } if major < minor => {
                format!(
                    "DEGENERATE_TOROIDAL_SURFACE('',{frame},{},{},.T.)",
                    real(major),
                    real(minor)
                )
            }
            Profile::Torus { major, minor } => {
                format!("TOROIDAL_SURFACE('',{frame},{},{})", real(major), real(minor))
            }
        })
    }
}

impl Profile {
    /// How far a point is from the surface, and the normal that STEP gives the surface there. Both
    /// the point and the normal are in the surface's frame.
    fn distance_and_normal(self, point: DVec3) -> (f64, DVec3) {
        // In the half-plane through the axis and the point, x is the distance from the axis.
        let place = DVec2::new(point.truncate().length(), point.z);
        let from_line =
            |radius: f64, normal: DVec2| ((place - radius * DVec2::X).dot(normal), normal);
        let from_circle = |major: f64, radius: f64| {
            let offset = place - major * DVec2::X;
            (offset.length() - radius, offset.normalize_or_zero())
        };
        let (distance, normal) = match self {
            Self::Plane => from_line(0.0, DVec2::Y),
            Self::Cylinder { radius } => from_line(radius, DVec2::X),
            Self::Cone { radius, half_angle } => from_line(radius, DVec2::from_angle(-half_angle)),
            Self::Sphere { radius } => from_circle(0.0, radius),
            Self::Torus { major, minor } => from_circle(major, minor),
        };
        (distance, (normal.x * point.truncate().normalize_or_zero()).extend(normal.y))
    }
}

struct Circle {
    centre: DVec3,
    /// Of unit length.
    axis: DVec3,
    radius: f64,
}

impl Circle {
    /// The points follow each other counter-clockwise about its axis. `None` if they are in a line.
    fn through([first, second, third]: [DVec3; 3]) -> Option<Self> {
        let (near, far) = (second - first, third - first);
        let across = near.cross(far);
        let axis = across.try_normalize()?;
        let to_centre = (near.length_squared() * far - far.length_squared() * near).cross(axis)
            / (2.0 * across.length());
        Some(Self { centre: first + to_centre, axis, radius: to_centre.length() })
    }

    fn nearest(&self, point: DVec3) -> DVec3 {
        let outward = (point - self.centre).reject_from_normalized(self.axis);
        self.centre + self.radius * outward.normalize_or_zero()
    }
}

/// Axes at right angles, of which z is as given, and x is as near to `towards` as it can be.
fn frame(origin: DVec3, z: DVec3, towards: DVec3) -> DAffine3 {
    let x = towards.reject_from_normalized(z).normalize_or(z.any_orthonormal_vector());
    DAffine3::from_cols(x, z.cross(x), z, origin)
}

fn at_share(axis: &Axis, share: f64) -> Location {
    let [start, end] = axis.domain();
    axis.nearest(start + share * (end - start))
}

/// Places in each span that together prove a match. A span of degree d that meets a quadric at more
/// than 2d points lies on it. None is at a span's end, where a pole has no normal.
fn witnesses(axis: &Axis) -> Vec<Location> {
    let count = 2 * axis.family().taps() - 1;
    let shares = (0..count).map(|step| (step as f64 + 0.5) / count as f64);
    let spans = axis.breaks().windows(2).filter(|ends| ends[0] < ends[1]);
    let in_span = |ends: &[f64]| {
        let (start, length) = (ends[0], ends[1] - ends[0]);
        shares.clone().map(move |share| axis.nearest(start + share * length))
    };
    spans.flat_map(in_span).collect()
}
