//! The boundary of one face as a polygon, and the triangles that fill it.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::Setting;
use super::chart::Chart;
use super::edges::{Edges, Numbered, Segment};
use crate::geometry::Pane;
use crate::tessellate::polygon::Polygon;

pub(super) struct Outline<'a> {
    pub pane: &'a Pane<'a>,
    pub chart: &'a Chart,
    /// In the chart, or for a flat face in its plane.
    pub polygon: Polygon,
    /// The corner of the face that each point of the polygon stands for.
    pub corners: Vec<Corner>,
    /// The edge's segment that each segment of the polygon follows. One of no length in space has none.
    pub sources: Vec<Option<Segment>>,
    /// What fills the polygon.
    pub triangles: Vec<[usize; 3]>,
    /// The small triangles that were cut off, where the boundary crosses itself.
    pub scraps: Vec<[Corner; 3]>,
    /// The farthest that a point is from the face.
    pub gap: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub place: DVec2,
    /// The index of the point that it is welded to.
    pub point: u32,
    pub position: DVec3,
    /// From that position to the face.
    gap: f64,
    /// `None` at a vertex of the model, and on an open edge.
    across: Option<Across>,
}

/// What lies on the other side of a corner.
#[derive(Clone, Copy)]
struct Across {
    edge: usize,
    face: usize,
}

/// What is known of a sample inside an edge. The gap of a vertex is not, since it may be off its edges too.
#[derive(Clone, Copy)]
struct Inner {
    gap: f64,
    across: Option<Across>,
}

/// Why an outline has no triangles.
pub(super) enum Unfilled {
    /// These segments cross, and may not once they are halved.
    Crossing(Vec<Segment>),
    Tangled,
}

impl<'a> Outline<'a> {
    /// With a `plane`, which is the face's normal, the polygon is laid in that plane. Unless `may_ask`,
    /// whatever crosses is cut off.
    pub fn new(
        setting: &'a Setting<'a>,
        edges: &Edges<'_>,
        face: usize,
        plane: Option<DVec3>,
        may_ask: bool,
    ) -> Result<Self, Unfilled> {
        /// A file's edges may truly cross. Chords below this share of the tolerance show that they do.
        const SHORTEST: f64 = 0.01;

        let mut outline = Self::unfilled(setting, edges, face, plane);
        outline.triangles = outline.polygon.triangles();
        if outline.polygon.unmatched_segments(&outline.triangles).is_empty() {
            return Ok(outline);
        }
        let has_edges = setting.model.faces[face].patch.has_edges();
        let shortest =
            if has_edges { SHORTEST * setting.goals[face].tolerance.distance } else { 0.0 };
        let is_long = |&segment: &usize| {
            let [start, end] = outline.polygon.segments[segment].map(|end| outline.corners[end]);
            start.position.distance(end.position) > start.gap.max(end.gap).max(shortest)
        };
        let crossing = outline.polygon.crossings().into_iter().flatten().filter(is_long);
        let crossing: Vec<_> = crossing.filter_map(|segment| outline.sources[segment]).collect();
        if may_ask && !crossing.is_empty() {
            return Err(Unfilled::Crossing(crossing));
        }
        let untangled = outline.polygon.untangled().ok_or(Unfilled::Tangled)?;
        let corner = |point: usize| outline.corners[point];
        Ok(Self {
            corners: untangled.old_points.into_iter().map(corner).collect(),
            sources: untangled.old_segments.iter().map(|&old| outline.sources[old?]).collect(),
            scraps: untangled.scraps.iter().map(|scrap| scrap.map(corner)).collect(),
            polygon: untangled.polygon,
            triangles: untangled.triangles,
            ..outline
        })
    }

    fn unfilled(
        setting: &'a Setting<'a>,
        edges: &Edges<'_>,
        face: usize,
        plane: Option<DVec3>,
    ) -> Self {
        /// Two visits to a point are one corner if they are this near in the domain.
        const SAME: f64 = 1e-5;

        let (model, chart) = (setting.model, &setting.charts[face]);
        let pane = &model.faces[face].patch.pane;
        let axes = plane.map(|normal| {
            let along = normal.any_orthonormal_vector();
            [along, normal.cross(along)]
        });
        let (mut polygon, mut corners) = (Polygon::default(), Vec::<Corner>::new());
        let (mut visits, mut sources, mut widest_gap) =
            (FxHashMap::<_, Vec<usize>>::default(), Vec::new(), 0.0_f64);
        let mut add_corner =
            |polygon: &mut Polygon, place: DVec2, point: u32, inner: Option<Inner>| {
                let (place, position) =
                    (place.max(pane.bounds[0]).min(pane.bounds[1]), edges.points[point as usize]);
                let is_same = |&&other: &&usize| {
                    let other = corners[other].place;
                    let is_same_pole =
                        chart.is_pole(place) && chart.flatten(place) == chart.flatten(other);
                    axes.is_some() || is_same_pole || other.distance(place) < SAME
                };
                let visits = visits.entry(point).or_default();
                visits.iter().find(is_same).copied().unwrap_or_else(|| {
                    let of_vertex =
                        || Inner { gap: pane.position(place).distance(position), across: None };
                    let Inner { gap, across } = inner.unwrap_or_else(of_vertex);
                    widest_gap = widest_gap.max(gap);
                    visits.push(corners.len());
                    corners.push(Corner { place, point, position, gap, across });
                    let offset = position - pane.surface.net().points()[0];
                    polygon.push(axes.map_or_else(
                        || chart.flatten(place),
                        |axes| axes.map(|axis| axis.dot(offset)).into(),
                    ))
                })
            };
        for &index in &model.faces[face].coedges {
            let coedge = &model.coedges[index];
            let vertices: Vec<_> = match coedge.edge {
                None => (coedge.stretch.stations.iter())
                    .map(|station| {
                        add_corner(&mut polygon, station.at, coedge.ends[0] as u32, None)
                    })
                    .collect(),
                Some(edge) => {
                    let rank = model.edges[edge]
                        .uses
                        .iter()
                        .position(|&other| other == index)
                        .unwrap_or(0);
                    let across = coedge
                        .partner
                        .map(|partner| Across { edge, face: model.coedges[partner].face });
                    let corner = |Numbered { sample, point }: &Numbered| {
                        let (foot, is_inner) =
                            (sample.feet[rank], *point as usize >= model.vertices.len());
                        add_corner(
                            &mut polygon,
                            coedge.stretch.station(foot.t).at,
                            *point,
                            is_inner.then_some(Inner { gap: foot.distance, across }),
                        )
                    };
                    edges.samples[edge].iter().map(corner).collect()
                }
            };
            let mut steps: Vec<_> = vertices.windows(2).enumerate().collect();
            let is_reversed = coedge.edge.is_some() && coedge.is_reversed;
            if is_reversed {
                steps.reverse();
            }
            for (start, ends) in steps.into_iter().filter(|(_, ends)| ends[0] != ends[1]) {
                polygon.segments.push(if is_reversed {
                    [ends[1], ends[0]]
                } else {
                    [ends[0], ends[1]]
                });
                sources.push(coedge.edge.map(|edge| Segment { edge, start }));
            }
        }
        let (triangles, scraps) = (Vec::new(), Vec::new());
        Self { pane, chart, polygon, corners, sources, triangles, scraps, gap: widest_gap }
    }

    /// Whether a side between two vertices cuts across from one edge to another that has the same face
    /// beyond it. That face is likely to cut across there too, and both would then have to be meshed again.
    pub fn risks_doubling(&self, ends: [usize; 2]) -> bool {
        let [a, b] = ends.map(|end| self.corners.get(end).and_then(|corner| corner.across));
        a.zip(b).is_some_and(|(a, b)| a.face == b.face && a.edge != b.edge)
    }

    /// The points of two vertices, the lesser first, if both are on the outline.
    pub fn points_of(&self, ends: [usize; 2]) -> Option<[u32; 2]> {
        let [a, b] = ends.map(|end| self.corners.get(end));
        a.zip(b).map(|(a, b)| [a.point.min(b.point), a.point.max(b.point)])
    }
}
