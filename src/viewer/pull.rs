//! Dragging a curve or surface by a point on it.

use egui::Pos2;

use super::app::App;
use super::handles::Drag;
use super::lens::Lens;
use super::pointer::Spot;
use crate::{ConstraintError, Object, Reach, Target};

/// What changes when the shape itself is dragged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Means {
    Parameters,
    Points,
}

pub(super) struct Pull {
    means: Means,
    grabbed: Spot,
    /// Each move starts from this, so that going back undoes it.
    before: Object,
    drag: Drag,
}

impl App {
    pub fn start_pull(&mut self, means: Means, grabbed: Spot, lens: &Lens, pointer: Pos2) {
        self.select(grabbed.object);
        self.animation = None;
        let before = self.document.scene().objects[grabbed.object].clone();
        self.pull = Some(Pull {
            means,
            grabbed,
            before,
            drag: Drag::new(grabbed.position, lens, pointer, Vec::new()),
        });
    }

    pub fn pull_to(&mut self, lens: &Lens, pointer: Pos2) {
        let Some(Pull { means, grabbed, before, drag }) = &self.pull else { return };
        let Some(position) = drag.target(lens, pointer, self.handles.lock) else { return };
        let (target, at) = (Target::from(position), Some(grabbed.parameters));
        let outcome = match means {
            Means::Points => before.constrain_by_points(&[Target { at, ..target }], None),
            Means::Parameters => before.constrain_by_shape(&target, Reach::Hull, at),
        };
        let (found, refusal) = match outcome {
            Ok(found) => (found, Ok(())),
            Err(ConstraintError::Unreachable { nearest, .. }) => {
                (*nearest, Err("Out of reach: this is as near as the parameters get"))
            }
            Err(error) => return self.report(Err(error)),
        };
        let outcome = self.document.edit(grabbed.object, |shape| {
            *shape = found.shape;
            Ok(())
        });
        self.notice = None;
        self.report(refusal);
        self.report(outcome);
    }
}
