//! Whether one chord of an edge is short enough for the edge itself, and for each face beside it.

use glam::{DVec2, DVec3};

use super::Goal;
use super::gauge::{MOST_PARTS, parts};
use super::sampler::{Sample, Sampler};
use crate::geometry::to_segment;
use crate::model::Coedge;

/// The share of the tolerance that a chord of an edge may use. On a sphere, the sides of an
/// equilateral triangle have ¾ of the error at its centre.
const CHORD_SHARE: f64 = 0.74;

/// Chords keep this far within a limit on edges, to leave room for the triangles on them.
const ROOM: f64 = 0.85;

/// Shares of the domain that differ by less are one, but for rounding.
const LEVEL: f64 = 1e-9;

/// The shares of a chord at which it is measured.
const QUARTERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub(super) struct Chord<'a> {
    pub sampler: &'a Sampler<'a>,
    pub ends: [&'a Sample; 2],
}

/// How the edge itself runs along a chord.
#[derive(Clone, Copy)]
struct Run {
    length: f64,
    /// The farthest that it is from the chord.
    sag: f64,
    /// In radians.
    turn: f64,
}

/// A face at a place on a chord.
#[derive(Clone, Copy)]
struct Spot {
    place: DVec2,
    position: DVec3,
    /// Zero where the surface is degenerate.
    normal: DVec3,
}

impl Chord<'_> {
    /// About how many chords should take its place. Up to 1, it will do.
    pub fn need(&self) -> f64 {
        let (run, uses) = (self.run(), self.sampler.uses().enumerate());
        uses.map(|(rank, coedge)| self.need_of_use(rank, coedge, run)).fold(0.0, f64::max)
    }

    fn run(&self) -> Run {
        let ([start, end], trail) = (self.ends, &self.sampler.edge.trail);
        let length = start.position.distance(end.position);
        if trail.course.is_line() {
            return Run { length, sag: 0.0, turn: 0.0 };
        }
        let [a, b, c] =
            [1, 2, 3].map(|rank| trail.position(start.t + QUARTERS[rank] * (end.t - start.t)));
        // The trail's own points see what lies between the quarters.
        let known = trail.points_between(start.t, end.t).iter().map(|point| point.position);
        let to_chord = |point: DVec3| to_segment(point, start.position, end.position);
        let sag = [a, b, c].into_iter().chain(known).map(to_chord).fold(0.0, f64::max);

        let steps = [a - start.position, b - a, c - b, end.position - c];
        let turns = steps
            .windows(2)
            .map(|pair| pair[0].cross(pair[1]).length().atan2(pair[0].dot(pair[1])));
        // The middles of the first and the last quarter are ¾ of the chord apart.
        Run { length, sag, turn: turns.sum::<f64>() * 4.0 / 3.0 }
    }

    fn need_of_use(&self, rank: usize, coedge: &Coedge, Run { length, sag, turn }: Run) -> f64 {
        /// A curved rim counts as having a cusp once its chords are this many times shorter than it.
        const MOST_CHORDS: f64 = 200.0;
        /// A wiggle that is below this share of the tolerance is noise, whatever its angle.
        const UNSEEN: f64 = 1e-5;
        /// The share of a period that a chord may cross, so that three go around a closed surface.
        const WIDEST: f64 = 0.34;

        let (setting, edge) = (self.sampler.setting, self.sampler.edge);
        let [from, to] = self.ends.map(|sample| sample.feet[rank]);
        let goal =
            setting.goals[coedge.face].less_gap(edge.gap.max(from.distance).max(to.distance));
        let patch = &setting.model.faces[coedge.face].patch;
        let is_rim = (patch.has_edges() || !coedge.stretch.is_line())
            && length.max(sag) > edge.trail.length / MOST_CHORDS;
        // Distances go with the square of the length.
        let by_distance =
            |distance: f64| (distance / (CHORD_SHARE * goal.tolerance.distance)).sqrt();
        let by_turn =
            if sag > UNSEEN * goal.tolerance.distance { turn / goal.most_turn() } else { 0.0 };
        let of_edge = by_distance(sag).max(length / (ROOM * goal.longest_edge));
        if setting.planes[coedge.face].is_some() {
            return of_edge.max(if is_rim { by_turn } else { 0.0 });
        }

        let (pane, chart) = (&patch.pane, &setting.charts[coedge.face]);
        let t = |share: f64| if share < 1.0 { from.t + share * (to.t - from.t) } else { to.t };
        let spots = QUARTERS.map(|share| self.spot(coedge, coedge.stretch.station(t(share)).at));
        let [start, .., end] = spots;
        let ranks =
            [start, end].map(|spot| chart.rank(pane.locate(spot.place), pane.tile(spot.place)));
        let minds_angles =
            is_rim || goal.resolves_angles((ranks[1] - ranks[0]).abs().max_element());
        let regular =
            spots.windows(2).filter(|pair| pair.iter().all(|spot| spot.normal != DVec3::ZERO));
        let normals_turn: f64 = regular.map(|pair| pair[0].normal.distance(pair[1].normal)).sum();
        let periods =
            DVec2::select(pane.domain.wraps.into(), (end.place - start.place).abs(), DVec2::ZERO);
        let needs = [
            of_edge,
            by_distance(self.distance(
                coedge,
                &spots,
                sag,
                if minds_angles { goal } else { goal.without_wall() },
            )),
            // A straight edge on a twisted surface gets samples too, or its triangles would be slivers.
            by_distance(normals_turn * length / 8.0),
            if minds_angles { by_turn.max(normals_turn / (ROOM * goal.angle())) } else { 0.0 },
            periods.max_element() / WIDEST,
            (parts(pane, &ranks) - 1) as f64 / (ROOM * ROOM * MOST_PARTS as f64),
        ];
        needs.into_iter().fold(0.0, f64::max)
    }

    fn spot(&self, coedge: &Coedge, place: DVec2) -> Spot {
        /// The sine of the angle, or the ratio of the lengths, at which two tangents span only noise.
        const DEGENERATE: f64 = 1e-9;

        let (pane, chart) =
            (self.sampler.setting.model.pane_of(coedge), &self.sampler.setting.charts[coedge.face]);
        let place = place.max(pane.bounds[0]).min(pane.bounds[1]);
        let [position, du, dv] = pane.frame(place);
        let across = du.cross(dv);
        let is_regular = !chart.is_pole(place)
            && across.length() > DEGENERATE * (du.length_squared() + dv.length_squared());
        Spot { place, position, normal: if is_regular { across.normalize() } else { DVec3::ZERO } }
    }

    /// How far the chord is from the face's own rim, or from the surface below it, and what a wall adds.
    fn distance(&self, coedge: &Coedge, spots: &[Spot; 5], edge_sag: f64, goal: Goal) -> f64 {
        let (chart, [start, second, _, fourth, end]) =
            (&self.sampler.setting.charts[coedge.face], *spots);
        let to_chord = |spot: &Spot| to_segment(spot.position, start.position, end.position);
        let sag = spots[1..4].iter().map(to_chord).fold(edge_sag, f64::max);
        // The tip of a cone gets the normal that it has from this side.
        let normals = [[start, second], [end, fourth]]
            .map(|[own, next]| own.normal.normalize_or(next.normal));
        let [from, to] = [start, end].map(|spot| chart.flatten(spot.place));
        // A line of constant u or v is straight in the chart, so its own spots are those below the chord.
        let is_constant =
            |axis: usize| spots.iter().all(|spot| (spot.place - start.place)[axis].abs() < LEVEL);
        let is_straight = is_constant(0) || is_constant(1);
        let below = |rank: usize| {
            let share = QUARTERS[rank];
            let spot = if is_straight {
                spots[rank]
            } else {
                self.spot(coedge, chart.place(from.lerp(to, share)))
            };
            let is_regular = spot.normal != DVec3::ZERO && !normals.contains(&DVec3::ZERO);
            let thinning = if is_regular {
                1.0 - normals[0].lerp(normals[1], share).dot(spot.normal)
            } else {
                0.0
            };
            to_chord(&spot).max(sag) + goal.thickness / 2.0 * thinning
        };
        (1..4).map(below).fold(0.0, f64::max)
    }
}
