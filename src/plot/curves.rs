//! Figures of curves in their own plane.

use glam::{DVec2, DVec3};

use super::{Figure, FigureError, GREY, INK, Pen};
use crate::basis::Location;
use crate::geometry::{Curve, plane_normal};
use crate::scene::Color;

/// A figure, and the directions in space of its two axes.
struct Sheet {
    figure: Figure,
    axes: [DVec3; 2],
}

impl Sheet {
    /// With the curves' control polygons drawn. Curves in no one plane are seen from above.
    fn new(curves: &[&Curve]) -> Self {
        let normal = plane_normal(curves.iter().flat_map(|curve| curve.net().points()).copied())
            .unwrap_or(DVec3::Z);
        let (axes, names) = match normal.abs().to_array().map(|part| part > 1.0 - 1e-12) {
            [.., true] => ([DVec3::X, DVec3::Y], ["x", "y"]),
            [_, true, _] => ([DVec3::X, DVec3::Z], ["x", "z"]),
            [true, ..] => ([DVec3::Y, DVec3::Z], ["y", "z"]),
            _ => {
                let up = DVec3::Z.reject_from(normal).normalize();
                ([up.cross(normal), up], ["across the plane", "up the plane"])
            }
        };
        let mut sheet = Self {
            figure: Figure {
                axis_names: names.map(String::from),
                is_to_scale: true,
                ..Figure::default()
            },
            axes,
        };
        let polygon = |curve: &&Curve| {
            let points = curve.net().points();
            points
                .iter()
                .chain(points.first().filter(|_| curve.u().is_closed()))
                .copied()
                .collect::<Vec<_>>()
        };
        let mut polygons: Vec<_> = curves.iter().map(polygon).collect();
        polygons.dedup();
        sheet.add("control polygon", Pen::Polygon, GREY, polygons);
        sheet
    }

    fn add(
        &mut self,
        label: &str,
        pen: Pen,
        color: Color,
        lines: impl IntoIterator<Item = Vec<DVec3>>,
    ) {
        let flat = |point: DVec3| DVec2::from(self.axes.map(|axis| axis.dot(point)));
        let lines: Vec<_> =
            lines.into_iter().map(|line| line.into_iter().map(flat).collect()).collect();
        self.figure.add(label, pen, color, lines);
    }

    fn add_curve(&mut self, label: &str, pen: Pen, color: Color, curve: &Curve) {
        let mut lines: Vec<Vec<DVec3>> = Vec::new();
        let mut last_span = None;
        for places in curve.places_by_span(600) {
            if last_span
                .replace(places[0].span)
                .is_none_or(|last| !curve.u().joins(last, places[0].span))
            {
                lines.push(Vec::new());
            }
            lines
                .last_mut()
                .into_iter()
                .for_each(|line| line.extend(places.iter().map(|&it| curve.at(it).position)));
        }
        self.add(label, pen, color, lines);
    }
}

impl Figure {
    /// Curves with their labels and control polygons. With `marks_features`, their inflections,
    /// cusps and loops too.
    pub fn curves(curves: &[(&str, &Curve)], marks_features: bool) -> Self {
        let mut sheet = Sheet::new(&curves.iter().map(|&(_, curve)| curve).collect::<Vec<_>>());
        for (index, (label, curve)) in curves.iter().enumerate() {
            let pen = if (index / Color::SERIES_LENGTH).is_multiple_of(2) {
                Pen::Bold
            } else {
                Pen::Dashed
            };
            sheet.add_curve(label, pen, Color::series(index), curve);
        }
        let marks: Vec<_> = curves
            .iter()
            .filter(|_| marks_features)
            .map(|(_, curve)| curve.feature_points())
            .collect();
        for (kind, (label, color)) in crate::scene::FEATURE_MARKS.into_iter().enumerate() {
            sheet.add(label, Pen::Dots, color, marks.iter().map(|it| it[kind].clone()));
        }
        sheet.figure
    }

    /// The paths of a curve's points as one parameter, or else all together, run through their
    /// convex-hull ranges, with the curves at both ends of those.
    pub fn lambda_paths(curve: &Curve, parameter: Option<&str>) -> Result<Self, FigureError> {
        let none = || FigureError::NoParameter {
            family: curve.u().family().to_string(),
            name: parameter.map(String::from),
        };
        // An end of the range may be singular.
        let end = |share: f64| {
            curve
                .at_share(parameter, share)
                .or_else(|| curve.at_share(parameter, (1.0 + 10.0 * share) / 12.0))
        };
        let ends = [end(0.0).ok_or_else(none)?, end(1.0).ok_or_else(none)?];
        let mut sheet = Sheet::new(&[curve]);
        sheet.add("paths of points", Pen::Thin, Color::series(2), curve.lambda_paths(parameter));
        for (index, end) in ends.iter().enumerate() {
            sheet.add_curve(&end.u().settings(), Pen::Bold, Color::series(index), end);
        }
        if !ends.contains(curve) {
            sheet.add_curve(&curve.u().settings(), Pen::Dashed, INK, curve);
        }
        Ok(sheet.figure)
    }

    /// Every level of the corner cutting that finds the point at a place.
    pub fn corner_cutting(curve: &Curve, at: Location) -> Result<Self, FigureError> {
        let levels = curve.corner_cutting(at).ok_or_else(|| FigureError::NoCornerCutting {
            family: curve.u().family().to_string(),
        })?;
        let mut sheet = Sheet::new(&[curve]);
        sheet.add_curve(&curve.u().settings(), Pen::Bold, Color::series(0), curve);
        let point = format!("u = {}", curve.u().parameter_at(at) as f32);
        let looks = [
            ("Bézier points", Color::series(3)),
            ("first cut", Color::series(2)),
            ("second cut", Color::series(1)),
            (&point, INK),
        ];
        for (level, (label, color)) in levels.into_iter().zip(looks) {
            let is_point = level.len() == 1;
            sheet.add(if is_point { "" } else { label }, Pen::Thin, color, [level.clone()]);
            sheet.add(if is_point { label } else { "" }, Pen::Dots, color, [level]);
        }
        Ok(sheet.figure)
    }

    /// Curves with their labels and curvature combs.
    pub fn combs(curves: &[(&str, &Curve)]) -> Self {
        let mut sheet = Sheet::new(&curves.iter().map(|&(_, curve)| curve).collect::<Vec<_>>());
        for (index, (label, curve)) in curves.iter().enumerate() {
            let (comb, is_alone) = (curve.comb(), curves.len() == 1);
            let teeth = comb.iter().flatten().map(|tooth| tooth.to_vec());
            let tips = comb.iter().map(|teeth| teeth.iter().map(|[_, tip]| *tip).collect());
            sheet.add(
                if is_alone { "curvature" } else { "" },
                Pen::Thin,
                Color::series(index + usize::from(is_alone)),
                teeth.chain(tips),
            );
            sheet.add_curve(label, Pen::Bold, Color::series(index), curve);
        }
        sheet.figure
    }
}
