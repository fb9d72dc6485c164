//! An export holds all that its scene shows, and nothing that is hidden.

use std::f64::consts::PI;

use serde_json::{Value, json};
use sinuate::{
    ExportFormat, ExportOptions, FileErrorKind, Progress, Scene, TriangleError, TriangleOptions,
    Triangles,
};

use crate::readers::python;
use crate::support::iges::iges;
use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::*;

const PINS: &str = include_str!("../files/pins.step");
/// A block of 10 x 20 x 30, and a tetrahedron that is given as triangles.
const MESH_PART: &str = include_str!("../files/mesh-part-dropped.step");
/// One of the three cones in `PINS`.
const PIN_VOLUME: f64 = 2.0 * PI / 3.0 * 25.4 * 25.4 * 25.4;
const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,1,0,1";

/// The same, with a triangle whose corner is a point that the file does not have.
fn with_broken_mesh() -> String {
    MESH_PART.replace("(1,3,2)", "(1,3,9)")
}

fn pins_with(entities: &str) -> String {
    PINS.replace("#80=", &format!("{entities}\n#80="))
}

/// The assembly also uses the product `bracket`, whose definition is `#102`.
fn pins_with_bracket(definition: &str) -> String {
    pins_with(&format!(
        "#100=PRODUCT('3','bracket','',());#101=PRODUCT_DEFINITION_FORMATION('','',#100);\
         #103=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#52,#102,$);{definition}"
    ))
}

/// Files that open, each with something that cannot be read and the name that it is missed by.
fn incomplete_files() -> Vec<(&'static str, String, &'static str)> {
    let in_ap214 = "#102=PRODUCT_DEFINITION('','',#101,$);#104=DOCUMENT_FILE('b.stp','','',$,'','');\
        #105=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('b.stp',$,$,(#104));";
    let in_ap203 = "#102=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',#101,$,(#104));\
        #104=DOCUMENT('b.stp','','',$);";
    let swept =
        pins_with("#100=EXTRUDED_AREA_SOLID('',$,#11,1.);").replace("(#31,#32,", "(#31,#100,#32,");
    let beside_square =
        |entities: &[(u32, usize, &str)]| iges(&[&[(0, 0, SQUARE)], entities].concat());
    vec![
        ("a.step", PINS.replace("#21=PLANE", "#21=MYSTERY"), "#22"),
        ("a.step", with_broken_mesh(), "tetra"),
        ("a.step", swept, "#100"),
        ("a.step", pins_with_bracket(in_ap214), "bracket"),
        ("a.step", pins_with_bracket(in_ap203), "bracket"),
        ("a.step", pins_with("#100=MANIFOLD_SOLID_BREP('',#30);"), "#100"),
        ("a.igs", beside_square(&[(0, 0, "158,1,0,0,0")]), "#3"),
        ("a.igs", beside_square(&[(1, 0, "416,5Hb.igs"), (0, 0, "408,#2,0,0,0,1")]), "#5"),
    ]
}

#[track_caller]
fn assert_fails_as_incomplete(folder: &Folder, line: &str, output: &str, missed: &str) {
    let run = folder.run(&format!("{line} -o {output}"));
    assert_eq!((run.status, &*run.out), (1, ""), "{line}: {}", run.err);
    let error = run.err.lines().last().unwrap();
    assert!(error.contains(missed) && error.contains("--partial"), "{}", run.err);
    assert!(!folder.path(output).exists());
}

#[test]
fn an_export_that_would_lack_something_fails_unless_it_may_be_partial() {
    for (name, text, missed) in incomplete_files() {
        let folder = Folder::new().with_file(name, text);
        // A scene file records what is missing, so it loses nothing more.
        folder.succeed(&format!("export {name} -o saved.toml"));
        for (input, output) in [
            (name, "out.stl"),
            (name, "out.glb"),
            (name, "out.step"),
            (name, "out.json"),
            ("saved.toml --thickness 0.1", "out.3mf"),
        ] {
            assert_fails_as_incomplete(&folder, &format!("export {input}"), output, missed);
            let report = folder.json(&format!("export {input} -o {output} --partial"));
            assert_eq!(report["closed"], false);
            assert!(report["missing"][0].as_str().unwrap().contains(missed), "{report}");
        }
        folder.succeed(&format!("render {name} -o a.png --size 40x30 --device cpu"));
    }
}

#[test]
fn a_partial_export_holds_the_rest_and_one_named_object_lacks_nothing() {
    let folder = Folder::new().with_file("a.step", with_broken_mesh());
    let run = folder.succeed("export a.step -o a.obj --partial");
    assert!(run.out.contains("partial") && !run.out.contains("closed"), "{}", run.out);
    assert_near(Polygons::parse(&folder.read("a.obj")).volume(), 6000.0, 1e-9);
    folder.succeed("export a.step -o face.obj --object #67");
    assert_near(Polygons::parse(&folder.read("face.obj")).area(), 600.0, 1e-9);
}

#[test]
fn a_face_that_meshes_to_nothing_is_missing() {
    // Version 0.1 sewed the two rims of this washer into one edge, and its scenes keep that.
    let folder = Folder::new().with_file("a.toml", include_str!("../files/washer-sewn-shut.toml"));
    for output in ["a.ply", "a.glb", "a.stl", "out.step"] {
        assert_fails_as_incomplete(&folder, "export a.toml", output, "#17");
    }
    assert_eq!(folder.json("export a.toml -o a.ply --partial")["closed"], false);
    let mesh =
        Triangles::new(folder.scene("a.toml").shapes(), &Default::default(), &Progress::new());
    assert!(matches!(mesh, Err(TriangleError::Incomplete { .. })), "{mesh:?}");
    assert_fails_as_incomplete(&folder, "export sphere --grid 2x2", "a.obj", "too coarse");
}

#[test]
fn the_library_fails_likewise_however_it_is_given_the_shapes() {
    let (progress, mut partial) = (Progress::new(), TriangleOptions::default());
    partial.partial = true;
    for (name, text, missed) in incomplete_files() {
        let read = Folder::new().with_file(name, text).scene(name);
        let saved = Scene::parse(&read.to_toml()).unwrap();
        for scene in [&read, &saved, &read.flattened()] {
            let options = TriangleOptions::default();
            for mesh in [
                Triangles::new(scene.shapes(), &options, &progress),
                Triangles::of_scene(scene, &options, &progress),
            ] {
                let Err(TriangleError::Incomplete { missing }) = mesh else { panic!("{missed}") };
                assert_eq!(missing, scene.missing());
            }
            let mesh = Triangles::new(scene.shapes(), &partial, &progress).unwrap();
            assert!(
                !mesh.is_closed && !mesh.indices.is_empty() && mesh.missing[0].contains(missed)
            );

            let mut bytes = Vec::new();
            let report = scene.export_to(
                &mut bytes,
                ExportFormat::Ply,
                &ExportOptions::default(),
                &progress,
            );
            assert_eq!((report.unwrap_err().kind(), bytes.len()), (FileErrorKind::Incomplete, 0));
        }
    }
}

#[test]
fn triangles_come_with_the_warnings_of_an_export() {
    let mut options = TriangleOptions::default();
    options.thickness = Some(2.5);
    let mesh = Triangles::new(gallery("sphere").shapes(), &options, &Progress::new()).unwrap();
    assert!(mesh.warnings[0].contains("the wall crosses itself"), "{:?}", mesh.warnings);
}

#[test]
fn copies_documents_and_empty_parts_are_not_missed() {
    // The cone once more, as a coarse mesh.
    let mesh = "#100=COORDINATES_LIST('',5,((1.,0.,0.),(0.,1.,0.),(-1.,0.,0.),(0.,-1.,0.),(0.,0.,2.)));\
        #101=TRIANGULATED_FACE('',#100,5,(),$,(),((1,2,5),(2,3,5),(3,4,5),(4,1,5)));";
    let with_mesh = |mesh: &str, link: &str| {
        pins_with(&format!("{mesh}#102=TESSELLATED_SOLID('',(#101),{link});"))
            .replace("(#31,#32,", "(#31,#102,#32,")
    };
    let elsewhere = mesh.replace("(0.,0.,2.)", "(0.,0.,-9.)");
    let drawing = "#105=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('drawing.pdf',$,$,());";
    for (text, faces) in [
        (with_mesh(mesh, "$"), 2),
        (with_mesh(&elsewhere, "#31"), 2),
        (with_mesh(&elsewhere, "$"), 2 + 4),
        (pins_with(drawing), 2),
        (pins_with_bracket("#102=PRODUCT_DEFINITION('','',#101,$);"), 2),
    ] {
        let scene = Folder::new().with_file("a.step", text).scene("a.step");
        assert_eq!((scene.objects.len(), scene.missing().len()), (faces, 0));
    }
}

#[test]
fn an_iges_shell_that_is_wrongly_marked_as_part_of_something_is_not_lost() {
    let folder = Folder::new().with_file("a.igs", include_str!("../files/dependent-root.igs"));
    folder.succeed("export a.igs -o a.obj");
    assert_near(Polygons::parse(&folder.read("a.obj")).area(), 2200.0, 1e-9);
}

/// `PINS` as a scene in which the first of the three cones is hidden.
fn pins_with_one_hidden() -> Folder {
    let folder = Folder::new().with_file("pins.step", PINS);
    let text =
        folder.scene("pins.step").to_toml().replacen("parent = 1", "hidden = true, parent = 1", 1);
    folder.with_file("pins.toml", text)
}

#[test]
fn hidden_parts_are_exported_only_on_request() {
    let folder = pins_with_one_hidden();
    for (format, unit) in [("stl", 1.0), ("glb", 1e-9), ("3mf", 1.0)] {
        for (options, pins) in [("", 2), ("--include-hidden", 3)] {
            let report = folder
                .json(&format!("export pins.toml -o out.{format} --tolerance 0.02 {options}"));
            assert_eq!(
                [&report["bodies"], &report["hidden"]],
                [&json!(pins), &json!(6 - 2 * pins)]
            );
            let volume = &python(&folder.path(&format!("out.{format}")), &json!([]))["volume"];
            assert_near(volume.as_f64().unwrap() / unit / PIN_VOLUME, pins.into(), 0.01);
        }
    }
    folder.succeed("export pins.toml -o out.step");
    assert_eq!(python(&folder.path("out.step"), &json!([]))["solids"], 2);
    folder.succeed("export pins.toml -o again.toml");
    assert!(folder.scene("again.toml") == folder.scene("pins.toml"));
}

#[test]
fn the_triangles_of_a_scene_are_placed_and_leave_out_what_is_hidden() {
    let scene = pins_with_one_hidden().scene("pins.toml");
    let mut options = TriangleOptions::default();
    options.tolerance = Some(0.02);
    for (include_hidden, pins) in [(false, 2), (true, 3)] {
        options.include_hidden = include_hidden;
        let mesh = Triangles::of_scene(&scene, &options, &Progress::new()).unwrap();
        assert_eq!(mesh.objects.len(), 6);
        assert_eq!(mesh.objects.iter().filter(|range| !range.is_empty()).count(), 2 * pins);
        assert_near(Polygons::from(mesh).volume() / PIN_VOLUME, pins as f64, 0.01);
    }
}

#[test]
fn a_hidden_object_counts_for_neither_the_file_nor_its_size() {
    let mut scene = gallery("sphere");
    scene.objects[0].name = "ball".into();
    let mut ring = gallery("torus").objects.remove(0);
    (ring.name, ring.is_hidden) = ("ring".into(), true);
    scene.add(ring);
    let folder = Folder::new().with_file("both.toml", scene.to_toml());
    for output in ["a.obj", "a.obj --nurbs", "a.json", "a.step"] {
        let has_ring = |options: &str| {
            folder.succeed(&format!("export both.toml -o {output} {options}"));
            let text = folder.read(output.split(' ').next().unwrap());
            ["o ring", "\"ring\"", "'ring'"].iter().any(|name| text.contains(name))
        };
        assert_eq!(["", "--include-hidden", "--object ring"].map(has_ring), [false, true, true]);
    }
    folder.succeed("export both.toml -o a.stl --scale-to 20");
    let volume = python(&folder.path("a.stl"), &Value::Null)["volume"].as_f64().unwrap();
    assert_near(volume / (4000.0 * PI / 3.0), 1.0, 0.01);
    folder.refuse("export both.toml -o a.stl --set hidden=true", &["every object is hidden"]);
}
