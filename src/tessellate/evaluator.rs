//! One way to ask any tessellator for the values on a grid.

use glam::DVec3;

use super::layout::{Detail, MOST_CURVATURE, Vertex};
use super::{CpuMesh, Frame, Grid, Mesh};
use crate::geometry::{CurvePoint, Shape, SurfacePoint};
use crate::gpu::{Gpu, GpuError};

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
    /// The values at every place of a grid, with v running fastest.
    pub fn evaluate(
        &self,
        shape: &Shape,
        grid: &Grid,
        derivatives: bool,
    ) -> Result<Vec<GridPoint>, GpuError> {
        if !grid.fits(shape) {
            return Err(GpuError::StaleGrid { index: 0 });
        }
        match self {
            Self::Reference => {
                let mut points = reference(shape, grid);
                if !derivatives {
                    for point in &mut points {
                        *point =
                            GridPoint { normal: point.normal, ..GridPoint::at(point.position) };
                    }
                }
                Ok(points)
            }
            Self::Cpu => {
                let mut mesh = CpuMesh::default();
                mesh.update([(shape, grid)])?;
                let placed = mesh.framed(0).into_iter().flat_map(|(all, frame)| {
                    all.iter().map(move |&it| GridPoint::placed(frame, it))
                });
                if !derivatives {
                    return Ok(placed.collect());
                }
                let merge = |(fast, exact): (GridPoint, _)| GridPoint {
                    position: fast.position,
                    normal: fast.normal,
                    ..exact
                };
                Ok(placed.zip(reference(shape, grid)).map(merge).collect())
            }
            Self::Gpu(gpu) => {
                let mut mesh = Mesh::new(gpu);
                mesh.set_derivatives(derivatives);
                mesh.update([(shape, grid)])?;
                mesh.read(0)
            }
        }
    }
}

/// The reference values on a grid that fits the shape.
pub(crate) fn reference(shape: &Shape, grid: &Grid) -> Vec<GridPoint> {
    match shape {
        Shape::Curve(curve) => grid.u().iter().map(|&u| curve.at(u).into()).collect(),
        Shape::Surface(surface) => {
            surface.grid(grid.u(), grid.v()).into_iter().map(Into::into).collect()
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

    pub(super) fn placed(frame: Frame, vertex: Vertex) -> Self {
        let normal =
            (vertex.normal != glam::Vec3::ZERO).then(|| vertex.normal.as_dvec3().normalize());
        Self { normal, ..Self::at(frame.to_model(vertex.position)) }
    }

    /// Turns derivatives by fractions of spans, in a frame, into the model's.
    pub(super) fn add_details(
        points: &mut [Self],
        details: &[Detail],
        frame: Frame,
        shape: &Shape,
        grid: &Grid,
    ) {
        let width = grid.v().len().max(1);
        let curvature = |value: f32, power| {
            (value < MOST_CURVATURE).then(|| f64::from(value) / frame.scale.powi(power))
        };
        for (index, (point, detail)) in points.iter_mut().zip(details).enumerate() {
            let u_scale = frame.scale / shape.u().span_length(grid.u()[index / width].span);
            if let Some(v) = shape.v() {
                let v_scale = frame.scale / v.span_length(grid.v()[index % width].span);
                point.du = Some(detail.down.as_dvec3() * u_scale);
                point.dv = Some(detail.along.as_dvec3() * v_scale);
                point.gaussian = curvature(detail.gaussian, 2);
                point.mean = curvature(detail.mean, 1);
            } else {
                point.du = Some(detail.along.as_dvec3() * u_scale);
                point.curvature = curvature(detail.gaussian, 1);
            }
        }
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
