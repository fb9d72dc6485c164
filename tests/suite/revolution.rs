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

#[test]
fn a_part_of_a_turn_meets_a_target_beside_it_or_says_that_it_cannot() {
    let quarter = "[[surface]]\npoints = [[4, 1], [2, 1], [2, -1], [4, -1]]\n\
                   u = { family = 'han-quadratic', ends = 'closed' }\nrevolve = { angle = 90 }";
    let folder = Folder::new().with_file("a.toml", quarter);
    let run = folder.run("constrain a.toml --through 3.7,-0.5,0.75 --by shape -o b.toml");
    assert!(run.status == 1 && !folder.path("b.toml").exists(), "{}", run.err);

    let report = folder.json("constrain a.toml --through 0,-4.5,0.2 --by points -o b.toml");
    let found = folder.succeed(&format!("eval b.toml --u {} --v {}", report["u"], report["v"]));
    assert_close(Table::parse(&found.out).points()[0].position, DVec3::new(0.0, -4.5, 0.2), 1e-10);
    let line = "constrain a.toml --through 3,1,2 --tangent-v 1,0,0 --by points -o b.toml";
    folder.refuse(line, &["surface of revolution"]);
}

#[test]
fn a_twisted_profile_finds_the_parameter_that_made_a_point() {
    let twisted = "[[surface]]\npoints = [[1, 0, 0], [2, 1, 1], [0.5, 1.5, 2], [0, 2, 3]]\n\
                   u = { family = 'han-quadratic' }\nrevolve = {}";
    let folder = Folder::new().with_file("a.toml", twisted);
    let made = folder.succeed("eval a.toml --u 0.3 --v 0.3 --set u.lambda=0.5");
    let DVec3 { x, y, z } = Table::parse(&made.out).points()[0].position;
    let report =
        folder.json(&format!("constrain a.toml --through {x},{y},{z} --by shape -o b.toml"));
    assert_near(report["distance"].as_f64().unwrap(), 0.0, 1e-10);
    assert!(folder.scene("b.toml").objects[0].revolution().is_some());
}

#[test]
fn a_flat_profile_stays_flat_and_a_pole_opens_with_a_warning() {
    let ball = "[[surface]]\npoints = [[0, -1], [1, -1], [1, 1], [0, 1]]\n\
                u = { family = 'han-quadratic' }\nrevolve = {}";
    let folder = Folder::new().with_file("a.toml", ball);
    let line = "constrain a.toml --through 0.2,0.25,1.2 --by points -o b.toml";
    assert!(folder.succeed(line).err.contains("opens a hole"));
    assert!(!folder.succeed(&format!("{line} --free 1,2")).err.contains("warning"));
    for point in folder.scene("b.toml").objects[0].control().net().points() {
        assert_near(point.y, 0.0, 1e-14);
    }
}
