//! Which coedge lies across from each.

use super::{Model, is_folded};
use crate::numeric::Groups;

impl Model<'_> {
    /// Where more than two surfaces share an edge, as where solids touch, those that are joined elsewhere
    /// stay together, and the others pair in order. Faces that are folded onto each other do not pair.
    pub(super) fn find_partners(&mut self) {
        let (mut joined, mut pairs) = (Groups::new(self.members.len()), Vec::new());
        for edge in &self.edges {
            if let [first, second] = edge.uses[..] {
                joined.join(self.owner_of(first), self.owner_of(second), false);
                pairs.push([first, second]);
            }
        }
        for edge in self.edges.iter().filter(|edge| edge.uses.len() > 2) {
            let middle = edge.trail.at_share(0.5).position;
            let with_direction = |&index: &usize| {
                let coedge = &self.coedges[index];
                let t = self.beside(coedge, self.range_along_edge(coedge), 0.5, middle).t;
                (index, self.inward(coedge, t))
            };
            let mut left: Vec<_> = edge.uses.iter().map(with_direction).collect();
            loop {
                left.sort_by_cached_key(|&(coedge, _)| joined.leader(self.owner_of(coedge)));
                let (coedges, directions): (Vec<_>, Vec<_>) = left.iter().copied().unzip();
                let leaders: Vec<_> =
                    coedges.iter().map(|&coedge| joined.leader(self.owner_of(coedge))).collect();
                // Each is tried with the next few, since a heap of duplicates may share one edge.
                let candidates =
                    (1..=3).flat_map(|step| (step..coedges.len()).map(move |b| [b - step, b]));
                let mut candidates =
                    candidates.filter(|&[a, b]| !is_folded(directions[a], directions[b]));
                let together = candidates.clone().find(|&[a, b]| leaders[a] == leaders[b]);
                let Some([a, b]) = together.or_else(|| candidates.next()) else { break };
                joined.join(leaders[a], leaders[b], false);
                pairs.push([coedges[a], coedges[b]]);
                left.remove(b);
                left.remove(a);
            }
        }
        for [first, second] in pairs {
            (self.coedges[first].partner, self.coedges[second].partner) =
                (Some(second), Some(first));
        }
    }
}
