//! Loops whose edges do not follow one another as their file says.

use glam::DVec3;

use crate::geometry::brep::Coedge;

/// How a use of an edge fits between its neighbours in a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Forward,
    /// It starts at the next edge, and ends at the one before.
    Backward,
    /// The loop does not close, and does not tell whether this edge is to blame.
    Unclear,
}

/// The fit of each edge of a loop, from its start and its end.
pub(super) fn fits<Vertex: Ord + Copy>(ends: &[[Vertex; 2]]) -> Vec<Fit> {
    let sorted = |side: usize| {
        let mut vertices: Vec<_> = ends.iter().map(|ends| ends[side]).collect();
        vertices.sort_unstable();
        vertices
    };
    // If as many edges leave each vertex as come to it, at most their order is wrong.
    if sorted(0) == sorted(1) {
        return vec![Fit::Forward; ends.len()];
    }
    let fit = |index: usize| {
        let [before, after] = [ends.len() - 1, 1].map(|step| ends[(index + step) % ends.len()]);
        let links = |from, to| before.contains(from) && after.contains(to);
        let [start, end] = &ends[index];
        match (links(start, end), links(end, start)) {
            (true, false) => Fit::Forward,
            (false, true) => Fit::Backward,
            _ => Fit::Unclear,
        }
    };
    (0..ends.len()).map(fit).collect()
}

/// Some writers list a loop's edges in any order, or with some of them the wrong way round.
pub(super) fn put_in_order(coedges: &mut [Coedge]) {
    /// Edges further on in the list than this are not looked at.
    const AHEAD: usize = 256;

    // Adding zero gives −0 the bits of 0.
    let key = |position: DVec3| (position + 0.0).to_array().map(f64::to_bits);
    let ends: Vec<_> = coedges.iter().map(|coedge| coedge.ends().map(|end| key(**end))).collect();
    for (coedge, fit) in coedges.iter_mut().zip(fits(&ends)) {
        coedge.is_reversed ^= fit == Fit::Backward;
    }
    for index in 1..coedges.len() {
        let end = **coedges[index - 1].ends()[1];
        let meets = |side: usize| {
            coedges[index..].iter().take(AHEAD).position(|later| **later.ends()[side] == end)
        };
        if let Some(found) = meets(0) {
            coedges[index..=index + found].rotate_right(1);
        } else if meets(1) == Some(0) {
            coedges[index].is_reversed ^= true;
        }
    }
}
