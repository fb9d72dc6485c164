//! Bending energy, the parameters that make it least, and the joins of patches.

use std::f64::consts::{PI, TAU};

use sinuate::glam::DVec3;
use sinuate::{
    AxisSpec, Curve, CurveReport, Ends, Fairing, Family, Join, Object, Progress, Scene, Shape,
    Surface, SurfaceReport,
};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

fn energy(shape: &Shape) -> f64 {
    match shape {
        Shape::Curve(curve) => CurveReport::of(curve).bending_energy,
        Shape::Surface(surface) => SurfaceReport::of(surface).bending_energy,
    }
}

fn bezier(degree: usize) -> AxisSpec {
    AxisSpec::new(Family::bspline(degree).unwrap())
}

#[test]
fn energies_have_their_closed_forms() {
    let square = [[3.0, 3.0], [-3.0, 3.0], [-3.0, -3.0], [3.0, -3.0]];
    assert_near(
        energy(&flat_curve(&square, spec("han-quadratic").with_ends(Ends::Closed)).into()),
        TAU / 3.0,
        1e-10,
    );
    // y = x² from 0 to 1: the integral of 4/(1 + 4x²)^2.5.
    let parabola = flat_curve(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]], bezier(2));
    assert_near(energy(&parabola.into()), 44.0 / 3.0 / 5_f64.powf(1.5), 1e-10);
    assert_near(energy(&first_shape(gallery("sphere"))), 8.0 * PI, 1e-8);
    for points in [
        [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]],
        [[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]],
    ] {
        assert_eq!(energy(&flat_curve(&points, bezier(3)).into()), f64::INFINITY);
    }
}

#[test]
fn fairing_beats_every_value_of_a_fine_grid() {
    for_seeds(6, |random| {
        let family =
            Family::named(random.pick(&["qct", "lambda-mu", "hyperbolic", "t-bezier", "nuat"]))
                .unwrap();
        let points: Vec<_> = (0..7).map(|i| [f64::from(i), random.between(-1.0, 1.0)]).collect();
        let curve = flat_curve(&points, AxisSpec::new(family));
        let faired = |fairing| {
            let mut scene = Scene::new([Object::new("curve", curve.clone())]);
            scene.fair(None, fairing, &Progress::new()).unwrap();
            assert_eq!(scene.objects[0].shape.net(), curve.net());
            energy(&scene.objects[0].shape)
        };
        let least = faired(Fairing::PerAxis);
        assert!(faired(Fairing::Local) < least);
        for shares in fractions(12).flat_map(|a| fractions(12).map(move |b| [a, b])) {
            let spec = curve.u().parameters().zip(shares).fold(
                curve.u().spec().clone(),
                |spec, (it, share)| {
                    let [low, high] = curve.u().hull_range(&it.name).unwrap();
                    spec.with(&it.name, low + share * (high - low))
                },
            );
            assert!(least <= energy(&flat_curve(&points, spec).into()) * (1.0 + 1e-9));
        }
    });
}

/// A curve in the plane y = 0, drawn out along y.
fn extruded(profile: &[[f64; 2]], u: AxisSpec, ys: &[f64]) -> Surface {
    let rows = profile.iter().map(|&[x, z]| ys.iter().map(move |&y| DVec3::new(x, y, z)));
    Surface::new(rows, u, bezier(ys.len() - 1)).unwrap()
}

#[test]
fn joins_are_graded_whatever_the_pace_and_direction_of_their_borders() {
    let flat = extruded(&[[-1.0, 0.0], [0.0, 0.0]], bezier(1), &[0.0, 2.0]);
    for ys in [&[0.0, 2.0][..], &[2.0, 1.7, 0.0], &[0.5, 0.6, 1.5]] {
        // z = x³, z = x², a kink of 45°, and a step.
        for (profile, continuity, [gap, degrees, jump]) in [
            (&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 27.0]][..], Some(2), [0.0; 3]),
            (&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]], Some(1), [0.0, 0.0, 2.0]),
            (&[[1.0, 1.0], [0.0, 0.0]], Some(0), [0.0, 45.0, 0.0]),
            (&[[0.0, 0.002], [1.0, 0.002]], None, [0.002, 0.0, 0.0]),
        ] {
            let joins = Join::all(&[&flat, &extruded(profile, bezier(profile.len() - 1), ys)]);
            assert_eq!((joins.len(), joins[0].continuity), (1, continuity), "{joins:?}");
            assert!(joins[0].borders[0].is_at_end && joins[0].borders[1].surface == 1);
            let found = DVec3::new(joins[0].gap, joins[0].degrees, joins[0].curvature_jump);
            assert_close(found, DVec3::new(gap, degrees, jump), 1e-9);
        }
    }
    let beside = extruded(&[[0.0, 0.0], [1.0, 0.0]], bezier(1), &[2.0, 4.0]);
    assert_eq!(Join::all(&[&flat, &beside]), []);
}

#[test]
fn fairing_patches_keeps_their_joins_and_the_files_comments() {
    let half = |sign: f64| {
        let point = |i: u8, j: u8| {
            DVec3::new(
                sign * f64::from(i),
                sign * f64::from(j) - sign * 1.5,
                f64::from((i + 1) * (j % 3) * (3 - j)) / 4.0,
            )
        };
        let rows = (0..4).map(|i| {
            (0..4).map(move |j| {
                point(i, if sign > 0.0 { j } else { 3 - j }) * DVec3::new(1.0, sign, 1.0)
            })
        });
        Object::new(
            format!("half {sign}"),
            Surface::new(rows, spec("lambda-mu"), spec("lambda-mu")).unwrap(),
        )
    };
    let text = Scene::new([half(1.0), half(-1.0)]).to_toml();
    let folder = Folder::new().with_file("a.toml", format!("# Two halves\n{text}"));
    let total = |report: &serde_json::Value| -> f64 {
        assert_eq!(report["joins"][0]["continuity"], 0, "{report}");
        report["surfaces"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["bending_energy"].as_f64().unwrap())
            .sum()
    };
    let [before, after, saved] = ["a.toml", "a.toml --fair -o b.toml", "b.toml"]
        .map(|it| total(&folder.json(&format!("analyze {it}"))));
    assert!(
        after < 0.95 * before
            && after == saved
            && folder.read("b.toml").starts_with("# Two halves")
    );
    folder.refuse(
        "analyze a.toml --fair --set u.family=bspline --set v.family=bspline",
        &["no shape parameter"],
    );
}

#[test]
fn the_curvature_plot_of_a_circle_is_level_at_its_signed_value() {
    let square = [[4.0, 4.0], [4.0, -4.0], [-4.0, -4.0], [-4.0, 4.0]];
    let circle: Curve = flat_curve(&square, spec("han-quadratic").with_ends(Ends::Closed));
    let svg = sinuate::Figure::curvature(&[("clockwise", &circle)]).to_svg();
    assert!(
        svg.contains("signed curvature") && svg.contains(">−0.25<") && !svg.contains(">0.1<"),
        "{svg}"
    );
}

#[test]
fn a_sweep_takes_a_list_and_two_make_rows_and_columns() {
    let folder = Folder::new();
    folder.succeed("plot loop --what curve -o a.svg --sweep u.family=qct,lambda-mu,said-ball");
    assert!(
        ["u.family = qct", "u.family = said-ball"]
            .iter()
            .all(|it| folder.read("a.svg").contains(it))
    );
    // Each cell has the colour of its row, and the size of its column.
    folder.succeed("render sphere --size 300x200 --device cpu -o a.png --sweep color=#ff0000,#0000ff --sweep camera.zoom=1,0.5,0.25");
    let picture = folder.picture("a.png");
    let count = |row: u32, column: u32, channel: usize| {
        let cell =
            picture.enumerate_pixels().filter(|(x, y, _)| [y / 100, x / 100] == [row, column]);
        cell.filter(|(.., it)| it.0[channel] > it.0[2 - channel].saturating_add(80)).count()
    };
    for (row, channel) in [(0, 0), (1, 2)] {
        let counts = [0, 1, 2].map(|column| count(row, column, channel));
        assert!(
            counts[0] > 3 * counts[1] && counts[1] > 3 * counts[2] && counts[2] > 0,
            "{counts:?}"
        );
        assert_eq!(count(1 - row, 0, channel), 0);
    }
    folder.refuse("render loop --sweep u.alpha=0,,1", &["KEY=A,B,C"]);
    folder.refuse(
        "render loop --sweep u.alpha=0..1:20 --sweep u.beta=0..1:20",
        &["20 x 20", "at most 100"],
    );
}
