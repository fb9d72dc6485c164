//! What the tests share.

pub mod allowance;
pub mod bases;
pub mod blocks;
#[cfg(all(target_os = "linux", feature = "viewer"))]
pub mod desktop;
pub mod devices;
#[cfg(target_os = "linux")]
mod driver;
pub mod iges;
#[path = "../../../benches/support/mixed.rs"]
pub mod mixed;
pub mod open_cascade;
pub mod polygons;
pub mod program;
pub mod random;
pub mod trimming;

use sinuate::glam::DVec3;
use sinuate::{AxisSpec, Curve, Family, Scene, SceneFile, Shape, Surface};

pub fn spec(family: &str) -> AxisSpec {
    AxisSpec::new(Family::named(family).unwrap())
}

pub fn in_project(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn gallery(name: &str) -> Scene {
    SceneFile::from_gallery(name).unwrap().scene().unwrap()
}

pub fn first_shape(mut scene: Scene) -> Shape {
    scene.objects.swap_remove(0).shape
}

pub fn surface_of(shape: &Shape) -> &Surface {
    let Shape::Surface(surface) = shape else { panic!("expected a surface") };
    surface
}

pub fn flat_curve(points: &[[f64; 2]], spec: AxisSpec) -> Curve {
    Curve::new(points.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)), spec).unwrap()
}

/// `count` numbers from 0 to 1, both included.
pub fn fractions(count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| i as f64 / (count - 1) as f64)
}

/// Fails on NaN too.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "found {found}, expected {expected} ± {tolerance}"
    );
}

#[track_caller]
pub fn assert_close(found: DVec3, expected: DVec3, tolerance: f64) {
    assert!(
        found.distance(expected) <= tolerance,
        "found {found}, expected {expected} ± {tolerance}"
    );
}
