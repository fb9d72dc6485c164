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
use super::{FileError, FileErrorKind, SceneFile};
use crate::geometry::{Shape, abridged};
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;
use crate::suggest::expected_one_of;
use crate::tessellate::TriangleError;

pub use options::{ExportFormat, ExportOptions};
pub use report::ExportReport;
pub use sizing::Scaling;

/// A shape as NURBS, with the index of its object.
type Piece = (usize, Shape);

/// Who follows an export: a handle, and the callback of [`Scene::export`].
#[derive(Clone, Copy)]
struct Watch<'a> {
    progress: &'a Progress,
    callback: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Watch<'a> {
    fn new(progress: &'a Progress) -> Self {
        Self { progress, callback: &|_| {} }
    }

    fn report(self, fraction: f64) -> Result<(), Cancelled> {
        (self.callback)(fraction);
        self.progress.report(fraction)
    }
}

impl Scene {
    /// The extensions that [`Scene::export`] knows.
    pub const EXPORT_EXTENSIONS: [&str; 9] =
        ["glb", "stl", "obj", "ply", "3mf", "step", "stp", "json", "toml"];

    /// Writes the format that the extension names: a mesh (`glb`, `stl`, `obj`, `ply`, `3mf`),
    /// NURBS (`step`, or `json` for geomdl) or a scene (`toml`). A mesh of any size streams in
    /// little memory, and `progress` is told the share that is done.
    ///
    /// Meshes and NURBS hold what the scene shows, and fail if they would lack a face or a part; see
    /// [`ExportOptions::include_hidden`] and [`ExportOptions::partial`]. If it fails, an existing file
    /// stays whole.
    pub fn export(
        &self,
        path: impl AsRef<Path>,
        options: &ExportOptions,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<ExportReport, FileError> {
        let watch = Watch { progress: &Progress::new(), callback: progress };
        self.export_by_extension(path.as_ref(), options, watch)
    }

    /// [`Scene::export`] with a handle that can cancel it. An existing file then stays whole.
    pub fn export_to_path(
        &self,
        path: impl AsRef<Path>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        self.export_by_extension(path.as_ref(), options, Watch::new(progress))
    }

    /// Gives a writer the bytes that [`Scene::export`] would put in a file. They are buffered
    /// here, and flushed at the end. After an error, the writer may hold a part of them.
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
        self.export_as(format, Destination::Writer(&mut writer), options, Watch::new(progress))
    }

    fn export_by_extension(
        &self,
        path: &Path,
        options: &ExportOptions,
        watch: Watch<'_>,
    ) -> Result<ExportReport, FileError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = ExportFormat::from_extension(&extension).ok_or_else(|| {
            let expected = expected_one_of(&extension, Self::EXPORT_EXTENSIONS);
            FileError::new(format!("found the extension `{extension}`; {expected}"))
                .of_kind(FileErrorKind::Unsupported)
        })?;
        options.check(format, &extension)?;
        self.export_as(format, Destination::File(path), options, watch)
    }

    fn export_as(
        &self,
        format: ExportFormat,
        destination: Destination<'_>,
        options: &ExportOptions,
        watch: Watch<'_>,
    ) -> Result<ExportReport, FileError> {
        if self.objects.is_empty() {
            return Err(FileError::new("the scene has no objects to export"));
        }
        watch.report(0.0)?;
        let report = if format == ExportFormat::Toml {
            self.export_toml(destination, options, watch.progress)?
        } else {
            self.export_shown(format, destination, options, watch)?
        };
        // Everything is written, so it is too late to cancel.
        watch.report(1.0).ok();
        Ok(report)
    }

    /// Writes a format that cannot record what is hidden or missing, as a scene file can.
    fn export_shown(
        &self,
        format: ExportFormat,
        destination: Destination<'_>,
        options: &ExportOptions,
        watch: Watch<'_>,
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
            Some(writer) => writer.export(scene, destination, options, watch),
            None => scene.export_nurbs(format, destination, options, watch),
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
