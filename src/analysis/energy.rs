//! Bending energy: the integral of the squared curvature.

use super::integrals::Integrals;
use crate::basis::Location;
use crate::geometry::{Curve, Shape};
use crate::numeric::integral;
use crate::progress::{Cancelled, Progress};

/// ∫κ² ds over one span.
pub(super) fn of_span(curve: &Curve, span: usize) -> f64 {
    let density = |s: f64| {
        let point = curve.at(Location { span, s });
        point.curvature.unwrap_or(0.0).powi(2) * point.du.length() * curve.u().span_length(span)
    };
    // The integral diverges at an end where the density grows as fast as 1/distance.
    let diverges = |end: f64| {
        let [far, near] = [1e-3, 1e-5].map(|distance| distance * density((end - distance).abs()));
        near > 0.9 * far && near * curve.net().bounds().diagonal() > 1e-9
    };
    if diverges(0.0) || diverges(1.0) { f64::INFINITY } else { integral(density) }
}

impl Shape {
    /// As the reports give it. A surface is summed on about this many cells an axis.
    pub(crate) fn bending_energy(
        &self,
        cells: usize,
        progress: &Progress,
    ) -> Result<f64, Cancelled> {
        match self {
            Self::Curve(curve) => {
                let spans: Vec<_> = curve.u().spans().collect();
                Ok(progress.map_in_parallel(&spans, |&span| of_span(curve, span))?.iter().sum())
            }
            Self::Surface(surface) => {
                progress.check()?;
                Ok(Integrals::of(surface, glam::DVec3::ZERO, cells).bending_energy)
            }
        }
    }
}
