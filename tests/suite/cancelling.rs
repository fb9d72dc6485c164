//! Fits, searches and analyses return an error when their `Progress` is cancelled.

use std::time::Duration;

use sinuate::glam::DVec3;
use sinuate::{
    AxisReport, Cancelled, CheckError, CheckReport, ConstraintError, Curve, CurveReport, Fairing,
    FitError, Fitted, Object, Progress, Reach, Scene, Shape, Target,
};

use crate::support::{flat_curve, spec};

fn scattered(count: usize) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(|_| DVec3::new(random.f64(), random.f64(), 0.0)).collect()
}

/// Cancels work once it is under way. Work that ignores this succeeds instead of failing.
fn interrupted<T: Send>(work: impl FnOnce(&Progress) -> T + Send) -> T {
    let progress = Progress::new();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| work(&progress));
        std::thread::sleep(Duration::from_millis(20));
        progress.cancel();
        running.join().expect("cancelling does not unwind")
    })
}

#[test]
fn cancelled_work_does_not_start() {
    let progress = Progress::new();
    progress.cancel();
    let curve = flat_curve(&[[0.0, 0.0], [3.0, 2.0], [-1.0, 2.0], [2.0, 0.0]], spec("qct"));
    assert_eq!(curve.without_features(&progress), Err(Cancelled));
    assert_eq!(CurveReport::of_watched(&curve, &progress), Err(Cancelled));
    assert_eq!(AxisReport::of_watched(curve.u(), &progress), Err(Cancelled));

    let fitted = Fitted::weighted(&scattered(9), None, 1, (&spec("qct").into(), None), &progress);
    assert_eq!(fitted, Err(FitError::Cancelled));

    let (shape, target) = (Shape::from(curve), Target::from(DVec3::ONE));
    let by_shape = shape.constrain_by_shape(&target, Reach::Hull, &progress);
    assert_eq!(by_shape, Err(ConstraintError::Cancelled));
    assert_eq!(shape.constrain_by_points(&[target], None, &progress), by_shape);

    let scene = Scene::new([Object::new("loop", shape)]);
    assert_eq!(scene.analysis_json(&progress), Err(Cancelled));
    assert_eq!(CheckReport::of_scene(&scene, &progress), Err(CheckError::Cancelled));
}

#[test]
fn a_search_for_the_fewest_points_stops_half_way() {
    let (data, axis) = (scattered(100_000), spec("bspline").into());
    let outcome =
        interrupted(|progress| Fitted::within(1e-3, &data, None, 1, (&axis, None), progress));
    assert_eq!(outcome.err(), Some(FitError::Cancelled));
}

#[test]
fn work_on_a_long_curve_stops_half_way() {
    let curve = Curve::new(scattered(20_000), spec("qct")).unwrap();
    assert!(interrupted(|progress| CurveReport::of_watched(&curve, progress)).is_err());
    assert!(interrupted(|progress| curve.without_features(progress)).is_err());

    let before = Scene::new([Object::new("scribble", curve)]);
    let mut scene = before.clone();
    assert!(interrupted(|progress| scene.fair(None, Fairing::PerAxis, progress)).is_err());
    assert!(scene == before);
}
