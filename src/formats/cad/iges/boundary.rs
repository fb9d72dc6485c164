//! The boundaries of loose faces, which may be given in space, in the domain, or both.
//!
//! Writers list the pieces in either order and either direction. In space that cannot always be
//! undone, as a seam's two sides coincide and a circle's two ends do. In the domain it can. So where
//! the two forms agree, the one in the domain gives the order. Where they disagree, the file's
//! preference decides, unless the preferred form is unusable.

use std::collections::VecDeque;

use glam::{DAffine3, DVec2, DVec3};

use super::entity::Entity;
use super::surface::IgesSurface;
use super::{corners, gaps};
use crate::formats::cad::patch::ranges_of;
use crate::formats::cad::surface::{CadSurface, FIT};
use crate::formats::cad::{Budget, Fault, Result};
use crate::geometry::Bounds;
use crate::geometry::brep::{Carrier, Coedge, Edge, Spline, reverse};

/// A piece that is smaller than this share of its loop's size is a point.
const POINT: f64 = 2e-6;
/// Ends that are nearer than this share of their loop's size meet.
const MEET: f64 = 1e-3;
/// A distance above this share of a loop's size is no rounding: real files reach 1e-2.
const GAP: f64 = 2e-2;

pub(super) struct Boundary {
    /// If it has an area, they have that on their left.
    pub coedges: Vec<Coedge>,
    /// What it encloses in the domain, if it is given there.
    pub area: Option<f64>,
}

/// Which form of a boundary its file trusts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Preference {
    Domain,
    Space,
    Neither,
}

/// A boundary as its file gives it. A form that is not given has no pieces.
struct Forms {
    /// In the parameters of the surface as IGES defines them.
    in_domain: Result<Vec<Spline>>,
    in_space: Result<Vec<Spline>>,
    preference: Preference,
}

/// The form in the domain, mapped into space.
struct Image {
    pieces: Vec<Spline>,
    /// What it encloses in the domain. It is negative if the loop runs clockwise.
    area: f64,
}

impl Entity<'_> {
    /// Of a curve on a surface, a boundary entity, or a plain curve.
    pub fn boundary(&self, surface: &IgesSurface) -> Result<Boundary> {
        let (Forms { in_domain, in_space, preference }, budget) = (self.forms()?, self.budget());
        let image = in_domain.and_then(|pieces| Image::of(pieces, surface, budget));
        let (image, in_space) = match (image, in_space) {
            (Err(fatal @ Fault::Fatal(_)), _) | (_, Err(fatal @ Fault::Fatal(_))) => {
                return Err(fatal);
            }
            (Ok(None) | Err(_), Err(fault)) => return Err(fault),
            (Err(fault), Ok(in_space)) if in_space.is_empty() => return Err(fault),
            (image, in_space) => (image.unwrap_or(None), in_space.unwrap_or_default()),
        };
        let Some(Image { pieces, area }) =
            image.and_then(|image| image.chosen_over(&in_space, preference, surface))
        else {
            return Ok(Boundary {
                coedges: edges(end_to_end(in_space), surface, budget)?,
                area: None,
            });
        };
        let mut coedges = edges(pieces, surface, budget)?;
        if area < 0.0 {
            reverse(&mut coedges);
        }
        Ok(Boundary { coedges, area: Some(area.abs()) })
    }

    fn forms(&self) -> Result<Forms> {
        let values = &self.values;
        let flat = |index: usize| match values.whole(index)? {
            0 => Ok(Vec::new()),
            number => self.other(number, DAffine3::IDENTITY)?.pieces(),
        };
        let placed = |index: usize| {
            self.optional_child(index)?.map_or(Ok(Vec::new()), |curve| curve.pieces())
        };
        // The two types number their preferences in opposite ways.
        let preference = |index: usize, [first, second]: [Preference; 2]| match values.whole(index)
        {
            Ok(1) => first,
            Ok(2) => second,
            _ => Preference::Neither,
        };
        Ok(match self.entry.kind {
            142 => Forms {
                in_domain: flat(3),
                in_space: placed(4),
                preference: preference(5, [Preference::Domain, Preference::Space]),
            },
            141 => {
                let (mut in_domain, mut in_space, mut next) = (Vec::new(), Vec::new(), 5);
                for _ in 0..values.count(4)? {
                    let (is_reversed, count) =
                        (values.whole(next + 1)? == 2, values.count(next + 2)?);
                    in_space.push(placed(next).map(|pieces| match is_reversed {
                        true => pieces.into_iter().rev().map(Spline::reversed).collect(),
                        false => pieces,
                    }));
                    in_domain.extend((next + 3..next + 3 + count).map(flat));
                    next += 3 + count;
                }
                let joined = |curves: Vec<Result<Vec<Spline>>>| -> Result<_> {
                    Ok(curves.into_iter().collect::<Result<Vec<_>>>()?.concat())
                };
                Forms {
                    in_domain: joined(in_domain),
                    in_space: joined(in_space),
                    preference: preference(2, [Preference::Space, Preference::Domain]),
                }
            }
            _ => Forms {
                in_domain: Ok(Vec::new()),
                in_space: self.pieces(),
                preference: Preference::Space,
            },
        })
    }
}

impl Image {
    /// `None` if there are no pieces, and a fault if they are unusable.
    fn of(pieces: Vec<Spline>, surface: &IgesSurface, budget: &Budget) -> Result<Option<Self>> {
        if pieces.is_empty() {
            return Ok(None);
        }
        let (chart, to_own) = (surface.shape.chart().zip(surface.to_own))
            .ok_or("its boundary has no curve in space")?;
        let pieces = end_to_end(pieces.into_iter().map(|piece| piece.moved(to_own)).collect());
        let places: Vec<_> =
            pieces.iter().flat_map(|piece| piece.polyline(4)).map(DVec3::truncate).collect();
        if lies_outside(&places, &surface.shape) {
            return Err("its boundary lies outside the domain of its surface".into());
        }
        Ok(Some(Self { pieces: chart.mapped(&pieces, budget)?, area: signed_area(&places) }))
    }

    /// Itself, unless the form in space is to be used.
    fn chosen_over(
        self,
        in_space: &[Spline],
        preference: Preference,
        surface: &IgesSurface,
    ) -> Option<Self> {
        if in_space.is_empty() {
            return Some(self);
        }
        // Writers agree on the parameters of a spline, and not on those of other surfaces.
        let is_spline = matches!(surface.shape, CadSurface::Spline(_));
        let size = size(&self.pieces);
        let next = self.pieces.iter().cycle().skip(1);
        let closes = (self.pieces.iter().zip(next))
            .all(|(piece, next)| piece.ends()[1].distance(next.ends()[0]) <= MEET * size);
        if closes && is_spline && preference == Preference::Domain && self.area != 0.0 {
            return Some(self);
        }
        let reach = size * if preference == Preference::Space { MEET } else { GAP };
        if closes && let Some(pieces) = confirmed(&self.pieces, in_space, reach, !is_spline) {
            return Some(Self { pieces, ..self });
        }
        (!lies_on(in_space, surface)).then_some(self)
    }
}

fn size(pieces: &[Spline]) -> f64 {
    Bounds::around(pieces.iter().flat_map(|piece| piece.polyline(1))).diagonal()
}

fn signed_area(places: &[DVec2]) -> f64 {
    let triangle = |side: &[DVec2]| (side[0] - places[0]).perp_dot(side[1] - places[0]) / 2.0;
    places.windows(2).map(triangle).sum()
}

/// Whether all of a loop is beyond one side of a spline's domain, or touches only that side.
fn lies_outside(places: &[DVec2], surface: &CadSurface) -> bool {
    let CadSurface::Spline(surface) = surface else { return false };
    let is_beyond = |axis: usize, [start, end]: [f64; 2]| {
        let values = places.iter().map(|place| place[axis]);
        let (low, high) =
            (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let slack = MEET * (end - start);
        (high <= start && low < start - slack) || (low >= end && high > end + slack)
    };
    let mut ranges = ranges_of(surface).into_iter().enumerate();
    ranges.any(|(axis, range)| is_beyond(axis, range) && !Carrier::new(surface).wraps[axis])
}

/// Whether curves in space enclose something, and are no further off a surface than files have them.
fn lies_on(pieces: &[Spline], surface: &IgesSurface) -> bool {
    let Ok(net) = surface.net() else { return true };
    let (carrier, size) = (Carrier::new(&net), size(pieces));
    let mut before = None;
    let is_near = |point: DVec3| {
        let foot = carrier.project(point, before);
        before = Some(foot);
        foot.distance <= GAP * size
    };
    size > 0.0 && pieces.iter().flat_map(|piece| piece.polyline(1)).all(is_near)
}

/// The mapped pieces, if each is within `reach` of a piece that is given in space, and the two loops
/// are of one size. With `takes_twins`, a given piece replaces one that only approximates it, since
/// lines and circles are exact in space.
fn confirmed(
    mapped: &[Spline],
    given: &[Spline],
    reach: f64,
    takes_twins: bool,
) -> Option<Vec<Spline>> {
    /// The mapped loop may be larger, as it may have seams, but it cannot be this much smaller.
    const SHRUNK: f64 = 0.5;

    let size = size(mapped);
    if size <= SHRUNK * self::size(given) {
        return None;
    }
    let confirm = |piece: &Spline| {
        if piece.bounds().diagonal() <= POINT * size {
            return Some(piece.clone());
        }
        let [start, end] = piece.knots.domain();
        let [early, late] = [0.3, 0.6].map(|share| piece.position(start + share * (end - start)));
        let near = given.iter().filter(|other| {
            let Bounds { min, max } = other.bounds();
            early.distance(early.clamp(min, max)) <= reach
        });
        let (miss, twin) = near
            .map(|other| (other.position(other.nearest(early)).distance(early), other))
            .min_by(|(a, _), (b, _)| a.total_cmp(b))
            .filter(|&(miss, _)| miss <= reach)?;
        if !takes_twins {
            return Some(piece.clone());
        }
        let runs_along = twin.nearest(early) < twin.nearest(late);
        let twin = if runs_along { twin.clone() } else { twin.clone().reversed() };
        let ends = twin.ends().into_iter().zip(piece.ends());
        let apart = ends.map(|(a, b)| a.distance(b)).fold(miss, f64::max);
        Some(if apart <= 10.0 * FIT * size { twin } else { piece.clone() })
    };
    mapped.iter().map(confirm).collect()
}

/// An end of a piece that may come next in a loop.
#[derive(Clone, Copy)]
struct End {
    /// Of its piece, among those that are left.
    rank: usize,
    is_last: bool,
    gap: f64,
}

/// Follows each piece with one that starts where it ends, or else with one that ends there, turned.
/// Across a gap, as at a pole, the order of the list holds.
fn end_to_end(pieces: Vec<Spline>) -> Vec<Spline> {
    /// Pieces further on in the list than this are not looked at.
    const AHEAD: usize = 256;

    let reach = MEET * size(&pieces);
    // The file's order wins, unless a later end is 100 times nearer, and by more than rounding.
    let is_far_nearer = |end: &End, best: &End| end.gap + 1e-4 * reach < 0.01 * best.gap;
    let mut left: VecDeque<_> = pieces.into_iter().map(|piece| (piece.ends(), piece)).collect();
    let mut chain: Vec<Spline> = Vec::new();
    while !left.is_empty() {
        let nearest = |point: DVec3| {
            let ends = [false, true].into_iter().flat_map(|is_last| {
                left.iter().enumerate().take(AHEAD).map(move |(rank, (ends, _))| End {
                    rank,
                    is_last,
                    gap: ends[usize::from(is_last)].distance(point),
                })
            });
            ends.filter(|end| end.gap <= reach)
                .reduce(|best, end| if is_far_nearer(&end, &best) { end } else { best })
        };
        let next = chain.last().and_then(|piece| nearest(piece.ends()[1]));
        left.rotate_left(next.map_or(0, |end| end.rank));
        let is_turned = next.is_some_and(|end| end.is_last);
        chain.extend(
            left.pop_front().map(|(_, piece)| if is_turned { piece.reversed() } else { piece }),
        );
    }
    chain
}

/// Each side of the loop becomes an edge. Pieces that are points are dropped, and each gap is closed.
fn edges(pieces: Vec<Spline>, surface: &IgesSurface, budget: &Budget) -> Result<Vec<Coedge>> {
    let size = size(&pieces);
    let has_length = |piece: &Spline| piece.bounds().diagonal() > POINT * size;
    let mut sides = Vec::new();
    for piece in pieces.into_iter().filter(has_length) {
        sides.extend(corners::sides(piece, POINT * size, budget)?);
    }
    let closed = gaps::closed(sides, GAP * size, || surface.net().ok(), budget)?;
    Ok(closed.into_iter().filter(has_length).map(|piece| Edge::loose(piece).into()).collect())
}
