//! The faces, edges and vertices of clamped surfaces.

use std::collections::{BTreeMap, HashMap};
use std::io;

use glam::DVec3;

use super::entities::{Entities, list, real};
use crate::analysis::{orient, pair_up};
use crate::basis::Axis;
use crate::geometry::Surface;
use crate::numeric::{Groups, close_pairs};

/// One side of a face that is more than a point.
struct Side<'a> {
    face: usize,
    axis: &'a Axis,
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
    /// The surface's parameters at its start and its end.
    ends: [[f64; 2]; 2],
    /// Whether going around the face counter-clockwise follows the side's own direction.
    is_forward: bool,
    closeness: f64,
}

pub(super) struct Shell {
    /// The index of its first surface.
    pub first: usize,
    pub faces: Vec<String>,
    pub is_closed: bool,
}

pub(super) struct Topology<'a> {
    surfaces: &'a [Option<&'a Surface>],
    /// Face by face, counter-clockwise.
    sides: Vec<Side<'a>>,
    /// The one or two sides that lie on each edge, and whether each runs against the first.
    edges: Vec<Vec<(usize, bool)>>,
}

fn sides_of(face: usize, surface: &Surface) -> impl Iterator<Item = Side<'_>> {
    let (net, [u0, u1], [v0, v1]) = (surface.net(), surface.u().domain(), surface.v().domain());
    let ([rows, columns], closeness) = (net.size(), net.closeness());
    let sides = [
        (surface.u(), 0, columns, [[u0, v0], [u1, v0]], true),
        (surface.v(), (rows - 1) * columns, 1, [[u1, v0], [u1, v1]], true),
        (surface.u(), columns - 1, columns, [[u0, v1], [u1, v1]], false),
        (surface.v(), 0, 1, [[u0, v0], [u0, v1]], false),
    ];
    sides.into_iter().filter_map(move |(axis, first, stride, ends, is_forward)| {
        let indices = (first..).step_by(stride).take(axis.point_count());
        let points: Vec<_> = indices.clone().map(|index| net.points()[index]).collect();
        let weights = net.weights().map(|weights| indices.map(|index| weights[index]).collect());
        points.iter().any(|it| it.distance(points[0]) > closeness).then_some(Side {
            face,
            axis,
            points,
            weights,
            ends,
            is_forward,
            closeness,
        })
    })
}

impl Side<'_> {
    /// Whether it is the same curve at the same pace, in reverse or not.
    fn matches(&self, other: &Self, is_reversed: bool) -> bool {
        let at = |index: usize, count: usize| if is_reversed { count - 1 - index } else { index };
        let share = |axis: &Axis, index: usize| {
            (axis.knots()[index] - axis.domain()[0]) / (axis.domain()[1] - axis.domain()[0])
        };
        let weight = |side: &Self, index: usize, unit: usize| {
            side.weights.as_ref().map_or(1.0, |all| all[index] / all[unit])
        };
        let (count, knots) = (self.points.len(), self.axis.knots().len());
        (count, knots) == (other.points.len(), other.axis.knots().len())
            && (0..count).all(|i| {
                self.points[i].distance(other.points[at(i, count)])
                    <= self.closeness.min(other.closeness)
            })
            && (0..count).all(|i| {
                (weight(self, i, 0) / weight(other, at(i, count), at(0, count)) - 1.0).abs() < 1e-9
            })
            && (0..knots).all(|i| {
                ((f64::from(is_reversed) - share(other.axis, at(i, knots))).abs()
                    - share(self.axis, i))
                .abs()
                    < 1e-9
            })
    }
}

impl<'a> Topology<'a> {
    pub fn new(surfaces: &'a [Option<&'a Surface>]) -> Self {
        let sides: Vec<_> = surfaces
            .iter()
            .enumerate()
            .flat_map(|(face, it)| it.iter().flat_map(move |it| sides_of(face, it)))
            .collect();
        let middles: Vec<_> = sides
            .iter()
            .map(|it| it.points.iter().sum::<DVec3>() / it.points.len() as f64)
            .collect();
        let mut groups = Groups::new(sides.len());
        close_pairs(
            &middles,
            |index| sides[index].closeness,
            |a, b| {
                if let Some(is_reversed) =
                    [false, true].into_iter().find(|&it| sides[a].matches(&sides[b], it))
                {
                    groups.join(a, b, is_reversed);
                }
            },
        );
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for side in 0..sides.len() {
            let (first, is_reversed) = groups.find(side);
            edges.entry(first).or_default().push((side, is_reversed));
        }
        let mut edges =
            pair_up(edges.into_values().collect(), surfaces.len(), |it| sides[it.0].face);
        for uses in &mut edges {
            let first = uses[0].1;
            uses.iter_mut().for_each(|(_, is_reversed)| *is_reversed ^= first);
        }
        Self { surfaces, sides, edges }
    }

    pub fn write(
        &self,
        file: &mut Entities<'_>,
        plane: &str,
        name_of: impl Fn(usize) -> String,
    ) -> io::Result<Vec<Shell>> {
        let written = self
            .surfaces
            .iter()
            .map(|it| it.map_or(Ok(String::new()), |surface| file.surface(surface)));
        let surfaces: Vec<_> = written.collect::<io::Result<_>>()?;
        let mut oriented = vec![String::new(); self.sides.len()];
        let follows =
            |&(side, is_reversed): &(usize, bool)| self.sides[side].is_forward != is_reversed;
        for (uses, [start, end]) in self.edges.iter().zip(self.vertices(file)?) {
            let edge = self.edge_curve(file, uses, &surfaces, plane)?;
            let edge = file.add(format_args!("EDGE_CURVE('',{start},{end},{edge},.T.)"))?;
            for used in uses {
                oriented[used.0] =
                    file.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{})", flag(follows(used))))?;
            }
        }
        let directions: Vec<Vec<_>> = self
            .edges
            .iter()
            .map(|uses| uses.iter().map(|it| (self.sides[it.0].face, follows(it))).collect())
            .collect();
        let (facings, mut oriented, mut shells) =
            (orient(self.surfaces, &directions), oriented.into_iter(), BTreeMap::new());
        for sides in self.sides.chunk_by(|a, b| a.face == b.face) {
            let (index, facing) = (sides[0].face, facings[sides[0].face]);
            let (ring, sense) = (
                file.add(format_args!(
                    "EDGE_LOOP('',{})",
                    list(oriented.by_ref().take(sides.len()))
                ))?,
                flag(!facing.is_flipped),
            );
            let bound = file.add(format_args!("FACE_OUTER_BOUND('',{ring},{sense})"))?;
            let face = file.add(format_args!(
                "ADVANCED_FACE({},({bound}),{},{sense})",
                name_of(index),
                surfaces[index]
            ))?;
            shells
                .entry(facing.shell)
                .or_insert(Shell { first: index, faces: Vec::new(), is_closed: facing.is_closed })
                .faces
                .push(face);
        }
        Ok(shells.into_values().collect())
    }

    /// The start and end of each edge.
    fn vertices(&self, file: &mut Entities<'_>) -> io::Result<Vec<[String; 2]>> {
        let firsts: Vec<_> = self.edges.iter().map(|uses| &self.sides[uses[0].0]).collect();
        let ends: Vec<_> = firsts
            .iter()
            .flat_map(|side| [side.points[0], side.points[side.points.len() - 1]])
            .collect();
        let (mut groups, mut known) = (Groups::new(ends.len()), HashMap::<usize, String>::new());
        close_pairs(
            &ends,
            |index| firsts[index / 2].closeness,
            |a, b| _ = groups.join(a, b, false),
        );
        for (index, end) in
            ends.iter().enumerate().filter(|&(index, _)| groups.leader(index) == index)
        {
            let point = file.point(&end.to_array())?;
            known.insert(index, file.add(format_args!("VERTEX_POINT('',{point})"))?);
        }
        Ok((0..firsts.len())
            .map(|edge| [0, 1].map(|end| known[&groups.leader(2 * edge + end)].clone()))
            .collect())
    }

    /// The curve in space, with its line in the parameters of each face.
    fn edge_curve(
        &self,
        file: &mut Entities<'_>,
        uses: &[(usize, bool)],
        surfaces: &[String],
        plane: &str,
    ) -> io::Result<String> {
        let first = &self.sides[uses[0].0];
        let (curve, [start, end]) = (
            file.curve("''", first.axis, &first.points, first.weights.as_deref())?,
            first.axis.domain().map(real),
        );
        let mut lines = Vec::new();
        for &(side, is_reversed) in uses {
            let Side { face, ends, .. } = self.sides[side];
            let (from, to) = (
                file.point(&ends[usize::from(is_reversed)])?,
                file.point(&ends[usize::from(!is_reversed)])?,
            );
            let line = file.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',1,({from},{to}),.UNSPECIFIED.,.F.,.F.,(2,2),({start},{end}),.UNSPECIFIED.)"))?;
            let definition =
                file.add(format_args!("DEFINITIONAL_REPRESENTATION('',({line}),{plane})"))?;
            lines.push(file.add(format_args!("PCURVE('',{},{definition})", surfaces[face]))?);
        }
        let is_seam = uses.get(1).is_some_and(|&(side, _)| self.sides[side].face == first.face);
        file.add(format_args!(
            "{}_CURVE('',{curve},{},.CURVE_3D.)",
            if is_seam { "SEAM" } else { "SURFACE" },
            list(lines)
        ))
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
