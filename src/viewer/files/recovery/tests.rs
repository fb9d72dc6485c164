//! Copies from one window to the next. The suite kills a real window too.

use glam::DVec3;

use super::*;
use crate::Direction;
use crate::viewer::document::history::Step;
use crate::viewer::tests::User;

const ARCH: &str =
    "# Mine.\n[[curve]]\npoints = [[0, 0], [2, 3], [4, 0]]\nu = { family = 'nuat' }\n";

struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        fs::write(home.arch(), ARCH).unwrap();
        home
    }

    fn arch(&self) -> PathBuf {
        self.0.path().join("arch.toml")
    }

    fn recovery(&self) -> Recovery {
        Recovery::new(self.0.path().join("recovery"), &egui::Context::default()).unwrap()
    }

    fn edited(&self, height: f64) -> App {
        let mut document = Document::new(SceneFile::open(self.arch()).unwrap(), &[], None).unwrap();
        document.edit(0, |shape| shape.set_point(1, height * DVec3::Y)).unwrap();
        window(document)
    }

    /// Ends a window that has edits.
    fn crash(&self, app: &App) {
        self.recovery().follow(app);
    }

    fn leftovers(&self) -> Vec<Leftover> {
        self.recovery().leftovers(&torus())
    }
}

fn torus() -> Document {
    Document::new(SceneFile::from_gallery("torus").unwrap(), &[], None).unwrap()
}

fn window(document: Document) -> App {
    App::new(document, &egui::Context::default(), None)
}

fn resumed(resumption: Result<Resumption, FileError>) -> App {
    let mut app = window(torus());
    app.resume(resumption.unwrap());
    app
}

fn height(document: &Document) -> f64 {
    document.shape(0).net().points()[1].y
}

#[test]
fn recovered_edits_can_be_undone_and_are_saved_into_the_users_text() {
    let home = Home::new();
    home.crash(&home.edited(7.0));
    let mut recovery = home.recovery();
    let mut app = resumed(recovery.recover(home.leftovers().remove(0)));
    let document = &mut app.editor.document;
    assert_eq!((height(document), document.is_edited()), (7.0, true));
    assert!(home.leftovers().is_empty(), "a window that is open keeps its copy to itself");
    document.step(Step::Undo);
    assert_eq!((height(document), document.is_edited()), (3.0, false));
    document.step(Step::Redo);

    document.save(&home.arch()).unwrap();
    assert!(fs::read_to_string(home.arch()).unwrap().starts_with(&ARCH.replace("2, 3", "0, 7")));
    recovery.follow(&app);
    drop(recovery);
    assert_eq!(fs::read_dir(home.0.path().join("recovery")).unwrap().count(), 0);
}

#[test]
fn a_copy_outlives_being_offered_and_a_second_crash() {
    let home = Home::new();
    home.crash(&home.edited(7.0));
    assert_eq!(home.leftovers().len(), 1);
    home.recovery().recover(home.leftovers().remove(0)).unwrap();
    assert_eq!(home.leftovers().len(), 1);
    home.leftovers().remove(0).discard();
    assert!(home.leftovers().is_empty());
}

#[test]
fn edits_outlive_their_file() {
    let home = Home::new();
    home.crash(&home.edited(7.0));
    fs::remove_file(home.arch()).unwrap();
    let leftover = home.leftovers().remove(0);
    assert!(leftover.story().contains("arch.toml, which is no longer there"));
    let document = resumed(home.recovery().recover(leftover)).editor.document;
    assert_eq!((height(&document), document.is_edited()), (7.0, true));
    assert_eq!((&*document.name(), document.file().path()), ("arch.toml", None));
}

#[test]
fn the_end_of_a_drag_is_copied_at_once() {
    let (home, mut user) = (Home::new(), User::of_gallery("vase"));
    user.app.files.recovery = Some(home.recovery());
    let slider = user.find("λ changes the shape");
    user.press(slider.center()).pace = 0.01;
    (1..50_u8)
        .for_each(|step| _ = user.hover(slider.center() - egui::vec2(step.into(), 0.0)).frame());
    user.release().frame();
    let lambda = user.value(Direction::U, "lambda");
    drop(user);
    let document = resumed(home.recovery().recover(home.leftovers().remove(0))).editor.document;
    assert_eq!(document.shape(0).u().values("lambda").unwrap()[0], lambda);
}

#[test]
fn an_unfinished_formula_and_the_camera_outlive_a_crash() {
    let (home, mut user) = (Home::new(), User::of_gallery("torus"));
    user.app.files.recovery = Some(home.recovery());
    user.key(egui::Key::Num5).frame().click_on("Let λ vary").type_text("sin(").frame();
    let (status, camera) = (user.status(), user.app.picture.navigator.viewpoint);
    drop(user);
    let app = resumed(home.recovery().recover(home.leftovers().remove(0)));
    assert_eq!((app.status().remove(0).text, app.picture.navigator.viewpoint), (status, camera));
}

#[test]
fn a_copy_without_a_workspace_opens() {
    let home = Home::new();
    home.crash(&home.edited(7.0));
    let leftover = home.leftovers().remove(0);
    fs::remove_file(leftover.slot.folder.join(WORKSPACE)).unwrap();
    assert_eq!(height(&resumed(home.recovery().recover(leftover)).editor.document), 7.0);
}

#[test]
#[cfg(unix)]
fn no_other_user_can_read_a_copy() {
    use std::os::unix::fs::PermissionsExt;

    let home = Home::new();
    home.crash(&home.edited(7.0));
    let folder = home.leftovers().remove(0).slot.folder;
    for folder in [&folder, folder.parent().unwrap()] {
        assert_eq!(fs::metadata(folder).unwrap().permissions().mode() & 0o077, 0);
    }
}

#[test]
fn a_damaged_copy_is_an_error_and_stays() {
    let home = Home::new();
    home.crash(&home.edited(7.0));
    let leftover = home.leftovers().remove(0);
    fs::write(leftover.slot.folder.join(SCENE), "{\"curve\": [").unwrap();
    fs::write(leftover.slot.folder.join(ORIGIN), [0xff; 3]).unwrap();
    let error = home.recovery().recover(leftover).err().unwrap();
    assert!(error.to_string().contains(SCENE), "{error}");
    assert_eq!(home.leftovers().len(), 1);
}

#[test]
fn a_copy_that_cannot_be_written_is_reported_until_one_can() {
    let (home, context) = (Home::new(), egui::Context::default());
    let mut recovery = Recovery::new(home.arch().join("recovery"), &context).unwrap();
    let [first, second] = [7.0, 8.0].map(|height| home.edited(height));
    recovery.follow(&first);
    while recovery.failure().is_none() {
        thread::yield_now();
    }
    assert!(recovery.failure().unwrap().contains("cannot write"));
    fs::remove_file(home.arch()).unwrap();
    recovery.follow(&second);
    while recovery.failure().is_some() {
        thread::yield_now();
    }
    drop(recovery);
    assert_eq!(
        Recovery::new(home.arch().join("recovery"), &context).unwrap().leftovers(&torus()).len(),
        1
    );
}
