//! Replacing the formulas of a family in every axis that uses it.

use crate::{Axis, AxisSpec, Direction, Family, Object, Parameter, Scene, ShapeError};

/// Adds a family, or replaces the one of its name. After a failure the scene is partly changed.
pub(super) fn define(scene: &mut Scene, family: &Family) -> Result<(), ShapeError> {
    match scene.families.iter_mut().find(|known| known.name() == family.name()) {
        Some(known) => *known = family.clone(),
        None => scene.families.push(family.clone()),
    }
    scene.objects.iter_mut().try_for_each(|object| redefine_object(object, family))
}

fn redefine_object(object: &mut Object, family: &Family) -> Result<(), ShapeError> {
    let uses_it = |axis: &Axis| axis.family().name() == family.name();
    for control in 0..object.controls().len() {
        for direction in Direction::BOTH {
            if object.live_axis(control, direction).is_some_and(uses_it) {
                object.change_axes(&[control], direction, |axis| redefined(axis, family))?;
            }
        }
    }
    let Some(trims) = object.shape.as_surface().and_then(|surface| surface.trims()) else {
        return Ok(());
    };
    object.set_trims(trims.with_axes(|axis| uses_it(axis).then(|| redefined(axis, family)))?)
}

/// The axis in the new family, with the values of its parameters, even if they have new names.
fn redefined(axis: &Axis, family: &Family) -> AxisSpec {
    let mut spec = axis.carried_to(&family.near_degree(axis.family().taps() - 1));
    for (old, new) in successors(axis.family(), family) {
        if let Some(mut value) = axis.spec().parameters.get(&old.name).cloned() {
            // A list no longer suits a parameter that now belongs to something else.
            if old.scope != new.scope {
                value.keep_first();
            }
            spec.parameters.insert(new.name.clone(), value);
        }
    }
    spec
}

/// Pairs each parameter of `old` with that of its name in `new`. If as many names have gone as have
/// come, those parameters were renamed, and are paired in their order.
fn successors<'a>(old: &'a Family, new: &'a Family) -> Vec<(&'a Parameter, &'a Parameter)> {
    let unmatched = |own: &'a Family, other: &Family| -> Vec<_> {
        own.parameters().iter().filter(|parameter| other.slot(&parameter.name).is_none()).collect()
    };
    let (gone, come) = (unmatched(old, new), unmatched(new, old));
    let are_renamed = gone.len() == come.len();
    let namesakes = (old.parameters().iter())
        .filter_map(|parameter| Some((parameter, &new.parameters()[new.slot(&parameter.name)?])));
    namesakes.chain(gone.into_iter().zip(come).filter(|_| are_renamed)).collect()
}
