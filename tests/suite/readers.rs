//! Exported files in other people's readers, which `tests/run` installs.

use std::f64::consts::PI;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use sinuate::glam::DVec3;
use sinuate::{Evaluator, Grid, Object, Scene, SceneFile, SurfaceReport};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

#[track_caller]
fn answer(command: &mut Command) -> Value {
    let output = command.output().expect("this test needs the readers that `tests/run` installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_str(String::from_utf8_lossy(&output.stdout).lines().last().unwrap()).unwrap()
}

pub fn python(file: &Path, argument: &Value) -> Value {
    answer(
        Command::new(in_project("target/tools/python/bin/python"))
            .arg(in_project("tests/readers.py"))
            .arg(file)
            .arg(argument.to_string()),
    )
}

const FAR_SPHERE: &str = "sphere --set transform.translate=1e9,2e9,3e9";

#[test]
fn khronos_finds_nothing_wrong_in_any_gltf() {
    let script = "require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))\
                  .then(report => console.log(JSON.stringify(report.issues)))";
    let folder = Folder::new();
    for scene in SceneFile::gallery().chain(["vase --thickness 0.02", FAR_SPHERE]) {
        folder.succeed(&format!("export {scene} -o model.glb"));
        let issues = answer(
            Command::new("node")
                .args(["-e", script])
                .arg(folder.path("model.glb"))
                .current_dir(in_project("target/tools")),
        );
        assert_eq!(
            (&issues["numErrors"], &issues["numWarnings"]),
            (&json!(0), &json!(0)),
            "{scene}: {issues}"
        );
    }
}

#[test]
fn trimesh_finds_closed_solids_in_every_mesh_format() {
    let folder = Folder::new();
    for (scene, euler) in [("torus", 0), ("vase --thickness 0.02", 2)] {
        let volumes = ["obj", "stl", "ply", "glb"].map(|format| {
            let report = folder.json(&format!("export {scene} -o model.{format}"));
            let found = python(&folder.path(&format!("model.{format}")), &Value::Null);
            assert_eq!(
                [&found["triangles"], &found["closed"], &found["euler"]],
                [&report["triangles"], &json!(true), &json!(euler)],
                "{scene} as {format}"
            );
            // Both stand on z, which glTF calls y.
            let top = found["bounds"][1][if format == "glb" { 1 } else { 2 }].as_f64().unwrap();
            assert_near(top, gallery(scene.split(' ').next().unwrap()).bounds().max.z, 0.02);
            found["volume"].as_f64().unwrap()
        });
        assert!(
            volumes.iter().all(|volume| (volume / volumes[0].abs() - 1.0).abs() < 1e-5),
            "{volumes:?}"
        );
    }
}

#[test]
fn a_far_model_keeps_its_precision_or_is_refused() {
    let folder = Folder::new();
    for format in ["obj", "ply", "glb"] {
        assert_eq!(folder.succeed(&format!("export {FAR_SPHERE} -o far.{format}")).err, "");
        let bounds = &python(&folder.path(&format!("far.{format}")), &Value::Null)["bounds"];
        assert_near(bounds[0][0].as_f64().unwrap(), 1e9 - 1.0, 1e-6);
    }
    folder.refuse(&format!("export {FAR_SPHERE} -o far.stl"), &["32-bit precision"]);
}

/// What Open CASCADE finds, once the scene's points are known to lie on it.
#[track_caller]
fn in_open_cascade(scene: &Scene, options: &str) -> Value {
    let folder = Folder::new().with_file("scene.toml", scene.to_toml());
    let report = folder.json(&format!("export scene.toml -o model.step {options}"));
    let sample =
        |shape| Evaluator::Reference.evaluate(shape, &Grid::even(shape, [6, 6]), false).unwrap();
    let scale = if options.contains("inch") { 25.4 } else { 1.0 };
    let points: Vec<_> =
        scene.shapes().flat_map(sample).map(|it| (scale * it.position).to_array()).collect();
    let found = python(&folder.path("model.step"), &json!(points));
    let allowed =
        scale * (1e-9 * scene.bounds().diagonal() + report["max_error"].as_f64().unwrap());
    assert_near(found["distance"].as_f64().unwrap(), 0.0, allowed);
    assert_eq!(report["closed"], found["solids"] != 0);
    found
}

#[test]
fn open_cascade_finds_seeded_surfaces_of_every_family_where_they_are() {
    let families = sinuate::Family::built_in();
    let mut turn = 0..;
    for_seeds(12, |random| {
        let (first, second) =
            (families[turn.next().unwrap() % families.len()].clone(), random.family());
        let (u, v) = (random.axis_of(first), random.axis_of(second));
        let surface = random.surface_on(&u, &v);
        let shape = random.weighted(surface);
        let area = SurfaceReport::of(surface_of(&shape)).area;
        let found = in_open_cascade(&Scene::new([Object::new("seeded", shape)]), "");
        assert_eq!(found["faces"], 1);
        assert_near(found["area"].as_f64().unwrap(), area, 0.01 * area);
    });
}

#[test]
fn open_cascade_finds_solids_poles_curves_units_and_names() {
    let mut sphere = gallery("sphere");
    sphere.objects[0].name = "Größe ');#9=x(".into();
    let found = in_open_cascade(&sphere, "--unit inch");
    assert_near(found["volume"].as_f64().unwrap() / 25.4_f64.powi(3), 4.0 * PI / 3.0, 1e-2);
    assert!(found["names"][0].as_str().unwrap().ends_with(&sphere.objects[0].name), "{found}");

    for name in ["torus", "gem", "vase", "goblet", "formula-bezier"] {
        let (found, expected) = (
            in_open_cascade(&gallery(name), ""),
            SurfaceReport::of(surface_of(&first_shape(gallery(name)))),
        );
        assert_near(found["area"].as_f64().unwrap(), expected.area, 0.01 * expected.area);
        assert_near(
            found["volume"].as_f64().unwrap(),
            expected.volume.unwrap_or(0.0),
            0.01 * expected.area,
        );
    }
    assert_eq!(in_open_cascade(&gallery("closed-curves"), "")["faces"], 0);
}

#[test]
fn geomdl_finds_the_same_points() {
    let folder = Folder::new();
    for name in ["torus", "chair", "loop"] {
        folder.succeed(&format!("export {name} -o model.json"));
        let (found, shape) =
            (python(&folder.path("model.json"), &Value::Null), first_shape(gallery(name)));
        let middle =
            Evaluator::Reference.evaluate(&shape, &Grid::even(&shape, [3, 3]), false).unwrap();
        assert_close(
            DVec3::from([0, 1, 2].map(|axis| found[0][axis].as_f64().unwrap())),
            middle[middle.len() / 2].position,
            1e-6,
        );
    }
}
