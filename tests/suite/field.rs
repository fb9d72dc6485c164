//! Inputs as people bring them. `tests/field` has one for each kind of fault.

use std::fs;

use serde_json::Value;
use sinuate::glam::DVec3;
use sinuate::{
    Axis, AxisReport, Deviation, Direction, Evaluator, Grid, Mesh, PointTable, SceneFile,
};

use crate::fit_quality::stray;
use crate::support::polygons::Polygons;
use crate::support::program::{Folder, Table};
use crate::support::*;

/// A folder with all those files.
fn field() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(in_project("tests/field")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

/// The number of control points, what `analyze` says, and the warnings.
fn fit(folder: &Folder, arguments: &str) -> (usize, Value, String) {
    let warnings = folder.succeed(&format!("fit {arguments} -o fit.toml")).err;
    (
        first_shape(folder.scene("fit.toml")).net().points().len(),
        folder.json("analyze fit.toml"),
        warnings,
    )
}

#[track_caller]
fn assert_figure(found: &Value, expected: f64, tolerance: f64) {
    assert_near(found.as_f64().unwrap(), expected, tolerance);
}

fn points(text: &str) -> Vec<DVec3> {
    PointTable::parse("table.dat", text, None).unwrap_or_else(|error| panic!("{error}")).points
}

#[test]
fn two_sides_of_an_airfoil_are_joined_at_the_nose() {
    let folder = field();
    let (count, report, warnings) = fit(&folder, "01-two-sided-foil.dat");
    assert_eq!((count, warnings.lines().count()), (21, 1));
    assert_figure(&report["curves"][0]["length"], 2.041, 5e-4);

    let text = folder.read("01-two-sided-foil.dat");
    for counts in ["11 11", "11.0\t11.0", "12.  10.", ""] {
        assert_eq!(points(&text.replace("11.   11.", counts)), points(&text), "{counts}");
    }
    assert_eq!(points("2 3\n0 0\n1 1\n3 0\n2 5\n1 7").len(), 6);
}

#[test]
fn a_fillet_between_straights_is_calm_and_a_wild_fit_gets_a_warning() {
    let folder = field();
    let (_, report, warnings) = fit(&folder, "02-uneven-spacing.csv");
    assert_figure(&report["curves"][0]["length"], 41.587, 5e-4);
    let polygon = points(&folder.read("02-uneven-spacing.csv"));
    assert_near(stray(&first_shape(folder.scene("fit.toml")), &polygon), 0.123, 5e-4);
    assert_eq!(warnings, "");
    for options in ["--parameters uniform", "--set u.degree=7"] {
        assert!(
            fit(&folder, &format!("02-uneven-spacing.csv {options}")).2.contains("swings wide")
        );
    }
}

#[test]
fn a_loop_or_a_seam_that_closes_only_to_rounding_is_closed_once() {
    let folder = field();
    let (count, report, _) = fit(&folder, "03-loop-rounded-end.csv --set u.ends=closed");
    assert_eq!(count, 24);
    assert_figure(&report["curves"][0]["length"], 15.865, 5e-4);
    assert_figure(&report["curves"][0]["curvature"][0], 0.22, 5e-3);
    assert_figure(&report["curves"][0]["curvature"][1], 0.78, 5e-3);

    let ring = points(&folder.read("03-loop-rounded-end.csv"));
    let rows = (0..4).flat_map(|z| ring.iter().map(move |it| format!("{},{},{z}\n", it.x, it.y)));
    folder.write("tube.csv", rows.collect::<String>());
    assert_eq!(fit(&folder, "tube.csv --grid 4x25 --set v.ends=closed").0, 4 * 24);
}

#[test]
fn a_cones_wall_has_its_thickness() {
    let folder = field();
    assert_eq!(folder.succeed("export 04-cone-wall.toml --thickness 0.5 -o cone.obj").err, "");
    let mesh = Polygons::parse(&folder.read("cone.obj"));
    let edges = mesh.corners().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    let cuts = edges
        .filter(|[a, b]| a.z < 15.0 && b.z > 15.0)
        .map(|[a, b]| a.lerp(b, (15.0 - a.z) / (b.z - a.z)));
    assert_near(cuts.map(|it| it.truncate().length()).fold(0.0, f64::max), 1.5077, 1e-4);
}

#[test]
fn least_squares_keeps_poles_and_seams_closed() {
    for options in ["--points 8x6 --set u.ends=closed", "--points 12x7", "--smooth 1e-7"] {
        let (_, report, _) =
            fit(&field(), &format!("05-poles-least-squares.csv --grid 17x11 {options}"));
        assert_figure(&report["surfaces"][0]["volume"], 4.189, 5e-3);
    }
}

#[test]
fn titles_limits_and_notes_are_left_out_in_one_line() {
    let folder = field();
    for name in ["06-domain-line.dat", "06-note-after-data.dat"] {
        let (count, _, warnings) = fit(&folder, name);
        assert!(
            count == 13 && warnings.lines().count() == 1 && warnings.contains("not used: the line")
        );
    }
    let clean = "1 0\n0.5 0.1\n0 0\n0.5 -0.1\n";
    for (before, after) in [
        ("NACA 23012 12.0 0.3\n", ""),
        ("20-32C\n", "\n20 nov 2005\nRe 100000\n"),
        ("E 387 1\n-2 3 -2.5 3.5\n", "12/03/2004\nhttp://example.org/1,2\n"),
    ] {
        assert_eq!(points(&format!("{before}{clean}{after}")), points(clean), "{before}");
    }
    for broken in ["1 0x\n", "1\n", "Lower side\n1 0\n"] {
        assert!(PointTable::parse("a.dat", &format!("{clean}{broken}"), None).is_err(), "{broken}");
    }
}

#[test]
fn every_command_tells_a_format_alike_and_names_those_that_it_cannot_read() {
    let folder = field()
        .with_file("foil", fs::read(in_project("tests/field/07-equals-in-title.dat")).unwrap())
        .with_file("grid.csv", fs::read(in_project("tests/field/10-grid.cpt")).unwrap())
        .with_file("a.yaml", "shape:\n  type: curve\n")
        .with_file("part.txt", "ISO-10303-21;\nHEADER;\n")
        .with_file("a.xlsx", b"PK\x03\x04\0\0\x08\0abc");
    for (name, size) in [
        ("07-equals-in-title.dat", [13, 1]),
        ("07-points.xyz", [13, 1]),
        ("foil", [13, 1]),
        ("10-grid.cpt", [3, 3]),
        ("grid.csv", [3, 3]),
    ] {
        for command in ["fit", "export"] {
            folder.succeed(&format!("{command} {name} -o out.toml"));
            assert_eq!(
                first_shape(folder.scene("out.toml")).net().size(),
                size,
                "{command} {name}"
            );
        }
    }
    for (name, kind) in [("a.yaml", "YAML"), ("a.xlsx", "a spreadsheet")] {
        folder.refuse(&format!("render {name}"), &[kind]);
        folder.refuse(&format!("fit {name} -o out.toml"), &[kind]);
    }
    folder.refuse("render part.txt", &["cut off", "END-ISO-10303-21"]);
    folder.refuse("fit part.txt -o out.toml", &["is STEP, expected a table"]);
    folder
        .refuse("fit 09-blender-degree4.obj -o out.toml", &["is Wavefront OBJ, expected a table"]);
}

#[test]
fn only_a_unit_may_follow_the_name_of_a_column() {
    let folder = field();
    let flat = DVec3::new(5.0, -0.9589, 0.0);
    for (name, unused, end) in [
        ("08-error-column.csv", "the column `z_err`\n", flat),
        ("08-time-and-speed.csv", "the column `v`\n", flat),
        ("08-widths.csv", "the columns `w_right_m`, `w_left_m`\n", flat),
        ("08-x-and-z.csv", "", DVec3::new(5.0, 0.0, -0.9589)),
    ] {
        let (count, _, warnings) = fit(&folder, name);
        assert!(
            count == 6 && warnings.ends_with(unused) && warnings.lines().count() <= 1,
            "{warnings}"
        );
        assert_close(first_shape(folder.scene("fit.toml")).net().points()[5], end, 1e-12);
    }
    let table =
        PointTable::parse("a.csv", "x/c,Y coordinate (m),z (err),w [m]\n1,2,3,4", None).unwrap();
    assert_eq!((table.points, table.weights), (vec![DVec3::new(1.0, 2.0, 0.0)], None));
}

#[test]
fn blenders_knots_give_its_curve_or_a_message() {
    let folder = field();
    for (name, expected) in [
        ("09-blender-degree4.obj", [[2.0, 0.0, 0.0], [0.0, 0.0, 0.375], [-2.0, 0.0, 0.0]]),
        ("09-blender-short-knots.obj", [[2.0, -2.0, 0.0], [0.0, 1.0, 0.0], [-2.0, -2.0, 0.0]]),
    ] {
        let found = Table::parse(&folder.succeed(&format!("eval {name} --grid 3")).out).points();
        assert_eq!(found.iter().map(|it| it.position.to_array()).collect::<Vec<_>>(), expected);
    }
    let text = folder.read("09-blender-short-knots.obj");
    let unsure =
        text.replace("0.000000 0.000000 0.000000 1.000000 1.000000", "0.14 0.29 0.43 0.57 0.71");
    assert!(SceneFile::parse("a.obj", &unsure).unwrap_err().message().contains("Blender"));
}

#[test]
fn rows_in_brackets_keep_all_their_columns() {
    field().refuse("fit 11-tuples.txt -o fit.toml", &["4 columns without names"]);
    for text in [
        "(10, 0, 1)\n(11, 2, 3)",
        "[[10, 0, 1],\n [11, 2, 3]]",
        "[[ 10.  0.  1.]\n [ 11.  2.  3.]]",
        "{10, 0, 1}\n{11, 2, 3}",
        "array([10., 0., 1.])\narray([11., 2., 3.])",
        "Point (1),10,0,1\nPoint (2),11,2,3",
    ] {
        assert_eq!(points(text), [[10.0, 0.0, 1.0], [11.0, 2.0, 3.0]].map(DVec3::from), "{text}");
    }
}

#[test]
fn a_grid_of_heights_is_a_surface_unless_a_curve_is_asked_for() {
    let row = |k: i32| format!("{},{},{}\n", k % 4, 5 - k / 4, k * k % 7);
    let folder = Folder::new()
        .with_file("grid.xyz", (0..12).map(row).collect::<String>())
        .with_file("mixed.xyz", (0..12).map(|k| row(5 * k % 12)).collect::<String>())
        .with_file("path.toml", "[[curve]]\npoints = 'grid.xyz'\nu.family = 'qct'");
    for (arguments, size) in
        [("grid.xyz", [3, 4]), ("grid.xyz --grid 12x1", [12, 1]), ("mixed.xyz", [4, 3])]
    {
        fit(&folder, arguments);
        assert_eq!(first_shape(folder.scene("fit.toml")).net().size(), size);
    }
    assert_eq!(first_shape(folder.scene("path.toml")).net().size(), [12, 1]);
}

#[test]
fn steep_and_cancelling_formulas_keep_their_accuracy_on_the_gpu() {
    let folder = field();
    let mut shape = first_shape(folder.scene("12-hyperbolic-bezier.toml"));
    let (mut mesh, grid) = (Mesh::new(&devices::gpu()), Grid::on_knots(&shape, 60));
    mesh.set_derivatives(true);
    // One mesh goes to the host's weights and back.
    for a in [2.0, 0.01, 0.3, 6.0, 9.0, 18.0, 2.0, 20.0] {
        for direction in [Direction::U, Direction::V] {
            shape.set_axis(direction, shape.u().spec().clone().with("a", a)).unwrap();
            mesh.update([(&shape, &grid)]).unwrap();
        }
        let expected = Evaluator::Reference.evaluate(&shape, &grid, true).unwrap();
        let errors = Deviation::between(&shape, &mesh.read(0).unwrap(), &expected);
        assert!(errors.within(allowance::f32_for(&shape)), "a = {a}: {errors:?}");
    }
    folder.succeed("conform 12-hyperbolic-bezier.toml --set u.a=18 --set v.a=18");
    for settings in ["u.a=1e-2", "v.a=0.05"] {
        folder.succeed(&format!("conform formula-spline --set {settings}"));
    }
}

#[test]
fn verdicts_follow_from_the_measurements() {
    let folder = field();
    folder.succeed("check 12-hyperbolic-bezier.toml --set u.a=20");
    let axis = &folder.json("check 13-beta-spline.toml --set u.b1=5000")["axes"][0];
    assert_eq!(axis["non_negative"]["holds"], true);
    assert_eq!(axis["parameters"][0]["non_negative_range"], serde_json::json!([0.0, null]));
    // The other parameter has a lower end, however far away that is.
    assert!(axis["parameters"][1]["non_negative_range"][0].as_f64().unwrap() < -1e7);

    let run = folder.run("check 14-range-not-evaluable.toml");
    assert!(run.status == 1 && run.err.contains("cannot be evaluated with w = -"), "{}", run.err);

    let rounded_away = AxisReport::of(&Axis::new(spec("nuat").with("lambda", 1e20), 6).unwrap());
    let sum = rounded_away.partition_of_unity;
    assert!(!sum.holds && (sum.value - 1.0).abs() > 0.5, "{sum:?}");
    let dipping = AxisReport::of(&Axis::new(spec("qct").with("alpha", 1.0001), 4).unwrap());
    assert!(!dipping.non_negative.holds && dipping.non_negative.value < 0.0);
}

#[test]
fn a_gap_stays_open_and_a_tiny_tolerance_must_be_asked_for() {
    let folder = Folder::new();
    let run = folder.succeed("export formula-spline --set v.a[1]=3 -o gap.stl --json");
    let report: Value = serde_json::from_str(&run.out).unwrap();
    assert!(report["closed"] == false && run.err.contains("has a gap"), "{}", run.err);
    assert!((500..8000).contains(&report["triangles"].as_u64().unwrap()), "{report}");
    folder.refuse("export vase --tolerance 1e-6 -o a.stl", &["GB of STL", "--max-triangles"]);
    folder.refuse("export torus --max-triangles 100 -o a.stl", &["the limit is 100"]);
    assert!(!folder.path("a.stl").exists());
}

#[test]
fn closed_shapes_and_nearly_closed_patchworks_show_their_front() {
    let square = |[origin, u, v]: [DVec3; 3]| {
        let flat = sinuate::AxisSpec::new(sinuate::Family::bspline(1).unwrap());
        let net = [0.0, 1.0].map(|i| [0.0, 1.0].map(|j| origin + i * u + j * v));
        sinuate::Shape::from(sinuate::Surface::new(net, flat.clone(), flat).unwrap())
    };
    let [x, y, z, o] = [DVec3::X, DVec3::Y, 9.0 * DVec3::Z, DVec3::ZERO];
    let outward = [[o, x, z], [x, y, z], [y, z, x], [o, z, y], [z, x, y], [o, y, x]];
    for mut painter in
        [sinuate::Painter::new(&devices::gpu()), sinuate::Painter::software(Evaluator::Cpu)]
    {
        // A tall box, and the same without its bottom.
        for count in [6, 5] {
            let [right, wrong @ ..] = [0, 0b11_1111, 0b01_0011].map(|flips| {
                let face = |(index, &[origin, u, v]): (usize, &[DVec3; 3])| {
                    square(if flips >> index & 1 == 1 { [origin, v, u] } else { [origin, u, v] })
                };
                let scene = mixed::scene(outward[..count].iter().enumerate().map(face).collect());
                painter.picture(&scene, [80, 80]).unwrap()
            });
            assert!(
                wrong.iter().all(|it| crate::pictures::difference(it, &right) < 0.002),
                "{count}"
            );
        }
    }
}

#[test]
fn repeated_warnings_are_counted() {
    let folder = Folder::new();
    let curve = |index: usize| {
        folder.write(&format!("{index}.csv"), "x,y,time\n0,0,1\n1,1,2\n2,0,3");
        format!("[[curve]]\npoints = '{index}.csv'\nu.family = 'nuat'\n")
    };
    folder.write("all.toml", (0..40).map(curve).collect::<String>());
    let run =
        folder.succeed("render all.toml --size 64x32 --device cpu --sweep u.lambda=0..1:3 --json");
    assert!(run.err.lines().count() == 3 && run.err.contains("38 more warnings"), "{}", run.err);
}
