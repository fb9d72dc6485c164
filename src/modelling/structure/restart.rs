//! The same curve, running the other way or starting at another place.
//!
//! Each change keeps the curve's family where that can hold the result exactly. Otherwise the curve
//! becomes a NURBS, so that its shape is kept in any case.

use glam::DVec4;

use super::Edit;
use crate::basis::NewEnds;
use crate::geometry::brep::{Knots, Spline};
use crate::geometry::{Curve, Direction, Shape};
use crate::modelling::nurbs::in_new_pace;

/// How near a family without an exact NURBS form is followed, as a share of the curve's size.
pub(super) const CLOSE: f64 = 1e-8;

impl Shape {
    /// As one B-spline curve. `None` if it has a gap, or no NURBS form.
    pub(super) fn as_one_nurbs(&self) -> Option<Self> {
        let pieces = self.to_nurbs(CLOSE * self.net().bounds().diagonal()).ok()?.pieces;
        <[Self; 1]>::try_from(pieces).ok().map(|[only]| only)
    }
}

impl Curve {
    /// `None` if that needs a NURBS form, and it has none.
    pub(crate) fn backwards(&self) -> Option<Self> {
        let exactly = |shape: Shape| {
            let edited = shape.edited(Direction::U, &Edit::Reverse).ok()?;
            edited.shape.as_curve().filter(|_| edited.moved.is_none()).cloned()
        };
        let shape = Shape::from(self.clone());
        exactly(shape.clone()).or_else(|| exactly(shape.as_one_nurbs()?))
    }

    /// Makes a closed curve start at another of its parameters, and keeps its shape and its domain.
    /// Returns `None` if that needs a NURBS form, and the curve has none.
    pub(in crate::modelling) fn restarted_at(&self, at: f64) -> Option<Self> {
        let (axis, [start, end]) = (self.u(), self.u().domain());
        if !axis.is_closed() {
            return self.cut_and_joined(at);
        }
        let period = end - start;
        let two_laps = axis.breaks().iter().copied();
        let two_laps = two_laps.chain(axis.breaks()[1..].iter().map(|knot| knot + period));
        let mut kept: Vec<_> = two_laps.filter(|knot| (at..at + period).contains(knot)).collect();
        kept.push(at + period);
        if kept[0] == at {
            return self.on_breaks(&kept).or_else(|| self.cut_and_joined(at));
        }
        // A circle looks the same from any start, so its knots can turn along with that.
        let turned: Vec<_> = axis.breaks().iter().map(|knot| at + (knot - start)).collect();
        kept.insert(0, at);
        self.on_breaks(&turned)
            .or_else(|| self.on_breaks(&kept))
            .or_else(|| self.cut_and_joined(at))
    }

    /// A closed curve on spans that go once around it, if its family can hold it on those.
    fn on_breaks(&self, breaks: &[f64]) -> Option<Self> {
        /// Knots that differ by less than this share of the domain differ only by rounding.
        const ROUNDING: f64 = 1e-13;

        let (old, [start, end]) = (self.u(), self.u().domain());
        let shape = Shape::from(self.clone());
        let edited = shape.respanned(Direction::U, old.family(), breaks, NewEnds::Closed).ok()?;
        let curve = edited.shape.as_curve().filter(|_| edited.moved.is_none())?;
        let mut spec = curve.u().spec().clone();
        if old.family().takes_knots() {
            let inner = breaks[..breaks.len() - 1].iter().map(|knot| start + (knot - breaks[0]));
            let knots: Vec<_> = inner.chain([end]).collect();
            let is_near = |(new, old): (&f64, &f64)| (new - old).abs() <= ROUNDING * (end - start);
            let are_old =
                knots.len() == old.knots().len() && knots.iter().zip(old.knots()).all(is_near);
            // Sections that shared their axis should go on doing so.
            spec.knots = if are_old { old.spec().knots.clone() } else { Some(knots) };
        }
        curve.with_axis(spec)
    }

    /// The NURBS form's part after a parameter, followed by its part before that.
    fn cut_and_joined(&self, at: f64) -> Option<Self> {
        let nurbs = Shape::from(self.clone()).as_one_nurbs()?;
        let points: Vec<DVec4> = nurbs.rows(Direction::U).concat();
        let spline = Spline { knots: Knots::of(nurbs.u())?, points };
        let (at, [start, end]) = (in_new_pace(self.u(), at), nurbs.u().domain());
        Spline::joined(&[spline.part([at, end])?, spline.part([start, at])?])?.to_curve().ok()
    }
}
