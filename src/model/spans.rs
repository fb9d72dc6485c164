//! Which spans of neighbouring borders coincide, so that grids can have the same samples along them.
//!
//! Two patches may share a border in reverse, u against v, or only in part. A surface may also meet itself.

use glam::DVec3;

use super::{Coedge, Model};
use crate::basis::Location;
use crate::geometry::Direction;

/// One span of a border that is more than a point.
#[derive(Clone, Copy)]
pub(crate) struct BorderSpan {
    pub member: usize,
    /// The axis that the border runs along.
    pub direction: Direction,
    pub span: usize,
}

/// A span, with points at its start, a third of its way, two thirds and its end, in its edge's order.
struct Sampled {
    span: BorderSpan,
    points: [DVec3; 4],
    closeness: f64,
}

impl Model<'_> {
    /// The pairs of spans that have the same points at the same fractions.
    pub fn matching_spans(&self) -> Vec<[BorderSpan; 2]> {
        let mut pairs = Vec::new();
        for edge in self.edges.iter().filter(|edge| edge.uses.len() > 1) {
            let each: Vec<_> =
                edge.uses.iter().map(|&coedge| self.spans_along(&self.coedges[coedge])).collect();
            for sides in each.windows(2) {
                // Both lists are in the edge's order, so the search goes on from the last match.
                let mut others = &sides[1][..];
                for own in &sides[0] {
                    if let Some(found) = others.iter().position(|other| own.meets(other)) {
                        pairs.push([own.span, others[found].span]);
                        others = &others[found + 1..];
                    }
                }
            }
        }
        pairs
    }

    /// The spans that a coedge passes, if it lies on a line of constant u or v.
    fn spans_along(&self, coedge: &Coedge) -> Vec<Sampled> {
        /// An end of a coedge that is within this share of a span from a knot does not enter that span.
        const ROUNDING: f64 = 1e-6;

        let (pane, [start, end]) =
            (self.pane_of(coedge), coedge.stretch.ends().map(|station| station.at));
        let along =
            (0..2).find(|&axis| coedge.stretch.is_line() && start[1 - axis] == end[1 - axis]);
        let Some(along) = along else { return Vec::new() };
        let [low, high] = [start.min(end), start.max(end)].map(|place| pane.locate(place));
        let first = low[along].span + usize::from(low[along].s > 1.0 - ROUNDING);
        let after_last = high[along].span + usize::from(high[along].s > ROUNDING);
        let sampled = |span: usize| {
            let points = [0.0, 1.0, 2.0, 3.0].map(|thirds| {
                let mut place = low;
                place[along] = Location { span, s: thirds / 3.0 };
                pane.surface.tangents(place)[0]
            });
            let (member, direction) = (self.faces[coedge.face].owner, Direction::BOTH[along]);
            Sampled {
                span: BorderSpan { member, direction, span },
                points,
                closeness: pane.closeness,
            }
        };
        let spans = (first..after_last).filter(|&span| pane.axes()[along].span_length(span) > 0.0);
        let mut spans: Vec<_> = spans.map(sampled).collect();
        spans.retain(|span| {
            span.points.iter().any(|point| point.distance(span.points[0]) > span.closeness)
        });
        if (start[along] > end[along]) != coedge.is_reversed {
            spans.reverse();
            spans.iter_mut().for_each(|span| span.points.reverse());
        }
        spans
    }
}

impl Sampled {
    fn meets(&self, other: &Self) -> bool {
        let reach = self.closeness.min(other.closeness);
        self.points.iter().zip(other.points).all(|(own, other)| own.distance(other) <= reach)
    }
}
