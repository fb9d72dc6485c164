//! What an export has to say.

use glam::DVec3;

use super::Unit;
use crate::scene::Keyword;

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
    /// Whether the surfaces of a mesh or a STEP file enclose a solid.
    pub is_closed: bool,
    /// The factor from the scene's lengths to the file's, if it was scaled.
    pub scale: Option<f64>,
    /// The sides of the box around the output, along the scene's axes. It is measured for 3MF and
    /// for anything scaled.
    pub size: Option<DVec3>,
    /// The unit that the file states, if its format has one.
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
        f.write_str(if self.is_closed {
            ", closed"
        } else if self.triangles > Some(0) {
            ", open"
        } else {
            ""
        })?;
        let Some(sides) = self.sides() else { return Ok(()) };
        let scaled = self.scale.map(|it| format!("scaled by {} to ", it as f32));
        write!(f, ", {}{sides}", scaled.unwrap_or_default())
    }
}

impl ExportReport {
    /// The size, with its unit if the file states one.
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
