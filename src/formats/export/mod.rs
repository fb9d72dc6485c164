//! Getting shapes out, as meshes or as NURBS.

mod geomdl;
mod gltf;
mod mesh;
mod obj;
mod ply;
mod step;
mod stl;

use std::path::Path;

use super::{FileError, atomic};
use crate::geometry::Shape;
use crate::scene::{Keyword, Scene};
use crate::suggest::expected_one_of;
use crate::tessellate::Evaluator;

/// What a scene's numbers are lengths in. Only STEP records it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Unit {
    #[default]
    Millimetre,
    Centimetre,
    Metre,
    Inch,
}

impl Keyword for Unit {
    const WORDS: &[(Self, &str)] = &[
        (Self::Millimetre, "mm"),
        (Self::Centimetre, "cm"),
        (Self::Metre, "m"),
        (Self::Inch, "inch"),
    ];
}

/// How to export. The default is a mesh within a thousandth of the scene's size.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// How far a mesh, or an approximate NURBS, may be from the shapes, in model units. For
    /// NURBS the default is a ten-millionth of the scene's size.
    pub tolerance: Option<f64>,
    /// How far the normal should turn at most along a step of the mesh, in degrees.
    pub degrees: Option<f64>,
    /// Exactly this many samples of each shape, instead of a tolerance.
    pub grid: Option<[usize; 2]>,
    /// Makes each sheet of a mesh a solid wall, half of it on either side.
    pub thickness: Option<f64>,
    /// The unit that a STEP file states.
    pub unit: Unit,
    /// By default [`Evaluator::Cpu`] for a large mesh whose tolerance allows f32, and otherwise
    /// the reference.
    pub evaluator: Option<Evaluator>,
}

/// What an export wrote.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportReport {
    /// `None` unless it was a mesh.
    pub triangles: Option<u64>,
    /// The distinct points of a mesh's triangles.
    pub vertices: u64,
    /// The greatest distance from the shapes that was measured, or `None` if the file is exact.
    pub error: Option<f64>,
    /// Whether the surfaces of a mesh or a STEP file enclose a solid.
    pub is_closed: bool,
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
        })
    }
}

/// A shape as NURBS, with the index of its object.
type Piece = (usize, Shape);

impl Scene {
    /// The extensions that [`Scene::export`] knows.
    pub const EXPORT_EXTENSIONS: [&str; 8] =
        ["glb", "stl", "obj", "ply", "step", "stp", "json", "toml"];

    /// Writes the format that the extension names: a mesh (`glb`, `stl`, `obj`, `ply`), NURBS
    /// (`step`, or `json` for geomdl) or a scene (`toml`). A mesh of any size streams in little
    /// memory, and `progress` is told the share that is done.
    ///
    /// If it fails, an existing file stays whole.
    pub fn export(
        &self,
        path: impl AsRef<Path>,
        options: &ExportOptions,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<ExportReport, FileError> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        options.check(&extension)?;
        if self.objects.is_empty() {
            return Err(FileError::new("the scene has no objects to export"));
        }
        match &*extension {
            "toml" => self.save(path).map(|_| ExportReport::default()),
            "step" | "stp" | "json" => self.export_nurbs(path, options, extension == "json"),
            _ => mesh::export(self, path, &extension, options, progress),
        }
    }

    fn export_nurbs(
        &self,
        path: &Path,
        options: &ExportOptions,
        is_geomdl: bool,
    ) -> Result<ExportReport, FileError> {
        let tolerance = options.tolerance.unwrap_or(1e-7 * self.bounds().diagonal());
        let (mut report, mut pieces) = (ExportReport::default(), Vec::<Piece>::new());
        for (index, object) in self.objects.iter().enumerate() {
            let nurbs = object.shape.to_nurbs(tolerance).map_err(|error| {
                FileError::new(format!("cannot export {:?}: {error}", object.name))
            })?;
            report.error = report.error.into_iter().chain(nurbs.error).reduce(f64::max);
            pieces.extend(nurbs.pieces.into_iter().map(|piece| (index, piece)));
        }
        atomic::write(path, |out| {
            if is_geomdl {
                geomdl::write(out, self, &pieces, &mut report)
            } else {
                step::write(out, self, &pieces, options.unit, &mut report)
            }
        })?;
        Ok(report)
    }
}

impl ExportOptions {
    fn check(&self, extension: &str) -> Result<(), FileError> {
        let Some(format) = Scene::EXPORT_EXTENSIONS.iter().position(|known| *known == extension)
        else {
            let expected = expected_one_of(extension, Scene::EXPORT_EXTENSIONS);
            return Err(FileError::new(format!("found the extension `{extension}`; {expected}")));
        };
        for (name, value) in
            [("tolerance", self.tolerance), ("angle", self.degrees), ("thickness", self.thickness)]
        {
            if let Some(found) = value.filter(|it| !(1e-30..=1e30).contains(it)) {
                return Err(FileError::new(format!(
                    "found the {name} {found:?}, expected a positive number"
                )));
            }
        }
        let for_meshes = [
            ("a grid", self.grid.is_some()),
            ("an angle", self.degrees.is_some()),
            ("a thickness", self.thickness.is_some()),
        ];
        if let Some((name, _)) = for_meshes.iter().find(|(_, is_given)| *is_given && format >= 4) {
            return Err(FileError::new(format!("{name} is for meshes, which .{extension} is not")));
        }
        Ok(())
    }
}
