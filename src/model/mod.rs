//! The one record of which surfaces meet: faces, coedges, edges, vertices and shells, all by index.
//!
//! A *face* is a [`Patch`] of a surface. Each part of its boundary is a *coedge*: a curve in the face's
//! domain, and one use of an *edge* in space. Faces are neighbours where their coedges use one edge.
//!
//! 1. [Building](build) takes over the edges that a file says are shared. Every other coedge gets an
//!    edge of its own, which follows it on its surface.
//! 2. [Sewing](sew) makes one edge of open ones that run together. Only their course in space counts, so
//!    the two sides may differ in family, knots, pace and direction, and in where they came from.
//! 3. Each coedge gets a [partner](partners), and partners join surfaces into [`Shells`].
//!
//! Meshes, pictures, measures and exporters all read this, and none asks what kind a surface is.

mod build;
mod partners;
mod sew;
mod sewn_loops;
mod shells;
mod spans;
mod trail;

use std::ops::Range;
use std::sync::OnceLock;

use glam::DVec3;

use crate::geometry::trim::{Domain, Stretch};
use crate::geometry::{
    Bounds, CutLines, Effort, Moments, Pane, Patch, PathFoot, Shape, Surface, gap_lines,
    slide_on_path,
};

pub(crate) use shells::{Enclosed, Shell, Shells, container, flipped};
pub(crate) use spans::BorderSpan;
pub(crate) use trail::{Course, Trail};

pub(crate) struct Model<'a> {
    /// One for each shape that was given. A curve has `None`.
    pub members: Vec<Option<Member<'a>>>,
    /// In the order of their members.
    pub faces: Vec<Face<'a>>,
    pub coedges: Vec<Coedge>,
    pub edges: Vec<Edge<'a>>,
    pub vertices: Vec<DVec3>,
    /// Pairs of members that lie on each other, and so were not sewn together.
    pub twins: Vec<[usize; 2]>,
    /// The rough moments of each face, which are computed on first use.
    rough_moments: Vec<OnceLock<Moments>>,
}

/// A surface of a model.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub surface: &'a Surface,
    /// Each part has its own coordinates, so only the members of one part can meet.
    pub part: usize,
    /// Members of one group are sewn to each other before they are sewn to others.
    pub group: usize,
}

pub(crate) struct Face<'a> {
    /// The index of its member.
    pub owner: usize,
    pub patch: Patch<'a>,
    /// In the order of the patch's sides, of which some have been split.
    pub coedges: Vec<usize>,
}

/// A part of a face's boundary, with the face on its left.
#[derive(Clone)]
pub(crate) struct Coedge {
    pub face: usize,
    /// The index of the patch's side that it is a part of.
    pub side: usize,
    pub stretch: Stretch,
    /// The vertices at its start and its end.
    pub ends: [usize; 2],
    /// `None` if it is one point in space, as at a pole.
    pub edge: Option<usize>,
    /// The address of the edge that its file gives it, which sewing may have replaced.
    own_edge: Option<usize>,
    /// Whether it runs against its edge.
    pub is_reversed: bool,
    /// Whether its parameter keeps about in step with its edge's. One that was sewn to it may not.
    pub keeps_pace: bool,
    /// The coedge on the other side. Where more than two faces share an edge, they are taken in pairs.
    pub partner: Option<usize>,
}

pub(crate) struct Edge<'a> {
    pub trail: Trail<'a>,
    /// The vertices at its start and its end.
    pub ends: [usize; 2],
    /// The indices of the coedges that run along this edge.
    pub uses: Vec<usize>,
    /// The farthest apart that the edges were which have been sewn into it.
    pub gap: f64,
}

/// How far apart things may be and still meet. What coincides within rounding always does.
#[derive(Clone, Default)]
pub(crate) struct Sewing {
    /// Open edges are sewn within each of these rising distances in turn, so that a narrow face is joined
    /// to its true neighbours before a wide distance could bridge it.
    pub distances: Vec<f64>,
    /// A face that an edit has moved farther than this from an edge leaves that edge.
    pub opening: f64,
}

impl Sewing {
    /// The share of a file's size up to which its faces are sewn. Writers understate their gaps.
    pub const WIDEST_IN_FILES: f64 = 5e-4;

    pub fn within(distance: f64) -> Self {
        Self { distances: vec![distance / 32.0, distance / 4.0, distance], opening: distance }
    }

    /// The distance within which borders are sewn unless a user says otherwise. It allows for files
    /// with five or six digits, and is far below any gap that a designer would leave.
    pub fn usual_distance<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> f64 {
        Self::usual_for(shapes.into_iter().filter_map(Shape::as_surface))
    }

    /// A face of a file that has no edges could not be sewn when it was read, so it is sewn as widely now.
    pub fn usual_for<'a>(surfaces: impl Iterator<Item = &'a Surface>) -> f64 {
        /// A share of the size of the surfaces.
        const USUAL: f64 = 1e-5;

        let mut share = USUAL;
        let extents = surfaces.flat_map(|surface| {
            if surface.face().is_some() && surface.boundary().is_none() {
                share = Self::WIDEST_IN_FILES;
            }
            surface.extent()
        });
        let size = Bounds::around(extents.copied()).diagonal();
        share * size
    }
}

impl<'a> Member<'a> {
    pub fn of(shape: &'a Shape) -> Option<Self> {
        shape.as_surface().map(Self::alone)
    }

    pub fn alone(surface: &'a Surface) -> Self {
        Self { surface, part: surface.part_key(), group: 0 }
    }
}

impl<'a> Model<'a> {
    /// `lines` says where to cut a surface into faces, as for [`Surface::patches`].
    pub fn new(
        members: impl IntoIterator<Item = Option<Member<'a>>>,
        lines: impl Fn(&Surface, Domain) -> CutLines + Sync,
        sewing: &Sewing,
    ) -> Self {
        let mut draft = build::Draft::new(members.into_iter().collect(), lines, sewing.opening);
        draft.sew(&sewing.distances);
        let mut model = draft.finish();
        model.find_partners();
        model
    }

    /// Makes a face of each unbroken piece of a surface, and sews them within the usual distance.
    pub fn of_shapes(shapes: impl IntoIterator<Item = &'a Shape> + Clone) -> Self {
        let sewing = Sewing::within(Sewing::usual_distance(shapes.clone()));
        Self::new(shapes.into_iter().map(Member::of), gap_lines, &sewing)
    }

    /// Makes a face of each unbroken piece of a surface, and joins only borders that coincide.
    pub fn exact(members: impl IntoIterator<Item = Option<Member<'a>>>) -> Self {
        Self::new(members, gap_lines, &Sewing::default())
    }

    pub fn faces_of(&self, member: usize) -> Range<usize> {
        let first = |member: usize| self.faces.partition_point(|face| face.owner < member);
        first(member)..first(member + 1)
    }

    pub fn pane_of(&self, coedge: &Coedge) -> &Pane<'a> {
        &self.faces[coedge.face].patch.pane
    }

    /// The index of the member that a coedge bounds.
    pub fn owner_of(&self, coedge: usize) -> usize {
        self.faces[self.coedges[coedge].face].owner
    }

    /// Those of one face, to about three digits.
    pub fn rough_moments(&self, face: usize) -> Moments {
        // They are found outside the cell's lock, since that takes other threads.
        let known = self.rough_moments[face].get().copied();
        let moments = known.unwrap_or_else(|| self.faces[face].patch.rough_moments());
        *self.rough_moments[face].get_or_init(|| moments)
    }

    /// Those of all the faces of a member.
    pub fn moments(&self, member: usize, effort: Effort) -> Moments {
        match self.members[member] {
            Some(member) if effort == Effort::Full => Moments::of(member.surface, effort),
            _ => self.faces_of(member).map(|face| self.rough_moments(face)).sum(),
        }
    }

    /// The parameters of a coedge at the start and at the end of its edge.
    pub fn range_along_edge(&self, coedge: &Coedge) -> [f64; 2] {
        let [start, end] = coedge.stretch.ends().map(|station| station.t);
        if coedge.is_reversed { [end, start] } else { [start, end] }
    }

    /// Where a coedge passes a point of its edge, which is between two of its parameters and about a
    /// share of the way from the first.
    pub fn beside(&self, coedge: &Coedge, range: [f64; 2], share: f64, point: DVec3) -> PathFoot {
        let (pane, [from, to]) = (self.pane_of(coedge), range);
        let path = |t: f64| pane.along(&coedge.stretch, t);
        let found = slide_on_path(path, range, from + share * (to - from), point, pane.closeness);
        let gap = coedge.edge.map_or(0.0, |edge| self.edges[edge].gap);
        if coedge.keeps_pace || found.distance <= 2.0 * gap + pane.closeness {
            return found;
        }
        let searched = Trail::on_face(*pane, coedge.stretch.part(from, to)).nearest(point);
        if searched.distance < found.distance { searched } else { found }
    }

    /// The direction in space in which a face leaves a coedge, at a parameter of that.
    fn inward(&self, coedge: &Coedge, t: f64) -> DVec3 {
        let ([place, slope], [start, end]) =
            (coedge.stretch.place_and_slope(t), coedge.stretch.ends());
        let [_, du, dv] = self.pane_of(coedge).frame(place);
        let ahead = (slope.x * du + slope.y * dv) * (end.t - start.t).signum();
        du.cross(dv).cross(ahead).normalize_or_zero()
    }
}

/// Whether two faces that leave an edge in these directions are folded onto each other.
fn is_folded(first: DVec3, second: DVec3) -> bool {
    /// The cosine of 1°.
    const FOLDED: f64 = 0.999_85;

    first.dot(second) > FOLDED
}
