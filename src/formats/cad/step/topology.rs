//! Faces, with their loops, edges and vertices.

use std::sync::{Arc, Mutex, OnceLock};

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::contents::{FACES, Listed};
use super::entity::{Entity, Value};
use super::geometry::Geometry;
use super::swapped::{Verdict, verdicts};
use crate::formats::cad::chain::put_in_order;
use crate::formats::cad::length::Measured;
use crate::formats::cad::surface::{CadSurface, frame};
use crate::formats::cad::{Fault, Result};
use crate::geometry::Surface;
use crate::geometry::brep::{Coedge, Edge, Spline, Vertex, reverse};
use crate::gpu::lock;

/// Reads faces on many threads, and gives those that name one edge or vertex the same one.
pub(super) struct Topology<'a> {
    geometry: Geometry<'a>,
    /// By the index of their entity.
    vertices: Mutex<FxHashMap<usize, Vertex>>,
    /// The same twice, or for the side of a polygon the indices of its points.
    edges: Mutex<FxHashMap<[usize; 2], Arc<EdgeCell>>>,
    /// By the index of each edge whose vertices may be the wrong way round.
    verdicts: FxHashMap<usize, Verdict>,
}

type EdgeCell = OnceLock<Result<Arc<Edge>>>;

impl<'a> Topology<'a> {
    /// Prepares to read the listed faces.
    pub fn new(geometry: Geometry<'a>, faces: &[Listed<'_>]) -> Result<Self> {
        let verdicts = verdicts(faces, geometry.budget)?;
        Ok(Self { geometry, vertices: Mutex::default(), edges: Mutex::default(), verdicts })
    }

    pub fn face(&self, Listed { entity, is_reversed, .. }: Listed<'_>) -> Result<Surface> {
        if !FACES.contains(&entity.kind()) {
            return self.geometry.bounded_surface(entity);
        }
        let (mut loops, mut corners) = (Vec::new(), Vec::new());
        for bound in entity.field(1).entities()? {
            let ring = bound.field(1).entity()?;
            let mut coedges = match ring.simple() {
                ("EDGE_LOOP", values) => values
                    .at(1)
                    .entities()?
                    .into_iter()
                    .map(|it| self.coedge(it, 0))
                    .collect::<Result<_>>()?,
                ("POLY_LOOP", values) => self.polygon(values.at(1))?,
                ("VERTEX_LOOP", values) => {
                    corners.push(*self.vertex(values.at(1).entity()?)?);
                    continue;
                }
                _ => return Err(ring.is_not("a loop")),
            };
            self.geometry.budget.spend(coedges.len())?;
            put_in_order(&mut coedges);
            if !bound.field(2).flag()? {
                reverse(&mut coedges);
            }
            loops.extend((!coedges.is_empty()).then_some(coedges));
        }
        let (surface, is_against) = match entity.kind() {
            "FACE" => (plane_of(&loops)?, false),
            _ => {
                let (surface, is_opposite) = self.geometry.surface(entity.field(2).entity()?, 0)?;
                (surface, is_opposite == entity.field(3).flag()?)
            }
        };
        // A file's loops have the face on their left as seen from its outside.
        if is_against {
            loops.iter_mut().for_each(|it| reverse(it));
        }
        surface.face(loops, &corners, is_against != is_reversed)
    }

    fn coedge(&self, entity: Entity<'_>, depth: usize) -> Result<Coedge> {
        match entity.simple() {
            ("ORIENTED_EDGE", values) => {
                let inner = self.coedge(values.at(3).entity()?, entity.below(depth)?)?;
                Ok(Coedge { is_reversed: inner.is_reversed == values.at(4).flag()?, ..inner })
            }
            ("EDGE_CURVE", _) => self.shared([entity.index; 2], || self.edge(entity)),
            _ => Err(entity.is_not("an edge")),
        }
    }

    fn edge(&self, entity: Entity<'_>) -> Result<Edge> {
        let vertex = |field: usize| self.vertex(entity.field(field).entity()?);
        let (first, second) = (vertex(1)?, vertex(2)?);
        let (curve, is_opposite) = self.geometry.curve(entity.field(3).entity()?, 0)?;
        let runs_against = is_opposite == entity.field(4).flag()?;
        let between = |start: &Vertex, end: &Vertex| -> Result<_> {
            let curve = if runs_against {
                curve.between([**end, **start])?.reversed()
            } else {
                curve.between([**start, **end])?
            };
            Ok(Edge { curve, ends: [start.clone(), end.clone()] })
        };
        match self.verdicts.get(&entity.index) {
            None => between(&first, &second),
            Some(Verdict::Swapped) => between(&second, &first),
            Some(Verdict::Doubtful) => {
                // Most arcs are less than half a turn.
                let (written, swapped) = (between(&first, &second)?, between(&second, &first)?);
                let length = |edge: &Edge| Measured::new(edge.curve.clone()).length();
                Ok(if length(&swapped) < length(&written) { swapped } else { written })
            }
        }
    }

    fn shared(&self, key: [usize; 2], read: impl FnOnce() -> Result<Edge>) -> Result<Coedge> {
        let cell = lock(&self.edges).entry(key).or_default().clone();
        cell.get_or_init(|| read().map(Arc::new)).clone().map(Coedge::from)
    }

    fn vertex(&self, entity: Entity<'_>) -> Result<Vertex> {
        let position = self.geometry.point(entity.expect("VERTEX_POINT")?.at(1))?;
        Ok(self.vertex_at(entity.index, position))
    }

    fn vertex_at(&self, key: usize, position: DVec3) -> Vertex {
        lock(&self.vertices).entry(key).or_insert_with(|| position.into()).clone()
    }

    fn polygon(&self, points: Value<'_>) -> Result<Vec<Coedge>> {
        let corner = |it| Ok::<_, Fault>((self.geometry.point(it)?, it.entity()?.index));
        let corners = points.items().map(corner).collect::<Result<Vec<_>>>()?;
        let side = |(a, b): (&(DVec3, usize), &(DVec3, usize))| {
            let (is_reversed, [start, end]) =
                (a.1 > b.1, if a.1 > b.1 { [*b, *a] } else { [*a, *b] });
            let ends = [start, end].map(|it| self.vertex_at(it.1, it.0));
            let coedge = self.shared([start.1, end.1], || {
                Ok(Edge { curve: Spline::line(start.0, end.0), ends })
            })?;
            Ok(Coedge { is_reversed, ..coedge })
        };
        corners.iter().zip(corners.iter().cycle().skip(1)).map(side).collect()
    }
}

/// Of a polygon whose face states no surface, by Newell's method.
fn plane_of(loops: &[Vec<Coedge>]) -> Result<CadSurface> {
    let origin = **loops.first().ok_or("it has no edges")?[0].ends()[0];
    let normal: DVec3 = loops
        .iter()
        .flatten()
        .map(Coedge::ends)
        .map(|[a, b]| (**a - origin).cross(**b - origin))
        .sum();
    Ok(CadSurface::Plane(frame(origin, normal.try_normalize().ok_or("it has no area")?, DVec3::X)))
}
