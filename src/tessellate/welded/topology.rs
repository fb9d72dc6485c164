//! Turning faces as their model says, and finding the sides of triangles that are left open.

use std::collections::HashMap;

use super::{Face, WeldedMesh};
use crate::model::Shells;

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
    /// The model says who is joined. Whether the triangles then close up is found from them alone.
    pub(super) fn orient(&mut self, shells: &Shells) {
        for (shape, face) in self.faces.iter_mut().enumerate() {
            if let Some((face, facing)) = face.as_mut().zip(shells.facings[shape]) {
                (face.is_flipped, face.shell) = (facing.is_flipped, facing.shell);
            }
        }
        let faces = self.faces.iter().enumerate();
        let edges = faces.filter_map(|(shape, face)| Some(border_edges(shape, face.as_ref()?)));
        let mut edges: Vec<_> = edges.flatten().collect();
        let shell_of = |edge: &Edge| shells.facings[edge.shape].map(|facing| facing.shell);
        edges.sort_by_key(|edge| (edge.points, shell_of(edge)));
        self.branches = edges.chunk_by(|a, b| a.points == b.points).any(|shared| shared.len() > 2);

        for shared in edges.chunk_by(|a, b| a.points == b.points && shell_of(a) == shell_of(b)) {
            // Triangles that are joined run along their side in opposite directions.
            let is_rising = |edge: &&Edge| edge.is_rising == (shells.sign(edge.shape) > 0.0);
            let rising = shared.iter().filter(is_rising).count();
            let is_doubled = shells.of(shared[0].shape).is_some_and(|shell| shell.is_doubled);
            let pairs = if is_doubled { 0 } else { rising.min(shared.len() - rising) };
            let falling = shared.iter().filter(|edge| !is_rising(edge)).skip(pairs);
            for edge in shared.iter().filter(is_rising).skip(pairs).chain(falling) {
                let [a, b] = edge.stitches;
                if let Some(face) = &mut self.faces[edge.shape] {
                    face.rim.push(if face.is_flipped { [b, a] } else { [a, b] });
                }
            }
        }
        self.is_one_sided = shells.all.iter().any(|shell| shell.is_one_sided);
        let mut faces = self.faces.iter().flatten().peekable();
        self.is_closed = faces.peek().is_some() && faces.all(|face| face.rim.is_empty());
    }
}
