//! Undo and redo of the shapes and of typed formulas. The camera and the look are not edits.

use std::collections::VecDeque;

use super::unfinished::Unfinished;
use crate::Scene;

/// The control points kept in all steps, which bounds memory for a large net.
const MOST_POINTS: usize = 16_000_000;
const MOST_STEPS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::viewer) enum Step {
    Undo,
    Redo,
}

/// All that undo restores.
#[derive(Clone)]
pub(super) struct State {
    pub scene: Scene,
    pub unfinished: Unfinished,
}

struct Entry {
    state: State,
    /// The name of the step that led to the state.
    name: String,
}

pub(super) struct History {
    /// This is never empty.
    entries: VecDeque<Entry>,
    current: usize,
}

impl History {
    pub fn new(scene: &Scene) -> Self {
        let state = State { scene: scene.clone(), unfinished: Unfinished::default() };
        Self { entries: [Entry { state, name: String::new() }].into(), current: 0 }
    }

    pub fn current(&self) -> &State {
        &self.entries[self.current].state
    }

    /// Adds a step, in place of all that could have been redone.
    pub fn push(&mut self, state: State, name: String) {
        let points: usize = state.scene.shapes().map(|shape| shape.net().points().len()).sum();
        self.entries.truncate(self.current + 1);
        self.entries.push_back(Entry { state, name });
        let kept = (MOST_POINTS / points.max(1)).clamp(2, MOST_STEPS);
        self.entries.drain(..self.entries.len().saturating_sub(kept));
        self.current = self.entries.len() - 1;
    }

    /// The name of the step that would be undone or redone, if there is one.
    pub fn name(&self, step: Step) -> Option<&str> {
        let index = self.current + usize::from(step == Step::Redo);
        self.entries.get(index).filter(|_| index > 0).map(|entry| entry.name.as_str())
    }

    /// Moves by one step, unless the history ends on that side.
    pub fn step(&mut self, step: Step) {
        self.current = match step {
            Step::Undo => self.current.saturating_sub(1),
            Step::Redo => (self.current + 1).min(self.entries.len() - 1),
        };
    }
}
