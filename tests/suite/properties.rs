//! What holds for every axis and shape, on seeded random ones.

use sinuate::glam::{DAffine3, DMat3, DVec3};
use sinuate::{Axis, AxisSpec, Deviation, Direction, Ends, Evaluator, Family, Grid, Shape};

use crate::support::random::{Random, for_seeds};
use crate::support::*;

#[test]
fn weights_sum_to_one_and_are_not_negative() {
    for_seeds(2000, |random| {
        let axis = random.axis();
        let place = random.place(&axis);
        let sum = |order| axis.weights(place, order).iter().map(|tap| tap.1).sum();
        assert_near(sum(0), 1.0, 1e-14);
        assert_near(sum(1), 0.0, 1e-12);
        assert!(axis.weights(place, 0).iter().all(|tap| tap.1 >= -1e-15), "{axis:?}");
    });
}

#[test]
fn derivatives_agree_with_differences() {
    const STEP: f64 = 1e-5;
    for_seeds(300, |random| {
        let shape = random.surface();
        let surface = surface_of(&shape);
        let mut inside = |axis: &Axis| {
            let span = random.place(axis).span();
            axis.parameter_at(axis.location(span, random.between(0.1, 0.9)).unwrap())
        };
        let (u, v) = (inside(surface.u()), inside(surface.v()));
        let at = |i: f64, j: f64| surface.evaluate(u + i * STEP, v + j * STEP).unwrap();
        let (here, [west, east], [south, north]) =
            (at(0.0, 0.0), [at(-0.5, 0.0), at(0.5, 0.0)], [at(0.0, -0.5), at(0.0, 0.5)]);
        for (exact, difference) in [
            (here.du, east.position - west.position),
            (here.dv, north.position - south.position),
            (here.duu, east.du - west.du),
            (here.duv, north.du - south.du),
            (here.dvv, north.dv - south.dv),
        ] {
            assert_close(difference / STEP, exact, 1e-6 * (1.0 + exact.length()));
        }
    });
}

/// The highest order up to which all weights agree across the knot before a span.
fn continuity(axis: &Axis, span: usize) -> i32 {
    let before = axis.spans().rfind(|&other| other < span).unwrap();
    let jumps = |&order: &usize| {
        let mut jump = vec![0.0; axis.point_count()];
        let mut size = 1.0_f64;
        for (place, sign) in [(axis.location(before, 1.0), 1.0), (axis.location(span, 0.0), -1.0)] {
            for (point, weight) in axis.weights(place.unwrap(), order) {
                jump[point] += sign * weight;
                size = size.max(weight.abs());
            }
        }
        jump.iter().any(|jump| jump.abs() > 1e-8 * size)
    };
    (0..=Axis::MAX_ORDER).find(jumps).unwrap() as i32 - 1
}

const POINTS: usize = 14;

fn loose(family: &str) -> AxisSpec {
    spec(family).with_ends(Ends::Free).with_knots(
        (0..POINTS + Family::named(family).unwrap().taps()).map(|i| i as f64).collect::<Vec<_>>(),
    )
}

fn uneven(random: &mut Random, family: &str) -> AxisSpec {
    random.knots(loose(family), POINTS)
}

#[test]
fn continuity_at_a_simple_knot_is_as_the_table_says() {
    for_seeds(30, |random| {
        let shared = random.between(0.1, 0.9);
        let mut local = |family| {
            let spec = uneven(random, family);
            random.parameters(spec, POINTS)
        };
        let mut table = vec![
            (local("nuat"), 1),
            (local("han-quadratic"), 0),
            (local("han-cubic"), 2),
            (local("qct"), 2),
            (local("lambda-mu"), 0),
            (local("bspline"), 2),
        ];
        table.extend([
            (uneven(random, "han-quadratic").with("lambda", shared), 1),
            (loose("han-cubic").with("lambda", shared), 3),
            (loose("han-cubic").with("lambda", 1.0), 5),
            (loose("qct").with("alpha", shared).with("beta", shared), 3),
            (loose("qct"), 5),
            (loose("lambda-mu").with("lambda", shared).with("mu", shared), 1),
            (loose("lambda-mu"), 2),
        ]);
        for (spec, expected) in table {
            assert_eq!(
                continuity(&Axis::new(spec.clone(), POINTS).unwrap(), 5),
                expected,
                "{spec:?}"
            );
        }
    });
}

#[test]
fn tangents_keep_their_direction_where_only_g1_is_promised() {
    for_seeds(30, |random| {
        for family in ["han-quadratic", "lambda-mu"] {
            let spec = uneven(random, family);
            let axis = Axis::new(random.parameters(spec, POINTS), POINTS).unwrap();
            let curve = random.curve_on(&axis);
            let tangent = |span, s| curve.at(axis.location(span, s).unwrap()).du.normalize();
            assert_close(tangent(4, 1.0), tangent(5, 0.0), 1e-12);
        }
    });
}

#[test]
fn each_repeat_of_a_knot_costs_one_order() {
    for_seeds(20, |random| {
        for (family, simple) in
            [("nuat", 1), ("han-quadratic", 1), ("han-cubic", 2), ("qct", 2), ("bspline", 2)]
        {
            let mut spec = uneven(random, family);
            let first = spec.family.taps() + 3;
            for repeats in 1..=simple + 1 {
                let knots = spec.knots.as_mut().unwrap();
                knots[first + repeats] = knots[first];
                let axis = Axis::new(spec.clone(), POINTS).unwrap();
                assert_eq!(
                    continuity(&axis, 4 + repeats),
                    simple as i32 - repeats as i32,
                    "{spec:?}"
                );
            }
        }
    });
}

#[test]
fn a_local_parameter_moves_only_the_spans_near_it() {
    // Those of `qct` reach further, through the stiffness of their knot.
    for (family, name, moved) in [
        ("nuat", "lambda", 4..=5),
        ("han-quadratic", "lambda", 5..=5),
        ("lambda-mu", "mu", 5..=5),
        ("qct", "alpha", 3..=6),
        ("qct", "beta", 4..=7),
    ] {
        for_seeds(10, |random| {
            let spec = uneven(random, family);
            let before = Axis::new(random.parameters(spec, POINTS), POINTS).unwrap();
            let mut values = before.values(name).unwrap().to_vec();
            values[5] += 0.5;
            let after = Axis::new(before.spec().clone().with(name, values), POINTS).unwrap();
            for span in before.spans() {
                let place = before.location(span, 0.4).unwrap();
                let is_moved = before.weights(place, 0) != after.weights(place, 0);
                assert_eq!(is_moved, moved.contains(&span), "{family} {name}, span {span}");
            }
        });
    }
}

fn positions(shape: &Shape, grid: &Grid) -> Vec<DVec3> {
    let points = Evaluator::Reference.evaluate(shape, grid, false).unwrap();
    points.iter().map(|point| point.position).collect()
}

#[test]
fn a_control_point_moves_only_its_own_spans() {
    for_seeds(100, |random| {
        let mut shape = random.curve();
        let (axis, grid) = (shape.u().clone(), Grid::on_knots(&shape, 30));
        let (before, index) = (positions(&shape, &grid), random.0.usize(..axis.point_count()));
        shape.set_point(index, 9.0 * random.vector()).unwrap();
        for ((place, old), new) in grid.u().iter().zip(before).zip(positions(&shape, &grid)) {
            let tap = (index + axis.point_count() - place.span()) % axis.point_count();
            assert!(tap < axis.family().taps() || old == new);
        }
    });
}

#[test]
fn shapes_follow_affine_maps_of_their_points() {
    for_seeds(100, |random| {
        let mut shape = if random.0.bool() { random.curve() } else { random.surface() };
        let matrix = DMat3::from_cols(random.vector(), random.vector(), random.vector());
        let map = DAffine3::from_mat3_translation(matrix, 10.0 * random.vector());
        let grid = Grid::even(&shape, [7, 6]);
        let before = positions(&shape, &grid);
        for (index, &point) in shape.net().clone().points().iter().enumerate() {
            shape.set_point(index, map.transform_point3(point)).unwrap();
        }
        for (old, new) in before.into_iter().zip(positions(&shape, &grid)) {
            assert_close(new, map.transform_point3(old), 1e-13);
        }
    });
}

#[test]
fn a_failed_edit_leaves_the_shape_as_it_was() {
    let mut shape = first_shape(gallery("torus"));
    let before = shape.clone();
    assert!(shape.set_axis(Direction::U, spec("qct").with("alpha", -2.0)).is_err());
    assert!(shape.set_point(0, DVec3::NAN).is_err());
    assert!(shape.set_weights(vec![0.0; 16]).is_err());
    assert_eq!(shape, before);
}

#[test]
fn fast_evaluators_agree_with_the_reference() {
    for_seeds(120, |random| {
        let shape = if random.0.u8(..4) == 0 { random.curve() } else { random.surface() };
        let grid = Grid::on_knots(&shape, 19);
        let expected = Evaluator::Reference.evaluate(&shape, &grid, true).unwrap();
        for (name, evaluator) in devices::fast_evaluators() {
            let found = evaluator.evaluate(&shape, &grid, true).unwrap();
            let errors = Deviation::between(&shape, &found, &expected);
            assert!(
                errors.within(allowance::F32),
                "{name}: {errors:?} on {:?} {:?}",
                shape.u(),
                shape.v()
            );
        }
    });
}
