//! Conversion to NURBS.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use sinuate::{Axis, Evaluator, Grid, Location, Shape};

use crate::support::random::{Random, for_seeds};
use crate::support::*;

/// A place on an axis, and the parameter that its NURBS form has there.
fn pair(random: &mut Random, axis: &Axis) -> (Location, f64) {
    let place = random.place(axis);
    let r = place.fraction();
    let is_circular = ["han-quadratic", "han-cubic", "qct"].contains(&axis.family().name())
        && !axis.uses_formulas();
    let s = if is_circular {
        (r * r + SQRT_2 * r * (1.0 - r)).atan2((1.0 - r).powi(2) + SQRT_2 * r * (1.0 - r))
            / FRAC_PI_2
    } else {
        r
    };
    (axis.location(place.span(), s).unwrap(), axis.parameter_at(place))
}

#[test]
fn exact_families_convert_exactly_and_the_others_within_the_tolerance() {
    let typed = ["formula-lambda", "formula-bezier", "formula-spline", "tension"]
        .map(|name| first_shape(gallery(name)));
    for_seeds(300, |random| {
        let shape: Shape = match random.0.usize(..8) {
            0 => random.pick(&typed),
            1 | 2 => random.curve(),
            _ => random.surface(),
        };
        let (size, tolerance) = (shape.net().bounds().diagonal(), random.pick(&[1e-4, 1e-9]));
        let nurbs = shape.to_nurbs(tolerance).unwrap();
        let is_exact =
            shape.axes().all(|(_, axis)| axis.family().name() != "nuat" && !axis.uses_formulas());
        assert!(nurbs.error.is_none() == is_exact && nurbs.error.unwrap_or(0.0) <= tolerance);
        let position = |shape: &Shape, at: &[f64]| {
            Evaluator::Reference
                .evaluate(shape, &Grid::at(shape, &at[..1], &at[1..]).unwrap(), false)
                .unwrap()[0]
                .position
        };
        for _ in 0..20 {
            let (old, new): (Vec<_>, Vec<_>) = shape
                .axes()
                .map(|(_, axis)| (axis, pair(random, axis)))
                .map(|(axis, (place, new))| (axis.parameter_at(place), new))
                .unzip();
            assert_close(
                position(&nurbs.pieces[0], &new),
                position(&shape, &old),
                1e-12 * size + nurbs.error.unwrap_or(0.0),
            );
        }
    });
}

#[test]
fn a_gap_or_a_surplus_end_knot_leaves_clean_pieces() {
    let points: Vec<_> = (0..9).map(|i| [f64::from(i), f64::from(i * i % 5)]).collect();
    let knots = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0];
    for family in ["bspline", "qct"] {
        let pieces = Shape::from(flat_curve(&points, spec(family).with_knots(knots)))
            .to_nurbs(1.0)
            .unwrap()
            .pieces;
        let ends: Vec<_> = pieces
            .iter()
            .flat_map(|it| [it.net().points().first(), it.net().points().last()])
            .map(|it| it.unwrap().x)
            .collect();
        assert_eq!(ends, [1.0, 4.0, 5.0, 8.0]);
    }
}
