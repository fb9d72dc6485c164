//! Edits to the document: which objects they go to, and what came of the last one.

use glam::{DAffine3, DVec2};

use super::Document;
use super::animation::Animation;
use super::figure::Slider;
use super::mirror::Mirror;
use super::number::rounded;
use super::selection::Selection;
use crate::{Axis, AxisSpec, Direction, Object, Shape};

/// The last thing that the status line has to tell.
pub(super) enum Notice {
    Done(String),
    Refused(String),
}

pub(super) struct Editor {
    pub document: Document,
    /// The selected objects, in the order of the clicks. The panels show the last. Only an empty
    /// scene has none.
    chosen: Vec<usize>,
    /// Which of that object's controls the panels show.
    control: usize,
    pub selection: Selection,
    /// Where on that object a knot or a split goes, as shares of its domain.
    pub place: DVec2,
    /// Where the selected object was picked, if its part is placed several times.
    pub placement: DAffine3,
    pub habits: Habits,
    /// The axis whose formulas are open in their editor.
    pub edited_formulas: Option<Direction>,
    pub animation: Option<Animation>,
    pub notice: Option<Notice>,
}

/// The user's choices of how far an edit reaches.
#[derive(Default)]
pub(super) struct Habits {
    /// Whether an edit to an axis goes to every object with the same family there.
    pub edits_all: bool,
    /// Whether it goes to one section of a loft, and not to all that have the same axis.
    pub edits_one_section: bool,
    /// Whether another family keeps the shape, and not the control points.
    pub keeps_shape: bool,
    /// Whether a point leaves those that coincide with it, as at a pole or between patches.
    pub splits_coincident: bool,
    pub mirror: Option<Mirror>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        let (chosen, objects) = (document.chosen(), &document.scene().objects);
        // Patches of one model crack apart unless their parameters change together.
        let is_patch = |it: &Object| it.control().v().is_some() && it.shape.face().is_none();
        let edits_all = chosen.is_none() && objects.len() > 1 && objects.iter().all(is_patch);
        let mut editor = Self {
            chosen: chosen.into_iter().collect(),
            control: 0,
            selection: Selection::default(),
            place: DVec2::splat(0.5),
            placement: DAffine3::IDENTITY,
            habits: Habits { edits_all, ..Habits::default() },
            edited_formulas: None,
            animation: None,
            notice: None,
            document,
        };
        editor.follow_document();
        editor
    }

    /// Takes the first placement of the selected object, unless it has the present one.
    fn find_placement(&mut self) {
        let placements = self.document.scene().assembly.placements(|_| true);
        let own = self.object().map_or(&[][..], |it| placements.of(it));
        if !own.contains(&self.placement) {
            self.placement = own.first().copied().unwrap_or_default();
        }
    }

    /// The index of the object that the panels show.
    pub fn selected(&self) -> usize {
        self.chosen.last().copied().unwrap_or(0)
    }

    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    pub fn control(&self) -> usize {
        self.control
    }

    /// The object that the panels show, unless the scene is empty.
    pub fn object(&self) -> Option<&Object> {
        self.document.scene().objects.get(self.selected())
    }

    /// The curve or surface whose points and axes the panels edit.
    pub fn shape(&self) -> Option<&Shape> {
        self.object()?.controls().get(self.control)
    }

    pub fn axis(&self, direction: Direction) -> Option<&Axis> {
        self.object()?.live_axis(self.control, direction)
    }

    /// Selects one object alone.
    pub fn select(&mut self, object: usize) {
        if self.selected() != object {
            (self.animation, self.control) = (None, 0);
        }
        self.chosen = vec![object];
        self.find_placement();
    }

    pub fn select_control(&mut self, object: usize, control: usize) {
        self.select(object);
        if std::mem::replace(&mut self.control, control) != control {
            self.animation = None;
        }
    }

    /// Works on another control of the selected object than the one that the panels show.
    pub fn with_control(&mut self, control: usize, work: impl FnOnce(&mut Self)) {
        let shown = std::mem::replace(&mut self.control, control);
        work(self);
        self.control = shown;
    }

    /// Adds an object to those selected, or takes it out.
    pub fn toggle(&mut self, object: usize) {
        match self.chosen.iter().position(|&it| it == object) {
            Some(rank) if self.chosen.len() > 1 => drop(self.chosen.remove(rank)),
            Some(_) => {}
            None => self.chosen.push(object),
        }
        (self.animation, self.control) = (None, 0);
        self.find_placement();
    }

    /// Drops whatever refers to shapes that undo, a reload or a command has replaced.
    pub fn follow_document(&mut self) {
        let (count, last) = (self.document.scene().objects.len(), self.selected());
        self.chosen.retain(|&it| it < count);
        if self.chosen.is_empty() && count > 0 {
            self.chosen.push(last.min(count - 1));
        }
        self.control = self.object().map_or(0, |it| self.control.min(it.controls().len() - 1));
        (self.animation, self.notice) = (None, None);
        self.selection.follow(&self.document);
        self.find_placement();
    }

    /// Those that an edit to an axis may go to.
    pub fn edited_objects(&self) -> std::ops::Range<usize> {
        let count = self.document.scene().objects.len();
        if self.habits.edits_all {
            0..count
        } else {
            self.selected()..count.min(self.selected() + 1)
        }
    }

    /// The objects and controls that an edit to an axis goes to.
    pub fn edited_axes(&self, direction: Direction) -> Vec<(usize, Vec<usize>)> {
        let (objects, family) =
            (&self.document.scene().objects, self.axis(direction).map(Axis::family));
        let has_family = |&index: &usize| {
            objects[index]
                .live_axis(self.control, direction)
                .is_some_and(|it| Some(it.family()) == family)
        };
        let controls =
            |index: usize| match self.habits.edits_one_section || direction == Direction::V {
                true => (index, vec![self.control]),
                false => (index, objects[index].controls_like(self.control)),
            };
        self.edited_objects().filter(has_family).map(controls).collect()
    }

    /// Changes an axis of the selected object, and of those that are edited with it.
    pub fn set_axis(&mut self, direction: Direction, change: impl Fn(&Axis) -> AxisSpec) {
        self.notice = None;
        let mirror = self.habits.mirror;
        for (index, controls) in self.edited_axes(direction) {
            let outcome = self.document.edit_object(index, |object| {
                let is_symmetric = mirror
                    .is_some_and(|it| it.reverses(&object.controls()[controls[0]], direction));
                object.change_axes(&controls, direction, |axis| match change(axis) {
                    spec if is_symmetric => Axis::new(spec.clone(), axis.point_count())
                        .map_or(spec, |it| axis.symmetric_edit(&it)),
                    spec => spec,
                })
            });
            self.report(outcome);
        }
    }

    /// Which coordinate of [`Self::place`] an axis of the panels runs along.
    pub fn place_along(&self, direction: Direction) -> Direction {
        let is_rail = self.control > 0
            && self.object().and_then(Object::construction).is_some_and(|it| !it.has_sections());
        if is_rail { Direction::V } else { direction }
    }

    /// The parameter at which a knot or a split goes: a round number, or a knot that is near.
    pub fn parameter(&self, direction: Direction) -> Option<f64> {
        let axis = self.axis(direction)?;
        let [start, end] = axis.domain();
        let exact = start + (end - start) * self.place[self.place_along(direction) as usize];
        let knot = axis.breaks().iter().find(|&knot| (knot - exact).abs() < 5e-4 * (end - start));
        Some(knot.copied().unwrap_or_else(|| rounded(exact, 1e-4 * (end - start))))
    }

    /// Moves the animated parameter on, if there is one.
    pub fn animate(&mut self, seconds: f64) {
        let Some(animation) = &mut self.animation else { return };
        let value = animation.advance(seconds);
        let Slider { control, direction, parameter } = animation.slider.clone();
        self.with_control(control, |editor| {
            editor.set_axis(direction, |axis| axis.spec().clone().with(&parameter, value));
        });
    }

    /// Puts a failure in the status line.
    pub fn report(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.notice = Some(Notice::Refused(error.to_string()));
        }
    }

    /// Puts a success in the status line.
    pub fn announce(&mut self, message: String) {
        self.notice = Some(Notice::Done(message));
    }
}
