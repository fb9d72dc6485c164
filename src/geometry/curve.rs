//! Spline curves.

use glam::DVec3;

use super::local::LocalPatch;
use super::{Direction, Net, Provenance, Revision, ShapeError};
use crate::basis::{Axis, AxisSpec, Location, OutsideDomain, Taps};

/// A spline curve in space.
///
/// ```
/// # use sinuate::{AxisSpec, Curve, Ends, Family};
/// // Han's quadratic spline on a square is exactly a circle.
/// let square = [[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, -1.0, 0.0]];
/// let family = Family::named("han-quadratic").unwrap();
/// let circle = Curve::new(square, AxisSpec::new(family).with_ends(Ends::Closed))?;
/// assert!((circle.evaluate(0.3)?.position.length() - 1.0).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(super) net: Net,
    pub(super) u: Axis,
    pub(super) provenance: Provenance,
    pub(super) revision: Revision,
}

/// A curve's value at one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The point itself.
    pub position: DVec3,
    /// The first derivative.
    pub du: DVec3,
    /// The second derivative.
    pub duu: DVec3,
    /// The unsigned curvature, or `None` where the first derivative vanishes.
    pub curvature: Option<f64>,
}

impl Curve {
    /// A curve on these control points.
    pub fn new(
        points: impl IntoIterator<Item = impl Into<DVec3>>,
        u: AxisSpec,
    ) -> Result<Self, ShapeError> {
        let points: Vec<DVec3> = points.into_iter().map(Into::into).collect();
        let u = Direction::U.axis(u, points.len())?;
        Ok(Self {
            net: Net::new(points, 1)?,
            u,
            provenance: Provenance::default(),
            revision: Revision::new(),
        })
    }

    /// Makes the curve rational, with one positive weight for each point.
    pub fn with_weights(mut self, weights: impl Into<Vec<f64>>) -> Result<Self, ShapeError> {
        self.revision = Revision::new();
        self.net.set_weights(weights.into()).map(|()| self)
    }

    /// The same points on another axis, if that suits them.
    pub(crate) fn with_axis(&self, spec: AxisSpec) -> Option<Self> {
        let u = Axis::new(spec, self.u.point_count()).ok()?;
        Some(Self {
            net: self.net.clone(),
            u,
            provenance: self.provenance.clone(),
            revision: Revision::new(),
        })
    }

    pub(crate) fn with_point(mut self, index: usize, point: DVec3) -> Result<Self, ShapeError> {
        self.revision = Revision::new();
        self.net.set_point(index, point).map(|()| self)
    }

    /// The curve on points that have each been moved.
    pub(crate) fn moved(&self, to: impl Fn(DVec3) -> DVec3) -> Self {
        Self {
            net: self.net.moved(to),
            u: self.u.clone(),
            provenance: self.provenance.clone(),
            revision: Revision::new(),
        }
    }

    /// The control points.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The axis.
    pub fn u(&self) -> &Axis {
        &self.u
    }

    /// The curve at a parameter.
    pub fn evaluate(&self, u: f64) -> Result<CurvePoint, OutsideDomain> {
        Ok(self.at(self.u.locate(u)?))
    }

    /// Every level of the corner cutting that finds the point at a place, from the span's Bézier
    /// points down to the point itself. Only `qct` has such an algorithm (Zhang and Wang).
    pub fn corner_cutting(&self, u: Location) -> Option<Vec<Vec<DVec3>>> {
        let taps: Vec<_> = self.u.taps(u).by_point().map(|(index, _)| index).collect();
        let origin = self.net.points()[taps[0]];
        let point = |shares: &glam::DVec4| {
            let offsets = taps
                .iter()
                .map(|&i| self.net.weight(i) * (self.net.points()[i] - origin).extend(1.0));
            let sum: glam::DVec4 =
                offsets.zip(shares.to_array()).map(|(offset, share)| share * offset).sum();
            origin + sum.truncate() / sum.w
        };
        Some(
            self.u
                .corner_cutting(u)?
                .iter()
                .map(|level| level.iter().map(point).collect())
                .collect(),
        )
    }

    /// The curve at a place on its axis.
    pub fn at(&self, u: Location) -> CurvePoint {
        let (taps, unit) = (self.u.taps(u), Taps::unit());
        let patch = LocalPatch::new(&self.net, &taps, &unit);
        let local = patch.derivatives();
        let (speed, length) = (local.du.length(), self.u.span_length(u.span));
        CurvePoint {
            position: local.position,
            du: local.du / length,
            duu: local.duu / length / length,
            curvature: (speed > patch.noise()[0] && self.u.has_bend(u))
                .then(|| (local.du / speed).cross(local.duu).length() / (speed * speed)),
        }
    }
}
