//! The triangles of a face that are no cells of its grid.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Face, Stitch};
use crate::basis::Location;
use crate::geometry::Surface;
use crate::tessellate::Grid;
use crate::tessellate::adaptive::{FaceMesh, Shared};
use crate::tessellate::clip::{Clipping, RimTolerance};

/// All the triangles of an adaptive mesh, or those along the rims of a trimmed grid.
#[derive(Default)]
pub(super) struct Loose {
    pub places: Vec<[Location; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// The vertices that are stitches, each with the index of its stitch.
    pub stitched: Vec<(u32, usize)>,
    /// The sides that may be open, as stitches in the order of their triangle.
    pub border: Vec<[usize; 2]>,
    /// The stitch at each row and column of the grid that these triangles use too.
    pub on_grid: BTreeMap<[usize; 2], usize>,
}

impl<'a> Face<'a> {
    /// One without a grid. Its stitches come with their points.
    pub fn of_meshes(surface: &'a Surface, meshes: Vec<FaceMesh>) -> Self {
        let (mut face, mut shared) = (Self::new(surface, Default::default()), Vec::new());
        let loose = &mut face.loose;
        for mesh in meshes {
            let first = loose.places.len() as u32;
            let stitches: FxHashMap<_, _> =
                mesh.shared.iter().map(|it| it.vertex).zip(shared.len()..).collect();
            loose
                .stitched
                .extend(mesh.shared.iter().map(|it| (first + it.vertex, stitches[&it.vertex])));
            loose.border.extend(mesh.border.iter().map(|ends| ends.map(|it| stitches[&it])));
            loose.triangles.extend(mesh.triangles.iter().map(|it| it.map(|vertex| first + vertex)));
            loose.places.extend(mesh.places);
            shared.extend(mesh.shared);
        }
        let stitch = |(&(vertex, _), shared): (&(u32, _), Shared)| {
            let [u, v] = loose.places[vertex as usize];
            Stitch { point: shared.point, is_pole: shared.is_pole, ..surface.at(u, v).into() }
        };
        face.stitches =
            loose.stitched.par_iter().zip(shared).with_min_len(256).map(stitch).collect();

        // All stitches of a pole get one normal, even at the tip of a cone.
        let mut sums = HashMap::<_, DVec3>::new();
        for pole in face.stitches.iter().filter(|it| it.is_pole) {
            *sums.entry(pole.point).or_default() += pole.normal;
        }
        for pole in face.stitches.iter_mut().filter(|it| it.is_pole) {
            pole.normal = sums[&pole.point].normalize_or(pole.normal);
        }
        face
    }

    /// Cuts the grid to the surface's trims. Every vertex of a cut cell becomes a stitch.
    pub fn clip(&mut self, grid: &Grid, tolerance: f64) {
        let (Some(region), (rows, Some(columns))) = (self.surface.region(), grid.samples()) else {
            return;
        };
        let mut clipping =
            Clipping::new(self.surface, region, [rows, columns], RimTolerance::Within(tolerance));
        let (first, mut known) = (self.stitches.len(), HashMap::new());
        let loose = &mut self.loose;
        let mut renumber = |vertex: u32| {
            *known.entry(vertex).or_insert_with(|| {
                let (index, vertex) = (loose.places.len(), vertex as usize);
                loose.places.push(match vertex.checked_sub(rows.len() * columns.len()) {
                    Some(rank) => clipping.loose[rank],
                    None => {
                        let [row, column] = [vertex / columns.len(), vertex % columns.len()];
                        loose.on_grid.insert([row, column], first + index);
                        [rows.places[row], columns.places[column]]
                    }
                });
                loose.stitched.push((index as u32, first + index));
                index as u32
            })
        };
        let triangles = std::mem::take(&mut clipping.triangles)
            .into_iter()
            .map(|it| it.map(&mut renumber))
            .collect();
        let border = clipping
            .border
            .iter()
            .map(|ends| ends.map(|it| first + renumber(it) as usize))
            .collect();
        (loose.triangles, loose.border) = (triangles, border);
        self.stitches
            .par_extend(loose.places.par_iter().map(|&[u, v]| Stitch::from(self.surface.at(u, v))));
        self.clipping = Some(clipping);
    }

    /// The stitches on the grid's lines that are corners of its cells.
    pub fn stitches_of_cells(&self) -> impl Iterator<Item = usize> {
        let [rows, columns] = &self.lines;
        let on_rows = rows
            .stitched
            .iter()
            .flat_map(|&row| (0..columns.places.len()).map(move |it| (row, it)));
        let on_columns = columns
            .stitched
            .iter()
            .flat_map(|&column| (0..rows.places.len()).map(move |it| (it, column)));
        let is_corner = |&(row, column): &(usize, usize)| {
            (row.saturating_sub(1)..=row)
                .any(|i| (column.saturating_sub(1)..=column).any(|j| self.has_cell(i, j)))
        };
        on_rows
            .chain(on_columns)
            .filter(is_corner)
            .filter_map(|(row, column)| self.stitch_at(row, column))
    }

    /// Whether the cell from a row and a column to the next is in the mesh.
    pub fn has_cell(&self, row: usize, column: usize) -> bool {
        let is_joined = |axis: usize, index: usize| {
            index + 1 < self.lines[axis].places.len() && self.lines[axis].joined[index]
        };
        is_joined(0, row)
            && is_joined(1, column)
            && self.clipping.as_ref().is_none_or(|it| it.has_cell(row, column))
    }
}
