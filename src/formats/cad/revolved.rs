//! Surfaces of revolution: cylinders, cones, spheres and tori among them.
//!
//! The whole surface is built first, and the face is laid out on it. Only the part under the face
//! is kept, so that a small face of a large cylinder gets a small net.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DVec3, Vec4Swizzles};

use super::Result;
use super::curve::{CadCurve, Conic, angle_at};
use super::surface::{MARGIN, spline_surface, widened};
use crate::geometry::Surface;
use crate::geometry::brep::{Carrier, Face};

/// An ellipse that misses the axis by this share of its radius, or less, touches it.
const TOUCHES: f64 = 1e-4;

/// Its u is the angle, counter-clockwise about the axis from the profile. Its v is the profile's.
#[derive(Clone, Debug)]
pub(super) struct Revolved {
    pub origin: DVec3,
    /// Of unit length.
    pub axis: DVec3,
    pub profile: CadCurve,
}

impl Revolved {
    /// About the z axis of a frame.
    fn about(frame: DAffine3, profile: CadCurve) -> Self {
        Self {
            origin: frame.translation,
            axis: frame.matrix3.z_axis,
            profile: profile.moved(frame),
        }
    }

    /// With a half-angle of zero, a cylinder.
    pub fn cone(frame: DAffine3, radius: f64, half_angle: f64) -> Self {
        let step = DVec3::new(half_angle.tan(), 0.0, 1.0);
        Self::about(frame, CadCurve::Line { origin: radius * DVec3::X, step })
    }

    /// With a major radius of zero, a sphere.
    pub fn torus(frame: DAffine3, major: f64, minor: f64) -> Self {
        let axes = [minor * DVec3::X, minor * DVec3::Z];
        Self::about(frame, CadCurve::Conic { kind: Conic::Ellipse, origin: major * DVec3::X, axes })
    }

    /// A sphere whose poles are well away from some points, so that no edge must turn about one.
    pub fn sphere_avoiding(frame: DAffine3, radius: f64, points: &[DVec3]) -> Self {
        const TRIES: u32 = 48;
        /// The cosine of 35°, which is far enough.
        const CLEAR: f64 = 0.82;

        let directions: Vec<_> =
            points.iter().map(|it| (it - frame.translation).normalize_or_zero()).collect();
        let nearness =
            |axis: DVec3| directions.iter().map(|it| it.dot(axis).abs()).fold(CLEAR, f64::max);
        let spiral = (0..TRIES).map(|step| {
            let (height, turn) =
                (f64::from(step) / f64::from(TRIES), f64::from(step) * PI * (3.0 - 5_f64.sqrt()));
            (glam::DVec2::from_angle(turn) * (1.0 - height * height).sqrt()).extend(height)
        });
        let axes = [DVec3::Z].into_iter().chain(spiral).map(|it| frame.matrix3 * it);
        let z = axes.min_by_key(|&it| nearness(it).to_bits()).unwrap_or(DVec3::Z);
        let x = frame
            .matrix3
            .x_axis
            .reject_from(z)
            .try_normalize()
            .unwrap_or(z.any_orthonormal_vector());
        Self::torus(DAffine3 { matrix3: DMat3::from_cols(x, z.cross(x), z), ..frame }, 0.0, radius)
    }

    pub fn position(&self, angle: f64, t: f64) -> DVec3 {
        self.origin
            + DMat3::from_axis_angle(self.axis, angle) * (self.profile.position(t) - self.origin)
    }

    fn radial(&self, offset: DVec3) -> DVec3 {
        offset.reject_from_normalized(self.axis)
    }

    /// The direction away from the axis in which a line or an ellipse lies, if they share a plane.
    fn meridian(&self) -> Option<DVec3> {
        let spans = match self.profile {
            CadCurve::Line { origin, step } => [origin - self.origin, step, step],
            CadCurve::Conic { kind: Conic::Ellipse, origin, axes: [x, y] } => {
                [origin - self.origin, x, y]
            }
            _ => return None,
        };
        let radials = spans.map(|it| self.radial(it));
        let longest = radials.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let outward = longest.try_normalize()?;
        radials
            .iter()
            .all(|it| it.cross(outward).length() <= 1e-7 * longest.length())
            .then_some(outward)
    }

    /// The same surface moved along its normal, where that is of the same kind.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let around = self.axis.cross(self.meridian()?);
        let profile = match self.profile {
            CadCurve::Line { origin, step } => {
                let side = self.axis.cross(origin - self.origin).dot(around).signum();
                CadCurve::Line {
                    origin: origin + side * distance * around.cross(step).normalize(),
                    step,
                }
            }
            CadCurve::Conic { kind, origin, axes: [x, y] }
                if (x.length() / y.length() - 1.0).abs() < 1e-12 =>
            {
                let scale = 1.0 + distance * around.cross(y).dot(x).signum() / x.length();
                CadCurve::Conic { kind, origin, axes: [scale * x, scale * y] }
            }
            _ => return None,
        };
        Some(Self { profile, ..*self })
    }

    /// The part of the profile that some points lie on. One that crosses the axis sweeps out two
    /// sheets, which meet in poles, and a face is on only one.
    pub fn profile_range(&self, points: &[DVec3]) -> [f64; 2] {
        let Some(outward) = self.meridian() else { return self.profile.range_to_reach(points) };
        // How far the points are from the profile on one side of the axis, and where.
        let fit = |side: f64| {
            let each = points.iter().map(|&point| {
                let radial = self.radial(point - self.origin);
                let turned = point - radial + side * radial.length() * outward;
                let t = self.profile.parameter_of(turned);
                (self.profile.position(t).distance(turned), t)
            });
            each.fold((0.0, [f64::MAX, f64::MIN]), |(miss, [low, high]), it| {
                (miss + it.0, [low.min(it.1), high.max(it.1)])
            })
        };
        let (near, far) = (fit(1.0), fit(-1.0));
        let is_far = far.0
            < 0.5 * near.0
                - 1e-9 * (near.0 + points.first().map_or(0.0, |it| it.distance(self.origin)));
        match self.profile {
            CadCurve::Line { origin, step } => {
                let [low, high] = if is_far { far.1 } else { near.1 };
                let apex = (self.origin - origin).dot(outward) / step.dot(outward);
                let reach =
                    self.radial(self.profile.position(low) - self.origin).length() / step.length();
                let [start, end] = widened([low, high], 1.0)
                    .map(|it| it + (it - low.midpoint(high)).signum() * 1e-3 * reach);
                match (apex - low).abs() {
                    far if far > 1e3 * (reach + high - low) || far.is_nan() => [start, end],
                    _ if apex < low.midpoint(high) => [apex, end],
                    _ => [start, apex],
                }
            }
            CadCurve::Conic { origin, axes, .. } => {
                // The distance from the axis is centre + swing · cos(t − phase).
                let ([x, y], centre) =
                    (axes.map(|it| it.dot(outward)), (origin - self.origin).dot(outward));
                let (phase, half) = (y.atan2(x), (-centre / x.hypot(y)).clamp(-1.0, 1.0).acos());
                let [start, end] = [phase - half, phase + half];
                if is_far && half < PI - 1e-6 || half == 0.0 {
                    [end, start + TAU]
                } else {
                    [start, end]
                }
            }
            CadCurve::Spline(_) => self.profile.range_to_reach(points),
        }
    }

    /// Whether its profile is an ellipse that reaches the axis, so that the surface has poles.
    pub fn has_round_poles(&self) -> bool {
        let CadCurve::Conic { origin, axes: [x, y], .. } = self.profile else { return false };
        self.meridian().is_some_and(|outward| {
            let swing = x.dot(outward).hypot(y.dot(outward));
            (origin - self.origin).dot(outward).abs() <= (1.0 + TOUCHES) * swing
        })
    }

    /// On a horn torus, both ends of the profile's `range` are one point, and an edge that comes
    /// there might mean either. So if a face's edges come to only one, the other is cut off.
    fn without_unused_pole(&self, range @ [start, end]: [f64; 2], points: &[DVec3]) -> [f64; 2] {
        /// The samples of an edge that comes to an end are nearer to it than this angle.
        const NEAR: f64 = PI / 4.0;

        let (pole, middle) =
            (self.profile.position(start), self.profile.position(start.midpoint(end)));
        let is_pole =
            |point: &DVec3| point.distance(pole) <= TOUCHES.sqrt() * middle.distance(pole);
        let is_horn = self.has_round_poles() && is_pole(&self.profile.position(end));
        let Some(outward) = self.radial(middle - self.origin).try_normalize() else { return range };
        if !is_horn || !points.iter().any(is_pole) {
            return range;
        }
        let angles = points.iter().filter(|point| !is_pole(point)).map(|&point| {
            let radial = self.radial(point - self.origin);
            let t = self.profile.parameter_of(point - radial + radial.length() * outward);
            start + (t - start).rem_euclid(TAU)
        });
        let (low, high) = (angles.clone().fold(end, f64::min), angles.fold(start, f64::max));
        match [low - start, end - high].map(|distance| distance < NEAR) {
            [true, false] => [start, high.midpoint(end)],
            [false, true] => [start.midpoint(low), end],
            _ => range,
        }
    }

    pub fn net(&self, angles: [f64; 2], along: [f64; 2]) -> Result<Surface> {
        let axes = [DVec3::X, DVec3::Y];
        let turn =
            CadCurve::Conic { kind: Conic::Ellipse, origin: DVec3::ZERO, axes }.piece(angles)?;
        let profile = self.profile.piece(along)?;
        let size = profile.bounds().diagonal();
        let points = turn.points.iter().flat_map(|around| {
            profile.points.iter().map(move |point| {
                let radial = self.radial(point.xyz() - self.origin);
                // The points of a pole must be exactly one.
                let kept = if radial.length() < 1e-12 * size { DVec3::ZERO } else { radial };
                let turned = around.x * kept + around.y * self.axis.cross(kept);
                (point.xyz() - radial + turned).extend(around.w * point.w)
            })
        });
        spline_surface([&turn.knots, &profile.knots], &points.collect::<Vec<_>>())
    }

    /// The part that a face needs. `points` are on its edges.
    pub fn under(&self, face: &Face, points: &[DVec3]) -> Result<Surface> {
        let (angles, along) =
            ([0.0, TAU], self.without_unused_pole(self.profile_range(points), points));
        let whole = self.net(angles, along)?;
        let carrier = Carrier::new(&whole);
        let [low, high] = face.layout(&carrier, 2)?.bounds();
        let of_circle = |range: [f64; 2], axis: usize| {
            let [from, to] = [low[axis], high[axis]].map(|it| angle_at(range, it));
            let [start, end] = widened([from, to], MARGIN);
            match carrier.wraps[axis] {
                true if end - start > 0.99 * TAU => [from, from + TAU],
                true => [start, end],
                false => [start.max(range[0]), end.min(range[1])],
            }
        };
        let along = match self.profile {
            CadCurve::Conic { kind: Conic::Ellipse, .. } => of_circle(along, 1),
            _ if carrier.wraps[1] => along,
            _ => widened([low.y, high.y], MARGIN)
                .map(|it| along[0] + it.clamp(0.0, 1.0) * (along[1] - along[0])),
        };
        self.net(of_circle(angles, 0), along)
    }
}
