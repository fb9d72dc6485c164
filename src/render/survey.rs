//! A coarse look at scenes, which decides their framing and their colour scale.

use glam::DVec3;

use super::stage::ghost_of;
use super::studio::{casts_shadow, footprint};
use crate::geometry::{Bounds, Shape};
use crate::scene::{Mode, Scene};
use crate::tessellate::{Grid, reference};

#[derive(Default)]
pub(crate) struct Survey {
    /// Points on everything that is drawn, the shadow under a model included.
    pub points: Vec<DVec3>,
    /// The corners of a box around the model, for each scene that has the studio look.
    pub standing: Vec<DVec3>,
    /// The sizes of the curvature that each scene's mode shows, each with the area around it.
    curvatures: Vec<[f64; 2]>,
}

impl Survey {
    pub fn of<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> Self {
        let mut survey = Self::default();
        for scene in scenes {
            let side = (4000 / scene.objects.len().max(1)).isqrt().clamp(3, 41);
            let (placements, has_faces) = (scene.assembly.shown(), scene.has_faces());
            let (mut points, first) = (Vec::new(), survey.points.len());
            let mut casting = Vec::new();
            for object in &scene.objects {
                match &object.shape {
                    // A CAD file's curves are there to construct its faces.
                    Shape::Curve(_) if has_faces && object.part.is_some() => {}
                    shape if shape.face().is_some() && !scene.display.mode.shows_curvature() => {
                        survey.points.extend(shape.extent());
                    }
                    shape => survey.sample(shape, side, scene.display.mode),
                }
                let placed = |own: &[DVec3], onto: &mut Vec<DVec3>| {
                    for to in placements.of(object) {
                        onto.extend(own.iter().map(|&it| to.transform_point3(it)));
                    }
                };
                if scene.display.studio && casts_shadow(object, has_faces) {
                    placed(&survey.points[first..], &mut casting);
                }
                if scene.display.ghost {
                    survey.sample(&ghost_of(object), side, Mode::Shaded);
                }
                if scene.display.net {
                    survey.points.extend(object.controls().iter().flat_map(|it| it.net().points()));
                }
                if let Some(curve) = object.control().as_curve().filter(|_| scene.display.comb) {
                    survey.points.extend(curve.comb().iter().flatten().map(|[_, tip]| *tip));
                }
                placed(&survey.points.split_off(first), &mut points);
            }
            casting.retain(|point| point.is_finite());
            if !casting.is_empty() {
                let bounds = Bounds::around(casting.iter().copied());
                survey.standing.extend([bounds.min, bounds.max]);
                points.extend(footprint(casting, bounds, scene.camera.up));
            }
            survey.points.append(&mut points);
        }
        survey.points.retain(|point| point.is_finite());
        survey
    }

    /// The curvature that nine tenths of the area stay within. One sharp spot would otherwise
    /// bleach all the rest.
    pub fn typical_curvature(mut self) -> f64 {
        self.curvatures.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut left = 0.9 * self.curvatures.iter().map(|[_, area]| area).sum::<f64>();
        let last = self.curvatures.iter().find(|[_, area]| {
            left -= area;
            left <= 0.0
        });
        last.map_or(0.0, |[size, _]| *size)
    }

    fn sample(&mut self, shape: &Shape, side: usize, mode: Mode) {
        let counts = if shape.v().is_some() { [side, side] } else { [side * side, 1] };
        let steps =
            shape.axes().map(|(_, axis)| (axis.domain()[1] - axis.domain()[0]) / side as f64);
        let cell: f64 = steps.product();
        let grid = Grid::even(shape, counts).trimmed(shape, &|_| f64::INFINITY);
        let mut is_drawn = vec![!grid.is_trimmed(); grid.vertex_count()];
        if grid.is_trimmed() {
            grid.triangles().flatten().for_each(|vertex| is_drawn[vertex] = true);
        }
        let first_loose = grid.vertex_count() - grid.loose().len();
        for (index, point) in
            reference(shape, &grid).into_iter().enumerate().filter(|it| is_drawn[it.0])
        {
            self.points.push(point.position);
            let shown = match mode {
                Mode::Gaussian => point.gaussian,
                Mode::Mean => point.mean,
                _ => None,
            };
            // A sample on a rim stands for next to no area.
            let cell = if index < first_loose { cell } else { 1e-3 * cell };
            let area = point.du.zip(point.dv).map_or(0.0, |(du, dv)| cell * du.cross(dv).length());
            self.curvatures
                .extend(shown.map(|it| [it.abs(), area]).filter(|it| (it[0] * area).is_finite()));
        }
    }
}
