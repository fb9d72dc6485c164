//! The part of a surface over a rectangle of its parameters, whose border may serve as an outline.

use glam::{DVec3, DVec4};

use super::Result;
use super::revolved::Revolved;
use super::surface::{CadSurface, border, extrusion, offset, spline_surface, whole_face};
use crate::geometry::Surface;
use crate::geometry::brep::{Carrier, Coedge, Face, Knots, Spline, reverse};

/// The least and the greatest u, and the same of v.
pub(super) type Ranges = [[f64; 2]; 2];

impl CadSurface {
    /// The part over some ranges, as a spline.
    pub fn net(&self, ranges @ [u, v]: Ranges) -> Result<Surface> {
        match self {
            Self::Plane(frame) => {
                let [start, end] = u.map(|x| frame.transform_point3(x * DVec3::X));
                extrusion(&Spline::line(start, end), frame.matrix3.y_axis, v)
            }
            &Self::Sphere(frame, radius) => Revolved::torus(frame, 0.0, radius).net(u, v),
            Self::Revolved(_, revolved) => revolved.net(u, v),
            Self::Extruded(curve, step) => extrusion(&curve.piece(u)?, *step, v),
            Self::Offset(base, distance) => offset(&base.net(ranges)?, *distance),
            Self::Spline(surface) => part_of(surface, ranges),
        }
    }

    /// The face that covers some ranges, but for its holes. Those may run either way.
    pub fn patch(
        &self,
        ranges: Ranges,
        mut holes: Vec<Vec<Coedge>>,
        is_reversed: bool,
    ) -> Result<Surface> {
        let net = self.net(ranges)?;
        let face = Face { kind: self.kind(), is_reversed, ..Face::default() };
        if holes.is_empty() {
            return whole_face(net, face);
        }
        let wraps = Carrier::new(&net).wraps;
        let outlines = if wraps == [false; 2] {
            vec![border(&net, wraps)]
        } else {
            // Holes may lie across a seam, so that is left out. Each other side is a loop by itself.
            border(&net, wraps).into_iter().map(|side| vec![side]).collect()
        };
        if outlines.is_empty() {
            holes.iter_mut().filter(|hole| !self.is_hole(hole)).for_each(|hole| reverse(hole));
        }
        let loops = outlines.into_iter().chain(holes).filter(|ring| !ring.is_empty()).collect();
        Ok(net.with_face(Face { loops, ..face })?)
    }
}

/// The whole domain of a spline.
pub(super) fn ranges_of(surface: &Surface) -> Ranges {
    [surface.u().domain(), surface.v().domain()]
}

/// The part of a B-spline surface over some ranges, with the same parameters.
fn part_of(surface: &Surface, ranges: Ranges) -> Result<Surface> {
    let knots = Knots::of(surface.u()).zip(Knots::of(surface.v()));
    let Some((u, v)) = knots.filter(|_| ranges != ranges_of(surface)) else {
        return Ok(surface.clone());
    };
    let cut = |knots: &Knots, range: [f64; 2], points: Vec<DVec4>| {
        let part = Spline { knots: knots.clone(), points }.part(range);
        part.ok_or("its ranges lie outside the domain of its surface")
    };
    let net = surface.net();
    let point = |index: usize| net.points()[index].extend(net.weight(index));
    let column = |j: usize| (0..u.point_count()).map(|i| point(net.index(i, j))).collect();
    let columns = (0..v.point_count())
        .map(|j| cut(&u, ranges[0], column(j)))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let rows = (0..columns[0].points.len())
        .map(|i| cut(&v, ranges[1], columns.iter().map(|column| column.points[i]).collect()))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let points: Vec<_> = rows.iter().flat_map(|row| &row.points).copied().collect();
    spline_surface([&columns[0].knots, &rows[0].knots], &points)
}
