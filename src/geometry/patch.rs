//! What remains of a surface, in the one form that everything downstream reads.
//!
//! A surface may be whole, have [trims](super::trim), or be a face with [edges](super::brep). Each of
//! those becomes *patches*: a [`Pane`] with the sides that bound its material, as curves in the domain.
//! A whole surface is one patch with four sides. Only this file asks which of the three a surface is.

use std::borrow::Cow;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::trim::{Domain, Region, Stretch, key};
use super::{Pane, Surface, plane_normal};
use crate::basis::Location;

/// For u and v, the shares of the domain at which a surface is cut into patches. They rise from 0 to 1.
pub(crate) type CutLines = [Vec<f64>; 2];

pub(crate) struct Patch<'a> {
    pub pane: Pane<'a>,
    /// They have the material on their left, and close up exactly.
    pub sides: Cow<'a, [Side]>,
    /// For the start and the end of u and of v, whether a file's edges reach a pole there. It is `None`
    /// for a surface without edges, whose poles are the sides of the pane that have no length.
    stated_poles: Option<[[bool; 2]; 2]>,
}

/// A smooth part of a patch's boundary.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub stretch: Stretch,
    /// Numbers for its start and its end. Sides of a patch meet where they have the same number.
    pub corners: [u32; 2],
    pub along: Along,
}

/// What is known to lie along a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Along {
    /// Only a search in space can tell.
    Unknown,
    /// The edge with this index among [`Face::coedges`](super::brep::Face::coedges). The stretch has
    /// about the parameters of that edge's curve.
    Edge(usize),
    /// The side between the same corners, one period away, where a face was cut open.
    Seam,
    /// Nothing, since the side is one point in space.
    Pole,
}

/// The axis that ends in poles, and at which of its two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Poles {
    pub axis: usize,
    pub ends: [bool; 2],
}

/// The sides of the domain, and the lines along which a surface has a gap.
pub(crate) fn gap_lines(surface: &Surface, _: Domain) -> CutLines {
    [surface.u(), surface.v()].map(|axis| {
        let [start, end] = axis.domain();
        let starts = axis.pieces().into_iter().map(|spans| axis.breaks()[spans[0]]);
        starts.chain([end]).map(|knot| (knot - start) / (end - start)).collect()
    })
}

impl Surface {
    /// `lines` says where to cut, and must give at least the [`gap_lines`]. A face with edges is not cut,
    /// since its edges may cross each other by their file's rounding. Patches without area are left out.
    pub(crate) fn patches(&self, lines: impl Fn(&Self, Domain) -> CutLines) -> Vec<Patch<'_>> {
        if let Some(boundary) = self.boundary() {
            let domain = Domain { wraps: boundary.wraps, ..Domain::open(self) };
            let mut pane = Pane::whole(self, domain);
            pane.bounds = boundary.bounds;
            let (sides, stated_poles) = (Cow::from(&boundary.sides), Some(boundary.poles));
            return vec![Patch { pane, sides, stated_poles }];
        }
        if let Some(region) = self.region() {
            return self.cut_into_patches(region, &lines(self, region.domain));
        }
        let whole = Domain::of(self);
        let (lines, [down, along]) = (lines(self, whole), [0, 1].map(|axis| self.bands(axis)));
        let of_bands = |bands: [&[f64]; 2]| {
            let (mut domain, mut lines) = (whole, lines.clone());
            for axis in (0..2).filter(|&axis| [&down, &along][axis].len() > 2) {
                (domain.start[axis], domain.end[axis]) = (bands[axis][0], bands[axis][1]);
                domain.wraps[axis] = false;
                lines[axis] = lines_within(&lines[axis], whole, domain, axis);
            }
            self.cut_into_patches(&Region::whole(domain), &lines)
        };
        let bands = down.windows(2).flat_map(|u| along.windows(2).map(move |v| [u, v]));
        bands.flat_map(of_bands).collect()
    }

    fn cut_into_patches(&self, region: &Region, lines: &CutLines) -> Vec<Patch<'_>> {
        let (cut, whole) = (region.cut(lines), Pane::whole(self, region.domain));
        let patch = |(cell, boundary): (_, Vec<Stretch>)| {
            let pane = Some(whole.part(cut.bounds(cell))).filter(|pane| !pane.is_collapsed())?;
            let mut numbers = FxHashMap::default();
            let side = |stretch: Stretch| {
                let corners = [stretch.start(), stretch.end()].map(|place| {
                    let next = numbers.len() as u32;
                    *numbers.entry(key(place)).or_insert(next)
                });
                Side { stretch, corners, along: Along::Unknown }
            };
            Some(Patch {
                pane,
                sides: boundary.into_iter().map(side).collect(),
                stated_poles: None,
            })
        };
        cut.boundaries().filter_map(patch).collect()
    }

    /// The ends of an axis's domain, and of each span that is too short to show among the shares of
    /// that domain although it is long in space. Each band between two of them gets a domain of its own.
    fn bands(&self, side: usize) -> Vec<f64> {
        /// Lines of the unit square are told apart down to a tenth of this.
        const HAIRLINE: f64 = 1e-7;

        let axes = [self.u(), self.v()];
        let (axis, [start, end]) = (axes[side], axes[side].domain());
        let is_long_in_space = |span: usize| {
            axes[1 - side].spans().any(|other| {
                let [from, to] = [0.0, 1.0].map(|s| {
                    let mut place = [Location { span: other, s: 0.5 }; 2];
                    place[side] = Location { span, s };
                    self.tangents(place)[0]
                });
                from.distance(to) > self.net().closeness()
            })
        };
        let hairlines = axis.spans().filter(|&span| {
            axis.span_length(span) < HAIRLINE * (end - start) && is_long_in_space(span)
        });
        let inner = hairlines.flat_map(|span| [span, span + 1].map(|knot| axis.breaks()[knot]));
        let mut ends: Vec<_> = [start].into_iter().chain(inner).chain([end]).collect();
        ends.dedup();
        ends
    }
}

/// The lines of an axis that pass through a band of the domain, as shares of that band.
fn lines_within(lines: &[f64], whole: Domain, band: Domain, axis: usize) -> Vec<f64> {
    /// A line that is this near to a band's end, as a share of the whole domain, is that end.
    const AT_END: f64 = 1e-9;

    let [from, to] = [band.start, band.end].map(|corner| whole.shares(corner)[axis]);
    let inner = lines.iter().filter(|&&line| from + AT_END < line && line < to - AT_END);
    [0.0].into_iter().chain(inner.map(|line| (line - from) / (to - from))).chain([1.0]).collect()
}

impl Patch<'_> {
    /// The sides of its pane that are one point in space and that its material reaches.
    pub fn poles(&self) -> Option<Poles> {
        (0..2).find_map(|axis| {
            let ends = match self.stated_poles {
                Some(stated) if !self.pane.domain.wraps[axis] => stated[axis],
                _ => [0.0, 1.0].map(|end| self.pane.is_pinched(axis, end)),
            };
            ends.contains(&true).then_some(Poles { axis, ends })
        })
    }

    /// Whether a file bounded it by edges. Such a face is fair, and does not fold over itself.
    pub fn has_edges(&self) -> bool {
        self.stated_poles.is_some()
    }

    /// The patch's normal, if the patch has edges and lies within `distance` of one plane.
    pub fn plane(&self, distance: f64) -> Option<DVec3> {
        /// A place inside the pane that is on no likely knot.
        const INSIDE: DVec2 = DVec2::new(0.47, 0.53);

        let points = self.has_edges().then(|| self.pane.surface.net().points())?;
        let is_flat = |normal: &DVec3| {
            points.iter().all(|point| (point - points[0]).dot(*normal).abs() < distance)
        };
        let normal = plane_normal(points.iter().copied()).filter(is_flat)?;
        let [_, du, dv] = self.pane.frame(self.pane.place(INSIDE));
        Some(normal * normal.dot(du.cross(dv)).signum())
    }
}
