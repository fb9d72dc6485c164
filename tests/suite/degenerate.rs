//! Normals where a derivative vanishes, on every evaluator.

use sinuate::glam::DVec3;
use sinuate::{Axis, AxisSpec, Direction, Evaluator, Grid, GridPoint, Shape, Surface};

use crate::support::random::for_seeds;
use crate::support::*;

fn check_normals(shape: &Shape, grid: &Grid, expected: impl Fn(usize, &GridPoint) -> DVec3) {
    let reference = ("reference", Evaluator::Reference);
    for (name, evaluator) in devices::fast_evaluators().into_iter().chain([reference]) {
        for (index, point) in evaluator.evaluate(shape, grid, false).unwrap().iter().enumerate() {
            let (found, expected) = (point.normal.unwrap(), expected(index, point));
            assert!(
                found.distance(expected) < 1e-4,
                "{name}, vertex {index}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn a_sphere_has_true_normals_at_and_near_its_poles() {
    let sphere = first_shape(gallery("sphere"));
    let u = [0.0, 1e-9, 1e-6, 1e-4, 1e-2, 0.5, 1.0 - 1e-4, 1.0 - 1e-7, 1.0];
    let grid = Grid::at(&sphere, &u, &fractions(13).collect::<Vec<_>>()).unwrap();
    check_normals(&sphere, &grid, |_, point| point.position);
}

#[test]
fn a_pole_whose_points_differ_in_the_last_digit_is_still_a_pole() {
    let mut sphere = first_shape(gallery("sphere"));
    for (j, noise) in [[1e-17, 0.0], [0.0, -6e-17], [-1.2e-16, 2e-17]].into_iter().enumerate() {
        let height = if j == 1 { 1_f64.next_down() } else { 1.0 };
        sphere.set_point(j, DVec3::new(noise[0], noise[1], height)).unwrap();
    }
    check_normals(&sphere, &Grid::on_knots(&sphere, 12), |_, point| point.position);
}

#[test]
fn straight_spans_have_the_normals_of_their_facets() {
    let mut torus = first_shape(gallery("torus"));
    for direction in [Direction::U, Direction::V] {
        torus.set_axis(direction, torus.u().spec().clone().with("lambda", -1.0)).unwrap();
    }
    let (grid, surface) = (Grid::on_knots(&torus, 16), surface_of(&torus));
    check_normals(&torus, &grid, |index, _| {
        let (u, v) =
            (grid.u()[index / grid.v().len()].span(), grid.v()[index % grid.v().len()].span());
        let corner = |s, t| {
            surface
                .at(surface.u().location(u, s).unwrap(), surface.v().location(v, t).unwrap())
                .position
        };
        (corner(1.0, 0.0) - corner(0.0, 0.0)).cross(corner(0.0, 1.0) - corner(0.0, 0.0)).normalize()
    });
}

#[test]
fn a_flat_patch_with_a_collapsed_edge_keeps_the_normal_of_its_plane() {
    for_seeds(24, |random| {
        let (u, v) = (random.family(), random.family());
        let size = [u.taps() + 1, v.taps() + 1];
        let [u, v] = [(u, size[0]), (v, size[1])]
            .map(|(family, points)| random.parameters(AxisSpec::new(family), points));
        let (a, b) = (DVec3::new(1.0, 0.2, 0.4), DVec3::new(-0.3, 1.0, 0.5));
        let row = |i: usize| (0..size[1]).map(move |j| i as f64 * (a + 0.3 * j as f64 * b));
        let fan = Surface::new((0..size[0]).map(row), u, v).unwrap().into();
        check_normals(&fan, &Grid::on_knots(&fan, 8), |_, _| a.cross(b).normalize());
    });
}

#[test]
fn a_surface_that_is_only_a_point_or_a_line_still_has_unit_normals() {
    let axis = Axis::new(spec("qct"), 4).unwrap();
    for step in [DVec3::ZERO, DVec3::ONE] {
        let rows = (0..4).map(|i| [f64::from(i) * step; 4]);
        let shape = Surface::new(rows, axis.spec().clone(), axis.spec().clone()).unwrap().into();
        check_normals(&shape, &Grid::even(&shape, [3, 3]), |_, point| {
            point
                .normal
                .unwrap()
                .reject_from(step + 1e-9 * DVec3::X * f64::from(step.x == 0.0))
                .normalize()
        });
    }
}
