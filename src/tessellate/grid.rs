//! Where a shape is sampled, and how the samples join into triangles.

use std::sync::Arc;

use glam::Vec2;

use super::Tolerance;
use super::adaptive::{AdaptiveMesh, Goal, cut_lines};
use super::clip::{Clipping, RimTolerance};
use super::samples::Samples;
use crate::basis::{Axis, Location, OutsideDomain};
use crate::geometry::{Revision, Shape};
use crate::model::{Member, Model, Sewing};
use crate::progress::{Cancelled, Progress};

/// The places at which to sample a shape: a list for each of its axes, and on a surface perhaps
/// some [loose samples](Self::with_triangles).
///
/// A grid depends only on which spans are empty. It stays valid while control points, shape
/// parameters and the lengths of spans change. Clones are cheap.
///
/// On a trimmed surface, [`Grid::on_knots`] and [`Grid::within`] leave out the triangles that the
/// trims cut away, and add loose samples on the rims. Such a grid also depends on the trims and on
/// the knots. The other constructors ignore trims. On a face of a CAD model, those two give
/// loose samples alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    u: Samples,
    v: Option<Samples>,
    own: Option<Arc<Triangulation>>,
    pub(crate) revision: Revision,
}

/// Triangles that take the place of some or all of a grid's cells.
#[derive(Debug, PartialEq)]
struct Triangulation {
    parts: Clipping,
    /// If they follow trims: the fingerprint of their region, and the ends of each axis's spans.
    made_for: Option<(u64, [Vec<f64>; 2])>,
}

/// Why [`Grid::with_triangles`] refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum GridError {
    #[error("triangles need a surface, and a grid that was made for it")]
    NotItsSurface,
    #[error("loose sample {index}: {source}")]
    Outside { index: usize, source: OutsideDomain },
    #[error("found the vertex {found} in triangle {triangle}, expected one below {count}")]
    NoSuchVertex { triangle: usize, found: u32, count: usize },
}

impl Grid {
    /// About `segments` cells along each axis, shared equally among its spans.
    ///
    /// Every knot is sampled from both sides, so creases stay sharp and gaps stay open.
    pub fn on_knots(shape: &Shape, segments: usize) -> Self {
        let whole = Self::from_fn(shape, |_, axis| {
            let each = segments.div_ceil(axis.spans().count()).max(1);
            Samples::by_span(axis, |_| each, |_| false)
        });
        let distance = if shape.is_cut() { whole.rim_tolerance(shape) } else { 0.0 };
        whole.trimmed(shape, RimTolerance::Within(distance))
    }

    /// Exactly this many samples along u and v, evenly over the domain, ends included.
    /// A curve uses only the first count.
    pub fn even(shape: &Shape, counts: [usize; 2]) -> Self {
        Self::from_fn(shape, |index, axis| {
            Samples::new(
                axis,
                axis.even_parameters(counts[index]).map(|u| axis.nearest(u)).collect(),
            )
        })
    }

    /// These parameters, in this order. A curve ignores `v`.
    pub fn at(shape: &Shape, u: &[f64], v: &[f64]) -> Result<Self, OutsideDomain> {
        let locate = |axis: &Axis, parameters: &[f64]| {
            let places = parameters.iter().map(|&parameter| axis.locate(parameter));
            Ok(Samples::new(axis, places.collect::<Result<_, _>>()?))
        };
        Ok(Self::new(locate(shape.u(), u)?, shape.v().map(|axis| locate(axis, v)).transpose()?))
    }

    pub(crate) fn from_fn(shape: &Shape, sample: impl Fn(usize, &Axis) -> Samples) -> Self {
        Self::new(sample(0, shape.u()), shape.v().map(|axis| sample(1, axis)))
    }

    fn new(u: Samples, v: Option<Samples>) -> Self {
        Self { u, v, own: None, revision: Revision::new() }
    }

    /// About as far as the cells are from a surface that is as round as a sphere.
    pub(super) fn rim_tolerance(&self, shape: &Shape) -> f64 {
        let steps = self.u().len().max(self.v().len()) as f64;
        (0.5 / (steps * steps)).clamp(1e-7, 1e-3) * shape.net().bounds().diagonal()
    }

    /// Cuts it to the shape's trims, if there are any. Its places must rise over the whole domain.
    pub(crate) fn trimmed(self, shape: &Shape, tolerance: RimTolerance<'_>) -> Self {
        if let Some(surface) = shape.as_face() {
            let distance = tolerance
                .of_chord(|| [surface.net().points()[0]; 2])
                .min(self.rim_tolerance(shape));
            return Self::of_faces(&[shape], distance.into(), &Progress::new())
                .ok()
                .and_then(|mut it| it.pop())
                .unwrap_or(self);
        }
        let (Some(surface), Some(region), Some(v)) = (shape.as_surface(), shape.region(), &self.v)
        else {
            return self;
        };
        let parts = Clipping::new(surface, region, [&self.u, v], tolerance);
        let breaks = [surface.u(), surface.v()].map(|axis| axis.breaks().to_vec());
        let made_for = Some((region.fingerprint, breaks));
        Self { own: Some(Triangulation { parts, made_for }.into()), ..Self::new(self.u, self.v) }
    }

    /// For faces of a CAD model: loose samples alone, which meet along their edges.
    pub(crate) fn of_faces(
        shapes: &[&Shape],
        tolerance: Tolerance,
        progress: &Progress,
    ) -> Result<Vec<Self>, Cancelled> {
        /// The loose samples come after the four corners of the grid.
        const CORNERS: usize = 4;

        let sewing = Sewing { opening: tolerance.distance / 2.0, ..Sewing::default() };
        let model = Model::new(shapes.iter().copied().map(Member::of), cut_lines, &sewing);
        let goals = vec![Goal::of_picture(tolerance); model.faces.len()];
        let mut parts: Vec<_> = shapes.iter().map(|_| Clipping::default()).collect();
        for (face, mesh) in
            model.faces.iter().zip(AdaptiveMesh::new(&model, &goals, progress)?.faces)
        {
            let Clipping { loose, triangles, .. } = &mut parts[face.owner];
            let first = (CORNERS + loose.len()) as u32;
            triangles
                .extend(mesh.triangles.iter().map(|corners| corners.map(|vertex| first + vertex)));
            loose.extend(mesh.places);
        }
        let grid = |(&shape, parts): (&&Shape, _)| {
            let breaks =
                [shape.u(), shape.v().unwrap_or(shape.u())].map(|axis| axis.breaks().to_vec());
            let own = Some(Triangulation { parts, made_for: Some((0, breaks)) }.into());
            Self { own, ..Self::even(shape, [2, 2]) }
        };
        Ok(shapes.iter().zip(parts).map(grid).collect())
    }

    pub(crate) fn is_trimmed(&self) -> bool {
        self.own.as_ref().is_some_and(|it| it.made_for.is_some())
    }

    /// Only loose samples, on the axes of this grid.
    pub(super) fn of_loose(&self, loose: &[[Location; 2]]) -> Self {
        let parts = Clipping { loose: loose.into(), ..Clipping::default() };
        let own = Some(Triangulation { parts, made_for: None }.into());
        Self { own, ..Self::new(self.u.slice(0..0), self.v.clone()) }
    }

    /// Adds loose samples at any (u, v), and replaces the cells with these triangles.
    ///
    /// Vertices are numbered through the grid, with v running fastest, and then through the loose
    /// samples. Triangles run counter-clockwise in (u, v). A loose sample costs several times as
    /// much to evaluate as one on the grid.
    ///
    /// ```
    /// # use sinuate::{Grid, SceneFile};
    /// # let shape = SceneFile::from_gallery("hull").unwrap().scene()?.objects.remove(0).shape;
    /// // A fan from the four corners to a point near the middle.
    /// let fan = vec![[0, 2, 4], [2, 3, 4], [3, 1, 4], [1, 0, 4]];
    /// let grid = Grid::even(&shape, [2, 2]).with_triangles(&shape, &[[0.4, 0.5]], fan)?;
    /// assert_eq!((grid.vertex_count(), grid.triangles().count()), (5, 4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_triangles(
        self,
        shape: &Shape,
        loose: &[[f64; 2]],
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self, GridError> {
        let v_axis = shape.v().filter(|_| self.fits(shape)).ok_or(GridError::NotItsSurface)?;
        let locate = |(index, &[u, v]): (usize, &[f64; 2])| {
            let outside = |source| GridError::Outside { index, source };
            Ok([shape.u().locate(u).map_err(outside)?, v_axis.locate(v).map_err(outside)?])
        };
        let loose: Vec<_> = loose.iter().enumerate().map(locate).collect::<Result<_, _>>()?;
        let count = self.u().len() * self.v().len() + loose.len();
        for (triangle, corners) in triangles.iter().enumerate() {
            if let Some(&found) = corners.iter().find(|&&corner| corner as usize >= count) {
                return Err(GridError::NoSuchVertex { triangle, found, count });
            }
        }
        let parts = Clipping { loose, triangles, ..Clipping::default() };
        let own = Some(Triangulation { parts, made_for: None }.into());
        Ok(Self { own, ..Self::new(self.u, self.v) })
    }

    /// The places along u.
    pub fn u(&self) -> &[Location] {
        &self.u.places
    }

    /// The places along v. A curve has none.
    pub fn v(&self) -> &[Location] {
        self.v.as_ref().map_or(&[], |samples| &samples.places)
    }

    /// The places along u and v of each loose sample.
    pub fn loose(&self) -> &[[Location; 2]] {
        self.own.as_ref().map_or(&[], |own| &own.parts.loose)
    }

    /// The number of samples in all.
    pub fn vertex_count(&self) -> usize {
        self.u.len() * self.v.as_ref().map_or(1, Samples::len) + self.loose().len()
    }

    /// The vertices of each triangle, counter-clockwise about the normal. A curve has none.
    ///
    /// The two samples of a knot are joined by triangles of no width. Their positions may differ
    /// in the last bit, which would otherwise leave pinholes.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let all = self.v.iter().filter(|_| self.own.is_none());
        let all = all.flat_map(|v| cell_triangles(&self.u, v, [v.len(), 1]));
        let own = self.own.iter().flat_map(|own| {
            let [height, width] = self.size();
            let rows = own.parts.cells.iter().enumerate();
            let kept =
                rows.flat_map(|(i, runs)| runs.iter().cloned().flatten().map(move |j| [i, j]));
            let cells = kept.flat_map(move |[i, j]| {
                halves([i, (i + 1) % height].map(|it| it * width), [j, (j + 1) % width])
            });
            cells.chain(own.parts.triangles.iter().map(|it| it.map(|corner| corner as usize)))
        });
        all.chain(own)
    }

    /// How many triangles it has, unless they are just those of all its cells.
    pub(super) fn own_triangle_count(&self) -> Option<usize> {
        let Clipping { cells, triangles, .. } = &self.own.as_ref()?.parts;
        Some(triangles.len() + 2 * cells.iter().flatten().map(|run| run.len()).sum::<usize>())
    }

    /// For each loose sample, its row and column, with the share of the way to the next.
    pub(crate) fn loose_in_cells(&self) -> impl Iterator<Item = Vec2> {
        let among = |places: &[Location], place: Location| {
            let after = places.partition_point(|it| (it.span, it.s) <= (place.span, place.s));
            let rank = |it: Location| it.span as f64 + it.s;
            let share = match places.get(after.wrapping_sub(1)).zip(places.get(after)) {
                Some((&start, &end)) => (rank(place) - rank(start)) / (rank(end) - rank(start)),
                None => 0.0,
            };
            (after.saturating_sub(1) as f64 + if share.is_finite() { share } else { 0.0 }) as f32
        };
        self.loose().iter().map(move |&[u, v]| Vec2::new(among(self.u(), u), among(self.v(), v)))
    }

    /// The texture coordinates of each vertex: its shares of the domain along u and v, from 0
    /// to 1. A curve's second is 0.
    ///
    /// # Panics
    ///
    /// Perhaps, if the grid does not [fit](Self::fits) the shape.
    pub fn uvs(&self, shape: &Shape) -> impl Iterator<Item = Vec2> {
        self.places().map(|places| uv(shape, places))
    }

    /// The places along u and v of each vertex.
    pub(crate) fn places(&self) -> impl Iterator<Item = [Location; 2]> {
        let [along_u, along_v] = self.sides();
        let pairs = along_u.iter().flat_map(move |&u| along_v.iter().map(move |&v| [u, v]));
        pairs.chain(self.loose().iter().copied())
    }

    /// Whether this grid can sample a shape: it has the same axes, the spans sampled are not
    /// empty, and its gaps are the shape's. So are its trims and knots, if it follows trims.
    pub fn fits(&self, shape: &Shape) -> bool {
        let has_same_trims = |(fingerprint, breaks): &(u64, [Vec<f64>; 2])| {
            shape.region().map_or(shape.is_cut(), |it| it.fingerprint == *fingerprint)
                && shape.axes().zip(breaks).all(|((_, axis), breaks)| axis.breaks() == breaks)
        };
        self.own.iter().flat_map(|it| &it.made_for).all(has_same_trims)
            && self.u.fits(shape.u())
            && match (&self.v, shape.v()) {
                (Some(samples), Some(axis)) => samples.fits(axis),
                (samples, axis) => samples.is_none() && axis.is_none(),
            }
    }

    /// The grid in pieces along u, each of at most `vertices` samples or else one row. Loose
    /// samples come in a last piece, without their triangles.
    pub fn bands(&self, vertices: usize) -> impl Iterator<Item = Self> {
        let band = |rows| Self::new(self.u.slice(rows), self.v.clone());
        let (height, count) = ((vertices / self.v().len().max(1)).max(1), self.u.len());
        let loose = self.loose().chunks(vertices.max(1)).map(|loose| self.of_loose(loose));
        (0..count).step_by(height).map(move |row| band(row..count.min(row + height))).chain(loose)
    }

    pub(crate) fn samples(&self) -> (&Samples, Option<&Samples>) {
        (&self.u, self.v.as_ref())
    }

    /// The places along u and v. The missing axis of a curve has one.
    pub(super) fn sides(&self) -> [&[Location]; 2] {
        [self.u(), self.v.as_ref().map_or(&[Location::START], |samples| &samples.places)]
    }

    pub(super) fn size(&self) -> [usize; 2] {
        self.sides().map(<[_]>::len)
    }
}

/// Two triangles for each cell, on vertices that are stored `steps` apart along u and v.
pub(super) fn cell_triangles(
    u: &Samples,
    v: &Samples,
    steps: [usize; 2],
) -> impl Iterator<Item = [usize; 3]> {
    u.steps().flat_map(move |along_u| {
        let rows = along_u.map(|i| i * steps[0]);
        v.steps().flat_map(move |along_v| halves(rows, along_v.map(|j| j * steps[1])))
    })
}

/// The triangles of a cell, from where its rows start and how far along them its columns are.
fn halves([top, bottom]: [usize; 2], [left, right]: [usize; 2]) -> [[usize; 3]; 2] {
    [[top + left, bottom + left, bottom + right], [top + left, bottom + right, top + right]]
}

/// The shares of the domain at a place on each axis.
pub(super) fn uv(shape: &Shape, [u, v]: [Location; 2]) -> Vec2 {
    Vec2::new(shape.u().share_at(u) as f32, shape.v().map_or(0.0, |it| it.share_at(v) as f32))
}
