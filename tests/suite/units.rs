//! The unit of a scene, and how exports convert from it.

use serde_json::{Value, json};
use sinuate::glam::DVec3;
use sinuate::{ExportFormat, ExportOptions, Progress, Scene, Unit};

use crate::printing::{CAN, size_of, vector};
use crate::readers::python;
use crate::support::program::Folder;
use crate::support::*;

/// Cones of radius 1 inch and height 2 inches: two standing, and one hanging, 100 mm apart.
const PINS: &str = include_str!("../files/pins.step");
const PINS_SIZE: DVec3 = DVec3::new(150.8, 150.8, 101.6);

/// The sides of an export as another program reads it, along the scene's axes.
fn exported_size(folder: &Folder, options: &str, output: &str) -> DVec3 {
    folder.succeed(&format!("export {options} -o {output}"));
    let size = size_of(&python(&folder.path(output), &Value::Null));
    if output.ends_with(".glb") { DVec3::new(size.x, size.z, size.y) } else { size }
}

#[test]
fn a_cad_model_is_converted_to_the_unit_of_each_output() {
    let folder = Folder::new().with_file("pins.step", PINS);
    for (options, output, factor) in [
        ("", "a.glb", 0.001),
        ("--unit inch", "a.glb", 0.001),
        ("--scale 2", "a.glb", 0.002),
        ("--scale-to 3", "a.glb", 3.0 / 150.8),
        ("--scale-to 3 --unit cm", "a.glb", 0.03 / 150.8),
        ("--set unit=cm", "a.glb", 0.01),
        ("", "a.stl", 1.0),
        ("--unit inch", "a.stl", 1.0 / 25.4),
        ("--unit cm --scale 3", "a.ply", 0.3),
        ("--unit m", "a.3mf", 0.001),
        ("--unit inch --scale-to 2", "a.3mf", 2.0 / 150.8),
    ] {
        let size = exported_size(&folder, &format!("pins.step --tolerance 0.05 {options}"), output);
        assert_close(size / factor, PINS_SIZE, 0.2);
    }
    let report = folder.json("export pins.step -o a.glb --tolerance 0.05");
    assert_eq!([&report["unit"], &report["scale"]], [&json!("m"), &json!(0.001)]);
    assert_near(report["max_error"].as_f64().unwrap(), 0.04, 0.01);
}

#[test]
fn step_and_3mf_hold_the_same_solid_in_any_unit() {
    let folder = Folder::new().with_file("can.toml", format!("unit = 'inch'\n{CAN}"));
    let area = 8.0 * std::f64::consts::PI * 25.4 * 25.4;
    for (options, unit, side) in
        [("", "Inch", 3.0), ("--unit mm", "MilliMeter", 76.2), ("--unit m", "Meter", 0.0762)]
    {
        // Open CASCADE converts to millimetres.
        folder.succeed(&format!("export can.toml -o can.step {options}"));
        let found = python(&folder.path("can.step"), &json!([[25.4, 0.0, 38.1]]));
        assert_near(found["distance"].as_f64().unwrap(), 0.0, 1e-6);
        assert_near(found["area"].as_f64().unwrap() / area, 1.0, 1e-3);
        assert_eq!(folder.read("can.step").contains("'INCH'"), unit == "Inch");

        let report = folder.json(&format!("export can.toml -o can.3mf {options}"));
        let found = python(&folder.path("can.3mf"), &Value::Null);
        assert_eq!(found["unit"], unit);
        assert_near(size_of(&found).z / side, 1.0, 1e-6);
        assert_near(vector(&report["size"]).z / side, 1.0, 1e-12);
    }
}

#[test]
fn a_scene_without_a_unit_keeps_its_numbers() {
    let folder = Folder::new().with_file("can.toml", CAN);
    for (options, output, height) in [
        ("", "a.glb", 3.0),
        ("--unit inch", "a.3mf", 3.0),
        ("--unit inch", "a.stl", 3.0),
        ("--unit cm", "a.glb", 0.03),
        ("--set unit=cm --unit mm", "a.stl", 30.0),
    ] {
        assert_near(exported_size(&folder, &format!("can.toml {options}"), output).z, height, 1e-6);
    }
    assert_eq!(folder.json("export can.toml -o a.glb")["unit"], Value::Null);
    folder.refuse("export can.toml -o a.glb --set unit=furlong", &["furlong", "mm"]);
}

#[test]
fn scene_files_keep_change_and_convert_the_unit() {
    let folder = Folder::new().with_file("can.toml", CAN).with_file("pins.step", PINS);
    folder.succeed("export can.toml -o inch.toml --set unit=inch");
    folder.succeed("export inch.toml -o mm.toml --unit mm");
    folder.succeed("export mm.toml -o none.toml --set unit=");
    for (name, unit, top) in [
        ("inch", Some(Unit::Inch), 3.0),
        ("mm", Some(Unit::Millimetre), 76.2),
        ("none", None, 76.2),
    ] {
        let scene = folder.scene(&format!("{name}.toml"));
        assert_eq!(scene.unit, unit);
        assert_near(scene.bounds().max.z, top, 1e-12);
        assert!(folder.read(&format!("{name}.toml")).contains("# My can\n"));
        assert_eq!(scene.save(folder.path("again.json")).unwrap().scene().unwrap().unit, unit);
    }
    folder.succeed("export pins.step -o pins.toml --unit cm");
    assert_eq!(folder.scene("pins.toml").flattened().unit, Some(Unit::Centimetre));
    assert_close(1000.0 * exported_size(&folder, "pins.toml", "a.glb"), PINS_SIZE, 0.7);
}

#[test]
fn cad_faces_in_a_scene_that_states_no_unit_are_in_millimetres() {
    let folder = Folder::new().with_file("pins.step", PINS);
    let stated = folder.scene("pins.step").to_toml();
    let unstated = stated.replace("unit = \"mm\"\n", "");
    assert_ne!(stated, unstated);
    folder.write("old.toml", &unstated);
    assert_eq!(folder.scene("old.toml").unit, Some(Unit::Millimetre));
    assert_close(1000.0 * exported_size(&folder, "old.toml", "a.glb"), PINS_SIZE, 0.7);
    folder.succeed("export old.toml -o edited.toml --set camera.zoom=2");
    assert!(folder.read("edited.toml").contains("unit = \"mm\""));

    let loose = Scene::new(folder.scene("pins.step").flattened().objects.clone());
    let options = ExportOptions::default();
    let report = loose.export_to(std::io::sink(), ExportFormat::Glb, &options, &Progress::new());
    assert_eq!(report.unwrap().scale, Some(0.001));
}
