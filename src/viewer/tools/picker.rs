//! Finding the place on a curve or surface that is under the pointer.

use std::collections::HashMap;

use egui::Pos2;
use glam::{DAffine3, DVec2, DVec3};

use crate::Shape;
use crate::geometry::Probe;
use crate::viewer::Document;
use crate::viewer::document::handles::PICK_RADIUS;
use crate::viewer::picture::projector::{Projector, may_pass};

/// The cells of all probes together. They only give the search its start, so few are enough.
const PROBE_CELLS: usize = 3000;

/// A place on a curve or surface.
#[derive(Clone, Copy)]
pub(in crate::viewer) struct Hit {
    pub object: usize,
    pub parameters: DVec2,
    /// The point that was hit, in the coordinates of its part.
    pub position: DVec3,
    pub placement: DAffine3,
}

impl Hit {
    /// The parameters of the hit, as shares of the domain.
    pub fn shares(self, document: &Document) -> DVec2 {
        let mut shares = DVec2::ZERO;
        for (direction, axis) in document.scene().objects[self.object].shape.axes() {
            shares[direction as usize] =
                axis.share_at(axis.nearest(self.parameters[direction as usize]));
        }
        shares
    }

    pub fn in_scene(self) -> DVec3 {
        self.placement.transform_point3(self.position)
    }
}

#[derive(Default)]
pub(in crate::viewer) struct Picker {
    /// A probe for each object that the pointer has come near, with the revision that was sampled.
    probes: HashMap<usize, (u64, Probe)>,
}

impl Picker {
    /// The nearest place to the eye that the pointer is over.
    pub fn pick(
        &mut self,
        document: &Document,
        projector: &Projector,
        pointer: Pos2,
    ) -> Option<Hit> {
        let (summary, target) = (document.summary(), projector.viewpoint.target);
        let bounds = summary.bounds();
        // Shape parameters can take a shape well outside its net.
        let behind = 4.0 * bounds.diagonal() + bounds.center().distance(target);
        let (scene, in_scene) = (document.scene(), projector.ray(pointer, behind));
        let (placements, section) =
            (scene.assembly.shown(), scene.section_plane().unwrap_or_default());
        let radius = f64::from(PICK_RADIUS) * projector.scale_at(target);

        let placed = scene.objects.iter().enumerate().flat_map(|(index, object)| {
            placements.of(object).iter().map(move |&placement| (index, placement))
        });
        let hits = placed.filter_map(|(object, placement)| {
            let (own, shape) = (&summary.objects()[object], &scene.objects[object].shape);
            let scale = placement.matrix3.x_axis.length();
            let ray = projector.within(placement).ray(pointer, behind / scale);
            if own.is_within_bounds && !may_pass(ray, own.bounds, radius / scale) {
                return None;
            }
            let is_shown =
                |point: DVec3| section.dot(placement.transform_point3(point).extend(1.0)) <= 0.0;
            let parameters =
                self.probe(document, object).hit(shape, ray, radius / scale, is_shown)?;
            let hit = Hit { object, parameters, position: shape.frame(parameters)[0], placement };
            // Among curves in one plane, the one nearest to the pointer wins.
            let aside =
                f64::from(projector.project(hit.in_scene())?.distance(pointer) / PICK_RADIUS);
            Some((in_scene.depth_of(hit.in_scene()) + aside * radius, hit))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hit)| hit)
    }

    fn probe(&mut self, document: &Document, object: usize) -> &Probe {
        let (objects, revision) =
            (&document.scene().objects, document.summary().objects()[object].revision);
        let sample = || {
            let (shape, side) =
                (&objects[object].shape, (PROBE_CELLS / objects.len()).isqrt().max(4));
            // Only the few faces under the pointer are ever sampled.
            let side = if shape.face().is_some() { side.max(16) } else { side };
            let segments = if matches!(shape, Shape::Curve(_)) { 8 * side } else { side };
            (revision, Probe::new(shape, segments))
        };
        let kept = self.probes.entry(object).or_insert_with(sample);
        if kept.0 != revision {
            *kept = sample();
        }
        &kept.1
    }
}

#[cfg(test)]
mod tests {
    use egui::{Rect, vec2};

    use super::*;
    use crate::viewer::document::handles::Handle;
    use crate::{Direction, SceneFile};

    /// A row of arches, each two units to the right of the last.
    fn arches(count: usize) -> (Document, Projector) {
        let arch = |x: usize| {
            let points = [[2 * x, 0], [2 * x, 1], [2 * x + 1, 1], [2 * x + 1, 0]];
            format!("[[curve]]\npoints = {points:?}\nu.family = 'qct'\n")
        };
        let text: String = (0..count).map(arch).collect();
        let file = SceneFile::parse("arches.toml", &(text + "[display]\nnet = true")).unwrap();
        let document = Document::new(file, &[], None).unwrap();
        let rect = Rect::from_min_size(Pos2::ZERO, vec2(100.0, 100.0) * count as f32);
        let projector = Projector::new(document.scene().viewpoint(1.0), rect);
        (document, projector)
    }

    fn middle(document: &Document, object: usize) -> DVec3 {
        document.shape(object).frame(DVec2::new(0.5, 0.0))[0]
    }

    #[test]
    fn only_objects_near_the_pointer_are_sampled() {
        let ((document, projector), mut picker) = (arches(200), Picker::default());
        let pointer = projector.project(middle(&document, 150)).unwrap();
        assert_eq!(picker.pick(&document, &projector, pointer).unwrap().object, 150);
        assert_eq!(picker.probes.len(), 1);

        let corner = Handle { object: 150, control: 0, index: 2 };
        let beside = projector.project(corner.position(&document)).unwrap() + vec2(6.0, -6.0);
        assert_eq!(Handle::pick(&document, &projector, beside, 0), Some(corner));
    }

    #[test]
    fn a_shape_is_found_far_outside_its_net() {
        let ((mut document, projector), mut picker) = (arches(3), Picker::default());
        let before = projector.project(middle(&document, 1)).unwrap();
        assert!(picker.pick(&document, &projector, before).is_some());

        let spec = document.shape(1).u().spec().clone().with("alpha", 40.0);
        document.edit(1, |shape| shape.set_axis(Direction::U, spec)).unwrap();
        let place = middle(&document, 1);
        assert!(place.distance(document.shape(1).net().bounds().center()) > 1.0, "{place}");
        let hit = picker.pick(&document, &projector, projector.project(place).unwrap()).unwrap();
        assert!(hit.position.distance(place) < 1e-3);
    }
}
