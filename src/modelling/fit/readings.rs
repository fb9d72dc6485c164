//! Data with several readings at one parameter.
//!
//! For least squares, readings dᵢ of weights wᵢ at one place are the same as their mean Σwᵢ²dᵢ / Σwᵢ²
//! with the weight √Σwᵢ², since the two sums of squared misses differ by a constant. So a fit that
//! approximates merges such readings first, and all its later steps see each parameter once.

use std::borrow::Cow;

use glam::DVec3;

use super::{FitAxis, Fitted, Spacing};
use crate::geometry::{Bounds, Direction};

/// Parameters or points that are nearer than this share of their whole range differ only by rounding.
const SAME: f64 = 1e-12;

/// A list or a grid of data, with what is asked of each of its axes.
#[derive(Clone)]
pub(super) struct Readings<'a> {
    /// Row by row.
    pub data: Cow<'a, [DVec3]>,
    pub weights: Option<Cow<'a, [f64]>>,
    /// The number of rows and of columns. A list has one column.
    pub size: [usize; 2],
    pub u: FitAxis,
    pub v: Option<FitAxis>,
}

/// For each row or column of some readings, the index of its place among the distinct ones.
struct Places {
    of_each: Vec<usize>,
}

impl Places {
    fn count(&self) -> usize {
        self.of_each.iter().max().map_or(0, |last| last + 1)
    }

    fn are_as_given(&self) -> bool {
        self.of_each.iter().copied().eq(0..self.of_each.len())
    }

    /// The first row or column at a place.
    fn first_at(&self, place: usize) -> usize {
        self.of_each.iter().position(|&own| own == place).unwrap_or(0)
    }

    /// An axis whose given parameters, if it has any, are those of the places.
    fn merged_axis(&self, axis: &FitAxis) -> FitAxis {
        let mut merged = axis.clone();
        if let Some(Spacing::Given(given)) = &mut merged.spacing
            && given.len() == self.of_each.len()
        {
            let mut distinct = vec![0.0; self.count()];
            self.of_each.iter().zip(&*given).for_each(|(&place, &at)| distinct[place] = at);
            *given = distinct;
        }
        merged
    }
}

impl Readings<'_> {
    /// Fits the readings once those that share a place are merged, and reports on the readings
    /// themselves. `fit` also gets a function that does this for any fit of the merged readings.
    /// Only the axes that `approximate` are merged.
    pub fn fit_merged<E>(
        &self,
        approximate: [bool; 2],
        fit: impl FnOnce(&Readings<'_>, &dyn Fn(Fitted) -> Fitted) -> Result<Fitted, E>,
    ) -> Result<Fitted, E> {
        let places = Direction::BOTH.map(|direction| {
            let index = direction as usize;
            let found = approximate[index].then(|| self.places(direction)).flatten();
            found.unwrap_or_else(|| Places { of_each: (0..self.size[index]).collect() })
        });
        if places.iter().all(Places::are_as_given) {
            return fit(self, &|fitted| fitted);
        }
        fit(&self.merged(&places), &|fitted| self.unmerged(fitted, &places))
    }

    /// `None` if the axis gives each datum a parameter of its own, whatever the data are.
    fn places(&self, direction: Direction) -> Option<Places> {
        let axis = if direction == Direction::U { &self.u } else { self.v.as_ref()? };
        let count = self.size[direction as usize];
        let mut places = vec![0; count];
        match &axis.spacing {
            Some(Spacing::Given(given)) if given.len() == count => {
                let mut order: Vec<_> = (0..count).collect();
                order.sort_by(|&a, &b| given[a].total_cmp(&given[b]));
                let rounding = SAME * (given[order[count - 1]] - given[order[0]]);
                for &[before, next] in order.array_windows() {
                    let is_same = rounding.is_finite() && given[next] - given[before] <= rounding;
                    places[next] = places[before] + usize::from(!is_same);
                }
            }
            Some(Spacing::Given(_) | Spacing::Uniform) => return None,
            None if axis.spec.knots.is_some() && axis.point_count.is_none() => return None,
            _ => {
                let rounding = SAME * Bounds::around(self.data.iter().copied()).diagonal();
                let [rows, columns] = self.size;
                let datum = |along: usize, across: usize| match direction {
                    Direction::U => self.data[along * columns + across],
                    Direction::V => self.data[across * columns + along],
                };
                for next in 1..count {
                    let is_same = (0..rows * columns / count).all(|across| {
                        datum(next, across).distance(datum(next - 1, across)) <= rounding
                    });
                    places[next] = places[next - 1] + usize::from(!is_same);
                }
            }
        }
        Some(Places { of_each: places })
    }

    /// For each reading, the index of its datum among the merged ones.
    fn targets([rows, columns]: &[Places; 2]) -> impl Iterator<Item = usize> {
        let width = columns.count();
        rows.of_each
            .iter()
            .flat_map(move |row| columns.of_each.iter().map(move |column| row * width + column))
    }

    fn merged(&self, places: &[Places; 2]) -> Self {
        let size = places.each_ref().map(Places::count);
        let (mut means, mut totals) =
            (vec![DVec3::ZERO; size[0] * size[1]], vec![0.0; size[0] * size[1]]);
        for (index, target) in Self::targets(places).enumerate() {
            let square = self.weights.as_ref().map_or(1.0, |weights| weights[index].powi(2));
            totals[target] += square;
            let step = square / totals[target] * (self.data[index] - means[target]);
            means[target] += step;
        }
        Self {
            data: means.into(),
            weights: Some(totals.into_iter().map(f64::sqrt).collect()),
            size,
            u: places[0].merged_axis(&self.u),
            v: self.v.as_ref().map(|v| places[1].merged_axis(v)),
        }
    }

    /// Gives each reading its parameter, and measures the error on the readings.
    fn unmerged(&self, fitted: Fitted, places: &[Places; 2]) -> Fitted {
        let spread = |parameters: &[f64], places: &Places| -> Vec<f64> {
            places.of_each.iter().filter_map(|&place| parameters.get(place).copied()).collect()
        };
        let across = if fitted.v.is_empty() { &[0.0][..] } else { &fitted.v };
        let parameters = fitted.u.iter().flat_map(|&u| across.iter().map(move |&v| [u, v]));
        let found: Vec<_> = parameters.map(|at| fitted.shape.frame(at.into())[0]).collect();
        let misses =
            Self::targets(places).zip(&*self.data).map(|(at, datum)| found[at].distance(*datum));
        Fitted {
            max_error: misses.fold(0.0, f64::max),
            u: spread(&fitted.u, &places[0]),
            v: spread(&fitted.v, &places[1]),
            swings_after: fitted
                .swings_after
                .map(|(direction, place)| (direction, places[direction as usize].first_at(place))),
            ..fitted
        }
    }
}
