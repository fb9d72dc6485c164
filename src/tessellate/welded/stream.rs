//! Passes over the vertices and triangles of a welded mesh.

use std::sync::atomic::Ordering;

use glam::{DVec3, Vec2};

use super::numbering::{Corner, Indices, Numbering, PointIndex, Weld};
use super::{Face, TriangleError, WeldedMesh};
use crate::tessellate::{Grid, GridPoint};

/// Samples evaluated at a time.
const BAND: usize = 1 << 16;

/// One row of corners, or the corners of loose triangles.
#[derive(Default)]
struct Row<'a> {
    /// `None` where a trim has cut away all the cells around one.
    corners: &'a [Option<Corner>],
    /// For each corner, whether a cell joins it and the next to the row before.
    cells: &'a [bool],
    /// Triangles among these corners alone.
    triangles: &'a [[u32; 3]],
    is_reversed: bool,
}

impl WeldedMesh<'_> {
    /// Visits each vertex of a shape that is new to the numbering, with its point.
    pub fn vertices<E: From<TriangleError>>(
        &self,
        shape: usize,
        numbering: &mut Numbering,
        mut visit: impl FnMut(&Corner, PointIndex) -> Result<(), E>,
    ) -> Result<(), E> {
        self.rows(shape, true, &mut |row| {
            row.corners.iter().flatten().try_for_each(|corner| {
                let (points, vertices) = (numbering.point_count, numbering.vertex_count);
                let found = numbering.number(corner);
                if found.vertex == vertices {
                    let scaled = Corner { position: self.scale * corner.position, ..*corner };
                    visit(&scaled, PointIndex { index: found.point, is_new: found.point == points })
                } else {
                    Ok(())
                }
            })
        })
    }

    /// Visits each triangle, counter-clockwise from outside. It evaluates nothing.
    pub fn triangles<E: From<TriangleError>>(
        &self,
        shape: usize,
        numbering: &mut Numbering,
        visit: impl FnMut([Indices; 3]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.cells(shape, false, |corner| numbering.number(corner), visit)
    }

    /// Visits the positions of each triangle.
    pub fn facets<E: From<TriangleError>>(
        &self,
        shape: usize,
        visit: impl FnMut([DVec3; 3]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.cells(shape, true, |corner| self.scale * corner.position, visit)
    }

    pub(super) fn cells<T: Copy + Default, E: From<TriangleError>>(
        &self,
        shape: usize,
        evaluates: bool,
        mut convert: impl FnMut(&Corner) -> T,
        mut visit: impl FnMut([T; 3]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        self.rows(shape, evaluates, &mut |row| {
            std::mem::swap(&mut above, &mut below);
            below.clear();
            let mut converted = |corner: &Corner| (convert(corner), corner.weld.map(|it| it.point));
            below.extend(
                row.corners.iter().map(|it| it.as_ref().map(&mut converted).unwrap_or_default()),
            );
            let cell = |(j, _): (usize, _)| {
                let [a, b, c, d]: [(T, Option<u64>); 4] =
                    [above[j], below[j], below[j + 1], above[j + 1]];
                // A diagonal from border to border could coincide with a neighbour's.
                let cuts_corner = a.1.and(c.1).is_some() && b.1.and(d.1).is_none();
                if cuts_corner { [[a, b, d], [b, c, d]] } else { [[a, b, c], [a, c, d]] }
            };
            let mut triangle = |[a, b, c]: [(T, Option<u64>); 3]| {
                // Two corners on one point leave no area.
                if [(a.1, b.1), (b.1, c.1), (c.1, a.1)].iter().any(|(p, q)| p.is_some() && p == q) {
                    return Ok(());
                }
                visit(if row.is_reversed { [a.0, c.0, b.0] } else { [a.0, b.0, c.0] })
            };
            row.cells
                .iter()
                .enumerate()
                .filter(|it| *it.1)
                .flat_map(cell)
                .try_for_each(&mut triangle)?;
            row.triangles
                .iter()
                .try_for_each(|corners| triangle(corners.map(|it| below[it as usize])))
        })
    }

    fn rows<E: From<TriangleError>>(
        &self,
        shape: usize,
        evaluates: bool,
        visit: &mut dyn FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(face) = &self.faces[shape] else { return Ok(()) };
        let side = |is_inner| Side { mesh: self, shape, face, is_inner, evaluates };
        side(false).stream(visit)?;
        if self.thickness == 0.0 {
            return Ok(());
        }
        side(true).stream(visit)?;
        for (edge, ends) in face.rim.iter().enumerate() {
            let mut rows = [false, true]
                .map(|is_inner| ends.map(|stitch| self.stitched(face, stitch, is_inner)));
            let [[a, b], [c, d]] = rows.map(|row| row.map(|corner| corner.position));
            let normal = (d - a).cross(b - c).normalize_or(rows[0][0].normal);
            // A rim is flat shaded, so its vertices are its own.
            let first = (shape as u64 + 1) << 40 | (4 * edge) as u64;
            for (vertex, corner) in (first..).zip(rows.as_flattened_mut()) {
                *corner =
                    Corner { normal, weld: corner.weld.map(|it| Weld { vertex, ..it }), ..*corner };
            }
            visit(Row { corners: &rows[0].map(Some), ..Row::default() })?;
            visit(Row { corners: &rows[1].map(Some), cells: &[true], ..Row::default() })?;
        }
        Ok(())
    }

    pub(super) fn stitched(&self, face: &Face<'_>, index: usize, is_inner: bool) -> Corner {
        let (stitch, side) = (face.stitches[index], if is_inner { -1.0 } else { 1.0 });
        let point = &self.points[stitch.point as usize];
        let [id, vertex] =
            [stitch.point, stitch.vertex].map(|it| 2 * u64::from(it) + u64::from(is_inner));
        Corner {
            position: point.position + side * self.thickness / 2.0 * point.offset,
            normal: side * stitch.normal,
            uv: Vec2::ZERO,
            weld: Some(Weld { point: id, vertex, is_pole: stitch.is_pole }),
        }
    }
}

/// The sheet of a face, or one side of its wall.
struct Side<'a> {
    mesh: &'a WeldedMesh<'a>,
    shape: usize,
    face: &'a Face<'a>,
    is_inner: bool,
    /// Whether positions and normals are wanted, and not only which corners are the same.
    evaluates: bool,
}

impl Side<'_> {
    fn stream<E: From<TriangleError>>(
        &self,
        visit: &mut dyn FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.face.lines[0].places.is_empty() {
            self.stream_grid(visit)?;
        }
        let (Face { surface, loose, .. }, mut corners) = (self.face, Vec::new());
        for places in loose.places.chunks(BAND) {
            let band = self.evaluate(&self.mesh.grids[self.shape].of_loose(places))?;
            corners.extend(band.into_iter().map(Some));
        }
        for &(vertex, stitch) in &loose.stitched {
            corners[vertex as usize] = Some(self.mesh.stitched(self.face, stitch, self.is_inner));
        }
        for (corner, &[u, v]) in corners.iter_mut().flatten().zip(&loose.places) {
            corner.uv = Vec2::new(surface.u().share_at(u) as f32, surface.v().share_at(v) as f32);
        }
        visit(Row {
            corners: &corners,
            cells: &[],
            triangles: &loose.triangles,
            is_reversed: self.is_reversed(),
        })?;
        Ok(self.report_streamed(loose.places.len())?)
    }

    fn report_streamed(&self, samples: usize) -> Result<(), TriangleError> {
        let samples = if self.mesh.counts_passes { samples } else { 0 };
        let before = self.mesh.streamed.fetch_add(samples as u64, Ordering::Relaxed);
        Ok((self.mesh.on_progress)(before + samples as u64)?)
    }

    fn is_reversed(&self) -> bool {
        self.face.is_flipped != self.is_inner
    }

    fn stream_grid<E: From<TriangleError>>(
        &self,
        visit: &mut dyn FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (face @ Face { surface, lines: [rows, columns], .. }, mut row) = (self.face, 0);
        let shares: Vec<_> =
            columns.places.iter().map(|&it| surface.v().share_at(it) as f32).collect();
        let (mut corners, mut before, mut after) =
            (Vec::new(), Vec::new(), vec![false; shares.len()]);
        for band in self.mesh.grids[self.shape].bands(BAND) {
            for (&place, points) in
                band.u().iter().zip(self.evaluate(&band)?.chunks_mut(shares.len()))
            {
                let stitch_in = |&column: &usize| Some((column, face.stitch_at(row, column)?));
                let all: Vec<_> = (0..shares.len()).take_while(|_| rows.is_stitched[row]).collect();
                let on_lines = all.iter().chain(&columns.stitched).filter_map(stitch_in);
                let on_rims =
                    face.loose.on_grid.range([row, 0]..[row + 1, 0]).map(|(at, &it)| (at[1], it));
                for (column, stitch) in on_rims.chain(on_lines) {
                    points[column] = self.mesh.stitched(face, stitch, self.is_inner);
                }

                before.clone_from(&after);
                after
                    .iter_mut()
                    .enumerate()
                    .for_each(|(column, it)| *it = face.has_cell(row, column));
                let is_used = |column: usize| {
                    let beside = column.saturating_sub(1)..=column;
                    face.clipping.is_none()
                        || before[beside.clone()].contains(&true)
                        || after[beside].contains(&true)
                };
                let u = surface.u().share_at(place) as f32;
                corners.clear();
                corners.extend(points.iter().zip(&shares).enumerate().map(
                    |(column, (corner, &v))| {
                        is_used(column).then_some(Corner { uv: Vec2::new(u, v), ..*corner })
                    },
                ));
                visit(Row {
                    corners: &corners,
                    cells: &before,
                    triangles: &[],
                    is_reversed: self.is_reversed(),
                })?;
                row += 1;
            }
            self.report_streamed(band.vertex_count())?;
        }
        Ok(())
    }

    /// The corners of a band, as if none were a stitch.
    fn evaluate(&self, band: &Grid) -> Result<Vec<Corner>, TriangleError> {
        let (mesh, count) = (self.mesh, band.vertex_count());
        if !self.evaluates {
            return Ok(vec![Corner::default(); count]);
        }
        let corner = |point: GridPoint| {
            let normal =
                point.normal.unwrap_or_default() * if self.is_reversed() { -1.0 } else { 1.0 };
            let position = point.position + mesh.thickness / 2.0 * normal;
            position.is_finite().then_some(Corner { position, normal, ..Corner::default() })
        };
        let points = mesh.evaluator.evaluate(mesh.shapes[self.shape], band, false)?;
        points.into_iter().map(corner).collect::<Option<_>>().ok_or(TriangleError::NotFinite)
    }
}
