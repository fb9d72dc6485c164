//! The vertices, edges, loops and faces of a model whose surfaces are clamped NURBS.

use std::sync::Arc;
use std::{io, ptr};

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::analytic::{self, WrittenSurface};
use super::edge::EdgeCurves;
use super::entities::{Entities, list};
use crate::basis::Location;
use crate::geometry::trim::{Domain, connected_parts};
use crate::geometry::{Along, CutLines, Pane, Shape, Surface, brep, gap_lines};
use crate::model::{Course, Face, Member, Model, Sewing};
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
    model: Model<'a>,
    edges: Vec<Edge>,
}

/// An edge of STEP has no more than two uses.
struct Edge {
    /// A coedge, and its partner if it has one.
    uses: Vec<usize>,
    /// The vertices at its start and its end.
    ends: [usize; 2],
    /// Whether it runs against the model's edge.
    is_turned: bool,
    curve: EdgeCurve,
}

enum EdgeCurve {
    /// All or some of a curve that a file gave.
    Given(brep::Spline),
    Fitted(Box<EdgeCurves>),
}

impl<'a> Brep<'a> {
    pub fn new(shapes: &[&'a Shape], sewing_distance: Option<f64>) -> io::Result<Self> {
        let distance =
            sewing_distance.unwrap_or_else(|| Sewing::usual_distance(shapes.iter().copied()));
        let members = shapes.iter().map(|shape| Some(Member { part: 0, ..Member::of(shape)? }));
        let model = Model::new(members, face_lines, &Sewing::within(distance));
        let whole = whole_edges(&model);
        let edge = |index: usize| {
            let coedge = &model.coedges[index];
            // Readers cut a face open by themselves, as this program did.
            let is_seam = model.faces[coedge.face].patch.sides[coedge.side].along == Along::Seam;
            let is_first = coedge.partner.is_none_or(|partner| index < partner);
            let edge = &model.edges[coedge.edge.filter(|_| is_first && !is_seam)?];
            let uses: Vec<_> = [index].into_iter().chain(coedge.partner).collect();
            let (curve, ends, is_turned) = match edge.trail.course {
                Course::Given(given)
                    if let Some(&end) = whole.get(&ptr::from_ref(given).addr()) =>
                {
                    let is_first_piece = edge.trail.range()[0] == given.curve.knots.domain()[0];
                    (
                        Some(is_first_piece.then(|| EdgeCurve::Given(given.curve.clone()))?),
                        [edge.ends[0], end],
                        false,
                    )
                }
                Course::Given(_) => {
                    (edge.trail.given_curve().map(EdgeCurve::Given), edge.ends, false)
                }
                Course::OnFace(_) => {
                    let fitted = EdgeCurves::new(&model, &uses).map(Box::new);
                    (fitted.map(EdgeCurve::Fitted), coedge.ends, coedge.is_reversed)
                }
            };
            Some(
                curve
                    .map(|curve| Edge { uses, ends, is_turned, curve })
                    .ok_or(TriangleError::NotFinite),
            )
        };
        let edges =
            (0..model.coedges.len()).into_par_iter().filter_map(edge).collect::<Result<_, _>>()?;
        Ok(Self { model, edges })
    }

    /// The farthest that sewing or fitting has left an edge from a face that it bounds.
    pub fn gap(&self) -> f64 {
        let errors = self.edges.iter().filter_map(|edge| match &edge.curve {
            EdgeCurve::Fitted(fitted) => Some(fitted.error),
            EdgeCurve::Given(_) => None,
        });
        self.model.edges.iter().map(|edge| edge.gap).chain(errors).fold(0.0, f64::max)
    }

    /// `plane` is the context of curves in a surface's parameters.
    pub fn write(
        &self,
        file: &mut Entities<'_>,
        plane: &str,
        name_of: impl Fn(usize) -> String,
    ) -> io::Result<Vec<Shell>> {
        let surfaces = self.model.faces.iter().map(|face| write_surface(file, face));
        let surfaces: Vec<_> = surfaces.collect::<io::Result<_>>()?;
        let oriented = self.write_edges(file, &surfaces, plane)?;

        let found = self.model.shells();
        let empty = |shell: &crate::model::Shell| Shell {
            first: shell.members[0],
            is_closed: shell.solid.is_some(),
            ..Shell::default()
        };
        let mut shells: Vec<_> = found.all.iter().map(empty).collect();
        for (face, WrittenSurface { entity, is_opposite, tip }) in
            self.model.faces.iter().zip(surfaces)
        {
            let Some(facing) = found.facings[face.owner] else { continue };
            // A void is written facing outward like any shell, and then turned.
            let is_along_normal = facing.is_flipped == found.all[facing.shell].container.is_some();
            for loops in self.loops_of(face) {
                // A side that is a pole has no edge.
                let edges = |coedges: &Vec<usize>| -> Vec<_> {
                    coedges.iter().filter_map(|&coedge| oriented[coedge].as_ref()).collect()
                };
                let bounds =
                    write_bounds(file, face, loops.iter().map(edges), tip, is_along_normal)?;
                let (name, sense) = (name_of(face.owner), flag(is_along_normal != is_opposite));
                let entity =
                    file.add(format_args!("ADVANCED_FACE({name},{bounds},{entity},{sense})"))?;
                shells[facing.shell].faces.push(WrittenFace { entity, surface: face.owner });
            }
        }
        for (void, shell) in found.all.iter().enumerate() {
            if let Some(solid) = shell.container {
                let faces = std::mem::take(&mut shells[void].faces);
                shells[solid].voids.push(faces);
            }
        }
        shells.retain(|shell| !shell.faces.is_empty());
        Ok(shells)
    }

    /// Lists the loops of each connected part of a face. A loop is its coedges in order.
    fn loops_of(&self, face: &Face<'_>) -> Vec<Vec<Vec<usize>>> {
        let Some(given) = face.patch.pane.surface.face().filter(|_| face.patch.has_edges()) else {
            let stretches: Vec<_> =
                face.coedges.iter().map(|&coedge| &self.model.coedges[coedge].stretch).collect();
            let mut parts = connected_parts(&stretches);
            parts.iter_mut().flatten().flatten().for_each(|rank| *rank = face.coedges[*rank]);
            return parts;
        };
        let each = given.loops.iter().enumerate();
        let loop_of: Vec<_> =
            each.flat_map(|(index, coedges)| coedges.iter().map(move |_| index)).collect();
        let mut loops = vec![Vec::new(); given.loops.len()];
        for &coedge in &face.coedges {
            if let Along::Edge(rank) = face.patch.sides[self.model.coedges[coedge].side].along {
                loops[loop_of[rank]].push(coedge);
            }
        }
        vec![loops]
    }

    /// Returns the oriented edge of each coedge that has one.
    fn write_edges(
        &self,
        file: &mut Entities<'_>,
        surfaces: &[WrittenSurface],
        plane: &str,
    ) -> io::Result<Vec<Option<String>>> {
        let model = &self.model;
        let (mut vertices, mut oriented) =
            (vec![None; model.vertices.len()], vec![None; model.coedges.len()]);
        for &Edge { ref uses, ends, is_turned, ref curve } in &self.edges {
            let curve = match curve {
                EdgeCurve::Fitted(curves) => {
                    let faces =
                        uses.iter().map(|&coedge| &*surfaces[model.coedges[coedge].face].entity);
                    write_fitted(file, curves, &faces.collect::<Vec<_>>(), plane)?
                }
                EdgeCurve::Given(curve) => {
                    let ends = ends.map(|vertex| Arc::new(model.vertices[vertex]));
                    analytic::curve(file, &brep::Edge { curve: curve.clone(), ends })?
                }
            };
            for vertex in ends {
                if vertices[vertex].is_none() {
                    let point = file.point(&model.vertices[vertex].to_array())?;
                    vertices[vertex] = Some(file.add(format_args!("VERTEX_POINT('',{point})"))?);
                }
            }
            let [start, end] = ends.map(|vertex| vertices[vertex].as_deref().unwrap_or_default());
            let edge = file.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))?;
            for &coedge in uses {
                let way = flag(model.coedges[coedge].is_reversed == is_turned);
                oriented[coedge] =
                    Some(file.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{way})"))?);
            }
        }
        Ok(oriented)
    }
}

/// The edges of a file that sewing has left alone, by their addresses, each with the vertex at its end. The
/// model has one in pieces if a seam ends on it. No seam is written, so its first piece stands for it all.
fn whole_edges(model: &Model<'_>) -> FxHashMap<usize, usize> {
    let sewn = model.sewn_edges();
    let last_piece = |edge: &crate::model::Edge<'_>| {
        let Course::Given(given) = edge.trail.course else { return None };
        let (address, is_last) =
            (ptr::from_ref(given).addr(), edge.trail.range()[1] == given.curve.knots.domain()[1]);
        (is_last && !sewn.contains(&address)).then_some((address, edge.ends[1]))
    };
    model.edges.iter().filter_map(last_piece).collect()
}

/// A face that is only a rectangle of an untrimmed surface gets just that much of it, so that no reader
/// meets the spans without area beside it.
fn write_surface(file: &mut Entities<'_>, face: &Face<'_>) -> io::Result<WrittenSurface> {
    let Pane { surface, domain, bounds, .. } = face.patch.pane;
    if let Some(given) = surface.face().filter(|_| face.patch.has_edges()) {
        return analytic::surface(file, surface, given.kind);
    }
    let ([low, high], whole) =
        (bounds.map(|corner| domain.parameters(corner)), Domain::open(surface));
    let is_part = surface.trims().is_none() && [low, high] != [whole.start, whole.end];
    let part = is_part
        .then(|| Shape::from(surface.unbounded()).restricted(&[[low.x, high.x], [low.y, high.y]]))
        .flatten();
    let entity = file.surface(part.as_ref().and_then(Shape::as_surface).unwrap_or(surface))?;
    Ok(WrittenSurface { entity, is_opposite: false, tip: None })
}

/// Writes a curve in space, with its curve on each of one or two surfaces.
fn write_fitted(
    file: &mut Entities<'_>,
    curves: &EdgeCurves,
    surfaces: &[&str],
    plane: &str,
) -> io::Result<String> {
    let (in_space, mut on_faces) = (file.curve("''", &curves.in_space, 3)?, Vec::new());
    for (surface, curve) in surfaces.iter().zip(&curves.on_faces) {
        let curve = file.curve("''", curve, 2)?;
        let definition =
            file.add(format_args!("DEFINITIONAL_REPRESENTATION('',({curve}),{plane})"))?;
        on_faces.push(file.add(format_args!("PCURVE('',{surface},{definition})"))?);
    }
    let kind = if surfaces.get(1) == Some(&surfaces[0]) { "SEAM" } else { "SURFACE" };
    file.add(format_args!("{kind}_CURVE('',{in_space},{},.CURVE_3D.)", list(on_faces)))
}

/// Returns the list of a face's bounds. The `tip` of a cone is one, and so is any point of a surface without others.
fn write_bounds<'a>(
    file: &mut Entities<'_>,
    face: &Face<'_>,
    loops: impl Iterator<Item = Vec<&'a String>>,
    tip: Option<DVec3>,
    is_along_normal: bool,
) -> io::Result<String> {
    let (mut bounds, way) = (Vec::new(), flag(is_along_normal));
    for (rank, edges) in loops.enumerate().filter(|(_, edges)| !edges.is_empty()) {
        let ring = file.add(format_args!("EDGE_LOOP('',{})", list(edges)))?;
        let kind =
            if rank == 0 && !face.patch.has_edges() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
        bounds.push(file.add(format_args!("{kind}('',{ring},{way})"))?);
    }
    let corner = || face.patch.pane.position(DVec2::ZERO);
    if let Some(lone_vertex) = tip.or(bounds.is_empty().then(corner)) {
        let point = file.point(&lone_vertex.to_array())?;
        let vertex = file.add(format_args!("VERTEX_POINT('',{point})"))?;
        let ring = file.add(format_args!("VERTEX_LOOP('',{vertex})"))?;
        bounds.push(file.add(format_args!("FACE_BOUND('',{ring},{way})"))?);
    }
    Ok(list(bounds))
}

/// Where a surface is cut into the faces that CAD programs can read.
fn face_lines(surface: &Surface, domain: Domain) -> CutLines {
    let mut lines = gap_lines(surface, domain);
    for (side, lines) in lines.iter_mut().enumerate() {
        // Open CASCADE drops the loose ends of a ball's seam, and then keeps the wrong side of a trim that
        // meets the seam or a pole. So such a ball is written in two halves.
        let is_ball = domain.wraps[side] && domain.poles[1 - side] == [true; 2];
        lines.extend((is_ball && trims_meet_border(surface)).then_some(0.5));
        lines.extend(around_collapsed_spans(surface, side));
        lines.sort_by(f64::total_cmp);
        lines.dedup();
    }
    lines
}

fn trims_meet_border(surface: &Surface) -> bool {
    let Some(trims) = surface.trims() else { return false };
    let is_on_border = |place: DVec2| place.min_element() == 0.0 || place.max_element() == 1.0;
    let patches = surface.patches(gap_lines);
    let sides = patches.iter().flat_map(|patch| patch.sides.iter());
    // The four sides of the domain start on its border, and no others should.
    trims.outline.is_some() || sides.filter(|side| is_on_border(side.stretch.start())).count() != 4
}

/// The shares of the domain at which the surface stops moving along an axis, as where a row of its net is
/// repeated, and those at which it moves on. Programs do not agree on the area of a face across those.
fn around_collapsed_spans(surface: &Surface, side: usize) -> Vec<f64> {
    /// A narrower span cannot be cut out.
    const NARROWEST: f64 = 1e-7;

    let (axis, whole) =
        ([surface.u(), surface.v()][side], Pane::whole(surface, Domain::open(surface)));
    let ends = |span: usize| [0.0, 1.0].map(|s| axis.share_at(Location { span, s }));
    let is_collapsed = |&[from, to]: &[f64; 2]| {
        let mut bounds = whole.bounds;
        (bounds[0][side], bounds[1][side]) = (from, to);
        to - from > NARROWEST && whole.part(bounds).is_collapsed()
    };
    axis.spans().map(ends).filter(is_collapsed).flatten().collect()
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
