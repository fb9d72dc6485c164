//! Searching shape parameters for a curve without cusps, loops and double inflections.

use crate::analysis::SpanFeatures;
use crate::basis::{Axis, Parameter, Scope};
use crate::geometry::Curve;
use crate::progress::{Cancelled, Progress};

impl Curve {
    /// The same control points with shape parameters, within their convex-hull ranges, for which
    /// no span has a cusp, a loop or two inflections. One value for the whole axis is tried
    /// first, then values for single spans, always the nearest to the present ones first.
    ///
    /// `None` means that a search of sampled values found none, not that none exists.
    pub fn without_features(&self, progress: &Progress) -> Result<Option<Self>, Cancelled> {
        let spans: Vec<_> = self.u().spans().collect();
        let tangled = self.tangled_among(&spans, progress).collect::<Result<Vec<_>, _>>()?;
        let Some(&first) = tangled.first() else { return Ok(Some(self.clone())) };
        // The spans that were at fault are the likeliest to be so again.
        let suspects = [&tangled[..], &spans].concat();

        let parameters: Vec<_> = self.u().parameters().collect();
        let uniform = trials(self.u(), &parameters, first).into_iter().filter_map(|values| {
            let settings = parameters.iter().zip(values);
            self.with_axis(settings.fold(self.u().spec().clone(), |spec, (parameter, value)| {
                spec.with(&parameter.name, value)
            }))
        });
        if let Some(found) = first_clean(uniform, &suspects, progress)? {
            return Ok(Some(found));
        }

        let locals: Vec<_> =
            parameters.into_iter().filter(|parameter| parameter.scope != Scope::Axis).collect();
        let mut curve = self.clone();
        for &span in &tangled {
            let Some(better) = curve.untangled_at(span, &locals, progress)? else {
                return Ok(None);
            };
            curve = better;
        }
        first_clean([curve], &suspects, progress)
    }

    /// Changes the values of one span until it is clean, without tangling the spans near it.
    fn untangled_at(
        &self,
        span: usize,
        locals: &[&Parameter],
        progress: &Progress,
    ) -> Result<Option<Self>, Cancelled> {
        /// The value of a span, an edge or a point shapes this many spans on either side.
        const REACH: usize = 2;

        let (axis, count) = (self.u(), self.u().span_count());
        let near = (0..=2 * REACH)
            .map(|offset| (span + REACH * count + offset - REACH) % count)
            .filter(|&other| axis.location(other, 0.0).is_some() && !self.is_tangled(other));
        let kept_clean: Vec<_> = [span].into_iter().chain(near).collect();
        let tried = trials(axis, locals, span).into_iter().filter_map(|values| {
            locals.iter().zip(values).try_fold(self.clone(), |curve, (parameter, value)| {
                curve.with_axis(curve.u().with_value(&parameter.name, span, value))
            })
        });
        first_clean([self.clone()].into_iter().chain(tried), &kept_clean, progress)
    }

    fn tangled_among(
        &self,
        spans: &[usize],
        progress: &Progress,
    ) -> impl Iterator<Item = Result<usize, Cancelled>> {
        let look_at = move |&span| progress.check().map(|()| self.is_tangled(span).then_some(span));
        spans.iter().map(look_at).filter_map(Result::transpose)
    }

    fn is_tangled(&self, span: usize) -> bool {
        SpanFeatures::of(self, span)
            .is_some_and(|features| features.is_tangled() || self.has_cusp_after(span))
    }
}

/// The first of some curves in which none of these spans is tangled.
fn first_clean(
    curves: impl IntoIterator<Item = Curve>,
    spans: &[usize],
    progress: &Progress,
) -> Result<Option<Curve>, Cancelled> {
    for curve in curves {
        if curve.tangled_among(spans, progress).next().transpose()?.is_none() {
            return Ok(Some(curve));
        }
    }
    Ok(None)
}

/// A grid of values for the parameters, nearest first to those that a span has.
fn trials(axis: &Axis, parameters: &[&Parameter], span: usize) -> Vec<Vec<f64>> {
    const MOST: usize = 4096;
    let steps: usize = [20, 20, 10, 5, 4].get(parameters.len()).copied().unwrap_or(2);
    let combinations = (steps + 1).saturating_pow(parameters.len() as u32).min(MOST);
    let trial = |mut digits: usize| {
        let (mut values, mut distance) = (Vec::new(), 0.0);
        for parameter in parameters {
            let [low, high] = axis.hull_range(&parameter.name).unwrap_or(parameter.range);
            let step = (digits % (steps + 1)) as f64;
            let value = (low * (steps as f64 - step) + high * step) / steps as f64;
            let now = axis.values(&parameter.name).map_or(0.0, |all| all[span.min(all.len() - 1)]);
            distance += ((value - now) / (high - low)).powi(2);
            values.push(value);
            digits /= steps + 1;
        }
        (distance, values)
    };
    let mut all: Vec<_> = (0..combinations).map(trial).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().map(|(_, values)| values).collect()
}
