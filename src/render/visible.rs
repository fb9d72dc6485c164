//! What a view shows of some meshes: the instances, and the indices to draw them with.
//!
//! A draw call has one number of instances, and faces are placed any number of times. So that
//! number is split into its binary digits: a face placed 13 times is in the calls of 8, 4 and 1
//! instances. A page then takes a few calls at most, and usually one.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DAffine3, DMat4, DVec2, Vec4};

use super::View;
use super::layout::{Instance, Paint, Placed};
use super::scale::Scale;
use crate::gpu::push_range;
use crate::tessellate::{DrawableFace, DrawablePage};

#[derive(Default)]
pub(super) struct Visible {
    pub instances: Vec<Instance>,
    /// For each tile of each page, its face's instances.
    pub placed: Vec<Placed>,
}

/// What one draw call has in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Batch {
    pub page: usize,
    /// Where the page's tiles start in [`Visible::placed`].
    pub first_tile: usize,
    pub is_curves: bool,
    /// A power of two.
    pub instances: u32,
}

/// Where and how a scene has one face drawn.
pub(super) struct Appearance<'a> {
    /// `None` for a face that the scene has no object for.
    pub placements: Option<&'a [DAffine3]>,
    pub paint: Paint,
    pub is_highlighted: bool,
    /// Whether its front is the side that its normal points away from.
    pub is_flipped: bool,
}

impl Visible {
    /// Adds the faces of one mesh. `margin` is how many pixels a curve's stroke reaches beyond it.
    pub fn add<'a>(
        &mut self,
        pages: &[DrawablePage],
        faces: impl Iterator<Item = (DrawableFace<'a>, Appearance<'a>)>,
        (view, margin): (&View, f64),
        scale: Option<Scale>,
    ) -> BTreeMap<Batch, Vec<Range<usize>>> {
        let mut first_tiles = Vec::new();
        for page in pages {
            first_tiles.push(self.placed.len());
            self.placed.resize(self.placed.len() + page.tile_count, Placed::default());
        }
        let reach = 1.0 + 2.0 * margin / DVec2::from(view.size.map(f64::from));
        let mut batches: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (face, look) in faces {
            let first = self.instances.len();
            for &placement in face.placements_or(look.placements) {
                let to_eye = view.to_eye * placement;
                if face
                    .bounds()
                    .is_none_or(|bounds| may_show(view.projection * to_eye, bounds, reach))
                {
                    let size = face.frame().scale * placement.matrix3.determinant().abs().cbrt();
                    let factor =
                        scale.map_or(0.0, |scale| scale.for_side(look.is_flipped).factor(size));
                    self.instances.push(look.instance(to_eye * face.frame().matrix(), factor));
                }
            }
            let count = (self.instances.len() - first) as u32;
            let digits = (0..u32::BITS - count.leading_zeros()).map(|digit| 1 << digit);
            for tile in face.tiles() {
                let (page, first_tile) = (tile.page, first_tiles[tile.page]);
                self.placed[first_tile + tile.index()] =
                    Placed { first: first as u32, count, padding: [0; 2] };
                for instances in digits.clone().filter(|digit| count & digit != 0) {
                    let batch = Batch { page, first_tile, is_curves: face.is_curve(), instances };
                    push_range(batches.entry(batch).or_default(), tile.indices());
                }
            }
        }
        batches.retain(|_, ranges| !ranges.is_empty());
        batches
    }
}

impl Appearance<'_> {
    fn instance(&self, to_eye: DMat4, curvature_factor: f64) -> Instance {
        Instance {
            to_eye: [0, 1, 2].map(|row| to_eye.row(row).as_vec4()),
            front: Vec4::from(self.paint.front).truncate(),
            curvature_factor: curvature_factor as f32,
            back: Vec4::from(self.paint.back).truncate(),
            flags: u32::from(self.is_highlighted) | u32::from(self.is_flipped) << 1,
        }
    }
}

/// False if a box lies wholly beyond one side of the picture, whose edges are at ±`reach`.
fn may_show(to_clip: DMat4, bounds: crate::geometry::Bounds, reach: DVec2) -> bool {
    let (center, half) = (bounds.center().extend(1.0), bounds.size() / 2.0);
    let sides = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)];
    !sides.into_iter().any(|(axis, sign)| {
        let inward = reach[axis] * to_clip.row(3) + sign * to_clip.row(axis);
        inward.dot(center) + inward.truncate().abs().dot(half) < 0.0
    })
}
