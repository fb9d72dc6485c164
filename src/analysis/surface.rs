//! A surface's area, volume, curvature and degenerate points.

use glam::{DVec2, DVec3};

use super::energy;
use crate::basis::Location;
use crate::geometry::{Curvature, Effort, Moments, Surface};
use crate::model::{Member, Model};
use crate::progress::{Cancelled, Progress};

/// The measures of a surface, or of what its trims leave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceReport {
    /// The area.
    pub area: f64,
    /// A bound on the error of the area. It is about 1e-10 of the area, or for a face of a CAD model 1e-7.
    pub area_error: f64,
    /// The volume enclosed, if every border is a point or meets another, and there is room inside.
    pub volume: Option<f64>,
    /// A bound on the error of the volume.
    pub volume_error: f64,
    /// ∫(κ₁² + κ₂²) dA, of the principal curvatures. A crease adds nothing.
    pub bending_energy: f64,
    /// The least and greatest Gaussian curvature among the samples that have one.
    pub gaussian: Option<[f64; 2]>,
    /// The same for mean curvature.
    pub mean: Option<[f64; 2]>,
    /// Samples at which Sᵤ × Sᵥ vanishes, as u and v with the position. A pole counts once, and
    /// the list stops at [`SurfaceReport::MAX_DEGENERATE`].
    pub degenerate: Vec<(DVec2, DVec3)>,
}

impl SurfaceReport {
    /// The most degenerate points that are listed.
    pub const MAX_DEGENERATE: usize = 100;

    /// Analyses a surface.
    pub fn of(surface: &Surface) -> Self {
        Progress::unwatched(|progress| Self::of_watched(surface, progress))
    }

    /// [`SurfaceReport::of`], with a handle that can cancel it.
    pub fn of_watched(surface: &Surface, progress: &Progress) -> Result<Self, Cancelled> {
        /// The cells along each axis on which the energy is summed, and the steps at which the curvature is
        /// looked at. A CAD model has hundreds of faces, and they are fair, so those get an eighth as many.
        const CELLS: usize = 48;
        const STEPS: usize = 192;

        let thinning = if surface.face().is_some() { 8 } else { 1 };
        let (moments, bounds) = (Moments::of(surface, Effort::Full), surface.net().bounds());
        let shells = Model::exact([Some(Member::alone(surface))]).shells();
        let mut report = Self {
            area: moments.area,
            area_error: moments.error,
            volume: shells.all[0].solid.map(|_| moments.volume_from(bounds.center()).abs()),
            volume_error: moments.volume_error(bounds),
            bending_energy: energy::of_surface(surface, CELLS / thinning, progress)?,
            gaussian: None,
            mean: None,
            degenerate: Vec::new(),
        };

        let [down, along] = [surface.u(), surface.v()].map(|axis| {
            let each = (STEPS / thinning).div_ceil(axis.spans().count()).next_multiple_of(2);
            axis.spans()
                .flat_map(|span| {
                    (0..=each).map(move |i| Location { span, s: i as f64 / each as f64 })
                })
                .collect::<Vec<_>>()
        });
        let (closeness, size) = (surface.net().closeness(), bounds.diagonal());
        let widen = |range: &mut Option<[f64; 2]>, value: f64| {
            *range =
                Some(range.map_or([value; 2], |[low, high]| [low.min(value), high.max(value)]));
        };
        let places = down.iter().flat_map(|&u| along.iter().map(move |&v| (u, v)));
        for (point, (u, v)) in
            down.chunks(32).flat_map(|band| surface.grid(band, &along)).zip(places)
        {
            progress.check()?;
            if !surface
                .has_material(DVec2::new(surface.u().parameter_at(u), surface.v().parameter_at(v)))
            {
                continue;
            }
            if let Some(curvature) = point.curvature {
                let steps = [
                    point.du.length() * surface.u().span_length(u.span),
                    point.dv.length() * surface.v().span_length(v.span),
                ];
                if is_lost_in_rounding(curvature, point.position, steps[0].min(steps[1]), size) {
                    continue;
                }
                widen(&mut report.gaussian, curvature.gaussian);
                widen(&mut report.mean, curvature.mean);
            } else if surface.u().has_bend(u)
                && surface.v().has_bend(v)
                && report.degenerate.len() < Self::MAX_DEGENERATE
                && report.degenerate.iter().all(|it| it.1.distance(point.position) > closeness)
            {
                report.degenerate.push((
                    DVec2::new(surface.u().parameter_at(u), surface.v().parameter_at(v)),
                    point.position,
                ));
            }
        }
        Ok(report)
    }
}

/// Whether a curvature is mostly the rounding of control points, on a span that is only `step` long in
/// space. Knots that nearly coincide make such spans, and their neighbours have the true value.
///
/// Moving a point by δ changes the curvature of such a span by about δ / step². A tiny fillet has short
/// spans too, but its curvature is far above that.
fn is_lost_in_rounding(curvature: Curvature, position: DVec3, step: f64, size: f64) -> bool {
    /// A span of this share of the surface's size still has five digits of its curvature.
    const SHORT: f64 = 1e-5;
    /// The curvature of a shorter span counts if it is this many times its uncertainty.
    const TRUSTED: f64 = 1e5;

    let uncertainty = f64::EPSILON * (position.length() + size) / (step * step);
    let magnitude = curvature.mean.abs().max(curvature.gaussian.abs().sqrt());
    step < SHORT * size && magnitude < TRUSTED * uncertainty
}
