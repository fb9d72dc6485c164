//! Swinging a parameter through its range.

use std::f64::consts::TAU;

use crate::Axis;
use crate::viewer::document::figure::Slider;
use crate::viewer::number::rounded;

/// Seconds for there and back.
const PERIOD: f64 = 5.0;
/// The most seconds that one frame counts for, so that a stall does not make the value jump.
const LONGEST_STEP: f64 = 0.2;

pub(in crate::viewer) struct Animation {
    pub slider: Slider,
    range: [f64; 2],
    phase: f64,
    /// When it last moved, in seconds.
    time: Option<f64>,
    /// The revision of the document after that move.
    pub(super) revision: u64,
    /// Whether the user has edited something else since the last step of the history.
    pub(super) has_other_edits: bool,
}

impl Animation {
    /// Starts from the present value, so that nothing jumps. Returns `None` if the axis has no such
    /// parameter.
    pub(super) fn new(slider: Slider, axis: &Axis, revision: u64) -> Option<Self> {
        let (range @ [low, high], values) =
            (axis.hull_range(&slider.parameter)?, axis.values(&slider.parameter)?);
        let share = (values.iter().sum::<f64>() / values.len() as f64 - low) / (high - low);
        let phase = (1.0 - 2.0 * share).clamp(-1.0, 1.0).acos();
        (low < high).then_some(Self {
            slider,
            range,
            phase,
            time: None,
            revision,
            has_other_edits: false,
        })
    }

    /// Moves on to a time in seconds, and returns the parameter's new value.
    pub(super) fn advance(&mut self, time: f64) -> f64 {
        let seconds = time - self.time.replace(time).unwrap_or(time);
        self.phase += TAU * seconds.clamp(0.0, LONGEST_STEP) / PERIOD;
        let [low, high] = self.range;
        let value = low + (high - low) * (1.0 - self.phase.cos()) / 2.0;
        rounded(value, 1e-3 * (high - low)).clamp(low, high)
    }
}
