//! Knots, degrees, families and joins. Distances are measured here, apart from those reported.

use sinuate::glam::{DVec2, DVec3};
use sinuate::{
    Axis, AxisSpec, Direction, Edit, EditError, Ends, Family, Join, Shape, Side, Surface,
    SurfaceReport, Value,
};

use crate::support::random::{Random, for_seeds};
use crate::support::*;

/// The point at shares of the domain.
fn at(shape: &Shape, shares: DVec2) -> DVec3 {
    let place = |axis: &Axis, share: f64| {
        let [start, end] = axis.domain();
        (start + (end - start) * share).clamp(start, end)
    };
    match shape {
        Shape::Curve(curve) => curve.evaluate(place(curve.u(), shares.x)).unwrap().position,
        Shape::Surface(it) => {
            it.evaluate(place(it.u(), shares.x), place(it.v(), shares.y)).unwrap().position
        }
    }
}

/// `to_old` takes shares of the new domain to those of the old.
#[track_caller]
fn assert_same(old: &Shape, new: &Shape, to_old: impl Fn(DVec2) -> DVec2) {
    let size = old.net().bounds().diagonal();
    for shares in fractions(47).flat_map(|u| fractions(11).map(move |v| DVec2::new(u, v))) {
        assert_close(at(new, shares), at(old, to_old(shares)), 1e-12 * size);
    }
}

fn random_shape(random: &mut Random, family: Family) -> (Shape, Direction) {
    let (own, other) = (random.axis_of(family), random.axis());
    match random.0.u8(..3) {
        0 => (random.curve_on(&own).into(), Direction::U),
        1 => (random.surface_on(&own, &other).into(), Direction::U),
        _ => (random.surface_on(&other, &own).into(), Direction::V),
    }
}

fn parameter(shape: &Shape, direction: Direction, share: f64) -> f64 {
    let [start, end] = shape.axis(direction).unwrap().domain();
    start + (end - start) * share
}

fn along(direction: Direction, mut shares: DVec2, map: impl Fn(f64) -> f64) -> DVec2 {
    shares[direction as usize] = map(shares[direction as usize]);
    shares
}

/// The greatest distance from a curve's points to another curve's fine polyline.
fn farthest(from: &Shape, to: &Shape) -> f64 {
    let points =
        |shape, count| fractions(count).map(|u| at(shape, DVec2::new(u, 0.0))).collect::<Vec<_>>();
    let line = points(to, 3001);
    let to_line = |point: DVec3| {
        let to_segment = |ends: &[DVec3]| {
            let edge = ends[1] - ends[0];
            point.distance(
                ends[0]
                    + edge
                        * ((point - ends[0]).dot(edge) / edge.length_squared().max(1e-300))
                            .clamp(0.0, 1.0),
            )
        };
        line.windows(2).map(to_segment).fold(f64::MAX, f64::min)
    };
    points(from, 301).into_iter().map(to_line).fold(0.0, f64::max)
}

#[test]
fn b_splines_keep_their_shape_through_knots_degrees_and_splits() {
    for_seeds(60, |random| {
        let family = Family::bspline(random.pick(&[1, 2, 3, 5, 9])).unwrap();
        let (shape, direction) = random_shape(random, family);
        let (shape, share) = (random.weighted(shape), random.between(0.05, 0.95));
        let knot = parameter(&shape, direction, share);
        for edit in [Edit::InsertKnot(knot), Edit::RaiseDegree] {
            let edited = shape.edited(direction, &edit).unwrap();
            assert_eq!(edited.moved, None, "{edit:?}");
            assert!(edited.shape.net().points().len() > shape.net().points().len());
            assert_same(&shape, &edited.shape, |it| it);
        }
        let finer = shape.edited(direction, &Edit::InsertKnot(knot)).unwrap().shape;
        let back = finer.edited(direction, &Edit::RemoveKnot(knot)).unwrap();
        assert_eq!((back.moved, back.shape.net().size()), (None, shape.net().size()));

        let parts = shape.split(direction, knot).unwrap();
        let ranges = match shape.axis(direction).unwrap().is_closed() {
            true => vec![[share, share + 1.0]],
            false => vec![[0.0, share], [share, 1.0]],
        };
        assert_eq!(parts.len(), ranges.len());
        for (part, [from, to]) in parts.iter().zip(ranges) {
            assert_eq!(part.moved, None);
            let old = |it: f64| from + (to - from) * it;
            assert_same(&shape, &part.shape, |it| {
                along(direction, it, |it| old(it) - f64::from(old(it) > 1.0 + 1e-15))
            });
        }
    });
}

#[test]
fn a_knot_gives_the_points_of_boehms_rule_and_leaves_the_others_as_typed() {
    let cubic = Shape::from(flat_curve(
        &[[0.1, 0.0], [1.3, 2.0], [3.0, 2.7], [4.1, 0.3], [5.0, 1.0]],
        spec("bspline"),
    ));
    let finer = cubic.edited(Direction::U, &Edit::InsertKnot(0.25)).unwrap().shape;
    let (old, new) = (cubic.net().points(), finer.net().points());
    assert_eq!(finer.u().knots(), [0.0, 0.0, 0.0, 0.0, 0.25, 0.5, 1.0, 1.0, 1.0, 1.0]);
    assert_eq!([new[0], new[4], new[5]], [old[0], old[3], old[4]]);
    for (index, share) in [(1, 0.5), (2, 0.25), (3, 0.25)] {
        assert_close(new[index], old[index - 1].lerp(old[index], share), 1e-14);
        assert_eq!(new[index].z, 0.0);
    }
}

#[test]
fn every_built_in_family_reverses_swaps_and_splits_at_a_knot_exactly() {
    for_seeds(80, |random| {
        let family = random.pick(Family::built_in());
        let (shape, direction) = random_shape(random, family);
        let mut shape = random.weighted(shape);
        // A frequency beyond the range that its knots allow leaves no basis worth the name.
        let axis = shape.axis(direction).unwrap();
        if let Some([_, highest]) = axis.hull_range("omega") {
            let omega = random.numbers(axis.span_count(), 0.0, 0.9 * highest);
            shape.set_axis(direction, axis.spec().clone().with("omega", omega)).unwrap();
        }
        let reversed = shape.edited(direction, &Edit::Reverse).unwrap();
        assert_eq!(reversed.moved, None);
        assert_same(&shape, &reversed.shape, |it| along(direction, it, |it| 1.0 - it));
        if shape.v().is_some() {
            let swapped = shape.edited(direction, &Edit::Swap).unwrap().shape;
            assert_same(&shape, &swapped, |it| DVec2::new(it.y, it.x));
        }
        let axis = shape.axis(direction).unwrap();
        let knot = axis.parameter_at(axis.location(axis.spans().nth(1).unwrap(), 0.0).unwrap());
        assert!(shape.split(direction, knot).unwrap().iter().all(|it| it.moved.is_none()));
    });
}

#[test]
fn a_formula_for_lambda_is_turned_round() {
    let lambda = sinuate::Formula::parse("0.5*sin(t)^2 - t/4").unwrap();
    let curve = Shape::from(flat_curve(
        &[[0.0, 0.0], [1.0, 2.0], [3.0, 1.0], [4.0, 3.0]],
        spec("han-quadratic").with("lambda", lambda),
    ));
    let reversed = curve.edited(Direction::U, &Edit::Reverse).unwrap();
    assert_same(&curve, &reversed.shape, |it| 1.0 - it);
    assert_eq!(reversed.shape.edited(Direction::U, &Edit::Reverse).unwrap().shape, curve);
}

#[test]
fn every_family_takes_every_edit_and_tells_how_far_it_moved() {
    let mut inexact = 0;
    for (seed, family) in (0..).zip(Family::built_in().iter().chain(Family::catalogue())) {
        let random = &mut Random(fastrand::Rng::with_seed(seed));
        let axis =
            (7..30).find_map(|count| Axis::new(AxisSpec::new(family.clone()), count).ok()).unwrap();
        let curve = Shape::from(random.curve_on(&axis));
        let from_cubic = Shape::from(random.curve_on(&Axis::new(spec("bspline"), 7).unwrap()));
        for (old, edit) in [
            (&curve, Edit::InsertKnot(0.37)),
            (&curve, Edit::Reverse),
            (&curve, Edit::AddRow(2)),
            (&curve, Edit::RemoveRow(2)),
            (&curve, Edit::Family(Family::bspline(3).unwrap())),
            (&from_cubic, Edit::Family(family.clone())),
        ] {
            let edited = old
                .edited(Direction::U, &edit)
                .unwrap_or_else(|it| panic!("{family} {edit:?}: {it}"));
            let found = farthest(old, &edited.shape).max(farthest(&edited.shape, old));
            let told = edited.moved.unwrap_or(0.0);
            // The polyline is within 1e-5 of its curve.
            assert!(
                found <= 1.1 * told + 1e-5 && told <= 2.0 * found + 1e-5,
                "{family} {edit:?}: {told} for {found}"
            );
            let keeps_shape = !matches!(edit, Edit::AddRow(_) | Edit::RemoveRow(_));
            assert!(
                !keeps_shape || told < 0.02 * old.net().bounds().diagonal(),
                "{family} {edit:?}: {told}"
            );
            inexact += usize::from(keeps_shape && told > 0.0);
        }
    }
    assert!(inexact > 20);
}

#[test]
fn a_change_of_family_keeps_poles_and_corners_and_beats_keeping_the_points() {
    let goblet = gallery("goblet").objects[0].control().clone();
    for name in ["nuat", "han-cubic", "lambda-mu", "bspline"] {
        let edited =
            goblet.edited(Direction::U, &Edit::Family(Family::named(name).unwrap())).unwrap();
        let [old, new] = [&goblet, &edited.shape].map(|it| it.net().points());
        assert_eq!([new[0], new[new.len() - 1]], [old[0], old[old.len() - 1]]);
        let mut same_points = goblet.clone();
        same_points.set_axis(Direction::U, spec(name)).unwrap();
        assert!(edited.moved.unwrap_or(0.0) <= farthest(&same_points, &goblet), "{name}");
    }
    let zigzag = Shape::from(flat_curve(
        &[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]],
        AxisSpec::new(Family::bspline(1).unwrap()),
    ));
    let edited =
        zigzag.edited(Direction::U, &Edit::Family(Family::named("lambda-mu").unwrap())).unwrap();
    assert_eq!(edited.moved, None);
}

#[test]
fn an_inexact_knot_keeps_a_flat_base_flat_and_far_points_as_typed() {
    let goblet = gallery("goblet").objects[0].control().clone();
    let edited = goblet.edited(Direction::U, &Edit::InsertKnot(0.2)).unwrap();
    let [old, new] = [&goblet, &edited.shape].map(|it| it.net().points());
    assert!(edited.moved.is_some() && new[1].y == 0.0 && new[1].z == 0.0, "{new:?}");
    assert_eq!(new[new.len() - 1], old[old.len() - 1]);

    let wave: Vec<_> = (0..60).map(|it| [f64::from(it), f64::from(it % 3)]).collect();
    let wave = Shape::from(flat_curve(&wave, spec("qct")));
    let finer = wave.edited(Direction::U, &Edit::InsertKnot(0.1)).unwrap().shape;
    assert_eq!(finer.net().points()[31..], wave.net().points()[30..]);
}

#[test]
fn local_parameters_follow_their_spans_and_edges() {
    let points: Vec<_> = (0..6).map(|it| [f64::from(it), f64::from(it % 2)]).collect();
    let values = |shape: &Shape, edit, name| {
        shape.edited(Direction::U, &edit).unwrap().shape.u().values(name).unwrap().to_vec()
    };
    let qct = Shape::from(flat_curve(
        &points,
        spec("qct").with("alpha", [0.1, 0.2, 0.3]).with("beta", 0.5),
    ));
    assert_eq!(values(&qct, Edit::InsertKnot(0.5), "alpha"), [0.1, 0.2, 0.2, 0.3]);
    assert_eq!(values(&qct, Edit::AddRow(6), "alpha"), [0.1, 0.2, 0.3, 0.3]);
    assert_eq!(values(&qct, Edit::Reverse, "beta"), [0.3, 0.2, 0.1]);
    let parts = qct.split(Direction::U, 0.5).unwrap();
    assert_eq!(parts[1].shape.u().values("alpha").unwrap(), [0.2, 0.3]);
    assert_eq!(parts[1].shape.u().spec().parameters["beta"], Value::Number(0.5));

    let nuat =
        Shape::from(flat_curve(&points, spec("nuat").with("lambda", [0.1, 0.2, 0.3, 0.4, 0.5])));
    assert_eq!(values(&nuat, Edit::AddRow(2), "lambda"), [0.1, 0.2, 0.2, 0.3, 0.4, 0.5]);
    assert_eq!(values(&nuat, Edit::RemoveRow(1), "lambda"), [0.1, 0.3, 0.4, 0.5]);
    let added = nuat.edited(Direction::U, &Edit::AddRow(2)).unwrap().shape;
    assert_eq!(added.net().points()[2], DVec3::new(1.5, 0.5, 0.0));
}

#[test]
fn trims_stay_on_the_surface() {
    let shade = first_shape(gallery("lampshade"));
    let area = |shape: &Shape| SurfaceReport::of(surface_of(shape)).area;
    let whole = area(&shade);
    for (direction, edit) in
        [(Direction::U, Edit::Reverse), (Direction::V, Edit::Reverse), (Direction::U, Edit::Swap)]
    {
        assert_near(area(&shade.edited(direction, &edit).unwrap().shape), whole, 1e-7 * whole);
    }
    // Both cuts go through holes, and the seam has one too.
    let opened = shade.split(Direction::V, 0.5).unwrap().remove(0).shape;
    let halves = opened.split(Direction::V, 1.0).unwrap();
    assert!(halves.iter().all(|it| it.moved.is_none()));
    assert_near(area(&halves[0].shape) + area(&halves[1].shape), whole, 1e-7 * whole);
}

/// A wavy patch over the unit square, moved along x.
fn patch(
    random: &mut Random,
    u: AxisSpec,
    v: AxisSpec,
    [rows, columns]: [usize; 2],
    x: f64,
) -> Surface {
    let point = |i: usize, j: usize, noise: DVec3| {
        DVec3::new(x + i as f64 / (rows - 1) as f64, j as f64 / (columns - 1) as f64, 0.0)
            + noise * DVec3::new(0.02, 0.02, 0.06)
    };
    let net: Vec<Vec<_>> =
        (0..rows).map(|i| (0..columns).map(|j| point(i, j, random.vector())).collect()).collect();
    Surface::new(net, u, v).unwrap()
}

#[test]
fn matched_edges_have_the_continuity_that_was_asked_for() {
    for_seeds(45, |random| {
        let mut axis = |count| {
            let spec = spec(random.pick(&["bspline", "qct", "nuat", "han-cubic", "lambda-mu"]));
            random.parameters(spec, count)
        };
        let axes = [axis(6), axis(5), axis(7), axis(6)];
        let [u, v, other_u, other_v] = axes;
        let own = patch(random, u, v, [6, 5], 0.0);
        let mut other = Shape::from(patch(random, other_u, other_v, [7, 6], 1.05));
        if random.0.bool() {
            other.set_weights(random.numbers(42, 0.95, 1.05)).unwrap();
        }
        for edit in [Edit::Reverse, Edit::Swap, Edit::Reverse] {
            other = if random.0.bool() {
                other.edited(Direction::U, &edit).unwrap().shape
            } else {
                other
            };
        }
        let (other, continuity) = (surface_of(&other), random.0.usize(..3));
        let sides = own.nearest_sides(other).unwrap();
        assert_eq!(sides[0], Side::UEnd);
        let edited = own.matched(other, sides, continuity).unwrap();
        let [join] = &Join::all(&[surface_of(&edited.shape), other])[..] else { panic!("no join") };
        assert!(join.gap < 1e-12 && join.continuity == Some(continuity), "G{continuity}: {join:?}");
        assert!(edited.moved.unwrap() > 0.01);
    });
}

#[test]
fn impossible_edits_say_why() {
    let arch = Shape::from(flat_curve(&[[0.0, 0.0], [1.0, 2.0], [3.0, 0.0]], spec("nuat")));
    for (direction, edit, words) in [
        (Direction::U, Edit::InsertKnot(1.0), "between 0.0 and 1.0"),
        (Direction::U, Edit::InsertKnot(f64::NAN), "found the parameter NaN"),
        (Direction::U, Edit::RemoveKnot(0.5), "no knot to remove"),
        (Direction::U, Edit::RemoveRow(1), "expected at least 3 for nuat"),
        (Direction::U, Edit::AddRow(4), "expected 0 to 3"),
        (Direction::U, Edit::RaiseDegree, "nuat has only one degree"),
        (Direction::U, Edit::Swap, "no axis v"),
        (Direction::V, Edit::Reverse, "no axis v"),
    ] {
        let message = arch.edited(direction, &edit).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let random = &mut Random(fastrand::Rng::with_seed(1));
    let linear = AxisSpec::new(Family::bspline(1).unwrap());
    let other = patch(random, spec("qct"), spec("qct"), [4, 4], 1.0);
    let mut refusal = |u: AxisSpec, rows, order| {
        patch(random, u, spec("qct"), [rows, 4], 0.0)
            .matched(&other, [Side::UEnd, Side::UStart], order)
            .unwrap_err()
    };
    assert!(matches!(refusal(linear, 5, 2), EditError::Unmatchable { order: 2, .. }));
    assert!(matches!(
        refusal(spec("han-quadratic").with("lambda", -1.0), 5, 1),
        EditError::Unmatchable { .. }
    ));
    assert_eq!(refusal(spec("nuat"), 3, 2), EditError::TooFewRows { order: 2 });
    assert_eq!(refusal(spec("qct").with_ends(Ends::Closed), 5, 0), EditError::NoEdge);
}
