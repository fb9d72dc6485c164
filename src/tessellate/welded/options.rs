//! What a mesh is asked for.

use super::TriangleError;
use crate::tessellate::{Evaluator, Tolerance};

/// How to make [`Triangles`](super::Triangles). By default they are within a thousandth of the
/// size of all the shapes, and not welded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TriangleOptions {
    /// How far the triangles may be from the shapes, in model units.
    pub tolerance: Option<f64>,
    /// How far the normal should turn at most along an edge, in degrees. Without it, thin rods and wires are
    /// kept round whatever the tolerance. With 180, the tolerance alone decides.
    pub degrees: Option<f64>,
    /// Exactly this many samples of each shape, instead of a tolerance.
    pub grid: Option<[usize; 2]>,
    /// Makes each sheet a solid wall, half of it on either side.
    pub thickness: Option<f64>,
    /// Borders and rims that stay within this distance of each other are sewn into one edge. By
    /// default it is 1e-5 of the size of the surfaces, and at most half the tolerance. A `grid` is
    /// only welded where its samples coincide.
    pub sew: Option<f64>,
    /// Gives each position one vertex, across seams, creases and shared borders, as physics and
    /// 3D printing need. There it has the mean of the normals, and the UV of the first side.
    ///
    /// Otherwise each object has its own vertices, and so has each side of a crease or a seam,
    /// as shading and textures need. Their positions are still identical, so no crack opens.
    pub weld: bool,
    /// By default [`Evaluator::Cpu`] for large grids whose tolerance allows f32, and otherwise
    /// the reference.
    pub evaluator: Option<Evaluator>,
    /// Refuses a tolerance that calls for more triangles than this.
    pub max_triangles: Option<u64>,
    /// Meshes what it can although faces or parts are missing, where that is otherwise an error.
    pub partial: bool,
    /// Has [`Triangles::of_scene`](super::Triangles::of_scene) mesh hidden objects and parts too.
    pub include_hidden: bool,
}

impl TriangleOptions {
    /// The tolerance for shapes whose box has this diagonal.
    pub(crate) fn distance(&self, size: f64) -> f64 {
        self.tolerance.unwrap_or(1e-3 * size)
    }

    /// A distance, with the angle that is asked for or else the usual one.
    pub(super) fn tolerance_of(&self, distance: f64) -> Tolerance {
        /// No normal turns by more.
        const HALF_TURN: f64 = 180.0;

        let usual = Tolerance::from(distance);
        Tolerance { degrees: self.degrees.unwrap_or(usual.degrees).min(HALF_TURN), ..usual }
    }

    pub(crate) fn check(&self) -> Result<(), TriangleError> {
        let numbers =
            [("tolerance", self.tolerance), ("angle", self.degrees), ("thickness", self.thickness)];
        for (option, value) in numbers {
            if let Some(found) = value.filter(|it| !(1e-30..=1e30).contains(it)) {
                return Err(TriangleError::NotPositive { option, found });
            }
        }
        match self.sew {
            Some(found) if !(0.0..=1e30).contains(&found) => {
                Err(TriangleError::NotPositive { option: "sewing distance", found })
            }
            _ => Ok(()),
        }
    }

    /// `found` is the number in the sheets, before any thickness.
    pub(super) fn check_triangles(&self, found: usize) -> Result<(), TriangleError> {
        let found = (found as u64).saturating_mul(if self.thickness.is_some() { 2 } else { 1 });
        match self.max_triangles {
            Some(limit) if found > limit => Err(TriangleError::TooManyTriangles { found, limit }),
            _ => Ok(()),
        }
    }
}
