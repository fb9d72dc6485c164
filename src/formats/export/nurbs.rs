//! From a scene to NURBS, and on to the writer of a format.

use std::collections::HashMap;

use super::destination::Destination;
use super::{ExportFormat, ExportOptions, ExportReport, Piece, geomdl, obj_nurbs, step};
use crate::analysis::Integrals;
use crate::formats::{FileError, FileErrorKind};
use crate::geometry::Surface;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::tessellate::TriangleError;

impl Scene {
    pub(super) fn export_nurbs(
        &self,
        format: ExportFormat,
        destination: Destination<'_>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        /// The share of the work that converting is taken for. Writing is the rest.
        const CONVERTING: f64 = 0.5;

        let (scene, mut report) = self.sized(format, options, progress)?;
        let (factor, mut pieces) = (report.scale.unwrap_or(1.0), Vec::<Piece>::new());
        let tolerance = factor * options.tolerance.unwrap_or(1e-7 * self.bounds().diagonal());
        let sew = options.sew.map(|distance| factor * distance);
        for (index, object) in scene.objects.iter().enumerate() {
            progress.report(CONVERTING * index as f64 / self.objects.len() as f64)?;
            let face = object.shape.as_face();
            // Only STEP has edges in space. The other formats have trims in the domain.
            let nurbs = match face {
                Some(face) if format != ExportFormat::Step => face.to_trimmed_nurbs(tolerance),
                _ => object.shape.to_nurbs(tolerance),
            };
            let nurbs = match nurbs {
                Ok(nurbs) if nurbs.pieces.is_empty() || face.is_some_and(is_sewn_shut) => {
                    report.missing.push(format!("{} (its edges enclose nothing)", object.name));
                    continue;
                }
                Ok(nurbs) => nurbs,
                // One bad face of a CAD model costs only that face, as it does in a mesh.
                Err(error) if face.is_some() => {
                    report.missing.push(format!("{} ({error})", object.name));
                    continue;
                }
                Err(error) => {
                    let message = format!("cannot export {:?}: {error}", object.name);
                    let kind = FileErrorKind::Unsupported;
                    return Err(FileError::new(message).of_kind(kind).caused_by(error));
                }
            };
            report.error = report.error.into_iter().chain(nurbs.error).reduce(f64::max);
            pieces.extend(nurbs.pieces.into_iter().map(|piece| (index, piece)));
        }
        TriangleError::unless_whole(&report.missing, options.partial)
            .map_err(FileError::of_mesh)?;
        if pieces.is_empty() {
            return Err(FileError::new("every face is left out, so there is nothing to write"));
        }
        let name = destination.file_name().unwrap_or_else(|| self.objects[0].name.clone());
        destination.fill(progress, |out| match format {
            ExportFormat::Geomdl => geomdl::write(out, &scene, &pieces, &mut report),
            ExportFormat::Obj => obj_nurbs::write(out, &scene, &pieces),
            _ => step::write(out, &scene, &pieces, (&name, sew), &mut report),
        })?;
        report.error = report.error.map(|error| error / factor);
        Ok(report)
    }
}

/// Whether a face's edges were all sewn to each other and leave no area between them, as happens to
/// a ring that is narrower than the sewing distance. A ball's seam is also used twice, but has area.
fn is_sewn_shut(surface: &Surface) -> bool {
    /// The cells along each axis. The area is only compared with zero.
    const CELLS: usize = 2;

    let mut uses = HashMap::<_, usize>::new();
    for coedge in surface.face().into_iter().flat_map(|face| face.coedges()) {
        *uses.entry(coedge.key()).or_default() += 1;
    }
    let net = surface.net();
    uses.values().all(|&count| count > 1)
        && Integrals::of(surface, net.points()[0], CELLS).area.abs()
            <= net.closeness() * net.bounds().diagonal()
}
