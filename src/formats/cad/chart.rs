//! Turning curves in a surface's parameters into curves in space.
//!
//! The image of such a curve has no exact form, so it is fitted. It is first cut wherever it crosses
//! from one cell of the surface to the next. Each stretch is then smooth and bends only so far,
//! however often the whole curve winds around, and a few cubic pieces follow it.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::curve::{CadCurve, Conic};
use super::surface::{CadSurface, FIT};
use super::{Budget, Result};
use crate::geometry::Bounds;
use crate::geometry::brep::{Carrier, Spline};
use crate::numeric::root;

/// The map from the parameters of a [`CadSurface`] to space.
pub(super) struct Chart<'a> {
    position: Box<dyn Fn(DVec2) -> DVec3 + 'a>,
    /// For u and for v.
    cells: [Cells; 2],
}

/// How one parameter is divided into the cells within which a surface is smooth.
enum Cells {
    /// The surface is straight in this direction.
    One,
    /// The parameter is an angle.
    Quadrants,
    /// The distinct knots of a spline. If the spline is closed, they repeat beyond its domain.
    Spans { breaks: Vec<f64>, repeats: bool },
}

impl Cells {
    fn of_curve(curve: &CadCurve) -> Self {
        match curve {
            CadCurve::Conic { kind: Conic::Ellipse, .. } => Self::Quadrants,
            CadCurve::Spline(spline) => {
                Self::Spans { breaks: spline.knots.breaks(), repeats: true }
            }
            _ => Self::One,
        }
    }

    /// The borders of cells that lie between two values.
    fn borders_between(&self, low: f64, high: f64) -> Vec<f64> {
        /// A value that is more turns than this from the other is an error, and no thread.
        const MOST_TURNS: usize = 1 << 12;
        /// A curve that runs along a border wavers across it by this share of the period.
        const ROUNDING: f64 = 1e-9;

        let (breaks, repeats) = match self {
            Self::One => return Vec::new(),
            Self::Quadrants => (&[0.0, 1.0, 2.0, 3.0, 4.0].map(|rank| rank * FRAC_PI_2)[..], true),
            Self::Spans { breaks, repeats } => (&breaks[..], *repeats),
        };
        let (start, period) = (breaks[0], breaks[breaks.len() - 1] - breaks[0]);
        let (low, high) = (low + ROUNDING * period, high - ROUNDING * period);
        let [first, last] =
            [low, high].map(|value| if repeats { ((value - start) / period).floor() } else { 0.0 });
        let turns = (0..MOST_TURNS).map(|turn| first + turn as f64);
        let in_turn = |turn: f64| {
            let shift = turn * period;
            let later = &breaks[breaks.partition_point(|knot| knot + shift <= low)..];
            later.iter().map(move |knot| knot + shift).take_while(|&border| border < high)
        };
        turns.take_while(|&turn| turn <= last).flat_map(in_turn).collect()
    }
}

impl CadSurface {
    /// `None` for an offset that has not been fitted yet.
    pub fn chart(&self) -> Option<Chart<'_>> {
        let (position, cells): (Box<dyn Fn(DVec2) -> DVec3>, _) = match self {
            Self::Plane(frame) => {
                (Box::new(|at| frame.transform_point3(at.extend(0.0))), [Cells::One, Cells::One])
            }
            &Self::Sphere(frame, radius) => {
                let position = move |at: DVec2| {
                    let direction = (at.y.cos() * DVec2::from_angle(at.x)).extend(at.y.sin());
                    frame.transform_point3(radius * direction)
                };
                (Box::new(position), [Cells::Quadrants, Cells::Quadrants])
            }
            Self::Revolved(_, revolved) => (
                Box::new(|at| revolved.position(at.x, at.y)),
                [Cells::Quadrants, Cells::of_curve(&revolved.profile)],
            ),
            Self::Extruded(curve, step) => (
                Box::new(|at| curve.position(at.x) + at.y * *step),
                [Cells::of_curve(curve), Cells::One],
            ),
            Self::Spline(surface) => {
                let (carrier, axes) = (Carrier::new(surface), [surface.u(), surface.v()]);
                let cells = [0, 1].map(|axis| {
                    let mut breaks = axes[axis].breaks().to_vec();
                    breaks.dedup();
                    Cells::Spans { breaks, repeats: carrier.wraps[axis] }
                });
                let [[u0, u1], [v0, v1]] = axes.map(|axis| axis.domain());
                let (start, size) = (DVec2::new(u0, v0), DVec2::new(u1 - u0, v1 - v0));
                (Box::new(move |at| carrier.position((at - start) / size)), cells)
            }
            Self::Offset(..) => return None,
        };
        Some(Chart { position, cells })
    }
}

impl Chart<'_> {
    /// The images of some curves whose x and y are parameters, each within [`FIT`] of the size of all.
    pub fn mapped(&self, curves: &[Spline], budget: &Budget) -> Result<Vec<Spline>> {
        let breaks = curves
            .iter()
            .map(|curve| self.smooth_stretches(curve, budget))
            .collect::<Result<Vec<_>>>()?;
        let image = |curve: &Spline, t: f64| (self.position)(curve.position(t).truncate());
        let probes = curves.iter().zip(&breaks).flat_map(|(curve, breaks)| {
            breaks.iter().copied().chain(curve.parameters(3)).map(|t| image(curve, t))
        });
        let distance = FIT * Bounds::around(probes).diagonal();
        let fit = |(curve, breaks): (&Spline, &Vec<f64>)| {
            let fitted = Spline::fitted(breaks, |t| image(curve, t), distance);
            budget.spend(fitted.points.len()).map(|()| fitted)
        };
        curves.iter().zip(&breaks).map(fit).collect()
    }

    /// The curve's own breaks, and the parameters at which it enters another cell.
    fn smooth_stretches(&self, curve: &Spline, budget: &Budget) -> Result<Vec<f64>> {
        /// A crossing within this share of a step from a break would only leave a sliver.
        const SLIVER: f64 = 1e-4;

        let own_breaks = curve.knots.breaks();
        let mut breaks = vec![own_breaks[0]];
        let is_own = |t: &f64| own_breaks.binary_search_by(|knot| knot.total_cmp(t)).is_ok();
        for step in curve.parameters(curve.knots.degree).windows(2) {
            let [start, end] = [step[0], step[1]];
            let (from, to) = (curve.position(start), curve.position(end));
            let mut crossings = Vec::new();
            for (axis, cells) in self.cells.iter().enumerate() {
                let (from, to) = (from[axis], to[axis]);
                let borders = cells.borders_between(from.min(to), from.max(to));
                // Each crossing costs a search, and a cubic piece of its own.
                budget.spend(16 * borders.len())?;
                crossings.extend(borders.into_iter().map(|border| {
                    let ends = [(start, from - border), (end, to - border)];
                    root(ends, |t| curve.position(t)[axis] - border)
                }));
            }
            crossings.sort_by(f64::total_cmp);
            let sliver = SLIVER * (end - start) / crossings.len().max(1) as f64;
            for crossing in crossings {
                if breaks[breaks.len() - 1] + sliver < crossing && crossing < end - sliver {
                    breaks.push(crossing);
                }
            }
            breaks.extend(Some(end).filter(is_own));
        }
        breaks.dedup();
        Ok(breaks)
    }
}
