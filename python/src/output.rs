//! Meshes, exported files and pictures.

use std::fmt::Display;
use std::io::Cursor;
use std::path::PathBuf;

use bytemuck::allocation::cast_vec;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use sinuate::image::{ImageFormat, RgbaImage};
use sinuate::{
    Evaluator, ExportOptions, FileErrorKind, Painter, Scaling, TriangleError, TriangleOptions,
    Triangles, Unit,
};

use crate::error::{self, invalid};
use crate::scene::Scene;
use crate::work;

/// As the command's default, beyond which a tolerance is more likely a slip than a wish.
const MOST_TRIANGLES: u64 = 10_000_000;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// What meshes and exports share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Sampling {
    tolerance: Option<f64>,
    angle: Option<f64>,
    grid: Option<[usize; 2]>,
    thickness: Option<f64>,
    sew: Option<f64>,
    max_triangles: Option<u64>,
    device: String,
    partial: bool,
    include_hidden: bool,
}

impl Sampling {
    /// `auto` leaves the choice to the library, which knows whether the tolerance allows f32.
    fn evaluator(&self, py: Python<'_>) -> PyResult<Option<Evaluator>> {
        (self.device != "auto").then(|| work::evaluator(py, &self.device)).transpose()
    }
}

/// Positions, triangles, normals and UVs; each object's first triangle and the one after its last;
/// the error; whether it is closed; what is missing; and the warnings.
type Mesh<'py> = (
    Array<'py, f64>,
    Array<'py, u32>,
    Array<'py, f32>,
    Array<'py, f32>,
    Vec<(usize, usize)>,
    f64,
    bool,
    Vec<String>,
    Vec<String>,
);

#[pyfunction]
pub fn mesh<'py>(
    py: Python<'py>,
    scene: &Scene,
    sampling: Sampling,
    weld: bool,
) -> PyResult<Mesh<'py>> {
    let mut options = TriangleOptions::default();
    (options.evaluator, options.weld) = (sampling.evaluator(py)?, weld);
    (options.tolerance, options.degrees) = (sampling.tolerance, sampling.angle);
    (options.grid, options.thickness, options.sew) =
        (sampling.grid, sampling.thickness, sampling.sew);
    options.max_triangles = Some(sampling.max_triangles.unwrap_or(MOST_TRIANGLES));
    (options.partial, options.include_hidden) = (sampling.partial, sampling.include_hidden);
    let mesh = scene.ask(py, move |document, progress| {
        Triangles::of_scene(document.placed(), &options, progress).map_err(|error| match error {
            TriangleError::Incomplete { .. } => incomplete(error),
            _ => invalid(error),
        })
    })?;
    Ok((
        cast_vec(mesh.positions).into_pyarray(py),
        cast_vec(mesh.indices).into_pyarray(py),
        cast_vec(mesh.normals).into_pyarray(py),
        cast_vec(mesh.uvs).into_pyarray(py),
        mesh.objects.iter().map(|it| (it.start, it.end)).collect(),
        mesh.error,
        mesh.is_closed,
        mesh.missing,
        mesh.warnings,
    ))
}

/// The error for a mesh or a file that would lack faces or parts.
fn incomplete(error: impl Display) -> PyErr {
    invalid(format!("{error}; `partial=True` gives the rest"))
}

fn unit_named(name: &str) -> PyResult<Unit> {
    match name {
        "mm" => Ok(Unit::Millimetre),
        "cm" => Ok(Unit::Centimetre),
        "m" => Ok(Unit::Metre),
        "inch" => Ok(Unit::Inch),
        other => Err(invalid(format!("unknown unit `{other}`; expected mm, cm, m or inch"))),
    }
}

/// What only exports have.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Finish {
    nurbs: bool,
    unit: Option<String>,
    scale: Option<f64>,
    scale_to: Option<f64>,
}

/// Returns the report as JSON, and the warnings.
#[pyfunction]
pub fn export(
    py: Python<'_>,
    scene: &Scene,
    path: PathBuf,
    sampling: Sampling,
    finish: Finish,
) -> PyResult<(String, Vec<String>)> {
    let mut options = ExportOptions::default();
    (options.evaluator, options.nurbs) = (sampling.evaluator(py)?, finish.nurbs);
    (options.tolerance, options.degrees) = (sampling.tolerance, sampling.angle);
    (options.grid, options.thickness, options.sew) =
        (sampling.grid, sampling.thickness, sampling.sew);
    options.max_triangles = Some(sampling.max_triangles.unwrap_or(MOST_TRIANGLES));
    options.scale = finish.scale.map(Scaling::By).or(finish.scale_to.map(Scaling::To));
    options.unit = finish.unit.as_deref().map(unit_named).transpose()?;
    (options.partial, options.include_hidden) = (sampling.partial, sampling.include_hidden);
    scene.ask(py, move |document, progress| {
        let report = match &document.file {
            Some(file) => file.export(&document.scene, &path, &options, progress),
            None => document.scene.export_to_path(&path, &options, progress),
        };
        let report = report.map_err(|error| match error.kind() {
            FileErrorKind::Incomplete => incomplete(error),
            _ => error::of_file(error),
        })?;
        Ok((report.to_json(&path).to_string(), report.warnings))
    })
}

fn picture(py: Python<'_>, scene: &Scene, size: [u32; 2], device: &str) -> PyResult<RgbaImage> {
    let evaluator = work::evaluator(py, device)?;
    scene.ask(py, move |it, progress| {
        let mut painter = match &evaluator {
            Evaluator::Gpu(gpu) => Painter::new(gpu),
            _ => Painter::software(evaluator),
        };
        painter.set_progress(progress);
        painter.picture(&it.scene, size).map_err(error::of_picture)
    })
}

/// Red, green, blue and alpha, row by row from the top.
#[pyfunction]
pub fn render<'py>(
    py: Python<'py>,
    scene: &Scene,
    size: [u32; 2],
    device: &str,
) -> PyResult<Array<'py, u8>> {
    Ok(picture(py, scene, size, device)?.into_raw().into_pyarray(py))
}

/// Drawn by the processor, which needs no adapter and compiles no shaders.
#[pyfunction]
pub fn png(py: Python<'_>, scene: &Scene, size: [u32; 2]) -> PyResult<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    picture(py, scene, size, "cpu")?.write_to(&mut bytes, ImageFormat::Png).map_err(invalid)?;
    Ok(bytes.into_inner())
}
