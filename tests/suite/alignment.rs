//! Lofts and ruled surfaces through curves that were drawn in any direction and from any start.

use std::f64::consts::{PI, TAU};

use sinuate::glam::{DQuat, DVec2, DVec3};
use sinuate::{
    AxisSpec, Construction, Curve, Ends, Family, Object, Scene, Surface, SurfaceReport, Transform,
};

use crate::support::program::Folder;
use crate::support::*;

fn bspline(degree: usize) -> AxisSpec {
    AxisSpec::new(Family::bspline(degree).unwrap())
}

fn area(surface: &Surface) -> f64 {
    SurfaceReport::of(surface).area
}

fn loft(sections: &[Curve]) -> Surface {
    Construction::Loft(None).surface(sections).unwrap()
}

/// The corners of a polygon at a height, from one of them on.
fn corners(polygon: &[[f64; 2]], z: f64, first: usize, is_reversed: bool) -> Vec<DVec3> {
    let mut corners: Vec<_> = polygon.iter().map(|&[x, y]| DVec3::new(x, y, z)).collect();
    corners.rotate_left(first);
    if is_reversed {
        corners.reverse();
    }
    corners
}

/// A circle of radius 1 about z, whose points are turned by an angle.
fn circle(z: f64, degrees: f64, is_reversed: bool) -> Curve {
    let square = corners(&[[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]], z, 0, is_reversed);
    let turn = DQuat::from_rotation_z(degrees.to_radians());
    Curve::new(
        square.into_iter().map(|point| turn * point),
        spec("han-quadratic").with_ends(Ends::Closed),
    )
    .unwrap()
}

#[test]
fn squares_drawn_in_opposite_directions_from_different_corners_give_a_straight_tube() {
    let folder = Folder::new().with_sample("loft-start.toml");
    for operation in ["loft a b", "ruled a b", "loft b a"] {
        folder.succeed(&format!("edit loft-start.toml {operation} -o tube.toml"));
        assert_near(area(surface_of(&first_shape(folder.scene("tube.toml")))), 800.0, 1e-9);
    }
}

#[test]
fn a_prism_is_straight_from_every_corner_whether_its_axis_or_its_points_close_it() {
    let outline = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]];
    let by_axis =
        |points: Vec<DVec3>| Curve::new(points, bspline(1).with_ends(Ends::Closed)).unwrap();
    let by_points =
        |points: Vec<DVec3>| Curve::new([&points[..], &points[..1]].concat(), bspline(1)).unwrap();
    for (closed, height) in [(&by_axis as &dyn Fn(_) -> _, 0.1), (&by_points, 5.0)] {
        for (first, is_reversed) in (0..6).flat_map(|first| [(first, false), (first, true)]) {
            let sections = [
                closed(corners(&outline, 0.0, 0, false)),
                closed(corners(&outline, height, first, is_reversed)),
                closed(corners(&outline, 2.0 * height, 5 - first, true)),
            ];
            assert_near(area(&loft(&sections)), 14.0 * 2.0 * height, 1e-9);
        }
    }
}

#[test]
fn a_smooth_loop_keeps_its_knots_and_parameters_when_it_starts_elsewhere() {
    let outline = [[0.0, 0.0], [4.0, -1.0], [5.0, 2.0], [2.0, 4.0], [-1.0, 2.0]];
    let (lengths, lambdas) = ([1.0, 2.0, 1.5, 3.0, 0.5], [0.1, 0.9, 0.3, 0.7, 0.5]);
    let section = |z: f64, first: usize| {
        let (mut lengths, mut lambdas) = (lengths, lambdas);
        lengths.rotate_left(first);
        lambdas.rotate_left(first);
        let knots: Vec<f64> = (0..=5).map(|count| lengths[..count].iter().sum()).collect();
        let axis = spec("qct").with_ends(Ends::Closed).with_knots(knots).with("alpha", lambdas);
        Curve::new(corners(&outline, z, first, false), axis).unwrap()
    };
    let sections = [section(0.0, 0), section(2.0, 3)];
    let tube =
        Object::constructed("tube", Construction::Ruled, sections, Transform::default()).unwrap();
    assert_eq!(tube.controls()[1].u(), tube.controls()[0].u());
    let length = sinuate::CurveReport::of(&section(0.0, 0)).length;
    assert_near(area(surface_of(&tube.shape)), 2.0 * length, 1e-7);
}

#[test]
fn circles_that_start_at_any_angle_give_a_cylinder() {
    for (degrees, is_reversed) in [(45.0, false), (100.0, true), (-20.0, false), (180.0, true)] {
        let tube = loft(&[circle(0.0, 0.0, false), circle(3.0, degrees, is_reversed)]);
        assert_eq!(tube.u().family().name(), "han-quadratic");
        assert_near(area(&tube), 3.0 * TAU, 1e-6);
    }
    // A NURBS circle is cut between its knots. Its uneven pace leaves a twist of under 2°.
    let nurbs = |curve: Curve| {
        let pieces = sinuate::Shape::from(curve).to_nurbs(1e-9).unwrap().pieces;
        pieces[0].as_curve().unwrap().clone()
    };
    let tube = loft(&[nurbs(circle(0.0, 0.0, false)), nurbs(circle(3.0, 130.0, true))]);
    assert_near(area(&tube), 3.0 * TAU, 3.0 * TAU * (1.0 - 1_f64.to_radians().cos()));
}

#[test]
fn sections_around_a_sharp_bend_are_joined_to_their_images() {
    // The meridians of a torus about y, a third of a turn apart.
    let meridian = |step: u8, degrees: f64, is_reversed: bool| {
        let (drawn, turn) = (
            circle(0.0, degrees, is_reversed),
            DQuat::from_rotation_y(TAU * f64::from(step) / 3.0),
        );
        let points = drawn.net().points().iter().map(|&point| turn * (point + 4.0 * DVec3::X));
        Curve::new(points, drawn.u().spec().clone()).unwrap()
    };
    let plain = [0, 1, 2].map(|step| meridian(step, 0.0, false));
    let expected = Construction::Loft(None).surface_as_given(&plain).unwrap();
    assert_eq!(loft(&plain), expected);
    let drawn = [meridian(0, 0.0, false), meridian(1, 90.0, true), meridian(2, 180.0, false)];
    assert_near(area(&loft(&drawn)), area(&expected), 1e-9);
}

#[test]
fn open_curves_are_turned_only_if_their_ends_would_cross() {
    let arch = |y: f64, height: f64, is_reversed: bool| {
        let points = corners(&[[0.0, y], [1.0, y], [2.0, y]], 0.0, 0, is_reversed);
        let raised =
            points.iter().map(|point| point.with_z(if point.x == 1.0 { height } else { 0.0 }));
        Curve::new(raised, bspline(1)).unwrap()
    };
    assert_near(
        area(&loft(&[arch(0.0, 1.0, false), arch(3.0, 1.0, true)])),
        6.0 * 2_f64.sqrt(),
        1e-9,
    );
    // A crest beside a trough, both far higher than wide, already run alike.
    let wave = [arch(0.0, 9.0, false), arch(3.0, -9.0, false)];
    assert_eq!(loft(&wave), Construction::Ruled.surface_as_given(&wave).unwrap());
}

#[test]
fn the_tip_of_a_cone_does_not_hide_the_direction_of_the_section_before_it() {
    let tip = Curve::new([DVec3::Z; 4], circle(0.0, 0.0, false).u().spec().clone()).unwrap();
    let hourglass = Construction::Loft(Some(bspline(1)));
    let surface =
        hourglass.surface(&[circle(0.0, 0.0, false), tip, circle(2.0, 90.0, true)]).unwrap();
    assert_near(area(&surface), TAU * 2_f64.sqrt(), 1e-7);
    let [bottom, top] = [0.0, 1.0].map(|v| surface.evaluate(0.1, v).unwrap().position);
    assert_close(top, bottom + 2.0 * DVec3::Z, 1e-12);
    assert_near(DVec2::from_angle(0.2 * PI).distance(bottom.truncate()), 0.0, 1e-12);
}

#[test]
fn a_scene_file_joins_its_sections_as_it_states_them() {
    let text = "version = 1\n[[surface]]\npoints = [[5, 5, 0], [-5, 5, 0], [-5, -5, 0], [5, -5, 0]]\n\
                u = { family = 'bspline', degree = 1, ends = 'closed' }\n\
                loft = [{ points = [[-5, 5, 20], [-5, -5, 20], [5, -5, 20], [5, 5, 20]] }]";
    let twisted = first_shape(Scene::parse(text).unwrap());
    assert_close(
        surface_of(&twisted).evaluate(0.0, 0.5).unwrap().position,
        DVec3::new(0.0, 5.0, 10.0),
        1e-12,
    );
}

#[test]
fn knots_that_nearly_coincide_do_not_spoil_the_curvature() {
    // The profile's curvature is greatest in its middle, where C′ = (3, 0) and C″ = (0, 12).
    let least_mean = -12.0 / 9.0 / 2.0;
    let text = std::fs::read_to_string(in_project("tests/files/loft-near-knots.toml")).unwrap();
    for (digits, spans) in [("0.50000000", 2), ("0.50000000000", 2), ("0.500000", 5), ("0.5000", 5)]
    {
        let shape = first_shape(Scene::parse(&text.replace("0.50000000", digits)).unwrap());
        // Knots become one only if the sections then stay within 1e-8 of their size.
        assert_eq!(shape.u().spans().count(), spans, "{digits}");
        assert_near(SurfaceReport::of(surface_of(&shape)).mean.unwrap()[0], least_mean, 1e-4);
    }
    // The first release made this net from the same sections, with spans that are 1e-9 long.
    let baked = first_shape(Scene::open(in_project("tests/files/short-spans.toml")).unwrap());
    assert_near(SurfaceReport::of(surface_of(&baked)).mean.unwrap()[0], least_mean, 1e-6);
}
