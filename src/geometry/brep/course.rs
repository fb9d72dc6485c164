//! The course of an edge in the domain of a face: the curve that the edge's feet trace there.
//!
//! On a flat parallelogram that is the edge's own curve, mapped exactly. On any other surface it is made
//! of quintic pieces through the feet of the edge, which are halved until they are near enough *across*
//! the edge. Along the edge they may lag a little, since that moves no boundary. So a circle around a
//! cylinder is exact at once, although the two have different paces.

use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2, DVec3, Vec4Swizzles};

use super::{Carrier, Knots, Mark, Spline};
use crate::geometry::Foot;
use crate::geometry::trim::{Station, Stretch};

const DEGREE: usize = 5;

/// Where a piece passes through the feet: the extremes of Chebyshev's polynomial, which keep it tame.
const NODES: [f64; DEGREE + 1] =
    [0.0, 0.095_491_502_8, 0.345_491_502_8, 0.654_508_497_2, 0.904_508_497_2, 1.0];

/// Where a piece through those nodes is farthest from a smooth curve.
const TESTS: [f64; 3] = [0.5, 0.21, 0.79];

/// How far a course may be beside the true one, as a share of the size of its face.
pub(crate) const COURSE_ACCURACY: f64 = 1e-7;

/// A mark of a face's layout, with its parameter on the edge.
#[derive(Clone, Copy)]
pub(super) struct Guide {
    pub t: f64,
    pub mark: Mark,
}

/// The course of an edge through some guides, in their order. `face_size` scales the accuracy.
pub(super) fn course(
    carrier: &Carrier<'_>,
    edge: &Spline,
    guides: &[Guide],
    face_size: f64,
) -> Stretch {
    let [first, last] = [guides[0], guides[guides.len() - 1]];
    let mut rising = guides.to_vec();
    rising.sort_by(|a, b| a.t.total_cmp(&b.t));
    let gap = guides.iter().map(|guide| guide.mark.gap).fold(0.0, f64::max);
    let allowed = COURSE_ACCURACY * face_size;
    let mut fit = Fit { carrier, edge, guides: rising, allowed, gap };

    let ends = [first, last].map(|guide| Station { t: guide.t, at: guide.mark.place });
    let is_in_pole = guides.iter().all(|guide| guide.mark.pole.is_some());
    if (is_in_pole && first.mark.pole == last.mark.pole) || fit.is_straight(ends) {
        return Stretch::straight(ends);
    }
    let curve = fit.on_parallelogram().unwrap_or_else(|| fit.through_feet());
    Stretch::of_spline(Arc::new(curve), [first.t, last.t])
}

struct Fit<'a> {
    carrier: &'a Carrier<'a>,
    edge: &'a Spline,
    /// By rising parameter.
    guides: Vec<Guide>,
    /// The distance in space by which the course may be beside the feet.
    allowed: f64,
    /// The farthest that the edge has been seen from the surface.
    gap: f64,
}

/// Some of an edge's parameters, which one piece is to cover.
struct Interval {
    ends: [Station; 2],
    halvings: u32,
}

impl Fit<'_> {
    /// Whether the edge is a line that runs evenly from one place to another.
    fn is_straight(&self, [start, end]: [Station; 2]) -> bool {
        let is_on_edge = |share: f64| {
            let on_edge = self.edge.position(start.t + share * (end.t - start.t));
            let on_surface = self.carrier.position(start.at.lerp(end.at, share));
            on_edge.distance(on_surface) <= self.allowed + self.gap
        };
        self.edge.is_line() && TESTS.into_iter().all(is_on_edge)
    }

    fn on_parallelogram(&self) -> Option<Spline> {
        let is_inside = |Guide { mark, .. }: &Guide| {
            mark.place.min_element() > 0.0 && mark.place.max_element() < 1.0
        };
        if !self.carrier.surface.is_parallelogram() || !self.guides.iter().all(is_inside) {
            return None;
        }
        let [origin, du, dv] = self.carrier.at(DVec2::ZERO);
        let metric = DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
        let to_shares = DAffine2::from_mat2(metric.inverse());
        let mut curve = self.edge.clone();
        for point in &mut curve.points {
            let offset = point.xyz() - origin;
            let shares = to_shares.transform_point2(DVec2::new(du.dot(offset), dv.dot(offset)));
            *point = shares.extend(0.0).extend(point.w);
        }
        Some(curve).filter(|curve| curve.points.iter().all(|point| point.is_finite()))
    }

    fn through_feet(&mut self) -> Spline {
        /// Ends the halving where the feet jump, as they do where an edge leaves its surface.
        const MOST_HALVINGS: u32 = 7;

        let [from, to] = [self.guides[0].t, self.guides[self.guides.len() - 1].t];
        let inner = self.edge.knots.breaks().into_iter().filter(|&t| from < t && t < to);
        let breaks: Vec<_> = [from].into_iter().chain(inner).chain([to]).collect();
        let stations: Vec<_> = breaks.into_iter().map(|t| self.station(t)).collect();
        let whole = |ends: &[Station]| Interval { ends: [ends[0], ends[1]], halvings: 0 };
        let mut open: Vec<_> = stations.windows(2).rev().map(whole).collect();

        let (mut breaks, mut points) = (vec![from], Vec::new());
        while let Some(Interval { ends: ends @ [start, end], halvings }) = open.pop() {
            let (piece, middle) = (self.piece(ends), start.t.midpoint(end.t));
            let may_halve = halvings < MOST_HALVINGS && start.t < middle && middle < end.t;
            if may_halve && !TESTS.into_iter().all(|share| self.is_near(&piece, ends, share)) {
                let (middle, halvings) = (self.station(middle), halvings + 1);
                open.extend(
                    [[middle, end], [start, middle]].map(|ends| Interval { ends, halvings }),
                );
            } else {
                breaks.push(end.t);
                let own = piece.into_iter().skip(usize::from(!points.is_empty()));
                points.extend(own.map(|place| place.extend(0.0).extend(1.0)));
            }
        }
        points.shrink_to_fit();
        Spline { knots: Knots::of_pieces(DEGREE, &breaks), points }
    }

    /// The Bézier points of the piece through the feet of an interval.
    fn piece(&mut self, [start, end]: [Station; 2]) -> [DVec2; DEGREE + 1] {
        let mut places = [start.at; DEGREE + 1];
        places[DEGREE] = end.at;
        for node in 1..DEGREE {
            places[node] = self.station(start.t + NODES[node] * (end.t - start.t)).at;
        }
        // A pole has every longitude, so the piece comes in on the one that it is heading for.
        let last = self.guides[self.guides.len() - 1];
        for (guide, t, [at_end, next, beyond]) in
            [(self.guides[0], start.t, [0, 1, 2]), (last, end.t, [DEGREE, DEGREE - 1, DEGREE - 2])]
        {
            if let Some(pole) = guide.mark.pole.filter(|_| guide.t == t) {
                let ahead = places[next].lerp(places[beyond], -NODES[1] / (NODES[2] - NODES[1]));
                places[at_end][1 - pole.axis] = self.carrier.confined(ahead)[1 - pole.axis];
            }
        }
        bezier_points(places)
    }

    fn is_near(
        &mut self,
        piece: &[DVec2; DEGREE + 1],
        [start, end]: [Station; 2],
        share: f64,
    ) -> bool {
        /// The share of a piece's length by which it may lag.
        const LAG: f64 = 4e-3;
        /// An edge that is off its surface says where it is only to about this share of that distance.
        const OF_GAP: f64 = 0.02;

        let [place, slope] = place_and_slope(*piece, share);
        let Foot { place: wanted, distance, tangents: [du, dv] } =
            self.foot(start.t + share * (end.t - start.t), place);
        let in_space = |step: DVec2| -> DVec3 { step.x * du + step.y * dv };
        let (miss, heading) = (in_space(place - wanted), in_space(slope));
        let across = miss.reject_from_normalized(heading.normalize_or_zero()).length();
        let allowed = self.allowed + OF_GAP * distance;
        across <= allowed && miss.length() <= allowed + LAG * heading.length()
    }

    /// The foot of the edge at a parameter, on the sheet of the surface that the guides are on.
    fn station(&mut self, t: f64) -> Station {
        let after =
            self.guides.partition_point(|guide| guide.t < t).clamp(1, self.guides.len() - 1);
        let [start, end] = [self.guides[after - 1], self.guides[after]];
        if let Some(pole) =
            [start, end].iter().find(|guide| guide.t == t && guide.mark.pole.is_some())
        {
            return Station { t, at: pole.mark.place };
        }
        let guess = start.mark.place.lerp(end.mark.place, (t - start.t) / (end.t - start.t));
        Station { t, at: self.foot(t, guess).place }
    }

    fn foot(&mut self, t: f64, guess: DVec2) -> Foot {
        let near =
            Foot { place: self.carrier.confined(guess), distance: self.gap, ..Foot::default() };
        let foot = self.carrier.project(self.edge.position(t), Some(near));
        self.gap = self.gap.max(foot.distance);
        foot
    }
}

/// Interpolates at the [`NODES`]: Newton's form, multiplied out in Bernstein's basis.
fn bezier_points(places: [DVec2; DEGREE + 1]) -> [DVec2; DEGREE + 1] {
    let mut differences = places;
    for order in 1..=DEGREE {
        for node in (order..=DEGREE).rev() {
            differences[node] =
                (differences[node] - differences[node - 1]) / (NODES[node] - NODES[node - order]);
        }
    }
    let mut points = [differences[DEGREE]; DEGREE + 1];
    for degree in 1..=DEGREE {
        // Multiplies by s − node, whose Bézier points are −node and 1 − node.
        let (node, before) = (NODES[DEGREE - degree], points);
        for index in 0..=degree {
            let share = index as f64 / degree as f64;
            points[index] = differences[DEGREE - degree]
                + share * (1.0 - node) * before[index.saturating_sub(1)]
                - (1.0 - share) * node * before[index];
        }
    }
    (points[0], points[DEGREE]) = (places[0], places[DEGREE]);
    points
}

/// By de Casteljau's algorithm.
fn place_and_slope(mut points: [DVec2; DEGREE + 1], share: f64) -> [DVec2; 2] {
    for count in (2..=DEGREE).rev() {
        for index in 0..count {
            points[index] = points[index].lerp(points[index + 1], share);
        }
    }
    [points[0].lerp(points[1], share), DEGREE as f64 * (points[1] - points[0])]
}
