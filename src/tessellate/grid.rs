//! Where a shape is sampled.

use std::ops::Range;
use std::sync::Arc;

use crate::basis::{Axis, Location, OutsideDomain};
use crate::geometry::Shape;

/// The places at which to sample a shape: a list for each of its axes.
///
/// A grid depends only on which spans are empty. It stays valid while control points, shape
/// parameters and the lengths of spans change.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    u: Samples,
    v: Option<Samples>,
}

impl Grid {
    /// About `segments` cells along each axis, shared equally among its spans.
    ///
    /// Every knot is sampled from both sides, so creases stay sharp and gaps stay open.
    pub fn on_knots(shape: &Shape, segments: usize) -> Self {
        Self::from_fn(shape, |_, axis| {
            let each = segments.div_ceil(axis.spans().count()).max(1);
            Samples::by_span(axis, std::iter::repeat(each))
        })
    }

    /// Exactly this many samples along u and v, evenly over the domain, ends included.
    /// A curve uses only the first count.
    pub fn even(shape: &Shape, counts: [usize; 2]) -> Self {
        Self::from_fn(shape, |index, axis| {
            Samples::new(
                axis,
                axis.even_parameters(counts[index]).map(|u| axis.nearest(u)).collect(),
            )
        })
    }

    /// These parameters, in this order. A curve ignores `v`.
    pub fn at(shape: &Shape, u: &[f64], v: &[f64]) -> Result<Self, OutsideDomain> {
        let locate = |axis: &Axis, parameters: &[f64]| {
            let places = parameters.iter().map(|&parameter| axis.locate(parameter));
            Ok(Samples::new(axis, places.collect::<Result<_, _>>()?))
        };
        Ok(Self { u: locate(shape.u(), u)?, v: shape.v().map(|axis| locate(axis, v)).transpose()? })
    }

    pub(super) fn from_fn(shape: &Shape, sample: impl Fn(usize, &Axis) -> Samples) -> Self {
        Self { u: sample(0, shape.u()), v: shape.v().map(|axis| sample(1, axis)) }
    }

    /// The places along u.
    pub fn u(&self) -> &[Location] {
        &self.u.places
    }

    /// The places along v. A curve has none.
    pub fn v(&self) -> &[Location] {
        self.v.as_ref().map_or(&[], |samples| &samples.places)
    }

    /// The number of samples in all.
    pub fn vertex_count(&self) -> usize {
        self.u.len() * self.v.as_ref().map_or(1, Samples::len)
    }

    /// Whether this grid can sample a shape: it has the same axes, the spans sampled are not
    /// empty, and its gaps are the shape's.
    pub fn fits(&self, shape: &Shape) -> bool {
        self.u.fits(shape.u())
            && match (&self.v, shape.v()) {
                (Some(samples), Some(axis)) => samples.fits(axis),
                (samples, axis) => samples.is_none() && axis.is_none(),
            }
    }

    /// The grid in pieces along u, each of at most `vertices` samples or else one row.
    pub fn bands(&self, vertices: usize) -> impl Iterator<Item = Self> {
        let rows = (vertices / self.v().len().max(1)).max(1);
        (0..self.u.len()).step_by(rows).map(move |start| Self {
            u: self.u.slice(start..self.u.len().min(start + rows)),
            v: self.v.clone(),
        })
    }

    /// The samples as a tessellator sees them: rows, and the columns of each. A curve is a
    /// single row.
    pub(crate) fn lines(&self) -> (Option<&Samples>, &Samples) {
        rows_and_columns(&self.u, self.v.as_ref())
    }
}

/// Orders something of u and of v as [`Grid::lines`] does.
pub(super) fn rows_and_columns<T>(u: T, v: Option<T>) -> (Option<T>, T) {
    match v {
        Some(v) => (Some(u), v),
        None => (None, u),
    }
}

/// Places along one axis. Clones are cheap.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub places: Arc<[Location]>,
    /// Whether the shape runs on from each place to the next, and from the last to the first.
    pub joined: Arc<[bool]>,
    /// The spans that are not empty, and the taps that join them.
    structure: Arc<Structure>,
}

#[derive(Debug, PartialEq)]
struct Structure {
    spans: Vec<usize>,
    /// Whether each of those spans joins the next.
    joins: Vec<bool>,
}

impl Structure {
    fn of(axis: &Axis) -> impl Iterator<Item = (usize, bool)> {
        let next = axis
            .spans()
            .skip(1)
            .map(Some)
            .chain([axis.spans().next().filter(|_| axis.is_closed())]);
        axis.spans()
            .zip(next)
            .map(|(span, next)| (span, next.is_some_and(|next| axis.joins(span, next))))
    }
}

impl Samples {
    /// Each span cut into equal parts, with both its ends.
    pub fn by_span(axis: &Axis, segments: impl Iterator<Item = usize>) -> Self {
        let places = axis.spans().zip(segments).flat_map(|(span, count)| {
            (0..=count).map(move |i| Location { span, s: i as f64 / count as f64 })
        });
        Self::new(axis, places.collect())
    }

    pub fn new(axis: &Axis, places: Vec<Location>) -> Self {
        let (spans, joins): (Vec<_>, Vec<_>) = Structure::of(axis).unzip();
        // Two places are joined if they lie on the same unbroken piece.
        let mut piece = vec![0; axis.span_count()];
        for (pair, &joined) in spans.windows(2).zip(&joins) {
            piece[pair[1]] = piece[pair[0]] + usize::from(!joined);
        }
        let mut joined: Vec<_> =
            places.windows(2).map(|pair| piece[pair[0].span] == piece[pair[1].span]).collect();
        if let (Some(&first), Some(&last)) = (places.first(), places.last()) {
            let ends = [(spans[0], 0.0), (spans[spans.len() - 1], 1.0)];
            let is_whole = ends == [first, last].map(|place| (place.span, place.s));
            joined.push(is_whole && joins[joins.len() - 1]);
        }
        let structure = Arc::new(Structure { spans, joins });
        Self { places: places.into(), joined: joined.into(), structure }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Each place that the shape runs on from, with the place that it runs to.
    pub fn steps(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.len())
            .filter(|&index| self.joined[index])
            .map(|index| [index, (index + 1) % self.len()])
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        if range.len() == self.len() {
            return self.clone();
        }
        let joined = self.joined[range.start..range.end - 1].iter().copied().chain([false]);
        Self { joined: joined.collect(), places: self.places[range].into(), ..self.clone() }
    }

    fn fits(&self, axis: &Axis) -> bool {
        let Structure { spans, joins } = &*self.structure;
        Structure::of(axis).eq(spans.iter().copied().zip(joins.iter().copied()))
    }
}

impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.places, &other.places)
            || (self.places == other.places && self.joined == other.joined)
    }
}
