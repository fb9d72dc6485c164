//! The loops of a face as closed polygons in its domain, with the face on their left.
//!
//! On a surface that closes up, the domain is repeated like tiles, and a loop runs on from one
//! copy into the next. So a face may lie across the surface's own seam. Loops that go around the
//! surface do not close there, and are joined by a [seam](super::seam) of the face's own.

use glam::DVec2;

use super::ring::Ring;
use super::seam::Cutter;
use super::{Carrier, Mark};

/// Why loops bound no part of a surface.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum LayoutError {
    #[error("it has no boundary, and its surface is not closed")]
    NoLoops,
    #[error("its edges enclose nothing")]
    NoArea,
    #[error("{0} of its loops go around its surface, and enclose no part of it")]
    Unpaired(usize),
    #[error("its holes leave no way around its surface")]
    NoSeam,
    #[error("its edges lie up to {gap:.2e} off its surface")]
    OffSurface { gap: f64 },
}

pub(crate) struct Layout {
    /// The outline comes first.
    rings: Vec<Ring>,
    /// Whether it is a closed surface with holes.
    pub is_only_holes: bool,
}

impl Layout {
    pub fn new(carrier: &Carrier<'_>, loops: Vec<Vec<Mark>>) -> Result<Self, LayoutError> {
        /// A loop that encloses this share of a closed surface runs along its seams, and is no hole.
        const WHOLE: f64 = 0.999;

        let rings = loops.into_iter().filter_map(|it| Ring::traced(carrier, it));
        let (around, mut rings): (Vec<_>, Vec<_>) = rings.partition(|it| it.shift != DVec2::ZERO);
        let had_loops = !rings.is_empty();
        rings.retain(|ring| ring.marks.len() > 2);
        if had_loops && rings.is_empty() && around.is_empty() && !carrier.is_closed() {
            return Err(LayoutError::NoArea);
        }
        // The bits of floats that are not negative are in their order.
        rings.sort_by_cached_key(|it| !it.area().abs().to_bits());

        let has_outline = around.is_empty()
            && rings.first().is_some_and(|ring| {
                ring.area() > 0.0 || ring.area() < -WHOLE || !carrier.is_closed()
            });
        let is_only_holes = !has_outline && around.is_empty();
        if has_outline {
            if rings[0].area() < 0.0 {
                rings.iter_mut().for_each(Ring::reverse);
            }
        } else {
            rings.iter_mut().filter(|it| it.area() > 0.0).for_each(Ring::reverse);
            let outline = Cutter::new(carrier).outline(around, &mut rings)?;
            rings.insert(0, outline);
        }
        if let [outline, others @ ..] = &mut rings[..] {
            others.iter_mut().for_each(|it| place_in(carrier, outline, it));
        }
        Ok(Self { rings, is_only_holes })
    }

    pub fn rings(&self) -> impl Iterator<Item = &[Mark]> {
        self.rings.iter().map(|it| &it.marks[..])
    }

    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.rings().flatten()
    }

    pub fn bounds(&self) -> [DVec2; 2] {
        let each = self.rings.iter().map(Ring::bounds);
        each.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
    }
}

/// The shifts to a tile of the domain and to those around it.
pub(super) fn neighbours(periods: DVec2) -> impl Iterator<Item = DVec2> + Clone {
    let steps = |period: f64| [0.0, 1.0, -1.0].into_iter().take(if period > 0.0 { 3 } else { 1 });
    steps(periods.x).flat_map(move |u| steps(periods.y).map(move |v| DVec2::new(u, v)))
}

/// Moves a hole to the copy of the domain in which the outline encloses it. One that runs the
/// wrong way is turned, unless it is outside, and so the outline of another patch.
fn place_in(carrier: &Carrier<'_>, outline: &Ring, ring: &mut Ring) {
    let is_hole = ring.area() <= 0.0;
    if is_hole && carrier.wraps == [false; 2] {
        return;
    }
    let ([low, high], inner) =
        (outline.bounds(), ring.marks[0].place.midpoint(ring.marks[1].place));
    let nearest = carrier.periods() * (low.midpoint(high) - inner).round();
    let mut shifts = neighbours(carrier.periods()).map(|it| nearest + it);
    let found = shifts.find(|&it| outline.winding(inner + it) > 0);
    ring.translate(found.unwrap_or(nearest));
    if found.is_some() && !is_hole {
        ring.reverse();
    }
}
