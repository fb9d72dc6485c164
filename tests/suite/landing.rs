//! Targets are met only on what the trims or the edges of a surface leave.

use sinuate::glam::{DVec2, DVec3};
use sinuate::{ConstraintError, Progress, Reach, Scene, Shape, Target};

use crate::support::program::Folder;
use crate::support::*;

/// A circle of radius 0.2 about the middle of the domain.
const HOLE: &str = "hole = [{ points = [[0.7, 0.7], [0.3, 0.7], [0.3, 0.3], [0.7, 0.3]], u = { family = 'han-quadratic', ends = 'closed' } }]";

/// The unit square, with x = u and y = v.
fn plate() -> String {
    let linear = "{ family = 'bspline', degree = 1 }";
    format!(
        "[[surface]]\npoints = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]\nu = {linear}\nv = {linear}\n{HOLE}"
    )
}

/// A hump, which is as high as its two shape parameters make it.
fn hump(lambda: f64) -> Shape {
    let text = format!(
        "[[surface]]\npoints = [[[0, 0, 0], [0, 1, 0], [0, 2, 0]], [[1, 0, 0], [1, 1, 2], [1, 2, 0]], [[2, 0, 0], [2, 1, 0], [2, 2, 0]]]\n\
         u = {{ family = 'han-quadratic', lambda = {lambda} }}\nv = {{ family = 'han-quadratic', lambda = {lambda} }}\n{HOLE}"
    );
    first_shape(Scene::parse(&text).unwrap())
}

#[test]
fn a_target_over_a_hole_is_met_at_the_nearest_place_of_its_rim() {
    let folder = Folder::new().with_file("plate.toml", plate());
    let report =
        folder.json("constrain plate.toml --through 0.53,0.54,0.3 --by points -o out.toml");
    let [u, v] = ["u", "v"].map(|key| report[key].as_f64().unwrap());
    // The hole's centre, plus its radius in the direction (3, 4) / 5.
    assert_near(DVec2::new(u, v).distance(DVec2::new(0.62, 0.66)), 0.0, 1e-6);
    let shape = first_shape(folder.scene("out.toml"));
    assert!(surface_of(&shape).contains(u, v));
    assert_close(
        surface_of(&shape).evaluate(u, v).unwrap().position,
        DVec3::new(0.53, 0.54, 0.3),
        1e-12,
    );
    folder.refuse(
        "constrain plate.toml --through 0,0,1 --at 0.5,0.5 --by points -o out.toml",
        &["cut away"],
    );
}

#[test]
fn shape_parameters_do_not_reach_a_target_through_a_hole() {
    // By symmetry, only the middle of the hump can come to a point above the middle.
    let top = surface_of(&hump(0.4)).evaluate(0.5, 0.5).unwrap().position;
    let Err(ConstraintError::Unreachable { nearest, .. }) =
        hump(0.0).constrain_by_shape(&top.into(), Reach::Hull, &Progress::new())
    else {
        panic!("the target is over the hole");
    };
    assert_near(nearest.at[0].distance(DVec2::splat(0.5)), 0.2, 1e-8);

    for at in [[0.71, 0.5], [0.62, 0.66], [0.3, 0.4]] {
        let target = surface_of(&hump(0.4)).evaluate(at[0], at[1]).unwrap().position;
        let found =
            hump(-0.3).constrain_by_shape(&target.into(), Reach::Hull, &Progress::new()).unwrap();
        assert!(surface_of(&found.shape).contains(found.at[0].x, found.at[0].y));
        assert_close(found.positions[0], target, 1e-10);
    }
}

#[test]
fn a_surface_of_revolution_is_met_beside_its_hole() {
    let text = format!(
        "[[surface]]\npoints = [[1, 0], [1, 1]]\nu = {{ family = 'bspline', degree = 1 }}\nrevolve = {{}}\n{HOLE}"
    );
    let folder = Folder::new().with_file("can.toml", text);
    let report = folder.json("constrain can.toml --through -1.2,0,0.55 --by points -o out.toml");
    let [u, v] = ["u", "v"].map(|key| report[key].as_f64().unwrap());
    assert_near(DVec2::new(u, v).distance(DVec2::new(0.7, 0.5)), 0.0, 1e-6);
    assert_near(report["distance"].as_f64().unwrap(), 0.0, 1e-12);
}

#[test]
fn a_cad_face_is_met_within_its_edges() {
    let folder = Folder::new().with_file("plate.toml", plate());
    folder.succeed("export plate.toml -o plate.step");
    let face = first_shape(folder.scene("plate.step"));
    let found = face
        .constrain_by_points(&[Target::from(DVec3::new(0.53, 0.54, 0.3))], None, &Progress::new())
        .unwrap();
    let at = found.at[0];
    assert!(surface_of(&found.shape).contains(at.x, at.y));
    // The edge is followed by chords, each of which spans under a degree.
    assert_close(
        surface_of(&face).evaluate(at.x, at.y).unwrap().position,
        DVec3::new(0.62, 0.66, 0.0),
        2e-3,
    );
}
