//! Parts that are stored once and placed many times.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Color, Object, Scene};
use crate::geometry::Bounds;
use crate::geometry::brep::Mover;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Assembly {
    /// The tree, each parent before its children.
    pub instances: Vec<Instance>,
    /// The faces, curves and parts that the file had and that could not be read, by name.
    pub missing: Vec<String>,
}

/// A node of an assembly's tree: a placed part, a group of other instances, or both.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// What the part or the group is called, wherever it is placed.
    pub name: String,
    /// What this one placement is called, if it has a name of its own, such as `nut_2`.
    pub label: Option<String>,
    /// The group that holds it, as an index into [`Scene::instances`].
    pub parent: Option<usize>,
    /// The part that it places, as an index into [`Scene::parts`].
    pub part: Option<usize>,
    /// From its own coordinates to its parent's. [`Scene::placements`] has the map to the scene's.
    pub placement: DAffine3,
    /// Whether pictures and exports leave it out, with its children.
    pub is_hidden: bool,
}

impl Instance {
    /// The instance's label, or else the name of the part or subassembly that it places.
    pub fn own_name(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.name)
    }
}

/// Where each object of a scene is drawn.
pub(crate) struct Placements {
    of_part: Vec<Vec<DAffine3>>,
    /// Whether a hidden object is nowhere.
    heeds_hiding: bool,
}

impl Placements {
    pub fn of(&self, object: &Object) -> &[DAffine3] {
        match object.part {
            _ if self.heeds_hiding && object.is_hidden => &[],
            Some(part) => self.of_part.get(part).map_or(&[], Vec::as_slice),
            None => &[DAffine3::IDENTITY],
        }
    }
}

/// The name of an object's copy for one instance of its part. The first instance has the rank 0.
pub(super) fn copy_name(name: &str, rank: usize) -> String {
    if rank == 0 { name.into() } else { format!("{name}@{}", rank + 1) }
}

impl Assembly {
    /// A flat tree that places objects from other scenes as those did. It numbers their parts anew.
    pub fn adopting(objects: &mut [Object]) -> Self {
        let (mut instances, mut parts) = (Vec::new(), FxHashMap::default());
        for object in objects {
            object.part = object.shape.provenance().placements.as_ref().map(|placements| {
                let part = parts.len();
                *parts.entry(placements.as_ptr()).or_insert_with(|| {
                    instances.extend(placements.iter().map(|&placement| Instance {
                        name: format!("part{}", part + 1),
                        label: None,
                        parent: None,
                        part: Some(part),
                        placement,
                        is_hidden: false,
                    }));
                    part
                })
            });
        }
        Self { instances, missing: Vec::new() }
    }

    pub fn is_same_but_for_hiding(&self, other: &Self) -> bool {
        let key = |it: &Instance| (it.parent, it.part, it.placement);
        self.instances.iter().map(key).eq(other.instances.iter().map(key))
    }

    /// A value for each instance, from that of its parent.
    pub fn inherit<T: Copy>(&self, root: T, step: impl Fn(T, usize, &Instance) -> T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.instances.len());
        for (index, instance) in self.instances.iter().enumerate() {
            values.push(step(instance.parent.map_or(root, |it| values[it]), index, instance));
        }
        values
    }

    /// For each instance, from its coordinates to the scene's.
    pub fn in_scene(&self) -> Vec<DAffine3> {
        self.inherit(DAffine3::IDENTITY, |parent, _, it| parent * it.placement)
    }

    /// The placements of the instances that are chosen by their index.
    pub fn placements(&self, is_chosen: impl Fn(usize) -> bool) -> Placements {
        let mut of_part = vec![Vec::new(); self.part_count()];
        for (index, (instance, placement)) in self.instances.iter().zip(self.in_scene()).enumerate()
        {
            if let Some(part) = instance.part.filter(|_| is_chosen(index)) {
                of_part[part].push(placement);
            }
        }
        Placements { of_part, heeds_hiding: false }
    }

    /// For each instance, whether neither it nor any above it is hidden.
    pub fn is_shown(&self) -> Vec<bool> {
        self.inherit(true, |parent, _, it| parent && !it.is_hidden)
    }

    pub fn shown(&self) -> Placements {
        let is_shown = self.is_shown();
        Placements { heeds_hiding: true, ..self.placements(|index| is_shown[index]) }
    }

    /// The tree with only the flagged instances. The parent of each must be flagged too.
    pub fn keeping(&self, flags: &[bool]) -> Self {
        let (mut instances, mut new_indices) = (Vec::new(), Vec::new());
        for (instance, &is_kept) in self.instances.iter().zip(flags) {
            new_indices.push(instances.len());
            if is_kept {
                let parent = instance.parent.map(|parent| new_indices[parent]);
                instances.push(Instance { parent, ..instance.clone() });
            }
        }
        Self { instances, missing: self.missing.clone() }
    }

    /// For each part, the name that its first instance gives it.
    pub fn part_names(&self) -> Vec<&str> {
        let mut names = vec![""; self.part_count()];
        for instance in self.instances.iter().rev() {
            if let Some(part) = instance.part {
                names[part] = &instance.name;
            }
        }
        names
    }

    pub fn part_count(&self) -> usize {
        self.instances.iter().filter_map(|it| it.part).max().map_or(0, |last| last + 1)
    }
}

impl Scene {
    /// The most objects that the instances of an assembly may place.
    pub(crate) const MAX_PLACED: usize = 1_000_000;

    /// The scene with a placed copy of an assembly's part for each of its instances.
    ///
    /// Pictures, meshes and exports place parts themselves. Call this to evaluate or measure shapes
    /// in the scene's coordinates. Each copy after the first gets `@` and a number after its name, and
    /// the copies for a hidden instance are hidden objects.
    pub fn flattened(&self) -> Cow<'_, Self> {
        /// One instance of a part.
        struct PartCopy {
            placement: DAffine3,
            is_shown: bool,
        }

        let assembly = &self.assembly;
        let mut copies: Vec<Vec<PartCopy>> =
            (0..assembly.part_count()).map(|_| Vec::new()).collect();
        let each = assembly.in_scene().into_iter().zip(assembly.is_shown());
        for (instance, (placement, is_shown)) in assembly.instances.iter().zip(each) {
            if let Some(part) = instance.part {
                copies[part].push(PartCopy { placement, is_shown });
            }
        }
        let is_in_place = |of_part: &Vec<PartCopy>| match &of_part[..] {
            [only] => only.placement == DAffine3::IDENTITY && only.is_shown,
            _ => false,
        };
        if copies.iter().all(is_in_place) {
            return Cow::Borrowed(self);
        }
        let members = self.members();
        let place = |part: usize, rank: usize| {
            let PartCopy { placement, is_shown } = copies[part][rank];
            let mut mover = Mover::new(placement);
            let moved = |&index: &usize| {
                let mut object = self.moved_object(index, &mut mover);
                (object.name, object.part) = (copy_name(&object.name, rank), None);
                object.is_hidden |= !is_shown;
                object
            };
            members[part].iter().map(moved).collect::<Vec<_>>()
        };
        let all: Vec<_> = (0..copies.len())
            .flat_map(|part| (0..copies[part].len()).map(move |rank| (part, rank)))
            .collect();
        let mut objects: Vec<_> =
            self.objects.iter().filter(|object| object.part.is_none()).cloned().collect();
        objects.par_extend(all.into_par_iter().flat_map_iter(|(part, rank)| place(part, rank)));
        let assembly = Assembly { missing: assembly.missing.clone(), ..Assembly::default() };
        Cow::Owned(self.with_model(objects, assembly))
    }

    /// Other objects and instances, with this scene's unit, families, camera and look.
    pub(super) fn with_model(&self, objects: Vec<Object>, assembly: Assembly) -> Self {
        let mut scene = Self { objects, assembly, ..self.without_model() };
        scene.share_placements();
        scene
    }

    /// Tells each shape where its part is placed. This must follow every change to the instances,
    /// other than hiding them.
    pub(crate) fn share_placements(&mut self) {
        let of_part = self.assembly.placements(|_| true).of_part;
        let of_part: Vec<Arc<[DAffine3]>> = of_part.into_iter().map(Arc::from).collect();
        for object in &mut self.objects {
            let placements = object.part.and_then(|part| of_part.get(part));
            object.shape.provenance_mut().placements = placements.cloned();
        }
    }

    /// Copies of some objects, which look as they do among all the others.
    pub(super) fn objects_where(&self, is_kept: impl Fn(&Object) -> bool) -> Vec<Object> {
        let kept = self.objects.iter().enumerate().filter(|(_, object)| is_kept(object));
        let copy = |(index, object): (usize, &Object)| {
            let mut copy = object.clone();
            copy.color = self.lasting_color(index);
            copy
        };
        kept.map(copy).collect()
    }

    /// A copy of the object at an index, in another place.
    pub(super) fn moved_object(&self, index: usize, mover: &mut Mover) -> Object {
        let object = &self.objects[index];
        let mut copy = object.with_shape(object.shape.moved(mover));
        copy.color = self.lasting_color(index);
        copy
    }

    /// The colour that an object needs to look the same in another list of objects. The default colour
    /// of a curve depends on its index.
    fn lasting_color(&self, index: usize) -> Option<Color> {
        let object = &self.objects[index];
        object.shape.as_curve().map_or(object.color, |_| Some(self.color_of(index)))
    }

    /// Whether any object or instance is hidden.
    pub(crate) fn hides_anything(&self) -> bool {
        self.objects.iter().any(|object| object.is_hidden)
            || self.assembly.instances.iter().any(|instance| instance.is_hidden)
    }

    /// The objects and instances that show. Parts are still stored once.
    pub(crate) fn without_hidden(&self) -> Cow<'_, Self> {
        if !self.hides_anything() {
            return Cow::Borrowed(self);
        }
        let shown = self.assembly.shown();
        let objects = self.objects_where(|object| !shown.of(object).is_empty());
        Cow::Owned(self.with_model(objects, self.assembly.keeping(&self.assembly.is_shown())))
    }

    /// Flattened, and without what is hidden.
    pub(crate) fn as_shown(&self) -> Cow<'_, Self> {
        let shown = self.without_hidden();
        let placed = match shown.flattened() {
            Cow::Owned(placed) => Some(placed),
            Cow::Borrowed(_) => None,
        };
        placed.map_or(shown, Cow::Owned)
    }

    /// Only its unit, families, camera and look.
    pub(crate) fn without_model(&self) -> Self {
        let (families, display) = (self.families.clone(), self.display.clone());
        Self {
            unit: self.known_unit(),
            families,
            camera: self.camera.clone(),
            display,
            light: self.light,
            ..Self::default()
        }
    }

    /// For each part, the indices of its objects.
    pub(crate) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.assembly.part_count()];
        for (index, object) in self.objects.iter().enumerate() {
            object
                .part
                .and_then(|it| members.get_mut(it))
                .into_iter()
                .for_each(|it| it.push(index));
        }
        members
    }

    /// How many objects there are once every part is placed.
    pub(crate) fn placed_count(&self) -> usize {
        let placements = self.assembly.placements(|_| true);
        self.objects.iter().map(|it| placements.of(it).len()).sum()
    }

    /// Of the objects outside any part, and of the instances that are chosen by their index.
    pub(crate) fn placed_bounds(&self, is_chosen: impl Fn(usize) -> bool) -> Bounds {
        let placements = self.assembly.placements(is_chosen);
        let placed = self.objects.iter().flat_map(|object| {
            let corners = Bounds::around(object.shape.extent().iter().copied()).corners();
            let each = placements.of(object).iter();
            each.flat_map(move |placement| corners.map(|it| placement.transform_point3(it)))
        });
        Bounds::around(placed)
    }
}
