//! What a mesh lacks, and what would trouble a slicer.

use rustc_hash::FxHashSet;

use super::{TriangleOptions, WeldedMesh};
use crate::analysis::Integrals;
use crate::geometry::brep::Coedge;
use crate::geometry::{Bounds, Surface};

impl WeldedMesh<'_> {
    /// The surfaces that have no triangles although they should, each as its name and the reason.
    /// `triangles` has the count for each shape.
    pub fn lost_surfaces(&self, triangles: &[u64], name: impl Fn(usize) -> String) -> Vec<String> {
        let is_empty = |&shape: &usize| triangles[shape] == 0;
        let empty: Vec<_> = (0..self.shapes.len())
            .filter(is_empty)
            .filter_map(|shape| Some((shape, self.shapes[shape].as_surface()?)))
            .collect();
        if empty.is_empty() {
            return Vec::new();
        }
        let meshed = (0..self.shapes.len()).filter(|shape| !is_empty(shape));
        let faces = meshed.filter_map(|shape| self.shapes[shape].face());
        let meshed_edges: FxHashSet<_> =
            faces.flat_map(|face| face.coedges().map(Coedge::key)).collect();
        let loss = |(shape, surface): (usize, &Surface)| {
            let failed = &self.faults.failed;
            let reason = match failed.binary_search_by_key(&shape, |&(shape, _)| shape) {
                Ok(rank) => failed[rank].1.to_string(),
                Err(_) if self.needs_no_triangles(surface, &meshed_edges) => return None,
                Err(_) if self.is_adaptive => "it meshes to nothing".into(),
                Err(_) => "the grid is too coarse to give it any area".into(),
            };
            Some(format!("{} ({reason})", name(shape)))
        };
        empty.into_iter().filter_map(loss).collect()
    }

    /// Whether a surface has collapsed, or is a sliver that its neighbours have closed over.
    fn needs_no_triangles(&self, surface: &Surface, meshed_edges: &FxHashSet<usize>) -> bool {
        /// The cells along each axis. The area is only compared with zero.
        const CELLS: usize = 2;

        let size = Bounds::around(surface.extent().iter().copied()).diagonal();
        let width = surface.net().closeness().max(if self.is_adaptive { self.error } else { 0.0 });
        let has_area = Integrals::of(surface, surface.net().points()[0], CELLS).area > width * size;
        // A face whose edges were sewn to each other has no area left, and yet nothing stands for it.
        let is_covered = |coedge: &Coedge| {
            meshed_edges.contains(&coedge.key()) || coedge.edge.curve.bounds().diagonal() <= width
        };
        !has_area && surface.face().is_none_or(|face| face.coedges().all(is_covered))
    }

    /// `bounds` is the box around the shapes, and `tolerance` is `None` for an even grid.
    pub fn warnings(
        &self,
        bounds: Bounds,
        tolerance: Option<f64>,
        name: impl Fn(usize) -> String,
    ) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(tolerance) = tolerance.filter(|&tolerance| self.error > tolerance) {
            warnings.push(match self.faults.widest_gap {
                Some((shape, gap)) if gap > tolerance / 2.0 => format!(
                    "the edges of {} lie up to {gap:.2e} off it, so the mesh cannot be within \
                     {tolerance:.2e} of both",
                    name(shape)
                ),
                _ => format!(
                    "more samples do not bring the mesh within the tolerance of {tolerance:.2e}"
                ),
            });
        }
        let [thinnest, thickest] = self.wall;
        let tolerance = tolerance.unwrap_or(TriangleOptions::default().distance(bounds.diagonal()));
        if thickest - thinnest > 2.0 * tolerance {
            let thinnest = thinnest.max(0.0);
            warnings.push(format!(
                "at a sharp tip or crease, the wall is from {thinnest:.3} to {thickest:.3} thick"
            ));
        }
        if self.is_one_sided {
            warnings.push(
                "a surface is one-sided, so its triangles cannot all face the same way".into(),
            );
        }
        if self.branches {
            warnings
                .push("more than two faces meet along an edge, so the mesh is no manifold".into());
        }
        if let Some(pair) = self.crack().filter(|_| !self.is_one_sided) {
            let [a, b] = pair.map(name);
            let owners = if a == b { format!("{a:?}") } else { format!("{a:?} and {b:?}") };
            let cure = if self.is_adaptive {
                "a wider sewing distance (--sew) joins them"
            } else {
                "on a grid, that takes the same points, family, knots and parameters along both"
            };
            warnings
                .push(format!("two borders of {owners} nearly meet but are not joined; {cure}"));
        }
        let (radius, width) = (1.0 / self.curvature, bounds.size().min_element());
        if self.thickness > 2.0 * radius {
            warnings.push(format!(
                "the wall crosses itself where the surface bends tightly, with a radius of {radius:.2e}"
            ));
        }
        if self.is_closed && self.thickness > width {
            warnings
                .push(format!("the wall crosses itself, as the body is only {width:.2e} across"));
        }
        warnings
    }
}
