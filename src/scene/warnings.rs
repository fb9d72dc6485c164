//! Things about a scene that are allowed, but may surprise.

use super::{Keyword, Scene};
use crate::geometry::abridged;

impl Scene {
    /// At most one message of each kind, however many objects it concerns.
    pub fn warnings(&self) -> Vec<String> {
        let kinds = [
            self.missing_faces(),
            summarize(self.opened_gaps()),
            summarize(self.unbounded()),
            summarize(self.outside_hull()),
            summarize(self.cautions()),
        ];
        kinds.into_iter().flatten().collect()
    }

    /// A message if equal knots, or typed formulas whose spans do not meet, break any shape into pieces.
    /// Files may do so on purpose, so only the viewer tells of it.
    #[cfg(feature = "interface")]
    pub(crate) fn tears(&self) -> Vec<String> {
        let torn = self.objects.iter().flat_map(|object| {
            object.shape.axes().filter_map(|(direction, axis)| {
                let spans: Vec<_> = axis.spans().collect();
                let following = spans[1..].iter().chain(spans.first().filter(|_| axis.is_closed()));
                let (&span, &next) =
                    spans.iter().zip(following).find(|&(&span, &next)| !axis.meets(span, next))?;
                let cause = match axis.joins(span, next) {
                    true => "its formulas make the spans miss each other",
                    false => "too many of its knots are equal",
                };
                let place = axis.breaks()[span + 1] as f32;
                Some(format!("{:?} is torn at {direction} = {place}, where {cause}", object.name))
            })
        });
        summarize(torn).into_iter().collect()
    }

    fn missing_faces(&self) -> Option<String> {
        let (count, names) = (self.missing().len(), abridged(self.missing()));
        (count > 0).then(|| {
            format!("{count} of the file's faces, curves or parts could not be read: {names}")
        })
    }

    fn opened_gaps(&self) -> impl Iterator<Item = String> {
        let unit = self.known_unit().map_or(String::new(), |unit| format!(" {}", unit.word()));
        self.objects.iter().filter_map(move |object| {
            let gap = object.shape.as_surface()?.real_gap()?;
            Some(format!(
                "the edit of {} opens a gap of up to {gap:.2e}{unit} along its edges",
                object.name
            ))
        })
    }

    fn unbounded(&self) -> impl Iterator<Item = String> {
        self.objects.iter().filter_map(|object| {
            let at = object.controls().iter().find_map(|it| it.vanishing_denominator())?.as_vec2();
            let v = object.control().v().map_or(String::new(), |_| format!(", v = {}", at.y));
            Some(format!(
                "{:?} runs off to infinity near u = {}{v}, where its basis goes negative and makes \
                 the weighted sum vanish; use more even weights",
                object.name, at.x
            ))
        })
    }

    fn cautions(&self) -> impl Iterator<Item = String> {
        self.objects.iter().flat_map(|object| {
            object.shape.axes().filter_map(|(direction, axis)| {
                Some(format!("along {direction} of {:?}, {}", object.name, axis.caution()?))
            })
        })
    }

    fn outside_hull(&self) -> impl Iterator<Item = String> {
        self.objects.iter().flat_map(|object| {
            object.shape.axes().flat_map(move |(direction, axis)| {
                axis.parameters().filter(|it| !it.is_optional).filter_map(move |parameter| {
                    let [low, high] = axis.hull_range(&parameter.name)?;
                    let found = axis.value_outside_hull(&parameter.name)?;
                    let found =
                        if found.abs() < 1e9 { found.to_string() } else { format!("{found:e}") };
                    Some(format!(
                        "{direction}.{} = {found} in {:?} is outside [{}, {}], so the shape may \
                         leave the convex hull of its control points",
                        parameter.name, object.name, low as f32, high as f32,
                    ))
                })
            })
        })
    }
}

fn summarize(mut messages: impl Iterator<Item = String>) -> Option<String> {
    let first = messages.next()?;
    Some(match messages.count() {
        0 => first,
        more => format!("{first} (and {more} more like it)"),
    })
}
