//! Undo and redo of the shapes. The camera and the look are not edits.

use std::collections::VecDeque;

use crate::Scene;

/// The control points kept in all steps, which bounds memory for a large net.
const MOST_POINTS: usize = 16_000_000;
const MOST_STEPS: usize = 1000;

pub(super) struct History {
    /// Never empty.
    states: VecDeque<Scene>,
    current: usize,
}

impl History {
    pub fn new(scene: &Scene) -> Self {
        Self { states: [scene.clone()].into(), current: 0 }
    }

    /// Ends a step, if anything has changed since the last.
    pub fn commit(&mut self, scene: &Scene) {
        if self.states[self.current].has_same_model(scene) {
            return;
        }
        self.states.truncate(self.current + 1);
        self.states.push_back(scene.clone());
        let points: usize = scene.shapes().map(|shape| shape.net().points().len()).sum();
        let kept = (MOST_POINTS / points.max(1)).clamp(2, MOST_STEPS);
        self.states.drain(..self.states.len().saturating_sub(kept));
        self.current = self.states.len() - 1;
    }

    /// Whether there is a state this many steps ahead, or back if negative.
    pub fn can_go(&self, steps: isize) -> bool {
        self.current.checked_add_signed(steps).is_some_and(|index| index < self.states.len())
    }

    pub fn go(&mut self, steps: isize) -> &Scene {
        if self.can_go(steps) {
            self.current = self.current.saturating_add_signed(steps);
        }
        &self.states[self.current]
    }
}
