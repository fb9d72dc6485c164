//! Boundary representations: faces that are bounded by edges in space, as CAD files have them.
//!
//! [Trims](super::trim) lie in a surface's domain, and which of them meet must be found out. Here
//! that is given: two faces meet where they share an [`Edge`], even if it lies a little off both.
//! When a face is made, a rough [`Layout`] decides how its loops lie on the surface, and its
//! [`Boundary`] then follows each edge in the domain. Nothing is projected after that.

mod boundary;
mod carrier;
mod course;
mod layout;
mod ring;
mod seam;
mod spline;

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{Bounds, Moments, Surface, plane_normal};

pub(crate) use boundary::Boundary;
pub(crate) use carrier::Carrier;
pub(crate) use course::COURSE_ACCURACY;
pub(crate) use layout::{Layout, LayoutError};
use ring::{Mark, PointId, Step};
pub(crate) use spline::{Knots, Spline, bezier_through};

/// Edges that share this allocation meet there.
pub(crate) type Vertex = Arc<DVec3>;

/// Faces that share this allocation meet along it.
#[derive(Debug, PartialEq)]
pub(crate) struct Edge {
    pub curve: Spline,
    pub ends: [Vertex; 2],
}

/// One face's use of an edge.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coedge {
    pub edge: Arc<Edge>,
    pub is_reversed: bool,
}

/// What a file called a face's surface, before it became a spline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Revolution,
    Extrusion,
    Offset,
    #[default]
    Spline,
}

/// What makes a surface a face.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Face {
    pub kind: Kind,
    /// Each has the face on its left, seen from where the surface's normal points. Without any, the
    /// face is its whole surface.
    pub loops: Vec<Vec<Coedge>>,
    /// Whether its outside is the side that the normal points away from.
    pub is_reversed: bool,
    /// If the surface has been edited, the one that the edges lie on. They keep their places in
    /// the domain, as trims do.
    pub base: Option<Surface>,
}

impl Edge {
    /// One with vertices of its own.
    pub fn loose(curve: Spline) -> Arc<Self> {
        Arc::new(Self { ends: curve.ends().map(Arc::new), curve })
    }
}

impl Coedge {
    /// Its start and its end.
    pub fn ends(&self) -> [&Vertex; 2] {
        [self.is_reversed, !self.is_reversed].map(|end| &self.edge.ends[usize::from(end)])
    }

    /// Tells edges apart.
    pub fn key(&self) -> usize {
        Arc::as_ptr(&self.edge).addr()
    }
}

impl From<Arc<Edge>> for Coedge {
    fn from(edge: Arc<Edge>) -> Self {
        Self { edge, is_reversed: false }
    }
}

/// Has a loop run the other way.
pub(crate) fn reverse(coedges: &mut [Coedge]) {
    coedges.reverse();
    coedges.iter_mut().for_each(|it| it.is_reversed ^= true);
}

impl Face {
    pub fn coedges(&self) -> impl Iterator<Item = &Coedge> + Clone {
        self.loops.iter().flatten()
    }

    /// For each loop, its vertices and the [rough](Spline::rough_parameters) points of its edges.
    pub fn samples(&self, steps: usize) -> Vec<Vec<Mark>> {
        let (mut mark_count, mut indices) = (0, 0..);
        let mut of_loop = |coedges: &Vec<Coedge>| {
            let mut marks = Vec::new();
            for (coedge, index) in coedges.iter().zip(&mut indices) {
                let curve = &coedge.edge.curve;
                let mut parameters = curve.rough_parameters(steps);
                if coedge.is_reversed {
                    parameters.reverse();
                }
                for (rank, ends) in parameters.windows(2).enumerate() {
                    let position =
                        if rank == 0 { **coedge.ends()[0] } else { curve.position(ends[0]) };
                    let step = Step { coedge: index, range: [ends[0], ends[1]] };
                    marks.push(Mark::new(mark_count, position, step));
                    mark_count += 1;
                }
            }
            marks
        };
        self.loops.iter().map(&mut of_loop).collect()
    }

    /// The loops in the domain of `carrier`, with as many samples as [`Face::samples`].
    pub fn layout(&self, carrier: &Carrier<'_>, steps: usize) -> Result<Layout, LayoutError> {
        Layout::new(carrier, self.samples(steps))
    }
}

/// Copies edges and vertices to another place, each only once, so that what met still meets.
pub(crate) struct Mover {
    pub placement: DAffine3,
    vertices: FxHashMap<usize, Vertex>,
    edges: FxHashMap<usize, Arc<Edge>>,
}

impl Mover {
    pub fn new(placement: DAffine3) -> Self {
        Self { placement, vertices: FxHashMap::default(), edges: FxHashMap::default() }
    }

    /// The faces that it has been given must still exist, since their addresses identify them.
    pub fn face(&mut self, face: &Face) -> Face {
        let base = face.base.as_ref().map(|it| it.moved(self));
        let (placement, vertices) = (self.placement, &mut self.vertices);
        let mut coedge = |it: &Coedge| {
            let edge = self.edges.entry(it.key()).or_insert_with(|| {
                let ends = it.edge.ends.each_ref().map(|end| {
                    let known = vertices.entry(Arc::as_ptr(end).addr());
                    known.or_insert_with(|| placement.transform_point3(**end).into()).clone()
                });
                Arc::new(Edge { curve: it.edge.curve.clone().moved(placement), ends })
            });
            Coedge { edge: edge.clone(), ..*it }
        };
        Face {
            kind: face.kind,
            loops: face.loops.iter().map(|it| it.iter().map(&mut coedge).collect()).collect(),
            // A mirror turns the normal to the other side.
            is_reversed: face.is_reversed != (placement.matrix3.determinant() < 0.0),
            base,
        }
    }
}

/// A face that has been found to lie on its surface.
#[derive(Clone, Debug)]
pub(super) struct Bounded {
    pub face: Face,
    /// `None` if the face has no edges, and its surface has a border.
    pub boundary: Option<Arc<Boundary>>,
    /// Enough points on it to frame it by.
    pub extent: Vec<DVec3>,
    /// The rough ones of the surface that the edges lie on, once something has asked.
    pub moments: OnceLock<Moments>,
}

impl PartialEq for Bounded {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.face == other.face
    }
}

impl Bounded {
    pub fn new(surface: &Surface, face: Face) -> Result<Self, LayoutError> {
        /// Edges may be off their surface by this share of its size. More is no rounding.
        const FARTHEST: f64 = 0.25;

        let carrier = Carrier::new(face.base.as_ref().unwrap_or(surface));
        // A whole sphere or torus needs a seam to be written as such. A whole spline is like a scene's.
        if face.loops.is_empty() && (face.kind == Kind::Spline || !carrier.is_closed()) {
            return Ok(Self {
                face,
                boundary: None,
                extent: surface.net().points().into(),
                moments: OnceLock::new(),
            });
        }
        let layout = face.layout(&carrier, 2)?;
        let gap = layout.marks().map(|mark| mark.gap).fold(0.0, f64::max);
        if gap > FARTHEST * carrier.size {
            return Err(LayoutError::OffSurface { gap });
        }
        let boundary = Boundary::new(&carrier, &face, &layout);
        let extent = extent(&carrier, &layout, &boundary);
        Ok(Self { face, boundary: Some(boundary.into()), extent, moments: OnceLock::new() })
    }
}

/// Points along the edges of a face, and some inside it unless it is flat.
fn extent(carrier: &Carrier<'_>, layout: &Layout, boundary: &Boundary) -> Vec<DVec3> {
    /// A net that is this many times larger than its face may have a spike between the shares below.
    const ROOMY: f64 = 20.0;
    const SHARES: [f64; 5] = [0.02, 0.25, 0.5, 0.75, 0.98];

    let mut extent: Vec<_> = layout.marks().map(|mark| mark.position).collect();
    if plane_normal(carrier.surface.net().points().iter().copied()).is_some() {
        return extent;
    }
    let [low, high] = boundary.bounds;
    let shares = SHARES.iter().flat_map(|&u| SHARES.map(|v| DVec2::new(u, v)));
    let places = shares.map(|shares| low + shares * (high - low));
    extent.extend(
        places.filter(|&place| boundary.covers(place)).map(|place| carrier.position(place)),
    );
    if carrier.size > ROOMY * Bounds::around(extent.iter().copied()).diagonal() {
        let inner = carrier.seeds().iter().filter(|seed| boundary.covers(seed.place));
        extent.extend(inner.map(|seed| seed.position));
    }
    extent
}
