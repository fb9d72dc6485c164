//! Meshes within a tolerance that spend triangles only where the surface bends.
//!
//! 1. The [`Model`] has each surface cut along its [creases](cut_lines) into smooth faces.
//! 2. Each [edge](edges) is sampled once, finely enough for every face that uses it. So there is no
//!    crack, however far a file's edges are from its surfaces.
//! 3. Each face's [outline](outline) is triangulated in a flat [chart](chart). Segments that cross are
//!    halved first. A flat face is then done.
//! 4. Wherever a triangle is [measured](gauge) to be too far from the surface, a vertex is added at
//!    the centre of its circumcircle, and edges are flipped until the mesh is Delaunay's again.
//! 5. If that would take slivers along a segment of an edge, the segment is halved, and the faces
//!    beside it are meshed again.
//!
//! Circles and angles are those of a metric in which lengths count by the curvature along them
//! (Simpson, D'Azevedo). An edge's distance from the surface then goes with its length alone, so
//! triangles are long on a cylinder, even on a sphere, and as large as the boundary allows on a
//! plane. The metric only steers: the measurement decides.

mod chart;
mod chord;
mod delaunay;
mod edges;
mod extract;
mod faults;
mod gauge;
mod goal;
mod half_edges;
mod lines;
mod outline;
mod refine;
mod rods;
mod sampler;

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::chart::Chart;
use self::edges::{Edges, Segment};
use self::outline::{Outline, Unfilled};
use crate::basis::Location;
use crate::model::Model;
use crate::progress::{Cancelled, Progress};

pub(crate) use faults::FaceFault;
pub(crate) use goal::Goal;
pub(crate) use lines::{creases, cut_lines};
pub(crate) use rods::round_goals;

/// The triangles of one face.
#[derive(Debug, Default)]
pub(crate) struct FaceMesh {
    pub places: Vec<[Location; 2]>,
    /// Counter-clockwise in (u, v).
    pub triangles: Vec<[u32; 3]>,
    /// The vertices on its boundary.
    pub shared: Vec<Shared>,
    /// The sides that only one of its triangles has, in the order of that one.
    pub border: Vec<[u32; 2]>,
    /// The greatest distance from the surface, before any thickness.
    pub error: f64,
    /// The part of that which is the distance of its edges from it.
    pub gap: f64,
    /// The greatest principal curvature at a vertex.
    pub curvature: f64,
    /// Why it has no triangles.
    pub fault: Option<FaceFault>,
    area: f64,
    /// The pairs of points that an edge through its inside joins.
    chords: Vec<[u32; 2]>,
    /// The segments of its boundary that are too long for the triangles beside them.
    too_long: Vec<Segment>,
}

/// A vertex that others may be welded to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shared {
    pub vertex: u32,
    pub point: u32,
    pub is_pole: bool,
}

pub(crate) struct AdaptiveMesh {
    /// One for each face of the model.
    pub faces: Vec<FaceMesh>,
    /// The positions of the points on boundaries.
    pub points: Vec<DVec3>,
}

/// A model, and for each of its faces what the mesher knows from the start.
struct Setting<'a> {
    model: &'a Model<'a>,
    goals: &'a [Goal],
    charts: Vec<Chart>,
    /// The normal of a face that needs no inner vertex.
    planes: Vec<Option<DVec3>>,
}

impl<'a> Setting<'a> {
    fn new(model: &'a Model<'a>, goals: &'a [Goal]) -> Self {
        /// A face that is within this share of its tolerance from a plane is flat.
        const FLAT: f64 = 1e-3;

        let each = model.faces.par_iter().zip(goals).map(|(face, goal)| {
            let plane = face.patch.plane(FLAT * goal.tolerance.distance);
            (Chart::new(&face.patch), plane.filter(|_| goal.longest_edge.is_infinite()))
        });
        let (charts, planes) = each.unzip();
        Self { model, goals, charts, planes }
    }
}

/// Polylines along each edge of a model, within the goal's tolerance of it.
pub(crate) fn edge_polylines(model: &Model<'_>, goal: Goal) -> Vec<Vec<DVec3>> {
    let goals = vec![goal; model.faces.len()];
    // A line need not suit the surfaces beside it, so every face counts as flat.
    let planes = vec![Some(DVec3::Z); model.faces.len()];
    let setting = &Setting { planes, ..Setting::new(model, &goals) };
    let polyline = |edge| {
        let samples = sampler::Sampler { setting, edge }.samples();
        samples.iter().map(|sample| sample.position).collect()
    };
    model.edges.par_iter().map(polyline).collect()
}

impl AdaptiveMesh {
    /// `goals` has one for each face of the model.
    pub fn new(model: &Model<'_>, goals: &[Goal], progress: &Progress) -> Result<Self, Cancelled> {
        let setting = &Setting::new(model, goals);
        let mut edges = Edges::new(setting, progress)?;
        let mut faces: Vec<_> = model.faces.iter().map(|_| FaceMesh::default()).collect();
        let (mut taken, mut is_due) = (HashSet::new(), vec![true; faces.len()]);
        for number in 0..MOST_ROUNDS {
            let round = Round { number, setting, edges: &edges, taken: &taken, progress };
            let due = faces.par_iter_mut().enumerate().filter(|&(face, _)| is_due[face]);
            due.try_for_each(|(face, mesh)| {
                round.mesh(face, setting.planes[face]).map(|new| *mesh = new)
            })?;

            let mut due = edges.halve(
                faces.iter_mut().flat_map(|mesh| std::mem::take(&mut mesh.too_long)).collect(),
            );
            if due.is_empty() {
                due = take_doubled(&faces, edges.segments(), &mut taken);
            }
            if due.is_empty() {
                break;
            }
            is_due.fill(false);
            due.into_iter().for_each(|face| is_due[face] = true);
        }
        Ok(Self { faces, points: edges.points })
    }

    /// About how many triangles a tolerance would give that is this many times smaller. Inner
    /// vertices grow with that, and those on boundaries with its root.
    pub fn triangles_if_finer(&self, factor: f64) -> usize {
        let curved = self.faces.iter().filter(|face| face.curvature > 0.0).map(|face| {
            let inner = face.places.len() - face.shared.len();
            2.0 * (inner as f64 * factor + face.shared.len() as f64 * factor.sqrt())
        });
        self.triangle_count().saturating_add(curved.sum::<f64>() as usize)
    }

    pub fn triangle_count(&self) -> usize {
        self.faces.iter().map(|face| face.triangles.len()).sum()
    }
}

/// In this many rounds, a face may ask for the segments to be halved that would give it slivers.
const ROUNDS_FOR_SHAPE: usize = 5;

/// Rims whose chords still cross after this many rounds of halving all but touch.
const ROUNDS_FOR_CROSSING: usize = 14;

/// Mending a doubled edge may double another, though it hardly ever does.
const MOST_ROUNDS: usize = ROUNDS_FOR_CROSSING + 4;

/// One pass over the faces whose edges have new samples.
struct Round<'a> {
    number: usize,
    setting: &'a Setting<'a>,
    edges: &'a Edges<'a>,
    /// The pairs of points that no edge may join through a face's inside.
    taken: &'a HashSet<[u32; 2]>,
    progress: &'a Progress,
}

impl Round<'_> {
    /// The mesh may be unfinished, and list the segments that must be halved first.
    fn mesh(&self, face: usize, plane: Option<DVec3>) -> Result<FaceMesh, Cancelled> {
        self.progress.check()?;
        let outline = match Outline::new(
            self.setting,
            self.edges,
            face,
            plane,
            self.number < ROUNDS_FOR_CROSSING,
        ) {
            Ok(outline) => outline,
            Err(Unfilled::Crossing(too_long)) => {
                return Ok(FaceMesh { too_long, ..FaceMesh::default() });
            }
            Err(Unfilled::Tangled) => {
                return Ok(FaceMesh { fault: Some(FaceFault::Tangled), ..FaceMesh::default() });
            }
        };
        if plane.is_none() {
            let (goal, may_ask) = (self.setting.goals[face], self.number < ROUNDS_FOR_SHAPE);
            return refine::refine(&outline, goal, self.taken, may_ask, self.progress);
        }
        let flat = extract::flat(&outline);
        // Only refining can add a vertex inside a face.
        if flat.chords.iter().any(|chord| self.taken.contains(chord)) {
            self.mesh(face, None)
        } else {
            Ok(flat)
        }
    }
}

/// Two faces must not both join the same two points through their insides, or four triangles would
/// meet there. Forbids each such pair, and returns the faces that have one.
fn take_doubled(
    faces: &[FaceMesh],
    segments: impl Iterator<Item = [u32; 2]>,
    taken: &mut HashSet<[u32; 2]>,
) -> Vec<usize> {
    let mut uses = FxHashMap::<_, u32>::default();
    let chords = faces.iter().flat_map(|mesh| mesh.chords.iter().copied());
    chords.chain(segments).for_each(|ends| *uses.entry(ends).or_default() += 1);
    let mut due = Vec::new();
    for (index, mesh) in faces.iter().enumerate() {
        for &double in mesh.chords.iter().filter(|ends| uses[*ends] > 1) {
            taken.insert(double);
            due.push(index);
        }
    }
    due
}
