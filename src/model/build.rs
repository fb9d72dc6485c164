//! From surfaces to a model in which only the edges that a file shares are shared.

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Coedge, Course, Edge, Face, Member, Model, Trail};
use crate::geometry::trim::{Domain, Stretch};
use crate::geometry::{Along, CutLines, Pane, PathPoint, Side, Surface, brep, slide_on_path};
use crate::numeric::{Groups, close_pairs};

/// A model that is still being put together. Edges that have lost their uses are still listed.
pub(super) struct Draft<'a> {
    pub model: Model<'a>,
    /// The vertices that have been found to be one. The first of each group gives the position.
    pub same_vertices: Groups,
}

/// An edge whose trail is still to be found.
struct Planned<'a> {
    course: Course<'a>,
    range: [f64; 2],
    ends: [usize; 2],
    uses: Vec<usize>,
}

/// An edge of a file. It is in pieces if the seam of some face ends on it.
struct Given {
    /// The rising parameters at which its pieces start and end.
    stops: Vec<f64>,
    /// The index of its first piece, once it has been added.
    first_piece: Option<usize>,
}

#[derive(Default)]
struct Builder<'a> {
    coedges: Vec<Coedge>,
    edges: Vec<Planned<'a>>,
    vertices: Vec<DVec3>,
    same_vertices: Groups,
    /// By the address of the file's edge.
    given_edges: FxHashMap<usize, Given>,
    /// By the address of the file's vertex.
    given_vertices: FxHashMap<usize, usize>,
}

impl<'a> Draft<'a> {
    pub fn new(
        members: Vec<Option<Member<'a>>>,
        lines: impl Fn(&Surface, Domain) -> CutLines + Sync,
        opening: f64,
    ) -> Self {
        let faces_of = |(owner, member): (usize, &Option<Member<'a>>)| {
            let patches = member.map_or(Vec::new(), |member| member.surface.patches(&lines));
            patches.into_iter().map(move |patch| Face { owner, patch, coedges: Vec::new() })
        };
        let mut faces: Vec<_> = members.par_iter().enumerate().flat_map_iter(faces_of).collect();
        let given: Vec<_> = faces.par_iter().map(|face| given_edges(face, opening)).collect();

        let mut builder = Builder::default();
        for (face, given) in faces.iter().zip(&given) {
            for (side, edge) in face.patch.sides.iter().zip(given) {
                edge.iter().for_each(|edge| builder.note_stops(edge, side));
            }
        }
        // The file's vertices come first, so that theirs are the positions that are kept.
        given.iter().flatten().flatten().for_each(|edge| builder.add_given(edge));
        for (index, (face, given)) in faces.iter_mut().zip(&given).enumerate() {
            let first = builder.coedges.len();
            builder.add_face(index, face, given);
            face.coedges = (first..builder.coedges.len()).collect();
        }

        let Builder { coedges, edges, vertices, same_vertices, .. } = builder;
        let edge = |Planned { course, range, ends, uses }: Planned<'a>| Edge {
            trail: Trail::new(course, range),
            ends,
            uses,
            gap: 0.0,
        };
        let edges = edges.into_par_iter().with_min_len(16).map(edge).collect();
        let (rough_moments, twins) = (vec![OnceLock::new(); faces.len()], Vec::new());
        let model = Model { members, faces, coedges, edges, vertices, twins, rough_moments };
        let mut draft = Self { model, same_vertices };
        for edge in 0..draft.model.edges.len() {
            if draft.model.edges[edge].trail.length <= draft.closeness(edge) {
                draft.collapse(edge);
            }
        }
        draft
    }

    /// The distance within which points of an edge count as one.
    pub fn closeness(&self, edge: usize) -> f64 {
        let uses = self.model.edges[edge].uses.iter().map(|&coedge| &self.model.coedges[coedge]);
        uses.map(|coedge| self.model.pane_of(coedge).closeness).fold(0.0, f64::max)
    }

    /// Makes an edge a single vertex.
    pub fn collapse(&mut self, edge: usize) {
        let Edge { ends: [start, end], uses, .. } = &mut self.model.edges[edge];
        self.same_vertices.join(*start, *end, false);
        uses.drain(..).for_each(|coedge| self.model.coedges[coedge].edge = None);
    }

    /// Drops the edges and vertices that are no longer used, and numbers the others anew.
    pub fn finish(mut self) -> Model<'a> {
        self.join_touching_vertices();
        let (mut model, mut vertices, mut numbers) = (self.model, Vec::new(), Vec::new());
        for (vertex, &position) in model.vertices.iter().enumerate() {
            let number = numbers.get(self.same_vertices.leader(vertex)).copied();
            numbers.push(number.unwrap_or(vertices.len()));
            vertices.extend(number.is_none().then_some(position));
        }
        model.edges.retain(|edge| !edge.uses.is_empty());
        for (index, edge) in model.edges.iter_mut().enumerate() {
            edge.ends = edge.ends.map(|vertex| numbers[vertex]);
            edge.uses.iter().for_each(|&coedge| model.coedges[coedge].edge = Some(index));
        }
        model
            .coedges
            .iter_mut()
            .for_each(|coedge| coedge.ends = coedge.ends.map(|vertex| numbers[vertex]));
        Model { vertices, ..model }
    }

    /// Surfaces that touch only at a corner share it. Solids of a file stay apart, as the file has them.
    fn join_touching_vertices(&mut self) {
        let model = &self.model;
        let own = model.coedges.iter().filter(|coedge| !model.faces[coedge.face].patch.has_edges());
        let own: Vec<_> = own.collect();
        let part = |coedge: &Coedge| {
            model.members[model.faces[coedge.face].owner].map(|member| member.part)
        };
        let positions: Vec<_> = own.iter().map(|coedge| model.vertices[coedge.ends[0]]).collect();
        close_pairs(
            &positions,
            |index| model.pane_of(own[index]).closeness,
            |a, b| {
                if part(own[a]) == part(own[b]) {
                    self.same_vertices.join(own[a].ends[0], own[b].ends[0], false);
                }
            },
        );
    }
}

/// For each side of a face, the file's edge that it lies along, unless an edit has moved it away.
fn given_edges<'a>(face: &Face<'a>, opening: f64) -> Vec<Option<&'a Arc<brep::Edge>>> {
    let pane = &face.patch.pane;
    let edges = pane.surface.face().into_iter().flat_map(brep::Face::coedges);
    let edges: Vec<_> = edges.map(|coedge| &coedge.edge).collect();
    let edge_of = |side: &Side| match side.along {
        Along::Edge(index) if pane.moved_by_edit(&side.stretch) <= opening.max(pane.closeness) => {
            Some(edges[index])
        }
        _ => None,
    };
    face.patch.sides.iter().map(edge_of).collect()
}

impl<'a> Builder<'a> {
    fn add_vertex(&mut self, position: DVec3) -> usize {
        self.vertices.push(position);
        self.same_vertices.add()
    }

    fn note_stops(&mut self, edge: &Arc<brep::Edge>, side: &Side) {
        let new = || Given { stops: edge.curve.knots.domain().into(), first_piece: None };
        let stops = &mut self.given_edges.entry(Arc::as_ptr(edge).addr()).or_insert_with(new).stops;
        for end in side.stretch.ends() {
            if let Err(index) =
                stops.binary_search_by(|stop| (stop + 0.0).total_cmp(&(end.t + 0.0)))
            {
                stops.insert(index, end.t);
            }
        }
    }

    fn add_given(&mut self, edge: &'a Arc<brep::Edge>) {
        let given = self.given_edges.get_mut(&Arc::as_ptr(edge).addr());
        let Some(given) = given.filter(|given| given.first_piece.is_none()) else { return };
        given.first_piece = Some(self.edges.len());
        let stops = given.stops.clone();
        let [mut start, last] = edge.ends.each_ref().map(|vertex| {
            let known = self.given_vertices.get(&Arc::as_ptr(vertex).addr()).copied();
            let index = known.unwrap_or_else(|| self.add_vertex(**vertex));
            self.given_vertices.insert(Arc::as_ptr(vertex).addr(), index);
            index
        });
        for (rank, range) in stops.windows(2).enumerate() {
            let is_last = rank + 2 == stops.len();
            let end = if is_last { last } else { self.add_vertex(edge.curve.position(range[1])) };
            let (course, range) = (Course::Given(edge), [range[0], range[1]]);
            self.edges.push(Planned { course, range, ends: [start, end], uses: Vec::new() });
            start = end;
        }
    }

    fn add_face(&mut self, index: usize, face: &Face<'a>, given: &[Option<&'a Arc<brep::Edge>>]) {
        let pane = face.patch.pane;
        // For each corner of the patch its vertex, and for each side of a seam its edge.
        let (mut corners, mut seams) = (FxHashMap::default(), FxHashMap::default());
        for (rank, (side, given)) in face.patch.sides.iter().zip(given).enumerate() {
            let first = self.coedges.len();
            let mut coedge = Coedge {
                face: index,
                side: rank,
                stretch: side.stretch.clone(),
                ends: [0; 2],
                edge: None,
                own_edge: given.map(|edge| Arc::as_ptr(edge).addr()),
                is_reversed: false,
                keeps_pace: true,
                partner: None,
            };
            if let Some(edge) = given {
                self.use_given(&pane, edge, &coedge);
            } else {
                coedge.ends = side.stretch.ends().map(|end| self.add_vertex(pane.position(end.at)));
                let other_side = seams.remove(&[side.corners[1], side.corners[0]]);
                match (side.along, other_side) {
                    (Along::Pole, _) => {}
                    (Along::Seam, Some(edge)) => {
                        (coedge.edge, coedge.is_reversed) = (Some(edge), true);
                    }
                    (along, other_side) => {
                        seams.extend(
                            other_side.map(|edge| ([side.corners[1], side.corners[0]], edge)),
                        );
                        seams.extend(
                            (along == Along::Seam).then_some((side.corners, self.edges.len())),
                        );
                        coedge.edge = Some(self.edges.len());
                        let (course, ends) =
                            (Course::OnFace((pane, side.stretch.clone()).into()), coedge.ends);
                        let range = side.stretch.ends().map(|station| station.t);
                        self.edges.push(Planned { course, range, ends, uses: Vec::new() });
                    }
                }
                self.add_coedge(coedge);
            }
            let ends = [self.coedges[first].ends[0], self.coedges[self.coedges.len() - 1].ends[1]];
            for (corner, vertex) in side.corners.into_iter().zip(ends) {
                self.same_vertices.join(*corners.entry(corner).or_insert(vertex), vertex, false);
            }
        }
    }

    fn add_coedge(&mut self, coedge: Coedge) {
        coedge.edge.into_iter().for_each(|edge| self.edges[edge].uses.push(self.coedges.len()));
        self.coedges.push(coedge);
    }

    /// Adds a part of a coedge for each piece of the file's edge that it passes.
    fn use_given(&mut self, pane: &Pane<'_>, edge: &Arc<brep::Edge>, whole: &Coedge) {
        let Given { stops, first_piece } = &self.given_edges[&Arc::as_ptr(edge).addr()];
        let [from, to] =
            whole.stretch.ends().map(|end| stops.partition_point(|&stop| stop < end.t));
        let (first_piece, is_reversed) = (first_piece.unwrap_or_default(), from > to);
        let mut pieces: Vec<_> =
            (from.min(to)..from.max(to)).map(|rank| first_piece + rank).collect();
        let stop = |&t: &f64| PathPoint { t, position: edge.curve.position(t) };
        let mut inner: Vec<_> = stops[from.min(to) + 1..from.max(to)].iter().map(stop).collect();
        if is_reversed {
            pieces.reverse();
            inner.reverse();
        }
        for (piece, stretch) in pieces.into_iter().zip(divided(pane, &whole.stretch, &inner)) {
            let [start, end] = self.edges[piece].ends;
            let ends = if is_reversed { [end, start] } else { [start, end] };
            self.add_coedge(Coedge { stretch, ends, edge: Some(piece), is_reversed, ..*whole });
        }
    }
}

/// Divides a stretch beside some points of its edge. They are in its order, and it keeps pace with them.
pub(super) fn divided(pane: &Pane<'_>, stretch: &Stretch, stops: &[PathPoint]) -> Vec<Stretch> {
    let [mut from, last] = stretch.ends().map(|station| station.t);
    let mut parts = Vec::new();
    for (rank, stop) in stops.iter().enumerate() {
        // Each stop stays well clear of its neighbours, so that no part is empty.
        let next = stops.get(rank + 1).map_or(last, |next| next.t);
        let range = [from.midpoint(stop.t), next.midpoint(stop.t)];
        let path = |t: f64| pane.along(stretch, t);
        let to = slide_on_path(path, range, stop.t, stop.position, pane.closeness).t;
        parts.push(stretch.part(std::mem::replace(&mut from, to), to));
    }
    parts.push(if stops.is_empty() { stretch.clone() } else { stretch.part(from, last) });
    parts
}
