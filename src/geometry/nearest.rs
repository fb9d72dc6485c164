//! The one solver for the point of a curve or surface that is nearest to a target.
//!
//! A [`Descent`] goes downhill from a start, by Gauss and Newton's method: it steps to the foot of the
//! target on the tangent plane, and halves a step that does not come nearer. A curve is a surface whose
//! second tangent is zero. Callers differ only in where they start: at a known place nearby, on a
//! [polyline](nearest_on_path), or on a [grid of samples](super::Probe).

use glam::{DVec2, DVec3};

use super::to_segment;

/// A side of a domain that is one point in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pole {
    /// The axis that ends there.
    pub axis: usize,
    /// The coordinate at which it ends.
    pub end: f64,
    pub position: DVec3,
}

/// The nearest place that a search found.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Foot {
    pub place: DVec2,
    pub distance: f64,
    /// The derivatives of the position there, by the two coordinates.
    pub tangents: [DVec3; 2],
}

/// A shape to search on.
pub(crate) struct Descent<'a, F> {
    /// Gives the position at a place, and its derivatives by the two coordinates.
    pub frame: F,
    /// The least and the greatest place.
    pub range: [DVec2; 2],
    /// Along an axis that wraps, places may leave the range, and `frame` must repeat.
    pub wraps: [bool; 2],
    pub poles: &'a [Pole],
    /// A step that is shorter than this in space is the last. What it leaves is of its square's order.
    pub accuracy: f64,
}

impl<F: Fn(DVec2) -> [DVec3; 3]> Descent<'_, F> {
    pub fn nearest(&self, target: DVec3, start: DVec2) -> Foot {
        /// Towards a far target, or a place where a tangent vanishes, each step gains only a share.
        const MOST_STEPS: usize = 60;
        /// A step that is this many halvings too long is only rounding.
        const MOST_HALVINGS: u32 = 12;

        let (mut place, mut frame) = (start, (self.frame)(start));
        let mut distance = frame[0].distance(target);
        for _ in 0..MOST_STEPS {
            let [position, du, dv] = frame;
            let step = self.shortened(place, self.step(place, frame, target));
            if (step.x * du + step.y * dv).length() <= self.accuracy {
                let step = self.confined(place + step) - place;
                let distance = (position + step.x * du + step.y * dv).distance(target);
                return Foot { place: self.confined(place + step), distance, tangents: [du, dv] };
            }
            let mut trials = (0..MOST_HALVINGS).map(|halvings| {
                let trial = self.confined(place + step / f64::from(1 << halvings));
                (trial, (self.frame)(trial))
            });
            let Some(nearer) = trials.find(|(_, frame)| frame[0].distance(target) < distance)
            else {
                break;
            };
            (place, frame) = nearer;
            distance = frame[0].distance(target);
        }
        Foot { place, distance, tangents: [frame[1], frame[2]] }
    }

    /// The step to the foot of a target on the tangent plane. On a border, it goes along the border.
    fn step(&self, place: DVec2, [position, du, dv]: [DVec3; 3], target: DVec3) -> DVec2 {
        /// A tangent whose square is below this share of the other's is only noise, as at a pole.
        const NOISE: f64 = 1e-20;
        /// The squared sine of the angle within which the tangents are parallel.
        const PARALLEL: f64 = 1e-12;

        let pull = DVec2::new(du.dot(target - position), dv.dot(target - position));
        let (speeds, shear) = (DVec2::new(du.length_squared(), dv.length_squared()), du.dot(dv));
        let determinant = speeds.x * speeds.y - shear * shear;
        let moves = speeds.cmpgt(DVec2::splat(NOISE * speeds.max_element()));
        let alone = DVec2::select(moves, pull / speeds, DVec2::ZERO);
        if !moves.all() {
            return self.confined(place + alone) - place;
        }
        if determinant <= PARALLEL * speeds.x * speeds.y {
            return alone / 2.0;
        }
        let step =
            DVec2::new(speeds.y * pull.x - shear * pull.y, speeds.x * pull.y - shear * pull.x)
                / determinant;
        let is_blocked = |axis: usize| {
            !self.wraps[axis] && place[axis] == self.range[usize::from(step[axis] >= 0.0)][axis]
        };
        match [0, 1].map(is_blocked) {
            [false, false] => step,
            [true, false] => alone.with_x(0.0),
            [false, true] => alone.with_y(0.0),
            [true, true] => self.confined(place + alone) - place,
        }
    }

    fn shortened(&self, place: DVec2, mut step: DVec2) -> DVec2 {
        /// A step of more than this share of a period might leap around a closed surface.
        const LONGEST: f64 = 0.3;
        /// On a pole the longitude would be lost, so a step goes only this share of the way there.
        const TO_POLE: f64 = 0.9;

        let periods = step.abs() / (self.range[1] - self.range[0]);
        step /= (DVec2::select(self.wraps.into(), periods, DVec2::ZERO).max_element() / LONGEST)
            .max(1.0);
        for pole in self.poles {
            let left = pole.end - place[pole.axis];
            if left != 0.0 && step[pole.axis] / left > TO_POLE {
                step[pole.axis] = TO_POLE * left;
            }
        }
        step
    }

    fn confined(&self, place: DVec2) -> DVec2 {
        DVec2::select(self.wraps.into(), place, place.max(self.range[0]).min(self.range[1]))
    }
}

/// A parameter of a path, and its position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathPoint {
    pub t: f64,
    pub position: DVec3,
}

/// The nearest place that a search found on a path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathFoot {
    pub t: f64,
    pub distance: f64,
}

/// Goes downhill along a path, which gives a position and its derivative. The search stays between two
/// parameters, which may be in either order.
pub(crate) fn slide_on_path(
    path: impl Fn(f64) -> [DVec3; 2],
    [from, to]: [f64; 2],
    start: f64,
    target: DVec3,
    accuracy: f64,
) -> PathFoot {
    let frame = |place: DVec2| {
        let [position, tangent] = path(place.x);
        [position, tangent, DVec3::ZERO]
    };
    let range = [from.min(to), from.max(to)].map(|t| DVec2::new(t, 0.0));
    let descent = Descent { frame, range, wraps: [false; 2], poles: &[], accuracy };
    let Foot { place, distance, .. } = descent.nearest(target, DVec2::new(start, 0.0));
    PathFoot { t: place.x, distance }
}

/// The nearest place on a whole path, which a polyline of at least two points follows.
pub(crate) fn nearest_on_path(
    polyline: &[PathPoint],
    path: impl Fn(f64) -> [DVec3; 2],
    target: DVec3,
) -> PathFoot {
    /// The path stays within this share of a step's length from that step.
    const BULGE: f64 = 0.25;
    /// A search starts at least this share inside its step, since a path may stand still at a knot.
    const INSIDE: f64 = 1e-3;
    /// A share of a step's length, whose square is rounding.
    const ACCURACY: f64 = 1e-8;

    let search = |ends: &[PathPoint]| {
        let (start, chord) = (ends[0], ends[1].position - ends[0].position);
        let share = (target - start.position).dot(chord) / chord.length_squared();
        let share = if share.is_finite() { share.clamp(INSIDE, 1.0 - INSIDE) } else { 0.5 };
        let (range, t) = ([start.t, ends[1].t], start.t + share * (ends[1].t - start.t));
        let inner = slide_on_path(&path, range, t, target, ACCURACY * chord.length());
        let at_end =
            |end: &PathPoint| PathFoot { t: end.t, distance: end.position.distance(target) };
        ends.iter().map(at_end).fold(inner, |best, end| nearer(end, best))
    };
    let least_distance = |ends: &[PathPoint]| {
        let [start, end] = [ends[0].position, ends[1].position];
        to_segment(target, start, end) - BULGE * start.distance(end)
    };
    let bounds: Vec<_> = polyline.windows(2).map(least_distance).collect();
    let first = (0..bounds.len()).min_by(|&a, &b| bounds[a].total_cmp(&bounds[b])).unwrap_or(0);
    let mut best = search(&polyline[first..first + 2]);
    for (index, ends) in polyline.windows(2).enumerate() {
        if index != first && bounds[index] < best.distance {
            best = nearer(best, search(ends));
        }
    }
    best
}

/// The first wins a tie.
fn nearer(first: PathFoot, second: PathFoot) -> PathFoot {
    if second.distance < first.distance { second } else { first }
}
