//! Searching shape parameters for a curve without cusps, loops and double inflections.

use crate::analysis::SpanFeatures;
use crate::basis::{Axis, Parameter, Scope};
use crate::geometry::Curve;

impl Curve {
    /// The same control points with shape parameters, within their convex-hull ranges, for which
    /// no span has a cusp, a loop or two inflections. One value for the whole axis is tried
    /// first, then values for single spans, always the nearest to the present ones first.
    ///
    /// `None` means that a search of sampled values found none, not that none exists.
    pub fn without_features(&self) -> Option<Self> {
        let spans: Vec<_> = self.u().spans().collect();
        let tangled: Vec<_> = spans.iter().copied().filter(|&span| self.is_tangled(span)).collect();
        let Some(&first) = tangled.first() else { return Some(self.clone()) };
        let parameters: Vec<_> = self.u().parameters().collect();

        let whole = trials(self.u(), &parameters, first).into_iter().filter_map(|values| {
            self.with_axis(
                parameters
                    .iter()
                    .zip(values)
                    .fold(self.u().spec().clone(), |spec, (it, value)| spec.with(&it.name, value)),
            )
        });
        // The spans that were at fault are the likeliest to be so again.
        let is_clean =
            |curve: &Self| !tangled.iter().chain(&spans).any(|&span| curve.is_tangled(span));
        let locals: Vec<_> =
            parameters.iter().copied().filter(|it| it.scope != Scope::Axis).collect();
        whole.into_iter().find(is_clean).or_else(|| {
            tangled
                .iter()
                .try_fold(self.clone(), |curve, &span| curve.untangled_at(span, &locals))
                .filter(is_clean)
        })
    }

    fn untangled_at(self, span: usize, locals: &[&Parameter]) -> Option<Self> {
        let (axis, count) = (self.u(), self.u().span_count());
        let near = (0..5)
            .map(|offset| (span + 2 * count + offset - 2) % count)
            .filter(|&it| axis.location(it, 0.0).is_some());
        let kept_clean: Vec<_> =
            [span].into_iter().chain(near.filter(|&it| !self.is_tangled(it))).collect();
        let tried = trials(axis, locals, span).into_iter().filter_map(|values| {
            locals.iter().zip(values).try_fold(self.clone(), |curve, (it, value)| {
                curve.with_axis(curve.u().with_value(&it.name, span, value))
            })
        });
        [self.clone()]
            .into_iter()
            .chain(tried)
            .find(|curve| !kept_clean.iter().any(|&it| curve.is_tangled(it)))
    }

    fn is_tangled(&self, span: usize) -> bool {
        SpanFeatures::of(self, span).is_some_and(|it| it.is_tangled() || self.has_cusp_after(span))
    }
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
