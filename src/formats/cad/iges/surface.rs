//! The surfaces of IGES, with the parameters in which their trims are given.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::curve::stated_range;
use super::entity::Entity;
use crate::formats::cad::Result;
use crate::formats::cad::curve::CadCurve;
use crate::formats::cad::length::Measured;
use crate::formats::cad::patch::{Ranges, ranges_of};
use crate::formats::cad::revolved::Revolved;
use crate::formats::cad::surface::{CadSurface, FIT, fitted, frame, offset, spline_surface};
use crate::geometry::brep::{Kind, Knots};
use crate::geometry::{Bounds, Surface};

/// Those that have borders of their own, and so may stand for a face.
pub(super) const BOUNDED_KINDS: [i64; 6] = [114, 118, 120, 122, 128, 140];

pub(super) struct IgesSurface {
    pub shape: CadSurface,
    /// The part of the shape that the entity covers, unless that has no end.
    ranges: Option<Ranges>,
    /// From the parameters in which the file gives trims to those of the shape, if it may give any.
    pub to_own: Option<DAffine3>,
}

impl IgesSurface {
    fn spline(surface: Surface) -> Self {
        let ranges = ranges_of(&surface);
        Self::new(CadSurface::Spline(surface.into()), ranges, DAffine3::IDENTITY)
    }

    fn new(shape: CadSurface, ranges: Ranges, to_own: DAffine3) -> Self {
        Self { shape, ranges: Some(ranges), to_own: Some(to_own) }
    }

    /// −1 if its parameters come in the other order than those of its shape, as a profile and an
    /// angle do.
    pub fn handedness(&self) -> f64 {
        if matches!(self.shape, CadSurface::Revolved(Kind::Revolution, _)) { -1.0 } else { 1.0 }
    }

    pub fn ranges(&self) -> Result<Ranges> {
        Ok(self.ranges.ok_or("it has no boundary, and its surface has no end")?)
    }

    /// All that its trims may lie on, as a spline.
    pub fn net(&self) -> Result<Surface> {
        match &self.shape {
            CadSurface::Spline(surface) => Ok((**surface).clone()),
            shape => shape.net(self.ranges()?),
        }
    }
}

/// One of the two curves of a ruled surface.
struct Rail {
    /// The point at a share of the way along it.
    position: Box<dyn Fn(f64) -> DVec3>,
    /// The shares between which it is smooth.
    breaks: Vec<f64>,
}

impl Rail {
    /// The shares are of its length if `by_length`, and otherwise of its parameter.
    fn new(entity: &Entity<'_>, by_length: bool) -> Result<Self> {
        let (curve, range @ [start, end]) = entity.curve()?;
        if by_length {
            let measured = Measured::new(curve.piece(range)?);
            if measured.length() > 0.0 {
                let breaks = measured.breaks();
                return Ok(Self {
                    breaks,
                    position: Box::new(move |share| measured.position(share)),
                });
            }
        }
        let knots =
            if let CadCurve::Spline(spline) = &curve { spline.knots.breaks() } else { vec![] };
        Ok(Self {
            breaks: knots.into_iter().map(|knot| (knot - start) / (end - start)).collect(),
            position: Box::new(move |share| curve.position(start + share * (end - start))),
        })
    }
}

impl Entity<'_> {
    pub fn surface(&self) -> Result<IgesSurface> {
        let values = &self.values;
        Ok(match self.entry.kind {
            114 => self.bicubics()?,
            118 => self.ruled()?,
            120 => {
                let (CadCurve::Line { origin, step }, _) = self.child(1)?.curve()? else {
                    return Err(format!("the axis of #{} is no line", self.number()).into());
                };
                let axis = step.try_normalize().ok_or("its axis has no length")?
                    * self.placement.matrix3.determinant().signum();
                let ((profile, range), [from, to]) = (self.child(2)?.curve()?, values.numbers(3)?);
                let shape =
                    CadSurface::Revolved(Kind::Revolution, Revolved { origin, axis, profile });
                let swap = DAffine3::from_cols(DVec3::Y, DVec3::X, DVec3::Z, DVec3::ZERO);
                IgesSurface::new(shape, [[from, to.min(from + TAU)], range], swap)
            }
            122 => {
                let (curve, range) = self.child(1)?.curve()?;
                let step =
                    self.placement.transform_point3(values.point(2)?) - curve.position(range[0]);
                // The file's u is a share of the curve's range.
                let to_own = DAffine3::from_translation(range[0] * DVec3::X)
                    * DAffine3::from_scale(DVec3::new(range[1] - range[0], 1.0, 1.0));
                IgesSurface::new(CadSurface::Extruded(curve, step), [range, [0.0, 1.0]], to_own)
            }
            128 => self.spline()?,
            140 => {
                let (base, scale) =
                    (self.child(5)?.surface()?, self.placement.matrix3.x_axis.length());
                let distance = base.handedness() * scale * values.number(4)?;
                match base.shape.clone().offset(distance) {
                    CadSurface::Offset(..) => {
                        let whole = IgesSurface::spline(offset(&base.net()?, distance)?);
                        // Only a spline has the same parameters in the file and in its net.
                        match base.shape {
                            CadSurface::Spline(_) => IgesSurface { shape: whole.shape, ..base },
                            _ => IgesSurface { to_own: None, ..whole },
                        }
                    }
                    shape => IgesSurface { shape, ..base },
                }
            }
            _ => IgesSurface {
                shape: self.analytic()?.moved(self.placement),
                ranges: None,
                to_own: None,
            },
        })
    }

    fn analytic(&self) -> Result<CadSurface> {
        let values = &self.values;
        let vector =
            |index: usize| self.other(values.whole(index)?, DAffine3::IDENTITY)?.values.point(1);
        let unit = |vector: DVec3| vector.try_normalize().ok_or("it has a direction of no length");
        let about =
            |axis: usize| -> Result<_> { Ok(frame(vector(1)?, unit(vector(axis)?)?, DVec3::X)) };
        let size = |index| values.number(index);
        Ok(match self.entry.kind {
            108 => {
                let normal = values.point(1)?;
                CadSurface::Plane(frame(
                    normal * size(4)? / normal.length_squared(),
                    unit(normal)?,
                    DVec3::X,
                ))
            }
            190 => CadSurface::Plane(about(2)?),
            192 => CadSurface::Revolved(Kind::Cylinder, Revolved::cone(about(2)?, size(3)?, 0.0)),
            194 => CadSurface::Revolved(
                Kind::Cone,
                Revolved::cone(about(2)?, size(3)?, size(4)?.to_radians()),
            ),
            196 => CadSurface::Sphere(DAffine3::from_translation(vector(1)?), size(2)?.abs()),
            198 => {
                CadSurface::Revolved(Kind::Torus, Revolved::torus(about(2)?, size(3)?, size(4)?))
            }
            _ => return Err(self.is_not("a surface that can be read")),
        })
    }

    fn spline(&self) -> Result<IgesSurface> {
        let (values, mut next) = (&self.values, 10);
        let mut knots = |axis: usize| -> Result<_> {
            let (count, degree) = (values.count(1 + axis)? + 1, values.count(3 + axis)?);
            let list = values.list(next, count + degree + 1)?;
            next += list.len();
            Ok(Knots::new(degree, list, count)
                .map_err(|it| format!("in #{}, {it}", self.number()))?)
        };
        let (u, v) = (knots(0)?, knots(1)?);
        let (rows, columns) = (u.point_count(), v.point_count());
        let given = self.weighted_points(next, rows * columns)?;
        // In the file, u runs fastest.
        let points = (0..given.len()).map(|it| given[it % columns * rows + it / columns]);
        let points: Vec<_> =
            points.map(|it| self.placement.transform_point3(it.truncate()).extend(it.w)).collect();
        let range = |offset: usize, knots| {
            stated_range(values.numbers(next + 4 * points.len() + offset).ok(), knots)
        };
        Ok(IgesSurface::new(
            CadSurface::Spline(spline_surface([&u, &v], &points)?.into()),
            [range(0, &u), range(2, &v)],
            DAffine3::IDENTITY,
        ))
    }

    /// Form 0 joins points at equal shares of the two curves' lengths, and form 1 of their parameters.
    fn ruled(&self) -> Result<IgesSurface> {
        /// Breaks that are nearer than this are one.
        const SAME: f64 = 1e-9;

        let rail = |index: usize| Rail::new(&self.child(index)?, self.entry.form == 0);
        let (first, second, is_crossed) = (rail(1)?, rail(2)?, self.values.whole(3)? == 1);
        let opposite = |share: f64| if is_crossed { 1.0 - share } else { share };
        let inner = first.breaks.iter().copied().chain(second.breaks.iter().copied().map(opposite));
        let mut breaks = vec![0.0, 1.0];
        breaks.extend(inner.filter(|share| (SAME..1.0 - SAME).contains(share)));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, earlier| *later - *earlier < SAME);
        let ends = |share: f64| [(first.position)(share), (second.position)(opposite(share))];
        let at = |place: DVec2| {
            let [start, end] = ends(place.x);
            start.lerp(end, place.y)
        };
        // A closed curve may have no breaks but its ends.
        let probes = breaks.iter().copied().chain([0.25, 0.5, 0.75]).flat_map(ends);
        let size = Bounds::around(probes).diagonal();
        fitted([breaks, vec![0.0, 1.0]], at, FIT * size).map(IgesSurface::spline)
    }

    /// Polynomial patches, each in powers of the distances from its breaks.
    fn bicubics(&self) -> Result<IgesSurface> {
        let (values, [rows, columns]) =
            (&self.values, [self.values.count(3)?, self.values.count(4)?]);
        let breaks = [values.list(5, rows + 1)?, values.list(6 + rows, columns + 1)?];
        for (list, count) in breaks.iter().zip([rows, columns]) {
            Knots::new(1, Knots::of_pieces(1, list).values, count + 1)?;
        }
        // Each row has a patch too many.
        let terms = values.list(7 + rows + columns, 48 * (rows * (columns + 1) - 1))?;
        let at = |place: DVec2| {
            let [i, j] = [0, 1].map(|axis| {
                breaks[axis][1..breaks[axis].len() - 1].partition_point(|&it| it <= place[axis])
            });
            let (patch, s, t) = (
                &terms[48 * (i * (columns + 1) + j)..],
                place.x - breaks[0][i],
                place.y - breaks[1][j],
            );
            let sum = |first: usize| {
                (0..16)
                    .map(|it| patch[first + it] * s.powi(it as i32 % 4) * t.powi(it as i32 / 4))
                    .sum()
            };
            self.placement.transform_point3([0, 16, 32].map(sum).into())
        };
        fitted(breaks.clone(), at, f64::INFINITY).map(IgesSurface::spline)
    }
}
