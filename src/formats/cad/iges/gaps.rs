//! Closing the gaps in a loop, where its writer has left out a side.
//!
//! What is left out is nearly always a stretch of the surface's border, so a gap between two points
//! of the border follows that. Any other gap is closed by a straight line in the domain. Either way
//! the new edge lies on the surface, as a chord would not.

use glam::{DVec2, DVec3};

use crate::formats::cad::patch::ranges_of;
use crate::formats::cad::surface::CadSurface;
use crate::formats::cad::{Budget, Result};
use crate::geometry::Surface;
use crate::geometry::brep::{Carrier, Spline};

/// Places that are within this share of the domain from its border are on that.
const ON_BORDER: f64 = 1e-3;
/// The corners of the domain, counter-clockwise. A place on the border has a rank from 0 to 4 among them.
const CORNERS: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// The pieces of a loop with a new edge in each gap that is wider than `widest`. Without a `net` to
/// follow, the new edges are straight.
pub(super) fn closed(
    pieces: Vec<Spline>,
    widest: f64,
    net: impl FnOnce() -> Option<Surface>,
    budget: &Budget,
) -> Result<Vec<Spline>> {
    let gap_after = |rank: usize| {
        let [end, next] = [pieces[rank].ends()[1], pieces[(rank + 1) % pieces.len()].ends()[0]];
        (end.distance(next) > widest).then_some([end, next])
    };
    let gaps: Vec<_> = (0..pieces.len()).map(gap_after).collect();
    if gaps.iter().all(Option::is_none) {
        return Ok(pieces);
    }
    let net = net();
    let course = net.as_ref().map(|net| Course::of(net, &pieces));
    let mut closed = Vec::new();
    for (rank, (piece, gap)) in pieces.into_iter().zip(gaps).enumerate() {
        closed.push(piece);
        match (gap, &course) {
            (None, _) => {}
            (Some([end, next]), None) => closed.push(Spline::line(end, next)),
            (Some(_), Some(course)) => closed.extend(course.bridge_after(rank, budget)?),
        }
    }
    Ok(closed)
}

/// Where a loop runs on a surface.
struct Course<'a> {
    net: &'a Surface,
    wraps: [bool; 2],
    /// For each piece, its samples as shares of the domain. They go on beyond a seam.
    places: Vec<Vec<DVec2>>,
    /// For each piece, the place that a gap after it leads to: a copy of the next piece's start.
    next_starts: Vec<DVec2>,
}

impl<'a> Course<'a> {
    fn of(net: &'a Surface, pieces: &[Spline]) -> Self {
        /// A loop that misses a whole turn by less than this share of it goes around the surface.
        const NEARLY_AROUND: f64 = 0.1;

        let (carrier, mut before) = (Carrier::new(net), None);
        let mut follow = |point: DVec3| {
            let foot = carrier.project(point, before);
            before = Some(foot);
            foot.place
        };
        let places: Vec<Vec<_>> = pieces
            .iter()
            .map(|piece| piece.polyline(2).into_iter().map(&mut follow).collect())
            .collect();
        let mut next_starts: Vec<_> = places.iter().map(|samples| samples[0]).collect();
        next_starts.rotate_left(1);

        // Each gap has been crossed the shorter way. If the loop then fails to close in the domain,
        // its widest gap goes the other way around.
        let apart =
            |rank: usize, starts: &[DVec2]| starts[rank] - places[rank][places[rank].len() - 1];
        let last = places.len() - 1;
        let periods = DVec2::from(carrier.wraps.map(f64::from));
        let turns = periods * apart(last, &next_starts).round();
        next_starts[last] -= turns;
        let width =
            |rank: usize| (apart(rank, &next_starts) * turns.abs().min(DVec2::ONE)).length();
        let widest = (0..=last).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(last);
        if width(widest) > NEARLY_AROUND {
            next_starts[widest] += turns;
        }
        Self { net, wraps: carrier.wraps, places, next_starts }
    }

    /// The edges from the end of a piece to the start of the next.
    fn bridge_after(&self, rank: usize, budget: &Budget) -> Result<Vec<Spline>> {
        let (from, to) = (self.places[rank][self.places[rank].len() - 1], self.next_starts[rank]);
        let corners = self.corners_between(from, to).unwrap_or_default();
        let [[u0, u1], [v0, v1]] = ranges_of(self.net);
        let parameters =
            |place: DVec2| DVec3::new(u0 + place.x * (u1 - u0), v0 + place.y * (v1 - v0), 0.0);
        let path: Vec<_> = [from].into_iter().chain(corners).chain([to]).map(parameters).collect();
        let lines: Vec<_> = path.windows(2).map(|ends| Spline::line(ends[0], ends[1])).collect();
        let surface = CadSurface::Spline(self.net.clone().into());
        surface.chart().map_or(Ok(Vec::new()), |chart| chart.mapped(&lines, budget))
    }

    /// The corners on the way along the border between two places, if both are on it.
    ///
    /// Of the two ways, it takes the one that the rest of the loop does not. If the loop takes neither,
    /// places on one side are joined directly, and others counter-clockwise.
    fn corners_between(&self, from: DVec2, to: DVec2) -> Option<Vec<DVec2>> {
        if self.wraps != [false; 2] {
            return None;
        }
        let start = rank_on_border(from)?;
        let ahead = |rank: f64| (rank - start).rem_euclid(4.0);
        let end = ahead(rank_on_border(to)?);
        let taken = self.places.iter().flatten().filter_map(|&place| rank_on_border(place));
        let is_within = |rank: f64, [low, high]: [f64; 2]| {
            low + 2.0 * ON_BORDER < rank && rank < high - 2.0 * ON_BORDER
        };
        let ways = [[0.0, end], [end, 4.0]];
        let [forward, backward] =
            ways.map(|way| taken.clone().filter(|&rank| is_within(ahead(rank), way)).count());
        let [forward_corners, mut backward_corners] = ways.map(|way| {
            let ranks = (1..=4).map(|step| start.floor() + f64::from(step));
            let passed = ranks.filter(|&rank| is_within(rank - start, way));
            passed.map(|rank| CORNERS[rank as usize % 4]).collect::<Vec<_>>()
        });
        backward_corners.reverse();
        let goes_back = backward < forward || (backward == forward && backward_corners.is_empty());
        Some(if goes_back { backward_corners } else { forward_corners })
    }
}

/// How far a place is along the border, counter-clockwise from the first corner. Each side counts 1.
fn rank_on_border(place: DVec2) -> Option<f64> {
    (0..4).find_map(|side| {
        let (corner, next) = (CORNERS[side], CORNERS[(side + 1) % 4]);
        let is_on_side = (next - corner).perp_dot(place - corner).abs() <= ON_BORDER;
        is_on_side.then(|| side as f64 + (next - corner).dot(place - corner))
    })
}
