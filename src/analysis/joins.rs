//! How smoothly surfaces meet along their borders.
//!
//! Each sample of a border is paired with the nearest point of the other, so the two need not share a
//! family, a pace or their ends. Where the normals agree, the curvatures agree in every direction if they
//! do in one across the border (Pegna and Wolter), so only that one is measured.

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;

use crate::geometry::trim::{Domain, Stretch};
use crate::geometry::{Along, Direction, Pane, Surface, SurfacePoint, gap_lines};
use crate::model::{Coedge, Member, Model, Sewing, Trail};
use crate::numeric::overlapping_boxes;

/// The steps along a border.
const STEPS: usize = 48;
/// Borders meet where they are within this share of the shorter one's length.
const NEAR: f64 = 0.01;
/// Or within this share, if they have the same ends. That is a crack, and no lens-shaped hole.
const CRACK: f64 = 0.15;

/// A gap of up to this share of a border's length is closed.
const CLOSED: f64 = 1e-6;

/// One of the four borders of a surface, or an edge of a face of a CAD model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Border {
    /// An index into the surfaces given.
    pub surface: usize,
    /// The parameter that is constant along it.
    pub fixed: Direction,
    /// Whether that is at the end of its domain, and not at the start.
    pub is_at_end: bool,
    /// For a face of a CAD model, the index of the edge, counted through its loops. The two fields above
    /// then name the side of the domain that the edge faces most nearly.
    pub edge: Option<usize>,
}

/// Two borders that meet, with the worst of some samples along them.
///
/// ```
/// # use sinuate::{AxisSpec, Family, Join, Surface};
/// let flat = AxisSpec::new(Family::bspline(1)?);
/// let wall = |x: f64, y: f64| Surface::new([[[0.0; 3], [0.0, 0.0, 1.0]], [[x, y, 0.0], [x, y, 1.0]]], flat.clone(), flat.clone());
/// let corner = Join::all(&[&wall(1.0, 0.0)?, &wall(0.0, 1.0)?]);
/// assert_eq!((corner.len(), corner[0].continuity, corner[0].degrees.round()), (1, Some(0), 90.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Join {
    /// The two borders, which may be of one surface.
    pub borders: [Border; 2],
    /// The greatest distance between them.
    pub gap: f64,
    /// The greatest angle between the normals.
    pub degrees: f64,
    /// The greatest difference in the normal curvature across the border.
    pub curvature_jump: f64,
    /// The n of Gⁿ, up to 2, or `None` for a gap. G⁰ allows 1e-6 of the border's length, G¹ 0.01°, and G²
    /// a thousandth of the curvature plus that of the length's inverse. Faces that share an edge are G⁰
    /// whatever their file's rounding, unless one has been reshaped.
    pub continuity: Option<usize>,
}

impl Join {
    /// Every join among some surfaces. The seam of a closed axis is a knot, and not a join.
    /// Of a trimmed surface, only what is left of its borders counts, and not its rims.
    pub fn all(surfaces: &[&Surface]) -> Vec<Self> {
        let mut joins = along_edges(surfaces);
        joins.extend(between_borders(surfaces));
        let rank = |border: &Border| {
            (border.surface, border.edge, border.fixed as usize, border.is_at_end)
        };
        joins.iter_mut().for_each(|join| join.borders.sort_by_key(rank));
        joins.sort_by_key(|join| join.borders.each_ref().map(rank));
        // The model may have an edge in pieces.
        joins.dedup_by(|next, kept| {
            let edges = |join: &Self| {
                join.borders.map(|border| border.edge.map(|edge| [border.surface, edge]))
            };
            let is_same = edges(next) == edges(kept) && !edges(kept).contains(&None);
            if is_same {
                (kept.gap, kept.degrees) = (kept.gap.max(next.gap), kept.degrees.max(next.degrees));
                kept.curvature_jump = kept.curvature_jump.max(next.curvature_jump);
                kept.continuity = kept.continuity.min(next.continuity);
            }
            is_same
        });
        joins
    }

    /// Measures some pairs of places that face each other, along a border of this length.
    fn of_pairs(borders: [Border; 2], pairs: &[[Rim; 2]], length: f64, allowed_gap: f64) -> Self {
        /// The most degrees of G¹, and the share of the curvature by which G² may jump.
        const SMOOTH: f64 = 0.01;
        const EVEN_BEND: f64 = 1e-3;

        let (mut gap, mut radians, mut jump, mut keeps_bend) = (0.0_f64, 0.0_f64, 0.0_f64, true);
        for [here, there] in pairs {
            gap = gap.max(here.position.distance(there.position));
            let Some((a, b)) = here.bend.zip(there.bend) else { continue };
            let half =
                (here.outward + there.outward).length().atan2(here.outward.distance(there.outward));
            (radians, jump) = (radians.max(2.0 * half), jump.max(a.distance(b)));
            keeps_bend &=
                a.distance(b) <= EVEN_BEND * (a.length().max(b.length()) + length.recip());
        }
        let degrees = radians.to_degrees();
        let holds = [gap <= allowed_gap, degrees <= SMOOTH, keeps_bend];
        let continuity = holds.iter().take_while(|&&holds| holds).count().checked_sub(1);
        Self { borders, gap, degrees, curvature_jump: jump, continuity }
    }
}

/// The joins of the faces of CAD models, which are the edges of their [`Model`].
fn along_edges(surfaces: &[&Surface]) -> Vec<Join> {
    /// A file's faces are fair, and there are thousands of edges.
    const EDGE_STEPS: usize = STEPS / 4;

    if surfaces.iter().all(|surface| surface.face().is_none()) {
        return Vec::new();
    }
    let sewing = Sewing {
        opening: f64::INFINITY,
        ..Sewing::within(Sewing::usual_for(surfaces.iter().copied()))
    };
    let model =
        Model::new(surfaces.iter().map(|surface| Some(Member::alone(surface))), gap_lines, &sewing);
    let border = |coedge: &Coedge| {
        let (face, [start, end]) = (&model.faces[coedge.face], coedge.stretch.ends());
        let [_, slope] = coedge.stretch.place_and_slope(start.t.midpoint(end.t));
        let outward = -slope.perp() * (end.t - start.t);
        let (axis, along) = (outward.abs().max_position(), face.patch.sides[coedge.side].along);
        let edge = if let Along::Edge(index) = along { Some(index) } else { None };
        Border {
            surface: face.owner,
            fixed: Direction::BOTH[axis],
            is_at_end: outward[axis] > 0.0,
            edge,
        }
    };
    let join = |(index, coedge): (usize, &Coedge)| {
        let sides = [coedge, &model.coedges[coedge.partner.filter(|&partner| index < partner)?]];
        let (borders, trail) = (sides.map(border), &model.edges[coedge.edge?].trail);
        if borders[0].surface == borders[1].surface
            || borders.iter().all(|border| border.edge.is_none())
        {
            return None;
        }
        let pair = |step: usize| {
            let share = (step as f64 + 0.5) / EDGE_STEPS as f64;
            sides.map(|side| {
                let foot = model.beside(
                    side,
                    model.range_along_edge(side),
                    share,
                    trail.at_share(share).position,
                );
                Rim::new(model.pane_of(side), &side.stretch, foot.t)
            })
        };
        let is_reshaped = sides
            .iter()
            .any(|side| model.pane_of(side).moved_by_edit(&side.stretch) > CLOSED * trail.length);
        let pairs: Vec<_> = (0..EDGE_STEPS).map(pair).collect();
        Some(Join::of_pairs(
            borders,
            &pairs,
            trail.length,
            if is_reshaped { 0.0 } else { f64::INFINITY },
        ))
    };
    model.coedges.par_iter().enumerate().filter_map(join).collect()
}

/// The joins of other surfaces. A crack that is far too wide to sew is reported too, so these are searched.
fn between_borders(surfaces: &[&Surface]) -> Vec<Join> {
    let without_edges =
        (0..surfaces.len()).into_par_iter().filter(|&index| surfaces[index].boundary().is_none());
    let borders = without_edges.flat_map_iter(|surface| {
        let sides = Direction::BOTH
            .into_iter()
            .flat_map(|fixed| [false, true].map(|is_at_end| (fixed, is_at_end)));
        sides.filter_map(move |(fixed, is_at_end)| {
            Traced::of(surfaces[surface], Border { surface, fixed, is_at_end, edge: None })
        })
    });
    let borders: Vec<_> = borders.collect();
    let reach = |Traced { trail, .. }: &Traced<'_>| {
        [trail.bounds.min - NEAR * trail.length, trail.bounds.max + NEAR * trail.length]
    };
    let near: Vec<_> = overlapping_boxes(&borders.iter().map(reach).collect::<Vec<_>>()).collect();
    let join = |pair: [usize; 2]| match pair.map(|index| &borders[index]) {
        [a, b] if a.pane.surface.part_key() != b.pane.surface.part_key() => None,
        [a, b] if a.trail.length <= b.trail.length => a.join(b),
        [a, b] => b.join(a),
    };
    near.into_par_iter().filter_map(join).collect()
}

/// A surface at a place on its boundary.
struct Rim {
    position: DVec3,
    /// In the tangent plane, square to the boundary, and away from the surface.
    outward: DVec3,
    /// The normal curvature that way, as a vector. `None` at a degenerate point.
    bend: Option<DVec3>,
}

impl Rim {
    /// The stretch has the surface on its left.
    fn new(pane: &Pane<'_>, stretch: &Stretch, t: f64) -> Self {
        let ([place, slope], [start, end]) = (stretch.place_and_slope(t), stretch.ends());
        let SurfacePoint { position, normal, du, dv, duu, duv, dvv, curvature } = pane.at(place);
        let ahead = slope * pane.domain.size() * (end.t - start.t);
        let outward = (ahead.x * du + ahead.y * dv).cross(normal).normalize_or_zero();
        // The step in the two parameters that moves outward by a unit of length.
        let metric = DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
        let bend = curvature.map(|_| {
            let step = metric.inverse() * DVec2::new(du.dot(outward), dv.dot(outward));
            (step.x * step.x * duu + 2.0 * step.x * step.y * duv + step.y * step.y * dvv)
                .dot(normal)
                * normal
        });
        Self { position, outward, bend }
    }
}

/// A border, with its course in the domain and in space.
struct Traced<'a> {
    border: Border,
    pane: Pane<'a>,
    /// Its parameter runs from 0 to 1.
    stretch: Stretch,
    trail: Trail<'a>,
}

impl<'a> Traced<'a> {
    fn of(surface: &'a Surface, border: Border) -> Option<Self> {
        let (pane, across) = (Pane::whole(surface, Domain::open(surface)), border.fixed as usize);
        let mut ends = [DVec2::ZERO, DVec2::ONE];
        ends.iter_mut().for_each(|end| end[across] = f64::from(border.is_at_end));
        if border.is_at_end == (border.fixed == Direction::V) {
            ends.reverse();
        }
        let stretch = Stretch::line(ends[0], ends[1]);
        let trail =
            (!pane.axes()[across].is_closed()).then(|| Trail::on_face(pane, stretch.clone()))?;
        (trail.length > STEPS as f64 * pane.closeness).then_some(Self {
            border,
            pane,
            stretch,
            trail,
        })
    }

    /// `None` where a trim has cut the border away.
    fn rim(&self, t: f64) -> Option<Rim> {
        let parameters = self.pane.domain.parameters(self.stretch.station(t).at);
        self.pane.surface.has_material(parameters).then(|| Rim::new(&self.pane, &self.stretch, t))
    }

    /// Measures along this border, which is the shorter.
    fn join(&self, other: &Self) -> Option<Join> {
        /// Borders that run side by side into a corner of more than these degrees are not meant to meet.
        const SHARP: f64 = 135.0;

        let (length, [start, end]) = (self.trail.length, self.trail.ends().map(|end| end.position));
        let is_end = |point: DVec3| {
            other.trail.ends().iter().any(|end| end.position.distance(point) < NEAR * length)
        };
        let has_same_ends =
            is_end(start) && is_end(end) && start.distance(end) > 2.0 * NEAR * length;
        let is_crack = has_same_ends && self.border.surface != other.border.surface;
        let within = length * if is_crack { CRACK } else { NEAR };
        let foot = |step: usize| {
            let here = self.trail.at_share((step as f64 + 0.5) / STEPS as f64);
            let there = other
                .trail
                .may_pass(here.position, within)
                .then(|| other.trail.nearest(here.position))?;
            (there.distance < within).then_some([here.t, there.t])
        };
        let near: Vec<_> = (0..STEPS).filter_map(foot).collect();
        // Borders that meet only at a corner, or cross, have few samples near each other.
        if near.len() < if has_same_ends { STEPS } else { STEPS / 5 } {
            return None;
        }
        let beside = near.into_iter().filter(|&[_, there]| 0.0 < there && there < 1.0);
        let pairs: Vec<_> =
            beside.filter_map(|[here, there]| Some([self.rim(here)?, other.rim(there)?])).collect();
        let join = Join::of_pairs([self.border, other.border], &pairs, length, CLOSED * length);
        let is_meant = join.degrees < SHARP && (has_same_ends || 2 * pairs.len() > STEPS);
        (!pairs.is_empty() && (join.continuity.is_some() || is_meant)).then_some(join)
    }
}
