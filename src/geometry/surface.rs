//! Tensor-product spline surfaces.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec2, DVec3};

use super::brep::{Boundary, Bounded, Face, Knots, LayoutError, Mover};
use super::local::{Derivatives, LocalPatch};
use super::trim::{Domain, Region};
use super::{Direction, Moments, Net, Provenance, Revision, ShapeError, Trims, limit};
use crate::basis::{Axis, AxisSpec, Location, OutsideDomain, SHALLOW, Taps};

/// A spline surface. Its two axes may be of different families.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub(super) net: Net,
    pub(super) u: Axis,
    pub(super) v: Axis,
    trimmed: Option<Trimmed>,
    /// Instead of trims, for a face of a CAD model.
    bounded: Option<Arc<Bounded>>,
    pub(super) provenance: Provenance,
    pub(super) revision: Revision,
}

/// Loops, and what they leave of the domain.
#[derive(Clone, Debug)]
struct Trimmed {
    trims: Arc<Trims>,
    region: Arc<Region>,
}

/// The region follows from the loops and the surface.
impl PartialEq for Trimmed {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.trims, &other.trims) || self.trims == other.trims
    }
}

/// A surface's value at one pair of parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// The point itself.
    pub position: DVec3,
    /// The unit normal, along `du × dv`. Where that vanishes, its limit from inside the span.
    pub normal: DVec3,
    /// The first derivative by u.
    pub du: DVec3,
    /// The first derivative by v.
    pub dv: DVec3,
    /// The second derivative by u.
    pub duu: DVec3,
    /// The mixed derivative.
    pub duv: DVec3,
    /// The second derivative by v.
    pub dvv: DVec3,
    /// `None` where `du × dv` vanishes, or the basis has no second derivative.
    pub curvature: Option<Curvature>,
}

/// How a surface bends at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curvature {
    /// The product of the principal curvatures.
    pub gaussian: f64,
    /// Their mean, positive where the surface bends towards its normal.
    pub mean: f64,
}

impl Curvature {
    /// The magnitude of the greater principal curvature.
    pub(crate) fn greatest(self) -> f64 {
        self.mean.abs() + (self.mean * self.mean - self.gaussian).max(0.0).sqrt()
    }
}

impl Surface {
    /// A surface on a net, given as one row of points for each place along u.
    ///
    /// ```
    /// # use sinuate::{AxisSpec, Family, Surface};
    /// let linear = AxisSpec::new(Family::bspline(1)?);
    /// let ragged = [vec![[0.0; 3], [1.0; 3]], vec![[2.0; 3]]];
    /// assert_eq!(
    ///     Surface::new(ragged, linear.clone(), linear).unwrap_err().to_string(),
    ///     "the net is ragged: found 1 points in row 1, expected 2 as in row 0",
    /// );
    /// # Ok::<(), sinuate::AxisError>(())
    /// ```
    pub fn new(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<DVec3>>>,
        u: AxisSpec,
        v: AxisSpec,
    ) -> Result<Self, ShapeError> {
        let (mut points, mut row_count, mut columns) = (Vec::new(), 0, None);
        for row in rows {
            let before = points.len();
            points.extend(row.into_iter().map(Into::into));
            let found = points.len() - before;
            let expected = *columns.get_or_insert(found);
            if found != expected {
                return Err(ShapeError::Ragged { row: row_count, found, expected });
            }
            row_count += 1;
        }
        let u = Direction::U.axis(u, row_count)?;
        let v = Direction::V.axis(v, columns.unwrap_or(0))?;
        let net = Net::new(points, v.point_count())?;
        let (provenance, revision) = (Provenance::default(), Revision::new());
        Ok(Self { net, u, v, trimmed: None, bounded: None, provenance, revision })
    }

    /// Makes the surface rational, with one positive weight for each point, row by row.
    pub fn with_weights(mut self, weights: impl Into<Vec<f64>>) -> Result<Self, ShapeError> {
        self.revision = Revision::new();
        self.keep_base();
        self.net.set_weights(weights.into())?;
        self.update_region().map(|()| self)
    }

    /// Replaces the trims. They stay where they are in the domain while the surface is edited.
    /// A face of a CAD model loses its edges.
    pub fn with_trims(mut self, trims: Trims) -> Result<Self, ShapeError> {
        (self.revision, self.trimmed, self.bounded) = (Revision::new(), None, None);
        if trims.loops().next().is_some() {
            let region = Region::new(&trims, Domain::of(&self))?.into();
            self.trimmed = Some(Trimmed { trims: trims.into(), region });
        }
        Ok(self)
    }

    /// Takes over the trims of the surface that this one replaces.
    pub(crate) fn trimmed_like(mut self, old: &Self) -> Result<Self, ShapeError> {
        (self.revision, self.trimmed) = (Revision::new(), old.trimmed.clone());
        self.update_region().map(|()| self)
    }

    /// An edit may change the domain, or open or close a seam.
    pub(super) fn update_region(&mut self) -> Result<(), ShapeError> {
        if self.face().is_some_and(|it| self.is_own_base(it))
            && let Some(face) = self.face_mut()
        {
            face.base = None;
        }
        let domain = self.trimmed.as_ref().map(|_| Domain::of(self));
        if let Some((trimmed, domain)) = self.trimmed.as_mut().zip(domain)
            && trimmed.region.domain != domain
        {
            trimmed.region = Region::new(&trimmed.trims, domain)?.into();
        }
        Ok(())
    }

    /// Makes it a face with these edges.
    pub(crate) fn with_face(self, mut face: Face) -> Result<Self, LayoutError> {
        if self.is_own_base(&face) {
            face.base = None;
        }
        let bounded = Some(Bounded::new(&self, face)?.into());
        Ok(Self { bounded, trimmed: None, revision: Revision::new(), ..self })
    }

    /// The whole surface, without trims or edges.
    pub(crate) fn unbounded(&self) -> Self {
        Self { trimmed: None, bounded: None, revision: Revision::new(), ..self.clone() }
    }

    /// Before an edit, has a face remember the surface that its edges lie on.
    pub(super) fn keep_base(&mut self) {
        if self.face().is_some_and(|it| it.base.is_none()) {
            let base = Some(self.unbounded());
            if let Some(face) = self.face_mut() {
                face.base = base;
            }
        }
    }

    /// Whether a face's edits have come to nothing.
    fn is_own_base(&self, face: &Face) -> bool {
        face.base
            .as_ref()
            .is_some_and(|it| (&self.net, &self.u, &self.v) == (&it.net, &it.u, &it.v))
    }

    pub(crate) fn face(&self) -> Option<&Face> {
        self.bounded.as_ref().map(|it| &it.face)
    }

    /// Where the edges of a face lie in the domain. A face without edges may have none.
    pub(crate) fn boundary(&self) -> Option<&Boundary> {
        self.bounded.as_ref()?.boundary.as_deref()
    }

    /// For changes that leave its boundary where it is in space.
    fn face_mut(&mut self) -> Option<&mut Face> {
        self.revision = Revision::new();
        self.bounded.as_mut().map(|it| &mut Arc::make_mut(it).face)
    }

    /// Where a face with edges keeps its rough moments, unless it has been reshaped.
    pub(super) fn kept_moments(&self) -> Option<&OnceLock<Moments>> {
        let bounded = self.bounded.as_ref().filter(|bounded| bounded.boundary.is_some());
        bounded.filter(|bounded| bounded.face.base.is_none()).map(|bounded| &bounded.moments)
    }

    /// Whether it is a flat image of its domain, at an even pace along both axes.
    pub(crate) fn is_parallelogram(&self) -> bool {
        /// A corner may be off by this share of the coordinates, which is only rounding.
        const ROUNDING: f64 = 1e-13;

        let &[origin, along_v, along_u, opposite] = self.net.points() else { return false };
        let skew = (opposite - along_u).distance(along_v - origin);
        skew <= ROUNDING * (origin.length() + opposite.length() + along_u.length())
            && self.net.weights().is_none()
            && Knots::of(&self.u).and(Knots::of(&self.v)).is_some()
    }

    /// Tells the coordinates of an assembly's parts apart. It is zero for those of the scene itself.
    pub(crate) fn part_key(&self) -> usize {
        let moved =
            self.provenance.placements.as_deref().filter(|&places| places != [DAffine3::IDENTITY]);
        moved.map_or(0, |places| places.as_ptr().addr())
    }

    /// Says which side of a face is its outside.
    pub(crate) fn set_reversed(&mut self, is_reversed: bool) {
        if self.face().is_some_and(|face| face.is_reversed != is_reversed) {
            self.face_mut().into_iter().for_each(|face| face.is_reversed = is_reversed);
        }
    }

    /// Points that reach about as far as it does: some on a face, and otherwise its control points.
    pub(crate) fn extent(&self) -> &[DVec3] {
        self.bounded.as_ref().map_or(self.net.points(), |it| &it.extent)
    }

    pub(crate) fn moved(&self, mover: &mut Mover) -> Self {
        let placement = mover.placement;
        let to = |point| placement.transform_point3(point);
        let bounded = self.bounded.as_ref().map(|bounded| {
            let extent = bounded.extent.iter().copied().map(to).collect();
            let moments = bounded.moments.get().and_then(|moments| moments.placed(placement));
            let (boundary, moments) =
                (bounded.boundary.clone(), moments.map_or_else(OnceLock::new, OnceLock::from));
            Arc::new(Bounded { face: mover.face(&bounded.face), boundary, extent, moments })
        });
        Self { net: self.net.moved(to), bounded, revision: Revision::new(), ..self.clone() }
    }

    /// The loops that trim it, if it has any. A face of a CAD model has edges instead.
    pub fn trims(&self) -> Option<&Trims> {
        self.trimmed.as_ref().map(|it| &*it.trims)
    }

    pub(crate) fn region(&self) -> Option<&Arc<Region>> {
        self.trimmed.as_ref().map(|it| &it.region)
    }

    /// Whether parameters are in the domain, and in the part that the trims leave or on its rim.
    pub fn contains(&self, u: f64, v: f64) -> bool {
        self.u.locate(u).and(self.v.locate(v)).is_ok() && self.has_material(DVec2::new(u, v))
    }

    /// [`Self::contains`] for parameters that are known to be in the domain.
    pub(crate) fn has_material(&self, at: DVec2) -> bool {
        let shares = Domain::open(self).shares(at);
        self.boundary().is_none_or(|boundary| boundary.covers(shares))
            && self.region().is_none_or(|region| region.touches(shares))
    }

    /// The control points.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The first axis.
    pub fn u(&self) -> &Axis {
        &self.u
    }

    /// The second axis.
    pub fn v(&self) -> &Axis {
        &self.v
    }

    /// The surface at a pair of parameters, whether or not the trims leave it.
    pub fn evaluate(&self, u: f64, v: f64) -> Result<SurfacePoint, OutsideDomain> {
        Ok(self.at(self.u.locate(u)?, self.v.locate(v)?))
    }

    /// The surface at a place on each of its axes.
    pub fn at(&self, u: Location, v: Location) -> SurfacePoint {
        self.combine(&self.u.taps(u), &self.v.taps(v))
    }

    /// The surface at the nearest parameters in the domain.
    pub(crate) fn near(&self, parameters: DVec2) -> SurfacePoint {
        self.at(self.u.nearest(parameters.x), self.v.nearest(parameters.y))
    }

    /// The surface at every pair of places, with v running fastest.
    pub fn grid(&self, u: &[Location], v: &[Location]) -> Vec<SurfacePoint> {
        let columns: Vec<_> = v.iter().map(|&v| self.v.taps(v)).collect();
        let mut points = Vec::with_capacity(u.len() * v.len());
        for row in u.iter().map(|&u| self.u.taps(u)) {
            points.extend(columns.iter().map(|column| self.combine(&row, column)));
        }
        points
    }

    pub(super) fn combine(&self, u: &Taps<SHALLOW>, v: &Taps<SHALLOW>) -> SurfacePoint {
        let patch = LocalPatch::new(&self.net, u, v);
        let local = patch.derivatives();
        let regular = regular_normal(&local, patch.noise());
        let (length_u, length_v) = (self.u.span_length(u.at.span), self.v.span_length(v.at.span));
        SurfacePoint {
            position: local.position,
            normal: regular.unwrap_or_else(|| {
                let (u, v) = (self.u.deep_taps(u.at), self.v.deep_taps(v.at));
                limit::normal(&LocalPatch::new(&self.net, &u, &v))
            }),
            du: local.du / length_u,
            dv: local.dv / length_v,
            duu: local.duu / length_u / length_u,
            duv: local.duv / length_u / length_v,
            dvv: local.dvv / length_v / length_v,
            curvature: regular
                .filter(|_| self.u.has_bend(u.at) && self.v.has_bend(v.at))
                .map(|normal| curvature(&local, normal)),
        }
    }
}

fn regular_normal(local: &Derivatives, noise: [f64; 2]) -> Option<DVec3> {
    let speeds = [local.du.length(), local.dv.length()];
    let cross = (local.du / speeds[0]).cross(local.dv / speeds[1]);
    (speeds[0] > noise[0] && speeds[1] > noise[1] && cross.length() > limit::PARALLEL)
        .then(|| cross.normalize())
}

/// Curvature from the two fundamental forms.
fn curvature(local: &Derivatives, normal: DVec3) -> Curvature {
    let Derivatives { du, dv, duu, duv, dvv, .. } = *local;
    let [e, f, g] = [duu, duv, dvv].map(|second| second.dot(normal));
    let area_squared = du.cross(dv).length_squared();
    Curvature {
        gaussian: (e * g - f * f) / area_squared,
        mean: (e * dv.dot(dv) - 2.0 * f * du.dot(dv) + g * du.dot(du)) / (2.0 * area_squared),
    }
}
