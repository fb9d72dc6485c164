//! Solids and shells whose faces share their edges.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::syntax::Parameters;
use crate::formats::cad::chain::put_in_order;
use crate::formats::cad::curve::CadCurve;
use crate::formats::cad::{Fault, Item, Result};
use crate::geometry::Surface;
use crate::geometry::brep::{Coedge, Edge, Vertex, reverse};
use crate::scene::Color;

/// The vertices and edges of each list that has been read, by its number.
#[derive(Default)]
struct Lists {
    vertices: FxHashMap<usize, Vec<Vertex>>,
    edges: FxHashMap<usize, Vec<Result<Arc<Edge>>>>,
}

/// Which parameters of a solid (186) name its shells, or which of a shell (514) name its faces.
pub(super) fn member_indices(kind: i64, values: &Parameters) -> Result<Vec<usize>> {
    Ok(match kind {
        186 => [1].into_iter().chain((0..values.count(3)?).map(|void| 4 + 2 * void)).collect(),
        _ => (0..values.count(1)?).map(|face| 2 + 2 * face).collect(),
    })
}

impl Entity<'_> {
    /// The faces of a solid, a shell or a face. Also returns the index after its own parameters.
    pub fn solid(&self) -> Result<(Vec<Item>, usize)> {
        let (mut lists, mut items) = (Lists::default(), Vec::new());
        let end = self.add_faces(&mut lists, &mut items, (false, None))?;
        Ok((items, end))
    }

    fn add_faces(
        &self,
        lists: &mut Lists,
        items: &mut Vec<Item>,
        (is_reversed, color): (bool, Option<Color>),
    ) -> Result<usize> {
        let (values, color) = (&self.values, self.color().or(color));
        if ![186, 514].contains(&self.entry.kind) {
            let shape = lists.face(self, is_reversed).map(Into::into);
            items.push(Item::new(format!("#{}", self.number()), color, shape));
            return Ok(values.len());
        }
        let members = member_indices(self.entry.kind, values)?;
        // Each member takes two parameters, and their count takes one.
        let end = 2 + 2 * members.len();
        for index in members {
            let is_against = values.whole(index + 1)? == 0;
            self.child(index)?.add_faces(lists, items, (is_reversed != is_against, color))?;
        }
        Ok(end)
    }
}

impl Lists {
    fn face(&mut self, face: &Entity<'_>, is_reversed: bool) -> Result<Surface> {
        if face.entry.kind != 510 {
            return Err(face.is_not("a face"));
        }
        let (mut loops, mut corners) = (Vec::new(), Vec::new());
        for index in 0..face.values.count(2)? {
            let (ring, mut coedges, mut next) =
                (face.child(4 + index)?.expect(&[508], "a loop")?, Vec::new(), 2);
            for _ in 0..ring.values.count(1)? {
                if ring.values.whole(next)? == 1 {
                    corners.push(*self.vertex(&ring, next + 1)?);
                } else {
                    let is_reversed = ring.values.whole(next + 3)? == 0;
                    coedges.push(Coedge { edge: self.edge(&ring, next + 1)?, is_reversed });
                }
                next += 5 + 2 * ring.values.count(next + 4)?;
            }
            put_in_order(&mut coedges);
            loops.extend((!coedges.is_empty()).then_some(coedges));
        }
        let surface = face.child(1)?.surface()?;
        let is_opposite = surface.handedness() < 0.0;
        if is_opposite {
            loops.iter_mut().for_each(|it| reverse(it));
        }
        surface.shape.face(loops, &corners, is_reversed != is_opposite)
    }

    /// The one that two parameters name: a list, and a rank in that from 1.
    fn vertex(&mut self, owner: &Entity<'_>, index: usize) -> Result<Vertex> {
        let number = owner.values.whole(index)?;
        if let Entry::Vacant(entry) = self.vertices.entry(number) {
            let list = owner.child(index)?.expect(&[502], "a list of vertices")?;
            let vertex = |it: usize| {
                Ok(list.placement.transform_point3(list.values.point(2 + 3 * it)?).into())
            };
            entry.insert((0..list.values.count(1)?).map(vertex).collect::<Result<_>>()?);
        }
        ranked(&self.vertices[&number], owner, index)
    }

    fn edge(&mut self, owner: &Entity<'_>, index: usize) -> Result<Arc<Edge>> {
        let number = owner.values.whole(index)?;
        if !self.edges.contains_key(&number) {
            let list = owner.child(index)?.expect(&[504], "a list of edges")?;
            let edge = |it: usize| {
                let ends = [self.vertex(&list, 3 + 5 * it)?, self.vertex(&list, 5 + 5 * it)?];
                let (curve, range) = list.child(2 + 5 * it)?.curve()?;
                let curve = CadCurve::Spline(curve.piece(range)?).between([*ends[0], *ends[1]])?;
                Ok(Arc::new(Edge { curve, ends }))
            };
            let edges = (0..list.values.count(1)?).map(edge).collect();
            self.edges.insert(number, edges);
        }
        ranked(&self.edges[&number], owner, index)?
    }
}

fn ranked<T: Clone>(list: &[T], owner: &Entity<'_>, index: usize) -> Result<T> {
    let found = list.get(owner.values.whole(index + 1)?.wrapping_sub(1)).cloned();
    found.ok_or_else(|| {
        Fault::from(format!("#{} names an item beyond the end of a list", owner.number()))
    })
}
