//! Fits judged between their data, and the options that approximate.

use sinuate::glam::DVec3;
use sinuate::{
    AxisSpec, Ends, Evaluator, Family, FitAxis, FitError, Fitted, Grid, Progress, Shape, Spacing,
};

use crate::fitting::{misses, ring};
use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

/// The farthest that a curve is from a polygon.
pub fn stray(curve: &Shape, polygon: &[DVec3]) -> f64 {
    let grid = Grid::on_knots(curve, 150 * curve.u().span_count());
    let to_edge = |point: DVec3, [start, end]: [DVec3; 2]| {
        let share = (point - start).dot(end - start) / start.distance_squared(end);
        point.distance(start.lerp(end, share.clamp(0.0, 1.0)))
    };
    let to_polygon = |point| {
        polygon.windows(2).map(|it| to_edge(point, [it[0], it[1]])).fold(f64::MAX, f64::min)
    };
    let points = Evaluator::Reference.evaluate(curve, &grid, false).unwrap();
    points.iter().map(|it| to_polygon(it.position)).fold(0.0, f64::max)
}

/// `tests/scipy/record.py` made the results.
#[test]
fn every_family_is_as_calm_as_scipy_on_uneven_data() {
    let text = std::fs::read_to_string(in_project("tests/scipy/fits.json")).unwrap();
    let cases: Vec<serde_json::Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(cases.len(), 30);
    for (index, case) in cases.iter().enumerate() {
        let points = |key: &str| -> Vec<_> {
            let rows: Vec<[f64; 3]> = serde_json::from_value(case[key].clone()).unwrap();
            rows.into_iter().map(DVec3::from).collect()
        };
        let (data, is_closed) = (points("data"), case["closed"] == true);
        let polygon: Vec<_> = data.iter().copied().chain(is_closed.then_some(data[0])).collect();
        for family in Family::built_in() {
            let spec = AxisSpec::new(family.clone()).with_ends(if is_closed {
                Ends::Closed
            } else {
                Ends::Clamped
            });
            let fitted = Fitted::curve(&data, &spec.into()).unwrap();
            assert!(misses(&fitted, &data).iter().all(|miss| miss.length() < 1e-10));
            let ratio = stray(&fitted.shape, &polygon) / case["stray"].as_f64().unwrap();
            assert!(ratio <= 1.02, "{family} strays {ratio} times as far in case {index}");
            if let ("bspline", Shape::Curve(curve)) = (family.name(), &fitted.shape) {
                for (seventh, expected) in (1..).zip(points("at_sevenths")) {
                    assert_close(
                        curve.evaluate(f64::from(seventh) / 7.0).unwrap().position,
                        expected,
                        1e-9,
                    );
                }
            }
        }
    }
}

fn approximating(random: &mut Random, points: usize) -> FitAxis {
    let ends = random.pick(&[Ends::Clamped, Ends::Closed, Ends::Free]);
    let mut axis = FitAxis::from(AxisSpec::new(random.family()).with_ends(ends));
    axis.point_count = Some(points);
    axis
}

fn rough_tube(random: &mut Random) -> Vec<DVec3> {
    let (path, section) = (ring(random, 14), ring(random, 11));
    path.iter()
        .flat_map(|p| section.iter().map(move |q| *p * (3.0 + 0.3 * q.x) + DVec3::Z * q.y))
        .collect()
}

#[test]
fn weighted_misses_cannot_be_lessened_by_any_control_point() {
    for_seeds(40, |random| {
        let (u, v) = (approximating(random, 8), approximating(random, 7));
        let v = random.0.bool().then_some(&v);
        let (data, columns) =
            if v.is_some() { (rough_tube(random), 11) } else { (ring(random, 40), 1) };
        let weights: Vec<_> =
            data.iter().map(|_| random.pick(&[1e-3, 0.5, 1.0, 2.0, 4.0])).collect();
        let fitted =
            Fitted::weighted(&data, Some(&weights), columns, (&u, v), &Progress::new()).unwrap();
        let taps = |axis: Option<&sinuate::Axis>, all: &[f64], index: usize| {
            axis.map_or(vec![(0, 1.0)], |axis| axis.weights(axis.locate(all[index]).unwrap(), 0))
        };
        let (shape, mut gradient) = (&fitted.shape, vec![DVec3::ZERO; 8 * 7]);
        for (index, miss) in misses(&fitted, &data).into_iter().enumerate() {
            for (i, a) in taps(Some(shape.u()), &fitted.u, index / columns) {
                for (j, b) in taps(shape.v(), &fitted.v, index % columns) {
                    gradient[7 * i + j] += a * b * weights[index].powi(2) * miss;
                }
            }
        }
        gradient.iter().for_each(|&slope| assert_close(slope, DVec3::ZERO, 1e-8));
    });
    let (data, axis) = ([DVec3::ZERO, DVec3::X], spec("qct").into());
    let refused = Fitted::weighted(&data, Some(&[1.0, 0.0]), 1, (&axis, None), &Progress::new());
    assert_eq!(refused, Err(FitError::Weights { found: 1, data: 2 }));
}

#[test]
fn pinned_ends_are_met_exactly() {
    for_seeds(60, |random| {
        let (mut axis, data) = (approximating(random, 7), ring(random, 50));
        (axis.pins_ends, axis.smoothing) = (true, random.pick(&[0.0, 1e-4]));
        let misses = misses(&Fitted::curve(&data, &axis).unwrap(), &data);
        assert_close(misses[0], DVec3::ZERO, 1e-10);
        assert_eq!(misses[49].length() < 1e-10, axis.spec.ends != Ends::Closed);
        assert!(misses[20].length() > 1e-4);
    });
}

#[test]
fn smoothing_takes_out_noise_and_ends_in_the_best_line() {
    for_seeds(20, |random| {
        let xs: Vec<_> = fractions(200).collect();
        let wave = |x: f64| DVec3::new(x, (6.0 * x).sin(), 0.0);
        let data: Vec<_> = xs.iter().map(|&x| wave(x) + 0.1 * random.vector() * DVec3::Y).collect();
        let mut axis = FitAxis::from(AxisSpec::new(random.family()));
        axis.spacing = Some(Spacing::Given(xs.clone()));
        let mut values = |smoothing| {
            axis.smoothing = smoothing;
            let misses = misses(&Fitted::curve(&data, &axis).unwrap(), &data);
            misses.iter().zip(&data).map(|(miss, datum)| (miss + datum).y).collect::<Vec<_>>()
        };
        let mut noise = |smoothing| {
            values(smoothing).iter().zip(&xs).map(|(y, &x)| (y - wave(x).y).powi(2)).sum::<f64>()
        };
        assert!(noise(3e-4) < noise(0.0) / 4.0);

        let mean = data.iter().sum::<DVec3>() / 200.0;
        let moment = data.iter().map(|&it| (it.x - mean.x) * (it - mean)).sum::<DVec3>();
        for (y, x) in values(1e6).into_iter().zip(&xs) {
            assert_near(y, mean.y + moment.y / moment.x * (x - mean.x), 0.01);
        }
    });
}

#[test]
fn a_tolerance_gets_the_fewest_points_that_meet_it() {
    for_seeds(12, |random| {
        let (u, v) = (approximating(random, 0), approximating(random, 0));
        let v = random.0.bool().then_some(&v);
        let (data, columns) =
            if v.is_some() { (rough_tube(random), 11) } else { (ring(random, 40), 1) };
        let tolerance = if v.is_some() { 0.6 } else { 0.05 };
        let found =
            Fitted::within(tolerance, &data, None, columns, (&u, v), &Progress::new()).unwrap();
        assert!(misses(&found, &data).iter().all(|miss| miss.length() <= tolerance));
        let count = found.shape.net().points().len();
        let sizes =
            (2..=data.len() / columns).flat_map(|rows| (1..=columns).map(move |it| [rows, it]));
        for [rows, across] in sizes.filter(|it| it[0] * it[1] < count) {
            let (mut u, mut v) = (u.clone(), v.cloned());
            u.point_count = Some(rows);
            v.iter_mut().for_each(|v| v.point_count = Some(across));
            let fewer = Fitted::weighted(&data, None, columns, (&u, v.as_ref()), &Progress::new());
            assert!(fewer.is_err() || fewer.unwrap().max_error > tolerance, "{rows} x {across}");
        }
    });
}

#[test]
fn the_command_takes_weights_pins_smoothing_and_a_tolerance() {
    let row = |i: i32| {
        format!("{i},{},{}\n", if i == 10 { 3 } else { 0 }, if i == 10 { 1e-6 } else { 1.0 })
    };
    let folder = Folder::new()
        .with_file("a.csv", format!("x,y,w\n{}", (0..21).map(row).collect::<String>()));
    for options in ["--points 6", "--smooth 1e-6 --pin-ends"] {
        // The outlier has next to no say.
        let report = folder.json(&format!("fit a.csv -o a.toml --parameters uniform {options}"));
        assert_near(report["max_error"].as_f64().unwrap(), 3.0, 1e-6);
    }
    assert_eq!(folder.json("fit a.csv -o a.toml --tolerance 4")["control_points"], 4);
    assert_eq!(folder.run("fit a.csv -o a.toml --tolerance 1e-9 --smooth 1").status, 1);
    folder.refuse("fit a.csv -o a.toml --smooth -1", &["not negative"]);
}
