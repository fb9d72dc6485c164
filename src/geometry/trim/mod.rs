//! Trims: closed loops in a surface's domain, which cut parts of it away.
//!
//! The loops are kept as they were given. Everything else works with their [`Region`], in which
//! the domain is the unit square:
//!
//! 1. Each loop becomes a *ring* of smooth [`Stretch`]es, and is checked. On a surface that closes
//!    up, a ring that crosses the seam is repeated one period further on.
//! 2. Rings are split where they meet. The parts with material on just one side are the boundary.
//! 3. A mesher or a writer [cuts](Region::cut) the region along lines of constant u and v, the
//!    domain's border among them, and gets closed boundaries for each cell.
//!
//! Curves are never replaced by polygons, so a rim can be sampled as finely as anyone asks.

mod contact;
mod cut;
mod domain;
mod error;
mod loops;
mod region;
mod ring;
mod stretch;

use glam::DVec2;

use super::{Curve, Direction, Revision, ShapeError};
use crate::basis::{Axis, AxisSpec};

pub use error::{LoopName, TrimError, TrimFault};

pub(crate) use contact::crossing;
pub(crate) use cut::Cell;
pub(crate) use domain::Domain;
pub(crate) use loops::connected_parts;
pub(crate) use region::{Region, key};
pub(crate) use stretch::{Path, Station, Stretch};

/// Places in the unit square that are nearer than this are one.
const TOUCH: f64 = 1e-9;

/// The loops that trim a surface. What is inside the outline and outside every hole remains.
///
/// ```
/// # use sinuate::{AxisSpec, Curve, Ends, Family, Surface, SurfaceReport, Trims};
/// let linear = AxisSpec::new(Family::bspline(1)?);
/// let corners = [[[0.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]];
/// let plate = Surface::new(corners, linear.clone(), linear)?;
///
/// let round = AxisSpec::new(Family::named("han-quadratic").unwrap()).with_ends(Ends::Closed);
/// let square = [[0.7, 0.7, 0.0], [0.3, 0.7, 0.0], [0.3, 0.3, 0.0], [0.7, 0.3, 0.0]];
/// let plate = plate.with_trims(Trims::default().with_hole(Curve::new(square, round)?))?;
///
/// assert!(!plate.contains(0.5, 0.5));
/// let area = 1.0 - std::f64::consts::PI * 0.2 * 0.2;
/// assert!((SurfaceReport::of(&plate).area - area).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trims {
    /// Without one, the whole domain.
    pub outline: Option<TrimLoop>,
    /// They may overlap each other and the outline.
    pub holes: Vec<TrimLoop>,
}

impl Trims {
    /// Sets the outline.
    pub fn with_outline(self, outline: impl Into<TrimLoop>) -> Self {
        Self { outline: Some(outline.into()), ..self }
    }

    /// Adds a hole.
    pub fn with_hole(mut self, hole: impl Into<TrimLoop>) -> Self {
        self.holes.push(hole.into());
        self
    }

    /// The same points, on the axes that `new` gives for some of the curves.
    pub(crate) fn with_axes(
        &self,
        new: impl Fn(&Axis) -> Option<AxisSpec>,
    ) -> Result<Self, ShapeError> {
        let mut trims = self.clone();
        for curve in trims.outline.iter_mut().chain(&mut trims.holes).flat_map(|it| &mut it.pieces)
        {
            if let Some(spec) = new(&curve.u) {
                (curve.u, curve.revision) =
                    (Direction::U.axis(spec, curve.u.point_count())?, Revision::new());
            }
        }
        Ok(trims)
    }

    /// With each control point of each loop at another place in the domain.
    pub(crate) fn moved(&self, to: impl Fn(DVec2) -> DVec2) -> Self {
        let (outline, holes) = (self.outline.as_ref(), self.holes.iter());
        Self {
            outline: outline.map(|it| it.moved(&to)),
            holes: holes.map(|it| it.moved(&to)).collect(),
        }
    }

    pub(crate) fn loop_mut(&mut self, name: LoopName) -> Option<&mut TrimLoop> {
        match name {
            LoopName::Outline => self.outline.as_mut(),
            LoopName::Hole(index) => self.holes.get_mut(index),
        }
    }

    /// The outline, then the holes.
    pub fn loops(&self) -> impl Iterator<Item = (LoopName, &TrimLoop)> {
        let holes = self.holes.iter().enumerate().map(|(index, it)| (LoopName::Hole(index), it));
        self.outline.iter().map(|it| (LoopName::Outline, it)).chain(holes)
    }
}

/// A closed path in a surface's domain, in either direction. Its x is u, its y is v and its z is 0.
///
/// It may leave the domain. Where the surface closes up, it then comes back in on the other side.
/// It may also go once around such a surface, and end a whole period from its start. It then
/// encloses the side with a pole, or else the smaller side.
#[derive(Clone, Debug, PartialEq)]
pub struct TrimLoop {
    pieces: Vec<Curve>,
}

impl TrimLoop {
    /// Curves that lie end to end in this order. Each may run either way.
    pub fn new(pieces: impl IntoIterator<Item = Curve>) -> Self {
        Self { pieces: pieces.into_iter().collect() }
    }

    pub(crate) fn moved(&self, to: impl Fn(DVec2) -> DVec2) -> Self {
        Self::new(self.pieces.iter().map(|piece| piece.moved(|it| to(it.truncate()).extend(it.z))))
    }

    /// The curves, as they were given.
    pub fn pieces(&self) -> &[Curve] {
        &self.pieces
    }
}

impl From<Curve> for TrimLoop {
    fn from(curve: Curve) -> Self {
        Self::new([curve])
    }
}
