//! Keeping trims and the edges of a face where they are, when the surface under them is rebuilt.

use glam::DVec2;

use super::{EditError, Edited};
use crate::geometry::brep::Face;
use crate::geometry::trim::Domain;
use crate::geometry::{Bounds, Direction, Shape, ShapeError, TrimLoop, Trims};

impl Shape {
    /// Gives this shape's trims or edges to its successor, whose domain along a direction stands for
    /// `range` of the old one.
    pub(super) fn carry_cuts(
        &self,
        edited: Edited,
        direction: Direction,
        range: [f64; 2],
    ) -> Result<Edited, EditError> {
        let (Self::Surface(old), Self::Surface(new)) = (self, &edited.shape) else {
            return Ok(edited);
        };
        if let Some(face) = old.face() {
            let base = face.base.clone().or_else(|| edited.moved.map(|_| old.unbounded()));
            let face = new.clone().with_face(Face { base, ..face.clone() });
            return Ok(Edited { shape: face.map_err(|_| EditError::Face)?.into(), ..edited });
        }
        let Some(mut trims) = old.trims().cloned() else { return Ok(edited) };
        let (axis, before, after) = (direction as usize, Domain::of(old), Domain::of(new));
        if before.wraps[axis] && !after.wraps[axis] {
            trims = unwrapped(&trims, axis, before, range)?;
        }
        let [start, end] = [after.start[axis], after.end[axis]];
        if range != [start, end] {
            trims = trims.moved(|mut at| {
                at[axis] = start + (at[axis] - range[0]) / (range[1] - range[0]) * (end - start);
                at
            });
        }
        Ok(Edited { shape: edited.shape.with_trims_if_any(Some(trims))?, ..edited })
    }

    pub(crate) fn with_trims_if_any(self, trims: Option<Trims>) -> Result<Self, ShapeError> {
        match (self, trims) {
            (Self::Surface(surface), Some(trims)) => surface.with_trims(trims).map(Self::from),
            (shape, _) => Ok(shape),
        }
    }
}

/// For a part of a surface that closed up: each hole wherever it came round into that part.
fn unwrapped(trims: &Trims, axis: usize, old: Domain, range: [f64; 2]) -> Result<Trims, EditError> {
    let reach = |of: &TrimLoop| {
        let bounds = Bounds::around(of.pieces().iter().flat_map(|it| it.net().points()).copied());
        [bounds.min[axis], bounds.max[axis]]
    };
    let period = old.size()[axis];
    let copies = |of: &TrimLoop| -> Vec<TrimLoop> {
        let [low, high] = reach(of);
        let laps = ((range[0] - high) / period).floor() as i32 + 1
            ..((range[1] - low) / period).ceil() as i32;
        laps.map(|lap| of.moved(|at| at + DVec2::AXES[axis] * f64::from(lap) * period)).collect()
    };
    let outline = trims.outline.as_ref().map(|outline| match &copies(outline)[..] {
        [] => Ok(outline.clone()),
        [only] => Ok(only.clone()),
        _ => Err(EditError::OutlineOnSeam),
    });
    Ok(Trims {
        outline: outline.transpose()?,
        holes: trims.holes.iter().flat_map(copies).collect(),
    })
}
