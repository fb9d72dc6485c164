//! The least change of control points that meets targets (Mishra).
//!
//! Each position or tangent is one linear equation in the moves. The least solution lies in
//! the span of those equations, which Gram and Schmidt's process makes orthogonal.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::constraint::tolerance;
use super::{Constrained, ConstraintError, Landing, Target};
use crate::basis::Taps;
use crate::geometry::{Shape, ShapeError};
use crate::progress::Progress;

/// The factor of each control point's move, and what they must add up to.
#[derive(Default)]
struct Equation {
    factors: BTreeMap<usize, f64>,
    sum: DVec3,
}

impl Equation {
    fn dot(&self, other: &Self) -> f64 {
        self.factors
            .iter()
            .filter_map(|(point, factor)| Some(factor * other.factors.get(point)?))
            .sum()
    }

    fn add(&mut self, other: &Self, times: f64) {
        if times != 0.0 {
            other.factors.iter().for_each(|(&point, factor)| {
                *self.factors.entry(point).or_default() += times * factor;
            });
            self.sum += times * other.sum;
        }
    }
}

impl Shape {
    /// Moves control points by the least sum of squares that meets all targets. A target without
    /// parameters is met by the point of the shape that is now nearest to it.
    ///
    /// `free` lists the indices into [`Net::points`](crate::Net::points) that may move. Without
    /// it, all may.
    pub fn constrain_by_points(
        &self,
        targets: &[Target],
        free: Option<&[usize]>,
        progress: &Progress,
    ) -> Result<Constrained, ConstraintError> {
        let count = self.net().points().len();
        if let Some(&found) = free.into_iter().flatten().find(|&&index| index >= count) {
            return Err(ConstraintError::NoSuchPoint { found, count });
        }
        let landing = Landing::of(self);
        let (mut places, mut orthogonal, mut missed) = (Vec::new(), Vec::<Equation>::new(), None);
        for (index, target) in targets.iter().enumerate() {
            progress.check()?;
            if self.v().is_none() && target.tangents[1].is_some() {
                return Err(ShapeError::NoSecondAxis.into());
            }
            let at = target
                .checked_place(self, &landing)?
                .unwrap_or_else(|| landing.nearest(self, target.position));
            places.push(at);
            for mut equation in self.equations(target, at) {
                equation.factors.retain(|point, _| free.is_none_or(|free| free.contains(point)));
                // Twice, as once loses digits when two equations are nearly the same.
                for known in orthogonal.iter().chain(&orthogonal) {
                    equation.add(known, -equation.dot(known) / known.dot(known));
                }
                if equation.dot(&equation) > 1e-18 {
                    orthogonal.push(equation);
                } else if equation.sum.length() > tolerance(self) {
                    missed = missed.or(Some(index));
                }
            }
        }
        let mut shape = self.clone();
        for equation in &orthogonal {
            let step = equation.sum / equation.dot(equation);
            for (&point, factor) in &equation.factors {
                shape.set_point(point, shape.net().points()[point] + *factor * step)?;
            }
        }
        Constrained::new(shape, places).unless_missed(missed)
    }

    /// Tangents are taken by the fractions of the spans, so that all equations are of one size.
    fn equations(&self, target: &Target, at: DVec2) -> impl Iterator<Item = Equation> {
        let u = self.u().taps(self.u().nearest(at.x));
        let v = self.v().map_or_else(Taps::unit, |axis| axis.taps(axis.nearest(at.y)));
        let paces = [
            1.0,
            self.u().span_length(u.at.span),
            self.v().map_or(1.0, |axis| axis.span_length(v.at.span)),
        ];
        // For each point its rational weight, and that weight's two derivatives.
        let mut terms: BTreeMap<usize, DVec3> = BTreeMap::new();
        for ((i, a), (j, b)) in u.by_point().flat_map(|a| v.by_point().map(move |b| (a, b))) {
            let (point, products) = (
                self.net().index(i, j),
                [a.value() * b.value(), a.nth(1) * b.value(), a.value() * b.nth(1)],
            );
            *terms.entry(point).or_default() += self.net().weight(point) * DVec3::from(products);
        }
        let total: DVec3 = terms.values().sum();
        let (wanted, now) =
            ([Some(target.position), target.tangents[0], target.tangents[1]], self.frame(at));
        (0..3).filter_map(move |kind| {
            let quotient = |term: DVec3| {
                (term[kind] - if kind > 0 { term.x * total[kind] / total.x } else { 0.0 }) / total.x
            };
            let factors = terms.iter().map(|(&point, &term)| (point, quotient(term))).collect();
            Some(Equation { factors, sum: (wanted[kind]? - now[kind]) * paces[kind] })
        })
    }
}
