//! The properties that a paper claims for a basis, measured on an axis.

use super::continuity::{Joint, joints};
use crate::basis::{
    Axis, AxisError, AxisSpec, DEEP, Jet, Location, Parameter, SUM_TOLERANCE, sum_tolerance,
};
use crate::numeric::{bisect, minimum};
use crate::progress::{Cancelled, Progress};

/// The most spans that are searched for a parameter's range.
const RANGE_SPANS: usize = 48;
/// A range that reaches this many times its declared width is likely unbounded.
const FARTHEST: f64 = 1e6;

/// How a result was come by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// It follows from the family's formulas.
    Proved,
    /// It concerns single places, and was computed there.
    Measured,
    /// It was seen at many places, and might fail between them.
    Sampled,
}

/// Whether a property holds, and the worst case found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The verdict.
    pub holds: bool,
    /// How sure it is.
    pub evidence: Evidence,
    /// The worst value, whose meaning the property gives.
    pub value: f64,
    /// Where that was found.
    pub place: Location,
}

/// The properties of an axis. They are those of its basis, so they hold for any control points.
///
/// ```
/// # use sinuate::{Axis, AxisReport, AxisSpec, Family};
/// let report = AxisReport::of(&Axis::new(AxisSpec::new(Family::bspline(3)?), 5)?);
/// assert_eq!(report.joints[0].parametric, Some(2));
/// # Ok::<(), sinuate::AxisError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AxisReport {
    /// The weights sum to 1. The value is the sum farthest from it.
    pub partition_of_unity: Finding,
    /// If the sum is 1 as the axis is, but not elsewhere in a parameter's declared range: that
    /// parameter and its value. The finding above then tells of the sum there.
    pub unity_fails_with: Option<(String, f64)>,
    /// A parameter and a value inside its declared range at which the formulas cannot be evaluated,
    /// with the reason. A single such value, as a zero that they divide by, is not looked for.
    pub undefined_with: Option<(String, f64, String)>,
    /// No weight is negative. The value is the least weight.
    pub non_negative: Finding,
    /// Reversing the points gives the same shape. The value is the greatest mismatch of weights.
    pub symmetric: Finding,
    /// An open axis meets its first and last point. The value is the greatest error in a weight.
    pub interpolates_ends: Option<Finding>,
    /// The continuity at each knot.
    pub joints: Vec<Joint>,
    /// For each parameter, the sampled range in which no weight is negative, when it has one
    /// value on the whole axis and the others stay as they are. An end may be infinite.
    pub ranges: Vec<(String, Option<[f64; 2]>)>,
}

impl AxisReport {
    /// Measures an axis.
    pub fn of(axis: &Axis) -> Self {
        Progress::unwatched(|progress| Self::of_watched(axis, progress))
    }

    /// Measures an axis, unless the handle is cancelled first.
    pub fn of_watched(axis: &Axis, progress: &Progress) -> Result<Self, Cancelled> {
        progress.check()?;
        let spans: Vec<_> = axis.spans().collect();
        let is_built_in = axis.family().definition().is_none();

        let is_in_hull = !axis.uses_formulas() && axis.keeps_hull();

        let own_sum = partition_of_unity(axis, &spans);
        let (unity_fails_with, partition_of_unity) =
            (own_sum.holds && !is_built_in).then(|| misprint(axis)).flatten().unzip();

        progress.check()?;
        // Within the hull, a dip in a series could only be its rounding.
        let dip = negative_weight(axis, &spans, !is_in_hull);
        let (place, value) =
            dip.unwrap_or_else(|| worst(&spans, |place| least_weight(axis, place)));
        let evidence =
            if is_in_hull && dip.is_none() { Evidence::Proved } else { Evidence::Sampled };
        let non_negative = Finding { holds: dip.is_none(), evidence, value, place };

        progress.check()?;
        let (place, value) = worst(&spans, |place| -(asymmetry(axis, place) / 1e-12).floor());
        let symmetric = Finding {
            holds: -1e-12 * value < sum_tolerance(2.0 * rounding(axis, place)),
            evidence: Evidence::Sampled,
            value: asymmetry(axis, place),
            place,
        };

        let ranges = axis.parameters().map(|parameter| {
            let found = range(axis, parameter, &spans, progress);
            progress.check().map(|()| (parameter.name.clone(), found))
        });
        let ranges = ranges.collect::<Result<_, _>>()?;
        progress.check()?;
        Ok(Self {
            partition_of_unity: partition_of_unity.unwrap_or(own_sum),
            unity_fails_with,
            undefined_with: undefined(axis),
            non_negative,
            symmetric,
            interpolates_ends: (!axis.is_closed()).then(|| ends(axis)),
            joints: joints(axis),
            ranges,
        })
    }
}

/// A bound on the rounding of all the weights at a place together.
fn rounding(axis: &Axis, place: Location) -> f64 {
    match axis.rounding(place) {
        Some(each) => each.iter().map(|error| error.value()).sum(),
        None => {
            16.0 * f64::EPSILON * axis.taps(place).iter().map(|it| it.value().abs()).sum::<f64>()
        }
    }
}

fn partition_of_unity(axis: &Axis, spans: &[usize]) -> Finding {
    let excess = |place| match (sum(axis, place) - 1.0).abs() {
        error if error < SUM_TOLERANCE || error > sum_tolerance(f64::INFINITY) => {
            error / SUM_TOLERANCE
        }
        error if error.is_nan() => f64::INFINITY,
        error => error / sum_tolerance(rounding(axis, place)),
    };
    // Rounded, so that noise is not searched for its dips.
    let (place, _) = worst(spans, |place| -(1e3 * excess(place)).floor());
    let holds = excess(place) < 1.0;
    let is_proved = holds && axis.family().definition().is_none();
    let evidence = if is_proved { Evidence::Proved } else { Evidence::Sampled };
    Finding { holds, evidence, value: sum(axis, place), place }
}

/// One span of a typed family, with each parameter in turn at these shares of its declared range.
fn trials(axis: &Axis, shares: &[f64]) -> Vec<(String, f64, Result<Axis, AxisError>)> {
    let present =
        axis.parameters().fold(AxisSpec::new(axis.family().without_sum_check()), |spec, it| {
            spec.with(&it.name, axis.values(&it.name).map_or(it.default, |all| all[0]))
        });
    let trial = |(Parameter { name, range: [low, high], .. }, share): (&Parameter, &f64)| {
        let value = low * (1.0 - share) + high * share;
        (name.clone(), value, Axis::new(present.clone().with(name, value), axis.family().taps()))
    };
    axis.parameters()
        .filter(|_| axis.family().definition().is_some())
        .flat_map(|it| shares.iter().map(move |share| (it, share)))
        .map(trial)
        .collect()
}

/// A value in a parameter's range that spoils the sum. A misprinted term often hides behind a
/// default of zero.
fn misprint(axis: &Axis) -> Option<((String, f64), Finding)> {
    trials(axis, &[1.0, 0.0, 0.3, 0.8]).into_iter().find_map(|(name, value, tried)| {
        let found = partition_of_unity(&tried.ok()?, &[0]);
        (!found.holds).then_some(((name, value), found))
    })
}

fn undefined(axis: &Axis) -> Option<(String, f64, String)> {
    // None of these is a round number, at which a sound formula may divide by zero.
    let shares: Vec<_> = (0..16).map(|index| (f64::from(index) + 0.382) / 16.0).collect();
    trials(axis, &shares).into_iter().find_map(|(name, value, tried)| match tried {
        Err(AxisError::Function { index, error }) => {
            let excerpt: String = error.text[error.place].chars().take(40).collect();
            Some((name, value, format!("`{excerpt}` in function {}", index + 1)))
        }
        _ => None,
    })
}

/// The place of the least value of a function on some spans.
fn worst(spans: &[usize], function: impl Fn(Location) -> f64) -> (Location, f64) {
    let samples = (200_000 / spans.len()).clamp(8, 64);
    let least = spans.iter().map(|&span| {
        let (s, value) = minimum(samples, |s| function(Location { span, s }));
        (Location { span, s }, value)
    });
    least.fold(
        (Location { span: spans[0], s: 0.0 }, f64::INFINITY),
        |a, b| if b.1 < a.1 { b } else { a },
    )
}

fn sum(axis: &Axis, place: Location) -> f64 {
    axis.taps(place).iter().map(|weight| weight.value()).sum()
}

fn least_weight(axis: &Axis, place: Location) -> f64 {
    axis.taps(place).iter().map(|weight| weight.value()).fold(f64::INFINITY, f64::min)
}

/// The least weight that is below zero by more than its rounding, and its place.
///
/// A weight that starts from zero first dips too little for samples to see. With `in_series`, its
/// series at the ends of each span is searched too.
fn negative_weight(axis: &Axis, spans: &[usize], in_series: bool) -> Option<(Location, f64)> {
    let sampled = worst(spans, |place| least_weight(axis, place));
    if sampled.1 < -1e-11 - rounding(axis, sampled.0) {
        return Some(sampled);
    }
    let ends = spans
        .iter()
        .filter(|_| in_series)
        .flat_map(|&span| [0.0, 1.0].map(|s| Location { span, s }));
    let dips = ends.flat_map(|end| {
        let (taps, bounds, inward) = (axis.deep_taps(end), axis.rounding(end), 1.0 - 2.0 * end.s);
        let dip = |(tap, jet): (usize, &Jet<DEEP>)| {
            let noise = bounds.as_ref().map_or([1e-11; DEEP], |it| it[tap].0.map(|it| 4.0 * it));
            let (distance, value) = dip_from_start(jet.stretched(inward), noise)?;
            Some((Location { s: end.s + inward * distance, ..end }, value))
        };
        taps.iter().enumerate().filter_map(dip).collect::<Vec<_>>()
    });
    dips.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// How far along a series is least, and its value there, if its first term above the noise is negative.
fn dip_from_start(series: Jet<DEEP>, noise: [f64; DEEP]) -> Option<(f64, f64)> {
    let first = (0..DEEP).find(|&order| series.0[order].abs() > noise[order])?;
    let value =
        |x: f64| (first..DEEP).map(|order| series.0[order] * x.powi(order as i32)).sum::<f64>();
    let each = (6..64).map(|halvings| 0.5_f64.powi(halvings)).map(|x| (x, value(x)));
    each.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| series.0[first] < 0.0 && it.1 < 0.0)
}

fn asymmetry(axis: &Axis, place: Location) -> f64 {
    let Some(mirrored) = axis.location(axis.span_count() - 1 - place.span, 1.0 - place.s) else {
        return 1.0;
    };
    let (here, there) = (axis.taps(place), axis.taps(mirrored));
    here.iter()
        .zip(there.iter().rev())
        .map(|(a, b)| (a.value() - b.value()).abs())
        .fold(0.0, f64::max)
}

fn ends(axis: &Axis) -> Finding {
    let [first, last] = [(0, 0), (1, axis.point_count() - 1)].map(|(end, point)| {
        let place = axis.nearest(axis.domain()[end]);
        let errors = axis
            .weights(place, 0)
            .into_iter()
            .map(|(index, weight)| (weight - f64::from(index == point)).abs());
        (place, errors.fold(0.0, f64::max))
    });
    let (place, value) = if last.1 > first.1 { last } else { first };
    Finding {
        holds: value < sum_tolerance(rounding(axis, place)),
        evidence: Evidence::Measured,
        value,
        place,
    }
}

/// The values of a parameter for which no weight is negative. Cancelling cuts the search short, and its
/// result then means nothing.
fn range(
    axis: &Axis,
    parameter: &Parameter,
    spans: &[usize],
    progress: &Progress,
) -> Option<[f64; 2]> {
    let outer = spans.iter().take(4).chain(spans.iter().rev().take(4));
    let mut some: Vec<_> =
        spans.iter().step_by(spans.len().div_ceil(RANGE_SPANS)).chain(outer).copied().collect();
    some.sort_unstable();
    some.dedup();
    let tried = |value: f64| {
        Axis::new(axis.spec().clone().with(&parameter.name, value), axis.point_count())
    };
    let holds = |value: f64| {
        !progress.is_cancelled()
            && tried(value).is_ok_and(|axis| negative_weight(&axis, &some, true).is_none())
    };
    let [low, high] = parameter.range;
    let guesses = (0..=16).map(|i| low + (high - low) * f64::from(i) / 16.0);
    let start = [axis.values(&parameter.name)?[0], parameter.default]
        .into_iter()
        .chain(guesses)
        .find(|&it| holds(it))?;
    Some([-1.0, 1.0].map(|sign| {
        // Short steps at first, so as not to leap over a gap.
        let (mut inside, mut step) = (start, (high - low) / 32.0);
        while holds(inside + sign * step) {
            (inside, step) = (inside + sign * step, 1.2 * step);
            if (inside - start).abs() > FARTHEST * (high - low) {
                // Out here only a clearly negative weight counts, and not rounding or overflow.
                let is_clearly_negative = |&value: &f64| {
                    let axis = tried(value);
                    axis.is_ok_and(|it| worst(&some, |place| least_weight(&it, place)).1 < -1e-3)
                };
                let mut far = (1..=12).map(|power| inside + sign * step * 10_f64.powi(power));
                let Some(outside) = far.find(is_clearly_negative) else {
                    return sign * f64::INFINITY;
                };
                step = (outside - inside).abs();
                break;
            }
        }
        (bisect([inside, inside + sign * step], holds) * 1e9).round() / 1e9 + 0.0
    }))
}
