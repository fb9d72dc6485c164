//! Welding stitches into points and vertices.

use glam::DVec3;
use rayon::prelude::*;

use super::{Face, Lines, Point, SMOOTH, Stitch, WeldedMesh, mitre};
use crate::geometry::{Surface, SurfacePoint};
use crate::numeric::{Groups, close_pairs};

impl From<SurfacePoint> for Stitch {
    fn from(SurfacePoint { position, normal, .. }: SurfacePoint) -> Self {
        Self { position, normal, own_normal: normal, point: 0, vertex: 0, is_pole: false }
    }
}

impl<'a> Face<'a> {
    pub fn new(surface: &'a Surface, lines: [Lines; 2]) -> Self {
        let [rows, columns] = &lines;
        let few: Vec<_> = columns.stitched.iter().map(|&column| columns.places[column]).collect();
        let row = |(&place, &is_whole): (&_, &bool)| {
            let points = surface.grid(&[place], if is_whole { &columns.places } else { &few });
            points.into_iter().map(Stitch::from)
        };
        let stitches = rows.places.par_iter().zip(&rows.is_stitched).flat_map_iter(row).collect();
        let widths = rows
            .is_stitched
            .iter()
            .map(|&is_whole| if is_whole { columns.places.len() } else { few.len() });
        let row_starts =
            widths.scan(0, |next, width| Some(std::mem::replace(next, *next + width))).collect();
        let (clipping, loose, open_sides, rim) = Default::default();
        Self {
            surface,
            lines,
            stitches,
            row_starts,
            clipping,
            loose,
            open_sides,
            is_flipped: false,
            shell: 0,
            rim,
        }
    }

    /// The index of the stitch at a place of the grid, if there is one.
    pub fn stitch_at(&self, row: usize, column: usize) -> Option<usize> {
        let rank = if self.lines[0].is_stitched[row] {
            column
        } else {
            self.lines[1].stitched.binary_search(&column).ok()?
        };
        Some(self.row_starts[row] + rank)
    }

    /// The stitches of a stitched row, or with `axis` 1 of a column.
    pub fn line(&self, axis: usize, index: usize) -> Vec<usize> {
        let others = 0..self.lines[1 - axis].places.len();
        others
            .filter_map(|other| {
                if axis == 0 { self.stitch_at(index, other) } else { self.stitch_at(other, index) }
            })
            .collect()
    }

    /// Gives all stitches of a pole one normal, even at the tip of a cone.
    fn unite_poles(&mut self) {
        for (axis, index) in (0..2)
            .flat_map(|axis| self.lines[axis].stitched.iter().map(move |&it| (axis, it)))
            .collect::<Vec<_>>()
        {
            let line = self.line(axis, index);
            if line.iter().all(|&it| self.stitches[it].point == self.stitches[line[0]].point) {
                let mean = line
                    .iter()
                    .map(|&it| self.stitches[it].normal)
                    .sum::<DVec3>()
                    .normalize_or(self.stitches[line[0]].normal);
                let point = self.stitches[line[0]].point;
                let loose = self.loose.stitched.iter().map(|it| it.1);
                let loose: Vec<_> = loose.filter(|&it| self.stitches[it].point == point).collect();
                line.iter().chain(&loose).for_each(|&it| {
                    self.stitches[it] = Stitch { normal: mean, is_pole: true, ..self.stitches[it] }
                });
            }
        }
    }
}

impl WeldedMesh<'_> {
    pub(super) fn weld_points(&mut self) {
        let (mut positions, mut reach) = (Vec::new(), Vec::new());
        for face in self.faces.iter().flatten() {
            positions.extend(face.stitches.iter().map(|it| it.position));
            reach.resize(positions.len(), face.surface.net().closeness());
        }
        let mut groups = Groups::new(positions.len());
        close_pairs(&positions, |index| reach[index], |a, b| _ = groups.join(a, b, false));
        let mut points: Vec<u32> = Vec::with_capacity(positions.len());
        for (index, stitch) in
            self.faces.iter_mut().flatten().flat_map(|face| &mut face.stitches).enumerate()
        {
            stitch.point =
                points.get(groups.leader(index)).copied().unwrap_or(self.points.len() as u32);
            if stitch.point as usize == self.points.len() {
                self.points.push(Point { position: stitch.position, offset: DVec3::ZERO });
            }
            points.push(stitch.point);
        }
        self.faces.iter_mut().flatten().for_each(Face::unite_poles);
    }

    /// Comes after the faces are oriented, since that turns normals.
    pub(super) fn weld_vertices(&mut self) {
        let mut normals: Vec<Vec<(DVec3, u32)>> = vec![Vec::new(); self.points.len()];
        for face in self.faces.iter_mut().flatten() {
            let side = if face.is_flipped { -1.0 } else { 1.0 };
            for stitch in &mut face.stitches {
                let (known, normal) = (&mut normals[stitch.point as usize], side * stitch.normal);
                (stitch.normal, stitch.vertex) = known
                    .iter()
                    .copied()
                    .find(|it| it.0.dot(normal) > SMOOTH)
                    .unwrap_or((normal, self.vertex_count));
                if stitch.vertex == self.vertex_count {
                    known.push((normal, stitch.vertex));
                    self.vertex_count += 1;
                }
            }
        }
    }

    /// Finds where a wall takes each point. Comes after the faces are oriented, too.
    pub(super) fn mitre_points(&mut self) {
        if self.thickness == 0.0 {
            return;
        }
        let mut normals = vec![Vec::new(); self.points.len()];
        for face in self.faces.iter().flatten() {
            let side = if face.is_flipped { -1.0 } else { 1.0 };
            face.stitches
                .iter()
                .for_each(|it| normals[it.point as usize].push(side * it.own_normal));
        }
        for (point, normals) in self.points.iter_mut().zip(normals).filter(|it| !it.1.is_empty()) {
            point.offset = mitre::offset(&normals);
            let [least, most] = mitre::range(point.offset, &normals).map(|it| it * self.thickness);
            self.wall = [self.wall[0].min(least), self.wall[1].max(most)];
            if most - least > self.thickness / 100.0 {
                self.uneven_mitre =
                    self.uneven_mitre.max(point.offset.length() * self.thickness / 2.0);
            }
        }
    }
}
