//! B-splines that are derived from function spaces, and the two built-in families that are such.

use std::f64::consts::{PI, TAU};

use sinuate::glam::DVec3;
use sinuate::{
    Axis, AxisReport, AxisSpec, Curve, Deviation, Direction, Ends, Evaluator, Family, Grid, Mesh,
    Revolution, Scene, Shape,
};

use crate::support::bases::{assert_same_weights, own};
use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

fn carried(axis: &Axis, family: Family) -> AxisSpec {
    let mut spec = axis.spec().clone();
    spec.family = family;
    spec
}

fn qct() -> Family {
    own("kind = 'space'\ninterval = [0, 'pi/2']\nparameters = { alpha = {}, beta = {} }
         functions = ['1', 'sin(t)^2', '(1-sin(t))^3*(1-alpha*sin(t))', '(1-cos(t))^3*(1-beta*cos(t))']")
}

#[test]
fn qct_as_a_space_is_the_built_in_one() {
    for_seeds(200, |random| {
        let expected = random.axis_of(Family::named("qct").unwrap());
        let derived = Axis::new(carried(&expected, qct()), expected.point_count()).unwrap();
        assert_same_weights(&derived, &expected, 1e-11);
    });
}

/// Knots with any repeats, and lengths that differ up to some factor.
fn wild_axis(random: &mut Random, degree: usize, spread: f64) -> Axis {
    let (ends, points) = (random.pick(&[Ends::Free, Ends::Closed]), degree + random.0.usize(2..9));
    let count = points + if ends == Ends::Closed { 1 } else { degree + 1 };
    loop {
        let lengths = (0..count)
            .map(|_| if random.0.usize(..5) == 0 { 0.0 } else { spread.powf(-random.0.f64()) });
        let knots: Vec<_> = lengths
            .scan(0.0, |knot, length| Some(std::mem::replace(knot, *knot + length)))
            .collect();
        let spec =
            AxisSpec::new(Family::bspline(degree).unwrap()).with_ends(ends).with_knots(knots);
        if let Ok(axis) = Axis::new(spec, points) {
            return axis;
        }
    }
}

#[test]
fn polynomials_give_the_b_spline_on_any_knots() {
    let spaces = [
        (own("kind = 'space'\nfunctions = ['1', 't', 't^2', 't^3']"), &[3][..]),
        (own("kind = 'space'\ndegree = {}\nfunctions = 't^i'"), &[1, 2, 5, 7]),
        (own("kind = 'space'\ndegree = {}\nfunctions = 't^i * (1-t)^(n-i)'"), &[1, 4, 9]),
    ];
    for_seeds(150, |random| {
        let (family, degrees) = random.pick(&spaces);
        let degree = random.pick(degrees);
        let expected = wild_axis(random, degree, 30.0);
        let derived = Axis::new(
            carried(&expected, family.with_degree(degree).unwrap()),
            expected.point_count(),
        );
        assert_same_weights(&derived.unwrap(), &expected, 1e-10);
    });
}

#[test]
fn at_frequency_zero_both_built_in_spaces_are_the_b_spline() {
    for_seeds(40, |random| {
        let (degree, spread) = random.pick(&[
            (2, 1e6),
            (3, 1e6),
            (6, 1e3),
            (11, 1e4),
            (11, 30.0),
            (18, 10.0),
            (25, 3.0),
        ]);
        let expected = wild_axis(random, degree, spread);
        let family = Family::named(random.pick(&["trigonometric", "hyperbolic"])).unwrap();
        let spec = carried(&expected, family.with_degree(degree).unwrap())
            .with("omega", random.pick(&[0.0, 1e-7]));
        assert_same_weights(&Axis::new(spec, expected.point_count()).unwrap(), &expected, 1e-10);
    });
}

/// How far the best sum of an axis's weights is from a function, over its largest value.
fn miss(axis: &Axis, function: impl Fn(f64) -> f64) -> f64 {
    let us: Vec<_> = axis.even_parameters(20 * axis.point_count()).collect();
    let data: Vec<_> = us.iter().map(|&u| [u, function(u), 0.0].into()).collect();
    let mut fit = sinuate::FitAxis::from(axis.spec().clone());
    (fit.spacing, fit.point_count) =
        (Some(sinuate::Spacing::Given(us.clone())), Some(axis.point_count()));
    let size = us.iter().map(|&u| function(u).abs()).fold(1.0, f64::max);
    sinuate::Fitted::curve(&data, &fit).unwrap().max_error / size
}

#[test]
fn they_hold_their_waves_and_exponentials_at_every_degree_and_are_smooth() {
    for_seeds(60, |random| {
        let (degree, is_real) = (random.0.usize(3..=11), random.0.bool());
        let family = Family::named(if is_real { "trigonometric" } else { "hyperbolic" }).unwrap();
        let spec = random.knots(AxisSpec::new(family.with_degree(degree).unwrap()), degree + 4);
        let omega =
            if is_real { random.between(0.0, 1.5) } else { random.pick(&[0.3, 2.0, 6.0, 12.0]) };
        let axis = Axis::new(spec.with("omega", omega), degree + 4).unwrap();
        let end = axis.domain()[1];
        assert!(
            miss(&axis, |u| if is_real {
                (omega * u + 1.0).sin()
            } else {
                (omega * (u - end)).exp()
            }) < 1e-11
        );
        assert!(miss(&axis, |u| u.powi(degree as i32 - 2)) < 1e-11);
        let shape = Shape::from(random.curve_on(&axis));
        assert!(Scene::new([sinuate::Object::new("", shape.clone())]).warnings().is_empty());
        allowance::assert_fast_paths_agree(&shape, &Grid::even(&shape, [50, 1]));
    });
    let axis = Axis::new(spec("trigonometric").with("omega", [1.0, 4.0, 2.0]), 6).unwrap();
    assert!(AxisReport::of(&axis).joints.iter().all(|it| it.parametric == Some(2)));
}

#[test]
fn a_regular_polygon_gives_an_exact_circle() {
    // With points α apart on the unit circle, Zhang's C-B-spline has the radius sin α/α.
    for count in [3_u8, 4, 7] {
        let step = TAU / f64::from(count);
        let points: Vec<_> = (0..count).map(|i| (step * f64::from(i)).sin_cos().into()).collect();
        let curve =
            flat_curve(&points, spec("trigonometric").with_ends(Ends::Closed).with("omega", TAU));
        for u in fractions(29) {
            assert_near(curve.evaluate(u).unwrap().position.length(), step.sin() / step, 1e-14);
        }
    }
}

#[test]
fn the_sliders_follow_the_knots() {
    let range = |name, last: f64| {
        let knots = [0.0, 0.0, 0.0, 0.0, 0.5, last, last, last, last];
        Axis::new(spec(name).with_knots(knots), 5).unwrap().hull_range("omega").unwrap()
    };
    assert_eq!(
        [range("trigonometric", 1.0), range("trigonometric", 2.5)],
        [[0.0, TAU], [0.0, PI / 2.0]]
    );
    assert_eq!(range("hyperbolic", 1.0)[1], 4.0 * range("hyperbolic", 2.5)[1]);
}

#[test]
fn a_space_without_a_basis_names_the_span_and_a_doubtful_one_warns() {
    let scene = |functions: &str, axis: &str| {
        let points = "points = [[0, 0], [1, 2], [3, 0], [4, 1], [5, 0], [6, 2], [7, 0], [8, 1]]";
        let family = format!(
            "[family.own]\nkind = 'space'\nparameters.p.default = 3\nfunctions = {functions}"
        );
        Folder::new().with_file(
            "a.toml",
            format!("{family}\n[[curve]]\n{points}\nu = {{ family = 'own'{axis} }}"),
        )
    };
    let line = "eval a.toml --grid 2";
    let powers = "['1', 't', '(1-t)^p', 't^p']";
    scene(powers, ", p = [3, 3, 3, 2, 3]").refuse(line, &["span 3"]);
    scene(powers, ", p = [3, 1.5, 3, 3, 3]").refuse(line, &["span 1", "lack a derivative"]);
    scene("['1', 't', 't^2', '2*t - 1']", "").refuse(line, &["depend on each other"]);
    scene("['t', 't^2', 'exp(t)']", "").refuse(line, &["holds 1"]);
    let waves = "['1', 't', 'sin(p*t)', 'cos(p*t)']";
    scene(waves, ", p = '2*pi'").refuse(line, &["no B-spline basis"]);
    assert_eq!(scene(waves, "").succeed(line).err, "");
    assert!(scene(waves, ", p = 7").succeed(line).err.contains("weights are negative in span"));
    assert!(scene(waves, ", p = 0.004").succeed(line).err.contains("may be off by"));
}

#[test]
fn a_local_edit_moves_only_nearby_spans_and_compiles_nothing() {
    let (gpu, mut random) = (devices::own_gpu(), Random(fastrand::Rng::with_seed(3)));
    for (family, name) in [(qct(), "alpha"), (Family::named("hyperbolic").unwrap(), "omega")] {
        let axis = Axis::new(random.knots(AxisSpec::new(family).with(name, 0.5), 23), 23).unwrap();
        let mut shape = Shape::from(random.surface_on(&axis, &axis));
        let (mut mesh, grid) = (Mesh::new(&gpu), Grid::on_knots(&shape, 60));
        mesh.update([(&shape, &grid)]).unwrap();
        let (before, mut values) = (gpu.activity(), [0.5; 20]);
        values[9] = 0.9;
        shape.set_axis(Direction::U, axis.spec().clone().with(name, values)).unwrap();
        mesh.update([(&shape, &grid)]).unwrap();
        assert_eq!(
            (gpu.activity().pipelines, gpu.activity().buffers),
            (before.pipelines, before.buffers)
        );
        assert!(gpu.activity().dispatches > before.dispatches);
        allowance::assert_current(&mesh, 0, &shape, &grid);
        let differs = |&span: &usize| {
            let at = axis.location(span, 0.4).unwrap();
            axis.weights(at, 0) != shape.u().weights(at, 0)
        };
        let moved: Vec<_> = axis.spans().filter(differs).collect();
        assert!(
            moved.contains(&9) && moved.iter().all(|span| (7..=11).contains(span)),
            "{moved:?}"
        );
    }
}

#[test]
fn a_pole_has_its_normal_on_every_device() {
    let profile =
        [[0.0, 0.0, -1.0], [0.8, 0.0, -1.0], [1.3, 0.0, 0.0], [0.8, 0.0, 1.0], [0.0, 0.0, 1.0]];
    for spec in [
        AxisSpec::new(qct()),
        spec("trigonometric"),
        spec("hyperbolic").with("omega", 9.0),
        spec("variable-degree").with("p", 4.5),
    ] {
        let shape = Shape::from(
            Revolution::new(DVec3::ZERO, DVec3::Z, 360.0)
                .unwrap()
                .sweep(&Curve::new(profile, spec).unwrap())
                .unwrap(),
        );
        let grid = Grid::even(&shape, [11, 7]);
        let expected = Evaluator::Reference.evaluate(&shape, &grid, true).unwrap();
        for pole in [&expected[3], &expected[73]] {
            assert_near(pole.normal.unwrap().z.abs(), 1.0, 1e-12);
            assert_eq!(pole.mean, None);
        }
        for (name, evaluator) in devices::fast_evaluators() {
            let errors = Deviation::between(
                &shape,
                &evaluator.evaluate(&shape, &grid, true).unwrap(),
                &expected,
            );
            assert!(errors.within(allowance::f32_for(&shape)), "{name}: {errors:?}");
        }
    }
}

#[test]
fn functions_that_lose_digits_on_uneven_knots_say_so() {
    // Polynomials again, but in terms whose rounding mixes low orders into high ones.
    let family = own("kind = 'space'\ndegree = {}\nfunctions = '(t + 0.3*i + 0.1)^n'");
    let mut outcomes = [0; 3];
    for_seeds(120, |random| {
        let (degree, spread) = (random.0.usize(2..8), random.pick(&[2.0, 30.0, 1e3]));
        let expected = wild_axis(random, degree, spread);
        let spec = carried(&expected, family.with_degree(degree).unwrap());
        let Ok(axis) = Axis::new(spec, expected.point_count()) else { return outcomes[2] += 1 };
        let scene = Scene::new([sinuate::Object::new("", random.curve_on(&axis))]);
        let is_doubtful = !scene.warnings().is_empty();
        outcomes[usize::from(is_doubtful)] += 1;
        for at in (0..20).map(|_| random.place(&axis)) {
            for (a, b) in axis.weights(at, 0).iter().zip(expected.weights(at, 0)) {
                assert_near(a.1, b.1, if is_doubtful { 1e-3 } else { 1e-8 });
            }
        }
    });
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}

#[test]
fn rounding_does_not_pass_for_a_negative_weight() {
    let taut = own(
        "kind = 'space'\nparameters.p.range = [0, 8]\nfunctions = ['1', 't', '(1-t)^3*exp(-p*t)', 't^3*exp(p*(t-1))']",
    );
    let knots = [0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 4.0, 5.0, 5.0, 5.0, 5.0];
    for (spec, least) in [(AxisSpec::new(taut), 100.0), (spec("hyperbolic"), 1e4)] {
        let report = AxisReport::of(&Axis::new(spec.with_knots(knots), 7).unwrap());
        assert!(report.ranges[0].1.unwrap()[1] > least, "{:?}", report.ranges);
    }
}
