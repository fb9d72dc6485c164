//! Trims in other programs' formats, both ways.

use std::f64::consts::PI;
use std::process::Command;

use sinuate::{Family, Object, Scene, SceneFile, Shape, SurfaceReport, Trims};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::trimming::*;
use crate::support::*;

fn area(scene: &Scene) -> f64 {
    scene.shapes().map(|it| SurfaceReport::of(surface_of(it)).area).sum()
}

fn alone(shape: impl Into<Shape>) -> Scene {
    Scene::new([Object::new("part", shape)])
}

/// The faces, solids and area that Open CASCADE finds, once its own check has passed them.
#[track_caller]
pub fn in_open_cascade(scene: &Scene) -> (usize, usize, f64) {
    const SCRIPT: &str = "pload MODELING DATAEXCHANGEKERNEL; testreadstep model.step a
        puts [checkshape a]; puts [nbshapes a]; puts [tolerance a]; puts [sprops a 1e-9 -full]";
    let folder =
        Folder::new().with_file("scene.toml", scene.to_toml()).with_file("read.tcl", SCRIPT);
    folder.succeed("export scene.toml -o model.step");
    let run = Command::new("occt-draw")
        .args(["-b", "-f", "read.tcl"])
        .current_dir(folder.path(""))
        .output();
    let out =
        String::from_utf8(run.expect("this test needs occt-draw; `tests/run` installs it").stdout)
            .unwrap();
    assert!(out.contains("This shape seems to be valid"), "{out}");
    let after = |label: &str| -> f64 {
        let rest = out.split_once(label).unwrap_or_else(|| panic!("no {label} in {out}")).1;
        rest.trim_start_matches([' ', ':', '=']).split_whitespace().next().unwrap().parse().unwrap()
    };
    // A reader can make any face valid by widening its tolerances.
    assert!(after("MAX") < 1e-5 * scene.bounds().diagonal(), "{out}");
    (after(" FACE") as usize, after(" SOLID") as usize, after("Mass"))
}

fn special_cases() -> Vec<(Scene, usize)> {
    let sphere = |trims| {
        alone(surface_of(&first_shape(gallery("sphere"))).clone().with_trims(trims).unwrap())
    };
    let flat = |trims| alone(plate().with_trims(trims).unwrap());
    vec![
        (gallery("leaf"), 1),
        (gallery("lampshade"), 1),
        (flat(holes([circle(0.5, 0.5, 0.2)])), 1),
        (flat(holes([circle(0.2, 0.5, 0.2), circle(1.0, 1.0, 0.3)])), 1),
        (flat(holes([circle(0.4, 0.5, 0.2), circle(0.6, 0.5, 0.2)])), 1),
        (flat(holes([rectangle([-1.0, 2.0], [0.25, 0.5]), circle(0.5, 0.75, 0.1)])), 2),
        (sphere(holes([circle(0.4, 0.98, 0.1)])), 1),
        (sphere(holes([flat_curve(&[[0.2, 0.1], [0.3, 0.6], [0.2, 1.1]], linear())])), 1),
        (sphere(holes([circle(0.0, 0.4, 0.2)])), 1),
        (sphere(Trims::default().with_outline(circle(0.4, 0.98, 0.1))), 2),
    ]
}

#[test]
fn open_cascade_reads_trimmed_faces_as_valid_and_with_their_area() {
    for (index, (scene, faces)) in special_cases().into_iter().enumerate() {
        let (found, expected) = (in_open_cascade(&scene), area(&scene));
        // A ball may be written in two halves.
        assert!((faces..=2).contains(&found.0) && found.1 == 0, "case {index}: {found:?}");
        assert_near(found.2, expected, 1e-5 * expected);
    }
    let mut families = Family::built_in().iter().cycle();
    for_seeds(16, |random| {
        let (u, v) = (random.axis_of(families.next().unwrap().clone()), random.axis());
        let scene = alone(random.trimmed_on(&u, &v));
        let (found, expected) = (in_open_cascade(&scene), area(&scene));
        assert_eq!(found.0, 1);
        // Its own integral moves by this much as it is asked for more digits.
        assert_near(found.2, expected, 5e-5 * expected);
    });
}

#[test]
fn open_cascade_finds_a_solid_in_sewn_faces() {
    let objects =
        can(2.0).into_iter().zip(["a", "b", "c", "d"]).map(|(it, name)| Object::new(name, it));
    let (faces, solids, found) = in_open_cascade(&Scene::new(objects));
    assert_eq!((faces, solids), (4, 1));
    assert_near(found, 6.0 * PI, 1e-5);
}

#[test]
fn free_form_obj_and_geomdl_keep_trims() {
    let folder = Folder::new();
    for (scene, faces) in special_cases() {
        folder.write("scene.toml", scene.to_toml());
        for (name, options) in [("back.obj", "--nurbs"), ("back.json", "")] {
            assert_eq!(folder.succeed(&format!("export scene.toml -o {name} {options}")).err, "");
            let back = folder.scene(name);
            assert_eq!(back.objects.len(), faces);
            assert_near(area(&back), area(&scene), 1e-6 * area(&scene));
        }
    }
    folder.refuse("export leaf -o a.stl --nurbs", &["cannot hold NURBS"]);
    folder.refuse("export leaf -o a.obj --nurbs --thickness 1", &["not for NURBS"]);
}

/// A plate of 2 x 2 with the domain [0, 4]², and these loops.
fn obj_with(loops: &str) -> String {
    let curves = "
        vp 3 2\nvp 3 3 0.7071067811865476\nvp 2 3\nvp 1 3 0.7071067811865476\nvp 1 2
        vp 1 1 0.7071067811865476\nvp 2 1\nvp 3 1 0.7071067811865476
        cstype rat bspline\ndeg 2\ncurv2 1 2 3 4 5 6 7 8 1\nparm u 0 0 0 1 1 2 2 3 3 4 4 4\nend
        vp 1 2.002\ncstype bspline\ndeg 1\ncurv2 5 1\nparm u 0 0 1 1\nend\ncurv2 9 1\nparm u 0 0 1 1\nend
        vp 0 0\nvp 4 0\nvp 4 4\nvp 0 4\ncurv2 10 11 12 13 10\nparm u 0 0 1 2 3 4 4\nend";
    let surface = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 2 2 0\ndeg 1 1\nsurf 0 4 0 4 1 2 3 4\nparm u 0 0 4 4\nparm v 0 0 4 4";
    format!("{curves}\n{surface}\n{loops}\nend\n")
}

#[test]
fn the_trims_of_obj_are_read() {
    assert_near(
        area(&Scene::open(in_project("tests/files/pierced.obj")).unwrap()),
        0.5 - 0.01 * PI,
        1e-10,
    );
    let (disc, open) = (PI / 4.0, |loops| SceneFile::parse("a.obj", &obj_with(loops)));
    for (loops, objects, expected) in [
        ("trim 0 4 4\nhole 0 4 1", 1, 4.0 - disc),
        ("hole 4 0 1", 1, 4.0 - disc),
        ("trim 0 4 1", 1, disc),
        ("trim 0 2 1 0 1 2", 1, disc / 2.0),
        ("trim 0 2 1 0 1 2\ntrim 2 4 1 1 0 2", 2, disc),
    ] {
        let (file, scene) = (open(loops).unwrap(), open(loops).unwrap().scene().unwrap());
        assert_eq!((scene.objects.len(), file.warnings().len()), (objects, 0), "{loops}");
        assert_near(area(&scene), expected, 1e-10);
    }
    assert!(open("trim 0 2 1 0 1 3").unwrap().warnings()[0].contains("gaps of up to 5.0e-4"));
    let error = open("hole 0 3 1").unwrap_err();
    assert!(
        error.message().contains("hole 1 is open: it stops at (u, v) = (2, 1)")
            && error.line().is_some(),
        "{error}"
    );
}

#[test]
fn the_trims_that_geomdl_writes_are_read() {
    let folder = Folder::new();
    let python = Command::new(in_project("target/tools/python/bin/python"))
        .arg(in_project("tests/geomdl_trims.py"))
        .arg(folder.path("trimmed.json"))
        .status();
    assert!(python.expect("this test needs the readers that `tests/run` installs").success());
    // A triangular outline, less a circle and a square.
    assert_near(area(&folder.scene("trimmed.json")), 0.5 - 0.01 * PI - 0.01, 1e-10);
}
