//! `sinuate view` as a user works it. Things are found on the screen by their colours.

use sinuate::glam::DVec3;
use sinuate::image::RgbImage;

use crate::support::desktop::{Desktop, eventually, extent_of};
use crate::support::program::Folder;
use crate::support::*;

const CURVE: [u8; 3] = [0xff, 0x00, 0xff];
const HULL_RANGE: [u8; 3] = [0x5c, 0xb8, 0x8a];
const ERROR: [u8; 3] = [0xb3, 0x1d, 0x28];

const ARCH: &str = r##"# An arch.
[[curve]]
color = "#ff00ff"
points = [
  [0, 0],   # the left foot
  [2, 3.0], # the top
  [4, 0],
]
u = { family = "nuat", lambda = 0 }  # plain

[display]
net = true
"##;

fn arch() -> (Folder, Desktop) {
    let folder = Folder::new().with_file("arch.toml", ARCH);
    let desktop = Desktop::open(&folder, "view arch.toml --size 1000x600");
    (folder, desktop)
}

fn curve_in(screen: &RgbImage) -> [u32; 4] {
    extent_of(screen, CURVE).expect("the curve is on the screen")
}

fn shows_an_error(screen: &RgbImage) -> bool {
    screen.pixels().any(|pixel| pixel.0.iter().zip(ERROR).all(|(a, b)| a.abs_diff(b) < 30))
}

fn drag_slider_to_its_end(desktop: &Desktop) {
    let [left, top, right, _] = extent_of(&desktop.settled(), HULL_RANGE).unwrap();
    desktop.drag([left + 5, top + 2], [right, top + 2]);
}

fn save(desktop: &Desktop) {
    desktop.send("key ctrl+s");
    eventually("the edits were saved", || (!desktop.is_edited()).then_some(()));
}

#[test]
fn a_slider_changes_the_picture_and_the_file() {
    let (folder, desktop) = arch();
    let [_, top, ..] = curve_in(&desktop.settled());
    drag_slider_to_its_end(&desktop);
    let [_, new_top, ..] = curve_in(&desktop.settled());
    assert!(new_top + 30 < top && desktop.is_edited(), "the top went from {top} to {new_top}");
    save(&desktop);
    let shape = first_shape(folder.scene("arch.toml"));
    assert_eq!(shape.u().values("lambda").unwrap(), [TOP_OF_THE_RANGE; 2]);
}

#[test]
fn dragged_points_are_undone_and_saved_with_comments_and_camera() {
    let (folder, desktop) = arch();
    let [left, _, right, bottom] = curve_in(&desktop.settled());
    let (foot, unit) = (bottom + 3, f64::from(right - left) / 4.0);
    desktop.drag([left, foot], [left + unit as u32, foot - (unit / 2.0) as u32]);
    desktop.drag([right, foot], [right - 50, foot - 90]);
    desktop.send("key ctrl+z");
    let on_screen = curve_in(&desktop.settled());
    save(&desktop);

    let shape = first_shape(folder.scene("arch.toml"));
    let moved = shape.net().points()[0];
    assert_close(moved, DVec3::new(1.0, 0.5, 0.0), 0.05);
    let expected = ARCH.replace("[0, 0]", &format!("[{}, {}]", moved.x, moved.y));
    let saved = folder.read("arch.toml");
    assert!(saved.starts_with(&expected) && saved.contains("[camera]"), "{saved}");

    // The picture between the panels is 464 by 548 pixels, from (320, 27).
    folder.succeed("render arch.toml --size 464x548");
    let rendered = sinuate::image::DynamicImage::from(folder.picture("arch.png")).into_rgb8();
    for (side, found) in extent_of(&rendered, CURVE).unwrap().into_iter().enumerate() {
        assert_near(f64::from(found + [320, 27][side % 2]), on_screen[side].into(), 3.0);
    }
}

#[test]
fn the_window_follows_the_file_and_survives_a_broken_one() {
    let (folder, desktop) = arch();
    let [_, top, ..] = curve_in(&desktop.settled());
    folder.write("arch.toml", ARCH.replace("[2, 3.0]", "[2, 1]"));
    let lower = eventually("the arch sank", || {
        Some(curve_in(&desktop.settled())).filter(|extent| extent[1] > top + 50)
    });
    assert!(!shows_an_error(&desktop.settled()));

    folder.write("arch.toml", ARCH.replace("lambda", "lamda"));
    let screen = eventually("the error showed", || Some(desktop.settled()).filter(shows_an_error));
    assert_eq!(curve_in(&screen), lower);

    folder.write("arch.toml", ARCH);
    let screen = eventually("the arch rose", || {
        Some(desktop.settled()).filter(|screen| curve_in(screen)[1] == top)
    });
    assert!(!shows_an_error(&screen));
}

#[test]
fn neither_a_reload_nor_quitting_discards_edits_unasked() {
    let (folder, mut desktop) = arch();
    drag_slider_to_its_end(&desktop);
    let edited = curve_in(&desktop.settled());
    let other = ARCH.replace("[2, 3.0]", "[2, 1]");
    folder.write("arch.toml", &other);
    // A question dims the window.
    eventually("the viewer asked", || extent_of(&desktop.settled(), CURVE).is_none().then_some(()));
    desktop.send("key Return");
    assert_eq!(curve_in(&desktop.settled()), edited);

    // Save, but not over the other program's file: under a new name.
    for step in ["key ctrl+q", "key Return", "key Return", "type mine"] {
        desktop.send(step);
        desktop.settled();
        assert_eq!(desktop.status(), None);
    }
    desktop.send("key Return");
    assert_eq!(eventually("the viewer ended", || desktop.status()), 0);
    assert_eq!(folder.read("arch.toml"), other);
    assert!(folder.read("mine.toml").contains("lambda = 1.81"));
}

#[test]
fn the_window_takes_high_density_a_new_size_and_hiding() {
    let folder =
        Folder::new().with_file("arch.toml", ARCH).with_env("WINIT_X11_SCALE_FACTOR", "1.5");
    let desktop = Desktop::open(&folder, "view arch.toml --size 890x560");
    let [_, top, _, bottom] = extent_of(&desktop.settled(), HULL_RANGE).unwrap();
    assert_near((bottom - top + 1).into(), 1.5 * 8.0, 1.0);

    let before = curve_in(&desktop.settled());
    desktop.send(&format!("windowsize --sync {} 1100 800", desktop.window));
    let after = curve_in(&desktop.settled());
    assert!(after[2] - after[0] + 150 < before[2] - before[0], "{before:?} became {after:?}");

    desktop.send(&format!("windowunmap --sync {}", desktop.window));
    assert_eq!(extent_of(&desktop.settled(), CURVE), None);
    desktop.send(&format!("windowmap --sync {}", desktop.window));
    assert_eq!(curve_in(&desktop.settled()), after);
}

#[test]
fn without_a_display_the_error_points_to_render() {
    let folder = Folder::new().with_env("DISPLAY", "").with_env("WAYLAND_DISPLAY", "");
    folder.refuse("view", &["no display", "sinuate render"]);
    folder.refuse("", &["no display"]);
}

const TOP_OF_THE_RANGE: f64 = 1.0 + 8.0 / (std::f64::consts::PI * std::f64::consts::PI);

fn lambda_in(folder: &Folder, name: &str) -> f64 {
    first_shape(folder.scene(name)).u().values("lambda").unwrap()[0]
}

/// The λ of each recovery copy.
fn copies(folder: &Folder) -> Vec<f64> {
    let slots = std::fs::read_dir(folder.path("state/sinuate/recovery")).into_iter().flatten();
    let files =
        slots.map(|slot| slot.unwrap().path().join("scene.json")).filter(|file| file.exists());
    files.map(|file| lambda_in(folder, file.to_str().unwrap())).collect()
}

#[test]
fn a_killed_viewer_offers_its_edits_at_the_next_start() {
    let (folder, desktop) = arch();
    drag_slider_to_its_end(&desktop);
    let edited = curve_in(&desktop.settled());
    eventually("the edit was copied", || (copies(&folder) == [TOP_OF_THE_RANGE]).then_some(()));
    // This sends SIGKILL.
    drop(desktop);
    assert_eq!(folder.read("arch.toml"), ARCH);

    let mut desktop = Desktop::open(&folder, "view torus --size 1000x600");
    desktop.settled();
    desktop.send("key Return");
    eventually("the edits came back", || desktop.is_edited().then_some(()));
    assert_eq!(curve_in(&desktop.settled()), edited);
    save(&desktop);
    assert!(folder.read("arch.toml").contains("lambda = 1.8105694691387022 }  # plain"));
    desktop.send("key ctrl+q");
    assert_eq!((eventually("the viewer ended", || desktop.status()), copies(&folder)), (0, vec![]));
}

/// Edits, and then keeps the picture changing until the driver has failed.
fn edit_until_fault(folder: &Folder, kind: &str, calls: usize) -> Desktop {
    folder.write("arch.toml", ARCH);
    let desktop = Desktop::open(folder, "view arch.toml --size 1000x600");
    drag_slider_to_its_end(&desktop);
    folder.set_fault(kind, calls);
    eventually("the driver failed", || {
        desktop.send("mousemove 500 300 click 4");
        folder.has_failed().then_some(())
    });
    desktop
}

#[test]
fn edits_outlive_a_lost_device_at_any_moment_of_a_frame() {
    let folder = Folder::new().on_failing_driver();
    // A frame that draws the scene makes fewer calls than this.
    for calls in 0..18 {
        let mut desktop = edit_until_fault(&folder, "reset", calls);
        eventually("the viewer asked", || {
            assert_eq!(desktop.status(), None, "after {calls} calls");
            extent_of(&desktop.settled(), CURVE).is_none().then_some(())
        });
        desktop.send("key Return");
        eventually("the edits were saved", || (!desktop.is_edited()).then_some(()));
        assert_eq!(lambda_in(&folder, "arch.toml"), TOP_OF_THE_RANGE, "after {calls} calls");
        curve_in(&desktop.settled());
    }
}

#[test]
fn edits_go_to_a_file_when_every_new_device_is_a_lost_device() {
    for calls in [0, 3, 7, 12] {
        let folder = Folder::new().on_failing_driver();
        let mut desktop = edit_until_fault(&folder, "dead", calls);
        assert_eq!(eventually("the viewer ended", || desktop.status()), 2);
        assert_eq!(lambda_in(&folder, "arch.rescued-1.toml"), TOP_OF_THE_RANGE);
        assert_eq!((folder.read("arch.toml"), copies(&folder)), (ARCH.into(), vec![]));
    }
}
