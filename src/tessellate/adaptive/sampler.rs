//! Where an edge is sampled.

use glam::DVec3;

use super::Setting;
use super::chord::Chord;
use crate::geometry::{PathFoot, PathPoint};
use crate::model::{Coedge, Course, Edge};

/// A place on an edge.
#[derive(Clone)]
pub(super) struct Sample {
    pub t: f64,
    pub position: DVec3,
    /// The nearest point to this sample on each coedge that uses the edge.
    pub feet: Vec<PathFoot>,
}

pub(super) struct Sampler<'a> {
    pub setting: &'a Setting<'a>,
    pub edge: &'a Edge<'a>,
}

/// Samples of a part of an edge, and about how many chords each step from one to the next needs.
struct Survey {
    samples: Vec<Sample>,
    needs: Vec<f64>,
}

impl Sampler<'_> {
    /// An edge is sampled at its corners. A surface's border that has several chords to a span is also
    /// sampled at its knots. A circle has its extremes there, so a round part measures its full width.
    pub fn samples(&self) -> Vec<Sample> {
        const CHORDS_IN_A_SPAN: f64 = 3.0;

        let trail = &self.edge.trail;
        let mut surveys = self.surveys(self.corners());
        if let Course::OnFace(_) = trail.course {
            let chords: f64 = surveys.iter().flat_map(|survey| &survey.needs).sum();
            let breaks = if chords > 2.0 * CHORDS_IN_A_SPAN {
                trail.course.breaks(trail.range())
            } else {
                Vec::new()
            };
            if breaks.len() > 2 && chords >= (breaks.len() - 1) as f64 * CHORDS_IN_A_SPAN {
                surveys = self.surveys(breaks[1..breaks.len() - 1].iter().copied());
            }
        }
        let mut samples = Vec::new();
        for survey in surveys {
            samples.pop();
            samples.extend(self.spread(survey));
        }
        samples
    }

    /// The parameters at which the edge has a corner.
    fn corners(&self) -> impl Iterator<Item = f64> {
        /// The cosine of 35°. A trail that is smooth turns by far less at each of its points.
        const CORNER: f64 = 0.82;
        /// A step that is shorter than this share of the edge has no direction worth following.
        const SHORTEST: f64 = 1e-5;

        let is_corner = |near: &&[PathPoint]| {
            let steps = [near[1].position - near[0].position, near[2].position - near[1].position];
            let [before, after] = steps.map(DVec3::length);
            before.min(after) > SHORTEST * self.edge.trail.length
                && steps[0].dot(steps[1]) < CORNER * before * after
        };
        self.edge.trail.points.windows(3).filter(is_corner).map(|near| near[1].t)
    }

    /// One for each part between the ends of the edge and some inner parameters, which are in its order.
    fn surveys(&self, stops: impl Iterator<Item = f64>) -> Vec<Survey> {
        /// Within a step that needs this many chords, the edge has about an even pace and bend.
        const EVEN: f64 = 2.0;

        let (mut start, last, mut surveys) = (self.end(0), self.end(1), Vec::new());
        for t in stops {
            let end = self.between([&start, &last], (t - start.t) / (last.t - start.t));
            surveys.push(self.halve(&[std::mem::replace(&mut start, end.clone()), end], EVEN));
        }
        surveys.push(self.halve(&[start, last], EVEN));
        surveys
    }

    /// Spreads chords evenly by their need, since halves alone would leave each with as little as a
    /// quarter of its tolerance.
    fn spread(&self, Survey { samples, needs }: Survey) -> Vec<Sample> {
        /// Keeps most of the spread chords from being just too long.
        const SPARE: f64 = 1.04;

        let total: f64 = needs.iter().sum();
        let count = (SPARE * total).ceil().max(1.0) as usize;
        let is_fine = needs.iter().all(|&need| need <= 1.0);
        if is_fine && count >= needs.len() {
            return samples;
        }
        let (step, mut spread) = (total / count as f64, vec![samples[0].clone()]);
        let mut due = step;
        for (ends, need) in samples.windows(2).zip(needs) {
            while due < need && spread.len() < count {
                spread.push(self.between([&ends[0], &ends[1]], due / need));
                due += step;
            }
            due -= need;
        }
        spread.push(samples[samples.len() - 1].clone());
        let spread = self.halve(&spread, 1.0).samples;
        if is_fine && spread.len() >= samples.len() { samples } else { spread }
    }

    /// Halves chords until none needs to be more than `most` chords. If that takes more chords than the
    /// goal allows, all of them are left longer alike.
    fn halve(&self, samples: &[Sample], most: f64) -> Survey {
        /// The least and the greatest factor by which the next try allows longer chords.
        const COARSER: [f64; 2] = [4.0, 256.0];

        let budget = samples.len() + self.budget([&samples[0], &samples[samples.len() - 1]]);
        let mut slack = 1.0;
        loop {
            match self.halve_within(samples.to_vec(), most, slack, budget) {
                Ok(survey) => return survey,
                Err(covered) => slack *= covered.recip().clamp(COARSER[0], COARSER[1]),
            }
        }
    }

    /// The most chords between two samples: their share of what the goal allows, and more on a winding edge.
    fn budget(&self, [start, end]: [&Sample; 2]) -> usize {
        /// A trail's points are a small turn apart, so this many chords make each step smooth.
        const FOR_EACH_POINT: usize = 4;
        /// A part that is short in the edge's parameter may be long in space.
        const LEAST_SHARE: f64 = 0.01;

        let (trail, goals) = (&self.edge.trail, &self.setting.goals);
        let allowed = self.uses().map(|coedge| goals[coedge.face].most_chords).max().unwrap_or(0);
        let [first, last] = trail.range();
        let share = ((end.t - start.t) / (last - first)).abs().clamp(LEAST_SHARE, 1.0);
        (share * allowed as f64) as usize
            + FOR_EACH_POINT * (trail.points_between(start.t, end.t).len() + 1)
    }

    /// Divides every need by `slack`, and gives up at more than `budget` chords with the share that they cover.
    fn halve_within(
        &self,
        mut open: Vec<Sample>,
        most: f64,
        slack: f64,
        budget: usize,
    ) -> Result<Survey, f64> {
        /// Nothing is gained below this share of an edge, as at a point that runs off to infinity.
        const SHORTEST: f64 = 1e-6;

        open.reverse();
        let whole = (open[0].t - open[open.len() - 1].t).abs();
        let (mut samples, mut needs) = (Vec::from_iter(open.pop()), Vec::new());
        while let (Some(start), Some(end)) = (samples.last(), open.last()) {
            let need = Chord { sampler: self, ends: [start, end] }.need() / slack;
            let may_halve = (end.t - start.t).abs() > SHORTEST * whole;
            if need > most && may_halve {
                open.push(self.between([start, end], 0.5));
            } else {
                samples.extend(open.pop());
                needs.push(if may_halve { need } else { need.min(1.0) });
            }
            if needs.len() > budget {
                return Err((samples[samples.len() - 1].t - samples[0].t).abs() / whole);
            }
        }
        Ok(Survey { samples, needs })
    }

    pub fn uses(&self) -> impl Iterator<Item = &Coedge> + Clone {
        self.edge.uses.iter().map(|&coedge| &self.setting.model.coedges[coedge])
    }

    fn end(&self, end: usize) -> Sample {
        let (model, PathPoint { t, position }) = (self.setting.model, self.edge.trail.ends()[end]);
        let foot = |coedge: &Coedge| {
            let t = model.range_along_edge(coedge)[end];
            let own = model.pane_of(coedge).position(coedge.stretch.station(t).at);
            PathFoot { t, distance: own.distance(position) }
        };
        Sample { t, position, feet: self.uses().map(foot).collect() }
    }

    /// The edge gives the position, and each coedge finds its place beside it.
    pub fn between(&self, [start, end]: [&Sample; 2], share: f64) -> Sample {
        let t = start.t + share * (end.t - start.t);
        let position = self.edge.trail.position(t);
        let foot = |(rank, coedge): (usize, &Coedge)| {
            let range @ [from, to] = [start, end].map(|sample| sample.feet[rank].t);
            let foot = self.setting.model.beside(coedge, range, share, position);
            // Two samples must not share a place, even where the face does not follow its edge.
            let is_inner = (foot.t - from) * (to - foot.t) > 0.0;
            if is_inner { foot } else { PathFoot { t: from + share * (to - from), ..foot } }
        };
        Sample { t, position, feet: self.uses().enumerate().map(foot).collect() }
    }
}
