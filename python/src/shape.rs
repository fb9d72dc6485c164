//! Curves and surfaces. They never change, so threads and arrays share them freely.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sinuate::glam::DVec3;
use sinuate::{CpuMesh, Curve, ShapeError, Surface, TrimLoop, Trims};

use crate::axis::Axis;
use crate::error::invalid;
use crate::work::interruptibly;

/// Arrays of any shape come flattened, in C's order.
pub type Numbers<'py> = PyReadonlyArray1<'py, f64>;

pub fn to_points(coordinates: &Numbers<'_>) -> PyResult<Vec<DVec3>> {
    Ok(coordinates.as_slice()?.chunks_exact(3).map(DVec3::from_slice).collect())
}

pub fn to_list(numbers: Option<Numbers<'_>>) -> PyResult<Option<Vec<f64>>> {
    Ok(numbers.map(|it| it.as_slice().map(Vec::from)).transpose()?)
}

#[pyclass(frozen, eq, from_py_object, module = "sinuate._native")]
#[derive(Clone, PartialEq)]
pub struct Shape(pub Arc<sinuate::Shape>);

impl From<sinuate::Shape> for Shape {
    fn from(shape: sinuate::Shape) -> Self {
        Self(shape.into())
    }
}

#[pymethods]
impl Shape {
    /// A surface if there is a second axis, with `columns` points in each row.
    #[new]
    fn new(
        points: Numbers<'_>,
        columns: usize,
        u: Axis,
        v: Option<Axis>,
        weights: Option<Numbers<'_>>,
    ) -> PyResult<Self> {
        let (py, points, weights) = (points.py(), to_points(&points)?, to_list(weights)?);
        Self::made(py, move || {
            let mut shape: sinuate::Shape = match v {
                Some(v) => {
                    let rows = points.chunks(columns.max(1)).map(|row| row.iter().copied());
                    Surface::new(rows, u.0, v.0)?.into()
                }
                None => Curve::new(points, u.0)?.into(),
            };
            weights.map(|it| shape.set_weights(it)).transpose().map(|_| shape)
        })
    }

    /// The other surface, with this one's trims or edges.
    fn reshaped(&self, py: Python<'_>, new: Self) -> PyResult<Self> {
        let (old, new) = (self.0.clone(), new.0);
        if old.net().size() != new.net().size() {
            return Err(invalid("a trimmed surface must keep its number of control points"));
        }
        Self::made(py, move || {
            let mut shape = (*old).clone();
            let pairs = old.net().points().iter().zip(new.net().points()).enumerate();
            for (index, (_, &point)) in pairs.filter(|(_, (old, new))| old != new) {
                shape.set_point(index, point)?;
            }
            for (direction, axis) in new.axes() {
                shape.set_axis(direction, axis.spec().clone())?;
            }
            // A shape cannot give its weights up, but equal ones have no effect.
            let equal = old.net().weights().map(|it| vec![1.0; it.len()]);
            let weights = new.net().weights().map(Vec::from).or(equal);
            weights.map(|it| shape.set_weights(it)).transpose().map(|_| shape)
        })
    }

    /// Each loop is a list of curves.
    fn trimmed(
        &self,
        py: Python<'_>,
        outline: Option<Vec<Self>>,
        holes: Vec<Vec<Self>>,
    ) -> PyResult<Self> {
        let to_loop = |pieces: Vec<Self>| {
            TrimLoop::new(pieces.iter().filter_map(|it| it.0.as_curve().cloned()))
        };
        let mut trims = Trims::default();
        (trims.outline, trims.holes) =
            (outline.map(to_loop), holes.into_iter().map(to_loop).collect());
        let surface =
            self.0.as_surface().cloned().ok_or_else(|| invalid("a curve has no trims"))?;
        Self::made(py, move || surface.with_trims(trims).map(Into::into))
    }

    #[getter]
    fn axes(&self) -> Vec<(Axis, usize)> {
        self.0.axes().map(|(_, axis)| (Axis(axis.spec().clone()), axis.point_count())).collect()
    }

    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, bytemuck::cast_slice(self.0.net().points()))
    }

    #[getter]
    fn weights<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        self.0.net().weights().map(|it| PyArray1::from_slice(py, it))
    }

    #[getter]
    fn diagonal(&self) -> f64 {
        self.0.net().bounds().diagonal()
    }

    #[getter]
    fn is_cut(&self) -> bool {
        self.0.is_cut()
    }

    #[getter]
    fn suits_f32(&self) -> bool {
        CpuMesh::can_write_vertices(&self.0)
    }

    fn to_nurbs(&self, py: Python<'_>, tolerance: f64) -> PyResult<Vec<Self>> {
        let shape = self.0.clone();
        interruptibly(py, move |_| {
            let nurbs = shape
                .to_nurbs(tolerance)
                .map_err(|it| invalid(format!("cannot convert the shape: {it}")))?;
            Ok(nurbs.pieces.into_iter().map(Self::from).collect())
        })
    }

    fn to_polynomial(&self, py: Python<'_>, tolerance: f64) -> PyResult<Self> {
        let shape = self.0.clone();
        interruptibly(py, move |_| shape.to_polynomial(tolerance).map(Self::from).map_err(invalid))
    }

    /// `None` for a surface, or if the search finds nothing.
    fn without_features(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        let shape = self.0.clone();
        interruptibly(py, move |progress| {
            let Some(curve) = shape.as_curve() else { return Ok(None) };
            let found = curve.without_features(progress).map_err(invalid)?;
            Ok(found.map(|curve| sinuate::Shape::from(curve).into()))
        })
    }
}

impl Shape {
    /// Deriving the basis of a long axis takes seconds.
    fn made(
        py: Python<'_>,
        make: impl FnOnce() -> Result<sinuate::Shape, ShapeError> + Send + 'static,
    ) -> PyResult<Self> {
        interruptibly(py, |_| make().map(Self::from).map_err(invalid))
    }
}
