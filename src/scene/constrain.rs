//! Passing an object through targets. A constructed surface stays one: its profile changes.
//!
//! In each result the shape is the new [`Object::control`], while the places and positions are
//! those of the whole object.

use glam::{DAffine3, DVec2};

use super::Object;
use crate::analysis::Probe;
use crate::geometry::{Direction, Revolution, Shape};
use crate::modelling::{Constrained, ConstraintError, Landing, Reach, Target};
use crate::progress::Progress;

type Outcome = Result<Constrained, ConstraintError>;

impl Object {
    /// With a `start`, only the place near it is tried.
    pub(crate) fn constrain_by_shape(
        &self,
        target: &Target,
        reach: Reach,
        start: Option<DVec2>,
    ) -> Outcome {
        match self.construction() {
            None => {
                return self.shape.constrain_along(
                    &Direction::BOTH,
                    target,
                    reach,
                    start,
                    &Progress::new(),
                );
            }
            Some(made) if made.has_sections() => return Err(ConstraintError::Constructed),
            Some(_) => {}
        }
        amended(
            self.shape.constrain_along(&[Direction::U], target, reach, start, &Progress::new()),
            |found| {
                let mut profile = self.control().clone();
                profile.set_axis(Direction::U, found.shape.u().spec().clone())?;
                Ok(Constrained { shape: profile, ..found })
            },
        )
    }

    pub(crate) fn constrain_by_points(
        &self,
        targets: &[Target],
        free: Option<&[usize]>,
    ) -> Outcome {
        let Some(recipe) = self.recipe() else {
            return self.shape.constrain_by_points(targets, free, &Progress::new());
        };
        let revolution = self.revolution().ok_or(ConstraintError::Constructed)?;
        let (placement, round) =
            (recipe.transform.matrix(), revolution.sweep(&recipe.curves[0])?.into());
        let landing = Landing::of(&self.shape);
        let for_profile = |target: &Target| {
            let (at, turned) =
                turned_back(&round, &landing, revolution, &moved(target, placement.inverse()))?;
            Ok::<_, ConstraintError>((at, moved(&turned, placement)))
        };
        let (places, turned): (Vec<_>, Vec<_>) =
            targets.iter().map(for_profile).collect::<Result<_, _>>()?;
        amended(self.control().constrain_by_points(&turned, free, &Progress::new()), |found| {
            let mut changed = self.clone();
            changed.set_control(found.shape.clone())?;
            let positions = places.iter().map(|&at| changed.shape.frame(at)[0]).collect();
            Ok(Constrained { shape: found.shape, at: places, positions })
        })
    }

    /// How many ends of the profile lie on the axis, where they close the surface.
    pub(crate) fn pole_count(&self) -> usize {
        let Some((revolution, recipe)) = self.revolution().zip(self.recipe()) else { return 0 };
        let profile = &recipe.curves[0];
        let ends = profile.u().domain().map(|u| profile.at(profile.u().nearest(u)).position);
        let is_pole = |&end: &_| revolution.radius_to(end).length() <= self.shape.net().closeness();
        ends.into_iter().filter(is_pole).count()
    }
}

/// Where the surface is to meet a target, and that target as one for the profile.
fn turned_back(
    surface: &Shape,
    landing: &Landing<'_>,
    revolution: Revolution,
    target: &Target,
) -> Result<(DVec2, Target), ConstraintError> {
    if target.tangents[1].is_some() {
        return Err(ConstraintError::Circular);
    }
    let origin = revolution.origin();
    let at = target.checked_place(surface, landing)?.unwrap_or_else(|| {
        // The nearest place is found only to half the digits, but a point that lies on the
        // surface is found to all. So a flat profile stays flat.
        let rough = landing.nearest(surface, target.position);
        let point = surface.frame(rough)[0];
        let facing = origin + revolution.turn_between(point, target.position) * (point - origin);
        Some(Probe::slide(surface, rough, facing))
            .filter(|&at| landing.contains(at))
            .unwrap_or(rough)
    });
    let back = revolution.turn_at(at.y)?.inverse();
    let position = origin + back * (target.position - origin);
    let tangents = target.tangents.map(|tangent| tangent.map(|it| back * it));
    Ok((at, Target { position, at: Some(at), tangents }))
}

fn moved(target: &Target, by: DAffine3) -> Target {
    let tangents = target.tangents.map(|tangent| tangent.map(|it| by.transform_vector3(it)));
    Target { position: by.transform_point3(target.position), tangents, ..*target }
}

/// Changes what was found, whether or not it met its targets.
fn amended(outcome: Outcome, amend: impl FnOnce(Constrained) -> Outcome) -> Outcome {
    match outcome {
        Err(ConstraintError::Unreachable { index, nearest }) => {
            Err(ConstraintError::Unreachable { index, nearest: Box::new(amend(*nearest)?) })
        }
        other => amend(other?),
    }
}
