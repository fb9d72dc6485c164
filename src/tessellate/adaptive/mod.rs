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

/// Polylines along each edge of a model, which are as fine as a mesh's edges would be.
pub(crate) fn edge_polylines(model: &Model<'_>, goal: Goal) -> Vec<Vec<DVec3>> {
    let goals = vec![goal; model.faces.len()];
    let setting = &Setting::new(model, &goals);
    let polyline = |edge| {
        let samples = sampler::Sampler { setting, edge }.samples();
        samples.iter().map(|sample| sample.position).collect()
    };
    model.edges.par_iter().map(polyline).collect()
}

impl AdaptiveMesh {
    /// `goals` has one for each face of the model.
    pub fn new(model: &Model<'_>, goals: &[Goal], progress: &Progress) -> Result<Self, Cancelled> {
        /// Boundaries stay as they are after this many rounds, and slivers make up for that.
        const ROUNDS_OF_HALVING: usize = 5;
        /// Mending a doubled edge may double another, though it hardly ever does.
        const MOST_ROUNDS: usize = ROUNDS_OF_HALVING + 4;

        let setting = &Setting::new(model, goals);
        let mut edges = Edges::new(setting, progress)?;
        let mut faces: Vec<_> = model.faces.iter().map(|_| FaceMesh::default()).collect();
        let (mut taken, mut due) = (HashSet::new(), (0..faces.len()).collect::<Vec<_>>());
        for round in 0..MOST_ROUNDS {
            let outlines = uncrossed_outlines(setting, &mut edges, due, progress)?;
            faces.par_iter_mut().zip(outlines).enumerate().try_for_each(
                |(face, (mesh, outline))| {
                    let Some(outline) = outline else { return Ok(()) };
                    let flat =
                        outline.as_ref().filter(|outline| outline.is_flat).map(extract::flat);
                    *mesh = match flat {
                        Some(flat) if !flat.chords.iter().any(|chord| taken.contains(chord)) => {
                            flat
                        }
                        // Only refining can add a vertex inside a flat face, and that works in the chart.
                        _ => match if flat.is_some() {
                            Outline::new(setting, &edges, face, None, false).ok()
                        } else {
                            outline
                        } {
                            Some(outline) => refine::refine(
                                &outline,
                                goals[face],
                                &taken,
                                round < ROUNDS_OF_HALVING,
                                progress,
                            )?,
                            None => {
                                FaceMesh { fault: Some(FaceFault::Tangled), ..FaceMesh::default() }
                            }
                        },
                    };
                    Ok(())
                },
            )?;
            due = edges.halve(
                faces.iter_mut().flat_map(|mesh| std::mem::take(&mut mesh.too_long)).collect(),
            );
            due.extend(take_doubled(&faces, edges.segments(), &mut taken));
            if due.is_empty() {
                break;
            }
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

/// Halves segments until those of the faces that are due do not cross. Returns a new outline for each of
/// those faces and for each that the halving reached, or `Some(None)` for one that stays tangled.
fn uncrossed_outlines<'a>(
    setting: &'a Setting<'a>,
    edges: &mut Edges<'_>,
    mut due: Vec<usize>,
    progress: &Progress,
) -> Result<Vec<Option<Option<Outline<'a>>>>, Cancelled> {
    /// Rims whose chords still cross after this many halvings all but touch.
    const MOST_HALVINGS: usize = 14;

    let mut outlines: Vec<_> = setting.goals.iter().map(|_| None).collect();
    for round in 0..=MOST_HALVINGS {
        due.sort_unstable();
        due.dedup();
        let outline = |&face: &usize| {
            progress.check()?;
            Ok(Outline::new(setting, edges, face, setting.planes[face], round < MOST_HALVINGS))
        };
        let mut crossing = Vec::new();
        for (&face, outline) in
            due.iter().zip(due.par_iter().map(outline).collect::<Result<Vec<_>, _>>()?)
        {
            match outline {
                Err(Unfilled::Crossing(segments)) => crossing.extend(segments),
                filled => outlines[face] = Some(filled.ok()),
            }
        }
        due = edges.halve(crossing);
    }
    Ok(outlines)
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
