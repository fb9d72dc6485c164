//! Spline curves.

use glam::DVec3;

use super::local::LocalPatch;
use super::{Direction, Net, ShapeError};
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
        Ok(Self { net: Net::new(points, 1)?, u })
    }

    /// Makes the curve rational, with one positive weight for each point.
    pub fn with_weights(mut self, weights: impl Into<Vec<f64>>) -> Result<Self, ShapeError> {
        self.net.set_weights(weights.into()).map(|()| self)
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
            curvature: (speed > patch.noise()[0])
                .then(|| (local.du / speed).cross(local.duu).length() / (speed * speed)),
        }
    }
}
