//! What an export has to say.

use glam::DVec3;

use crate::scene::{Keyword, Unit};
use crate::tessellate::Bodies;

/// What an export wrote.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportReport {
    /// `None` unless it was a mesh.
    pub triangles: Option<u64>,
    /// The distinct points of a mesh's triangles.
    pub vertices: u64,
    /// The greatest distance from the shapes that was measured, in model units, or `None` if the
    /// file is exact.
    pub error: Option<f64>,
    /// Whether the surfaces of a mesh or a STEP file enclose a solid, and nothing is missing.
    pub is_closed: bool,
    /// The solids and sheets of a mesh or a STEP file.
    pub bodies: Option<Bodies>,
    /// The faces and parts that a [partial](super::ExportOptions::partial) export lacks.
    pub missing: Vec<String>,
    /// How many objects were left out because they are hidden. A part's objects count once for each
    /// hidden instance.
    pub hidden: usize,
    /// The factor from the scene's numbers to the file's, if it was scaled or its unit converted.
    pub scale: Option<f64>,
    /// The factor by which the model was scaled, apart from any conversion of its unit.
    pub(super) enlargement: Option<f64>,
    /// For 3MF, what was added to the file's coordinates to put the model in the positive octant.
    pub offset: Option<DVec3>,
    /// The sides of the box around the output, along the scene's axes. It is measured for 3MF and
    /// for anything scaled.
    pub size: Option<DVec3>,
    /// The unit of the file's numbers, if that is known.
    pub unit: Option<Unit>,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

impl std::fmt::Display for ExportReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.triangles, self.error) {
            (Some(count), error) => {
                write!(f, "{count} triangles, measured error {:.2e}", error.unwrap_or(0.0))?;
            }
            (None, Some(error)) => write!(f, "approximate, within {error:.1e}")?,
            (None, None) => f.write_str("exact")?,
        }
        if !self.missing.is_empty() {
            write!(f, ", partial ({} missing)", self.missing.len())?;
        } else if self.is_closed {
            f.write_str(", closed")?;
        } else if self.triangles > Some(0) {
            f.write_str(", open")?;
        }
        if let Some(bodies) = self.bodies.filter(|bodies| bodies.count > 0) {
            write!(f, ", {bodies}")?;
        }
        match self.hidden {
            0 => {}
            1 => f.write_str(", without 1 hidden object")?,
            hidden => write!(f, ", without {hidden} hidden objects")?,
        }
        match (self.sides(), self.enlargement, self.scale.and(self.unit)) {
            (Some(sides), Some(factor), _) => write!(f, ", scaled by {} to {sides}", factor as f32),
            (Some(sides), None, _) => write!(f, ", {sides}"),
            (None, _, Some(unit)) => write!(f, ", converted to {}", unit.word()),
            (None, _, None) => self.unit.map_or(Ok(()), |unit| write!(f, ", in {}", unit.word())),
        }
    }
}

impl ExportReport {
    /// The size, with its unit if that is known.
    pub(crate) fn sides(&self) -> Option<String> {
        let size = self.size?;
        // Four digits of the longest side, and no more decimals of the others.
        let decimals =
            (3.0 - (1.0001 * size.max_element()).log10().floor()).clamp(0.0, 40.0) as usize;
        let [x, y, z] = size.to_array().map(|it| format!("{it:.decimals$}"));
        let unit = self.unit.map_or(String::new(), |unit| format!(" {}", unit.word()));
        Some(format!("{x} x {y} x {z}{unit}"))
    }
}
