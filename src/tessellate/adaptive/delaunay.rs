//! A pane's triangulation, kept Delaunay's in the metric of its curvature as vertices are added.

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Goal;
use super::gauge::Node;
use super::half_edges::{HalfEdges, next, previous};
use super::outline::Outline;

/// A triangle in the chart that is flatter than this has no certain orientation.
const FLATTEST: f64 = 1e-10;

pub(super) struct Delaunay<'a> {
    pub outline: &'a Outline<'a>,
    goal: Goal,
    /// Those of the outline come first.
    pub nodes: Vec<Node>,
    pub mesh: HalfEdges,
}

impl<'a> Delaunay<'a> {
    /// With only the vertices of the outline.
    pub fn new(outline: &'a Outline<'a>, goal: Goal) -> Self {
        let Outline { pane, chart, polygon, corners, triangles, .. } = outline;
        let nodes = corners
            .par_iter()
            .with_min_len(256)
            .map(|corner| Node::new(pane, chart, corner.place, &goal))
            .collect();
        let segments: FxHashSet<_> =
            polygon.segments.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
        let mesh = HalfEdges::new(triangles, |ends| segments.contains(&ends));
        let mut delaunay = Self { outline, goal, nodes, mesh };
        delaunay.flip_from((0..3 * delaunay.mesh.triangle_count()).collect());
        delaunay
    }

    /// The squared length of the edge between two vertices, in the mean metric of some.
    fn metric<const N: usize>(&self, vertices: [usize; N]) -> impl Fn(usize, usize) -> f64 {
        let metric = vertices.iter().map(|&it| self.nodes[it].metric).sum::<DMat2>();
        // Where the surface stands still at all of them, the chart's own lengths must do.
        let metric =
            metric + DMat2::IDENTITY * (1e-8 * (metric.x_axis.x + metric.y_axis.y)).max(1e-100);
        move |a, b| {
            let step = self.flat(b) - self.flat(a);
            step.dot(metric * step)
        }
    }

    fn flat(&self, vertex: usize) -> DVec2 {
        self.nodes[vertex].flat
    }

    /// Flips these sides, and those around each one flipped, until none gains by it.
    fn flip_from(&mut self, mut open: Vec<usize>) {
        // The metric changes from place to place, so flips could go round in a circle.
        let mut budget = 100 + 40 * open.len();
        while let Some(side) = open.pop() {
            if let Some(twin) =
                self.mesh.twin(side).filter(|&twin| budget > 0 && self.gains_by_flip(side, twin))
            {
                budget -= 1;
                open.extend(self.mesh.flip(side, twin));
            }
        }
    }

    /// The two triangles that a flip would give, unless one would be upside down in the chart.
    pub fn after_flip(&self, side: usize, twin: usize) -> Option<[[usize; 3]; 2]> {
        let [a, b, c, d] =
            [side, twin, previous(side), previous(twin)].map(|it| self.mesh.start(it));
        Some([[c, a, d], [d, b, c]])
            .filter(|new| new.iter().all(|it| is_upright(it.map(|it| self.flat(it)))))
    }

    fn gains_by_flip(&self, side: usize, twin: usize) -> bool {
        let Some([[c, a, d], [_, b, _]]) = self.after_flip(side, twin) else { return false };
        // Delaunay's test: the angles opposite the edge sum to more than 180°.
        let length = self.metric([a, b, c, d]);
        let cosine = |apex| {
            let (p, q) = (length(apex, a), length(apex, b));
            (p + q - length(a, b)) / (p * q).sqrt()
        };
        cosine(c) + cosine(d) < -1e-6
    }

    /// The ends of a triangle's side on the outline, if the angle opposite is nearly straight. Any
    /// vertex added there would make a flatter one.
    pub fn base_of_sliver(&self, triangle: usize) -> Option<[usize; 2]> {
        /// The cosine of 145°.
        const COSINE: f64 = -0.82;

        let length = self.metric(self.mesh.corners(triangle));
        let is_base = |&side: &usize| {
            let ([a, b], apex) = (self.mesh.ends(side), self.mesh.start(previous(side)));
            let (p, q) = (length(apex, a), length(apex, b));
            self.mesh.twin(side).is_none() && p + q - length(a, b) < 2.0 * COSINE * (p * q).sqrt()
        };
        // Before there are inner vertices, any triangle may be that flat.
        let has_inner_corner =
            self.mesh.corners(triangle).iter().any(|&it| it >= self.outline.corners.len());
        (3 * triangle..3 * triangle + 3)
            .filter(|_| has_inner_corner)
            .find(is_base)
            .map(|it| self.mesh.ends(it))
    }

    /// Adds a vertex that removes a triangle: at the centre of its circumcircle if that is free, and
    /// else on its longest inner side. A side that `must_go` comes first. Returns whether there was
    /// a place for one.
    pub fn remove(&mut self, triangle: usize, must_go: [bool; 3]) -> bool {
        /// Halving a side whose squared length is less than this share of the longest gains nothing.
        const SHORT: f64 = 1.0 / 16.0;

        let (corners, sides) = (self.mesh.corners(triangle), [0, 1, 2].map(|it| 3 * triangle + it));
        let flats = corners.map(|it| self.flat(it));
        let lengths = sides.map(|it| self.mesh.ends(it)).map(|[a, b]| self.metric(corners)(a, b));
        let centre = circumcentre(flats, lengths);
        if let Some(found) = self.walk(triangle, centre).filter(|_| !must_go.contains(&true)) {
            self.insert(centre, found, None);
            if self.mesh.is_new[triangle] {
                return true;
            }
        }
        let longest = lengths.into_iter().fold(0.0, f64::max);
        let inner = (0..3).filter(|&it| self.mesh.twin(sides[it]).is_some());
        let chosen = inner
            .max_by(|&a, &b| must_go[a].cmp(&must_go[b]).then(lengths[a].total_cmp(&lengths[b])));
        match chosen.filter(|&it| must_go[it] || lengths[it] > SHORT * longest) {
            Some(it) => self.insert(flats[it].midpoint(flats[next(it)]), triangle, Some(sides[it])),
            None => self.insert(flats.iter().sum::<DVec2>() / 3.0, triangle, None),
        }
    }

    /// The triangle that holds a place well inside the outline, if a short walk leads there.
    fn walk(&self, mut triangle: usize, place: DVec2) -> Option<usize> {
        const MOST_STEPS: usize = 32;
        /// A vertex that is nearer than these shares of a triangle's height would make slivers.
        const FROM_OUTLINE: f64 = 0.1;
        const FROM_CORNER: f64 = 0.05;

        for _ in 0..MOST_STEPS {
            let shares = self.shares(triangle, place);
            let nearest = shares.min_position();
            match (self.mesh.twin(3 * triangle + nearest), shares[nearest]) {
                (Some(twin), share) if share < 0.0 => triangle = twin / 3,
                (None, share) if share < FROM_OUTLINE => return None,
                _ => return Some(triangle).filter(|_| shares.max_element() < 1.0 - FROM_CORNER),
            }
        }
        None
    }

    /// How far a place is inside each side of a triangle, as a share of its height over that.
    fn shares(&self, triangle: usize, place: DVec2) -> DVec3 {
        let [a, b, c] = self.mesh.corners(triangle).map(|it| self.flat(it) - place);
        let areas = DVec3::new(a.perp_dot(b), b.perp_dot(c), c.perp_dot(a));
        areas / areas.element_sum()
    }

    /// Puts a vertex in a triangle or on one of its sides, unless that would make one too flat.
    fn insert(&mut self, flat: DVec2, triangle: usize, on: Option<usize>) -> bool {
        let shares = self.shares(triangle, flat);
        let on =
            on.or((shares.min_element() < 1e-6).then_some(3 * triangle + shares.min_position()));
        let edge = on.and_then(|side| Some([side, self.mesh.twin(side)?]));
        let rim = match edge {
            Some(sides) => sides.iter().flat_map(|&it| [next(it), previous(it)]).collect(),
            None => vec![3 * triangle, 3 * triangle + 1, 3 * triangle + 2],
        };
        let is_sound = |&side: &usize| {
            let [a, b] = self.mesh.ends(side).map(|it| self.flat(it));
            is_upright([a, b, flat])
        };
        if !rim.iter().all(is_sound) {
            return false;
        }
        let (Outline { pane, chart, .. }, vertex) = (self.outline, self.nodes.len());
        self.nodes.push(Node { flat, ..Node::new(pane, chart, chart.place(flat), &self.goal) });
        let around = match edge {
            Some([side, twin]) => self.mesh.split_edge(side, twin, vertex),
            None => self.mesh.split_triangle(triangle, vertex),
        };
        self.flip_from(around);
        true
    }
}

fn is_upright([a, b, c]: [DVec2; 3]) -> bool {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    (b - a).perp_dot(c - a) > FLATTEST * longest && longest > FLATTEST * FLATTEST
}

/// Of a triangle whose sides have these squared lengths in some metric.
fn circumcentre(corners: [DVec2; 3], lengths: [f64; 3]) -> DVec2 {
    let sum: f64 = lengths.iter().sum();
    let weights = [1, 2, 0].map(|opposite| lengths[opposite] * (sum - 2.0 * lengths[opposite]));
    corners.iter().zip(weights).map(|(corner, weight)| *corner * weight).sum::<DVec2>()
        / weights.iter().sum::<f64>()
}
