//! What a constructed surface is made from.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::transform::{Transform, undone};
use crate::geometry::brep::Mover;
use crate::geometry::{ConstructionError, Curve, Revolution, Shape, ShapeError, Surface};
use crate::modelling::Construction;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub construction: Construction,
    /// In their own coordinates, as a file states them.
    pub curves: Vec<Curve>,
    /// Applies to the finished surface.
    pub transform: Transform,
}

impl Recipe {
    pub(super) fn surface(&self) -> Result<Surface, ShapeError> {
        if self.transform.is_flat() {
            return Err(ConstructionError::FlatTransform.into());
        }
        let surface = self.construction.surface_as_given(&self.curves)?;
        if self.transform == Transform::default() {
            return Ok(surface);
        }
        let surface = surface.moved(&mut Mover::new(self.transform.matrix()));
        surface.net().check().map(|()| surface)
    }

    /// From the coordinates of the curve at an index to the scene's.
    fn placement(&self, index: usize) -> DAffine3 {
        self.transform.matrix() * self.construction.seat(&self.curves, index)
    }

    /// The curves where they are in the scene.
    pub(super) fn controls(&self) -> Vec<Shape> {
        let placed = |(index, curve): (usize, &Curve)| match self.placement(index) {
            placement if placement == DAffine3::IDENTITY => curve.clone().into(),
            placement => curve.moved(|it| placement.transform_point3(it)).into(),
        };
        self.curves.iter().enumerate().map(placed).collect()
    }

    /// After its [`Self::controls`] have changed from `old` to `new`.
    pub(super) fn with_controls(&self, old: &[Shape], new: &[Shape]) -> Result<Self, ShapeError> {
        let (mut recipe, bits) = (self.clone(), |it: &DVec3| it.to_array().map(f64::to_bits));
        // A rail comes first, since it carries its profile.
        for index in (0..new.len()).rev().filter(|&it| new[it] != old[it]) {
            let curve = new[index].as_curve().ok_or(ConstructionError::NotACurve)?;
            let placement = recipe.placement(index);
            if placement == DAffine3::IDENTITY {
                recipe.curves[index] = curve.clone();
                continue;
            }
            // A point that has not moved keeps all its digits.
            let before =
                old[index].net().points().iter().map(bits).zip(self.curves[index].net().points());
            let known: HashMap<_, _> =
                before.filter(|_| placement == self.placement(index)).collect();
            let inverse = placement.inverse();
            recipe.curves[index] = curve
                .moved(|it| known.get(&bits(&it)).map_or_else(|| undone(inverse, it), |&&own| own));
            recipe.curves[index].net().check()?;
        }
        Ok(recipe)
    }

    /// With every length multiplied about the scene's origin.
    pub(super) fn scaled(&self, factor: f64) -> Result<Self, ShapeError> {
        let mut recipe = self.clone();
        recipe.transform.translate *= factor;
        recipe.curves.iter_mut().for_each(|curve| *curve = curve.moved(|it| factor * it));
        match &mut recipe.construction {
            Construction::Revolve(turn) => {
                *turn = Revolution::new(factor * turn.origin(), turn.axis(), turn.degrees())?;
            }
            Construction::Extrude(by) => *by *= factor,
            // Across its axis, a trajectory is a factor and no length.
            Construction::Swing => {
                recipe.curves[1] = self.curves[1].moved(|it| it.with_z(factor * it.z));
            }
            _ => {}
        }
        Ok(recipe)
    }
}
