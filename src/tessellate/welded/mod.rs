//! Meshes with sound topology, streamed a row at a time.
//!
//! Only samples on a border, a crease or a collapsed line can coincide with others. Those few
//! are *stitches*: the reference evaluates them up front, and they are welded into *points*,
//! and by their normals into *vertices*. Every other sample is a point and a vertex of its own,
//! so it can be evaluated, written and forgotten.
//!
//! A face may also have [`Loose`] triangles, which are held in memory. An adaptive mesh has only
//! those, and a trimmed grid has them along its rims.

mod bodies;
mod build;
mod cracks;
mod crossing;
mod error;
mod flaws;
mod lines;
mod loose;
mod measure;
mod mitre;
mod numbering;
mod options;
mod overlap;
mod pieces;
mod pinches;
mod stitch;
mod stream;
mod topology;
mod triangles;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;

use glam::DVec3;
use rayon::prelude::*;

use self::loose::Loose;
use super::adaptive::{AdaptiveMesh, FaceFault, FaceMesh};
use super::clip::Clipping;
use super::samples::Samples;
use super::{Evaluator, Grid};
use crate::geometry::{Shape, Surface};
use crate::model::{Member, Model, Shells};
use crate::progress::{Cancelled, Progress};

pub use bodies::Bodies;
pub use error::TriangleError;
pub use options::TriangleOptions;
pub use triangles::Triangles;

pub(super) use lines::Lines;
pub(crate) use numbering::{Corner, Numbering};
pub(crate) use pieces::Pieces;

/// The cosine of the angle, 0.8°, within which two normals are one.
const SMOOTH: f64 = 0.9999;

pub(crate) struct WeldedMesh<'a> {
    shapes: Vec<&'a Shape>,
    grids: Vec<Grid>,
    /// For each shape, if it is a surface.
    faces: Vec<Option<Face<'a>>>,
    points: Vec<Point>,
    vertex_count: u32,
    /// Zero for a sheet.
    thickness: f64,
    /// The least and greatest thickness at a stitch. Some tips and corners have no even mitre.
    pub wall: [f64; 2],
    /// The farthest that such a mitre reaches.
    uneven_mitre: f64,
    evaluator: Evaluator,
    /// The greatest distance found between the mesh and its shapes, before any thickness.
    pub error: f64,
    /// The greatest principal curvature seen.
    pub curvature: f64,
    /// Whether every edge has a triangle on each side, and all agree on which side is out,
    /// even without a thickness.
    pub is_closed: bool,
    /// Whether more than two triangles meet at some edge.
    pub branches: bool,
    /// Whether a part is one-sided, as Möbius's strip is.
    pub is_one_sided: bool,
    /// Whether it was sewn, and does not come from grids.
    pub is_adaptive: bool,
    /// For each shape, why some or all of its triangles are missing.
    faults: Vec<Option<FaceFault>>,
    /// For each shape, the farthest that it is from one of its edges.
    gaps: Vec<f64>,
    /// Two shapes that lie on each other, or one twice.
    twins: Option<[usize; 2]>,
    /// Multiplies the positions that it hands out, and nothing else.
    pub scale: f64,
    /// The samples streamed so far.
    streamed: AtomicU64,
    /// Whether passes add to that count. See [`WeldedMesh::uncounted`].
    counts_passes: bool,
    /// Is told that count as it grows, and may stop the pass.
    pub on_progress: &'a (dyn Fn(u64) -> Result<(), Cancelled> + Sync),
}

/// The adaptive mesh of a model.
struct Adapted<'a> {
    model: Model<'a>,
    shells: Shells,
    mesh: AdaptiveMesh,
}

/// Surfaces that are joined along their edges.
pub(crate) struct Shell {
    pub shapes: Vec<usize>,
    pub is_closed: bool,
}

/// One surface of the mesh.
struct Face<'a> {
    surface: &'a Surface,
    lines: [Lines; 2],
    /// Row by row, and then those of the loose triangles.
    stitches: Vec<Stitch>,
    /// For each row, its first stitch.
    row_starts: Vec<usize>,
    /// If the grid is trimmed, which of its cells remain.
    clipping: Option<Clipping>,
    loose: Loose,
    /// Without a grid: points along each side of the domain that meets no other.
    open_sides: Vec<Vec<DVec3>>,
    is_flipped: bool,
    /// The index of its shell in the model.
    shell: usize,
    /// The edges of the border that meet no other, as stitches in the order of their triangle.
    rim: Vec<[usize; 2]>,
}

#[derive(Clone, Copy)]
struct Stitch {
    position: DVec3,
    normal: DVec3,
    /// Before it was merged with others.
    own_normal: DVec3,
    point: u32,
    vertex: u32,
    /// Whether its whole line is one point.
    is_pole: bool,
}

#[derive(Default)]
struct Point {
    position: DVec3,
    /// Where a wall of unit thickness takes it. At a crease that is more than a unit away.
    offset: DVec3,
}

impl<'a> WeldedMesh<'a> {
    /// Each grid needs two samples along each axis. Without `rim_tolerance`, the rims of trims are
    /// about as fine as the grids.
    fn on_grids(
        shapes: &[&'a Shape],
        grids: &[Grid],
        (thickness, rim_tolerance): (f64, Option<f64>),
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let prepare = |(&shape, grid): (&&'a Shape, &Grid)| {
            progress.check()?;
            let (Some(surface), (rows, Some(columns))) = (shape.as_surface(), grid.samples())
            else {
                return Ok((grid.clone(), None));
            };
            let mut face = Face::new(surface, Lines::of(surface, [rows, columns]));
            let thinned = Grid::from_fn(shape, |index, axis| {
                Samples::new(axis, face.lines[index].places.clone())
            });
            if surface.trims().is_some() {
                face.clip(&thinned, rim_tolerance.unwrap_or_else(|| thinned.rim_tolerance(shape)));
            }
            Ok((thinned, Some(face)))
        };
        let (grids, faces) =
            shapes.par_iter().zip(grids).map(prepare).collect::<Result<_, Cancelled>>()?;
        let mut mesh = Self::unwelded(shapes, grids, faces, thickness);
        mesh.weld_points();
        let model = Model::exact(shapes.iter().copied().map(Member::of));
        mesh.finish(&model, &model.shells(), progress)
    }

    /// `grids` has one for each shape, of which only those of curves count.
    fn adaptive(
        shapes: &[&'a Shape],
        grids: Vec<Grid>,
        Adapted { model, shells, mesh: AdaptiveMesh { faces, points } }: Adapted<'_>,
        thickness: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let mut mesh =
            Self { is_adaptive: true, ..Self::unwelded(shapes, grids, Vec::new(), thickness) };
        let mut of_shapes: Vec<Vec<FaceMesh>> = shapes.iter().map(|_| Vec::new()).collect();
        for (owner, face) in model.faces.iter().map(|face| face.owner).zip(faces) {
            (mesh.error, mesh.curvature) =
                (mesh.error.max(face.error), mesh.curvature.max(face.curvature));
            // A face whose edges were sewn to each other has no area left, and yet nothing stands for it.
            let is_shut =
                face.triangles.is_empty() && shells.of(owner).is_some_and(|shell| shell.is_doubled);
            mesh.faults[owner] =
                mesh.faults[owner].or(face.fault).or(is_shut.then_some(FaceFault::NoArea));
            mesh.gaps[owner] = mesh.gaps[owner].max(face.gap);
            of_shapes[owner].push(face);
        }
        let face =
            |(shape, own): (&&'a Shape, Vec<_>)| Some(Face::of_meshes(shape.as_surface()?, own));
        mesh.faces = shapes.par_iter().zip(of_shapes).map(face).collect();
        for coedge in model.coedges.iter().filter(|coedge| coedge.stretch.is_line()) {
            let (face, edge) =
                (&model.faces[coedge.face], coedge.edge.map(|edge| &model.edges[edge]));
            let open = edge.filter(|edge| edge.uses.len() == 1 && !face.patch.has_edges());
            if let Some((face, edge)) = mesh.faces[face.owner].as_mut().zip(open) {
                face.open_sides
                    .push(edge.trail.points.iter().map(|point| point.position).collect());
            }
        }
        mesh.points
            .extend(points.into_iter().map(|position| Point { position, ..Point::default() }));
        mesh.finish(&model, &shells, progress)
    }

    fn unwelded(
        shapes: &[&'a Shape],
        grids: Vec<Grid>,
        faces: Vec<Option<Face<'a>>>,
        thickness: f64,
    ) -> Self {
        Self {
            shapes: shapes.into(),
            grids,
            faces,
            points: Vec::new(),
            vertex_count: 0,
            thickness,
            wall: [thickness; 2],
            uneven_mitre: 0.0,
            evaluator: Evaluator::Reference,
            error: 0.0,
            curvature: 0.0,
            is_closed: false,
            branches: false,
            is_one_sided: false,
            is_adaptive: false,
            faults: vec![None; shapes.len()],
            gaps: vec![0.0; shapes.len()],
            twins: None,
            scale: 1.0,
            streamed: AtomicU64::new(0),
            counts_passes: true,
            on_progress: &|_| Ok(()),
        }
    }

    /// Does all that follows the welding of points.
    fn finish(
        mut self,
        model: &Model<'_>,
        shells: &Shells,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        progress.check()?;
        self.orient(shells);
        let doubled = shells.all.iter().find(|shell| shell.is_doubled).map(|shell| &shell.members);
        let doubled = doubled.map(|members| [members[0], members[members.len() - 1]]);
        self.twins = model
            .twins
            .iter()
            .copied()
            .find(|pair| pair.iter().any(|&shape| self.has_rim(shape)))
            .or(doubled);
        if self.thickness > 0.0 {
            self.part_pinches();
        }
        for step in [Self::weld_vertices, Self::mitre_points] {
            progress.check()?;
            step(&mut self);
        }
        let [error, curvature] = self.measure(progress)?;
        Ok(Self { error: self.error.max(error), curvature: self.curvature.max(curvature), ..self })
    }

    fn has_rim(&self, shape: usize) -> bool {
        self.faces[shape].as_ref().is_some_and(|face| !face.rim.is_empty())
    }

    /// Whether the triangles enclose a volume, as a sheet or through their thickness.
    pub fn is_solid(&self) -> bool {
        (self.is_closed || self.thickness > 0.0) && self.sample_count() > 0
    }

    /// The shapes that have triangles, grouped into the shells that they form along their edges.
    pub fn shells(&self, pieces: &Pieces) -> Vec<Shell> {
        let mut shells = BTreeMap::new();
        for (shape, face) in self.faces.iter().enumerate() {
            let Some(face) = face.as_ref().filter(|_| pieces.triangles[shape] > 0) else {
                continue;
            };
            let shell =
                shells.entry(face.shell).or_insert(Shell { shapes: Vec::new(), is_closed: true });
            shell.shapes.push(shape);
            shell.is_closed &= face.rim.is_empty() || self.thickness > 0.0;
        }
        shells.into_values().collect()
    }

    /// Makes passes whose number is not known in advance. They can be cancelled, but do not advance
    /// the progress.
    pub fn uncounted<T>(&mut self, passes: impl FnOnce(&Self) -> T) -> T {
        self.counts_passes = false;
        let outcome = passes(self);
        self.counts_passes = true;
        outcome
    }

    /// The samples that one pass over every surface streams.
    pub fn sample_count(&self) -> u64 {
        let sheets = self.faces.iter().flatten().map(|face| {
            face.lines[0].places.len() * face.lines[1].places.len() + face.loose.places.len()
        });
        sheets.sum::<usize>() as u64 * if self.thickness > 0.0 { 2 } else { 1 }
    }

    /// The unbroken pieces of a curve. One that closes ends on exactly its first point.
    pub fn polylines(&self, shape: usize) -> Vec<Vec<DVec3>> {
        let Some(curve) = self.shapes[shape].as_curve() else { return Vec::new() };
        let (samples, closeness) = (self.grids[shape].samples().0, curve.net().closeness());
        let mut lines = vec![Vec::<DVec3>::new()];
        for (&place, &joined) in samples.places.iter().zip(&*samples.joined) {
            let (position, last) = (curve.at(place).position, lines.len() - 1);
            // A knot is sampled from both sides.
            if place.s > 0.0
                || lines[last].last().is_none_or(|it| it.distance(position) > closeness)
            {
                lines[last].push(position);
            }
            lines.extend((!joined).then(Vec::new));
        }
        lines.retain(|line| line.len() > 1);
        for line in &mut lines {
            if let [first, _, .., last] = &mut line[..]
                && first.distance(*last) <= closeness
            {
                *last = *first;
            }
            line.iter_mut().for_each(|point| *point *= self.scale);
        }
        lines
    }
}
