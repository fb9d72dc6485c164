//! The curve of an edge: in space, and in the parameters of each face that it bounds.
//!
//! CAD programs want all of them to be at the same point at the same parameter. The first face
//! sets that pace.

use glam::DVec3;

use crate::analysis::topology::{Coedge, Topology};
use crate::geometry::{Curve, Surface};
use crate::modelling::{approximate, reversed};

pub(super) struct EdgeCurves {
    pub in_space: Curve,
    /// For each use of the edge.
    pub on_faces: Vec<Curve>,
    /// How far the curve in space is from the first face. It is zero along a side of the domain.
    pub error: f64,
}

impl EdgeCurves {
    /// `uses` are coedges, and whether each runs against the first. `None` if a point is not finite.
    pub fn new(topology: &Topology<'_>, uses: &[(usize, bool)]) -> Option<Self> {
        /// The share of the distance within which points are one, that a fitted curve may be off.
        const IN_SPACE: f64 = 0.1;
        /// And the share of the domain.
        const ON_FACE: f64 = 1e-9;

        let first = &topology.coedges[uses[0].0];
        let (pane, stretch) = (topology.pane_of(first), &first.trail.stretch);
        let position = |along: f64| pane.position(stretch.at_distance(along));
        let mut breaks = stretch.breaks(pane.surface);
        let length = breaks[breaks.len() - 1];
        let (in_space, error) = match along_side(first, pane.surface, length) {
            Some(exact) => (exact, 0.0),
            None => approximate(&breaks, position, IN_SPACE * pane.closeness)?,
        };

        for other in uses[1..].iter().map(|it| &topology.coedges[it.0]) {
            let (its_pane, its_stretch) = (topology.pane_of(other), &other.trail.stretch);
            let its_breaks = its_stretch.breaks(its_pane.surface);
            for &along in &its_breaks[1..its_breaks.len() - 1] {
                let (t, _) =
                    first.trail.project(pane, its_pane.position(its_stretch.at_distance(along)));
                let along = (t - stretch.ends()[0].t).abs();
                let index = breaks.partition_point(|&it| it < along).clamp(1, breaks.len() - 1);
                if (along - breaks[index - 1]).min(breaks[index] - along) > 1e-6 * length {
                    breaks.insert(index, along);
                }
            }
        }
        let on_face = |(rank, &(coedge, is_reversed)): (usize, &(usize, bool))| {
            let coedge = &topology.coedges[coedge];
            let (own, trail) = (topology.pane_of(coedge), &coedge.trail);
            let [start, end] = trail.stretch.ends().map(|it| it.t);
            let [start, end] = if is_reversed { [end, start] } else { [start, end] };
            let parameters = |along: f64| {
                let even = trail
                    .stretch
                    .station(if along < length {
                        start + along / length * (end - start)
                    } else {
                        end
                    })
                    .at;
                let is_there = || own.position(even).distance(position(along)) <= own.closeness;
                let is_even = rank == 0 || along == 0.0 || along == length || is_there();
                let place = if is_even {
                    even
                } else {
                    trail.stretch.station(trail.project(own, position(along)).0).at
                };
                own.domain.parameters(place).extend(0.0)
            };
            let share = if rank == 0 { ON_FACE } else { 1000.0 * ON_FACE };
            Some(approximate(&breaks, parameters, share * own.domain.size().min_element())?.0)
        };
        Some(Self {
            in_space,
            on_faces: uses.iter().enumerate().map(on_face).collect::<Option<_>>()?,
            error,
        })
    }
}

/// If a coedge lies along a side of a clamped surface, its exact curve, with parameters from 0 to
/// `length`.
fn along_side(coedge: &Coedge, surface: &Surface, length: f64) -> Option<Curve> {
    let (stretch, net) = (&coedge.trail.stretch, surface.net());
    let (start, end) = (stretch.start(), stretch.end());
    let is_side = |&across: &usize| {
        stretch.curve.is_none() && start[across] == end[across] && start[across].fract() == 0.0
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
