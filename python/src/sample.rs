//! Values at many parameters. They are written into arrays that NumPy has allocated, so a request
//! that is too large is a `MemoryError`, and no result is copied.

use std::ops::Range;

use numpy::{IntoPyArray, PyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use rayon::ThreadPool;
use rayon::prelude::*;
use sinuate::glam::DVec3;
use sinuate::{
    CpuMesh, Direction, Grid, Location, Sensitivity, Surface, SurfacePoint, Vertex, visit_grid,
};

use crate::error::{self, invalid};
use crate::shape::{Numbers, Shape};
use crate::work::{self, beside_threads, briefly, on_this_thread};

/// Samples for one thread at a time. On a grid, they share the weights of its columns.
const JOB: usize = 1 << 15;
/// Samples between two looks at Python's signals: about a tenth of a second's.
const STEP: usize = 1 << 19;
const STEP_IN_F32: usize = 1 << 24;
/// Reading back takes some 200 bytes a sample.
const STEP_ON_GPU: usize = 1 << 17;

type Output<'py> = PyReadwriteArray1<'py, f64>;

/// The parameters that were asked for. A curve has no `v`.
#[derive(FromPyObject)]
pub struct Request<'py>(Numbers<'py>, Numbers<'py>, bool);

/// A request as places on a shape's axes.
struct Places {
    u: Vec<Location>,
    v: Vec<Location>,
    /// Whether each of `u` goes with each of `v`, and not only with the one at its own index.
    is_grid: bool,
}

impl Places {
    fn new(shape: &sinuate::Shape, Request(u, v, is_grid): &Request<'_>) -> PyResult<Self> {
        let mut places = [Vec::new(), Vec::new()];
        for (((direction, axis), list), places) in shape.axes().zip([u, v]).zip(&mut places) {
            let locate = |&it: &f64| {
                axis.locate(it).map_err(|error| invalid(format!("{direction} = {error}")))
            };
            for step in list.as_slice()?.chunks(STEP) {
                places.extend(on_this_thread(u.py(), || {
                    step.iter().map(locate).collect::<PyResult<Vec<_>>>()
                })?);
            }
        }
        let [u, v] = places;
        Ok(Self { u, v, is_grid: *is_grid })
    }

    fn len(&self) -> usize {
        self.u.len() * if self.is_grid { self.v.len() } else { 1 }
    }

    fn at(&self, index: usize) -> [Location; 2] {
        if self.is_grid {
            [self.u[index / self.v.len()], self.v[index % self.v.len()]]
        } else {
            [self.u[index], *self.v.get(index).unwrap_or(&self.u[index])]
        }
    }

    fn on(&self, surface: &Surface, samples: Range<usize>) -> Vec<SurfacePoint> {
        if !self.is_grid {
            return samples.map(|it| surface.at(self.u[it], self.v[it])).collect();
        }
        let blocks = blocks(samples, self.v.len());
        let mut blocks =
            blocks.map(|[rows, columns]| surface.grid(&self.u[rows], &self.v[columns]));
        let mut points = blocks.next().unwrap_or_default();
        points.extend(blocks.flatten());
        points
    }

    /// Has `write` fill each output's part for some samples, on all threads.
    fn fill(
        &self,
        py: Python<'_>,
        outputs: &mut [Output<'_>],
        write: impl Fn(Range<usize>, &mut [&mut [f64]]) + Sync,
    ) -> PyResult<()> {
        let mut jobs: Vec<_> = runs(self.len(), JOB).map(|samples| (samples, Vec::new())).collect();
        for output in outputs {
            let output = output.as_slice_mut()?;
            let width = (output.len() / self.len().max(1)).max(1);
            jobs.iter_mut()
                .zip(output.chunks_mut(JOB * width))
                .for_each(|(job, part)| job.1.push(part));
        }
        if let [(samples, parts)] = &mut jobs[..] {
            return on_this_thread(py, || {
                write(samples.clone(), parts);
                Ok(())
            });
        }
        jobs.chunks_mut(STEP / JOB).try_for_each(|step| {
            briefly(py, || {
                step.par_iter_mut().for_each(|(samples, parts)| write(samples.clone(), parts));
                Ok(())
            })
        })
    }
}

fn runs(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(most).map(move |start| start..count.min(start + most))
}

/// The rows and columns of the rectangles that make up a run of a grid's samples: the end of a row,
/// whole rows, and the start of one.
fn blocks(mut samples: Range<usize>, width: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
    std::iter::from_fn(move || {
        (!samples.is_empty()).then(|| {
            let (row, column) = (samples.start / width, samples.start % width);
            let columns = (width - column).min(samples.len());
            let rows = if columns == width { samples.len() / width } else { 1 };
            samples.start += rows * columns;
            [row..row + rows, column..column + columns]
        })
    })
}

/// Writes one sample's vectors and then its numbers, for as many of them as there are outputs.
fn write_sample(
    outputs: &mut [&mut [f64]],
    index: usize,
    vectors: &[DVec3],
    numbers: &[Option<f64>],
) {
    for (output, vector) in outputs.iter_mut().zip(vectors) {
        vector.write_to_slice(&mut output[3 * index..]);
    }
    for (output, number) in outputs.iter_mut().skip(vectors.len()).zip(numbers) {
        output[index] = number.unwrap_or(f64::NAN);
    }
}

/// By the reference. The outputs are the first fields of `CurvePoints` or `SurfacePoints`.
#[pyfunction]
pub fn evaluate(
    py: Python<'_>,
    shape: &Shape,
    request: Request<'_>,
    mut outputs: Vec<Output<'_>>,
) -> PyResult<()> {
    let places = Places::new(&shape.0, &request)?;
    places.fill(py, &mut outputs, |samples, outputs| match &*shape.0 {
        sinuate::Shape::Curve(curve) => {
            for (index, it) in places.u[samples].iter().map(|&u| curve.at(u)).enumerate() {
                write_sample(outputs, index, &[it.position, it.du, it.duu], &[it.curvature]);
            }
        }
        sinuate::Shape::Surface(surface) if places.is_grid && outputs.len() <= 2 => {
            let mut index = 0;
            for [rows, columns] in blocks(samples, places.v.len()) {
                visit_grid(surface, &places.u[rows], &places.v[columns], |position, normal| {
                    write_sample(outputs, index, &[position, normal], &[]);
                    index += 1;
                });
            }
        }
        sinuate::Shape::Surface(surface) => {
            for (index, it) in places.on(surface, samples).iter().enumerate() {
                let vectors = [it.position, it.normal, it.du, it.dv, it.duu, it.duv, it.dvv];
                let numbers = [it.curvature.map(|it| it.gaussian), it.curvature.map(|it| it.mean)];
                write_sample(outputs, index, &vectors, &numbers);
            }
        }
    })
}

/// One output for each index. An index of `None` shifts all the parameter's values together.
#[pyfunction]
pub fn parameter_derivatives(
    shape: &Shape,
    request: Request<'_>,
    parameter: (bool, String),
    outputs: Vec<(Option<usize>, Output<'_>)>,
) -> PyResult<()> {
    let (py, (is_along_v, name)) = (request.0.py(), parameter);
    let direction = if is_along_v { Direction::V } else { Direction::U };
    let places = Places::new(&shape.0, &request)?;
    outputs.into_iter().try_for_each(|(index, output)| {
        let sensitivity = briefly(py, || {
            let found = Sensitivity::new(&shape.0, direction, &name, index);
            found.ok_or_else(|| invalid("a curve has no axis v"))?.map_err(invalid)
        })?;
        places.fill(py, &mut [output], |samples, outputs| {
            for (index, sample) in samples.enumerate() {
                write_sample(outputs, index, &[sensitivity.at(places.at(sample))], &[]);
            }
        })
    })
}

/// Visits a grid in pieces of at most `most` samples, each with the index of its first.
fn in_pieces(
    shape: &sinuate::Shape,
    Request(u, v, _): &Request<'_>,
    most: usize,
    mut visit: impl FnMut(usize, &Grid, &ThreadPool) -> PyResult<()> + Send,
) -> PyResult<()> {
    let (py, u, v) = (u.py(), u.as_slice()?, v.as_slice()?);
    let width = shape.v().map_or(1, |_| v.len());
    for [rows, columns] in runs(u.len() * width, most).flat_map(|run| blocks(run, width)) {
        let first = rows.start * width + columns.start;
        let (u, v) = (&u[rows], v.get(columns).unwrap_or_default());
        beside_threads(py, |pool| {
            let grid = Grid::at(shape, u, v).map_err(|error| {
                let is_u_inside = u.iter().all(|&it| shape.u().locate(it).is_ok());
                invalid(format!("{} = {error}", if is_u_inside { "v" } else { "u" }))
            })?;
            visit(first, &grid, pool)
        })?;
    }
    Ok(())
}

/// Positions and perhaps normals on a grid, by the GPU.
#[pyfunction]
pub fn tessellate_on_gpu(
    shape: &Shape,
    request: Request<'_>,
    mut outputs: Vec<Output<'_>>,
) -> PyResult<()> {
    let evaluator = work::evaluator(request.0.py(), "gpu")?;
    let mut outputs =
        outputs.iter_mut().map(|it| it.as_slice_mut()).collect::<Result<Vec<_>, _>>()?;
    in_pieces(&shape.0, &request, STEP_ON_GPU, |first, grid, pool| {
        let points = pool
            .install(|| evaluator.evaluate(&shape.0, grid, false))
            .map_err(error::of_tessellation)?;
        for (index, it) in (first..).zip(points) {
            write_sample(&mut outputs, index, &[it.position, it.normal.unwrap_or_default()], &[]);
        }
        Ok(())
    })
}

/// The cpu's vertices as they are, for a shape that suits f32: a position and then a normal.
#[pyfunction]
pub fn tessellate_f32(
    shape: &Shape,
    request: Request<'_>,
    mut output: PyReadwriteArray1<'_, f32>,
) -> PyResult<()> {
    let vertices: &mut [Vertex] =
        bytemuck::try_cast_slice_mut(output.as_slice_mut()?).map_err(invalid)?;
    in_pieces(&shape.0, &request, STEP_IN_F32, |first, grid, pool| {
        let own = &mut vertices[first..][..grid.vertex_count()];
        CpuMesh::write_vertices(&shape.0, grid, own, pool).map_err(error::of_tessellation)
    })
}

/// Whether the trims leave each pair of parameters.
#[pyfunction]
pub fn contains<'py>(
    shape: &Shape,
    u: Numbers<'py>,
    v: Numbers<'py>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, mut found) = (u.py(), Vec::new());
    let surface = shape.0.as_surface().ok_or_else(|| invalid("a curve has no trims"))?;
    for (u, v) in u.as_slice()?.chunks(JOB).zip(v.as_slice()?.chunks(JOB)) {
        let places = u.iter().copied().zip(v.iter().copied());
        found.extend(briefly(py, || Ok(surface.contains_each(places)))?);
    }
    Ok(found.into_pyarray(py))
}
