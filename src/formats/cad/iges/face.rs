//! Faces that come loose: trimmed, bounded and whole surfaces.

use super::boundary::Boundary;
use super::entity::Entity;
use crate::formats::cad::Result;
use crate::geometry::Surface;
use crate::geometry::brep::reverse;

impl Entity<'_> {
    pub fn loose_face(&self) -> Result<Surface> {
        let values = &self.values;
        // The parameters that name the surface and the loops, and whether one of those is the outline.
        let (surface, loops, has_outline) = match self.entry.kind {
            144 => {
                let has_outline = values.whole(4)? != 0;
                (
                    self.child(1)?.surface()?,
                    5 - usize::from(has_outline)..5 + values.count(3)?,
                    has_outline,
                )
            }
            143 => (self.child(2)?.surface()?, 4..4 + values.count(3)?, true),
            108 => (self.surface()?, 5..6, true),
            _ => (self.surface()?, 0..0, false),
        };
        let mut loops =
            loops.map(|index| self.child(index)?.boundary(&surface)).collect::<Result<Vec<_>>>()?;
        let has_outline =
            has_outline && loops.first().is_some_and(|first| !first.coedges.is_empty());
        loops.retain(|boundary| !boundary.coedges.is_empty());
        if has_outline && loops.iter().all(|boundary| boundary.area.is_some()) {
            // On a closed surface, a writer may take a hole for the outline.
            let area = |boundary: &Boundary| boundary.area.unwrap_or_default();
            loops.sort_by(|a, b| area(b).total_cmp(&area(a)));
        }
        for (rank, Boundary { coedges, area }) in loops.iter_mut().enumerate() {
            let is_hole = rank > 0 || !has_outline;
            // On a sphere or a torus, either side of a loop in space could be meant.
            if is_hole || (area.is_none() && surface.shape.is_hole(coedges)) {
                reverse(coedges);
            }
        }
        let loops = loops.into_iter().map(|boundary| boundary.coedges).collect();
        if has_outline {
            return surface.shape.face(loops, &[], false);
        }
        surface.shape.patch(surface.ranges()?, loops, false)
    }
}
