//! Dragging a curve or surface by a point on it.

use egui::Pos2;
use serde::{Deserialize, Serialize};

use crate::viewer::Document;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::Drag;
use crate::viewer::picture::projector::Projector;
use crate::viewer::tools::picker::Hit;
use crate::{ConstraintError, Object, Reach, Target};

/// What changes when the shape itself is dragged.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::viewer) enum PullBy {
    Parameters,
    Points,
}

pub(in crate::viewer) struct Pull {
    by: PullBy,
    grabbed: Hit,
    /// The object as it was grabbed. Each move starts from it, so that going back undoes the pull.
    before: Object,
    drag: Drag,
}

impl Pull {
    pub fn new(
        by: PullBy,
        document: &Document,
        grabbed: Hit,
        projector: &Projector,
        pointer: Pos2,
    ) -> Self {
        let before = document.scene().objects[grabbed.object].clone();
        Self { by, grabbed, before, drag: Drag::new(grabbed.position, projector, pointer) }
    }

    pub fn drag_to(
        &self,
        editor: &mut Editor,
        projector: &Projector,
        pointer: Pos2,
        locked_axis: Option<usize>,
    ) {
        let Some(position) = self.drag.target(projector, pointer, locked_axis) else { return };
        let (target, at) = (Target::from(position), Some(self.grabbed.parameters));
        let outcome = match self.by {
            PullBy::Points => self.before.constrain_by_points(&[Target { at, ..target }], None),
            PullBy::Parameters => self.before.constrain_by_shape(&target, Reach::Hull, at),
        };
        let (found, refusal) = match outcome {
            Ok(found) => (found, Ok(())),
            Err(ConstraintError::Unreachable { nearest, .. }) => {
                (*nearest, Err("Out of reach: this is as near as the parameters get"))
            }
            Err(error) => return editor.report(Err(error)),
        };
        let outcome = editor.document.edit(self.grabbed.object, |shape| {
            *shape = found.shape;
            Ok(())
        });
        editor.report(refusal);
        editor.report(outcome);
    }
}
