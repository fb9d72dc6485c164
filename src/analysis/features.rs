//! Inflections, cusps, loops and convexity, computed from the curve itself.

use glam::DVec3;

use super::trace::{Sample, Trace};
use crate::basis::Location;
use crate::geometry::Curve;
use crate::numeric::bisect;

/// A curve this slow, as a share of its span's greatest speed, has stopped.
pub(super) const STOPPED: f64 = 1e-6;
/// What lies this near to a cusp, as a fraction of the span, is part of that cusp. Slowing to
/// [`STOPPED`] leaves a loop or two inflections about its root apart.
const NEAR_CUSP: f64 = 4e-3;

/// Whether a span is convex, in the terms of Zhang and Wang.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convexity {
    /// With its chord, it bounds a convex region.
    Global,
    /// It bends one way only, but curls inward.
    Local,
    /// It has an inflection, a cusp or a loop, or is not planar.
    None,
}

/// What happens strictly inside one span of a curve. Places are parameters of the curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpanFeatures {
    /// The index of the span.
    pub span: usize,
    /// Whether its control points lie in a plane. If not, only cusps are looked for.
    pub is_planar: bool,
    /// Where the curvature changes sign.
    pub inflections: Vec<f64>,
    /// Where the curve stops and turns back.
    pub cusps: Vec<f64>,
    /// The two parameters of each point that it passes twice.
    pub loops: Vec<[f64; 2]>,
    /// Whether it is convex.
    pub convexity: Convexity,
}

impl SpanFeatures {
    /// The features of a span, unless it is empty or does not exist.
    pub fn of(curve: &Curve, span: usize) -> Option<Self> {
        curve.u().location(span, 0.0).map(|_| Self::along(&Trace::new(curve, span)))
    }

    /// Whether the span has a cusp, a loop or more than one inflection.
    pub(crate) fn is_tangled(&self) -> bool {
        !self.cusps.is_empty() || !self.loops.is_empty() || self.inflections.len() > 1
    }

    pub(super) fn along(trace: &Trace<'_>) -> Self {
        let cusps = cusps(trace);
        let is_apart = |s: &f64| cusps.iter().all(|cusp| (cusp - s).abs() > NEAR_CUSP);
        let inflections: Vec<_> =
            sign_changes(trace, |it| trace.bend(it)).into_iter().filter(is_apart).collect();
        let mut loops = trace.normal.map_or_else(Vec::new, |normal| trace.crossings(trace, normal));
        loops.retain(|ends| ends.iter().any(is_apart));

        let start = trace.samples[0];
        let heading = trace
            .samples
            .iter()
            .map(|it| it.first)
            .find(|it| it.length() > STOPPED * trace.scale)
            .unwrap_or_default();
        let curls = || {
            !sign_changes(trace, |it| trace.cross(heading, it.position - start.position)).is_empty()
                || !sign_changes(trace, |it| trace.cross(it.position - start.position, it.first))
                    .is_empty()
        };
        let is_plain = trace.normal.is_some()
            && cusps.is_empty()
            && inflections.is_empty()
            && loops.is_empty();
        Self {
            span: trace.span,
            is_planar: trace.normal.is_some(),
            convexity: match is_plain {
                false => Convexity::None,
                true if curls() => Convexity::Local,
                true => Convexity::Global,
            },
            inflections: inflections.iter().map(|&s| trace.parameter(s)).collect(),
            cusps: cusps.iter().map(|&s| trace.parameter(s)).collect(),
            loops: loops.iter().map(|ends| ends.map(|s| trace.parameter(s))).collect(),
        }
    }
}

impl Curve {
    /// Whether the curve turns back on the knot at the end of a span.
    pub(crate) fn has_cusp_after(&self, span: usize) -> bool {
        let axis = self.u();
        let lap = if axis.is_closed() { 0..span + 1 } else { 0..0 };
        let next = (span + 1..axis.span_count()).chain(lap).find(|&it| axis.span_length(it) > 0.0);
        // The direction in which it last moves, since it may come to rest on the knot.
        let heading = |span, end: f64| {
            let velocities = [0.0, 1e-4, 1e-3, 1e-2, 0.1, 0.5]
                .map(|inward| self.at(Location { span, s: (end - inward).abs() }).du);
            let fastest = velocities.iter().map(|it| it.length()).fold(0.0, f64::max);
            velocities.into_iter().find(|it| it.length() > STOPPED * fastest).map(DVec3::normalize)
        };
        next.filter(|&next| axis.joins(span, next))
            .and_then(|next| heading(span, 1.0).zip(heading(next, 0.0)))
            .is_some_and(|(arriving, leaving)| arriving.dot(leaving) < -0.999)
    }
}

fn cusps(trace: &Trace<'_>) -> Vec<f64> {
    let is_stopped = |sample: &Sample| sample.first.length() <= STOPPED * trace.scale;
    let stops = trace
        .samples
        .chunk_by(|a, b| is_stopped(a) == is_stopped(b))
        .filter(|run| is_stopped(&run[0]));
    let slowest = stops
        .filter_map(|run| run.iter().min_by(|a, b| a.first.length().total_cmp(&b.first.length())));
    let turns_back = |&s: &f64| {
        let step = NEAR_CUSP.min(s).min(1.0 - s);
        step > 1e-5 && trace.at(s - step).first.dot(trace.at(s + step).first) < 0.0
    };
    slowest.map(|sample| sample.s).filter(turns_back).collect()
}

fn sign_changes(trace: &Trace<'_>, measure: impl Fn(&Sample) -> f64) -> Vec<f64> {
    let signed: Vec<_> =
        trace.samples.iter().map(|it| (it.s, measure(it))).filter(|it| it.1 != 0.0).collect();
    let changes = signed.windows(2).filter(|pair| pair[0].1.signum() != pair[1].1.signum());
    // From both sides, since the measure is zero on a short stretch between.
    let edge = |from: (f64, f64), to: (f64, f64)| {
        bisect([from.0, to.0], |s| measure(&trace.at(s)) * from.1.signum() > 0.0)
    };
    changes.map(|pair| edge(pair[0], pair[1]).midpoint(edge(pair[1], pair[0]))).collect()
}
