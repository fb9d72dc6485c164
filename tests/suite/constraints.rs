//! Shapes pulled through targets.

use sinuate::glam::{DMat4, DVec2, DVec3, DVec4};
use sinuate::{ConstraintError, Evaluator, Grid, GridPoint, Progress, Reach, Shape, Target};

use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

fn value(shape: &Shape, at: DVec2) -> GridPoint {
    Evaluator::Reference.evaluate(shape, &Grid::at(shape, &[at.x], &[at.y]).unwrap(), true).unwrap()
        [0]
}

fn somewhere(random: &mut Random, shape: &Shape) -> DVec2 {
    let places: Vec<_> =
        shape.axes().map(|(_, axis)| axis.parameter_at(random.place(axis))).collect();
    DVec2::new(places[0], places[places.len() - 1])
}

#[test]
fn shape_parameters_reach_whatever_other_values_of_them_pass_through() {
    for_seeds(1000, |random| {
        let mut shape = if random.0.bool() { random.curve() } else { random.surface() };
        let mut other = shape.clone();
        for (direction, axis) in shape.clone().axes() {
            for changed in [&mut shape, &mut other] {
                let uniform = axis.parameters().fold(axis.spec().clone(), |spec, it| {
                    spec.with(&it.name, random.between(it.range[0] + 0.05, it.range[1]))
                });
                changed.set_axis(direction, uniform).unwrap();
            }
        }
        let target = value(&other, somewhere(random, &other)).position;
        match shape.constrain_by_shape(&target.into(), Reach::Hull, &Progress::new()) {
            Ok(found) => {
                assert_close(
                    value(&found.shape, found.at[0]).position,
                    target,
                    1e-10 * shape.net().bounds().diagonal(),
                );
                assert_eq!(found.shape.net(), shape.net());
            }
            Err(error) => {
                assert!(error == ConstraintError::NoParameters && shape == other, "{error}");
            }
        }
    });
}

#[test]
fn the_middle_point_needs_the_root_of_two_which_is_beyond_the_hull() {
    let points = [[0.0, 0.0], [1.0, 0.0], [2.0, 3.0], [3.0, 0.0], [4.0, 0.0]];
    let (shape, top) =
        (Shape::from(flat_curve(&points, spec("han-quadratic"))), DVec3::new(2.0, 3.0, 0.0));
    let found = shape.constrain_by_shape(&top.into(), Reach::Unbounded, &Progress::new()).unwrap();
    assert_near(found.shape.u().values("lambda").unwrap()[1], 2_f64.sqrt(), 1e-9);

    let Err(ConstraintError::Unreachable { nearest, .. }) =
        shape.constrain_by_shape(&top.into(), Reach::Hull, &Progress::new())
    else {
        panic!("it was reached")
    };
    // At λ = 1, the two outer weights are (1 − √½)²/2 each.
    assert_close(
        nearest.positions[0],
        DVec3::new(2.0, 3.0 - 3.0 * (1.0 - 0.5_f64.sqrt()).powi(2), 0.0),
        1e-6,
    );
}

#[test]
fn the_move_of_control_points_is_the_dense_minimum_norm_solution() {
    for_seeds(100, |random| {
        let shape = random.surface();
        let places = [(); 2].map(|()| somewhere(random, &shape));
        let conditions = |shape: &Shape| {
            places.map(|at| value(shape, at)).map(|it| [it.position, it.du.unwrap()]).concat()
        };
        let now = conditions(&shape);
        let wanted: Vec<_> = now.iter().map(|&it| it + 0.1 * random.vector()).collect();
        let targets = [0, 1].map(|index| {
            let mut target = Target::from(wanted[2 * index]);
            (target.at, target.tangents[0]) = (Some(places[index]), Some(wanted[2 * index + 1]));
            target
        });
        let free: Vec<_> = (0..shape.net().points().len()).filter(|index| index % 7 != 3).collect();

        // The columns of A come from moving each point, and the solution is Aᵀ(AAᵀ)⁻¹b.
        let column = |&index: &usize| {
            let mut moved = shape.clone();
            moved.set_point(index, shape.net().points()[index] + DVec3::X).unwrap();
            let changed = conditions(&moved);
            DVec4::from_array(std::array::from_fn(|row| (changed[row] - now[row]).x))
        };
        let columns: Vec<_> = free.iter().map(column).collect();
        let gram: DMat4 = columns
            .iter()
            .map(|&it| DMat4::from_cols(it * it.x, it * it.y, it * it.z, it * it.w))
            .sum();
        let found = shape.constrain_by_points(&targets, Some(&free), &Progress::new());
        if gram.determinant() < 1e-9 {
            return;
        }
        let found = found.unwrap().shape;
        for (index, (after, before)) in
            found.net().points().iter().zip(shape.net().points()).enumerate()
        {
            let shares = free
                .iter()
                .position(|&it| it == index)
                .map_or(DVec4::ZERO, |rank| gram.inverse() * columns[rank]);
            assert_close(
                *after - *before,
                (0..4).map(|row| shares[row] * (wanted[row] - now[row])).sum(),
                1e-7,
            );
        }
        conditions(&found).iter().zip(&wanted).for_each(|(&a, &b)| assert_close(a, b, 1e-10));
    });
}

const ARCH: &str =
    "# An arch.\n[[curve]]\npoints = [[0, 0], [1, 2], [2, 0]]\nu = { family = 'nuat' } # plain\n";

#[test]
fn the_command_keeps_comments_and_writes_nothing_when_it_misses() {
    let folder = Folder::new().with_file("arch.toml", ARCH);
    for means in ["shape", "points"] {
        let report =
            folder.json(&format!("constrain arch.toml --through 0.8,1.1 --by {means} -o new.toml"));
        let at = DVec2::splat(report["u"].as_f64().unwrap());
        assert_close(
            value(&first_shape(folder.scene("new.toml")), at).position,
            DVec3::new(0.8, 1.1, 0.0),
            1e-10,
        );
        assert!(
            folder.read("new.toml").starts_with("# An arch.")
                && folder.read("new.toml").ends_with("# plain\n")
        );
    }
    for line in ["--through 1,5 --by shape", "--through -1,0 --by points --at 0 --free 1,2"] {
        let run = folder.run(&format!("constrain arch.toml {line} -o missed.toml"));
        assert!(
            run.status == 1
                && run.err.contains("nearest reachable point is [")
                && !folder.path("missed.toml").exists(),
            "{}",
            run.err
        );
    }
    folder.refuse(
        "constrain arch.toml --through 1,1 --by points --at 2 -o new.toml",
        &["outside the domain"],
    );
}
