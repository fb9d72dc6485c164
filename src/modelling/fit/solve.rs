//! The control points of one axis, for any number of lines of data at once.

use glam::DVec3;

use super::FitError;
use super::layout::{Layout, natural};
use crate::basis::Location;
use crate::geometry::Direction;
use crate::numeric::Band;
use crate::progress::Progress;

/// A pinned datum counts this many times the heaviest other. Its miss is then 1e-14 of theirs, and
/// rotations lose no digits to such a weight.
const PIN: f64 = 1e7;

/// Control points this much farther out than the data mean a system singular but for rounding.
const WILD: f64 = 1e5;

enum Equation {
    /// The shape meets a datum.
    Datum(usize, Location),
    /// The control polygon does not bend from this point on. It has the factors of three points.
    Straight(usize, [f64; 3]),
}

impl Layout {
    pub fn places(&self) -> impl Iterator<Item = Location> {
        self.parameters.iter().map(|&parameter| self.axis.nearest(parameter))
    }

    /// Whether the shape may miss its data.
    pub fn approximates(&self) -> bool {
        self.axis.point_count() < self.used || self.smoothing > 0.0
    }

    /// Whether a datum's weight has no say.
    pub fn is_fixed(&self, index: usize) -> bool {
        (index == 0 && self.pins[0])
            || (index + 1 == self.used && self.pins[1])
            || index >= self.used
    }

    /// The control points for `width` lines of data, which run down the columns.
    pub fn solve(
        &self,
        data: &[DVec3],
        width: usize,
        direction: Direction,
        progress: &Progress,
    ) -> Result<Vec<DVec3>, FitError> {
        let Some((guide, sites)) = self.guide.as_deref() else {
            return self.solve_at(&self.parameters[..self.used], data, width, direction, progress);
        };
        let samples = guide.evaluate(&guide.solve(data, width, direction, progress)?, width, sites);
        self.solve_at(sites, &samples, width, direction, progress)
    }

    /// The `width` curves of some control points, at each of these parameters.
    pub fn evaluate(&self, points: &[DVec3], width: usize, parameters: &[f64]) -> Vec<DVec3> {
        let places: Vec<_> =
            parameters.iter().map(|&it| self.axis.nearest(self.axis.fold(it))).collect();
        let (mut weights, mut values) = (Vec::new(), vec![DVec3::ZERO; places.len() * width]);
        self.axis.slopes(&places, &mut weights);
        let rows = values.chunks_mut(width).zip(weights.chunks(self.axis.family().taps()));
        for ((row, weights), place) in rows.zip(places) {
            for (point, [weight, _]) in (self.axis.first_point(place.span)..).zip(weights) {
                let source = &points[point % self.axis.point_count() * width..];
                row.iter_mut().zip(source).for_each(|(value, &point)| *value += *weight * point);
            }
        }
        values
    }

    /// Each bend of the control polygon, as a divided difference that stands for its share of
    /// ∫|C″|². Unlike that integral, it costs a straight line nothing in any family.
    fn bends(&self) -> Vec<Equation> {
        if self.smoothing == 0.0 {
            return Vec::new();
        }
        let (sites, [start, end]) = (natural(&self.axis, false), self.axis.domain());
        let step = |point: usize| {
            let step = sites[(point + 1) % sites.len()] - sites[point % sites.len()];
            let step = if step < 0.0 { step + end - start } else { step };
            // The outer points of free ends have no parameter of their own.
            if step > 0.0 { step } else { (end - start) / sites.len() as f64 }
        };
        let count = if self.axis.is_closed() { sites.len() } else { sites.len() - 2 };
        let bend = |point: usize| {
            let [before, after] = [step(point), step(point + 1)];
            let scale = (2.0 * self.smoothing / (before + after)).sqrt();
            Equation::Straight(
                point,
                [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after].map(|it| scale * it),
            )
        };
        (0..count).map(bend).collect()
    }

    fn solve_at(
        &self,
        parameters: &[f64],
        data: &[DVec3],
        width: usize,
        direction: Direction,
        progress: &Progress,
    ) -> Result<Vec<DVec3>, FitError> {
        let (axis, count, last) = (&self.axis, self.axis.point_count(), parameters.len() - 1);
        let reach = axis.family().taps().max(if self.smoothing > 0.0 { 3 } else { 0 });
        // The points that both ends of a loop use go last, where the solver allows them.
        let border = if axis.is_closed() { (reach - 1).min(count) } else { 0 };
        let unknown = |point: usize| (point + count - border) % count;
        let mut system = Band::new(count, reach, border, width);
        let row = |index: usize| &data[index * width..][..width];
        let overhang = |system: &mut Band<DVec3>, point, [outer, inner]: [usize; 2]| {
            if let Some(steps) = self.overhang {
                let pairs = row(outer).iter().zip(row(inner));
                let beyond: Vec<_> =
                    pairs.map(|(outer, &inner)| outer.lerp(inner, -steps)).collect();
                system.add([(point, 1.0)], &beyond);
            }
        };
        let mut places: Vec<_> =
            parameters.iter().map(|&it| axis.nearest(it)).enumerate().collect();
        places.sort_by_key(|(_, place)| place.span);
        let mut equations = self.bends();
        equations.extend(places.iter().map(|&(index, place)| Equation::Datum(index, place)));
        equations.sort_by_key(|equation| match *equation {
            Equation::Datum(_, place) => axis.first_point(place.span),
            Equation::Straight(point, _) => point,
        });

        // Only ratios count, and the test for a singular system expects weights near 1.
        let heaviest = self.weights.iter().copied().reduce(f64::max).unwrap_or(1.0);
        overhang(&mut system, 0, [0, 1]);
        for equation in equations {
            progress.check()?;
            match equation {
                Equation::Datum(index, place) => {
                    let is_pinned = (index == 0 && self.pins[0]) || (index == last && self.pins[1]);
                    let factor = if is_pinned {
                        PIN
                    } else {
                        self.weights.get(index).map_or(1.0, |it| it / heaviest)
                    };
                    let taps = axis.taps(place);
                    let terms =
                        taps.by_point().map(|(point, it)| (unknown(point), factor * it.value()));
                    system
                        .add(terms, &row(index).iter().map(|&it| factor * it).collect::<Vec<_>>());
                }
                Equation::Straight(point, factors) => {
                    let terms = (point..).map(unknown).zip(factors.map(|it| it / heaviest));
                    system.add(terms, &vec![DVec3::ZERO; width]);
                }
            }
        }
        overhang(&mut system, count - 1, [last, last - 1]);

        let singular = |unknown: usize| {
            let (point, taps) = ((unknown + border) % count, axis.family().taps());
            let before =
                places.partition_point(|(_, place)| axis.first_point(place.span) + taps <= point);
            let after = places.partition_point(|(_, place)| axis.first_point(place.span) <= point);
            let data = [before.saturating_sub(1), after.min(last)].map(|rank| places[rank].0);
            FitError::Singular { direction, data }
        };
        let mut points = system.solve(1e-11).map_err(singular)?;
        let limit =
            WILD * data.iter().map(|datum| datum.length()).fold(f64::MIN_POSITIVE, f64::max);
        if let Some(index) =
            points.iter().position(|point| !point.is_finite() || point.length() > limit)
        {
            return Err(singular(index / width));
        }
        points.rotate_right(border * width);
        Ok(points)
    }
}
