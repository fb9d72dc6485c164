//! Keeping a mesh within its tolerance when its coordinates are rounded to f32.
//!
//! Far from the origin, or at a very fine tolerance, rounding takes a noticeable share of the
//! tolerance. Formats with wider numbers then use those, and glTF stores its vertices relative to a
//! nearby origin. Whatever rounding is left is taken off the tolerance of the mesh. If it is too much
//! for that, the export is refused.

use glam::DVec3;

use crate::formats::{FileError, FileErrorKind};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::tessellate::{Numbering, TriangleError, WeldedMesh};

/// How a format stores positions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// Coordinates are written with as many digits as they need.
    Wide,
    /// As f32.
    Single,
    /// As f32, relative to an origin that has all its digits.
    SingleFromOrigin,
}

/// What rounding to f32 does to the mesh of one scene. Lengths are in model units.
pub(super) struct Precision {
    /// The tolerance in the coordinates of the parts.
    tolerance: f64,
    /// Rounding by less than this goes unnoticed.
    negligible: f64,
    /// The origin for the objects outside any part, and then that for each part.
    origins: Vec<DVec3>,
    /// The most that the format may move a vertex, or 0 if that is negligible.
    rounding: f64,
}

/// The most that rounding to f32 moves a point in a box.
fn rounding_in(bounds: Bounds, origin: DVec3) -> f64 {
    let farthest = (bounds.min - origin).abs().max((bounds.max - origin).abs());
    f64::from(f32::EPSILON) / 2.0 * farthest.length()
}

fn group_of(part: Option<usize>) -> usize {
    part.map_or(0, |part| part + 1)
}

impl Precision {
    pub fn new(scene: &Scene, tolerance: f64, storage: Storage) -> Self {
        /// The share of the tolerance that is negligible. Adaptive meshes leave 4% of it unused.
        const OF_TOLERANCE: f64 = 0.01;
        /// However coarse the tolerance, vertices should keep six digits of the model's size.
        const OF_SIZE: f64 = 1e-6;

        let negligible = (OF_TOLERANCE * tolerance).min(OF_SIZE * scene.bounds().diagonal());
        let mut boxes = vec![None::<Bounds>; 1 + scene.assembly.part_count()];
        for object in &scene.objects {
            let Some(group) = boxes.get_mut(group_of(object.part)) else { continue };
            let corners = group.iter().flat_map(|bounds| [bounds.min, bounds.max]);
            *group = Some(Bounds::around(corners.chain(object.shape.extent().iter().copied())));
        }
        let origin = |bounds: &Option<Bounds>| {
            let is_far = |&bounds: &Bounds| rounding_in(bounds, DVec3::ZERO) > negligible;
            let far =
                bounds.filter(|bounds| storage == Storage::SingleFromOrigin && is_far(bounds));
            far.map_or(DVec3::ZERO, Bounds::center)
        };
        let origins: Vec<_> = boxes.iter().map(origin).collect();
        let each = (boxes.iter().zip(&origins))
            .filter_map(|(&bounds, &origin)| Some(rounding_in(bounds?, origin)));
        let rounding = each.fold(0.0, f64::max);
        let counts = storage != Storage::Wide && rounding > OF_TOLERANCE * tolerance;
        Self { tolerance, negligible, origins, rounding: if counts { rounding } else { 0.0 } }
    }

    /// The origin that the vertices of a part, or of the objects outside any, are stored relative to.
    pub fn origin(&self, part: Option<usize>) -> DVec3 {
        self.origins[group_of(part)]
    }

    /// Whether f32 is enough for the points in a box.
    pub fn suits_f32(&self, bounds: Bounds) -> bool {
        rounding_in(bounds, DVec3::ZERO) <= self.negligible
    }

    /// The tolerance that leaves room for the rounding, if the given one does not. At least half of
    /// it is left to the mesh.
    pub fn reduced_tolerance(&self) -> Option<f64> {
        (self.rounding > 0.0).then(|| self.tolerance - self.rounding.min(self.tolerance / 2.0))
    }

    /// Measures how far rounding moves the vertices, and fails if the tolerance has no room for that.
    /// Some coordinates, such as whole numbers, are exact even far from the origin.
    pub fn check(&self, scene: &Scene, mesh: &WeldedMesh<'_>) -> Result<f64, FileError> {
        if self.rounding == 0.0 {
            return Ok(0.0);
        }
        let mut moved = 0.0_f64;
        for (shape, object) in scene.objects.iter().enumerate() {
            let origin = mesh.scale * self.origin(object.part);
            mesh.vertices::<TriangleError>(shape, &mut Numbering::default(), |corner, _| {
                let stored = corner.position - origin;
                moved = moved.max(stored.distance(stored.as_vec3().as_dvec3()) / mesh.scale);
                Ok(())
            })
            .map_err(FileError::of_mesh)?;
        }
        if moved <= self.tolerance - mesh.error.min(self.tolerance / 2.0) {
            return Ok(moved);
        }
        let message = format!(
            "this format's 32-bit precision would round coordinates this far from the origin by up \
             to {moved:.1e}, which a tolerance of {:.1e} has no room for; move the model nearer to \
             the origin with a `transform`, raise the tolerance, or write 3MF, OBJ or PLY",
            self.tolerance
        );
        Err(FileError::new(message).of_kind(FileErrorKind::Unsupported))
    }
}
