//! Families and axes.

use std::collections::BTreeMap;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sinuate::{AxisSpec, CheckReport, Ends, Formula, SceneFile, Value};

use crate::error::{self, invalid};
use crate::work::{interruptibly, on_this_thread};

/// The most that a scene file may have.
const MOST_POINTS: usize = 4_000_000;
/// Places between two looks at Python's signals.
const PLACES_IN_STEP: usize = 1 << 14;

#[pyclass(frozen, eq, from_py_object, module = "sinuate._native")]
#[derive(Clone, PartialEq)]
pub struct Family(pub sinuate::Family);

#[pymethods]
impl Family {
    #[staticmethod]
    fn known() -> Vec<Self> {
        let known = sinuate::Family::built_in().iter().chain(sinuate::Family::catalogue());
        known.cloned().map(Self).collect()
    }

    /// The one family that the text of a scene defines.
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        interruptibly(py, move |_| {
            let families = SceneFile::parse("family.toml", &text).and_then(|it| it.families());
            families
                .map_err(error::of_file)?
                .pop()
                .map(Self)
                .ok_or_else(|| invalid("found no family"))
        })
    }

    /// What `parse` reads, or `None` if its name is enough.
    fn to_toml(&self) -> Option<String> {
        let known = sinuate::Family::named(self.0.name());
        let mut scene = sinuate::Scene::default();
        scene.families.push(self.0.clone());
        known.is_none_or(|it| it.definition() != self.0.definition()).then(|| scene.to_toml())
    }

    fn to_json(&self) -> String {
        self.0.to_json().to_string()
    }

    #[getter]
    fn degree(&self) -> Option<usize> {
        self.0.degree()
    }
}

/// A shape parameter as it was stated.
#[derive(IntoPyObject)]
enum Stated {
    Number(f64),
    Formula(String),
    List(Vec<Self>),
}

impl From<&Formula> for Stated {
    fn from(formula: &Formula) -> Self {
        let number = formula.as_number().filter(|&it| *formula == it.into());
        number.map_or_else(|| Self::Formula(formula.text().into()), Self::Number)
    }
}

/// The points and their weights, with one run of taps for each place.
type Taps<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<f64>>);

/// The knots, the domain, and every value of each shape parameter.
type Layout = (Vec<f64>, [f64; 2], BTreeMap<String, Vec<f64>>);

#[pyclass(frozen, eq, from_py_object, module = "sinuate._native")]
#[derive(Clone, PartialEq)]
pub struct Axis(pub AxisSpec);

#[pymethods]
impl Axis {
    /// From an inline table of TOML, which may name the family that comes with it.
    #[new]
    fn new(table: &str, family: Option<Family>) -> PyResult<Self> {
        AxisSpec::parse(table, family.map(|family| family.0)).map(Self).map_err(error::of_values)
    }

    #[getter]
    fn family(&self) -> Family {
        Family(self.0.family.clone())
    }

    #[getter]
    fn ends(&self) -> &'static str {
        match self.0.ends {
            Ends::Clamped => "clamped",
            Ends::Closed => "closed",
            Ends::Free => "free",
        }
    }

    #[getter]
    fn knots(&self) -> Option<Vec<f64>> {
        self.0.knots.clone()
    }

    #[getter]
    fn parameters(&self) -> BTreeMap<String, Stated> {
        let stated = |value: &Value| match value {
            Value::Number(number) => Some(Stated::Number(*number)),
            Value::List(list) => {
                Some(Stated::List(list.iter().copied().map(Stated::Number).collect()))
            }
            Value::Formula(one) => Some(Stated::Formula(one.text().into())),
            Value::Formulas(list) => Some(Stated::List(list.iter().map(Stated::from).collect())),
            _ => None,
        };
        let all = self.0.parameters.iter();
        all.filter_map(|(name, value)| Some((name.clone(), stated(value)?))).collect()
    }

    fn layout(&self, py: Python<'_>, point_count: usize) -> PyResult<Layout> {
        let axis = self.on(py, point_count)?;
        let values = axis
            .parameters()
            .filter_map(|it| Some((it.name.clone(), axis.values(&it.name)?.into())));
        Ok((axis.knots().into(), axis.domain(), values.collect()))
    }

    fn taps<'py>(
        &self,
        point_count: usize,
        at: PyReadonlyArray1<'py, f64>,
        order: usize,
    ) -> PyResult<Taps<'py>> {
        const HIGHEST: usize = sinuate::Axis::MAX_ORDER;
        if order > HIGHEST {
            return Err(invalid(format!("found the order {order}, expected 0 to {HIGHEST}")));
        }
        let (py, mut points, mut weights) = (at.py(), Vec::new(), Vec::new());
        let axis = self.on(py, point_count)?;
        for step in at.as_slice()?.chunks(PLACES_IN_STEP) {
            on_this_thread(py, || {
                for &u in step {
                    for (point, weight) in axis.weights(axis.locate(u).map_err(invalid)?, order) {
                        points.push(point as i64);
                        weights.push(weight);
                    }
                }
                Ok(())
            })?;
        }
        Ok((points.into_pyarray(py), weights.into_pyarray(py)))
    }

    fn check(&self, py: Python<'_>, point_count: Option<usize>) -> PyResult<String> {
        point_count.map(check_count).transpose()?;
        let spec = self.0.clone();
        interruptibly(py, move |progress| {
            let report = CheckReport::of_axis(spec, point_count, progress).map_err(invalid)?;
            Ok(report.to_json().to_string())
        })
    }
}

impl Axis {
    fn on(&self, py: Python<'_>, point_count: usize) -> PyResult<sinuate::Axis> {
        let (spec, point_count) = (self.0.clone(), check_count(point_count)?);
        interruptibly(py, move |_| sinuate::Axis::new(spec, point_count).map_err(invalid))
    }
}

/// A count costs its caller nothing, but an axis allocates for it.
fn check_count(count: usize) -> PyResult<usize> {
    let message = || invalid(format!("found {count} points, expected at most {MOST_POINTS}"));
    (count <= MOST_POINTS).then_some(count).ok_or_else(message)
}
