//! Seeded sequences of real input events, several to a frame, with reloads among them.
//!
//! `SINUATE_SEEDS=0..500` plays other seeds than the usual few.

use fastrand::Rng;

use super::*;
use crate::viewer::dialogs::Dialog;
use crate::viewer::document::history::Step;
use crate::viewer::document::unfinished::Unfinished;
use crate::viewer::files::workspace::Workspace;
use crate::viewer::status::Severity;

const FRAMES: usize = 60;
const SCENES: [&str; 8] =
    ["vase", "torus", "goblet", "leaf", "loop", "tension", "formula-bezier", "closed-curves"];
const TEXTS: [&str; 14] = [
    "0.25", "0,5", "-1", "2*pi/10", "1e30", "-1e-30", "sin(2*t)", "cos(", "t", "花瓶", "3", "0",
    "+0", " ",
];
const LOOKING_KEYS: [Key; 10] =
    [Key::F, Key::O, Key::M, Key::N, Key::K, Key::W, Key::G, Key::Num1, Key::Num5, Key::Num7];
const OTHER_KEYS: [Key; 18] = [
    Key::Enter,
    Key::Escape,
    Key::Tab,
    Key::Delete,
    Key::Backspace,
    Key::ArrowUp,
    Key::ArrowDown,
    Key::A,
    Key::D,
    Key::H,
    Key::Q,
    Key::R,
    Key::S,
    Key::T,
    Key::U,
    Key::V,
    Key::X,
    Key::N,
];

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let range = |text: String| {
        text.split_once("..").map(|(first, end)| first.parse().unwrap()..end.parse().unwrap())
    };
    std::env::var("SINUATE_SEEDS").ok().and_then(range).unwrap_or(0..usual)
}

fn start(seed: u64) -> (User, Rng) {
    println!("seed {seed}");
    let mut random = Rng::with_seed(seed);
    let file = match random.usize(..=SCENES.len()) {
        index if index < SCENES.len() => SceneFile::from_gallery(SCENES[index]).unwrap(),
        _ => SceneFile::parse("pins.step", PINS).unwrap(),
    };
    let size = random.choice([DESKTOP, DESKTOP, DESKTOP, UPRIGHT_PHONE, SIDEWAYS_PHONE]).unwrap();
    (User::of_file(file, size), random)
}

/// Closes a dialog that could write a file, before any event reaches it.
fn write_nothing(app: &mut App) {
    if app.dialog.take_if(|dialog| matches!(dialog, Dialog::Browse(..))).is_some() {
        app.context.memory_mut(egui::Memory::stop_text_input);
        app.typed_field = None;
    }
}

fn inside(rect: Rect, random: &mut Rng) -> Pos2 {
    rect.lerp_inside(vec2(random.f32(), random.f32()))
}

/// All that undo restores.
#[derive(Clone)]
struct Work {
    scene: Scene,
    unfinished: Unfinished,
}

impl Work {
    fn of(app: &App) -> Self {
        Self {
            scene: app.editor.document.scene().clone(),
            unfinished: app.editor.document.unfinished().clone(),
        }
    }
}

impl PartialEq for Work {
    fn eq(&self, other: &Self) -> bool {
        self.scene.has_same_model(&other.scene) && self.unfinished == other.unfinished
    }
}

impl User {
    fn some_control(&self, random: &mut Rng, roles: &[Role]) -> Pos2 {
        let screen = Rect::from_min_size(Pos2::ZERO, self.size);
        let usable = |control: &&Control| {
            roles.contains(&control.role)
                && control.is_enabled
                && screen.contains_rect(control.rect)
        };
        let controls: Vec<_> = self.controls.iter().filter(usable).collect();
        random
            .choice(controls)
            .map_or(screen.center(), |control| inside(control.rect.shrink(1.0), random))
    }

    /// A control point if one is in sight, and otherwise any place in the picture.
    fn some_place(&self, random: &mut Rng) -> Pos2 {
        let picture = &self.app.picture;
        let projector = crate::viewer::picture::projector::Projector::new(
            picture.navigator.viewpoint,
            picture.rect,
        );
        let point = self
            .app
            .editor
            .shape()
            .and_then(|shape| projector.project(*random.choice(shape.net().points())?));
        point
            .filter(|&place| picture.rect.contains(place) && random.bool())
            .unwrap_or_else(|| inside(picture.rect, random))
    }

    fn act(&mut self, random: &mut Rng) {
        use Role::*;

        let aside = vec2(160.0 * random.f32() - 80.0, 60.0 * random.f32() - 30.0);
        let button = self.some_control(random, &[Button, CheckBox, RadioButton, ComboBox]);
        let slider = self.some_control(random, &[Slider, SpinButton]);
        let field = self.some_control(random, &[SpinButton, TextInput, MultilineTextInput]);
        let place = self.some_place(random);
        match random.u8(..20) {
            0..7 => self.click(button),
            7..10 => self.drag(slider, slider + aside),
            10..13 => {
                let ending = random.choice([Key::Enter, Key::Tab, Key::Escape, Key::End]).unwrap();
                self.click(field).type_text(random.choice(TEXTS).unwrap()).key(ending)
            }
            13 => self.click(place),
            14..16 => self.drag(place, place + aside),
            16..18 => self.key(random.choice(OTHER_KEYS).unwrap()),
            18 => self.chord(Modifiers::SHIFT, random.choice(OTHER_KEYS).unwrap()),
            _ => self.chord(
                Modifiers::COMMAND,
                random.choice([Key::Z, Key::Y, Key::A, Key::D]).unwrap(),
            ),
        };
    }

    /// Clicks the end of the status line, where there is no control.
    fn click_nothing(&mut self) -> &mut Self {
        self.click((self.size - Vec2::splat(2.0)).to_pos2())
    }

    fn look(&mut self, random: &mut Rng) {
        let (place, other) =
            (self.some_place(random), inside(Rect::from_min_size(Pos2::ZERO, self.size), random));
        let fields = crate::viewer::panels::fields::all(&self.app.context);
        let field = random.choice(fields).map(|field| field.rect).filter(Rect::is_positive);
        match (random.u8(..5), field) {
            (0, _) => self
                .hover(place)
                .button(PointerButton::Secondary, true)
                .hover(other)
                .button(PointerButton::Secondary, false),
            (1, _) => self.key(random.choice(LOOKING_KEYS).unwrap()),
            (2, Some(field)) => self.click(field.center()).key(Key::Escape),
            (3, Some(field)) => self.click(field.center()).click_nothing(),
            _ => {
                self.hover(place).events.push(Event::Zoom(0.5 + random.f32()));
                self.hover(other)
            }
        };
    }

    /// Closes menus and dialogs, and ends typing, drawing and playback.
    fn come_to_rest(&mut self) -> &mut Self {
        self.app.editor.animation = None;
        self.click_nothing().key(Key::Escape).key(Key::Escape).key(Key::Escape).frame()
    }

    fn check_status(&self) {
        let (document, status) = (&self.app.editor.document, self.app.status());
        let scene = document.scene();
        let standing: Vec<_> =
            status.iter().filter(|message| !self.app.editor.outcome().contains(message)).collect();
        let texts = |severity| {
            standing
                .iter()
                .filter(|message| message.severity == severity)
                .map(|message| message.text.clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            texts(Severity::Warning),
            [scene.warnings(), scene.tears(), document.file().warnings()].concat()
        );
        assert_eq!(texts(Severity::Guide).len(), usize::from(self.app.pointer.sketch.is_some()));
        // Another document works the faults out again, from the bare texts.
        let mut fresh = Document::new(SceneFile::empty("fresh.toml"), &[], None).unwrap();
        let texts_alone =
            serde_json::from_str(&serde_json::to_string(document.unfinished()).unwrap()).unwrap();
        fresh.resume(Some(scene.clone()), texts_alone);
        assert_eq!(texts(Severity::Error), fresh.unfinished().faults().collect::<Vec<_>>());
    }

    fn check_reload(&mut self) {
        // A sound formula that was still being typed comes back as the scene has it.
        let state = |user: &Self| {
            let mut workspace = serde_json::to_value(Workspace::of(&user.app)).unwrap();
            workspace["unfinished"] = user.app.editor.document.unfinished().faults().collect();
            (workspace.to_string(), user.app.title(), user.app.picture.rect)
        };
        let (before, work, is_playing) =
            (state(self.frame()), Work::of(&self.app), self.app.editor.animation.is_some());
        self.reload();
        if is_playing {
            return assert!(self.app.editor.animation.is_some());
        }
        assert_eq!(state(self), before);
        assert!(
            self.scene().to_toml()
                == Scene { camera: self.scene().camera.clone(), ..work.scene }.to_toml()
        );
    }

    /// Undoes everything, and redoes it all in one frame. Returns the states on the way, the oldest first.
    fn retrace(&mut self) -> Vec<Work> {
        let mut states = vec![Work::of(&self.come_to_rest().app)];
        while self.app.step_name(Step::Undo).is_some() {
            let earlier = Work::of(&self.undo().frame().app);
            assert!(earlier != states[0], "a step of undo changed nothing");
            states.insert(0, earlier);
        }
        assert!(!self.app.has_unsaved_work(), "undo did not lead back to the file");
        let mut redone = vec![states[0].clone()];
        states[1..].iter().for_each(|_| _ = self.redo());
        self.frame_watched(&mut |app| redone.push(Work::of(app)));
        redone.dedup();
        assert!(redone == states, "redo went another way");
        states
    }
}

#[test]
fn no_sequence_of_events_loses_or_changes_work() {
    let gpu = crate::Gpu::new().unwrap();
    for seed in seeds(24) {
        let (mut user, mut random) = start(seed);
        // The state after each step of the history, since the last undo or opening.
        let (mut steps, mut last) = (Vec::new(), (user.app.editor.document.file_stamp(), 0));
        for _ in 0..FRAMES {
            (0..random.usize(1..6)).for_each(|_| user.act(&mut random));
            user.frame_watched(&mut |app| {
                write_nothing(app);
                let document = &app.editor.document;
                let (stamp, count) =
                    std::mem::replace(&mut last, (document.file_stamp(), document.steps_taken()));
                if stamp != document.file_stamp() || document.step_name(Step::Redo).is_some() {
                    steps.clear();
                } else if count != document.steps_taken()
                    && app.editor.animation.is_none()
                    && !app.context.text_edit_focused()
                    && !app.is_dragging()
                {
                    steps.push(Work::of(app));
                }
            });
            user.check_status();
            match random.u8(..20) {
                0 | 1 => {
                    user.check_reload();
                    steps.clear();
                }
                2 | 3 => {
                    let (before, count) = (
                        Work::of(&user.come_to_rest().app),
                        user.app.editor.document.steps_taken(),
                    );
                    for _ in 0..4 {
                        // The places of the fields must be known, so each way of looking gets a frame.
                        user.frame().look(&mut random);
                    }
                    assert!(
                        Work::of(&user.frame().app) == before
                            && user.app.editor.document.steps_taken() == count,
                        "looking made an edit: {:?}",
                        user.app.step_name(Step::Undo)
                    );
                }
                4 => {
                    let (states, mut seen) = (user.retrace(), std::mem::take(&mut steps));
                    let mut states = states.into_iter();
                    seen.dedup();
                    assert!(
                        seen.into_iter().all(|step| states.any(|state| state == step)),
                        "undo passed over a step"
                    );
                }
                _ => {}
            }
        }
        user.retrace();
        user.app.picture.set_gpu(Some(&gpu));
        user.draw();
        assert_eq!(user.app.picture.error, None);
    }
}

#[test]
fn a_frame_with_many_events_does_what_a_frame_for_each_does() {
    for seed in seeds(8) {
        let ((mut slow, mut random), (mut quick, _)) = (start(seed), start(seed));
        // Playback depends on the number of frames by its nature.
        let mut watch = |app: &mut App| {
            write_nothing(app);
            app.editor.animation = None;
        };
        for _ in 0..FRAMES / 2 {
            (0..random.usize(1..6)).for_each(|_| slow.act(&mut random));
            (quick.time, quick.pace) = (slow.time + slow.pace, 0.0);
            for events in slow.events.chunk_by(|_, next| matches!(next, Event::Text(_))) {
                quick.events = events.into();
                quick.frame_watched(&mut watch);
            }
            let events = slow.events.clone();
            slow.frame_watched(&mut watch);
            assert!(
                Work::of(&slow.app) == Work::of(&quick.app)
                    && Workspace::of(&slow.app) == Workspace::of(&quick.app),
                "{:#?}\n{events:?}",
                [&slow, &quick].map(|user| (
                    user.app.step_name(Step::Undo),
                    serde_json::to_string(&Workspace::of(&user.app)).unwrap()
                ))
            );
        }
    }
}
