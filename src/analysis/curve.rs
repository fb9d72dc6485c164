//! A whole curve's features and measures.

use glam::DVec3;
use rayon::prelude::*;

use super::SpanFeatures;
use super::trace::Trace;
use crate::basis::Location;
use crate::geometry::{Curve, plane_normal, to_segment};
use crate::numeric::{integral, minimum};
use crate::progress::{Cancelled, Progress};

/// The features and measures of a curve. Places are its parameters.
///
/// ```
/// # use sinuate::{AxisSpec, Curve, CurveReport, Family};
/// let crossed = [[0.0, 0.0, 0.0], [3.0, 2.0, 0.0], [-1.0, 2.0, 0.0], [2.0, 0.0, 0.0]];
/// let curve = Curve::new(crossed, AxisSpec::new(Family::named("qct").unwrap()))?;
/// assert_eq!(CurveReport::of(&curve).spans[0].loops.len(), 1);
/// # Ok::<(), sinuate::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveReport {
    /// Whether all control points lie in one plane. If not, the next two lists are empty.
    pub is_planar: bool,
    /// The two parameters of each point at which different spans cross.
    pub crossings: Vec<[f64; 2]>,
    /// The knots at which the curvature changes sign.
    pub knot_inflections: Vec<f64>,
    /// The knots at which the curve turns back.
    pub knot_cusps: Vec<f64>,
    /// One for each span that is not empty.
    pub spans: Vec<SpanFeatures>,
    /// The arc length.
    pub length: f64,
    /// ∫κ² ds. A corner adds nothing, and a cusp within a span makes it infinite.
    pub bending_energy: f64,
    /// The least and greatest unsigned curvature. The greatest is infinite at a cusp.
    pub curvature: [f64; 2],
    /// The greatest distance from a span to the polygon of its own control points.
    pub polygon_distance: f64,
}

impl CurveReport {
    /// Analyses a curve.
    pub fn of(curve: &Curve) -> Self {
        Progress::unwatched(|progress| Self::of_watched(curve, progress))
    }

    /// Analyses a curve, unless the handle is cancelled first.
    pub fn of_watched(curve: &Curve, progress: &Progress) -> Result<Self, Cancelled> {
        let spans: Vec<_> = curve.u().spans().collect();
        let traces = progress.map_in_parallel(&spans, |&span| Trace::new(curve, span))?;
        let features = progress.map_in_parallel(&traces, SpanFeatures::along)?;
        let measures = progress.map_in_parallel(&traces, |trace| Measures::along(curve, trace))?;
        let knot_cusps: Vec<_> = traces
            .iter()
            .filter(|trace| curve.has_cusp_after(trace.span))
            .map(|trace| trace.parameter(1.0))
            .collect();
        let has_cusp = !knot_cusps.is_empty() || features.iter().any(|span| !span.cusps.is_empty());
        let normal = plane_normal(curve.net().points().iter().copied());
        let crossings =
            normal.map(|normal| crossings(curve, &traces, normal, progress)).transpose()?;
        let sharpest = measures.iter().map(|span| span.greatest_curvature).fold(0.0, f64::max);
        Ok(Self {
            is_planar: normal.is_some(),
            crossings: crossings.unwrap_or_default(),
            knot_inflections: normal
                .map_or_else(Vec::new, |normal| knot_inflections(curve, &traces, normal)),
            knot_cusps,
            bending_energy: if features.iter().all(|span| span.cusps.is_empty()) {
                measures.iter().map(|span| span.bending_energy).sum()
            } else {
                f64::INFINITY
            },
            spans: features,
            length: measures.iter().map(|span| span.length).sum(),
            curvature: [
                measures.iter().map(|span| span.least_curvature).fold(sharpest, f64::min),
                if has_cusp { f64::INFINITY } else { sharpest },
            ],
            polygon_distance: measures.iter().map(|span| span.polygon_distance).fold(0.0, f64::max),
        })
    }
}

/// The numbers that one span adds to a report.
struct Measures {
    length: f64,
    least_curvature: f64,
    greatest_curvature: f64,
    polygon_distance: f64,
    bending_energy: f64,
}

impl Measures {
    fn along(curve: &Curve, trace: &Trace<'_>) -> Self {
        /// An extreme is refined from the best of this many samples.
        const SAMPLES: usize = 24;

        let at = |s| curve.at(Location { span: trace.span, s });
        let taps = curve.u().taps(Location { span: trace.span, s: 0.0 });
        let polygon: Vec<_> =
            taps.by_point().map(|(index, _)| curve.net().points()[index]).collect();
        let distance = |point| {
            polygon
                .windows(2)
                .map(|ends| to_segment(point, ends[0], ends[1]))
                .fold(f64::INFINITY, f64::min)
        };
        let sharpest =
            trace.samples.iter().filter_map(|sample| at(sample.s).curvature).fold(0.0, f64::max);
        let least = |function: &dyn Fn(f64) -> f64| minimum(SAMPLES, function).1;
        Self {
            length: integral(|s| trace.at(s).first.length()),
            least_curvature: least(&|s| at(s).curvature.unwrap_or(f64::INFINITY)),
            greatest_curvature: sharpest.max(-least(&|s| -at(s).curvature.unwrap_or(0.0))),
            polygon_distance: -least(&|s| -distance(at(s).position)),
            bending_energy: super::energy::of_span(curve, trace.span),
        }
    }
}

fn crossings(
    curve: &Curve,
    traces: &[Trace<'_>],
    normal: DVec3,
    progress: &Progress,
) -> Result<Vec<[f64; 2]>, Cancelled> {
    let bounds = curve.net().bounds();
    let axis = bounds.size().max_position();
    let margin = |trace: &Trace<'_>| 0.01 * trace.bounds.diagonal();
    let mut order: Vec<_> = traces.iter().filter(|trace| trace.scale > 0.0).collect();
    order.sort_by(|a, b| a.bounds.min[axis].total_cmp(&b.bounds.min[axis]));
    let [start, end] = curve.u().domain();
    let crossings_from = |(rank, a): (usize, &&Trace<'_>)| {
        let beside = order[rank + 1..]
            .iter()
            .take_while(|_| !progress.is_cancelled())
            .take_while(|b| b.bounds.min[axis] <= a.bounds.max[axis] + margin(a));
        let near = beside.filter(|b| {
            (a.bounds.min.max(b.bounds.min) - a.bounds.max.min(b.bounds.max)).max_element()
                <= margin(a) + margin(b)
        });
        let pairs = near.flat_map(|b| {
            a.crossings(b, normal)
                .into_iter()
                .map(move |[s, t]| (b, [a.parameter(s), b.parameter(t)]))
        });
        let apart = pairs.filter_map(|(b, [u, v])| {
            // Neighbours meet at their knot, which is no crossing.
            let slack = 1e-3 * curve.u().span_length(a.span).min(curve.u().span_length(b.span));
            let [u, v] = [u, v].map(|it| {
                if curve.u().is_closed() && end - it < slack { it - (end - start) } else { it }
            });
            ((u - v).abs() > 2.0 * slack).then(|| {
                [u, v].map(|it| {
                    curve.u().fold(if it > start - 1e-6 * slack { it.max(start) } else { it })
                })
            })
        });
        apart.map(|[u, v]| [u.min(v), u.max(v)]).collect::<Vec<_>>()
    };
    let mut found: Vec<_> = order.par_iter().enumerate().flat_map_iter(crossings_from).collect();
    progress.check()?;
    found.sort_by(|a, b| a[0].total_cmp(&b[0]));
    found.dedup_by(|a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < 1e-9 * (end - start));
    Ok(found)
}

fn knot_inflections(curve: &Curve, traces: &[Trace<'_>], normal: DVec3) -> Vec<f64> {
    let signs = |trace: &Trace<'_>| {
        let side = trace.normal.unwrap_or_default().dot(normal);
        let mut bends = trace
            .samples
            .iter()
            .map(|it| side * trace.bend(it))
            .filter(|&bend| bend != 0.0)
            .map(f64::signum);
        let first = bends.next();
        [first, bends.next_back().or(first)]
    };
    let next = traces.iter().skip(1).chain(traces.first().filter(|_| curve.u().is_closed()));
    let changes = traces.iter().zip(next).filter(|(a, b)| {
        curve.u().joins(a.span, b.span)
            && !curve.has_cusp_after(a.span)
            && signs(a)[1].zip(signs(b)[0]).is_some_and(|(a, b)| a != b)
    });
    changes.map(|(a, _)| a.parameter(1.0)).collect()
}
