//! Edges as lines: those of faces, and the borders and rims of other surfaces.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::View;
use super::grids::face_tolerance;
use super::layout::Stroke;
use crate::analysis::topology::Pane;
use crate::geometry::Surface;
use crate::geometry::brep::{Face, Fineness};
use crate::geometry::trim::{Domain, Region, Stretch};
use crate::scene::Scene;

/// In thousandths of the picture's height.
const WIDTH: f64 = 1.8;

#[derive(Debug, Default)]
pub(super) struct EdgeLines {
    /// The distance and the revisions of the shapes that they were made for.
    made_for: (f64, Vec<u64>),
    /// For each object, its polylines. An edge that two faces share is with the first.
    lines: Vec<Vec<Vec<DVec3>>>,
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
            (self.lines, self.made_for) = (lines(scene, Fineness { distance, turn: 0.6 }), wanted);
        }
    }

    pub fn strokes(&self, scene: &Scene, view: &View) -> Vec<Stroke> {
        let (placements, color) =
            (scene.assembly.shown(), scene.display.background.ink().to_linear());
        let (width, mut strokes) = (view.stroke_width(WIDTH), Vec::new());
        for (object, lines) in scene.objects.iter().zip(&self.lines) {
            for to_eye in placements.of(object).iter().map(|&it| view.to_eye * it) {
                strokes.extend(lines.iter().flat_map(|it| it.windows(2)).map(|ends| {
                    let [start, end] =
                        [ends[0], ends[1]].map(|it| to_eye.transform_point3(it).as_vec3());
                    Stroke { start, width, end, padding: 0, color }
                }));
            }
        }
        strokes
    }
}

fn lines(scene: &Scene, fineness: Fineness) -> Vec<Vec<Vec<DVec3>>> {
    let mut seen = FxHashSet::default();
    let mut own_edges = |face: &'_ Face| {
        // A seam is used twice by one face, and nothing shows there.
        let (mut once, mut seams) = (FxHashSet::default(), FxHashSet::default());
        seams.extend(face.coedges().map(|it| it.key()).filter(|&it| !once.insert(it)));
        let drawn = face.coedges().filter(|it| !seams.contains(&it.key()) && seen.insert(it.key()));
        drawn.map(|it| it.edge.clone()).collect::<Vec<_>>()
    };
    let edges: Vec<_> = scene.shapes().map(|it| it.face().map(&mut own_edges)).collect();
    let each = scene.objects.par_iter().zip(edges).map(|(object, edges)| {
        match (edges, object.shape.as_surface()) {
            (Some(edges), _) => edges
                .iter()
                .map(|edge| {
                    fineness.on(&edge.curve).into_iter().map(|it| edge.curve.position(it)).collect()
                })
                .collect(),
            (None, surface) => surface.map_or(Vec::new(), |it| rims(it, fineness)),
        }
    });
    each.collect()
}

fn rims(surface: &Surface, fineness: Fineness) -> Vec<Vec<DVec3>> {
    let region =
        surface.region().cloned().unwrap_or_else(|| Region::whole(Domain::of(surface)).into());
    let (pane, cut) =
        (Pane::whole(surface, region.domain), region.cut(&[vec![0.0, 1.0], vec![0.0, 1.0]]));
    let stretches: Vec<_> = cut.boundaries().flat_map(|it| it.1).collect();
    let shown = stretches.iter().filter(|it| {
        let is_seam = |axis: usize| region.domain.wraps[axis] && it.start()[axis] == it.end()[axis];
        it.curve.is_some() || !(0..2).any(is_seam)
    });
    let line = |stretch: &Stretch| {
        let (breaks, path) =
            (stretch.breaks(surface), |along| pane.position(stretch.at_distance(along)));
        let probes = breaks
            .windows(2)
            .flat_map(|ends| (0..8).map(|it| ends[0] + (ends[1] - ends[0]) * f64::from(it) / 8.0));
        let probes: Vec<_> = probes.chain(breaks.last().copied()).collect();
        fineness.spread(&probes, path).into_iter().map(path).collect()
    };
    shown.map(line).collect()
}
