//! The topology of exported meshes, and what happens when an export fails.

use std::f64::consts::PI;

use sinuate::glam::DVec3;
use sinuate::{AxisSpec, Ends, Family, Object, Scene, Surface};

use crate::support::blocks::cube;
use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

#[track_caller]
fn exported(scene: &Scene, options: &str) -> (Polygons, serde_json::Value) {
    let folder = Folder::new().with_file("scene.toml", scene.to_toml());
    let report = folder.json(&format!("export scene.toml -o mesh.obj {options}"));
    let mesh = Polygons::parse(&folder.read("mesh.obj"));
    assert_eq!(report["triangles"], mesh.triangles.len());
    (mesh, report)
}

#[test]
fn the_sphere_and_torus_are_closed_and_their_volumes_converge() {
    let corner = gallery("torus").bounds().max;
    let torus = 2.0 * PI * PI * (corner.x - corner.z) * corner.z * corner.z;
    for (name, euler, volume) in [("sphere", 2, 4.0 * PI / 3.0), ("torus", 0, torus)] {
        let shortfalls =
            ["--tolerance 0.01", "--tolerance 0.001", "--tolerance 0.0001", "--grid 33x20"].map(
                |options| {
                    let (mesh, report) = exported(&gallery(name), options);
                    assert_eq!((mesh.euler_number(), &report["closed"]), (euler, &true.into()));
                    assert_eq!(mesh.normals.len(), mesh.points.len());
                    1.0 - mesh.volume() / volume
                },
            );
        assert!(
            shortfalls[2] > 0.0
                && shortfalls[2] < 2e-4
                && shortfalls[..3].windows(2).all(|it| it[1] < it[0] / 6.0),
            "{shortfalls:?}"
        );
    }
}

#[test]
fn thickness_makes_a_solid_of_any_sheet() {
    let (sheet, report) = exported(&gallery("vase"), "");
    assert_eq!(report["closed"], false);
    let area: f64 = sheet.corners().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    let (solid, report) = exported(&gallery("vase"), "--thickness 0.02");
    assert_eq!((solid.euler_number(), &report["closed"]), (2, &true.into()));
    assert_near(solid.volume(), 0.02 * area, 0.01 * 0.02 * area);
    for (name, euler) in [("hull", 2), ("formula-bezier", 2), ("sphere", 4)] {
        assert_eq!(exported(&gallery(name), "--thickness 0.01").0.euler_number(), euler, "{name}");
    }
}

#[test]
fn patches_in_any_orientation_make_one_closed_shell_with_split_normals() {
    for_seeds(12, |random| {
        let axis = random.pick(&[
            spec("qct").with("alpha", 0.4).with("beta", 0.4),
            spec("nuat"),
            spec("bspline"),
        ]);
        // A cube with bulging faces and wavy edges. Each face has its own u and v.
        let face = |index: usize| {
            let (is_swapped, [down, along]) =
                (random.0.bool(), [(); 2].map(|()| random.pick(&[-1.0, 1.0])));
            let point = |i: u8, j: u8| {
                let (a, b) = if is_swapped { (j, i) } else { (i, j) };
                let mut coordinates = [
                    if index < 3 { 2.0 } else { -2.0 },
                    down * (f64::from(a) - 2.0),
                    along * (f64::from(b) - 2.0),
                ];
                coordinates.rotate_right(index % 3);
                let point = DVec3::from(coordinates);
                point * (1.0 + 0.1 * (2.0 * point.x + point.y * point.z).sin() * point.x.max(0.0))
            };
            let rows: Vec<Vec<_>> = (0..5).map(|i| (0..5).map(|j| point(i, j)).collect()).collect();
            Object::new(index.to_string(), Surface::new(rows, axis.clone(), axis.clone()).unwrap())
        };
        let (mesh, report) = exported(&Scene::new((0..6).map(face)), "--tolerance 0.02");
        assert_eq!((mesh.euler_number(), &report["closed"]), (2, &true.into()));
        assert!(mesh.volume() > 50.0 && mesh.normals.len() > mesh.points.len());
        for (triangle, [a, b, c]) in mesh.triangles.iter().zip(mesh.corners()) {
            assert!(
                triangle
                    .iter()
                    .all(|&[_, normal]| mesh.normals[normal].angle_between((b - a).cross(c - a))
                        < 0.6)
            );
        }
    });
}

#[test]
fn creases_cones_and_gaps_keep_their_topology() {
    assert_eq!(exported(&gallery("gem"), "").0.euler_number(), 2);
    let cone = "[[surface]]\npoints = [[1e-17, 2], [1, 0], [1, 0], [0, 0]]\nu = { family = 'bspline', degree = 1 }\nrevolve = {}";
    let (mesh, _) = exported(&Scene::parse(cone).unwrap(), "--tolerance 0.0001");
    assert_eq!(mesh.euler_number(), 2);
    assert_near(mesh.volume(), 2.0 * PI / 3.0, 1e-3);

    let linear = AxisSpec::new(Family::bspline(1).unwrap());
    let rows = (0..4).map(|i| (0..2).map(move |j| [i, j, 0].map(f64::from)));
    let apart =
        Surface::new(rows, linear.clone().with_knots([0.0, 0.0, 1.0, 1.0, 2.0, 2.0]), linear)
            .unwrap();
    let (mesh, _) = exported(&Scene::new([Object::new("apart", apart)]), "");
    assert_eq!((mesh.triangles.len(), mesh.border().len()), (4, 8));
}

#[test]
fn a_grid_gives_exactly_its_samples_on_every_device() {
    let (expected, _) = exported(&gallery("ripples"), "--grid 300x250");
    assert_eq!((expected.points.len(), expected.triangles.len()), (300 * 250, 2 * 299 * 249));
    for device in ["cpu", "gpu"] {
        let (found, _) =
            exported(&gallery("ripples"), &format!("--grid 300x250 --device {device}"));
        assert_eq!(found.triangles, expected.triangles);
        found
            .points
            .iter()
            .zip(&expected.points)
            .for_each(|(&a, &b)| assert_close(a, b, 2e-6 * gallery("ripples").bounds().diagonal()));
    }
}

#[test]
fn curves_become_polylines_and_names_stay_on_their_line() {
    let circle = flat_curve(
        &[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]],
        spec("han-quadratic").with_ends(Ends::Closed),
    );
    let scene =
        Scene::new([Object::new("ring\nv 9 9 9 \\", circle), gallery("sphere").objects.remove(0)]);
    let (mesh, _) = exported(&scene, "--tolerance 0.001");
    assert!(mesh.points.iter().all(|point| (point.length() - 1.0).abs() < 1e-12));
    assert_eq!(
        (mesh.lines.len(), mesh.lines[0].first(), mesh.border().len()),
        (1, mesh.lines[0].last(), 0)
    );
    assert!(mesh.lines[0].windows(2).all(|it| {
        (0.999..1.0).contains(&mesh.points[it[0]].midpoint(mesh.points[it[1]]).length())
    }));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = Folder::new().with_file("old.stl", "old");
    for (options, cause) in [
        ("loop -o old.stl", "STL holds only triangles"),
        ("torus -o old.stl --tolerance 1e-13", "calls for more than"),
        ("torus -o old.stl --tolerance -1", "expected a positive number"),
        ("torus -o old.stl --grid 1x9", "expected 2 to"),
        ("torus -o missing/new.stl", "folder does not exist"),
        ("torus -o new.stll", "did you mean `stl`?"),
        ("torus -o new.step --thickness 1", "a thickness is for meshes"),
    ] {
        folder.refuse(&format!("export {options}"), &[cause]);
    }
    #[cfg(target_os = "linux")]
    {
        // A limit on the size of files stands for a full disk.
        let run = folder.run_limited("trap '' XFSZ; ulimit -f 8", "export torus -o old.stl");
        assert!(run.status == 2 && run.err.contains("cannot write old.stl"), "{}", run.err);
    }
    assert_eq!(
        (folder.read("old.stl"), std::fs::read_dir(folder.path("")).unwrap().count()),
        ("old".into(), 1)
    );
}

fn warnings(scene: &Scene, options: &str) -> String {
    let folder = Folder::new().with_file("scene.toml", scene.to_toml());
    folder.succeed(&format!("export scene.toml {options}")).err
}

#[test]
fn solids_that_touch_both_face_outward() {
    for offset in [DVec3::X, DVec3::new(1.0, 1.0, 0.0), DVec3::new(0.0, -1.0, 1.0)] {
        let scene = Scene::new(cube(DVec3::ZERO).chain(cube(offset)));
        assert_near(exported(&scene, "").0.volume(), 2.0, 1e-12);
        assert!(warnings(&scene, "-o a.stl").contains("no manifold"));
        let folder = Folder::new().with_file("scene.toml", scene.to_toml());
        folder.succeed("export scene.toml -o a.step");
        assert_eq!(folder.read("a.step").matches("MANIFOLD_SOLID_BREP").count(), 2);
    }
}

#[test]
fn two_patches_that_share_their_corners_make_a_manifold() {
    let half = |height: f64| {
        let point = |i: u8, j: u8| [i.into(), j.into(), if i * j == 1 { height } else { 0.0 }];
        let rows = [0, 1, 2].map(|i| [0, 1, 2].map(|j| point(i, j)));
        Object::new(height.to_string(), Surface::new(rows, spec("nuat"), spec("nuat")).unwrap())
    };
    assert_eq!(exported(&Scene::new([half(2.0), half(-2.0)]), "").0.euler_number(), 2);
}

#[test]
fn what_would_trouble_a_slicer_or_cad_gets_a_warning() {
    let mut scene = Scene::new(cube(DVec3::ZERO));
    assert_eq!(warnings(&scene, "-o a.stl --thickness 0.9") + &warnings(&scene, "-o a.step"), "");
    assert!(warnings(&scene, "-o a.stl --thickness 1.1").contains("only 1.00e0 across"));
    assert!(warnings(&scene, "-o a.stl --unit inch").contains("only STEP"));
    scene.objects[0].shape.set_point(0, DVec3::new(1.0001, 0.0, 0.0)).unwrap();
    assert!(warnings(&scene, "-o a.stl").contains("nearly meet"));

    let tiny =
        "[[surface]]\npoints = [[0, 0], [1e-5, 0], [0, 1e-5]]\nu.family = 'nuat'\nrevolve = {}";
    let tiny = Scene::parse(tiny).unwrap();
    assert!(warnings(&tiny, "-o a.step").contains("too small"));
    assert_eq!(warnings(&tiny, "-o a.step --unit m"), "");
}

#[test]
fn step_has_the_name_time_and_category_that_ap214_asks_for() {
    let folder = Folder::new().with_env("SOURCE_DATE_EPOCH", "1700000000");
    std::fs::create_dir(folder.path("private")).unwrap();
    folder.succeed("export closed-curves -o private/Zoë.step");
    let text = folder.read("private/Zoë.step");
    assert!(text.contains(r"FILE_NAME('Zo\X2\00EB\X0\.step','2023-11-14T22:13:20Z',"));
    let products: Vec<_> = text.lines().filter_map(|line| line.split_once("=PRODUCT(")).collect();
    assert!(products.len() > 1);
    for (id, _) in products {
        assert!(text.contains(&format!("=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({id}));")));
    }
}
