//! The trimmed surfaces of `.g2` files, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use sinuate::{Scene, SceneFile, SurfaceReport};

use crate::support::program::Folder;
use crate::support::*;

/// A spline of 4 x 4 in the plane z = 0, with x = 2u and y = 2v.
const SHEET: &str = "200\n3 0\n2 2\n0 0 2 2\n2 2\n0 0 2 2\n0 0 0\n4 0 0\n0 4 0\n4 4 0\n";
/// An origin, a z axis and an x axis.
const FRAME: &str = "0 0 0\n0 0 1\n1 0 0";

/// An entity as GoTools writes it. Each loop is a list of its curves.
fn bounded(surface: &str, loops: &[Vec<String>]) -> String {
    let loops: Vec<_> = loops
        .iter()
        .map(|curves| format!("{} 0.001\n{}", curves.len(), curves.join("\n")))
        .collect();
    format!("210 1 0 0\n{surface}\n{}\n{}\n", loops.len(), loops.join("\n"))
}

/// A straight spline, with as many coordinates as its ends have.
fn segment(from: &[f64], to: &[f64]) -> String {
    let listed = |point: &[f64]| point.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    format!("{} 0\n2 2\n0 0 1 1\n{}\n{}\n", from.len(), listed(from), listed(to))
}

/// The sides of a polygon, each as `curve` writes it from its two ends.
fn polygon(corners: &[[f64; 2]], curve: impl Fn([f64; 2], [f64; 2]) -> String) -> Vec<String> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| curve(from, to)).collect()
}

fn in_domain(corners: &[[f64; 2]]) -> Vec<String> {
    polygon(corners, |from, to| format!("1 100 0\n{}", segment(&from, &to)))
}

fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<String> {
    in_domain(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}

fn on_sheet([u, v]: [f64; 2]) -> [f64; 3] {
    [2.0 * u, 2.0 * v, 0.0]
}

fn open(text: &str) -> Scene {
    let file = SceneFile::parse("a.g2", text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(file.warnings(), [""; 0]);
    let scene = file.scene().unwrap();
    assert_eq!(Scene::parse(&scene.to_toml()).unwrap().objects.len(), scene.objects.len());
    scene
}

fn area(text: &str) -> f64 {
    open(text).shapes().map(|shape| SurfaceReport::of(surface_of(shape)).area).sum()
}

const TRIANGLE: [[f64; 2]; 3] = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]];

#[test]
fn a_spline_keeps_what_its_loops_leave_however_those_are_given() {
    let both = |classes: &'static str, shift: f64| {
        polygon(&TRIANGLE, move |from, to| {
            let [start, end] = [from, to].map(|[u, v]| [u + shift, v]);
            format!(
                "{classes}\n{}\n{}",
                segment(&start, &end),
                segment(&on_sheet(from), &on_sheet(to))
            )
        })
    };
    let in_space = polygon(&TRIANGLE, |from, to| {
        format!("0 0 100\n{}", segment(&on_sheet(from), &on_sheet(to)))
    });
    // A circle of radius 0.25 in the domain, which runs clockwise.
    let hole = vec![format!("1 130 0\n2\n0.25\n0.5 0.5\n0 0\n1 0\n0 {TAU}\n11\n0 1\n")];
    // The last has wrong curves in the domain, but prefers those in space.
    for outline in [
        in_domain(&TRIANGLE),
        both("1 100 100", 0.0),
        both("0 1 1", 0.0),
        in_space,
        both("0 100 100", 0.7),
    ] {
        assert_near(area(&bounded(SHEET, &[outline, hole.clone()])), 8.0 - PI / 4.0, 1e-5);
    }
    let whole = bounded(SHEET, &[rectangle([0.0, 2.0], [0.0, 2.0]), hole]);
    let shape = first_shape(open(&whole));
    let trims = surface_of(&shape).trims().unwrap();
    assert_eq!((trims.outline.is_none(), trims.holes.len()), (true, 1));
    assert_near(area(&format!("{whole}{whole}200 1 0 0{}", &SHEET[3..])), 48.0 - PI / 2.0, 1e-9);
}

#[test]
fn planes_cylinders_cones_spheres_and_tori_are_trimmed_too() {
    let (quarter, whole) = ([0.0, FRAC_PI_2], [0.0, TAU]);
    let sphere = format!("270\n3\n2\n{FRAME}\n0 {TAU}\n-{FRAC_PI_2} {FRAC_PI_2}\n0\n");
    for (surface, outline, expected) in [
        (format!("250\n3\n{FRAME}\n0\n0\n"), in_domain(&TRIANGLE), 2.0),
        (format!("250\n3\n{FRAME}\n11\n0 6\n0 4\n0 2\n0 2\n0\n"), in_domain(&TRIANGLE), 12.0),
        (format!("260\n3\n2\n{FRAME}\n0\n0 6.28319\n0\n"), rectangle(whole, [1.0, 4.0]), 12.0 * PI),
        (
            format!("260\n3\n2\n{FRAME}\n10\n0 {TAU}\n0 {TAU}\n1\n"),
            rectangle([1.0, 4.0], quarter),
            3.0 * PI,
        ),
        (
            format!("280\n3\n1\n{FRAME}\n{}\n0\n0 {TAU}\n0\n", PI / 4.0),
            rectangle(whole, [-1.0, 0.0]),
            PI * 2_f64.sqrt(),
        ),
        (sphere.clone(), rectangle(quarter, quarter), TAU),
        (sphere, rectangle(whole, [-PI / 6.0, FRAC_PI_2]), 12.0 * PI),
        (
            format!("290\n3\n3\n1\n{FRAME}\n1\n0 {TAU}\n0 {TAU}\n10\n0 1\n0 1\n"),
            rectangle([0.0, 0.25], [0.0, 0.5]),
            1.5 * PI * PI,
        ),
    ] {
        assert_near(area(&bounded(&surface, &[outline])), expected, 1e-5 * expected);
    }
}

#[test]
fn a_can_of_lines_and_circles_in_space_is_a_closed_solid() {
    let rim = |z: u8, reversed: u8| {
        format!("0 0 130\n3\n1\n0 0 {z}\n0 0 1\n1 0 0\n0 {TAU}\n{reversed}\n")
    };
    let seam = |reversed: u8| format!("0 0 120\n3\n1 0 0\n0 0 1\n11\n0 2\n0 1\n{reversed}\n");
    let can = [
        bounded(
            &format!("260\n3\n1\n{FRAME}\n0\n0 {TAU}\n0\n"),
            &[vec![rim(0, 0), seam(0), rim(2, 1), seam(1)]],
        ),
        bounded(&format!("250\n3\n{FRAME}\n0\n1\n"), &[vec![rim(0, 1)]]),
        bounded("250\n3\n0 0 2\n0 0 1\n1 0 0\n0\n0\n", &[vec![rim(2, 0)]]),
    ];
    let folder = Folder::new().with_file("can.g2", can.concat());
    assert_near(folder.json("analyze can.g2")["model"]["volume"].as_f64().unwrap(), TAU, 1e-6);
    assert_eq!(folder.json("export can.g2 -o can.stl")["closed"], true);
}

#[test]
fn a_trim_that_cannot_be_read_never_gives_the_whole_surface() {
    let error = |text: &str| SceneFile::parse("a.g2", text).unwrap_err().to_string();
    let whole = bounded(SHEET, &[in_domain(&TRIANGLE)]);
    assert!(error(&whole[..whole.len() - 8]).contains("the file ends after this"));
    assert!(
        error(&bounded(SHEET, &[in_domain(&TRIANGLE)[..2].into()]))
            .contains("entity 1, as its loop 1 is open")
    );

    let unknown = bounded(SHEET, &[vec!["0 0 160\n3\n1\n".into()]]);
    let scene = SceneFile::parse("a.g2", &(unknown + &whole)).unwrap().scene().unwrap();
    assert_eq!(scene.objects.len(), 1);
    assert!(scene.warnings()[0].contains("could not be read: entity 1"));
}
