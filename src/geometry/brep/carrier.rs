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
    /// About how far the surface that is nearer to it than to other seeds extends.
    reach: f64,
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
        // The two ends of a horn torus are one point. Edges pass through it, as they do across a seam.
        for (end, side) in [(0.0, start), (1.0, end)] {
            if !self.wraps[axis] && width(&side) < CLOSE * width(&middle) {
                self.poles.push(Pole { axis, end, position: side[0] });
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

        let Some(near) = near else {
            let is_flat = self.surface.is_parallelogram();
            return if is_flat {
                self.descend(point, DVec2::splat(0.5))
            } else {
                self.search(point)
            };
        };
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

    /// About one for each control point.
    pub(super) fn seeds(&self) -> &[Seed] {
        /// A search looks at every seed, so a larger net has no more than this.
        const MOST: usize = 4096;
        /// A cell may bend, and so reach this many times as far as its tangents say.
        const BEND: f64 = 1.5;

        self.seeds.get_or_init(|| {
            let wanted =
                DVec2::from(self.surface.net().size().map(|count| count.clamp(2, MOST) as f64));
            let counts = (wanted / (wanted.element_product() / MOST as f64).max(1.0).sqrt()).ceil();
            let seed = |i: usize, j: usize| {
                let place = (DVec2::new(i as f64, j as f64) + 0.5) / counts;
                let [position, du, dv] = self.at(place);
                Seed {
                    place,
                    position,
                    reach: BEND * (du.length() / counts.x + dv.length() / counts.y) / 2.0,
                }
            };
            (0..counts.x as usize)
                .flat_map(|i| (0..counts.y as usize).map(move |j| seed(i, j)))
                .collect()
        })
    }

    /// Descends from each seed that might lead nearer, the nearest first. Many turns of a thread may.
    fn search(&self, point: DVec3) -> Foot {
        /// Bounds the work for a point that is as far from much of the surface, as a ball's centre is.
        const MOST_TRIES: usize = 200;
        /// A foot that is this many times nearer than its seed's cell is wide lies on no other sheet.
        const CERTAIN: f64 = 1e4;

        let seeds = self.seeds();
        let distance = |seed: &Seed| seed.position.distance(point);
        let nearest =
            seeds.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(&seeds[0]);
        let mut best = self.descend(point, nearest.place);
        let may_be_nearer = |seed: &Seed, best: &Foot| {
            best.distance > seed.reach / CERTAIN && distance(seed) - seed.reach < best.distance
        };
        let mut others: Vec<_> = seeds.iter().filter(|seed| may_be_nearer(seed, &best)).collect();
        others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        for seed in others.into_iter().filter(|seed| seed.place != nearest.place).take(MOST_TRIES) {
            let found = may_be_nearer(seed, &best).then(|| self.descend(point, seed.place));
            best = found.filter(|found| found.distance < best.distance).unwrap_or(best);
        }
        best
    }

    /// The foot of a point, going downhill from a place.
    pub fn descend(&self, point: DVec3, start: DVec2) -> Foot {
        /// A step of this share of the surface's size leaves about its square, even on a small fillet.
        const LAST_STEP: f64 = 3e-6;

        let (frame, range) = (|place| self.at(place), [DVec2::ZERO, DVec2::ONE]);
        let accuracy = LAST_STEP * self.size;
        Descent { frame, range, wraps: self.wraps, poles: &self.poles, accuracy }
            .nearest(point, start)
    }

    /// A place, or the nearest one that is on the surface.
    pub fn confined(&self, place: DVec2) -> DVec2 {
        DVec2::select(self.wraps.into(), place, place.max(DVec2::ZERO).min(DVec2::ONE))
    }
}
