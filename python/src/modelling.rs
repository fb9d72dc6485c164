//! Fitting and constraints.

use pyo3::prelude::*;
use sinuate::glam::DVec3;
use sinuate::{ConstraintError, FitAxis, Fitted, Reach, Spacing, Target};

use crate::axis::Axis;
use crate::error::invalid;
use crate::shape::{Numbers, Shape, to_list, to_points};
use crate::work::interruptibly;

#[derive(FromPyObject)]
enum Parameters {
    Named(String),
    Given(Vec<f64>),
}

/// What is asked of one axis of a fit.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wish {
    axis: Axis,
    parameters: Option<Parameters>,
    points: Option<usize>,
    smooth: f64,
    pin_ends: bool,
    per_span: bool,
}

impl TryFrom<Wish> for FitAxis {
    type Error = PyErr;

    fn try_from(wish: Wish) -> PyResult<Self> {
        let spacing = |parameters| match parameters {
            Parameters::Given(list) => Ok(Spacing::Given(list)),
            Parameters::Named(name) => match &*name {
                "uniform" => Ok(Spacing::Uniform),
                "chord" => Ok(Spacing::Chord),
                "centripetal" => Ok(Spacing::Centripetal),
                _ => Err(invalid(format!(
                    "unknown parameters `{name}`; expected uniform, chord, centripetal or numbers"
                ))),
            },
        };
        let mut axis = Self::from(wish.axis.0);
        axis.spacing = wish.parameters.map(spacing).transpose()?;
        (axis.point_count, axis.smoothing) = (wish.points, wish.smooth);
        (axis.pins_ends, axis.is_per_span) = (wish.pin_ends, wish.per_span);
        Ok(axis)
    }
}

/// The shape; the parameters of the data along u and v; the greatest error; how far the shape strays
/// from the polygon of the data; and the axis and the datum after which it swings wide.
type Fit = (Shape, Vec<f64>, Vec<f64>, f64, f64, Option<(String, usize)>);

#[pyfunction]
pub fn fit(
    data: Numbers<'_>,
    columns: usize,
    weights: Option<Numbers<'_>>,
    u: Wish,
    v: Option<Wish>,
    tolerance: Option<f64>,
) -> PyResult<Fit> {
    let (py, data, weights) = (data.py(), to_points(&data)?, to_list(weights)?);
    let (u, v) = (FitAxis::try_from(u)?, v.map(FitAxis::try_from).transpose()?);
    interruptibly(py, move |progress| {
        let (weights, axes) = (weights.as_deref(), (&u, v.as_ref()));
        let fitted = match tolerance {
            Some(tolerance) => Fitted::within(tolerance, &data, weights, columns, axes, progress),
            None => Fitted::weighted(&data, weights, columns, axes, progress),
        };
        let Fitted { shape, u, v, max_error, stray, swings_after, .. } = fitted.map_err(invalid)?;
        let swing = swings_after.map(|(direction, index)| (direction.to_string(), index));
        Ok((shape.into(), u, v, max_error, stray, swing))
    })
}

/// A point, the parameters at which to meet it, and the derivatives by u and by v there.
#[derive(FromPyObject)]
pub struct Goal([f64; 3], Option<[f64; 2]>, Option<[f64; 3]>, Option<[f64; 3]>);

/// The shape; for each goal, the parameters and the point at which it comes nearest; and the index
/// of a goal that is out of reach.
type Solution = (Shape, Vec<[f64; 2]>, Vec<[f64; 3]>, Option<usize>);

/// By shape parameters if `beyond_hull` is given, and otherwise by the `free` control points.
#[pyfunction]
pub fn constrain(
    py: Python<'_>,
    shape: Shape,
    goals: Vec<Goal>,
    free: Option<Vec<usize>>,
    beyond_hull: Option<bool>,
) -> PyResult<Solution> {
    let target = |Goal(position, at, du, dv)| {
        let mut target = Target::from(DVec3::from(position));
        (target.at, target.tangents) = (at.map(Into::into), [du, dv].map(|it| it.map(Into::into)));
        target
    };
    let targets: Vec<_> = goals.into_iter().map(target).collect();
    interruptibly(py, move |progress| {
        let outcome = match (beyond_hull, &targets[..]) {
            (None, _) => shape.0.constrain_by_points(&targets, free.as_deref(), progress),
            (Some(true), [target]) => {
                shape.0.constrain_by_shape(target, Reach::Unbounded, progress)
            }
            (Some(false), [target]) => shape.0.constrain_by_shape(target, Reach::Hull, progress),
            _ => return Err(invalid("shape parameters can meet only one point")),
        };
        let (found, missed) = match outcome {
            Ok(found) => (found, None),
            Err(ConstraintError::Unreachable { index, nearest }) => (*nearest, Some(index)),
            Err(error) => return Err(invalid(error)),
        };
        let at = found.at.into_iter().map(Into::into).collect();
        Ok((found.shape.into(), at, found.positions.into_iter().map(Into::into).collect(), missed))
    })
}
