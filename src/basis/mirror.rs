//! An axis that runs the other way.
//!
//! A family does not say how its parameters behave in a mirror: α and β change places, a bias changes
//! its sign or becomes its reciprocal. So each such guess is tried, and the weights decide.

use super::{Axis, AxisSpec, Formula, Location, Scope, Value};

impl Axis {
    /// The axis on the mirrored knots, and whether it has exactly the mirrored weights.
    pub(crate) fn mirrored(&self) -> (Self, bool) {
        let plain = self.with_lists_reversed();
        let build = |spec| Self::new(spec, self.point_count()).ok();
        let Some(first) = build(plain.clone()) else { return (self.clone(), false) };
        let others = first.guesses();
        let mut guesses = [first.clone()].into_iter().chain(others.into_iter().filter_map(build));
        guesses.find(|it| self.is_mirrored_by(it)).map_or((first, false), |exact| (exact, true))
    }

    /// The control point that stands at `index` on the mirrored axis.
    pub(crate) fn mirrored_point(&self, index: usize) -> usize {
        let (count, family) = (self.point_count(), self.family());
        // The first span of a closed axis must get the points of its last.
        let wrapped = if self.is_closed() { family.taps() - family.stride() } else { 0 };
        (count + wrapped - 1 - index) % count
    }

    /// An edit of this symmetric axis, made on its other half too.
    pub(crate) fn symmetric_edit(&self, edited: &Self) -> AxisSpec {
        let (image, mut spec) = (edited.mirrored().0, edited.spec().clone());
        fn merged<T: PartialEq + Clone>(old: &[T], new: &[T], image: &[T]) -> Vec<T> {
            let choose =
                |((old, new), image): ((&T, &T), &T)| if new == old { image } else { new }.clone();
            old.iter().zip(new).zip(image).map(choose).collect()
        }
        if edited.family() != self.family() || edited.spec().ends != self.spec().ends {
            return spec;
        }
        if edited.knots() != self.knots() {
            spec.knots = Some(merged(self.knots(), edited.knots(), image.knots()));
        }
        for name in edited.parameters().map(|it| &it.name) {
            let terms = merged(&self.terms(name), &edited.terms(name), &image.terms(name));
            if terms != edited.terms(name) {
                let mut value = Value::simplest(terms.clone());
                if terms.iter().all(|it| *it == terms[0]) {
                    value.keep_first();
                }
                spec = spec.with(name, value);
            }
        }
        spec
    }

    fn with_lists_reversed(&self) -> AxisSpec {
        let (mut spec, [start, end]) = (self.spec().clone(), self.domain());
        let mirror = |&knot: &f64| if knot == start { end } else { start + (end - knot) };
        spec.knots = spec.knots.map(|knots| knots.iter().rev().map(mirror).collect());
        for (name, scope) in self.local_parameters() {
            let terms = self.terms(name);
            let old = |index: usize| match scope {
                Scope::Point => self.mirrored_point(index),
                Scope::Edge => self.mirrored_point((index + 1) % self.point_count()),
                _ => terms.len() - 1 - index,
            };
            let reversed = (0..terms.len()).map(|index| terms[old(index)].clone());
            spec = spec.with(name, Value::simplest(reversed.collect()));
        }
        for value in spec.parameters.values_mut().filter(|_| self.has_formulas()) {
            match value {
                Value::Formula(one) => *one = backwards(one),
                Value::Formulas(list) => list.iter_mut().for_each(|it| *it = backwards(it)),
                _ => {}
            }
        }
        spec
    }

    /// With two parameters exchanged, with all in the opposite order, or with one turned over.
    fn guesses(&self) -> Vec<AxisSpec> {
        let parameters: Vec<_> = self.parameters().collect();
        let value = |slot: usize| {
            let given = self.spec().parameters.get(&parameters[slot].name);
            given.cloned().unwrap_or(parameters[slot].default.into())
        };
        let with = |changes: Vec<(usize, Value)>| {
            let set =
                |spec: AxisSpec, (slot, new): (usize, _)| spec.with(&parameters[slot].name, new);
            changes.into_iter().fold(self.spec().clone(), set)
        };
        let (count, mut guesses) = (parameters.len(), Vec::new());
        for slot in 0..count {
            guesses.extend((0..slot).map(|it| with(vec![(slot, value(it)), (it, value(slot))])));
            for turn in [|it: f64| -it, f64::recip] {
                guesses.push(with(vec![(
                    slot,
                    match value(slot) {
                        Value::Number(number) => turn(number).into(),
                        Value::List(list) => Value::List(list.into_iter().map(turn).collect()),
                        other => other,
                    },
                )]));
            }
        }
        guesses.push(with((0..count).map(|slot| (slot, value(count - 1 - slot))).collect()));
        guesses
    }

    fn is_mirrored_by(&self, other: &Self) -> bool {
        /// A few roundings of a weight.
        const CLOSE: f64 = 2e-13;

        let agree = |span: usize, s: f64| {
            let Some(image) = other.location(self.span_count() - 1 - span, 1.0 - s) else {
                return false;
            };
            let (own, image) = (self.taps(Location { span, s }), other.taps(image));
            own.iter().zip(image.iter().rev()).all(|(a, b)| (a.value() - b.value()).abs() <= CLOSE)
        };
        self.spans().all(|span| [0.125, 0.4375, 0.75].into_iter().all(|s| agree(span, s)))
    }
}

/// A parameter's formula over a quarter turn, with `t` running the other way.
fn backwards(formula: &Formula) -> Formula {
    const TURNED: &str = "(pi/2 - t)";

    let is_in_word = |it: char| it.is_alphabetic() || it == '_';
    let turn = |part: &str| {
        let letters: Vec<_> = part.chars().collect();
        let words = letters.chunk_by(|&a, &b| is_in_word(a) == is_in_word(b));
        words
            .map(|word| if word == ['t'] { TURNED.into() } else { String::from_iter(word) })
            .collect()
    };
    // What was turned before comes back as it was typed.
    let parts: Vec<String> = formula.text().split(TURNED).map(turn).collect();
    match formula.as_number() {
        Some(_) => formula.clone(),
        None => Formula::parse(&parts.join("t")).unwrap_or_else(|_| formula.clone()),
    }
}
