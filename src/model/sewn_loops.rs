//! Writing what was sewn back into faces, so that a scene keeps it as shared edges.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Coedge, Model};
use crate::geometry::{Along, Effort, Surface, brep, gap_lines};

impl Model<'_> {
    /// For each member whose edges were split or sewn, the surface with its new edges.
    pub fn sewn_surfaces(&self) -> Vec<Option<Surface>> {
        /// Rough areas of one face differ by less than this share.
        const ROUGHLY: f64 = 0.02;

        let edges = self.new_edges();
        let sewn = |member: usize| {
            let (surface, faces) =
                (self.members[member]?.surface, &self.faces[self.faces_of(member)]);
            let mut face = surface.face()?.clone();
            // For each of the file's coedges, the model's that are parts of it.
            let mut parts = vec![Vec::new(); face.coedges().count()];
            for &index in faces.iter().flat_map(|face| &face.coedges) {
                let coedge = &self.coedges[index];
                if let Along::Edge(rank) = self.faces[coedge.face].patch.sides[coedge.side].along {
                    parts[rank].push(index);
                }
            }
            let is_changed =
                |parts: &Vec<usize>| parts.iter().any(|&index| !matches!(edges[index], New::Kept));
            parts.iter().any(is_changed).then_some(())?;
            let mut parts = parts.into_iter();
            for coedges in &mut face.loops {
                let replaced = |(old, parts): (&brep::Coedge, Vec<usize>)| match is_changed(&parts)
                {
                    true => self.replacement(old, parts, &edges),
                    false => vec![old.clone()],
                };
                *coedges = coedges.iter().zip(&mut parts).flat_map(replaced).collect();
            }
            let sewn = surface.unbounded().with_face(face).ok()?;
            // A neighbour's edge may not say as clearly as the face's own where it lies on the surface.
            let area: f64 =
                sewn.patches(gap_lines).iter().map(|patch| patch.rough_moments().area).sum();
            let edges = faces
                .iter()
                .flat_map(|face| &face.coedges)
                .filter_map(|&coedge| self.coedges[coedge].edge);
            let by_gaps: f64 =
                edges.map(|edge| self.edges[edge].gap * self.edges[edge].trail.length).sum();
            let before = self.moments(member, Effort::Rough).area;
            ((area - before).abs() <= ROUGHLY * before + by_gaps).then_some(sewn)
        };
        (0..self.members.len()).into_par_iter().map(sewn).collect()
    }

    /// The coedges that take the place of one, in its direction.
    fn replacement(
        &self,
        old: &brep::Coedge,
        mut parts: Vec<usize>,
        edges: &[New],
    ) -> Vec<brep::Coedge> {
        let range = |index: usize| self.coedges[index].stretch.ends().map(|station| station.t);
        parts.sort_by(|&a, &b| range(a)[0].total_cmp(&range(b)[0]));
        let along_old_edge = |index: usize| {
            let [from, to] = range(index);
            let is_reversed = self.coedges[index].is_reversed != (from > to);
            match &edges[index] {
                New::Edge(edge) => Some(brep::Coedge { edge: edge.clone(), is_reversed }),
                New::Kept | New::Dropped => None,
            }
        };
        let mut coedges: Vec<_> = parts.into_iter().filter_map(along_old_edge).collect();
        if old.is_reversed {
            brep::reverse(&mut coedges);
        }
        coedges
    }

    /// The addresses of the edges of files of which some piece has been sewn, or has shrunk to a point.
    pub fn sewn_edges(&self) -> FxHashSet<usize> {
        let is_sewn = |coedge: &&Coedge| match coedge.edge {
            Some(edge) => {
                self.edges[edge].uses.iter().any(|&other| !self.coedges[other].keeps_pace)
            }
            None => true,
        };
        self.coedges.iter().filter(is_sewn).filter_map(|coedge| coedge.own_edge).collect()
    }

    /// Decides which edge each coedge has after sewing. Partners get the same edge.
    fn new_edges(&self) -> Vec<New> {
        let sewn = self.sewn_edges();
        let vertices: Vec<_> = self.vertices.iter().map(|&position| Arc::new(position)).collect();
        let mut edges = Vec::<New>::new();
        for coedge in &self.coedges {
            let of_partner = coedge.partner.and_then(|partner| edges.get(partner));
            edges.push(match (coedge.edge.map(|edge| &self.edges[edge]), of_partner) {
                _ if !coedge.own_edge.is_some_and(|own| sewn.contains(&own)) => New::Kept,
                (_, Some(New::Edge(shared))) => New::Edge(shared.clone()),
                (Some(edge), _) if let Some(curve) = edge.trail.given_curve() => New::Edge(
                    brep::Edge { curve, ends: edge.ends.map(|end| vertices[end].clone()) }.into(),
                ),
                _ => New::Dropped,
            });
        }
        edges
    }
}

enum New {
    /// It is on an edge of its file that stays as it is.
    Kept,
    Edge(Arc<brep::Edge>),
    /// It has no length.
    Dropped,
}
