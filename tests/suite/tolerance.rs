//! Meshes within a tolerance, measured here and not by the planner.

use sinuate::glam::DVec3;
use sinuate::{Grid, Location, Scene, Shape, Tolerance};

use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

/// Seven places across each step of a grid, with the share of the step that each is at.
fn within_steps(axis: &sinuate::Axis, places: &[Location]) -> Vec<Location> {
    let steps = places.windows(2).filter(|ends| ends[0].span() == ends[1].span());
    steps
        .flat_map(|ends| {
            fractions(7).map(move |share| {
                axis.location(
                    ends[0].span(),
                    (ends[0].fraction() * (1.0 - share) + ends[1].fraction() * share).min(1.0),
                )
                .unwrap()
            })
        })
        .collect()
}

/// The greatest distance between a point of a triangle and the surface at its parameters.
fn worst_error(shape: &Shape, grid: &Grid) -> f64 {
    let down = within_steps(shape.u(), grid.u());
    let Shape::Surface(surface) = shape else {
        let points: Vec<_> =
            down.iter().map(|&it| shape.as_curve().unwrap().at(it).position).collect();
        return points
            .chunks(7)
            .flat_map(|it| {
                fractions(7)
                    .zip(it)
                    .map(move |(share, point)| it[0].lerp(it[6], share).distance(*point))
            })
            .fold(0.0, f64::max);
    };
    let along = within_steps(surface.v(), grid.v());
    let mut worst = 0.0_f64;
    for points in down.chunks(7).map(|rows| surface.grid(rows, &along)) {
        for (first, i, j) in (0..along.len())
            .step_by(7)
            .flat_map(|first| (0..49).map(move |k| (first, k / 7, k % 7)))
        {
            let at = |i: usize, j: usize| points[i * along.len() + first + j].position;
            let (corner, [far, near]) = (
                if i > j { at(6, 0) } else { at(0, 6) },
                [i.max(j), i.min(j)].map(|it| it as f64 / 6.0),
            );
            worst = worst.max(
                at(i, j)
                    .distance(at(0, 0) + far * (corner - at(0, 0)) + near * (at(6, 6) - corner)),
            );
        }
    }
    worst
}

#[test]
fn no_family_exceeds_its_tolerance() {
    let typed = ["formula-lambda", "formula-bezier", "formula-spline", "tension", "sphere", "gem"]
        .map(|name| first_shape(gallery(name)));
    for_seeds(150, |random| {
        let shape = match random.0.usize(..8) {
            0 => random.pick(&typed),
            1 => random.curve(),
            _ => random.surface(),
        };
        let tolerance = shape.net().bounds().diagonal() * 10_f64.powf(random.between(-3.3, -1.5));
        let error = worst_error(&shape, &Grid::within([&shape], tolerance.into()).unwrap()[0]);
        assert!(error <= tolerance, "found {error}, allowed {tolerance}");
    });
}

#[test]
fn the_torus_wastes_no_triangles_and_reports_its_true_error() {
    let corner = first_shape(gallery("torus")).net().bounds().max;
    let distance = |point: DVec3| {
        ((point.truncate().length() - (corner.x - corner.z)).hypot(point.z) - corner.z).abs()
    };
    let folder = Folder::new();
    for tolerance in [0.05, 0.01, 0.001, 0.0002] {
        let report = folder.json(&format!("export torus -o torus.obj --tolerance {tolerance}"));
        let mesh = Polygons::parse(&folder.read("torus.obj"));
        let inside = mesh.corners().flat_map(|[a, b, c]| {
            (0..49).map(move |k| a.lerp(b.lerp(c, f64::from(k % 7) / 6.0), f64::from(k / 7) / 6.0))
        });
        let error = inside.map(distance).fold(0.0, f64::max);
        assert!((tolerance / 4.0..=tolerance).contains(&error), "found {error} at {tolerance}");
        assert_near(report["max_error"].as_f64().unwrap(), error, 0.05 * error);
    }
}

#[test]
fn an_angle_limit_holds_between_neighbours() {
    let shape = first_shape(gallery("vase"));
    let mut tolerance = Tolerance::from(10.0);
    tolerance.degrees = 5.0;
    let grid = Grid::within([&shape], tolerance).unwrap().remove(0);
    let (points, width) = (surface_of(&shape).grid(grid.u(), grid.v()), grid.v().len());
    let angles = (0..points.len() - width)
        .flat_map(|i| [1, width].map(|step| (i, i + step)))
        .filter(|&(i, j)| j - i > 1 || j % width > 0);
    let worst = angles
        .map(|(i, j)| points[i].normal.angle_between(points[j].normal).to_degrees())
        .fold(0.0, f64::max);
    assert!((2.5..=5.0).contains(&worst), "{worst}");
}

#[test]
fn a_silhouette_stays_smooth_under_any_zoom() {
    let folder = Folder::new();
    for zoom in [1.0, 30.0, 1000.0] {
        // The top of the unit sphere's outline, well away from any knot.
        let mut scene: Scene = gallery("sphere");
        (scene.camera.azimuth, scene.camera.elevation, scene.camera.projection) =
            (Some(17.0), Some(31.0), Some(sinuate::Projection::Orthographic));
        let top = scene.viewpoint(1.0).axes().y_axis;
        (scene.camera.target, scene.camera.distance, scene.camera.fov) =
            (Some(top), Some(0.5 / zoom), 90.0);
        scene.save(folder.path("near.toml")).unwrap();
        folder.succeed("render near.toml --size 300x300 --transparent");
        let (picture, pixels) = (folder.picture("near.png"), 300.0 * zoom);
        for x in (10..300).step_by(20) {
            let covered: f64 =
                (0..300).map(|y| f64::from(picture.get_pixel(x, y)[3]) / 255.0).sum();
            let aside = (f64::from(x) + 0.5 - 150.0) / pixels;
            assert_near(covered, 150.0 - pixels * (1.0 - (1.0 - aside * aside).sqrt()), 0.5);
        }
    }
}
