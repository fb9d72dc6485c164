//! One loop of a face, as a polygon in the domain.

use glam::{DVec2, DVec3};

use super::Carrier;
use crate::geometry::{Foot, Pole, winding_step};

/// Marks with the same one are the same point in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PointId {
    /// On an edge, numbered through the face.
    Given(u32),
    /// On a seam or a pole that no edge states.
    Added(u32),
}

/// The part of an edge between two marks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// The index among [`Face::coedges`](super::Face::coedges).
    pub coedge: usize,
    /// The parameters of the edge at the two marks.
    pub range: [f64; 2],
}

/// A corner of the polygon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub id: PointId,
    pub position: DVec3,
    /// The way to the next mark, if that is on an edge.
    pub step: Option<Step>,
    pub place: DVec2,
    /// From the position to the surface.
    pub gap: f64,
    /// A pole has two marks, where the loop comes to its side of the domain and where it leaves.
    pub pole: Option<Pole>,
}

impl Mark {
    pub fn new(id: u32, position: DVec3, step: Step) -> Self {
        let (id, step) = (PointId::Given(id), Some(step));
        Self { id, position, step, place: DVec2::ZERO, gap: 0.0, pole: None }
    }

    fn with_foot(self, foot: Foot) -> Self {
        Self { place: foot.place, gap: foot.distance, ..self }
    }

    pub(super) fn shifted(self, by: DVec2) -> Self {
        Self { place: self.place + by, ..self }
    }

    /// On its pole's side of the domain, across from a place.
    fn facing(self, pole: Pole, mut place: DVec2) -> Self {
        place[pole.axis] = pole.end;
        Self { place, pole: Some(pole), gap: self.position.distance(pole.position), ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ring {
    pub marks: Vec<Mark>,
    /// The whole periods by which it ends beyond its start, if it goes around the surface.
    pub shift: DVec2,
}

impl Ring {
    /// Projects a loop's samples, each from the one before. `None` if they are all at poles.
    pub fn traced(carrier: &Carrier<'_>, mut samples: Vec<Mark>) -> Option<Self> {
        /// A loop that comes back to within this share of the domain from its start has closed.
        const SAME_SHEET: f64 = 1e-3;

        find_poles(carrier, &mut samples);
        let first = samples.iter().position(|it| it.pole.is_none())?;
        samples.rotate_left(first);
        let start = samples[0].with_foot(carrier.project(samples[0].position, None));
        let (ring, end) = Self::lap(carrier, &samples, start);
        // On a surface that nearly closes or overlaps itself, the start may be on the wrong sheet.
        if (end.place - start.place - ring.shift).abs().max_element() < SAME_SHEET {
            return Some(ring);
        }
        let (ring, _) = Self::lap(carrier, &samples, end);
        Some(ring)
    }

    /// Also returns where the first sample is found when the loop comes back to it.
    fn lap(carrier: &Carrier<'_>, samples: &[Mark], start: Mark) -> (Self, Mark) {
        let (mut marks, mut last_pole) = (vec![start], None);
        for &sample in samples[1..].iter().chain(&samples[..1]) {
            let before = marks[marks.len() - 1];
            if let Some(pole) = sample.pole {
                marks.push(sample.facing(pole, before.place));
                continue;
            }
            let behind = marks.len().checked_sub(2).map(|index| &marks[index]);
            let past = behind.and_then(|behind| past_fold(behind, &before, sample.position));
            let place = past.map_or(before.place, |place| carrier.confined(place));
            let near = Foot { place, distance: before.gap, ..Foot::default() };
            let mut foot = carrier.project(sample.position, before.pole.is_none().then_some(near));
            if let Some(pole) = before.pole {
                foot.place = beyond_pole(carrier, pole, before.place, foot.place);
                last_pole = Some((marks.len(), 1 - pole.axis));
                marks.last_mut().into_iter().for_each(|arrival| arrival.step = None);
                marks.push(before.facing(pole, foot.place));
            }
            marks.push(sample.with_foot(foot));
        }
        let mut end = marks.pop().unwrap_or(start);
        let mut shift = carrier.periods() * (end.place - start.place).round();
        // A loop through a pole need not go around, since it can turn there by any angle.
        if let Some((index, axis)) = last_pole {
            marks[index..].iter_mut().for_each(|mark| mark.place[axis] -= shift[axis]);
            end.place[axis] -= std::mem::take(&mut shift[axis]);
        }
        (Self { marks, shift }, end)
    }

    /// The ends of each segment.
    pub fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> + Clone {
        let places = self.marks.iter().map(|it| it.place);
        let next = places.clone().skip(1).chain([self.marks[0].place + self.shift]);
        places.zip(next).map(Into::into)
    }

    /// Positive if it runs counter-clockwise.
    pub fn area(&self) -> f64 {
        let origin = self.marks[0].place;
        self.segments().map(|[a, b]| (a - origin).perp_dot(b - origin)).sum::<f64>() / 2.0
    }

    pub fn bounds(&self) -> [DVec2; 2] {
        let widen = |[low, high]: [DVec2; 2], it: &Mark| [low.min(it.place), high.max(it.place)];
        self.marks.iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], widen)
    }

    /// How often it goes counter-clockwise around a place.
    pub fn winding(&self, place: DVec2) -> i32 {
        self.segments().map(|ends| winding_step(ends, place)).sum()
    }

    pub fn translate(&mut self, by: DVec2) {
        self.marks.iter_mut().for_each(|it| it.place += by);
    }

    pub fn reverse(&mut self) {
        let mut steps: Vec<_> = self.marks.iter().map(|mark| mark.step).collect();
        steps.iter_mut().flatten().for_each(|step| step.range.reverse());
        steps.rotate_right(1);
        self.marks.iter_mut().zip(steps).for_each(|(mark, step)| mark.step = step);
        self.marks.reverse();
        self.shift = -self.shift;
    }
}

/// A loop that turns straight back may be on a border that folds onto itself, as a boat's bow does.
/// In the domain it then goes on, to about this place.
fn past_fold(behind: &Mark, tip: &Mark, next: DVec3) -> Option<DVec2> {
    /// The cosine of 8°.
    const STRAIGHT: f64 = 0.99;

    let (back, ahead) = (behind.position - tip.position, next - tip.position);
    let is_fold = back.dot(ahead) > STRAIGHT * back.length() * ahead.length();
    is_fold
        .then(|| tip.place + (tip.place - behind.place) * (ahead.length() / back.length()).min(1.0))
}

/// Marks the samples that are far nearer to a pole than their neighbours are. Their longitude
/// would be only noise.
fn find_poles(carrier: &Carrier<'_>, samples: &mut [Mark]) {
    for &pole in &carrier.poles {
        let distances: Vec<_> =
            samples.iter().map(|it| it.position.distance(pole.position)).collect();
        for (index, sample) in samples.iter_mut().enumerate() {
            let beside =
                [1, distances.len() - 1].map(|it| distances[(index + it) % distances.len()]);
            let reach =
                (0.05 * beside[0].min(beside[1])).clamp(1e-8 * carrier.size, 1e-3 * carrier.size);
            if distances[index] <= reach {
                sample.pole = Some(pole);
            }
        }
    }
}

/// The copy of a place that a loop comes to when it follows a pole's side counter-clockwise. If it
/// leaves on the edge that it came by, that is a seam, and it has gone a whole period.
fn beyond_pole(carrier: &Carrier<'_>, pole: Pole, from: DVec2, mut to: DVec2) -> DVec2 {
    const SAME: f64 = 1e-4;

    let along = 1 - pole.axis;
    if carrier.wraps[along] {
        let sense = if (pole.axis == 1) == (pole.end == 0.0) { 1.0 } else { -1.0 };
        let way = (sense * (to[along] - from[along]) - SAME).rem_euclid(1.0) + SAME;
        to[along] = from[along] + sense * way;
    }
    to
}
