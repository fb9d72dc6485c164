//! Trim loops as other programs write them.

use glam::{DVec2, DVec3};

use super::Import;
use crate::geometry::{Curve, Shape, Surface, TrimLoop, Trims};

/// CAD programs join pieces that are within their own tolerance, which is far wider than ours. Ends
/// that are nearer than this share of the domain are taken to meet.
const WIDEST_GAP: f64 = 2e-3;

/// Files round their parameters to about six digits.
const ROUNDING: f64 = 1e-5;

/// An outline, if there is one, and the holes in it. Each loop is a list of curves.
#[derive(Default)]
pub(super) struct Face {
    pub outline: Option<Vec<Curve>>,
    pub holes: Vec<Vec<Curve>>,
}

/// A surface that has been given its loops.
pub(super) struct Trimmed {
    pub surface: Surface,
    /// The widest of the gaps that were closed between pieces, as a share of the domain.
    pub widest_gap: f64,
}

impl Face {
    pub fn cut_from(self, surface: &Surface) -> Result<Trimmed, String> {
        let mut widest_gap = 0.0_f64;
        let outline = self.outline.filter(|pieces| !is_whole_domain(pieces, surface));
        let mut close = |pieces| closed(pieces, surface, &mut widest_gap);
        let trims = Trims {
            outline: outline.map(&mut close),
            holes: self.holes.into_iter().map(close).collect(),
        };
        let surface = surface.clone().with_trims(trims).map_err(|error| error.to_string())?;
        Ok(Trimmed { surface, widest_gap })
    }
}

impl Import {
    /// Adds a shape, once for each face that is cut from it.
    pub(super) fn add_faces(
        &mut self,
        name: &str,
        shape: Shape,
        faces: Vec<Face>,
    ) -> Result<(), String> {
        let Some(surface) = shape.as_surface().filter(|_| !faces.is_empty()) else {
            return self.add(name, shape);
        };
        faces.into_iter().try_for_each(|face| self.add_trimmed(name, face.cut_from(surface)?))
    }

    pub(super) fn add_trimmed(&mut self, name: &str, trimmed: Trimmed) -> Result<(), String> {
        self.widest_gap = self.widest_gap.max(trimmed.widest_gap);
        self.add(name, trimmed.surface.into())
    }

    pub(super) fn gap_warning(&self, file: &str) -> Option<String> {
        let gap = self.widest_gap;
        (gap > ROUNDING).then(|| {
            format!(
                "the trims in {file} have gaps of up to {gap:.1e} of the domain, which are closed"
            )
        })
    }
}

fn shares(point: DVec3, surface: &Surface) -> DVec2 {
    let ([u0, u1], [v0, v1]) = (surface.u().domain(), surface.v().domain());
    (point.truncate() - DVec2::new(u0, v0)) / DVec2::new(u1 - u0, v1 - v0)
}

/// Whether the control polygons of a loop run once around the border of the domain, which is no trim.
fn is_whole_domain(pieces: &[Curve], surface: &Surface) -> bool {
    let points: Vec<_> =
        pieces.iter().flat_map(|it| it.net().points()).map(|&it| shares(it, surface)).collect();
    let edges = || points.iter().zip(points.iter().cycle().skip(1));
    let is_on_a_side = |(a, b): (&DVec2, &DVec2)| {
        [0.0, 1.0]
            .iter()
            .any(|&side| (*a - side).abs().max((*b - side).abs()).min_element() < ROUNDING)
    };
    let area: f64 = edges().map(|(a, b)| a.perp_dot(*b) / 2.0).sum();
    let is_closed = pieces.iter().zip(pieces.iter().cycle().skip(1)).all(|(before, after)| {
        shares(ends(before)[1], surface).distance(shares(ends(after)[0], surface)) < ROUNDING
    });
    is_closed && edges().all(is_on_a_side) && (area.abs() - 1.0).abs() < 4.0 * ROUNDING
}

fn ends(curve: &Curve) -> [DVec3; 2] {
    curve.u().domain().map(|end| curve.at(curve.u().nearest(end)).position)
}

/// Moves the last control point of each piece onto the start of the next, if it is near.
fn closed(mut pieces: Vec<Curve>, surface: &Surface, widest: &mut f64) -> TrimLoop {
    for index in 0..pieces.len() {
        let (end, next) = (ends(&pieces[index])[1], ends(&pieces[(index + 1) % pieces.len()])[0]);
        let (gap, last) = (
            shares(end, surface).distance(shares(next, surface)),
            pieces[index].net().points().len() - 1,
        );
        let is_clamped = pieces[index].net().points()[last] == end;
        if is_clamped
            && gap <= WIDEST_GAP
            && let Ok(piece) = pieces[index].clone().with_point(last, next)
        {
            pieces[index] = piece;
            *widest = widest.max(gap);
        }
    }
    TrimLoop::new(pieces)
}
