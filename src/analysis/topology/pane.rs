//! A rectangle of a surface's domain, within which the surface has no gap.

use glam::{DVec2, DVec3};

use crate::basis::Location;
use crate::geometry::trim::Domain;
use crate::geometry::{Surface, SurfacePoint};

/// Its places are those of the unit square. On its sides it answers for itself, and not for the
/// neighbour across a crease or a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pane<'a> {
    pub surface: &'a Surface,
    pub domain: Domain,
    /// Its least and its greatest corner.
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

        let inner = [bounds[0] + INSIDE, bounds[1] - INSIDE].map(|it| self.domain.parameters(it));
        let spans = [
            inner.map(|it| self.surface.u().nearest(it.x).span),
            inner.map(|it| self.surface.v().nearest(it.y).span),
        ];
        Self { bounds, spans, ..self }
    }

    /// The rectangle around a face of a CAD model, which may reach into other copies of the domain.
    pub fn tiled(surface: &'a Surface, wraps: [bool; 2], bounds: [DVec2; 2]) -> Self {
        Self { bounds, ..Self::whole(surface, Domain { wraps, ..Domain::open(surface) }) }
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
        let parameters = self.domain.parameters(place - self.tile(place));
        [(0, self.surface.u()), (1, self.surface.v())].map(|(side, axis)| {
            match (axis.nearest(parameters[side]), self.spans[side]) {
                (found, [first, _]) if found.span < first => Location { span: first, s: 0.0 },
                (found, [_, last]) if found.span > last => Location { span: last, s: 1.0 },
                (found, _) => found,
            }
        })
    }

    pub fn at(&self, place: DVec2) -> SurfacePoint {
        let [u, v] = self.locate(place);
        self.surface.at(u, v)
    }

    pub fn position(&self, place: DVec2) -> DVec3 {
        let [u, v] = self.locate(place);
        self.surface.position_at(u, v)
    }

    /// The place at these shares of its sides.
    pub fn place(&self, shares: DVec2) -> DVec2 {
        self.bounds[0] * (1.0 - shares) + self.bounds[1] * shares
    }

    /// Whether the line across it at a share of an axis is one point in space.
    pub fn is_pinched(&self, axis: usize, share: f64) -> bool {
        let at = |along: f64| {
            let mut shares = DVec2::splat(along);
            shares[axis] = share;
            self.position(self.place(shares))
        };
        let start = at(0.0);
        [0.41, 1.0, 0.17, 0.62, 0.89].iter().all(|&it| at(it).distance(start) <= self.closeness)
    }

    /// Whether all of it is a curve or a point in space, as where rows of a net are repeated.
    pub fn is_collapsed(&self) -> bool {
        let (shares, size) = (
            [0.41, 0.03, 0.17, 0.62, 0.89],
            self.domain.size() * (self.bounds[1] - self.bounds[0]),
        );
        shares.iter().flat_map(|&u| shares.map(|v| DVec2::new(u, v))).all(|shares| {
            let point = self.at(self.place(shares));
            let (down, along) = (size.x * point.du, size.y * point.dv);
            down.cross(along).length() <= self.closeness * down.length().max(along.length())
        })
    }

    /// How many spans of u and of v lie between two places, in parts of each.
    pub fn spans_between(&self, a: DVec2, b: DVec2) -> DVec2 {
        let [a, b] = [a, b].map(|it| self.locate(it).map(|it| it.span as f64 + it.s));
        (DVec2::from(a) - DVec2::from(b)).abs()
    }
}
