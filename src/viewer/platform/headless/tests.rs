//! What a frame costs, which the real window cannot tell.

use egui::{Key, Modifiers, PointerButton, Vec2, pos2, vec2};

use super::*;
use crate::geometry::{Probe, Ray};
use crate::viewer::dialogs::{Dialog, ExportForm};
use crate::viewer::document::figure::{Figure, Slider};
use crate::viewer::files::{Departure, FileAction};
use crate::viewer::panels::PartAction;
use crate::viewer::theme;
use crate::viewer::tools::pull::PullBy;
use crate::{Activity, ExportOptions, SceneFile};

const PICTURE: Pos2 = pos2(420.0, 80.0);

fn viewer(name: &str) -> Headless {
    let document = Document::new(SceneFile::from_gallery(name).unwrap(), &[], None).unwrap();
    Headless::new(&Gpu::new().unwrap(), document, [900, 600])
}

impl Headless {
    fn activity(&self) -> Activity {
        self.screen.gpu.activity()
    }

    pub(super) fn button(&mut self, pos: Pos2, pressed: bool) {
        self.frame(vec![Event::PointerMoved(pos)]);
        self.frame(vec![Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }]);
    }

    pub(super) fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        for step in 1..=4_u8 {
            self.frame(vec![Event::PointerMoved(from + by * f32::from(step) / 4.0)]);
        }
        self.button(from + by, false);
    }

    pub(super) fn press(&mut self, modifiers: Modifiers, key: Key) {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame(vec![event(true), event(false)]);
    }

    /// The left end of the first slider's marked range.
    fn slider(&self) -> Pos2 {
        let pixels = self.target.read(&self.screen.gpu).unwrap();
        let (x, y, _) = pixels
            .enumerate_pixels()
            .find(|(.., pixel)| pixel.0 == theme::HULL.to_array())
            .unwrap();
        pos2(x as f32, y as f32 + 2.0)
    }

    fn save_to(&mut self, path: &std::path::Path) {
        self.app.perform_on_files(FileAction::SaveTo(path.into(), None));
    }

    fn lambda(&self) -> f64 {
        self.app.editor.document.shape(0).u().values("lambda").unwrap()[0]
    }
}

#[test]
fn a_slider_creates_nothing_and_reads_nothing_back() {
    let mut viewer = viewer("vase");
    let (slider, lambda) = (viewer.slider(), viewer.lambda());
    let before = viewer.activity();
    viewer.drag(slider, vec2(30.0, 0.0));
    let after = viewer.activity();
    assert!(viewer.lambda() < lambda && after.dispatches > before.dispatches);
    let created = |activity: Activity| (activity.buffers, activity.pipelines, activity.read_backs);
    assert_eq!(created(after), created(before));
}

#[test]
fn turning_the_camera_dispatches_no_compute_and_rest_draws_nothing() {
    let mut viewer = viewer("vase");
    let (before, azimuth) = (viewer.activity(), viewer.app.picture.navigator.viewpoint.azimuth);
    viewer.drag(PICTURE, vec2(100.0, 0.0));
    assert!(viewer.rest());
    assert!((viewer.app.picture.navigator.viewpoint.azimuth - (azimuth - 40.0)).abs() < 1e-9);
    let after = viewer.activity();
    assert!(after.draws > before.draws);
    assert_eq!(after.dispatches, before.dispatches);
    assert!(!viewer.frame(Vec::new()));
    assert_eq!(viewer.activity(), after);
}

#[test]
fn one_drag_is_one_step_of_undo() {
    let mut viewer = viewer("vase");
    let (slider, first) = (viewer.slider(), viewer.lambda());
    viewer.drag(slider, vec2(30.0, 0.0));
    let second = viewer.lambda();
    viewer.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((viewer.lambda(), viewer.app.editor.document.is_edited()), (first, false));
    viewer.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!((viewer.lambda(), viewer.app.editor.document.is_edited()), (second, true));
}

#[test]
fn quitting_with_edits_asks_first() {
    let mut viewer = viewer("torus");
    viewer.nudge(0.9).unwrap();
    viewer.press(Modifiers::COMMAND, Key::Q);
    assert!(matches!(viewer.app.dialog, Some(Dialog::Unsaved(_))) && !viewer.app.is_done);
    viewer.frame(Vec::new());
    viewer.press(Modifiers::NONE, Key::Escape);
    viewer.press(Modifiers::COMMAND, Key::Z);
    viewer.press(Modifiers::COMMAND, Key::Q);
    assert!(viewer.app.is_done);
}

#[test]
fn zooming_keeps_the_point_under_the_pointer_in_place() {
    let mut viewer = viewer("sphere");
    let pointer = pos2(540.0, 270.0);
    viewer.frame(vec![Event::PointerMoved(pointer)]);
    viewer.frame(Vec::new());
    let (before, distance) =
        (viewer.app.pointer.hit.unwrap().position, viewer.app.picture.navigator.viewpoint.distance);
    assert!((before.length() - 1.0).abs() < 1e-12);
    viewer.frame(vec![Event::Zoom(3.0)]);
    viewer.frame(Vec::new());
    assert!((distance / viewer.app.picture.navigator.viewpoint.distance - 3.0).abs() < 1e-6);
    assert!(viewer.app.pointer.hit.unwrap().position.distance(before) < 1e-6);
}

#[test]
fn the_surface_follows_a_pull_by_parameters_or_by_points() {
    for pull_by in [PullBy::Parameters, PullBy::Points] {
        let mut viewer = viewer("torus");
        let (pointer, before) = (pos2(580.0, 330.0), viewer.app.editor.document.shape(0).clone());
        viewer.app.pointer.tools.pull_by = Some(pull_by);
        viewer.drag(pointer, vec2(9.0, 0.0));
        let after = viewer.app.editor.document.shape(0);
        assert_eq!(
            (after.net() == before.net(), after.u() == before.u()),
            (pull_by == PullBy::Parameters, pull_by == PullBy::Points)
        );
    }
}

#[test]
fn a_ray_goes_through_a_hole_and_meets_what_is_behind() {
    let viewer = viewer("lampshade");
    let shape = &viewer.app.editor.document.scene().objects[0].shape;
    let hit = |from: [f64; 2], to: [f64; 2]| {
        let [from, to] = [from, to].map(|shares| shape.frame(shares.into())[0]);
        let ray = Ray { origin: from.lerp(to, -1.0), direction: (to - from).normalize() };
        Probe::new(shape, 48).hit(shape, ray, 1e-6, |_| true)
    };
    // There is a drop at each tenth of v, and none halfway between.
    assert!(hit([0.35, 0.1], [0.35, 0.65]).unwrap().abs_diff_eq([0.35, 0.65].into(), 1e-6));
    assert!(hit([0.35, 0.15], [0.35, 0.65]).unwrap().abs_diff_eq([0.35, 0.15].into(), 1e-6));
    assert_eq!(hit([0.35, 0.1], [0.35, 0.6]), None);
}

#[test]
fn edits_outlive_a_lost_device_and_saving_is_offered() {
    let mut viewer = viewer("vase");
    viewer.nudge(0.9).unwrap();
    let (lambda, folder) = (viewer.lambda(), tempfile::tempdir().unwrap());
    viewer.save_to(&folder.path().join("vase.toml"));
    viewer.screen.gpu.device().destroy();
    let fault = viewer.nudge(0.1).unwrap_err();
    assert!(matches!(fault, GpuError::Lost(_)), "{fault}");

    let mut fresh = self::viewer("torus");
    viewer.app.change_device(&fresh.screen.context, Some(&fresh.screen.gpu));
    viewer.app.dialog = Some(Dialog::Fault(fault.to_string()));
    fresh.app = viewer.app;
    fresh.rest();
    fresh.press(Modifiers::NONE, Key::Enter);
    let saved = crate::Scene::open(folder.path().join("vase.toml")).unwrap();
    assert!(
        saved.objects[0].shape.u().values("lambda").unwrap()[0] == fresh.lambda()
            && fresh.lambda() < lambda
    );
}

#[test]
fn a_number_still_being_typed_is_saved_and_asked_about() {
    let (mut viewer, folder) = (viewer("vase"), tempfile::tempdir().unwrap());
    let path = folder.path().join("vase.toml");
    viewer.save_to(&path);
    let field = pos2(255.0, viewer.slider().y);
    for (typed, key) in [("0.25", Key::S), ("0.75", Key::Q)] {
        viewer.button(field, true);
        viewer.button(field, false);
        viewer.frame(Vec::new());
        viewer.frame(vec![Event::Text(typed.into())]);
        viewer.press(Modifiers::COMMAND, key);
    }
    let saved = crate::Scene::open(&path).unwrap();
    assert_eq!(
        (saved.objects[0].shape.u().values("lambda").unwrap()[0], viewer.lambda()),
        (0.25, 0.75)
    );
    assert!(matches!(viewer.app.dialog, Some(Dialog::Unsaved(_))) && !viewer.app.is_done);
}

#[test]
fn an_export_does_not_replace_the_open_file() {
    let (mut viewer, folder) = (viewer("vase"), tempfile::tempdir().unwrap());
    let path = folder.path().join("vase.json");
    viewer.save_to(&path);
    let form = ExportForm::new(viewer.app.editor.document.scene(), Default::default());
    viewer.app.perform_on_files(FileAction::Export(path, form.into()));
    assert!(
        matches!(viewer.app.dialog, Some(Dialog::Failed { .. })) && viewer.app.files.job.is_none()
    );
}

#[test]
fn a_cad_file_opens_in_the_background_and_its_parts_can_be_picked_and_hidden() {
    let mut viewer = viewer("torus");
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/pins.step");
    viewer.app.perform_on_files(FileAction::Leave(Departure::Open(path.into())));
    while viewer.app.files.loading.is_some() {
        viewer.frame(Vec::new());
    }
    viewer.rest();
    let triangles = |viewer: &Headless| viewer.app.picture.viewport.statistics.triangles;
    assert_eq!(viewer.app.editor.document.name(), "pins.step");

    let perform = |viewer: &mut Headless, action: PartAction| {
        action.perform(&mut viewer.app.editor, &mut viewer.app.picture.navigator);
        viewer.rest();
    };
    let all = triangles(&viewer);
    perform(&mut viewer, PartAction::Toggle(1));
    assert_eq!(3 * triangles(&viewer), 2 * all);
    perform(&mut viewer, PartAction::Isolate(3));
    assert_eq!(3 * triangles(&viewer), all);
    assert!(!viewer.app.editor.document.is_edited());

    // That cone is then in the middle of the picture, which is between the panels.
    perform(&mut viewer, PartAction::Frame(3));
    for pressed in [true, false] {
        viewer.button(pos2(502.0, 300.0), pressed);
    }
    let editor = &viewer.app.editor;
    assert_eq!(editor.document.scene().objects[editor.selected()].name, "#29");
    assert_eq!(editor.placement.translation.to_array(), [0.0, 100.0, 0.0]);
}

#[test]
fn a_slider_on_a_cad_face_keeps_its_triangles() {
    let mut step = Vec::new();
    let sheet = "surface = [{ u.family = 'bspline', v = { family = 'bspline', degree = 1 }, points = \
        [[[0, 0, 0], [0, 2, 0]], [[1, 0, 1], [1, 2, 1]], [[2, 0, 1], [2, 2, 1]], [[3, 0, 0], [3, 2, 0]]] }]";
    let (options, progress) = (ExportOptions::default(), crate::Progress::new());
    crate::Scene::parse(sheet)
        .unwrap()
        .export_to(&mut step, crate::ExportFormat::Step, &options, &progress)
        .unwrap();
    let file = SceneFile::parse("sheet.step", str::from_utf8(&step).unwrap()).unwrap();
    let document = Document::new(file, &["u.family=qct".into()], None).unwrap();
    let mut viewer = Headless::new(&Gpu::new().unwrap(), document, [900, 600]);

    let slider = viewer.slider();
    viewer.button(slider, true);
    let before = viewer.activity();
    viewer.frame(vec![Event::PointerMoved(slider + vec2(30.0, 0.0))]);
    let after = viewer.activity();
    assert!(after.dispatches > before.dispatches);
    assert_eq!(after.buffers, before.buffers);
    viewer.button(slider + vec2(30.0, 0.0), false);
    viewer.rest();
    assert!(viewer.app.editor.document.warnings()[0].contains("opens a gap"));
}

#[test]
fn a_figure_has_the_sliders_of_a_rail_and_nothing_else_changes_it() {
    let text = "display.net = true
        [[surface]]
        points = [[0.2, -0.2], [0.2, 0.2], [-0.2, 0.2], [-0.2, -0.2]]
        u = { family = 'nuat', lambda = 0, ends = 'closed' }
        sweep.rail = { points = [[0, 0, 0], [2, 0, 1], [3, 1, 0]], u = { family = 'nuat', lambda = 0 } }
        [[surface]]
        points = [[[-9, -9, -1], [-9, 9, -1]], [[9, -9, -1], [9, 9, -1]]]
        u = { family = 'bspline', degree = 1 }
        v = { family = 'bspline', degree = 1 }";
    let document = Document::new(SceneFile::parse("a.toml", text).unwrap(), &[], None).unwrap();
    let mut viewer = Headless::new(&Gpu::new().unwrap(), document, [900, 600]);
    let start = viewer.app.editor.document.scene().objects.clone();
    let sliders = Slider::all_of(&start[0]);
    let labels: Vec<_> =
        sliders.iter().map(|slider| format!("{slider} {}", slider.owner(&start[0]))).collect();
    assert_eq!(labels, ["u.lambda profile", "1.u.lambda rail"]);
    viewer.app.figure = Some(Figure {
        sliders: sliders[1..].into(),
        scene: viewer.app.editor.document.scene().clone(),
    });
    viewer.rest();

    let floor = pos2(450.0, 280.0);
    viewer.drag(floor, Vec2::ZERO);
    assert_eq!(viewer.app.pointer.hit.unwrap().object, 1);
    viewer.drag(viewer.slider(), vec2(30.0, 0.0));
    let objects = &viewer.app.editor.document.scene().objects;
    assert_eq!((objects[0].control().u(), &objects[1]), (start[0].control().u(), &start[1]));
    assert!(objects[0].controls()[1].u().values("lambda").unwrap()[0] < 0.0);
}
