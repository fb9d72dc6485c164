//! Lines that help to judge a curve: curvature combs and λ-paths.

use glam::DVec3;

use super::SpanFeatures;
use crate::basis::Location;
use crate::geometry::Curve;

impl Curve {
    /// For each span, about `count` places in all, with both ends.
    pub(crate) fn places_by_span(&self, count: usize) -> impl Iterator<Item = Vec<Location>> {
        let each = count.div_ceil(self.u().spans().count()).max(2);
        self.u().spans().map(move |span| {
            (0..=each).map(|i| Location { span, s: i as f64 / each as f64 }).collect()
        })
    }

    /// For each span, the roots and tips of a curvature comb's teeth. They point away from the
    /// centre of curvature, and the few longest are cut short.
    pub(crate) fn comb(&self) -> Vec<Vec<[DVec3; 2]>> {
        let tooth = |place| {
            let point = self.at(place);
            let outward = -point.duu.reject_from(point.du).normalize_or_zero();
            [point.position, point.curvature.map_or(DVec3::ZERO, |curvature| curvature * outward)]
        };
        let mut spans: Vec<Vec<_>> = self
            .places_by_span(160)
            .map(|places| places.into_iter().map(tooth).collect())
            .collect();
        let mut sizes: Vec<_> = spans.iter().flatten().map(|[_, bend]| bend.length()).collect();
        sizes.sort_by(f64::total_cmp);
        let size = self.net().bounds().diagonal();
        let scale = 0.07 * size / sizes[sizes.len() * 9 / 10].max(0.5 / size);
        for [root, tip] in spans.iter_mut().flatten() {
            *tip = *root + (scale * *tip).clamp_length_max(0.2 * size);
        }
        spans
    }

    /// The inflections, the cusps, and the points that the curve passes twice.
    pub(crate) fn feature_points(&self) -> [Vec<DVec3>; 3] {
        let mut points = [Vec::new(), Vec::new(), Vec::new()];
        for features in self.u().spans().filter_map(|span| SpanFeatures::of(self, span)) {
            let knot = Location { span: features.span, s: 1.0 };
            points[1].extend(self.has_cusp_after(knot.span).then(|| self.at(knot).position));
            let loops = features.loops.iter().map(|ends| ends[0]).collect();
            for (points, parameters) in
                points.iter_mut().zip([features.inflections, features.cusps, loops])
            {
                points
                    .extend(parameters.into_iter().map(|u| self.at(self.u().nearest(u)).position));
            }
        }
        points
    }

    /// The paths of some points of the curve, as one parameter, or else all together, run
    /// through their convex-hull ranges (Troll and Hoffmann).
    pub(crate) fn lambda_paths(&self, only: Option<&str>) -> Vec<Vec<DVec3>> {
        let curves: Vec<_> =
            (0..=12).filter_map(|step| self.at_share(only, f64::from(step) / 12.0)).collect();
        let places = self.places_by_span(40).flat_map(|places| places.into_iter().skip(1));
        places.map(|place| curves.iter().map(|curve| curve.at(place).position).collect()).collect()
    }

    /// The curve with parameters at a share of their convex-hull ranges, if it has any there.
    pub(crate) fn at_share(&self, only: Option<&str>, share: f64) -> Option<Self> {
        let mut chosen =
            self.u().parameters().filter(|it| only.is_none_or(|name| name == it.name)).peekable();
        chosen.peek()?;
        let spec = chosen.try_fold(self.u().spec().clone(), |spec, parameter| {
            let [low, high] = self.u().hull_range(&parameter.name)?;
            Some(spec.with(&parameter.name, low * (1.0 - share) + high * share))
        });
        self.with_axis(spec?)
    }
}
