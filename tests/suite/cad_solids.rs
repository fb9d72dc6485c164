//! Solids that Open CASCADE cut, against its own measures of them.

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sinuate::glam::DVec3;

use crate::support::polygons::Polygons;
use crate::support::program::{Folder, Table};
use crate::support::*;

/// Of the diagonal.
const TOLERANCE: f64 = 2e-4;

fn solids(seeds: std::ops::Range<u32>) -> (Folder, Vec<Value>) {
    let folder = Folder::new();
    let output = Command::new(in_project("target/tools/python/bin/python"))
        .arg("-B")
        .arg(in_project("tests/solids.py"))
        .arg(folder.path(""))
        .args([seeds.start, seeds.end].map(|it| it.to_string()))
        .output()
        .expect("this test needs gmsh, which `tests/run` installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let found: Vec<_> =
        serde_json::from_str(String::from_utf8_lossy(&output.stdout).lines().last().unwrap())
            .unwrap();
    assert!(found.len() > seeds.len() * 9 / 10, "Open CASCADE made only {} solids", found.len());
    (folder, found)
}

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

fn to_triangle(point: DVec3, corners @ [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) =
        ((b - a).cross(c - a), [0, 1, 2].map(|it| (corners[it], corners[(it + 1) % 3])));
    if sides.iter().all(|(start, end)| (end - start).cross(point - start).dot(normal) > 0.0) {
        return (point - a).dot(normal.normalize()).abs();
    }
    let to_side = |(start, end): (DVec3, DVec3)| {
        point.distance(start.lerp(
            end,
            ((point - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0),
        ))
    };
    sides.map(to_side).into_iter().fold(f64::MAX, f64::min)
}

#[track_caller]
fn assert_is_solid(folder: &Folder, name: &str, expected: &Value) {
    let tolerance = TOLERANCE * number(expected, "size");
    let run = folder.succeed(&format!("export {name} -o mesh.obj --tolerance {tolerance}"));
    assert!(run.err.is_empty() && run.out.contains("closed"), "{name}: {}{}", run.out, run.err);
    let mesh = Polygons::parse(&folder.read("mesh.obj"));
    assert_eq!(mesh.border().len(), 0, "{name}");
    for (key, found) in [("area", mesh.area()), ("volume", mesh.volume())] {
        assert!((found / number(expected, key) - 1.0).abs() < 0.01, "{name} has the {key} {found}");
    }
    let triangles: Vec<_> = mesh
        .corners()
        .map(|[a, b, c]| ([a, b, c], a.min(b).min(c) - tolerance, a.max(b).max(c) + tolerance))
        .collect();
    for point in serde_json::from_value::<Vec<[f64; 3]>>(expected["points"].clone())
        .unwrap()
        .into_iter()
        .map(DVec3::from)
    {
        let mut near = triangles.iter().filter(|it| point == point.clamp(it.1, it.2));
        assert!(near.any(|it| to_triangle(point, it.0) <= tolerance), "{name} misses {point}");
    }
}

#[test]
fn seeded_solids_are_closed_and_within_tolerance_in_every_form() {
    let (folder, solids) = solids(0..54);
    for solid in &solids {
        for ending in [".step", "-seamless.step", "-spoilt.step", ".igs"] {
            assert_is_solid(&folder, &format!("{}{ending}", solid["seed"]), solid);
        }
    }
}

#[test]
fn solids_come_back_from_our_own_step_and_scene_files() {
    let (folder, solids) = solids(9..27);
    for solid in &solids {
        for format in ["step", "toml"] {
            folder.succeed(&format!("export {}.step -o again.{format}", solid["seed"]));
            assert_is_solid(&folder, &format!("again.{format}"), solid);
        }
        assert!(folder.scene("again.toml") == folder.scene(&format!("{}.step", solid["seed"])));
        let model = &folder.json("analyze again.toml")["model"];
        assert_eq!((&model["faces"], &model["closed"]), (&solid["faces"], &true.into()));
        for key in ["area", "volume"] {
            assert_near(number(model, key) / number(solid, key), 1.0, 1e-3);
        }
    }
}

#[test]
fn the_gallery_comes_back_from_step() {
    let folder = Folder::new();
    for name in sinuate::SceneFile::gallery() {
        let tolerance = TOLERANCE * gallery(name).bounds().diagonal();
        folder.succeed(&format!("export {name} -o model.step"));
        let [before, after] = [name, "model.step"].map(|it| {
            let report = folder.json(&format!("export {it} -o mesh.obj --tolerance {tolerance}"));
            let mesh = Polygons::parse(&folder.read("mesh.obj"));
            let steps = mesh.lines.iter().flat_map(|it| it.windows(2));
            let length: f64 = steps.map(|it| mesh.points[it[0]].distance(mesh.points[it[1]])).sum();
            let volume = if report["closed"] == true { mesh.volume() } else { 0.0 };
            [mesh.area(), volume, length]
        });
        for (before, after) in before.into_iter().zip(after) {
            assert!((after - before).abs() <= 2e-3 * before, "{name}: {before} became {after}");
        }
    }
}

#[test]
#[ignore = "needs the folder `cad` beside the samples; `tests/run` runs it where that exists"]
fn real_cad_samples_have_their_faces_areas_and_volumes() {
    const MUST_SEW: [&str; 3] = ["euclid_hammer.igs", "gmsh_model1.igs", "rounded_cube.igs"];

    let samples =
        std::env::var("SINUATE_SAMPLES").map_or(in_project("../shared/samples"), Into::into);
    let (cad, folder) = (Path::new(&samples).with_file_name("cad"), Folder::new());
    let text = std::fs::read_to_string(cad.join("expected.csv")).unwrap();
    let (table, names) =
        (Table::parse(&text), text.lines().skip(1).map(|it| it.split(',').next().unwrap()));
    for (row, name) in names.enumerate() {
        folder.write(name, std::fs::read(cad.join(name)).unwrap());
        let cell = |key| table.cell(row, key).unwrap();
        let model = &folder.json(&format!("analyze {name}"))["model"];
        assert_eq!(number(model, "faces"), cell("faces"), "{name}");
        let tolerance = TOLERANCE * cell("diagonal_mm");
        let report = folder.json(&format!("export {name} -o mesh.obj --tolerance {tolerance}"));
        assert!(number(&report, "max_error") <= tolerance, "{name}");
        let mesh = Polygons::parse(&folder.read("mesh.obj"));
        assert_near(mesh.area() / cell("area_mm2"), 1.0, 0.01);
        if let Some(volume) = table.cell(row, "volume_mm3") {
            assert_near(number(model, "volume") / volume, 1.0, 0.01);
            assert!(number(model, "loose_faces") <= cell("loose_faces"), "{name}");
        }
        if cell("loose_faces") == 0.0 || MUST_SEW.contains(&name) {
            assert_eq!((&report["closed"], mesh.border().len()), (&true.into(), 0), "{name}");
            assert_near(mesh.volume() / number(model, "volume"), 1.0, 0.01);
        }
    }
}
