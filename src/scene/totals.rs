//! The measures of a whole CAD model.

use rayon::prelude::*;

use super::Scene;
use crate::geometry::brep::Mover;
use crate::geometry::{Effort, Moments};
use crate::model::Model;

/// Each surface counts once for each of its instances.
#[derive(Default)]
pub(crate) struct Totals {
    pub faces: usize,
    pub solids: usize,
    /// The faces that are in no solid.
    pub loose_faces: usize,
    pub area: f64,
    /// Of the solids, less their voids.
    pub volume: f64,
    /// Bounds on the errors of those two.
    pub area_error: f64,
    pub volume_error: f64,
}

impl Scene {
    /// `None` if it has no faces of a CAD model.
    pub(crate) fn totals(&self) -> Option<Totals> {
        let model = self.has_faces().then(|| Model::of_shapes(self.shapes()))?;
        let (shells, placements) = (model.shells(), self.assembly.placements(|_| true));
        let members = (0..self.objects.len()).into_par_iter();
        let moments: Vec<_> = members.map(|member| model.moments(member, Effort::Full)).collect();

        let mut totals = Totals::default();
        for (index, object) in self.objects.iter().enumerate() {
            let Some((surface, shell)) = object.shape.as_surface().zip(shells.of(index)) else {
                continue;
            };
            for &placement in placements.of(object) {
                let moved =
                    || Moments::of(&surface.moved(&mut Mover::new(placement)), Effort::Full);
                let placed = moments[index].placed(placement).unwrap_or_else(moved);
                totals.faces += 1;
                totals.area += placed.area;
                totals.area_error += placed.error;
                let Some(solid) = shell.solid else {
                    totals.loose_faces += 1;
                    continue;
                };
                let enlargement = placement.matrix3.determinant().abs();
                totals.solids +=
                    usize::from(index == shell.members[0] && shell.container.is_none());
                totals.volume += enlargement
                    * shells.sign(index)
                    * moments[index].volume_from(solid.bounds.center());
                totals.volume_error += enlargement * moments[index].volume_error(solid.bounds);
            }
        }
        Some(totals).filter(|totals| totals.faces > 0)
    }
}
