//! Who meets whom, what is solid, and how large it is, on files that are easy to get wrong.

use std::f64::consts::PI;

use serde_json::Value;
use sinuate::glam::DVec3;
use sinuate::{Join, Object, Progress, Scene, Surface, TriangleOptions, Triangles};

use crate::support::blocks::block;
use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::*;
use crate::trimmed_files::in_open_cascade;

/// The share by which an area or a volume of `analyze` may be off.
const ACCURACY: f64 = 1e-6;

fn with(name: &str) -> Folder {
    Folder::new().with_file(name, std::fs::read(in_project("tests/files").join(name)).unwrap())
}

#[track_caller]
fn assert_share(found: f64, expected: f64, share: f64) {
    assert_near(found, expected, share * expected);
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap()
}

/// Exports a mesh, which must give no warning, and returns the line that reports it with the mesh.
#[track_caller]
fn mesh(folder: &Folder, arguments: &str) -> (String, Polygons) {
    let run = folder.succeed(&format!("export {arguments} -o mesh.obj"));
    assert_eq!(run.err, "");
    (run.out, Polygons::parse(&folder.read("mesh.obj")))
}

#[track_caller]
fn assert_one_solid(name: &str, area: f64, volume: f64) {
    let folder = with(name);
    let (model, (report, mesh)) =
        (&folder.json(&format!("analyze {name}"))["model"], mesh(&folder, name));
    assert_eq!((&model["solids"], &model["closed"]), (&1.into(), &true.into()));
    assert!(report.contains("closed, 1 body") && mesh.border().is_empty(), "{report}");
    assert_share(number(model, "area"), area, ACCURACY);
    assert_share(number(model, "volume"), volume, ACCURACY);
    assert_share(mesh.area(), area, 1e-5);
    assert_share(mesh.volume(), volume, 1e-5);
}

#[test]
fn a_void_is_one_whichever_way_its_file_turns_it() {
    assert_one_solid("void-sense.step", 3000.0, 7000.0);
}

#[test]
fn a_face_without_area_leaves_its_solid_closed() {
    assert_one_solid("two-edge-face.step", 2200.0, 6000.0);
}

#[test]
fn faces_with_edges_of_their_own_are_sewn_into_their_solid() {
    assert_one_solid("unshared-edges.step", 2200.0, 6000.0);
}

#[test]
fn a_rim_that_crosses_itself_spoils_no_more_than_its_corner() {
    assert_one_solid("hole-crosses-itself.step", 1663.0034, 1260.0);
}

#[test]
fn a_face_with_the_wrong_sense_is_drawn_like_its_neighbours() {
    let folder = with("face-sense.step");
    folder.succeed("export face-sense.step -o right.toml");
    // A stored scene may have the fault too.
    let right = folder.read("right.toml");
    let wrong = match right.split_once("reversed = true, ") {
        Some((before, after)) => format!("{before}{after}"),
        None => right.replacen("loops = ", "reversed = true, loops = ", 1),
    };
    assert!(
        folder.with_file("wrong.toml", &wrong).scene("wrong.toml")
            != with("face-sense.step").scene("face-sense.step")
    );
    let picture = |name: &str, content: &[u8]| {
        let folder = Folder::new().with_file(name, content);
        folder.succeed(&format!("render {name} --device cpu --size 120x90 -o picture.png"));
        folder.picture("picture.png")
    };
    let sound = picture("box.step", include_bytes!("../files/unshared-edges.step"));
    assert!(picture("box.step", include_bytes!("../files/face-sense.step")) == sound);
    assert!(picture("box.toml", wrong.as_bytes()) == sound);
}

#[test]
fn a_wing_whose_ends_close_to_lines_is_its_whole_surface() {
    let folder = with("flat-ended-wing.step");
    let model = &folder.json("analyze flat-ended-wing.step")["model"];
    assert_near(number(model, "area"), 8509.8, 0.05);
    let (report, mesh) = mesh(&folder, "flat-ended-wing.step");
    assert!(report.contains("closed") && model["solids"] == 1, "{report}");
    assert_share(mesh.area(), 8509.8, 2e-3);
}

#[test]
fn a_thin_rod_is_round_unless_an_angle_is_given() {
    let folder = with("thin-rod.step");
    for options in ["", "--tolerance 2", "--tolerance 0.1"] {
        let (_, mesh) = mesh(&folder, &format!("thin-rod.step {options}"));
        assert_share(mesh.volume(), 1000.0 * PI, 0.01);
    }
    let (_, coarse) = mesh(&folder, "thin-rod.step --tolerance 2 --angle 180");
    assert!(coarse.volume() < 2000.0 && coarse.border().is_empty());
}

#[test]
fn a_rod_of_several_patches_and_a_wire_ring_are_round_too() {
    let arc = |from: f64| {
        [0.0, 0.5, 1.0].map(|share| {
            let radius = if share == 0.5 { 2.0_f64.sqrt() } else { 1.0 };
            let (sine, cosine) = (from + share * PI / 2.0).sin_cos();
            [0.0, 500.0].map(|z| DVec3::new(radius * cosine, radius * sine, z))
        })
    };
    let quarter = |rank: u32| {
        let [quadratic, linear] =
            [2, 1].map(|degree| sinuate::AxisSpec::new(sinuate::Family::bspline(degree).unwrap()));
        let surface = Surface::new(arc(f64::from(rank) * PI / 2.0), quadratic, linear).unwrap();
        let corner = 0.5_f64.sqrt();
        Object::new(
            format!("quarter{rank}"),
            surface.with_weights([1.0, 1.0, corner, corner, 1.0, 1.0]).unwrap(),
        )
    };
    let ring = "[[surface]]\npoints = [[101, 1], [99, 1], [99, -1], [101, -1]]\n\
                u = { family = \"han-quadratic\", ends = \"closed\" }\nrevolve = {}\n";
    let folder = Folder::new()
        .with_file("rod.toml", Scene::new((0..4).map(quarter)).to_toml())
        .with_file("ring.toml", ring);
    // A polygon that lacks 1% of a circle's area lacks 0.25% of its length.
    let (_, rod) = mesh(&folder, "rod.toml");
    assert_share(rod.area(), 1000.0 * PI, 2.5e-3);
    let (_, ring) = mesh(&folder, "ring.toml --tolerance 1");
    assert_share(ring.volume(), 200.0 * PI * PI, 0.01);
}

#[test]
fn a_capped_rod_of_one_face_is_the_same_after_step() {
    for (radius, length) in [(0.5, 200.0), (0.01, 1000.0)] {
        let scene = format!(
            "[[surface]]\npoints = [[0, 0], [{radius}, 0], [{radius}, {length}], [0, {length}]]\n\
             u = {{ family = \"bspline\", degree = 1 }}\nrevolve = {{}}\n"
        );
        let (folder, volume) =
            (Folder::new().with_file("rod.toml", scene), PI * radius * radius * length);
        folder.succeed("export rod.toml -o rod.step");
        assert_share(number(&folder.json("analyze rod.step")["model"], "volume"), volume, ACCURACY);
        for options in ["", "--tolerance 1"] {
            assert_share(mesh(&folder, &format!("rod.step {options}")).1.volume(), volume, 0.01);
        }
    }
}

#[test]
fn a_tube_whose_ends_fold_shut_is_a_solid_after_step() {
    let section = |y: f64, half: f64| {
        format!("[[0, {y}, 0], [5, {y}, {half}], [10, {y}, 0], [5, {y}, -{half}], [0, {y}, 0]]")
    };
    let rows = [section(0.0, 0.0), section(3.0, 1.0), section(6.0, 0.0)].join(", ");
    let straight = "{ family = \"bspline\", degree = 1 }";
    let scene = format!("[[surface]]\npoints = [{rows}]\nu = {straight}\nv = {straight}\n");
    let folder = Folder::new().with_file("wing.toml", scene);
    folder.succeed("export wing.toml -o wing.step");
    // Its rhombus has an area of 10 at the middle, which falls evenly to each end.
    assert_share(number(&folder.json("analyze wing.step")["model"], "volume"), 30.0, ACCURACY);
}

#[test]
fn a_thin_washer_is_not_sewn_shut() {
    let (folder, area) = (with("thin-washer.step"), PI * (50.0_f64.powi(2) - 49.95_f64.powi(2)));
    let model = &folder.json("analyze thin-washer.step")["model"];
    assert_eq!((&model["solids"], &model["closed"]), (&0.into(), &false.into()));
    assert_share(number(model, "area"), area, ACCURACY);
    let (report, mesh) = mesh(&folder, "thin-washer.step");
    assert!(report.contains("open"), "{report}");
    assert_share(mesh.area(), area, 0.01);
}

#[test]
fn short_spans_and_heavy_weights_are_measured_and_meshed() {
    for (name, area, last_digit) in [
        ("short-span.json", 18.6282, 1e-4),
        ("heavy-weight.json", 20.25515, 1e-5),
        ("heavier-weight.json", 20.33204, 1e-5),
    ] {
        let folder = with(name);
        assert_near(
            number(&folder.json(&format!("analyze {name}"))["surfaces"][0], "area"),
            area,
            last_digit / 2.0,
        );
        let (_, mesh) = mesh(&folder, name);
        assert_share(mesh.area(), area, 1e-3);
        assert!(mesh.corners().count() < 1000, "{name}");
    }
}

#[test]
fn a_hole_at_a_seam_and_a_doubled_row_come_through_step() {
    for (name, area, last_digit) in
        [("hole-at-seam.json", 20.287, 1e-3), ("doubled-row.json", 6.19631, 1e-5)]
    {
        let folder = with(name);
        let (_, _, theirs) = in_open_cascade(&folder.scene(name));
        assert_near(theirs, area, last_digit);
        folder.succeed(&format!("export {name} -o again.step"));
        assert_near(number(&folder.json("analyze again.step")["model"], "area"), area, last_digit);
    }
}

#[test]
fn a_sheet_that_is_given_twice_encloses_nothing() {
    for options in ["", "--grid 9"] {
        let run = with("coincident.json")
            .succeed(&format!("export coincident.json -o mesh.stl {options}"));
        assert!(run.out.contains("open") && run.err.contains("coincide"), "{}{}", run.out, run.err);
    }
    // Nor does a second lid take the first away from its box.
    let mut objects: Vec<_> = block(DVec3::ZERO, DVec3::ONE).collect();
    objects.insert(0, Object::new("spare", objects[0].shape.clone()));
    let folder = Folder::new().with_file("box.toml", Scene::new(objects).to_toml());
    let report = folder.succeed("export box.toml -o box.step").out;
    assert!(report.contains("2 bodies (1 open)"), "{report}");
}

#[test]
fn a_wall_that_passes_through_itself_gets_a_warning() {
    // The two arms of this hairpin come within 0.05 of each other, far from its bend.
    let hairpin = "[[surface]]\npoints = [[9, 0.025], [6, 0.025], [3, 0.025], [2, 2], [-2, 2], [-2, -2], [2, -2], \
                   [3, -0.025], [6, -0.025], [9, -0.025]]\nextrude = [0, 0, 1]\nu = { family = \"bspline\" }\n";
    let folder = with("crossing-wall.json").with_file("hairpin.toml", hairpin);
    let warnings = |arguments: &str| folder.succeed(&format!("export {arguments} -o wall.stl")).err;
    assert!(warnings("crossing-wall.json --thickness 0.1").contains("passes through itself"));
    assert!(warnings("hairpin.toml --thickness 0.1").contains("passes through itself"));
    assert_eq!(warnings("hairpin.toml --thickness 0.04"), "");
}

#[test]
fn our_own_sphere_keeps_its_area_through_step_and_no_false_digit_is_printed() {
    let ball = "[[surface]]\npoints = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]]\n\
                weights = [1, 0.7071067811865476, 1, 0.7071067811865476, 1]\n\
                u = { family = \"bspline\", degree = 2, knots = [0, 0, 0, 1, 1, 2, 2, 2] }\nrevolve = {}\n";
    let folder = Folder::new().with_file("ball.toml", ball);
    folder.succeed("export ball.toml -o ball.step");
    let model = &folder.json("analyze ball.step")["model"];
    for (key, expected) in [("area", 4.0 * PI), ("volume", 4.0 * PI / 3.0)] {
        let error = number(model, &format!("{key}_error"));
        assert!(error < ACCURACY * expected);
        assert_near(number(model, key), expected, error);
    }
    let text = folder.succeed("analyze ball.step").out;
    assert!(text.contains(" 12.56637\n") && text.contains(" 4.18879\n"), "{text}");
}

#[test]
fn the_joins_of_cad_faces_are_reported() {
    let report = with("thin-rod.step").json("analyze thin-rod.step");
    let joins = report["joins"].as_array().unwrap();
    assert!(
        !joins.is_empty()
            && joins.iter().all(|join| join["borders"][0].as_str().unwrap().starts_with("edge"))
    );
    assert!(
        joins
            .iter()
            .all(|join| join["continuity"] == 0 && (number(join, "angle") - 90.0).abs() < 1e-6)
    );

    let scene = with("unshared-edges.step").scene("unshared-edges.step");
    assert_eq!(Join::all(&scene.shapes().map(surface_of).collect::<Vec<_>>()).len(), 12);
}

#[test]
fn a_patch_of_a_scene_closes_a_solid_of_a_file() {
    let mut scene = with("unshared-edges.step").scene("unshared-edges.step");
    let bounds = scene.bounds();
    let is_lid = |object: &Object| {
        object.shape.net().points().iter().all(|point| (point.z - bounds.max.z).abs() < 1e-9)
    };
    let lid = block(bounds.min, bounds.size()).find(is_lid).unwrap();
    scene.objects.retain(|object| !is_lid(object));
    let mesh = |scene: &Scene| {
        Triangles::of_scene(scene, &TriangleOptions::default(), &Progress::new()).unwrap()
    };
    assert!(!mesh(&scene).is_closed);
    scene.objects.push(lid);
    assert!(mesh(&scene).is_closed);
}

#[test]
fn a_face_whose_triangles_miss_its_area_is_a_fault() {
    // The outline is a bow tie, whose two halves cancel in the integral and not in the triangles.
    let face = "[[surface]]\nname = \"tie\"\npoints = [[[-1, -1, 0], [-1, 11, 0]], [[11, -1, 0], [11, 11, 0]]]\n\
                u = { family = \"bspline\", degree = 1 }\nv = { family = \"bspline\", degree = 1 }\n\
                face = { kind = \"plane\", loops = [[1, 2, 3, 4]] }\n\
                [assembly]\nvertices = [[0, 0, 0], [10, 0, 0], [2, 10, 0], [8, 10, 0]]\n\
                edges = [{ ends = [1, 2] }, { ends = [2, 3] }, { ends = [3, 4] }, { ends = [4, 1] }]\n";
    let run = Folder::new().with_file("tie.toml", face).run("export tie.toml -o tie.stl");
    assert!(
        run.err.contains("tie (its triangles have the area") && !run.out.contains("wrote"),
        "{}",
        run.err
    );
}
