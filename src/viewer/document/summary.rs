//! What every frame asks about each object, worked out only when that object changes.

use std::cell::OnceCell;

use crate::model::flipped;
use crate::{Axis, Bounds, Object, Scene};

pub(in crate::viewer) struct Summary {
    objects: Vec<ObjectSummary>,
    /// The bounds of an assembly, which edits hardly change.
    placed_bounds: Option<Bounds>,
    /// For each object, whether its outside is opposite to Sᵤ × Sᵥ. Finding the shells takes time,
    /// so this waits until it is asked for, and outlasts a drag.
    flipped: OnceCell<Vec<bool>>,
}

pub(in crate::viewer) struct ObjectSummary {
    /// The revision of the document at which this was worked out.
    pub revision: u64,
    /// The box around the net of the shape that is drawn.
    pub bounds: Bounds,
    /// Whether the shape is sure to stay within `bounds`.
    pub is_within_bounds: bool,
    /// The box around the points that the user edits, which may be those of a profile.
    pub control_bounds: Bounds,
    is_surface: bool,
    has_curve: bool,
    is_edited: bool,
}

impl Summary {
    /// `saved` is the scene as its file has it.
    pub fn new(scene: &Scene, saved: &Scene, revision: u64) -> Self {
        let of = |(index, object)| {
            ObjectSummary::new(object, saved.objects.get::<usize>(index), revision)
        };
        let placed_bounds = (!scene.assembly.instances.is_empty()).then(|| scene.bounds());
        let objects = scene.objects.iter().enumerate().map(of).collect();
        Self { objects, placed_bounds, flipped: OnceCell::new() }
    }

    /// Whether an object's outside is the side that Sᵤ × Sᵥ points away from.
    pub fn is_flipped(&self, scene: &Scene, object: usize) -> bool {
        self.flipped.get_or_init(|| flipped(scene.shapes()))[object]
    }

    pub fn update(&mut self, object: usize, scene: &Scene, saved: &Scene, revision: u64) {
        self.objects[object] =
            ObjectSummary::new(&scene.objects[object], saved.objects.get(object), revision);
    }

    pub fn objects(&self) -> &[ObjectSummary] {
        &self.objects
    }

    /// [`Scene::bounds`], without a look at every control point.
    pub fn bounds(&self) -> Bounds {
        let corners = self.objects.iter().flat_map(|object| [object.bounds.min, object.bounds.max]);
        self.placed_bounds.unwrap_or_else(|| Bounds::around(corners))
    }

    pub fn has_surface(&self) -> bool {
        self.objects.iter().any(|object| object.is_surface)
    }

    /// Whether there is a curve, or the profile of a surface of revolution.
    pub fn has_curve(&self) -> bool {
        self.objects.iter().any(|object| object.has_curve)
    }

    pub fn has_edited_object(&self) -> bool {
        self.objects.iter().any(|object| object.is_edited)
    }
}

impl ObjectSummary {
    fn new(object: &Object, saved: Option<&Object>, revision: u64) -> Self {
        let (shape, control) = (&object.shape, object.control());
        Self {
            revision,
            bounds: shape.net().bounds(),
            is_within_bounds: shape.axes().all(|(_, axis)| keeps_to_convex_hull(axis)),
            control_bounds: Bounds::around(
                object.controls().iter().flat_map(|control| control.net().points()).copied(),
            ),
            is_surface: shape.v().is_some(),
            has_curve: control.as_curve().is_some(),
            is_edited: saved != Some(object),
        }
    }
}

/// Typed formulas may go negative anywhere, whatever range they declare.
fn keeps_to_convex_hull(axis: &Axis) -> bool {
    axis.family().definition().is_none() && axis.keeps_hull()
}
