//! A curve or a surface, and the edits that both allow.

use std::fmt;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::brep::{Face, Mover};
use super::trim::Region;
use super::{Curve, Net, Provenance, Revision, ShapeError, Surface};
use crate::basis::{Axis, AxisSpec};

/// One of the two axes of a surface. A curve has only `U`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From row to row of the net.
    U,
    /// Along a row.
    V,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::U, Self::V];

    /// The key in scene files.
    pub(crate) fn key(self) -> &'static str {
        ["u", "v"][self as usize]
    }

    pub(super) fn axis(self, spec: AxisSpec, points: usize) -> Result<Axis, ShapeError> {
        Axis::new(spec, points).map_err(|error| ShapeError::Axis { direction: self, error })
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

/// A curve or a surface. An edit that fails leaves it as it was.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A shape of one parameter.
    Curve(Curve),
    /// A shape of two.
    Surface(Surface),
}

impl Shape {
    /// The curve, if this is one.
    pub fn as_curve(&self) -> Option<&Curve> {
        if let Self::Curve(curve) = self { Some(curve) } else { None }
    }

    /// The surface, if this is one.
    pub fn as_surface(&self) -> Option<&Surface> {
        if let Self::Surface(surface) = self { Some(surface) } else { None }
    }

    /// The control points.
    pub fn net(&self) -> &Net {
        match self {
            Self::Curve(curve) => &curve.net,
            Self::Surface(surface) => &surface.net,
        }
    }

    /// The first axis, which every shape has.
    pub fn u(&self) -> &Axis {
        match self {
            Self::Curve(curve) => &curve.u,
            Self::Surface(surface) => &surface.u,
        }
    }

    /// The second axis, if this is a surface.
    pub fn v(&self) -> Option<&Axis> {
        match self {
            Self::Curve(_) => None,
            Self::Surface(surface) => Some(&surface.v),
        }
    }

    /// The one or two axes.
    pub fn axes(&self) -> impl Iterator<Item = (Direction, &Axis)> + Clone {
        Direction::BOTH.into_iter().zip([self.u()].into_iter().chain(self.v()))
    }

    /// The curves of its trims.
    fn trim_curves(&self) -> impl Iterator<Item = &Curve> {
        let loops =
            self.as_surface().and_then(Surface::trims).into_iter().flat_map(|it| it.loops());
        loops.flat_map(|(_, it)| it.pieces())
    }

    pub(crate) fn point_count_with_trims(&self) -> usize {
        self.trim_curves().map(Curve::net).chain([self.net()]).map(|it| it.points().len()).sum()
    }

    /// Its own axes, and those of its trims.
    pub(crate) fn all_axes(&self) -> impl Iterator<Item = &Axis> {
        self.axes().map(|it| it.1).chain(self.trim_curves().map(Curve::u))
    }

    /// The axis in a direction, if the shape has one.
    pub fn axis(&self, direction: Direction) -> Option<&Axis> {
        if direction == Direction::U { Some(self.u()) } else { self.v() }
    }

    /// What the trims leave, if it has any.
    pub(crate) fn region(&self) -> Option<&Arc<Region>> {
        self.as_surface()?.region()
    }

    /// Its edges, if it is a face of a CAD model.
    pub(crate) fn face(&self) -> Option<&Face> {
        self.as_surface()?.face()
    }

    /// Its surface, if it is a face of a CAD model.
    pub(crate) fn as_face(&self) -> Option<&Surface> {
        self.as_surface().filter(|it| it.face().is_some())
    }

    /// Whether trims or edges leave only a part of its domain.
    pub fn is_cut(&self) -> bool {
        self.region().is_some() || self.face().is_some()
    }

    /// Points that reach about as far as it does.
    pub(crate) fn extent(&self) -> &[DVec3] {
        self.as_surface().map_or(self.net().points(), Surface::extent)
    }

    pub(crate) fn provenance(&self) -> &Provenance {
        match self {
            Self::Curve(curve) => &curve.provenance,
            Self::Surface(surface) => &surface.provenance,
        }
    }

    pub(crate) fn provenance_mut(&mut self) -> &mut Provenance {
        match self {
            Self::Curve(curve) => &mut curve.provenance,
            Self::Surface(surface) => &mut surface.provenance,
        }
    }

    pub(crate) fn moved(&self, mover: &mut Mover) -> Self {
        match self {
            Self::Curve(curve) => curve.moved(|it| mover.placement.transform_point3(it)).into(),
            Self::Surface(surface) => surface.moved(mover).into(),
        }
    }

    /// Parameters brought into the domain. A curve's second is zero.
    pub(crate) fn fold(&self, at: DVec2) -> DVec2 {
        DVec2::new(self.u().fold(at.x), self.v().map_or(0.0, |axis| axis.fold(at.y)))
    }

    /// The position and its derivatives by u and v, at the nearest parameters in the domain.
    pub(crate) fn frame(&self, at: DVec2) -> [DVec3; 3] {
        let u = self.u().nearest(at.x);
        match self {
            Self::Curve(curve) => {
                let point = curve.at(u);
                [point.position, point.du, DVec3::ZERO]
            }
            Self::Surface(surface) => {
                let point = surface.near(at);
                [point.position, point.du, point.dv]
            }
        }
    }

    /// Replaces the family, ends, knots and parameters of one axis.
    pub fn set_axis(&mut self, direction: Direction, spec: AxisSpec) -> Result<(), ShapeError> {
        self.edit(|shape| {
            let axis = match (shape, direction) {
                (Self::Curve(Curve { u, .. }) | Self::Surface(Surface { u, .. }), Direction::U) => {
                    u
                }
                (Self::Surface(surface), Direction::V) => &mut surface.v,
                (Self::Curve(_), Direction::V) => return Err(ShapeError::NoSecondAxis),
            };
            *axis = direction.axis(spec, axis.point_count())?;
            Ok(())
        })
    }

    /// Moves the control point at an index into [`Net::points`].
    ///
    /// # Panics
    ///
    /// If there is no such point.
    pub fn set_point(&mut self, index: usize, point: DVec3) -> Result<(), ShapeError> {
        self.edit(|shape| shape.net_mut().set_point(index, point))
    }

    /// Moves several points, or none if one of them is refused.
    pub(crate) fn set_points(&mut self, moves: &[(usize, DVec3)]) -> Result<(), ShapeError> {
        Net::new(moves.iter().map(|it| it.1).collect(), 1)?;
        self.edit(|shape| {
            moves.iter().try_for_each(|&(index, to)| shape.net_mut().set_point(index, to))
        })
    }

    /// Replaces all weights, in the order of [`Net::points`].
    pub fn set_weights(&mut self, weights: impl Into<Vec<f64>>) -> Result<(), ShapeError> {
        self.edit(|shape| shape.net_mut().set_weights(weights.into()))
    }

    fn net_mut(&mut self) -> &mut Net {
        match self {
            Self::Curve(curve) => &mut curve.net,
            Self::Surface(surface) => &mut surface.net,
        }
    }

    pub(crate) fn revision(&self) -> Revision {
        let (Self::Curve(Curve { revision, .. }) | Self::Surface(Surface { revision, .. })) = self;
        *revision
    }

    /// Every edit goes through this, to get a new stamp and to keep the trims in step.
    fn edit(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        let before = self.is_cut().then(|| self.clone());
        if let Self::Surface(surface) = self {
            surface.keep_base();
        }
        let (Self::Curve(Curve { revision, .. }) | Self::Surface(Surface { revision, .. })) = self;
        *revision = Revision::new();
        let outcome = change(self);
        let (Self::Surface(surface), Some(before)) = (&mut *self, before) else { return outcome };
        outcome.and_then(|()| surface.update_region()).inspect_err(|_| *self = before)
    }
}

impl From<Curve> for Shape {
    fn from(curve: Curve) -> Self {
        Self::Curve(curve)
    }
}

impl From<Surface> for Shape {
    fn from(surface: Surface) -> Self {
        Self::Surface(surface)
    }
}
