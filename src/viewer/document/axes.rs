//! Edits to axes: which objects they go to, and what a change of family sets aside.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::editor::Editor;
use super::unfinished::ParameterText;
use crate::viewer::keyword;
use crate::viewer::status::Message;
use crate::{Axis, AxisSpec, Direction, Scene, Value};

/// Names an axis in a way that outlasts the adding and deleting of other objects.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(in crate::viewer) struct AxisPlace {
    pub object: String,
    pub control: usize,
    #[serde(with = "keyword")]
    pub direction: Direction,
}

impl AxisPlace {
    pub fn axis<'a>(&self, scene: &'a Scene) -> Option<&'a Axis> {
        let object = scene.objects.iter().find(|object| object.name == self.object)?;
        object.live_axis(self.control, self.direction)
    }
}

/// An object that an edit goes to, and those of its controls that change.
#[derive(Clone)]
pub(in crate::viewer) struct EditedAxes {
    pub object: usize,
    pub controls: Vec<usize>,
}

/// How each axis was when it last had another family, degree or ends, so that changing back restores it.
#[derive(Default)]
pub(super) struct FormerAxes(HashMap<AxisPlace, Vec<AxisSpec>>);

impl FormerAxes {
    fn of(&self, place: &AxisPlace) -> &[AxisSpec] {
        self.0.get(place).map_or(&[], Vec::as_slice)
    }

    fn note(&mut self, place: AxisPlace, spec: &AxisSpec) {
        let specs = self.0.entry(place).or_default();
        specs.retain(|former| !has_same_basis(former, spec));
        specs.push(spec.clone());
    }

    /// Fills in what the axis had when it last had this basis, where `new` could not carry its own over.
    fn restored(&self, place: &AxisPlace, axis: &Axis, mut new: AxisSpec) -> AxisSpec {
        let Some(former) = self.of(place).iter().find(|former| has_same_basis(former, &new)) else {
            return new;
        };
        let is_sound = |spec: &AxisSpec| Axis::new(spec.clone(), axis.point_count()).is_ok();
        let mut with_knots = new.clone();
        with_knots.knots = with_knots.knots.or_else(|| former.knots.clone());
        if is_sound(&with_knots) {
            new = with_knots;
        }
        // Within one family the values are carried along, and the user may have changed them since.
        let mut first_values = former.parameters.clone();
        first_values.values_mut().for_each(Value::keep_first);
        let are_newer = new.family.is_like(axis.family()) && new.parameters != first_values;
        let mut with_values = new.clone();
        with_values.parameters.clone_from(&former.parameters);
        if !are_newer && is_sound(&with_values) { with_values } else { new }
    }
}

fn has_same_basis(first: &AxisSpec, second: &AxisSpec) -> bool {
    first.family == second.family && first.ends == second.ends
}

impl Editor {
    /// The objects that an edit to an axis may go to.
    pub fn edited_objects(&self) -> std::ops::Range<usize> {
        let count = self.document.scene().objects.len();
        if self.habits.edits_all {
            0..count
        } else {
            self.selected()..count.min(self.selected() + 1)
        }
    }

    pub fn edited_axes(&self, direction: Direction) -> Vec<EditedAxes> {
        let (objects, control) = (&self.document.scene().objects, self.control());
        let family = self.axis(direction).map(Axis::family);
        let has_family = |&object: &usize| {
            objects[object]
                .live_axis(control, direction)
                .is_some_and(|axis| Some(axis.family()) == family)
        };
        let edits_one = self.habits.edits_one_section || direction == Direction::V;
        let with_controls = |object: usize| {
            let controls =
                if edits_one { vec![control] } else { objects[object].controls_like(control) };
            EditedAxes { object, controls }
        };
        self.edited_objects().filter(has_family).map(with_controls).collect()
    }

    /// The place of an axis that the panels show, on this object.
    pub fn axis_place(&self, object: usize, direction: Direction) -> AxisPlace {
        let object = self.document.scene().objects[object].name.clone();
        AxisPlace { object, control: self.control(), direction }
    }

    /// Changes an axis of the selected object, and of those that are edited with it.
    pub fn set_axis(&mut self, direction: Direction, change: impl Fn(&Axis) -> AxisSpec) {
        self.set_each_axis(direction, |_, axis| change(axis));
    }

    /// Returns whether every axis took its change.
    fn set_each_axis(
        &mut self,
        direction: Direction,
        change: impl Fn(&AxisPlace, &Axis) -> AxisSpec,
    ) -> bool {
        let (mirror, mut outcome) = (self.habits.mirror, Ok(()));
        for EditedAxes { object, controls } in self.edited_axes(direction) {
            let place = self.axis_place(object, direction);
            outcome = outcome.and(self.document.edit_object(object, |object| {
                let is_symmetric = mirror.is_some_and(|mirror| {
                    mirror.reverses(&object.controls()[controls[0]], direction)
                });
                object.change_axes(&controls, direction, |axis| match change(&place, axis) {
                    spec if is_symmetric => Axis::new(spec.clone(), axis.point_count())
                        .map_or(spec, |changed| axis.symmetric_edit(&changed)),
                    spec => spec,
                })
            }));
        }
        let is_taken = outcome.is_ok();
        self.report(outcome);
        is_taken
    }

    /// Changes the family, the degree or the ends of an axis. Changing back restores its knots and values.
    pub fn change_basis(&mut self, direction: Direction, change: impl Fn(&Axis) -> AxisSpec) {
        self.animation = None;
        let mut former = std::mem::take(&mut self.former_axes);
        for EditedAxes { object, .. } in self.edited_axes(direction) {
            let axis = self.document.scene().objects[object].live_axis(self.control(), direction);
            axis.into_iter()
                .for_each(|axis| former.note(self.axis_place(object, direction), axis.spec()));
        }
        let before = self.axis(direction).map(|axis| axis.spec().clone());
        let is_taken =
            self.set_each_axis(direction, |place, axis| former.restored(place, axis, change(axis)));
        self.former_axes = former;
        if let Some((before, after)) = before.zip(self.axis(direction)).filter(|_| is_taken) {
            self.tell(losses(&before, after.spec(), direction));
        }
    }

    /// Takes the text of a parameter that varies within a span. It changes the shape once it is sound.
    pub fn type_parameter(&mut self, direction: Direction, text: String) {
        let Some(axis) = self.axis(direction) else { return };
        let fault = ParameterText::applied_to(axis, &text).err();
        if fault.is_none() {
            self.animation = None;
            self.set_axis(direction, |axis| {
                ParameterText::applied_to(axis, &text).unwrap_or_else(|_| axis.spec().clone())
            });
        }
        let place = self.axis_place(self.selected(), direction);
        self.document.unfinished_mut().set_parameter(ParameterText { place, text, fault });
    }
}

/// A warning for each thing that the user had set and that a change of basis could not keep.
fn losses(before: &AxisSpec, after: &AxisSpec, direction: Direction) -> Vec<Message> {
    let has_lists = |spec: &AxisSpec| {
        spec.parameters.values().any(|value| matches!(value, Value::List(_) | Value::Formulas(_)))
    };
    let lost = [
        (before.knots.is_some() && after.knots.is_none(), "knots"),
        (has_lists(before) && !has_lists(after), "local values"),
    ];
    let warning = |what| {
        Message::warning(format!(
            "The {what} along {direction} do not suit this basis, and were reset. Changing back restores them."
        ))
    };
    lost.into_iter().filter(|&(is_lost, _)| is_lost).map(|(_, what)| warning(what)).collect()
}
