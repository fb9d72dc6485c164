//! The shape diagram of a four-point span (Zhang and Wang).
//!
//! With edges e₂ = U·e₁ + V·e₃, the span is P₀ + (A + U·B)e₁ + (C + V·B)e₃, where A, B and C sum
//! the weights from the second, third and fourth on. It has a cusp where (U, V) = −(A′, C′)/B′,
//! and a loop where the same holds for differences between two places.

use glam::{DVec2, DVec3};

use super::{Figure, FigureError, GREY, INK, Pen};
use crate::basis::Location;
use crate::geometry::{Curve, plane_normal};
use crate::scene::Color;

/// Beyond any window. The borders run to infinity for a Bézier span.
const FAR: f64 = 1e3;

impl Figure {
    /// The regions of the (U, V) plane for the span of a place, with the span itself marked.
    pub fn shape_diagram(curve: &Curve, at: Location) -> Result<Self, FigureError> {
        let sums = |s: f64, order: usize| {
            let taps = curve.u().taps(Location { s, ..at });
            DVec3::from([1, 2, 3].map(|first| taps[first..].iter().map(|it| it.nth(order)).sum()))
        };
        let points: Vec<_> =
            curve.u().taps(at).by_point().map(|(index, _)| curve.net().points()[index]).collect();
        let normal = plane_normal(points.iter().copied())
            .filter(|_| points.len() == 4 && curve.net().weights().is_none());
        let normal = normal.ok_or(FigureError::NoDiagram)?;
        let [e1, e2, e3] = [0, 1, 2].map(|edge| points[edge + 1] - points[edge]);
        let mark = DVec2::new(normal.dot(e2.cross(e3)), normal.dot(e1.cross(e2)))
            / normal.dot(e1.cross(e3));

        let border = |change: &dyn Fn(f64) -> DVec3| -> Vec<DVec2> {
            let fractions =
                (1..400).map(|i| (1.0 - (f64::from(i) * std::f64::consts::PI / 400.0).cos()) / 2.0);
            let points = fractions.map(change).map(|it| -DVec2::new(it.x, it.z) / it.y);
            points.filter(|point| point.abs().max_element() < FAR).collect()
        };
        let cusps = border(&|s| sums(s, 1));
        let (from_start, to_end) =
            (border(&|s| sums(s, 0) - sums(0.0, 0)), border(&|s| sums(1.0, 0) - sums(s, 0)));
        let corner = *from_start.last().ok_or(FigureError::NoDiagram)?;

        let is_marked = mark.abs().max_element() < FAR / 10.0;
        let reach = (2.4 * corner.min_element()).min(-1.15);
        let seen = if is_marked { 1.15 * mark } else { DVec2::ZERO };
        let window = [DVec2::splat(reach).min(seen), DVec2::splat(-0.3 * reach).max(seen)];
        let mut figure = Self {
            axis_names: ["U".into(), "V".into()],
            is_to_scale: true,
            window: Some(window),
            ..Self::default()
        };
        let square = |x: f64, y: f64| {
            vec![DVec2::ZERO, DVec2::new(x, 0.0), DVec2::new(x, y), DVec2::new(0.0, y)]
        };
        figure.add(
            "globally convex",
            Pen::Fill,
            Color::rgb(0xf4_f4f0),
            [square(FAR, FAR), square(-FAR, -FAR)],
        );
        figure.add(
            "locally convex",
            Pen::Fill,
            Color::rgb(0xc4_e8d8),
            [from_start.clone(), to_end.clone()],
        );
        figure.add(
            "one inflection",
            Pen::Fill,
            Color::rgb(0xd3_e6f5),
            [square(FAR, -FAR), square(-FAR, FAR)],
        );
        figure.add(
            "two inflections",
            Pen::Fill,
            Color::rgb(0x8f_bce0),
            [[&cusps[..], &[DVec2::ZERO]].concat()],
        );
        let around = from_start.iter().chain(&to_end).chain(cusps.iter().rev());
        figure.add("loop", Pen::Fill, Color::rgb(0xf8_d6a8), [around.copied().collect()]);
        figure.add("", Pen::Thin, GREY, [from_start, to_end]);
        figure.add("cusp", Pen::Bold, Color::series(1), [cusps]);
        figure.add(&format!("span {}", at.span), Pen::Dots, INK, is_marked.then(|| vec![mark]));
        let parallel =
            if is_marked { "" } else { "; its outer edges are parallel, so it has no place here" };
        Ok(figure.with_title(&format!("Span {} with {}{parallel}", at.span, curve.u().settings())))
    }
}
