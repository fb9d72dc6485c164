//! Fits of repeated readings, of loops with given parameters, and of data that form no grid.

use std::fmt::Write;

use sinuate::glam::DVec3;
use sinuate::{AxisSpec, CurveReport, Family, FitAxis, FitError, Fitted, Progress, Spacing};

use crate::support::program::Folder;
use crate::support::*;

#[test]
fn repeated_readings_are_smoothed_or_met_within_a_tolerance() {
    // The length of y = x²/10 from 0 to 10.
    let length = 5.0 * 5_f64.sqrt() + 2.5 * 2_f64.asinh();
    let folder = Folder::new().with_sample("repeated-readings.csv");
    // The same readings, as three runs one after the other.
    let text = folder.read("repeated-readings.csv");
    let rows: Vec<_> = text.lines().skip(1).collect();
    let runs: Vec<_> = (0..3).flat_map(|run| rows[run..].iter().step_by(3).copied()).collect();
    folder.write("runs.csv", format!("u,x,y\n{}", runs.join("\n")));
    for table in ["repeated-readings.csv", "runs.csv"] {
        for options in
            ["--smooth 1e-7", "--tolerance 0.15", "--points 6", "--smooth 1e-7 --pin-ends"]
        {
            let report = folder.json(&format!("fit {table} {options} -o out.toml"));
            assert_near(report["max_error"].as_f64().unwrap(), 0.05, 1e-6);
            assert_eq!(report["u"].as_array().unwrap().len(), 33);
            let shape = first_shape(folder.scene("out.toml"));
            assert_near(CurveReport::of(shape.as_curve().unwrap()).length, length, 1e-5);
        }
    }
    assert_eq!(folder.json("fit runs.csv --tolerance 0.15 -o out.toml")["control_points"], 4);
    assert_eq!(folder.run("fit runs.csv --tolerance 0.01 -o out.toml").status, 1);
    folder.refuse("fit repeated-readings.csv -o out.toml", &["data 1 and 2", "approximate"]);
}

#[test]
fn every_family_smooths_repeated_readings_and_repeated_points() {
    let point = |step: u8| DVec3::new(step.into(), f64::from(step).powi(2) / 10.0, 0.0);
    let steps = || (0..=10).flat_map(|step| [step; 2]);
    let data: Vec<_> = steps().map(point).collect();
    for family in
        Family::built_in().iter().chain(Family::catalogue()).filter(|family| family.takes_knots())
    {
        for spacing in [None, Some(Spacing::Given(steps().map(f64::from).collect()))] {
            let mut axis = FitAxis::from(AxisSpec::new(family.clone()));
            axis.spacing = spacing;
            let within =
                Fitted::within(0.05, &data, None, 1, (&axis, None), &Progress::new()).unwrap();
            axis.smoothing = 1e-12;
            for (fitted, allowed) in [(within, 0.05), (Fitted::curve(&data, &axis).unwrap(), 1e-4)]
            {
                let misses = crate::fitting::misses(&fitted, &data);
                assert!(misses.iter().all(|miss| miss.length() <= allowed), "{family}");
            }
        }
    }
}

#[test]
fn readings_count_by_their_number_and_their_weights() {
    // The line of least squares through (0, 0), (1, 1) three times over, and (2, 0) is y = 3/5.
    let mut axis = FitAxis::from(AxisSpec::new(Family::bspline(1).unwrap()));
    (axis.point_count, axis.spacing) = (Some(2), Some(Spacing::Given(vec![0.0, 1.0, 1.0, 2.0])));
    let data =
        [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.5, 0.0], [2.0, 0.0, 0.0]].map(DVec3::from);
    let weights = [1.0, 1.0, 2_f64.sqrt(), 1.0];
    let fitted =
        Fitted::weighted(&data, Some(&weights), 1, (&axis, None), &Progress::new()).unwrap();
    fitted.shape.net().points().iter().for_each(|point| assert_near(point.y, 0.6, 1e-12));
    assert_near(fitted.max_error, 0.9, 1e-12);
}

#[test]
fn a_grid_may_have_any_number_of_readings_at_each_place() {
    let height = |u: f64, v: f64| u * u / 10.0 - u * v / 5.0;
    let mut table = "u,v,x,y,z\n".to_owned();
    for (u, v) in (0..6_u8).flat_map(|u| (0..5_u8).map(move |v| (u, v))) {
        let errors = [&[0.0][..], &[-0.05, 0.05], &[0.05, 0.0, -0.05]][usize::from(u + v) % 3];
        for error in errors {
            writeln!(table, "{u},{v},{u},{v},{}", height(u.into(), v.into()) + error).unwrap();
        }
    }
    let folder = Folder::new().with_file("grid.csv", table);
    for options in ["--smooth 1e-9", "--tolerance 0.06", "--points 4x4", "--points 4 --grid 6x5"] {
        let report = folder.json(&format!("fit grid.csv {options} -o out.toml"));
        assert_near(report["max_error"].as_f64().unwrap(), 0.05, 1e-6);
        let point = surface_of(&first_shape(folder.scene("out.toml"))).evaluate(2.5, 1.5).unwrap();
        assert_close(point.position, DVec3::new(2.5, 1.5, height(2.5, 1.5)), 1e-6);
    }
    folder.refuse("fit grid.csv -o out.toml", &["a second point at u = 0, v = 1"]);
}

#[test]
fn a_closed_fit_has_the_domain_of_its_given_parameters() {
    let folder = Folder::new().with_sample("closed-even-degree.csv");
    let mut choices: Vec<_> = (1..=5).map(|degree| format!("u.degree={degree}")).collect();
    let families =
        Family::built_in().iter().chain(Family::catalogue()).filter(|family| family.takes_knots());
    choices.extend(families.map(|family| format!("u.family={}", family.name())));
    let uneven =
        folder.read("closed-even-degree.csv").replace("\n1,", "\n0.2,").replace("\n5,", "\n5.9,");
    folder.write("uneven.csv", uneven);
    for (choice, table) in choices
        .iter()
        .flat_map(|choice| ["closed-even-degree.csv", "uneven.csv"].map(|table| (choice, table)))
    {
        for options in ["", "--smooth 1e-14"] {
            folder.succeed(&format!(
                "fit {table} --set u.ends=closed --set {choice} {options} -o out.toml"
            ));
            let shape = first_shape(folder.scene("out.toml"));
            assert_eq!(shape.u().domain(), [0.0, 6.0], "{choice} {table}");
            for (u, expected) in [(0.0, 2.0), (3.0, -2.0), (6.0, 2.0)] {
                assert_close(
                    shape.as_curve().unwrap().evaluate(u).unwrap().position,
                    expected * DVec3::X,
                    1e-8,
                );
            }
        }
    }
    // SciPy's `make_interp_spline(u, points, k=2, bc_type="periodic")`.
    folder.succeed("fit closed-even-degree.csv --set u.ends=closed --set u.degree=2 -o out.toml");
    let point = first_shape(folder.scene("out.toml")).as_curve().unwrap().evaluate(5.5).unwrap();
    assert_close(point.position, DVec3::new(1.6637630662020906, -1.0768292682926832, 0.0), 1e-12);
}

#[test]
fn a_closed_fit_without_given_parameters_runs_from_0_to_1_on_uneven_data_too() {
    let point = |angle: f64| DVec3::new(3.0 * angle.cos(), 2.0 * angle.sin(), 0.0);
    let data = [0.0, 0.1, 0.15, 1.4, 1.5, 3.0, 3.05, 4.4, 5.0].map(point);
    for family in ["nuat", "han-quadratic", "qct"] {
        let fitted =
            Fitted::curve(&data, &spec(family).with_ends(sinuate::Ends::Closed).into()).unwrap();
        assert_eq!(fitted.shape.u().domain(), [0.0, 1.0], "{family}");
        assert!(crate::fitting::misses(&fitted, &data).iter().all(|miss| miss.length() < 1e-12));
    }
}

#[test]
fn a_request_for_a_surface_never_gives_a_curve() {
    for table in ["scattered-heights.csv", "grid-with-holes.csv"] {
        let folder = Folder::new().with_sample(table);
        folder.refuse(
            &format!("fit {table} --points 4x4 -o out.toml"),
            &["asks for a surface", "no full grid"],
        );
        folder.refuse(&format!("fit {table} --points 4 --set v.degree=2 -o out.toml"), &["v"]);
        assert!(!folder.path("out.toml").exists());
        for points in ["4", "4x1"] {
            assert_eq!(
                folder.json(&format!("fit {table} --points {points} -o out.toml"))["control_points"],
                4
            );
        }
    }
    let grid: Vec<_> =
        (0..16).map(|rank| DVec3::new((rank / 4).into(), (rank % 4).into(), 0.0)).collect();
    let outcome = Fitted::weighted(&grid, None, 4, (&spec("qct").into(), None), &Progress::new());
    assert_eq!(outcome, Err(FitError::NoSecondAxis { columns: 4 }));
}

#[test]
fn heights_over_a_full_grid_are_a_surface_in_any_order() {
    let rows = (0..20).map(|rank| rank * 7 % 20).map(|rank| (rank / 4, rank % 4));
    let rows: Vec<_> = rows.map(|(x, y)| format!("{x},{y},{}", x * y)).collect();
    let folder = Folder::new()
        .with_file("heights.csv", rows.join("\n"))
        .with_file("path.toml", "[[curve]]\npoints = 'heights.csv'\nu.family = 'nuat'");
    folder.succeed("fit heights.csv --parameters uniform --points 4x4 -o out.toml");
    let middle = surface_of(&first_shape(folder.scene("out.toml"))).evaluate(0.5, 0.5).unwrap();
    assert_close(middle.position, DVec3::new(2.0, 1.5, 3.0), 1e-12);
    // A curve still takes the rows in their order.
    assert_eq!(first_shape(folder.scene("path.toml")).net().points()[1], DVec3::new(1.0, 3.0, 3.0));
}

#[test]
fn a_grid_of_heights_that_is_measured_twice_is_a_surface_through_the_means() {
    let row = |index: u8| {
        let [x, y, error] = [index % 5, index / 5 % 4, index / 20].map(f64::from);
        format!("{x},{y},{}\n", x * y + 0.02 * error)
    };
    let table = "x,y,z\n".to_owned() + &(0..40).map(row).collect::<String>();
    let folder = Folder::new().with_file("twice.csv", table);
    for option in ["--points 4x4", "--tolerance 0.05"] {
        let report = folder.json(&format!("fit twice.csv {option} -o fitted.toml"));
        assert_near(report["max_error"].as_f64().unwrap(), 0.01, 1e-9);
        let middle = surface_of(&first_shape(folder.scene("fitted.toml"))).evaluate(0.5, 0.5);
        assert_close(middle.unwrap().position, [2.0, 1.5, 3.01].into(), 1e-9);
    }
}
