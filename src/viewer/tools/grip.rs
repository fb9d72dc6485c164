//! Moving the selection, together with the points that coincide with it or mirror it.

use std::collections::{BTreeMap, HashSet};

use glam::{DAffine3, DVec3, EulerRot};

use crate::scene::Recipe;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::Handle;
use crate::viewer::document::mirror::{Mirror, SYMMETRIC};
use crate::viewer::number::rounded;
use crate::{Bounds, Transform};

/// What was taken hold of. Each move starts from this, so that going back undoes it exactly.
#[derive(Default)]
pub(in crate::viewer) struct Grip {
    points: BTreeMap<Handle, (DVec3, Role)>,
    /// Constructed surfaces that move by their transforms.
    bodies: Vec<(usize, Recipe)>,
}

#[derive(Clone, Copy)]
enum Role {
    Leads,
    /// It moves as the image of a point that leads.
    Follows(Mirror),
    /// It is its own image, and so stays in the plane.
    Within(Mirror),
}

struct Move {
    handle: Handle,
    to: DVec3,
}

impl Grip {
    /// Where both sides of the mirror are selected, that of `leader` leads.
    pub fn new(editor: &Editor, leader: DVec3) -> Self {
        let (document, selection, habits) = (&editor.document, &editor.selection, &editor.habits);
        let (mut grip, objects) = (Self::default(), &document.scene().objects);
        for &handle in selection.points() {
            match objects[handle.object].recipe().filter(|_| selection.is_whole()) {
                Some(_)
                    if grip.bodies.last().is_some_and(|(object, _)| *object == handle.object) => {}
                Some(recipe) => grip.bodies.push((handle.object, recipe.clone())),
                None => _ = grip.points.insert(handle, (handle.position(document), Role::Leads)),
            }
        }
        // A copy lies on its original, and must be able to leave it.
        let Some(bounds) = selection.bounds(document).filter(|_| !selection.is_whole()) else {
            return grip;
        };
        let around = |bounds: Bounds| {
            let overlaps = move |other: Bounds| {
                other.min.cmple(bounds.max).all() && other.max.cmpge(bounds.min).all()
            };
            Handle::within(document, editor.selected(), overlaps)
                .map(|handle| (handle, handle.position(document)))
        };
        if !habits.splits_coincident {
            let bits = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
            let held: HashSet<_> = grip.points.values().map(|&(start, _)| bits(start)).collect();
            let joined = around(bounds).filter(|&(_, position)| held.contains(&bits(position)));
            grip.points.extend(joined.map(|(handle, position)| (handle, (position, Role::Leads))));
        }
        if let Some(mirror) = habits.mirror {
            let slack = SYMMETRIC * document.summary().bounds().diagonal();
            let images = Bounds::around(
                [bounds.min - slack, bounds.max + slack].map(|corner| mirror.image(corner)),
            );
            grip.add_images(mirror, leader, slack, around(images));
        }
        grip
    }

    fn add_images(
        &mut self,
        mirror: Mirror,
        leader: DVec3,
        slack: f64,
        candidates: impl Iterator<Item = (Handle, DVec3)>,
    ) {
        let cell = |point: DVec3| (point / slack).round().as_i64vec3();
        let side = |point: DVec3| point[mirror.axis] >= mirror.at;
        let images: HashSet<_> =
            self.points.values().map(|&(start, _)| cell(mirror.image(start))).collect();
        for (handle, position) in
            candidates.filter(|&(_, position)| images.contains(&cell(position)))
        {
            let is_held = self.points.contains_key(&handle);
            let role = match (position[mirror.axis] - mirror.at).abs() <= slack {
                true if is_held => Role::Within(mirror),
                false if !is_held || side(position) != side(leader) => Role::Follows(mirror),
                _ => continue,
            };
            self.points.insert(handle, (position, role));
        }
    }

    /// Puts all that it holds where a motion takes it from its start.
    pub fn apply(&self, editor: &mut Editor, motion: DAffine3) {
        let mut first_failure = Ok(());
        let moves: Vec<_> = (self.points.iter())
            .map(|(&handle, &(start, role))| Move { handle, to: role.moved(start, motion) })
            .collect();
        for of_object in moves.chunk_by(|a, b| a.handle.object == b.handle.object) {
            let outcome = editor.document.edit_object(of_object[0].handle.object, |object| {
                object.edit_controls(|controls| {
                    of_object.chunk_by(|a, b| a.handle.control == b.handle.control).try_for_each(
                        |held| {
                            let points = held.iter().map(|Move { handle, to }| (handle.index, *to));
                            controls[held[0].handle.control].set_points(&points.collect::<Vec<_>>())
                        },
                    )
                })
            });
            first_failure = first_failure.and(outcome.map_err(|error| error.to_string()));
        }
        for (index, recipe) in &self.bodies {
            let outcome = match followed_by(recipe.transform, motion) {
                Some(transform) => {
                    let moved = Recipe { transform, ..recipe.clone() };
                    editor
                        .document
                        .edit_object(*index, |object| object.set_recipe(moved))
                        .map_err(|error| error.to_string())
                }
                None => Err(
                    "a turned construction scales only evenly, or by the scale of its transform"
                        .into(),
                ),
            };
            first_failure = first_failure.and(outcome);
        }
        editor.report(first_failure);
    }
}

impl Role {
    fn moved(self, start: DVec3, motion: DAffine3) -> DVec3 {
        let mut end = match self {
            Self::Follows(mirror) => mirror.image(motion.transform_point3(mirror.image(start))),
            _ => motion.transform_point3(start),
        };
        if let Self::Within(mirror) = self {
            end[mirror.axis] = start[mirror.axis];
        }
        without_noise(start, end, start.abs().max(motion.translation.abs()).max_element())
    }
}

/// Drops the digits that arithmetic on numbers of a size has spoiled, so that a file reads well.
fn without_noise(old: DVec3, new: DVec3, size: f64) -> DVec3 {
    let step = 1e-13 * size.max(new.abs().max_element());
    DVec3::select(
        (new - old).abs().cmple(DVec3::splat(step)),
        old,
        new.map(|coordinate| rounded(coordinate, step)),
    )
}

/// `None` if the two together shear, which a transform cannot state.
fn followed_by(old: Transform, motion: DAffine3) -> Option<Transform> {
    let wanted = motion * old.matrix();
    let mut new = Transform {
        translate: without_noise(old.translate, wanted.translation, motion.translation.length()),
        ..old
    };
    if motion.matrix3 != glam::DMat3::IDENTITY {
        let (scale, rotation, _) = wanted.to_scale_rotation_translation();
        let (z, y, x) = rotation.to_euler(EulerRot::ZYX);
        new.scale = without_noise(old.scale, scale, 0.0);
        new.rotate = without_noise(old.rotate, DVec3::new(x, y, z).map(f64::to_degrees), 3600.0);
    }
    new.matrix()
        .matrix3
        .abs_diff_eq(wanted.matrix3, 1e-7 * new.scale.abs().max_element())
        .then_some(new)
}
