//! Lines and dots drawn over the shapes: control nets, and the knots of curves.

use glam::{DAffine3, DVec3};

use super::View;
use super::layout::Stroke;
use crate::basis::Axis;
use crate::geometry::{Curve, Shape};
use crate::scene::{Color, Display, FEATURE_MARKS, Object, Scene};

pub(super) fn strokes(scene: &Scene, view: &View) -> Vec<Stroke> {
    let mut pen = Pen { view, placements: &[], strokes: Vec::new() };
    let placements = scene.assembly.shown();
    let ink = scene.display.background.ink();
    if scene.display.net {
        let controls = scene.objects.iter().flat_map(Object::controls);
        let points: usize = controls.map(|shape| shape.net().points().len()).sum();
        // Dense nets get finer marks, or they would hide their surface.
        let weight = (200.0 / points as f64).powf(0.25).clamp(0.4, 1.0);
        for object in &scene.objects {
            pen.placements = placements.of(object);
            for [start, end] in object.controls().iter().flat_map(edges) {
                pen.line(start, end, 1.4 * weight, Color::rgb(0x6b_7280));
            }
        }
        for object in &scene.objects {
            pen.placements = placements.of(object);
            (object.controls().iter().flat_map(|it| it.net().points()))
                .for_each(|&it| pen.line(it, it, 9.0 * weight, ink));
        }
    }
    if scene.display.knots {
        let size = scene.display.line_width + 7.0;
        for (index, object) in scene.objects.iter().enumerate() {
            pen.placements = placements.of(object);
            for point in joints(&object.shape) {
                pen.line(point, point, size, scene.color_of(index));
            }
        }
    }
    for (index, object) in scene.objects.iter().enumerate() {
        // Beyond this, the guides would be a smear and slow to draw.
        let curves = object.controls().iter().filter_map(Shape::as_curve);
        for curve in curves.filter(|it| it.u().span_count() <= 2000) {
            pen.placements = placements.of(object);
            pen.guides(curve, &scene.display, scene.color_of(index));
        }
    }
    pen.strokes
}

struct Pen<'a> {
    view: &'a View,
    /// Of the object that is being drawn.
    placements: &'a [DAffine3],
    strokes: Vec<Stroke>,
}

impl Pen<'_> {
    fn guides(&mut self, curve: &Curve, display: &Display, color: Color) {
        let mut lines: Vec<(Vec<DVec3>, Color)> = Vec::new();
        if display.comb {
            for teeth in curve.comb() {
                lines.push((teeth.iter().map(|[_, tip]| *tip).collect(), color));
                lines.extend(teeth.iter().map(|tooth| (tooth.to_vec(), color)));
            }
        }
        if display.paths {
            lines.extend(curve.lambda_paths(None).into_iter().map(|path| (path, Color::series(2))));
        }
        for (line, color) in lines {
            line.windows(2).for_each(|ends| self.line(ends[0], ends[1], 1.2, color));
        }
        if display.features {
            for (points, (_, color)) in curve.feature_points().into_iter().zip(FEATURE_MARKS) {
                points
                    .into_iter()
                    .for_each(|point| self.line(point, point, display.line_width + 12.0, color));
            }
        }
    }

    fn line(&mut self, start: DVec3, end: DVec3, width: f64, color: Color) {
        let width = self.view.stroke_width(width);
        for placement in self.placements {
            let [start, end] = [start, end].map(|it| {
                self.view.to_eye.transform_point3(placement.transform_point3(it)).as_vec3()
            });
            self.strokes.push(Stroke { start, width, end, padding: 0, color: color.to_linear() });
        }
    }
}

/// The edges of a control net, with those that close it.
fn edges(shape: &Shape) -> impl Iterator<Item = [DVec3; 2]> {
    let net = shape.net();
    let [rows, columns] = net.size();
    let next = |axis: Option<&Axis>, index: usize, count: usize| {
        (index + 1 < count || axis?.is_closed()).then_some((index + 1) % count)
    };
    (0..rows).flat_map(move |i| (0..columns).map(move |j| (i, j))).flat_map(move |(i, j)| {
        let neighbours = [
            next(Some(shape.u()), i, rows).map(|i| (i, j)),
            next(shape.v(), j, columns).map(|j| (i, j)),
        ];
        neighbours
            .into_iter()
            .flatten()
            .map(move |other| [(i, j), other].map(|(i, j)| net.points()[net.index(i, j)]))
    })
}

/// Both ends of each span of a curve.
fn joints(shape: &Shape) -> Vec<DVec3> {
    let Shape::Curve(curve) = shape else { return Vec::new() };
    let ends = curve.u().spans().flat_map(|span| [0.0, 1.0].map(|s| curve.u().location(span, s)));
    ends.flatten().map(|place| curve.at(place).position).collect()
}
