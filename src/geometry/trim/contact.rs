//! Where rings cross or touch.
//!
//! The boxes of their steps find the pairs that may. Each pair is then cut into thirds until the
//! two are clearly apart, or both are straight.

use glam::DVec2;

use super::ring::Ring;
use super::{Station, Stretch, TOUCH};
use crate::geometry::to_segment;
use crate::numeric::overlapping_boxes;

/// A part that is this near to its chord is straight.
const STRAIGHT: f64 = TOUCH / 10.0;

/// Curves that coincide must be followed down to straight parts. This many take about a second.
const MOST_PAIRS: usize = 3_000_000;

/// One side of a contact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub ring: usize,
    pub stretch: usize,
    pub station: Station,
}

pub(super) enum Contacts {
    Found(Vec<[Contact; 2]>),
    TooMany { at: DVec2 },
}

/// Between different rings or, if `is_own`, the first contact of a ring with itself.
pub(super) fn contacts(rings: &[Ring], is_own: bool) -> Contacts {
    let steps: Vec<_> = (rings.iter().enumerate())
        .flat_map(|(ring, it)| {
            it.stretches.iter().enumerate().map(move |(rank, it)| (ring, rank, it))
        })
        .flat_map(|(ring, rank, stretch)| stretch.steps().map(move |it| (ring, rank, stretch, it)))
        .collect();
    let around = |[a, b]: [Station; 2]| [a.at.min(b.at) - TOUCH, a.at.max(b.at) + TOUCH];
    let boxes: Vec<_> = steps.iter().map(|step| around(step.3)).collect();
    // A ring's steps that lie end to end, or with only specks between them, touch as they should.
    let mut along = vec![0.0];
    for (index, &(.., [a, b])) in steps.iter().enumerate() {
        along.push(along[index] + a.at.distance(b.at));
    }
    let are_neighbours = |a: usize, b: usize| {
        let (before, after) =
            (along[b] - along[a + 1], along[steps.len()] - along[b + 1] + along[a]);
        before.min(after) <= 100.0 * TOUCH
    };

    let (mut found, mut budget) = (Vec::new(), MOST_PAIRS);
    for [a, b] in overlapping_boxes(&boxes) {
        if if is_own { are_neighbours(a, b) } else { steps[a].0 == steps[b].0 } {
            continue;
        }
        let pair = [steps[a], steps[b]];
        let mut record = |stations: [Station; 2]| {
            found.push([0, 1].map(|it| Contact {
                ring: pair[it].0,
                stretch: pair[it].1,
                station: stations[it],
            }));
        };
        search(pair.map(|it| Part::new(it.2, it.3, [true; 2])), &mut budget, &mut record);
        if budget == 0 {
            return Contacts::TooMany { at: pair[0].3[0].at };
        }
        if is_own && !found.is_empty() {
            break;
        }
    }
    Contacts::Found(found)
}

/// Some of one step of a stretch.
#[derive(Clone, Copy)]
struct Part<'a> {
    stretch: &'a Stretch,
    /// Its ends, and the thirds between them.
    stations: [Station; 4],
    /// Whether each end is one of the stretch's own stations.
    is_original: [bool; 2],
    /// It is no farther than this from its chord.
    sag: f64,
}

impl<'a> Part<'a> {
    fn new(stretch: &'a Stretch, ends: [Station; 2], is_original: [bool; 2]) -> Self {
        let inner = [1.0, 2.0].map(|thirds| stretch.between(ends, thirds / 3.0));
        let [a, b] = inner.map(|it| distance(it.at, ends.map(|end| end.at)));
        // A part too short to matter is straight, even if a moved end has put a step in it.
        let is_line = stretch.is_line() || ends[0].at.distance(ends[1].at) <= TOUCH;
        let is_exhausted = inner[0].t == ends[0].t || inner[1].t == ends[1].t;
        let sag = if is_line || is_exhausted { 0.0 } else { 2.0 * a.max(b) };
        Self { stretch, stations: [ends[0], inner[0], inner[1], ends[1]], is_original, sag }
    }

    fn ends(&self) -> [Station; 2] {
        [self.stations[0], self.stations[3]]
    }

    fn chord(&self) -> [DVec2; 2] {
        self.ends().map(|it| it.at)
    }

    fn third(&self, index: usize) -> Self {
        let is_original = [index == 0 && self.is_original[0], index == 2 && self.is_original[1]];
        Self::new(self.stretch, [self.stations[index], self.stations[index + 1]], is_original)
    }

    /// The station that lies beside a place.
    fn beside(&self, place: DVec2) -> Station {
        let ([start, end], ends) = (self.chord(), self.ends());
        let ahead = |it: DVec2| (it - place).dot(end - start);
        match ends.into_iter().find(|it| it.at.distance(place) <= TOUCH) {
            Some(end) => end,
            None if ahead(start) >= 0.0 => ends[0],
            None if ahead(end) <= 0.0 => ends[1],
            None => self.stretch.solve(ends, ahead),
        }
    }
}

fn search(parts: [Part<'_>; 2], budget: &mut usize, record: &mut impl FnMut([Station; 2])) {
    let ([a, b], [p, q]) = (parts, parts.map(|it| it.chord()));
    let crossing = crossing(p, q);
    let ends = [(p[0], q), (p[1], q), (q[0], p), (q[1], p)];
    let is_near = |&(end, chord): &_| distance(end, chord) <= a.sag + b.sag + TOUCH;
    if *budget == 0 || (crossing.is_none() && !ends.iter().any(is_near)) {
        return;
    }
    *budget -= 1;
    let meets = |(a, b): (&Station, &Station)| a.at.distance(b.at) <= TOUCH;
    let is_same = a.stations.iter().zip(&b.stations).all(meets)
        || a.stations.iter().zip(b.stations.iter().rev()).all(meets);
    if a.sag.max(b.sag) > STRAIGHT && !is_same {
        let bent = usize::from(b.sag > a.sag);
        for index in 0..3 {
            let mut smaller = parts;
            smaller[bent] = parts[bent].third(index);
            search(smaller, budget, record);
        }
        return;
    }

    // Curves that coincide have chords that cross at a slight angle, wherever they were cut. Only
    // their stations count, since a corner is one.
    let slight = 16.0 * (a.sag / p[0].distance(p[1]) + b.sag / q[0].distance(q[1])) + TOUCH;
    let sine = (p[1] - p[0]).normalize().perp_dot((q[1] - q[0]).normalize()).abs();
    let is_steep = sine > slight && !is_same;
    let originals = a.is_original.into_iter().chain(b.is_original);
    let touches = ends.into_iter().zip(originals).filter_map(|((end, chord), is_original)| {
        ((is_original || is_steep) && distance(end, chord) <= TOUCH).then_some(end)
    });
    let mut touches = touches.peekable();
    let crossing = crossing.filter(|_| is_steep && touches.peek().is_none());
    touches.chain(crossing).for_each(|place| record([a.beside(place), b.beside(place)]));
}

/// Where two line segments cross.
pub(crate) fn crossing([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<DVec2> {
    let shares =
        DVec2::new((c - a).perp_dot(d - c), (c - a).perp_dot(b - a)) / (b - a).perp_dot(d - c);
    (shares.cmpge(DVec2::ZERO).all() && shares.cmple(DVec2::ONE).all()).then(|| a.lerp(b, shares.x))
}

fn distance(place: DVec2, [start, end]: [DVec2; 2]) -> f64 {
    to_segment(place.extend(0.0), start.extend(0.0), end.extend(0.0))
}
