//! Seeded sequences of edits, as a user might make them.

use glam::{DVec2, DVec3};

use super::*;
use crate::viewer::Document;
use crate::viewer::document::history::Step;
use crate::viewer::document::mirror::Mirror;
use crate::viewer::tools::gizmo::Manner;
use crate::viewer::tools::grip::Grip;
use crate::{AxisSpec, Color, Curve, Ends, SceneFile, ShapeError, Trims};

/// Objects in all the ways that TOML can state them.
const HEADED: &str = r#"# 1 The head.

[[curve]] # 2
points = [
  [0, 0, 0],   # 3
  # 4
  [1, 0, 0.2], [1.5, 0, 1], # 5
  [0.4, 0, 2]  # 6
]
u = { family = "qct", alpha = [0.25] }  # 7

# 8
[[surface]]
name = "plate" # 9
points = [[[0, 0, 0], [0, 1, 0], [0, 2, 1]], [[1, 0, 0], [1, 1, 1], [1, 2, 0]], [[2, 0, 1], [2, 1, 0], [2, 2, 0]]]
u.family = "nuat" # 10
[surface.v] # 11
family = "bspline"
degree = 2 # 12
[[surface.hole]] # 13
points = [[0.4, 0.4], [0.6, 0.4], [0.5, 0.6]]
u = { family = "han-quadratic", ends = "closed" }

[light] # 14
azimuth = 10

[[curve]]
points = [[2, 0], [2, 2], [0, 3], [-2, 1]] # 15
weights = [1, 2, 1, 1]
u = { family = "bspline" }

[[surface]]
points = [[1, 0], [2, 1], [1, 2]] # 16
u = { family = "han-quadratic" }
revolve = { angle = 200 } # 17
transform = { rotate = [20, 0, 0], translate = [3, 0, 0] }

[[surface]]
points = [[0, 0, 4], [1, 1, 4], [2, 0, 4]]
u = { family = "nuat" }
loft = [
  { points = [[0, 0, 5], [1, 2, 5], [2, 0, 5]], u = { family = "nuat" } }, # 18
  { points = [[0, 0, 6], [1, 1, 6], [2, 0, 6]] },
]
# 19 The end.
"#;

const INLINE: &str = r#"# 1
curve = [ # 2
  { points = [[0, 0], [1, 2], [3, 0]], u.family = "nuat" }, # 3
  # 4
  { points = [[0, 0, 1], [1, 2, 1], [3, 0, 2], [4, 1, 1]], u.family = "lambda-mu" },
]

[surface] # 5
points = [[1, 0], [2, 1]] # 6
u = { family = "bspline", degree = 1 }
extrude = [0, 0, 1]
"#;

const JSON: &str = r#"// 1
{
  "curve": [
    /* 2 */ { "points": [[0, 0], [1, 2], [3, 0]], "u": { "family": "nuat" } }, // 3
    { "points": [[0, 0, 1], /* 4 */ [1, 2, 1], [3, 0, 2], [4, 1, 1]], "u": { "family": "qct" } } // 5
  ]
}
"#;

fn editor_on(name: &str, text: &str) -> Editor {
    Editor::new(Document::new(SceneFile::parse(name, text).unwrap(), &[], None).unwrap())
}

fn pick<T: Copy>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Selects objects, a control, a place and some points.
fn select(editor: &mut Editor, random: &mut fastrand::Rng) {
    let count = editor.document.scene().objects.len();
    if count == 0 {
        return;
    }
    let object = random.usize(..count);
    editor.select(random.usize(..count));
    if random.bool() {
        editor.select(object);
    } else {
        editor.toggle(object);
    }
    let handles: Vec<_> = Handle::of_object(&editor.document, editor.selected()).collect();
    let handle = pick(random, &handles);
    if editor.chosen().len() == 1 {
        editor.select_control(handle.object, handle.control);
    }
    editor.selection.set([handle]);
    editor.document.display_mut().net = true;
    editor.place = DVec2::new(random.f64(), random.f64());
    match random.u8(..8) {
        0 => editor.selection = Selection::of_objects(&editor.document, editor.chosen()),
        1 => editor.selection.set([]),
        2..5 => editor.selection.extend_along(&editor.document, pick(random, &Direction::BOTH)),
        _ => {}
    }
    editor.habits.mirror =
        (random.u8(..5) == 0).then(|| Mirror { axis: random.usize(..3), at: 0.0 });
}

fn edit(editor: &mut Editor, random: &mut fastrand::Rng) {
    let (direction, selected) = (pick(random, &Direction::BOTH), editor.selected());
    let along_axis = [
        Command::AddRow,
        Command::InsertKnot,
        Command::RemoveKnot,
        Command::RaiseDegree,
        Command::Split,
        Command::Reverse,
    ];
    let others = [
        Command::Duplicate,
        Command::Hide,
        Command::Delete,
        Command::Delete,
        Command::Swap,
        Command::Symmetrize,
        Command::Bake,
        Command::TakeApart,
    ];
    let center = editor.selection.bounds(&editor.document).map(|bounds| bounds.center());
    match random.u8(..16) {
        _ if editor.object().is_none() => Command::Add(Primitive::Circle).perform(editor),
        0 => Command::Add(pick(random, Primitive::WORDS).0).perform(editor),
        1..5 => pick(random, &along_axis)(direction).perform(editor),
        5..8 => pick(random, &others).perform(editor),
        8..10 => Command::Construct(pick(random, &Method::ALL)).perform(editor),
        10 => Command::Match(random.usize(..3)).perform(editor),
        11 => refit_to(
            editor,
            direction,
            &Family::named(pick(random, &["bspline", "nuat", "qct", "said-ball"])).unwrap(),
        ),
        12 => drop(editor.document.edit_scene(|scene| {
            scene.rename(selected, pick(random, &["a", "plate", "b \"#\" \\ é", "curve1"]))
        })),
        13 => drop(editor.document.edit_object(selected, |object| {
            object.color = Some(Color::rgb(random.u32(..)));
            let corners = [[0.1, 0.1, 0.0], [0.3, 0.1, 0.0], [0.2, 0.3, 0.0]];
            let hole =
                Curve::new(corners, AxisSpec::new(Family::circular()).with_ends(Ends::Closed))?;
            let trims: Trims = object
                .shape
                .as_surface()
                .and_then(|surface| surface.trims())
                .cloned()
                .unwrap_or_default();
            object.set_trims(trims.with_hole(hole)).or(Ok::<_, ShapeError>(()))
        })),
        _ => center.into_iter().for_each(|center| {
            let (manner, amounts) =
                (pick(random, &Manner::ALL), DVec3::new(random.f64(), 0.5, 1.0) + 0.5);
            Grip::new(editor, center).apply(editor, manner.motion(center, amounts));
        }),
    }
    editor.document.commit();
}

/// JSON and inline lists cannot put curves among surfaces, so only those of a kind keep their order.
fn by_kind(scene: &Scene) -> Vec<&Object> {
    let mut objects: Vec<_> = scene.objects.iter().collect();
    objects.sort_by_key(|object| object.shape.v().is_some());
    objects
}

#[test]
fn edits_undo_to_the_start_and_every_save_reopens_equal_with_its_comments() {
    let (folder, mut steps) = (tempfile::tempdir().unwrap(), 0);
    for seed in 0..60 {
        let (name, text) =
            [("a.toml", HEADED), ("b.toml", INLINE), ("a.toml", HEADED), ("c.json", JSON)]
                [seed % 4];
        let (random, path) = (&mut fastrand::Rng::with_seed(seed as u64), folder.path().join(name));
        let mut editor = editor_on(name, text);
        let comments =
            text.match_indices(['#', '/', '*']).filter_map(|(start, _)| text.get(start..start + 4));
        let comments: Vec<_> = comments
            .map(str::trim_end)
            .filter(|mark| mark[2..].starts_with(|letter: char| letter.is_ascii_digit()))
            .collect();
        let save = |document: &mut Document| {
            document.save(&path).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let (saved, read) =
                (std::fs::read_to_string(&path).unwrap(), Scene::open(&path).unwrap());
            assert!(
                by_kind(&read) == by_kind(document.scene()),
                "seed {seed}:\n{saved}\nshould be\n{}",
                document.scene().to_toml()
            );
            assert!(
                text != HEADED || read.objects == document.scene().objects,
                "seed {seed}:\n{saved}"
            );
            for comment in &comments {
                let count = |text: &str| text.match_indices(comment).count();
                assert_eq!(count(&saved), count(text), "seed {seed}, {comment}:\n{saved}");
            }
        };
        let mut states = vec![editor.document.scene().objects.clone()];
        for _ in 0..25 {
            select(&mut editor, random);
            edit(&mut editor, random);
            states.push(editor.document.scene().objects.clone());
            states.dedup();
            if random.u8(..3) == 0 {
                save(&mut editor.document);
            }
        }
        steps += states.len() - 1;
        for state in states.iter().rev().skip(1) {
            editor.document.step(Step::Undo);
            assert!(editor.document.scene().objects == *state, "seed {seed}");
        }
        assert!(editor.document.step_name(Step::Undo).is_none());
        save(&mut editor.document);
    }
    assert!(steps > 600, "only {steps} edits took effect");
}

#[test]
fn symmetry_holds_through_moves_knots_rows_and_sliders() {
    let mut editor = editor_on(
        "a.toml",
        "[[curve]]\npoints = [[-2, 0], [-1, 1], [0, 2], [1, 1], [2, 0]]\nu.family = 'qct'",
    );
    editor.habits.mirror = Some(Mirror::suiting(editor.shape().unwrap(), 0));
    let point = |index| Handle { object: 0, control: 0, index };
    editor.selection.set([1, 2].map(point));
    Grip::new(&editor, DVec3::NEG_X)
        .apply(&mut editor, Manner::Move.motion(DVec3::ZERO, DVec3::new(-0.1, 0.2, 0.0)));
    let expected = [[-1.1, 1.2, 0.0], [0.0, 2.2, 0.0], [1.1, 1.2, 0.0]].map(DVec3::from);
    assert_eq!(editor.shape().unwrap().net().points()[1..4], expected);

    editor.selection.set([point(0)]);
    Command::AddRow(Direction::U).perform(&mut editor);
    editor.place.x = 0.1;
    Command::InsertKnot(Direction::U).perform(&mut editor);
    editor.set_axis(Direction::U, |axis| axis.with_value("alpha", 1, 0.8));
    let shape = editor.shape().unwrap();
    assert_eq!((shape.net().points().len(), shape.u().values("beta").unwrap()[4]), (9, 0.8));
    for share in [0.03, 0.2, 0.41] {
        let [left, right] = [share, 1.0 - share].map(|share| shape.at_shares(DVec2::splat(share)));
        assert!(left.distance(right * DVec3::new(-1.0, 1.0, 1.0)) < 1e-12, "{left} {right}");
    }
}

#[test]
fn a_whole_construction_moves_by_its_transform_and_a_copy_leaves_its_original() {
    let mut editor = editor_on("a.toml", "version = 1");
    for command in [Command::Add(Primitive::Profile), Command::Duplicate] {
        command.perform(&mut editor);
    }
    Grip::new(&editor, DVec3::ZERO)
        .apply(&mut editor, Manner::Rotate.motion(DVec3::Z, 90.0 * DVec3::X));
    let [original, copy] = &editor.document.scene().objects[..] else { panic!() };
    let recipe = copy.recipe().unwrap();
    assert_eq!(
        (original, &recipe.curves),
        (&Primitive::Profile.object(), &original.recipe().unwrap().curves)
    );
    assert_eq!(
        (recipe.transform.rotate, recipe.transform.translate),
        (90.0 * DVec3::X, DVec3::new(0.0, 1.0, 1.0))
    );
}
