//! Changes to the structure of an object. A constructed surface stays one: its curves change.

use super::Object;
use crate::geometry::trim::Domain;
use crate::geometry::{Direction, Shape, ShapeError};
use crate::modelling::{Construction, Edit, EditError, Edited, Side};

impl Object {
    /// Edits the axis of one of the [controls](Self::controls), and returns how far the shape
    /// [moved](crate::Edited::moved). The sections of a loft that share their axis change together.
    ///
    /// ```
    /// # use sinuate::{Direction, Edit, Primitive};
    /// let mut vase = Primitive::Profile.object();
    /// let before = vase.control().net().points().len();
    /// vase.restructure(0, Direction::U, &Edit::InsertKnot(0.4))?;
    /// assert!(vase.revolution().is_some() && vase.control().net().points().len() == before + 1);
    /// # Ok::<(), sinuate::EditError>(())
    /// ```
    pub fn restructure(
        &mut self,
        control: usize,
        direction: Direction,
        edit: &Edit,
    ) -> Result<Option<f64>, EditError> {
        let (controls, last) = (self.controls(), self.controls().len() - 1);
        let chosen = controls.get(control).ok_or(EditError::Index { found: control, last })?;
        let Some(construction) = self.construction() else {
            let edited = chosen.edited(direction, edit)?;
            *self = self.with_shape(edited.shape);
            return Ok(edited.moved);
        };
        if direction == Direction::V || *edit == Edit::Swap {
            return Err(EditError::Constructed);
        }
        let alike = self.controls_like(control);
        let (curves, moved) = Shape::edited_together(
            &alike.iter().map(|&it| &controls[it]).collect::<Vec<_>>(),
            edit,
        )?;
        // The axis of the surface that runs the other way afterwards.
        let turned = match construction.has_sections() {
            true => (alike.len() == controls.len()).then_some(Direction::U),
            false => Some(Direction::BOTH[control]),
        };
        let turned = turned.filter(|_| *edit == Edit::Reverse);

        let mut new = self.without_trims()?;
        new.edit_controls(|controls| {
            alike.iter().zip(curves).for_each(|(&index, curve)| controls[index] = curve);
            Ok(())
        })?;
        let distance = self.shape.moved_to(&new.shape, turned).or(moved);
        new.take_trims_of(self, turned)?;
        *self = new;
        Ok(distance)
    }

    /// The objects on either side of a parameter, each with how far it moved. They keep a construction
    /// if splitting its profile is all that it takes.
    pub fn split(
        &self,
        direction: Direction,
        at: f64,
    ) -> Result<Vec<(Self, Option<f64>)>, EditError> {
        let parts = self.shape.split(direction, at)?;
        let has_profile =
            direction == Direction::U && self.construction().is_some_and(|it| !it.has_sections());
        if !has_profile {
            return Ok(parts.into_iter().map(|it| (self.with_shape(it.shape), it.moved)).collect());
        }
        let with_profile = |(profile, part): (Edited, Edited)| {
            let mut object = self.without_trims()?;
            object.set_control(profile.shape)?;
            let trims = part.shape.as_surface().and_then(|it| it.trims());
            object.set_trims(trims.cloned().unwrap_or_default())?;
            Ok((object, part.moved.or(profile.moved)))
        };
        self.control().split(direction, at)?.into_iter().zip(parts).map(with_profile).collect()
    }

    /// [Matches](crate::Surface::matched) an edge to one of another surface, by default the nearest
    /// pair, and returns how far the surface moved.
    pub(crate) fn match_edge(
        &mut self,
        other: &Shape,
        sides: Option<[Side; 2]>,
        continuity: usize,
    ) -> Result<Option<f64>, EditError> {
        let (own, other) =
            self.shape.as_surface().zip(other.as_surface()).ok_or(EditError::NoEdge)?;
        if self.construction().is_some() {
            return Err(EditError::Constructed);
        }
        let sides = sides.or_else(|| own.nearest_sides(other)).ok_or(EditError::NoEdge)?;
        let edited = own.matched(other, sides, continuity)?;
        *self = self.with_shape(edited.shape);
        Ok(edited.moved)
    }

    /// The indices of the controls that are edited with one: the sections that have its axis.
    pub(crate) fn controls_like(&self, control: usize) -> Vec<usize> {
        let (controls, has_sections) =
            (self.controls(), self.construction().is_some_and(Construction::has_sections));
        let is_like = |&other: &usize| {
            other == control || (has_sections && controls[other].u() == controls[control].u())
        };
        (0..controls.len()).filter(is_like).collect()
    }

    fn without_trims(&self) -> Result<Self, ShapeError> {
        let mut object = self.clone();
        object.set_trims(Default::default()).map(|()| object)
    }

    /// They keep their shares of the domain.
    fn take_trims_of(&mut self, old: &Self, turned: Option<Direction>) -> Result<(), ShapeError> {
        let Some((old, new)) = old.shape.as_surface().zip(self.shape.as_surface()) else {
            return Ok(());
        };
        let (Some(trims), before, after) = (old.trims(), Domain::open(old), Domain::open(new))
        else {
            return Ok(());
        };
        self.set_trims(trims.moved(|at| {
            let mut shares = before.shares(at);
            turned.into_iter().for_each(|it| shares[it as usize] = 1.0 - shares[it as usize]);
            if before == after && turned.is_none() { at } else { after.parameters(shares) }
        }))
    }
}
