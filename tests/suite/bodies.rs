//! What the report of an export says about its bodies.

use serde_json::json;
use sinuate::glam::DVec3;
use sinuate::{Bodies, ExportFormat, ExportOptions, Object, Progress, Scene};

use crate::support::blocks::{block, cube};
use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

fn bodies(objects: impl IntoIterator<Item = Object>, edit: fn(&mut ExportOptions)) -> Bodies {
    let mut options = ExportOptions::default();
    edit(&mut options);
    let report = Scene::new(objects).export_to(
        std::io::sink(),
        ExportFormat::Obj,
        &options,
        &Progress::new(),
    );
    report.unwrap().bodies.unwrap()
}

/// Turned, so that its mesh is in line with no other.
fn ball(centre: DVec3, radius: f64) -> Object {
    let DVec3 { x, y, z } = centre;
    let transform = format!(
        "transform={{ scale = {radius}, rotate = [{}, 20, 30], translate = [{x}, {y}, {z}] }}",
        40.0 * radius + x
    );
    let file = sinuate::SceneFile::from_gallery("sphere").unwrap();
    file.scene_with(&[transform], None).unwrap().objects.remove(0)
}

#[test]
fn boxes_overlap_exactly_if_their_insides_meet() {
    for_seeds(60, |random| {
        // Whole numbers make many of them touch. Their sizes differ, so no faces are sewn.
        let mut whole = |most: u8| DVec3::from([(); 3].map(|()| f64::from(random.0.u8(0..=most))));
        let (corner, size) = (whole(5) - 1.0, whole(2) + 1.0);
        let first = block(DVec3::splat(0.5), DVec3::new(2.5, 3.5, 3.5));
        let depth = (corner + size).min(DVec3::new(3.0, 4.0, 4.0)) - corner.max(DVec3::splat(0.5));
        let found = bodies(first.chain(block(corner, size)), |_| {});
        assert_eq!((found.count, found.open, found.voids), (2, 0, 0), "{corner} {size}");
        assert_eq!(found.overlap, Some(depth.min_element() > 0.0), "{corner} {size}");
    });
}

#[test]
fn bars_that_cross_overlap_although_no_corner_is_inside_the_other() {
    let along_x = block(DVec3::new(-50.0, 0.0, 0.0), DVec3::new(200.0, 1.0, 1.0));
    let along_y = block(DVec3::new(0.0, -50.0, 0.99), DVec3::new(1.0, 200.0, 1.0));
    assert_eq!(bodies(along_x.chain(along_y), |_| {}).overlap, Some(true));
}

#[test]
fn balls_overlap_if_their_centres_are_nearer_than_their_radii() {
    let diagonal = DVec3::ONE.normalize();
    for (distance, overlap) in [(0.0, true), (1.45, true), (1.5, false), (1.6, false)] {
        let balls = || [ball(DVec3::ZERO, 1.0), ball(distance * diagonal, 0.5)];
        for found in
            [bodies(balls(), |_| {}), bodies(balls(), |options| options.grid = Some([70, 90]))]
        {
            assert_eq!(
                (found.count, found.voids, found.overlap),
                (2, 0, Some(overlap)),
                "{distance}"
            );
        }
    }
}

#[test]
fn a_hollow_ball_has_a_void_in_which_another_fits_without_overlap() {
    let wall = |options: &mut ExportOptions| options.thickness = Some(0.1);
    let found = bodies([ball(DVec3::ZERO, 1.0)], wall);
    assert_eq!((found.count, found.voids, found.overlap), (1, 1, Some(false)));
    // At 0.9, the outside of one wall is the inside of the other.
    for (radius, overlap) in [(0.5, false), (0.9, false), (0.95, true)] {
        let found = bodies([ball(DVec3::ZERO, 1.0), ball(DVec3::ZERO, radius)], wall);
        assert_eq!((found.count, found.voids, found.overlap), (2, 2, Some(overlap)), "{radius}");
    }
}

#[test]
fn sheets_and_the_pieces_of_one_surface_are_bodies_too() {
    let apart = "[[surface]]\nu = { family = 'bspline', degree = 1, knots = [0, 0, 1, 1, 2, 2] }\n\
        v = { family = 'bspline', degree = 1 }\n\
        points = [[[2,0,0],[2,1,0]], [[3,0,0],[3,1,0]], [[4,0,0],[4,1,0]], [[5,0,0],[5,1,0]]]";
    let objects = || Scene::parse(apart).unwrap().objects.into_iter().chain(cube(DVec3::ZERO));
    for found in
        [bodies(objects(), |_| {}), bodies(objects(), |options| options.grid = Some([8, 8]))]
    {
        assert_eq!((found.count, found.open), (3, 2));
    }
    // Cubes that share an edge or a corner are still two.
    for corner in [DVec3::ONE, DVec3::new(1.0, 1.0, 0.0)] {
        let found =
            bodies(cube(DVec3::ZERO).chain(cube(corner)), |options| options.grid = Some([3, 3]));
        assert_eq!((found.count, found.open, found.overlap), (2, 0, Some(false)));
    }
    assert_eq!(
        bodies(gallery("lampshade").objects, |options| options.grid = Some([90, 90])).count,
        1
    );
}

#[test]
fn the_report_counts_each_instance_in_every_format() {
    let pins = include_str!("../files/pins.step");
    let crowded = pins.replace("(0.,100.,0.)", "(0.,30.,0.)");
    let folder = Folder::new().with_file("pins.step", pins).with_file("crowded.step", crowded);
    for format in ["stl", "glb", "3mf"] {
        for (name, overlap) in [("pins", false), ("crowded", true)] {
            let report = folder.json(&format!("export {name}.step -o out.{format}"));
            assert_eq!([&report["bodies"], &report["overlap"]], [&json!(3), &json!(overlap)]);
        }
    }
    assert_eq!(folder.json("export pins.step -o out.step")["bodies"], 3);
    assert!(folder.succeed("export crowded.step -o a.stl").out.contains("3 bodies, which overlap"));
    let hollow = folder.succeed("export sphere -o a.stl --thickness 0.1").out;
    assert!(hollow.contains("1 body enclosing a void"), "{hollow}");
}
