//! The promised accuracy. It is stated here, so that a change to the library cannot loosen it.

use sinuate::{Deviation, Evaluator, Grid, Mesh, Shape, Value};

use super::devices;

pub const F64: Deviation =
    Deviation { position: 1e-10, normal: 1e-8, derivative: 1e-8, curvature: 1e-7 };
pub const F32: Deviation =
    Deviation { position: 2e-6, normal: 1e-4, derivative: 1e-4, curvature: 2e-3 };
const FORMULAS: Deviation =
    Deviation { position: 2e-5, normal: 1e-3, derivative: 1e-3, curvature: 2e-2 };

pub fn f32_for(shape: &Shape) -> Deviation {
    let is_formula = |value: &Value| matches!(value, Value::Formula(_) | Value::Formulas(_));
    let has_formulas = shape.axes().any(|(_, axis)| {
        axis.family().definition().is_some() || axis.spec().parameters.values().any(is_formula)
    });
    if has_formulas { FORMULAS } else { F32 }
}

/// Checks a face of a mesh against the reference.
#[track_caller]
pub fn assert_current(mesh: &Mesh, index: usize, shape: &Shape, grid: &Grid) {
    let found = mesh.read(index).unwrap();
    let expected = Evaluator::Reference.evaluate(shape, grid, found[0].du.is_some()).unwrap();
    let errors = Deviation::between(shape, &found, &expected);
    assert!(errors.within(f32_for(shape)), "shape {index}: {errors:?}");
}

/// Checks the positions and normals of every tessellator against the reference.
#[track_caller]
pub fn assert_fast_paths_agree(shape: &Shape, grid: &Grid) {
    let expected = Evaluator::Reference.evaluate(shape, grid, false).unwrap();
    for (name, evaluator) in devices::fast_evaluators() {
        let found = evaluator.evaluate(shape, grid, false).unwrap();
        let errors = Deviation::between(shape, &found, &expected);
        assert!(errors.within(f32_for(shape)), "{name}: {errors:?}");
    }
}
