//! Curves and surfaces through data.

use sinuate::glam::DVec3;
use sinuate::{
    AxisSpec, Bounds, Curve, Deviation, Ends, Evaluator, Family, FitAxis, FitError, Fitted, Grid,
    Shape, Spacing,
};

use crate::support::program::{Folder, Table};
use crate::support::random::{Random, for_seeds};
use crate::support::*;

/// Unevenly around a rough ring.
pub fn ring(random: &mut Random, count: usize) -> Vec<DVec3> {
    let point = |i| {
        let (sin, cos) = (6.0 * (i as f64 + random.between(0.0, 0.6)) / count as f64).sin_cos();
        DVec3::new(4.0 * cos, 3.0 * sin, 0.0) + random.vector() / count as f64
    };
    (0..count).map(point).collect()
}

fn any_axis(random: &mut Random) -> FitAxis {
    let family = match random.0.usize(..8) {
        0 => gallery("formula-spline").families[0].clone(),
        _ => random.family(),
    };
    let is_typed = family.definition().is_some();
    let mut spec = AxisSpec::new(family.clone()).with_ends(random.pick(&[
        Ends::Clamped,
        Ends::Closed,
        Ends::Free,
    ]));
    for parameter in family.parameters() {
        if !parameter.is_optional || random.0.bool() {
            spec = spec.with(&parameter.name, random.between(0.3, 0.9));
        }
    }
    let mut axis = FitAxis::from(spec);
    axis.spacing = Some(random.pick(&[Spacing::Uniform, Spacing::Chord, Spacing::Centripetal]))
        .filter(|_| !is_typed);
    axis.is_per_span = family.taps() == 3 && random.0.bool();
    axis
}

/// Measured here, not taken from the fit's own report.
pub fn misses(fitted: &Fitted, data: &[DVec3]) -> Vec<DVec3> {
    let grid = Grid::at(&fitted.shape, &fitted.u, &fitted.v).unwrap();
    let found = Evaluator::Reference.evaluate(&fitted.shape, &grid, false).unwrap();
    assert_eq!(found.len(), data.len());
    found.iter().zip(data).map(|(point, datum)| point.position - *datum).collect()
}

#[track_caller]
fn assert_meets(fitted: &Fitted, data: &[DVec3]) {
    let size = Bounds::around(data.iter().copied()).diagonal();
    misses(fitted, data).iter().for_each(|&miss| assert_close(miss, DVec3::ZERO, 1e-10 * size));
    assert_near(fitted.max_error, 0.0, 1e-10 * size);
    let between = Evaluator::Reference
        .evaluate(&fitted.shape, &Grid::on_knots(&fitted.shape, 40), false)
        .unwrap();
    assert!(
        Bounds::around(between.iter().map(|it| it.position)).diagonal() < 2.0 * size,
        "it swings wide"
    );
}

#[test]
fn curves_of_every_family_meet_their_data() {
    for_seeds(600, |random| {
        let (axis, count) = (any_axis(random), random.pick(&[6, 7, 20, 300]));
        let mut data = ring(random, count);
        data.extend(random.0.bool().then_some(data[0]));
        assert_meets(
            &Fitted::curve(&data, &axis).unwrap_or_else(|error| panic!("{axis:?}: {error}")),
            &data,
        );
    });
}

#[test]
fn surfaces_of_mixed_families_meet_their_data() {
    for_seeds(100, |random| {
        let (path, section) = (ring(random, 9), ring(random, 7));
        let data: Vec<_> = path
            .iter()
            .flat_map(|p| section.iter().map(move |q| *p * (3.0 + 0.3 * q.x) + DVec3::Z * q.y))
            .collect();
        assert_meets(
            &Fitted::surface(&data, 7, &any_axis(random), &any_axis(random)).unwrap(),
            &data,
        );
    });
}

#[test]
fn least_squares_leaves_a_residual_that_no_control_point_can_lessen() {
    for_seeds(200, |random| {
        let (mut axis, data) = (any_axis(random), ring(random, 60));
        (axis.point_count, axis.is_per_span) = (Some(random.0.usize(7..20)), false);
        let fitted = Fitted::curve(&data, &axis).unwrap();
        let (axis, misses) = (fitted.shape.u(), misses(&fitted, &data));
        let mut gradient = vec![DVec3::ZERO; axis.point_count()];
        for (&u, &miss) in fitted.u.iter().zip(&misses) {
            axis.weights(axis.locate(u).unwrap(), 0)
                .into_iter()
                .for_each(|(point, weight)| gradient[point] += weight * miss);
        }
        gradient.iter().for_each(|&slope| assert_close(slope, DVec3::ZERO, 1e-11));
        assert_near(
            fitted.max_error,
            misses.iter().map(|it| it.length()).fold(0.0, f64::max),
            1e-14,
        );
    });
}

#[test]
fn parameters_are_spaced_as_asked() {
    let data = [0.0, 1.0, 2.0, 38.0].map(|x| DVec3::X * x);
    let fit = |spacing, is_per_span| {
        let mut axis = FitAxis::from(spec("han-quadratic"));
        (axis.spacing, axis.is_per_span) = (Some(spacing), is_per_span);
        Fitted::curve(&data, &axis).unwrap()
    };
    assert_near(fit(Spacing::Chord, false).u[2], 2.0 / 38.0, 1e-16);
    assert_eq!(fit(Spacing::Centripetal, false).u, [0.0, 0.125, 0.25, 1.0]);
    assert_eq!(fit(Spacing::Given(vec![2.0, 3.0, 7.0, 9.0]), false).u, [2.0, 3.0, 7.0, 9.0]);
    let per_span = fit(Spacing::Uniform, true);
    assert_eq!(per_span.shape.u().span_count(), 4);
    per_span
        .u
        .iter()
        .zip([0.125, 0.375, 0.625, 0.875])
        .for_each(|(&found, expected)| assert_near(found, expected, 1e-15));
}

#[test]
fn a_singular_system_names_its_data() {
    let mut data: Vec<_> = (0..6).map(|i| DVec3::new(i.into(), f64::from(i * i), 0.0)).collect();
    let mut axis = FitAxis::from(
        AxisSpec::new(Family::bspline(1).unwrap())
            .with_knots([0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0]),
    );
    axis.spacing = Some(Spacing::Given(vec![0.0, 0.5, 1.0, 3.0, 4.0, 5.0]));
    assert!(matches!(
        Fitted::curve(&data, &axis),
        Err(FitError::Singular { data: [1..=2, 3], .. })
    ));
    data[3] = data[2];
    assert!(
        Fitted::curve(&data, &spec("qct").into())
            .unwrap_err()
            .to_string()
            .starts_with("data 3 and 4")
    );
    assert!(
        Fitted::curve(&[], &spec("qct").into()).is_err()
            && Fitted::curve(&data[..3], &spec("qct").into()).is_err()
    );
}

#[test]
fn the_command_writes_a_scene_that_meets_the_data() {
    let rows = (0..20).map(|k| format!("{},{},{},{},{}\n", k / 4, k % 4, k / 4, k % 4, k * k % 7));
    let folder =
        Folder::new().with_file("grid.csv", format!("i,j,x,y,z\n{}", rows.collect::<String>()));
    let report = folder
        .json("fit grid.csv -o fit.toml --set u.family=qct --set u.alpha=0.5 --set v.family=nuat");
    let list = |key: &str| report[key].to_string().replace(['[', ']'], "");
    let found = Table::parse(
        &folder.succeed(&format!("eval fit.toml --u {} --v {}", list("u"), list("v"))).out,
    );
    (0..20).for_each(|k| assert_near(found.column("z")[k], (k * k % 7) as f64, 1e-12));
    assert_eq!(first_shape(folder.scene("fit.toml")).u().values("alpha").unwrap(), [0.5; 2]);
    folder.refuse("fit grid.csv -o fit.toml --points 9x9", &["at most one for each of the 5 data"]);
    folder.refuse("fit grid.csv -o grid.csv", &["would replace"]);
}

#[test]
fn tension_runs_through_the_control_points_and_keeps_the_continuity() {
    for_seeds(10, |random| {
        let (points, ends) = (ring(random, 7), random.pick(&[Ends::Free, Ends::Closed]));
        let spec = spec("lambda-mu").with_ends(ends).with("tension", random.numbers(7, -1.0, 0.9));
        let curve = Curve::new(points.clone(), spec).unwrap();
        for span in curve.u().spans() {
            assert_close(
                curve.at(curve.u().location(span, 0.0).unwrap()).position,
                points[(span + 1) % 7],
                1e-14,
            );
        }
        assert!(
            sinuate::AxisReport::of(curve.u()).joints.iter().all(|it| it.parametric == Some(2))
        );

        let shape = Shape::from(curve);
        let grid = Grid::on_knots(&shape, 50);
        let expected = Evaluator::Reference.evaluate(&shape, &grid, true).unwrap();
        for (name, evaluator) in devices::fast_evaluators() {
            let errors = Deviation::between(
                &shape,
                &evaluator.evaluate(&shape, &grid, true).unwrap(),
                &expected,
            );
            assert!(errors.within(allowance::F32), "{name}: {errors:?}");
        }
    });
    Folder::new()
        .refuse("eval tension --grid 2 --set u.ends=clamped", &["expected free or closed ends"]);
    Folder::new().refuse("eval tension --grid 2 --set u.tension=1", &["less than 1"]);
}
