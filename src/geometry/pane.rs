//! A rectangle of a surface's domain, within which the surface has no gap.

use glam::{DVec2, DVec3};

use super::trim::{Domain, Stretch};
use super::{Net, Surface, SurfacePoint};
use crate::basis::{Axis, Location};

/// Its places are shares of its domain. On its sides it answers for itself, and not for the
/// neighbour across a crease or a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pane<'a> {
    pub surface: &'a Surface,
    /// Nearly always the surface's whole domain.
    pub domain: Domain,
    /// Its least and its greatest corner. Where the surface wraps, they may lie in other copies of the
    /// domain.
    pub bounds: [DVec2; 2],
    /// That of the surface's net, which takes long to find for a large one.
    pub closeness: f64,
    /// For u and v, its first and its last span.
    spans: [[usize; 2]; 2],
}

impl<'a> Pane<'a> {
    pub fn whole(surface: &'a Surface, domain: Domain) -> Self {
        let (bounds, closeness) = ([DVec2::ZERO, DVec2::ONE], surface.net().closeness());
        Self { surface, domain, bounds, closeness, spans: Default::default() }.part(bounds)
    }

    pub fn part(self, bounds: [DVec2; 2]) -> Self {
        /// More than a knot is rounded by on its way to the unit square and back.
        const INSIDE: f64 = 1e-10;

        let [low, high] =
            [bounds[0] + INSIDE, bounds[1] - INSIDE].map(|place| self.domain.parameters(place));
        let spans = [0, 1].map(|side| {
            let axis = self.axes()[side];
            let first = axis.nearest(low[side]).span;
            let after_last = axis.breaks().partition_point(|&knot| knot < high[side]);
            [first, after_last.saturating_sub(1).min(axis.nearest(high[side]).span).max(first)]
        });
        Self { bounds, spans, ..self }
    }

    pub fn axes(&self) -> [&'a Axis; 2] {
        [self.surface.u(), self.surface.v()]
    }

    /// About the diagonal of its surface's net. It is never zero.
    pub fn size(&self) -> f64 {
        (self.closeness / Net::CLOSENESS).max(f64::MIN_POSITIVE)
    }

    /// How far an edit has moved the surface along a stretch, from the one that its edges lie on.
    pub fn moved_by_edit(&self, stretch: &Stretch) -> f64 {
        let Some(base) = self.surface.face().and_then(|face| face.base.as_ref()) else {
            return 0.0;
        };
        let base = Pane::whole(base, Domain { wraps: self.domain.wraps, ..Domain::open(base) });
        let breaks = stretch.breaks(&self.knot_lines());
        let inner = breaks
            .windows(2)
            .flat_map(|ends| PROBES.map(|share| ends[0] + share * (ends[1] - ends[0])));
        let places = inner.chain(breaks.iter().copied()).map(|t| stretch.station(t).at);
        places.map(|place| self.position(place).distance(base.position(place))).fold(0.0, f64::max)
    }

    /// The whole periods by which a place is beyond the domain.
    pub fn tile(&self, place: DVec2) -> DVec2 {
        /// What is this little beyond a side is on it, and not on the side opposite.
        const ROUNDING: f64 = 1e-7;

        let tile =
            |share: f64| if (share - 0.5).abs() <= 0.5 + ROUNDING { 0.0 } else { share.floor() };
        DVec2::select(self.domain.wraps.into(), place.map(tile), DVec2::ZERO)
    }

    pub fn locate(&self, place: DVec2) -> [Location; 2] {
        let shares = if self.domain.wraps == [false; 2] { place } else { place - self.tile(place) };
        [0, 1].map(|side| {
            let (axis, share, [first, last]) = (self.axes()[side], shares[side], self.spans[side]);
            let (start, end) = (self.domain.start[side], self.domain.end[side]);
            let span = if first == last {
                first
            } else {
                axis.span_near(start * (1.0 - share) + end * share).clamp(first, last)
            };
            // Distances from the nearer end of the domain are exact there, and keep their digits in a
            // domain that is far shorter than its parameters are large.
            let (from, to) = (axis.breaks()[span], axis.breaks()[span + 1]);
            let s = if share <= 0.5 {
                (share * (end - start) - (from - start)) / (to - from)
            } else {
                1.0 - ((1.0 - share) * (end - start) - (end - to)) / (to - from)
            };
            Location { span, s: if s > 0.0 { s.min(1.0) } else { 0.0 } }
        })
    }

    pub fn at(&self, place: DVec2) -> SurfacePoint {
        let [u, v] = self.locate(place);
        self.surface.at(u, v)
    }

    /// The position, and its derivatives by the shares of the domain.
    pub fn frame(&self, place: DVec2) -> [DVec3; 3] {
        let location @ [u, v] = self.locate(place);
        let ([position, du, dv], size) = (self.surface.tangents(location), self.domain.size());
        let [u_axis, v_axis] = self.axes();
        [
            position,
            du * (size.x / u_axis.span_length(u.span)),
            dv * (size.y / v_axis.span_length(v.span)),
        ]
    }

    pub fn position(&self, place: DVec2) -> DVec3 {
        self.surface.tangents(self.locate(place))[0]
    }

    /// The position at a parameter of a stretch, and its derivative by that parameter.
    pub fn along(&self, stretch: &Stretch, t: f64) -> [DVec3; 2] {
        let [place, slope] = stretch.place_and_slope(t);
        let [position, du, dv] = self.frame(place);
        [position, slope.x * du + slope.y * dv]
    }

    /// The place at these shares of its sides.
    pub fn place(&self, shares: DVec2) -> DVec2 {
        self.bounds[0] * (1.0 - shares) + self.bounds[1] * shares
    }

    /// For u and v, its two sides and the knots between them, as rising shares of the domain.
    pub fn knot_lines(&self) -> [Vec<f64>; 2] {
        /// Lines that are nearer than this are one, as they are to a trim.
        const APART: f64 = 1e-8;

        [0, 1].map(|side| {
            let ([low, high], [first, last]) = (self.bounds.map(|end| end[side]), self.spans[side]);
            let (start, size) = (self.domain.start[side], self.domain.size()[side]);
            let knots = &self.axes()[side].breaks()[first..=last];
            let tiles =
                if self.domain.wraps[side] { low.floor() as i64..high.ceil() as i64 } else { 0..1 };
            let mut lines = vec![low];
            for tile in tiles {
                for line in knots.iter().map(|knot| tile as f64 + (knot - start) / size) {
                    if lines[lines.len() - 1] + APART < line && line < high - APART {
                        lines.push(line);
                    }
                }
            }
            lines.push(high);
            lines
        })
    }

    /// Whether the line across it at a share of an axis is one point in space.
    pub fn is_pinched(&self, axis: usize, share: f64) -> bool {
        let at = |along: f64| {
            let mut shares = DVec2::splat(along);
            shares[axis] = share;
            self.position(self.place(shares))
        };
        let start = at(0.0);
        let is_there = |along: f64| at(along).distance(start) <= self.closeness;
        PROBES.into_iter().chain([1.0]).all(is_there)
    }

    /// Whether all of it is a curve or a point in space, as where rows of a net are repeated.
    pub fn is_collapsed(&self) -> bool {
        let size = self.bounds[1] - self.bounds[0];
        PROBES.iter().flat_map(|&u| PROBES.map(|v| DVec2::new(u, v))).all(|shares| {
            let [_, du, dv] = self.frame(self.place(shares));
            let (down, along) = (size.x * du, size.y * dv);
            down.cross(along).length() <= self.closeness * down.length().max(along.length())
        })
    }
}

/// Shares of a side at which a pane is looked at. They avoid the knots that are likely.
const PROBES: [f64; 5] = [0.41, 0.03, 0.17, 0.62, 0.89];
