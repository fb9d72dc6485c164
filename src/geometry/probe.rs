//! Finding the parameters of the place that a ray or a point picks out.
//!
//! A coarse grid gives the start, and a [`Descent`] on the true shape finishes.

use glam::{DVec2, DVec3};

use super::{Descent, Shape};
use crate::basis::Axis;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}

impl Ray {
    pub fn depth_of(self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    /// The part of a vector that is across the ray.
    fn across(self, vector: DVec3) -> DVec3 {
        vector.reject_from_normalized(self.direction)
    }

    /// Where the ray crosses the plane through `point` with this normal.
    pub fn on_plane(self, point: DVec3, normal: DVec3) -> DVec3 {
        let depth = (point - self.origin).dot(normal) / self.direction.dot(normal);
        self.origin + depth * self.direction
    }

    /// How far along a line from `point` the ray passes it, unless the two are near parallel.
    pub fn along_line(self, point: DVec3, line: DVec3) -> Option<f64> {
        let seen = self.across(line);
        (seen.length() > 0.02).then(|| seen.dot(self.origin - point) / seen.length_squared())
    }

    /// The shares of the second and third corner at the crossing, by Möller and Trumbore.
    fn in_triangle(self, [a, b, c]: [DVec3; 3]) -> Option<DVec2> {
        let (first, second, offset) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(second), offset.cross(first));
        let shares = DVec2::new(offset.dot(p), self.direction.dot(q)) / first.dot(p);
        (shares.is_finite() && shares.min_element() >= -1e-9 && shares.element_sum() <= 1.0 + 1e-9)
            .then_some(shares)
    }
}

/// Coarse samples of a shape, as parameters with their positions.
#[derive(Debug)]
pub(crate) struct Probe {
    samples: Vec<(DVec2, DVec3)>,
    columns: usize,
}

impl Probe {
    /// With about this many segments along each axis, and at least one a span.
    pub fn new(shape: &Shape, segments: usize) -> Self {
        let parameters = |axis: &Axis| -> Vec<f64> {
            let spans: Vec<_> = axis.spans().collect();
            let stride = spans.len().div_ceil(8 * segments);
            let each = segments.div_ceil(spans.len());
            let places = spans.iter().step_by(stride).flat_map(|&span| {
                (0..each).filter_map(move |i| axis.location(span, i as f64 / each as f64))
            });
            places.map(|place| axis.parameter_at(place)).chain([axis.domain()[1]]).collect()
        };
        let (u, v) = (parameters(shape.u()), shape.v().map_or(vec![0.0], parameters));
        let pairs = u.iter().flat_map(|&u| v.iter().map(move |&v| DVec2::new(u, v)));
        Self { samples: pairs.map(|at| (at, shape.frame(at)[0])).collect(), columns: v.len() }
    }

    /// The parameters at which a ray first meets a surface, or passes a curve within `reach`.
    /// Only points that pass the test count.
    pub fn hit(
        &self,
        shape: &Shape,
        ray: Ray,
        reach: f64,
        is_shown: impl Fn(DVec3) -> bool,
    ) -> Option<DVec2> {
        let miss = |point: DVec3| ray.across(point - ray.origin);
        let refine = |start: DVec2| descend(shape, start, ray.origin, |vector| ray.across(vector));
        let is_hit = |found: &DVec2| miss(shape.frame(*found)[0]).length() <= reach;
        let Some(surface) = shape.as_surface() else {
            let distances = self.samples.iter().map(|&(at, point)| (at, miss(point).length()));
            return distances
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|it| refine(it.0))
                .filter(|it| is_hit(it) && is_shown(shape.frame(*it)[0]));
        };
        let mut starts: Vec<_> = self.crossings(ray).filter(|(_, depth)| *depth > 0.0).collect();
        starts.sort_by(|a, b| a.1.total_cmp(&b.1));
        // A ray that goes through a hole may meet the surface behind it.
        starts
            .iter()
            .map(|it| refine(it.0))
            .find(|it| is_shown(shape.frame(*it)[0]) && surface.contains(it.x, it.y))
            .filter(is_hit)
    }

    /// The parameters of the shape's point that is nearest to a target.
    pub fn nearest(&self, shape: &Shape, target: DVec3) -> DVec2 {
        let found =
            self.candidates(target).into_iter().map(|start| Self::slide(shape, start, target));
        let distance = |at: &DVec2| shape.frame(*at)[0].distance(target);
        found.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }

    /// The parameters of the nearest point to a target, going downhill from `start`.
    pub fn slide(shape: &Shape, start: DVec2, target: DVec3) -> DVec2 {
        descend(shape, start, target, |it| it)
    }

    /// A few samples that are nearer to a target than their neighbours are, nearest first.
    pub fn candidates(&self, target: DVec3) -> Vec<DVec2> {
        let distances: Vec<_> =
            self.samples.iter().map(|(_, point)| point.distance(target)).collect();
        let is_dip = |&index: &usize| {
            let neighbours = [1, self.columns]
                .into_iter()
                .flat_map(|step| [index.wrapping_sub(step), index + step]);
            neighbours
                .filter_map(|other| distances.get(other))
                .all(|&other| distances[index] <= other)
        };
        let mut dips: Vec<_> = (0..distances.len()).filter(is_dip).collect();
        dips.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        dips.iter().take(6).map(|&index| self.samples[index].0).collect()
    }

    /// The parameters and depth at which the ray crosses each triangle of the grid.
    fn crossings(&self, ray: Ray) -> impl Iterator<Item = (DVec2, f64)> {
        let width = self.columns;
        let cells = (0..self.samples.len() - width).filter(move |i| i % width + 1 < width);
        let triangles =
            cells.flat_map(move |i| [[i, i + width, i + 1], [i + width + 1, i + 1, i + width]]);
        triangles.filter_map(move |corners| {
            let [a, b, c] = corners.map(|corner| self.samples[corner]);
            let DVec2 { x, y } = ray.in_triangle([a.1, b.1, c.1])?;
            let point = a.1 + x * (b.1 - a.1) + y * (c.1 - a.1);
            Some((a.0 + x * (b.0 - a.0) + y * (c.0 - a.0), ray.depth_of(point)))
        })
    }
}

/// Lessens the length of `seen(position − target)`, where `seen` is linear.
fn descend(shape: &Shape, start: DVec2, target: DVec3, seen: impl Fn(DVec3) -> DVec3) -> DVec2 {
    let frame = |at: DVec2| {
        let [position, du, dv] = shape.frame(shape.fold(at));
        [position - target, du, dv].map(&seen)
    };
    let (mut range, mut wraps) = ([DVec2::ZERO; 2], [false; 2]);
    for (side, (_, axis)) in shape.axes().enumerate() {
        ([range[0][side], range[1][side]], wraps[side]) = (axis.domain(), axis.is_closed());
    }
    let descent = Descent { frame, range, wraps, poles: &[], accuracy: 0.0 };
    shape.fold(descent.nearest(DVec3::ZERO, start).place)
}
