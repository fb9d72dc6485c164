//! The shapes that `conform` and `bench` use when they are given no scene.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::{Axis, AxisSpec, Curve, Ends, Family, Shape, Surface};

/// Numbers in [0, 1) that never repeat or clump: multiples of the golden ratio, scrambled.
struct Scatter(u32);

impl Scatter {
    fn next(&mut self) -> f64 {
        self.0 += 1;
        (f64::from(self.0).powi(2) * 0.618_033_988_749_895).fract()
    }

    fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.next()
    }

    /// An axis with uneven knots, one of them double, and a value for each local parameter.
    fn axis(&mut self, family: &Family, ends: Ends, points: usize) -> Option<AxisSpec> {
        let mut spec = AxisSpec::new(family.clone()).with_ends(ends);
        let plain = Axis::new(spec.clone(), points).ok()?;
        let (even, mut knots) = (plain.knots(), vec![self.between([-3.0, 3.0])]);
        for (index, pair) in even.windows(2).enumerate() {
            let is_empty = pair[0] == pair[1] || (index == even.len() / 2 && family.taps() > 2);
            knots.push(knots[index] + if is_empty { 0.0 } else { self.between([0.4, 2.5]) });
        }
        spec.knots = family.takes_knots().then_some(knots);
        let plain = Axis::new(spec.clone(), points).ok()?;
        for parameter in plain.parameters() {
            let [low, high] = plain.hull_range(&parameter.name)?;
            let values = plain
                .values(&parameter.name)?
                .iter()
                .map(|_| self.between([low + 0.05 * low.abs(), high]));
            spec = spec.with(&parameter.name, values.collect::<Vec<_>>());
        }
        Some(spec)
    }

    /// A point of a rough tube. Its rows are arcs, or whole rings.
    fn point(&mut self, row: usize, turn: f64) -> DVec3 {
        let jitter = DVec3::new(self.next(), self.next(), self.next());
        DVec3::new(row as f64, 3.0 * (TAU * turn).cos(), 3.0 * (TAU * turn).sin()) + 0.5 * jitter
    }

    fn shapes(&mut self, family: &Family, ends: Ends, is_rational: bool) -> Option<[Shape; 2]> {
        let [rows, columns] = match family.stride() {
            1 => [family.taps() + 4, family.taps() + 5],
            stride => [2 * stride + 1, 3 * stride + usize::from(ends != Ends::Closed)],
        };
        let arc = if ends == Ends::Closed { 1.0 } else { 0.7 } / columns as f64;
        let net: Vec<Vec<_>> = (0..rows)
            .map(|i| (0..columns).map(|j| self.point(i, arc * j as f64)).collect())
            .collect();
        let (u, v) = (self.axis(family, Ends::Clamped, rows)?, self.axis(family, ends, columns)?);
        let mut shapes: [Shape; 2] = [
            Curve::new(net[0].clone(), v.clone()).ok()?.into(),
            Surface::new(net, u, v).ok()?.into(),
        ];
        for shape in shapes.iter_mut().filter(|_| is_rational) {
            let weights: Vec<_> =
                shape.net().points().iter().map(|_| self.between([0.4, 2.5])).collect();
            shape.set_weights(weights).ok()?;
        }
        Some(shapes)
    }
}

/// Curves and surfaces of every family. Those that are built in have each kind of ends, and weights.
pub(crate) fn conformance_shapes(own: &[Family]) -> Vec<Shape> {
    let degrees = [1, 2, 5, 11].into_iter().filter_map(|degree| Family::bspline(degree).ok());
    let mut scatter = Scatter(0);
    let mut shapes = Vec::new();
    for family in Family::built_in().iter().cloned().chain(degrees) {
        for (ends, is_rational) in
            [(Ends::Clamped, false), (Ends::Closed, true), (Ends::Free, false)]
        {
            shapes.extend(
                scatter.shapes(&family, ends, is_rational).expect("the suite's shapes are valid"),
            );
        }
    }
    let others = Family::catalogue().iter().chain(own);
    shapes.extend(others.filter_map(|it| scatter.shapes(it, Ends::Closed, false)).flatten());
    shapes.extend(of_gallery(&["formula-lambda", "formula-bezier", "formula-spline", "tension"]));
    shapes
}

/// A surface of each built-in family, and the poles and formulas that need shaders of their own.
pub(crate) fn short_conformance_shapes() -> Vec<Shape> {
    let mut scatter = Scatter(0);
    let surface = |family| scatter.shapes(family, Ends::Closed, true).map(|[_, surface]| surface);
    let surfaces = Family::built_in().iter().filter_map(surface);
    surfaces.chain(of_gallery(&["sphere", "formula-bezier", "loop"])).collect()
}

/// Scenes whose pictures are checked, each with its name: a floor that reaches behind the eye, a
/// trimmed surface, placed CAD faces and a curve.
#[cfg(feature = "cli")]
pub(crate) fn picture_scenes() -> Vec<(String, crate::Scene)> {
    use crate::SceneFile;

    let own = |name, text| (name, SceneFile::parse(name, text).ok());
    let files = [
        own("floor", include_str!("floor.toml")),
        ("leaf", SceneFile::from_gallery("leaf")),
        own("cup", include_str!("cup.toml")),
        ("loop", SceneFile::from_gallery("loop")),
    ];
    let read = |(name, file): (&str, Option<SceneFile>)| {
        let scene = file.and_then(|file| file.scene().ok());
        (name.to_owned(), scene.expect("the suite's scenes are valid"))
    };
    files.map(read).into()
}

fn of_gallery(names: &[&str]) -> impl Iterator<Item = Shape> {
    let files = names.iter().filter_map(|name| crate::SceneFile::from_gallery(name));
    files.flat_map(|file| file.scene()).flat_map(|scene| scene.objects).map(|it| it.shape)
}

/// The 32 x 32 net that speeds are quoted for, as a scene so that `--set` applies to it.
pub(crate) fn benchmark_scene() -> String {
    let height = |i: u8, j: u8| (0.5 * f64::from(i)).sin() * (0.4 * f64::from(j)).cos();
    let row = |i| (0..32).map(|j| [f64::from(i), f64::from(j), height(i, j)]).collect::<Vec<_>>();
    let axis = format!("{{ family = '{}', ends = 'free' }}", Family::typical());
    format!(
        "[[surface]]\npoints = {:?}\nu = {axis}\nv = {axis}\n",
        (0..32).map(row).collect::<Vec<_>>()
    )
}
