//! From an empty window to a file for a printer, in the real window.

use std::os::unix::fs::PermissionsExt;

use sinuate::glam::DVec3;

use crate::readers::python;
use crate::support::desktop::{Desktop, eventually};
use crate::support::program::Folder;
use crate::support::*;

/// Where a radius and a height are in the front view of an empty scene. The picture is 548 pixels
/// high, and shows 20·tan 15° units.
fn pixel(radius: f64, height: f64) -> [u32; 2] {
    let unit = 548.0 / (20.0 * 15.0_f64.to_radians().tan());
    [552.0 + unit * radius, 301.0 + 0.6 * 274.0 - unit * height].map(|it| it.round() as u32)
}

fn work(desktop: &Desktop, steps: &[&str]) {
    for step in steps {
        desktop.send(step);
        desktop.settled();
    }
}

#[test]
fn a_vase_is_drawn_revolved_refined_saved_and_printed() {
    let folder = Folder::new();
    let desktop = Desktop::open(&folder, "view vase.toml --size 1000x600");
    let saved = || {
        work(&desktop, &["key ctrl+s"]);
        eventually("the edits were saved", || (!desktop.is_edited()).then_some(()));
        folder.scene("vase.toml").objects.remove(0)
    };
    desktop.settled();
    work(&desktop, &["key Return", "key shift+d"]);
    assert_eq!(folder.scene("vase.toml").objects, []);

    let profile = [[0.0, 0.0], [0.8, 0.0], [1.2, 1.0], [0.4, 2.0], [0.8, 3.0], [0.0, 3.0]];
    for [x, y] in profile.map(|[radius, height]| pixel(radius, height)) {
        work(&desktop, &[&format!("mousemove {x} {y}"), "click 1"]);
    }
    work(&desktop, &["key Return", "key r"]);
    let drawn = saved();
    assert_eq!(drawn.revolution().unwrap().axis(), DVec3::Z);
    for (point, [radius, height]) in drawn.control().net().points().iter().zip(profile) {
        assert_close(*point, DVec3::new(radius, 0.0, height), 0.02);
    }

    work(&desktop, &["key t"]);
    let refined = saved();
    let points = refined.control().net().points();
    assert_eq!((points.len(), refined.control().u().knots()[5]), (7, 0.5));

    // A box around the two points of the belly, which then go outward together, and a slip.
    let [first, second] = [points[2], points[3]];
    work(&desktop, &["keydown ctrl"]);
    desktop.drag(pixel(2.0, first.z - 0.2), pixel(0.2, second.z + 0.2));
    work(&desktop, &["keyup ctrl"]);
    desktop.drag(pixel(first.x, first.z), pixel(first.x + 0.25, first.z));
    desktop.drag(pixel(first.x + 0.25, first.z), pixel(first.x, first.z + 0.7));
    work(&desktop, &["key ctrl+z"]);
    for (index, (new, old)) in saved().control().net().points().iter().zip(points).enumerate() {
        let is_moved = index == 2 || index == 3;
        assert_close(
            *new - *old,
            f64::from(is_moved) * 0.25 * DVec3::X,
            f64::from(is_moved) * 0.02,
        );
    }

    work(&desktop, &["key ctrl+e", "type vase.3mf", "key Tab", "type 120", "key Return"]);
    eventually("the file was written", || folder.path("vase.3mf").exists().then_some(()));
    let read = python(&folder.path("vase.3mf"), &serde_json::Value::Null);
    assert_eq!((&read["unit"], &read["closed"]), (&"MilliMeter".into(), &true.into()), "{read}");
    let [bottom, top] = [0, 1].map(|corner| read["bounds"][corner][2].as_f64().unwrap());
    assert_near(top - bottom, 120.0, 1e-3);
    assert!(read["volume"].as_f64().unwrap() > 0.0);
}

/// `rfd` runs zenity where there is no desktop portal. This one answers as a user would, or fails.
fn with_zenity(script: &str) -> Folder {
    let folder = Folder::new().with_file("zenity", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(folder.path("zenity"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap());
    let no_bus = format!("unix:path={}", folder.path("no-bus").display());
    folder
        .with_env("PATH", &path)
        .with_env("DBUS_SESSION_BUS_ADDRESS", &no_bus)
        .with_env("SINUATE_FILE_DIALOG", "")
}

#[test]
fn the_systems_dialog_chooses_a_file_which_is_then_among_the_recent_ones() {
    let folder = with_zenity("echo \"$PWD/chosen.toml\"");
    let desktop = Desktop::open(&folder, "view torus --size 1000x600");
    desktop.settled();
    work(&desktop, &["key ctrl+s"]);
    eventually("the scene was saved", || folder.path("chosen.toml").exists().then_some(()));

    let title = || desktop.send(&format!("getwindowname {}", desktop.window));
    work(&desktop, &["key ctrl+n"]);
    assert_eq!(title(), "untitled.toml - sinuate");
    work(
        &desktop,
        &[
            "mousemove 25 13",
            "click 1",
            "mousemove 60 90",
            "click 1",
            "mousemove 300 92",
            "click 1",
        ],
    );
    assert_eq!(title(), "chosen.toml - sinuate");
}

#[test]
fn the_path_field_stands_in_for_a_dialog_that_does_not_open() {
    let folder = with_zenity("exit 5");
    let desktop = Desktop::open(&folder, "view torus --size 1000x600");
    desktop.settled();
    work(&desktop, &["key ctrl+s", "type mine", "key Return"]);
    assert_eq!(folder.scene("mine.toml").objects, gallery("torus").objects);
}
