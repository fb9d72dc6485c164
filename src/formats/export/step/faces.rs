//! Faces that came from a CAD file, with the edges that they share.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::io;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analytic::{self, WrittenSurface};
use super::entities::{Entities, list};
use super::topology::{Shell, WrittenFace, flag};
use crate::analysis::Shells;
use crate::geometry::Surface;
use crate::geometry::brep::{Coedge, Vertex};

#[derive(Default)]
struct Written {
    vertices: FxHashMap<usize, String>,
    edges: FxHashMap<usize, String>,
}

/// `surfaces` has `None` for all that is no face.
pub(super) fn write(
    file: &mut Entities<'_>,
    surfaces: &[Option<&Surface>],
    name_of: impl Fn(usize) -> String,
) -> io::Result<Vec<Shell>> {
    let (found, mut written, mut shells) =
        (Shells::of(surfaces), Written::default(), BTreeMap::new());
    for (index, surface) in surfaces.iter().enumerate() {
        let Some((surface, face)) = surface.and_then(|it| Some((it, it.face()?))) else { continue };
        let (side, container) = (found.sides[index], found.container_of(index));
        let WrittenSurface { entity, is_opposite } = analytic::surface(file, surface, face.kind)?;
        // A void is written facing outward like any shell, and then turned.
        let sense = flag((side.is_flipped == container.is_some()) != is_opposite);
        let mut loops = Vec::new();
        for coedges in &face.loops {
            let edges = coedges
                .iter()
                .map(|it| written.coedge(file, it))
                .collect::<io::Result<Vec<_>>>()?;
            loops.push(file.add(format_args!("EDGE_LOOP('',{})", list(edges)))?);
        }
        if loops.is_empty() {
            let point = file.point(&surface.near(glam::DVec2::NEG_INFINITY).position.to_array())?;
            let vertex = file.add(format_args!("VERTEX_POINT('',{point})"))?;
            loops.push(file.add(format_args!("VERTEX_LOOP('',{vertex})"))?);
        }
        let way = flag((side.is_flipped == container.is_some()) != found.is_backward[index]);
        let bounds = loops.iter().map(|it| file.add(format_args!("FACE_BOUND('',{it},{way})")));
        let bounds = list(bounds.collect::<io::Result<Vec<_>>>()?);
        let face =
            file.add(format_args!("ADVANCED_FACE({},{bounds},{entity},{sense})", name_of(index)))?;
        let shell = Shell { first: index, is_closed: side.is_closed, ..Shell::default() };
        let face = WrittenFace { entity: face, surface: index };
        shells.entry(side.shell).or_insert(shell).faces.push(face);
    }
    let voids: Vec<_> =
        shells.keys().filter_map(|&it| Some((it, found.container_of(it)?))).collect();
    for (void, solid) in voids {
        if let Some((void, solid)) = shells.remove(&void).zip(shells.get_mut(&solid)) {
            solid.voids.push(void.faces);
        }
    }
    Ok(shells.into_values().collect())
}

impl Written {
    fn coedge(&mut self, file: &mut Entities<'_>, coedge: &Coedge) -> io::Result<String> {
        if !self.edges.contains_key(&coedge.key()) {
            let [start, end] = coedge.edge.ends.each_ref().map(|it| self.vertex(file, it));
            let curve = analytic::curve(file, &coedge.edge)?;
            let edge = file.add(format_args!("EDGE_CURVE('',{},{},{curve},.T.)", start?, end?))?;
            self.edges.insert(coedge.key(), edge);
        }
        file.add(format_args!(
            "ORIENTED_EDGE('',*,*,{},{})",
            self.edges[&coedge.key()],
            flag(!coedge.is_reversed)
        ))
    }

    fn vertex(&mut self, file: &mut Entities<'_>, vertex: &Vertex) -> io::Result<String> {
        let key = Arc::as_ptr(vertex).addr();
        if let Entry::Vacant(entry) = self.vertices.entry(key) {
            let point = file.point(&vertex.to_array())?;
            entry.insert(file.add(format_args!("VERTEX_POINT('',{point})"))?);
        }
        Ok(self.vertices[&key].clone())
    }
}
