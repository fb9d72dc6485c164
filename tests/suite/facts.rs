//! Closed forms that the families are known to have.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};

use sinuate::glam::DVec3;
use sinuate::{Axis, AxisSpec, Curve, Direction, Ends, Family};

use crate::support::random::for_seeds;
use crate::support::*;

fn weights(spec: AxisSpec, s: f64) -> Vec<f64> {
    let axis = Axis::new(spec.with_ends(Ends::Free), 9).unwrap();
    axis.weights(axis.location(3, s).unwrap(), 0).into_iter().map(|(_, weight)| weight).collect()
}

fn assert_same_basis(a: &AxisSpec, b: &AxisSpec) {
    for s in fractions(17) {
        for (a, b) in weights(a.clone(), s).into_iter().zip(weights(b.clone(), s)) {
            assert_near(a, b, 1e-14);
        }
    }
}

#[test]
fn han_quadratic_on_a_square_is_the_unit_circle() {
    let square = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
    let circle = flat_curve(&square, spec("han-quadratic").with_ends(Ends::Closed));
    for point in fractions(101).map(|u| circle.evaluate(u).unwrap()) {
        assert_near(point.position.length(), 1.0, 1e-15);
        assert_near(point.curvature.unwrap(), 1.0, 1e-14);
    }
}

#[test]
fn the_torus_has_its_radii_and_its_curvatures() {
    let shape = first_shape(gallery("torus"));
    for_seeds(200, |random| {
        let point = surface_of(&shape).evaluate(random.0.f64(), random.0.f64()).unwrap();
        let radius = point.position.truncate().length();
        assert_near((radius - 2.0).hypot(point.position.z), 0.75, 1e-14);
        let (around, across) = ((radius - 2.0) / 0.75 / radius, 1.0 / 0.75);
        let curvature = point.curvature.unwrap();
        assert_near(curvature.gaussian, around * across, 1e-13);
        assert_near(curvature.mean, -(around + across) / 2.0, 1e-13);
    });
}

#[test]
fn han_quadratic_at_root_two_meets_its_control_points() {
    for_seeds(20, |random| {
        let spec = random.knots(spec("han-quadratic").with("lambda", SQRT_2), 7);
        let curve = random.curve_on(&Axis::new(spec, 7).unwrap());
        for span in curve.u().spans() {
            let middle = curve.at(curve.u().location(span, 0.5).unwrap()).position;
            assert_close(middle, curve.net().points()[span + 1], 1e-14);
        }
    });
}

#[test]
fn han_quadratic_at_minus_one_is_straight_and_stops_at_its_knots() {
    for_seeds(20, |random| {
        let spec = random.knots(spec("han-quadratic").with("lambda", -1.0), 6);
        let curve = random.curve_on(&Axis::new(spec, 6).unwrap());
        let at = |s| curve.at(curve.u().location(2, s).unwrap());
        let chord = at(1.0).position - at(0.0).position;
        assert_close(
            (at(random.0.f64()).position - at(0.0).position).cross(chord),
            DVec3::ZERO,
            1e-13,
        );
        assert_close(at(0.0).du, DVec3::ZERO, 1e-14);
        assert_eq!(at(1.0).curvature, None);
    });
}

#[test]
fn plain_qct_is_han_cubic_at_one() {
    assert_same_basis(&spec("qct"), &spec("han-cubic").with("lambda", 1.0));
}

#[test]
fn plain_lambda_mu_is_the_cubic_b_spline() {
    assert_same_basis(&spec("lambda-mu"), &spec("bspline"));
}

#[test]
fn a_clamped_b_spline_of_one_span_has_bernstein_weights() {
    for degree in 1..=Family::MAX_DEGREE {
        let axis = Axis::new(AxisSpec::new(Family::bspline(degree).unwrap()), degree + 1).unwrap();
        let mut binomial = 1.0;
        for (i, weight) in axis.weights(axis.locate(0.3).unwrap(), 0) {
            let expected = binomial * 0.3_f64.powi(i as i32) * 0.7_f64.powi((degree - i) as i32);
            assert_near(weight, expected, 1e-15);
            binomial *= (degree - i) as f64 / (i + 1) as f64;
        }
    }
}

#[test]
fn nuat_overtakes_other_splines_at_the_known_values() {
    let middle = |spec| weights(spec, 0.5)[1];
    let quadratic = middle(AxisSpec::new(Family::bspline(2).unwrap()));
    let han = middle(spec("han-quadratic").with("lambda", 1.0));
    // The cubic blend has (1 − s)³ and s³ for its outer functions.
    let cubic_blend = 1.0 - 0.125;
    for (lambda, rival) in
        [(FRAC_1_SQRT_2 - 0.5, quadratic), (SQRT_2, cubic_blend), (1.792_893_2, han)]
    {
        assert!(middle(spec("nuat").with("lambda", lambda - 1e-6)) < rival, "{lambda}");
        assert!(middle(spec("nuat").with("lambda", lambda + 1e-6)) > rival, "{lambda}");
    }
}

#[test]
fn the_outer_weights_of_han_quadratic_have_a_closed_sum() {
    for_seeds(50, |random| {
        let (lambda, s) = (random.between(-1.0, 1.0), random.0.f64());
        let found = weights(spec("han-quadratic").with("lambda", lambda), s);
        let (sin, cos) = (FRAC_PI_2 * s).sin_cos();
        assert_near(2.0 * (found[0] + found[2]), 1.0 - (1.0 + lambda) * (sin + cos - 1.0), 1e-15);
    });
}

#[test]
fn a_point_moves_on_a_straight_line_as_lambda_varies() {
    for_seeds(40, |random| {
        let family = random.pick(&["nuat", "han-quadratic", "lambda-mu", "han-cubic"]);
        let even = spec(family).with_ends(Ends::Free);
        let spec = if family == "han-cubic" { even } else { random.knots(even, 7) };
        let curve = random.curve_on(&Axis::new(spec.clone(), 7).unwrap());
        let place = random.place(curve.u());
        let [a, b, c] = [-0.4, 0.1, 0.9].map(|lambda| {
            let moved =
                Curve::new(curve.net().points().to_vec(), spec.clone().with("lambda", lambda));
            moved.unwrap().at(place).position
        });
        assert_close((b - a).cross(c - a), DVec3::ZERO, 1e-14);
    });
}

#[test]
fn a_han_quadratic_surface_point_is_bilinear_in_its_two_lambdas() {
    for_seeds(20, |random| {
        let axis = Axis::new(random.knots(spec("han-quadratic"), 5), 5).unwrap();
        let mut shape = random.surface_on(&axis, &axis).into();
        let (u, v) = (random.place(&axis), random.place(&axis));
        let mut at = |lambdas: [f64; 2]| {
            for (direction, lambda) in [Direction::U, Direction::V].into_iter().zip(lambdas) {
                let spec = axis.spec().clone().with("lambda", lambda);
                sinuate::Shape::set_axis(&mut shape, direction, spec).unwrap();
            }
            surface_of(&shape).at(u, v).position
        };
        let [a, b] = [random.0.f64(), random.0.f64()];
        let low = at([0.0, 0.0]).lerp(at([0.0, 1.0]), b);
        let high = at([1.0, 0.0]).lerp(at([1.0, 1.0]), b);
        assert_close(at([a, b]), low.lerp(high, a), 1e-13);
    });
}
