//! Changing the shapes of a scene by their names.

use std::collections::HashMap;

use super::{Object, Scene};
use crate::basis::Family;
use crate::geometry::Shape;

/// Why an object or a family cannot have its name in a scene.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum NameError {
    #[error("a name cannot be empty")]
    Empty,
    #[error("another object is already named {0:?}")]
    Taken(String),
    #[error("found two different families named `{0}` in one scene; rename one")]
    TwoFamilies(String),
}

impl Scene {
    /// A copy in which the objects of these names have new shapes. A name that is new adds an object, and
    /// `None` removes one. The parts of an assembly are [placed](Scene::flattened) first.
    ///
    /// ```
    /// # use sinuate::SceneFile;
    /// let scene = SceneFile::from_gallery("torus").unwrap().scene()?;
    /// let old = &scene.objects[0];
    /// let renamed = scene.with_shapes([(old.name.clone(), None), ("ring".into(), Some(old.shape.clone()))])?;
    /// assert_eq!((renamed.objects.len(), &*renamed.objects[0].name), (1, "ring"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_shapes(
        &self,
        shapes: impl IntoIterator<Item = (String, Option<Shape>)>,
    ) -> Result<Self, NameError> {
        let mut scene = self.flattened().into_owned();
        let names = scene.objects.iter().map(|object| object.name.clone());
        let mut places: HashMap<_, _> = names.zip(0..).collect();
        // A removed object leaves its slot empty, so that the places of the others stay right.
        let mut slots: Vec<_> = scene.objects.drain(..).map(Some).collect();
        for (name, shape) in shapes {
            if name.trim().is_empty() {
                return Err(NameError::Empty);
            }
            let place = *places.entry(name.clone()).or_insert_with(|| {
                slots.push(None);
                slots.len() - 1
            });
            slots[place] = shape.map(|shape| match &slots[place] {
                Some(old) => old.with_shape(shape),
                None => Object::new(name, shape),
            });
        }
        scene.objects.extend(slots.into_iter().flatten());

        let axes = scene.shapes().flat_map(Shape::all_axes);
        let used = distinct_families(axes.map(|axis| axis.family()))?;
        // A family that no axis uses any more gives its name up to one that is used.
        scene.families.retain(|old| distinct_families(used.iter().chain([old])).is_ok());
        Ok(scene)
    }
}

/// One of each family. Files know a family by its name alone, so two of one name are an error.
pub(crate) fn distinct_families<'a>(
    families: impl Iterator<Item = &'a Family>,
) -> Result<Vec<Family>, NameError> {
    let mut found: Vec<Family> = Vec::new();
    for family in families {
        match found.iter().find(|known| known.name().eq_ignore_ascii_case(family.name())) {
            None => found.push(family.clone()),
            Some(known) if known.is_like(family) => {}
            Some(_) => return Err(NameError::TwoFamilies(family.name().into())),
        }
    }
    Ok(found)
}
