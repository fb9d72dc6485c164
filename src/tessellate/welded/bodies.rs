//! The separate bodies of a mesh, and the voids in them.

use std::collections::BTreeMap;
use std::fmt;

use glam::{DAffine3, DVec3};

use super::overlap::{self, Solid};
use super::{Pieces, TriangleError, WeldedMesh};
use crate::geometry::Bounds;
use crate::model::{Enclosed, container};
use crate::scene::Scene;

/// The separate things that an export holds. A part counts once for each of its instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bodies {
    /// How many there are, solids and open sheets together. A void is part of the solid around it.
    pub count: usize,
    /// How many of them are open.
    pub open: usize,
    /// How many sealed cavities the solids have.
    pub voids: usize,
    /// Whether some solid reaches into another by more than the mesh's error. Solids that only touch
    /// do not overlap. It is `None` for STEP, and for more neighbouring solids than can be tested.
    pub overlap: Option<bool>,
}

impl fmt::Display for Bodies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.count, if self.count == 1 { "body" } else { "bodies" })?;
        if 0 < self.open && self.open < self.count {
            write!(f, " ({} open)", self.open)?;
        }
        match self.voids {
            0 => {}
            1 => f.write_str(" enclosing a void")?,
            voids => write!(f, " enclosing {voids} voids")?,
        }
        f.write_str(if self.overlap == Some(true) { ", which overlap" } else { "" })
    }
}

impl Bodies {
    /// Surveys the mesh of a scene's shapes, which must not be scaled yet.
    pub(crate) fn of(
        scene: &Scene,
        mesh: &WeldedMesh<'_>,
        pieces: &Pieces,
    ) -> Result<Self, TriangleError> {
        let placements = scene.assembly.placements(|_| true);
        let object_of = |piece: usize| &scene.objects[pieces.all[piece].first_shape];
        let copies = |piece: usize| -> &[DAffine3] { placements.of(object_of(piece)) };
        let (closed, open): (Vec<_>, Vec<_>) =
            (0..pieces.all.len()).partition(|&piece| pieces.all[piece].is_closed);
        let [closed_count, open] =
            [&closed, &open].map(|some| some.iter().map(|&piece| copies(piece).len()).sum());
        if closed_count < 2 {
            return Ok(Self { count: closed_count + open, open, voids: 0, overlap: Some(false) });
        }

        let enclosed = measure(mesh, pieces)?;
        // Each part has its own coordinates, so a void's solid is looked for in the same part.
        let mut by_part = BTreeMap::<_, Vec<_>>::new();
        for &piece in &closed {
            by_part.entry(object_of(piece).part).or_default().push(piece);
        }
        let (mut outer_shells, mut voids) = (vec![None; pieces.all.len()], 0);
        let mut solids = Vec::new();
        for members in by_part.values() {
            let of_part: Vec<_> = members.iter().map(|&piece| enclosed[piece]).collect();
            for (rank, &piece) in members.iter().enumerate() {
                let around = container(&of_part, rank).map(|rank| members[rank]);
                outer_shells[piece] = around.or(Some(piece));
                if around.is_some() {
                    voids += copies(piece).len();
                } else if let Some(Enclosed { bounds, .. }) = enclosed[piece] {
                    let place = |&placement| Solid { outer_shell: piece, placement, bounds };
                    solids.extend(copies(piece).iter().map(place));
                }
            }
        }
        let overlap = overlap::among(&solids, &outer_shells, mesh, pieces)?;
        Ok(Self { count: solids.len() + open, open, voids, overlap })
    }
}

/// The signed volume and the box of each closed piece.
fn measure(mesh: &WeldedMesh<'_>, pieces: &Pieces) -> Result<Vec<Option<Enclosed>>, TriangleError> {
    let mut sums: Vec<Option<Enclosed>> = vec![None; pieces.all.len()];
    // An apex on the piece itself keeps the digits of one that is far from the origin.
    let mut apexes: Vec<Option<DVec3>> = vec![None; pieces.all.len()];
    let is_closed = |piece: usize| pieces.all[piece].is_closed;
    pieces.visit(mesh, is_closed, |piece, [a, b, c]| {
        let apex = *apexes[piece].get_or_insert(a);
        let sum = sums[piece].get_or_insert(Enclosed { volume: 0.0, bounds: Bounds::around([a]) });
        sum.volume += (a - apex).cross(b - apex).dot(c - apex) / 6.0;
        sum.bounds = Bounds::around([sum.bounds.min, sum.bounds.max, a, b, c]);
    })?;
    Ok(sums)
}
