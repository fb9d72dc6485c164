//! The ground grid, which drags and drawn points snap to.

use egui::{Painter, Stroke};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::Color;
use crate::viewer::number::rounded;
use crate::viewer::picture::projector::Projector;
use crate::viewer::theme;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct GroundGrid {
    pub snaps: bool,
    /// Without one, it follows the zoom.
    pub step: Option<f64>,
}

impl GroundGrid {
    /// The spacing of the lines. By default it is 1, 2 or 5 times a power of ten, and wide enough to see.
    pub fn step(self, projector: &Projector) -> f64 {
        const LEAST_ON_SCREEN: f64 = 14.0;

        let least = LEAST_ON_SCREEN * projector.scale_at(projector.viewpoint.target);
        let power = 10.0_f64.powi(least.log10().floor() as i32);
        let usual =
            [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&step| step >= least);
        self.step.or(usual).unwrap_or(10.0 * power)
    }

    /// The coordinates of `to` that differ from those of `from`, on the grid if that snaps.
    pub fn snapped(self, projector: &Projector, from: DVec3, to: DVec3) -> DVec3 {
        let step = self.step(projector);
        let on_grid = to.map(|coordinate| rounded((coordinate / step).round() * step, 1e-6 * step));
        if self.snaps { DVec3::select(to.cmpne(from), on_grid, to) } else { to }
    }

    /// The coordinate that is zero on it: the one that the view looks along, or else the upright one.
    pub fn normal(projector: &Projector) -> usize {
        let eye = projector.toward_eye().abs();
        if eye.max_element() > 0.999 { eye } else { projector.viewpoint.up.axis().abs() }
            .max_position()
    }

    pub fn paint(self, painter: &Painter, projector: &Projector, background: Color) {
        /// On each side of the middle, and the pieces of each line, which may pass behind the eye.
        const LINES: i32 = 60;
        const PIECES: i32 = 12;

        let (step, normal) = (self.step(projector), Self::normal(projector));
        let mut middle = (projector.viewpoint.target / step).round();
        middle[normal] = 0.0;
        let (ink, axes) = (theme::color(background.ink()), [1, 2].map(|turn| (normal + turn) % 3));
        let is_faced = projector.toward_eye().abs()[normal] > 0.999;
        let lines = if is_faced { LINES } else { LINES / 4 };
        for [along, across] in [axes, [axes[1], axes[0]]] {
            for line in -lines..=lines {
                let through = middle + f64::from(line) * DVec3::AXES[across];
                let stroke = match through[across] {
                    0.0 => Stroke::new(1.5, theme::AXES[along].gamma_multiply(0.7)),
                    other => Stroke::new(
                        1.0,
                        ink.gamma_multiply(if other % 5.0 == 0.0 { 0.16 } else { 0.07 }),
                    ),
                };
                let offsets = (0..=PIECES)
                    .map(|piece| f64::from(lines * (2 * piece - PIECES)) / f64::from(PIECES));
                let points = offsets.filter_map(|offset| {
                    projector.project(step * (through + offset * DVec3::AXES[along]))
                });
                painter.line(points.collect(), stroke);
            }
        }
    }
}
