//! The surfaces of CAD files, as splines that are large enough for their faces.

use glam::{DAffine3, DVec2, DVec3, DVec4, Vec4Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::curve::CadCurve;
use super::revolved::Revolved;
use crate::basis::Axis;
use crate::geometry::brep::{
    Boundary, Carrier, Coedge, Edge, Face, Kind, Knots, Mover, Spline, bezier_through,
};
use crate::geometry::{Surface, to_segment};
use crate::tessellate::creases;

/// A net reaches this share of its width beyond the samples of a face's edges, since those miss
/// the extremes.
pub(super) const MARGIN: f64 = 0.1;

/// What has no exact form is fitted within this share of its size.
pub(super) const FIT: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(super) enum CadSurface {
    /// The xy plane of a frame.
    Plane(DAffine3),
    Sphere(DAffine3, f64),
    Revolved(Kind, Revolved),
    /// The curve at u, and v times the step.
    Extruded(CadCurve, DVec3),
    Offset(Box<Self>, f64),
    Spline(Box<Surface>),
}

impl CadSurface {
    pub fn moved(self, placement: DAffine3) -> Self {
        let scale = placement.matrix3.x_axis.length();
        let frame =
            |it: DAffine3| placement * it * DAffine3::from_scale(DVec3::splat(scale.recip()));
        match self {
            _ if placement == DAffine3::IDENTITY => self,
            Self::Plane(it) => Self::Plane(frame(it)),
            Self::Sphere(it, radius) => Self::Sphere(frame(it), scale * radius),
            Self::Revolved(kind, Revolved { origin, axis, profile }) => {
                let (origin, axis) =
                    (placement.transform_point3(origin), placement.transform_vector3(axis) / scale);
                // An axis of rotation is not mirrored as a vector is.
                let axis = axis * placement.matrix3.determinant().signum();
                Self::Revolved(kind, Revolved { origin, axis, profile: profile.moved(placement) })
            }
            Self::Extruded(curve, step) => {
                Self::Extruded(curve.moved(placement), placement.transform_vector3(step))
            }
            Self::Offset(base, distance) => {
                Self::Offset(base.moved(placement).into(), scale * distance)
            }
            Self::Spline(surface) => Self::Spline(surface.moved(&mut Mover::new(placement)).into()),
        }
    }

    /// The surface at a distance along its normal.
    pub fn offset(self, distance: f64) -> Self {
        match self {
            Self::Plane(frame) => {
                Self::Plane(frame * DAffine3::from_translation(distance * DVec3::Z))
            }
            Self::Sphere(frame, radius) => Self::Sphere(frame, radius + distance),
            Self::Revolved(kind, ref base) if let Some(moved) = base.offset(distance) => {
                Self::Revolved(kind, moved)
            }
            Self::Offset(base, first) => Self::Offset(base, first + distance),
            base => Self::Offset(base.into(), distance),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Plane(_) => Kind::Plane,
            Self::Sphere(..) => Kind::Sphere,
            Self::Revolved(kind, _) => *kind,
            Self::Extruded(..) => Kind::Extrusion,
            Self::Offset(..) => Kind::Offset,
            Self::Spline(_) => Kind::Spline,
        }
    }

    /// The face with these loops. `corners` are vertices that bound it without any edge.
    pub fn face(
        self,
        mut loops: Vec<Vec<Coedge>>,
        corners: &[DVec3],
        is_reversed: bool,
    ) -> Result<Surface> {
        let mut points = corners.to_vec();
        // A seam from pole to pole bounds nothing, and the two poles of a horn torus are one point.
        if matches!(self, Self::Sphere(..)) {
            loops = loops.into_iter().flat_map(without_seams).collect();
        } else if matches!(&self, Self::Revolved(_, revolved) if revolved.has_round_poles()) {
            let kept: Vec<_> = loops.iter().cloned().flat_map(without_seams).collect();
            if kept.is_empty() {
                // The seam still tells on which of the two sheets the face is.
                let seams = loops.drain(..).flatten();
                points.extend(seams.flat_map(|seam| seam.edge.curve.polyline(2)));
            }
        } else if matches!(&self, Self::Spline(surface) if only_close_up(&loops, surface)) {
            loops.clear();
        }
        let face = Face { kind: self.kind(), loops, is_reversed, base: None };
        let samples =
            |steps: usize| face.samples(steps).iter().flatten().map(|mark| mark.position).collect();
        let on_edges: Vec<_> = match self {
            Self::Spline(_) => Vec::new(),
            Self::Plane(_) => {
                let curves = face.coedges().map(|coedge| &coedge.edge.curve);
                curves.flat_map(|curve| &curve.points).map(|point| point.xyz()).collect()
            }
            Self::Sphere(..) => samples(4),
            _ => samples(2),
        };
        points.extend(on_edges);
        let surface = self.under(&face, &points)?;
        if face.loops.is_empty() && face.kind == Kind::Spline {
            return whole_face(surface, face);
        }
        Ok(surface.with_face(face)?)
    }

    /// Whether the surface is closed, and a loop runs clockwise around a patch of it.
    pub fn is_hole(&self, coedges: &[Coedge]) -> bool {
        let face = Face { loops: vec![coedges.into()], ..Face::default() };
        let points: Vec<_> = face.samples(2).iter().flatten().map(|it| it.position).collect();
        let is_hole = |surface: &Surface| {
            let carrier = Carrier::new(surface);
            carrier.is_closed() && face.layout(&carrier, 2).is_ok_and(|it| it.is_only_holes)
        };
        match self {
            Self::Spline(surface) => is_hole(surface),
            Self::Plane(_) | Self::Extruded(..) => false,
            _ => self.clone().under(&face, &points).is_ok_and(|it| is_hole(&it)),
        }
    }

    fn under(self, face: &Face, points: &[DVec3]) -> Result<Surface> {
        let range = |along: &dyn Fn(DVec3) -> f64| {
            let each = points.iter().map(|&it| along(it));
            [each.clone().fold(f64::MAX, f64::min), each.fold(f64::MIN, f64::max)]
        };
        match self {
            Self::Spline(surface) => Ok(*surface),
            Self::Sphere(frame, radius) => {
                Revolved::sphere_avoiding(frame, radius, points).under(face, points)
            }
            Self::Revolved(_, revolved) => revolved.under(face, points),
            _ if points.is_empty() => Err("it has no edges, and its surface has no end".into()),
            Self::Plane(DAffine3 { matrix3, translation }) => {
                let [x, y] = [matrix3.x_axis, matrix3.y_axis];
                let [across, along] =
                    [x, y].map(|axis| widened(range(&|it| axis.dot(it - translation)), 0.01));
                let side = Spline::line(translation + across[0] * x, translation + across[1] * x);
                extrusion(&side, y, along)
            }
            Self::Extruded(CadCurve::Line { origin, step: along }, step) => {
                let (x, z) = (along.normalize(), along.cross(step).normalize());
                Self::Plane(DAffine3::from_cols(x, z.cross(x), z, origin)).under(face, points)
            }
            Self::Extruded(curve, step) => {
                let (curve, way) = (curve.piece(curve.range_to_reach(points))?, step.normalize());
                let heights = curve.points.iter().map(|it| way.dot(it.xyz()));
                let ([low, high], top) =
                    (range(&|it| way.dot(it)), heights.clone().fold(f64::MIN, f64::max));
                extrusion(
                    &curve,
                    way,
                    widened([low - top, high - heights.fold(f64::MAX, f64::min)], MARGIN),
                )
            }
            Self::Offset(base, distance) => offset(&base.under(face, points)?, distance),
        }
    }
}

/// Makes a face without loops cover all of a net.
///
/// Edges along its border let the face be sewn to its neighbours. But where a border runs back along
/// itself, edges do not say which side of it the face is on. And a face with edges is not cut along its
/// creases. Those two are better off without edges.
pub(super) fn whole_face(surface: Surface, face: Face) -> Result<Surface> {
    let has_full_knot = |axis: &Axis| {
        let inner = &axis.breaks()[1..axis.span_count()];
        inner.chunk_by(|a, b| a == b).any(|knots| knots.len() + 1 >= axis.family().taps())
    };
    let has_creases = [surface.u(), surface.v()].into_iter().any(has_full_knot)
        && creases(&surface).iter().any(|knots| !knots.is_empty());
    if !has_creases && !Carrier::new(&surface).is_closed() {
        let loops = vec![border(&surface, [false; 2])];
        if let Ok(bordered) = surface.clone().with_face(Face { loops, ..face.clone() })
            && bordered.boundary().is_some_and(Boundary::is_border)
        {
            return Ok(bordered);
        }
    }
    Ok(surface.with_face(face)?)
}

/// Axes at right angles, of which z is as given, and x as near to it as may be.
pub(super) fn frame(origin: DVec3, z: DVec3, x: DVec3) -> DAffine3 {
    let x = [x, DVec3::X, DVec3::Y]
        .map(|it| it.reject_from_normalized(z))
        .into_iter()
        .find(|it| it.length() > 1e-6);
    let x = x.unwrap_or(DVec3::X).normalize();
    DAffine3::from_cols(x, z.cross(x), z, origin)
}

/// A range with a share of its length added at each end. It is never empty.
pub(super) fn widened([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    let margin = (share * (high - low)).max(1e-9 * low.abs().max(high.abs())).max(1e-12);
    [low - margin, high + margin]
}

/// Whether loops do no more than join the borders of a whole surface to each other, as those of a capped
/// rod or of a wing with sharp tips do.
fn only_close_up(loops: &[Vec<Coedge>], surface: &Surface) -> bool {
    /// A border runs along an edge if it is within this share of the surface's size of the edge's chords.
    const NEAR: f64 = 0.01;
    const CHORDS_A_SPAN: usize = 8;
    /// Where a border is tried. It is on no likely knot or fold.
    const SHARE: f64 = 0.31;

    let mut uses = FxHashMap::<usize, i32>::default();
    for coedge in loops.iter().flatten() {
        *uses.entry(coedge.key()).or_default() += if coedge.is_reversed { -1 } else { 1 };
    }
    if uses.is_empty() || uses.values().any(|&surplus| surplus != 0) {
        return false;
    }
    let carrier = Carrier::new(surface);
    let edges: Vec<_> =
        loops.iter().flatten().map(|coedge| coedge.edge.curve.polyline(CHORDS_A_SPAN)).collect();
    let is_joined = |axis: usize, end: f64| {
        let mut place = DVec2::splat(SHARE);
        place[axis] = end;
        let on_border = carrier.position(place);
        let mut chords = edges.iter().flat_map(|edge| edge.windows(2));
        carrier.pole(axis, end).is_some()
            || chords.any(|chord| to_segment(on_border, chord[0], chord[1]) < NEAR * carrier.size)
    };
    carrier.wraps.contains(&true)
        && (0..2).all(|axis| carrier.wraps[axis] || (is_joined(axis, 0.0) && is_joined(axis, 1.0)))
}

/// Splits a loop at each edge that it uses twice, and drops that edge.
fn without_seams(coedges: Vec<Coedge>) -> Vec<Vec<Coedge>> {
    let (mut loops, mut walk, mut passed) =
        (Vec::new(), Vec::<Coedge>::new(), FxHashSet::default());
    for coedge in coedges {
        let is_twin = |it: &Coedge| it.key() == coedge.key();
        match (!passed.insert(coedge.key())).then(|| walk.iter().rposition(is_twin)).flatten() {
            Some(first) => {
                loops.push(walk.split_off(first + 1));
                walk.pop();
            }
            None => walk.push(coedge),
        }
    }
    loops.into_iter().chain([walk]).filter(|it| !it.is_empty()).collect()
}

/// `points` are row by row, each with its weight last.
pub(super) fn spline_surface([u, v]: [&Knots; 2], points: &[DVec4]) -> Result<Surface> {
    let rows = points.chunks(v.point_count()).map(|row| row.iter().map(|it| it.xyz()));
    let surface = Surface::new(rows, u.spec(), v.spec())?;
    if points.iter().all(|it| it.w == points[0].w) {
        return Ok(surface);
    }
    Ok(surface.with_weights(points.iter().map(|it| it.w).collect::<Vec<_>>())?)
}

pub(super) fn extrusion(curve: &Spline, step: DVec3, range: [f64; 2]) -> Result<Surface> {
    let points: Vec<_> = curve
        .points
        .iter()
        .flat_map(|point| range.map(|it| point + (it * step).extend(0.0)))
        .collect();
    spline_surface([&curve.knots, &Knots::of_pieces(1, &range)], &points)
}

pub(super) fn offset(base: &Surface, distance: f64) -> Result<Surface> {
    let breaks = [base.u(), base.v()].map(|axis| {
        let mut breaks = axis.breaks().to_vec();
        breaks.dedup();
        breaks
    });
    let moved = |at| {
        let point = base.near(at);
        point.position + distance * point.normal
    };
    fitted(breaks, moved, FIT * base.net().bounds().diagonal())
}

/// Bicubic pieces within a distance of a surface that is smooth between its breaks, unless that
/// would take too many.
pub(super) fn fitted(
    mut breaks: [Vec<f64>; 2],
    at: impl Fn(DVec2) -> DVec3,
    distance: f64,
) -> Result<Surface> {
    const MOST_CELLS: usize = 1 << 13;

    for axis in 0..2 {
        let others = breaks[1 - axis].clone();
        let lines = others
            .windows(2)
            .flat_map(|it| [it[0], it[0].midpoint(it[1])])
            .chain(others.last().copied());
        for other in lines.step_by(others.len().div_ceil(4)) {
            let path =
                |t: f64| at(if axis == 0 { DVec2::new(t, other) } else { DVec2::new(other, t) });
            let finer = Spline::fitted(&breaks[axis], path, distance).knots.breaks();
            if finer.len() * others.len().max(MOST_CELLS.isqrt()) <= MOST_CELLS {
                breaks[axis] = finer;
            }
        }
    }
    let [down, along] = breaks.each_ref().map(|breaks| {
        let thirds = breaks
            .windows(2)
            .flat_map(|it| [0.0, 1.0, 2.0].map(|third| it[0] + third / 3.0 * (it[1] - it[0])));
        thirds.chain(breaks.last().copied()).collect::<Vec<_>>()
    });
    let mut points: Vec<_> =
        down.iter().flat_map(|&u| along.iter().map(move |&v| DVec2::new(u, v))).map(at).collect();
    let width = along.len();
    let in_rows =
        (0..down.len()).flat_map(|row| (0..width / 3).map(move |it| (row * width + 3 * it, 1)));
    let in_columns = (0..width)
        .flat_map(|column| (0..down.len() / 3).map(move |it| (3 * it * width + column, width)));
    for (first, step) in in_rows.chain(in_columns) {
        [points[first + step], points[first + 2 * step]] =
            bezier_through([0, 1, 2, 3].map(|it| points[first + it * step]));
    }
    let [u, v] = breaks.map(|it| Knots::of_pieces(3, &it));
    spline_surface([&u, &v], &points.into_iter().map(|it| it.extend(1.0)).collect::<Vec<_>>())
}

/// The four sides of a B-spline surface as a loop, without those that are poles. For each axis,
/// `wraps` also leaves out the two sides at its ends.
pub(super) fn border(surface: &Surface, wraps: [bool; 2]) -> Vec<Coedge> {
    let (net, knots) = (surface.net(), [surface.u(), surface.v()].map(Knots::of));
    let [Some(u), Some(v)] = knots else { return Vec::new() };
    let point =
        |i: usize, j: usize| net.points()[net.index(i, j)].extend(net.weight(net.index(i, j)));
    let side = |(along, end): (usize, usize)| {
        let [own, other] = if along == 0 { [&u, &v] } else { [&v, &u] };
        let on_side = |rank: usize| {
            let across = (0..other.point_count())
                .map(|it| if along == 0 { point(rank, it) } else { point(it, rank) });
            let clamped =
                Spline { knots: other.clone(), points: across.collect() }.part(other.domain())?;
            Some(clamped.points[end * (clamped.points.len() - 1)])
        };
        let curve = Spline {
            knots: own.clone(),
            points: (0..own.point_count()).map(on_side).collect::<Option<_>>()?,
        };
        let is_pole = curve.bounds().diagonal() <= 10.0 * net.closeness();
        (!is_pole).then(|| Coedge { edge: Edge::loose(curve), is_reversed: along != end })
    };
    let sides = [(0, 0), (1, 1), (0, 1), (1, 0)].into_iter();
    sides.filter(|&(along, _)| !wraps[1 - along]).filter_map(side).collect()
}
