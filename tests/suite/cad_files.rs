//! What STEP and IGES files may hold, and what may be wrong with them, against closed forms.

use std::f64::consts::PI;

use serde_json::{Value, json};
use sinuate::glam::DVec3;
use sinuate::{Color, FileErrorKind, Progress, Scene, SceneFile, TriangleOptions, Triangles};

use crate::support::iges::iges;
use crate::support::program::Folder;
use crate::support::*;

const PINS: &str = include_str!("../files/pins.step");
/// A can of radius 1 and height 2 from three kinds of face, placed twice: once at twice the size.
const CANS: &str = include_str!("../files/cans.igs");
const INCH: f64 = 25.4;

fn read(name: &str, text: &str) -> Result<Scene, sinuate::FileError> {
    SceneFile::parse(name, text)?.scene()
}

#[track_caller]
fn assert_measures(name: &str, text: &str, expected: [f64; 2]) -> Value {
    let model =
        Folder::new().with_file(name, text).json(&format!("analyze {name}"))["model"].take();
    for (key, expected) in ["area", "volume"].into_iter().zip(expected) {
        assert_near(model[key].as_f64().unwrap(), expected, 2e-5 * expected);
    }
    model
}

#[test]
fn an_assembly_has_its_units_instances_and_colours() {
    let each = [PI * (1.0 + 5_f64.sqrt()) * INCH.powi(2), 2.0 * PI / 3.0 * INCH.powi(3)];
    let model = assert_measures("pins.step", PINS, each.map(|it| 3.0 * it));
    assert_eq!([&model["faces"], &model["solids"]], [&json!(6), &json!(3)]);

    let scene = read("pins.stp", PINS).unwrap();
    assert_eq!((scene.objects.len(), scene.objects[0].color), (2, Some(Color::rgb(0xff_3300))));
    // One cone hangs from (100, 0, 0), one stands at (0, 100, 0), and the datum is left out.
    let mesh =
        Triangles::new(scene.flattened().shapes(), &TriangleOptions::default(), &Progress::new())
            .unwrap();
    let bounds = sinuate::Bounds::around(mesh.positions);
    assert_close(bounds.min, DVec3::new(-INCH, -INCH, -2.0 * INCH), 0.3);
    assert_close(bounds.max, DVec3::new(100.0 + INCH, 100.0 + INCH, 2.0 * INCH), 0.3);
}

#[test]
fn gltf_and_scene_files_keep_the_instances_and_their_names() {
    let folder = Folder::new().with_file("pins.step", PINS);
    for name in ["pins.toml", "pins.json"] {
        folder.scene("pins.step").save(folder.path(name)).unwrap();
        assert!(folder.scene(name) == folder.scene("pins.step"));
    }
    folder.succeed("export pins.toml -o pins.glb");
    let bytes = std::fs::read(folder.path("pins.glb")).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let gltf: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
    let names: Vec<_> =
        gltf["nodes"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["It's a row", "Stift ä", "Stift ä", "Stift ä"]);
    assert_eq!(gltf["meshes"].as_array().unwrap().len(), 1);
}

#[test]
fn a_face_that_cannot_be_read_is_named_and_nothing_is_called_closed() {
    let folder = Folder::new().with_file("pins.step", PINS.replace("#21=PLANE", "#21=MYSTERY"));
    for line in [
        "export pins.step -o pins.toml",
        "export pins.step -o pins.stl --partial",
        "export pins.toml -o wall.stl --thickness 1 --partial",
    ] {
        let run = folder.succeed(line);
        assert!(
            run.err.contains("1 of the file's faces") && run.err.contains("#22"),
            "{}",
            run.err
        );
        assert!(!run.out.contains("closed"), "{}", run.out);
    }
    assert_eq!(folder.json("analyze pins.toml")["model"]["missing"], json!(["#22"]));
}

#[test]
fn a_broken_structure_is_an_error_that_names_its_cause() {
    let cycle = "#16=SURFACE_CURVE('',#99,(),.CURVE_3D.);#99=SEAM_CURVE('',#16,(),.CURVE_3D.);";
    for (old, new, cause) in [
        ("#16=CIRCLE('',#13,1.);", "", "#17 refers to #16, which the file does not have"),
        ("#16=CIRCLE('',#13,1.);", cycle, "circular reference"),
        ("(25.4),#1)", "(25.4),#3)", "circular reference"),
        ("REPRESENTATION_MAP(#32,#36)", "REPRESENTATION_MAP(#32,#55)", "contains itself"),
        ("#14=", "#10=", "a second entity #10"),
        ("END-ISO-10303-21;", "", "cut off"),
    ] {
        Folder::new()
            .with_file("a.step", PINS.replace(old, new))
            .refuse("export a.step -o a.stl", &[cause]);
    }
    for (entities, cause) in [
        (&[(0, 0, "102,1,#2"), (0, 0, "102,1,#3"), (0, 0, "102,1,#2")][..], "circular reference"),
        (&[(0, 0, "144,#7,0,0,0")], "#1 refers to #13, which the file does not have"),
        (&[(0, 0, "308,0,1HA,1,#2"), (0, 0, "408,#1,0,0,0,1")], "contains itself"),
    ] {
        Folder::new().with_file("a.igs", iges(entities)).refuse("export a.igs -o a.obj", &[cause]);
    }
}

#[test]
fn an_assembly_that_multiplies_past_the_limits_is_refused() {
    // Each level places the one below twice, for 2⁶⁰ cones.
    let level = |rank: usize| {
        let (own, below) = (1000 + 10 * rank, if rank == 0 { 36 } else { 990 + 10 * rank });
        let [map, first, second] = [1, 2, 3].map(|it| own + it);
        format!(
            "#{own}=SHAPE_REPRESENTATION('',(#{first},#{second}),#8);#{map}=REPRESENTATION_MAP(#32,#{below});\
             #{first}=MAPPED_ITEM('',#{map},#57);#{second}=MAPPED_ITEM('',#{map},#70);"
        )
    };
    let levels: String = (0..60).map(level).collect();
    let text = PINS.replace(
        "#71=REPRESENTATION_MAP(#32,#36);",
        &(levels + "#71=REPRESENTATION_MAP(#32,#1590);"),
    );
    assert_eq!(read("a.step", &text).unwrap_err().kind(), FileErrorKind::TooLarge);
}

#[test]
fn offsets_and_degenerate_tori_are_exact() {
    let with_side =
        |side: &str| PINS.replace("#28=CONICAL_SURFACE('',#13,1.,26.56505117707799);", side);
    let in_inches =
        |[area, volume]: [f64; 2]| [3.0 * area * INCH.powi(2), 3.0 * volume * INCH.powi(3)];
    // A normal of the cone has a radial part of 2/√5.
    let offset = "#28=OFFSET_SURFACE('',#90,0.4472135954999579,.F.);#90=CONICAL_SURFACE('',#13,0.5,26.56505117707799);";
    assert_measures(
        "a.step",
        &with_side(offset),
        in_inches([PI * (1.0 + 5_f64.sqrt()), 2.0 * PI / 3.0]),
    );

    // Half a spindle: an arc of radius 5/2 about a centre that is 3/2 beyond the axis.
    let (radius, centre, height) = (2.5, 1.5, 2.0);
    let angle = f64::asin(height / radius);
    let area = PI + 2.0 * PI * radius * (height - centre * angle);
    let volume =
        PI * (radius * radius * height - height.powi(3) / 3.0 - centre * radius * radius * angle);
    for torus in
        ["DEGENERATE_TOROIDAL_SURFACE('',#13,1.5,2.5,.F.)", "TOROIDAL_SURFACE('',#13,-1.5,2.5)"]
    {
        assert_measures("a.step", &with_side(&format!("#28={torus};")), in_inches([area, volume]));
    }
}

#[test]
fn a_faceted_solid_shares_the_sides_of_its_polygons() {
    let points = ["0.,0.,0.", "1.,0.,0.", "0.,1.,0.", "0.,0.,1."].into_iter().zip(101..);
    let mut faces: String =
        points.map(|(it, number)| format!("#{number}=CARTESIAN_POINT('',({it}));")).collect();
    for (ring, number) in ["#101,#103,#102", "#101,#102,#104", "#102,#103,#104", "#103,#101,#104"]
        .into_iter()
        .zip(1..)
    {
        faces += &format!(
            "#11{number}=POLY_LOOP('',({ring}));#12{number}=FACE_BOUND('',#11{number},.T.);#13{number}=FACE('',(#12{number}));"
        );
    }
    let text = PINS.replace(
        "#30=CLOSED_SHELL('',(#22,#29));",
        &(faces + "#30=CLOSED_SHELL('',(#131,#132,#133,#134));"),
    );
    assert_measures(
        "a.step",
        &text,
        [1.5 * (3.0 + 3_f64.sqrt()) * INCH.powi(2), INCH.powi(3) / 2.0],
    );
}

/// A hemisphere of radius 2 as a solid of analytic surfaces.
fn dome() -> String {
    iges(&[
        (0, 0, "116,0,0,0"),
        (0, 0, "123,0,0,-1"),
        (0, 0, "190,#1,#2"),
        (0, 0, "196,#1,2"),
        (0, 0, "100,0,0,0,2,0,2,0"),
        (1, 0, "502,1,2,0,0"),
        (1, 0, "504,1,#5,#6,1,#6,1"),
        (1, 0, "508,1,0,#7,1,0,0"),
        (1, 0, "508,1,0,#7,1,1,0"),
        (1, 0, "510,#3,1,1,#8"),
        (1, 0, "510,#4,1,1,#9"),
        (1, 0, "514,2,#10,1,#11,1"),
        (0, 0, "186,#12,1,0"),
    ])
}

#[test]
fn iges_solids_are_sewn_scaled_and_placed() {
    assert_eq!(
        assert_measures("cans.igs", CANS, [5.0 * 600.0 * PI, 9.0 * 2000.0 * PI])["solids"],
        2
    );
    assert_measures("dome.iges", &dome(), [1200.0 * PI, 16_000.0 * PI / 3.0]);
}

#[test]
fn iges_surfaces_of_every_kind_have_their_areas() {
    // y = x² from 0 to 1, and the unit square with z = 0.
    let parabola = 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0;
    let patch =
        |x: usize| (0..16).map(|it| if it == x { "1" } else { "0" }).collect::<Vec<_>>().join(",");
    let bicubic = format!("114,3,0,1,1,0,2,0,3,{},{},{}", patch(1), patch(4), patch(16));
    let square = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,0.5,0,1";
    for (entities, area) in [
        (&[(3, 0, "104,1,0,0,0,-1,0,0,0,0,1,1"), (0, 0, "122,#1,0,0,1")][..], parabola),
        (&[(0, 0, "112,3,1,2,1,0,1,0,1,0,0,0,0,1,0,0,0,0,0"), (0, 0, "122,#1,0,0,1")], parabola),
        (&[(11, 0, "106,1,3,0,0,0,3,0,3,4"), (0, 0, "122,#1,0,0,1")], 7.0),
        (
            &[(0, 0, "100,0,0,0,1,0,0,1"), (0, 0, "100,1,0,0,1,0,0,1"), (1, 0, "118,#1,#2,0,0")],
            PI / 2.0,
        ),
        (&[(0, 0, "110,0,0,0,0,0,1"), (0, 0, "110,3,0,0,0,0,4"), (0, 0, "120,#1,#2,0,2")], 15.0),
        (&[(0, 0, "100,0,0,0,1,0,0,1"), (0, 0, "122,#1,1,0,1"), (0, 0, "140,1,1,0,1,#2")], PI),
        (&[(0, 0, &*bicubic)], 6.0),
        (&[(0, 0, square)], 0.5),
        (
            &[
                (0, 0, square),
                (0, 0, "100,0,0.2,0.5,0.3,0.5,0.3,0.5"),
                (0, 0, "142,0,#1,#2,0,1"),
                (0, 0, "144,#1,0,1,0,#3"),
            ],
            0.5 - 0.01 * PI,
        ),
    ] {
        assert_measures("a.igs", &iges(entities), [100.0 * area, 0.0]);
    }
}

#[test]
fn no_cut_or_changed_file_panics_and_no_cut_one_opens() {
    let mut random = fastrand::Rng::with_seed(17);
    for (name, text) in [("a.step", PINS.into()), ("a.igs", CANS.into()), ("b.igs", dome())] {
        // The last line of IGES only counts the others.
        for end in (0..text.len() - if name == "a.step" { 2 } else { 82 }).step_by(7) {
            assert!(read(name, &text[..end]).is_err(), "{name} opens with {end} bytes");
        }
        let digits: Vec<_> = text
            .match_indices(|it: char| it.is_ascii_digit() || ".TF".contains(it))
            .map(|it| it.0)
            .collect();
        let mut opened = 0;
        for _ in 0..1500 {
            let mut bytes = text.clone().into_bytes();
            for _ in 0..random.usize(1..4) {
                bytes[digits[random.usize(..digits.len())]] =
                    *random.choice(b"0123456789012-.ETF$,").unwrap();
            }
            if let Ok(scene) = read(name, str::from_utf8(&bytes).unwrap()) {
                let mesh = Triangles::new(
                    scene.flattened().shapes(),
                    &TriangleOptions::default(),
                    &Progress::new(),
                );
                assert!(
                    mesh.is_err()
                        || mesh.is_ok_and(|it| it.positions.iter().all(|it| it.is_finite()))
                );
                opened += 1;
            }
        }
        assert!(opened > 100, "only {opened} changes to {name} got as far as a mesh");
    }
}

#[test]
fn a_face_takes_a_family_keeps_its_trims_and_reports_its_gap() {
    // A cubic sheet with a hole in it.
    let sheet = "[[surface]]\nu.family = 'bspline'\nv.family = 'bspline'\n\
        hole = { points = [[0.7, 0.7], [0.3, 0.7], [0.3, 0.3], [0.7, 0.3]], u = { family = 'han-quadratic', ends = 'closed' } }\n\
        points = [[[0,0,0],[0,1,0],[0,2,0],[0,3,0]], [[1,0,0],[1,1,1],[1,2,1],[1,3,0]], [[2,0,0],[2,1,1],[2,2,1],[2,3,0]], [[3,0,0],[3,1,0],[3,2,0],[3,3,0]]]";
    let folder = Folder::new().with_file("sheet.toml", sheet);
    folder.succeed("export sheet.toml -o sheet.step");
    let settings = "--set u.family=qct --set u.alpha=0.8";
    let area = |line: &str| {
        folder.json(&format!("analyze {line}"))["surfaces"][0]["area"].as_f64().unwrap()
    };
    let expected = area(&format!("sheet.toml {settings}"));
    assert!((expected - area("sheet.toml")).abs() > 0.01);

    for format in ["toml", "step", "json", "obj --nurbs"] {
        let run = folder.succeed(&format!("export sheet.step {settings} -o edited.{format}"));
        assert!(run.err.contains("opens a gap"), "{}", run.err);
        assert_near(
            area(&format!("edited.{}", format.split(' ').next().unwrap())),
            expected,
            1e-4 * expected,
        );
    }
    let rows = folder.succeed("eval edited.toml --u 0.1,0.5 --v 0.5").out;
    assert_eq!(
        rows.lines().map(|it| it.rsplit(',').next().unwrap()).collect::<Vec<_>>(),
        ["inside", "1", "0"]
    );
}

#[test]
fn an_edit_that_leaves_its_edges_opens_the_solid() {
    let folder = Folder::new().with_file("pins.step", PINS);
    let report = folder.json("export pins.step --set #22.transform.translate=0,0,-5 -o pins.stl");
    assert_eq!(report["closed"], false);
    let run = folder.succeed("check pins.step --set #22.transform.translate=0,0,-5");
    assert!(run.err.contains("the edit of #22 opens a gap of up to 5.00e0"), "{}", run.err);
}

#[test]
fn pictures_place_parts_and_draw_edges_and_sections_on_every_device() {
    let folder = Folder::new().with_file("pins.step", PINS);
    for device in ["gpu", "cpu"] {
        let count = |options: &str, is_counted: fn([u8; 4]) -> bool| {
            let camera = "--projection orthographic --set camera.target=50,50,0 --set camera.distance=400 --view top";
            folder.succeed(&format!(
                "render pins.step -o a.png --size 600x600 --device {device} {camera} {options}"
            ));
            folder.picture("a.png").pixels().filter(|it| is_counted(it.0)).count() as f64
        };
        let (is_covered, is_dark) =
            (|it: [u8; 4]| it[3] > 127, |it: [u8; 4]| it[..3].iter().all(|&it| it < 110));
        let disc = PI * (INCH * 600.0 / (800.0 * 15_f64.to_radians().tan())).powi(2);
        assert_near(count("--transparent", is_covered), 3.0 * disc, 0.02 * disc);
        assert_near(count("--transparent --section x=0", is_covered), disc, 0.02 * disc);
        assert_near(count("--transparent --section -y=0", is_covered), 2.0 * disc, 0.02 * disc);
        assert!(count("--edges", is_dark) > count("", is_dark) + 200.0);
    }
}

#[test]
fn a_wild_control_point_costs_its_face_and_not_the_memory() {
    // The rim as eight pieces of degree 7, whose knots do not see the point in the middle of one.
    let point = |rank: u32| {
        let (sin, cos) = (f64::from(rank) * PI / 28.0).sin_cos();
        format!(
            "#{}=CARTESIAN_POINT('',({cos:?},{:?},{}));",
            100 + rank,
            -sin,
            if rank == 10 { "1.E20" } else { "0." }
        )
    };
    let names: Vec<_> = (100..157).map(|it| format!("#{it}")).collect();
    let rim = format!(
        "{}#16=B_SPLINE_CURVE_WITH_KNOTS('',7,({}),.UNSPECIFIED.,.F.,.F.,(8,7,7,7,7,7,7,7,8),(0.,1.,2.,3.,4.,5.,6.,7.,8.),.UNSPECIFIED.);",
        (0..57).map(point).collect::<String>(),
        names.join(","),
    );
    let folder = Folder::new().with_file("a.step", PINS.replace("#16=CIRCLE('',#13,1.);", &rim));
    let run = folder.run("export a.step -o a.stl");
    assert!(
        run.err.contains("#22, as its edges lie up to") && !run.out.contains("closed"),
        "{}",
        run.err
    );
}
