//! The same shape on another axis, as nearly as that axis allows.
//!
//! Each line of the net is sampled and fitted by least squares. If the new axis can hold the old
//! shape, as after knot insertion in a B-spline, the residual is rounding. So no family needs an
//! algorithm of its own. Otherwise each sample slides along the new shape to its foot, and the fit is
//! repeated (Hoschek's parameter correction).

use std::f64::consts::PI;

use glam::{DVec3, DVec4};

use super::{EditError, Edited};
use crate::basis::{Axis, Location};
use crate::geometry::{Direction, Shape};
use crate::modelling::rows::{Homogeneous, Rows, transposed};
use crate::numeric::Band;

/// A parameter on the old axis, and the one on the new axis that stands for it.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub old: f64,
    pub new: f64,
}

pub(super) struct Refit<'a> {
    shape: &'a Shape,
    direction: Direction,
    old_axis: &'a Axis,
    old: Homogeneous,
    /// The curves of the old shape along which distances are measured.
    gauges: Homogeneous,
    /// In the order of the new axis. The first and the last are its ends.
    samples: Vec<Pair>,
}

impl<'a> Refit<'a> {
    /// `joints` are the ends of the new spans. Between them, parameters correspond linearly.
    pub fn new(shape: &'a Shape, direction: Direction, joints: &[Pair], taps: usize) -> Self {
        let old_axis = shape.axis(direction).unwrap_or(shape.u());
        let old = Homogeneous::new(&shape.rows(direction), shape.net().bounds().center());
        let samples = samples(old_axis, joints, 2 * taps.max(old_axis.family().taps()) + 4);
        let gauges = gauges(shape, direction, &old);
        Self { shape, direction, old_axis, old, gauges, samples }
    }

    /// How many points one fit evaluates.
    pub fn cost(&self) -> usize {
        self.samples.len() * self.old.rows[0].len().max(self.gauges.rows[0].len())
    }

    /// The nearest shape, without trims, after at most this many corrections of the parameters.
    pub fn onto(&self, axis: &Axis, corrections: usize) -> Result<Edited, EditError> {
        /// Makes the ends of an open axis stay exactly, so that poles and joins do.
        const PINNED: f64 = 1e8;

        let (mut samples, mut weights) = (self.samples.clone(), vec![1.0; self.samples.len()]);
        let (mut best, last) = (None::<(f64, Rows, Vec<Pair>)>, samples.len() - 1);
        // The first round has no pins, whose rounding would spoil a fit that can be exact.
        for round in 0..2 + corrections {
            let mut new = match self.solve(axis, &samples, &weights) {
                Err(_) if best.is_some() => break,
                other => other?,
            };
            if round > 0 && !axis.is_closed() {
                self.keep_end_tangents(axis, &mut new);
            }
            let gauged = gauges(self.shape, self.direction, &new);
            let misses = self.misses(axis, &gauged, &samples);
            let between = self.miss_between(axis, &gauged, &samples, corrections > 0);
            let distance = misses.iter().copied().fold(between, greater);
            let is_exact = Edited::is_rounding(distance, self.shape);
            let is_better = best.as_ref().is_none_or(|it| distance < it.0);
            if (round > 0 || is_exact)
                && is_better
                && new.rows.iter().flatten().all(|it| it.w > 0.0)
            {
                best = Some((distance, new.projected(), samples.clone()));
            }
            if is_exact {
                break;
            }
            if round > 0 {
                self.slide(axis, &gauged, &mut samples);
                // Lawson's weights lead from the least squares towards the least greatest miss.
                let mean = misses.iter().sum::<f64>() / misses.len() as f64;
                weights.iter_mut().zip(misses).for_each(|(weight, miss)| {
                    *weight = (*weight * (0.5 + 0.5 * miss / mean).powf(0.1)).clamp(0.1, 10.0);
                });
            }
            if !axis.is_closed() {
                [weights[0], weights[last]] = [PINNED; 2];
            }
        }
        let (mut distance, mut rows, samples) = best.ok_or(EditError::Weights)?;
        let is_exact = Edited::is_rounding(distance, self.shape);
        self.restore_digits(axis, &mut rows, if is_exact { 0.0 } else { 0.1 * distance });
        if !is_exact {
            let gauged =
                gauges(self.shape, self.direction, &Homogeneous::new(&rows, self.old.origin));
            let between = self.miss_between(axis, &gauged, &samples, corrections > 0);
            distance = self.misses(axis, &gauged, &samples).into_iter().fold(between, greater);
        }
        Ok(Edited::new(self.shape.with_rows(self.direction, axis.spec(), &rows)?, distance))
    }

    fn solve(
        &self,
        axis: &Axis,
        samples: &[Pair],
        weights: &[f64],
    ) -> Result<Homogeneous, EditError> {
        let taps = axis.family().taps();
        let border = if axis.is_closed() { taps - 1 } else { 0 };
        let mut system = Band::new(axis.point_count(), taps, border, self.old.rows[0].len());
        for (rank, (sample, &weight)) in samples.iter().zip(weights).enumerate() {
            let mut wanted = self.old.at(self.old_axis, self.old_place(rank), 0);
            wanted.iter_mut().for_each(|it| *it *= weight);
            let taps = axis.taps(axis.nearest(sample.new));
            system.add(taps.by_point().map(|(point, it)| (point, weight * it.value())), &wanted);
        }
        let solved = system.solve(1e-100).map_err(|_| EditError::Singular)?;
        let rows = solved.chunks(self.old.rows[0].len()).map(Vec::from).collect();
        Ok(Homogeneous { origin: self.old.origin, rows })
    }

    /// Puts the second row at each clamped end back on the old tangents, so that a pole stays smooth
    /// and a flat base flat.
    fn keep_end_tangents(&self, axis: &Axis, new: &mut Homogeneous) {
        let (last, [start, end]) = (axis.point_count() - 1, axis.domain());
        let ends = [(start, 0, [0, 1]), (end, self.samples.len() - 1, [last, last - 1])];
        // With fewer than four rows, one would have to serve both ends.
        for (at, rank, [outer, inner]) in ends.into_iter().filter(|_| last >= 3) {
            let taps = axis.taps(axis.nearest(at));
            let is_clamped = taps.by_point().all(|(row, it)| {
                row == outer || (it.value() == 0.0 && (row == inner || it.nth(1).abs() < 1e-12))
            });
            let tangents = self.old.at(self.old_axis, self.old_place(rank), 1);
            let legs = new.rows[inner].iter().zip(&new.rows[outer]).map(|(a, b)| *a - *b);
            let along: f64 = legs.zip(&tangents).map(|(leg, tangent)| leg.dot(*tangent)).sum();
            let length = along / tangents.iter().map(|it| it.length_squared()).sum::<f64>();
            if is_clamped && length.is_normal() {
                new.rows[inner] = new.rows[outer]
                    .iter()
                    .zip(tangents)
                    .map(|(it, tangent)| *it + length * tangent)
                    .collect();
            }
        }
    }

    /// An end that is on a knot belongs to the span that the other samples are in.
    fn old_place(&self, rank: usize) -> Location {
        let inner = self.samples[rank.clamp(1, self.samples.len() - 2)].old;
        let place = self.old_axis.nearest(self.old_axis.fold(inner));
        let s = place.s + (self.samples[rank].old - inner) / self.old_axis.span_length(place.span);
        Location {
            s: if (s - s.round()).abs() < 1e-14 { s.round() } else { s }.clamp(0.0, 1.0),
            ..place
        }
    }

    /// Moves each inner sample towards its foot on the new shape, and keeps them in order.
    fn slide(&self, axis: &Axis, new: &Homogeneous, samples: &mut [Pair]) {
        let [start, end] = axis.domain();
        for rank in 1..samples.len() - 1 {
            let wanted = positions(&self.gauges.at(self.old_axis, self.old_place(rank), 0));
            let place = axis.nearest(samples[rank].new);
            let longest = 0.25 * axis.span_length(place.span);
            let step = step_towards(new, axis, place, &wanted).clamp(-longest, longest);
            samples[rank].new =
                (samples[rank].new + step).clamp(samples[rank - 1].new.max(start), end);
        }
    }

    /// The greatest distance between the old gauges at a place and some points.
    fn apart(&self, old: Location, found: &[DVec3]) -> f64 {
        let wanted = positions(&self.gauges.at(self.old_axis, old, 0));
        wanted.iter().zip(found).map(|(a, b)| a.distance(*b)).fold(0.0, greater)
    }

    fn misses(&self, axis: &Axis, new: &Homogeneous, samples: &[Pair]) -> Vec<f64> {
        let miss = |(rank, sample): (usize, &Pair)| {
            self.apart(self.old_place(rank), &positions(&new.at(axis, axis.nearest(sample.new), 0)))
        };
        samples.iter().enumerate().map(miss).collect()
    }

    /// The greatest distance halfway between the samples, where a fit swings most.
    fn miss_between(
        &self,
        axis: &Axis,
        new: &Homogeneous,
        samples: &[Pair],
        may_slide: bool,
    ) -> f64 {
        let (old_axis, apart) = (self.old_axis, |old, found: &[DVec3]| self.apart(old, found));
        let new_at = |parameter: f64| positions(&new.at(axis, axis.nearest(parameter), 0));
        // The middle of two samples on either side of a knot might be on the wrong side of a gap.
        let is_in_one_span =
            |&rank: &usize| self.old_place(rank).span == self.old_place(rank + 1).span;
        let between = (0..samples.len() - 1).filter(is_in_one_span).map(|rank| {
            let (a, b) = (samples[rank], samples[rank + 1]);
            let (found, old) = (new_at(a.new.midpoint(b.new)), a.old.midpoint(b.old));
            let place = old_axis.nearest(old_axis.fold(old));
            let step =
                if may_slide { step_towards(&self.gauges, old_axis, place, &found) } else { 0.0 };
            apart(place, &found).min(apart(old_axis.nearest(old_axis.fold(old + step)), &found))
        });
        between.fold(0.0, greater)
    }

    /// Gives a coordinate that only rounding has changed its old value, so that poles stay closed,
    /// flat curves flat, and the numbers in a file as they were typed. So too a whole row that has moved
    /// by less than `slack`, which keeps the points far from an edit as they were.
    fn restore_digits(&self, axis: &Axis, rows: &mut Rows, slack: f64) {
        let [first, last] = [0, self.samples.len() - 1].map(|it| self.samples[it].old);
        // The ends of a part must stay exactly where they meet the other part's.
        let is_whole = [first.min(last), first.max(last)] == self.old_axis.domain()
            && axis.is_closed() == self.old_axis.is_closed();
        let old = self.shape.rows(self.direction);
        let size = self.shape.net().bounds().diagonal();
        // For each new row, its greatest weight and the old row that counts most there.
        let mut sources = vec![(f64::MIN, 0); rows.len()];
        for (rank, sample) in self.samples.iter().enumerate() {
            let source = self.old_axis.taps(self.old_place(rank)).heaviest();
            for (row, weight) in axis.taps(axis.nearest(sample.new)).by_point() {
                if weight.value() > sources[row].0 {
                    sources[row] = (weight.value(), source);
                }
            }
        }
        for (row, (_, source)) in rows.iter_mut().zip(sources) {
            for near in [2, 1, 0].into_iter().flat_map(|it| [old.len() - it, it]) {
                let old = &old[(source + near) % old.len()];
                let is_near = |(a, b): (&DVec4, &DVec4)| {
                    (*a - *b).with_w(size * (a.w / b.w - 1.0)).length() < slack
                };
                if is_whole && row.iter().zip(old).all(is_near) {
                    row.clone_from(old);
                }
                for (point, old) in row.iter_mut().zip(old) {
                    let noise = 2e-14 * DVec3::splat(size).extend(old.w) + f64::EPSILON * old.abs();
                    *point = DVec4::select((*point - *old).abs().cmple(noise), *old, *point);
                }
            }
        }
    }
}

/// `count` samples on each interval that holds no knot of either axis, and the two ends.
fn samples(old_axis: &Axis, joints: &[Pair], count: usize) -> Vec<Pair> {
    let [start, end] = old_axis.domain();
    let laps = if old_axis.is_closed() { &[0.0, end - start][..] } else { &[0.0] };
    let knots: Vec<_> =
        laps.iter().flat_map(|lap| old_axis.breaks().iter().map(move |it| it + lap)).collect();
    let mut samples = vec![joints[0]];
    for [from, to] in joints.array_windows() {
        let [low, high] = [from.old.min(to.old), from.old.max(to.old)];
        let inside = &knots[knots.partition_point(|&it| it <= low)..];
        let shares = inside
            .iter()
            .take_while(|&&it| it < high)
            .map(|it| (it - from.old) / (to.old - from.old));
        let mut cuts: Vec<_> =
            shares.filter(|it| (1e-12..1.0 - 1e-12).contains(it)).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        for [near, far] in cuts.array_windows() {
            // Chebyshev's nodes, on which least squares come near to the least greatest error. The
            // outer two are just inside the ends, where a corner is missed by most.
            samples.extend((0..count).map(|rank| {
                let node = ((1.0 - (PI * rank as f64 / (count - 1) as f64).cos()) / 2.0)
                    .clamp(1e-6, 1.0 - 1e-6);
                let share = near + (far - near) * node;
                Pair {
                    old: from.old + (to.old - from.old) * share,
                    new: from.new + (to.new - from.new) * share,
                }
            }));
        }
    }
    samples.extend(joints.last());
    samples
}

/// Curves that lie on a surface, a few for each span across. With many spans they are the lines of
/// the net, which move at least as far.
fn gauges(shape: &Shape, direction: Direction, net: &Homogeneous) -> Homogeneous {
    const MOST_SPANS: usize = 32;

    let across = shape.axes().find(|it| it.0 != direction).map(|it| it.1);
    let Some(across) = across.filter(|it| it.spans().count() <= MOST_SPANS) else {
        return Homogeneous { origin: net.origin, rows: net.rows.clone() };
    };
    let columns = Homogeneous { origin: net.origin, rows: transposed(&net.rows) };
    let each = across.family().taps().max(4);
    let places = across
        .spans()
        .flat_map(|span| (0..=each).map(move |it| Location { span, s: it as f64 / each as f64 }));
    Homogeneous {
        origin: net.origin,
        rows: transposed(&places.map(|it| columns.at(across, it, 0)).collect()),
    }
}

fn positions(row: &[DVec4]) -> Vec<DVec3> {
    row.iter().map(|it| it.truncate() / it.w).collect()
}

/// The step of Gauss and Newton in the parameter that brings all curves nearer to their targets.
fn step_towards(curves: &Homogeneous, axis: &Axis, place: Location, targets: &[DVec3]) -> f64 {
    let [values, slopes] = [0, 1].map(|order| curves.at(axis, place, order));
    let (mut along, mut speed_squared) = (0.0, 0.0);
    for ((value, slope), target) in values.iter().zip(slopes).zip(targets) {
        let position = value.truncate() / value.w;
        let velocity = (slope.truncate() - slope.w * position) / value.w;
        along += velocity.dot(*target - position);
        speed_squared += velocity.length_squared();
    }
    Some(along / speed_squared).filter(|it| it.is_finite()).unwrap_or(0.0)
}

/// Unlike `f64::max`, it does not let NaN pass for a small distance.
fn greater(a: f64, b: f64) -> f64 {
    if b.is_nan() { f64::INFINITY } else { a.max(b) }
}
