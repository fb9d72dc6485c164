//! Adding, naming and replacing the objects of a scene.

use std::collections::HashSet;

use glam::{DAffine3, DVec3};

use super::transform::undone;
use super::{NameError, Object, Scene, Transform};
use crate::geometry::{
    ConstructionError, Curve, Direction, Revolution, Shape, ShapeError, plane_normal,
};
use crate::modelling::{Construction, EditError};

impl Scene {
    /// Adds an object at the end and returns its index. If its name is taken, it gets a number.
    pub fn add(&mut self, object: Object) -> usize {
        self.insert(self.objects.len(), object)
    }

    fn insert(&mut self, index: usize, mut object: Object) -> usize {
        let taken: HashSet<_> = self.objects.iter().map(|it| it.name.as_str()).collect();
        let stem = object.name.trim_end_matches(|it: char| it.is_ascii_digit());
        let mut names =
            [object.name.clone()].into_iter().chain((2..).map(|it| format!("{stem}{it}")));
        object.name = names.find(|it| !taken.contains(it.as_str())).unwrap_or_default();
        self.objects.insert(index, object);
        index
    }

    pub(crate) fn rename(&mut self, index: usize, name: &str) -> Result<(), NameError> {
        let name = name.trim();
        match self.objects.iter().position(|it| it.name == name) {
            _ if name.is_empty() => return Err(NameError::Empty),
            Some(other) if other != index => return Err(NameError::Taken(name.into())),
            _ => self.objects[index].name = name.into(),
        }
        Ok(())
    }

    /// Returns the index of the copy. That of a CAD face has edges of its own.
    pub(crate) fn duplicate(&mut self, index: usize) -> usize {
        let mut copy = self.objects[index].clone();
        if copy.shape.face().is_some() {
            copy.shape =
                copy.shape.moved(&mut crate::geometry::brep::Mover::new(DAffine3::IDENTITY));
        }
        self.insert(index + 1, copy)
    }

    /// Puts objects in the place of one. The first has its name.
    pub(crate) fn replace(&mut self, index: usize, objects: impl IntoIterator<Item = Object>) {
        self.objects.remove(index);
        (index..).zip(objects).for_each(|(index, object)| _ = self.insert(index, object));
    }

    /// Splits an object, and returns how far the parts moved.
    pub(crate) fn split(
        &mut self,
        index: usize,
        direction: Direction,
        at: f64,
    ) -> Result<Option<f64>, EditError> {
        let (parts, moved): (Vec<_>, Vec<_>) =
            self.objects[index].split(direction, at)?.into_iter().unzip();
        self.replace(index, parts);
        Ok(moved.into_iter().flatten().reduce(f64::max))
    }

    /// Puts a constructed surface in the place of some curves, and returns its index. It has the name
    /// and the look of the first.
    pub(crate) fn construct(
        &mut self,
        indices: &[usize],
        construction: Construction,
    ) -> Result<usize, ShapeError> {
        let curves = indices.iter().map(|&it| self.objects[it].shape.as_curve().cloned());
        let mut curves: Vec<_> =
            curves.collect::<Option<_>>().ok_or(ConstructionError::NotACurve)?;
        match (&construction, &mut curves[..]) {
            (Construction::Sweep { .. }, curves @ [_, _]) => {
                curves[0] = seated(&construction, curves);
            }
            (Construction::Swing, [_, trajectory]) => *trajectory = as_trajectory(trajectory),
            _ => {}
        }
        let mut object = Object::constructed("", construction, curves, Transform::default())?;
        let Object { name, color, part, .. } = &self.objects[indices[0]];
        let number = name.strip_prefix("curve").filter(|it| it.parse::<usize>().is_ok());
        object.name = number.map_or_else(|| name.clone(), |_| "surface1".into());
        (object.color, object.part) = (*color, *part);

        let mut gone = indices.to_vec();
        gone.sort_unstable();
        gone.dedup();
        gone.iter().rev().for_each(|&it| drop(self.objects.remove(it)));
        Ok(self.insert(indices[0] - gone.partition_point(|&it| it < indices[0]), object))
    }

    /// Puts the curves of a constructed surface in its place.
    pub(crate) fn take_apart(&mut self, index: usize) {
        let object = &self.objects[index];
        let curves: Vec<_> =
            object.controls().iter().map(|it| object.with_shape(it.clone())).collect();
        self.replace(index, curves);
    }

    /// A whole turn about an axis that is in the plane of a curve: the upright one, if that is.
    pub(crate) fn usual_revolution(&self, profile: &Shape) -> Revolution {
        let normal = plane_normal(profile.net().points().iter().copied().chain([DVec3::ZERO]));
        let mut axes = [self.camera.up.axis(), DVec3::Y, DVec3::Z].into_iter();
        let axis = axes.find(|axis| normal.is_none_or(|it| it.dot(*axis).abs() < 0.5));
        Revolution::new(DVec3::ZERO, axis.unwrap_or(DVec3::X), 360.0).expect("that is a direction")
    }

    /// Square to the plane of a curve, and about as long as that is wide.
    pub(crate) fn usual_extrusion(&self, profile: &Shape) -> DVec3 {
        let normal =
            plane_normal(profile.net().points().iter().copied()).unwrap_or(self.camera.up.axis());
        let width = profile.net().bounds().size().max_element();
        let length = format!("{width:.0e}").parse().unwrap_or(width);
        normal * normal[normal.abs().max_position()].signum() * length + 0.0
    }
}

/// A profile in the coordinates of its rail. One that already stands at the rail's start stays
/// there, and any other is laid square to the rail, around it.
fn seated(sweep: &Construction, curves: &[Curve]) -> Curve {
    let (profile, from_scene) = (&curves[0], sweep.seat(curves, 0).inverse());
    let there = profile.moved(|it| undone(from_scene, it));
    let (bounds, middle) = (there.net().bounds(), profile.net().bounds().center());
    let is_flat = bounds.min.z.abs().max(bounds.max.z.abs()) <= 1e-6 * bounds.diagonal();
    if is_flat && bounds.center().length() <= bounds.diagonal() {
        return there;
    }
    let normal = plane_normal(profile.net().points().iter().copied()).unwrap_or(DVec3::Z);
    // Seen from this side it runs counter-clockwise, which makes the surface face outward.
    let normal = normal * turning(profile).dot(normal).signum();
    let x = if normal.z.abs() < 0.9 {
        DVec3::Z.cross(normal).normalize()
    } else {
        DVec3::X.reject_from(normal).normalize()
    };
    let from_scene = DAffine3::from_cols(x, normal.cross(x), normal, middle).inverse();
    profile.moved(|it| undone(from_scene, it))
}

/// On the ground, about 1 from the axis, and clockwise, so that the surface faces outward.
fn as_trajectory(curve: &Curve) -> Curve {
    let bounds = curve.net().bounds();
    let radius = bounds.min.abs().max(bounds.max.abs()).truncate().max_element().max(1e-30);
    let curve = curve.moved(|it| (it.truncate() / radius).extend(it.z - bounds.min.z));
    if turning(&curve).z > 0.0 { curve.backwards().unwrap_or(curve) } else { curve }
}

/// Twice the area that the control polygon encloses, along the normal about which it turns.
fn turning(curve: &Curve) -> DVec3 {
    let points = curve.net().points();
    points.array_windows().map(|[a, b]| (*a - points[0]).cross(*b - points[0])).sum()
}
