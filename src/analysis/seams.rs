//! Where the borders of surfaces meet.
//!
//! Borders are compared span by span, so two patches may share one in reverse, u against v, or
//! only in part. A surface may also meet itself.

use glam::DVec3;

use crate::basis::{Axis, Location};
use crate::geometry::{Direction, Surface};
use crate::numeric::close_pairs;

/// Symmetric about the middle, so that a reversed span has the same points.
const FRACTIONS: [f64; 7] = [0.0, 0.13, 0.37, 0.5, 0.63, 0.87, 1.0];

/// One span of a border that is more than a point.
pub(crate) struct BorderSpan {
    /// An index into the surfaces given.
    pub surface: usize,
    /// The axis that the border runs along.
    pub direction: Direction,
    pub span: usize,
    /// The index of another border span that coincides with this one.
    pub partner: Option<usize>,
    points: [DVec3; 7],
}

/// The places at which an axis starts or stops: its ends, and both sides of each gap.
fn open_ends(axis: &Axis) -> impl Iterator<Item = Location> {
    let pieces = axis.pieces();
    pieces.into_iter().flat_map(|spans| {
        [Location { span: spans[0], s: 0.0 }, Location { span: spans[spans.len() - 1], s: 1.0 }]
    })
}

pub(crate) fn border_spans(surfaces: &[&Surface]) -> Vec<BorderSpan> {
    let closeness: Vec<_> = surfaces.iter().map(|surface| surface.net().closeness()).collect();
    let mut borders = Vec::new();
    for (index, surface) in surfaces.iter().enumerate() {
        for (direction, along, across) in
            [(Direction::U, surface.u(), surface.v()), (Direction::V, surface.v(), surface.u())]
        {
            for (end, span) in
                open_ends(across).flat_map(|end| along.spans().map(move |span| (end, span)))
            {
                let places = FRACTIONS.map(|s| Location { span, s });
                let points = places.map(|it| if direction == Direction::U { surface.at(it, end) } else { surface.at(end, it) }.position);
                if points.iter().any(|point| point.distance(points[0]) > closeness[index]) {
                    borders.push(BorderSpan {
                        surface: index,
                        direction,
                        span,
                        partner: None,
                        points,
                    });
                }
            }
        }
    }
    let (middles, reach): (Vec<_>, Vec<_>) =
        borders.iter().map(|it| (it.points[3], closeness[it.surface])).unzip();
    close_pairs(
        &middles,
        |index| reach[index],
        |a, b| {
            let (here, there) = (borders[a].points, borders[b].points);
            let meets = |other: &mut dyn Iterator<Item = &DVec3>| {
                here.iter().zip(other).all(|(p, q)| p.distance(*q) <= reach[a].min(reach[b]))
            };
            if meets(&mut there.iter()) || meets(&mut there.iter().rev()) {
                borders[a].partner.get_or_insert(b);
                borders[b].partner.get_or_insert(a);
            }
        },
    );
    borders
}
