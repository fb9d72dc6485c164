//! Cutting open a face that goes around its surface.
//!
//! Such a face lies between two rings that run around in opposite directions. Either may be a
//! pole. A seam from one to the other, walked up on one side and down a period further on, makes
//! them one closed outline. Where holes are in the way, the seam goes from hole to hole.

use glam::DVec2;

use super::layout::neighbours;
use super::ring::Ring;
use super::{Carrier, LayoutError, Mark, PointId};
use crate::geometry::trim::crossing;
use crate::geometry::{Pole, to_segment};

pub(super) struct Cutter<'a> {
    carrier: &'a Carrier<'a>,
    added: u32,
}

/// Where a seam goes next.
struct Link {
    ring: usize,
    mark: usize,
    /// What brings that ring to the seam.
    shift: DVec2,
    ends: [DVec2; 2],
}

impl<'a> Cutter<'a> {
    pub fn new(carrier: &'a Carrier<'a>) -> Self {
        Self { carrier, added: 0 }
    }

    /// Takes the holes that the seam passes.
    pub fn outline(
        mut self,
        mut around: Vec<Ring>,
        holes: &mut Vec<Ring>,
    ) -> Result<Ring, LayoutError> {
        let [first, last] = match (around.pop(), around.pop(), around.len()) {
            (None, ..) => self.of_closed_surface(holes)?,
            (Some(ring), None, _) => self.cap(ring)?,
            (Some(last), Some(first), 0) => self.band(first, last)?,
            (.., more) => return Err(LayoutError::Unpaired(more + 2)),
        };
        Ok(self.join(first, last, holes))
    }

    fn band(&self, mut first: Ring, mut last: Ring) -> Result<[Ring; 2], LayoutError> {
        let wraps_across = self.carrier.wraps == [true; 2];
        if !wraps_across && height(&last, up(&first)) < height(&first, up(&first)) {
            first.reverse();
        }
        if last.shift == first.shift {
            last.reverse();
        }
        if last.shift != -first.shift {
            return Err(LayoutError::Unpaired(2));
        }
        self.lift(&mut last, &first);
        Ok([first, last])
    }

    /// On a torus, moves a ring into the period to the left of another.
    fn lift(&self, ring: &mut Ring, floor: &Ring) {
        let (up, periods) = (up(floor), self.carrier.periods());
        ring.translate(periods * up * (height(floor, up) - height(ring, up) + 1e-9).ceil());
    }

    /// A ring and the pole on its left, or else the only one.
    fn cap(&mut self, mut ring: Ring) -> Result<[Ring; 2], LayoutError> {
        for _ in 0..2 {
            let (up, across) = (up(&ring), up(&ring).abs().max_position());
            if let Some(pole) = self.carrier.pole(across, up[across].max(0.0)) {
                let top = self.pole_ring(pole, -ring.shift);
                return Ok([ring, top]);
            }
            ring.reverse();
        }
        Err(LayoutError::Unpaired(1))
    }

    fn of_closed_surface(&mut self, holes: &[Ring]) -> Result<[Ring; 2], LayoutError> {
        const TRIES: u32 = 64;

        if !self.carrier.is_closed() {
            return Err(LayoutError::NoLoops);
        }
        // The directions around the surface that have rising shares on their left.
        let around = |across: usize| [DVec2::NEG_Y, DVec2::X][across];
        if let [start, end] = self.carrier.poles[..] {
            let shift = around(start.axis);
            return Ok([self.pole_ring(start, shift), self.pole_ring(end, -shift)]);
        }
        let lines = (0..TRIES)
            .flat_map(|it| [1, 0].map(|across| (across, f64::from(it) / f64::from(TRIES))));
        let is_free = |&(across, share): &(usize, f64)| {
            let misses = |[low, high]: [DVec2; 2]| {
                (low[across] - share - 1e-3).floor() == (high[across] - share + 1e-3).floor()
            };
            holes.iter().map(Ring::bounds).all(misses)
        };
        let (across, share) = lines.into_iter().find(is_free).ok_or(LayoutError::NoSeam)?;
        let (start, shift) = (DVec2::AXES[across] * share, around(across));
        // Three marks, so that no two steps join the same two.
        let marks = [0.0, 1.0, 2.0].map(|thirds| self.mark(start + thirds / 3.0 * shift)).into();
        let first = Ring { marks, shift };
        let mut last = first.clone();
        last.reverse();
        last.translate(DVec2::AXES[across]);
        Ok([first, last])
    }

    fn pole_ring(&mut self, pole: Pole, shift: DVec2) -> Ring {
        let mark = self.mark(DVec2::AXES[pole.axis] * pole.end);
        Ring { marks: vec![Mark { pole: Some(pole), ..mark }], shift }
    }

    fn mark(&mut self, place: DVec2) -> Mark {
        self.added += 1;
        let (id, position) = (PointId::Added(self.added - 1), self.carrier.position(place));
        Mark { id, position, step: None, place, gap: 0.0, pole: None }
    }

    fn join(&mut self, mut joined: Ring, last: Ring, others: &mut Vec<Ring>) -> Ring {
        others.iter_mut().for_each(|hole| self.lift(hole, &joined));
        others.push(last);
        let (up, mut newest) = (up(&joined), 0..joined.marks.len());
        loop {
            // Nothing that is joined so far is in the way above its highest mark.
            let level = |it: &usize| joined.marks[*it].place.dot(up);
            let top = newest.clone().max_by(|a, b| level(a).total_cmp(&level(b))).unwrap_or(0);
            let link = self.link(&joined, top, others);
            let is_last = link.ring == others.len() - 1;
            let mut ring = others.remove(link.ring);
            ring.translate(link.shift);
            (joined.marks[top].place, ring.marks[link.mark].place) = link.ends.into();
            newest = top + 1..top + 1 + ring.marks.len();
            joined = splice((&joined, top), (&ring, link.mark));
            if is_last {
                return joined;
            }
        }
    }

    /// The mark of another ring that is most nearly straight above one, and in its sight.
    fn link(&self, joined: &Ring, top: usize, others: &[Ring]) -> Link {
        /// How much a seam's length counts beside its slant.
        const LENGTH: f64 = 0.05;

        let (from, up) = (joined.marks[top], up(joined));
        let (along, last) = (up.perp().abs(), others.len() - 1);
        let candidates = others.iter().enumerate().flat_map(|(ring, other)| {
            other.marks.iter().enumerate().map(move |(mark, to)| {
                // A pole that is a whole ring has every longitude.
                let apart = along * (from.place - to.place);
                let shift = if other.marks.len() == 1 { apart } else { apart.round() };
                let start =
                    if joined.marks.len() == 1 { from.place - apart + shift } else { from.place };
                Link { ring, mark, shift, ends: [start, to.place + shift] }
            })
        });
        let way = |it: &Link| it.ends[1] - it.ends[0];
        // The seam leaves a hole at its top, so it must come to it lower down.
        let tops: Vec<_> = others
            .iter()
            .map(|it| it.bounds().map(|it| it.dot(up)))
            .map(|[a, b]| a.max(b))
            .collect();
        let passes = |it: &Link| way(it).dot(up) > 0.0 && it.ends[1].dot(up) < tops[it.ring];
        let mut links: Vec<_> = candidates.filter(|it| it.ring == last || passes(it)).collect();
        links.sort_by_cached_key(|it| {
            (way(it).dot(along).abs() + LENGTH * way(it).length()).to_bits()
        });
        let is_clear = |link: &Link| {
            let rings = others.iter().chain([joined]).filter(|it| it.marks.len() > 1);
            !rings.flat_map(Ring::segments).any(|segment| blocks(segment, link.ends, along))
        };
        let found = links.iter().position(is_clear);
        links.swap_remove(found.or(links.iter().position(|it| it.ring == last)).unwrap_or(0))
    }
}

/// The direction of the axis that points to the left of a ring.
fn up(ring: &Ring) -> DVec2 {
    if ring.shift.x == 0.0 {
        DVec2::NEG_X * ring.shift.y.signum()
    } else {
        DVec2::Y * ring.shift.x.signum()
    }
}

/// The middle of a ring's range in a direction.
fn height(ring: &Ring, up: DVec2) -> f64 {
    let [low, high] = ring.bounds();
    low.midpoint(high).dot(up)
}

/// Whether any copy of a segment meets a seam elsewhere than at the seam's ends.
fn blocks(segment: [DVec2; 2], seam: [DVec2; 2], along: DVec2) -> bool {
    const TOUCH: f64 = 1e-7;

    let nearest = along * (seam[0] - segment[0]).round();
    neighbours(along).map(|shift| segment.map(|it| it + nearest + shift)).any(|segment| {
        let is_end =
            |place: DVec2| seam.iter().any(|it| it.distance_squared(place) < TOUCH * TOUCH);
        let grazes = |place: DVec2| {
            let [place, start, end] = [place, seam[0], seam[1]].map(|it| it.extend(0.0));
            to_segment(place, start, end) < TOUCH
        };
        (!is_end(segment[0]) && grazes(segment[0]))
            || (!segment.into_iter().any(is_end) && crossing(segment, seam).is_some())
    })
}

/// Follows the first ring to a mark, the seam to a mark of the second, all of that ring, the seam
/// back, and the rest of the first.
fn splice((first, from): (&Ring, usize), (second, to): (&Ring, usize)) -> Ring {
    let leaving = |mark: Mark| Mark { step: None, ..mark };
    let mut marks = first.marks[..from].to_vec();
    marks.push(leaving(first.marks[from]));
    marks.extend(&second.marks[to..]);
    let back = second.marks[..to].iter().copied().chain([leaving(second.marks[to])]);
    let back = back.chain(first.marks[from..].iter().copied());
    marks.extend(back.map(|it| it.shifted(second.shift)));
    Ring { marks, shift: first.shift + second.shift }
}
