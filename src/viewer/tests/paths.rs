//! Without the system's dialog, a file is chosen by typing its path.

use std::path::Path;

use super::*;

impl User {
    /// Replaces the text of the path field, and presses Enter.
    fn enter_path(&mut self, path: &Path) -> &mut Self {
        self.frame().frame().chord(Modifiers::COMMAND, Key::A).frame();
        self.events.push(Event::Text(path.display().to_string()));
        self.frame().key(Key::Enter).frame().frame()
    }
}

#[test]
fn a_path_that_names_no_file_is_refused_and_can_be_corrected() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::of_gallery("torus");
    user.chord(Modifiers::COMMAND, Key::O).frame().frame().key(Key::Enter).frame().frame();
    assert!(user.shows("Type the name of a file"));
    assert!(user.enter_path(folder.path()).shows("is a folder"));

    let path = folder.path().join("wave.toml");
    assert!(user.enter_path(&path).shows("There is no file"));
    std::fs::write(&path, WAVE).unwrap();
    assert!(user.enter_path(&path).app.dialog.is_none());
}

#[test]
fn saving_adds_the_extension_and_asks_before_it_replaces_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.toml");
    std::fs::write(&path, "old").unwrap();

    let mut user = User::of_gallery("torus");
    user.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S).frame();
    assert!(user.enter_path(&folder.path().join("absent/ring")).shows("There is no folder"));
    assert!(user.enter_path(&folder.path().join("ring")).shows("ring.toml exists already"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");

    user.click_on("Replace").frame();
    assert_eq!(Scene::open(&path).unwrap().objects, user.app.editor.document.scene().objects);
}
