//! The curve of an edge: in space, and in the parameters of each face that it bounds.
//!
//! CAD programs want all of them to be at the same point at the same parameter. The first face
//! sets that pace.

use std::cell::LazyCell;

use glam::DVec3;

use crate::geometry::trim::{Domain, Stretch};
use crate::geometry::{Curve, Pane};
use crate::model::{Model, Trail};
use crate::modelling::{approximate, reversed};

pub(super) struct EdgeCurves {
    pub in_space: Curve,
    /// For each use of the edge.
    pub on_faces: Vec<Curve>,
    /// How far the curve in space is from the first face. It is zero along a side of the domain.
    pub error: f64,
}

impl EdgeCurves {
    /// `uses` are coedges of one edge, and the curves run as the first does. `None` if a point is not finite.
    pub fn new(model: &Model<'_>, uses: &[usize]) -> Option<Self> {
        /// The share of the distance within which points are one, that a fitted curve may be off.
        const IN_SPACE: f64 = 0.1;
        /// And the share of the domain.
        const ON_FACE: f64 = 1e-9;

        /// A coedge that follows another's pace is found by a search, which leaves it this much less smooth.
        const FOLLOWING: f64 = 1000.0;
        /// Breaks that are nearer than this share of the edge are one.
        const APART: f64 = 1e-6;

        let first = &model.coedges[uses[0]];
        let (pane, stretch) = (model.pane_of(first), &first.stretch);
        let position = |along: f64| pane.position(stretch.at_distance(along));
        let mut breaks = stretch.break_distances(&pane.knot_lines());
        let length = breaks[breaks.len() - 1];
        let (in_space, error) = match along_side(stretch, pane, length) {
            Some(exact) => (exact, 0.0),
            None => approximate(&breaks, position, IN_SPACE * pane.closeness)?,
        };

        let trail = Trail::on_face(*pane, stretch.clone());
        for other in uses[1..].iter().map(|&coedge| &model.coedges[coedge]) {
            let its_pane = model.pane_of(other);
            let its_breaks = other.stretch.breaks(&its_pane.knot_lines());
            for &t in &its_breaks[1..its_breaks.len() - 1] {
                let foot = trail.nearest(its_pane.position(other.stretch.station(t).at));
                let along = (foot.t - stretch.ends()[0].t).abs();
                let index =
                    breaks.partition_point(|&known| known < along).clamp(1, breaks.len() - 1);
                if (along - breaks[index - 1]).min(breaks[index] - along) > APART * length {
                    breaks.insert(index, along);
                }
            }
        }
        let on_face = |&index: &usize| {
            let coedge = &model.coedges[index];
            let (own, is_first) = (model.pane_of(coedge), index == uses[0]);
            let trail = LazyCell::new(|| Trail::on_face(*own, coedge.stretch.clone()));
            let [start, end] = coedge.stretch.ends().map(|station| station.t);
            let [start, end] =
                if coedge.is_reversed == first.is_reversed { [start, end] } else { [end, start] };
            let parameters = |along: f64| {
                let t = if along < length { start + along / length * (end - start) } else { end };
                let even = coedge.stretch.station(t).at;
                let is_there = || own.position(even).distance(position(along)) <= own.closeness;
                let is_even = is_first || along == 0.0 || along == length || is_there();
                let place = if is_even {
                    even
                } else {
                    coedge.stretch.station(trail.nearest(position(along)).t).at
                };
                own.domain.parameters(place).extend(0.0)
            };
            let share = if is_first { ON_FACE } else { FOLLOWING * ON_FACE };
            approximate(&breaks, parameters, share * own.domain.size().min_element())
                .map(|(curve, _)| curve)
        };
        Some(Self { in_space, on_faces: uses.iter().map(on_face).collect::<Option<_>>()?, error })
    }
}

/// If a coedge lies along a side of a clamped surface, its exact curve, with parameters from 0 to
/// `length`.
fn along_side(stretch: &Stretch, pane: &Pane<'_>, length: f64) -> Option<Curve> {
    let (surface, net) = (pane.surface, pane.surface.net());
    let has_whole_domain = pane.domain.size() == Domain::open(surface).size();
    let (start, end) = (stretch.start(), stretch.end());
    let is_side = |&across: &usize| {
        has_whole_domain
            && stretch.is_line()
            && start[across] == end[across]
            && start[across].fract() == 0.0
    };
    let across = (0..2).find(is_side)?;
    let (axis, line) =
        ([surface.v(), surface.u()][across], start[across] as usize * (net.size()[across] - 1));
    let indices = (0..axis.point_count())
        .map(|it| if across == 0 { net.index(line, it) } else { net.index(it, line) });
    let points: Vec<DVec3> = indices.clone().map(|it| net.points()[it]).collect();

    // Its knots are moved so that the coedge is from 0 to `length`.
    let ([from, to], [first, last]) = ([start, end].map(|it| it[1 - across]), axis.domain());
    let moved =
        |knot: &f64| ((knot - first) / (last - first) - from.min(to)) / (to - from).abs() * length;
    let mut side = Curve::new(
        points,
        axis.spec().clone().with_knots(axis.knots().iter().map(moved).collect::<Vec<_>>()),
    )
    .ok()?;
    if let Some(weights) = net.weights() {
        side = side.with_weights(indices.map(|it| weights[it]).collect::<Vec<_>>()).ok()?;
    }
    let part = crate::Shape::from(side).within_ranges(&[[0.0, length]])?;
    if from < to { part.as_curve().cloned() } else { reversed(part.as_curve()?) }
}
