//! The triangles and segments that cast shadows.

use glam::{DAffine3, DVec3};

use crate::geometry::Shape;
use crate::scene::Object;
use crate::tessellate::{Evaluator, Grid, TessellationError};

/// A CAD file's curves are there to construct its faces, and may reach far below them.
pub(in crate::render) fn casts_shadow(object: &Object, scene_has_faces: bool) -> bool {
    !(scene_has_faces && object.part.is_some() && object.shape.v().is_none())
}

/// One shape on the grid that it is drawn with, so that it and its shadow agree.
#[derive(Debug, Default)]
pub(in crate::render) struct Caster {
    /// Only those that are drawn: none from within a hole.
    pub(super) points: Vec<DVec3>,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) segments: Vec<[u32; 2]>,
    pub(super) placements: Vec<DAffine3>,
}

impl Caster {
    pub fn new(
        shape: &Shape,
        grid: &Grid,
        placements: &[DAffine3],
    ) -> Result<Self, TessellationError> {
        let mut all = Vec::with_capacity(grid.vertex_count());
        for band in grid.bands(1 << 16) {
            all.extend(Evaluator::Cpu.evaluate(shape, &band, false)?.iter().map(|it| it.position));
        }
        let (mut points, mut numbers) = (Vec::new(), vec![None; all.len()]);
        let mut number = |vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| {
                points.push(all[vertex]);
                points.len() as u32 - 1
            })
        };
        let (triangles, segments) = if shape.v().is_some() {
            (grid.triangles().map(|it| it.map(&mut number)).collect(), Vec::new())
        } else {
            (Vec::new(), grid.samples().0.steps().map(|it| it.map(&mut number)).collect())
        };
        Ok(Self { points, triangles, segments, placements: placements.into() })
    }

    /// Its finite points, under each placement.
    pub(super) fn placed(&self) -> impl Iterator<Item = DVec3> {
        let each = self.placements.iter();
        each.flat_map(|to| self.points.iter().map(|&it| to.transform_point3(it)))
            .filter(|it| it.is_finite())
    }
}
