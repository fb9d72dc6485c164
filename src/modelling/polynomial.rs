//! A shape as one plain B-spline, for programs that know neither weights nor closed axes.

use super::approximate;
use crate::basis::Axis;
use crate::geometry::Shape;

/// Why a shape has no form as one B-spline without weights.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum PolynomialError {
    #[error("the shape has gaps; convert each of its NURBS pieces")]
    Gaps,
    #[error(
        "the surface has no form without weights; convert it to NURBS, or fit a B-spline to its points"
    )]
    RationalSurface,
    #[error("found no B-spline within {tolerance:e} of the curve")]
    OutOfReach { tolerance: f64 },
}

impl Shape {
    /// One open B-spline without weights or trims, that is within a tolerance of the shape at the same
    /// parameters. A curve is approximated if need be. A surface's [NURBS form](Shape::to_nurbs) must
    /// already have no weights.
    pub fn to_polynomial(&self, tolerance: f64) -> Result<Self, PolynomialError> {
        let whole =
            self.as_surface().map_or_else(|| self.clone(), |surface| surface.unbounded().into());
        if whole.is_polynomial() {
            return Ok(whole);
        }
        if whole.axes().any(|(_, axis)| axis.pieces().len() > 1) {
            return Err(PolynomialError::Gaps);
        }
        let nurbs =
            whole.to_nurbs(tolerance).ok().and_then(|nurbs| nurbs.pieces.into_iter().next());
        if let Some(exact) = nurbs.filter(Self::is_polynomial) {
            return Ok(exact);
        }
        let curve = whole.as_curve().ok_or(PolynomialError::RationalSurface)?;
        let mut breaks = curve.u().breaks().to_vec();
        breaks.dedup();
        match approximate(&breaks, |u| curve.at(curve.u().nearest(u)).position, tolerance) {
            Some((near, error)) if error <= tolerance => Ok(near.into()),
            _ => Err(PolynomialError::OutOfReach { tolerance }),
        }
    }

    fn is_polynomial(&self) -> bool {
        let is_plain =
            |axis: &Axis| !axis.is_closed() && *axis.family() == axis.plain_spec().family;
        self.net().weights().is_none() && self.axes().all(|(_, axis)| is_plain(axis))
    }
}
