//! One way to ask any tessellator for the values on a grid.

use glam::DVec3;
use rayon::prelude::*;

use super::{CpuMesh, Frame, Grid, Mesh, TessellationError, Vertex};
use crate::geometry::{CurvePoint, Shape, SurfacePoint};
use crate::gpu::Gpu;

/// Something that evaluates shapes on grids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evaluator {
    /// The plain f64 evaluator.
    Reference,
    /// The compute shaders, in f32.
    Gpu(Gpu),
    /// [`CpuMesh`], in f32. Derivatives and curvature come from the reference.
    Cpu,
}

impl Evaluator {
    /// The values at every place of a grid, with v running fastest, and then at its loose samples.
    pub fn evaluate(
        &self,
        shape: &Shape,
        grid: &Grid,
        derivatives: bool,
    ) -> Result<Vec<GridPoint>, TessellationError> {
        let mut points = Vec::new();
        self.evaluate_all(&[(shape, grid)], derivatives, |_, found| points = found)?;
        Ok(points)
    }

    /// Evaluates shapes in one mesh, and visits the index and the values of each.
    pub(crate) fn evaluate_all(
        &self,
        items: &[(&Shape, &Grid)],
        derivatives: bool,
        mut visit: impl FnMut(usize, Vec<GridPoint>),
    ) -> Result<(), TessellationError> {
        match self {
            Self::Reference => {
                for (index, &(shape, grid)) in items.iter().enumerate() {
                    if !grid.fits(shape) {
                        return Err(TessellationError::StaleGrid { index });
                    }
                    let mut points = reference(shape, grid);
                    if !derivatives {
                        points.iter_mut().for_each(|point| *point = point.without_derivatives());
                    }
                    visit(index, points);
                }
            }
            Self::Cpu => {
                let mut mesh = CpuMesh::default();
                mesh.update(items.iter().copied())?;
                for (index, &(shape, grid)) in items.iter().enumerate() {
                    let mut points = mesh.points(index);
                    let exact = if derivatives { reference(shape, grid) } else { Vec::new() };
                    for (fast, exact) in points.iter_mut().zip(exact) {
                        *fast = GridPoint { position: fast.position, normal: fast.normal, ..exact };
                    }
                    visit(index, points);
                }
            }
            Self::Gpu(gpu) => {
                let mut mesh = Mesh::new(gpu);
                mesh.set_derivatives(derivatives);
                mesh.update(items.iter().copied())?;
                for index in 0..items.len() {
                    visit(index, mesh.read(index)?);
                }
            }
        }
        Ok(())
    }
}

/// The reference values on a grid that fits the shape.
pub(crate) fn reference(shape: &Shape, grid: &Grid) -> Vec<GridPoint> {
    match shape {
        Shape::Curve(curve) => grid.u().iter().map(|&u| curve.at(u).into()).collect(),
        Shape::Surface(surface) => {
            let mut points = surface.grid(grid.u(), grid.v());
            points.par_extend(
                grid.loose().par_iter().with_min_len(256).map(|&[u, v]| surface.at(u, v)),
            );
            points.into_iter().map(Into::into).collect()
        }
    }
}

/// The values at one place of a grid. Those that do not apply or were not asked for are
/// `None`, and so is curvature where a derivative vanishes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridPoint {
    /// The point itself.
    pub position: DVec3,
    /// A surface's unit normal.
    pub normal: Option<DVec3>,
    /// The first derivative by u.
    pub du: Option<DVec3>,
    /// A surface's first derivative by v.
    pub dv: Option<DVec3>,
    /// A surface's Gaussian curvature.
    pub gaussian: Option<f64>,
    /// A surface's mean curvature.
    pub mean: Option<f64>,
    /// A curve's curvature.
    pub curvature: Option<f64>,
}

impl GridPoint {
    /// A position with nothing else known.
    pub fn at(position: DVec3) -> Self {
        Self {
            position,
            normal: None,
            du: None,
            dv: None,
            gaussian: None,
            mean: None,
            curvature: None,
        }
    }

    /// Only the position and the normal.
    fn without_derivatives(self) -> Self {
        Self { normal: self.normal, ..Self::at(self.position) }
    }

    pub(super) fn placed(frame: Frame, vertex: Vertex) -> Self {
        let normal =
            (vertex.normal != glam::Vec3::ZERO).then(|| vertex.normal.as_dvec3().normalize());
        Self { normal, ..Self::at(frame.to_model(vertex.position)) }
    }
}

impl From<CurvePoint> for GridPoint {
    fn from(point: CurvePoint) -> Self {
        Self { du: Some(point.du), curvature: point.curvature, ..Self::at(point.position) }
    }
}

impl From<SurfacePoint> for GridPoint {
    fn from(point: SurfacePoint) -> Self {
        Self {
            normal: Some(point.normal),
            du: Some(point.du),
            dv: Some(point.dv),
            gaussian: point.curvature.map(|curvature| curvature.gaussian),
            mean: point.curvature.map(|curvature| curvature.mean),
            ..Self::at(point.position)
        }
    }
}
