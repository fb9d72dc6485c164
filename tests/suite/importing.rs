//! Files as other programs write them. Small ones of our own are in `tests/files`.

use std::fs;

use sinuate::glam::DVec3;
use sinuate::{Evaluator, FileError, Grid, Scene, SceneFile};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

const FILES: [&str; 7] = [
    "patches.bpt",
    "indexed.txt",
    "quarter.cptw",
    "quarter.json",
    "quarter.obj",
    "quarter.g2",
    "net.csv",
];

fn text_of(name: &str) -> String {
    fs::read_to_string(in_project("tests/files").join(name)).unwrap()
}

fn changed(name: &str, from: &str, to: &str) -> Result<SceneFile, FileError> {
    assert!(text_of(name).contains(from), "{from}");
    SceneFile::parse(name, &text_of(name).replacen(from, to, 1))
}

fn scene_of(name: &str) -> Scene {
    changed(name, "", "").unwrap().scene().unwrap()
}

#[test]
fn four_formats_agree_on_a_net_that_is_not_square_and_has_weights() {
    for name in ["quarter.cptw", "quarter.json", "quarter.obj", "quarter.g2"] {
        let shape = first_shape(scene_of(name));
        for (u, v) in fractions(5).flat_map(|u| fractions(5).map(move |v| (u, v))) {
            let point = surface_of(&shape).evaluate(u, v).unwrap().position;
            assert_near(point.truncate().length(), 1.0, 1e-15);
            assert_near(point.z, 2.0 * u, 1e-15);
        }
    }
    assert_eq!(changed("quarter.obj", "", "").unwrap().warnings(), [""; 0]);
    assert!(changed("quarter.g2", "", "").unwrap().warnings()[0].contains("a cloud of points"));
}

#[test]
fn patches_and_tables_keep_their_order() {
    let middle = |scene: &Scene, index: usize| {
        surface_of(&scene.objects[index].shape).evaluate(0.25, 0.5).unwrap().position
    };
    assert_close(middle(&scene_of("patches.bpt"), 1), DVec3::new(1.5, 1.0, 0.5), 1e-15);
    assert_close(middle(&scene_of("indexed.txt"), 0), DVec3::new(0.75, 1.5, 0.5), 1e-15);
    assert_close(middle(&scene_of("net.csv"), 0), DVec3::new(1.0, 1.5, -0.25), 1e-15);
}

#[test]
fn a_range_narrower_than_the_knots_is_all_that_is_kept() {
    let part = first_shape(
        changed("quarter.obj", "surf 0 1 0 1", "surf 0.25 1 0.1 0.6").unwrap().scene().unwrap(),
    );
    assert_eq!([part.u().domain(), part.v().unwrap().domain()], [[0.25, 1.0], [0.1, 0.6]]);
    let whole = first_shape(scene_of("quarter.obj"));
    for (u, v) in [(0.25, 0.1), (0.5, 0.33), (1.0, 0.6)] {
        let [found, expected] =
            [&part, &whole].map(|it| surface_of(it).evaluate(u, v).unwrap().position);
        assert_close(found, expected, 1e-15);
    }
}

#[test]
fn a_broken_file_names_its_cause() {
    for (name, from, to, cause) in [
        ("patches.bpt", "2", "3", "the file ends after this"),
        ("patches.bpt", "2", "1", "more than the file's counts"),
        ("patches.bpt", "2", "99999999999", "expected 1 to 100000"),
        ("patches.bpt", "1 2", "1 4000000000", "expected 1 to 25"),
        ("indexed.txt", "16,15", "17,15", "the index 17, expected 1 to 16"),
        ("quarter.cptw", ";0,1,0,1", "", "expected 2 as in the first"),
        ("quarter.cptw", "1,0,0,1", "1,0,0,0", "the weight 0"),
        ("quarter.json", "\"size_u\": 2", "\"size_u\": 4000000000", "found 6 points"),
        ("quarter.g2", "2 2\n", "4000000000 2\n", "more than 4000000 points"),
        ("quarter.g2", "0 1 2 1", "0 1 2", "the file ends after this"),
        ("quarter.g2", "0 1 2 1", "0 1 2 1\n0 1 3 1", "no header"),
        ("quarter.json", "surface", "volume", "`curve` or `surface`"),
        ("quarter.obj", "-1\n", "-7\n", "the index `-7`"),
        ("quarter.obj", "rat bezier", "cardinal", "`bspline` or `bezier`"),
        ("quarter.obj", "4 1\nend", "4 1", "no `end`"),
        ("quarter.obj", "parm v 0 1", "parm v closed 0 1", "not standard OBJ"),
        ("quarter.obj", "deg 1 2", "deg 2 2", "expected 3 x 3"),
    ] {
        let error = changed(name, from, to).unwrap_err();
        assert!(error.message().contains(cause) && error.line().is_some(), "{error}");
    }
    let polygons =
        SceneFile::parse("mesh.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap_err();
    assert!(polygons.message().contains("holds no spline: found only polygons"));
}

#[test]
fn any_of_them_becomes_a_scene_and_takes_settings() {
    for name in FILES {
        let folder = Folder::new().with_file(name, text_of(name).replace('\n', "\r\n"));
        folder.succeed(&format!("export {name} -o scene.toml"));
        assert_eq!(folder.scene("scene.toml"), scene_of(name));
        folder.succeed(&format!("check {name} --set v.family=nuat --set v.lambda=1"));
        folder.refuse(&format!("export {name} -o {name}"), &["would replace the input"]);
    }
}

#[test]
fn truncated_and_mutated_files_give_an_error_or_a_valid_scene() {
    let own =
        ["loop", "goblet", "formula-bezier"].map(|name| ("scene.toml", gallery(name).to_toml()));
    let samples: Vec<_> = FILES.iter().map(|&name| (name, text_of(name))).chain(own).collect();
    let pieces = [
        "",
        "0",
        "-",
        "9",
        "1e308",
        "99999999999999999999",
        ",",
        ";",
        "\n",
        "\r",
        " ",
        "\\",
        "\"",
        "[",
        "]",
        "{",
        "é",
        "nan",
        "#",
        ".",
    ];
    let mut valid = 0;
    for_seeds(20_000, |random| {
        let (name, mut text) = random.pick(&samples);
        for _ in 0..random.0.usize(1..4) {
            let start = text.floor_char_boundary(random.0.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.pick(&[0, 1, 1, 2, 12, 1 << 20]));
            text.replace_range(start..end, random.pick(&pieces));
        }
        match SceneFile::parse(name, &text).and_then(|file| file.scene()) {
            Err(error) => assert!(!error.to_string().is_empty()),
            Ok(scene) => {
                valid += 1;
                let values = scene.shapes().flat_map(|it| {
                    Evaluator::Reference.evaluate(it, &Grid::even(it, [3, 3]), false).unwrap()
                });
                assert!(
                    (!scene.objects.is_empty() || text.starts_with("version"))
                        && values.into_iter().all(|it| it.position.is_finite()),
                    "{text}"
                );
            }
        }
    });
    assert!(valid > 500, "{valid}");
}

/// Other people's files, which stay outside the project. `tests/run` runs these where
/// `SINUATE_SAMPLES`, or else `../shared/samples`, names their folder.
mod samples {
    use super::*;
    use crate::support::polygons::Polygons;

    fn path(name: &str) -> std::path::PathBuf {
        std::env::var_os("SINUATE_SAMPLES")
            .map_or_else(|| in_project("../shared/samples"), Into::into)
            .join(name)
    }

    #[test]
    #[ignore = "needs the folder of samples"]
    fn each_opens_with_its_objects_or_names_the_cause() {
        for (name, count, size) in [
            ("teapot.bpt", 32, [4, 4]),
            ("newell_teapot.txt", 32, [4, 4]),
            ("newell_teacup.txt", 26, [4, 4]),
            ("surface.json", 1, [2, 9]),
            ("ex_surface01.cpt", 1, [6, 6]),
            ("ex_torus.cptw", 1, [9, 9]),
            ("rhino_unit_sphere.obj", 1, [9, 5]),
            ("rhino_turtle_curves.obj", 60, [4, 1]),
            ("blender45_nurbs_curves.obj", 5, [4, 1]),
            ("k3d_nurbs.obj", 1, [4, 26]),
        ] {
            let scene = Scene::open(path(name)).unwrap();
            assert_eq!(
                (scene.objects.len(), first_shape(scene).net().size()),
                (count, size),
                "{name}"
            );
        }
        assert!(
            Scene::open(path("artisynth_NURBSsphere.obj"))
                .unwrap_err()
                .message()
                .contains("not standard OBJ")
        );
    }

    #[test]
    #[ignore = "needs the folder of samples"]
    fn rhinos_sphere_is_round_and_geomdls_torus_is_closed() {
        let file = SceneFile::open(path("rhino_unit_sphere.obj")).unwrap();
        let sphere = first_shape(file.scene().unwrap());
        assert_eq!(file.warnings(), [""; 0]);
        for point in
            Evaluator::Reference.evaluate(&sphere, &Grid::even(&sphere, [31, 17]), false).unwrap()
        {
            assert_near(point.position.length(), 1.0, 1e-12);
            assert_close(point.normal.unwrap(), point.position, 1e-9);
        }
        let settings = ["u", "v"]
            .map(|it| {
                [format!("{it}.degree=2"), format!("{it}.knots=0,0,0,.25,.25,.5,.5,.75,.75,1,1,1")]
            })
            .concat();
        let torus = first_shape(
            SceneFile::open(path("ex_torus.cptw")).unwrap().scene_with(&settings, None).unwrap(),
        );
        let pre_weighted = DVec3::new(-88.375, 70.7, 0.0);
        assert_close(torus.net().points()[9], pre_weighted / 0.707, 1e-12);
        assert!(sinuate::SurfaceReport::of(surface_of(&torus)).volume.is_some());
    }

    #[test]
    #[ignore = "needs the folder of samples"]
    fn the_teapots_face_outward_and_keep_their_shape_as_lambda_mu() {
        for name in ["teapot.bpt", "newell_teapot.txt"] {
            let folder = Folder::new().with_file(name, fs::read(path(name)).unwrap());
            let [plain, changed] = ["", "--set u.family=lambda-mu"].map(|settings| {
                folder.succeed(&format!("export {name} -o a.obj --grid 9x9 {settings}"));
                Polygons::parse(&folder.read("a.obj")).volume()
            });
            assert!(plain > 20.0 && (plain - changed).abs() < 1e-6, "{plain} {changed}");
        }
    }

    #[test]
    #[ignore = "needs the folder of samples"]
    fn the_teapot_has_no_crack() {
        let folder = Folder::new().with_file("teapot.bpt", fs::read(path("teapot.bpt")).unwrap());
        for settings in ["", "--set u.family=qct --set v.family=qct"] {
            // With 8 steps a side, only the 16 free sides may be open.
            folder.succeed(&format!("export teapot.bpt -o even.obj --grid 9x9 {settings}"));
            assert_eq!(Polygons::parse(&folder.read("even.obj")).border().len(), 16 * 8);

            // A crack would add its length twice to that of the free sides.
            folder.succeed(&format!("export teapot.bpt -o fine.obj --tolerance 0.002 {settings}"));
            let [even, fine] = ["even.obj", "fine.obj"].map(|name| {
                let mesh = Polygons::parse(&folder.read(name));
                mesh.border()
                    .iter()
                    .map(|&[a, b]| mesh.points[a].distance(mesh.points[b]))
                    .sum::<f64>()
            });
            assert_near(fine, even, 0.2);
        }
    }
}
