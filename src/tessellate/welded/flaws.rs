//! What a mesh lacks, and what would trouble a slicer.

use super::{TriangleOptions, WeldedMesh};
use crate::geometry::{Bounds, Effort, Moments, Surface};

impl WeldedMesh<'_> {
    /// The surfaces that lack triangles which they should have, each as its name and the reason.
    /// `triangles` has the count for each shape.
    pub fn lost_surfaces(&self, triangles: &[u64], name: impl Fn(usize) -> String) -> Vec<String> {
        let loss = |shape: usize| {
            let surface = self.shapes[shape].as_surface()?;
            let reason = match self.faults[shape] {
                Some(fault) => fault.to_string(),
                None if triangles[shape] > 0 || self.needs_no_triangles(surface) => return None,
                None if self.is_adaptive => "it meshes to nothing".into(),
                None => "the grid is too coarse to give it any area".into(),
            };
            Some(format!("{} ({reason})", name(shape)))
        };
        (0..self.shapes.len()).filter_map(loss).collect()
    }

    /// Whether a surface has collapsed, or is a sliver that its neighbours have closed over.
    fn needs_no_triangles(&self, surface: &Surface) -> bool {
        let size = Bounds::around(surface.extent().iter().copied()).diagonal();
        let closed_over = if self.is_adaptive && self.is_closed { self.error } else { 0.0 };
        Moments::of(surface, Effort::Rough).area
            <= surface.net().closeness().max(closed_over) * size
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
            let gaps = self.gaps.iter().copied().enumerate();
            let of_faces = gaps.filter(|&(shape, _)| self.shapes[shape].face().is_some());
            warnings.push(match of_faces.max_by(|(_, a), (_, b)| a.total_cmp(b)) {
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
        if let Some([first, second]) = self.twins.map(|pair| pair.map(&name)) {
            warnings.push(match first == second {
                true => format!("{first:?} coincides with itself, so it encloses nothing"),
                false => format!("{first:?} and {second:?} coincide, so they enclose nothing"),
            });
        }
        if self.branches {
            warnings
                .push("more than two faces meet along an edge, so the mesh is no manifold".into());
        }
        if let Some(pair) = self.crack().filter(|_| !self.is_one_sided && self.twins.is_none()) {
            let [a, b] = pair.map(&name);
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
        let count = warnings.len();
        if self.thickness > 2.0 * radius {
            warnings.push(format!(
                "the wall crosses itself where the surface bends tightly, with a radius of {radius:.2e}"
            ));
        }
        if self.is_closed && self.thickness > width {
            warnings
                .push(format!("the wall crosses itself, as the body is only {width:.2e} across"));
        }
        if let Some((shape, near)) =
            (warnings.len() == count).then(|| self.wall_crossing()).flatten()
        {
            let [x, y, z] = near.as_vec3().to_array();
            warnings.push(format!(
                "the wall of {:?} passes through itself, near ({x:.3}, {y:.3}, {z:.3})",
                name(shape)
            ));
        }
        warnings
    }
}
