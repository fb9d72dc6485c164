//! Passing a shape through a target by its shape parameters alone (Troll and Hoffmann).
//!
//! The unknowns are u, v and a shift of each parameter along its whole axis. Levenberg and
//! Marquardt's method finds the place whose λ-path meets the target, and the shifts with it.

use glam::{DVec2, DVec3};

use super::constraint::tolerance;
use super::{Constrained, ConstraintError, Landing, Reach, Target};
use crate::analysis::Probe;
use crate::geometry::{Direction, Shape};
use crate::numeric::Band;
use crate::progress::{Cancelled, Progress};

/// The shifts to start from, as shares of each range. Parameters take the two in turn.
const STARTS: [[f64; 2]; 7] =
    [[0.0, 0.0], [0.4, 0.4], [-0.4, -0.4], [0.9, 0.9], [-0.9, -0.9], [0.6, -0.6], [-0.6, 0.6]];

/// A step of this share of the domain shows whether a place is on a rim. Places that are far nearer to
/// a rim than this count as on it.
const OVER_THE_RIM: f64 = 1e-6;

/// One shape parameter, with the values that it started from.
struct Knob {
    direction: Direction,
    name: String,
    values: Vec<f64>,
    range: [f64; 2],
    /// The width of the convex-hull range.
    unit: f64,
}

impl Knob {
    /// The shifts beyond which nothing more changes.
    fn limits(&self) -> [f64; 2] {
        let values = self.values.iter().copied();
        [
            self.range[0] - values.clone().fold(f64::MIN, f64::max),
            self.range[1] - values.fold(f64::MAX, f64::min),
        ]
    }
}

struct Search<'a> {
    original: &'a Shape,
    landing: Landing<'a>,
    knobs: Vec<Knob>,
    target: DVec3,
    is_place_fixed: bool,
}

#[derive(Clone)]
struct State {
    shape: Shape,
    at: DVec2,
    shifts: Vec<f64>,
    miss: DVec3,
}

impl Shape {
    /// Changes shape parameters so that the shape meets a target. All values of one parameter
    /// shift together, and the control points stay.
    pub fn constrain_by_shape(
        &self,
        target: &Target,
        reach: Reach,
        progress: &Progress,
    ) -> Result<Constrained, ConstraintError> {
        self.constrain_along(&Direction::BOTH, target, reach, None, progress)
    }

    /// Changes only some axes. With a `start`, only the place near it is tried, as a drag needs.
    pub(crate) fn constrain_along(
        &self,
        directions: &[Direction],
        target: &Target,
        reach: Reach,
        start: Option<DVec2>,
        progress: &Progress,
    ) -> Result<Constrained, ConstraintError> {
        if target.tangents != [None; 2] {
            return Err(ConstraintError::Tangent);
        }
        let landing = Landing::of(self);
        let fixed = target.checked_place(self, &landing)?;
        let search = Search {
            original: self,
            landing,
            knobs: knobs(self, directions, reach),
            target: target.position,
            is_place_fixed: fixed.is_some(),
        };
        if search.knobs.is_empty() {
            return Err(ConstraintError::NoParameters);
        }
        let shifted = |shares: &[f64; 2]| {
            let knobs = search.knobs.iter().zip(shares.iter().cycle());
            knobs
                .map(|(it, share)| (share * it.unit).clamp(it.limits()[0], it.limits()[1]))
                .collect()
        };
        let shapes = STARTS[..if start.is_some() { 1 } else { STARTS.len() }]
            .iter()
            .filter_map(|shares| search.state(DVec2::ZERO, shifted(shares)));
        let starts = shapes.flat_map(|state| {
            let places = fixed.or(start).map_or_else(
                || Probe::new(&state.shape, 48).candidates(target.position),
                |at| vec![at],
            );
            // A corner can hide the way on, so the search also starts on each side of a place.
            let aside = search.pace()
                / DVec2::new(
                    self.u().span_count() as f64,
                    self.v().map_or(1, |it| it.span_count()) as f64,
                )
                / 8.0;
            let sides = if start.or(fixed).is_some() { &[0.0][..] } else { &[0.0, -1.0, 1.0] };
            let places = places
                .into_iter()
                .flat_map(move |at| sides.iter().map(move |&side| self.fold(at + side * aside)));
            places.map(move |at| State {
                at,
                miss: state.shape.frame(at)[0] - target.position,
                ..state.clone()
            })
        });
        let mut best: Option<State> = None;
        for start in starts {
            let found = search.descend(search.landed(start), progress)?;
            best = best.filter(|best| best.miss.length() <= found.miss.length()).or(Some(found));
            if best.as_ref().is_some_and(|best| best.miss.length() <= tolerance(self)) {
                break;
            }
        }
        let State { shape, at, miss, .. } = best.ok_or(ConstraintError::NoParameters)?;
        Constrained::new(shape, vec![at])
            .unless_missed((miss.length() > tolerance(self)).then_some(0))
    }
}

fn knobs(shape: &Shape, directions: &[Direction], reach: Reach) -> Vec<Knob> {
    let numeric = shape.axes().filter(|(it, axis)| directions.contains(it) && !axis.has_formulas());
    let parameters = numeric
        .flat_map(|(direction, axis)| axis.parameters().map(move |it| (direction, axis, &it.name)));
    let knobs = parameters.filter_map(|(direction, axis, name)| {
        let (values, [low, high]) = (axis.values(name)?.to_vec(), axis.hull_range(name)?);
        let margin = if reach == Reach::Hull { 0.0 } else { 1e3 * (high - low) };
        let range = values
            .iter()
            .fold([low - margin, high + margin], |[low, high], &it| [low.min(it), high.max(it)]);
        Some(Knob { direction, name: name.clone(), values, range, unit: high - low })
    });
    knobs.collect()
}

impl Search<'_> {
    /// `None` where the basis is singular.
    fn state(&self, at: DVec2, shifts: Vec<f64>) -> Option<State> {
        let mut shape = self.original.clone();
        for (direction, axis) in self.original.axes() {
            let mut spec = axis.spec().clone();
            for (knob, shift) in self
                .knobs
                .iter()
                .zip(&shifts)
                .filter(|(it, shift)| it.direction == direction && **shift != 0.0)
            {
                let values: Vec<_> = knob
                    .values
                    .iter()
                    .map(|value| (value + shift).clamp(knob.range[0], knob.range[1]))
                    .collect();
                let is_one = values.iter().all(|&value| value == values[0]);
                spec = if is_one {
                    spec.with(&knob.name, values[0])
                } else {
                    spec.with(&knob.name, values)
                };
            }
            shape.set_axis(direction, spec).ok()?;
        }
        let at = shape.fold(at);
        Some(State { miss: shape.frame(at)[0] - self.target, shape, at, shifts })
            .filter(|it| it.miss.is_finite())
    }

    fn moved(&self, from: &State, step: &[f64]) -> Option<State> {
        let shifts = self.knobs.iter().zip(&from.shifts).zip(&step[2..]);
        let shifts = shifts.map(|((knob, shift), step)| {
            (shift + step * knob.unit).clamp(knob.limits()[0], knob.limits()[1])
        });
        self.state(from.at + self.pace() * DVec2::from_slice(step), shifts.collect())
    }

    /// The change of u and v in a unit step. It is large, so that moving along the shape is
    /// preferred to changing it.
    fn pace(&self) -> DVec2 {
        let length = |axis: &crate::basis::Axis| axis.domain()[1] - axis.domain()[0];
        DVec2::new(length(self.original.u()), self.original.v().map_or(0.0, length))
            * f64::from(!self.is_place_fixed)
    }

    /// How the point moves with each unknown. It is zero for one that is held at a limit.
    fn slopes(&self, state: &State) -> Vec<DVec3> {
        let [_, du, dv] = state.shape.frame(state.at);
        let slope = |unknown: usize| {
            let nudged = |size: f64| {
                self.moved(
                    state,
                    &(0..2 + self.knobs.len())
                        .map(|it| size * f64::from(it == unknown))
                        .collect::<Vec<_>>(),
                )
            };
            let [ahead, behind] =
                [1e-5, -1e-5].map(|size| nudged(size).unwrap_or_else(|| state.clone()));
            let slope = match unknown.checked_sub(2) {
                None => [du, dv][unknown] * self.pace()[unknown],
                Some(knob) => {
                    (ahead.miss - behind.miss) * self.knobs[knob].unit
                        / (ahead.shifts[knob] - behind.shifts[knob])
                }
            };
            let downhill = if slope.dot(state.miss) < 0.0 { ahead } else { behind };
            let is_held = (downhill.at, &downhill.shifts) == (state.at, &state.shifts);
            if is_held || !slope.is_finite() { DVec3::ZERO } else { slope }
        };
        let mut slopes: Vec<_> = (0..2 + self.knobs.len()).map(slope).collect();
        // Where the way downhill leads over a rim, the place can move only along that rim.
        let downhill = -DVec2::new(slopes[0].dot(state.miss), slopes[1].dot(state.miss));
        let ahead = state.at + OVER_THE_RIM * self.pace() * downhill.normalize_or_zero();
        if let Some(rim) = self.landing.way_out(state.shape.fold(ahead)) {
            let slope = rim.along.x * slopes[0] + rim.along.y * slopes[1];
            [slopes[0], slopes[1]] = [rim.along.x * slope, rim.along.y * slope];
        }
        slopes
    }

    /// At the nearest rim, if its place is cut away.
    fn landed(&self, state: State) -> State {
        match self.landing.way_out(state.at) {
            Some(rim) => self.placed(state, rim.at),
            None => state,
        }
    }

    fn placed(&self, state: State, at: DVec2) -> State {
        State { miss: state.shape.frame(at)[0] - self.target, at, ..state }
    }

    /// Going to the nearest place after each step straightens the valleys that would slow the search.
    fn slid(&self, state: State) -> State {
        if self.is_place_fixed {
            return state;
        }
        match Probe::slide(&state.shape, state.at, self.target) {
            at if self.landing.contains(at) => self.placed(state, at),
            _ => self.landed(state),
        }
    }

    fn step(&self, state: &State, slopes: &[DVec3], damping: f64) -> Option<State> {
        let mut system = Band::dense(slopes.len(), 1);
        (0..3).for_each(|axis| {
            system.add(slopes.iter().map(|it| it[axis]).enumerate(), &[-state.miss[axis]]);
        });
        (0..slopes.len()).for_each(|unknown| system.add([(unknown, damping)], &[0.0]));
        Some(self.slid(self.moved(state, &system.solve(0.0).ok()?)?))
    }

    /// Follows the miss downhill from one start, and returns the best state on the way.
    fn descend(&self, mut state: State, progress: &Progress) -> Result<State, Cancelled> {
        /// A search that still gains after this many damped steps is only creeping.
        const MOST_STEPS: usize = 100;
        /// Each retry of a step has four times the damping, so the last has 10⁹ times as much.
        const MOST_RETRIES: usize = 16;
        /// Newton's method arrives in this many steps if it arrives at all.
        const MOST_LEAPS: usize = 15;

        let size = self.original.net().bounds().diagonal();
        let mut damping = 1e-3 * size;
        for _ in 0..MOST_STEPS {
            progress.check()?;
            let slopes = self.slopes(&state);
            let better = (0..MOST_RETRIES).find_map(|_| {
                let tried = self
                    .step(&state, &slopes, damping)
                    .filter(|next| next.miss.length() < (1.0 - 1e-12) * state.miss.length());
                damping *= if tried.is_some() { 0.3 } else { 4.0 };
                tried
            });
            let Some(better) = better else { break };
            state = better;
        }
        // Where two parameters act almost alike, damped steps only creep along a curved valley.
        // Newton's leave it for a while, and arrive.
        let mut best = state.clone();
        for _ in 0..MOST_LEAPS {
            progress.check()?;
            if state.miss.length() <= tolerance(self.original) {
                break;
            }
            let Some(next) = self.step(&state, &self.slopes(&state), 1e-12 * size) else { break };
            if next.miss.length() < best.miss.length() {
                best = next.clone();
            }
            state = next;
        }
        Ok(best)
    }
}
