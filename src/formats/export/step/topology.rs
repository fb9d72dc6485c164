//! The faces, edges and vertices of clamped surfaces, each of which is one connected face.

use std::collections::BTreeMap;
use std::io;

use rayon::prelude::*;

use super::edge::EdgeCurves;
use super::entities::{Entities, list};
use crate::analysis::topology::{Topology, gap_lines};
use crate::analysis::{orient, pair_up};
use crate::geometry::Surface;
use crate::geometry::trim::{Domain, connected_parts};
use crate::tessellate::TriangleError;

#[derive(Default)]
pub(super) struct Shell {
    /// The index of its first surface.
    pub first: usize,
    pub faces: Vec<WrittenFace>,
    pub is_closed: bool,
    /// The faces of each.
    pub voids: Vec<Vec<WrittenFace>>,
}

pub(super) struct WrittenFace {
    pub entity: String,
    /// The index of its surface.
    pub surface: usize,
}

/// A boundary representation.
pub(super) struct Brep<'a> {
    surfaces: &'a [Option<&'a Surface>],
    topology: Topology<'a>,
    /// The one or two coedges that lie on each edge, and whether each runs against the first.
    edges: Vec<Vec<(usize, bool)>>,
    curves: Vec<EdgeCurves>,
}

impl<'a> Brep<'a> {
    pub fn new(surfaces: &'a [Option<&'a Surface>], sewing_distance: f64) -> io::Result<Self> {
        let topology = Topology::new(surfaces, face_lines, sewing_distance);
        let uses = topology.edges.iter().map(|it| it.uses.clone()).collect();
        let mut edges = pair_up(uses, surfaces.len(), |it| topology.owner_of(it.0));
        for uses in &mut edges {
            let first = uses[0].1;
            uses.iter_mut().for_each(|(_, is_reversed)| *is_reversed ^= first);
        }
        let curves = edges.par_iter().map(|uses| EdgeCurves::new(&topology, uses));
        let curves = curves.collect::<Option<_>>().ok_or(TriangleError::NotFinite)?;
        Ok(Self { surfaces, topology, edges, curves })
    }

    /// The farthest that an edge is from a face that it bounds.
    pub fn gap(&self) -> f64 {
        let gaps = self.topology.edges.iter().map(|it| it.gap);
        gaps.chain(self.curves.iter().map(|it| it.error)).fold(0.0, f64::max)
    }

    pub fn write(
        &self,
        file: &mut Entities<'_>,
        plane: &str,
        name_of: impl Fn(usize) -> String,
    ) -> io::Result<Vec<Shell>> {
        let written = self.topology.panes.iter().map(|(_, pane)| file.surface(pane.surface));
        let surfaces: Vec<_> = written.collect::<io::Result<_>>()?;
        let oriented = self.write_edges(file, &surfaces, plane)?;
        let by_surface = |&(coedge, way): &(usize, bool)| (self.topology.owner_of(coedge), way);
        let directions: Vec<Vec<_>> =
            self.edges.iter().map(|uses| uses.iter().map(by_surface).collect()).collect();
        let (facings, mut shells) = (orient(self.surfaces, &directions), BTreeMap::new());

        let mut of_pane = vec![Vec::new(); self.topology.panes.len()];
        for (coedge, oriented) in self.topology.coedges.iter().zip(&oriented) {
            of_pane[coedge.pane].push((&coedge.trail.stretch, oriented));
        }
        for ((&(index, _), coedges), surface) in
            self.topology.panes.iter().zip(of_pane).zip(&surfaces)
        {
            let (facing, (stretches, oriented)): (_, (Vec<_>, Vec<_>)) =
                (facings[index], coedges.into_iter().unzip());
            let sense = flag(!facing.is_flipped);
            for loops in connected_parts(&stretches) {
                let mut bounds = Vec::new();
                // A side that is a pole has no edge.
                let edges = loops.iter().map(|ring| {
                    ring.iter().filter_map(|&it| oriented[it].as_ref()).collect::<Vec<_>>()
                });
                for (rank, edges) in edges.enumerate().filter(|it| !it.1.is_empty()) {
                    let ring = file.add(format_args!("EDGE_LOOP('',{})", list(edges)))?;
                    let kind = if rank == 0 { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
                    bounds.push(file.add(format_args!("{kind}('',{ring},{sense})"))?);
                }
                let (name, bounds) = (name_of(index), list(bounds));
                let face =
                    file.add(format_args!("ADVANCED_FACE({name},{bounds},{surface},{sense})"))?;
                let shell = Shell { first: index, is_closed: facing.is_closed, ..Shell::default() };
                let face = WrittenFace { entity: face, surface: index };
                shells.entry(facing.shell).or_insert(shell).faces.push(face);
            }
        }
        Ok(shells.into_values().collect())
    }

    /// Returns the oriented edge of each coedge that has one.
    fn write_edges(
        &self,
        file: &mut Entities<'_>,
        surfaces: &[String],
        plane: &str,
    ) -> io::Result<Vec<Option<String>>> {
        let mut vertices = Vec::new();
        for corner in &self.topology.corners {
            let point = file.point(&corner.to_array())?;
            vertices.push(file.add(format_args!("VERTEX_POINT('',{point})"))?);
        }
        let mut oriented = vec![None; self.topology.coedges.len()];
        for (uses, curves) in self.edges.iter().zip(&self.curves) {
            let (in_space, mut on_faces) = (file.curve("''", &curves.in_space, 3)?, Vec::new());
            let faces: Vec<_> = uses.iter().map(|it| self.topology.coedges[it.0].pane).collect();
            for (&face, curve) in faces.iter().zip(&curves.on_faces) {
                let curve = file.curve("''", curve, 2)?;
                let definition =
                    file.add(format_args!("DEFINITIONAL_REPRESENTATION('',({curve}),{plane})"))?;
                on_faces
                    .push(file.add(format_args!("PCURVE('',{},{definition})", surfaces[face]))?);
            }
            let kind = if faces.get(1) == Some(&faces[0]) { "SEAM" } else { "SURFACE" };
            let curve = file
                .add(format_args!("{kind}_CURVE('',{in_space},{},.CURVE_3D.)", list(on_faces)))?;
            let [start, end] = self.topology.coedges[uses[0].0].corners.map(|it| &vertices[it]);
            let edge = file.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))?;
            for &(coedge, is_reversed) in uses {
                oriented[coedge] = Some(
                    file.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{})", flag(!is_reversed)))?,
                );
            }
        }
        Ok(oriented)
    }
}

/// A surface that closes up like a ball is written in two halves if a trim meets its seam or a pole.
/// Open CASCADE would drop the loose ends of the seam, and then keep the wrong side of the trim.
fn face_lines(surface: &Surface, domain: Domain) -> [Vec<f64>; 2] {
    let mut lines = gap_lines(surface, domain);
    let has_outline = surface.trims().is_some_and(|it| it.outline.is_some());
    for axis in
        (0..2).filter(|&it| has_outline && domain.wraps[it] && domain.poles[1 - it] == [true; 2])
    {
        lines[axis].insert(1, 0.5);
    }
    lines
}

pub(super) fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
