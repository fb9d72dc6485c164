//! A checked axis, and places on it.

use std::ops::Deref;
use std::sync::Arc;

use super::knots::Knots;
use super::span::Span;
use super::varying::Formulas;
use super::{
    AxisError, AxisSpec, Chaining, DEEP, Ends, Family, Form, Jet, OutsideDomain, Parameter,
    SHALLOW, Scope, Value, is_usable,
};

/// A family, knots and shape parameters over a number of control points.
///
/// Spans count from 0, the first span of the domain. Repeated knots make empty spans, which
/// count too.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    spec: AxisSpec,
    point_count: usize,
    pub(super) knots: Knots,
    /// For each parameter of the family, one value for each span, edge or axis. Then whatever
    /// else its shader reads.
    pub(super) values: Vec<Vec<f64>>,
    pub(super) formulas: Arc<Formulas>,
    /// Whether its shader would lose too many digits, so that the host finds its weights.
    pub(crate) needs_f64: bool,
}

/// A place on an [`Axis`]: a span that is not empty, and a fraction of it.
///
/// Unlike a parameter, it tells the two sides of a knot apart. It has a meaning only on the
/// axis that made it, or on one with the same spans.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub(crate) span: usize,
    pub(crate) s: f64,
}

impl Location {
    /// Stands in for the missing second axis of a curve.
    pub(crate) const START: Self = Self { span: 0, s: 0.0 };

    /// The index of the span.
    pub fn span(self) -> usize {
        self.span
    }

    /// How far along the span, from 0 to 1.
    pub fn fraction(self) -> f64 {
        self.s
    }
}

impl Axis {
    /// The highest derivative that [`Axis::weights`] gives.
    pub const MAX_ORDER: usize = DEEP - 1;

    /// Checks a specification against a number of control points.
    ///
    /// ```
    /// # use sinuate::{Axis, AxisSpec, Family};
    /// let spec = AxisSpec::new(Family::named("qct").unwrap()).with("alpha", [0.5, 1.0]);
    /// assert!(Axis::new(spec.clone(), 5).is_ok());
    /// assert_eq!(
    ///     Axis::new(spec, 6).unwrap_err().to_string(),
    ///     "found 2 values of `alpha`, expected 3 (one for each span) or a single number",
    /// );
    /// ```
    pub fn new(spec: AxisSpec, point_count: usize) -> Result<Self, AxisError> {
        let knots = Knots::new(&spec, point_count)?;
        if let Some(name) = spec.parameters.keys().find(|name| spec.family.slot(name).is_none()) {
            let family = spec.family.to_string();
            return Err(AxisError::UnknownParameter { family, name: name.clone() });
        }
        let family = spec.family.clone();
        let (values, formulas) = (Vec::new(), Arc::default());
        let mut axis = Self { spec, point_count, knots, values, formulas, needs_f64: false };
        let values = family.parameters().iter().map(|parameter| axis.spread(parameter));
        axis.values = values.collect::<Result<_, _>>()?;
        family.basis().complete(&mut axis)?;
        Ok(axis)
    }

    /// One value of a parameter for each thing in its scope.
    fn spread(&mut self, parameter: &Parameter) -> Result<Vec<f64>, AxisError> {
        let (name, scope) = (parameter.name.clone(), parameter.scope);
        let expected = match scope {
            Scope::Axis => 1,
            Scope::Span => self.span_count(),
            Scope::Point => self.point_count,
            Scope::Edge => self.point_count - usize::from(!self.is_closed()),
        };
        let interval = self.family().basis().formula_interval();
        let values = match self.spec.parameters.get(&name) {
            None => vec![parameter.default; expected],
            Some(Value::Number(number)) => vec![*number; expected],
            Some(Value::List(list)) => list.clone(),
            Some(Value::Formula(one)) => Arc::make_mut(&mut self.formulas).take(
                &name,
                &vec![one.clone(); expected],
                interval,
            )?,
            Some(Value::Formulas(list)) => {
                Arc::make_mut(&mut self.formulas).take(&name, list, interval)?
            }
        };
        if values.len() != expected {
            return Err(AxisError::ParameterCount { name, found: values.len(), expected, scope });
        }
        match values.iter().position(|&value| !is_usable(value)) {
            Some(index) => Err(AxisError::NotFinite { key: name, index, found: values[index] }),
            None => Ok(values),
        }
    }

    /// What the axis was made from.
    pub fn spec(&self) -> &AxisSpec {
        &self.spec
    }

    /// The kind of basis.
    pub fn family(&self) -> &Family {
        &self.spec.family
    }

    /// Whether the control points form a loop.
    pub fn is_closed(&self) -> bool {
        self.spec.ends == Ends::Closed
    }

    /// The number of control points.
    pub fn point_count(&self) -> usize {
        self.point_count
    }

    /// The knots, whether given or default. For a family that takes none, the ends of the spans.
    pub fn knots(&self) -> &[f64] {
        self.knots.values()
    }

    /// The knots that bound the spans of the domain.
    pub(crate) fn breaks(&self) -> &[f64] {
        self.knots.breaks()
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// The number of spans in the domain, empty ones included.
    pub fn span_count(&self) -> usize {
        self.knots.span_count()
    }

    /// The indices of the spans that are not empty.
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.span_count()).filter(|&span| self.span_length(span) > 0.0)
    }

    pub(crate) fn span_length(&self, span: usize) -> f64 {
        self.knots.length(span as isize)
    }

    /// A shape parameter's value for each span or edge, or its one value for the axis.
    /// A formula counts as its value in the middle of the span.
    pub fn values(&self, name: &str) -> Option<&[f64]> {
        Some(&self.values[self.family().slot(name)?])
    }

    /// The family's parameters, without the optional ones that are not set.
    pub fn parameters(&self) -> impl Iterator<Item = &Parameter> + Clone {
        let all = self.family().parameters().iter();
        all.filter(|it| !it.is_optional || self.spec.parameters.contains_key(&it.name))
    }

    pub(crate) fn form(&self) -> Form {
        self.family().basis().form(self)
    }

    /// The levels of the family's corner cutting, each point as the weights of the span's taps.
    pub(crate) fn corner_cutting(&self, at: Location) -> Option<Vec<Vec<glam::DVec4>>> {
        self.family().basis().corner_cutting(self.span(at.span), at.s)
    }

    /// The values of a parameter for which the shape stays in the convex hull of its points.
    pub fn hull_range(&self, name: &str) -> Option<[f64; 2]> {
        let parameter = &self.family().parameters()[self.family().slot(name)?];
        Some(self.family().basis().wider_range(self).unwrap_or(parameter.range))
    }

    /// The place of a parameter. A knot belongs to the span on its right, and the end of the
    /// domain to the last span that is not empty.
    pub fn locate(&self, u: f64) -> Result<Location, OutsideDomain> {
        let domain = self.domain();
        if (domain[0]..=domain[1]).contains(&u) {
            Ok(self.nearest(u))
        } else {
            Err(OutsideDomain { found: u, domain })
        }
    }

    /// The place of a parameter, or the nearer end of the domain.
    #[inline]
    pub(crate) fn nearest(&self, u: f64) -> Location {
        let (span, breaks) = (self.span_near(u), self.breaks());
        let s = (u - breaks[span]) / (breaks[span + 1] - breaks[span]);
        Location {
            span,
            s: if s > 1.0 {
                1.0
            } else if s > 0.0 {
                s
            } else {
                0.0
            },
        }
    }

    /// The span of [`Axis::nearest`], which is quicker to find than its fraction.
    #[inline]
    pub(crate) fn span_near(&self, u: f64) -> usize {
        let [start, _] = self.domain();
        self.knots.span_at(if u > start { u } else { start })
    }

    /// A parameter brought into the domain: around a closed axis, or to the nearer end.
    pub(crate) fn fold(&self, u: f64) -> f64 {
        let [start, end] = self.domain();
        let is_beyond_seam = self.is_closed() && !(start..=end).contains(&u);
        let u = if is_beyond_seam { start + (u - start).rem_euclid(end - start) } else { u };
        u.max(start).min(end)
    }

    /// A place within a span, or `None` if the span is empty or the fraction not in [0, 1].
    pub fn location(&self, span: usize, fraction: f64) -> Option<Location> {
        let exists = span < self.span_count() && self.span_length(span) > 0.0;
        (exists && (0.0..=1.0).contains(&fraction)).then_some(Location { span, s: fraction })
    }

    /// The parameter of a place.
    pub fn parameter_at(&self, at: Location) -> f64 {
        let breaks = self.knots.breaks();
        between(breaks[at.span], breaks[at.span + 1], at.s)
    }

    /// The share of the domain that lies before a place.
    pub(crate) fn share_at(&self, at: Location) -> f64 {
        let [start, end] = self.domain();
        (self.parameter_at(at) - start) / (end - start)
    }

    /// `count` parameters, evenly over the domain, with both ends exact.
    pub fn even_parameters(&self, count: usize) -> impl Iterator<Item = f64> + use<> {
        let [start, end] = self.domain();
        let steps = count.saturating_sub(1).max(1) as f64;
        (0..count).map(move |i| between(start, end, i as f64 / steps))
    }

    /// The control points that count at a place, each with a derivative of its weight by the
    /// parameter. Order 0 gives the weights themselves. A derivative that is infinite at an end of
    /// a span has its value from just inside.
    ///
    /// # Panics
    ///
    /// If `order` is above [`Axis::MAX_ORDER`].
    pub fn weights(&self, at: Location, order: usize) -> Vec<(usize, f64)> {
        assert!(order <= Self::MAX_ORDER, "derivatives go up to order {}", Self::MAX_ORDER);
        let scale = self.span_length(at.span).powi(order as i32);
        self.deep_taps(at).by_point().map(|(point, jet)| (point, jet.nth(order) / scale)).collect()
    }

    /// The B-spline with the same taps, ends and knots.
    pub(crate) fn plain_spec(&self) -> AxisSpec {
        let family =
            Family::bspline(self.family().taps() - 1).unwrap_or_else(|_| self.family().clone());
        let plain = AxisSpec::new(family).with_ends(self.spec.ends);
        if self.family().takes_knots() {
            return plain.with_knots(self.knots());
        }
        // Each span of ours is followed by the empty ones that skip its unshared points.
        let margin = if self.is_closed() { 0 } else { self.family().taps() - 1 };
        let stride = self.family().stride() as f64;
        let count = self.point_count + 1 + margin;
        plain.with_knots(
            (0..count).map(|i| ((i as f64 - margin as f64) / stride).ceil()).collect::<Vec<_>>(),
        )
    }

    /// The first control point that a span uses.
    pub(crate) fn first_point(&self, span: usize) -> usize {
        span * self.family().stride()
    }

    /// Whether the shape runs on unbroken from one span into the next that is not empty.
    /// It does if they share a control point.
    pub(crate) fn joins(&self, span: usize, next: usize) -> bool {
        let lap = if next > span { 0 } else { self.point_count };
        self.first_point(next) + lap - self.first_point(span) < self.family().taps()
    }

    /// Whether they also meet with the shape parameters as they are. Typed formulas may not, if those
    /// differ between the spans.
    pub(crate) fn meets(&self, span: usize, next: usize) -> bool {
        /// As near as points must be to be welded.
        const CLOSE: f64 = 1e-7;
        let states_weights =
            self.family().definition().is_some_and(|it| it.chaining != Chaining::Space);
        if !self.joins(span, next) || !states_weights {
            return self.joins(span, next);
        }
        let [end, start] =
            [(span, 1.0), (next, 0.0)].map(|(span, s)| self.taps(Location { span, s }));
        let weight = |taps: &Taps<SHALLOW>, point: usize| {
            taps.by_point().filter(|it| it.0 == point).map(|it| it.1.value()).sum::<f64>()
        };
        end.by_point()
            .chain(start.by_point())
            .all(|(it, _)| (weight(&end, it) - weight(&start, it)).abs() <= CLOSE)
    }

    /// For each tap, how far f64 may have rounded each term of its series, where the family can tell.
    pub(crate) fn rounding(&self, at: Location) -> Option<Vec<Jet<DEEP>>> {
        self.family().basis().rounding(self.span(at.span), at.s)
    }

    /// The spans that are not empty, in runs without a gap.
    pub(crate) fn pieces(&self) -> Vec<Vec<usize>> {
        let spans: Vec<_> = self.spans().collect();
        spans.chunk_by(|&span, &next| self.meets(span, next)).map(Vec::from).collect()
    }

    pub(crate) fn taps(&self, at: Location) -> Taps<SHALLOW> {
        self.fill(at, |span, out| self.family().basis().shallow(span, at.s, out))
    }

    /// For each place and tap, the weight and its derivative by the fraction of the span.
    pub(crate) fn slopes(&self, places: &[Location], out: &mut Vec<[f64; 2]>) {
        out.resize(places.len() * self.family().taps(), [0.0; 2]);
        self.family().basis().slopes(self, places, out);
    }

    /// [`Axis::slopes`] at one place, which are written into a buffer.
    pub(crate) fn slopes_at<'a>(&self, at: Location, buffer: &'a mut Slopes) -> &'a [[f64; 2]] {
        let taps = &mut buffer[..self.family().taps()];
        self.family().basis().slopes_at(self.span(at.span), at.s, taps);
        taps
    }

    pub(crate) fn deep_taps(&self, at: Location) -> Taps<DEEP> {
        self.fill(at, |span, out| self.family().basis().deep(span, at.s, out))
    }

    fn fill<const N: usize>(
        &self,
        at: Location,
        weights: impl FnOnce(Span<'_>, &mut [Jet<N>]),
    ) -> Taps<N> {
        let mut jets = vec![Jet::ZERO; self.family().taps()];
        weights(self.span(at.span), &mut jets);
        Taps { at, first: self.first_point(at.span), point_count: self.point_count, jets }
    }

    pub(super) fn span(&self, index: usize) -> Span<'_> {
        Span { axis: self, index: index as isize }
    }
}

/// Interpolates without ever leaving the interval, and meets both its ends exactly.
fn between(start: f64, end: f64, fraction: f64) -> f64 {
    if fraction < 1.0 { (start + (end - start) * fraction).min(end) } else { end }
}

/// Room for the weight and the slope of each tap of any family.
pub(crate) type Slopes = [[f64; 2]; Family::MAX_DEGREE + 1];

/// The weights at one place, as series in the fraction of the span.
#[derive(Clone, Debug)]
pub(crate) struct Taps<const N: usize> {
    pub at: Location,
    first: usize,
    point_count: usize,
    pub(super) jets: Vec<Jet<N>>,
}

impl<const N: usize> Taps<N> {
    /// The single tap of the missing second axis of a curve.
    pub fn unit() -> Self {
        Self { at: Location::START, first: 0, point_count: 1, jets: vec![Jet::constant(1.0)] }
    }

    /// Each weight with the index of its control point.
    pub fn by_point(&self) -> impl Iterator<Item = (usize, Jet<N>)> + Clone {
        let points = (self.first..self.point_count).chain((0..self.point_count).cycle());
        points.zip(self.jets.iter().copied())
    }

    /// The control point with the greatest weight.
    pub fn heaviest(&self) -> usize {
        let heaviest = self.by_point().max_by(|a, b| a.1.value().total_cmp(&b.1.value()));
        heaviest.map_or(self.first, |(point, _)| point)
    }

    /// The size of the derivatives, which their rounding errors scale with.
    pub fn variation(&self) -> f64 {
        self.jets.iter().flat_map(|jet| jet.0[1..].iter().take(3)).map(|term| term.abs()).sum()
    }
}

impl<const N: usize> Deref for Taps<N> {
    type Target = [Jet<N>];
    fn deref(&self) -> &[Jet<N>] {
        &self.jets
    }
}
