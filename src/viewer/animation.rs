//! Swinging a parameter through its range.

use std::f64::consts::TAU;

use super::figure::Slider;
use super::number::rounded;

/// Seconds for there and back.
const PERIOD: f64 = 5.0;
/// The most seconds that one frame counts for, so that a stall does not make the value jump.
const LONGEST_STEP: f64 = 0.2;

pub(super) struct Animation {
    pub slider: Slider,
    range: [f64; 2],
    phase: f64,
}

impl Animation {
    /// Starts from the present value, so that nothing jumps.
    pub fn new(slider: Slider, range: [f64; 2], value: f64) -> Self {
        let share = (value - range[0]) / (range[1] - range[0]);
        let phase = (1.0 - 2.0 * share).clamp(-1.0, 1.0).acos();
        Self { slider, range, phase }
    }

    /// Moves on by the time of a frame, and returns the parameter's new value.
    pub fn advance(&mut self, seconds: f64) -> f64 {
        self.phase += TAU * seconds.min(LONGEST_STEP) / PERIOD;
        let [low, high] = self.range;
        let value = low + (high - low) * (1.0 - self.phase.cos()) / 2.0;
        rounded(value, 1e-3 * (high - low)).clamp(low, high)
    }
}
