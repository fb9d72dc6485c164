//! The faces of CAD models in the forms that other files need.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{Nurbs, NurbsError};
use crate::geometry::brep::{COURSE_ACCURACY, Carrier, Coedge, Edge, Face, Spline};
use crate::geometry::trim::{Domain, Path, Stretch};
use crate::geometry::{Along, Shape, Side, Surface, TrimLoop, Trims, gap_lines};

/// The samples in each span of an edge that tell whether an edit has moved it.
const STEPS: usize = 4;

impl Surface {
    /// How far an edit has taken a face from its edges, and so from its neighbours.
    pub(super) fn opened_gap(&self) -> Option<f64> {
        self.face()?.base.as_ref()?;
        let patches = self.patches(gap_lines);
        let each = patches.iter().flat_map(|patch| {
            patch.sides.iter().map(|side| patch.pane.moved_by_edit(&side.stretch))
        });
        Some(each.fold(0.0, f64::max))
    }

    /// [`Self::opened_gap`], unless that is only rounding.
    pub(crate) fn real_gap(&self) -> Option<f64> {
        self.opened_gap().filter(|&it| it > 10.0 * self.net().closeness())
    }

    /// Its face, with new edges on the surface where an edit has moved that by more than a distance.
    pub(super) fn face_as_edited(&self, distance: f64) -> Option<Face> {
        let mut face = Face { base: None, ..self.face()?.clone() };
        let Some(base) = self.face()?.base.as_ref().map(Carrier::new) else { return Some(face) };
        let shift = |point: DVec3| {
            let place = base.project(point, None).place;
            self.near(
                Domain::open(self)
                    .parameters(Domain::open(base.surface).shares(base.parameters(place))),
            )
            .position
                - base.position(place)
        };
        let mut new = FxHashMap::default();
        for coedge in face.loops.iter_mut().flatten() {
            let curve = &coedge.edge.curve;
            if curve.polyline(STEPS).into_iter().any(|it| shift(it).length() > distance) {
                let path = |t| curve.position(t) + shift(curve.position(t));
                let edge = || Edge::loose(Spline::fitted(&curve.knots.breaks(), path, distance));
                let edge = Arc::clone(new.entry(coedge.key()).or_insert_with(edge));
                *coedge = Coedge { edge, ..*coedge };
            }
        }
        Some(face)
    }

    /// A face as NURBS with trims that follow its edges.
    ///
    /// Edges that meet at a tangent may cross by their file's rounding. Chords cut that corner, the
    /// more surely the longer they are.
    pub(crate) fn to_trimmed_nurbs(&self, distance: f64) -> Result<Nurbs, NurbsError> {
        /// The chords for each step of a side, from the finest that is tried to the coarsest.
        const CHORDS: [usize; 3] = [32, 8, 2];

        let size = self.net().bounds().diagonal();
        let by_chords = |chords: usize| {
            Some((self.with_sides_as_trims(Some(chords))?, size / (16 * chords * chords) as f64))
        };
        let smooth =
            self.with_sides_as_trims(None).map(|trimmed| (trimmed, COURSE_ACCURACY * size));
        let found = smooth.or_else(|| CHORDS.into_iter().find_map(by_chords));
        let (trimmed, of_trims) = found.ok_or(NurbsError::Trims)?;
        let Nurbs { pieces, error } = Shape::from(trimmed).to_nurbs(distance)?;
        Ok(Nurbs { pieces, error: Some(error.unwrap_or(0.0) + of_trims) })
    }

    /// With the sides of its face as trims: as they are, or with this many chords for each of their steps.
    fn with_sides_as_trims(&self, chords: Option<usize>) -> Option<Self> {
        /// Shares of the domain that differ by less are equal.
        const ROUNDING: f64 = 1e-9;

        let Some(boundary) = self.boundary() else { return Some(self.unbounded()) };
        let domain = Domain::open(self);
        let to_parameters = DAffine3::from_translation(domain.start.extend(0.0))
            * DAffine3::from_scale(domain.size().extend(1.0));
        let trim_loop = |sides: &[Side]| {
            let stretches = sides.iter().map(|side| &side.stretch);
            let long = stretches.filter(|stretch| {
                stretch
                    .stations
                    .iter()
                    .any(|station| station.at.distance(stretch.start()) > ROUNDING)
            });
            let curves = long
                .map(|stretch| as_spline(stretch, chords)?.moved(to_parameters).to_curve().ok());
            curves.collect::<Option<Vec<_>>>().map(TrimLoop::new)
        };
        let mut loops = boundary.loops().map(trim_loop).collect::<Option<Vec<_>>>()?;
        // An outline that is all seam would touch itself, and leaves the whole domain anyway.
        let (outline, [low, high]) = (boundary.loops().next()?, boundary.bounds);
        let is_all_seam = outline.iter().all(|side| !matches!(side.along, Along::Edge(_)));
        let area: f64 = outline.iter().map(|side| side.stretch.swept_area(low)).sum();
        let is_whole = (boundary.is_only_holes && is_all_seam)
            || (area > 1.0 - ROUNDING && (high - low).abs_diff_eq(DVec2::ONE, ROUNDING));
        let outline = Some(loops.remove(0)).filter(|_| !is_whole);
        self.clone().with_trims(Trims { outline, holes: loops }).ok()
    }
}

/// A side of a face, in its direction and with its ends exactly where the next sides start.
fn as_spline(stretch: &Stretch, chords: Option<usize>) -> Option<Spline> {
    let ([start, end], as_point) = (stretch.ends(), |place: DVec2| place.extend(0.0).extend(1.0));
    let (Path::Course(course), None) = (&stretch.path, chords) else {
        let chords = chords.filter(|_| !stretch.is_line()).unwrap_or(1);
        let inner = stretch.steps().flat_map(|ends| {
            (0..chords).map(move |chord| stretch.between(ends, chord as f64 / chords as f64))
        });
        return Spline::through(inner.chain([end]).map(|station| as_point(station.at)).collect())
            .ok();
    };
    let part = course.part([start.t.min(end.t), start.t.max(end.t)])?;
    let mut spline = if start.t < end.t { part } else { part.reversed() };
    for (index, place) in [(0, start.at), (spline.points.len() - 1, end.at)] {
        spline.points[index] = as_point(place).with_w(spline.points[index].w);
    }
    Some(spline)
}
