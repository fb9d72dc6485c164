//! Turning touches into what a mouse would do.
//!
//! A finger that comes down does nothing yet, since it may turn out to tap, drag, scroll or be one of two.
//! So a swipe across a slider scrolls its panel, and two fingers there change nothing.

use egui::{
    Event, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchId, TouchPhase,
    Vec2,
};

/// A finger that stays within this many points taps. It is more than egui allows a click, so that a drag
/// is one for egui too.
const TAP_RADIUS: f32 = 8.0;

#[derive(Default)]
pub(in crate::viewer) struct Fingers {
    /// The fingers that are down, in the order of their coming.
    down: Vec<Finger>,
    gesture: Gesture,
    began_on_picture: bool,
}

struct Finger {
    id: TouchId,
    place: Pos2,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Gesture {
    /// The first finger is still near the place where it came down.
    Undecided(Pos2),
    Drag,
    Scroll,
    /// Two fingers zoom, and pan as the right button does.
    Pinch,
    /// Nothing happens until all fingers are up.
    #[default]
    Over,
}

impl Fingers {
    pub fn follow(
        &mut self,
        id: TouchId,
        phase: TouchPhase,
        place: Pos2,
        is_on_picture: bool,
    ) -> Vec<Event> {
        let rank = self.down.iter().position(|finger| finger.id == id);
        match (phase, rank) {
            (TouchPhase::Start, None) => self.land(Finger { id, place }, is_on_picture),
            (TouchPhase::Move, Some(rank)) => self.slide(rank, place),
            (TouchPhase::End | TouchPhase::Cancel, Some(rank)) => {
                self.lift(rank, phase == TouchPhase::End)
            }
            _ => Vec::new(),
        }
    }

    fn land(&mut self, finger: Finger, is_on_picture: bool) -> Vec<Event> {
        let place = finger.place;
        self.down.push(finger);
        match (self.down.len(), self.gesture) {
            (1, _) => {
                (self.gesture, self.began_on_picture) = (Gesture::Undecided(place), is_on_picture);
                vec![Event::PointerMoved(place)]
            }
            (2, Gesture::Undecided(_) | Gesture::Drag) if self.began_on_picture => {
                let was_dragging =
                    std::mem::replace(&mut self.gesture, Gesture::Pinch) == Gesture::Drag;
                let release =
                    was_dragging.then(|| button(PointerButton::Primary, self.down[0].place, false));
                let middle = self.middle();
                let grip = [
                    Event::PointerGone,
                    Event::PointerMoved(middle),
                    button(PointerButton::Secondary, middle, true),
                ];
                release.into_iter().chain(grip).collect()
            }
            (_, Gesture::Undecided(_)) => {
                self.gesture = Gesture::Over;
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    fn slide(&mut self, rank: usize, place: Pos2) -> Vec<Event> {
        let spread_before = self.spread();
        let before = std::mem::replace(&mut self.down[rank].place, place);
        match self.gesture {
            Gesture::Undecided(origin) if origin.distance(place) > TAP_RADIUS => {
                let moved = place - origin;
                if !self.began_on_picture && moved.y.abs() > moved.x.abs() {
                    self.gesture = Gesture::Scroll;
                    return scroll(moved.y);
                }
                self.gesture = Gesture::Drag;
                vec![button(PointerButton::Primary, origin, true), Event::PointerMoved(place)]
            }
            Gesture::Drag if rank == 0 => vec![Event::PointerMoved(place)],
            Gesture::Scroll if rank == 0 => scroll(place.y - before.y),
            Gesture::Pinch => {
                let factor =
                    Some(self.spread() / spread_before).filter(|factor| factor.is_normal());
                factor
                    .map(Event::Zoom)
                    .into_iter()
                    .chain([Event::PointerMoved(self.middle())])
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn lift(&mut self, rank: usize, may_tap: bool) -> Vec<Event> {
        let mut events = match self.gesture {
            Gesture::Undecided(origin) if may_tap => {
                [true, false].map(|pressed| button(PointerButton::Primary, origin, pressed)).into()
            }
            Gesture::Drag if rank == 0 => {
                vec![button(PointerButton::Primary, self.down[0].place, false)]
            }
            Gesture::Pinch if rank < 2 => {
                vec![button(PointerButton::Secondary, self.middle(), false)]
            }
            Gesture::Drag | Gesture::Pinch => {
                self.down.remove(rank);
                return Vec::new();
            }
            _ => Vec::new(),
        };
        // After a tap on the shape the pointer stays, so that its readout can be read.
        if !(self.began_on_picture && matches!(self.gesture, Gesture::Undecided(_))) {
            events.push(Event::PointerGone);
        }
        self.down.remove(rank);
        self.gesture = Gesture::Over;
        events
    }

    /// The places of the first two fingers. A single finger stands for both.
    fn pair(&self) -> [Pos2; 2] {
        [0, 1].map(|rank| self.down.get(rank).unwrap_or(&self.down[0]).place)
    }

    fn middle(&self) -> Pos2 {
        let [first, second] = self.pair();
        first.lerp(second, 0.5)
    }

    fn spread(&self) -> f32 {
        let [first, second] = self.pair();
        first.distance(second)
    }
}

fn button(button: PointerButton, pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }
}

/// The start of a touch tells egui to follow the finger exactly, and not to smooth the move.
fn scroll(down: f32) -> Vec<Event> {
    let wheel = |phase, delta| Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta,
        phase,
        source: MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    };
    vec![wheel(TouchPhase::Start, Vec2::ZERO), wheel(TouchPhase::Move, Vec2::new(0.0, down))]
}
