//! One span of a curve, followed closely enough to find its features.

use glam::{DMat2, DVec2, DVec3};

use super::features::STOPPED;
use crate::basis::Location;
use crate::geometry::{Bounds, Curve, plane_normal};
use crate::numeric::dips;

/// Derivatives are by the fraction of the span.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub s: f64,
    pub position: DVec3,
    pub first: DVec3,
    pub second: DVec3,
}

pub(super) struct Trace<'a> {
    curve: &'a Curve,
    pub span: usize,
    /// Of the plane of the span's control points, if they have one.
    pub normal: Option<DVec3>,
    /// Close enough that the tangent turns little from one to the next.
    pub samples: Vec<Sample>,
    /// The greatest speed.
    pub scale: f64,
    pub bounds: Bounds,
}

impl<'a> Trace<'a> {
    pub fn new(curve: &'a Curve, span: usize) -> Self {
        const EVEN: usize = 24;
        let taps = curve.u().taps(Location { span, s: 0.0 });
        let normal = plane_normal(taps.by_point().map(|(index, _)| curve.net().points()[index]));
        let mut trace = Self {
            curve,
            span,
            normal,
            samples: Vec::new(),
            scale: 0.0,
            bounds: Bounds::around([]),
        };
        // Curvature often vanishes at the very ends, and may change sign just inside.
        let near_ends = [1e-4, 1e-3, 1e-2].into_iter().flat_map(|s| [s, 1.0 - s]);
        trace.insert((0..=EVEN).map(|i| i as f64 / EVEN as f64).chain(near_ends).collect());
        trace.scale = trace.samples.iter().map(|it| it.first.length()).fold(0.0, f64::max);
        trace.insert_dips(|_, sample| sample.first.length());
        for _ in 0..20 {
            let is_wide = |pair: &&[Sample]| {
                let [a, b] = [pair[0].first, pair[1].first];
                a.dot(b) < 0.99 * a.length() * b.length()
                    && a.length().min(b.length()) > 1e-9 * trace.scale
            };
            let halves: Vec<_> = trace
                .samples
                .windows(2)
                .filter(is_wide)
                .map(|pair| pair[0].s.midpoint(pair[1].s))
                .collect();
            if halves.is_empty() || trace.samples.len() > 2000 {
                break;
            }
            trace.insert(halves);
        }
        // Two inflections close together show only as a dip between samples.
        for sign in [1.0, -1.0] {
            trace.insert_dips(|trace, sample| sign * trace.bend(sample));
        }
        trace.bounds = Bounds::around(trace.samples.iter().map(|it| it.position));
        trace
    }

    fn insert(&mut self, fractions: Vec<f64>) {
        let new: Vec<_> = fractions.into_iter().map(|s| self.at(s)).collect();
        self.samples.extend(new);
        self.samples.sort_by(|a, b| a.s.total_cmp(&b.s));
        self.samples.dedup_by_key(|it| it.s);
    }

    fn insert_dips(&mut self, measure: impl Fn(&Self, &Sample) -> f64) {
        let values: Vec<_> = self.samples.iter().map(|it| (it.s, measure(self, it))).collect();
        let found =
            dips(&values, |s| measure(self, &self.at(s))).take(16).map(|(s, _)| s).collect();
        self.insert(found);
    }

    pub fn at(&self, s: f64) -> Sample {
        let (point, pace) =
            (self.curve.at(Location { span: self.span, s }), self.curve.u().span_length(self.span));
        Sample {
            s,
            position: point.position,
            first: point.du * pace,
            second: point.duu * pace * pace,
        }
    }

    pub fn parameter(&self, s: f64) -> f64 {
        self.curve.u().parameter_at(Location { span: self.span, s })
    }

    /// The signed area of two vectors in the plane. It is zero where only rounding is left.
    pub fn cross(&self, a: DVec3, b: DVec3) -> f64 {
        let area = self.normal.unwrap_or_default().dot(a.cross(b));
        let noise = self.scale * (1e-11 * self.scale + 1e-14 * self.samples[0].position.length());
        if area.abs() > noise { area } else { 0.0 }
    }

    /// Has the sign of the curvature.
    pub fn bend(&self, sample: &Sample) -> f64 {
        self.cross(sample.first, sample.second)
    }

    /// The fractions on this span and another, or this one again, at which they cross.
    pub fn crossings(&self, other: &Self, normal: DVec3) -> Vec<[f64; 2]> {
        let (across, up) = normal.any_orthonormal_pair();
        let flat = |vector: DVec3| DVec2::new(vector.dot(across), vector.dot(up));
        // How far along each of two lines they meet.
        let meet = |a: DVec3, along_a: DVec3, b: DVec3, along_b: DVec3| {
            DMat2::from_cols(flat(along_a), -flat(along_b)).inverse() * flat(b - a)
        };
        let is_same = self.span == other.span;
        let mut found: Vec<[f64; 2]> = Vec::new();
        for (index, a) in self.samples.windows(2).enumerate() {
            for b in other.samples.windows(2).skip(if is_same { index + 2 } else { 0 }) {
                let shares = meet(
                    a[0].position,
                    a[1].position - a[0].position,
                    b[0].position,
                    b[1].position - b[0].position,
                );
                // Chords may just miss where their arcs cross.
                if !(shares.is_finite()
                    && shares.min_element() > -0.2
                    && shares.max_element() < 1.2)
                {
                    continue;
                }
                let mut at = DVec2::new(a[0].s, b[0].s)
                    + shares * DVec2::new(a[1].s - a[0].s, b[1].s - b[0].s);
                let ends =
                    |at: DVec2| (self.at(at.x.clamp(0.0, 1.0)), other.at(at.y.clamp(0.0, 1.0)));
                for _ in 0..10 {
                    let (p, q) = ends(at);
                    let step = meet(p.position, p.first, q.position, q.first);
                    at = DVec2::new(p.s, q.s) + if step.is_finite() { step } else { DVec2::ZERO };
                }
                let (p, q) = ends(at);
                let is_met = flat(p.position - q.position).length()
                    <= 1e-10 * self.scale + 1e-15 * p.position.length();
                // Spans that only touch, as at a cusp, are that close along a whole stretch.
                let is_across = flat(p.first).perp_dot(flat(q.first)).abs()
                    > 1e-6 * p.first.length() * q.first.length()
                    && p.first.length() > STOPPED * self.scale
                    && q.first.length() > STOPPED * other.scale
                    && meet(p.position, p.first, q.position, q.first).abs().max_element()
                        < 1e-7 + 1e-13 * p.position.length() / self.scale;
                let is_new =
                    found.iter().all(|it| (it[0] - p.s).abs().max((it[1] - q.s).abs()) > 1e-6);
                if is_met && is_across && is_new && (!is_same || q.s - p.s > 1e-5) {
                    found.push([p.s, q.s]);
                }
            }
        }
        found
    }
}
