//! Finding the faces whose triangles are not the face.

use rayon::prelude::*;

use super::{AdaptiveMesh, FaceMesh, Goal};
use crate::geometry::{Effort, Moments};
use crate::model::Model;

/// Why a face has no triangles.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FaceFault {
    #[error("its loops cross each other")]
    Tangled,
    #[error("its edges enclose nothing")]
    NoArea,
    #[error("its triangles have the area {found:.3e}, where the face has {expected:.3e}")]
    WrongArea { found: f64, expected: f64 },
}

impl AdaptiveMesh {
    /// Compares the area of each face's triangles with its integral, which is found without them. A face
    /// that is far off loses its triangles, and gets a fault.
    pub fn check_areas(&mut self, model: &Model<'_>, goals: &[Goal]) {
        /// Triangles lean against their surface, and so may have this share more or less of its area.
        const LEANING: f64 = 0.05;

        self.faces.par_iter_mut().enumerate().for_each(|(index, mesh)| {
            let face = &model.faces[index];
            let edges = face.coedges.iter().filter_map(|&coedge| model.coedges[coedge].edge);
            let perimeter: f64 = edges.map(|edge| model.edges[edge].trail.length).sum();
            // Moving a surface by d changes its area by up to 2dκ of it, and moving its rim by d for each length.
            let distance = mesh.error.max(goals[index].tolerance.distance);
            let is_far_from = |area: f64| {
                let allowed =
                    (LEANING + 2.0 * distance * mesh.curvature) * area + distance * perimeter;
                (mesh.area - area).abs() > allowed
            };
            if mesh.fault.is_none() && is_far_from(model.rough_moments(index).area) {
                let expected = Moments::of_patches([&face.patch], Effort::Full).area;
                if is_far_from(expected) {
                    let fault = Some(FaceFault::WrongArea { found: mesh.area, expected });
                    *mesh = FaceMesh { fault, ..FaceMesh::default() };
                }
            }
        });
    }
}
