//! Axes on other spans, whose local shape parameters stay where they were.

use super::{Axis, AxisError, AxisSpec, Ends, Family, Formula, Scope, Value};

/// What the ends of a new axis are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NewEnds {
    Closed,
    /// An end that stays is as it was, and a new one is clamped.
    Open,
    /// Each keeps the spans that lay beyond it, which the pieces of some families depend on.
    Loose,
}

impl Axis {
    pub(crate) fn same_ends(&self) -> NewEnds {
        if self.is_closed() { NewEnds::Closed } else { NewEnds::Open }
    }

    /// An axis of `family` whose spans lie between `breaks`, which are parameters of this axis. On a
    /// closed one they may run past its seam. A family that takes no knots gets as many equal spans.
    pub(crate) fn respanned(
        &self,
        family: &Family,
        breaks: &[f64],
        ends: NewEnds,
    ) -> Result<Self, AxisError> {
        let (spec, count) = self.spec_between(family, breaks, ends);
        Self::new(spec, count)
    }

    /// The breaks on which another family keeps this axis's corners and gaps. Another degree of its
    /// own family keeps the continuity at every knot.
    pub(crate) fn breaks_for(&self, family: &Family) -> Vec<f64> {
        let ([start, end], taps) = (self.domain(), self.family().taps());
        let times_in_new = |times: usize| {
            let is_corner = times + 1 >= taps;
            if is_corner || family.is_like(self.family()) {
                (times + family.taps()).saturating_sub(taps).clamp(1, family.taps())
            } else {
                times.min(family.taps().saturating_sub(2)).max(1)
            }
        };
        let (mut breaks, stride) = (Vec::new(), self.family().stride());
        for equal in self.breaks().chunk_by(|a, b| a == b) {
            let times = match equal[0] {
                knot if knot == end || (knot == start && !self.is_closed()) => 1,
                knot => times_in_new(stride * self.multiplicity(knot)),
            };
            breaks.extend(std::iter::repeat_n(equal[0], times));
        }
        breaks
    }

    /// How often a knot stands among the breaks. The two ends of a closed axis are one knot.
    pub(crate) fn multiplicity(&self, knot: f64) -> usize {
        let count = |knot: f64| self.breaks().iter().filter(|&&it| it == knot).count();
        match self.domain() {
            [start, end] if self.is_closed() && (knot == start || knot == end) => {
                count(start) + count(end) - 1
            }
            _ => count(knot),
        }
    }

    /// The axis once points are put before the one at `index`: one, or a whole piece of a chain.
    pub(crate) fn with_more_points(&self, index: usize) -> Result<Self, AxisError> {
        let (family, mut breaks) = (self.family(), self.breaks().to_vec());
        match family.with_degree(family.taps()) {
            Ok(higher) if self.is_one_piece() && family.stride() > 1 => {
                self.recounted(&higher, &breaks, index)
            }
            _ => {
                let span = self.span_near_point(index);
                breaks.insert(span + 1, breaks[span].midpoint(breaks[span + 1]));
                self.recounted(family, &breaks, index)
            }
        }
    }

    /// The axis without the point at `index`, or without a whole piece of a chain there.
    pub(crate) fn with_fewer_points(&self, index: usize) -> Result<Self, AxisError> {
        let (family, mut breaks) = (self.family(), self.breaks().to_vec());
        if self.span_count() > 1 {
            breaks.remove(self.span_near_point(index).max(1));
            return self.recounted(family, &breaks, index);
        }
        let lower = family.with_degree(family.taps() - 2).map_err(|_| {
            let (found, what) = (self.point_count() - 1, family.to_string());
            AxisError::TooFewPoints { found, least: self.point_count(), what }
        })?;
        self.recounted(&lower, &breaks, index)
    }

    fn is_one_piece(&self) -> bool {
        self.span_count() == 1 && !self.is_closed()
    }

    /// The span, not empty, on which a control point has about the most effect.
    fn span_near_point(&self, index: usize) -> usize {
        let (taps, stride) = (self.family().taps(), self.family().stride());
        let middle = index.saturating_sub((taps - stride).div_ceil(2)) / stride;
        self.spans().min_by_key(|span| span.abs_diff(middle)).unwrap_or(0)
    }

    /// On other breaks, where the points that come or go are those from `index` on. Equal spans
    /// stay equal.
    fn recounted(&self, family: &Family, breaks: &[f64], index: usize) -> Result<Self, AxisError> {
        let (mut spec, count) = self.spec_between(family, breaks, self.same_ends());
        spec.knots.take_if(|_| self.spec().knots.is_none());
        let follow_points = |scope| matches!(scope, Scope::Point | Scope::Edge);
        for name in self.local_parameters().filter(|it| follow_points(it.1)).map(|it| it.0) {
            let mut terms = self.terms(name);
            let change = count.abs_diff(self.point_count());
            if count > self.point_count() {
                let (at, term) = (
                    index.min(terms.len()),
                    terms[index.saturating_sub(1).min(terms.len() - 1)].clone(),
                );
                terms.splice(at..at, vec![term; change]);
            } else {
                let at = index.min(terms.len() - change);
                terms.drain(at..at + change);
            }
            spec = spec.with(name, Value::simplest(terms));
        }
        Self::new(spec, count)
    }

    /// The names and scopes of the parameters that are given as lists.
    pub(super) fn local_parameters(&self) -> impl Iterator<Item = (&str, Scope)> {
        self.parameters().map(|it| (it.name.as_str(), it.scope)).filter(|(name, scope)| {
            let given = self.spec().parameters.get(*name);
            *scope != Scope::Axis && matches!(given, Some(Value::List(_) | Value::Formulas(_)))
        })
    }

    /// The specification for [`Self::respanned`], and its number of points.
    fn spec_between(&self, family: &Family, breaks: &[f64], ends: NewEnds) -> (AxisSpec, usize) {
        let is_closed = ends == NewEnds::Closed;
        let (mut spec, mut breaks) = (AxisSpec::new(family.clone()), breaks.to_vec());
        if !family.takes_knots() {
            breaks.dedup();
        }
        let shared = if is_closed { 0 } else { family.taps() - family.stride() };
        let count = (breaks.len() - 1) * family.stride() + shared;
        if family.is_like(self.family()) {
            spec.parameters.clone_from(&self.spec().parameters);
            for (name, scope) in self.local_parameters() {
                let length = match scope {
                    Scope::Span => breaks.len() - 1,
                    Scope::Edge => count - usize::from(!is_closed),
                    _ => count,
                };
                let terms = self.terms_on(name, scope, (family, &breaks), length);
                spec = spec.with(name, Value::simplest(terms));
            }
        }
        spec.ends = match self.spec().ends {
            _ if is_closed => Ends::Closed,
            _ if spec.interpolates() || ends == NewEnds::Loose => Ends::Free,
            Ends::Free if family == self.family() => Ends::Free,
            _ => Ends::Clamped,
        };
        if family.takes_knots() {
            let knots = if is_closed { breaks } else { self.with_margins(&spec, &breaks, ends) };
            let is_usual = super::knots::Knots::new(&spec, count).is_ok_and(|usual| {
                usual.values().iter().zip(&knots).all(|(a, b)| (a - b).abs() <= f64::EPSILON)
            });
            spec.knots = (!is_usual).then_some(knots);
        }
        (spec, count)
    }

    /// For each new span, point or edge, the value that the parameter had at its place.
    fn terms_on(
        &self,
        name: &str,
        scope: Scope,
        (family, breaks): (&Family, &[f64]),
        length: usize,
    ) -> Vec<Formula> {
        let terms = self.terms(name);
        let old_span =
            |span: usize| self.nearest(self.fold(breaks[span].midpoint(breaks[span + 1]))).span;
        let (taps, stride) = (family.taps(), family.stride());
        let old_index = |index: usize| {
            if scope == Scope::Span {
                return old_span(index);
            }
            // Of the spans that use the point or the edge, the middle one that is not empty.
            let reach = taps - 1 - usize::from(scope == Scope::Edge);
            let last = (index / stride).min(breaks.len() - 2);
            let users = index.saturating_sub(reach).div_ceil(stride)..=last;
            let filled = users.filter(|&it| breaks[it] < breaks[it + 1]);
            let span = filled
                .min_by_key(|it| (2 * it * stride + reach).abs_diff(2 * index))
                .unwrap_or(last);
            let share = (index - span * stride) as f64 / (taps - 1) as f64;
            let tap = (share * (self.family().taps() - 1) as f64).round() as usize;
            let old = self.first_point(old_span(span)) + tap;
            if self.is_closed() { old % terms.len() } else { old.min(terms.len() - 1) }
        };
        (0..length).map(|index| terms[old_index(index)].clone()).collect()
    }

    /// All the knots of an open axis.
    fn with_margins(&self, spec: &AxisSpec, breaks: &[f64], ends: NewEnds) -> Vec<f64> {
        let last = breaks.len() - 1;
        let beyond = |side: usize| {
            let [end, inside] = [[0, 1], [last, last - 1]][side].map(|it| breaks[it]);
            let stays = !self.is_closed() && end == self.domain()[side];
            // In another family, the old points beyond a free end would have no good successors.
            let keeps_spans = spec.family == *self.family() && (stays || ends == NewEnds::Loose);
            let outermost = match self.nearest(self.fold(end + 1e-9 * (inside - end))).span {
                _ if stays => [0, self.span_count() - 1][side],
                span => span,
            };
            (1..spec.family.taps() as isize).scan(end, move |knot, step| {
                let length = match (keeps_spans, spec.interpolates()) {
                    (true, _) => self.knots.length(outermost as isize + [-step, step][side]),
                    (false, true) => (end - inside).abs(),
                    (false, false) => 0.0,
                };
                *knot += [-length, length][side];
                Some(*knot)
            })
        };
        let mut knots: Vec<_> = beyond(0).collect();
        knots.reverse();
        knots.extend(breaks.iter().copied().chain(beyond(1)));
        knots
    }
}
