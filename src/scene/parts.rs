//! The tree of parts as its users see it, and the choice of one part.

use glam::DAffine3;

use super::assembly::copy_name;
use super::{Assembly, Instance, Scene};

/// Shapes that an assembly stores once, however often it places them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The [name](Instance::name) that its first instance gives it.
    pub name: String,
    /// Its faces and curves, as indices into [`Scene::objects`]. They are in the part's coordinates.
    pub objects: Vec<usize>,
    /// Where it is placed, as indices into [`Scene::instances`].
    pub instances: Vec<usize>,
}

/// What a command is to work on. Without any name, that is the whole scene.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub object: Option<String>,
    /// The name or label of some instances.
    pub part: Option<String>,
}

/// The choice of an object, if there is a name.
impl From<Option<&str>> for Choice {
    fn from(object: Option<&str>) -> Self {
        Self { object: object.map(String::from), part: None }
    }
}

impl Instance {
    fn is_called(&self, name: &str) -> bool {
        self.name == name || self.own_name() == name
    }
}

impl Assembly {
    /// For each instance, whether it has a name or label, or is inside one that has.
    pub(crate) fn within(&self, name: &str) -> Vec<bool> {
        self.inherit(false, |is_inside, _, instance| is_inside || instance.is_called(name))
    }

    /// For each part, whether an instance [within](Self::within) a name places it.
    pub(crate) fn parts_within(&self, name: &str) -> Vec<bool> {
        let mut is_placed = vec![false; self.part_count()];
        for (instance, is_within) in self.instances.iter().zip(self.within(name)) {
            if let Some(part) = instance.part {
                is_placed[part] |= is_within;
            }
        }
        is_placed
    }

    /// Hides the instances that are not [within](Self::within) a name, unless none is.
    pub(crate) fn hide_all_but(&mut self, name: &str) {
        let is_kept = self.with_ancestors(self.within(name));
        if is_kept.contains(&true) {
            for (instance, is_kept) in self.instances.iter_mut().zip(is_kept) {
                instance.is_hidden = !is_kept;
            }
        }
    }

    /// The flagged instances, and all groups that hold any of them.
    fn with_ancestors(&self, mut flags: Vec<bool>) -> Vec<bool> {
        for (index, instance) in self.instances.iter().enumerate().rev() {
            if let Some(parent) = instance.parent {
                flags[parent] |= flags[index];
            }
        }
        flags
    }
}

impl Scene {
    /// The tree of an assembly, with each parent before its children. It is empty for other scenes.
    ///
    /// ```
    /// # let scene = sinuate::Scene::open("tests/files/pins.step")?;
    /// let (parts, placements) = (scene.parts(), scene.placements());
    /// for (instance, to_scene) in scene.instances().iter().zip(placements) {
    ///     let faces = instance.part.map_or(0, |part| parts[part].objects.len());
    ///     println!("{} has {faces} faces, at {}", instance.own_name(), to_scene.translation);
    /// }
    /// # Ok::<(), sinuate::FileError>(())
    /// ```
    pub fn instances(&self) -> &[Instance] {
        &self.assembly.instances
    }

    /// For each [instance](Self::instances), the map from its coordinates to the scene's.
    pub fn placements(&self) -> Vec<DAffine3> {
        self.assembly.in_scene()
    }

    /// The parts of an assembly, at the indices that [`Instance::part`] gives.
    pub fn parts(&self) -> Vec<Part> {
        let named = self.assembly.part_names().into_iter().zip(self.members());
        let mut parts: Vec<_> = named
            .map(|(name, objects)| Part { name: name.into(), objects, instances: Vec::new() })
            .collect();
        for (index, instance) in self.instances().iter().enumerate() {
            if let Some(part) = instance.part {
                parts[part].instances.push(index);
            }
        }
        parts
    }

    /// For each [instance](Self::instances), the names that its objects have in [`Scene::flattened`].
    pub fn placed_names(&self) -> Vec<Vec<String>> {
        let mut names = vec![Vec::new(); self.instances().len()];
        for Part { objects, instances, .. } in self.parts() {
            for (rank, instance) in instances.into_iter().enumerate() {
                let name_of = |&object: &usize| copy_name(&self.objects[object].name, rank);
                names[instance] = objects.iter().map(name_of).collect();
            }
        }
        names
    }

    /// The scene with only the instances that have a name or label, and whatever they hold. They stay
    /// where they are. If all of them are hidden, they are shown. `None` if no instance is so called.
    pub fn only_part(&self, name: &str) -> Option<Self> {
        let is_within = Some(self.assembly.within(name)).filter(|flags| flags.contains(&true))?;
        let is_any_shown = self
            .assembly
            .is_shown()
            .iter()
            .zip(&is_within)
            .any(|(&shown, &within)| shown && within);
        let mut assembly = self.assembly.clone();
        for (instance, &is_within) in assembly.instances.iter_mut().zip(&is_within) {
            // The groups around the chosen instances stay only to place them.
            instance.part = instance.part.filter(|_| is_within);
            instance.is_hidden &= is_any_shown || (is_within && !instance.is_called(name));
        }
        let assembly = assembly.keeping(&assembly.with_ancestors(is_within));
        let placements = assembly.placements(|_| true);
        let objects =
            self.objects_where(|object| object.part.is_some() && !placements.of(object).is_empty());
        Some(self.with_model(objects, assembly))
    }
}
