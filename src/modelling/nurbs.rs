//! Conversion to clamped NURBS.
//!
//! With W = (1−r)² + √2·r(1−r) + r², the sine and cosine of a quarter turn are quadratics over W.
//! So a weight of degree d in them, times Wᵈ, is a polynomial of degree 2d in r, and
//! interpolation finds its Bézier coefficients exactly, as it does for a rational weight times its
//! denominator. Other weights are interpolated on ever
//! shorter segments of their spans. Each new control point is then a mix of a few old ones.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use glam::DVec4;

use super::nurbs_trims::trimmed_faces;
use crate::basis::{Axis, AxisSpec, Family, Form, Location};
use crate::geometry::{Curve, Shape, Surface};
use crate::numeric::{Band, root};

/// The degree for weights that have no exact form.
const APPROXIMATE_DEGREE: usize = 8;
const MOST_SEGMENTS: usize = 64;

/// A shape as B-splines with clamped knots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nurbs {
    /// One for each stretch between the shape's gaps, so mostly just one. The spans have their old
    /// ends, but a trigonometric or rational family's pace within them differs.
    ///
    /// A trimmed surface has one for each connected region. Its loops are NURBS too, stay in the
    /// domain and do not overlap. Its outline runs counter-clockwise, and its holes clockwise.
    pub pieces: Vec<Shape>,
    /// An estimate of how far they are from the shape, or `None` if they are exact.
    pub error: Option<f64>,
}

/// Why a shape has no NURBS form.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum NurbsError {
    #[error("its NURBS form comes only within {reached:.1e}, which is more than the tolerance")]
    Tolerance { reached: f64 },
    #[error(
        "it has no NURBS form with positive weights; bring its shape parameters nearer to their ranges"
    )]
    Weights,
    #[error("its trims come so near to each other that their NURBS forms would cross")]
    Trims,
}

/// A new control point: the shares of the old ones from `first` on.
struct Mix {
    first: usize,
    shares: Vec<f64>,
}

/// One piece of an axis as a B-spline.
struct Converted {
    spec: AxisSpec,
    mixes: Vec<Mix>,
    /// The greatest sum of the errors in the weights.
    error: f64,
}

impl Shape {
    /// The same shape as NURBS. A family that has no exact form, such as `nuat`, is approximated
    /// within `tolerance`.
    ///
    /// ```
    /// # use sinuate::SceneFile;
    /// let torus = SceneFile::from_gallery("torus").unwrap().scene()?.objects.remove(0).shape;
    /// let nurbs = torus.to_nurbs(1e-6)?;
    /// assert_eq!((nurbs.error, nurbs.pieces[0].u().family().degree()), (None, Some(4)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_nurbs(&self, tolerance: f64) -> Result<Nurbs, NurbsError> {
        let weights = self.net().weights().unwrap_or(&[1.0]).iter().copied();
        let leverage = self.net().bounds().diagonal() * weights.clone().fold(0.0, f64::max)
            / weights.fold(f64::MAX, f64::min);
        let mut failure = NurbsError::Weights;
        // More segments also bring the new weights nearer to the positive denominator.
        for least_segments in [1, 4, 16] {
            let axes: Vec<Vec<_>> = self
                .axes()
                .map(|(_, axis)| convert(axis, least_segments, tolerance / leverage / 2.0))
                .collect();
            let error = leverage
                * axes
                    .iter()
                    .map(|pieces| pieces.iter().map(|it| it.error).fold(0.0, f64::max))
                    .sum::<f64>();
            if error > tolerance {
                failure = NurbsError::Tolerance { reached: error };
                break;
            }
            let across: Vec<_> =
                axes.get(1).map_or(vec![None], |pieces| pieces.iter().map(Some).collect());
            let pieces = axes[0].iter().flat_map(|u| across.iter().map(move |&v| self.mixed(u, v)));
            if let Some(pieces) = pieces.collect() {
                let error =
                    self.axes().any(|(_, axis)| axis.form() == Form::Other).then_some(error);
                return self.with_its_trims(Nurbs { pieces, error }).ok_or(NurbsError::Trims);
            }
        }
        Err(failure)
    }

    fn with_its_trims(&self, whole: Nurbs) -> Option<Nurbs> {
        if let Some(surface) = self.as_face() {
            // A face has no gaps, so it is one piece.
            let [Self::Surface(piece)] = &whole.pieces[..] else { return None };
            let (distance, error) = (surface.net().closeness(), whole.error);
            let face = piece.unbounded().with_face(surface.face_as_edited(distance)?).ok()?;
            let error = error.or(surface.opened_gap().map(|_| distance));
            return Some(Nurbs { pieces: vec![face.into()], error });
        }
        let Some((surface, region)) = self.as_surface().zip(self.region()) else {
            return Some(whole);
        };
        let (pieces, share) = trimmed_faces(surface, region, &whole.pieces)?;
        // Around a closed surface, the domain is a few times as long as the net is wide.
        let of_rims = share.map(|it| 4.0 * it * self.net().bounds().diagonal());
        Some(Nurbs { pieces, error: whole.error.into_iter().chain(of_rims).reduce(|a, b| a + b) })
    }

    /// A B-spline shape within a range of each axis, or `None` if nothing of it is there. An axis
    /// keeps its knots if its range is the domain, give or take rounding.
    pub(crate) fn restricted(self, ranges: &[[f64; 2]]) -> Option<Self> {
        let narrowed = |((_, axis), &[from, to]): ((_, &Axis), &[f64; 2])| {
            let [start, end] = axis.domain();
            let slack = 2e-6 * (end - start);
            [
                if from.min(to) > start + slack { from.min(to) } else { start },
                if from.max(to) < end - slack { from.max(to) } else { end },
            ]
        };
        let ranges: Vec<_> = self.axes().zip(ranges).map(narrowed).collect();
        if self.axes().zip(&ranges).all(|((_, axis), range)| axis.domain() == *range) {
            return Some(self);
        }
        self.within_ranges(&ranges)
    }

    /// The same for rising ranges within the domain, taken as they are. It is always clamped.
    pub(crate) fn within_ranges(&self, ranges: &[[f64; 2]]) -> Option<Self> {
        let cut = self.axes().zip(ranges).map(|((_, axis), &[from, to])| {
            let spans: Vec<_> = axis
                .spans()
                .filter(|&it| axis.breaks()[it] < to && from < axis.breaks()[it + 1])
                .collect();
            Some(clamped(
                axis,
                Some(&spans).filter(|_| from < to && !spans.is_empty())?,
                [from, to],
            ))
        });
        let axes: Vec<_> = cut.collect::<Option<_>>()?;
        self.mixed(&axes[0], axes.get(1))
    }

    /// `None` if a weight is not positive.
    fn mixed(&self, u: &Converted, v: Option<&Converted>) -> Option<Self> {
        let (net, unit) = (self.net(), [Mix { first: 0, shares: vec![1.0] }]);
        let ([rows, columns], across) = (net.size(), v.map_or(&unit[..], |v| &v.mixes));
        let mix = |a: &Mix, b: &Mix| {
            let index =
                |i: usize, j: usize| net.index((a.first + i) % rows, (b.first + j) % columns);
            let heaviest = |mix: &Mix| {
                (0..mix.shares.len())
                    .max_by(|&i, &j| mix.shares[i].total_cmp(&mix.shares[j]))
                    .unwrap_or(0)
            };
            // From the nearest point, so that poles and end points stay exactly where they are.
            let origin = net.points()[index(heaviest(a), heaviest(b))];
            let terms = a.shares.iter().enumerate().flat_map(|(i, p)| {
                b.shares.iter().enumerate().map(move |(j, q)| (index(i, j), p * q))
            });
            let sum: DVec4 = terms
                .map(|(it, share)| share * net.weight(it) * (net.points()[it] - origin).extend(1.0))
                .sum();
            (origin + sum.truncate() / sum.w, sum.w)
        };
        let (points, weights): (Vec<_>, Vec<_>) =
            u.mixes.iter().flat_map(|a| across.iter().map(|b| mix(a, b))).unzip();
        let mut shape: Self = match v {
            Some(v) => Surface::new(
                points.chunks(across.len()).map(|row| row.iter().copied()),
                u.spec.clone(),
                v.spec.clone(),
            )
            .ok()?
            .into(),
            None => Curve::new(points, u.spec.clone()).ok()?.into(),
        };
        if weights.iter().any(|weight| (weight - 1.0).abs() > 1e-12) {
            shape.set_weights(weights).ok()?;
        }
        Some(shape)
    }
}

fn convert(axis: &Axis, least_segments: usize, allowed: f64) -> Vec<Converted> {
    let piece = |spans: Vec<usize>| {
        if axis.family().is_bspline() {
            return clamped(
                axis,
                &spans,
                [spans[0], spans[spans.len() - 1] + 1].map(|it| axis.breaks()[it]),
            );
        }
        let (mut segments, mut found) =
            (least_segments, interpolated(axis, &spans, least_segments));
        while found.error > allowed && segments < MOST_SEGMENTS {
            segments *= 2;
            found = interpolated(axis, &spans, segments);
        }
        found
    };
    axis.pieces().into_iter().map(piece).collect()
}

pub(super) fn bspline(degree: usize, knots: Vec<f64>) -> AxisSpec {
    AxisSpec::new(
        Family::bspline(degree).expect("no family's form has a higher degree than B-splines may"),
    )
    .with_knots(knots)
}

/// A B-spline keeps its inner knots. Each new point is the blossom of its knots (Ramshaw).
fn clamped(axis: &Axis, spans: &[usize], [from, to]: [f64; 2]) -> Converted {
    let degree = axis.family().taps() - 1;
    let (first, last, breaks) = (spans[0], spans[spans.len() - 1], axis.breaks());
    let [start, end] = axis.domain();
    // The knot at which a span starts, also outside the domain.
    let knot = |span: isize| match axis.span_count() as isize {
        count if axis.is_closed() && !(0..=count).contains(&span) => {
            breaks[span.rem_euclid(count) as usize] + span.div_euclid(count) as f64 * (end - start)
        }
        _ if axis.is_closed() => breaks[span as usize],
        _ => axis.knots()[(span + degree as isize) as usize],
    };
    let knots =
        [vec![from; degree + 1], breaks[first + 1..=last].to_vec(), vec![to; degree + 1]].concat();
    let mix = |point: usize| {
        // Any span that is not empty and uses the point will do.
        let span = spans[spans.partition_point(|&span| span + degree < first + point)];
        let mut rows: Vec<Vec<f64>> =
            (0..=degree).map(|i| (0..=degree).map(|j| (i == j).into()).collect()).collect();
        for (level, &argument) in knots[point + 1..][..degree].iter().enumerate() {
            let blend = |(i, pair): (usize, &[Vec<f64>])| {
                let [low, high] = [i + level + 1, i + degree + 1]
                    .map(|it| knot((span + it) as isize - degree as isize));
                let share = (argument - low) / (high - low);
                pair[0].iter().zip(&pair[1]).map(|(a, b)| (1.0 - share) * a + share * b).collect()
            };
            rows = rows.windows(2).enumerate().map(blend).collect();
        }
        Mix { first: span, shares: rows.swap_remove(0) }
    };
    let mixes = (0..knots.len() - degree - 1).map(mix).collect();
    Converted { spec: bspline(degree, knots), mixes, error: 0.0 }
}

pub(super) fn bernstein(degree: usize, x: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    let binomial = move |k: usize| {
        (0..k).fold(1.0, |product, i| product * (degree - i) as f64 / (i + 1) as f64)
    };
    (0..=degree)
        .map(move |k| (k, binomial(k) * x.powi(k as i32) * (1.0 - x).powi((degree - k) as i32)))
}

/// The old fraction of a span at a new one, and the denominator there.
fn pace(axis: &Axis, span: usize, r: f64) -> (f64, f64) {
    let (both, rise, fall) = (SQRT_2 * r * (1.0 - r), r * r, (1.0 - r) * (1.0 - r));
    match axis.form() {
        Form::Trigonometric(degree) => {
            ((both + rise).atan2(fall + both) / FRAC_PI_2, (fall + both + rise).powi(degree as i32))
        }
        Form::Rational(degree) => {
            // This pace makes the denominator 1 at both ends, so that neighbours can share a point.
            let below = |s| axis.denominator(Location { span, s });
            let ratio = (below(0.0) / below(1.0)).powf(1.0 / degree as f64);
            let (s, stretch) = (ratio * r / (1.0 - r + ratio * r), 1.0 - r + ratio * r);
            (s, below(s) / below(0.0) * stretch.powi(degree as i32))
        }
        _ => (r, 1.0),
    }
}

pub(super) fn changes_pace(axis: &Axis) -> bool {
    matches!(axis.form(), Form::Trigonometric(_) | Form::Rational(_))
}

/// The parameter at which the NURBS form is where the axis was at this one.
pub(super) fn in_new_pace(axis: &Axis, parameter: f64) -> f64 {
    let Location { span, s } = axis.nearest(parameter);
    if !changes_pace(axis) || s == 0.0 || s == 1.0 {
        return parameter;
    }
    let r = root([(0.0, -s), (1.0, 1.0 - s)], |r| pace(axis, span, r).0 - s);
    axis.parameter_at(Location { span, s: r })
}

/// Each span becomes this many Bézier segments.
fn interpolated(axis: &Axis, spans: &[usize], segments: usize) -> Converted {
    let (form, taps) = (axis.form(), axis.family().taps());
    let degree = match form {
        Form::Polynomial(degree) | Form::Rational(degree) => degree,
        Form::Trigonometric(degree) => 2 * degree,
        Form::Other => APPROXIMATE_DEGREE,
    };
    let numerators = |span, r: f64| -> Vec<f64> {
        let (s, denominator) = pace(axis, span, r);
        axis.taps(Location { span, s }).iter().map(|weight| weight.value() * denominator).collect()
    };
    let (mut knots, mut mixes, mut error) =
        (vec![axis.breaks()[spans[0]]; degree + 1], Vec::new(), 0.0_f64);
    for (span, segment) in
        spans.iter().flat_map(|&span| (0..segments).map(move |segment| (span, segment)))
    {
        let wanted = |x: f64| numerators(span, (segment as f64 + x) / segments as f64);
        let node = |i: f64| (1.0 - (PI * i / degree as f64).cos()) / 2.0;
        let mut system = Band::dense(degree + 1, taps);
        (0..=degree)
            .map(|i| node(i as f64))
            .for_each(|x| system.add(bernstein(degree, x), &wanted(x)));
        let mut rows: Vec<_> = system
            .solve(0.0)
            .expect("Bernstein's basis interpolates at distinct nodes")
            .chunks(taps)
            .map(Vec::from)
            .collect();
        (rows[0], rows[degree]) = (wanted(0.0), wanted(1.0));
        if !matches!(form, Form::Trigonometric(_) | Form::Rational(_)) {
            // At a high degree, rounding would otherwise pass for rational weights.
            for row in &mut rows {
                let sum: f64 = row.iter().sum();
                row.iter_mut().for_each(|share| *share /= sum);
            }
        }

        for x in (0..4 * degree).map(|i| node(i as f64 / 4.0)).filter(|_| form == Form::Other) {
            let found = |tap: usize| {
                bernstein(degree, x).map(|(k, factor)| factor * rows[k][tap]).sum::<f64>()
            };
            error = error.max(
                wanted(x).iter().enumerate().map(|(tap, weight)| (found(tap) - weight).abs()).sum(),
            );
        }
        let shared = usize::from(!mixes.is_empty());
        mixes.extend(
            rows.into_iter()
                .skip(shared)
                .map(|shares| Mix { first: axis.first_point(span), shares }),
        );
        knots.extend(vec![
            axis.parameter_at(Location {
                span,
                s: (segment + 1) as f64 / segments as f64
            });
            degree
        ]);
    }
    knots.push(knots[knots.len() - 1]);
    Converted { spec: bspline(degree, knots), mixes, error }
}
