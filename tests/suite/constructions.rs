//! Surfaces made from curves, against closed forms.

use std::f64::consts::{PI, TAU};

use sinuate::glam::{DVec2, DVec3};
use sinuate::{Direction, Edit, Primitive, Scene, Shape, SurfaceReport};

use crate::support::program::Folder;
use crate::support::*;

const ROUND: &str = "u = { family = 'han-quadratic', ends = 'closed' }";
const STRAIGHT: &str = "u = { family = 'bspline', degree = 1 }";

/// The points of a circle, counter-clockwise about z.
fn circle(radius: f64, z: f64) -> String {
    let corners = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
    format!("points = {:?}", corners.map(|[x, y]| [radius * x, radius * y, z]))
}

fn scene(keys: &[&str]) -> Scene {
    let text = format!("[[surface]]\n{}", keys.join("\n"));
    let scene = Scene::parse(&text).unwrap_or_else(|it| panic!("{it}"));
    assert_eq!(Scene::parse(&scene.to_toml()).unwrap(), scene);
    scene
}

/// Shares of the domain, each with its point.
fn points(shape: &Shape) -> Vec<(DVec2, DVec3)> {
    let surface = surface_of(shape);
    let [u, v] = [surface.u(), surface.v()]
        .map(|it| fractions(41).zip(it.even_parameters(41)).collect::<Vec<_>>());
    let point = |u: &(f64, f64), v: &(f64, f64)| {
        (DVec2::new(u.0, v.0), surface.evaluate(u.1, v.1).unwrap().position)
    };
    u.iter().flat_map(|u| v.iter().map(move |v| point(u, v))).collect()
}

#[track_caller]
fn assert_on(scene: &Scene, tolerance: f64, equation: impl Fn(DVec3) -> f64) {
    points(&scene.objects[0].shape)
        .into_iter()
        .for_each(|it| assert_near(equation(it.1), 0.0, tolerance));
}

fn area(scene: &Scene) -> f64 {
    SurfaceReport::of(surface_of(&scene.objects[0].shape)).area
}

fn radius(point: DVec3) -> f64 {
    point.truncate().length()
}

#[test]
fn an_extruded_circle_is_a_cylinder_and_the_primitives_are_round() {
    let slanted = scene(&[&circle(2.0, 0.0), ROUND, "extrude = [1, 0, 3]"]);
    assert_on(&slanted, 1e-14, |it| radius(it - it.z / 3.0 * DVec3::X) - 2.0);
    let of = |primitive: Primitive| Scene::new([primitive.object()]);
    assert_on(&of(Primitive::Sphere), 1e-14, |it| it.length() - 1.0);
    assert_on(&of(Primitive::Torus), 1e-14, |it| (radius(it) - 1.0).hypot(it.z) - 0.4);
    assert_near(area(&of(Primitive::Tube)), 2.0 * TAU, 1e-9);
    assert_near(area(&of(Primitive::Sheet)), 4.0, 1e-9);
}

#[test]
fn ruled_surfaces_are_a_saddle_a_hyperboloid_and_a_cone_between_two_families() {
    let saddle = scene(&[
        "points = [[0, 0, 0], [1, 0, 0]]",
        STRAIGHT,
        "ruled.points = [[0, 1, 0], [1, 1, 1]]",
    ]);
    assert_on(&saddle, 1e-15, |it| it.z - it.x * it.y);
    let turned = format!("ruled = {{ {}, transform.rotate = [0, 0, 90] }}", circle(1.0, 1.0));
    assert_on(&scene(&[&circle(1.0, -1.0), ROUND, &turned]), 1e-14, |it| {
        radius(it).powi(2) - (1.0 + it.z * it.z) / 2.0
    });

    let nurbs = "ruled = { points = [[2, 0, 1], [2, 2, 1], [0, 2, 1]], weights = [1, 0.7071067811865476, 1], u = { family = 'bspline', degree = 2 } }";
    let cone =
        scene(&["points = [[1, 0, 0], [1, 1, 0], [0, 1, 0]]", "u.family = 'han-quadratic'", nurbs]);
    assert_on(&cone, 1e-13, |it| radius(it) - 1.0 - it.z);
}

#[test]
fn a_loft_passes_through_its_sections_in_any_family() {
    let sections = |radii: [f64; 4]| {
        let further =
            [1, 2, 3].map(|it| format!("{{ {} }}", circle(radii[it], [0.0, 1.0, 1.5, 4.0][it])));
        format!("{}\n{ROUND}\nloft = [{}]", circle(radii[0], 0.0), further.join(", "))
    };
    for v in
        ["", "v.family = 'nuat'", "v = { family = 'qct', alpha = 0.5 }", "v.family = 'catmull-rom'"]
    {
        // Each line of the net is straight, whatever passes along it.
        assert_on(&scene(&[&sections([1.0, 1.5, 1.75, 3.0]), v]), 1e-13, |it| {
            radius(it) - 1.0 - it.z / 2.0
        });
        let vase = scene(&[&sections([1.0, 2.0, 1.8, 0.5]), v]);
        let surface = surface_of(&vase.objects[0].shape);
        let meridian: Vec<_> = surface
            .v()
            .even_parameters(20_001)
            .map(|v| surface.evaluate(0.0, v).unwrap().position)
            .collect();
        for wanted in
            [[1.0, 0.0], [2.0, 1.0], [1.8, 1.5], [0.5, 4.0]].map(|[x, z]| DVec3::new(x, 0.0, z))
        {
            assert!(meridian.iter().any(|it| it.distance(wanted) < 4e-4), "{v}: {wanted}");
        }
    }
}

#[test]
fn a_loft_between_families_has_no_ripples() {
    // The middle circle is a NURBS, whose pace differs a little from that of the others.
    let corners = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]
        .map(|[x, y]| [x, y, 1]);
    let weights: Vec<_> = (0..9).map(|it| if it % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() }).collect();
    let u = "u = { family = 'bspline', degree = 2, knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4] }";
    let loft = format!(
        "loft = [{{ points = {corners:?}, weights = {weights:?}, {u} }}, {{ {} }}]",
        circle(1.0, 2.0)
    );
    let tube = scene(&[&circle(1.0, 0.0), ROUND, &loft]);
    points(&tube.objects[0].shape)
        .into_iter()
        .for_each(|(at, point)| assert_near(point.z, 2.0 * at.y, 1e-12));
    assert_on(&tube, 1e-4, |it| radius(it) - 1.0);
}

#[test]
fn sweeps_are_a_torus_a_coiled_tube_a_twisted_cone_and_a_mitred_frame() {
    let small = "points = [[0.5, -0.5], [0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5]]";
    let torus =
        scene(&[small, ROUND, &format!("sweep.rail = {{ {}, {ROUND} }}", circle(2.0, 0.0))]);
    assert_on(&torus, 1e-6, |it| (radius(it) - 2.0).hypot(it.z) - 0.5);
    assert_near(area(&torus), 4.0 * PI * PI, 1e-5);

    // Helices are exact in this family. On a frame that does not turn, the lines along the tube
    // stay square to its sections.
    let helix: Vec<_> = (0..9)
        .map(|it| f64::from(it) * PI / 2.0)
        .map(|it| [2.0 * it.cos(), 2.0 * it.sin(), 0.4 * it])
        .collect();
    let rail = format!(
        "sweep.rail = {{ points = {helix:?}, u = {{ family = 'trigonometric', ends = 'free', omega = {} }} }}",
        3.0 * PI
    );
    let coil = scene(&[small, ROUND, &rail]);
    let (tube, rail) =
        (surface_of(&coil.objects[0].shape), coil.objects[0].controls()[1].as_curve().unwrap());
    for (u, v) in fractions(13).flat_map(|u| fractions(29).map(move |v| (u, v))) {
        let (point, center) = (tube.evaluate(u, v).unwrap(), rail.evaluate(v).unwrap());
        assert_near(point.position.distance(center.position), 0.5, 1e-6);
        assert_near(point.du.normalize().dot(point.dv.normalize()), 0.0, 1e-4);
    }

    let up = format!(
        "sweep = {{ twist = 270, scale = 0.25, rail = {{ points = [[0, 0, 0], [0, 0, 3]], {STRAIGHT} }} }}"
    );
    for (at, point) in
        points(&scene(&["points = [[0, 0], [1, 0]]", STRAIGHT, &up]).objects[0].shape)
    {
        let expected = DVec2::from_angle(1.5 * PI * at.y) * at.x * (1.0 - 0.75 * at.y);
        assert_close(point, expected.extend(3.0 * at.y), 1e-6);
    }

    let square = format!(
        "sweep.rail = {{ {}, u = {{ family = 'bspline', degree = 1, ends = 'closed' }} }}",
        circle(2.0, 0.0)
    );
    let frame = scene(&[small, ROUND, &square]);
    assert_on(&frame, 1e-9, |it| (it.x.abs().max(it.y.abs()) - 2.0).hypot(it.z) - 0.5);
}

#[test]
fn a_sweep_along_a_knot_closes_into_a_solid() {
    let knot = (0..12).map(|it| TAU * f64::from(it) / 12.0);
    let knot: Vec<_> = knot
        .map(|t| {
            [t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin()]
        })
        .collect();
    let text = format!(
        "[[surface]]\npoints = [[0.3, -0.1], [0.3, 0.1], [-0.3, 0.1], [-0.3, -0.1]]\n{ROUND}\n\
         sweep.rail = {{ points = {knot:?}, u = {{ family = 'qct', ends = 'closed' }} }}"
    );
    let report = Folder::new().with_file("knot.toml", text).json("export knot.toml -o knot.stl");
    assert_eq!(report["closed"], true, "{report}");
}

#[test]
fn a_swung_arc_is_an_ellipsoid_and_a_transform_comes_after_a_construction() {
    let arc = "points = [[0, -1], [1, -1], [1, 1], [0, 1]]\nu.family = 'han-quadratic'";
    let swing = format!("swing = {{ points = [[3, 2], [3, -2], [-3, -2], [-3, 2]], {ROUND} }}");
    let ellipsoid = |it: DVec3| (it / DVec3::new(3.0, 2.0, 1.0)).length() - 1.0;
    assert_on(&scene(&[arc, &swing]), 1e-14, ellipsoid);

    let mut moved = scene(&[
        arc,
        "revolve = {}",
        "transform = { scale = [1, 2, 3], rotate = [0, 90, 0], translate = [5, 0, 0] }",
    ]);
    assert_on(&moved, 1e-14, |it| ellipsoid(it - 5.0 * DVec3::X));
    // Its profile is edited where it is seen, and is saved where it was typed.
    assert_close(moved.objects[0].control().net().points()[3], DVec3::new(8.0, 0.0, 0.0), 1e-14);
    moved.objects[0].edit(|it| it.set_point(3, DVec3::new(11.0, 0.0, 0.0))).unwrap();
    assert!(moved.to_toml().contains("[1, 0, 1],\n  [0, 0, 2],"), "{}", moved.to_toml());
}

#[test]
fn curves_and_parameters_stay_live() {
    let text = format!(
        "[[surface]]\n{}\n{ROUND}\nloft = [{{ {} }}, {{ {} }}]\n\
         [[surface]]\npoints = [[0, 0], [1, 0]]\n{STRAIGHT}\n\
         sweep.rail = {{ points = [[0, 0], [1, 1], [2, 0]], u.family = 'nuat' }}",
        circle(1.0, 0.0),
        circle(2.0, 1.0),
        circle(1.0, 3.0)
    );
    let file = sinuate::SceneFile::parse("live.toml", &text).unwrap();
    let mut scene =
        file.scene_with(&["u.lambda=1".into(), "sweep.rail.u.lambda=1".into()], None).unwrap();
    let [loft, sweep] = &mut scene.objects[..] else { panic!() };
    assert!(loft.controls().iter().all(|it| it.u().values("lambda").unwrap() == [1.0; 4]));
    // In the middle, each end of a NUAT arch has the weight ((1 − √½)(1 − λ√½) + ¼) / 2.
    let top = surface_of(&sweep.shape).evaluate(0.0, 0.5).unwrap().position;
    assert_close(top, DVec3::new(1.0, 0.75 - (1.0 - 0.5_f64.sqrt()).powi(2), 0.0), 1e-6);

    assert_eq!(loft.restructure(1, Direction::U, &Edit::InsertKnot(0.25)), Ok(None));
    assert!(loft.controls().iter().all(|it| it.net().points().len() == 5));
    sweep.edit_controls(|it| it[1].set_point(0, DVec3::Y)).unwrap();
    assert_close(sweep.control().net().points()[0], DVec3::Y, 1e-15);
}

#[test]
fn bad_constructions_are_refused_at_their_place() {
    let line = format!("[[surface]]\npoints = [[0, 0], [1, 0]]\n{STRAIGHT}\n");
    for (keys, words) in [
        ("extrude = [0, 0, 0]", "no length"),
        ("extrude = 2", "a vector such as"),
        ("extrude = [0, 0, 1]\nrevolve = {}", "`extrude` beside `revolve`"),
        ("ruled = { points = [[0, 0], [1, 0]] }", "sections 1 and 2 are at the same place"),
        ("loft = []", "two or more curves"),
        ("loft = [{ points = [[0, 1], [1, 1]] }]\nv.family = 'qct'", "at least 4"),
        ("sweep = {}", "found no `rail`"),
        (
            &format!("sweep.rail = {{ points = [[0, 0], [1, 0], [0, 0]], {STRAIGHT} }}"),
            "turns back",
        ),
        (&format!("sweep.rail = {{ points = [[1, 1], [1, 1]], {STRAIGHT} }}"), "stands still"),
        ("swing = { points = [[0, 1], [1, 1]] }", "found no `u`"),
        ("revolve = {}\ntransform.scale = [1, 0, 1]", "not zero"),
    ] {
        let error = Scene::parse(&format!("{line}{keys}")).unwrap_err();
        assert!(error.message().contains(words) && error.line() >= Some(4), "{keys}: {error}");
    }
}
