//! From a scene to a welded mesh, and on to the writer of a format.

use std::io::{self, Write};
use std::path::Path;

use super::{ExportOptions, ExportReport, gltf, obj, ply, stl};
use crate::formats::{FileError, atomic};
use crate::geometry::Shape;
use crate::scene::Scene;
use crate::tessellate::{Errors, Evaluator, Grid, Numbering, Plan, Rigour, Tolerance, WeldedMesh};

/// Below this many samples, the reference takes no time worth saving.
const FEW_SAMPLES: u64 = 300_000;

/// What the writers are given.
pub(super) struct Meshed<'a> {
    pub scene: &'a Scene,
    pub mesh: WeldedMesh<'a>,
    /// For each object.
    pub triangles: Vec<u64>,
    /// Over all objects, with those that they share counted once.
    pub vertices: u64,
    /// How much a coordinate may be rounded unnoticed.
    pub slack: f64,
}

type Writer = fn(&mut dyn Write, &Meshed<'_>, &mut Vec<String>) -> io::Result<()>;

pub(super) fn export(
    scene: &Scene,
    path: &Path,
    extension: &str,
    options: &ExportOptions,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<ExportReport, FileError> {
    // With the number of passes that each makes over the mesh.
    let (write, passes): (Writer, u64) = match extension {
        "glb" => (gltf::write, 3),
        "stl" => (stl::write, 1),
        "obj" => (obj::write, 2),
        _ => (ply::write, 2),
    };
    let shapes: Vec<_> = scene.shapes().collect();
    let (mut mesh, [error, curvature]) = match options.grid {
        Some(counts) => on_grid(&shapes, counts, options)?,
        None => within_tolerance(&shapes, options, scene.bounds().diagonal())?,
    };
    let total = (mesh.sample_count() * (passes + 1)).max(1) as f64;
    let on_progress = |done: u64| progress(done as f64 / total);
    mesh.on_progress = &on_progress;

    let mut report = ExportReport {
        error: Some(error),
        is_closed: mesh.is_closed || (options.thickness.is_some() && mesh.sample_count() > 0),
        warnings: flaws(scene, &mesh, options.thickness.unwrap_or(0.0), [error, curvature]),
        ..ExportReport::default()
    };
    let (mut numbering, mut triangles) = (Numbering::default(), vec![0; shapes.len()]);
    let slack = options.tolerance.unwrap_or(error).max(1e-6 * scene.bounds().diagonal()) / 10.0;
    atomic::write(path, |out| {
        for (shape, count) in triangles.iter_mut().enumerate() {
            mesh.triangles(shape, &mut numbering, |_| {
                *count += 1;
                Ok(())
            })?;
        }
        (report.triangles, report.vertices) = (Some(triangles.iter().sum()), numbering.point_count);
        write(
            out,
            &Meshed { scene, mesh, triangles, vertices: numbering.vertex_count, slack },
            &mut report.warnings,
        )
    })?;
    Ok(report)
}

/// What would trouble a slicer.
fn flaws(
    scene: &Scene,
    mesh: &WeldedMesh<'_>,
    thickness: f64,
    [error, curvature]: [f64; 2],
) -> Vec<String> {
    let bounds = scene.bounds();
    let (width, radius) = ((bounds.max - bounds.min).min_element(), 1.0 / curvature);
    let crack = |pair: [usize; 2]| {
        let [a, b] = pair.map(|index| &scene.objects[index].name);
        let owners = if a == b { format!("{a:?}") } else { format!("{a:?} and {b:?}") };
        format!(
            "two borders of {owners} nearly meet but are not joined; that takes the same points, \
             family, knots and parameters along both"
        )
    };
    let flaws = [
        mesh.is_one_sided.then(|| "a surface is one-sided, so its triangles cannot all face the same way".into()),
        mesh.branches.then(|| "more than two faces meet along an edge, so the mesh is no manifold".into()),
        mesh.crack(error).filter(|_| !mesh.is_one_sided).map(crack),
        (thickness > 2.0 * radius).then(|| format!(
            "the wall crosses itself where the surface bends tightly, with a radius of {radius:.2e}"
        )),
        (mesh.is_closed && thickness > width).then(|| format!(
            "the wall crosses itself, as the body is only {width:.2e} across"
        )),
    ];
    flaws.into_iter().flatten().collect()
}

/// A mesh with its measured error and its greatest curvature.
type Measured<'a> = Result<(WeldedMesh<'a>, [f64; 2]), FileError>;

fn measured<'a>(
    shapes: &[&'a Shape],
    grids: &[Grid],
    options: &ExportOptions,
    allows_f32: bool,
) -> (WeldedMesh<'a>, [f64; 2]) {
    let mut mesh = WeldedMesh::new(shapes, grids, options.thickness.unwrap_or(0.0));
    let usual = if allows_f32 && mesh.sample_count() > FEW_SAMPLES {
        Evaluator::Cpu
    } else {
        Evaluator::Reference
    };
    mesh.evaluator = options.evaluator.clone().unwrap_or(usual);
    let measures = mesh.measure();
    (mesh, measures)
}

fn on_grid<'a>(
    shapes: &[&'a Shape],
    [rows, columns]: [usize; 2],
    options: &ExportOptions,
) -> Measured<'a> {
    let sides = |shape: &&Shape| [rows, columns].into_iter().take(shape.axes().count());
    let total = shapes
        .iter()
        .map(|shape| sides(shape).fold(1, usize::saturating_mul))
        .fold(0, usize::saturating_add);
    if total > Grid::MAX_SAMPLES
        || shapes.iter().flat_map(sides).any(|side| !(2..=Grid::MAX_SIDE).contains(&side))
    {
        let (side, all) = (Grid::MAX_SIDE, Grid::MAX_SAMPLES);
        return Err(FileError::new(format!(
            "found a grid of {rows}x{columns}, expected 2 to {side} samples a side and at most {all} in all"
        )));
    }
    Ok(measured(
        shapes,
        &shapes.iter().map(|shape| Grid::even(shape, [rows, columns])).collect::<Vec<_>>(),
        options,
        true,
    ))
}

fn within_tolerance<'a>(shapes: &[&'a Shape], options: &ExportOptions, size: f64) -> Measured<'a> {
    let allowed = options.tolerance.unwrap_or(1e-3 * size).max(f64::MIN_POSITIVE);
    // What f32 may add is taken off the tolerance.
    let rounding = shapes
        .iter()
        .map(|it| Errors::f32_allowance(it).position * it.net().bounds().diagonal())
        .fold(0.0, f64::max);
    let allows_f32 = options
        .evaluator
        .as_ref()
        .map_or(rounding < allowed / 8.0, |it| !matches!(it, Evaluator::Reference));
    let mut tolerance = Tolerance::from(allowed - if allows_f32 { rounding } else { 0.0 });
    if tolerance.distance <= 0.0 {
        return Err(FileError::new(format!(
            "the tolerance is finer than f32, which is good to {rounding:.1e} here; use the reference device"
        )));
    }
    tolerance.degrees = options.degrees.unwrap_or(tolerance.degrees).min(tolerance.degrees);
    let (plan, goal) = (Plan::new(shapes, Rigour::Export), tolerance.distance);
    loop {
        let grids =
            plan.grids(shapes, tolerance).map_err(|error| FileError::new(error.to_string()))?;
        let (mesh, [error, curvature]) = measured(shapes, &grids, options, allows_f32);
        // Where the bounds are only estimates, the measurement has the last word.
        if error <= goal {
            return Ok((mesh, [error, curvature]));
        }
        tolerance.distance *= (goal / error).min(0.5);
    }
}

impl Meshed<'_> {
    /// How much f32 would round the largest coordinate, if that would be noticed.
    pub fn loss_in_f32(&self) -> Option<f64> {
        let bounds = self.scene.bounds();
        let rounding =
            f64::from(f32::EPSILON) / 2.0 * bounds.min.abs().max(bounds.max.abs()).max_element();
        (rounding > self.slack).then_some(rounding)
    }
}

/// An index or a count, for a format that has 32 bits for it.
pub(super) fn narrow(number: u64) -> io::Result<u32> {
    u32::try_from(number).map_err(|_| {
        io::Error::other("the mesh is too large for this format; PLY and OBJ hold more")
    })
}
