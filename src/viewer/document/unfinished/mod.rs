//! Formulas as they are typed, which the scene cannot take until they are sound.
//!
//! Their text belongs to the document as the scene does. Typing is a step of the history, so undo loses
//! none of it, and a fault is looked for again after every step, so that it never outlasts its cause.

mod family;
mod parameter;

use serde::{Deserialize, Serialize};

pub(in crate::viewer) use self::family::{FamilyText, Fault, ParameterRow};
pub(in crate::viewer) use self::parameter::ParameterText;
use super::axes::AxisPlace;
use crate::{Family, Scene};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Unfinished {
    /// The texts that differ from what the scene's families would show, if only by an empty row.
    families: Vec<TypedFamily>,
    /// The texts that are faulty, and one that is still being typed.
    parameters: Vec<ParameterText>,
}

/// The text of a family, and what came of it.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::viewer) struct TypedFamily {
    pub text: FamilyText,
    /// The family that the text makes, though the scene may have refused it.
    #[serde(skip)]
    pub made: Option<Family>,
    #[serde(skip)]
    pub fault: Option<Fault>,
}

impl PartialEq for TypedFamily {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl TypedFamily {
    /// Changes the scene if the text is sound.
    fn applied(text: FamilyText, scene: &mut Scene) -> Self {
        let made = text.family();
        let fault = made.clone().and_then(|family| {
            let mut changed = scene.clone();
            super::redefinition::define(&mut changed, &family)?;
            *scene = changed;
            Ok(())
        });
        Self { text, made: made.ok(), fault: fault.err() }
    }
}

impl Unfinished {
    /// What was typed for the family of this name, unless that is just what the scene has.
    pub fn family(&self, name: &str) -> Option<&TypedFamily> {
        self.families.iter().find(|typed| typed.text.name == name)
    }

    pub fn parameter(&self, place: &AxisPlace) -> Option<&ParameterText> {
        self.parameters.iter().find(|typed| typed.place == *place)
    }

    /// A sentence on each formula that the scene could not take.
    pub fn faults(&self) -> impl Iterator<Item = String> {
        let families = self.families.iter().filter_map(|TypedFamily { text, fault, .. }| {
            Some(format!("The formulas of {} are unfinished: {}", text.name, fault.as_ref()?))
        });
        families.chain(self.parameters.iter().filter_map(
            |ParameterText { place, fault, .. }| {
                let (AxisPlace { object, direction, .. }, fault) = (place, fault.as_ref()?);
                Some(format!("The formula along {direction} of {object} is unfinished: {fault}"))
            },
        ))
    }

    pub fn has_faults(&self) -> bool {
        self.faults().next().is_some()
    }

    /// Returns whether the scene has taken the text.
    pub(super) fn type_family(&mut self, text: FamilyText, scene: &mut Scene) -> bool {
        self.discard_family(&text.name);
        let typed = TypedFamily::applied(text, scene);
        let is_taken = typed.fault.is_none();
        if !is_taken || typed.made.as_ref().and_then(FamilyText::of).as_ref() != Some(&typed.text) {
            let rank = self.families.partition_point(|other| other.text.name < typed.text.name);
            self.families.insert(rank, typed);
        }
        is_taken
    }

    pub fn discard_family(&mut self, name: &str) {
        self.families.retain(|typed| typed.text.name != name);
    }

    pub fn set_parameter(&mut self, typed: ParameterText) {
        self.discard_parameter(&typed.place);
        self.parameters.push(typed);
    }

    pub fn discard_parameter(&mut self, place: &AxisPlace) {
        self.parameters.retain(|typed| typed.place != *place);
    }

    pub(super) fn follow_renaming(&mut self, old: &str, new: &str) {
        for typed in self.parameters.iter_mut().filter(|typed| typed.place.object == old) {
            typed.place.object = new.into();
        }
    }

    /// Lets a newer file decide what the sound formulas are.
    pub(super) fn keep_only_faulty(&mut self) {
        self.families.retain(|typed| typed.fault.is_some());
    }

    /// Works out the faults of texts that were read from a copy, which does not store them.
    pub(super) fn find_faults(&mut self, scene: &Scene) {
        for typed in &mut self.families {
            *typed = TypedFamily::applied(typed.text.clone(), &mut scene.clone());
        }
        for typed in &mut self.parameters {
            typed.apply(&mut scene.clone());
        }
    }

    /// Tries the faulty texts again, since another edit may have mended them, and forgets those whose
    /// axis has gone. Returns whether the scene has taken any.
    pub(super) fn review(&mut self, scene: &mut Scene) -> bool {
        let mut has_changed = false;
        for typed in self.families.clone().into_iter().filter(|typed| typed.fault.is_some()) {
            has_changed |= self.type_family(typed.text, scene);
        }
        self.parameters.retain_mut(|typed| {
            let has_axis =
                typed.place.axis(scene).is_some_and(|axis| axis.family().takes_formulas());
            if has_axis && typed.fault.is_some() {
                typed.apply(scene);
                has_changed |= typed.fault.is_none();
            }
            has_axis && typed.fault.is_some()
        });
        has_changed
    }
}
