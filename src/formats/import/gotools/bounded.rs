//! Trimmed surfaces, which GoTools calls `BoundedSurface`.
//!
//! The entity holds the class of its surface, that surface, and its number of loops. Each loop is its
//! number of curves, a tolerance in space, and the curves. Each curve says whether its course in the
//! domain is preferred to that in space, gives the classes of the two, and then those that it has. The
//! first loop is the outline, and every loop has the surface on its left.
//!
//! A spline with sound loops in its domain gets those as trims. Any other surface becomes a face with
//! edges in space, as those of CAD files are.

use glam::{DVec2, DVec3};

use super::elementary::ElementarySurface;
use super::words::Words;
use super::{CURVE, SURFACE};
use crate::formats::FileError;
use crate::formats::import::trim;
use crate::geometry::brep::{Carrier, Coedge, Edge, Face, Knots, Spline, reverse};
use crate::geometry::trim::Domain;
use crate::geometry::{Bounds, Shape, Surface};

/// The class of a course that a curve does not have.
const ABSENT: usize = 0;
/// What older files write for the class of a spline curve.
const OLD_CURVE: usize = 1;

pub(super) struct BoundedSurface {
    surface: Underlying,
    loops: Vec<Loop>,
}

enum Underlying {
    Spline(Box<Surface>),
    Elementary(Box<ElementarySurface>),
}

struct Loop {
    /// How far apart in space the file allows the ends of two curves to be.
    tolerance: f64,
    curves: Vec<CurveOnSurface>,
}

/// It has at least one of its two courses.
struct CurveOnSurface {
    prefers_domain: bool,
    in_domain: Option<Spline>,
    in_space: Option<Spline>,
}

impl BoundedSurface {
    /// `None` if the surface or a curve is of a class that is not read.
    pub fn read(words: &mut Words<'_>) -> Result<Option<Self>, FileError> {
        let surface = match words.count("the class of the surface")? {
            SURFACE => words
                .spline(true)?
                .and_then(|shape| Some(Underlying::Spline(shape.as_surface()?.clone().into()))),
            class => {
                words.elementary_surface(class)?.map(|found| Underlying::Elementary(found.into()))
            }
        };
        let Some(surface) = surface else { return Ok(None) };
        let mut loops = Vec::new();
        for _ in 0..words.count("the number of loops")? {
            let count = words.count("the number of curves in a loop")?;
            let (tolerance, mut curves) = (words.number("the tolerance of a loop")?, Vec::new());
            for _ in 0..count {
                let Some(curve) = CurveOnSurface::read(words)? else { return Ok(None) };
                curves.push(curve);
            }
            loops.extend((count > 0).then_some(Loop { tolerance, curves }));
        }
        Ok(Some(Self { surface, loops }))
    }

    pub fn tolerance(&self) -> f64 {
        self.loops.iter().map(|each| each.tolerance).fold(0.0, f64::max)
    }

    /// An error says why the loops bound no part of the surface.
    pub fn trimmed(&self) -> Result<trim::Trimmed, String> {
        let face = match &self.surface {
            Underlying::Spline(surface) => {
                let (carrier, domain) = (Carrier::new(surface), Domain::open(surface));
                let position = |at: DVec2| carrier.position(domain.shares(at));
                // Loops that do not close in the domain may still do so in space, at a seam or a pole.
                let trims = self.trims(&position).and_then(|trims| trims.cut_from(surface).ok());
                if let Some(trimmed) = trims {
                    return Ok(trimmed);
                }
                let loops = self.edges(&position)?;
                surface.clone().with_face(Face { loops, ..Face::default() })
            }
            Underlying::Elementary(surface) => {
                let mut loops = self.edges(&|at| surface.position(at))?;
                if surface.is_swapped {
                    loops.iter_mut().for_each(|coedges| reverse(coedges));
                }
                let face =
                    Face { kind: surface.kind, loops, is_reversed: surface.is_swapped, base: None };
                let points = face.coedges().flat_map(|coedge| &coedge.edge.curve.points);
                let points: Vec<_> = points.map(|point| point.truncate()).collect();
                surface.spline_reaching(&points)?.with_face(face)
            }
        };
        Ok(trim::Trimmed { surface: face.map_err(|error| error.to_string())?, widest_gap: 0.0 })
    }

    /// The loops in the domain, unless a curve has no course there, or a better one in space.
    fn trims(&self, position: &dyn Fn(DVec2) -> DVec3) -> Option<trim::Face> {
        let pieces = |each: &Loop| -> Option<Vec<_>> {
            let piece = |curve: &CurveOnSurface| {
                let course = curve.in_domain.as_ref()?;
                let is_sound =
                    curve.prefers_domain || curve.courses_agree(position, each.tolerance);
                let clamped = course.part(course.knots.domain()).filter(|_| is_sound)?;
                Some(clamped.to_curve().ok()?.moved(|point| point.with_z(0.0)))
            };
            each.curves.iter().map(piece).collect()
        };
        let mut loops = self.loops.iter().map(pieces).collect::<Option<Vec<_>>>()?.into_iter();
        Some(trim::Face { outline: loops.next(), holes: loops.collect() })
    }

    /// The loops in space, without the curves that are only a pole.
    fn edges(&self, position: &dyn Fn(DVec2) -> DVec3) -> Result<Vec<Vec<Coedge>>, String> {
        /// Shares of a loop's size: a curve that is a point, and a gap that no tolerance explains.
        const POINT: f64 = 1e-7;
        const GAP: f64 = 1e-2;

        let edges = |(index, each): (usize, &Loop)| {
            let mut courses: Vec<_> =
                each.curves.iter().filter_map(|curve| curve.course(position)).collect();
            let size =
                Bounds::around(courses.iter().flat_map(|course| course.polyline(1))).diagonal();
            let joints = courses.iter().zip(courses.iter().cycle().skip(1));
            let gap = joints.map(|(a, b)| a.ends()[1].distance(b.ends()[0])).fold(0.0, f64::max);
            if gap > (GAP * size).max(each.tolerance) {
                return Err(format!("its loop {} is open by {gap:.2e}", index + 1));
            }
            courses.retain(|course| course.bounds().diagonal() > POINT * size);
            Ok(courses.into_iter().map(|course| Edge::loose(course).into()).collect())
        };
        self.loops.iter().enumerate().map(edges).collect()
    }
}

impl CurveOnSurface {
    /// `None` if a course is of a class that is not read.
    fn read(words: &mut Words<'_>) -> Result<Option<Self>, FileError> {
        let prefers_domain = words.count("1 if the curve in the domain is preferred, or 0")? != 0;
        let classes = [
            words.count("the class of a curve in the domain")?,
            words.count("the class of a curve in space")?,
        ];
        if classes == [ABSENT; 2] {
            return Err(
                words.error("found a trim with no curve in the domain and none in space".into())
            );
        }
        let mut courses = [None, None];
        for (class, course) in classes.into_iter().zip(&mut courses) {
            *course = match class {
                ABSENT => continue,
                CURVE | OLD_CURVE => words.spline(false)?.as_ref().and_then(as_spline),
                _ => words.elementary_curve(class)?,
            };
            if course.is_none() {
                return Ok(None);
            }
        }
        let [in_domain, in_space] = courses;
        Ok(Some(Self { prefers_domain, in_domain, in_space }))
    }

    /// Whether its course in the domain leads where its course in space does, if it has both.
    fn courses_agree(&self, position: &dyn Fn(DVec2) -> DVec3, tolerance: f64) -> bool {
        /// Files understate their tolerance, so this share of the curve's size is allowed as well.
        const ALLOWED: f64 = 1e-2;

        let Some((in_domain, in_space)) = self.in_domain.as_ref().zip(self.in_space.as_ref())
        else {
            return true;
        };
        let allowed = tolerance + ALLOWED * in_space.bounds().diagonal();
        let [start, end] = in_domain.knots.domain();
        [0.1, 0.5, 0.9].into_iter().all(|share| {
            let point = position(in_domain.position(start + share * (end - start)).truncate());
            in_space.position(in_space.nearest(point)).distance(point) <= allowed
        })
    }

    /// The curve's course in space: as the file gives it, or else fitted to the one in the domain.
    fn course(&self, position: &dyn Fn(DVec2) -> DVec3) -> Option<Spline> {
        /// The fit is within this share of the curve's size.
        const CLOSE: f64 = 1e-7;

        self.in_space.clone().or_else(|| {
            let in_domain = self.in_domain.as_ref()?;
            let path = |t: f64| position(in_domain.position(t).truncate());
            let size = Bounds::around(in_domain.parameters(4).into_iter().map(path)).diagonal();
            Some(Spline::fitted(&in_domain.knots.breaks(), path, CLOSE * size))
        })
    }
}

fn as_spline(curve: &Shape) -> Option<Spline> {
    let net = curve.net();
    let points =
        net.points().iter().enumerate().map(|(index, point)| point.extend(net.weight(index)));
    Some(Spline { knots: Knots::of(curve.u())?, points: points.collect() })
}
