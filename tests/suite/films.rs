//! `render --animate`, with its files read back by Pillow.

use serde_json::{Value, json};
use sinuate::image::{Rgba, RgbaImage};
use sinuate::{FileError, Film};

use crate::readers::python;
use crate::support::program::Folder;
use crate::support::*;

/// The frames of a film as a player shows them, and how long each lasts in milliseconds.
fn played(folder: &Folder, name: &str) -> (Vec<RgbaImage>, Vec<f64>) {
    let found = python(&folder.path(name), &Value::Null);
    assert_eq!(found["loop"], 0, "it should loop for ever");
    let delays: Vec<f64> = serde_json::from_value(found["delays"].clone()).unwrap();
    ((0..delays.len()).map(|it| folder.picture(&format!("{name}.{it}.png"))).collect(), delays)
}

fn numbered(folder: &Folder, options: &str) -> Vec<RgbaImage> {
    let report = folder.json(&format!("render {options} --size 160x120 -o f%03d.png"));
    let count = report["frames"].as_u64().unwrap();
    (0..count).map(|it| folder.picture(&format!("f{it:03}.png"))).collect()
}

/// The first and last column and row that are not background.
fn outline(picture: &RgbaImage) -> [f64; 4] {
    let drawn = picture.enumerate_pixels().filter(|it| *it.2 != Rgba([255; 4]));
    let places = drawn.map(|(x, y, _)| [x, y].map(f64::from));
    places
        .fold([1e9, 0.0, 1e9, 0.0], |[a, b, c, d], [x, y]| [x.min(a), x.max(b), y.min(c), y.max(d)])
}

fn height(picture: &RgbaImage) -> f64 {
    outline(picture)[3] - outline(picture)[2]
}

#[test]
fn every_format_plays_the_same_frames() {
    let folder = Folder::new();
    for look in ["", "--transparent", "--background #202830 --mode mean"] {
        let options = format!("vase --animate u.lambda=-1..1:4 --bounce --fps 30 {look}");
        let frames = numbered(&folder, &options);
        assert!(frames.len() == 6 && frames[1] == frames[5] && frames[0] != frames[1]);

        folder.succeed(&format!("render {options} --size 160x120 -o film.png"));
        let (lossless, delays) = played(&folder, "film.png");
        assert!(lossless == frames);
        assert_near(delays.iter().sum(), 200.0, 1e-6);

        folder.succeed(&format!("render {options} --size 160x120"));
        let (indexed, delays) = played(&folder, "vase.gif");
        assert_eq!((indexed.len(), delays.iter().sum()), (6, 200.0));
        for (found, expected) in indexed.iter().zip(&frames) {
            let (mut error, background) = (0.0, expected.get_pixel(0, 0));
            for (a, b) in found.pixels().zip(expected.pixels()) {
                assert_eq!(a[3] == 255, b[3] >= 128);
                assert!(b != background || a == b || a[3] == 0, "the background has a trail");
                error +=
                    f64::from((0..3).map(|it| a[it].abs_diff(b[it])).max().unwrap() * (a[3] / 255));
            }
            assert!(error / (160.0 * 120.0) < 1.0, "{look}: {error}");
        }
    }
}

#[test]
fn frames_share_one_framing() {
    let folder = Folder::new();
    let growing =
        numbered(&folder, "sphere --projection orthographic --animate transform.scale=1..2:2");
    assert_near(height(&growing[1]), 0.88 * 120.0, 2.0);
    assert_near(height(&growing[0]), 0.44 * 120.0, 2.0);

    let zooming =
        numbered(&folder, "sphere --projection orthographic --animate camera.zoom=0.5..1:2");
    assert_near(height(&zooming[0]) / height(&zooming[1]), 0.5, 0.02);

    // A turning camera neither crops the hull nor moves in on its narrow side.
    let turning = numbered(
        &folder,
        "hull --projection orthographic --elevation 0 --animate camera.azimuth=0..90:4",
    );
    for frame in &turning {
        let [left, right, ..] = outline(frame);
        assert!(left > 5.0 && right < 155.0);
        assert_near(height(frame), height(&turning[0]), 1.0);
    }
}

#[test]
fn frames_share_one_colour_scale() {
    let frames =
        numbered(&Folder::new(), "sphere --mode gaussian --animate transform.scale=1..2:2");
    let legend = |it: &RgbaImage| {
        it.enumerate_pixels().filter(|it| it.0 > 130).map(|it| *it.2).collect::<Vec<_>>()
    };
    assert!(legend(&frames[0]) == legend(&frames[1]));
    // Twice the radius has a quarter of the curvature, so it is paler.
    assert!(frames[1].get_pixel(60, 60)[1] > frames[0].get_pixel(60, 60)[1] + 100);
}

#[test]
fn settings_change_together_and_each_frame_is_its_still() {
    let (folder, camera) =
        (Folder::new(), "vase --set camera.target=0,0,2 --set camera.distance=12");
    let frames = numbered(
        &folder,
        &format!("{camera} --animate u.lambda=-1..1:3 --animate display.mode=shaded,zebra,normals"),
    );
    let still =
        folder.json(&format!("render {camera} --set u.lambda=0 --mode zebra --size 160x120"));
    assert!(frames[1] == folder.picture("vase.png"));
    assert_eq!(still["frames"], json!(1));
}

#[test]
fn a_slider_stands_where_its_value_is() {
    let options =
        "sphere --sliders --animate u.lambda=-1,-0.5,1 --animate display.mode=zebra,zebra,zebra";
    let frames = numbered(&Folder::new(), &format!("{options} --set display.knots=false"));
    let knobs: Vec<_> = frames
        .iter()
        .map(|frame| {
            assert_eq!(frame.dimensions(), (160, 120));
            // Nothing else is blue, and the knob is at the end of the filled track.
            let blue = frame.enumerate_pixels().filter(|(.., it)| it[0] < 60 && it[2] > 160);
            f64::from(blue.map(|(x, ..)| x).max().unwrap())
        })
        .collect();
    assert!(knobs[2] > knobs[0] + 20.0, "{knobs:?}");
    assert_near(knobs[1], 0.75 * knobs[0] + 0.25 * knobs[2], 1.0);
}

#[test]
fn a_bad_film_is_refused_and_the_old_one_stays() {
    let folder = Folder::new();
    folder.succeed("render --size 32x32 --animate camera.zoom=1,2");
    let old = std::fs::read(folder.path("vase.gif")).unwrap();
    let refuse = |options: &str, parts: &[&str]| {
        folder.refuse(&format!("render --size 32x32 --animate {options}"), parts);
    };
    refuse("camera.zoom=1..-1:3", &["zoom"]);
    refuse("u.lamda=0..1:5", &["lamda"]);
    refuse("u.lambda=0..1:0", &["1 to 3000"]);
    refuse("u.lambda=0..1:3 --animate camera.zoom=1..2:4", &["3 frames", "4 of `camera.zoom`"]);
    refuse("u.lambda=0..1:3 --animate u.lambda=1..0:3", &["twice"]);
    refuse("u.lambda=0..1:3 --sweep camera.zoom=1..2:4", &["--sweep"]);
    refuse("u.lambda=0..1:3 --sliders", &["height of 32", "--sliders"]);
    refuse("display.mode=zebra,mean --sliders", &["no animated number"]);
    refuse("u.lambda=0..1:3 --fps 60", &["0.1 to 50"]);
    refuse("u.lambda=0..1:3 -o film.mp4", &["film.mp4", "f%03d.png"]);
    refuse("u.lambda=0..1:3 -o nowhere/f%d.png", &["folder does not exist"]);

    let film = Film::new(folder.path("vase.gif"), 10.0).unwrap();
    let growing = (1..4).map(|side| Ok::<_, FileError>(RgbaImage::new(side, side)));
    assert!(film.save(growing).unwrap_err().to_string().contains("a frame of 2x2"));
    assert_eq!(std::fs::read(folder.path("vase.gif")).unwrap(), old);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
