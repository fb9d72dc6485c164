//! The document together with what is selected in it, and what came of the last action.

use glam::{DAffine3, DVec2};
use serde::{Deserialize, Serialize};

use super::Document;
use super::animation::Animation;
use super::axes::FormerAxes;
use super::figure::Slider;
use super::mirror::Mirror;
use super::selection::Selection;
use crate::viewer::number::rounded;
use crate::viewer::status::{Message, Severity};
use crate::{Axis, Direction, Object, Shape};

pub(in crate::viewer) struct Editor {
    pub document: Document,
    /// The selected objects, in the order of the clicks. The panels show the last. Only an empty
    /// scene has none.
    chosen: Vec<usize>,
    /// Whether the user has picked those objects, and they are marked as such. Otherwise the panels
    /// merely show one, and no key deletes or hides it.
    pub is_picked: bool,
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
    pub(super) former_axes: FormerAxes,
    outcome: Outcome,
}

/// What came of the last action. It is told only until the document changes again.
#[derive(Default)]
struct Outcome {
    messages: Vec<Message>,
    revision: u64,
}

/// The part of an [`Editor`] that outlasts a reload, beside its document.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct EditorState {
    chosen: Vec<usize>,
    is_picked: bool,
    control: usize,
    selection: Selection,
    place: DVec2,
    placement: DAffine3,
    habits: Habits,
    /// The index of the axis whose formulas are open.
    edited_formulas: Option<usize>,
    /// The slider that is playing, as a link would name it.
    playing: Option<String>,
}

/// The user's choices of how far an edit reaches.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Habits {
    /// Whether an edit to an axis goes to every object with the same family there.
    pub edits_all: bool,
    /// Whether an edit goes to one section of a loft, and not to all that have the same axis.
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
        let is_patch =
            |object: &Object| object.control().v().is_some() && object.shape.face().is_none();
        let edits_all = chosen.is_none() && objects.len() > 1 && objects.iter().all(is_patch);
        let mut editor = Self {
            chosen: chosen.into_iter().collect(),
            is_picked: chosen.is_some(),
            control: 0,
            selection: Selection::default(),
            place: DVec2::splat(0.5),
            placement: DAffine3::IDENTITY,
            habits: Habits { edits_all, ..Habits::default() },
            edited_formulas: None,
            animation: None,
            former_axes: FormerAxes::default(),
            outcome: Outcome::default(),
            document,
        };
        editor.follow_document();
        editor
    }

    pub fn state(&self) -> EditorState {
        EditorState {
            chosen: self.chosen.clone(),
            is_picked: self.is_picked,
            control: self.control,
            selection: self.selection.clone(),
            place: self.place,
            placement: self.placement,
            habits: self.habits.clone(),
            edited_formulas: self.edited_formulas.map(|direction| direction as usize),
            playing: self.animation.as_ref().map(|animation| animation.slider.to_string()),
        }
    }

    pub fn restore(&mut self, state: EditorState) {
        (self.chosen, self.is_picked, self.control) =
            (state.chosen, state.is_picked, state.control);
        (self.selection, self.place, self.placement) =
            (state.selection, state.place, state.placement);
        self.habits = state.habits;
        self.edited_formulas =
            state.edited_formulas.and_then(|index| Direction::BOTH.get(index).copied());
        self.follow_document();
        if let Some(slider) = state.playing.as_deref().and_then(Slider::parse) {
            self.play(slider);
        }
    }

    /// Takes the first placement of the selected object, unless it has the present one.
    fn find_placement(&mut self) {
        let placements = self.document.scene().assembly.placements(|_| true);
        let own = self.object().map_or(&[][..], |object| placements.of(object));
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
        (self.chosen, self.is_picked) = (vec![object], true);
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
        if !self.is_picked {
            return self.select(object);
        }
        match self.chosen.iter().position(|&chosen| chosen == object) {
            Some(rank) if self.chosen.len() > 1 => drop(self.chosen.remove(rank)),
            Some(_) => {}
            None => self.chosen.push(object),
        }
        (self.animation, self.control) = (None, 0);
        self.find_placement();
    }

    /// Selects no points and marks no object. The panels go on showing the last one.
    pub fn select_nothing(&mut self) {
        self.selection.set([]);
        self.chosen.drain(..self.chosen.len().saturating_sub(1));
        self.is_picked = false;
    }

    pub fn rename(&mut self, object: usize, name: &str) {
        let old = self.document.scene().objects[object].name.clone();
        let outcome = self.document.edit_scene(|scene| scene.rename(object, name));
        let new = self.document.scene().objects[object].name.clone();
        self.document.unfinished_mut().follow_renaming(&old, &new);
        self.report(outcome);
    }

    /// Drops whatever refers to shapes that undo, a reload or a command has replaced.
    pub fn follow_document(&mut self) {
        let (count, last) = (self.document.scene().objects.len(), self.selected());
        self.chosen.retain(|&object| object < count);
        if self.chosen.is_empty() {
            self.chosen.extend(count.checked_sub(1).map(|highest| last.min(highest)));
            self.is_picked = false;
        }
        self.control =
            self.object().map_or(0, |object| self.control.min(object.controls().len() - 1));
        self.animation = None;
        self.selection.follow(&self.document);
        self.find_placement();
    }

    /// Which coordinate of [`Self::place`] an axis of the panels runs along.
    pub fn place_along(&self, direction: Direction) -> Direction {
        let is_rail = self.control > 0
            && self
                .object()
                .and_then(Object::construction)
                .is_some_and(|made| !made.has_sections());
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

    /// Starts to swing a parameter of the selected object through its range.
    pub fn play(&mut self, slider: Slider) {
        self.document.commit();
        let axis =
            self.object().and_then(|object| object.live_axis(slider.control, slider.direction));
        self.animation =
            axis.and_then(|axis| Animation::new(slider, axis, self.document.revision()));
    }

    /// Moves the parameter that is playing to where it is at this time, in seconds.
    pub fn animate(&mut self, time: f64) {
        let revision = self.document.revision();
        let Some(animation) = &mut self.animation else { return };
        animation.has_other_edits |= animation.revision != revision;
        let value = animation.advance(time);
        let Slider { control, direction, parameter } = animation.slider.clone();
        // A refusal must stay long enough to be read, though each frame changes the document.
        let refusals: Vec<_> = self
            .outcome()
            .iter()
            .filter(|message| message.severity == Severity::Error)
            .cloned()
            .collect();
        self.with_control(control, |editor| {
            editor.set_axis(direction, |axis| axis.spec().clone().with(&parameter, value));
        });
        if self.outcome().is_empty() {
            self.tell(refusals);
        }
        self.animation
            .iter_mut()
            .for_each(|animation| animation.revision = self.document.revision());
    }

    /// Ends a step of the history. The moves of a parameter that is playing make no steps of their own.
    pub fn end_step(&mut self) {
        let revision = self.document.revision();
        let is_only_playing = self.animation.as_mut().is_some_and(|animation| {
            let has_new_edits = std::mem::replace(&mut animation.revision, revision) != revision;
            !(std::mem::take(&mut animation.has_other_edits) || has_new_edits)
        });
        if !is_only_playing {
            self.document.commit();
        }
    }

    /// What came of the last action, unless the document has changed since.
    pub fn outcome(&self) -> &[Message] {
        if self.outcome.revision == self.document.revision() { &self.outcome.messages } else { &[] }
    }

    /// Replaces the outcome of the last action.
    pub fn tell(&mut self, messages: Vec<Message>) {
        self.outcome = Outcome { messages, revision: self.document.revision() };
    }

    /// Tells of a failure, if the outcome is one.
    pub fn report(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.tell(vec![Message::error(error.to_string())]);
        }
    }

    /// Tells of a success.
    pub fn announce(&mut self, text: String) {
        self.tell(vec![Message::note(text)]);
    }

    /// A refusal is about one action, and goes when the user starts the next.
    pub fn forget_refusals(&mut self) {
        self.outcome.messages.retain(|message| message.severity != Severity::Error);
    }
}
