//! Selecting, dragging and drawing with the pointer.

use egui::{Key, Modifiers, vec2};
use glam::{DVec2, DVec3};

use super::*;
use crate::viewer::action::Action;
use crate::viewer::dialogs::FilmForm;
use crate::viewer::document::command::Command;
use crate::viewer::files::FileAction;
use crate::viewer::picture::projector::Projector;
use crate::{Primitive, SceneFile};

/// A sheet of 5 by 5 points, half a unit apart, seen from above.
fn sheet() -> Headless {
    let document = Document::new(SceneFile::empty("a.toml"), &[], None).unwrap();
    let mut viewer = Headless::new(&Gpu::new().unwrap(), document, [1100, 600]);
    viewer.app.perform(Action::Model(Command::Add(Primitive::Sheet)));
    for key in [Key::Escape, Key::O, Key::Num5] {
        viewer.press(Modifiers::NONE, key);
    }
    viewer.rest();
    viewer
}

impl Headless {
    fn seen(&self, x: f64, y: f64) -> Pos2 {
        Projector::new(self.app.picture.navigator.viewpoint, self.app.picture.rect)
            .project(DVec3::new(x, y, 0.0))
            .unwrap()
    }

    fn click(&mut self, x: f64, y: f64) {
        self.time += 1.0;
        [true, false].into_iter().for_each(|pressed| self.button(self.seen(x, y), pressed));
    }

    fn points(&self) -> Vec<DVec3> {
        self.app.editor.document.shape(0).net().points().into()
    }
}

#[test]
fn a_row_is_selected_moved_on_the_grid_turned_and_deleted() {
    let (mut viewer, start) = (sheet(), sheet().points());
    viewer.click(0.5, 1.0);
    viewer.press(Modifiers::NONE, Key::V);
    viewer.press(Modifiers::NONE, Key::S);
    viewer.app.pointer.tools.grid.step = Some(0.25);
    // The drag takes the gizmo's arm for x, so that the drag's y does not count.
    let arm = viewer.seen(0.5, 0.0) + vec2(50.0, 0.0);
    viewer.drag(arm, viewer.seen(0.22, 0.3) - viewer.seen(0.0, 0.0));
    let moved = |point: &DVec3| if point.x == 0.5 { point.with_x(0.75) } else { *point };
    assert_eq!(viewer.points(), start.iter().map(moved).collect::<Vec<_>>());

    viewer.press(Modifiers::NONE, Key::Q);
    viewer.drag(viewer.seen(0.75, 0.0) + vec2(-51.0, -51.0), vec2(0.0, 100.0));
    assert_eq!(viewer.points()[15], DVec3::new(1.75, 0.0, 0.0));
    viewer.press(Modifiers::COMMAND, Key::Z);
    viewer.press(Modifiers::NONE, Key::Delete);
    assert_eq!(
        viewer.points(),
        start.into_iter().filter(|point| point.x != 0.5).collect::<Vec<_>>()
    );
}

#[test]
fn a_hole_is_drawn_on_the_surface_and_dragged_across_it() {
    let mut viewer = sheet();
    viewer.press(Modifiers::SHIFT, Key::H);
    for [x, y] in [[-0.3, -0.3], [0.3, -0.3], [0.3, 0.3], [-0.3, 0.3], [-0.3, -0.3]] {
        viewer.click(x, y);
    }
    let corner = |viewer: &Headless| {
        let shape = &viewer.app.editor.document.scene().objects[0].shape;
        let at =
            shape.as_surface().unwrap().trims().unwrap().holes[0].pieces()[0].net().points()[2];
        shape.frame(at.truncate())[0].truncate()
    };
    assert!(corner(&viewer).distance(DVec2::splat(0.3)) < 0.01);
    viewer.drag(viewer.seen(0.3, 0.3), viewer.seen(0.7, 0.2) - viewer.seen(0.3, 0.3));
    assert!(corner(&viewer).distance(DVec2::new(0.7, 0.2)) < 0.01);
    (0..2).for_each(|_| viewer.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(viewer.app.editor.document.scene().objects, [Primitive::Sheet.object()]);
}

#[test]
fn a_recorded_film_swings_a_parameter_there_and_back() {
    let document = Document::new(SceneFile::from_gallery("loop").unwrap(), &[], None).unwrap();
    let (mut viewer, folder) =
        (Headless::new(&Gpu::new().unwrap(), document, [700, 600]), tempfile::tempdir().unwrap());
    let form = FilmForm::new(&viewer.app.editor, &viewer.app.picture.navigator, Default::default());
    viewer.app.perform_on_files(FileAction::Record(folder.path().join("f%02d.png"), form.into()));
    while viewer.app.files.job.is_some() {
        std::thread::sleep(Duration::from_millis(50));
        viewer.frame(Vec::new());
    }
    let frame = |index: usize| {
        image::open(folder.path().join(format!("f{index:02}.png"))).unwrap().into_luma8()
    };
    let differing =
        |a, b| frame(a).iter().zip(&*frame(b)).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(
        differing(10, 65) == 0 && differing(0, 37) > 100 && !viewer.app.editor.document.is_edited()
    );
}
