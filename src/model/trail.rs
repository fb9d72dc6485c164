//! The course of an edge in space.

use glam::DVec3;

use crate::geometry::brep;
use crate::geometry::trim::Stretch;
use crate::geometry::{Bounds, Pane, PathFoot, PathPoint, nearest_on_path, to_segment};

/// No step of a trail is farther from its chord than this share of the chord's length.
const FLATNESS: f64 = 0.05;

/// What says where an edge is.
#[derive(Clone)]
pub(crate) enum Course<'a> {
    /// A curve that a file gives, which may lie a little off all the faces that use it.
    Given(&'a brep::Edge),
    /// A boundary of a surface.
    OnFace(Box<(Pane<'a>, Stretch)>),
}

/// Some of a course, with points along it that are near enough together to search from.
#[derive(Clone)]
pub(crate) struct Trail<'a> {
    pub course: Course<'a>,
    /// From its start to its end. The parameters may fall.
    pub points: Vec<PathPoint>,
    pub length: f64,
    /// A box around all of it.
    pub bounds: Bounds,
}

impl Course<'_> {
    /// The position at a parameter, and its derivative.
    pub fn at(&self, t: f64) -> [DVec3; 2] {
        match self {
            Self::Given(edge) => edge.curve.at(t),
            Self::OnFace(on_face) => {
                let (pane, stretch) = &**on_face;
                pane.along(stretch, t)
            }
        }
    }

    /// The parameters between which it is smooth, from one to another.
    pub fn breaks(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        match self {
            Self::Given(edge) => {
                let inner = edge.curve.knots.breaks().into_iter().filter(|&t| from < t && t < to);
                [from].into_iter().chain(inner).chain([to]).collect()
            }
            Self::OnFace(on_face) => {
                let (pane, stretch) = &**on_face;
                stretch.part(from, to).breaks(&pane.knot_lines())
            }
        }
    }

    /// Whether it is known to be a straight line, at an even pace.
    pub fn is_line(&self) -> bool {
        matches!(self, Self::Given(edge) if edge.curve.is_line())
    }
}

impl<'a> Trail<'a> {
    pub fn on_face(pane: Pane<'a>, stretch: Stretch) -> Self {
        let range = stretch.ends().map(|station| station.t);
        Self::new(Course::OnFace((pane, stretch).into()), range)
    }

    /// The range of a given curve must rise.
    pub fn new(course: Course<'a>, range: [f64; 2]) -> Self {
        /// Ends the halving at a cusp.
        const MOST_HALVINGS: u32 = 6;

        let point = |t: f64| PathPoint { t, position: course.at(t)[0] };
        // Each step gets a point in its middle too. A net that was dragged about needs more of them than
        // the fair curves of a file do.
        let steps = match &course {
            Course::Given(edge) => edge.curve.knots.degree.div_ceil(2),
            Course::OnFace(_) => 3,
        };
        let (mut points, mut open) = (vec![point(range[0])], Vec::new());
        for span in course.breaks(range).windows(2) {
            let inner =
                (1..steps).map(|step| span[0] + (span[1] - span[0]) * step as f64 / steps as f64);
            for end in inner.chain([span[1]]) {
                open.push((point(end), 0));
                while let Some((end, halvings)) = open.pop() {
                    let start = points[points.len() - 1];
                    let middle = point(start.t.midpoint(end.t));
                    let sag = to_segment(middle.position, start.position, end.position);
                    let noise = 8.0 * f64::EPSILON * start.position.length();
                    // With the middle, each half is about twice as flat for its length.
                    let allowed = 1.8 * FLATNESS * start.position.distance(end.position) + noise;
                    if halvings < MOST_HALVINGS && sag > allowed {
                        open.extend([(end, halvings + 1), (middle, halvings + 1)]);
                    } else {
                        points.extend([middle, end]);
                    }
                }
            }
        }
        points.shrink_to_fit();
        let lengths = points.windows(2).map(|ends| ends[0].position.distance(ends[1].position));
        let bulge =
            if course.is_line() { 0.0 } else { FLATNESS * lengths.clone().fold(0.0, f64::max) };
        let Bounds { min, max } = Bounds::around(points.iter().map(|point| point.position));
        let (length, bounds) = (lengths.sum(), Bounds { min: min - bulge, max: max + bulge });
        Self { course, points, length, bounds }
    }

    pub fn ends(&self) -> [PathPoint; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub fn range(&self) -> [f64; 2] {
        self.ends().map(|end| end.t)
    }

    pub fn position(&self, t: f64) -> DVec3 {
        self.course.at(t)[0]
    }

    /// The point at a share of its parameters.
    pub fn at_share(&self, share: f64) -> PathPoint {
        let [from, to] = self.range();
        let t = from + share * (to - from);
        PathPoint { t, position: self.position(t) }
    }

    /// The trail's points between two parameters, which must be given in the trail's direction.
    pub fn points_between(&self, from: f64, to: f64) -> &[PathPoint] {
        let along = |t: f64| (t - self.points[0].t).abs();
        let [first, end] =
            [from, to].map(|t| self.points.partition_point(|point| along(point.t) < along(t)));
        &self.points[first..end.max(first)]
    }

    /// The piece of a file's curve that the trail follows, if it follows one.
    pub fn given_curve(&self) -> Option<brep::Spline> {
        let Course::Given(brep::Edge { curve, .. }) = self.course else { return None };
        if self.range() == curve.knots.domain() {
            Some(curve.clone())
        } else {
            curve.part(self.range())
        }
    }

    pub fn nearest(&self, target: DVec3) -> PathFoot {
        nearest_on_path(&self.points, |t| self.course.at(t), target)
    }

    /// Whether a point may be within a distance of it. This only looks at its polyline.
    pub fn may_pass(&self, point: DVec3, distance: f64) -> bool {
        let flatness = if self.course.is_line() { 0.0 } else { FLATNESS };
        let is_near = |ends: &[PathPoint]| {
            let [start, end] = [ends[0].position, ends[1].position];
            to_segment(point, start, end) <= distance + flatness * start.distance(end)
        };
        point.distance(point.clamp(self.bounds.min, self.bounds.max)) <= distance
            && self.points.windows(2).any(is_near)
    }
}
