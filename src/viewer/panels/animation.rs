//! Swinging a parameter through its range.

use std::f64::consts::TAU;

use crate::Direction;
use crate::viewer::app::App;
use crate::viewer::lens::rounded;

/// Seconds for there and back.
const PERIOD: f64 = 5.0;

pub(in crate::viewer) struct Animation {
    pub direction: Direction,
    pub parameter: String,
    range: [f64; 2],
    phase: f64,
}

impl Animation {
    /// Starts from the present value, so that nothing jumps.
    pub fn new(direction: Direction, parameter: &str, range: [f64; 2], value: f64) -> Self {
        let share = (value - range[0]) / (range[1] - range[0]);
        let phase = (1.0 - 2.0 * share).clamp(-1.0, 1.0).acos();
        Self { direction, parameter: parameter.into(), range, phase }
    }
}

impl App {
    pub fn animate(&mut self, seconds: f64) {
        let Some(animation) = self.animation.as_mut().filter(|_| self.dialog.is_none()) else {
            return;
        };
        animation.phase += TAU * seconds.min(0.2) / PERIOD;
        let [low, high] = animation.range;
        let value = low + (high - low) * (1.0 - animation.phase.cos()) / 2.0;
        let (direction, name) = (animation.direction, animation.parameter.clone());
        let value = rounded(value, 1e-3 * (high - low)).clamp(low, high);
        self.set_axis(direction, |axis| axis.spec().clone().with(&name, value));
        self.context.request_repaint();
    }
}
