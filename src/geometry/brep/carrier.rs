//! The surface that a face lies on: where it closes up, and the feet of points on it.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use crate::geometry::trim::Domain;
use crate::geometry::{Descent, Foot, Pole, Surface};

/// Its places are shares of the domain. Along an axis that wraps, they go on beyond 0 and 1.
pub(crate) struct Carrier<'a> {
    pub surface: &'a Surface,
    domain: Domain,
    /// The diagonal of its net.
    pub size: f64,
    pub wraps: [bool; 2],
    pub poles: Vec<Pole>,
    /// Places all over it, from which to search for a point.
    seeds: OnceLock<Vec<Seed>>,
}

#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub place: DVec2,
    pub position: DVec3,
}

/// The share of a surface's size within which a point counts as on it.
const ACCURACY: f64 = 1e-7;

impl<'a> Carrier<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        let mut carrier = Self {
            surface,
            domain: Domain::open(surface),
            size: surface.net().bounds().diagonal(),
            wraps: [false; 2],
            poles: Vec::new(),
            seeds: OnceLock::new(),
        };
        (0..2).for_each(|axis| carrier.find_closure(axis));
        carrier
    }

    /// Finds whether the two sides across an axis are poles, or are one seam.
    fn find_closure(&mut self, axis: usize) {
        /// Files round their points to about this share of a surface's width.
        const CLOSE: f64 = 1e-4;
        const SHARES: [f64; 4] = [0.0, 0.31, 0.62, 1.0];

        let line = |across: f64| {
            SHARES.map(|along| {
                let mut place = DVec2::splat(along);
                place[axis] = across;
                self.position(place)
            })
        };
        let [start, middle, end] = [0.0, 0.43, 1.0].map(line);
        let width =
            |line: &[DVec3; 4]| line.map(|it| it.distance(line[0])).into_iter().fold(0.0, f64::max);
        let apart = |other: &[DVec3; 4]| {
            start.iter().zip(other).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max)
        };
        self.wraps[axis] = apart(&end) < CLOSE * apart(&middle);
        for (end, side) in [(0.0, start), (1.0, end)] {
            if width(&side) < CLOSE * width(&middle) {
                self.poles.push(Pole { axis, end, position: side[0] });
                self.wraps[axis] = false;
            }
        }
    }

    pub fn pole(&self, axis: usize, end: f64) -> Option<Pole> {
        self.poles.iter().copied().find(|it| it.axis == axis && it.end == end)
    }

    /// Whether it has no border, as a sphere and a torus have none.
    pub fn is_closed(&self) -> bool {
        let has_two_poles = |axis| self.pole(axis, 0.0).and(self.pole(axis, 1.0)).is_some();
        self.wraps.contains(&true) && (0..2).all(|axis| self.wraps[axis] || has_two_poles(axis))
    }

    /// The parameters of a place.
    pub fn parameters(&self, mut place: DVec2) -> DVec2 {
        for axis in (0..2).filter(|&it| self.wraps[it]) {
            if !(0.0..=1.0).contains(&place[axis]) {
                place[axis] -= place[axis].floor();
            }
        }
        self.domain.parameters(place)
    }

    /// The position and its derivatives by the two shares.
    pub fn at(&self, place: DVec2) -> [DVec3; 3] {
        let (at, size) = (self.parameters(place), self.domain.size());
        let (u_axis, v_axis) = (self.surface.u(), self.surface.v());
        let (u, v) = (u_axis.nearest(at.x), v_axis.nearest(at.y));
        let [position, du, dv] = self.surface.tangents([u, v]);
        [
            position,
            du * (size.x / u_axis.span_length(u.span)),
            dv * (size.y / v_axis.span_length(v.span)),
        ]
    }

    pub fn position(&self, place: DVec2) -> DVec3 {
        self.at(place)[0]
    }

    /// The foot of a point. Given the foot of one that is a short way off, it stays on that sheet of the
    /// surface, and in that copy of the domain.
    pub fn project(&self, point: DVec3, near: Option<Foot>) -> Foot {
        /// An edge may draw away from its surface by this share of a step along it.
        const DRIFT: f64 = 1e-3;
        /// Another sheet must be this many times nearer to be taken instead.
        const FAR_NEARER: f64 = 1.5;

        let Some(near) = near else { return self.search(point) };
        let mut foot = self.descend(point, near.place);
        let excess = foot.distance - 2.0 * near.distance - ACCURACY * self.size;
        if excess > 0.0 && excess > DRIFT * self.position(near.place).distance(point) {
            let searched = self.search(point);
            if FAR_NEARER * searched.distance < foot.distance {
                foot = searched;
            }
        }
        Foot { place: foot.place + self.periods() * (near.place - foot.place).round(), ..foot }
    }

    /// 1 along an axis that wraps, and else 0.
    pub fn periods(&self) -> DVec2 {
        self.wraps.map(f64::from).into()
    }

    /// About a place and its position for each control point.
    pub(super) fn seeds(&self) -> &[Seed] {
        self.seeds.get_or_init(|| {
            let [down, along] = self.surface.net().size().map(|it| it.clamp(2, 4096));
            let thinning = ((down * along) as f64 / 4096.0).max(1.0).sqrt();
            let shares = |count: usize| {
                let count = (count as f64 / thinning).ceil();
                (0..count as usize).map(move |it| (it as f64 + 0.5) / count)
            };
            let places = shares(down).flat_map(|u| shares(along).map(move |v| DVec2::new(u, v)));
            places.map(|place| Seed { place, position: self.position(place) }).collect()
        })
    }

    fn search(&self, point: DVec3) -> Foot {
        /// A thread or a fold has other sheets near a point, so several seeds are tried.
        const TRIES: usize = 6;

        let mut best =
            Foot { place: DVec2::splat(0.5), distance: f64::INFINITY, ..Foot::default() };
        if self.surface.net().points().len() == 4 {
            return self.descend(point, best.place);
        }
        let seeds = self.seeds();
        let mut distances: Vec<_> =
            seeds.iter().map(|seed| seed.position.distance_squared(point)).collect();
        for _ in 0..TRIES.min(seeds.len()) {
            let nearest = (0..seeds.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b]));
            let Some(nearest) = nearest.filter(|_| best.distance >= ACCURACY * self.size) else {
                break;
            };
            distances[nearest] = f64::INFINITY;
            let found = self.descend(point, seeds[nearest].place);
            best = if found.distance < best.distance { found } else { best };
        }
        best
    }

    /// The foot of a point, going downhill from a place.
    pub fn descend(&self, point: DVec3, start: DVec2) -> Foot {
        let (frame, range) = (|place| self.at(place), [DVec2::ZERO, DVec2::ONE]);
        let accuracy = ACCURACY * self.size;
        Descent { frame, range, wraps: self.wraps, poles: &self.poles, accuracy }
            .nearest(point, start)
    }

    /// A place, or the nearest one that is on the surface.
    pub fn confined(&self, place: DVec2) -> DVec2 {
        DVec2::select(self.wraps.into(), place, place.max(DVec2::ZERO).min(DVec2::ONE))
    }
}
