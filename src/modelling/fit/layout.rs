//! The parameters of data, and knots that suit them.

use std::cmp::Ordering::Less;

use glam::DVec3;

use super::FitError;
use crate::basis::{Axis, AxisSpec, Ends};
use crate::geometry::Direction;

/// How parameters are given to data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spacing {
    /// Equal steps.
    Uniform,
    /// Steps as long as the distances between the data.
    Chord,
    /// Steps as long as the roots of those distances, which suits sharp turns (Lee).
    Centripetal,
    /// One parameter for each datum. They must rise, unless the fit approximates: then they may come
    /// in any order, and several readings may share one.
    Given(Vec<f64>),
}

/// What is asked of one axis of a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitAxis {
    /// The family, ends and shape parameters. Without knots, they are placed to suit the data.
    pub spec: AxisSpec,
    /// By default [`Spacing::Chord`]. Where the knots are fixed, by default each datum is at the
    /// middle of its control point's reach.
    pub spacing: Option<Spacing>,
    /// Fewer control points than data make a least-squares fit.
    pub point_count: Option<usize>,
    /// Choubey and Ojha's scheme for three-point families: one datum in the middle of each span.
    /// An open axis gets two more points, half a step beyond the data.
    pub is_per_span: bool,
    /// Has least squares and smoothing meet the first and last datum exactly. On a closed axis they
    /// meet the first.
    pub pins_ends: bool,
    /// The λ in Σ|miss|² + λ∫|C″|², which trades the data for calm. With parameters from 0 to 1 and
    /// N data, it evens out waves shorter than about 2π·(λ/N)^¼.
    pub smoothing: f64,
}

impl From<AxisSpec> for FitAxis {
    fn from(spec: AxisSpec) -> Self {
        Self {
            spec,
            spacing: None,
            point_count: None,
            is_per_span: false,
            pins_ends: false,
            smoothing: 0.0,
        }
    }
}

#[derive(Clone)]
pub(in crate::modelling) struct Layout {
    pub axis: Axis,
    /// One for each datum.
    pub parameters: Vec<f64>,
    /// The data that count. A last one that only closes the loop does not.
    pub used: usize,
    /// The outer control points are this many steps beyond the outer data, if they are pinned.
    pub overhang: Option<f64>,
    /// Whether the first datum, and the last, are met whatever the others ask for.
    pub pins: [bool; 2],
    /// One for each datum, or none.
    pub weights: Vec<f64>,
    pub smoothing: f64,
    /// A calmer fit, which this one meets at these parameters. Those of the data are among them.
    pub guide: Option<Box<(Self, Vec<f64>)>>,
}

/// A last datum repeats the first if they are nearer than this share of the steps beside them.
/// Rounding leaves far less, and no one samples a shape so unevenly.
const REPEAT: f64 = 0.02;

/// Whether lines of data end where they start.
pub(super) fn return_to_start(lines: &[Vec<DVec3>]) -> bool {
    let last = lines[0].len() - 1;
    let apart = |a: usize, b: usize| lines.iter().map(|it| it[a].distance(it[b])).sum::<f64>();
    apart(0, last) <= REPEAT * apart(0, 1).midpoint(apart(last - 1, last))
}

impl FitAxis {
    /// `lines` holds the data along this axis: one line for a curve, and many for a surface.
    pub(in crate::modelling) fn lay_out(
        &self,
        lines: &[Vec<DVec3>],
        direction: Direction,
    ) -> Result<Layout, FitError> {
        let (count, taps, is_closed) =
            (lines[0].len(), self.spec.family.taps(), self.spec.ends == Ends::Closed);
        let is_repeated = is_closed && return_to_start(lines);
        let used = count - usize::from(is_repeated);
        let wanted = self.point_count.unwrap_or(used);
        if wanted > used || (self.is_per_span && wanted != used) {
            return Err(FitError::PointCount { found: wanted, data: used });
        }
        if !(0.0..=1e30).contains(&self.smoothing) {
            return Err(FitError::Smoothing { found: self.smoothing });
        }
        if self.is_per_span && taps != 3 {
            return Err(FitError::NotThreePoint { family: self.spec.family.to_string() });
        }
        let overhang =
            if self.is_per_span { Some(0.5) } else { self.spec.interpolates().then_some(1.0) };
        let overhang = overhang.filter(|_| !is_closed && wanted == used);
        let points = wanted + if overhang.is_some() { 2 } else { 0 };
        let build = |spec: AxisSpec| {
            Axis::new(spec, points).map_err(|error| FitError::from_axis(direction, error))
        };

        let mut spec = self.spec.clone();
        if spec.interpolates() && !is_closed {
            spec.ends = Ends::Free;
        }
        // This also refuses too few data, before anything indexes them.
        let plain = build(spec.clone())?;
        let (axis, mut parameters) = if spec.knots.is_some() || !spec.family.takes_knots() {
            let parameters = match &self.spacing {
                None if wanted == used => natural(&plain, overhang.is_some()),
                Some(Spacing::Given(_)) => self.spaced(lines, used, direction)?,
                _ => self
                    .spaced(lines, used, direction)?
                    .iter()
                    .map(|&it| plain.fold(plain.domain()[0] * (1.0 - it) + plain.domain()[1] * it))
                    .collect(),
            };
            (plain, parameters)
        } else {
            let mut parameters = self.spaced(lines, used, direction)?;
            let breaks = self.breaks(&mut parameters, points, overhang.is_some());
            (build(spec.clone().with_knots(extended(&breaks, &spec)))?, parameters)
        };
        parameters.truncate(used);
        if let Some(index) = parameters.iter().position(|&it| axis.locate(it).is_err()) {
            return Err(FitError::OutsideDomain {
                direction,
                index,
                found: parameters[index],
                domain: axis.domain(),
            });
        }
        let [start, end] = axis.domain();
        parameters
            .extend(is_repeated.then(|| if parameters[0] == start { end } else { parameters[0] }));
        let (pins, smoothing) = ([self.pins_ends, self.pins_ends && !is_closed], self.smoothing);
        Ok(Layout {
            axis,
            parameters,
            used,
            overhang,
            pins,
            weights: Vec::new(),
            smoothing,
            guide: None,
        })
    }

    /// The parameters of the data. A closed axis gets one more, for the return to the first.
    fn spaced(
        &self,
        lines: &[Vec<DVec3>],
        used: usize,
        direction: Direction,
    ) -> Result<Vec<f64>, FitError> {
        let steps = used - usize::from(self.spec.ends != Ends::Closed);
        let parameters = match self.spacing.as_ref().unwrap_or(&Spacing::Chord) {
            Spacing::Given(given) if given.len() != lines[0].len() => {
                return Err(FitError::ParameterCount {
                    found: given.len(),
                    expected: lines[0].len(),
                });
            }
            Spacing::Given(given) => {
                let beyond = given[used - 1] + (given[used - 1] - given[0]) / (used - 1) as f64;
                given.iter().copied().chain([beyond]).take(steps + 1).collect()
            }
            Spacing::Uniform => (0..=steps).map(|i| i as f64 / steps as f64).collect(),
            spacing => {
                let power = if *spacing == Spacing::Chord { 1.0 } else { 0.5 };
                let mut shares = vec![0.0; steps];
                for line in lines {
                    let lengths: Vec<_> = (0..steps)
                        .map(|i| line[i].distance(line[(i + 1) % used]).powf(power))
                        .collect();
                    let total = lengths.iter().sum::<f64>().max(f64::MIN_POSITIVE);
                    shares
                        .iter_mut()
                        .zip(lengths)
                        .for_each(|(share, length)| *share += length / total);
                }
                running_shares(&shares)
            }
        };
        match parameters.windows(2).position(|pair| pair[0].partial_cmp(&pair[1]) != Some(Less)) {
            Some(index) => {
                Err(FitError::NotRising { direction, data: [index, (index + 1) % used] })
            }
            None => Ok(parameters),
        }
    }

    /// The knots of the domain. The parameters may move, so that the domain is [0, 1].
    fn breaks(&self, parameters: &mut [f64], points: usize, has_overhang: bool) -> Vec<f64> {
        let (last, degree) = (parameters.len() - 1, self.spec.family.taps() - 1);
        let is_closed = self.spec.ends == Ends::Closed;
        // As many evenly chosen parameters as there are control points.
        let steps = points - usize::from(!is_closed);
        let site = |i: usize| {
            let (whole, rest) = (i * last / steps, (i * last % steps) as f64 / steps as f64);
            parameters[whole] + rest * (parameters[(whole + 1).min(last)] - parameters[whole])
        };
        let sites: Vec<_> =
            if has_overhang { parameters.to_vec() } else { (0..=steps).map(site).collect() };
        if !is_closed && !has_overhang {
            // At the data, or at an even degree midway between them, without those next to the ends.
            // These are SciPy's knots. De Boor's averages make a shape swing where the steps change.
            let inner = sites[1..steps]
                .windows(degree)
                .map(|near| near[(degree - 1) / 2].midpoint(near[degree / 2]));
            return [sites[0]].into_iter().chain(inner).chain([sites[steps]]).collect();
        }
        if degree % 2 == 1 {
            return sites;
        }
        // At an even degree, the data belong between the knots.
        let mut breaks: Vec<_> = sites.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let (first, end) = (sites[0], sites[sites.len() - 1]);
        let [head, tail] = [breaks[0] - first, end - breaks[breaks.len() - 1]];
        let is_given = matches!(self.spacing, Some(Spacing::Given(_)));
        if is_closed && last > steps {
            return sites;
        }
        if is_closed && is_given && !self.is_per_span {
            // The domain must be that of the given parameters, so the knot that would lie just before
            // the first datum lies on it. These too are SciPy's knots.
            breaks[steps - 1] = end;
            breaks.insert(0, first);
            return breaks;
        }
        breaks.insert(0, first - if is_closed { tail } else { head });
        breaks.extend((!is_closed).then_some(end + tail));
        if !is_given {
            let (start, length) = (breaks[0], breaks[breaks.len() - 1] - breaks[0]);
            breaks.iter_mut().chain(&mut *parameters).for_each(|it| *it = (*it - start) / length);
            if self.is_per_span {
                parameters
                    .iter_mut()
                    .zip(breaks.windows(2))
                    .for_each(|(it, ends)| *it = ends[0].midpoint(ends[1]));
            }
        }
        breaks
    }
}

/// 0, then the running sums as shares of the whole.
fn running_shares(steps: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0];
    steps.iter().for_each(|step| sums.push(sums[sums.len() - 1] + step));
    let total = sums[steps.len()].max(f64::MIN_POSITIVE);
    sums.iter().map(|sum| sum / total).collect()
}

/// The knots of the domain, with those beyond it that the ends call for.
fn extended(breaks: &[f64], spec: &AxisSpec) -> Vec<f64> {
    let (last, margin) =
        (breaks.len() - 1, if spec.ends == Ends::Closed { 0 } else { spec.family.taps() - 1 });
    let stride = f64::from(spec.ends == Ends::Free);
    let before =
        (1..=margin).rev().map(|i| breaks[0] - stride * i as f64 * (breaks[1] - breaks[0]));
    let after =
        (1..=margin).map(|i| breaks[last] + stride * i as f64 * (breaks[last] - breaks[last - 1]));
    before.chain(breaks.iter().copied()).chain(after).collect()
}

/// Greville's parameters: for each control point, the mean of the knots within its reach.
pub(super) fn natural(axis: &Axis, has_overhang: bool) -> Vec<f64> {
    let ([start, end], taps, stride) =
        (axis.domain(), axis.family().taps() as isize, axis.family().stride() as isize);
    let count = axis.span_count() as isize;
    let knot = |point: isize| {
        let span = (point + stride - 1).div_euclid(stride);
        let (laps, span) = if axis.is_closed() {
            (span.div_euclid(count), span.rem_euclid(count))
        } else {
            (0, span.clamp(0, count))
        };
        axis.breaks()[span as usize] + laps as f64 * (end - start)
    };
    let site = |point: isize| match (has_overhang, taps) {
        (true, 3) => knot(point - 1).midpoint(knot(point)),
        (true, _) => knot(point - 1),
        _ => axis.fold((point - taps + 2..=point).map(knot).sum::<f64>() / (taps - 1) as f64),
    };
    (isize::from(has_overhang)..axis.point_count() as isize).map(site).collect()
}
