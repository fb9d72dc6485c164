//! Refining one face until every triangle meets the goal.

use std::collections::HashSet;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::delaunay::Delaunay;
use super::extract::extract;
use super::gauge::{Gauge, Node};
use super::half_edges::{next, previous};
use super::outline::Outline;
use super::{FaceMesh, Goal};
use crate::progress::{Cancelled, Progress};

/// The share of the tolerance that a triangle may use, since its distance is found from samples.
const MARGIN: f64 = 0.96;

/// `taken` has the pairs of points that no edge may join through the face's inside. If `may_ask`,
/// the mesh may be unfinished, and list the segments of its outline that must be halved first.
pub(super) fn refine(
    outline: &Outline<'_>,
    goal: Goal,
    taken: &HashSet<[u32; 2]>,
    may_ask: bool,
    progress: &Progress,
) -> Result<FaceMesh, Cancelled> {
    /// Each round shrinks the worst triangles by a good part, so this reaches any size.
    const MOST_ROUNDS: usize = 200;

    let goal = goal.less_gap(outline.gap);
    let judge = Judge { outline, goal, taken };
    let segments: FxHashMap<_, _> = outline.polygon.segments.iter().zip(&outline.sources).collect();
    let (mut delaunay, mut errors, mut too_long) =
        (Delaunay::new(outline, goal), Vec::new(), Vec::new());
    for round in 0.. {
        progress.check()?;
        let may_go_on = round < MOST_ROUNDS && delaunay.mesh.triangle_count() < goal.most_triangles;
        let mut verdicts = judge.new_triangles(
            &delaunay,
            if may_go_on { MARGIN * goal.tolerance.distance } else { f64::INFINITY },
        );
        delaunay.mesh.is_new.fill(false);
        errors.resize(delaunay.mesh.triangle_count(), 0.0);
        verdicts.iter().for_each(|(triangle, it)| errors[*triangle] = it.error);
        verdicts.retain(|(_, it)| may_go_on && it.excess > 1.0);
        if verdicts.is_empty() {
            break;
        }

        verdicts.sort_by(|a, b| b.1.excess.total_cmp(&a.1.excess));
        for (triangle, Verdict { has_long_side, .. }) in verdicts {
            if delaunay.mesh.is_new[triangle] {
                continue;
            }
            let base = delaunay.base_of_sliver(triangle).filter(|_| may_ask);
            if let Some(segment) = base.and_then(|ends| **segments.get(&ends)?) {
                too_long.push(segment);
            } else if !delaunay.remove(triangle, has_long_side) {
                // It stays, so its whole error must be known.
                errors[triangle] =
                    judge.triangle(&mut judge.gauge(), &delaunay, triangle, f64::INFINITY).error;
            }
        }
    }
    flip_flat_triangles(&mut delaunay, &judge, &mut errors);
    let error = outline.gap + errors.into_iter().fold(0.0, f64::max);
    Ok(FaceMesh { error, too_long, ..extract(outline, &delaunay.nodes, &delaunay.mesh) })
}

/// The metric is right only on average, and leaves a few triangles that are nearly flat in space.
/// Their longest edges are flipped, where that helps and both new triangles will do.
fn flip_flat_triangles(delaunay: &mut Delaunay<'_>, judge: &Judge<'_>, errors: &mut [f64]) {
    /// The cosine of 140°.
    const FLAT: f64 = -0.77;
    /// How much the cosine of the widest angle must rise.
    const GAIN: f64 = 0.01;

    let (mut gauge, sides) = (judge.gauge(), 0..3 * errors.len());
    // Twice, since a flip may make way for another.
    for side in sides.clone().chain(sides) {
        let (mesh, nodes) = (&delaunay.mesh, &delaunay.nodes);
        let cosine = |corners: [usize; 3], at: usize| {
            let [p, q] = [1, 2]
                .map(|step| nodes[corners[(at + step) % 3]].position - nodes[corners[at]].position);
            p.dot(q) / (p.length_squared() * q.length_squared()).sqrt()
        };
        let opposite = cosine(mesh.corners(side / 3), previous(side) % 3);
        let Some(twin) = mesh.twin(side).filter(|_| opposite < FLAT) else { continue };
        let is_better =
            |corners: &[usize; 3]| (0..3).all(|at| cosine(*corners, at) > opposite + GAIN);
        let Some(new) = delaunay.after_flip(side, twin).filter(|it| it.iter().all(is_better))
        else {
            continue;
        };

        let around = [[previous(side), next(twin)], [previous(twin), next(side)]];
        let verdicts = [0, 1].map(|it| {
            let [first, second] = around[it].map(|side| mesh.twin(side).is_some());
            judge.corners(
                &mut gauge,
                nodes,
                (new[it], [first, second, true]),
                MARGIN * judge.goal.tolerance.distance,
            )
        });
        if verdicts.iter().all(|it| it.excess <= 1.0) {
            delaunay.mesh.flip(side, twin);
            (errors[side / 3], errors[twin / 3]) = (verdicts[0].error, verdicts[1].error);
        }
    }
}

/// What is found of a triangle.
struct Verdict {
    /// Its distance from the surface. That may be too low if it misses the goal.
    error: f64,
    /// About how many times too large its area is. Up to 1, it meets the goal.
    excess: f64,
    /// For each side, whether it is too long for another reason than its distance.
    has_long_side: [bool; 3],
}

/// Tells whether triangles meet the goal. `enough` is the distance that they may have.
struct Judge<'a> {
    outline: &'a Outline<'a>,
    goal: Goal,
    taken: &'a HashSet<[u32; 2]>,
}

impl Judge<'_> {
    fn gauge(&self) -> Gauge<'_> {
        Gauge::new(self.outline.pane, self.outline.chart, &self.goal)
    }

    fn new_triangles(&self, delaunay: &Delaunay<'_>, enough: f64) -> Vec<(usize, Verdict)> {
        let new: Vec<_> =
            (0..delaunay.mesh.triangle_count()).filter(|&it| delaunay.mesh.is_new[it]).collect();
        let judge = |gauge: &mut Gauge<'_>, it| (it, self.triangle(gauge, delaunay, it, enough));
        new.into_par_iter().with_min_len(64).map_init(|| self.gauge(), judge).collect()
    }

    fn triangle(
        &self,
        gauge: &mut Gauge<'_>,
        delaunay: &Delaunay<'_>,
        triangle: usize,
        enough: f64,
    ) -> Verdict {
        let is_inner = [0, 1, 2].map(|it| delaunay.mesh.twin(3 * triangle + it).is_some());
        self.corners(gauge, &delaunay.nodes, (delaunay.mesh.corners(triangle), is_inner), enough)
    }

    /// Sides on the outline are not judged, since they cannot change.
    fn corners(
        &self,
        gauge: &mut Gauge<'_>,
        nodes: &[Node],
        (vertices, is_inner): ([usize; 3], [bool; 3]),
        enough: f64,
    ) -> Verdict {
        let corners = gauge.with_pole_normal(vertices.map(|it| nodes[it]));
        let reading = gauge.read(corners, enough);
        let [a, b, c] = corners.map(|it| it.rank);
        let minds_wall =
            self.goal.resolves_angles((a.max(b).max(c) - a.min(b).min(c)).max_element());
        let by_distance = if minds_wall { reading.wall } else { reading.sheet } / enough;
        let by_sides = [0, 1, 2].map(|it| {
            let ends = [it, next(it)];
            if is_inner[it] {
                self.overlength(ends.map(|it| vertices[it]), ends.map(|it| &corners[it]))
            } else {
                0.0
            }
        });
        Verdict {
            error: reading.sheet,
            excess: by_sides.iter().map(|it| it * it).fold(by_distance, f64::max),
            has_long_side: by_sides.map(|it| it > 1.0),
        }
    }

    /// How many times too long an inner edge is, for any reason but its distance.
    fn overlength(&self, vertices: [usize; 2], [start, end]: [&Node; 2]) -> f64 {
        /// The share of a closed domain that an edge may cross. There are then at least three around
        /// it, and so no two coincide.
        const WIDEST: f64 = 0.4;

        let is_taken =
            self.outline.points_of(vertices).is_some_and(|points| self.taken.contains(&points));
        if is_taken || self.outline.risks_doubling(vertices) {
            return f64::INFINITY;
        }
        let wraps = DVec2::from(self.outline.pane.domain.wraps.map(f64::from));
        let limits = [
            (
                !start.is_pole && !end.is_pole,
                (wraps * (end.place - start.place).abs()).max_element() / WIDEST,
            ),
            (
                vertices.iter().any(|&it| it < self.outline.corners.len()),
                start.position.distance(end.position) / self.goal.longest_edge,
            ),
            (
                self.goal.resolves_angles((end.rank - start.rank).abs().max_element()),
                start.normal.distance(end.normal) / (2.0 * (self.goal.angle() / 2.0).sin()),
            ),
        ];
        limits.into_iter().filter(|(applies, _)| *applies).map(|it| it.1).fold(0.0, f64::max)
    }
}
