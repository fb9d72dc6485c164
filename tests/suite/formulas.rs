//! Bases and shape parameters written as formulas.

use std::f64::consts::{E, FRAC_PI_2, PI};

use sinuate::{
    Axis, AxisSpec, Chaining, Curve, Definition, Deviation, Direction, Ends, Evaluator, Family,
    Formula, Grid, Mesh, Scene, Shape,
};

use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

fn own(definition: Definition) -> AxisSpec {
    AxisSpec::new(Family::define(definition).unwrap())
}

fn with_two(definition: Definition, [a, b]: [&str; 2]) -> AxisSpec {
    own(definition.with_parameter(a, 0.0, [-1.0, 1.0]).with_parameter(b, 0.0, [-1.0, 1.0]))
}

/// Compares on the reference, and the typed one on the fast evaluators too.
#[track_caller]
fn assert_same_curve(random: &mut Random, typed: AxisSpec, built_in: AxisSpec, points: usize) {
    let expected = Shape::from(random.curve_on(&Axis::new(built_in, points).unwrap()));
    let typed = Shape::from(Curve::new(expected.net().points().to_vec(), typed).unwrap());
    let values =
        |by: &Evaluator, shape| by.evaluate(shape, &Grid::even(shape, [38, 1]), true).unwrap();
    let wanted = values(&Evaluator::Reference, &expected);
    assert!(
        Deviation::between(&typed, &values(&Evaluator::Reference, &typed), &wanted)
            .within(allowance::F64)
    );
    for (name, evaluator) in devices::fast_evaluators() {
        let errors = Deviation::between(&typed, &values(&evaluator, &typed), &wanted);
        assert!(errors.within(allowance::f32_for(&typed)), "{name}: {errors:?}");
    }
}

#[test]
fn the_bezier_basis_of_qct_typed_matches_the_built_in_one() {
    let (first, last) = ("(1-sin(t))^3*(1-alpha*sin(t))", "(1-cos(t))^3*(1-beta*cos(t))");
    let functions = [first, &format!("cos(t)^2 - {first}"), &format!("sin(t)^2 - {last}"), last];
    let typed = with_two(
        Definition::new("own", Chaining::Bezier, functions).with_interval([0.0, FRAC_PI_2]),
        ["alpha", "beta"],
    );
    for_seeds(8, |random| {
        let (alpha, beta) = (random.between(-0.9, 1.0), random.between(-0.9, 1.0));
        let [typed, built_in] =
            [typed.clone(), spec("qct")].map(|it| it.with("alpha", alpha).with("beta", beta));
        assert_same_curve(random, typed, built_in, 4);
    });
}

#[test]
fn the_uniform_lambda_mu_basis_typed_matches_the_built_in_one() {
    let local =
        ["(1-t)^3*(1-λ*t)", "t*(1-t)^2*(3+λ*(1-t))", "t^2*(1-t)*(3+μ*t)", "t^3*(1-μ*(1-t))"];
    let sixths = [[1, 0, 0, 0], [4, 4, 2, 1], [1, 2, 4, 4], [0, 0, 0, 1]];
    let functions =
        sixths.map(|row| (0..4).map(|i| format!("+{}*{}/6", row[i], local[i])).collect::<String>());
    let typed = with_two(Definition::new("own", Chaining::Spline, functions), ["λ", "μ"]);
    for_seeds(8, |random| {
        let (ends, spans) = random.pick(&[(Ends::Free, 4), (Ends::Closed, 7)]);
        let [lambda, mu] = [(); 2].map(|()| random.numbers(spans, -2.0, 1.0));
        let typed = typed.clone().with_ends(ends).with("λ", lambda.clone()).with("μ", mu.clone());
        assert_same_curve(
            random,
            typed,
            spec("lambda-mu").with_ends(ends).with("lambda", lambda).with("mu", mu),
            7,
        );
    });
}

#[test]
fn signs_powers_and_functions_follow_the_usual_rules() {
    for (text, expected) in [
        ("-3^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("1 - 2 - 3", -4.0),
        ("8/4/2", 1.0),
        ("2 + 3*4^2", 50.0),
        ("(-2)^3 + (-2)^-2 + 0^0", -6.75),
        ("1.5e1 − 2·π", 15.0 - 2.0 * PI),
        ("tan(pi/4) + ln(exp(2)) + sqrt(9)", 6.0),
        ("sinh(1) + cosh(1) + tanh(0)", E),
    ] {
        assert_near(Formula::parse(text).unwrap().as_number().unwrap(), expected, 1e-14);
    }
}

/// The axis whose second weight is the formula.
fn graph_of(text: &str, interval: [f64; 2]) -> AxisSpec {
    let definition =
        Definition::new("graph", Chaining::Spline, [format!("1 - ({text})"), text.into()]);
    own(definition.with_interval(interval).with_parameter("p", 3.0, [0.0, 5.0]))
}

#[test]
fn derivatives_are_those_of_calculus() {
    let t = 0.3_f64;
    let (secant, sech) = (1.0 / t.cos(), 1.0 / t.cosh());
    for (text, first, second) in [
        ("tan(t)", secant.powi(2), 2.0 * secant.powi(2) * t.tan()),
        ("tanh(t)", sech.powi(2), -2.0 * sech.powi(2) * t.tanh()),
        ("ln(1+t)", 1.0 / (1.0 + t), -1.0 / (1.0 + t).powi(2)),
        ("sqrt(1+t)", 0.5 / (1.0 + t).sqrt(), -0.25 / (1.0 + t).powf(1.5)),
        ("2^t", 2_f64.powf(t) * 2_f64.ln(), 2_f64.powf(t) * 2_f64.ln().powi(2)),
        ("(t-1)^p", 3.0 * (t - 1.0).powi(2), 6.0 * (t - 1.0)),
        ("t^2.5", 2.5 * t.powf(1.5), 3.75 * t.sqrt()),
        (
            "cosh(t^2)",
            2.0 * t * (t * t).sinh(),
            2.0 * (t * t).sinh() + 4.0 * t * t * (t * t).cosh(),
        ),
    ] {
        let axis = Axis::new(graph_of(text, [0.0, 1.0]), 2).unwrap();
        let found = [1, 2].map(|order| axis.weights(axis.locate(t).unwrap(), order)[1].1);
        assert_near(found[0], first, 1e-14);
        assert_near(found[1], second, 1e-14);
    }
}

/// Smooth on [−1, 1], with values and slopes of modest size.
fn random_formula(random: &mut Random, depth: u32) -> String {
    if depth == 0 {
        let number = format!("{:.2}", random.between(0.1, 1.0));
        return random.pick(&["t", "t", "t", "(p/4)", &number]).into();
    }
    let pattern = random.pick(&[
        "(A+B)/2",
        "(A-B)/2",
        "A*B",
        "A/(2+B^2)",
        "-A",
        "sin(3*A)",
        "cos(5*A)",
        "tan(A/2)",
        "sinh(A)/2",
        "cosh(A)/2",
        "tanh(2*A)",
        "exp(A)/3",
        "ln(2+A^2)",
        "sqrt(1+A^2)/2",
        "A^3",
        "A^p",
        "(2+A^2)^-2",
        "(1+A^2)^1.5/3",
        "(2+A^2)^B/3",
        "A^1",
    ]);
    let [a, b] = [(); 2].map(|()| format!("({})", random_formula(random, depth - 1)));
    pattern.replace('A', &a).replace('B', &b)
}

#[test]
fn both_back_ends_agree_on_random_formulas() {
    for_seeds(80, |random| {
        let text = random_formula(random, 3);
        // The formula is the height of a parabola's graph, so the curve never stops.
        let functions =
            [format!("(1-t)/2 - {text}"), "(1+t)/2 - t^2".into(), "t^2".into(), text.clone()];
        let definition =
            Definition::new("random", Chaining::Spline, functions).with_interval([-1.0, 1.0]);
        let spec = own(definition.with_parameter("p", 3.0, [0.0, 5.0]));
        let shape = Shape::from(
            Curve::new([[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]], spec)
                .unwrap(),
        );
        let grid = Grid::even(&shape, [41, 1]);
        let [expected, found] = [Evaluator::Reference, Evaluator::Gpu(devices::gpu())]
            .map(|it| it.evaluate(&shape, &grid, true).unwrap());
        let errors = Deviation::between(&shape, &found, &expected);
        assert!(errors.within(allowance::f32_for(&shape)), "{text}: {errors:?}");
    });
}

#[test]
fn no_text_panics_the_parser_or_the_check_of_its_values() {
    let pieces = [
        "t", "pi", "sin", "ln(", "tan(", "sqrt(", "(", ")", ")", "+", "-", "*", "/", "^", "0", "2",
        "1e", "9e99", ".", " ", "λ", "−", "\n", "\"", "🙂",
    ];
    let mut accepted = 0;
    for_seeds(30_000, |random| {
        let text: String = (0..random.0.usize(..9)).map(|_| random.pick(&pieces)).collect();
        let axis =
            Formula::parse(&text).map(|it| Axis::new(spec("han-quadratic").with("lambda", it), 3));
        match axis {
            Ok(Ok(axis)) => {
                accepted += 1;
                assert!(
                    axis.weights(axis.locate(0.4).unwrap(), 2).iter().all(|it| it.1.is_finite()),
                    "{text}"
                );
            }
            Ok(Err(error)) => assert!(error.to_string().contains('^')),
            Err(error) => assert!(error.to_string().contains('^')),
        }
    });
    assert!(accepted > 500);
}

#[test]
fn a_bad_formula_gets_a_caret_under_the_place() {
    let (deep, long) = ("(".repeat(70) + "t" + &")".repeat(70), "t+".repeat(1000) + "t");
    for (text, culprit, message) in [
        ("1 - sni(t)", "sni", "did you mean `sin`?"),
        ("(1 - (t)", "(", "never closed"),
        ("1 - t)", ")", "closes nothing"),
        ("sin(2t)", "2t", "did you mean `2*t`?"),
        ("t**2", "**", "`^`"),
        ("1 + ln(t)", "ln(t)", "not finite at t = 0"),
        ("t + 1/(t-0.3)", "1/(t-0.3)", "not finite at t = 0.3"),
        ("1/(t-0.3)^2", "1/(t-0.3)^2", "not finite at t = 0.3"),
        ("tan(1.1*t)", "tan(1.1*t)", "not finite at t = 1.42799"),
        ("sqrt(t)", "sqrt(t)", "a derivative of this is not finite"),
        ("t + 1/0", "1/0", "expected a finite number"),
        (&deep, "(", "more than 64 deep"),
        (&long, "t", "at most 2000"),
    ] {
        let scene = format!(
            "[[curve]]\npoints = [[0, 0], [1, 2], [3, 0]]\nu = {{ family = 'han-quadratic', lambda = '{text}' }}"
        );
        let error = Scene::parse(&scene).unwrap_err();
        assert!(error.message().contains(message) && error.line() == Some(3), "{error}");
        let shown = error.to_string();
        let [carets, line] = [0, 1].map(|back| shown.lines().rev().nth(back).unwrap());
        let marked: String =
            line.chars().zip(carets.chars()).filter(|it| it.1 == '^').map(|it| it.0).collect();
        assert_eq!(marked, culprit, "{shown}");
    }
}

#[test]
fn a_wrong_family_is_refused_with_the_cause() {
    let scene = |family: &str, axis: &str| {
        format!(
            "[family.own]\nkind = 'bezier'\n{family}\n[[curve]]\npoints = [[0, 0], [1, 2], [3, 0], [4, 1]]\nu = {{ family = 'own'{axis} }}"
        )
    };
    let line = "functions = ['1-t', 't']";
    for (family, axis, message) in [
        ("functions = ['1']", "", "found 1 functions, expected 2 to 26"),
        ("functions = ['1-t', '2*t']", "", "sum to 2 at t = 1"),
        ("functions = ['(1-t)^2', '2*t*(1-t)', 't^2']", "", "such as 3 or 5"),
        (line, ", knots = [0, 1]", "found knots, expected none"),
        (&format!("{line}\ninterval = [1, 't']"), "", "does not depend on t"),
        (&format!("{line}\nparameters = {{ sin = {{}} }}"), "", "no other meaning"),
        (
            "functions = ['1-t/p', 't/p']\nparameters = { p = { default = 1 } }",
            ", p = [1, 0, 1]",
            "not finite, with p = 0",
        ),
    ] {
        Folder::new()
            .with_file("own.toml", scene(family, axis))
            .refuse("eval own.toml --grid 3", &[message]);
    }
}

#[test]
fn a_varying_lambda_warns_of_jumps_and_of_leaving_its_range() {
    let warnings = |lambda: &str| {
        Folder::new().succeed(&format!("eval formula-lambda --grid 2 --set v.lambda={lambda}")).err
    };
    assert_eq!(warnings("sin(2*t)"), "");
    assert!(warnings("sin(t)").contains("jumps from 1 to 0") && warnings("sin(t)").contains("G¹"));
    assert!(warnings("1.5*sin(2*t)").contains("= 1.5 in \"jar\" is outside [-1, 1]"));
}

#[test]
fn a_new_parameter_of_a_typed_family_compiles_nothing() {
    let (gpu, mut shape) = (devices::own_gpu(), first_shape(gallery("formula-spline")));
    let (mut mesh, grid) = (Mesh::new(&gpu), Grid::on_knots(&shape, 24));
    mesh.update([(&shape, &grid)]).unwrap();
    let before = gpu.activity();
    shape.set_axis(Direction::V, shape.v().unwrap().spec().clone().with("a", 2.5)).unwrap();
    mesh.update([(&shape, &grid)]).unwrap();
    assert_eq!(
        (gpu.activity().pipelines, gpu.activity().buffers),
        (before.pipelines, before.buffers)
    );
    let expected = Evaluator::Reference.evaluate(&shape, &grid, false).unwrap();
    assert!(
        Deviation::between(&shape, &mesh.read(0).unwrap(), &expected)
            .within(allowance::f32_for(&shape))
    );
}

#[test]
fn scenes_with_formulas_read_back_exactly() {
    for name in ["formula-lambda", "formula-bezier", "formula-spline"] {
        assert_eq!(Scene::parse(&gallery(name).to_toml()).unwrap(), gallery(name));
    }
}

/// Reducing these arguments with one rounded constant, as fast-math would, is off by up to 2e-4
/// for the sine and 2e-6 for the exponential.
#[test]
fn large_arguments_keep_their_digits() {
    type Exact = fn(f64) -> f64;
    let cases: [(&str, f64, Exact); 3] = [
        ("sin(t - 2048)", 4096.0, |t| (t - 2048.0).sin()),
        ("cos(t)", 4.0, f64::cos),
        ("exp(t - 64) * exp(65 - t) / 3", 128.0, |_| E / 3.0),
    ];
    for (text, end, exact) in cases {
        let functions = [&*format!("1 - {text}"), text];
        let definition =
            Definition::new("wave", Chaining::Bezier, functions).with_interval([0.0, end]);
        let shape = Shape::from(flat_curve(&[[0.0, 0.0], [1.0, 0.0]], own(definition)));
        // Every argument is exact in f32.
        let grid = Grid::even(&shape, [4097, 1]);
        let points = Evaluator::Gpu(devices::gpu()).evaluate(&shape, &grid, false).unwrap();
        for (point, share) in points.iter().zip(fractions(4097)) {
            assert_near(point.position.x, exact(share * end), 5e-7);
        }
    }
}
