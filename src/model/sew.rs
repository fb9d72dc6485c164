//! Sewing: open edges that run together become one, which both their faces use.
//!
//! For each distance in turn, edges that coincide from end to end are merged, the nearest first. Those
//! that are still open are split where others that run along them end, and are tried again.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::build::{Draft, divided};
use super::{Coedge, Course, Edge, Trail, is_folded};
use crate::geometry::brep::Carrier;
use crate::geometry::{Effort, PathPoint};
use crate::numeric::{Groups, overlapping_boxes};

/// An edge reaches at most this share of its length, or two short edges that only meet at a corner would
/// be within any distance of each other.
const REACH: f64 = 0.25;

/// An edge must follow another for this share of its parameters to run along it.
const ALONG: f64 = 0.05;

/// Two edges that run together from end to end.
struct Match {
    edges: [usize; 2],
    gap: f64,
    is_reversed: bool,
    /// Whether the gap is only rounding. Any number of edges may then become one.
    is_exact: bool,
    /// Whether their faces lie on each other.
    are_twins: bool,
}

/// A place at which an edge is to be split.
struct Cut {
    edge: usize,
    stop: PathPoint,
    /// Another stop within this distance is the same one.
    reach: f64,
}

impl Draft<'_> {
    pub(super) fn sew(&mut self, distances: &[f64]) {
        let all: Vec<_> = (0..self.model.edges.len()).collect();
        let folds = self.still_open(&all).into_iter().flat_map(|edge| self.folds(edge)).collect();
        self.split(folds);

        // Most open edges have no other beside them at any distance, and are only looked at once.
        let (all, widest): (Vec<_>, _) =
            ((0..self.model.edges.len()).collect(), distances.last().copied());
        let mut open =
            self.companions(&self.still_open(&all), widest.unwrap_or(0.0), true).concat();
        open.sort_unstable();
        open.dedup();
        let mut groups = self.model.members.iter().flatten().map(|member| member.group);
        let has_groups = groups.next().is_some_and(|first| groups.any(|group| group != first));
        for &distance in [0.0].iter().chain(distances) {
            for is_across_groups in [false, true].into_iter().skip(usize::from(!has_groups)) {
                self.merge(&self.companions(&open, distance, is_across_groups), distance);
                open = self.still_open(&open);
                let pairs = self.companions(&open, distance, is_across_groups).into_par_iter();
                let cuts = pairs
                    .flat_map_iter(|[a, b]| [[a, b], [b, a]].map(|pair| self.cuts(pair, distance)));
                let count = self.model.edges.len();
                self.split(cuts.flatten_iter().collect());
                if self.model.edges.len() > count {
                    open.extend(count..self.model.edges.len());
                    self.merge(&self.companions(&open, distance, is_across_groups), distance);
                    open = self.still_open(&open);
                }
            }
        }

        // What was sewn may leave a short edge with both its ends at one vertex.
        for edge in 0..self.model.edges.len() {
            let Edge { trail, ends, uses, .. } = &self.model.edges[edge];
            let [start, end] = trail.ends().map(|end| end.position);
            let is_speck =
                trail.length <= (2.0 * widest.unwrap_or(0.0)).min(2.0 * start.distance(end));
            let [start, end] = ends.map(|vertex| self.same_vertices.leader(vertex));
            if is_speck && uses.len() == 1 && start == end {
                self.collapse(edge);
            }
        }
    }

    fn still_open(&self, edges: &[usize]) -> Vec<usize> {
        edges.iter().copied().filter(|&edge| self.model.edges[edge].uses.len() == 1).collect()
    }

    /// The one use of an open edge.
    fn coedge_of(&self, edge: usize) -> &Coedge {
        &self.model.coedges[self.model.edges[edge].uses[0]]
    }

    /// How far apart two edges may be, if they run together for some length.
    fn reach(&self, [a, b]: [usize; 2], length: f64, distance: f64) -> f64 {
        distance.min(REACH * length).max(self.closeness(a).min(self.closeness(b)))
    }

    /// The pairs of open edges of which one may start or end by running along the other.
    fn companions(&self, open: &[usize], distance: f64, is_across_groups: bool) -> Vec<[usize; 2]> {
        let model = &self.model;
        let widened = |&edge: &usize| {
            let (bounds, margin) =
                (model.edges[edge].trail.bounds, distance.max(self.closeness(edge)) / 2.0);
            [bounds.min - margin, bounds.max + margin]
        };
        let boxes: Vec<_> = open.iter().map(widened).collect();
        let kin = |edge: usize| {
            let member = model.members[model.faces[self.coedge_of(edge).face].owner];
            member.map(|member| [member.part, if is_across_groups { 0 } else { member.group }])
        };
        let runs_along = |pair @ [own, other]: [usize; 2]| {
            let [own, other] = [own, other].map(|edge| &model.edges[edge].trail);
            let reach = self.reach(pair, own.length.max(other.length), distance);
            own.ends().into_iter().zip([ALONG, 1.0 - ALONG]).any(|(end, share)| {
                other.may_pass(end.position, reach)
                    && other.may_pass(own.at_share(share).position, reach)
            })
        };
        let near: Vec<_> =
            overlapping_boxes(&boxes).map(|pair| pair.map(|rank| open[rank])).collect();
        let are_companions =
            |&[a, b]: &[usize; 2]| kin(a) == kin(b) && (runs_along([a, b]) || runs_along([b, a]));
        near.into_par_iter().with_min_len(64).filter(are_companions).collect()
    }

    fn compare(&self, edges: [usize; 2], distance: f64) -> Option<Match> {
        let (model, [own, other]) = (&self.model, edges.map(|edge| &self.model.edges[edge].trail));
        let reach = self.reach(edges, own.length.max(other.length), distance);
        let (gap, is_reversed) = separation(own, other, reach)?;
        let is_exact = gap <= self.reach(edges, 0.0, 0.0);

        let (here, [first, second]) = (own.at_share(0.5), edges.map(|edge| self.coedge_of(edge)));
        let there = other.nearest(here.position).t;
        // The two rims of a narrow ring are near each other, and the face is all that lies between them.
        // The two sides of a seam have the whole surface between them.
        if first.face == second.face && !is_exact {
            let between =
                first.stretch.station(here.t).at.midpoint(second.stretch.station(there).at);
            if model.pane_of(first).position(between).distance(here.position) <= 2.0 * gap {
                return None;
            }
        }
        let are_twins = is_folded(model.inward(first, here.t), model.inward(second, there))
            && self.lie_on_each_other([first.face, second.face], reach);
        Some(Match { edges, gap, is_reversed, is_exact, are_twins })
    }

    /// Whether the faces of two different surfaces are the same sheet, give or take a distance.
    fn lie_on_each_other(&self, faces: [usize; 2], distance: f64) -> bool {
        /// Rough areas that differ by less than this share are equal.
        const SAME_AREA: f64 = 0.02;
        const PROBES: [DVec2; 2] = [DVec2::new(0.41, 0.62), DVec2::new(0.62, 0.17)];

        let [own, other] = faces.map(|face| &self.model.faces[face]);
        let area = |owner: usize| self.model.moments(owner, Effort::Rough).area;
        if own.owner == other.owner || (area(own.owner) / area(other.owner) - 1.0).abs() > SAME_AREA
        {
            return false;
        }
        let (pane, carrier) = (&own.patch.pane, Carrier::new(other.patch.pane.surface));
        let gap = |shares| carrier.project(pane.position(pane.place(shares)), None).distance;
        PROBES.into_iter().all(|shares| gap(shares) <= 2.0 * distance)
    }

    /// Makes one edge of each two that coincide, the nearest first.
    fn merge(&mut self, pairs: &[[usize; 2]], distance: f64) {
        let found = pairs.par_iter().filter_map(|&pair| self.compare(pair, distance));
        let mut found: Vec<_> = found.collect();
        found.sort_by(|a, b| a.gap.total_cmp(&b.gap));
        let mut involved: Vec<_> = found.iter().flat_map(|found| found.edges).collect();
        involved.sort_unstable();
        involved.dedup();
        // A file's curve is kept in preference to a surface's border, so it leads its bundle.
        let order =
            |edge: usize| (matches!(self.model.edges[edge].trail.course, Course::OnFace(_)), edge);
        involved.sort_by_key(|&edge| order(edge));

        let (mut bundles, mut gaps) = (Groups::new(involved.len()), vec![None; involved.len()]);
        let mut twins = Vec::new();
        for Match { edges, gap, is_reversed, is_exact, are_twins } in found {
            let ranks @ [a, b] =
                edges.map(|edge| involved.partition_point(|&other| order(other) < order(edge)));
            if are_twins {
                twins.push(edges.map(|edge| self.model.faces[self.coedge_of(edge).face].owner));
            } else if is_exact || ranks.iter().all(|&rank| gaps[rank].is_none()) {
                bundles.join(a, b, is_reversed);
                (gaps[a], gaps[b]) = (Some(gap), Some(gap));
            }
        }
        self.model.twins.extend(twins);
        for (rank, &edge) in involved.iter().enumerate() {
            let (leader, is_reversed) = bundles.find(rank);
            if leader != rank {
                self.move_use(edge, involved[leader], is_reversed, gaps[rank].unwrap_or(0.0));
            }
        }
    }

    /// Gives the use of an open edge to another edge.
    fn move_use(&mut self, gone: usize, kept: usize, is_reversed: bool, gap: f64) {
        let (uses, ends) =
            (std::mem::take(&mut self.model.edges[gone].uses), self.model.edges[gone].ends);
        for &coedge in &uses {
            let coedge = &mut self.model.coedges[coedge];
            (coedge.edge, coedge.keeps_pace) = (Some(kept), false);
            coedge.is_reversed ^= is_reversed;
        }
        let kept = &mut self.model.edges[kept];
        kept.uses.extend(uses);
        kept.gap = kept.gap.max(gap);
        for (end, vertex) in ends.into_iter().enumerate() {
            self.same_vertices.join(vertex, kept.ends[end ^ usize::from(is_reversed)], false);
        }
    }

    /// Where the ends of the second edge lie inside the first, and it runs along that from there.
    fn cuts(&self, pair @ [edge, other]: [usize; 2], distance: f64) -> Vec<Cut> {
        let [long, short] = [edge, other].map(|edge| &self.model.edges[edge].trail);
        let reach = self.reach(pair, short.length, distance);
        let cut = |(end, share): (PathPoint, f64)| {
            let is_inner =
                long.ends().iter().all(|own| own.position.distance(end.position) > reach);
            let foot = (is_inner && long.may_pass(end.position, reach))
                .then(|| long.nearest(end.position))?;
            let beside = short.at_share(share).position;
            let allowed = self.reach(pair, beside.distance(end.position), reach);
            let stop = PathPoint { t: foot.t, position: long.position(foot.t) };
            (foot.distance.max(long.nearest(beside).distance) <= allowed).then_some(Cut {
                edge,
                stop,
                reach,
            })
        };
        short.ends().into_iter().zip([ALONG, 1.0 - ALONG]).filter_map(cut).collect()
    }

    /// Where an edge turns straight back along itself, as the end of a wing that closes to a line does.
    fn folds(&self, edge: usize) -> Vec<Cut> {
        let (mut points, reach) =
            (self.model.edges[edge].trail.points.clone(), self.closeness(edge));
        points.dedup_by(|next, kept| next.position.distance(kept.position) <= reach);
        let is_tip = |near: &&[PathPoint]| {
            let [back, ahead] = [near[0], near[2]].map(|point| point.position - near[1].position);
            is_folded(back.normalize(), ahead.normalize())
        };
        points.windows(3).filter(is_tip).map(|near| Cut { edge, stop: near[1], reach }).collect()
    }

    /// The first piece of an edge keeps its index, and the others go to the end of the list.
    fn split(&mut self, mut cuts: Vec<Cut>) {
        let along = |cut: &Cut| (cut.stop.t - self.model.edges[cut.edge].trail.range()[0]).abs();
        cuts.sort_by(|a, b| a.edge.cmp(&b.edge).then(along(a).total_cmp(&along(b))));
        cuts.dedup_by(|next, kept| {
            next.edge == kept.edge && next.stop.position.distance(kept.stop.position) <= next.reach
        });
        for cuts in cuts.chunk_by(|a, b| a.edge == b.edge) {
            let [from, to] = self.model.edges[cuts[0].edge].trail.range();
            let stops = cuts
                .iter()
                .map(|cut| cut.stop)
                .filter(|stop| (stop.t - from) * (to - stop.t) > 0.0);
            self.split_edge(cuts[0].edge, stops.collect());
        }
    }

    fn split_edge(&mut self, edge: usize, mut stops: Vec<PathPoint>) {
        let model = &mut self.model;
        let Edge { trail, ends: [first, last], uses, .. } = &model.edges[edge];
        let (course, [from, to], coedge) = (trail.course.clone(), trail.range(), uses[0]);
        let parameters: Vec<_> =
            [from].into_iter().chain(stops.iter().map(|stop| stop.t)).chain([to]).collect();
        let inner = stops.iter().map(|_| self.same_vertices.add());
        let vertices: Vec<_> = [*first].into_iter().chain(inner).chain([*last]).collect();
        model.vertices.extend(stops.iter().map(|stop| stop.position));

        let whole = model.coedges[coedge].clone();
        let mut pieces: Vec<_> = (0..=stops.len()).collect();
        if whole.is_reversed {
            stops.reverse();
            pieces.reverse();
        }
        let (stretches, mut added) =
            (divided(model.pane_of(&whole), &whole.stretch, &stops), Vec::new());
        for (rank, (piece, stretch)) in pieces.into_iter().zip(stretches).enumerate() {
            let indices =
                if rank == 0 { [edge, coedge] } else { [model.edges.len(), model.coedges.len()] };
            let ends @ [start, end] = [vertices[piece], vertices[piece + 1]];
            let trail = Trail::new(course.clone(), [parameters[piece], parameters[piece + 1]]);
            let new_edge = Edge { trail, ends, uses: vec![indices[1]], gap: 0.0 };
            let ends = if whole.is_reversed { [end, start] } else { ends };
            let new_coedge = Coedge { stretch, ends, edge: Some(indices[0]), ..whole };
            if rank == 0 {
                (model.edges[edge], model.coedges[coedge]) = (new_edge, new_coedge);
            } else {
                model.edges.push(new_edge);
                model.coedges.push(new_coedge);
                added.push(indices[1]);
            }
        }
        let in_order = &mut model.faces[whole.face].coedges;
        let after = in_order.iter().position(|&other| other == coedge).map_or(0, |rank| rank + 1);
        in_order.splice(after..after, added);
    }
}

/// If two trails stay within a distance from end to end: how far apart they get, and whether they run
/// against each other.
fn separation(own: &Trail<'_>, other: &Trail<'_>, reach: f64) -> Option<(f64, bool)> {
    /// Of a longer trail, only about this many points are searched from.
    const MOST_POINTS: usize = 200;

    let widest = |mut gaps: &mut dyn Iterator<Item = f64>| {
        (&mut gaps).try_fold(0.0, |widest: f64, gap| (gap <= reach).then(|| widest.max(gap)))
    };
    let apart = |(a, b): (&PathPoint, &PathPoint)| a.position.distance(b.position);
    // Most edges have the same pace on both sides, and need no search.
    if own.points.len() == other.points.len() {
        let against = widest(&mut own.points.iter().zip(other.points.iter().rev()).map(apart));
        let along = || widest(&mut own.points.iter().zip(&other.points).map(apart));
        if let Some(found) = against.map(|gap| (gap, true)).or_else(|| Some((along()?, false))) {
            return Some(found);
        }
    }
    let (ends, other_ends) = (own.ends(), other.ends());
    let at_ends = widest(&mut ends.iter().zip(other_ends.iter().rev()).map(apart))
        .or_else(|| widest(&mut ends.iter().zip(&other_ends).map(apart)))?;
    // From the middle, where different edges are farthest apart.
    let inner = |trail: &Trail<'_>| -> Vec<DVec3> {
        let (first, second) = trail.points.split_at(trail.points.len() / 2);
        let step = trail.points.len().div_ceil(MOST_POINTS);
        second.iter().chain(first).step_by(step).map(|point| point.position).collect()
    };
    let there = inner(own).into_iter().map(|point| other.nearest(point).distance);
    let back = inner(other).into_iter().map(|point| own.nearest(point).distance);
    let gap = widest(&mut there.chain(back))?.max(at_ends);

    let is_reversed = if ends[0].position.distance(ends[1].position) > 2.0 * reach {
        apart((&ends[0], &other_ends[0])) > reach
    } else {
        let [early, late] =
            [1.0, 2.0].map(|thirds| other.nearest(own.at_share(thirds / 3.0).position).t);
        (early < late) != (other_ends[0].t < other_ends[1].t)
    };
    Some((gap, is_reversed))
}
