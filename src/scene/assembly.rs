//! Parts that are stored once and placed many times.

use std::borrow::Cow;

use glam::DAffine3;
use rayon::prelude::*;

use super::{Object, Scene};
use crate::geometry::Bounds;
use crate::geometry::brep::Mover;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Assembly {
    /// The tree, each parent before its children.
    pub instances: Vec<Instance>,
    /// The faces that the file had and that could not be read, by name.
    pub missing: Vec<String>,
}

/// A node of the tree: a placed part, a group of other instances, or both.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instance {
    pub name: String,
    pub parent: Option<usize>,
    /// The objects with this [`Object::part`] are drawn here.
    pub part: Option<usize>,
    /// From its own coordinates to its parent's.
    pub placement: DAffine3,
    /// It hides its children too. Pictures heed this, and exports do not.
    pub is_hidden: bool,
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

impl Assembly {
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

    pub fn part_count(&self) -> usize {
        self.instances.iter().filter_map(|it| it.part).max().map_or(0, |last| last + 1)
    }
}

impl Scene {
    /// The most objects that the instances of an assembly may place.
    pub(crate) const MAX_PLACED: usize = 1_000_000;

    /// The scene with a placed copy of an assembly's part for each of its instances.
    ///
    /// Pictures and exports place parts themselves. Call this before giving [`Scene::shapes`] of a
    /// CAD file to something that knows only shapes, such as [`Triangles`](crate::Triangles).
    /// Each copy after the first gets `@` and a number after its name.
    pub fn flattened(&self) -> Cow<'_, Self> {
        self.flattened_where(|_| true)
    }

    /// Flattened, and without what is hidden.
    pub(crate) fn as_shown(&self) -> Cow<'_, Self> {
        let is_shown = self.assembly.is_shown();
        let mut scene = self.flattened_where(|it| is_shown[it]);
        if scene.objects.iter().any(|it| it.is_hidden) {
            let scene = scene.to_mut();
            // A curve keeps the colour that it has among the others.
            (0..scene.objects.len())
                .for_each(|it| scene.objects[it].color = Some(scene.color_of(it)));
            scene.objects.retain(|it| !it.is_hidden);
        }
        scene
    }

    pub(crate) fn flattened_where(&self, is_chosen: impl Fn(usize) -> bool) -> Cow<'_, Self> {
        let of_part = self.assembly.placements(is_chosen).of_part;
        if of_part.iter().all(|it| it[..] == [DAffine3::IDENTITY]) {
            return Cow::Borrowed(self);
        }
        let members = self.members();
        let copies: Vec<_> = (members.iter().zip(&of_part))
            .flat_map(|(objects, placements)| {
                placements.iter().zip(1..).map(move |it| (objects, it))
            })
            .collect();
        let copy = |(objects, (&placement, number)): (&Vec<usize>, (&DAffine3, usize))| {
            let mut mover = Mover::new(placement);
            let moved = |&index: &usize| {
                let Object { name, shape, is_hidden, .. } = &self.objects[index];
                let name = if number == 1 { name.clone() } else { format!("{name}@{number}") };
                let mut object = Object::new(name, shape.moved(&mut mover));
                (object.color, object.is_hidden) = (Some(self.color_of(index)), *is_hidden);
                object
            };
            objects.iter().map(moved).collect::<Vec<_>>()
        };
        let mut objects: Vec<_> =
            self.objects.iter().filter(|it| it.part.is_none()).cloned().collect();
        objects.par_extend(copies.into_par_iter().flat_map_iter(copy));
        let assembly = Assembly { missing: self.assembly.missing.clone(), ..Assembly::default() };
        Cow::Owned(Self { objects, assembly, ..self.without_model() })
    }

    /// Only its families, camera and look.
    pub(crate) fn without_model(&self) -> Self {
        let (families, display) = (self.families.clone(), self.display.clone());
        Self {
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
