//! The properties that a paper claims for a basis, measured on an axis.

use super::continuity::{Joint, joints};
use crate::basis::{Axis, AxisSpec, Family, Location, Parameter, SUM_TOLERANCE};
use crate::numeric::{bisect, minimum};

/// The most spans that are searched for a parameter's range.
const RANGE_SPANS: usize = 48;
/// A range that reaches this far counts as unbounded.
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
        let spans: Vec<_> = axis.spans().collect();
        let is_built_in = axis.family().definition().is_none();

        let is_in_hull = !axis.uses_formulas() && axis.keeps_hull();

        let own_sum = partition_of_unity(axis, &spans);
        let (unity_fails_with, partition_of_unity) =
            (own_sum.holds && !is_built_in).then(|| misprint(axis)).flatten().unzip();

        let (place, value) = worst(&spans, |place| least_weight(axis, place));
        let holds = is_in_hull || is_non_negative(axis, &spans);
        let evidence = if is_in_hull { Evidence::Proved } else { Evidence::Sampled };
        let non_negative = Finding { holds, evidence, value, place };

        let (place, value) = worst(&spans, |place| -(asymmetry(axis, place) / 1e-12).floor());
        let symmetric = Finding {
            holds: value > -1e3,
            evidence: Evidence::Sampled,
            value: asymmetry(axis, place),
            place,
        };

        Self {
            partition_of_unity: partition_of_unity.unwrap_or(own_sum),
            unity_fails_with,
            non_negative,
            symmetric,
            interpolates_ends: (!axis.is_closed()).then(|| ends(axis)),
            joints: joints(axis),
            ranges: axis
                .parameters()
                .map(|it| (it.name.clone(), range(axis, it, &spans)))
                .collect(),
        }
    }
}

fn partition_of_unity(axis: &Axis, spans: &[usize]) -> Finding {
    let (place, _) = worst(spans, |place| -((sum(axis, place) - 1.0).abs() / 1e-12).floor());
    let (value, is_built_in) = (sum(axis, place), axis.family().definition().is_none());
    let evidence = if is_built_in { Evidence::Proved } else { Evidence::Sampled };
    Finding { holds: is_built_in || (value - 1.0).abs() < SUM_TOLERANCE, evidence, value, place }
}

/// A value in a parameter's range that spoils the sum. A misprinted term often hides behind a
/// default of zero.
fn misprint(axis: &Axis) -> Option<((String, f64), Finding)> {
    let lenient = Family::define_with(axis.family().definition()?.clone(), false).ok()?;
    let present = axis.parameters().fold(AxisSpec::new(lenient), |spec, it| {
        spec.with(&it.name, axis.values(&it.name).map_or(it.default, |all| all[0]))
    });
    let mut trials = axis.parameters().flat_map(|parameter| {
        let [low, high] = parameter.range;
        [1.0, 0.0, 0.3, 0.8].map(|share| (&parameter.name, low * (1.0 - share) + high * share))
    });
    trials.find_map(|(name, value)| {
        let tried = Axis::new(present.clone().with(name, value), axis.family().taps()).ok()?;
        let found = partition_of_unity(&tried, &[0]);
        (!found.holds).then(|| ((name.clone(), value), found))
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

fn is_non_negative(axis: &Axis, spans: &[usize]) -> bool {
    // A weight that starts from zero first dips too little for samples to see, but the sign
    // of the first term of its series shows it.
    let leaves_upward = |span, s, inward: f64| {
        let taps = axis.deep_taps(Location { span, s });
        taps.iter().all(|jet| {
            jet.stretched(inward)
                .0
                .iter()
                .find(|term| term.abs() > 1e-11)
                .is_none_or(|&it| it > 0.0)
        })
    };
    spans.iter().all(|&span| leaves_upward(span, 0.0, 1.0) && leaves_upward(span, 1.0, -1.0))
        && worst(spans, |place| least_weight(axis, place)).1 > -1e-11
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
    Finding { holds: value < 1e-9, evidence: Evidence::Measured, value, place }
}

fn range(axis: &Axis, parameter: &Parameter, spans: &[usize]) -> Option<[f64; 2]> {
    let outer = spans.iter().take(4).chain(spans.iter().rev().take(4));
    let mut some: Vec<_> =
        spans.iter().step_by(spans.len().div_ceil(RANGE_SPANS)).chain(outer).copied().collect();
    some.sort_unstable();
    some.dedup();
    let holds = |value: f64| {
        let tried = Axis::new(axis.spec().clone().with(&parameter.name, value), axis.point_count());
        tried.is_ok_and(|tried| is_non_negative(&tried, &some))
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
                return sign * f64::INFINITY;
            }
        }
        (bisect([inside, inside + sign * step], holds) * 1e9).round() / 1e9 + 0.0
    }))
}
