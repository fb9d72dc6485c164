//! The places at which a shape may meet a target: those that its trims or its edges leave.

use glam::{DVec2, DVec3};

use crate::analysis::Probe;
use crate::geometry::brep::Carrier;
use crate::geometry::trim::{Domain, Station, Stretch};
use crate::geometry::{Shape, Surface, to_segment};
use crate::numeric::root;

/// The steps in each span of an edge. [`Surface::contains`] takes as many, so it accepts the places on
/// their chords.
const EDGE_STEPS: usize = 64;

/// What remains of a shape's domain. It holds for any edit of the shape's points or shape parameters,
/// since trims and edges keep their places in the domain.
pub(crate) struct Landing<'a> {
    /// `None` if the whole domain remains.
    cut: Option<Cut<'a>>,
}

struct Cut<'a> {
    is_inside: Box<dyn Fn(DVec2) -> bool + 'a>,
    domain: Domain,
    /// For u and v, 1 if the rims may run on past the surface's seam, and otherwise 0.
    periods: DVec2,
    /// The boundary of what remains, in shares of the domain.
    rims: Vec<Stretch>,
}

/// A place on a rim.
pub(super) struct RimPlace {
    pub at: DVec2,
    /// The rim's direction there, in shares of the domain.
    pub along: DVec2,
}

impl<'a> Landing<'a> {
    pub fn of(shape: &'a Shape) -> Self {
        Self { cut: shape.as_surface().filter(|_| shape.is_cut()).map(Cut::of) }
    }

    pub fn contains(&self, at: DVec2) -> bool {
        self.cut.as_ref().is_none_or(|cut| (cut.is_inside)(at))
    }

    /// The parameters of the remaining point of a shape that is nearest to a target.
    pub fn nearest(&self, shape: &Shape, target: DVec3) -> DVec2 {
        let dips = Probe::new(shape, 64).candidates(target).into_iter();
        let inner =
            dips.map(|start| Probe::slide(shape, start, target)).filter(|&at| self.contains(at));
        let on_rim = self.cut.as_ref().and_then(|cut| {
            cut.nearest_on_rim(target, |shares| shape.frame(cut.parameters(shares))[0])
        });
        let distance = |at: &DVec2| shape.frame(*at)[0].distance(target);
        let places = inner.chain(on_rim.map(|place| place.at));
        places.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }

    /// Finds the place on a rim that is nearest, in the domain, to a place that is cut away.
    pub(super) fn way_out(&self, at: DVec2) -> Option<RimPlace> {
        let cut = self.cut.as_ref().filter(|cut| !(cut.is_inside)(at))?;
        let wanted = cut.domain.shares(at);
        let nearest_copy = |shares: DVec2| shares + cut.periods * (wanted - shares).round();
        cut.nearest_on_rim(wanted.extend(0.0), |shares| nearest_copy(shares).extend(0.0))
    }
}

impl<'a> Cut<'a> {
    fn of(surface: &'a Surface) -> Self {
        let (mut rims, mut periods) = (Vec::new(), DVec2::ZERO);
        if let Some(region) = surface.region() {
            let whole = region.cut(&[vec![0.0, 1.0], vec![0.0, 1.0]]);
            rims.extend(whole.boundaries().flat_map(|(_, boundary)| boundary));
        }
        if let Some(face) = surface.face() {
            let carrier = Carrier::of_edges(surface);
            periods = carrier.periods();
            let layout = face.layout(&carrier, EDGE_STEPS);
            let sides = layout.iter().flat_map(|layout| layout.segments());
            rims.extend(sides.map(|[start, end]| Stretch::line(start, end)));
        }
        rims.iter_mut().for_each(divide_long_steps);
        let (is_inside, domain) = (Box::new(surface.inside_test()), Domain::open(surface));
        Self { is_inside, domain, periods, rims }
    }

    fn parameters(&self, shares: DVec2) -> DVec2 {
        let in_domain = shares - self.periods * shares.floor();
        self.domain.parameters(in_domain).clamp(self.domain.start, self.domain.end)
    }

    /// The place on a rim whose `image` is nearest to a target.
    fn nearest_on_rim(&self, target: DVec3, image: impl Fn(DVec2) -> DVec3) -> Option<RimPlace> {
        /// The steps with the nearest chords are searched. Those beside the best may bulge past it.
        const SEARCHED: usize = 3;

        let steps =
            self.rims.iter().flat_map(|rim| rim.steps().map(move |ends| Step { rim, ends }));
        let from_chord =
            |step: Step<'_>| to_segment(target, image(step.ends[0].at), image(step.ends[1].at));
        let mut steps: Vec<_> = steps.map(|step| (from_chord(step), step)).collect();
        steps.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let found =
            steps.iter().take(SEARCHED).map(|(_, step)| (step.rim, step.foot(target, &image)));
        let distance = |station: &Station| image(station.at).distance(target);
        let (rim, foot) = found.min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)))?;
        let along = rim.place_and_slope(foot.t)[1].normalize_or_zero();
        Some(RimPlace { at: self.parameters(foot.at), along })
    }
}

/// The part of a rim between two of its stations.
#[derive(Clone, Copy)]
struct Step<'a> {
    rim: &'a Stretch,
    ends: [Station; 2],
}

impl Step<'_> {
    /// The station whose `image` is nearest to a target.
    fn foot(self, target: DVec3, image: impl Fn(DVec2) -> DVec3) -> Station {
        /// The share of the step over which its direction is measured.
        const NUDGE: f64 = 1e-4;

        let point = |share: f64| image(self.rim.between(self.ends, share.clamp(0.0, 1.0)).at);
        let pull =
            |share: f64| (target - point(share)).dot(point(share + NUDGE) - point(share - NUDGE));
        match [pull(0.0), pull(1.0)] {
            [first, _] if first <= 0.0 => self.ends[0],
            [_, last] if last >= 0.0 => self.ends[1],
            [first, last] => self.rim.between(self.ends, root([(0.0, first), (1.0, last)], pull)),
        }
    }
}

/// Adds stations, so that the chord of each step stays near to the rim on a curved surface too.
fn divide_long_steps(rim: &mut Stretch) {
    /// As fine as the grid on which inner places are looked for.
    const LONGEST: f64 = 1.0 / 64.0;

    let divided = |ends: [Station; 2]| {
        let parts = (ends[0].at.distance(ends[1].at) / LONGEST).ceil().max(1.0) as usize;
        let rim = &*rim;
        (0..parts).map(move |part| rim.between(ends, part as f64 / parts as f64))
    };
    rim.stations = rim.steps().flat_map(divided).chain([rim.ends()[1]]).collect();
}
