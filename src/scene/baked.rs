//! Moves the matrices that a format cannot state out of the instances, and into copies of their parts.

use std::borrow::Cow;

use glam::{DAffine3, DMat3};
use rustc_hash::FxHashMap;

use super::Scene;
use crate::geometry::brep::Mover;

/// Whether a matrix keeps the axes at right angles, so that it is a scaling followed by a rotation.
pub(crate) fn has_square_axes(matrix: DMat3) -> bool {
    /// The greatest cosine between two axes. It allows for numbers that were rounded to eight digits.
    const SKEW: f64 = 1e-7;

    let [x, y, z] = [0, 1, 2].map(|axis| matrix.col(axis).normalize());
    [x.dot(y), y.dot(z), z.dot(x)].iter().all(|cosine| cosine.abs() <= SKEW)
}

impl Scene {
    /// The same model, in which every instance has a matrix that a format `can_state`.
    ///
    /// An instance with any other matrix keeps only its translation. The rest is applied to a copy of
    /// its part, and handed down to its children. The tree and all names stay as they are.
    pub(crate) fn baked(&self, can_state: impl Fn(DMat3) -> bool) -> Cow<'_, Self> {
        if self.assembly.instances.iter().all(|instance| can_state(instance.placement.matrix3)) {
            return Cow::Borrowed(self);
        }
        let (mut assembly, members) = (self.assembly.clone(), self.members());
        let (mut handed_down, mut objects) = (Vec::<DMat3>::new(), self.objects.clone());
        // The number of the copy of each part, by the bits of the matrix that was applied to it.
        let mut copies = FxHashMap::default();
        for instance in &mut assembly.instances {
            let from_parent = instance.parent.map_or(DMat3::IDENTITY, |parent| handed_down[parent]);
            instance.placement = DAffine3::from_mat3(from_parent) * instance.placement;
            if can_state(instance.placement.matrix3) {
                handed_down.push(DMat3::IDENTITY);
                continue;
            }
            let matrix = std::mem::replace(&mut instance.placement.matrix3, DMat3::IDENTITY);
            handed_down.push(matrix);
            let Some(part) = instance.part else { continue };
            let new_part = members.len() + copies.len();
            let key = (part, matrix.to_cols_array().map(f64::to_bits));
            instance.part = Some(*copies.entry(key).or_insert_with(|| {
                let mut mover = Mover::new(DAffine3::from_mat3(matrix));
                objects.extend(members[part].iter().map(|&index| {
                    let mut copy = self.moved_object(index, &mut mover);
                    copy.part = Some(new_part);
                    copy
                }));
                new_part
            }));
        }
        let placements = assembly.placements(|_| true);
        objects.retain(|object| !placements.of(object).is_empty());
        Cow::Owned(self.with_model(objects, assembly))
    }
}
