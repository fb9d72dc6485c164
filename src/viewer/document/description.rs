//! Naming a step of the history from what it changed, so that the name cannot be wrong.

use super::history::State;
use super::unfinished::Unfinished;
use crate::{Axis, Direction, Object, Scene, Shape};

/// Words that follow "Undo" or "Redo". Returns `None` if nothing has changed.
pub(super) fn describe(before: &State, scene: &Scene, unfinished: &Unfinished) -> Option<String> {
    let (old, new) = (&before.scene.objects, &scene.objects);
    if before.scene.has_same_model(scene) && before.unfinished == *unfinished {
        return None;
    }
    if old.len() != new.len() {
        let (verb, more, fewer) =
            if old.len() < new.len() { ("adding", new, old) } else { ("deleting", old, new) };
        let odd = (0..fewer.len()).find(|&index| more[index].name != fewer[index].name);
        return Some(format!("{verb} {}", more[odd.unwrap_or(fewer.len())].name));
    }
    if before.scene.families.len() < scene.families.len() {
        return Some("the new family".into());
    }
    let changed = old.iter().zip(new).find(|(old, new)| old != new);
    Some(match changed.filter(|_| before.scene.families == scene.families) {
        Some((old, new)) => object_change(old, new),
        None => "the typing of a formula".into(),
    })
}

fn object_change(old: &Object, new: &Object) -> String {
    let name = &new.name;
    if old.name != *name {
        return format!("renaming {}", old.name);
    }
    if old.is_hidden != new.is_hidden {
        return format!("{} {name}", if new.is_hidden { "hiding" } else { "showing" });
    }
    if old.color != new.color {
        return format!("the colour of {name}");
    }
    let axes = (0..new.controls().len()).flat_map(|control| {
        Direction::BOTH.map(|direction| {
            axis_change(old.live_axis(control, direction)?, new.live_axis(control, direction)?)
                .map(|what| format!("the change of {what} along {direction}"))
        })
    });
    let trims =
        |object: &Object| object.shape.as_surface().and_then(|surface| surface.trims().cloned());
    let (old_nets, new_nets) =
        (old.controls().iter().map(Shape::net), new.controls().iter().map(Shape::net));
    match axes.flatten().next() {
        Some(change) => change,
        None if trims(old) != trims(new) => format!("the trimming of {name}"),
        None if old_nets.ne(new_nets) => format!("the change to the points of {name}"),
        None => format!("the change to {name}"),
    }
}

fn axis_change(old: &Axis, new: &Axis) -> Option<String> {
    let differing = new.family().parameters().iter().filter(|parameter| {
        old.spec().parameters.get(&parameter.name) != new.spec().parameters.get(&parameter.name)
    });
    let symbols: Vec<_> = differing.map(|parameter| parameter.symbol.as_str()).collect();
    let changes = [
        (!old.family().is_like(new.family()), "family"),
        (old.family() != new.family(), "degree"),
        (old.spec().ends != new.spec().ends, "ends"),
        (old.knots() != new.knots(), "knots"),
        (!symbols.is_empty(), &symbols.join(" and ")),
    ];
    changes.into_iter().find_map(|(has_changed, what)| has_changed.then(|| what.into()))
}
