//! The loops of a face as curves in its domain. They are found once, when the face is made.

use glam::DVec2;

use super::course::{Guide, course};
use super::layout::neighbours;
use super::{Carrier, Coedge, Face, Layout, Mark, PointId};
use crate::geometry::trim::{Station, Stretch};
use crate::geometry::{Along, Bounds, Side};

/// Its places are shares of the domain, so it holds for any edit or placement of the surface.
#[derive(Debug)]
pub(crate) struct Boundary {
    /// Loop after loop, each in its order. The outline comes first.
    pub sides: Vec<Side>,
    /// For each loop, the index of the side after its last.
    loop_ends: Vec<usize>,
    /// For u and v, whether the sides may run on into other copies of the domain.
    pub wraps: [bool; 2],
    /// The least and the greatest place.
    pub bounds: [DVec2; 2],
    /// Whether the boundary reaches a pole, indexed by the axis and then by its start or end.
    pub poles: [[bool; 2]; 2],
    /// Whether the face is a closed surface with holes, so that its outline is all seam.
    pub is_only_holes: bool,
}

impl Boundary {
    /// The layout has decided how the loops lie. This follows the edges between its marks.
    pub fn new(carrier: &Carrier<'_>, face: &Face, layout: &Layout) -> Self {
        /// A sliver may have no width at all, and a pane needs some.
        const LEAST_WIDTH: f64 = 1e-12;

        let coedges: Vec<_> = face.coedges().collect();
        let size = Bounds::around(layout.marks().map(|mark| mark.position)).diagonal();
        let mut loops: Vec<_> =
            layout.rings().map(|marks| sides_of(carrier, &coedges, marks, size)).collect();
        // The chords of a narrow crescent may run around it the other way than its edges do.
        let origin = loops[0][0].stretch.start();
        if loops[0].iter().map(|side| side.stretch.swept_area(origin)).sum::<f64>() < 0.0 {
            loops.iter_mut().for_each(|sides| reverse(sides));
        }
        let add = |end: &mut usize, sides: &Vec<Side>| {
            *end += sides.len();
            Some(*end)
        };
        let loop_ends = loops.iter().scan(0, add).collect();
        let sides: Vec<_> = loops.into_iter().flatten().collect();

        let places = sides.iter().flat_map(|side| &side.stretch.stations);
        let [low, high] = places.fold([DVec2::MAX, DVec2::MIN], |[low, high], station| {
            [low.min(station.at), high.max(station.at)]
        });
        let [low, high] = [low, high].map(|corner| carrier.confined(corner));
        let mut poles = [[false; 2]; 2];
        for pole in layout.marks().filter_map(|mark| mark.pole) {
            poles[pole.axis][pole.end as usize] = true;
        }
        let (bounds, is_only_holes) = ([low, high.max(low + LEAST_WIDTH)], layout.is_only_holes);
        Self { sides, loop_ends, wraps: carrier.wraps, bounds, poles, is_only_holes }
    }

    pub fn loops(&self) -> impl Iterator<Item = &[Side]> {
        let starts = [0].into_iter().chain(self.loop_ends.iter().copied());
        starts.zip(&self.loop_ends).map(|(start, &end)| &self.sides[start..end])
    }

    /// Whether it runs once along the border of the domain, and nowhere else.
    pub fn is_border(&self) -> bool {
        /// Where a surface all but stands still, its feet are uncertain by this share of the domain.
        const SLACK: f64 = 1e-3;

        let stretches = self.sides.iter().map(|side| &side.stretch);
        let area: f64 = stretches.clone().map(|stretch| stretch.swept_area(DVec2::ZERO)).sum();
        let is_on_border = |[from, to]: [Station; 2]| {
            let line = from.at.round();
            (from.at - line).abs().max((to.at - line).abs()).min_element() < SLACK
        };
        (area - 1.0).abs() < SLACK && stretches.flat_map(Stretch::steps).all(is_on_border)
    }

    /// Whether any copy of a place is inside the face, or all but.
    pub fn covers(&self, place: DVec2) -> bool {
        /// How far beside a place the face is looked for, so that its rim counts.
        const BESIDE: f64 = 4e-9;

        let ([low, high], periods) = (self.bounds, DVec2::from(self.wraps.map(f64::from)));
        let encloses = |place: DVec2| {
            place.cmpge(low).all()
                && place.cmple(high).all()
                && self.sides.iter().map(|side| side.stretch.winding(place)).sum::<i32>() > 0
        };
        let nearest = place + periods * (low.midpoint(high) - place).round();
        let steps = [DVec2::ONE, DVec2::ONE.perp(), DVec2::NEG_ONE, -DVec2::ONE.perp()];
        neighbours(periods)
            .any(|shift| steps.iter().any(|step| encloses(nearest + shift + BESIDE * step)))
    }
}

/// One side for each run of marks along an edge, and for each step that is on no edge.
fn sides_of(carrier: &Carrier<'_>, coedges: &[&Coedge], marks: &[Mark], size: f64) -> Vec<Side> {
    let goes_on = |mark: &Mark, next: &Mark| {
        let steps = mark.step.zip(next.step);
        steps.is_some_and(|(step, next)| {
            step.coedge == next.coedge && step.range[1] == next.range[0]
        })
    };
    let mut marks = marks.to_vec();
    let last_of_run =
        (0..marks.len()).rfind(|&index| !goes_on(&marks[index], &marks[(index + 1) % marks.len()]));
    let first = last_of_run.map_or(0, |index| (index + 1) % marks.len());
    marks.rotate_left(first);

    let runs: Vec<_> = marks.chunk_by(goes_on).collect();
    let side = |(index, run): (usize, &&[Mark])| {
        let (start, end) = (run[0], runs[(index + 1) % runs.len()][0]);
        let corners = [start, end].map(|mark| match mark.id {
            PointId::Given(number) => 2 * number,
            PointId::Added(number) => 2 * number + 1,
        });
        let Some(last_step) = run[run.len() - 1].step else {
            let is_pole = start.pole.is_some() && start.id == end.id;
            let along = if is_pole { Along::Pole } else { Along::Seam };
            return Side { stretch: Stretch::line(start.place, end.place), corners, along };
        };
        let guide = |&mark: &Mark| Some(Guide { t: mark.step?.range[0], mark });
        let last = Guide { t: last_step.range[1], mark: end };
        let guides: Vec<_> = run.iter().filter_map(guide).chain([last]).collect();
        let stretch = course(carrier, &coedges[last_step.coedge].edge.curve, &guides, size);
        Side { stretch, corners, along: Along::Edge(last_step.coedge) }
    };
    let mut sides: Vec<_> = runs.iter().enumerate().map(side).collect();

    // Two sides meet at the foot of their vertex. At a pole, the one on an edge knows the longitude.
    for (next, run) in runs.iter().enumerate() {
        let before = (next + runs.len() - 1) % runs.len();
        let junction = match (run[0].pole, sides[before].along) {
            (None, _) => run[0].place,
            (Some(_), Along::Edge(_)) => sides[before].stretch.end(),
            (Some(_), _) => sides[next].stretch.start(),
        };
        sides[before].stretch.stations.last_mut().into_iter().for_each(|end| end.at = junction);
        sides[next].stretch.stations[0].at = junction;
    }
    sides
}

fn reverse(sides: &mut [Side]) {
    sides.reverse();
    for side in sides {
        side.stretch.reverse();
        side.corners.reverse();
    }
}
