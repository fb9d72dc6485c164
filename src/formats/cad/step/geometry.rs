//! The points, curves and surfaces of ISO 10303-42, in millimetres.

use glam::{DAffine3, DVec3, DVec4};

use super::entity::{Entity, Value};
use super::spline::SplineForm;
use super::units::Units;
use crate::formats::cad::curve::{CadCurve, Conic, once_around};
use crate::formats::cad::revolved::Revolved;
use crate::formats::cad::surface::{CadSurface, FIT, frame, spline_surface};
use crate::formats::cad::{Budget, Result};
use crate::geometry::brep::{Kind, Spline};

/// The kinds of curve whose second value is their form in space.
const ON_SURFACES: [&str; 4] =
    ["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"];

#[derive(Clone, Copy)]
pub(super) struct Geometry<'a> {
    pub units: Units,
    pub budget: &'a Budget,
}

pub(super) fn coordinates(list: Value<'_>) -> Result<DVec3> {
    let z = if list.at(2).is_set() { list.at(2).number()? } else { 0.0 };
    Ok(DVec3::new(list.at(0).number()?, list.at(1).number()?, z))
}

/// Of unit length.
fn direction(value: Value<'_>) -> Result<DVec3> {
    let entity = value.entity()?;
    let unit = coordinates(entity.expect("DIRECTION")?.at(1))?.try_normalize();
    unit.ok_or_else(|| format!("the direction {entity} has no length").into())
}

fn optional_direction(value: Value<'_>) -> Result<Option<DVec3>> {
    value.is_set().then(|| direction(value)).transpose()
}

impl Geometry<'_> {
    pub fn point(self, value: Value<'_>) -> Result<DVec3> {
        let values = value.entity()?.expect("CARTESIAN_POINT")?;
        let list = values.items().next_back().unwrap_or(values);
        Ok(self.units.length * coordinates(list)?)
    }

    fn length(self, value: Value<'_>) -> Result<f64> {
        Ok(self.units.length * value.number()?)
    }

    fn vector(self, value: Value<'_>) -> Result<DVec3> {
        let values = value.entity()?.expect("VECTOR")?;
        Ok(direction(values.at(1))?
            * Some(self.length(values.at(2))?).filter(|it| *it > 0.0).unwrap_or(1.0))
    }

    /// From the coordinates of a placement to those around it.
    pub fn placement(self, value: Value<'_>) -> Result<DAffine3> {
        let entity = value.entity()?;
        match entity.simple() {
            ("AXIS1_PLACEMENT" | "AXIS2_PLACEMENT_3D", values) => {
                let [z, x] = [2, 3].map(|it| optional_direction(values.at(it)));
                Ok(frame(self.point(values.at(1))?, z?.unwrap_or(DVec3::Z), x?.unwrap_or(DVec3::X)))
            }
            ("AXIS2_PLACEMENT_2D", values) => {
                let x = optional_direction(values.at(2))?.unwrap_or(DVec3::X);
                Ok(frame(self.point(values.at(1))?, DVec3::Z, x))
            }
            ("CARTESIAN_TRANSFORMATION_OPERATOR_3D", values) => {
                // Writers differ in how many names come first.
                let at = |back: usize| values.at(values.items().len().saturating_sub(back));
                let [x, y, z] = [5, 4, 1].map(|it| optional_direction(at(it)));
                let turned =
                    frame(self.point(at(3))?, z?.unwrap_or(DVec3::Z), x?.unwrap_or(DVec3::X));
                let mirror = y?.map_or(1.0, |it| it.dot(turned.matrix3.y_axis).signum());
                let scale = if at(2).is_set() { at(2).number()? } else { 1.0 };
                if scale <= 0.0 {
                    return Err(format!("the scale of {entity} is not positive").into());
                }
                Ok(turned * DAffine3::from_scale(scale * DVec3::new(1.0, mirror, 1.0)))
            }
            _ => Err(entity.is_not("a placement")),
        }
    }

    /// The curve, and whether it runs against what is returned. One that is trimmed is returned
    /// whole, for an edge's vertices to cut.
    pub fn curve(self, entity: Entity<'_>, depth: usize) -> Result<(CadCurve, bool)> {
        let (depth, (kind, values)) = (entity.below(depth)?, entity.simple());
        let conic = |kind, [x, y]: [usize; 2]| -> Result<_> {
            let sizes = [self.length(values.at(x))?, self.length(values.at(y))?];
            Ok(CadCurve::conic(kind, self.placement(values.at(1))?, sizes))
        };
        let curve = match kind {
            "LINE" => CadCurve::Line {
                origin: self.point(values.at(1))?,
                step: self.vector(values.at(2))?,
            },
            "CIRCLE" => conic(Conic::Ellipse, [2, 2])?,
            "ELLIPSE" => conic(Conic::Ellipse, [2, 3])?,
            "HYPERBOLA" => conic(Conic::Hyperbola, [2, 3])?,
            "PARABOLA" => conic(Conic::Parabola, [2, 2])?,
            _ if ON_SURFACES.contains(&kind) => {
                return self.curve(values.at(1).entity()?, depth);
            }
            "TRIMMED_CURVE" => {
                let (curve, is_reversed) = self.curve(values.at(1).entity()?, depth)?;
                return Ok((curve, is_reversed == values.at(4).flag()?));
            }
            "CURVE_REPLICA" => {
                let (curve, is_reversed) = self.curve(values.at(1).entity()?, depth)?;
                return Ok((curve.moved(self.placement(values.at(2))?), is_reversed));
            }
            _ if let Some(values) = entity.record("SURFACE_CURVE") => {
                return self.curve(values.at(0).entity()?, depth);
            }
            _ => CadCurve::Spline(self.spline(entity, depth)?),
        };
        Ok((curve, false))
    }

    /// A curve from its own start to its own end.
    pub fn bounded_curve(self, entity: Entity<'_>, depth: usize) -> Result<Spline> {
        self.budget.spend(16)?;
        let read = self.curve(entity, depth)?;
        let (range @ [from, to], (curve, is_reversed)) = (self.range(entity, &read)?, read);
        let spline = if from < to {
            curve.piece(range)?
        } else {
            curve.between(range.map(|t| curve.position(t)))?
        };
        Ok(if is_reversed { spline.reversed() } else { spline })
    }

    /// The parameters of a curve's ends, in the direction of what [`Geometry::curve`] gave for it.
    pub fn range(self, entity: Entity<'_>, read: &(CadCurve, bool)) -> Result<[f64; 2]> {
        let (curve, is_reversed) = read;
        let is_ellipse = matches!(curve, CadCurve::Conic { kind: Conic::Ellipse, .. });
        // A curve on a surface has the ends of its form in space.
        let bounded =
            if ON_SURFACES.contains(&entity.kind()) { entity.field(1).entity()? } else { entity };
        match bounded.simple() {
            ("TRIMMED_CURVE", values) => {
                let [start, end] =
                    [self.trim(curve, values.at(2))?, self.trim(curve, values.at(3))?];
                let range = if *is_reversed { [end, start] } else { [start, end] };
                Ok(if is_ellipse { once_around(range) } else { range })
            }
            _ if is_ellipse || matches!(curve, CadCurve::Spline(_)) => {
                Ok(curve.range_to_reach(&[]))
            }
            _ => Err(format!("the curve {entity} has no ends").into()),
        }
    }

    /// A point is surer than a parameter, whose unit writers get wrong.
    fn trim(self, curve: &CadCurve, choices: Value<'_>) -> Result<f64> {
        if let Some(point) = choices.items().find(|it| it.is_reference()) {
            return Ok(curve.parameter_of(self.point(point)?));
        }
        let is_angle = matches!(curve, CadCurve::Conic { kind: Conic::Ellipse, .. });
        Ok(choices.at(0).number()? * if is_angle { self.units.angle } else { 1.0 })
    }

    /// The pieces of a composite curve, each in its direction.
    pub fn segments(self, entity: Entity<'_>, depth: usize) -> Result<Vec<Spline>> {
        let segment = |segment: Entity<'_>| {
            let curve = self.bounded_curve(segment.field(2).entity()?, depth)?;
            Ok(if segment.field(1).flag()? { curve } else { curve.reversed() })
        };
        entity.field(1).entities()?.into_iter().map(segment).collect()
    }

    fn spline(self, entity: Entity<'_>, depth: usize) -> Result<Spline> {
        match entity.simple() {
            ("POLYLINE", values) => Ok(Spline::through(self.points(values.at(1), None)?)?),
            ("COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE", _) => {
                Spline::joined(&self.segments(entity, depth)?)
                    .ok_or_else(|| format!("{entity} has no segments").into())
            }
            ("PCURVE" | "BOUNDED_PCURVE", _) => self.curve_on_surface(entity, depth),
            ("OFFSET_CURVE_3D", values) => {
                let base = self.bounded_curve(values.at(1).entity()?, depth)?;
                let (distance, normal) = (self.length(values.at(2))?, direction(values.at(4))?);
                let path = |t| {
                    base.position(t) + distance * normal.cross(base.at(t)[1]).normalize_or_zero()
                };
                Ok(Spline::fitted(&base.knots.breaks(), path, FIT * base.bounds().diagonal()))
            }
            _ => {
                let form = SplineForm::of(entity, "CURVE")
                    .ok_or_else(|| entity.is_not("a curve that can be read"))?;
                let points = self.points(form.value(1), form.weights)?;
                let knots = form.knots(0, points.len())?;
                Ok(Spline::new(knots.degree, knots.values, points)
                    .map_err(|it| format!("in {entity}, {it}"))?)
            }
        }
    }

    fn points(self, list: Value<'_>, weights: Option<Value<'_>>) -> Result<Vec<DVec4>> {
        self.budget.spend(list.items().len())?;
        let weight = |index| weights.map_or(Ok(1.0), |it| it.at(index).number());
        list.items()
            .enumerate()
            .map(|(index, it)| Ok(self.point(it)?.extend(weight(index)?)))
            .collect()
    }

    /// The surface, and whether its normal is opposite to that of what is returned.
    pub fn surface(self, entity: Entity<'_>, depth: usize) -> Result<(CadSurface, bool)> {
        let (depth, (kind, values)) = (entity.below(depth)?, entity.simple());
        let (frame, size) =
            (|| self.placement(values.at(1)), |index| self.length(values.at(index)));
        let base = || self.surface(values.at(1).entity()?, depth);
        let surface = match kind {
            "PLANE" => CadSurface::Plane(frame()?),
            "CYLINDRICAL_SURFACE" => {
                CadSurface::Revolved(Kind::Cylinder, Revolved::cone(frame()?, size(2)?, 0.0))
            }
            "CONICAL_SURFACE" => {
                let half_angle = self.units.angle * values.at(3).number()?;
                CadSurface::Revolved(Kind::Cone, Revolved::cone(frame()?, size(2)?, half_angle))
            }
            "SPHERICAL_SURFACE" => CadSurface::Sphere(frame()?, size(2)?.abs()),
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                // The inner sheet of a degenerate torus faces away from the far side of its circle.
                let major = size(2)? * if values.at(4).word() == "F" { -1.0 } else { 1.0 };
                CadSurface::Revolved(Kind::Torus, Revolved::torus(frame()?, major, size(3)?))
            }
            "SURFACE_OF_REVOLUTION" => {
                let ((profile, is_reversed), axis) =
                    (self.curve(values.at(1).entity()?, depth)?, self.placement(values.at(2))?);
                let revolved =
                    Revolved { origin: axis.translation, axis: axis.matrix3.z_axis, profile };
                return Ok((CadSurface::Revolved(Kind::Revolution, revolved), is_reversed));
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, is_reversed) = self.curve(values.at(1).entity()?, depth)?;
                return Ok((CadSurface::Extruded(curve, self.vector(values.at(2))?), is_reversed));
            }
            "OFFSET_SURFACE" => {
                let (base, is_reversed) = base()?;
                return Ok((
                    base.offset(size(2)? * if is_reversed { -1.0 } else { 1.0 }),
                    is_reversed,
                ));
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (base, is_reversed) = base()?;
                return Ok((base, is_reversed ^ (values.at(6).flag()? != values.at(7).flag()?)));
            }
            "CURVE_BOUNDED_SURFACE" => return base(),
            "SURFACE_REPLICA" => {
                let (base, is_reversed) = base()?;
                return Ok((base.moved(self.placement(values.at(2))?), is_reversed));
            }
            _ => self.spline_surface(entity)?,
        };
        Ok((surface, false))
    }

    fn spline_surface(self, entity: Entity<'_>) -> Result<CadSurface> {
        let form = SplineForm::of(entity, "SURFACE")
            .ok_or_else(|| entity.is_not("a surface that can be read"))?;
        let (rows, mut points) = (form.value(2), Vec::new());
        let width = rows.at(0).items().len();
        for (index, row) in rows.items().enumerate() {
            if row.items().len() != width {
                return Err(format!("the rows of {entity} differ in length").into());
            }
            points.extend(self.points(row, form.weights.map(|it| it.at(index)))?);
        }
        let [u, v] = [form.knots(0, rows.items().len())?, form.knots(1, width)?];
        Ok(CadSurface::Spline(spline_surface([&u, &v], &points)?.into()))
    }
}
