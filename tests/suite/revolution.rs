//! Surfaces of revolution.

use sinuate::glam::DVec3;
use sinuate::{Direction, Revolution, Scene, SceneFile, SurfaceReport};

use crate::support::program::{Folder, Table};
use crate::support::random::for_seeds;
use crate::support::*;

#[test]
fn any_profile_sweeps_exact_circles_through_any_angle() {
    for_seeds(100, |random| {
        let (shape, origin, axis) = (random.curve(), random.vector(), random.vector().normalize());
        let profile = shape.as_curve().unwrap();
        let some = random.between(-360.0, 360.0);
        let degrees = random.pick(&[360.0, 90.0, some]);
        let surface = Revolution::new(origin, 3.0 * axis, degrees).unwrap().sweep(profile).unwrap();
        let u = profile.u().parameter_at(random.place(profile.u()));
        let start = profile.evaluate(u).unwrap().position - origin;
        let at = |v| surface.evaluate(u, v).unwrap().position - origin;
        for point in fractions(11).map(at) {
            assert_near(point.dot(axis), start.dot(axis), 1e-13);
            assert_near(point.length(), start.length(), 1e-13);
        }
        assert_close(at(0.0), start.rotate_axis(axis, degrees.max(0.0).to_radians()), 1e-13);
        assert_close(at(1.0), start.rotate_axis(axis, degrees.min(0.0).to_radians()), 1e-13);
    });
}

#[test]
fn a_profile_of_radius_and_height_stands_upright_and_faces_outward() {
    let can = "[[surface]]\npoints = [[0, 0], [2, 0], [2, 3], [0, 3]]\nu = { family = 'bspline', degree = 1 }\nrevolve = {}";
    let shape = first_shape(Scene::parse(can).unwrap());
    assert_close(surface_of(&shape).evaluate(0.5, 0.0).unwrap().normal, DVec3::X, 1e-15);
    assert_near(
        SurfaceReport::of(surface_of(&shape)).volume.unwrap(),
        12.0 * std::f64::consts::PI,
        1e-10,
    );
}

#[test]
fn the_profile_stays_live_through_edits_and_saving() {
    let (folder, file) = (Folder::new(), SceneFile::from_gallery("goblet").unwrap());
    for point in [DVec3::new(2.0, 0.0, 3.0), DVec3::new(2.0, 1.0, 3.0)] {
        let mut scene = file.scene().unwrap();
        scene.objects[0]
            .edit(|profile| {
                profile.set_axis(Direction::U, spec("nuat")).and(profile.set_point(9, point))
            })
            .unwrap();
        file.save(&scene, folder.path("goblet.toml")).unwrap();
        assert!(folder.scene("goblet.toml") == scene && scene.objects[0].revolution().is_some());
        assert_eq!(Scene::parse(&scene.to_toml()).unwrap(), scene);
    }
    let report = folder.json("constrain goblet --through 0,-1.3,2.5 --by points -o wide.toml");
    let found = Table::parse(
        &folder.succeed(&format!("eval wide.toml --u {} --v {}", report["u"], report["v"])).out,
    );
    assert_close(found.points()[0].position, DVec3::new(0.0, -1.3, 2.5), 1e-10);
    assert!(folder.read("wide.toml").contains("revolve"));
}
