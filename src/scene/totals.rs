//! The measures of a whole CAD model.

use glam::{DAffine3, DMat3};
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
            let Some((surface, shell)) = object.shape.as_surface().zip(shells.of(index)) else { continue };
            for &placement in placements.of(object) {
                let placed = match even_scale(placement) {
                    Some(scale) => moments[index].area * scale * scale,
                    None => Moments::of(&surface.moved(&mut Mover::new(placement)), Effort::Full).area,
                };
                totals.faces += 1;
                totals.area += placed;
                totals.area_error += placed * moments[index].error / moments[index].area.max(f64::MIN_POSITIVE);
                let Some(solid) = shell.solid else {
                    totals.loose_faces += 1;
                    continue;
                };
                let enlargement = placement.matrix3.determinant().abs();
                totals.solids += usize::from(index == shell.members[0] && shell.container.is_none());
                totals.volume += enlargement * shells.sign(index) * moments[index].volume_from(solid.bounds.center());
                totals.volume_error += enlargement * moments[index].volume_error(solid.bounds);
            }
        }
        Some(totals).filter(|totals| totals.faces > 0)
    }
}

/// The factor by which a placement scales all lengths, if it scales them alike.
fn even_scale(placement: DAffine3) -> Option<f64> {
    /// Files round their directions to about this share.
    const ROUNDING: f64 = 1e-9;

    let metric = placement.matrix3.transpose() * placement.matrix3;
    let square = metric.x_axis.x;
    metric.abs_diff_eq(DMat3::IDENTITY * square, ROUNDING * square).then(|| square.sqrt())
}
