//! How far a triangle is from its surface.
//!
//! The distance is sampled at the thirds of the triangle's sides and at its centre, along the
//! surface's normal. A cubic through those samples then finds the greatest distance between them.
//! A triangle that crosses knots, or much of a span, is first divided into smaller ones.

use std::sync::LazyLock;

use glam::{DMat2, DMat3, DVec2, DVec3};

use super::Goal;
use super::chart::Chart;
use crate::basis::{Axis, Location};
use crate::geometry::brep::Kind;
use crate::geometry::{Pane, SurfacePoint, Tangents, to_segment};

/// The cosine of the angle, 35°, by which a triangle may lean against the surface. Beyond it the
/// surface may fold over, so the distance to the triangle counts, and not that to its plane.
const LEANING: f64 = 0.82;

/// A triangle is divided into at most this many parts a side. One that needs more is too large.
pub(super) const MOST_PARTS: usize = 64;

/// A cubic is nowhere more than this many times its greatest sample on the lattice.
const OVERSHOOT: f64 = 1.8;

/// The metric asks for no triangle that is more than this many times as long as it is wide.
const STRETCH: f64 = 12.0;

/// A vertex, with what the surface is like there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// In the unit square.
    pub place: DVec2,
    /// In the chart.
    pub flat: DVec2,
    /// In spans.
    pub rank: DVec2,
    pub position: DVec3,
    pub normal: DVec3,
    /// The second fundamental form in space, with both curvatures made positive. A step d along
    /// the surface leaves its chord by about d·(bend d)/8 at most.
    pub bend: DMat3,
    /// The same for a step in the chart, with a little of its plain length added. A pole has none.
    pub metric: DMat2,
    pub curvature: f64,
    pub is_pole: bool,
}

impl Node {
    pub fn new(pane: &Pane<'_>, chart: &Chart, place: DVec2, goal: &Goal) -> Self {
        let [u, v] = pane.locate(place);
        let (point, rank) = (pane.surface.at(u, v), chart.rank([u, v], pane.tile(place)));
        let (bend, curvature) = bend(&point).unwrap_or((DMat3::ZERO, 0.0));
        // A bend whose radius is below the tolerance is not followed.
        let bend = bend / (curvature * goal.tolerance.distance).max(1.0);
        let (flat, is_pole) = (chart.flatten(place), chart.is_pole(place));
        let slopes = DMat2::from_diagonal(pane.domain.size()) * chart.slopes(place);
        let [x, y] = [slopes.x_axis, slopes.y_axis].map(|it| it.x * point.du + it.y * point.dv);
        // So little bend would not show across the whole surface, but gives a plane even triangles.
        let unseen = goal.tolerance.distance / pane.size().powi(2);
        let even = bend
            + DMat3::IDENTITY
                * (unseen + curvature.min(1.0 / goal.tolerance.distance) / STRETCH.powi(2));
        let metric =
            DMat2::from_cols_array(&[(x, x), (x, y), (y, x), (y, y)].map(|(a, b)| a.dot(even * b)));
        let metric = if is_pole || !metric.is_finite() { DMat2::ZERO } else { metric };
        Self {
            metric,
            place,
            flat,
            rank,
            position: point.position,
            normal: point.normal,
            bend,
            curvature,
            is_pole,
        }
    }
}

/// [`Node::bend`], and the greater principal curvature.
fn bend(point: &SurfacePoint) -> Option<(DMat3, f64)> {
    point.curvature?;
    let along = point.du.normalize();
    let across = point.normal.cross(along);
    let [e, f, g] = [point.duu, point.duv, point.dvv].map(|it| it.dot(point.normal));
    let in_plane = |it: DVec3| DVec2::new(it.dot(along), it.dot(across));
    let to_parameters = DMat2::from_cols(in_plane(point.du), in_plane(point.dv)).inverse();
    let shape = to_parameters.transpose() * DMat2::from_cols_array(&[e, f, f, g]) * to_parameters;
    // |W| = √(W²), and a 2 x 2 matrix M has the root (M + √det M) / √(tr M + 2√det M).
    let (square, product) = (shape * shape, shape.determinant().abs());
    let sum = (square.x_axis.x + square.y_axis.y + 2.0 * product).sqrt();
    let size = (square + DMat2::IDENTITY * product) / sum;
    let frame = DMat3::from_cols(along, across, DVec3::ZERO);
    let greater = (sum + (sum * sum - 4.0 * product).max(0.0).sqrt()) / 2.0;
    size.is_finite().then(|| (frame * DMat3::from_mat2(size) * frame.transpose(), greater))
}

/// The distances of a triangle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    /// From the surface.
    pub sheet: f64,
    /// Of the sides of a wall from where they should be, or without one the same.
    pub wall: f64,
}

pub(super) struct Gauge<'a> {
    pane: &'a Pane<'a>,
    chart: &'a Chart,
    goal: &'a Goal,
    tangents: Tangents<'a>,
    shares: Vec<DVec3>,
    places: Vec<[Location; 2]>,
    /// For each sample: its signed distance, how much that may be off, and what a wall adds.
    samples: Vec<DVec3>,
}

impl<'a> Gauge<'a> {
    pub fn new(pane: &'a Pane<'a>, chart: &'a Chart, goal: &'a Goal) -> Self {
        let (shares, places, samples) = Default::default();
        Self { pane, chart, goal, tangents: Tangents::new(pane.surface), shares, places, samples }
    }

    /// It may stop early, and read too little, once it has found more than `enough`.
    pub fn read(&mut self, corners: [Node; 3], enough: f64) -> Reading {
        let needed = parts(self.pane, &corners.map(|corner| corner.rank));
        // Most triangles that are too far off show it at once.
        let mut reading = self.read_in_parts(&corners, 1, enough);
        for parts in [4, MOST_PARTS].map(|it| it.min(needed)).into_iter().take(needed.div_ceil(4)) {
            if parts == 1 || reading.wall > enough {
                break;
            }
            if parts == MOST_PARTS && enough.is_finite() {
                return Reading { wall: 4.0 * enough, ..reading };
            }
            reading = self.read_in_parts(&corners, parts, enough);
        }
        reading
    }

    /// The tip of a cone has another normal for each triangle.
    pub fn with_pole_normal(&self, mut corners: [Node; 3]) -> [Node; 3] {
        if let Some(pole) = corners.iter().position(|it| it.is_pole) {
            let middle = corners[(pole + 1) % 3].place.midpoint(corners[(pole + 2) % 3].place);
            corners[pole] = Node::new(
                self.pane,
                self.chart,
                self.chart.pole_facing(corners[pole].place, middle),
                self.goal,
            );
        }
        corners
    }

    fn read_in_parts(&mut self, corners: &[Node; 3], parts: usize, enough: f64) -> Reading {
        let order = 3 * parts;
        self.sample(corners, order);
        let greatest = |samples: &mut dyn Iterator<Item = DVec3>| {
            samples.fold(Reading::default(), |most, DVec3 { x, y, z }| Reading {
                sheet: most.sheet.max(x.abs() + y),
                wall: most.wall.max(x.abs() + y + z),
            })
        };
        let mut reading = greatest(&mut self.samples.iter().copied());
        if reading.wall > enough || OVERSHOOT * reading.wall < self.goal.tolerance.distance / 1.1 {
            return reading;
        }
        let index = |i: usize, j: usize| i * (2 * order + 3 - i) / 2 + j;
        for (i, j) in lattice(parts - 1) {
            let upright = CUBIC_NODES.map(|(a, b)| index(3 * i + a, 3 * j + b));
            let turned = (i + j + 1 < parts)
                .then(|| CUBIC_NODES.map(|(a, b)| index(3 * i + 3 - a, 3 * j + 3 - b)));
            for nodes in [Some(upright), turned].into_iter().flatten() {
                let values = nodes.map(|it| self.samples[it]);
                if values
                    .iter()
                    .all(|it| OVERSHOOT * (it.x.abs() + it.y + it.z.abs()) < reading.sheet)
                {
                    continue;
                }
                let between =
                    |weights: &[f64; 10]| weights.iter().zip(&values).map(|(w, it)| *w * *it).sum();
                let found = greatest(&mut CUBIC_WEIGHTS.iter().map(between));
                reading = Reading {
                    sheet: reading.sheet.max(found.sheet),
                    wall: reading.wall.max(found.wall),
                };
            }
        }
        reading
    }

    /// Fills `samples`, for a lattice with this many steps a side.
    fn sample(&mut self, corners: &[Node; 3], order: usize) {
        let [a, b, c] = corners;
        self.shares.clear();
        self.shares.extend(
            lattice(order).map(|(i, j)| {
                DVec3::new(i as f64, j as f64, (order - i - j) as f64) / order as f64
            }),
        );
        // The corners are known to be on the surface.
        let inner = || self.shares.iter().filter(|it| it.max_element() < 1.0);
        self.places.clear();
        self.places.extend(inner().map(|it| {
            self.pane.locate(self.chart.place(it.x * a.flat + it.y * b.flat + it.z * c.flat))
        }));

        let sides = DMat3::from_cols(DVec3::ZERO, b.position - a.position, c.position - a.position);
        let facing = sides.y_axis.cross(sides.z_axis).normalize_or_zero();
        let normals = DMat3::from_cols(a.normal, b.normal, c.normal);
        let mut found = self.tangents.at(&self.places);
        self.samples.clear();
        self.samples.extend(self.shares.iter().map(|&shares| {
            let Some([position, du, dv]) =
                (shares.max_element() < 1.0).then(|| found.next()).flatten()
            else {
                return DVec3::ZERO;
            };
            // Where a tangent vanishes, their cross product is only noise.
            let cross = du.cross(dv);
            let is_regular = cross.length() > 1e-9 * (du.length_squared() + dv.length_squared());
            let normal =
                if is_regular { cross.normalize() } else { (normals * shares).normalize_or_zero() };
            // Mixed normals are too short, and so is the wall that they carry.
            let thinning = self.goal.thickness / 2.0 * (1.0 - (normals * shares).dot(normal));
            let offset = a.position - position + sides * shares;
            let height = offset.dot(normal);
            // The point of the triangle lies a little to one side, where the surface has bent away. That
            // counts double, since the bend may be sharper here than at any corner.
            let distance = height.abs()
                + corners.iter().map(|it| offset.dot(it.bend * offset)).fold(0.0, f64::max);
            let (leans, is_doubtful) = (
                facing.dot(normal) < LEANING,
                distance > 1.1 * height.abs() + self.goal.tolerance.distance / 10.0,
            );
            let distance = match (leans || is_doubtful)
                .then(|| to_part(position, corners.each_ref().map(|it| it.position), shares))
            {
                Some(found) if leans => found,
                found => found.unwrap_or(distance).min(distance),
            };
            let height = height.clamp(-distance, distance);
            DVec3::new(height, distance - height.abs(), thinning)
        }));
    }
}

/// How many parts a side must have, for a cubic to follow the surface in each.
pub(super) fn parts(pane: &Pane<'_>, ranks: &[DVec2]) -> usize {
    let along = |(side, axis): (usize, &Axis)| {
        let ranks = ranks.iter().map(|rank| rank[side]);
        let (low, high) = (ranks.clone().fold(f64::MAX, f64::min), ranks.fold(f64::MIN, f64::max));
        let taps = axis.family().taps() as f64;
        let crosses_knot = (low + 1e-9).floor() < (high - 1e-9).floor();
        if let Some(face) = pane.surface.face().filter(|it| it.base.is_none()) {
            return parts_on_face(face.kind, taps, high - low, crosses_knot);
        }
        let in_a_span = if axis.uses_formulas() { 4.0 + taps } else { taps * taps.min(4.0) / 4.0 };
        // Over many spans there are many samples near the worst place, so fewer will do.
        let spans = (high - low).min(1.0 + (high - low) / 2.0);
        (spans * in_a_span).ceil().max(1.0) as usize + usize::from(crosses_knot)
    };
    [pane.surface.u(), pane.surface.v()].into_iter().enumerate().map(along).max().unwrap_or(1)
}

/// CAD programs make fair surfaces, with many more knots than bends. One sample for each control
/// point follows those, where a net that was dragged about needs several.
fn parts_on_face(kind: Kind, taps: f64, spans: f64, crosses_knot: bool) -> usize {
    let is_round = matches!(kind, Kind::Cylinder | Kind::Cone | Kind::Sphere | Kind::Torus);
    let samples = (taps - 1.0) * spans.min(2.0) + (spans - 2.0).max(0.0) * (taps / 4.0).max(1.0);
    (samples / 3.0).ceil().max(1.0) as usize + usize::from(crosses_knot && !is_round)
}

/// From a point to the side of a triangle that these shares are on, or else to the whole triangle.
/// If that is small for all of a surface's points, it is small the other way too, at any pace.
fn to_part(point: DVec3, corners: [DVec3; 3], shares: DVec3) -> f64 {
    let side = |opposite: usize| [1, 2].map(|step| corners[(opposite + step) % 3]);
    let to_side = |opposite: usize| to_segment(point, side(opposite)[0], side(opposite)[1]);
    if shares.min_element() == 0.0 {
        return to_side(shares.min_position());
    }
    let facing = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    if (0..3).map(side).all(|[start, end]| (end - start).cross(point - start).dot(facing) > 0.0) {
        return (point - corners[0]).dot(facing.normalize()).abs();
    }
    (0..3).map(to_side).fold(f64::MAX, f64::min)
}

/// The pairs of steps along two sides of a triangle, row by row.
fn lattice(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=order).flat_map(move |i| (0..=order - i).map(move |j| (i, j)))
}

const CUBIC_NODES: [(usize, usize); 10] =
    [(0, 0), (0, 1), (0, 2), (0, 3), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (3, 0)];

/// Lagrange's weights of those nodes, at each place of a finer lattice.
static CUBIC_WEIGHTS: LazyLock<Vec<[f64; 10]>> = LazyLock::new(|| {
    const ORDER: usize = 10;
    let factor = |node: usize, steps: usize| {
        (0..node)
            .map(|k| (3.0 * steps as f64 / ORDER as f64 - k as f64) / (k + 1) as f64)
            .product::<f64>()
    };
    let weights = |(i, j)| {
        CUBIC_NODES.map(|(a, b)| factor(a, i) * factor(b, j) * factor(3 - a - b, ORDER - i - j))
    };
    lattice(ORDER).map(weights).collect()
});
