//! Knot vectors: their defaults, their rules, and the spans between them.

use super::{AxisError, AxisSpec, Ends, is_usable};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Knots {
    values: Vec<f64>,
    /// How many knots lie beyond each end of the domain.
    margin: usize,
    closed: bool,
}

impl Knots {
    pub fn new(spec: &AxisSpec, points: usize) -> Result<Self, AxisError> {
        let (taps, closed) = (spec.family.taps(), spec.ends == Ends::Closed);
        let (least, what) =
            if closed { (3, "a closed axis".into()) } else { (taps, spec.family.to_string()) };
        if points < least {
            return Err(AxisError::TooFewPoints { found: points, least, what });
        }
        if !spec.family.takes_knots() {
            return Self::even(spec, points);
        }
        let margin = if closed { 0 } else { taps - 1 };
        let spans = points - margin;
        let expected = spans + 1 + 2 * margin;
        let values = spec.knots.clone().unwrap_or_else(|| {
            let even = (0..expected).map(|i| (i as f64 - margin as f64) / spans as f64);
            even.map(|knot| if spec.ends == Ends::Free { knot } else { knot.clamp(0.0, 1.0) })
                .collect()
        });
        if values.len() != expected {
            let rule = format!("{points} control points + {} for {what}", expected - points);
            return Err(AxisError::KnotCount { found: values.len(), expected, rule });
        }
        let knots = Self { values, margin, closed };
        knots.validate().map(|()| knots)
    }

    /// The equal spans of a family that takes no knots.
    fn even(spec: &AxisSpec, points: usize) -> Result<Self, AxisError> {
        let (family, closed) = (spec.family.to_string(), spec.ends == Ends::Closed);
        if spec.knots.is_some() {
            return Err(AxisError::TakesNoKnots { family });
        }
        let (stride, shared) = (spec.family.stride(), spec.family.taps() - spec.family.stride());
        let own = if closed { points } else { points - shared };
        if !own.is_multiple_of(stride) {
            let fewer = points - own % stride;
            return Err(AxisError::PointCount {
                family,
                found: points,
                near: [fewer, fewer + stride],
            });
        }
        let spans = own / stride;
        Ok(Self {
            values: (0..=spans).map(|i| i as f64 / spans as f64).collect(),
            margin: 0,
            closed,
        })
    }

    fn validate(&self) -> Result<(), AxisError> {
        let mut previous = f64::NEG_INFINITY;
        for (index, &found) in self.values.iter().enumerate() {
            if !is_usable(found) {
                return Err(AxisError::NotFinite { key: "knots".into(), index, found });
            }
            if found < previous {
                return Err(AxisError::DecreasingKnot { index, found, previous });
            }
            previous = found;
        }
        let [start, end] = self.domain();
        if start < end { Ok(()) } else { Err(AxisError::EmptyDomain { at: start }) }
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The knots that bound the spans of the domain.
    pub fn breaks(&self) -> &[f64] {
        &self.values[self.margin..self.values.len() - self.margin]
    }

    pub fn span_count(&self) -> usize {
        self.breaks().len() - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.breaks()[0], self.breaks()[self.span_count()]]
    }

    /// The length of any span, in the domain or not. Beyond the last knot it is zero.
    #[inline]
    pub fn length(&self, span: isize) -> f64 {
        let first =
            if self.closed { self.around(span) } else { self.margin.wrapping_add_signed(span) };
        match self.values.get(first..) {
            Some([start, end, ..]) => end - start,
            _ => 0.0,
        }
    }

    /// The span of a closed axis that an index comes round to.
    fn around(&self, span: isize) -> usize {
        span.rem_euclid(self.span_count() as isize) as usize
    }

    /// The span that holds `u`: on a knot the one to its right, and at the end of the domain
    /// the last one that is not empty.
    #[inline]
    pub fn span_at(&self, u: f64) -> usize {
        let [_, end] = self.domain();
        self.breaks().partition_point(|&knot| knot <= u && knot < end) - 1
    }

    /// Whether all spans are equal, those outside the domain included.
    pub fn is_uniform(&self) -> bool {
        let first = self.length(0);
        self.values.windows(2).all(|ends| (ends[1] - ends[0] - first).abs() <= 1e-9 * first)
    }
}
