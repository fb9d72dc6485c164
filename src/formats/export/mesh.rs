//! From a scene to a welded mesh, and on to the writer of a format.

use std::io::{self, Write};

use glam::DVec3;

use super::destination::Destination;
use super::precision::{Precision, Storage};
use super::sizing::Sizing;
use super::{ExportFormat, ExportOptions, ExportReport, extent, gltf, obj, ply, stl, three_mf};
use crate::formats::{FileError, FileErrorKind};
use crate::geometry::Bounds;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::tessellate::{Bodies, Pieces, TriangleError, WeldedMesh};

/// What the writers are given.
pub(super) struct Meshed<'a> {
    pub scene: &'a Scene,
    pub mesh: WeldedMesh<'a>,
    pub pieces: Pieces,
    pub precision: Precision,
    /// The box around the mesh in model units, if it was measured, and otherwise that of the scene.
    pub bounds: Bounds,
}

/// How one format writes a mesh.
#[derive(Clone, Copy)]
pub(super) struct MeshWriter {
    format: ExportFormat,
    write: fn(&mut dyn Write, &Meshed<'_>, &mut ExportReport) -> io::Result<()>,
    /// How often it streams the mesh.
    passes: u64,
    holds_curves: bool,
    storage: Storage,
}

impl MeshWriter {
    pub const OBJ: Self = Self {
        format: ExportFormat::Obj,
        write: obj::write,
        passes: 2,
        holds_curves: true,
        storage: Storage::Wide,
    };
    pub const PLY: Self = Self { format: ExportFormat::Ply, write: ply::write, ..Self::OBJ };
    pub const GLB: Self = Self {
        format: ExportFormat::Glb,
        write: gltf::write,
        passes: 3,
        holds_curves: true,
        storage: Storage::SingleFromOrigin,
    };
    pub const STL: Self = Self {
        format: ExportFormat::Stl,
        write: stl::write,
        passes: 1,
        holds_curves: false,
        storage: Storage::Single,
    };
    pub const THREE_MF: Self = Self {
        format: ExportFormat::ThreeMf,
        write: three_mf::write,
        holds_curves: false,
        ..Self::OBJ
    };

    pub fn export(
        self,
        scene: &Scene,
        destination: Destination<'_>,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<ExportReport, FileError> {
        let (shapes, bounds): (Vec<_>, _) = (scene.shapes().collect(), scene.bounds());
        let mut for_mesh = options.for_mesh();
        let tolerance = for_mesh.distance(bounds.diagonal());
        // Parts are meshed in their own coordinates, and may be enlarged where they are placed.
        let scales = scene.assembly.in_scene().into_iter().map(|placed| placed.x_axis.length());
        let in_parts = tolerance / scales.fold(1.0, f64::max);
        if !scene.assembly.instances.is_empty() {
            for_mesh.tolerance = Some(in_parts);
        }
        let precision = Precision::new(scene, in_parts, self.storage);
        for_mesh.tolerance = precision.reduced_tolerance().or(for_mesh.tolerance);
        let mut mesh = WeldedMesh::new(&shapes, &for_mesh, progress).map_err(FileError::of_mesh)?;
        // One more pass counts the triangles.
        let total = (mesh.sample_count() * (self.passes + 1)).max(1) as f64;
        let on_progress = |done: u64| progress.report(done as f64 / total);
        mesh.on_progress = &on_progress;

        let pieces = Pieces::of(&mesh).map_err(FileError::of_mesh)?;
        let name = |shape: usize| scene.objects[shape].name.clone();
        let lost = mesh.lost_surfaces(&pieces.triangles, name);
        TriangleError::unless_whole(&lost, options.partial).map_err(FileError::of_mesh)?;

        // A printer's format is always measured, since it is moved into the positive octant.
        let is_measured = (self.format == ExportFormat::ThreeMf || options.scale.is_some())
            && (self.holds_curves || mesh.sample_count() > 0);
        let measure = |mesh: &WeldedMesh<'_>| extent::of_mesh(scene, mesh, self.holds_curves);
        let measured = is_measured.then(|| mesh.uncounted(measure)).transpose();
        let measured = measured.map_err(FileError::of_mesh)?;
        let bodies = mesh.uncounted(|mesh| Bodies::of(scene, mesh, &pieces));
        let mut report = ExportReport {
            triangles: Some(pieces.triangles.iter().sum()),
            vertices: pieces.point_count,
            is_closed: mesh.is_solid(),
            bodies: Some(bodies.map_err(FileError::of_mesh)?),
            missing: lost,
            ..Sizing::new(scene, self.format, options).report(scene, measured)?
        };
        mesh.scale = report.scale.unwrap_or(1.0);
        report.error = Some(mesh.error + mesh.uncounted(|mesh| precision.check(scene, mesh))?);
        let tolerance = options.grid.is_none().then_some(tolerance);
        report.warnings.extend(mesh.warnings(bounds, tolerance, name));

        let meshed = Meshed { scene, mesh, pieces, precision, bounds: measured.unwrap_or(bounds) };
        destination.fill(progress, |out| (self.write)(out, &meshed, &mut report))?;
        Ok(report)
    }
}

impl Meshed<'_> {
    /// Whether f32 is enough for the positions, after they are moved by an offset in model units.
    pub fn suits_f32(&self, offset: DVec3) -> bool {
        let Bounds { min, max } = self.bounds;
        self.precision.suits_f32(Bounds { min: min + offset, max: max + offset })
    }

    /// The number of triangles, for a format that holds nothing else.
    pub fn count_only_triangles(
        &self,
        format: &str,
        warnings: &mut Vec<String>,
    ) -> io::Result<u32> {
        let count = narrow(self.pieces.triangles.iter().sum())?;
        if count == 0 && self.scene.shapes().any(|shape| shape.v().is_some()) {
            return Err(unsupported("no triangle has any area"));
        }
        if count == 0 {
            return Err(unsupported(&format!(
                "{format} holds only triangles, and there are none; OBJ, PLY and glTF hold curves"
            )));
        }
        if self.scene.shapes().any(|shape| shape.v().is_none()) {
            warnings.push(format!("{format} holds no curves, so they are left out"));
        }
        Ok(count)
    }
}

/// An index or a count, for a format that has 32 bits for it.
pub(super) fn narrow(number: u64) -> io::Result<u32> {
    u32::try_from(number).map_err(|_| {
        let message = "the mesh is too large for this format; PLY and OBJ hold more";
        io::Error::other(FileError::new(message).of_kind(FileErrorKind::TooLarge))
    })
}

/// Says that a format cannot hold this scene.
pub(super) fn unsupported(message: &str) -> io::Error {
    io::Error::other(FileError::new(message).of_kind(FileErrorKind::Unsupported))
}
