//! Boxes of six flat patches.

use sinuate::glam::DVec3;
use sinuate::{AxisSpec, Family, Object, Surface};

/// The six faces of a box, which do not agree on which side is out.
pub fn block(corner: DVec3, size: DVec3) -> impl Iterator<Item = Object> {
    (0..6).map(move |face| {
        let point = |a: u8, b: u8| {
            let mut coordinates = [u8::from(face < 3), a, b].map(f64::from);
            coordinates.rotate_right(face % 3);
            corner + size * DVec3::from(coordinates)
        };
        let linear = AxisSpec::new(Family::bspline(1).unwrap());
        let rows = [0, 1].map(|a| [0, 1].map(|b| point(a, b)));
        Object::new(format!("{corner} {face}"), Surface::new(rows, linear.clone(), linear).unwrap())
    })
}

pub fn cube(corner: DVec3) -> impl Iterator<Item = Object> {
    block(corner, DVec3::ONE)
}
