//! A smooth part of a boundary in the unit square.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::TOUCH;
use crate::basis::Location;
use crate::geometry::Curve;
use crate::geometry::brep::Spline;
use crate::numeric::root;

/// A parameter of a stretch, and its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    pub t: f64,
    pub at: DVec2,
}

/// What a stretch follows between its stations.
#[derive(Clone, Debug)]
pub(crate) enum Path {
    Line,
    /// A trim, as it was given.
    Trim(Arc<Curve>),
    /// The course of an edge on a face.
    Course(Arc<Spline>),
}

/// A line, or a part of a curve. That of a trim has no corner.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub path: Path,
    /// At least its two ends, in its own direction, which may be against the curve's. From one to
    /// the next, u and v each only rise or only fall. So two neighbours span an exact box around
    /// the curve between them, which crosses no line of constant u or v twice.
    pub stations: Vec<Station>,
}

impl Stretch {
    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self::straight([Station { t: 0.0, at: start }, Station { t: 1.0, at: end }])
    }

    pub fn straight(ends: [Station; 2]) -> Self {
        Self { path: Path::Line, stations: ends.into() }
    }

    pub fn is_line(&self) -> bool {
        matches!(self.path, Path::Line)
    }

    /// The part of a spline from one parameter to another, which may be the lesser.
    pub fn of_spline(spline: Arc<Spline>, [from, to]: [f64; 2]) -> Self {
        /// A span of an edge hardly ever turns back twice within this share of it.
        const STEPS: usize = 3;

        let [low, high] = [from.min(to), from.max(to)];
        let inner = spline.knots.breaks().into_iter().filter(|&t| low < t && t < high);
        let breaks: Vec<_> = [low].into_iter().chain(inner).chain([high]).collect();
        let mut stations = Vec::<Station>::new();
        for ends in breaks.windows(2) {
            let at = |s: f64| {
                let t = if s < 1.0 { ends[0] + s * (ends[1] - ends[0]) } else { ends[1] };
                let [place, slope] = spline.at(t).map(DVec3::truncate);
                (Station { t, at: place }, slope)
            };
            let steps = if spline.knots.degree == 1 { 1 } else { STEPS };
            stations.pop();
            stations.extend(monotone_stations(steps, at));
        }
        if from > to {
            stations.reverse();
        }
        stations.shrink_to_fit();
        Self { path: Path::Course(spline), stations }
    }

    /// A curve's stretches, from corner to corner. Spans that are only a point are left out.
    pub fn of_curve(curve: Curve) -> Vec<Self> {
        /// The sine of the angle that a corner has at least.
        const CORNER: f64 = 1e-6;

        let (curve, mut stretches) = (Arc::new(curve), Vec::<Self>::new());
        let is_polygon = curve.u().family().taps() == 2;
        let mut heading = DVec2::ZERO;
        for span in curve.u().spans() {
            let stations = stations_of(&curve, span);
            let [start, end] = [stations[0], stations[stations.len() - 1]];
            if stations.iter().all(|it| it.at.distance(start.at) <= TOUCH) {
                heading = DVec2::ZERO;
                continue;
            }
            if is_polygon {
                stretches.push(Self::line(start.at, end.at));
                continue;
            }
            let [entry, exit] = [0.0, 1.0]
                .map(|s| curve.at(Location { span, s }).du.truncate().normalize_or_zero());
            let is_smooth = heading.dot(entry) > 0.0 && heading.perp_dot(entry).abs() < CORNER;
            match stretches.last_mut() {
                Some(last) if is_smooth && last.end().distance(start.at) <= TOUCH => {
                    last.stations.extend(&stations[1..]);
                }
                _ => stretches.push(Self { path: Path::Trim(curve.clone()), stations }),
            }
            heading = exit;
        }
        stretches
    }

    pub fn ends(&self) -> [Station; 2] {
        [self.stations[0], self.stations[self.stations.len() - 1]]
    }

    pub fn start(&self) -> DVec2 {
        self.stations[0].at
    }

    pub fn end(&self) -> DVec2 {
        self.ends()[1].at
    }

    /// Each station with the next.
    pub fn steps(&self) -> impl Iterator<Item = [Station; 2]> + Clone {
        self.stations.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub fn station(&self, t: f64) -> Station {
        match self.ends() {
            [end, _] | [_, end] if end.t == t => end,
            _ => Station { t, at: self.place_and_slope(t)[0] },
        }
    }

    /// The place on its path, and the derivative of that by t.
    pub fn place_and_slope(&self, t: f64) -> [DVec2; 2] {
        match &self.path {
            Path::Line => {
                let [start, end] = self.ends();
                let slope = (end.at - start.at) / (end.t - start.t);
                [if t == end.t { end.at } else { start.at + (t - start.t) * slope }, slope]
            }
            Path::Trim(curve) => {
                let point = curve.at(curve.u().nearest(t));
                [point.position.truncate(), point.du.truncate()]
            }
            Path::Course(spline) => spline.at(t).map(DVec3::truncate),
        }
    }

    /// The parameters of its ends, of its own knots, and of where it crosses some lines of constant u
    /// and v, in its order. The first and the last line of each axis are those of its pane.
    pub fn breaks(&self, lines: &[Vec<f64>; 2]) -> Vec<f64> {
        /// Breaks that are nearer than this share of the stretch are one.
        const APART: f64 = 1e-7;

        let mut inner = match &self.path {
            Path::Line => Vec::new(),
            Path::Trim(curve) => curve.u().breaks().to_vec(),
            Path::Course(spline) => spline.knots.breaks(),
        };
        for (axis, lines) in lines.iter().enumerate() {
            let lines = &lines[1..lines.len() - 1];
            for step in self.steps().filter(|[from, to]| (from.at - to.at)[axis].abs() > TOUCH) {
                let [from, to] = step.map(|station| station.at[axis]);
                let first = lines.partition_point(|&line| line < from.min(to));
                let crossed = lines[first..].iter().take_while(|&&line| line <= from.max(to));
                inner.extend(crossed.map(|line| self.solve(step, |place| place[axis] - line).t));
            }
        }
        let [start, end] = self.ends().map(|station| station.t);
        let share = |t: &f64| (t - start) / (end - start);
        inner.retain(|t| (APART..1.0 - APART).contains(&share(t)));
        inner.sort_by(|a, b| share(a).total_cmp(&share(b)));
        inner.dedup_by(|next, kept| share(next) - share(kept) < APART);
        [start].into_iter().chain(inner).chain([end]).collect()
    }

    /// [`Self::breaks`], each as its [distance](Self::at_distance) from the first.
    pub fn break_distances(&self, lines: &[Vec<f64>; 2]) -> Vec<f64> {
        self.breaks(lines).into_iter().map(|t| (t - self.stations[0].t).abs()).collect()
    }

    /// The place whose parameter is this far from the first. If an end was moved to close a gap,
    /// the whole stretch gives way to it, so that it stays smooth.
    pub fn at_distance(&self, distance: f64) -> DVec2 {
        let [start, end] = self.ends();
        let share = distance / (end.t - start.t).abs();
        if share <= 0.0 || share >= 1.0 {
            return if share <= 0.0 { start.at } else { end.at };
        }
        let [first, last] = [start, end].map(|it| it.at - self.place_and_slope(it.t)[0]);
        self.between([start, end], share).at + first.lerp(last, share)
    }

    /// The station a share of the way from one to another.
    pub fn between(&self, [start, end]: [Station; 2], share: f64) -> Station {
        self.station(start.t + share * (end.t - start.t))
    }

    /// Where a function of the place is zero, between two stations at which its signs differ.
    pub fn solve(&self, ends: [Station; 2], function: impl Fn(DVec2) -> f64) -> Station {
        let ends = ends.map(|it| (it.t, function(it.at)));
        self.station(root(ends, |t| function(self.station(t).at)))
    }

    pub fn reverse(&mut self) {
        self.stations.reverse();
    }

    pub fn shifted(&self, by: DVec2) -> Self {
        let by_in_space = by.extend(0.0);
        let path = match &self.path {
            Path::Line => Path::Line,
            Path::Trim(curve) => Path::Trim(curve.moved(|point| point + by_in_space).into()),
            Path::Course(spline) => Path::Course(
                Spline::clone(spline).moved(DAffine3::from_translation(by_in_space)).into(),
            ),
        };
        let shifted = |station: &Station| Station { at: station.at + by, ..*station };
        Self { path, stations: self.stations.iter().map(shifted).collect() }
    }

    /// Its parts, from these stations, with a break at each one that is marked.
    pub fn split(&self, marked: impl IntoIterator<Item = (Station, bool)>) -> Vec<Self> {
        let (mut parts, mut stations) = (Vec::new(), Vec::<Station>::new());
        for (station, is_break) in marked {
            if stations.last().is_none_or(|last| last.at != station.at) {
                stations.push(station);
            }
            if is_break && stations.len() > 1 {
                parts.push(std::mem::replace(&mut stations, vec![station]));
            }
        }
        parts.extend((stations.len() > 1).then_some(stations));
        parts.into_iter().map(|stations| Self { path: self.path.clone(), stations }).collect()
    }

    /// The part between two parameters, which are in its own order.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let inner = self.stations.iter().filter(|it| (it.t - from) * (to - it.t) > 0.0);
        let stations = [self.station(from)].into_iter().chain(inner.copied());
        Self { path: self.path.clone(), stations: stations.chain([self.station(to)]).collect() }
    }

    /// Its part of the area that a closed boundary encloses, measured from `origin`. It is rough,
    /// and serves to tell the direction of a boundary.
    pub fn swept_area(&self, origin: DVec2) -> f64 {
        let step = |ends: [Station; 2]| {
            let [a, m, b] = [ends[0], self.between(ends, 0.5), ends[1]].map(|it| it.at - origin);
            // A parabola encloses a third more with its chord than this triangle does (Archimedes).
            a.perp_dot(b) / 2.0 + (m - a).perp_dot(b - a) * 2.0 / 3.0
        };
        self.steps().map(step).sum()
    }

    /// How often it crosses the ray from a place towards greater u: upward, less downward.
    pub fn winding(&self, place: DVec2) -> i32 {
        let crossing = |ends: [Station; 2]| {
            let [a, b] = ends.map(|it| it.at);
            let is_beyond = (a.y <= place.y) != (b.y <= place.y)
                && a.x.max(b.x) > place.x
                && (a.x.min(b.x) > place.x || self.solve(ends, |it| it.y - place.y).at.x > place.x);
            i32::from(is_beyond) * if b.y > a.y { 1 } else { -1 }
        };
        self.steps().map(crossing).sum()
    }
}

fn stations_of(curve: &Curve, span: usize) -> Vec<Station> {
    let axis = curve.u();
    let steps = match axis.family().taps() {
        2 => 1,
        taps if axis.uses_formulas() => 16 + 2 * taps,
        taps => 2 * taps + 2,
    };
    monotone_stations(steps, |s| {
        let (t, point) = (axis.parameter_at(Location { span, s }), curve.at(Location { span, s }));
        (Station { t, at: point.position.truncate() }, point.du.truncate())
    })
}

/// Even steps along a span, and each place between them at which u or v turns back. `at` gives the
/// station and the slope at a fraction of the span.
fn monotone_stations(steps: usize, at: impl Fn(f64) -> (Station, DVec2)) -> Vec<Station> {
    /// A turn that adds less to the box would only make a step too short to work with.
    const LEAST_TURN: f64 = TOUCH / 100.0;

    let fraction = |step: usize| step as f64 / steps as f64;
    let (mut stations, slopes): (Vec<_>, Vec<_>) = (0..=steps).map(fraction).map(&at).unzip();
    for (step, axis) in (0..steps).flat_map(|step| [(step, 0), (step, 1)]) {
        let [before, after] = [step, step + 1].map(|end| slopes[end][axis]);
        let reach = before.abs().max(after.abs()) * (stations[step + 1].t - stations[step].t);
        if before * after < 0.0 && reach > LEAST_TURN {
            let slope = |s: f64| {
                let (_, slope) = at(s);
                slope[axis]
            };
            let (turn, _) =
                at(root([(fraction(step), before), (fraction(step + 1), after)], slope));
            let adds = |end: &Station| (end.at[axis] - turn.at[axis]).abs() > LEAST_TURN;
            if stations[step..=step + 1].iter().all(adds) {
                stations.push(turn);
            }
        }
    }
    stations.sort_by(|a, b| a.t.total_cmp(&b.t));
    stations.dedup_by(|a, b| a.t == b.t);
    stations
}
