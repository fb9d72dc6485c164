//! What a fit does between its data.
//!
//! On uneven data, a cubic B-spline with knots at the parameters stays close to their polygon. Other
//! families may not: λμ-splines ignore the lengths of spans, and trigonometric ones cannot keep an
//! even pace along a line. So they are also made to meet that cubic, at as many more places as it
//! takes to be as calm.

use glam::DVec3;

use super::layout::Layout;
use super::{FitAxis, FitError, Spacing};
use crate::basis::{AxisSpec, Family};
use crate::geometry::{Direction, to_segment};
use crate::progress::Progress;

/// Steps that differ from their neighbours by less than this factor are even.
const EVEN: f64 = 1.25;

/// Places that are looked at from one datum to the next.
const SAMPLES: usize = 16;

/// Each round halves the steps that stray.
const MOST_ROUNDS: usize = 14;

/// The lines of a surface that are looked at.
const MOST_LINES: usize = 24;

/// Some lines of data along an axis, running down the columns.
pub(super) struct Lines {
    data: Vec<DVec3>,
    width: usize,
}

/// How far a shape leaves the polygon of its data, from one datum to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Stray {
    /// From the edge between those two.
    pub from_edge: f64,
    /// From the nearest of that and its neighbours, which does not count running on along them.
    from_polygon: f64,
    /// The length of that edge.
    pub edge: f64,
}

impl Lines {
    pub fn new(lines: &[Vec<DVec3>]) -> Self {
        let some: Vec<_> = lines.iter().step_by(lines.len().div_ceil(MOST_LINES)).collect();
        let data = (0..lines[0].len()).flat_map(|index| some.iter().map(move |line| line[index]));
        Self { data: data.collect(), width: some.len() }
    }

    /// For each step from a datum to the next.
    pub fn strays(
        &self,
        layout: &Layout,
        direction: Direction,
        progress: &Progress,
    ) -> Result<Vec<Stray>, FitError> {
        let (points, used) =
            (layout.solve(&self.data, self.width, direction, progress)?, layout.used);
        let is_closed = layout.axis.is_closed();
        let datum = |index: isize, line: usize| {
            let index = if is_closed {
                index.rem_euclid(used as isize)
            } else {
                index.clamp(0, used as isize - 1)
            };
            self.data[index as usize * self.width + line]
        };
        let stray = |(step, [start, end]): (isize, [f64; 2])| {
            progress.check()?;
            let share = |i: usize| (i as f64 + 0.5) / SAMPLES as f64;
            let parameters: [f64; SAMPLES] =
                std::array::from_fn(|i| start + (end - start) * share(i));
            let mut worst = Stray::default();
            for (index, point) in
                layout.evaluate(&points, self.width, &parameters).into_iter().enumerate()
            {
                let edge = |step: isize| [step, step + 1].map(|it| datum(it, index % self.width));
                let distance = |step: isize| to_segment(point, edge(step)[0], edge(step)[1]);
                let own = distance(step);
                if own > worst.from_edge {
                    (worst.from_edge, worst.edge) = (own, edge(step)[0].distance(edge(step)[1]));
                }
                if own > worst.from_polygon {
                    let nearest = (step - 2..=step + 2).map(distance).fold(own, f64::min);
                    worst.from_polygon = worst.from_polygon.max(nearest);
                }
            }
            Ok(worst)
        };
        (0..).zip(steps(layout, &layout.parameters[..used])).map(stray).collect()
    }
}

/// Each parameter with the next, round to the first on a closed axis.
fn steps(layout: &Layout, parameters: &[f64]) -> Vec<[f64; 2]> {
    let [start, end] = layout.axis.domain();
    let lap = layout.axis.is_closed().then(|| parameters[0] + end - start);
    let pairs = parameters.iter().zip(parameters[1..].iter().copied().chain(lap));
    // A parameter that was folded into the domain may come before the last.
    pairs.map(|(&from, to)| [from, if to < from { to + end - start } else { to }]).collect()
}

fn is_uneven(steps: &[[f64; 2]]) -> bool {
    let length = |[start, end]: [f64; 2]| end - start;
    steps.windows(2).any(|it| !(1.0 / EVEN..=EVEN).contains(&(length(it[0]) / length(it[1]))))
}

impl FitAxis {
    /// Whether the family, and not a choice of the user's, decides how calm the shape is.
    fn may_be_guided(&self, plain: &Layout) -> bool {
        let AxisSpec { family, knots, parameters, .. } = &self.spec;
        let is_as_it_comes = knots.is_none() && parameters.is_empty() && !self.is_per_span;
        let interpolates = plain.axis.point_count() == plain.used && self.smoothing == 0.0;
        let is_other_family = !family.is_bspline() && family.takes_knots();
        is_as_it_comes && interpolates && is_other_family && plain.used >= 4
    }

    /// The plain layout if it is as calm as the cubic's, and otherwise one with more control points.
    pub(super) fn calmed(
        &self,
        plain: Layout,
        lines: &[Vec<DVec3>],
        direction: Direction,
        progress: &Progress,
    ) -> Result<Layout, FitError> {
        // A loop with more control points starts at its first datum, and must keep its domain.
        let [start, end] = plain.axis.domain();
        let lead = if plain.axis.is_closed() { plain.parameters[0] - start } else { 0.0 };
        let mut parameters: Vec<_> = plain.parameters.iter().map(|at| at - lead).collect();
        parameters[plain.used..].fill(end);
        let between_data = steps(&plain, &parameters[..plain.used]);
        if !self.may_be_guided(&plain) || !is_uneven(&between_data) {
            return Ok(plain);
        }
        // A closed axis learns its period from a last parameter, for the return to the first datum.
        let lay_out = |spec: &AxisSpec, sites: &[f64]| {
            let lap = plain.axis.is_closed().then_some(end);
            let given: Vec<_> = sites.iter().copied().chain(lap).collect();
            let places =
                (0..given.len()).map(|index| (index % sites.len()) as f64 * DVec3::X).collect();
            let axis = Self { spacing: Some(Spacing::Given(given)), ..spec.clone().into() };
            let layout = axis.lay_out(&[places], direction)?;
            Ok::<_, FitError>(Layout { parameters: parameters.clone(), used: plain.used, ..layout })
        };
        let mut sites = parameters[..plain.used].to_vec();
        let cubic = Family::bspline(3).map_err(|error| FitError::from_axis(direction, error))?;
        let (guide, lines) =
            (lay_out(&AxisSpec::new(cubic).with_ends(self.spec.ends), &sites)?, Lines::new(lines));
        let allowed =
            lines.strays(&guide, direction, progress)?.iter().fold([0.0_f64; 2], |most, it| {
                [most[0].max(it.from_edge), most[1].max(it.from_polygon)]
            });
        let rounding = 1e-9 * lines.data.iter().map(|it| it.length()).fold(0.0, f64::max);
        let strays_far = |it: &Stray| {
            // A shape that follows the cubic comes to its distance from either side.
            it.from_edge > 1.005 * allowed[0] + rounding
                || it.from_polygon > 1.005 * allowed[1] + rounding
        };

        let mut layout = plain.clone();
        for _ in 0..MOST_ROUNDS {
            let Ok(strays) = lines.strays(&layout, direction, progress) else { break };
            if !strays.iter().any(strays_far) {
                return Ok(layout);
            }
            let is_wild = |&[start, _]: &[f64; 2]| {
                strays_far(&strays[between_data.partition_point(|it| it[0] <= start) - 1])
            };
            sites = refined(&steps(&plain, &sites), is_wild, plain.axis.is_closed());
            layout = Layout {
                guide: Some(Box::new((guide.clone(), sites.clone()))),
                ..lay_out(&self.spec, &sites)?
            };
        }
        Ok(plain)
    }
}

/// The starts of the steps, and the middle of each that is wild or is much longer than a wild
/// neighbour, which it pulls on.
fn refined(steps: &[[f64; 2]], is_wild: impl Fn(&[f64; 2]) -> bool, is_closed: bool) -> Vec<f64> {
    let length = |[start, end]: [f64; 2]| end - start;
    let mut sites = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let neighbours = [steps.len() - 1, 1].map(|by| steps[(index + by) % steps.len()]);
        let pulls = neighbours.iter().any(|it| is_wild(it) && length(*step) > 2.0 * length(*it));
        let is_pulled = neighbours.iter().any(|&it| length(it) > 2.0 * length(*step));
        sites.push(step[0]);
        sites.extend((pulls || (is_wild(step) && !is_pulled)).then(|| step[0].midpoint(step[1])));
    }
    sites.extend((!is_closed).then(|| steps[steps.len() - 1][1]));
    sites
}
