//! The lines along which a surface is cut into panes.

use crate::basis::{Axis, Location};
use crate::geometry::trim::Domain;
use crate::geometry::{CutLines, Pane, Surface};
use crate::tessellate::samples::Samples;
use crate::tessellate::welded::Lines;

/// A triangle is measured at even steps, which could miss a span that is this many times shorter
/// than its neighbour. So no triangle crosses the knot between them.
const ABRUPT: f64 = 6.0;

/// Lines that are nearer than this are one.
const APART: f64 = 1e-8;

/// For u and v, from 0 to 1: creases, gaps and abrupt changes of the knots' spacing. No two poles
/// are left in one pane.
pub(crate) fn cut_lines(surface: &Surface, domain: Domain) -> CutLines {
    let axes = [surface.u(), surface.v()];
    let creases = creases(surface);
    let whole = Pane::whole(surface, domain);
    [0, 1].map(|side| {
        let knots = creases[side].iter().copied().chain(abrupt_knots(axes[side]));
        let inner = knots.map(|it| axes[side].share_at(it)).filter(|&it| it < 1.0 - APART);
        let mut lines: Vec<_> = inner.chain([0.0, 1.0]).collect();
        lines.sort_by(f64::total_cmp);
        lines.dedup_by(|next, kept| *next - *kept <= APART);

        let is_pole = |&share: &f64| whole.is_pinched(side, share);
        let between_poles = lines.windows(2).filter(|ends| ends.iter().all(is_pole));
        let middles: Vec<_> = between_poles.map(|ends| ends[0].midpoint(ends[1])).collect();
        lines.extend(middles);
        lines.sort_by(f64::total_cmp);
        lines
    })
}

/// Finds the knots of u and of v at which a surface has a crease or a gap, or starts or stops being collapsed.
pub(crate) fn creases(surface: &Surface) -> [Vec<Location>; 2] {
    /// The samples in each span at which the two sides of a knot are compared.
    const STEPS: usize = 3;

    let samples =
        [surface.u(), surface.v()].map(|axis| Samples::by_span(axis, |_| STEPS, |_| false));
    Lines::of(surface, samples.each_ref()).map(|lines| {
        let stitched = lines.stitched.iter().skip(1).map(|&line| lines.places[line]);
        stitched.filter(|place| place.s == 0.0).collect()
    })
}

fn abrupt_knots(axis: &Axis) -> impl Iterator<Item = Location> {
    let pairs = axis.spans().zip(axis.spans().skip(1));
    let ratio = |(before, span): (usize, usize)| axis.span_length(before) / axis.span_length(span);
    pairs
        .filter(move |&it| !(1.0 / ABRUPT..=ABRUPT).contains(&ratio(it)))
        .map(|(_, span)| Location { span, s: 0.0 })
}
