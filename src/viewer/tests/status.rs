//! The status tells all that holds now, and nothing else.

use super::*;

#[test]
fn every_warning_shows() {
    let text = PINS.replace("#21=PLANE", "#21=MYSTERY");
    let mut user = User::of_text("pins.step", &text);
    user.app
        .editor
        .document
        .edit_scene(|scene| {
            Scene::parse(&WAVE.replace("0.5", "9")).map(|wave| scene.objects.extend(wave.objects))
        })
        .unwrap();
    user.frame();
    assert!(user.shows("could not be read") && user.shows("convex hull"), "{}", user.status());
    assert!(user.choose(&["Put this warning away"]).shows("Warnings: 1"));
}

#[test]
fn an_error_goes_when_its_formula_is_mended() {
    let mut user = User::of_gallery("formula-bezier");
    user.choose(&["Edit the formulas"])
        .click_on("The weight of a span's")
        .key(Key::End)
        .type_text("+(")
        .frame();
    assert!(user.status().contains("are unfinished"));
    assert_eq!(user.type_text("0)").frame().status(), "");
}

#[test]
fn a_refusal_goes_with_the_next_action_and_a_success_with_the_next_edit() {
    let (mut user, folder) = (User::of_gallery("vase"), tempfile::tempdir().unwrap());
    assert_eq!(user.undo().frame().frame().status(), "Nothing to undo");
    assert_eq!(user.key(Key::W).frame().status(), "");
    user.app.perform_on_files(crate::viewer::files::FileAction::SaveTo(
        folder.path().join("a.toml"),
        None,
    ));
    assert!(user.key(Key::W).frame().status().starts_with("Saved"));
    assert_eq!(user.enter("λ", "1").status(), "");
}

#[test]
fn knots_that_tear_the_shape_are_told_of_for_as_long_as_they_do() {
    let mut user = User::of_text("wave.toml", WAVE);
    let marks = user.find_all("Knot");
    assert_eq!(user.drag(marks[0].center(), marks[1].center()).frame().status(), "");
    user.drag(marks[2].center(), marks[1].center()).frame();
    assert_eq!(
        user.status(),
        r#""wave" is torn at u = 0.5, where too many of its knots are equal"#
    );
    assert_eq!(user.undo().frame().status(), "");
}

#[test]
fn the_warnings_of_an_export_show_as_warnings() {
    let (mut user, folder) = (User::of_gallery("leaf"), tempfile::tempdir().unwrap());
    let path = folder.path().join("leaf.3mf");
    user.chord(Modifiers::COMMAND, Key::E)
        .type_text(path.to_str().unwrap())
        .key(Key::Enter)
        .frame();
    while user.frame().app.files.job.is_some() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert!(
        user.shows("In leaf.3mf, the mesh is open") && user.shows("Wrote "),
        "{}",
        user.status()
    );
}

#[test]
fn a_link_is_called_copied_only_once_it_is() {
    for (is_copied, status) in [(true, "Copied the link"), (false, "The link was not copied")] {
        let mut user = User::of_gallery("vase");
        user.app.files.host.site = "https://example.org/".into();
        assert_eq!(user.chord(Modifiers::COMMAND, Key::K).key(Key::Enter).frame().status(), "");
        user.app.confirm_copy(is_copied);
        assert!(user.frame().status().starts_with(status));
    }
}
