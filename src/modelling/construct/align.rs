//! Making the sections of a loft run alike, so that the surface between them does not twist.
//!
//! A surface joins the points of its sections that have the same share of their domains. Each section
//! is therefore given the direction, and a closed one the start, that suits the section before it.
//!
//! Two loops are compared by their steps from sample to sample, each as a share of its loop's length.
//! Where the surface does not twist, two such steps look the same to one who looks along the line that
//! joins them. That holds for copies that are moved or scaled, and also around a bend of any angle. The
//! *twist* of two loops is the mean square of the differences that are seen in this way. For parallel
//! circles whose starts are a small angle apart, it is the square of that angle in radians.

use glam::DVec3;

use crate::geometry::Curve;
use crate::numeric::minimum;

/// The steps in which two loops are compared. Polygons of 3, 4, 5, 6, 8, 10 or 12 sides have their
/// corners among them.
const STEPS: usize = 120;

/// A loop is followed by a polygon with this many sides for each step.
const SIDES_A_STEP: usize = 16;

/// A section stays as it was drawn unless a change saves more twist than this, which is that of 2°.
const NOTICEABLE: f64 = 1.2e-3;

/// The sections, each with the shape that it had. The first is unchanged.
pub(super) fn aligned(mut sections: Vec<Curve>) -> Vec<Curve> {
    let mut before: Option<Outline> = None;
    for section in &mut sections {
        let mut outline = Outline::of(section);
        // A section that is one point, such as the tip of a cone, has no direction.
        if outline.length <= section.net().closeness() {
            continue;
        }
        if let Some(changed) = before.and_then(|before| like(section, &outline, &before)) {
            outline = Outline::of(&changed);
            *section = changed;
        }
        before = Some(outline);
    }
    sections
}

/// The section after the change that makes it run like the one before, if it needs one.
fn like(section: &Curve, own: &Outline, before: &Outline) -> Option<Curve> {
    if !own.is_loop() && !before.is_loop() {
        return own.crosses_ends_with(before).then(|| section.backwards())?;
    }
    let [forward, backward] = [false, true].map(|is_reversed| {
        let twist = |shift: f64| own.twist(before, shift, is_reversed);
        if own.is_closed() { best_start(section, twist) } else { Start::as_drawn(twist) }
    });
    let is_reversed = backward.twist + NOTICEABLE < forward.twist;
    let start = if is_reversed { backward } else { forward };
    let restarted = start.parameter.and_then(|at| section.restarted_at(at));
    if is_reversed { restarted.as_ref().unwrap_or(section).backwards() } else { restarted }
}

/// A place at which a closed section might start.
#[derive(Clone, Copy)]
struct Start {
    /// `None` for the start that the section has.
    parameter: Option<f64>,
    twist: f64,
}

impl Start {
    fn as_drawn(twist: impl Fn(f64) -> f64) -> Self {
        Self { parameter: None, twist: twist(0.0) }
    }
}

/// `twist` is given the share of the domain at which the section would start.
fn best_start(section: &Curve, twist: impl Fn(f64) -> f64) -> Start {
    /// The knots that are tried, of those nearest to the best start anywhere.
    const MOST_KNOTS: usize = 64;
    /// A start between knots may cost a section its family or its shared axis, so it must leave at
    /// most this share of the twist that the best knot leaves.
    const WORTH_A_CUT: f64 = 0.75;
    /// The search goes on past a whole turn, so that it has a dip at the old start among its inner ones.
    const TURNS: f64 = 1.05;

    let (axis, [start, end]) = (section.u(), section.u().domain());
    let (found, least) = minimum(STEPS, |share| twist(TURNS * share));
    let best_share = (TURNS * found).fract();
    let share_of = |knot: f64| (knot - start) / (end - start);
    let apart = |knot: f64| 0.5 - ((share_of(knot) - best_share).abs() - 0.5).abs();
    let mut knots: Vec<_> = axis.spans().skip(1).map(|span| axis.breaks()[span]).collect();
    knots.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
    knots.truncate(MOST_KNOTS);

    let drawn = Start::as_drawn(&twist);
    let on_knot = knots
        .into_iter()
        .map(|knot| Start { parameter: Some(knot), twist: twist(share_of(knot)) })
        .min_by(|a, b| a.twist.total_cmp(&b.twist))
        .filter(|best| best.twist + NOTICEABLE < drawn.twist)
        .unwrap_or(drawn);
    if least + NOTICEABLE < on_knot.twist && least < WORTH_A_CUT * on_knot.twist {
        return Start { parameter: Some(start + best_share * (end - start)), twist: least };
    }
    on_knot
}

/// A section as a polygon whose corners are evenly spaced in its domain.
struct Outline {
    corners: Vec<DVec3>,
    length: f64,
}

impl Outline {
    fn of(section: &Curve) -> Self {
        let parameters = section.u().even_parameters(STEPS * SIDES_A_STEP + 1);
        let corners: Vec<_> =
            parameters.map(|at| section.at(section.u().nearest(at)).position).collect();
        Self { length: corners.array_windows().map(|[a, b]| a.distance(*b)).sum(), corners }
    }

    fn ends(&self) -> [DVec3; 2] {
        [self.corners[0], self.corners[self.corners.len() - 1]]
    }

    /// Whether its ends meet, so that it may start anywhere.
    fn is_closed(&self) -> bool {
        /// A gap of this share of the length is rounding.
        const ROUNDING: f64 = 1e-9;

        let [first, last] = self.ends();
        first.distance(last) <= ROUNDING * self.length
    }

    /// Whether it is closed, or so nearly that the order of its ends says little of its direction, as
    /// for a C or an airfoil.
    fn is_loop(&self) -> bool {
        /// The gap of a loop is at most this share of its width along that gap.
        const WIDEST_GAP: f64 = 0.25;

        let [first, last] = self.ends();
        let gap = last - first;
        let along = self.corners.iter().map(|&corner| (corner - first).dot(gap));
        let width = along.clone().fold(0.0, f64::max) - along.fold(0.0, f64::min);
        self.is_closed() || gap.length_squared() <= WIDEST_GAP * width
    }

    /// Whether the lines from start to start and from end to end are longer than the other two, as
    /// the diagonals of a quadrilateral are longer than two opposite sides.
    fn crosses_ends_with(&self, other: &Self) -> bool {
        /// Where both pairs are as long but for this rounding, the section stays as it was drawn.
        const ROUNDING: f64 = 1e-12;

        let ([start, end], [other_start, other_end]) = (self.ends(), other.ends());
        let exchanged = start.distance(other_end) + end.distance(other_start);
        exchanged < (1.0 - ROUNDING) * (start.distance(other_start) + end.distance(other_end))
    }

    /// The point at a share of the domain. Beyond 0 and 1, it goes on around.
    fn point(&self, share: f64) -> DVec3 {
        let share = if (0.0..=1.0).contains(&share) { share } else { share.rem_euclid(1.0) };
        let sides = self.corners.len() - 1;
        let side = ((share * sides as f64) as usize).min(sides - 1);
        self.corners[side].lerp(self.corners[side + 1], share * sides as f64 - side as f64)
    }

    /// This section's twist against another, if it started at a share of its domain and perhaps ran backwards.
    fn twist(&self, other: &Self, shift: f64, is_reversed: bool) -> f64 {
        let pair = |step: usize| {
            let share = step as f64 / STEPS as f64;
            [self.point(shift + if is_reversed { 1.0 - share } else { share }), other.point(share)]
        };
        let seen = |step: usize| {
            let ([own, others], [own_next, others_next]) = (pair(step), pair(step + 1));
            let difference = (own_next - own) / self.length - (others_next - others) / other.length;
            let ruling = (own + own_next - others - others_next).normalize_or_zero();
            difference.reject_from_normalized(ruling).length_squared()
        };
        STEPS as f64 * (0..STEPS).map(seen).sum::<f64>()
    }
}
