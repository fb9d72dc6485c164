//! Edges as lines: those of faces, and the borders and rims of other surfaces.

use glam::DVec3;

use super::View;
use super::grids::face_tolerance;
use super::layout::Stroke;
use crate::model::Model;
use crate::scene::Scene;
use crate::tessellate::{Goal, Tolerance, edge_polylines};

/// In thousandths of the picture's height.
const WIDTH: f64 = 1.8;

#[derive(Debug, Default)]
pub(super) struct EdgeLines {
    /// The distance and the revisions of the shapes that they were made for.
    made_for: (f64, Vec<u64>),
    lines: Vec<Line>,
}

#[derive(Debug)]
struct Line {
    points: Vec<DVec3>,
    /// The objects that it bounds. It is drawn once, with the first of them that shows.
    owners: Vec<usize>,
}

impl EdgeLines {
    pub fn update(&mut self, scene: &Scene, view: &View) {
        // The triangles of a face lie on no grid, so its edges stand in for its cells.
        let display = &scene.display;
        let stand_in = display.wireframe && scene.has_faces();
        if !(display.edges || stand_in) {
            *self = Self::default();
            return;
        }
        let distance = face_tolerance(scene.bounds(), display, view).distance;
        let wanted = (distance, scene.shapes().map(|it| it.revision().stamp()).collect());
        if self.made_for != wanted {
            (self.lines, self.made_for) = (lines(scene, distance), wanted);
        }
    }

    pub fn strokes(&self, scene: &Scene, view: &View) -> Vec<Stroke> {
        let (placements, color) =
            (scene.assembly.shown(), scene.display.background.ink().to_linear());
        let (width, mut strokes) = (view.stroke_width(WIDTH), Vec::new());
        for Line { points, owners } in &self.lines {
            let mut places = owners.iter().map(|&owner| placements.of(&scene.objects[owner]));
            for &placement in places.find(|places| !places.is_empty()).unwrap_or_default() {
                let to_eye = view.to_eye * placement;
                strokes.extend(points.windows(2).map(|ends| {
                    let [start, end] =
                        [ends[0], ends[1]].map(|it| to_eye.transform_point3(it).as_vec3());
                    Stroke { start, width, end, padding: 0, color }
                }));
            }
        }
        strokes
    }
}

fn lines(scene: &Scene, distance: f64) -> Vec<Line> {
    /// A small circle still looks round with this turn along a chord.
    const DEGREES: f64 = 35.0;

    let model = Model::of_shapes(scene.shapes());
    let polylines =
        edge_polylines(&model, Goal::of_picture(Tolerance { distance, degrees: DEGREES }));
    let line = |(edge, points): (&crate::model::Edge<'_>, _)| {
        let owners: Vec<_> = edge.uses.iter().map(|&coedge| model.owner_of(coedge)).collect();
        // A seam is used twice by one surface, and nothing shows there.
        (!matches!(owners[..], [first, second] if first == second))
            .then_some(Line { points, owners })
    };
    model.edges.iter().zip(polylines).filter_map(line).collect()
}
