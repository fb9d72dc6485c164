//! Work outlasts a reload, undo and a change of family, and nothing drops it unasked.

use super::*;
use crate::Direction::{U, V};
use crate::viewer::dialogs::Dialog;
use crate::viewer::files::{Departure, FileAction};

impl User {
    fn give(&mut self, files: &[(&str, &str)]) -> &mut Self {
        let files = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        self.app.requests.push(FileAction::Leave(Departure::Given(files)));
        self.frame()
    }

    fn name(&self) -> String {
        self.app.editor.document.name()
    }

    pub(super) fn pixels(&mut self) -> image::RgbaImage {
        self.frame().draw();
        match self.app.picture.viewport.picture.take() {
            Some(crate::viewer::picture::viewport::Drawn::Pixels(pixels)) => pixels,
            _ => panic!("the processor has drawn nothing"),
        }
    }

    fn choose_family(&mut self, title: &str) -> &mut Self {
        self.choose(&["The family of the basis", title])
    }
}

#[test]
fn a_reload_keeps_a_file_that_was_opened_chosen_or_saved() {
    let mut user = User::of_gallery("vase");
    let scene = "# Mine.\n[[curve]]\npoints = 'net.csv'\nu.family = 'nuat'";
    user.give(&[("net.csv", "0,0\n1,2\n3,0"), ("mine.toml", scene)]).reload();
    assert_eq!(
        (user.app.title(), user.app.editor.document.file().text()),
        ("mine.toml - sinuate".into(), scene)
    );
    assert!(user.give(&[("pins.step", PINS)]).reload().scene().has_faces());
    assert_eq!(user.choose(&["Gallery", "Gem"]).reload().name(), "gem");

    let folder = tempfile::tempdir().unwrap();
    user.enter("λ", "0.5")
        .app
        .perform_on_files(FileAction::SaveTo(folder.path().join("melted.toml"), None));
    assert_eq!(user.frame().reload().app.title(), "melted.toml - sinuate");
    assert_eq!(user.value(U, "lambda"), 0.5);
}

#[test]
fn a_reload_shows_the_same_pixels_and_selection() {
    let mut user = User::of_text("pins.step", PINS);
    let middle = user.app.picture.rect.center();
    user.click(user.find_all("Show or hide")[2].center()).drag(middle, middle + vec2(70.0, 30.0));
    user.key(Key::M).key(Key::O).chord(Modifiers::COMMAND, Key::A).frame();
    let (pixels, selection) = (user.pixels(), user.app.editor.state());
    assert!(user.reload().pixels() == pixels && user.app.editor.state() == selection);
    assert!(user.scene().hides_anything() && !user.app.has_unsaved_work());
}

#[test]
fn a_passing_change_of_size_does_not_frame_an_edited_shape_anew() {
    let mut user = User::of_text("wave.toml", WAVE);
    let view = user.enter("λ", "-2").app.picture.navigator.viewpoint;
    user.size = UPRIGHT_PHONE;
    user.frame().size = DESKTOP;
    assert_eq!(user.frame().app.picture.navigator.viewpoint, view);
}

#[test]
fn a_reload_keeps_an_edit_made_during_playback() {
    let mut user = User::of_gallery("vase");
    user.pace = 0.01;
    user.click_on("Play").frame().frame().enter("α", "-0.7").reload();
    assert_eq!((user.value(V, "alpha"), user.app.editor.animation.is_some()), (-0.7, true));
}

#[test]
fn a_curve_that_is_being_drawn_outlasts_a_reload_and_other_commands() {
    let mut user = User::of_text("wave.toml", WAVE);
    let [first, second, third] =
        [0.2, 0.5, 0.8].map(|share| user.app.picture.rect.lerp_inside(Vec2::splat(share)));
    user.key(Key::D).click(first).click(second).key(Key::D).frame().reload();
    user.click(third).undo().redo().key(Key::Enter).frame();
    assert_eq!(user.scene().objects[1].shape.net().points().len(), 3);
}

#[test]
fn an_unfinished_formula_outlasts_a_reload_and_undo_and_the_gallery_asks() {
    for (name, opening, field) in [
        ("torus", &[][..], "Let λ vary"),
        ("formula-bezier", &["Edit the formulas"], "The weight of a span's"),
    ] {
        let mut user = User::of_gallery(name);
        user.choose(opening).fill(field, "1 + cos(").frame();
        assert!(
            user.reload().shows("1 + cos(") && user.status().contains(" unfinished: "),
            "{name}"
        );
        user.click_on("Type a value of").type_text("0.25").key(Key::Enter).undo().frame();
        assert!(user.shows("1 + cos("), "{name}");
        assert!(
            !user.undo().frame().shows("1 + cos(") && user.redo().frame().shows("1 + cos("),
            "{name}"
        );

        user.choose(&["Gallery", "Gem"]);
        assert!(matches!(user.app.dialog, Some(Dialog::Unfinished(_))));
        assert!(user.key(Key::Enter).frame().shows("1 + cos("));
        user.choose(&["Discard the text"]);
        assert_eq!((user.name(), user.status()), (name.into(), String::new()));
    }
}

#[test]
fn changing_the_family_or_the_degree_back_restores_knots_and_parameters() {
    let mut user = User::of_text("wave.toml", WAVE);
    let drag_knot = |user: &mut User| {
        let mark = user.find("Knot").center();
        user.drag(mark, mark + vec2(20.0, 0.0)).frame().scene().clone()
    };
    let dragged = drag_knot(&mut user);
    user.choose_family("Quasi-cubic trigonometric B-spline");
    assert!(user.status().contains("The knots along u do not suit"), "{}", user.status());
    assert_eq!(*user.choose_family("Algebraic-trigonometric B-spline").scene(), dragged);
    assert_eq!(user.status(), "");

    let polynomial = user.choose_family("Polynomial B-spline").scene().clone();
    assert!(user.choose(&["A higher degree", "Degree 4"]).status().contains("were reset"));
    assert_eq!(*user.choose(&["A higher degree", "Degree 2"]).scene(), polynomial);
}

#[test]
fn renaming_a_parameter_keeps_its_value() {
    let scene = "[family.taut]
        kind = 'bezier'
        parameters = { p = { default = 0, range = [-2, 1] } }
        functions = ['(1-t)^2*(1-k*t)', 't*(1-t)*(2+k)', 't^2*(1-k+k*t)']
        define = { k = 'p' }
        [[curve]]
        points = [[0, 0], [1, 2], [3, 0]]
        u = { family = 'taut', p = 0.75 }";
    let mut user = User::of_text("taut.toml", scene);
    user.choose(&["Edit the formulas"]).fill("What the formulas call", "pull").frame();
    user.fill("What that name stands for", "pull").frame();
    assert_eq!((user.value(U, "pull"), user.status()), (0.75, String::new()));
}

#[test]
fn an_empty_file_of_unknown_type_is_refused() {
    for (name, text) in [("notes.md", ""), ("README", "# A title\n"), ("model.bak", "\n")] {
        let mut user = User::of_gallery("vase");
        user.give(&[(name, text)]);
        assert!(
            matches!(user.app.dialog, Some(Dialog::Failed { .. })) && user.name() == "vase",
            "{name}"
        );
    }
    assert_eq!(User::of_gallery("vase").give(&[("new.toml", "")]).name(), "new.toml");
}

#[test]
fn the_export_dialog_remembers_its_settings() {
    let mut user = User::of_gallery("gem");
    user.chord(Modifiers::COMMAND, Key::E)
        .type_text("gem.3mf")
        .key(Key::Tab)
        .type_text("120")
        .frame();
    user.fill("Make each sheet", "1,5").key(Key::Escape).frame();
    assert!(user.app.dialog.is_none());
    user.reload().chord(Modifiers::COMMAND, Key::E).frame();
    assert!(["gem.3mf", "120", "1,5", "in mm"].iter().all(|text| user.shows(text)));
}

#[test]
fn new_formulas_keep_the_values_although_another_patch_has_no_form_in_formulas() {
    let patch = |name: &str, lambda: &str| {
        let row = |x: u8| format!("[[{x}, 0, 0], [{x}, 1, {x}], [{x}, 2, 0]]");
        let (points, family) = ([0, 1, 2].map(row).join(", "), "family = 'han-quadratic'");
        format!(
            "[[surface]]\nname = '{name}'\npoints = [{points}]\n\
             u = {{ {family}, lambda = 0.5 }}\nv = {{ {family}, lambda = {lambda} }}\n"
        )
    };
    let mut user = User::of_text("two.toml", &(patch("a", "0.3") + &patch("b", "'(2*t/pi)^2'")));
    user.choose_family("New, from formulas…");
    assert_eq!([user.value(U, "lambda"), user.value(V, "lambda")], [0.5, 0.3]);
    assert!(user.scene().objects[1].shape.v().unwrap().has_formulas());
    assert!(user.status().contains("1 of the") && user.status().contains("Both u and v"));
}
