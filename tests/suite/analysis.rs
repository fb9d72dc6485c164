//! Features and measures, against closed forms and the regions of Zhang and Wang.

use std::f64::consts::{FRAC_PI_2, PI};

use sinuate::glam::{DQuat, DVec2, DVec3};
use sinuate::{
    Axis, AxisSpec, Convexity, Curve, CurveReport, Ends, Progress, SpanFeatures, SurfaceReport,
};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

/// The counts of inflections, cusps and loops, and the convexity.
type Kind = ([usize; 3], Convexity);

const GLOBAL: Kind = ([0; 3], Convexity::Global);
const LOCAL: Kind = ([0; 3], Convexity::Local);
const ONE_INFLECTION: Kind = ([1, 0, 0], Convexity::None);
const TWO_INFLECTIONS: Kind = ([2, 0, 0], Convexity::None);
const CUSP: Kind = ([0, 1, 0], Convexity::None);
const LOOP: Kind = ([0, 0, 1], Convexity::None);

fn kind_of(curve: &Curve) -> Kind {
    let found = SpanFeatures::of(curve, 0).unwrap();
    ([found.inflections.len(), found.cusps.len(), found.loops.len()], found.convexity)
}

/// The span whose middle edge is U·e₁ + V·e₃.
fn span_at(place: DVec2, [first, third]: [DVec3; 2], spec: AxisSpec) -> Curve {
    let middle = place.x * first + place.y * third;
    Curve::new([DVec3::ZERO, first, first + middle, first + middle + third], spec).unwrap()
}

#[test]
fn the_table_of_shapes_holds_in_any_plane() {
    let cusp = -0.181_980_52;
    let table = [
        ([1.0, 1.0], GLOBAL),
        ([-2.0, -2.0], GLOBAL),
        ([1.0, -1.0], ONE_INFLECTION),
        ([-0.05, -0.05], TWO_INFLECTIONS),
        ([cusp, cusp], CUSP),
        ([-0.6, -0.6], LOOP),
        ([-2.0, -0.6], LOCAL),
        ([-0.6, -2.0], LOCAL),
    ];
    for_seeds(10, |random| {
        let turn = DQuat::from_scaled_axis(2.0 * random.vector());
        let edges = [DVec3::X, DVec3::new(0.3, 1.0, 0.0)].map(|edge| turn * edge * 1e-3);
        for (place, expected) in table {
            assert_eq!(
                kind_of(&span_at(place.into(), edges, spec("qct"))),
                expected,
                "at {place:?}"
            );
        }
        assert_near(
            SpanFeatures::of(&span_at(DVec2::splat(cusp), edges, spec("qct")), 0).unwrap().cusps[0],
            0.5,
            1e-7,
        );
    });
}

/// The borders of the regions: the curves C, L₁ and L₂.
struct Regions([Vec<DVec2>; 3]);

impl Regions {
    fn sample(border: impl Fn(f64) -> [DVec2; 3]) -> Self {
        let points: Vec<_> =
            (1..500).map(|i| border((1.0 - (f64::from(i) * PI / 500.0).cos()) / 2.0)).collect();
        Self([0, 1, 2].map(|which| points.iter().map(|it| it[which]).collect()))
    }

    /// The paper's equations 13, 18 and 19.
    fn of_bezier(alpha: f64, beta: f64) -> Self {
        Self::sample(|s| {
            let (sin, cos) = (FRAC_PI_2 * s).sin_cos();
            let (first, last) = (
                (1.0 - alpha * sin) * (1.0 - sin).powi(3),
                (1.0 - beta * cos) * (1.0 - cos).powi(3),
            );
            let cusp = |x: f64, shape: f64| {
                -(1.0 - x).powi(2) * (3.0 + shape - 4.0 * shape * x) / (2.0 * x)
            };
            [
                DVec2::new(cusp(sin, alpha), cusp(cos, beta)),
                DVec2::new(first - 1.0, -last) / (sin * sin),
                DVec2::new(-first, last - 1.0) / (cos * cos),
            ]
        })
    }

    /// The same conditions on the paper's equation 35.
    fn of_spline(axis: &Axis) -> Self {
        let terms = |s, order| {
            let weights = axis.weights(axis.location(0, s).unwrap(), order);
            DVec3::new(-weights[0].1, weights[3].1, weights[2].1 + weights[3].1)
        };
        Self::sample(|s| {
            [terms(s, 1), terms(s, 0) - terms(0.0, 0), terms(1.0, 0) - terms(s, 0)]
                .map(|it| -it.truncate() / it.z)
        })
    }

    fn kind_at(&self, place: DVec2) -> Kind {
        let holds = |polygon: Vec<DVec2>| {
            let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
            let crossed = edges.filter(|(a, b)| {
                (a.y > place.y) != (b.y > place.y)
                    && place.x < a.x + (b.x - a.x) * (place.y - a.y) / (b.y - a.y)
            });
            crossed.count() % 2 == 1
        };
        let [cusps, left, right] = self.0.clone();
        match () {
            () if place.x * place.y < 0.0 => ONE_INFLECTION,
            () if holds([&cusps[..], &[DVec2::ZERO]].concat()) => TWO_INFLECTIONS,
            () if holds(left.iter().chain(&right).chain(cusps.iter().rev()).copied().collect()) => {
                LOOP
            }
            () if holds(left) || holds(right) => LOCAL,
            () => GLOBAL,
        }
    }
}

#[test]
fn thousands_of_spans_agree_with_the_regions_of_the_paper() {
    let mut seen = Vec::new();
    for_seeds(120, |random| {
        let (alpha, beta, is_bezier) =
            (random.between(-0.95, 1.0), random.between(-0.95, 1.0), random.0.bool());
        let mut spec = spec("qct").with("alpha", alpha).with("beta", beta);
        if !is_bezier {
            spec = random.knots(spec.with_ends(Ends::Free), 4);
        }
        let regions = if is_bezier {
            Regions::of_bezier(alpha, beta)
        } else {
            Regions::of_spline(&Axis::new(spec.clone(), 4).unwrap())
        };
        for _ in 0..60 {
            let reach = random.pick(&[0.15, 0.6, 3.0]);
            let place = reach * DVec2::from_slice(&random.numbers(2, -1.0, 0.15));
            let (expected, margin) = (regions.kind_at(place), 0.001 + 0.005 * place.length());
            if (0..8).all(|i| {
                regions.kind_at(place + margin * DVec2::from_angle(f64::from(i) * PI / 4.0))
                    == expected
            }) {
                let edges = [DVec3::X + 0.3 * random.vector(), DVec3::Y + 0.3 * random.vector()];
                assert_eq!(
                    kind_of(&span_at(place, edges, spec.clone())),
                    expected,
                    "at {place} with {spec:?}"
                );
                seen.push((is_bezier, expected));
            }
        }
    });
    assert!(seen.len() > 6000, "{}", seen.len());
    for case in [GLOBAL, LOCAL, ONE_INFLECTION, TWO_INFLECTIONS, LOOP]
        .into_iter()
        .flat_map(|kind| [(true, kind), (false, kind)])
    {
        assert!(seen.iter().filter(|&&it| it == case).count() > 20, "too few of {case:?}");
    }
}

#[test]
fn parallel_edges_and_twisted_spans_are_as_the_paper_says() {
    assert_eq!(
        kind_of(&flat_curve(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [2.0, 1.0]], spec("qct"))),
        ONE_INFLECTION
    );
    assert_eq!(
        kind_of(&flat_curve(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], spec("qct"))),
        GLOBAL
    );
    let twisted = Curve::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z], spec("qct")).unwrap();
    assert_eq!(kind_of(&twisted), ([0; 3], Convexity::None));
}

#[test]
fn a_circle_has_its_measures_and_a_figure_of_eight_one_crossing() {
    let closed = spec("han-quadratic").with_ends(Ends::Closed);
    let circle = CurveReport::of(&flat_curve(
        &[[2.0, 2.0], [-2.0, 2.0], [-2.0, -2.0], [2.0, -2.0]],
        closed.clone(),
    ));
    assert_near(circle.length, 4.0 * PI, 1e-10);
    circle.curvature.iter().for_each(|&found| assert_near(found, 0.5, 1e-12));
    assert_near(circle.polygon_distance, 2.0 - 2_f64.sqrt(), 1e-8);
    assert!(circle.crossings.is_empty() && circle.knot_inflections.is_empty());

    // The first crosses itself at two knots, where it also inflects.
    for (corner, inflections) in [([2.0, 1.0], 2), ([3.0, 2.0], 2)] {
        let eight = flat_curve(&[[-2.0, -1.0], corner, [2.0, -1.0], [-2.0, 1.0]], closed.clone());
        let report = CurveReport::of(&eight);
        assert_eq!(
            (report.crossings.len(), report.knot_inflections.len()),
            (1, inflections),
            "{report:?}"
        );
        let [a, b] = report.crossings[0].map(|u| eight.evaluate(u).unwrap().position);
        assert_close(a, b, 1e-9);
    }
}

#[test]
fn the_sphere_and_torus_have_their_closed_forms() {
    let sphere = SurfaceReport::of(surface_of(&first_shape(gallery("sphere"))));
    assert_near(sphere.area, 4.0 * PI, 1e-10);
    assert_near(sphere.volume.unwrap(), 4.0 * PI / 3.0, 1e-10);
    sphere.gaussian.unwrap().iter().for_each(|&found| assert_near(found, 1.0, 1e-9));
    assert_eq!(sphere.degenerate.iter().map(|it| it.1.z.abs()).collect::<Vec<_>>(), [1.0; 2]);

    let shape = first_shape(gallery("torus"));
    let (torus, corner) = (SurfaceReport::of(surface_of(&shape)), shape.net().bounds().max);
    let (minor, major) = (corner.z, corner.x - corner.z);
    assert_near(torus.area, 4.0 * PI * PI * major * minor, 1e-9);
    assert_near(torus.volume.unwrap(), 2.0 * PI * PI * major * minor * minor, 1e-9);
    assert_near(torus.gaussian.unwrap()[0], -1.0 / (minor * (major - minor)), 1e-9);
    assert_eq!(SurfaceReport::of(surface_of(&first_shape(gallery("vase")))).volume, None);
}

#[test]
fn corner_cutting_ends_on_the_curve_and_only_cuts_corners() {
    for_seeds(100, |random| {
        let axis = random.axis_of(spec("qct").family);
        let (curve, place) = (random.curve_on(&axis), random.place(&axis));
        let shape = random.weighted(curve);
        let levels = shape.as_curve().unwrap().corner_cutting(place).unwrap();
        assert_eq!(levels.iter().map(Vec::len).collect::<Vec<_>>(), [4, 3, 2, 1]);
        assert_close(levels[3][0], shape.as_curve().unwrap().at(place).position, 1e-13);
        for (edge, &cut) in levels.windows(2).flat_map(|pair| pair[0].windows(2).zip(&pair[1])) {
            assert_near(
                edge[0].distance(cut) + cut.distance(edge[1]),
                edge[0].distance(edge[1]),
                1e-13,
            );
        }
    });
}

#[test]
fn features_are_removed_where_that_can_be_done() {
    let scene = |place: [f64; 2]| {
        let curve = span_at(
            place.into(),
            [DVec3::X, DVec3::Y],
            spec("qct").with("alpha", -0.8).with("beta", -0.8),
        );
        Folder::new().with_file(
            "span.toml",
            sinuate::Scene::new([sinuate::Object::new("span", curve)]).to_toml(),
        )
    };
    let folder = scene([-2.0, -0.05]);
    assert_eq!(
        folder.json("analyze span.toml")["curves"][0]["spans"][0]["loops"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    folder.succeed("analyze span.toml --remove-features -o clean.toml");
    assert_eq!(folder.json("analyze clean.toml")["curves"][0]["spans"][0]["convexity"], "local");

    // Where the outer edges cross, every choice leaves a loop, a cusp or two inflections.
    let folder = scene([-0.6, -0.6]);
    let run = folder.run("analyze span.toml --remove-features -o clean.toml");
    assert!(
        run.status == 1
            && run.err.contains("found no shape parameters")
            && !folder.path("clean.toml").exists()
    );
}

#[test]
fn a_cusp_on_a_knot_is_found_and_is_no_crossing() {
    let spike = [[-2.0, 0.0], [0.0, 0.0], [0.0, 2.0], [0.0, 0.0], [2.0, 0.0]];
    for family in ["bspline", "qct", "han-cubic", "lambda-mu"] {
        let report = CurveReport::of(&flat_curve(&spike, spec(family).with_ends(Ends::Free)));
        assert_eq!((report.knot_cusps, report.crossings), (vec![0.5], vec![]), "{family}");
        assert_eq!(report.curvature[1], f64::INFINITY);
    }
    // Only a family that can make a corner of it has a way out.
    let removed = |family| {
        flat_curve(&spike, spec(family).with_ends(Ends::Free))
            .without_features(&Progress::new())
            .unwrap()
    };
    assert_eq!(removed("bspline"), None);
    assert!(CurveReport::of(&removed("qct").unwrap()).knot_cusps.is_empty());
}

#[test]
fn a_corner_on_a_triple_point_is_neither_a_cusp_nor_a_crossing() {
    let points =
        [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [3.0, 2.0], [3.0, 2.0], [4.0, 0.0], [6.0, 2.0]];
    for family in sinuate::Family::built_in() {
        let report = CurveReport::of(&flat_curve(&points, AxisSpec::new(family.clone())));
        assert_eq!((report.knot_cusps, report.crossings), (vec![], vec![]), "{family}");
    }
}

#[test]
fn a_tilted_loop_typed_to_six_decimals_is_still_a_loop() {
    for_seeds(50, |random| {
        let turn = DQuat::from_scaled_axis(2.0 * random.vector());
        let exact = span_at(DVec2::splat(-0.6), [turn * DVec3::X, turn * DVec3::Y], spec("qct"));
        let typed = exact.net().points().iter().map(|point| (point * 1e6).round() / 1e6);
        assert_eq!(kind_of(&Curve::new(typed, spec("qct")).unwrap()), LOOP);
    });
}

#[test]
fn a_denominator_that_vanishes_gets_a_warning() {
    let ring = "[[curve]]\npoints = [[0, 0], [1, 2], [3, 2], [4, 0], [2, -2]]\n\
                u = { family = 'lambda-mu', ends = 'closed', tension = 0 }";
    let folder = Folder::new().with_file("a.toml", ring);
    let warnings =
        |weight| folder.succeed(&format!("eval a.toml --u 0 --set weights=1,1,{weight},1,1")).err;
    assert!(warnings(30).contains("runs off to infinity"));
    assert_eq!(warnings(2), "");
}
