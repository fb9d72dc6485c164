//! What scripts and saved scenes rely on: the options, reports and values of the released
//! program, as `scripts/record-release` wrote them into `tests/released`. More is always allowed.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use sinuate::glam::{DVec3, dvec3};
use sinuate::{Color, GridPoint, Mode, Projection, Scene, Up};

use crate::support::in_project;
use crate::support::program::{Folder, Table};

/// The reference's allowance for a position, as a share of the diagonal of the net's box.
const POSITION: f64 = 1e-10;
/// For a unit normal, in radians.
const NORMAL: f64 = 1e-8;
/// For a first derivative, as a share of the object's largest.
const DERIVATIVE: f64 = 1e-8;
/// For a curvature, as a share of its own size plus that of a sphere as large as the object.
const CURVATURE: f64 = 1e-7;

fn recorded(name: &str) -> String {
    fs::read_to_string(in_project("tests/released").join(name)).unwrap()
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(in_project("tests/released").join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn copy_of(folder: &str) -> Folder {
    files_in(folder).iter().fold(Folder::new(), |copy, path| {
        copy.with_file(path.file_name().unwrap().to_str().unwrap(), fs::read(path).unwrap())
    })
}

fn is_built(line: &str) -> bool {
    cfg!(feature = "viewer") || !(line.starts_with("view") || line.contains("--viewer"))
}

#[test]
fn every_option_is_still_accepted() {
    let (folder, options) = (Folder::new(), recorded("options.txt"));
    // `--help` stops the program, but only after the words before it have been parsed.
    let is_refused = |line: &&str| folder.run(&format!("{line} --help")).status != 0;
    assert!(["eval --gird 8", "eval --device abacus", "eval --grid x"].iter().all(is_refused));

    let refused: Vec<_> = options.lines().filter(|it| is_built(it)).filter(is_refused).collect();
    assert!(options.lines().count() > 200 && refused.is_empty(), "now refused: {refused:#?}");
}

/// Adds the path and the type of a value, and of everything in it.
fn collect_fields(value: &Value, path: &str, found: &mut BTreeSet<(String, &'static str)>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|it| collect_fields(it, &format!("{path}/*"), found));
            "array"
        }
        Value::Object(entries) => {
            entries
                .iter()
                .for_each(|(key, it)| collect_fields(it, &format!("{path}/{key}"), found));
            "object"
        }
    };
    found.insert((if path.is_empty() { "/" } else { path }.into(), kind));
}

#[test]
fn every_report_keeps_its_fields_and_their_types() {
    let (folder, reports) = (copy_of("scenes"), recorded("reports.txt"));
    let mut broken = Vec::new();
    for report in reports.split("\n\n").filter(|it| is_built(it)) {
        let mut lines = report.lines();
        let (command, status) = (lines.next().unwrap(), lines.next().unwrap());
        let run = folder.run(&format!("{command} --json"));
        assert_eq!(format!("status {}", run.status), status, "`{command}`:\n{}", run.err);
        let mut found = BTreeSet::new();
        collect_fields(&serde_json::from_str(&run.out).unwrap(), "", &mut found);

        let promised: Vec<_> = lines.map(|line| line.split_once(' ').unwrap()).collect();
        for path in promised.iter().map(|it| it.1).collect::<BTreeSet<_>>() {
            let old: Vec<_> = promised.iter().filter(|it| it.1 == path).map(|it| it.0).collect();
            let new: Vec<_> = found.iter().filter(|it| it.0 == path).map(|it| it.1).collect();
            let is_known =
                |kind: &&str| old.contains(kind) || (*kind == "integer" && old.contains(&"number"));
            // A field that was only ever null had no type to keep.
            let keeps_type = old == ["null"] || (new.iter().all(is_known) && new != ["null"]);
            if new.is_empty() || !keeps_type {
                broken.push(format!("`{command}`: {path} was {old:?}, and is {new:?}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// Each row of `eval`, with its object and its parameters.
fn rows(text: &str) -> Vec<(&str, [f64; 2], GridPoint)> {
    let table = Table::parse(text);
    let names = text.lines().skip(1).map(|line| line.split(',').next().unwrap());
    let parameters = |row| ["u", "v"].map(|name| table.cell(row, name).unwrap_or(0.0));
    let rows = names.zip(table.points()).enumerate();
    rows.map(|(row, (name, point))| (name, parameters(row), point)).collect()
}

/// Compares what `eval` prints for `argument` with the record of a scene.
fn assert_values(folder: &Folder, argument: &str, scene: &Scene, record: &str) {
    let old = recorded(&format!("values/{record}.csv"));
    let new = folder.succeed(&format!("eval {argument} --grid 11x7 --derivatives")).out;
    assert_eq!(new.lines().next(), old.lines().next(), "the columns of {argument}");
    let (old, new) = (rows(&old), rows(&new));
    let mut names: Vec<_> = old.iter().map(|row| row.0).collect();
    names.dedup();
    assert_eq!(names, scene.objects.iter().map(|it| &it.name).collect::<Vec<_>>());

    for object in &scene.objects {
        let size = object.shape.net().bounds().diagonal();
        let old = || old.iter().filter(|row| row.0 == object.name);
        let derivatives = old().flat_map(|row| [row.2.du, row.2.dv]).flatten();
        let largest = derivatives.map(DVec3::length).fold(0.0, f64::max);
        for (name, [u, v], expected) in old() {
            let is_there = |at: [f64; 2]| (at[0] - u).hypot(at[1] - v) < 1e-12;
            let place = format!("{name} of {argument} at {u}, {v}");
            let row = new.iter().find(|row| row.0 == *name && is_there(row.1));
            let found = &row.unwrap_or_else(|| panic!("no row for {place}")).2;

            let vector = |found: Option<DVec3>, expected: Option<DVec3>, allowed: f64| {
                found.zip(expected).map_or(found == expected, |(a, b)| a.distance(b) <= allowed)
            };
            let curvature = |found: Option<f64>, expected: Option<f64>, power: i32| {
                let allowed = |it: f64| CURVATURE * (it.abs() + size.powi(-power));
                found.zip(expected).map_or(found == expected, |(a, b)| (a - b).abs() <= allowed(b))
            };
            let agrees = found.position.distance(expected.position) <= POSITION * size
                && vector(found.normal, expected.normal, NORMAL)
                && vector(found.du, expected.du, DERIVATIVE * largest)
                && vector(found.dv, expected.dv, DERIVATIVE * largest)
                && curvature(found.gaussian, expected.gaussian, 2)
                && curvature(found.mean, expected.mean, 1)
                && curvature(found.curvature, expected.curvature, 1);
            assert!(agrees, "{place}: found {found:?}, expected {expected:?}");
        }
    }
}

#[test]
fn the_gallery_keeps_its_values_as_files_and_by_name() {
    let (folder, paths) = (copy_of("gallery"), files_in("gallery"));
    assert!(paths.len() >= 17);
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let scene = Scene::open(&path).unwrap();
        assert_values(&folder, &format!("{name}.toml"), &scene, name);
        assert_values(&folder, name, &scene, name);
    }
}

#[test]
fn every_key_of_a_shape_keeps_its_meaning() {
    let folder = copy_of("scenes");
    for file in ["every-key.toml", "every-key.json", "features.toml"] {
        assert_values(&folder, file, &folder.scene(file), file.split('.').next().unwrap());
    }
}

#[test]
fn every_key_of_the_look_keeps_its_meaning() {
    for file in ["every-key.toml", "every-key.json"] {
        let Scene { camera, display, light, objects, families, .. } = copy_of("scenes").scene(file);
        assert_eq!(
            [camera.azimuth, camera.elevation, camera.distance],
            [10.0, -20.0, 30.0].map(Some)
        );
        assert_eq!((camera.projection, camera.up), (Some(Projection::Orthographic), Up::Y));
        assert_eq!(
            (camera.target, camera.zoom, camera.fov),
            (Some(dvec3(1.0, 2.0, 3.0)), 1.5, 40.0)
        );
        assert_eq!((display.mode, display.background), (Mode::Mean, Color([16, 32, 48, 255])));
        assert!(display.net && display.knots && display.wireframe && display.ghost);
        assert!(display.comb && display.paths && display.features);
        assert_eq!((display.line_width, display.density), (3.0, 0.5));
        assert_eq!(display.curvature_range, Some(2.5));
        assert_eq!((light.azimuth, light.elevation), (15.0, 60.0));
        let colors: Vec<_> = objects.iter().filter_map(|it| it.color).collect();
        assert_eq!(colors, [Color([0xcc, 0x88, 0x44, 255]), Color([0x20, 0x60, 0xa0, 255])]);
        assert_eq!(families[0].parameters()[0].range, [-1.5, 1.0]);
    }
}

#[test]
fn the_plain_columns_keep_their_order() {
    let table = Folder::new().succeed("eval sphere --grid 2").out;
    assert_eq!(table.lines().next(), Some("object,u,v,x,y,z,nx,ny,nz"));
}

#[test]
fn stored_assemblies_measure_as_the_cad_files_that_they_came_from() {
    /// The share by which the integrals of a CAD face may be off.
    const INTEGRAL: f64 = 1e-6;

    for name in ["pins.step", "cans.igs"] {
        let folder = copy_of("assemblies").with_sample(name);
        let [stored, source] = [format!("analyze {name}.toml"), format!("analyze {name}")]
            .map(|line| folder.json(&line)["model"].take());
        for key in ["faces", "solids", "area", "volume"] {
            let [found, expected] = [&stored, &source].map(|model| model[key].as_f64().unwrap());
            assert!((found / expected - 1.0).abs() < INTEGRAL, "{name}: {key} is {found}");
        }
    }
}
