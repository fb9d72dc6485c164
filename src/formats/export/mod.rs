//! Getting shapes out, as meshes or as NURBS.

mod destination;
mod extent;
mod geomdl;
mod gltf;
mod mesh;
mod nurbs;
mod obj;
mod obj_nurbs;
mod options;
mod ply;
mod precision;
mod report;
mod sizing;
mod step;
mod stl;
mod three_mf;

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use self::destination::Destination;
use self::mesh::MeshWriter;
use super::{FileError, FileErrorKind, SceneFile, is_same_file};
use crate::geometry::{Shape, abridged};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::suggest::expected_one_of;
use crate::tessellate::TriangleError;

pub use options::{ExportFormat, ExportOptions};
pub use report::ExportReport;
pub use sizing::Scaling;

/// A shape as NURBS, with the index of its object.
type Piece = (usize, Shape);

impl Scene {
    /// Writes the format that the extension names: a mesh (`glb`, `stl`, `obj`, `ply`, `3mf`),
    /// NURBS (`step`, or `json` for geomdl) or a scene (`toml`). A mesh of any size streams in
    /// little memory.
    ///
    /// Meshes and NURBS hold what the scene shows, and fail if they would lack a face or a part; see
    /// [`ExportOptions::include_hidden`] and [`ExportOptions::partial`]. If the export fails or is
    /// cancelled, an existing file stays whole.
    pub fn export_to_path(
        &self,
        path: impl AsRef<Path>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        let path = path.as_ref();
        self.export_as(checked_format(path, options)?, Destination::File(path), options, progress)
    }

    /// Gives a writer the bytes that [`Scene::export_to_path`] would put in a file. They are buffered
    /// here, and flushed at the end. After an error, the writer may hold some of them.
    ///
    /// ```
    /// # use sinuate::{ExportFormat, ExportOptions, Progress, SceneFile};
    /// let scene = SceneFile::from_gallery("torus").unwrap().scene()?;
    /// let mut bytes = Vec::new();
    /// scene.export_to(&mut bytes, ExportFormat::Glb, &ExportOptions::default(), &Progress::new())?;
    /// assert!(bytes.starts_with(b"glTF"));
    /// # Ok::<(), sinuate::FileError>(())
    /// ```
    pub fn export_to(
        &self,
        mut writer: impl Write,
        format: ExportFormat,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        options.check(format, format.extension())?;
        self.export_as(format, Destination::Writer(&mut writer), options, progress)
    }

    fn export_as(
        &self,
        format: ExportFormat,
        destination: Destination<'_>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        if self.objects.is_empty() {
            return Err(FileError::new("the scene has no objects to export"));
        }
        progress.report(0.0)?;
        let report = if format == ExportFormat::Toml {
            self.export_toml(destination, options, progress)?
        } else {
            self.export_shown(format, destination, options, progress)?
        };
        // Everything is written, so it is too late to cancel.
        progress.report(1.0).ok();
        Ok(report)
    }

    /// Writes a format that cannot record what is hidden or missing, as a scene file can.
    fn export_shown(
        &self,
        format: ExportFormat,
        destination: Destination<'_>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        TriangleError::unless_whole(self.missing(), options.partial).map_err(FileError::of_mesh)?;
        let shown =
            if options.include_hidden { Cow::Borrowed(self) } else { self.without_hidden() };
        if shown.objects.is_empty() {
            return Err(FileError::of_options(
                "every object is hidden, so there is nothing to export unless hidden ones are included",
            ));
        }
        // Only glTF and STEP keep instances.
        let scene = &*match format {
            ExportFormat::Glb => shown.baked(gltf::can_place_by),
            ExportFormat::Step => shown.baked(step::can_place_by),
            _ => shown.flattened(),
        };
        let writer = match format {
            ExportFormat::Glb => Some(MeshWriter::GLB),
            ExportFormat::Stl => Some(MeshWriter::STL),
            ExportFormat::Obj if !options.nurbs => Some(MeshWriter::OBJ),
            ExportFormat::Ply => Some(MeshWriter::PLY),
            ExportFormat::ThreeMf => Some(MeshWriter::THREE_MF),
            _ => None,
        };
        let mut report = match writer {
            Some(writer) => writer.export(scene, destination, options, progress),
            None => scene.export_nurbs(format, destination, options, progress),
        }?;
        // The scene's own warnings name what could not be read.
        if !report.missing.is_empty() {
            report.warnings.push(format!("left out {}", abridged(&report.missing)));
        }
        report.missing = [self.missing(), &report.missing].concat();
        report.is_closed &= report.missing.is_empty();
        report.hidden = self.placed_count() - shown.placed_count();
        Ok(report)
    }

    fn export_toml(
        &self,
        destination: Destination<'_>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        let (scene, report) = self.scaled_for(options, progress)?;
        let text = scene.to_toml();
        progress.check()?;
        // A scene that would not open again, such as one with a name twice, is not written.
        SceneFile::parse(&destination.name(), &text)?.scene()?;
        destination.fill(progress, |out| out.write_all(text.as_bytes()))?;
        Ok(report)
    }
}

impl SceneFile {
    /// Exports a scene that came from this file, as [`Scene::export_to_path`] does. A `.toml` output
    /// keeps this file's comments, and no other format may replace this file.
    pub fn export(
        &self,
        scene: &Scene,
        path: impl AsRef<Path>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        let path = path.as_ref();
        if checked_format(path, options).is_ok_and(|format| format == ExportFormat::Toml) {
            let (scene, report) = scene.scaled_for(options, progress)?;
            return self.save(&scene, path).map(|_| report);
        }
        match self.path().filter(|input| is_same_file(input, path)) {
            Some(input) => Err(FileError::of_options(format!(
                "the output would replace the input, {}",
                input.display()
            ))),
            None => scene.export_to_path(path, options, progress),
        }
    }
}

/// The format that a path's extension names, once the options are known to suit it.
fn checked_format(path: &Path, options: &ExportOptions) -> Result<ExportFormat, FileError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = ExportFormat::from_extension(&extension).ok_or_else(|| {
        let expected = expected_one_of(&extension, ExportFormat::extensions());
        FileError::new(format!("found the extension `{extension}`; {expected}"))
            .of_kind(FileErrorKind::Unsupported)
    })?;
    options.check(format, &extension).map(|()| format)
}
