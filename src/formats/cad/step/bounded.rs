//! Surfaces that stand for a face by themselves, and curves in a surface's parameters.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2};

use super::entity::Entity;
use super::geometry::Geometry;
use super::units::Units;
use crate::formats::cad::Result;
use crate::formats::cad::curve::{CadCurve, Conic, once_around};
use crate::formats::cad::patch::{Ranges, ranges_of};
use crate::formats::cad::surface::CadSurface;
use crate::geometry::Surface;
use crate::geometry::brep::{Coedge, Edge, Kind, Spline};

/// What one of a surface's parameters measures, and so which unit a file gives it in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Length,
    Angle,
    Nothing,
}

impl Measure {
    fn of_surface(surface: &CadSurface) -> [Self; 2] {
        let of_curve = |curve: &CadCurve| match curve {
            CadCurve::Conic { kind: Conic::Ellipse, .. } => Self::Angle,
            _ => Self::Nothing,
        };
        match surface {
            CadSurface::Plane(_) => [Self::Length; 2],
            CadSurface::Sphere(..) => [Self::Angle; 2],
            CadSurface::Revolved(Kind::Cylinder | Kind::Cone, _) => [Self::Angle, Self::Length],
            CadSurface::Revolved(_, revolved) => [Self::Angle, of_curve(&revolved.profile)],
            CadSurface::Extruded(curve, _) => [of_curve(curve), Self::Nothing],
            CadSurface::Offset(base, _) => Self::of_surface(base),
            CadSurface::Spline(_) => [Self::Nothing; 2],
        }
    }

    fn unit(self, units: Units) -> f64 {
        match self {
            Self::Length => units.length,
            Self::Angle => units.angle,
            Self::Nothing => 1.0,
        }
    }
}

impl Geometry<'_> {
    /// The face of a surface that a geometric set lists.
    pub fn bounded_surface(self, entity: Entity<'_>) -> Result<Surface> {
        let (surface, is_reversed) = self.surface(entity, 0)?;
        let mut loops = Vec::new();
        if let ("CURVE_BOUNDED_SURFACE", values) = entity.simple() {
            let boundaries = values.at(2).entities()?;
            for &boundary in &boundaries {
                let edges = self.segments(boundary, 0)?.into_iter().map(Edge::loose);
                loops.push(edges.map(Coedge::from).collect());
            }
            let is_implicit = values.at(3).is_set() && values.at(3).flag()?;
            let is_outer = |boundary: &Entity<'_>| boundary.kind() == "OUTER_BOUNDARY_CURVE";
            if boundaries.iter().any(is_outer) || !(is_implicit || boundaries.is_empty()) {
                return surface.face(loops, &[], is_reversed);
            }
        }
        let ranges = self.ranges(entity, &surface, 0)?;
        surface.patch(ranges, loops, is_reversed)
    }

    /// The parameters that a surface covers. `shape` is what it was read as.
    fn ranges(self, entity: Entity<'_>, shape: &CadSurface, depth: usize) -> Result<Ranges> {
        const TURN: [f64; 2] = [0.0, TAU];

        let (depth, (kind, values)) = (entity.below(depth)?, entity.simple());
        match (kind, shape) {
            ("RECTANGULAR_TRIMMED_SURFACE", _) => {
                let range = |axis: usize| -> Result<_> {
                    let measure = Measure::of_surface(shape)[axis];
                    let limit = |end: usize| values.at(2 + 2 * axis + end).number();
                    let [first, second] =
                        [limit(0)?, limit(1)?].map(|limit| limit * measure.unit(self.units));
                    let is_latitude = axis == 1 && matches!(shape, CadSurface::Sphere(..));
                    Ok(
                        match (
                            measure == Measure::Angle && !is_latitude,
                            values.at(6 + axis).flag()?,
                        ) {
                            (true, true) => once_around([first, second]),
                            (true, false) => once_around([second, first]),
                            (false, _) => [first.min(second), first.max(second)],
                        },
                    )
                };
                Ok([range(0)?, range(1)?])
            }
            ("CURVE_BOUNDED_SURFACE" | "OFFSET_SURFACE" | "SURFACE_REPLICA", _) => {
                self.ranges(values.at(1).entity()?, shape, depth)
            }
            ("SURFACE_OF_REVOLUTION", _) => {
                let profile = values.at(1).entity()?;
                Ok([TURN, self.range(profile, &self.curve(profile, depth)?)?])
            }
            (_, CadSurface::Sphere(..)) => Ok([TURN, [-FRAC_PI_2, FRAC_PI_2]]),
            (_, CadSurface::Revolved(Kind::Torus, torus)) => Ok([TURN, torus.profile_range(&[])]),
            (_, CadSurface::Spline(surface)) => Ok(ranges_of(surface)),
            (_, CadSurface::Offset(base, _)) => self.ranges(entity, base, depth),
            _ => Err("it has no outline, and its surface has no end".into()),
        }
    }

    /// A curve that is given in the parameters of a surface, as a curve in space.
    pub fn curve_on_surface(self, entity: Entity<'_>, depth: usize) -> Result<Spline> {
        let (surface, _) = self.surface(entity.field(1).entity()?, depth)?;
        let chart = surface.chart().ok_or_else(|| entity.is_not("a curve in space"))?;
        let [u, v] = Measure::of_surface(&surface).map(|measure| measure.unit(self.units));
        let in_domain = Geometry { units: Units { length: 1.0, ..self.units }, ..self }
            .bounded_curve(entity.field(2).entity()?.field(1).at(0).entity()?, depth)?
            .moved(DAffine3::from_scale(DVec2::new(u, v).extend(1.0)));
        Ok(chart.mapped(&[in_domain], self.budget)?.remove(0))
    }
}
