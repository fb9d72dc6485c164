//! Scaled exports, and 3MF.

use std::f64::consts::PI;

use serde_json::{Value, json};
use sinuate::Scene;
use sinuate::glam::DVec3;

use crate::readers::python;
use crate::support::blocks::cube;
use crate::support::program::Folder;
use crate::support::*;

/// A closed can of radius 1 and height 3, whose name and colour are awkward.
pub const CAN: &str = r##"# My can
[[surface]]
name = "<can> & \"lid\""
color = "#ff8000"
revolve = { axis = "z", angle = 360 }
points = [[0, 0], [1, 0], [1, 3], [0, 3]]
u = { family = "bspline", degree = 1 }
"##;

pub fn vector(value: &Value) -> DVec3 {
    serde_json::from_value::<[f64; 3]>(value.clone()).unwrap().into()
}

pub fn size_of(found: &Value) -> DVec3 {
    vector(&found["bounds"][1]) - vector(&found["bounds"][0])
}

#[test]
fn the_consortiums_reader_finds_a_closed_solid_of_the_asked_height() {
    let folder = Folder::new().with_file("can.toml", CAN);
    let report = folder.json("export can.toml -o can.3mf --scale-to 120 --tolerance 1e-4");
    let found = python(&folder.path("can.3mf"), &Value::Null);
    assert_eq!((&found["closed"], &found["unit"]), (&json!(true), &json!("MilliMeter")));
    assert_eq!(found["triangles"], report["triangles"]);
    assert_eq!(
        (&found["name"], &found["colors"]),
        (&json!("<can> & \"lid\""), &json!([[255, 128, 0]]))
    );
    assert_close(size_of(&found), DVec3::new(80.0, 80.0, 120.0), 0.02);
    assert_close(size_of(&found), vector(&report["size"]), 1e-4);
    assert_near(found["volume"].as_f64().unwrap() / (PI * 1600.0 * 120.0), 1.0, 3e-4);
    assert_near(report["scale"].as_f64().unwrap(), 40.0, 1e-12);
}

#[test]
fn a_3mf_states_its_unit_stands_on_z_and_warns_when_it_is_open() {
    let folder = Folder::new().with_file("can.toml", CAN);
    for (unit, name) in [("cm", "CentiMeter"), ("m", "Meter"), ("inch", "Inch")] {
        let run =
            folder.succeed(&format!("export can.toml -o can.3mf --unit {unit} --set camera.up=y"));
        assert!(
            run.out.ends_with(&format!("3.000 {unit}\n")) && run.err.is_empty(),
            "{}{}",
            run.out,
            run.err
        );
        let found = python(&folder.path("can.3mf"), &Value::Null);
        assert_eq!(found["unit"], name);
        assert_close(size_of(&found), DVec3::new(2.0, 3.0, 2.0), 0.02);
        assert!(found["volume"].as_f64().unwrap() > 0.0);
    }
    assert!(folder.succeed("export vase -o vase.3mf").err.contains("the mesh is open"));
    folder.refuse("export loop -o loop.3mf --scale-to 9", &["3MF holds only triangles"]);
}

#[test]
fn the_longest_side_includes_the_wall_in_every_mesh_format() {
    let folder = Folder::new();
    for format in ["stl", "obj", "ply", "glb", "3mf"] {
        // The unit sphere's wall is from 0.9 to 1.1, so the factor is 10.
        folder.succeed(&format!(
            "export sphere -o ball.{format} --thickness 0.2 --tolerance 3e-4 --scale-to 22"
        ));
        let found = python(&folder.path(&format!("ball.{format}")), &Value::Null);
        assert_near(size_of(&found).max_element(), 22.0, 1e-5);
        assert_near(found["volume"].as_f64().unwrap() / (4.0 / 3.0 * PI * 602.0), 1.0, 2e-3);
    }
}

#[test]
fn a_scaled_assembly_keeps_its_parts_in_their_places() {
    let folder = Folder::new().with_file("pins.step", include_str!("../files/pins.step"));
    let measure = |name: &str| {
        folder.succeed(&format!("export {name} -o again.stl"));
        size_of(&python(&folder.path("again.stl"), &Value::Null))
    };
    let plain = measure("pins.step");
    let expected = 7.0 / plain.max_element() * plain;
    for name in ["small.toml", "small.step"] {
        folder.succeed(&format!("export pins.step -o {name} --scale-to 7"));
        assert_close(measure(name), expected, 0.03);
    }
    folder.succeed("export pins.step -o small.glb --scale-to 7");
    let found = size_of(&python(&folder.path("small.glb"), &Value::Null));
    assert_near(found.max_element(), 7.0, 1e-5);
    assert_close(DVec3::new(found.x, found.z, found.y), expected, 0.03);
}

#[test]
fn exact_formats_are_scaled_by_the_shape_and_not_by_its_net() {
    let folder = Folder::new();
    // Turned, so that no vertex of a mesh is outermost.
    let ball = "sphere --set transform.rotate=17,29,41 --scale-to 50";
    let report = folder.json(&format!("export {ball} -o ball.step"));
    assert_close(vector(&report["size"]), DVec3::splat(50.0), 1e-7);
    let found = python(&folder.path("ball.step"), &json!([[0.0, 15.0, 20.0]]));
    assert_near(found["distance"].as_f64().unwrap(), 0.0, 1e-6);

    // A parabola rises half as high as its middle point.
    folder.write(
        "arch.toml",
        "[[curve]]\npoints = [[0, 0], [1, 10], [2, 0]]\nu = { family = 'bspline', degree = 2 }",
    );
    assert_near(
        folder.json("export arch.toml -o arch.json --scale-to 1")["scale"].as_f64().unwrap(),
        0.2,
        1e-7,
    );
}

#[test]
fn a_scaled_scene_keeps_its_comments_its_profile_and_its_picture() {
    let text = format!(
        "{CAN}\n[camera]\ntarget = [0, 0, 2]\ndistance = 9\n[display]\nsection = {{ normal = [0, 0, 1], offset = 2.5 }}"
    );
    let folder = Folder::new().with_file("can.toml", text);
    folder.succeed("export can.toml -o big.toml --scale 4");
    assert!(folder.read("big.toml").starts_with("# My can\n"));
    let big = folder.scene("big.toml");
    assert!(big.objects[0].revolution().is_some());
    assert_eq!(big.objects[0].control().net().points()[2], DVec3::new(4.0, 0.0, 12.0));
    let [before, after] = ["can", "big"].map(|name| {
        folder.succeed(&format!("render {name}.toml --size 120x90 --device cpu"));
        folder.picture(&format!("{name}.png"))
    });
    assert!(before == after);
}

#[test]
fn a_bad_scale_is_refused_and_writes_nothing() {
    let folder = Folder::new().with_file(
        "dot.toml",
        "[[curve]]\npoints = [[1, 1], [1, 1]]\nu = { family = 'bspline', degree = 1 }",
    );
    for format in ["stl", "step", "toml"] {
        let export = format!("export torus -o out.{format}");
        folder.refuse(&format!("{export} --scale 0"), &["a scale of 0", "positive"]);
        folder.refuse(&format!("{export} --scale-to -3"), &["a longest side of -3", "positive"]);
        folder.refuse(&format!("{export} --scale 1e30"), &["coordinates of"]);
        folder.refuse(&format!("{export} --scale 2 --scale-to 3"), &["--scale-to"]);
        assert!(!folder.path(&format!("out.{format}")).exists());
    }
    folder.refuse("export dot.toml -o dot.step --scale-to 3", &["no extent"]);
}

#[test]
fn a_3mf_has_its_solids_as_a_model_and_its_sheets_as_a_surface() {
    // The second cube touches the first along an edge, and the third lacks a face.
    let solids = || cube(DVec3::ZERO).chain(cube(DVec3::new(1.0, 1.0, 0.0)));
    let sheet = || cube(DVec3::splat(5.0)).skip(1);
    for (scene, types) in [
        (Scene::new(solids()), json!(["Model"])),
        (Scene::new(sheet()), json!(["Surface"])),
        (Scene::new(sheet().chain(solids())), json!(["Model", "Surface"])),
    ] {
        let folder = Folder::new().with_file("scene.toml", scene.to_toml());
        folder.succeed("export scene.toml -o a.3mf");
        let found = python(&folder.path("a.3mf"), &Value::Null);
        assert_eq!((&found["types"], &found["valid"]), (&types, &json!(true)));
        if types[0] == "Model" {
            assert_near(found["volume"].as_f64().unwrap(), 2.0, 1e-9);
        }
    }
}

#[test]
fn a_3mf_lies_in_the_positive_octant_and_the_report_says_how_it_was_moved() {
    let folder = Folder::new().with_file("can.toml", CAN);
    for (options, lowest, offset) in [
        ("", [0.0; 3], [1.0, 1.0, 0.0]),
        ("--scale 10 --set camera.up=y", [0.0; 3], [10.0, 30.0, 10.0]),
        ("--set transform.translate=3,4,5", [2.0, 3.0, 5.0], [0.0; 3]),
        ("--set transform.translate=1e9,0,0", [0.0; 3], [1.0 - 1e9, 1.0, 0.0]),
    ] {
        let report = folder.json(&format!("export can.toml -o can.3mf --tolerance 1e-4 {options}"));
        let found = python(&folder.path("can.3mf"), &Value::Null);
        assert!(vector(&found["bounds"][0]).min_element() >= 0.0, "{options}");
        assert_close(vector(&found["bounds"][0]), lowest.into(), 2e-3);
        assert_close(vector(&report["offset"]), offset.into(), 2e-3);
        assert_near(size_of(&found).length(), vector(&report["size"]).length(), 1e-5);
    }
}

/// The corners of the triangles in a binary STL file.
fn stl_corners(bytes: &[u8]) -> Vec<DVec3> {
    let number = |bytes: &[u8]| f64::from(f32::from_le_bytes(bytes[..4].try_into().unwrap()));
    let corner = |bytes: &[u8]| DVec3::from([0, 4, 8].map(|at| number(&bytes[at..])));
    bytes[84..].chunks(50).flat_map(|record| record[12..48].chunks(12).map(corner)).collect()
}

#[test]
fn an_stl_is_within_its_tolerance_after_rounding_or_is_refused() {
    let folder = Folder::new();
    let export =
        |x: f64| format!("export sphere --set transform.translate={x},0,0 --tolerance 0.001");
    // At 6,000, f32 has steps of 4.9e-4.
    let report = folder.json(&format!("{} -o near.stl", export(6e3)));
    let corners = stl_corners(&std::fs::read(folder.path("near.stl")).unwrap());
    let middles = corners.chunks(3).map(|triangle| triangle.iter().sum::<DVec3>() / 3.0);
    let error =
        middles.map(|middle| (middle.distance(6e3 * DVec3::X) - 1.0).abs()).fold(0.0, f64::max);
    let reported = report["max_error"].as_f64().unwrap();
    assert!(error <= reported && reported <= 0.001, "{error} {reported}");

    for options in ["", "--scale 0.001", "--partial"] {
        folder.refuse(&format!("{} -o far.stl {options}", export(1e5)), &["32-bit", "tolerance"]);
    }
    assert!(!folder.path("far.stl").exists());
    // Whole numbers are exact up to 16 million.
    folder.write("cube.toml", Scene::new(cube(DVec3::splat(1e6))).to_toml());
    assert_eq!(folder.json("export cube.toml -o cube.stl")["closed"], true);
}

#[test]
fn a_far_part_keeps_its_digits_in_gltf_wherever_it_is_placed() {
    let far = CAN.replace("color =", "part = 1\ntransform.translate = [1e8, 0, 0]\ncolor =");
    let matrix = "matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1, -1e8, 0, 0]";
    let child = "{ part = 1, parent = 1, matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1, 5, 0, 0] }";
    let text = format!("{far}[assembly]\ninstances = [{{ part = 1, {matrix} }}, {child}]");
    let folder = Folder::new().with_file("far.toml", text);
    folder.succeed("export far.toml -o far.glb --tolerance 1e-4");
    let found = python(&folder.path("far.glb"), &Value::Null);
    assert_close(vector(&found["bounds"][0]), DVec3::new(-1.0, 0.0, -1.0), 2e-4);
    assert_close(vector(&found["bounds"][1]), DVec3::new(6.0, 3.0, 1.0), 2e-4);
    assert_near(found["volume"].as_f64().unwrap(), 6.0 * PI, 5e-3);
}
