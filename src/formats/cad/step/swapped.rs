//! Edges whose two vertices are written the wrong way round.
//!
//! On a circle or an ellipse such an edge states the other arc between its vertices. A single loop
//! cannot tell that fault from a wrong flag on its own use of the edge. But if no loop runs through
//! the edge as it is written, the edge is to blame.

use rustc_hash::FxHashMap;

use super::contents::{FACES, Listed};
use super::entity::Entity;
use crate::formats::cad::chain::{Fit, fits};
use crate::formats::cad::{Budget, Fault, Result};

/// What the loops say of an edge that does not fit them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Swapped,
    /// Only one loop uses the edge, so either of the two may be wrong.
    Doubtful,
}

#[derive(Default)]
struct Uses {
    forward: usize,
    backward: usize,
    unclear: usize,
}

/// By the index of each edge that fits no loop of these faces.
pub(super) fn verdicts(faces: &[Listed<'_>], budget: &Budget) -> Result<FxHashMap<usize, Verdict>> {
    let mut uses = FxHashMap::<usize, Uses>::default();
    for face in faces.iter().filter(|face| FACES.contains(&face.entity.kind())) {
        for bound in face.entity.field(1).items() {
            let counted = bound.entity().and_then(|bound| count_uses(bound, &mut uses, budget));
            // Any other fault is reported when its face is read.
            if let Err(fatal @ Fault::Fatal(_)) = counted {
                return Err(fatal);
            }
        }
    }
    let verdict = |(edge, Uses { forward, backward, unclear })| match (forward, backward, unclear) {
        (0, 1, 0) => Some((edge, Verdict::Doubtful)),
        (0, 1.., _) => Some((edge, Verdict::Swapped)),
        _ => None,
    };
    Ok(uses.into_iter().filter_map(verdict).collect())
}

fn count_uses(bound: Entity<'_>, uses: &mut FxHashMap<usize, Uses>, budget: &Budget) -> Result<()> {
    let list = bound.field(1).entity()?.expect("EDGE_LOOP")?.at(1);
    budget.spend(1 + list.items().len())?;
    let (mut edges, mut ends) = (Vec::new(), Vec::new());
    for oriented in list.items() {
        let oriented = oriented.entity()?.expect("ORIENTED_EDGE")?;
        let edge = oriented.at(3).entity()?;
        let values = edge.expect("EDGE_CURVE")?;
        let [start, end] = [values.at(1).entity()?.index, values.at(2).entity()?.index];
        edges.push(edge.index);
        ends.push(if oriented.at(4).flag()? { [start, end] } else { [end, start] });
    }
    for (edge, fit) in edges.into_iter().zip(fits(&ends)) {
        let uses = uses.entry(edge).or_default();
        match fit {
            Fit::Forward => uses.forward += 1,
            Fit::Backward => uses.backward += 1,
            Fit::Unclear => uses.unclear += 1,
        }
    }
    Ok(())
}
