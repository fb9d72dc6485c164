//! Making faces agree on which side is out, and finding what is left open.

use std::collections::HashMap;

use super::{Face, WeldedMesh};
use crate::analysis::{orient, pair_up};

/// An edge on the border of a face, in the order of its triangle.
struct Edge {
    /// The lesser first.
    points: [u32; 2],
    is_rising: bool,
    shape: usize,
    stitches: [usize; 2],
}

fn border_edges(shape: usize, face: &Face<'_>) -> Vec<Edge> {
    let mut sides = face.loose.border.clone();
    for (axis, lines) in face.lines.iter().enumerate() {
        for (index, starts) in lines.borders() {
            let (line, beside) = (face.line(axis, index), index - usize::from(!starts));
            let has_cell = |&step: &usize| {
                if axis == 0 { face.has_cell(beside, step) } else { face.has_cell(step, beside) }
            };
            let steps =
                (0..line.len() - 1).filter(has_cell).map(|step| [line[step], line[step + 1]]);
            sides.extend(steps.map(|[a, b]| if starts == (axis == 1) { [a, b] } else { [b, a] }));
        }
    }
    let edge = |stitches: [usize; 2]| {
        let [a, b] = stitches.map(|it| face.stitches[it].point);
        (a != b).then_some(Edge { points: [a.min(b), a.max(b)], is_rising: a < b, shape, stitches })
    };
    let mut edges: Vec<_> = sides.into_iter().filter_map(edge).collect();
    if face.clipping.is_some() {
        // Cut cells list the sides between them too, and a rim that passes very near a sample
        // leaves triangles that welding flattens. Both give edges that come in opposite pairs.
        let mut balance = HashMap::<_, i32>::new();
        let step = |edge: &Edge| if edge.is_rising { 1 } else { -1 };
        edges.iter().for_each(|it| *balance.entry(it.points).or_default() += step(it));
        edges.retain(|edge| {
            let left = balance.entry(edge.points).or_default();
            let is_unpaired = *left * step(edge) > 0;
            *left -= i32::from(is_unpaired) * step(edge);
            is_unpaired
        });
    }
    edges
}

impl WeldedMesh<'_> {
    pub(super) fn orient(&mut self) {
        let faces = self
            .faces
            .iter()
            .enumerate()
            .filter_map(|(shape, face)| Some(border_edges(shape, face.as_ref()?)));
        let mut edges: Vec<_> = faces.flatten().collect();
        edges.sort_by_key(|edge| edge.points);
        let shared = || edges.chunk_by(|a, b| a.points == b.points);
        let surfaces: Vec<_> = self.shapes.iter().map(|shape| shape.as_surface()).collect();
        let all = shared().map(|edges| edges.iter().collect()).collect();
        let pairs: Vec<Vec<&Edge>> = pair_up(all, surfaces.len(), |edge| edge.shape);
        let uses: Vec<Vec<_>> = (pairs.iter())
            .map(|pair| pair.iter().map(|edge| (edge.shape, edge.is_rising)).collect())
            .collect();
        let mut sides = orient(&surfaces, &uses);
        self.turn_inverted_solids(&surfaces, &mut sides);

        for (face, side) in self.faces.iter_mut().zip(&sides) {
            if let Some(face) = face {
                (face.is_flipped, face.shell) = (side.is_flipped, side.shell);
            }
        }
        let is_rising = |edge: &Edge| edge.is_rising != sides[edge.shape].is_flipped;
        let is_joined = |pair: &[&Edge]| matches!(pair, [a, b] if is_rising(a) != is_rising(b));
        for edge in pairs.iter().filter(|pair| !is_joined(pair)).flatten() {
            let [a, b] = edge.stitches;
            if let Some(face) = &mut self.faces[edge.shape] {
                face.rim.push(if face.is_flipped { [b, a] } else { [a, b] });
            }
        }
        self.is_one_sided = sides.iter().any(|side| side.is_one_sided);
        self.branches = shared().any(|edges| edges.len() > 2);
        let mut faces = self.faces.iter().flatten().peekable();
        self.is_closed = faces.peek().is_some() && faces.all(|face| face.rim.is_empty());
    }
}
